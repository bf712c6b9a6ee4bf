"""A circuit solved as one flat BDD for each module, and what can be read off those."""

from collections.abc import Sequence
from functools import cached_property

from faultlens.circuit.modules import Module, split
from faultlens.circuit.nodes import AND, Circuit
from faultlens.engines.bdd import flat
from faultlens.engines.bdd.construction import build
from faultlens.engines.bdd.flat import Flat
from faultlens.engines.bdd.minimal import minimal_sets
from faultlens.engines.sets.family import EMPTY, UNIT, Family
from faultlens.tuples import NamedTuple


class Diagram(NamedTuple):
    bdd: Flat
    # What stands at each level: a variable of the whole circuit, or an earlier module (see `Module`).
    parts: Sequence[int]
    monotone: bool
    # AND or OR, where it is that one gate over its parts.
    junction: int | None = None


def of_junction(module: Module) -> Diagram:
    op = module.junction
    return Diagram(flat.junction(len(module.parts), conjunction=op == AND), module.parts, True, op)


# The instances of a component give equal modules. For each: its order, its diagrams, and whether it is monotone.
Known = dict[tuple[Circuit, frozenset[int]], tuple[list[int], list[Flat], bool]]


def solve_module(module: Module, never: set[int], most_nodes: int, known: Known) -> list[Diagram]:
    """A diagram for each root. `never` has the parts that cannot fail."""
    if module.junction and never.isdisjoint(module.parts):
        return [of_junction(module)]
    false_nodes = frozenset(index for index, part in enumerate(module.parts, 1) if part in never)
    if (key := (module.circuit, false_nodes)) not in known:
        built = build(module.circuit, false_nodes, most_nodes)
        bdds = [built.flat([place])[0] for place in range(len(module.circuit.roots))]
        known[key] = built.order, bdds, module.circuit.is_monotone
    order, bdds, monotone = known[key]
    parts = [module.parts[index - 1] for index in order]
    return [Diagram(bdd, parts, monotone) for bdd in bdds]


class Solution:
    def __init__(self, circuit: Circuit, most_nodes: int) -> None:
        self.variables = len(circuit.names)
        self.most_nodes = most_nodes
        self.modules: list[Diagram] = []
        never: set[int] = set()
        known: Known = {}
        *inner, outer = split(circuit)
        for module in inner:
            self.modules += solve_module(module, never, most_nodes, known)
            if self.modules[-1].bdd.root == 0:
                never.add(self.variables + len(self.modules) - 1)
        self.roots = solve_module(outer, never, most_nodes, known)
        self.size = sum(len(diagram.bdd.levels) for diagram in (*self.modules, *self.roots))

    def support(self, place: int) -> set[int]:
        """The variables that can change a root."""
        parts = [self.roots[place].parts[level] for level in set(self.roots[place].bdd.levels)]
        for part in parts:
            if part >= self.variables:
                module = self.modules[part - self.variables]
                parts.extend(module.parts[level] for level in set(module.bdd.levels))
        return {part for part in parts if part < self.variables}

    def minimal_zdd(self, diagram: Diagram) -> Flat:
        if diagram.junction:
            return diagram.bdd
        return minimal_sets(diagram.bdd, len(diagram.parts), self.most_nodes, monotone=diagram.monotone)

    def compose(self, zdds: Sequence[Flat], outer: Diagram) -> Family:
        """One family from a ZDD for each module, and one more over the levels of `outer`."""
        family = Family(self.variables)
        nodes_of_parts = family.leaves()
        for zdd, diagram in zip(zdds, (*self.modules, outer), strict=True):
            lefts = [nodes_of_parts[part] for part in diagram.parts]
            nodes, make = [EMPTY, UNIT], family.node
            for level, high, low in zdd.nodes():
                nodes.append(make(lefts[level], nodes[high], nodes[low]))
            nodes_of_parts.append(nodes[zdd.root])
        return family.rooted(nodes_of_parts[-1])

    @cached_property
    def minimal_sets(self) -> Family:
        return self.compose([self.minimal_zdd(each) for each in (*self.modules, self.roots[0])], self.roots[0])

    def paths(self) -> Family:
        """Satisfying sets, all the minimal ones among them: enough to find the cheapest, and quick."""
        return self.compose([each.bdd for each in (*self.modules, self.roots[0])], self.roots[0])

    def models(self) -> Family:
        """Every satisfying vector, over all the circuit's variables."""
        family = Family(self.variables)
        # For each part, its vectors that make it true, those that make it false, and both together.
        sides = [(leaf, UNIT, family.node(leaf, UNIT, UNIT)) for leaf in family.leaves()]
        for module in self.modules:
            true, false = (_vectors(family, module, sides, terminal) for terminal in (1, 0))
            sides.append((true, false, family.union([true, false])))
        placed = {part for diagram in (*self.modules, self.roots[0]) for part in diagram.parts}
        free = [sides[variable][2] for variable in range(self.variables) if variable not in placed]
        return family.rooted(family.product([_vectors(family, self.roots[0], sides, 1), *free]))


def _vectors(family: Family, diagram: Diagram, sides: Sequence[tuple[int, int, int]], terminal: int) -> int:
    levels = [sides[part] for part in diagram.parts]
    tops = [len(levels), len(levels), *diagram.bdd.levels]
    # For each BDD node, its vectors from ever higher levels: a level that a BDD skips is free.
    padded = [[EMPTY], [UNIT]] if terminal else [[UNIT], [EMPTY]]

    def below(node: int, level: int) -> int:
        versions = padded[node]
        while versions[0] and len(versions) <= tops[node] - level:
            versions.append(family.node(levels[tops[node] - len(versions)][2], versions[-1]))
        return versions[0] and versions[tops[node] - level]

    for level, high, low in diagram.bdd.nodes():
        true, false, _ = levels[level]
        padded.append([family.node(true, below(high, level + 1), family.node(false, below(low, level + 1)))])
    return below(diagram.bdd.root, 0)
