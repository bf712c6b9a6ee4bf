"""The one order of sets, as integer costs, and the listing of a family in that order."""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from decimal import Context
from functools import lru_cache
from itertools import islice
from typing import TypeVar

from faultlens.engines.sets.family import FIRST_LEAF, UNIT, Chain, Family
from faultlens.model.chance import Chance
from faultlens.tuples import NamedTuple

Members = tuple[int, ...]
Sorted = TypeVar("Sorted", bound=Sized)

# A cost is -ln p in units of 1e-40, plus 1e-25 for each event. So of two sets that tie the smaller is
# cheaper, a set is cheaper than its supersets even at p = 1, and rounding stays far below both.
_DIGITS = 40
_PER_EVENT = 10**15
TIE_BITS = 40
_TIE = 1 << TIE_BITS
# More than a probability changes when it is rounded for showing.
_ROUNDED = 10**29
_PRECISE = Context(prec=_DIGITS + 6)
# Up to this many variables, ties go to the first set by name. That takes one bit of cost for each.
NAMED_TIES = 8192
_BAND = 100_000


@lru_cache(maxsize=65536)
def _cost(chance: Chance) -> int:
    return int(_PRECISE.scaleb(_PRECISE.ln(chance.decimals()[0]), _DIGITS).copy_negate()) + _PER_EVENT


def typical_cost(costs: Sequence[int]) -> int:
    """About what one more event adds to a set. Events that are nearly certain or very rare say little about that."""
    low, high = _cost(Chance.of(0.5)), _cost(Chance.of(0.001))
    usual = sorted({cost for cost in costs if cost >= low})
    return min(usual[(len(usual) - 1) // 2], high) if usual else max(costs, default=_PER_EVENT)


class Round(NamedTuple):
    """What a search up to a cost found.

    The family's sets that cost `budget` or less are exactly the minimal sets that do. With no budget, the family is all
    the minimal sets.
    """

    family: Family
    budget: int | None


class Order:
    """Most probable first, then smallest, then by name. Without probabilities, smallest first."""

    def __init__(self, variables: int, probabilities: Sequence[Chance] | None = None) -> None:
        self.sizes = [_PER_EVENT] * variables
        self.costs = self.sizes
        # Sets that cost this much or more have probability 0. They all tie, so size alone orders them.
        self.impossible: int | None = None
        if probabilities is not None:
            self.costs = [_cost(each) if each.is_possible else 0 for each in probabilities]
            if not all(self.costs):
                self.impossible = 2 * sum(self.costs) + 2 * _PER_EVENT
                self.costs = [cost or self.impossible for cost in self.costs]

    def ceiling(self, cutoff: float) -> int:
        """A cost above that of every set whose probability rounds to the cutoff or more. The cutoff must not be 0."""
        cost = _cost(Chance.of(cutoff)) + _ROUNDED
        return cost if self.impossible is None else min(cost, self.impossible * 3 // 4)

    def is_impossible(self, members: Members) -> bool:
        return self.impossible is not None and any(self.costs[each] == self.impossible for each in members)

    def key(self, members: Members) -> tuple[int, Members]:
        """The sort key of a set whose members are sorted."""
        if self.impossible is not None and self.is_impossible(members):
            return self.impossible + len(members), members
        return _tie_class(sum(map(self.costs.__getitem__, members))), members

    def first(self, count: int, cheapest: Callable[[Sequence[int]], Iterator[Members]]) -> list[Members]:
        """The first sets in this order, given a search that yields sets by rising total cost."""
        return sorted(islice(self.in_turn(cheapest), count), key=self.key)

    def in_turn(self, cheapest: Callable[[Sequence[int]], Iterator[Members]]) -> Iterator[Members]:
        for members in cheapest(self.costs):
            if self.is_impossible(members):
                yield from filter(self.is_impossible, cheapest(self.sizes))
                return
            yield members

    def leading(self, family: Family, count: int) -> list[Members]:
        return self.first(count, lambda costs: by_rising_cost(family, costs))

    def everything(self, family: Family) -> Iterator[Members]:
        """All the sets in this order, in bounded memory."""
        return self.in_turn(lambda costs: in_bands(family, costs))


def _tie_class(cost: int) -> int:
    """The cost rounded so that sets of equal probability and size get one number, which is called their tie."""
    return (cost + _TIE // 2) // _TIE


def in_rounds(
    rounds: Iterable[Round], costs: Sequence[int], listing: Callable[[Family, Sequence[int]], Iterator[Members]]
) -> Iterator[Members]:
    """The sets that each round adds, as `listing` orders them. A tie is never split between rounds."""
    done = -1
    for family, budget in rounds:
        until = None if budget is None else _tie_class(budget + 1) - 1
        for members in listing(family, costs):
            tie = _tie_class(sum(map(costs.__getitem__, members)))
            if until is not None and tie > until:
                break
            if tie > done:
                yield members
        if until is not None:
            done = max(done, until)


def _untied(costs: Sequence[int]) -> list[int]:
    """Costs under which no two sets tie, so that every engine and every run cuts a listing alike."""
    count = len(costs)
    if count <= NAMED_TIES:
        return [(cost << count) - (1 << count - 1 - place) for place, cost in enumerate(costs)]
    return [(cost << 128) + (place << 64) + pow(3, place + 41, 2**64 - 59) for place, cost in enumerate(costs)]


def by_rising_cost(family: Family, costs: Sequence[int]) -> Iterator[Members]:
    """The sets, cheapest first. Each node's cheapest completion is known, so a set takes one walk from the root."""
    if not family.root:
        return
    best = family.extremes(_untied(costs))
    heap: list[tuple[int, int, int, Chain, Chain]] = [(best[family.root], 0, family.root, None, None)]
    pushed = 0
    while heap:
        cost, _, node, pending, chosen = heapq.heappop(heap)
        while True:
            if node >= family.first_inner:
                left, high, low = family.left[node], family.high[node], family.low[node]
                onward, other = (left, (high, pending)), (low, pending)
                if low:
                    extra = best[low] - best[left] - best[high]
                    pushed += 1
                    if extra < 0:
                        heapq.heappush(heap, (cost - extra, pushed, *onward, chosen))
                        node, pending = other
                        continue
                    heapq.heappush(heap, (cost + extra, pushed, *other, chosen))
                node, pending = onward
                continue
            if node != UNIT:
                chosen = (node - FIRST_LEAF, chosen)
            if pending is None:
                break
            node, pending = pending
        members = []
        while chosen:
            member, chosen = chosen
            members.append(member)
        yield tuple(sorted(members))


def banded(
    family: Family, costs: Sequence[int], first: int, last: int, sort: Callable[[int, int], Sorted | int], most: int
) -> Iterator[tuple[int, int, Sorted | None]]:
    """Cuts the tie classes from `first` to `last` into bands that are small enough to sort.

    Each band comes as the class before it, its last class, and its sets as `sort` gives them. For more than `most`
    sets, `sort` gives instead a class that about half of them reach. A single class with so many has None for its sets.
    """
    done = first - 1
    # The first band is as wide as the first few sets, and each later one is sized by the one before.
    leading = islice(by_rising_cost(family, costs), min(most // 100, 1000) + 1)
    width = max([1, *(_tie_class(sum(costs[each] for each in members)) - done for members in leading)])
    # A band that reached one of these would overflow again.
    crowded: list[int] = []
    while done < last:
        until = min(done + width, last, *(tie - 1 for tie in crowded if tie - 1 > done))
        found = sort(done, until)
        while isinstance(found, int) and until > done + 1:
            crowded = [*(tie for tie in crowded if tie > done), found]
            until = max(found - 1, done + 1)
            found = sort(done, until)
        yield done, until, None if isinstance(found, int) else found
        if isinstance(found, int) or until == done + 1:
            width = max(width, typical_cost(costs) // _TIE // 4)
        elif len(found) > most // 8 or until == done + width:
            width = max((until - done) * min(200, 40 * most // (len(found) + 1)) // 100, 1)
        done = until


def in_bands(family: Family, costs: Sequence[int]) -> Iterator[Members]:
    """The sets by rising cost, sorted one band at a time. Only a tie that overflows a band is not sorted by name."""
    lowest, highest = family.extremes(costs), family.extremes(costs, highest=True)

    def band(done: int, until: int) -> Iterator[tuple[int, Members]]:
        edges = (each * _TIE + _TIE // 2 - 1 for each in (done, until))
        return ((_tie_class(cost), tuple(sorted(each))) for cost, each in family.within(lowest, highest, *edges))

    def sort(done: int, until: int) -> list[tuple[int, Members]] | int:
        found = sorted(islice(band(done, until), _BAND + 1))
        return found[_BAND // 2][0] if len(found) > _BAND else found

    first, last = _tie_class(lowest[family.root]), _tie_class(highest[family.root])
    for done, until, found in banded(family, costs, first, last, sort, _BAND):
        yield from (members for _, members in (band(done, until) if found is None else found))
