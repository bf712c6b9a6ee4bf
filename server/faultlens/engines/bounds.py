"""Proven bounds on a probability, without a diagram: intervals through the gates, tightened by case splits."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from math import prod
from typing import Any

from faultlens.circuit.evaluation import settle
from faultlens.circuit.modules import Module, split
from faultlens.circuit.nodes import AND, AT_LEAST, NEGATIVE, OR, POSITIVE, Circuit
from faultlens.engines.context import Context
from faultlens.engines.tasks import Interval

# Bounds on being true, and on being false. Neither is taken from the other where that would lose digits.
Sides = tuple[Interval, Interval]
# The sides of a node; the variables that can still change it, as bits; and whether it rises or falls with them.
State = tuple[Interval, Interval, int, int]
_FALSE: State = ((0.0, 0.0), (1.0, 1.0), 0, 0)
_TRUE: State = ((1.0, 1.0), (0.0, 0.0), 0, 0)
# Covers the rounding of floats.
_RELATIVE_SLACK = 1e-9
_ULP = 2.0**-52


def _negation(state: State) -> State:
    true, false, support, trend = state
    return false, true, support, (0, NEGATIVE, POSITIVE, trend)[trend]


def _either(a: float, b: float) -> float:
    return a + b * (1 - a)


def _junction(op: int, inputs: Sequence[State]) -> State:
    """The state of an AND or an OR.

    Inputs that share no variable are independent. Those that all rise, or all fall, are positively correlated.
    """
    deciding, neutral = (_TRUE, _FALSE) if op == OR else (_FALSE, _TRUE)
    groups: list[list[State]] = []
    supports: list[int] = []
    everything = trend = 0
    for state in inputs:
        if not state[2]:
            if state == deciding:
                return deciding
            continue
        group, support = [state], state[2]
        if support & everything:
            for place in range(len(groups) - 1, -1, -1):
                if supports[place] & support:
                    group += groups.pop(place)
                    support |= supports.pop(place)
        groups.append(group)
        supports.append(support)
        everything, trend = everything | support, trend | state[3]
    if not everything:
        return neutral
    low, high = true = _combined(groups, 0, op == AND)
    return true, (1 - high, 1 - low) if high <= 0.5 else _combined(groups, 1, op == OR), everything, trend


def _combined(groups: Sequence[Sequence[Any]], side: int, conjunction: bool) -> Interval:
    """Bounds on all, or on any, of the states being true (side 0) or false (side 1)."""
    low = high = float(conjunction)
    for group in groups:
        lows, highs = [state[side][0] for state in group], [state[side][1] for state in group]
        agree = len(group) == 1 or {state[3] for state in group} in ({POSITIVE}, {NEGATIVE})
        if conjunction:
            low *= prod(lows) if agree else max(0.0, sum(lows) - len(lows) * (1 + _ULP) + 1)
            high *= min(highs)
            continue
        low = _either(low, max(lows))
        for each in highs if agree else [min(1.0, sum(highs))]:
            high = _either(high, each)
    return low, high


def _gate(op: int, inputs: Sequence[State], k: int) -> State:
    if op in (AND, OR):
        return _junction(op, inputs)
    if op == AT_LEAST:
        reached = [_TRUE] + [_FALSE] * k
        for state in inputs:
            reached[1:] = [_choice(state, reached[n - 1], reached[n], rising=True) for n in range(1, k + 1)]
        return reached[k]
    parity = _FALSE
    for state in inputs:
        parity = _choice(state, _negation(parity), parity, rising=False)
    return parity


def _choice(condition: State, then: State, otherwise: State, *, rising: bool) -> State:
    """The state of "if condition, then, else otherwise". `rising` promises that `otherwise` implies `then`."""
    rest = then[2] | otherwise[2]
    if condition[2] and rest and not condition[2] & rest:
        (low, high), (not_low, not_high) = condition[:2]
        true, false = (
            (
                min(low * a[0] + not_high * b[0], high * a[0] + not_low * b[0]),
                max(low * a[1] + not_high * b[1], high * a[1] + not_low * b[1]),
            )
            for a, b in zip(then[:2], otherwise[:2], strict=True)
        )
        trend = condition[3] | then[3] | otherwise[3] if rising else POSITIVE | NEGATIVE
        return true, false, condition[2] | rest, trend
    other = otherwise if rising else _junction(AND, [_negation(condition), otherwise])
    return _junction(OR, [_junction(AND, [condition, then]), other])


class _Refinement:
    """The cases of one module, each with some of its parts fixed. The case with the most doubt is split next."""

    def __init__(self, module: Module, parts: Sequence[Sides]) -> None:
        self.circuit = circuit = module.circuit
        self.parts = parts
        self.looping = circuit.looping()
        self.numbers = count()
        self.cases: list[tuple[float, int, float, Sides, dict[int, State], int]] = []
        self.settled: Sides = ((0.0, 0.0), (0.0, 0.0))
        self._add(1.0, {})

    def _states(self, fixed: dict[int, State]) -> list[State]:
        states = [_FALSE, _TRUE]
        for index, (true, false) in enumerate(self.parts, 1):
            state = fixed.get(index, (true, false, 1 << index, POSITIVE))
            states += (state, _negation(state))
        # A loop starts from false, as its meaning does, and rises until the gates that are constant stay so.
        states += [_FALSE, _TRUE] * (len(self.circuit.nodes) - self.circuit.first_gate)

        def update(index: int) -> bool:
            op, inputs, k = self.circuit.nodes[index]
            before, state = states[2 * index], _gate(op, [states[each] for each in inputs], k)
            if index in self.looping and state[2]:
                # Nothing is claimed for a gate in a loop until the splits have made it constant.
                state = ((0.0, 1.0), (0.0, 1.0), state[2] | before[2], state[3] | before[3])
            states[2 * index], states[2 * index + 1] = state, _negation(state)
            return state != before

        settle(self.circuit, update)
        return states

    def _add(self, weight: float, fixed: dict[int, State]) -> None:
        states = self._states(fixed)
        sides = states[self.circuit.roots[0]][:2]
        low, high = _smaller(sides)
        choice = self._most_doubtful(states) if high - low > high * 1e-13 else None
        if choice is None:
            self.settled = _weighted([(1.0, self.settled), (weight, sides)])
        else:
            heapq.heappush(self.cases, (weight * (low - high), next(self.numbers), weight, sides, fixed, choice))

    def _most_doubtful(self, states: Sequence[State]) -> int | None:
        """The part to split on next, among those whose probability is known. None if there is none.

        The root's probability is shared out downwards. Parts that are used more than once come first, and then the one
        with the largest share.
        """
        nodes, first_gate = self.circuit.nodes, self.circuit.first_gate
        flows = [0.0] * len(nodes)
        flows[self.circuit.roots[0] >> 1] = 1.0
        uses = [0] * len(nodes)
        for index in range(len(nodes) - 1, first_gate - 1, -1):
            live = [each for each in nodes[index].inputs if states[each][2]] if flows[index] else []
            if states[2 * index][2] and live:
                shares = [states[each][0][1] + 1e-9 if nodes[index].op == OR else 1.0 for each in live]
                scale = flows[index] / sum(shares)
                for each, share in zip(live, shares, strict=True):
                    flows[each >> 1] += scale * share
                    uses[each >> 1] += 1 + (uses[index] > 1 or index in self.looping)
        support = states[self.circuit.roots[0]][2]
        widths = enumerate(map(_smaller, self.parts), 1)
        known = [i for i, (low, high) in widths if support >> i & 1 and high - low <= high * 1e-12]
        return max(known, key=lambda index: (uses[index] > 1, flows[index]), default=None)

    def refine(self, splits: int) -> Sides:
        for _ in range(splits):
            if not self.cases:
                break
            _, _, weight, _, fixed, index = heapq.heappop(self.cases)
            for state, (share, _) in zip((_TRUE, _FALSE), self.parts[index - 1], strict=True):
                if share:
                    self._add(weight * share, {**fixed, index: state})
        return _weighted([(1.0, self.settled), *(case[2:4] for case in self.cases)])


def _smaller(sides: Sides) -> Interval:
    return sides[0] if sides[0][1] <= sides[1][1] else sides[1]


def _weighted(cases: Sequence[tuple[float, Sides]]) -> Sides:
    true, false = ([sum(weight * sides[side][end] for weight, sides in cases) for end in (0, 1)] for side in (0, 1))
    return (true[0], min(true[1], 1.0)), (false[0], min(false[1], 1.0))


def tightened(best: Interval, found: Interval) -> Interval:
    """The intersection of two bounds, after widening `found` to cover the rounding of floats."""
    low, high = found[0] * (1 - _RELATIVE_SLACK), found[1] * (1 + _RELATIVE_SLACK)
    # Near the end of their range, floats have lost digits or underflowed.
    return max(best[0], low if low > 1e-290 else 0.0), min(best[1], high + 1e-300)


def bounds(circuit: Circuit, variables: Sequence[tuple[float, float]], context: Context) -> Iterator[Sides]:
    """Ever tighter bounds on the first root's being true and false. Ends when no split can tighten them."""
    modules = split(circuit)
    refinements: dict[int, _Refinement] = {}
    best: Sides = ((0.0, 1.0), (0.0, 1.0))
    for round_number in count():
        sides = [((true, true), (false, false)) for true, false in variables]
        for place, module in enumerate(modules):
            parts = [sides[part] for part in module.parts]
            if place not in refinements or refinements[place].parts != parts:
                refinements[place] = _Refinement(module, parts)
            sides.append(refinements[place].refine(min(1 << round_number, 64 * round_number + 1)))
        best = tightened(best[0], sides[-1][0]), tightened(best[1], sides[-1][1])
        yield best
        if not any(refinement.cases for refinement in refinements.values()):
            return
