"""A second way to the figures of a part, for the cross-check. It shares no rule and no method with the first.

Each gate remembers the order in which its inputs failed. No state is dropped or merged, and the equations are
integrated step by step, by the classical Runge-Kutta rule. An open choice is always taken the same way.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from faultlens.engines.context import LimitReached
from faultlens.engines.markov.part import NONE, Clock, Op, Part
from faultlens.engines.markov.weighted import Array, Reading, np
from faultlens.model.traversal import components
from faultlens.tuples import NamedTuple

_MOST_STATES, _MOST_STEPS = 20_000, 200_000
_LEAST_STEPS = 200
AGREEMENT = 1e-6


class _Leaf(NamedTuple):
    # Whether it is within its share.
    can_fail: bool = True
    phase: int = 0
    is_hidden: bool = False
    is_in_repair: bool = False
    is_lost: bool = False


class _World(NamedTuple):
    leaves: tuple[_Leaf, ...]
    failed: frozenset[int] = frozenset()
    # For each node: its failed inputs, in the groups in which they failed; for a spare gate, those that it has used.
    memories: tuple[tuple[tuple[int, ...], ...], ...] = ()
    awake: frozenset[int] = frozenset()


class _Play:
    def __init__(self, part: Part, numbers: Sequence[float]) -> None:
        self.part, self.numbers = part, [*numbers, 0.0]
        nodes = part.nodes
        below = [() if node.op is Op.FORCED else node.inputs for node in nodes]
        self.order = [place for (place,) in components(range(len(nodes)), below.__getitem__)]

    def beginnings(self) -> Iterator[tuple[float, _World]]:
        options = []
        for node in self.part.nodes:
            draw = node.clock and (node.clock.start or node.clock.share)
            if not draw:
                options.append([(1.0, _Leaf())])
            else:
                first = _Leaf(is_lost=bool(node.clock and node.clock.start))
                options.append([(self.numbers[draw[0]], first), (self.numbers[draw[1]], _Leaf(can_fail=False))])
        used = tuple(((node.inputs[0],),) if node.op is Op.SPARE else () for node in self.part.nodes)
        for case in product(*([each for each in own if each[0]] for own in options)):
            world = self.settled(_World(tuple(leaf for _, leaf in case), memories=used))
            for place in self.part.supposed:
                world = world and self.changed(world, place, _Leaf(is_lost=True))
            assert world is not None
            yield math.prod(weight for weight, _ in case), world

    def changed(self, world: _World, place: int, leaf: _Leaf) -> _World | None:
        return self.settled(world._replace(leaves=(*world.leaves[:place], leaf, *world.leaves[place + 1 :])))

    def settled(self, start: _World) -> _World | None:
        world = self.evaluated(start)
        while world:
            due = [
                place
                for place, node in enumerate(self.part.nodes)
                if node.op is Op.FORCED and (place in world.failed) != (node.inputs[0] in world.failed)
            ]
            tried = (self.evaluated(world._replace(failed=world.failed ^ {place})) for place in due)
            if (following := next(filter(None, tried), None)) is None:
                break
            world = following
        return world

    def evaluated(self, world: _World) -> _World | None:
        """The world with every gate brought up to date. None if a `seq` or a `mutex` forbids it."""
        nodes, memories, awake = self.part.nodes, list(world.memories), set(world.awake)
        failed = {place for place in world.failed if nodes[place].op is Op.FORCED}
        for place in self.order:
            op, inputs, k = nodes[place][:3]
            down = [each for each in inputs if each in failed]
            if (op is Op.MUTEX and down[1:]) or (op is Op.SEQ and tuple(down) != inputs[: len(down)]):
                return None
            if op is Op.SPARE:
                holds = self._runs_out(place, memories, failed)
            elif op in (Op.PAND, Op.POR):
                old = [tuple(each for each in group if each in failed) for group in memories[place]]
                new = tuple(each for each in down if not any(each in group for group in old))
                memories[place] = groups = tuple(filter(None, (*old, new)))
                in_turn = tuple(each for group in groups for each in group)
                holds = in_turn == inputs if op is Op.PAND else in_turn[:1] == inputs[:1]
            else:
                holds = any(world.leaves[place][2:]) if op is Op.LEAF else op is Op.AT_LEAST and len(down) >= k
            if holds:
                failed.add(place)
        for place in reversed(self.order):
            node = nodes[place]
            if node.op is Op.SPARE and place not in failed and (node.awake == NONE or node.awake in awake):
                awake.add(node.wakes[node.inputs.index(memories[place][-1][0])])
        return _World(world.leaves, frozenset(failed), tuple(memories), frozenset(awake))

    def _runs_out(self, gate: int, memories: list[tuple[tuple[int, ...], ...]], failed: set[int]) -> bool:
        nodes = self.part.nodes
        (current,), inputs = memories[gate][-1], nodes[gate].inputs
        if current not in failed:
            return False
        taken = {each for place, own in enumerate(memories) if nodes[place].op is Op.SPARE for (each,) in own}
        free = [each for each in inputs if each not in failed and each not in taken]
        memories[gate] += ((free[0],),) if free else ()
        return not free

    def moves(self, world: _World) -> Iterator[tuple[float, _World | None, bool]]:
        """The worlds that can follow, each with its rate and whether it adds to a frequency. None is forbidden."""
        for place, clock in self.part.clocks.items():
            leaf, flag = world.leaves[place], self.part.nodes[place].awake
            if leaf.can_fail and not leaf.is_lost:
                for index, new, fails in _steps(clock, leaf, flag == NONE or flag in world.awake):
                    if rate := self.numbers[index]:
                        yield rate, self.changed(world, place, new), fails and clock.is_counted

    def tested(self, start: _World, test: int) -> _World:
        world: _World | None = start
        for place, clock in self.part.clocks.items():
            if world and clock.test == test and world.leaves[place].is_hidden:
                world = self.changed(world, place, _Leaf(is_in_repair=clock.repair is not None))
        assert world is not None
        return world


def _steps(clock: Clock, leaf: _Leaf, is_awake: bool) -> Iterator[tuple[int, _Leaf, bool]]:
    rate = clock.rate if is_awake else clock.waiting
    yield clock.unseen, _Leaf(is_lost=True), True
    if leaf.is_in_repair and clock.repair is not None:
        yield clock.repair, _Leaf(), False
    elif leaf.phase + 1 < clock.phases:
        yield rate, _Leaf(phase=leaf.phase + 1), False
    elif not leaf.is_hidden:
        is_tested = clock.test != NONE
        yield rate, _Leaf(True, 0, is_tested, clock.is_mended and not is_tested, not clock.is_mended), True


def readings(part: Part, numbers: Sequence[float], end: float) -> dict[Reading, float]:
    """At the end of the mission: the probability of each vector, and the rate of each change."""
    play, places, worlds = _Play(part, numbers), dict[_World, int](), list[_World]()

    def place_of(world: _World) -> int:
        if places.setdefault(world, len(worlds)) == len(worlds):
            worlds.append(world)
        if len(worlds) > _MOST_STATES:
            raise LimitReached(f"its plain chain has more than {_MOST_STATES:,} states")
        return places[world]

    def vector(world: _World) -> int:
        return sum((node in world.failed) << bit for bit, node in enumerate(part.outputs))

    starts, edges, jumps = [(weight, place_of(world)) for weight, world in play.beginnings()], [], []
    for place, world in enumerate(worlds):
        is_over = part.is_lasting and world.failed.issuperset(part.outputs)
        for rate, following, counts in () if is_over else play.moves(world):
            edges += [(place, place_of(following), rate, counts)] if following else []
        jumps.append([place_of(play.tested(world, test)) for test in range(len(part.tests))])
    schedule = [(numbers[interval], numbers[first]) for interval, first in part.tests]
    rough, fine = (_integrated(starts, edges, jumps, schedule, end, fineness) for fineness in (1, 2))
    found: list[dict[Reading, float]] = [{}, {}]
    for own, probabilities in zip(found, (rough, fine), strict=True):
        for world, probability in zip(worlds, probabilities.tolist(), strict=True):
            own[vector(world)] = own.get(vector(world), 0.0) + probability
        for source, target, rate, counts in edges:
            if counts and (change := (vector(worlds[source]), vector(worlds[target])))[0] != change[1]:
                own[change] = own.get(change, 0.0) + float(probabilities[source]) * rate
    if not all(
        math.isclose(found[0][key], value, rel_tol=AGREEMENT, abs_tol=1e-200) for key, value in found[1].items()
    ):
        raise LimitReached("its step-by-step integration does not settle")
    return found[1]


def _integrated(
    starts: Sequence[tuple[float, int]],
    edges: Sequence[tuple[int, int, float, bool]],
    jumps: Sequence[Sequence[int]],
    schedule: Sequence[tuple[float, float]],
    end: float,
    fineness: int,
) -> Array:
    size = len(jumps)
    sources, targets = (np.array([edge[at] for edge in edges], np.int64) for at in (0, 1))
    rates = np.array([edge[2] for edge in edges], float)
    leaving = np.bincount(sources, rates, size)
    pace = max(40 * float(leaving.max()), _LEAST_STEPS / (end or 1.0))
    counts = [max(math.ceil((end * (1 - 1e-14) - first) / interval), 0) for interval, first in schedule]
    if pace * end + 2 * sum(counts) > _MOST_STEPS:
        raise LimitReached(f"its step-by-step integration would take more than {_MOST_STEPS:,} steps")
    instants = sorted(
        (first + number * interval, test)
        for test, (interval, first) in enumerate(schedule)
        for number in range(counts[test])
    )

    def slope(now: Array) -> Array:
        return np.bincount(targets, now[sources] * rates, size) - now * leaving

    now = np.bincount([place for _, place in starts], [weight for weight, _ in starts], size)
    table = np.array(jumps, int)
    for (start, _), (stop, test) in pairwise([(0.0, NONE), *instants, (end, NONE)]):
        steps = fineness * math.ceil((stop - start) * pace)
        for _ in range(steps):
            length = (stop - start) / steps
            first = slope(now)
            second = slope(now + length / 2 * first)
            third = slope(now + length / 2 * second)
            now = now + length / 6 * (first + 2 * (second + third) + slope(now + length * third))
        now = now if test == NONE else np.bincount(table[:, test], now, size)
    return now
