"""A listing of sets, which may be all but endless: one by one, or in blocks for writing it fast."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, takewhile
from typing import Any

from faultlens.analysis.answers import WeighedSet
from faultlens.analysis.precision import rounded
from faultlens.analysis.weights import Scale, Weights
from faultlens.engines.sets.family import Family
from faultlens.engines.sets.ranking import Members, Order
from faultlens.model.chance import TINY
from faultlens.tuples import NamedTuple

# Below this many sets, importing numpy takes longer than it saves.
_BULK_FROM = 5000
_PLAIN_BLOCK = 500

# A value and its logarithm.
SetFigure = tuple[float | None, float | None]


class Block(NamedTuple):
    """Consecutive sets. Those in a run have the same figure, which is yet to be `rounded`."""

    runs: Sequence[SetFigure]
    run_lengths: Sequence[int]
    orders: Sequence[int]
    # Each set as text, given how to write a name and what goes between two.
    joined: Callable[[Callable[[str], str], str], list[str]]
    # Whether the figures are known to fall.
    falling: bool = False

    def for_each_set(self, for_each_run: list[str]) -> list[str]:
        if len(self.runs) == len(self.orders):
            return for_each_run
        return [text for text, length in zip(for_each_run, self.run_lengths, strict=True) for _ in range(length)]


class Listing(Iterator[WeighedSet]):
    """The sets down to a cutoff, with their figures. It is read either as an iterator or through `blocks`."""

    def __init__(
        self,
        members: Iterable[Members],
        weights: Weights,
        cutoff: float | None,
        whole: tuple[Family, Order] | None = None,
    ) -> None:
        """`whole` is the family that `members` lists, if it does, and its order."""
        self._weights, self._least, self._whole = weights, cutoff or 0.0, whole
        self._sets = takewhile(lambda each: (each.value or 0.0) >= self._least, map(weights.weighed, members))

    def __next__(self) -> WeighedSet:
        return next(self._sets)

    def in_bulk(self) -> Iterator[Block] | None:
        if self._whole is None or self._whole[0].count() < _BULK_FROM or self._weights.scale != Scale():
            return None
        from faultlens.engines.sets.bulk import Bulk

        family, order = self._whole
        bulk = Bulk(family, order.costs)
        if not bulk.is_possible or order.is_impossible(tuple(family.support())):
            return None
        return self._blocks(bulk.matrices(), order.costs is not order.sizes)

    def _blocks(self, matrices: Iterator[Any], falling: bool) -> Iterator[Block]:
        import numpy as np

        weights, count = self._weights, len(self._weights.names)
        chances = np.array([*(math.nan if each is None else each.failed for each in weights.chances), 1.0])
        tables: dict[object, tuple[Any, Any]] = {}

        def joined(members: Any, cell: Callable[[str], str], separator: str) -> list[str]:
            if (cell, separator) not in tables:
                cells = list(map(cell, weights.names))
                later = [separator + each for each in cells]
                tables[cell, separator] = np.array([*cells, ""], object), np.array([*later, ""], object)
            first, others = tables[cell, separator]
            texts = others[members]
            texts[:, 0] = first[members[:, 0]]
            return list(map("".join, texts.tolist()))

        for members in matrices:
            orders = (members < count).sum(1)
            members, products = members[:, : orders.max()], np.ones(len(members))
            for column in members.T:
                products *= chances[column]
            usual = (products > TINY) & (products < 0.5)
            starts = np.flatnonzero(~usual | (products != np.append(-1, products[:-1])))
            values = products[starts]
            logs = map(math.log, np.where(usual[starts], values, 1.0).tolist())
            runs: list[SetFigure] = list(zip(values.tolist(), logs, strict=True))
            for run in np.flatnonzero(~usual[starts]).tolist():
                runs[run] = weights.weighed(members[starts[run], : orders[starts[run]]].tolist())[1:]
            doubtful = np.flatnonzero(values < self._least * (1 + 1e-12)).tolist()
            passing = next((run for run in doubtful if rounded(runs[run][0] or 0.0) < self._least), len(runs))
            ends = np.append(starts, len(members))[: passing + 1]
            if passing:
                lengths, end = np.diff(ends).tolist(), ends[-1]
                yield Block(runs[:passing], lengths, orders[:end].tolist(), partial(joined, members[:end]), falling)
            if passing < len(runs):
                return


def blocks(sets: Iterable[WeighedSet]) -> Iterator[Block]:
    if isinstance(sets, Listing) and (bulk := sets.in_bulk()):
        yield from bulk
        return
    sets = iter(sets)
    while some := list(islice(sets, _PLAIN_BLOCK)):
        orders = [len(each.events) for each in some]
        yield Block([each[1:] for each in some], [1] * len(some), orders, partial(_joined, some))


def _joined(sets: Sequence[WeighedSet], cell: Callable[[str], str], separator: str) -> list[str]:
    return [separator.join(map(cell, each.events)) for each in sets]
