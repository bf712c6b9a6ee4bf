"""Which sets of a part's leaves can fail its outputs, and in which orders. A set has a bit for each node."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, islice, permutations

from faultlens.engines.context import LimitReached
from faultlens.engines.markov.chain import FORBIDDEN_START
from faultlens.engines.markov.part import FAILED, GONE, NONE, WORKING, Op, Part, State
from faultlens.engines.markov.rules import Rules
from faultlens.engines.markov.symmetry import Swap, least_under, swaps_of
from faultlens.model.traversal import components, reachable

_MOST_STAGES = 20_000
MOST_COINS = 10
# The leaves that have failed, and the states that this can have led to.
_Stage = tuple[frozenset[int], frozenset[State]]


def members(bits: int) -> list[int]:
    return [place for place in range(bits.bit_length()) if bits >> place & 1]


def _can_fail(part: Part, state: State, leaf: int) -> bool:
    """Whether a leaf can fail in this state. A cold spare cannot while it waits."""
    node = part.nodes[leaf]
    return node.awake == NONE or state[node.awake] == FAILED or (node.clock is not None and node.clock.waiting != NONE)


def _beginnings(rules: Rules, failed: Collection[int] = ()) -> frozenset[State]:
    """The first states, with these leaves failed from the start and the draw of each `pdep` going either way."""
    coins = [leaf for leaf, clock in rules.part.clocks.items() if clock.is_coin]
    if coins[MOST_COINS:]:
        raise LimitReached(f"one part has more than {MOST_COINS} `pdep` statements")
    draws = (each for size in range(len(coins) + 1) for each in combinations(coins, size))
    return frozenset(state for draw in draws for state in rules.start([*failed, *draw]))


def _from_the_start(part: Part) -> list[int]:
    """The leaves of the events that are failed from the start or never."""
    return [leaf for leaf, clock in part.clocks.items() if clock.start and not clock.is_coin]


def in_order_of_inputs(part: Part) -> list[int] | None:
    """The nodes, each after its inputs. None where they hold a loop."""
    groups = list(components(range(len(part.nodes)), lambda place: part.nodes[place].inputs))
    return None if any(own[1:] or own[0] in part.nodes[own[0]].inputs for own in groups) else [own[0] for own in groups]


def _may_come_too_early(part: Part, order: Sequence[int]) -> bool:
    """Whether an input of a `pand` or a `por` may be failed from the start, while one before it may fail later."""
    early = {leaf for leaf, clock in part.clocks.items() if clock.start}
    late = part.clocks.keys() - early
    for place in order:
        op, inputs, k = part.nodes[place][:3]
        if op in (Op.PAND, Op.POR) and any(one in late and other in early for one, other in combinations(inputs, 2)):
            return True
        if sum(each in early for each in inputs) >= (k if op is Op.AT_LEAST else 1):
            early.add(place)
        if op is Op.FORCED or not late.isdisjoint(inputs):
            late.add(place)
    return False


def takes_any_set(part: Part) -> bool:
    """Whether each set that would fail outputs if all gates were static can fail them all in some order.

    That is so where each gate that asks for an order has inputs with leaves of their own, which can then fail input by
    input, and no two such gates ask for an order of the same leaves.
    """
    order, nodes = in_order_of_inputs(part), part.nodes
    is_bound = any(node.op in (Op.SEQ, Op.MUTEX) or set(node.taken) - {NONE} for node in nodes)
    is_bound = is_bound or bool(part.supposed)
    if order is None or is_bound or any(node.op is Op.AT_LEAST and not node.k for node in nodes):
        return False
    read = [*part.outputs, *(each for node in nodes for each in node.inputs)]
    if any(node.awake != NONE for node in nodes) and len(set(read)) < len(read):
        return False
    if _may_come_too_early(part, order):
        return False
    below = [0] * len(nodes)
    for place in order:
        below[place] = (nodes[place].op is Op.LEAF) << place
        for each in nodes[place].inputs:
            below[place] |= below[each]
    gates = [place for place in order if nodes[place].op in (Op.PAND, Op.POR, Op.SPARE)]
    if any(sum(below[each] for each in nodes[gate].inputs) != below[gate] for gate in gates):
        return False

    def is_within_an_input(inner: int, outer: int) -> bool:
        return any(not below[inner] & ~below[each] for each in nodes[outer].inputs)

    return all(
        not below[one] & below[other] or is_within_an_input(one, other) or is_within_an_input(other, one)
        for one, other in combinations(gates, 2)
    )


def minimal_sets(part: Part) -> dict[int, list[int]]:
    """For each vector of outputs, the minimal sets of leaves that give just that vector in some order."""
    rules, size, swaps = Rules(part), len(part.nodes), swaps_of(part)
    # A state is swapped together with the marks of the leaves that led to it.
    least = least_under([(*swap, *(size + each for each in swap)) for swap in swaps])
    level, leaves = {(*state, *[0] * size) for state in _beginnings(rules)}, list(part.clocks)
    if not level:
        raise LimitReached(FORBIDDEN_START)
    found: dict[int, list[int]] = defaultdict(list)
    seen: dict[State, list[int]] = defaultdict(list)
    # With one output, whatever holds one of its sets is of no further interest.
    enough = [] if part.outputs[1:] else found[1]
    at_once, starts = _from_the_start(part), [0]
    has_seq = any(node.op is Op.SEQ for node in part.nodes)
    while level or starts:
        following = set[State]()
        for marked in level:
            state, marks = marked[:size], marked[size:]
            bits, vector = sum([1 << leaf for leaf in leaves if marks[leaf]]), part.vector(state)
            if _holds_any(bits, seen[state]) or _holds_any(bits, enough):
                continue
            seen[state].append(bits)
            if not _holds_any(bits, found[vector]):
                found[vector] += _with_swapped(bits, swaps)
            for leaf in (each for each in leaves if state[each] == WORKING and _can_fail(part, state, each)):
                more = (*marks[:leaf], 1, *marks[leaf + 1 :])
                following.update(least(each + more) for each in rules.after(state, {leaf: FAILED}))
        larger = (bits | 1 << leaf for bits in starts for leaf in at_once if 1 << leaf > bits)
        starts = [bits for bits in larger if not _holds_any(bits, enough)]
        for bits in starts:
            first = [bits >> place & 1 for place in range(size)]
            # A `mutex` only rules a set out, but a `seq` would keep an event out of every set.
            if not (states := _beginnings(rules, members(bits))) and has_seq:
                raise LimitReached(FORBIDDEN_START)
            following.update(least((*state, *first)) for state in states)
        level = following
    return {vector: sorted(sets) for vector, sets in found.items() if sets}


def _holds_any(bits: int, sets: Collection[int]) -> bool:
    outside = ~bits
    return any(not each & outside for each in sets)


def _with_swapped(bits: int, swaps: Sequence[Swap]) -> list[int]:
    return reachable([bits], lambda own: [sum(1 << swap[place] for place in members(own)) for swap in swaps])


class Orders:
    """All the orders in which some leaves can fail, after those of them that are failed from the start.

    Raises `LimitReached` where they pass through too many stages.
    """

    def __init__(self, rules: Rules, leaves: Sequence[int]) -> None:
        at_once = set(_from_the_start(rules.part)).intersection(leaves)
        self._part, self._leaves = rules.part, [leaf for leaf in leaves if leaf not in at_once]
        self._first: _Stage = frozenset(), _beginnings(rules, at_once)
        self._next: dict[_Stage, list[tuple[int, _Stage]]] = {}
        # The stages after which no leaf matters, each with its vectors.
        self._ends: dict[_Stage, set[int]] = {}
        level = [self._first]
        while level:
            for stage in level:
                left = self._left(stage)
                if all(state[leaf] == GONE for state in stage[1] for leaf in left):
                    self._ends[stage] = set(map(self._part.vector, stage[1]))
                    continue
                steps = ((leaf, self._after(rules, stage, leaf)) for leaf in left)
                self._next[stage] = [(leaf, following) for leaf, following in steps if following[1]]
            level = list(dict.fromkeys(following for stage in level for _, following in self._next.get(stage, ())))
            if len(self._next) + len(level) > _MOST_STAGES:
                raise LimitReached("there are too many orders")

    def _left(self, stage: _Stage) -> list[int]:
        return [leaf for leaf in self._leaves if leaf not in stage[0]]

    def _after(self, rules: Rules, stage: _Stage, leaf: int) -> _Stage:
        able = (state for state in stage[1] if state[leaf] == GONE or _can_fail(self._part, state, leaf))
        return stage[0] | {leaf}, frozenset(each for state in able for each in rules.after(state, {leaf: FAILED}))

    @property
    def vectors(self) -> list[int]:
        """The vectors of outputs that some order ends in."""
        return sorted(set().union(*self._ends.values()))

    def ending_in(self, vectors: Collection[int], most: int) -> tuple[int, list[tuple[int, ...]]] | None:
        """How many orders can end in one of the vectors, and the first few. None where all can."""
        counts = {
            stage: 0 if own.isdisjoint(vectors) else math.factorial(len(self._left(stage)))
            for stage, own in self._ends.items()
        }
        for stage in reversed(self._next):
            counts[stage] = sum(counts[following] for _, following in self._next[stage])

        def orders(stage: _Stage) -> Iterator[tuple[int, ...]]:
            if stage in self._ends:
                yield from permutations(self._left(stage))
            for leaf, following in self._next.get(stage, ()):
                yield from ((leaf, *rest) for rest in (orders(following) if counts[following] else ()))

        count = counts[self._first]
        return None if count == math.factorial(len(self._leaves)) else (count, list(islice(orders(self._first), most)))
