"""Proven bounds on a probability, without a diagram: intervals through the gates, tightened by case splits."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from math import prod

from faultlens.engines.base import Context
from faultlens.model.circuit import AND, AT_LEAST, NEGATIVE, OR, POSITIVE, Circuit
from faultlens.model.evaluation import settle
from faultlens.model.modules import Module, split

Interval = tuple[float, float]
# The bounds of a node; the variables that can still change it, as bits; and whether it rises or falls with them.
State = tuple[float, float, int, int]

_FALSE: State = (0.0, 0.0, 0, 0)
_TRUE: State = (1.0, 1.0, 0, 0)
# Covers the rounding of floats, which subtractions from 1 make absolute rather than relative.
_RELATIVE_SLACK = 1e-9
_ULP = 2.0**-52


def _negation(state: State) -> State:
    low, high, support, trend = state
    if not support:
        return _FALSE if low else _TRUE
    return max(0.0, 1 - high - _ULP), min(1.0, 1 - low + _ULP), support, (0, NEGATIVE, POSITIVE, trend)[trend]


def _either(a: float, b: float) -> float:
    return a + b * (1 - a)


def _junction(op: int, inputs: Sequence[State]) -> State:
    """Inputs that share no variable are independent. Those that all rise, or all fall, agree more than by chance."""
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
        for place in range(len(groups) - 1, -1, -1) if support & everything else ():
            if supports[place] & support:
                group += groups.pop(place)
                support |= supports.pop(place)
        groups.append(group)
        supports.append(support)
        everything, trend = everything | support, trend | state[3]
    low, high = neutral[:2]
    for group in groups:
        lows, highs = [state[0] for state in group], [state[1] for state in group]
        agree = len(group) == 1 or {state[3] for state in group} in ({POSITIVE}, {NEGATIVE})
        if op == AND:
            low *= prod(lows) if agree else max(0.0, sum(lows) - len(lows) * (1 + _ULP) + 1)
            high *= min(highs)
            continue
        low = _either(low, max(lows))
        for each in highs if agree else [min(1.0, sum(highs))]:
            high = _either(high, each)
    return (low, high, everything, trend) if everything else neutral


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
    """With `rising`, `otherwise` implies `then`."""
    rest = then[2] | otherwise[2]
    if condition[2] and rest and not condition[2] & rest:
        low = min(p * then[0] + (1 - p) * otherwise[0] for p in condition[:2])
        high = max(p * then[1] + (1 - p) * otherwise[1] for p in condition[:2])
        return (
            low,
            high,
            condition[2] | rest,
            condition[3] | then[3] | otherwise[3] if rising else POSITIVE | NEGATIVE,
        )
    other = otherwise if rising else _junction(AND, [_negation(condition), otherwise])
    return _junction(OR, [_junction(AND, [condition, then]), other])


class _Refinement:
    """The cases of one module, each with some of its parts fixed. The case with the most doubt is split next."""

    def __init__(self, module: Module, parts: Sequence[Interval]) -> None:
        self.circuit = circuit = module.circuit
        self.parts = parts
        self.looping = circuit.looping()
        self.numbers = count()
        self.cases: list[tuple[float, int, float, Interval, dict[int, State], int]] = []
        self.settled = [0.0, 0.0]
        self._add(1.0, {})

    def _states(self, fixed: dict[int, State]) -> list[State]:
        states = [_FALSE, _TRUE]
        for index, (low, high) in enumerate(self.parts, 1):
            state = fixed.get(index, (low, high, 1 << index, POSITIVE))
            states += (state, _negation(state))
        # A loop starts from false, as its meaning does, and rises until the gates that are constant stay so.
        states += [_FALSE, _TRUE] * (len(self.circuit.nodes) - self.circuit.first_gate)

        def update(index: int) -> bool:
            op, inputs, k = self.circuit.nodes[index]
            before, state = states[2 * index], _gate(op, [states[each] for each in inputs], k)
            if index in self.looping and state[2]:
                # Nothing is claimed for a gate in a loop until the splits have made it constant.
                state = (0.0, 1.0, state[2] | before[2], state[3] | before[3])
            states[2 * index], states[2 * index + 1] = state, _negation(state)
            return state != before

        settle(self.circuit, update)
        return states

    def _add(self, weight: float, fixed: dict[int, State]) -> None:
        states = self._states(fixed)
        low, high, _, _ = states[self.circuit.roots[0]]
        choice = self._most_doubtful(states) if high - low > high * 1e-13 else None
        if choice is None:
            self.settled = [self.settled[0] + weight * low, self.settled[1] + weight * high]
        else:
            heapq.heappush(self.cases, (weight * (low - high), next(self.numbers), weight, (low, high), fixed, choice))

    def _most_doubtful(self, states: Sequence[State]) -> int | None:
        """Follows the root's probability down to the part of known probability with the most of it in doubt."""
        nodes, first_gate = self.circuit.nodes, self.circuit.first_gate
        flows = [0.0] * len(nodes)
        flows[self.circuit.roots[0] >> 1] = 1.0
        uses = [0] * len(nodes)
        for index in range(len(nodes) - 1, first_gate - 1, -1):
            live = [each for each in nodes[index].inputs if states[each][2]] if flows[index] else []
            if states[2 * index][2] and live:
                shares = [states[each][1] + 1e-9 if nodes[index].op == OR else 1.0 for each in live]
                scale = flows[index] / sum(shares)
                for each, share in zip(live, shares, strict=True):
                    flows[each >> 1] += scale * share
                    uses[each >> 1] += 1 + (uses[index] > 1 or index in self.looping)
        support = states[self.circuit.roots[0]][2]
        known = [i for i, (low, high) in enumerate(self.parts, 1) if support >> i & 1 and high - low <= high * 1e-12]
        return max(known, key=lambda index: (uses[index] > 1, flows[index]), default=None)

    def refine(self, splits: int) -> Interval:
        for _ in range(splits):
            if not self.cases:
                break
            _, _, weight, _, fixed, index = heapq.heappop(self.cases)
            chance = self.parts[index - 1][0]
            for state, share in ((_TRUE, chance), (_FALSE, 1 - chance)):
                if share:
                    self._add(weight * share, {**fixed, index: state})
        low, high = (self.settled[side] + sum(case[2] * case[3][side] for case in self.cases) for side in (0, 1))
        return low, min(high, 1.0)


def bounds(circuit: Circuit, probabilities: Sequence[float], context: Context) -> Iterator[Interval]:
    """Ever tighter bounds on the first root's probability. Ends when no split can tighten them."""
    modules = split(circuit)
    refinements: dict[int, _Refinement] = {}
    best = (0.0, 1.0)
    for round_number in count():
        intervals = [(each, each) for each in probabilities]
        for place, module in enumerate(modules):
            parts = [intervals[part] for part in module.parts]
            if place not in refinements or refinements[place].parts != parts:
                refinements[place] = _Refinement(module, parts)
            intervals.append(refinements[place].refine(min(1 << round_number, 64 * round_number + 1)))
        low, high = intervals[-1]
        # The smallest normal float covers a product that underflowed.
        best = max(best[0], low * (1 - _RELATIVE_SLACK)), min(best[1], high * (1 + _RELATIVE_SLACK) + 1e-300)
        yield best
        if not any(refinement.cases for refinement in refinements.values()):
            return
