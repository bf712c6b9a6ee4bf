"""The minimal sets within a budget, by a search that needs no diagram. It suits small sets, however much is shared.

While a set does not fail the root, there are a few events of which every larger set that does must hold one. The
search tries each in turn, and bars it from the later tries. Thousands of sets take each step together: bit i of
every integer, and column i of every matrix, belongs to set i.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_, or_
from typing import Any

import numpy as np

from faultlens.circuit.evaluation import evaluate, gate_value
from faultlens.circuit.nodes import AND, OR, TRUE, variable, variables_of
from faultlens.circuit.transforms import used_variables, with_roots
from faultlens.engines.context import LimitReached
from faultlens.engines.cutoff.proofs import Proofs

Array = Any
# Cells in one matrix of variables by sets.
_CELLS = 6_000_000
# Finding the events to try takes as long as evaluating this many sets.
_STEP_WORK = 12
_MOST_FOUND = 300_000
_NARROWINGS = (-1, 1)
# Costs are floats here, so the budget is stretched by more than they can be rounded.
_SLACK = 1 + 1e-9


class Search:
    def __init__(self, proofs: Proofs, costs: Sequence[int], budget: int, most_work: int) -> None:
        self.proofs, self.circuit, self.most_work = proofs, proofs.circuit, most_work
        self.costs, self.budget = np.array([float(each) for each in costs]), budget * _SLACK
        self.steps = np.append(np.unique(self.costs), np.inf)
        self.width = max(_CELLS // (len(costs) + 1), 8)
        self.found: list[tuple[int, ...]] = []
        self.work = 0
        # About the least that a set beyond the budget can cost.
        self.beyond = float("inf")
        first = 2 * self.circuit.first_gate
        self.whole = [each for each in proofs.uses() if each >= first and each not in proofs.gates]
        self.under_whole = used_variables(with_roots(self.circuit, self.whole))
        self.preferred = self._narrowest_first()

    def _narrowest_first(self) -> dict[int, list[int]]:
        """Each gate's inputs, by how many events must be tried to make them fail while nothing else has."""
        tried = {literal: 1 << place for place, literal in enumerate(variables_of(self.circuit))}
        tried |= dict.fromkeys(self.whole, sum(1 << place for place in self.under_whole))
        preferred = {}
        for literal, (_, inputs, k) in reversed(list(self.proofs.gates.items())):
            preferred[literal] = sorted(inputs, key=lambda each: tried.get(each, 0).bit_count())
            events = [tried[each] for each in preferred[literal] if tried.get(each)]
            tried[literal] = reduce(or_, events[: len(inputs) + 1 - k], 0)
        return preferred

    def run(self) -> list[tuple[int, ...]]:
        nothing = np.zeros((1, 0), np.int32), np.zeros(1), np.zeros((len(self.costs), 1), bool)
        if evaluate(self.circuit, [0] * len(self.costs))[self.proofs.root]:
            return [()]
        stack = [self._extended(*nothing)]
        while stack:
            if (batch := next(stack[-1], None)) is None:
                stack.pop()
            else:
                stack.append(self._extended(*batch))
        return _minimal(self.found)

    def _extended(self, members: Array, spent: Array, barred: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Adds one event to each set in every way needed. Yields the sets that go on, with what is barred to each."""
        tries = self._to_try(members, spent, barred)
        self._note_beyond(spent)
        all_events, all_parents = np.nonzero(tries)
        for start in range(0, len(all_events), 8 * self.width):
            events, parents = (each[start : start + 8 * self.width] for each in (all_events, all_parents))
            larger, cost = np.column_stack([members[parents], events]), spent[parents] + self.costs[events]
            fails = _matrix([self._values(larger)[self.proofs.root]], len(larger))[0]
            self.found += map(tuple, np.sort(larger[fails]).tolist())
            self._note_beyond(cost[~fails])
            onward = np.flatnonzero(~fails & (cost + self.steps[0] <= self.budget))
            self._spend(len(larger))
            for first in range(0, len(onward), self.width):
                chosen = onward[first : first + self.width]
                self._spend(_STEP_WORK * len(chosen))
                earlier = np.arange(len(self.costs))[:, None] <= events[chosen]
                bars = barred.take(parents[chosen], 1) | tries.take(parents[chosen], 1) & earlier
                yield larger[chosen], cost[chosen], bars

    def _spend(self, sets: int) -> None:
        # Small batches cost as much as the walk over the gates does.
        self.work += max(sets, 2000)
        if self.work > self.most_work or len(self.found) > _MOST_FOUND:
            raise LimitReached("there are too many sets to try")

    def _note_beyond(self, spent: Array) -> None:
        too_dear = self.steps[np.searchsorted(self.steps, self.budget - spent, "right")]
        # Two more events that each fit may be too dear together, and are then never tried.
        two_more = spent + 2 * self.steps[0]
        cut_off = np.concatenate([spent + too_dear, two_more[two_more > self.budget]])
        self.beyond = float(cut_off.min(initial=self.beyond))

    def _values(self, members: Array) -> list[int]:
        packed = np.zeros((len(self.costs), (len(members) + 7) // 8), np.uint8)
        for bit in range(8):
            rows = members[bit::8]
            packed[rows, np.arange(len(rows))[:, None]] |= 1 << bit
        return evaluate(self.circuit, _integers(packed), (1 << len(members)) - 1)

    def _to_try(self, members: Array, spent: Array, barred: Array) -> Array:
        """For each set, events of which one is in every allowed superset that fails the root."""
        values = self._values(members)
        allowed = _integers(np.packbits(~barred & (self.costs[:, None] <= self.budget - spent), 1, "little"))
        tries = self._needed(values, allowed, 1)
        # Where there is room for just one more event, that must be in every such choice of events.
        (last,) = _integers(np.packbits([spent + 2 * self.steps[0] > self.budget], 1, "little"))
        for direction in _NARROWINGS:
            if not last:
                break
            narrower = self._needed(values, [bits & last for bits in tries], direction)
            tries = [bits & ~last | fewer for bits, fewer in zip(tries, narrower, strict=True)]
        return _matrix(tries, len(members))

    def _needed(self, values: list[int], allowed: list[int], direction: int) -> list[int]:
        """For each variable, the sets to which it must be tried as an addition, found from the root down.

        Where a gate leaves a choice, `direction` says which end of `preferred` to take.
        """
        gates, literals = self.proofs.gates, variables_of(self.circuit)
        everything, possible = values[TRUE], list(values)
        for literal, bits in zip(literals, allowed, strict=True):
            possible[literal] |= bits
        for literal in self.whole:
            possible[literal] = everything
        for literal in reversed(list(gates)):
            possible[literal] = gate_value(gates[literal], possible, everything)
        needed = [0] * len(values)
        needed[self.proofs.root] = everything
        for literal, (op, inputs, k) in gates.items():
            sets = needed[literal] & possible[literal]
            if not sets:
                continue
            if op == OR:
                for each in inputs:
                    needed[each] |= sets
            elif op == AND:
                for each in self.preferred[literal][::direction]:
                    needed[each] |= sets & values[each ^ 1]
                    sets &= values[each]
            else:
                self._spread_vote(sets, k, self.preferred[literal][::direction], values, possible, needed)
        anywhere = reduce(or_, (needed[each] for each in self.whole), 0)
        for place in self.under_whole:
            needed[variable(place)] |= anywhere
        return [needed[literal] & bits for literal, bits in zip(literals, allowed, strict=True)]

    @staticmethod
    def _spread_vote(
        sets: int, k: int, inputs: list[int], values: list[int], possible: list[int], needed: list[int]
    ) -> None:
        """Marks in `needed` the inputs of a vote that must be tried.

        Any k - 1 inputs may be passed over: those that have failed, and then the widest that still can.
        """
        passed = [sets] + [0] * (k - 1)
        failed = [(None, values[each]) for each in inputs]
        for each, bits in (*failed, *((each, possible[each] & ~values[each]) for each in reversed(inputs))):
            if each is not None:
                needed[each] |= passed[k - 1] & bits
            for count in range(k - 1, 0, -1):
                passed[count] |= passed[count - 1] & bits


def _integers(packed: Array) -> list[int]:
    used = packed.any(1).tolist()
    return [
        int.from_bytes(row.tobytes(), "little") if any_bit else 0 for row, any_bit in zip(packed, used, strict=True)
    ]


def _matrix(integers: Sequence[int], width: int) -> Array:
    size = (width + 7) // 8
    packed = np.frombuffer(b"".join([each.to_bytes(size, "little") for each in integers]), np.uint8)
    return np.unpackbits(packed.reshape(len(integers), size), 1, width, "little").view(bool)


def _minimal(sets: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """The sets that hold no other. The given sets must be distinct."""
    sets = sorted(sets, key=len)
    rows: dict[int, bytearray] = {}
    for number, members in enumerate(sets):
        for member in members:
            row = rows.get(member) or rows.setdefault(member, bytearray(len(sets) // 8 + 1))
            row[number >> 3] |= 1 << (number & 7)
    holders = {member: int.from_bytes(row, "little") for member, row in rows.items()}
    kept, covered, size, flags = [], 0, 0, b""
    for number, members in enumerate(sets):
        if len(members) > size:
            size, flags = len(members), covered.to_bytes(len(sets) // 8 + 1, "little")
        if not flags[number >> 3] >> (number & 7) & 1:
            kept.append(members)
            if size < len(sets[-1]):
                covered |= reduce(and_, map(holders.__getitem__, members))
    return kept
