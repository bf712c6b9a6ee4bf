"""The tables of cut sets and of importance, which every surface shows."""

from collections.abc import Sequence

from faultlens.analysis.answers import CutSets, EventImportance, Importance, MostProbable, WeighedSet
from faultlens.present import figures, wording
from faultlens.present.numbers import share
from faultlens.present.table import Cell, Column, Number, Range, Table, ratio
from faultlens.syntax.measures import Summary

_IMPORTANCE_TITLES = ("Birnbaum", "Criticality", "Diagnostic", "RAW", "RRW")


def set_figures(answer: CutSets | MostProbable, sets: Sequence[WeighedSet], digits: int = 4) -> Column:
    unit = figures.unit_of(answer.measure, answer.units)
    cells = [figures.number(each.value, each.log, unit, digits) for each in sets]
    return Column(figures.heading(answer.measure, answer.units), cells, has_figures=True)


def set_shares(answer: CutSets | MostProbable, sets: Sequence[WeighedSet]) -> Column:
    base = wording.share_base(answer) if isinstance(answer, CutSets) else None
    return Column("Share", [share(each.log, base) for each in sets], has_figures=True)


def set_orders(answer: CutSets | MostProbable, sets: Sequence[WeighedSet]) -> Column:
    return Column("Must fail in the order", [wording.orders(answer, each.events) for each in sets])


def ranked_events(answer: Importance) -> list[str]:
    return list(answer.events or answer.intervals)


def importance_table(answer: Importance, names: Sequence[str]) -> Table:
    """A row for each event: its name, its own probability, and its five importance measures."""
    rows = [_exact(answer.events[name]) if answer.events else _bounded(*answer.intervals[name]) for name in names]
    for row in (row for name, row in zip(names, rows, strict=True) if name in answer.initiators):
        row[0] = "initiator"
    own = "Probability" if answer.measure.summary is Summary.AT_END else "Mean probability"
    titles = enumerate((own, *_IMPORTANCE_TITLES))
    return Table(
        Column("Event", names),
        *(Column(title, [row[place] for row in rows], has_figures=True) for place, title in titles),
    )


def _exact(found: EventImportance) -> list[Cell]:
    return [Number(found.probability), Number(found.birnbaum), *map(ratio, found[2:])]


def _bounded(least: EventImportance, most: EventImportance) -> list[Cell]:
    ends = zip(least[1:], most[1:], strict=True)
    return [Number(least.probability), *("unknown" if a is None or b is None else Range(a, b) for a, b in ends)]
