"""Minimal cut sets by SAT (Luo and Wei), module by module; and which variables matter, by SAT."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from pysat.card import ITotalizer
from pysat.solvers import Solver

from faultlens.circuit.modules import Module, split
from faultlens.circuit.nodes import AND, Circuit
from faultlens.engines.context import Context, Method, PartialSets
from faultlens.engines.sat import maxsat
from faultlens.engines.sat.cnf import MINISAT, Clause, Encoding, satisfiable
from faultlens.engines.sat.influence import Influence
from faultlens.engines.sat.shrinking import Propagation
from faultlens.engines.sets.enumeration import now_and_then
from faultlens.engines.sets.family import Family

# The paper drops all learnt clauses when they pass this share. PySAT cannot delete clauses, so the solver is
# started afresh from the encoding and the blocking clauses; conflicts stand in for learnt clauses.
_LEARNT_SHARE = 0.7
_LEAST_CONFLICTS = 50_000


class _Search:
    """Finds the minimal sets of one module, and can go on where it stopped."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.found: list[Sequence[int]] = []
        if module.junction:
            places = range(len(module.parts))
            self.found = [places] if module.junction == AND else [(place,) for place in places]
            return
        self.encoding = Encoding(module.circuit)
        self.clauses = [*self.encoding.clauses, [self.encoding.literal(module.circuit.roots[0])]]
        self.graph = Propagation(module.circuit) if Propagation.applies(module.circuit) else None
        self.counter: Any = None
        self._restart()

    def _restart(self) -> None:
        self.solver = Solver(name=MINISAT, bootstrap_with=self.clauses)

    def _add(self, clause: Clause) -> None:
        self.clauses.append(clause)
        self.solver.add_clause(clause)

    def _solve(self, assumptions: Sequence[int]) -> list[int] | None:
        while satisfiable(self.solver, assumptions):
            model = self.solver.get_model()
            loop_clauses = self.encoding.loop_clauses(model)
            if not loop_clauses:
                return self.encoding.failed(model)
            for clause in loop_clauses:
                self._add(clause)
        return None

    def run(self, assumptions: Sequence[int] = ()) -> Iterator[None]:
        """Yields after each set that it adds to `found`."""
        while not self.module.junction and (places := self._solve(assumptions)) is not None:
            variables = self.encoding.variables
            if self.graph:
                places = self.graph.shrink(places)
            self._add([-variables[place] for place in places])
            # Under negation, dropping one event at a time may miss a smaller set, so the solver is asked.
            while not self.graph:
                inside = set(places)
                smaller = self._solve([-each for place, each in enumerate(variables) if place not in inside])
                if smaller is None:
                    break
                places = smaller
                self._add([-variables[place] for place in places])
            self.found.append(places)
            if len(self.found) % 256 == 0:
                conflicts = self.solver.accum_stats()["conflicts"]
                if conflicts > max(_LEAST_CONFLICTS, _LEARNT_SHARE * (conflicts + len(self.clauses))):
                    self._restart()
            yield

    def run_up_to(self, order: int, weights: Sequence[int | None]) -> Iterator[None]:
        """Finds the sets whose weights add up to `order` or less. None marks a part that cannot fail."""
        if self.module.junction:
            return iter(())
        pairs = list(zip(self.encoding.variables, weights, strict=True))
        known = 0
        if self.counter is None:
            counted = [variable for variable, weight in pairs for _ in range(weight or 0)]
            self.counter = ITotalizer(counted or [self.encoding.false], ubound=order, top_id=self.encoding.top)
        else:
            known = len(self.counter.cnf.clauses)
            self.counter.increase(ubound=order, top_id=self.encoding.top)
        self.encoding.top = max(self.encoding.top, self.counter.top_id)
        for clause in self.counter.cnf.clauses[known:]:
            self._add(clause)
        bound = [-self.counter.rhs[order]] if order < len(self.counter.rhs) else []
        return self.run([*bound, *(-variable for variable, weight in pairs if weight is None)])

    def is_exhausted(self) -> bool:
        return bool(self.module.junction) or self._solve(()) is None


def _compose(searches: Sequence[_Search], variables: int) -> Family:
    family = Family(variables)
    nodes = family.leaves()
    for search in searches:
        nodes.append(family.of_sets(search.found, [nodes[part] for part in search.module.parts]))
    return family.rooted(nodes[-1])


def minimal_sets(circuit: Circuit, max_order: int | None, context: Context) -> Family:
    searches = [_Search(module) for module in split(circuit)]
    variables = len(circuit.names)
    if max_order is not None or context.method is Method.BY_ORDER:
        return _order_by_order(searches, variables, max_order, context)
    # Small modules first, so that a partial answer is as full as it can be.
    by_size = sorted(searches, key=lambda search: len(search.module.circuit.nodes))
    for _, report in now_and_then(step for search in by_size for step in search.run()):
        if report:
            context.report(PartialSets(_compose(searches, variables)))
    return _compose(searches, variables)


def _order_by_order(searches: Sequence[_Search], variables: int, max_order: int | None, context: Context) -> Family:
    """Finds the minimal sets by rising order, and reports after each order.

    A set that is s larger than the smallest takes, from each module, a set at most s larger than its smallest.
    """
    least: list[int | None] = [1] * variables
    for search in searches:
        least.append(maxsat.least_weight(search.module, [least[part] for part in search.module.parts]))
    smallest = least[-1]
    if smallest is None or (max_order is not None and max_order < smallest):
        return Family(variables)
    context.report(PartialSets(Family(variables), smallest - 1))
    for slack in count():
        for search, own in zip(searches, least[variables:], strict=True):
            if own is not None:
                for _ in search.run_up_to(own + slack, [least[part] for part in search.module.parts]):
                    pass
        family = _compose(searches, variables)
        if smallest + slack == max_order or all(search.is_exhausted() for search in searches):
            break
        context.report(PartialSets(family.up_to_order(smallest + slack), smallest + slack))
    return family if max_order is None else family.up_to_order(max_order)


def supports(circuit: Circuit, context: Context) -> list[set[int]]:
    influence = Influence(circuit)
    return [influence.support(root) for root in circuit.roots]
