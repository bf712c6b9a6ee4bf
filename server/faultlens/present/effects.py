"""The failure modes and effects table, for people and as CSV."""

import math
from collections.abc import Iterator, Sequence

from faultlens.analysis.effects import Effect, Effects
from faultlens.formats.spreadsheet import lines, text_cell
from faultlens.model.attributes import written_attributes
from faultlens.present import figures, wording
from faultlens.present.numbers import counted, exact_or_empty
from faultlens.present.table import Column, Table, ratio
from faultlens.syntax.words import listed


def effective(answer: Effects) -> list[str]:
    """The events that can change some top."""
    return [name for name, row in answer.events.items() if row.tops]


def order_text(order: float | None) -> str:
    return "unknown" if order is None else "none" if math.isinf(order) else f"{order:.0f}"


def effect_table(answer: Effects, names: Sequence[str]) -> tuple[list[str], Table]:
    """The event of each row, and a table with a row for each event and each top that it can change.

    The table names an event only in its first row.
    """
    rows = [(name, top, effect) for name in names for top, effect in answer.events[name].tops.items()]
    firsts = [name if place == 0 or rows[place - 1][0] != name else "" for place, (name, _, _) in enumerate(rows)]
    intervals = (answer.events[name].latent if name else None for name in firsts)
    return [name for name, _, _ in rows], Table(
        Column("Event", firsts),
        Column(
            "Tested every",
            [figures.duration(each, answer.units) if each else "" for each in intervals],
            has_figures=True,
        ),
        Column("Affects", [top for _, top, _ in rows]),
        Column("Order", [order_text(effect.order) for _, _, effect in rows], has_figures=True),
        Column("Criticality", [_criticality(effect) for _, _, effect in rows], has_figures=True),
    ).without_empty_columns()


def _criticality(effect: Effect) -> str:
    return "unknown" if effect.criticality is None else ratio(effect.criticality)


def explanation(answer: Effects) -> str:
    """What the columns mean, and which events have no row."""
    by_noun: dict[str, list[str]] = {}
    for top, measure in answer.tops.items():
        by_noun.setdefault(measure.noun, []).append(top)
    nouns = " and ".join(f"the {noun} of {listed(tops, 4)}" for noun, tops in by_noun.items())
    idle = [name for name, row in answer.events.items() if not row.tops]
    has_none = any(each.order == math.inf for row in answer.events.values() for each in row.tops.values())
    said = [
        "The order is the size of the smallest minimal cut set that holds the event: 1 is a single point of failure.",
        "An event in no such set matters only by working, or by when it fails." if has_none else "",
        f"The criticality is the share of {nouns} that would go if the event could not fail.",
        f"No effect on {listed(list(answer.tops), 4)}: {counted(len(idle), 'event')} ({listed(idle)})." if idle else "",
        f"Assertions also measure {listed(answer.others, 4)}, which this table is not about." if answer.others else "",
    ]
    return " ".join(filter(None, said))


def effects_csv(answer: Effects) -> Iterator[bytes]:
    """A row for each event and each top that it can change. An event that can change none has a row without a top."""
    note = wording.reason(answer) or ""
    state = [str(answer.status.is_whole).lower(), note and text_cell(note)]
    rows = []
    for name, row in answer.events.items():
        texts = [text and text_cell(text) for text in (name, row.description, written_attributes(row.attributes))]
        own = [*texts, exact_or_empty(row.latent)]
        for top, (order, criticality) in row.tops.items():
            size = "" if order is None else f"{order:.0f}"
            rows.append([*own, text_cell(top), size, exact_or_empty(criticality), answer.tops[top].keyword, *state])
        if not row.tops:
            rows.append([*own, "", "", "", "", *state])
    header = [
        "event",
        "description",
        "attributes",
        "latent",
        "top",
        "order",
        "criticality",
        "measure",
        "complete",
        "note",
    ]
    return map(str.encode, lines(header, rows, (cell for row in rows for cell in row)))
