"""The hover of an event. Each answer is None while it is still being computed."""

from faultlens.analysis.answers import CutSets, EventFigures, Importance, Valued
from faultlens.analysis.status import combine
from faultlens.ide.results import pages
from faultlens.ide.results.glossary import MOST_INSTANCES, more_instances
from faultlens.model.components import Component
from faultlens.model.conditions import tops_over
from faultlens.model.errors import FaultlensError
from faultlens.model.graph import GATE_KINDS, Model
from faultlens.model.laws import Fixed
from faultlens.model.lookup import instances_of
from faultlens.model.written_units import units_of
from faultlens.present import curves, figures, wording
from faultlens.present.input_data import readings
from faultlens.present.markdown import bold, document, escape, sentence, table
from faultlens.records import replace
from faultlens.syntax.measures import Summary
from faultlens.syntax.words import listed
from faultlens.tuples import NamedTuple

SHOWN_SETS = 8
_WAITING = "Still computing the cut sets… hover again in a moment."


class HoverAnswers(NamedTuple):
    # Of a gate or an event that others can fail: its cut sets, with its figure.
    own_sets: CutSets | FaultlensError | None = None
    # Of any other basic event: the figure with which it ends up failed.
    figure: Valued | FaultlensError | None = None
    # Of a basic event: the cut sets of the top that hold it, and its importance there.
    top_sets: CutSets | FaultlensError | None = None
    importance: Importance | FaultlensError | None = None


def has_own_sets(model: Model, name: str) -> bool:
    """Whether the hover lists the event's own cut sets. For a member of a common cause, those would say little."""
    is_propagated = any(cause.kind != "ccf" for cause in model.causes.get(name, ()))
    return model.events[name].kind in GATE_KINDS or is_propagated


def has_own_figure(model: Model, name: str) -> bool:
    return name in model.laws and name not in model.spoiled and not has_own_sets(model, name)


def event_hover(model: Model, name: str, answers: HoverAnswers) -> str:
    event = model.events[name]
    role = ", top event" if name in model.tops else ""
    kind = f"instance of {event.component}" if event.component else wording.kind_of(event)
    blocks = [f"{bold(name)} · {escape(kind)}{role}", escape(event.description)]
    data = _data(model, name) if event.kind == "basic" and name not in model.spoiled else ""
    if event.factors and event.kind == "dependency":
        blocks.append(escape(f"The common causes of {', '.join(event.inputs)}."))
    elif event.kind == "dependency":
        blocks.append(escape(wording.restriction(event)))
    if has_own_sets(model, name):
        blocks += _own_sets(answers.own_sets, data)
    else:
        blocks += _own_figure(model, name, answers.figure, data)
    blocks += [escape(f"Read from {text}") for text in readings(model, name)]
    blocks.append(escape("; ".join(f"{key}: {text}" for key, text in event.attributes.items())))
    if event.kind == "basic" and (tops := [top for top in tops_over(model, name) if top != name]):
        blocks += _in_top(tops[0], name, answers)
        blocks.append(sentence(f"It is also under {listed(tops[1:], 8)}.") if tops[1:] else "")
    return document(*dict.fromkeys(blocks))


def instances_hover(
    model: Model, local: str, component: Component, answer: EventFigures | FaultlensError | None
) -> str:
    """The hover of an event in a component, with a row for each instance."""
    names = [name for each in instances_of(model, component) if (name := each.event(local)) in model.events]
    if not names:
        head = f"{bold(local)} · in {escape(component.name)}"
        return document(head, "The component has no instance here, so this event has no figures.")
    first, shown = model.events[names[0]], names[:MOST_INSTANCES]
    labels = [name + (f": {model.laws[name].describe()}" if name in model.laws else "") for name in shown]
    if isinstance(answer, EventFigures):
        heading, texts = _instance_figures(answer, shown)
        own = (answer.statuses[name] for name in shown if name in answer.statuses)
        footer = pages.footer(replace(answer, status=combine(answer.status, *own)))
    else:
        heading, texts = "Figure", ["…" if answer is None else "unknown"] * len(shown)
        footer = sentence(wording.refusal(answer)) if answer else "Still computing… hover again in a moment."
    kind = f"instance of {first.component}" if first.component else wording.kind_of(first)
    return document(
        f"{bold(local)} · {escape(kind)} in {escape(component.name)}",
        escape(first.description),
        table(["Event", f"{heading}>"], zip(labels, texts, strict=True)),
        more_instances(len(names)),
        footer,
    )


def _instance_figures(answer: EventFigures, names: list[str]) -> tuple[str, list[str]]:
    """The heading and the cells of the column of figures. A cell names its measure if that is not the heading's."""
    found = [answer.figures.get(name) for name in names]
    measure = next((figure.measure for figure in found if figure), answer.measure)
    return figures.title(measure), [
        f"{figure.measure.noun} " * (figure.measure != measure) + figures.text(figure, answer.units, 4)
        if figure
        else "unknown"
        for figure in found
    ]


def _lead(answer: Valued) -> str:
    if answer.figure.upper is None:
        return f"{figures.title(answer.measure)} {'still being computed' if answer.status.interim else 'unknown'}"
    band = curves.band(answer)
    return (
        f"{figures.title(answer.measure)} {bold(figures.stated(answer))}{figures.when_of(answer)}{band and f': {band}'}"
    )


def _data(model: Model, name: str) -> str:
    law = model.laws.get(name)
    if law is None:
        return "No failure data."
    if law.frequency is not None:
        return f"An initiator, with frequency {figures.rate(law.frequency, units_of(model), 6)}"
    return f"Its own fault: {escape(law.describe() + wording.held_back(model, name))}"


def _own_figure(model: Model, name: str, answer: Valued | FaultlensError | None, data: str) -> list[str]:
    if not has_own_figure(model, name):
        return [data]
    if not isinstance(answer, Valued):
        return [sentence(wording.refusal(answer)) if answer else "Still computing its figure…", data]
    is_shared = name in model.causes
    says_the_same = type(model.laws[name]) is Fixed and not is_shared and not answer.measure.is_per_hour
    lead = _lead(answer) + (", with its common causes" if is_shared else "")
    return [lead, "" if says_the_same else data, sentence(wording.caveat(answer))]


def _own_sets(sets: CutSets | FaultlensError | None, data: str) -> list[str]:
    if not isinstance(sets, CutSets):
        return [data, sentence(wording.refusal(sets)) if sets else _WAITING]
    blocks = [_lead(sets) + (", by any cause" if data else ""), data]
    if (
        sets.sets
        and (sets.ranked or sets.proven_leading)
        and sets.sets[0].value is not None
        and not sets.status.missing
    ):
        which = "Most probable" if sets.measure.summary is Summary.AT_END else "Leading"
        blocks.append(
            f"{which} cut set: {escape(wording.names((wording.shown_sets(sets) or sets.sets)[0].events, 12))}"
        )
    return [*blocks, pages.sets_section(sets), _footer(sets)]


def _footer(sets: CutSets) -> str:
    return document(pages.footer(sets), "Still computing… hover again for more." if sets.status.interim else None)


def _in_top(top: str, name: str, answers: HoverAnswers) -> list[str]:
    sets, ranking = answers.top_sets, answers.importance
    if sets is None or isinstance(sets, FaultlensError):
        return [sentence(wording.refusal(sets)) if sets else _WAITING]
    orders = f": {escape(wording.by_order(sets.by_order))}" if sets.by_order else ""
    blocks = [f"In {bold(wording.set_count(sets))} of {escape(top)}{orders}", pages.set_table(sets, "Leading cut sets")]
    if isinstance(ranking, Importance) and name in (ranking.events or ranking.intervals):
        blocks.append(pages.importance_table(ranking, name))
        if ranking.intervals:
            blocks.append(sentence(wording.caveat(ranking)))
        elif name in ranking.propagated:
            blocks.append(sentence(wording.own_faults([name])))
    elif isinstance(ranking, Importance) and sets.orders is not None:
        blocks.append(sentence(wording.caveat(ranking)))
    elif ranking is None and sets.figure.upper is not None:
        blocks.append("Still computing its importance…")
    return [*blocks, _footer(sets)]
