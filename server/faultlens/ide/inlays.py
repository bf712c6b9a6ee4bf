"""The figures that stand after statements: an event's figure, and a parameter's value."""

from collections.abc import Iterator, Mapping

from faultlens.analysis.answers import EventFigures
from faultlens.analysis.margins import Sweep
from faultlens.analysis.status import combine
from faultlens.ide.symbols import Symbol
from faultlens.ide.values import in_other_units, values_of, worth
from faultlens.model.components import DEFINING
from faultlens.model.graph import Model
from faultlens.model.laws import Fixed, Initiator
from faultlens.model.lookup import component_at, instances_of
from faultlens.model.written_units import units_behind, units_of
from faultlens.present import figures, margins, notes, wording
from faultlens.present.markdown import quoted
from faultlens.records import replace
from faultlens.syntax import tree
from faultlens.syntax.measures import Measure, Summary
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Statement
from faultlens.tuples import NamedTuple

_MOST_LISTED = 12


class Inlay(NamedTuple):
    offset: int
    label: str
    detail: str


def _statements(model: Model, within: Span) -> list[Statement]:
    script = model.script_at(within.start)
    if script is None:
        return []
    near = script.statements[max(script.index_before(within.start), 0) : script.index_before(within.end) + 1]
    # An editor replaces only the hints in the range that it asked for, so one outside it would stay.
    return [each for each in near if within.start <= each.span.end <= within.end]


def _range(texts: list[str]) -> str:
    """`lowest … highest` for figures in rising order, or one figure where those are equal."""
    return texts[0] if texts[0] == texts[-1] else f"{texts[0]} … {texts[-1]}"


def _by_instance(texts: dict[str, str]) -> str:
    listed = [f"{name}: {text}" for name, text in list(texts.items())[:_MOST_LISTED]]
    return ", ".join(listed) + (", …" if len(texts) > _MOST_LISTED else "")


def value_inlays(model: Model, within: Span) -> Iterator[Inlay]:
    """The value of each parameter, unless its statement already shows that.

    A value written in a unit that the model's answers use stays in that unit.
    """
    assignments = [each for each in _statements(model, within) if isinstance(each.node, tree.Assignment)]
    answered_in = set(units_of(model)) if assignments else set()
    for statement in assignments:
        node, component = statement.node, component_at(model, statement.span.start)
        assert isinstance(node, tree.Assignment)
        kept = answered_in.intersection(units_behind(model, node.value, {}))
        if node.value.operator == "number" and (kept or node.value.unit in ("", "h", "/h")):
            continue
        if not component and (defined := model.parameters.get(node.name.text)) and defined.word is not node.name:
            continue
        found = values_of(model, Symbol("parameter", node.name.text, component.name if component else ""))
        values = {name: each for name, each in found.items() if each}
        if values and len(values) == len(found):
            ordered = sorted(values.values(), key=lambda each: each.value)
            label = _range([worth(ordered[0], kept), worth(ordered[-1], kept)]) + " (mean)" * ordered[0].uncertain
            detail = " = ".join([worth(ordered[0]), *in_other_units(ordered[0])])
            if component:
                detail = _by_instance({name: worth(each, kept) for name, each in values.items()})
            yield Inlay(statement.span.end, f"= {label}", detail)


def margin_inlays(model: Model, within: Span, sweeps: Mapping[str, Sweep]) -> Iterator[Inlay]:
    for statement in _statements(model, within) if sweeps else ():
        node = statement.node
        if isinstance(node, tree.Assignment) and node.ends and (found := sweeps.get(node.name.text)):
            detail = quoted(f"{margins.summary(found)} {margins.method(found)}")
            yield Inlay(statement.span.end, margins.where_it_holds(found), detail)


def figure_inlays(model: Model, within: Span, answer: EventFigures) -> Iterator[Inlay]:
    """Each event's figure by the model's measure. In a component, it is the range over the instances."""
    for statement in _statements(model, within):
        if not isinstance(statement.node, (*DEFINING, tree.Instance, tree.Sequence)):
            continue
        own, component = statement.node.name.text, component_at(model, statement.span.start)
        names = [each.event(own) for each in instances_of(model, component)] if component else [own]
        if not all(name in answer.figures for name in names) or not any(
            _is_news(model, answer, each) for each in names
        ):
            continue
        texts = {name: figures.text(answer.figures[name], answer.units, 3) for name in names}
        # The instances of a component may differ in whether they need an initiator.
        by_measure: dict[Measure, list[str]] = {}
        for name in sorted(names, key=lambda name: answer.figures[name].value or 0.0):
            by_measure.setdefault(answer.figures[name].measure, []).append(texts[name])
        label = "; ".join(f"{_symbol(measure, answer)} = {_range(found)}" for measure, found in by_measure.items())
        status = combine(answer.status, *(answer.statuses[name] for name in names if name in answer.statuses))
        nouns = " or ".join(each.noun + figures.when(each, answer.mission, answer.units) for each in by_measure)
        said = [
            f"The {nouns} ({wording.provenance(replace(answer, status=status))}).",
            notes.sentences(status.notes, answer.units),
        ]
        detail = quoted(" ".join(filter(None, [*said, _by_instance(texts) if component else ""])))
        yield Inlay(statement.span.end, label + " (a part is left out)" * status.leaves_out, detail)


def _symbol(measure: Measure, answer: EventFigures) -> str:
    if measure.summary is Summary.AT_END and answer.mission is not None:
        return f"{measure.symbol}({figures.duration(answer.mission, answer.units)})"
    return measure.symbol


def _is_news(model: Model, answer: EventFigures, name: str) -> bool:
    """Whether the figure is more than the number that the statement holds."""
    event, law = model.events[name], model.laws.get(name)
    if event.kind == "house":
        return False
    is_literal = event.data is None or all(value.operator == "number" for _, value in event.data.given.values())
    is_the_datum = isinstance(law, Fixed | Initiator) and not answer.figures[name].measure.needs_flight
    return name in model.causes or not (is_the_datum and is_literal)
