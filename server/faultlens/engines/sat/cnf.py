"""A plain circuit as clauses (Tseitin), and the checks that make a SAT model respect its loops."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from faultlens.circuit.evaluation import evaluate
from faultlens.circuit.nodes import AND, AT_LEAST, OR, Circuit
from faultlens.engines.context import LimitReached

Clause = list[int]
_MOST_CLAUSES = 6_000_000
# PySAT's Windows build of MiniSat 2.2 can crash in a long search. Its later version does not.
MINISAT = "minisat-gh" if sys.platform == "win32" else "minisat22"


class Encoding:
    """The clauses of a circuit. Its node i is SAT variable `base + i + 1`, and auxiliary variables follow those."""

    def __init__(self, circuit: Circuit, base: int = 0) -> None:
        self.circuit = circuit
        self.base = base
        self.top = base + len(circuit.nodes)
        self.variables = list(range(base + 2, base + 1 + circuit.first_gate))
        self.false = base + 1
        self.clauses: list[Clause] = [[-self.false]]
        for index in range(circuit.first_gate, len(circuit.nodes)):
            op, inputs, k = circuit.nodes[index]
            output, literals = base + index + 1, [self.literal(each) for each in inputs]
            if op == OR:
                self._disjunction(output, literals)
            elif op == AND:
                self._disjunction(-output, [-each for each in literals])
            else:
                self._disjunction(output, [self._at_least(k, literals) if op == AT_LEAST else self._parity(literals)])

    def literal(self, literal: int) -> int:
        number = self.base + (literal >> 1) + 1
        return -number if literal & 1 else number

    def fresh(self) -> int:
        self.top += 1
        return self.top

    def _disjunction(self, output: int, inputs: Sequence[int]) -> None:
        self.clauses.append([-output, *inputs])
        self.clauses.extend([output, -each] for each in inputs)

    def differ(self, a: int, b: int) -> int:
        result = self.fresh()
        self.clauses += [[-result, a, b], [-result, -a, -b], [result, -a, b], [result, a, -b]]
        return result

    def _parity(self, inputs: Iterable[int]) -> int:
        result = self.false
        for each in inputs:
            result = self.differ(result, each)
        return result

    def _at_least(self, k: int, inputs: Sequence[int]) -> int:
        """A sequential counter, in both directions."""
        if 4 * k * (len(inputs) - k + 1) > _MOST_CLAUSES:
            raise LimitReached(f"a vote of {k} out of {len(inputs)} needs too many clauses")
        reached = [-self.false] + [self.false] * k
        for seen, each in enumerate(inputs, 1):
            for count in range(min(k, seen), max(0, k - (len(inputs) - seen) - 1), -1):
                now, same, fewer = self.fresh(), reached[count], reached[count - 1]
                self.clauses += [[-same, now], [-each, -fewer, now], [-now, same, each], [-now, same, fewer]]
                reached[count] = now
        return reached[k]

    def failed(self, model: Sequence[int]) -> list[int]:
        """The places of the circuit's variables that a model makes true."""
        first = self.base + 2
        return [each - first for each in model[first - 1 : first - 1 + len(self.variables)] if each > 0]

    def loop_clauses(self, model: Sequence[int]) -> list[Clause]:
        """Clauses that rule out a model in which a loop holds itself up. Empty if the model has no such loop."""
        circuit = self.circuit
        if not circuit.loops:
            return []
        vector = [0] * len(circuit.names)
        for place in self.failed(model):
            vector[place] = 1
        values = evaluate(circuit, vector)
        for start, end in circuit.loops:
            unfounded = {i for i in range(start, end) if model[self.base + i] > 0 and not values[2 * i]}
            if unfounded:
                inputs = (each for index in unfounded for each in circuit.nodes[index].inputs)
                outside = {self.literal(each) for each in inputs if not values[each] and each >> 1 not in unfounded}
                support = self.fresh()
                return [
                    [-support, *sorted(outside)],
                    *([-self.literal(2 * i), support] for i in sorted(unfounded)),
                ]
        return []


def satisfiable(solver: Any, assumptions: Sequence[int] = ()) -> bool:
    """Solves under the assumptions. This form of the call releases the GIL, so the worker notices its parent's end."""
    return bool(solver.solve_limited(assumptions, expect_interrupt=True))
