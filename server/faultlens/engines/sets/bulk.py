"""Lists a large family in the order of `ranking`, as matrices: many walks through it take each step together."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from faultlens.engines.sets.family import EMPTY, FIRST_LEAF, UNIT, Family
from faultlens.engines.sets.ranking import TIE_BITS, banded

Array = Any
# Costs drop bits far below a tie, and are then exact in two limbs. The lower limbs of a set must not overflow.
_DROPPED, _LIMB, _MOST_MEMBERS = 32, 52, 250
_TIE = 1 << TIE_BITS - _DROPPED
_WALKS = 1 << 15
# Sets that are sorted at once: as many as fill the cells, within these limits.
_BAND_CELLS, _BAND_LIMITS = 5_000_000, (100_000, 400_000)


class Bulk:
    """Lists a family as matrices. Each row is a set: its members in order, and then `family.variables` as padding."""

    def __init__(self, family: Family, costs: Sequence[int]) -> None:
        self.family, self.exact_costs = family, costs
        costs = [(cost + (1 << _DROPPED - 1)) >> _DROPPED for cost in costs]
        self.lowest, self.highest = family.extremes(costs), family.extremes(costs, highest=True)
        self.width = family.extremes([1] * family.variables, highest=True)[family.root]
        self.band = min(max(_BAND_CELLS // (self.width + 4), _BAND_LIMITS[0]), _BAND_LIMITS[1])
        self.is_possible = self.width <= _MOST_MEMBERS and max(self.highest) < 1 << 61 + _LIMB

    def matrices(self) -> Iterator[Array]:
        family = self.family
        self.left, self.high, self.low = (np.array(each, np.int32) for each in (family.left, family.high, family.low))
        leaves = slice(FIRST_LEAF, family.first_inner)
        self.left[leaves], self.high[leaves] = family.leaves(), UNIT
        # The least and the most cost of each node's sets, and how they change on taking its two ways.
        self.ranges = ranges = np.array(
            [(*_limbs(a), *_limbs(b)) for a, b in zip(self.lowest, self.highest, strict=True)]
        )
        self.to_low, self.to_high = ranges[self.low] - ranges, ranges[self.left] + ranges[self.high] - ranges
        first, last = ((each[family.root] + _TIE // 2) // _TIE for each in (self.lowest, self.highest))
        for done, until, found in banded(family, self.exact_costs, first, last, self._sorted, self.band):
            if found is None:
                yield from (members for _, members in self._walk(done, until))
            else:
                yield from (found[start : start + _WALKS] for start in range(0, len(found), _WALKS))

    def _sorted(self, done: int, until: int) -> Array | int:
        parts, count = [], 0
        for part in self._walk(done, until):
            parts.append(part)
            if (count := count + len(part[0])) > self.band:
                break
        if not parts:
            return np.zeros((0, self.width), np.int32)
        costs, members = (np.concatenate(each) for each in zip(*parts, strict=True))
        lower = costs[:, 1] + _TIE // 2
        upper, tie = costs[:, 0] + (lower >> _LIMB), (lower & (1 << _LIMB) - 1) // _TIE
        if count > self.band:
            early = np.argpartition(upper, count // 2)[count // 2]
            return ((int(upper[early]) << _LIMB) // _TIE) + int(tie[early])
        order = np.argsort(upper)
        members, upper, tie = members[order], upper[order], tie[order]
        # Only the sets whose upper limbs are equal need the slower sort.
        equal = upper[1:] == upper[:-1]
        close = np.flatnonzero(np.append(equal, False) | np.append(False, equal))
        rows = members[close]
        members[close] = rows[np.lexsort((*rows.T[::-1], tie[close], upper[close]))]
        return members

    def _walk(self, done: int, until: int) -> Iterator[tuple[Array, Array]]:
        """The costs and the members of the sets whose tie class is above `done` and at most `until`."""
        above, up_to = (_limbs(each * _TIE + _TIE // 2 - 1) for each in (done, until))
        # A walk has a node, the costs that it can end with, and two chains: its members, and nodes still to visit.
        chains, first_inner = _Chains(), self.family.first_inner
        start = np.array([[self.family.root, 0, 0, *self.ranges[self.family.root]]])
        stack = [(start, chains.used)]
        while stack:
            walks, chains.used = stack.pop()
            ended = []
            while len(walks):
                possible = (walks[:, 0] != EMPTY) & ~_exceeds(walks[:, 3], walks[:, 4], up_to)
                walks = walks.compress(possible & _exceeds(walks[:, 5], walks[:, 6], above), 0)
                if len(walks) > _WALKS:
                    stack.append((walks[len(walks) // 2 :], chains.used))
                    walks = walks[: len(walks) // 2]
                resting = np.flatnonzero(walks[:, 0] == UNIT)
                pending = walks[resting, 2]
                walks[resting, 0], walks[resting, 2] = chains.values[pending], chains.links[pending]
                ended.append(walks.take(resting[pending == 0], 0))
                walks = walks.compress(walks[:, 0] != EMPTY, 0)
                nodes = walks[:, 0].copy()
                others = walks.compress(self.low[nodes] != EMPTY, 0)
                others[:, 3:] += self.to_low.take(others[:, 0], 0)
                others[:, 0] = self.low[others[:, 0]]
                walks[:, 3:] += self.to_high.take(nodes, 0)
                left, high = self.left[nodes], self.high[nodes]
                is_leaf = left < first_inner
                walks[:, 0] = np.where(is_leaf, high, left)
                for column, rows, values in ((1, is_leaf & (left != UNIT), left), (2, ~is_leaf & (high != UNIT), high)):
                    chosen = np.flatnonzero(rows)
                    walks[chosen, column] = chains.add(values[chosen], walks[chosen, column])
                walks = np.concatenate([walks, others])
            if len(found := np.concatenate(ended)):
                yield found[:, 3:5], self._members(chains, found[:, 1])

    def _members(self, chains: "_Chains", links: Array) -> Array:
        members = np.full((self.width, len(links)), self.family.variables, np.int32)
        for column in members:
            if not links.any():
                break
            np.subtract(chains.values[links], FIRST_LEAF, out=column, where=links != 0)
            links = chains.links[links]
        return np.sort(members.T)


class _Chains:
    """Linked lists that share their tails. Entry 0 is the empty list."""

    def __init__(self) -> None:
        self.values, self.links, self.used = np.zeros(64, np.int32), np.zeros(64, np.int32), 1

    def add(self, values: Array, tails: Array) -> Array:
        start, self.used = self.used, self.used + len(values)
        if self.used > len(self.values):
            self.values, self.links = (np.resize(each, 2 * self.used) for each in (self.values, self.links))
        self.values[start : self.used], self.links[start : self.used] = values, tails
        return np.arange(start, self.used)


def _limbs(cost: int) -> tuple[int, int]:
    return cost >> _LIMB, cost & (1 << _LIMB) - 1


def _exceeds(upper: Array, lower: Array, bound: tuple[int, int]) -> Array:
    return (np.clip(upper - bound[0], -1024, 1024) << _LIMB) + lower > bound[1]
