"""The tasks of the cut-off engine. Each works in rounds, and every round proves more than the one before."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from oxidd.util import DDMemoryError

from faultlens.circuit.nodes import FALSE, POSITIVE, TRUE, Builder, Circuit, variables_of
from faultlens.circuit.transforms import with_constants
from faultlens.engines.bdd import measures
from faultlens.engines.bdd.engine import node_budget
from faultlens.engines.bdd.solution import Solution
from faultlens.engines.bounds import Sides, tightened
from faultlens.engines.context import Budget, Context, LimitReached, Method, PartialSets
from faultlens.engines.cutoff.condensed import Condensed
from faultlens.engines.cutoff.proofs import Odds, Prices, Proofs
from faultlens.engines.sets.enumeration import family_of
from faultlens.engines.sets.family import Family
from faultlens.engines.sets.ranking import Members, Order, Round, by_rising_cost, in_rounds, typical_cost
from faultlens.model.chance import Chance

# What the diagram and the search may each use at first: nodes, and sets tried. When both fail, both get more.
_FIRST_NODES, _FIRST_WORK, _GROWTH = 100_000, 4_000_000, 6
# With over `_PLAIN` inputs left after pruning, the circuit is condensed. With over `_TANGLED`, the search goes first.
_PLAIN, _TANGLED = 400, 1000
# The search has no chance with sets of many more events than this.
_SEARCHED_ORDER = 10
# A budget is lowered if it leaves over so many times the inputs that the last one did.
_SURGE = 1.5
# While diagrams are this small, the budget rises ever faster.
_EASY_NODES = 1000
# From one round of bounds to the next, the threshold falls by this factor.
_FALL = 30


class _Rounds:
    """Solves what pruning leaves, by a diagram or by the search. One that fails is not tried again at that effort."""

    def __init__(self, circuit: Circuit, costs: Sequence[int], context: Context) -> None:
        self.context, self.typical = context, typical_cost(costs)
        self.prices = Prices(Proofs.of(circuit), costs)
        self.condensed: Condensed | None = None
        self.failed: set[str] = set()
        self.effort = 1
        self.easy = False

    def prune(self, budget: int) -> tuple[Proofs, int | None]:
        proofs, lost = self.prices.within(budget)
        if self.condensed is None and (proofs.size > _PLAIN or self.context.method is Method.SEARCH):
            # Simplifying takes long on a large circuit, but removes sharing, and so lets much more be pruned.
            self.condensed = Condensed(_without_idle_events(self.prices.proofs), self.prices.costs)
            self.prices = Prices(Proofs.of(self.condensed.circuit), self.condensed.costs)
            return self.prices.within(budget)
        return proofs, lost

    def solve(self, proofs: Proofs, lost: int | None, budget: int, *, insist: bool) -> tuple[Round, int | None] | None:
        """The round for a budget, and about the least cost of a set that it may lack, if any.

        If every method fails, the result is None, unless `insist` has them try again with more effort.
        """
        methods = ["search", "diagram"] if proofs.size > _TANGLED else ["diagram", "search"]
        if self.context.method is Method.SEARCH:
            methods = ["search"]
        elif budget > _SEARCHED_ORDER * self.typical:
            methods = ["diagram"]
        while True:
            for method in [each for each in methods if each not in self.failed]:
                with suppress(LimitReached, DDMemoryError):
                    solver = self._by_search if method == "search" else self._by_diagram
                    (family, proven), following = solver(proofs, lost, budget)
                    return Round(self.condensed.expanded(family) if self.condensed else family, proven), following
                self.failed.add(method)
            if not insist:
                self.failed.clear()
                return None
            if self.effort * _FIRST_NODES >= node_budget(self.context):
                raise LimitReached("too much lies above the next cut-off")
            self.effort *= _GROWTH
            self.failed.clear()

    def _by_diagram(self, proofs: Proofs, lost: int | None, budget: int) -> tuple[Round, int | None]:
        most_nodes = node_budget(self.context)
        solution = Solution(_without_idle_events(proofs), min(self.effort * _FIRST_NODES, most_nodes))
        solution.most_nodes, self.easy = most_nodes, solution.size < _EASY_NODES
        return Round(solution.minimal_sets, None if lost is None else lost - 1), lost

    def _by_search(self, proofs: Proofs, lost: int | None, budget: int) -> tuple[Round, int | None]:
        from faultlens.engines.cutoff.search import Search  # numpy is slow to import, and seldom needed

        self.easy, costs = False, self.prices.costs
        search = Search(Proofs.of(proofs.as_circuit()), costs, budget, self.effort * _FIRST_WORK)
        family = family_of(search.run(), len(costs))
        following = min(search.beyond, math.inf if lost is None else lost)
        return (Round(family, None), None) if following == math.inf else (Round(family, budget), int(following))


def _without_idle_events(proofs: Proofs) -> Circuit:
    """The circuit of the proofs, with each event that can only make the root work fixed as working.

    Such an event is in no minimal set, and they are most of a success branch.
    """
    circuit = proofs.as_circuit()
    signs = circuit.polarities()[1 : circuit.first_gate]
    idle = {place: False for place, sign in enumerate(signs) if sign and not sign & POSITIVE}
    return with_constants(circuit, idle) if idle else circuit


def rounds(circuit: Circuit, costs: Sequence[int], context: Context, ceiling: int | None = None) -> Iterator[Round]:
    """A `Round` of minimal sets for each of ever higher budgets of cost, up to the ceiling."""
    solver = _Rounds(circuit, costs, context)
    least_step = solver.typical // 3
    reached, following, step, size = solver.prices.lowest, solver.prices.lowest, 0, 0
    while True:
        context.checkpoint()
        while True:
            # The margin takes in the sets that tie with one at the budget.
            budget = max(reached + step, following) + solver.typical // 100 + following // 10**12
            budget = budget if ceiling is None else min(budget, ceiling)
            proofs, lost = solver.prune(budget)
            least = step <= least_step or reached + step <= following
            # Past some budget, pruning stops feeding itself, and what is left grows all at once.
            modest = proofs.size <= _SURGE * size + _PLAIN // 2
            if (least or modest) and (solved := solver.solve(proofs, lost, budget, insist=least)):
                break
            step //= 2
        found, beyond = solved
        yield found
        if found.budget is None or beyond is None or (ceiling is not None and found.budget >= ceiling):
            return
        reached, following, size = budget, beyond, proofs.size
        step = max(step * 3 // 2, solver.typical) if solver.easy else least_step


def cheapest(circuit: Circuit, costs: Sequence[int], context: Context) -> Iterator[Members]:
    return in_rounds(rounds(circuit, costs, context), costs, by_rising_cost)


def minimal_sets(circuit: Circuit, max_order: int | None, context: Context) -> Family:
    sizes = Order(len(circuit.names)).sizes
    unit = max(sizes, default=1)
    for family, budget in rounds(circuit, sizes, context, None if max_order is None else max_order * unit):
        if budget is None or (max_order is not None and budget >= max_order * unit):
            break
        context.report(PartialSets(family.up_to_order(budget // unit), budget // unit))
    return family if max_order is None else family.up_to_order(max_order)


def approximations(circuit: Circuit, variables: measures.Chances, context: Context) -> Iterator[tuple[Solution, float]]:
    """Solved circuits that imply this one, each with a bound on the probability of what it lacks."""
    odds = Odds(Proofs.of(circuit), [failed for failed, _ in variables])
    threshold, last, solution = odds.highest / _FALL, None, None
    nodes, most_nodes = _FIRST_NODES, node_budget(context._replace(budget=Budget.BRIEF))
    while True:
        proofs, lost = odds.above(threshold)
        try:
            if solution is None or proofs.gates != last:
                last, solution = proofs.gates, Solution(proofs.as_circuit(), min(nodes, most_nodes))
        except LimitReached:
            if context.budget is Budget.BRIEF:
                raise
            if nodes == _FIRST_NODES and circuit.is_monotone:
                yield from _from_leading_sets(circuit, variables, context)
            if nodes >= most_nodes:
                raise
            nodes *= _GROWTH
            continue
        yield solution, lost
        if not lost:
            return
        threshold = min(threshold, lost) / _FALL


def _from_leading_sets(
    circuit: Circuit, variables: measures.Chances, context: Context
) -> Iterator[tuple[Solution, float]]:
    """Where sharing defeats pruning, the leading sets of a monotone circuit still bound it from below."""
    costs = Order(len(variables), [Chance(*each) for each in variables]).costs
    modest, count = context._replace(memory=1), 0
    with suppress(LimitReached):
        for family, _ in rounds(circuit, costs, modest):
            if family.count() > 2 * count:
                count, builder = family.count(), Builder(circuit.names)
                literals = [FALSE, TRUE, *variables_of(circuit)]
                for left, high, low in family.inner():
                    literals.append(builder.any_of([builder.all_of([literals[left], literals[high]]), literals[low]]))
                yield Solution(builder.finish([literals[family.root]], keep_variables=True), _FIRST_NODES), 1.0


def lower_sensitivities(
    circuit: Circuit, variables: measures.Chances, context: Context
) -> Iterator[tuple[tuple[float, float], list[tuple[float, ...]], float]]:
    """The sensitivities of each approximation, with the bound on what it lacks."""
    for solution, lost in approximations(circuit, variables, context):
        yield *measures.sensitivities(solution, variables)[:2], lost


def bounds(circuit: Circuit, variables: measures.Chances, context: Context) -> Iterator[Sides]:
    """Ever tighter bounds on the root's being true and false."""
    best: Sides = ((0.0, 1.0), (0.0, 1.0))
    for solution, lost in approximations(circuit, variables, context):
        ((true, false),) = measures.probabilities(solution, variables)
        least_false = false * (1 - 1e-9) - lost * (1 + 1e-9) if lost else false
        best = tightened(best[0], (true, true + lost)), tightened(best[1], (least_false, false))
        yield best
