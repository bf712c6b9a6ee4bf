"""Explores the states of a part, the likeliest first."""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from operator import itemgetter

from faultlens.engines.context import LimitReached
from faultlens.engines.markov.part import FAILED, HIDDEN, MENDING, NEVER, NONE, PRONE, WORKING, Clock, Part, State
from faultlens.engines.markov.rules import Rules
from faultlens.engines.markov.symmetry import alike_in, least_under, swaps_of
from faultlens.tuples import NamedTuple

# The indices of the numbers whose product is a rate or a probability.
Factors = tuple[int, ...]
# Under repair no rate depends on an open choice. So one state of the chain holds all the outcomes that are possible,
# and the chain has no choices. Elsewhere a bundle is one state.
Bundle = tuple[State, ...]
_MOST_FROM_THE_START = 16
FORBIDDEN_START = "a `seq` or a `mutex` forbids the faults that are there from the start"


class Edge(NamedTuple):
    source: int
    factors: Factors
    # Several where a choice is open.
    targets: tuple[int, ...]
    # Whether it is a failure that adds to a frequency.
    is_counted: bool = False
    # How many symmetric leaves it stands for, which multiplies its rate.
    times: int = 1

    def value(self, numbers: Sequence[float]) -> float:
        return self.times * math.prod([numbers[each] for each in self.factors])


class Chain(NamedTuple):
    # The ways in which it begins. They have no source.
    starts: Sequence[Edge]
    edges: Sequence[Edge]
    # For each proof test, the state that it turns each state into.
    jumps: Sequence[Sequence[int]]
    # For each state, the outputs that are sure to be failed, and those that may be.
    lows: Sequence[int]
    highs: Sequence[int]
    # Whether every state was explored. If not, the last few stand for the rest, and are never left.
    is_whole: bool
    has_choice: bool

    @property
    def is_determined(self) -> bool:
        return self.is_whole and not self.has_choice and self.lows == self.highs


class _Move(NamedTuple):
    value: int
    factors: Factors
    is_counted: bool = False


@cache
def _moves(clock: Clock, value: int, is_awake: bool) -> list[_Move]:
    """What a leaf can do next. Failures come first."""
    rate = clock.rate if is_awake else clock.waiting
    if value & 1:
        moves = [_Move(FAILED, (clock.unseen,))] if value != FAILED else []
        if value == MENDING and clock.repair is not None:
            moves.append(_Move(clock.when_mended, (clock.repair,)))
    elif value >> 1 < clock.phases - 1:
        moves = [_Move(value + 2, (rate,))]
    else:
        found = HIDDEN if clock.test != NONE else MENDING if clock.is_mended else FAILED
        # Whether it is within its share is drawn only when its time has come, which keeps the start to one state.
        share = () if clock.is_mended and value == PRONE else clock.share
        ways = (found, rate), (FAILED, clock.unseen)
        moves = [_Move(new, (speed, *share[:1]), clock.is_counted) for new, speed in ways]
        moves += [_Move(NEVER, (speed, share[1])) for _, speed in ways if share]
    return [move for move in moves if NONE not in move.factors]


class Explorer:
    def __init__(self, part: Part, numbers: Sequence[float], end: float) -> None:
        """The numbers and the time only decide which states come first."""
        self.part, self.numbers, self.end = part, numbers, end
        swaps = swaps_of(part)
        self.rules = Rules(part, least_under(swaps) if part.is_lasting and swaps else None)
        self._alike = alike_in(swaps)
        self._swaps = [itemgetter(*swap) for swap in swaps]
        self._clocks = [(leaf, clock, part.nodes[leaf].awake) for leaf, clock in part.clocks.items() if not clock.start]
        self._bundles: list[Bundle] = []
        self._places: dict[Bundle, int] = {}
        # For each state that is explored, in their order: its edges, and where each test takes it.
        self._explored: dict[int, tuple[list[Edge], list[int]]] = {}
        # The states that are not, each with a guess of how likely it is reached.
        self._guesses: dict[int, float] = {}
        self._queue: list[tuple[float, int]] = []
        self._starts = list(self._beginnings())
        for start in self._starts:
            self._reach(start.targets, start.value(numbers))

    def _beginnings(self) -> Iterator[Edge]:
        drawn = {leaf: clock.start for leaf, clock in self.part.clocks.items() if clock.start}
        if sum(NONE not in each for each in drawn.values()) > _MOST_FROM_THE_START:
            raise LimitReached(f"more than {_MOST_FROM_THE_START} of its events have a fixed probability")
        sides = ([side for side in (0, 1) if start[side] != NONE] for start in drawn.values())
        for case in product(*sides):
            outcomes = self.rules.start([leaf for leaf, side in zip(drawn, case, strict=True) if not side])
            if not outcomes:
                raise LimitReached(FORBIDDEN_START)
            factors = tuple([start[side] for start, side in zip(drawn.values(), case, strict=True)])
            yield Edge(NONE, factors, self._targets(outcomes))

    def _targets(self, outcomes: Iterable[State]) -> tuple[int, ...]:
        if self.rules.is_lasting:
            return tuple([self._place((state,)) for state in sorted(outcomes)])
        bundle, start = tuple(sorted(outcomes)), None
        while start is not bundle:
            start = bundle
            for swapped in self._swaps:
                bundle = min(bundle, tuple(sorted(map(swapped, bundle))))
        return (self._place(bundle),)

    def _place(self, bundle: Bundle) -> int:
        place = self._places.setdefault(bundle, len(self._bundles))
        if place == len(self._bundles):
            self._bundles.append(bundle)
        return place

    def _reach(self, places: Iterable[int], guess: float) -> None:
        for place in places:
            if place not in self._explored:
                self._guesses[place] = total = self._guesses.get(place, 0.0) + guess
                heapq.heappush(self._queue, (-total, place))

    def _after(self, bundle: Bundle, changes: dict[int, int]) -> tuple[int, ...]:
        return self._targets({each for state in bundle for each in self.rules.after(state, changes)})

    def _explore(self, place: int) -> None:
        bundle, edges = self._bundles[place], list[Edge]()
        state, alike, counts = bundle[0], self._alike(bundle), dict[int, int]()
        # The last first, so that each leaf has its own count before it hands that on.
        for leaf, clock, awake in reversed(self._clocks):
            times = counts.get(leaf, 0) + 1
            if leaf in alike:
                counts[alike[leaf]] = counts.get(alike[leaf], 0) + times
            elif state[leaf] >= WORKING:
                for value, factors, is_counted in _moves(clock, state[leaf], awake == NONE or state[awake] == FAILED):
                    if not (targets := self._after(bundle, {leaf: value})):
                        break  # While it is forbidden to fail, its time cannot come.
                    if targets != (place,):
                        edges.append(Edge(place, factors, targets, is_counted, times))
        jumps = []
        for test in range(len(self.part.tests)):
            found = {
                leaf: own.when_tested for leaf, own, _ in self._clocks if own.test == test and state[leaf] == HIDDEN
            }
            jumps.append(self._after(bundle, found)[0] if found else place)
        self._explored[place] = edges, jumps
        guess, rates = self._guesses.pop(place), [edge.value(self.numbers) for edge in edges]
        stay = self.end / (1 + sum(rates) * self.end)
        for edge, rate in zip(edges, rates, strict=True):
            self._reach(edge.targets, guess * rate * stay)
        self._reach(jumps, guess)

    def chain(self, most_states: int) -> Chain:
        """The chain with up to `most_states` states explored. The same number always gives the same chain."""
        while self._guesses and len(self._explored) < most_states:
            if (place := heapq.heappop(self._queue)[1]) not in self._explored:
                self._explore(place)
        explored = list(self._explored)[:most_states]
        numbers = {place: number for number, place in enumerate(explored)}
        sides = [self._sides(place) for place in explored]
        beyond: dict[tuple[int, int], int] = {}

        def number(place: int) -> int:
            if place not in numbers:
                numbers[place] = beyond.setdefault(self._sides_from(place), len(explored) + len(beyond))
            return numbers[place]

        def renumbered(edge: Edge) -> Edge:
            targets = tuple(dict.fromkeys(map(number, edge.targets)))
            return Edge(numbers.get(edge.source, NONE), edge.factors, targets, edge.is_counted, edge.times)

        starts = list(map(renumbered, self._starts))
        edges = [renumbered(edge) for place in explored for edge in self._explored[place][0]]
        tests = range(len(self.part.tests))
        jumps = [[number(self._explored[place][1][test]) for place in explored] for test in tests]
        lows, highs = zip(*sides, *beyond, strict=True)
        has_choice = any(edge.targets[1:] for edge in (*starts, *edges))
        return Chain(starts, edges, [[*each, *beyond.values()] for each in jumps], lows, highs, not beyond, has_choice)

    def _sides(self, place: int) -> tuple[int, int]:
        low, high = -1, 0
        for vector in map(self.part.vector, self._bundles[place]):
            low, high = low & vector, high | vector
        return low, high

    def _sides_from(self, place: int) -> tuple[int, int]:
        """The outputs that are sure to be failed, and those that may be, in a state and in all that may follow it."""
        if not self.rules.is_lasting:
            return 0, (1 << len(self.part.outputs)) - 1
        (state,) = self._bundles[place]
        may_fail = sum((state[node] != NEVER) << bit for bit, node in enumerate(self.part.outputs))
        return self.part.vector(state), may_fail
