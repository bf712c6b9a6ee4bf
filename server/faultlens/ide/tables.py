"""Answers as CSV, for the command line and the editor."""

from collections.abc import Iterable, Iterator

from faultlens.analysis.answers import CutSet, CutSets, Importance, Measures
from faultlens.formats.numbers import exact
from faultlens.formats.spreadsheet import lines, text_cell


def _cell(value: float | None, log: float | None = None) -> str:
    return "" if value is None else exact(value, log)


def sets_csv(answer: CutSets, sets: Iterable[CutSet], names: Iterable[str]) -> Iterator[bytes]:
    """One event in each cell. `complete` says whether the sets were drawn from all that there are."""
    events = [f"event {number + 1}" for number in range(max(answer.by_order, default=0))]
    complete, mission = str(answer.complete).lower(), _cell(answer.mission)
    rows = (
        [str(rank), str(len(each.events)), _cell(*each[1:]), mission, complete, *map(text_cell, each.events)]
        for rank, each in enumerate(sets, 1)
    )
    return map(str.encode, lines(["rank", "order", "probability", "mission", "complete", *events], rows, names))


def importance_csv(answer: Importance) -> Iterator[bytes]:
    rows = ([text_cell(name), *map(_cell, each), _cell(answer.mission)] for name, each in answer.events.items())
    return map(str.encode, lines(["event", *Measures._fields, "mission"], rows, answer.events))
