"""Answers as the panel lists them. Every text is plain; `vscode-extension/src/protocol.ts` has the shapes."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from faultlens.analysis.answers import (
    Answer,
    CutSets,
    EventImportance,
    Explanation,
    Importance,
    Names,
    Valued,
    Verdict,
    WeighedSet,
    in_order,
)
from faultlens.analysis.curves.timeline import Timeline
from faultlens.analysis.curves.uncertainty import Uncertainty
from faultlens.analysis.margins import Sweep
from faultlens.checks.verdicts import vector_of
from faultlens.model.errors import FaultlensError
from faultlens.model.graph import Model
from faultlens.model.measuring import measure_of
from faultlens.present import curves, figures, listings, margins, plots, wording
from faultlens.present.markdown import quoted
from faultlens.present.sweep_plots import sweep_plots
from faultlens.syntax.measures import AVG, FREQ, PROB
from faultlens.tuples import NamedTuple

Json = dict[str, Any]
PAGE = 20
# What a client sends for the model's own measure, in place of a measure's keyword.
OWN_MEASURE = "own"
# A list of sets may be endless, so only its leading ones can be put in another order.
MOST_SORTED = 1000
_MOST_ROWS = 100
_MOST_MATCHES = 50
_JUST_AFTER_THE_START = "The faults are supposed at the start of the mission, in this order."
SET_ORDERS: dict[str, Callable[[WeighedSet], Any]] = {
    "events": lambda each: [name.casefold() for name in each.events],
    "order": lambda each: len(each.events),
    "probability": lambda each: -math.inf if each.log is None else each.log,
}


class Sorting(NamedTuple):
    column: str | None
    descending: bool


def refusal(error: FaultlensError) -> str:
    return quoted(wording.refusal(error))


def note(answer: Answer, *first: str) -> str:
    return quoted(" ".join(filter(None, (*first, wording.caveat(answer), wording.provenance(answer)))))


def cut_sets(answer: CutSets | FaultlensError | None, page: int, sorting: Sorting) -> Json | None:
    if not isinstance(answer, CutSets):
        return {"summary": refusal(answer), "rows": [], "note": "", "more": False} if answer else None
    ranked, listed, scope = list(enumerate(wording.shown_sets(answer), 1)), answer.found, ""
    if key := SET_ORDERS.get(sorting.column or ""):
        ranked.sort(key=lambda pair: key(pair[1]), reverse=sorting.descending)
        listed = len(ranked)
        if answer.count != listed:
            scope = f"Only the {listed:,} leading sets are sorted, and there may be others."
    shown = ranked[page * PAGE : (page + 1) * PAGE]
    sets = [each for _, each in shown]
    column, shares = listings.set_figures(answer, sets, 3), listings.set_shares(answer, sets)
    return {
        "summary": f"{wording.set_count(answer)} · {figures.named(answer)}",
        "column": column.title,
        "rows": [
            {"rank": rank, "probability": figure, "share": share, **_members(answer, each.events)}
            for (rank, each), figure, share in zip(shown, column.texts, shares.texts, strict=True)
        ],
        "note": note(answer, scope),
        "more": listed > (page + 1) * PAGE,
    }


def _members(answer: CutSets, events: Names) -> Json:
    """A cut set's events, in an order that fails the gate, since choosing the row plays them through."""
    orderings = (answer.orders or {}).get(events)
    return (
        {"events": in_order(events, orderings), "orders": wording.orders(answer, events)}
        if orderings
        else {"events": events}
    )


def _in_order(answer: Importance, sorting: Sorting) -> list[str]:
    names = listings.ranked_events(answer)
    if sorting.column == "event":
        return sorted(names, key=str.casefold, reverse=sorting.descending)
    if sorting.column not in EventImportance._fields:
        return names
    known = answer.events or {name: most for name, (_, most) in answer.intervals.items()}
    values = {name: getattr(each, str(sorting.column)) for name, each in known.items()}
    defined = sorted((name for name in names if values[name] is not None), key=values.__getitem__, reverse=sorting[1])
    return defined + [name for name in names if values[name] is None]


def importance(answer: Importance | FaultlensError | None, selected: str | None, sorting: Sorting) -> Json | None:
    if not isinstance(answer, Importance):
        return {"rows": [], "note": refusal(answer)} if answer else None
    names = _in_order(answer, sorting)
    shown = names[:_MOST_ROWS] + [name for name in names[_MOST_ROWS:] if name == selected]
    cut = f"{len(shown)} of {len(names):,} events are shown." if len(shown) < len(names) else ""
    rows = [{"event": name, "figures": row} for name, _, *row in listings.importance_table(answer, shown).rows]
    return {"rows": rows, "note": note(answer, cut)}


def charts(answer: Timeline | Uncertainty | Sweep | FaultlensError | None) -> Json | None:
    if isinstance(answer, Timeline):
        rows = curves.timeline_table(answer).rows
        drawn, said = plots.curves(answer), note(answer, curves.not_judged(answer))
    elif isinstance(answer, Uncertainty):
        rows, about = curves.uncertainty_table(answer).rows, f"Of the {answer.measure.noun}."
        drawn, said = plots.spreads(answer), note(answer, about, curves.sampling_note(answer))
    elif isinstance(answer, Sweep):
        svgs = [plots.svg([each]) for each in sweep_plots(answer)]
        return {
            "title": quoted(margins.summary(answer)),
            "rows": [],
            "svgs": svgs,
            "note": note(answer, margins.method(answer)),
        }
    else:
        return {"rows": [], "svgs": [], "note": refusal(answer)} if answer else None
    return {"rows": rows, "svgs": [plots.svg([each]) for each in drawn], "note": said}


def descriptions(model: Model, sets: Json | None, ranking: Json | None) -> dict[str, str]:
    """The descriptions of the events that the lists of cut sets and of importance name."""
    names = [name for row in (sets or {}).get("rows", ()) for name in row["events"]]
    names += [row["event"] for row in (ranking or {}).get("rows", ())]
    return {name: text for name in names if (text := model.events[name].description)}


def queries(model: Model, verdicts: Sequence[Verdict | None]) -> list[Json]:
    return [
        {
            "label": statement.parsed.description,
            "text": " ".join(model.text(statement.span).split()),
            "mark": wording.mark(verdict) if verdict else "",
            "answer": wording.outcome(verdict) if verdict else "running…",
            "faults": vector_of(statement, verdict) if verdict else None,
        }
        for statement, verdict in zip(model.queries, verdicts, strict=True)
    ]


def what_if(model: Model, spread: Explanation, faults: Sequence[str], *answers: Valued | FaultlensError | None) -> Json:
    """The what-if bar: how the faults spread, and the two figures in `answers`, without the faults and with them."""
    before, after = map(_short_answer, answers)
    # Once the initiator is supposed, a frequency becomes a probability.
    measures = [each.measure for each in answers if isinstance(each, Valued)] or [PROB]
    after = after if measures[-1] == measures[0] else f"{measures[-1].noun} {after}"
    steps = [step[:_MOST_ROWS] for step in spread.steps[bool(faults) :][:_MOST_ROWS]]
    timing = _JUST_AFTER_THE_START if faults and spread.event in model.dynamic_events else None
    unknown = [wording.caveat(each) for each in answers[1:] if isinstance(each, Valued) and not each.status.complete]
    text = " ".join(filter(None, (timing, wording.caveat(spread), *(unknown if timing else ()))))
    said = {"note": quoted(text)} if text else {}
    noun = {} if measures[0] == PROB else {"noun": figures.title(measures[0])}
    return {"faults": faults, "fails": spread.fails, "steps": steps, "before": before, "after": after, **noun, **said}


def _short_answer(answer: Valued | FaultlensError | None) -> str:
    if not isinstance(answer, Valued):
        return "computing…" if answer is None else "unknown"
    return figures.stated(answer) + " (a part is left out)" * answer.status.leaves_out


def measures(model: Model) -> list[Json]:
    """The measures that the panel offers. The first is the model's own."""
    own = measure_of(model)
    others = [each for each in (PROB, AVG, FREQ) if not each.same_figure_as(own)]
    labels = {each: figures.title(each) + " at the end" * (each == PROB) for each in (own, *others)}
    return [{"key": OWN_MEASURE if each == own else each.keyword, "label": label} for each, label in labels.items()]


def matches(model: Model, search: str) -> Json:
    """The events whose name or description holds every word. Names that start with the search text come first."""
    typed = search.casefold().strip()
    found = [
        event
        for event in model.events.values()
        if event.kind not in ("dependency", "broken")
        and (event.declared or event.kind == "basic")
        and all(word in f"{event.name}\n{event.description}".casefold() for word in typed.split())
    ]
    found.sort(key=lambda each: (each.name.casefold() != typed, not each.name.casefold().startswith(typed)))
    rows = [{"event": each.name, "description": each.description} for each in found[:_MOST_MATCHES]]
    return {"count": len(found), "rows": rows}
