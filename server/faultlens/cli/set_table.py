"""Sets as a table for people, fast enough for millions."""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from faultlens.analysis.answers import CutSets, MostProbable, WeighedSet
from faultlens.analysis.precision import rounded
from faultlens.analysis.sets.listing import Block, SetFigure, blocks
from faultlens.cli import streams, terminal
from faultlens.model.written_units import Units
from faultlens.present import figures, wording
from faultlens.present.numbers import share
from faultlens.syntax.measures import Measure
from faultlens.syntax.words import spell

_MEASURED_ROWS = 200


@lru_cache(maxsize=1 << 16)
def _name(name: str) -> str:
    return terminal.safe(spell(name))


def _texts(block: Block, text: Callable[[SetFigure], str]) -> list[str]:
    """The text of each set's figure. Where figures only fall, those between two equal texts are not formatted."""

    def between(start: int, end: int) -> list[str]:
        if end - start < 4 or not block.falling:
            return list(map(text, block.runs[start:end]))
        if (first := text(block.runs[start])) == text(block.runs[end - 1]):
            return [first] * (end - start)
        return between(start, (start + end) // 2) + between((start + end) // 2, end)

    return block.for_each_set(between(0, len(block.runs)))


def orders_in(answer: CutSets | MostProbable) -> list[str]:
    """For each listed set, the text after it that says in which order its events must fail, if that matters."""
    texts = (terminal.safe(wording.orders(answer, each.events)) for each in answer.sets) if answer.orders else ()
    return [text and f"  as {text}" for text in texts]


def write(
    sets: Iterable[WeighedSet],
    measure: Measure,
    units: Units,
    whole_log: float | None,
    *,
    weighed: bool = True,
    orders: Sequence[str] = (),
) -> None:
    """Prints the table. `weighed` says that the sets have figures.

    `whole_log` is the logarithm of the event's figure. With it, each set gets its share.
    """
    columns: dict[str, Callable[[SetFigure], str]] = {}
    unit = figures.unit_of(measure, units)
    if weighed:
        columns[figures.heading(measure, units)] = lambda own: figures.number(
            own[0] and rounded(own[0]), own[1], unit
        ).text()
    if weighed and whole_log is not None:
        columns["Share"] = lambda own: share(own[1], whole_log)
    written, rank_width, widths = 0, 0, []
    for block in streams.while_read(blocks(sets)):
        cells = [_texts(block, text) for text in columns.values()]
        if not written:
            rank_width = len(str(min(len(block.orders), _MEASURED_ROWS)))
            widths = [
                max(map(len, [title, *each[:_MEASURED_ROWS]])) for title, each in zip(columns, cells, strict=True)
            ]
            titles = ["#".rjust(rank_width), *map(str.rjust, columns, widths), "Events"]
            terminal.say("\n", terminal.styled("  ".join(titles), "strong"))
        row = "  ".join([f"%{rank_width}d", *(f"%{width}s" for width in widths), "{%s}%s\n" if orders else "{%s}\n"])
        cells.append(block.joined(_name, ", "))
        cells += [list(orders[written : written + len(block.orders)])] if orders else []
        ranks = range(written + 1, (written := written + len(block.orders)) + 1)
        sys.stdout.write("".join(map(row.__mod__, zip(ranks, *cells, strict=True))))
