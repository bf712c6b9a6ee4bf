"""Builds any circuit in oxidd, in one variable order after another."""

from collections.abc import Callable, Collection, Sequence
from functools import cache, partial
from itertools import accumulate

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from faultlens.circuit.nodes import AND, AT_LEAST, FLIP, FORCE, MINIMAL, OR, Circuit, Node
from faultlens.circuit.transforms import only_root
from faultlens.engines.bdd.flat import Built, Flat, flatten_shared
from faultlens.engines.bdd.minimal import minimal_sets
from faultlens.engines.bdd.orders import TINY, Orders
from faultlens.tuples import NamedTuple

# Node budgets, each with the number of orders tried under it.
_STAGES = ((200_000, 2), (500_000, 6), (2_500_000, 9), (1 << 31, 3))
_TRIES_AT_THE_LIMIT = 6
# Once an order fits, others are tried only while they cost less than they are likely to save. That is about the work
# of building each node of the result once more. Finding an order takes as long as building this many nodes.
_TRY_COST = 200_000
_ROOTS_WEIGHED = 4


class _Functions(NamedTuple):
    # The circuit's node at each level: its variables, and the unknowns of its loops.
    order: list[int]
    roots: list[BDDFunction]

    def flat(self, variables: int, places: Sequence[int]) -> tuple[Flat, list[int]]:
        """Flattens some roots, with the levels of the variables numbered without gaps."""
        manager = self.roots[0].manager
        bdd, roots = flatten_shared([self.roots[place] for place in places], manager.false(), manager.true())
        if len(self.order) == variables:
            return bdd, roots
        above = list(accumulate((index <= variables for index in self.order), initial=0))
        return bdd._replace(levels=[above[level] for level in bdd.levels]), roots


class _OverBudget(Exception):
    pass


def build(circuit: Circuit, never: Collection[int], most_nodes: int) -> Built | None:
    found, variables = _in_stages(circuit, never, most_nodes), len(circuit.names)
    return found and Built([index for index in found.order if index <= variables], partial(found.flat, variables))


def _in_stages(circuit: Circuit, never: Collection[int], most_nodes: int) -> _Functions | None:
    if len(order := [*range(1, circuit.first_gate), *sorted(circuit.looping())]) <= TINY:
        try:
            return _Construction(circuit, order, never, _shared_manager(), 1 << 31).run()
        except DDMemoryError:
            _shared_manager.cache_clear()
    candidates = [cache(candidate) for candidate in Orders(circuit).candidates()]
    progress: dict[object, int] = {}
    for budget, tries in _STAGES:
        if budget > most_nodes:
            tries = min(tries, _TRIES_AT_THE_LIMIT)
        budget = min(budget + 16 * len(circuit.nodes), most_nodes)
        if built := _best_of(circuit, never, candidates[:tries], budget, most_nodes, progress):
            return built
        # With more room, the orders that got furthest go first. The first wins too often to lose its place,
        # unless half of them got further. In loops it always keeps it.
        ahead = sum(progress[each] > progress[candidates[0]] for each in candidates[:tries])
        tried = slice(1 if circuit.loops or 2 * ahead < tries else 0, tries)
        candidates[tried] = sorted(candidates[tried], key=progress.__getitem__, reverse=True)
        if budget == most_nodes:
            break
    return None


def _best_of(
    circuit: Circuit,
    never: Collection[int],
    candidates: Sequence[Callable[[], list[int]]],
    budget: int,
    most_nodes: int,
    progress: dict[object, int],
) -> _Functions | None:
    """Builds in the candidate orders while that pays, and gives the smallest result. None if none fits.

    Notes in `progress` how many operations each order that fails had done.
    """
    best, best_size, spent = None, 0, 0
    for candidate in candidates:
        if best:
            spent += budget + _TRY_COST
            if spent > best_size:
                break
        # The room above the budget lets oxidd finish an operation without stopping to collect garbage.
        # A cache much smaller than that room would make one operation repeat its work without end.
        manager = BDDManager(budget * 5 // 4 + 70_000, min(budget + 30_000, most_nodes // 3), 1)
        manager.add_vars(len(candidate()))
        construction = _Construction(circuit, candidate(), never, manager, budget)
        try:
            built = construction.run()
        except (_OverBudget, DDMemoryError):
            progress[candidate] = construction.operations
            continue
        size = sum(root.node_count() for root in built.roots[-_ROOTS_WEIGHED:])
        if best is None or size < best_size:
            best, best_size, budget = built, size, min(budget, construction.manager.num_inner_nodes() // 2)
    return best


@cache
def _shared_manager() -> BDDManager:
    manager = BDDManager(1 << 21, 1 << 13, 1)
    manager.add_vars(TINY)
    return manager


def _loop_exits(circuit: Circuit) -> set[int]:
    """The nodes that are read from outside their own loop."""
    exits = {root >> 1 for root in circuit.roots}
    if circuit.loops:
        for start, end, looping in circuit.groups():
            below = (each >> 1 for node in circuit.nodes[start:end] for each in node.inputs)
            exits.update(index for index in below if not looping or index < start)
    return exits


class _Construction:
    def __init__(
        self, circuit: Circuit, order: list[int], never: Collection[int], manager: BDDManager, budget: int
    ) -> None:
        self.circuit, self.order, self.manager, self.budget = circuit, order, manager, budget
        self.values = [manager.false()] * len(circuit.nodes)
        self.level_of = {index: level for level, index in enumerate(order)}
        for level, index in enumerate(order):
            if index not in never:
                self.values[index] = manager.var(level)
        self.needed = _loop_exits(circuit)
        self.operations = 0
        # Counting nodes visits every level, so it is done less often where there are many.
        self.stride = 1 + len(order) // 200

    def run(self) -> _Functions:
        for start, end, looping in self.circuit.groups():
            if looping:
                self._solve_loop(range(start, end))
                continue
            for index, node in enumerate(self.circuit.nodes[start:end], start):
                self.values[index] = self._gate(node) if node.op < MINIMAL else self._operator(node)
        return _Functions(self.order, [self._value(root) for root in self.circuit.roots])

    def _value(self, literal: int) -> BDDFunction:
        return ~self.values[literal >> 1] if literal & 1 else self.values[literal >> 1]

    def _spend(self) -> None:
        self.operations += 1
        if self.operations % self.stride == 0 and self.manager.num_inner_nodes() > self.budget:
            raise _OverBudget

    def _solve_loop(self, members: range) -> None:
        """Eliminates one unknown after another: the least solution of x = f(x), f monotone, is f(false).

        Iterating to the fixed point would build the far larger functions "fails within k rounds".
        """
        nodes, unknowns = self.circuit.nodes, {index: self.values[index] for index in members}
        equations = {index: self._gate(nodes[index]) for index in members}
        reads = {i: {each >> 1 for each in nodes[i].inputs if each >> 1 in members} for i in members}
        readers: dict[int, set[int]] = {index: set() for index in members}
        for index in members:
            for other in reads[index]:
                readers[other].add(index)

        def substituted(function: BDDFunction, index: int) -> BDDFunction:
            self._spend()
            unknown = unknowns[index]
            return function.forall(unknown) | equations[index] & function.exists(unknown)

        sequence = sorted(members, key=lambda index: (index in self.needed, -self.level_of[index]))
        for index in sequence:
            equations[index] = equations[index].forall(unknowns[index])
            reads[index].discard(index)
            for other in reads[index]:
                readers[other].discard(index)
            for reader in sorted(readers.pop(index) - {index}):
                equations[reader] = substituted(equations[reader], index)
                reads[reader].remove(index)
                reads[reader] |= reads[index]
                for other in reads[index]:
                    readers[other].add(reader)
        for index in reversed(sequence):
            if index in self.needed:
                for other in sorted(reads[index]):
                    equations[index] = substituted(equations[index], other)
                self.values[index] = equations[index]

    def _gate(self, node: Node) -> BDDFunction:
        # Deepest first, so that each operation adds to the top of what is built.
        inputs = sorted(map(self._value, node.inputs), key=lambda each: -(each.node_level() or 0))
        if node.op == AT_LEAST:
            return self._at_least(node.k, inputs)
        result = self.manager.true() if node.op == AND else self.manager.false()
        for each in inputs:
            result = result & each if node.op == AND else result | each if node.op == OR else result ^ each
            self._spend()
        return result

    def _at_least(self, k: int, inputs: list[BDDFunction]) -> BDDFunction:
        reached = [self.manager.true()] + [self.manager.false()] * k
        for seen, each in enumerate(inputs, 1):
            for count in range(min(k, seen), max(0, k - (len(inputs) - seen) - 1), -1):
                reached[count] = each.ite(reached[count - 1], reached[count])
            self._spend()
        return reached[k]

    def _operator(self, node: Node) -> BDDFunction:
        function, manager = self._value(node.inputs[0]), self.manager
        levels = [(self.level_of[literal >> 1], literal & 1) for literal in node.inputs[1:]]
        if node.op == FLIP:
            pairs = [(level, manager.not_var(level)) for level, _ in levels]
        elif node.op == FORCE:
            pairs = [(level, manager.false() if zero else manager.true()) for level, zero in levels]
        else:
            return self._minimal(function, self.circuit._replace(roots=node.inputs[:1]))
        return function.substitute(BDDFunction.make_substitution(pairs)) if pairs else function

    def _minimal(self, function: BDDFunction, source: Circuit) -> BDDFunction:
        manager, count = self.manager, len(self.circuit.names)
        monotone = only_root(source, 0).is_monotone
        sets = minimal_sets(
            _Functions(self.order, [function]).flat(count, [0])[0],
            count,
            min(4 * self.budget, 1 << 26),
            monotone=monotone,
        )
        tops = [count, count, *sets.levels]
        # For each ZDD node, its BDD from ever higher levels: a level that a ZDD skips must be false.
        padded = [[manager.false()], [manager.true()]]
        variables, false = [self.values[index] for index in self.order if index <= count], manager.false()

        def below(node: int, level: int) -> BDDFunction:
            versions = padded[node]
            while node and len(versions) <= tops[node] - level:
                versions.append(variables[tops[node] - len(versions)].ite(false, versions[-1]))
            return versions[tops[node] - level if node else 0]

        for level, high, low in sets.nodes():
            padded.append([variables[level].ite(below(high, level + 1), below(low, level + 1))])
        return below(sets.root, 0)
