"""Ranks sequences and end states, and gives each sequence its share."""

import math
from collections.abc import Iterable, Sequence

from faultlens.analysis.answers import Figure
from faultlens.analysis.sequences import Consequence, Row, Sequences, total_of
from faultlens.tuples import NamedTuple


class Ranked(NamedTuple):
    rank: int
    row: Row
    # Its part of all the sequences, and of its end state's figure. None where that is not known.
    share: float | None
    end_state_share: float | None


class Ranking(NamedTuple):
    sequences: Sequence[Ranked]
    # The sum of the sequences that go on in no other tree. None where their figures cannot be added up.
    total: Figure | None
    end_states: Sequence[str]


def leading_figure(found: Consequence) -> Figure | None:
    return found.frequency or found.figure or found.given


def ranked(answer: Sequences, end_state: str | None = None) -> Ranking:
    """Ranks all the sequences, or those of one end state."""
    rows = sorted(
        (row for row in answer.rows if end_state in (None, row.end_state)), key=lambda row: _size(row.consequence)
    )
    total = _sum(rows if end_state else [row for row in rows if not row.goes_on])
    # Files that are answered side by side share no end state, whatever its name.
    ends = answer.end_states if len({row.file for row in rows}) == 1 else {}
    # Where all lead to one end state, that is the whole. Their sum may be more, if they overlap.
    whole = _of_end_state(ends.get(rows[0].end_state or "")) if _is_one(row.end_state for row in rows) else None
    sequences = [
        Ranked(rank, row, _share(row, whole or total), _share(row, _of_end_state(ends.get(row.end_state or ""))))
        for rank, row in enumerate(rows, 1)
    ]
    return Ranking(sequences, total, sorted(answer.end_states, key=lambda name: _size(answer.end_states[name])))


def listed(answer: Sequences, ranking: Ranking, limit: int | None) -> Sequence[Ranked]:
    """The sequences to list for programs: all in the order of the file, or with a limit the leading ones by rank."""
    if limit is not None:
        return ranking.sequences[:limit]
    by_row = {id(each.row): each for each in ranking.sequences}
    return [by_row[id(row)] for row in answer.rows]


def _size(found: Consequence) -> tuple[float, ...]:
    """The sort key: largest first, and frequencies before probabilities. The unknown lead, so no limit hides them."""
    figures = (found.frequency, found.figure or found.given)
    return tuple(0.0 if each is None else -math.inf if each.upper is None else -each.upper for each in figures)


def _is_whole(found: Consequence) -> bool:
    """Whether one figure covers all of a consequence, and not a frequency one part and a probability another."""
    return found.frequency is None or found.figure in (None, found.frequency)


def _of_end_state(found: Consequence | None) -> Figure | None:
    return leading_figure(found) if found and _is_whole(found) else None


def _sum(rows: Sequence[Row]) -> Figure | None:
    figures = [figure for row in rows if (figure := _of_end_state(row.consequence))]
    if len(figures) < len(rows) or not _is_one(figure.measure for figure in figures):
        return None
    # Probabilities of different trees may each be given another initiator.
    is_of_one_kind = figures[0].measure.is_frequency or _is_one(row.initiator for row in rows)
    if not is_of_one_kind or not _is_one(row.file for row in rows):
        return None
    return total_of([(1.0, figure) for figure in figures], figures[0].measure)


def _is_one(values: Iterable[object]) -> bool:
    return len(set(values)) == 1


def _share(row: Row, whole: Figure | None) -> float | None:
    own = _of_end_state(row.consequence)
    if own is None or whole is None or own.value is None or not whole.value or own.measure != whole.measure:
        return None
    return own.value / whole.value
