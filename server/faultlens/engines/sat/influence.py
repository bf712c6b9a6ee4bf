"""Questions about influence that need no diagram: simulation proves that something matters, SAT that it does not."""

import random
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from faultlens.circuit.evaluation import evaluate
from faultlens.circuit.nodes import Circuit
from faultlens.engines.sat.cnf import MINISAT, Encoding, satisfiable

_AT_ONCE = 4096


def critical(circuit: Circuit, root: int, failed: Sequence[int]) -> list[int]:
    """The variables whose change alone changes a literal, starting from the vector `failed`."""
    found, vector = [], set(failed)
    for first in range(0, len(circuit.names), _AT_ONCE):
        places = range(first, min(first + _AT_ONCE, len(circuit.names)))
        # The last vector is the unchanged one.
        everything = (2 << len(places)) - 1
        variables = [everything if place in vector else 0 for place in range(len(circuit.names))]
        for bit, place in enumerate(places):
            variables[place] ^= 1 << bit
        bits = evaluate(circuit, variables, everything)[root]
        found += [place for bit, place in enumerate(places) if (bits >> bit ^ bits >> len(places)) & 1]
    return found


class Influence:
    """Decides which variables can change which literals of a plain circuit.

    One solver holds two copies of the circuit, whose variables are equal but for the one in question.
    """

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit

    @cached_property
    def _miter(self) -> tuple[Any, Encoding, Encoding, list[int]]:
        from pysat.card import CardEnc
        from pysat.solvers import Solver

        circuit = self.circuit
        one = Encoding(circuit)
        other = Encoding(circuit, one.top)
        differs = [other.differ(one.literal(2 * i), other.literal(2 * i)) for i in range(len(circuit.nodes))]
        # A gate differs only if an input does. This spares the solver proving equal what is plainly so.
        for index in range(circuit.first_gate, len(circuit.nodes)):
            other.clauses.append([-differs[index], *(differs[each >> 1] for each in circuit.nodes[index].inputs)])
        just_one = CardEnc.atmost(differs[1 : circuit.first_gate], 1, top_id=other.top)
        other.top = max(other.top, just_one.nv)
        solver = Solver(name=MINISAT, bootstrap_with=[*one.clauses, *other.clauses, *just_one.clauses])
        return solver, one, other, differs

    def _solve(self, assumptions: Sequence[int]) -> list[int] | None:
        solver, one, other, _ = self._miter
        while satisfiable(solver, assumptions):
            model = solver.get_model()
            one.top = other.top = max(one.top, other.top)
            clauses = one.loop_clauses(model) or other.loop_clauses(model)
            if not clauses:
                return one.failed(model)
            solver.append_formula(clauses)
        return None

    def witness(self, place: int, literal: int) -> list[int] | None:
        """A vector with the variable failed in which mending it changes the literal; None if there is none."""
        _, one, _, differs = self._miter
        return self._solve([one.variables[place], differs[place + 1], differs[literal >> 1]])

    def support(self, root: int) -> set[int]:
        everything = range(len(self.circuit.names))
        found = {*critical(self.circuit, root, ()), *critical(self.circuit, root, everything)}
        for place in everything:
            if place not in found and (vector := self.witness(place, root)) is not None:
                found.update(critical(self.circuit, root, vector))
        return found

    def constants(self, literals: Sequence[int]) -> dict[int, bool]:
        """The literals that have one value on every vector, each with that value."""
        chance = random.Random(0)
        # Vector 0 has nothing failed and vector 1 everything, which settles a monotone gate.
        variables = [chance.getrandbits(256) & ~1 | 2 for _ in self.circuit.names]
        values = evaluate(self.circuit, variables, (1 << 256) - 1)
        suspects = {each: bool(values[each]) for each in literals if not values[each] or not values[each ^ 1]}
        if self.circuit.is_monotone:
            return suspects
        one = self._miter[1] if suspects else None
        return {
            literal: value
            for literal, value in suspects.items()
            if one and self._solve([one.literal(literal ^ value)]) is None
        }
