"""The cheapest minimal sets by weighted MaxSAT (Barrère and Hankin), on RC2."""

from collections.abc import Iterator, Sequence
from typing import Any

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from faultlens.circuit.modules import Module
from faultlens.circuit.nodes import AND, Circuit
from faultlens.engines.context import Context, Method
from faultlens.engines.sat.cnf import MINISAT, Clause, Encoding, satisfiable
from faultlens.engines.sets.ranking import Members

# The configurations that are raced. All use solvers that release the GIL.
CONFIGURATIONS: dict[Method, dict[str, Any]] = {
    Method.USUAL: {"solver": "glucose3"},
    Method.EXHAUSTING: {"solver": "glucose4", "adapt": True, "exhaust": True, "minz": True},
    Method.TRIMMING: {"solver": MINISAT, "trim": 3},
}


class _Optimiser:
    def __init__(self, circuit: Circuit, costs: Sequence[int | None], method: Method = Method.USUAL) -> None:
        """A variable whose cost is None stays false."""
        self.encoding = encoding = Encoding(circuit)
        formula = WCNF()
        formula.hard = [*encoding.clauses, [encoding.literal(circuit.roots[0])]]
        for variable, cost in zip(encoding.variables, costs, strict=True):
            formula.append([-variable], weight=cost)
        # RC2 leaves variables up to `nv` as they are numbered.
        formula.nv = encoding.top
        self.rc2 = RC2(formula, **CONFIGURATIONS[method])

    def add(self, clause: Clause) -> None:
        self.rc2.oracle.add_clause(clause)

    def _founded(self, assumptions: Sequence[int]) -> list[int] | None:
        """The failed variables of a model in which no loop holds itself up. None if there is no such model."""
        oracle = self.rc2.oracle
        while satisfiable(oracle, assumptions):
            model = oracle.get_model()
            self.encoding.top = self.rc2.pool.top
            clauses = self.encoding.loop_clauses(model)
            if not clauses:
                return self.encoding.failed(model)
            self.rc2.pool.top = self.encoding.top
            oracle.append_formula(clauses)
        return None

    def optimum(self) -> list[int] | None:
        while self.rc2.compute(expect_interrupt=True) is not None:
            if (places := self._founded(self._optimal())) is not None:
                return places
        return None

    def _optimal(self) -> list[int]:
        """The assumptions under which the solver's models are exactly the optimal ones."""
        return list(self.rc2.active_assumps())

    def first_by_name(self, places: list[int]) -> list[int]:
        """Of the optimal sets, the first by name, so that it does not matter which solver wins the race."""
        variables, optimal = self.encoding.variables, self._optimal()
        switch = self.rc2.pool.id()
        self.add([-switch, *(-variables[place] for place in places)])
        if self._founded([*optimal, switch]) is None:
            return places
        excluded, best = set(optimal), set(places)
        undecided = [place for place, variable in enumerate(variables) if -variable not in excluded]
        # Each round asks for any set that takes an event ahead of the next one that the best so far takes.
        while undecided:
            ahead = next((n for n, place in enumerate(undecided) if place in best), len(undecided))
            switch = self.rc2.pool.id()
            self.add([-switch, *(variables[place] for place in undecided[:ahead])])
            better = self._founded([*optimal, switch]) if ahead else None
            if better is None:
                optimal += [variables[each] if each in best else -variables[each] for each in undecided[: ahead + 1]]
                del undecided[: ahead + 1]
            else:
                best = set(better)
        return sorted(best)


def cheapest(circuit: Circuit, costs: Sequence[int], context: Context) -> Iterator[Members]:
    """The minimal sets by rising cost. Costs are positive, so an optimum is minimal; blocking it blocks supersets."""
    optimiser = _Optimiser(circuit, costs, context.method)
    while (places := optimiser.optimum()) is not None:
        places = optimiser.first_by_name(places)
        yield tuple(places)
        if not places:
            return
        optimiser.add([-optimiser.encoding.variables[place] for place in places])
        context.checkpoint()


def least_weight(module: Module, weights: Sequence[int | None]) -> int | None:
    """The weight of a module's lightest set. None marks what cannot fail, among the weights and as the result."""
    possible = [weight for weight in weights if weight is not None]
    if module.junction == AND:
        return sum(possible) if len(possible) == len(weights) else None
    if module.junction:
        return min(possible, default=None)
    places = _Optimiser(module.circuit, weights).optimum()
    return None if places is None else sum(weights[place] or 0 for place in places)
