"""Variable orders. None is best everywhere, and they differ by a factor of ten and more."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial

from faultlens.circuit.nodes import MINIMAL, Circuit
from faultlens.engines.bdd.decomposition import Decomposition
from faultlens.model.traversal import reachable
from faultlens.tuples import NamedTuple

# A circuit with this few variables fits in any order.
TINY = 12
# Past these sizes, the heuristics that keep a bit set for each node or compare all inputs cost too much.
_MOST_BITS = 400_000_000
_MOST_INPUTS = 64
_MOST_STEPS = 3_000_000
# Up to `_SEEDS` decompositions are compared, but only as many as have `_SEEDED_INPUTS` gate inputs in all.
_SEEDS, _SEEDED_INPUTS = 6, 8000
# Importing numpy, which sifting needs, takes as long as so many steps of building.
_NUMPY_STEPS = 500_000


class Entry(NamedTuple):
    """An order that joins the others once they have taken `after` steps. `order` gives None if it does not suit."""

    after: int
    order: Callable[[], list[int] | None]


class Orders:
    """The variable orders of one circuit. Each lists nodes, the top level first: variables, and gates in loops."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.children = [
            [each >> 1 for each in (node.inputs if node.op < MINIMAL else node.inputs[:1]) if each > 1]
            for node in circuit.nodes
        ]
        self.gates = range(circuit.first_gate, len(circuit.nodes))
        self.placed = {*range(1, circuit.first_gate), *circuit.looping()}
        self._is_huge = len(circuit.names) * len(circuit.nodes) > _MOST_BITS

    def candidates(self) -> list[Callable[[], list[int]]]:
        """The orders to try one after another, the most promising first."""
        if self._is_huge:
            return [self.shallow_first, self.shared_first, self.deep_first]
        placed_first, deep_first = cache(self.most_placed_first), cache(self.deep_first)
        if self.circuit.loops:
            forced = partial(self.by_force, self.breadth_first, 20)
            return [self.breadth_first, self.fewest_new_first, forced, self.shallow_first, placed_first]
        by_supports = partial(self.by_supports, placed_first)
        others: list[Callable[[], list[int]]] = [
            partial(self.by_force, deep_first, 30),
            partial(self.by_force, placed_first, 4),
            placed_first,
            deep_first,
        ]
        if not self._can_decompose:
            return [by_supports, self.fewest_new_first, *others]
        sifted = cache(self.sifted)
        from_trees: list[Callable[[], list[int]]] = [partial(sifted, 0), partial(sifted, 1), lambda: sifted(0)[::-1]]
        if not self._decomposition.is_narrow:
            return [by_supports, self.fewest_new_first, *others, *from_trees]
        return [self.decomposed, by_supports, *from_trees, self.fewest_new_first, *others]

    def in_turns(self) -> Iterator[Entry]:
        """The orders that take turns in the kernel, for a circuit without loops.

        One that is slow to find joins once the others have done as much work as finding it takes.
        """
        inputs = sum(map(len, self.children))
        if self._is_huge:
            yield from (Entry(30 * inputs * place, order) for place, order in enumerate(self.candidates()))
            return
        yield Entry(0, self.shared_first)
        placed_first, sifted = cache(self.most_placed_first), cache(self.sifted)
        if self._can_decompose:
            yield Entry(0, lambda: self.decomposed() if self._decomposition.is_narrow else None)
        yield Entry(120 * inputs, partial(self.by_supports, placed_first))
        yield Entry(150 * inputs, self.fewest_new_first)
        yield Entry(150 * inputs, placed_first)
        yield Entry(300 * inputs, partial(self.by_force, placed_first, 4))
        yield Entry(600 * inputs, partial(self.by_force, self.deep_first, 30))
        if self._can_decompose:
            for attempt in range(2):
                after = _NUMPY_STEPS + 1500 * inputs * (1 + 2 * attempt)
                yield Entry(after, partial(sifted, attempt))
            yield Entry(after, lambda: sifted(0)[::-1])

    @cached_property
    def _can_decompose(self) -> bool:
        return sum(len(each) ** 2 for each in self.children) + len(self.children) ** 2 // 10 <= _MOST_STEPS

    @cached_property
    def _decomposition(self) -> Decomposition:
        return Decomposition(self.circuit)

    def decomposed(self) -> list[int]:
        layout = self._decomposition.layouts(0)[1]
        return [index for index in layout if index in self.placed]

    def sifted(self, attempt: int) -> list[int]:
        """The best of several decompositions, improved node by node."""
        count = max(1, min(_SEEDS, _SEEDED_INPUTS // (1 + sum(map(len, self.children)))))
        seeds = range(attempt * count, (attempt + 1) * count)
        layouts = (each for seed in seeds for each in self._decomposition.layouts(seed))
        layout = self._decomposition.sifted(min(layouts, key=self._decomposition.cost), 2)
        return [index for index in layout if index in self.placed]

    @cached_property
    def _supports(self) -> list[int]:
        supports = [1 << index for index in range(self.circuit.first_gate)] + [0] * len(self.gates)
        for index in self.gates:
            for child in self.children[index]:
                supports[index] |= supports[child]
        return supports

    @cached_property
    def _uses(self) -> list[int]:
        return [len(parents) for parents in self.circuit.parents()]

    @cached_property
    def _depths(self) -> list[int]:
        depths = [0] * len(self.children)
        for index in self.gates:
            depths[index] = 1 + max(map(depths.__getitem__, self.children[index]), default=0)
        return depths

    def _complete(self, order: list[int]) -> list[int]:
        return list(dict.fromkeys([*order, *sorted(self.placed)]))

    def _depth_first(self, key: Callable[[int, int], tuple[float, ...]], *, adaptive: bool = False) -> list[int]:
        """The order of a depth-first walk that visits a gate's inputs by rising `key(placed, input)`.

        If `adaptive`, `placed` has the variables placed so far as bits, and the inputs are ranked again after each.
        """
        order, seen, placed = [], {0}, 0
        stack = [[root >> 1 for root in reversed(self.circuit.roots)]]
        while stack:
            waiting = stack[-1]
            if not waiting:
                stack.pop()
                continue
            if adaptive and 1 < len(waiting) <= _MOST_INPUTS:
                waiting.sort(key=partial(key, placed), reverse=True)
            index = waiting.pop()
            if index in seen:
                continue
            seen.add(index)
            if index in self.placed:
                order.append(index)
            if index < self.circuit.first_gate:
                placed |= adaptive << index
            else:
                unseen = [child for child in self.children[index] if child not in seen]
                stack.append(sorted(unseen, key=partial(key, placed))[::-1])
        return self._complete(order)

    def shared_first(self) -> list[int]:
        return self._depth_first(lambda _, index: (-self._uses[index],))

    def deep_first(self) -> list[int]:
        return self._depth_first(lambda _, index: (-self._depths[index], -self._uses[index]))

    def shallow_first(self) -> list[int]:
        return self._depth_first(lambda _, index: (self._depths[index],))

    def fewest_new_first(self) -> list[int]:
        def key(placed: int, index: int) -> tuple[float, ...]:
            return (self._supports[index] & ~placed).bit_count(), -self._uses[index]

        return self._depth_first(key, adaptive=True)

    def most_placed_first(self) -> list[int]:
        def key(placed: int, index: int) -> tuple[float, ...]:
            size = self._supports[index].bit_count() or 1
            return (self._supports[index] & ~placed).bit_count() / size, -size, -self._uses[index]

        return self._depth_first(key, adaptive=True)

    def breadth_first(self) -> list[int]:
        """Suits propagation through layers of components."""
        found = reachable((root >> 1 for root in self.circuit.roots), self.children.__getitem__)
        return self._complete([index for index in found if index in self.placed])

    def by_force(self, start: Callable[[], list[int]], rounds: int) -> list[int]:
        """FORCE (Aloul, Markov and Sakallah): each node moves to the centre of the gates that it touches."""
        order = start()
        places = [0.0] * len(self.children)
        for place, index in enumerate(order):
            places[index] = place
        edges = [[*self.children[index], index] for index in self.gates]
        for edge in edges:
            places[edge[-1]] = sum(map(places.__getitem__, edge[:-1])) / max(len(edge) - 1, 1)
        _attract(places, edges, [1.0] * len(edges), rounds)
        return sorted(order, key=places.__getitem__)

    def by_supports(self, start: Callable[[], list[int]]) -> list[int]:
        """FORCE on whole subtrees: variables move towards all those with which they share a gate above."""
        order = start()
        places = [0.0] * len(self.children)
        for place, index in enumerate(order):
            places[index] = place
        supports = sorted({self._supports[index] for index in self.gates} - {0}, key=int.bit_count)
        edges, steps = [], 0
        for bits in supports:
            steps += len(order)
            if bits.bit_count() > len(order) // 3 or steps > _MOST_STEPS:
                break
            edges.append([index for index, bit in enumerate(reversed(f"{bits:b}")) if bit == "1"])
        _attract(places, edges, [len(edge) ** -0.3 for edge in edges], 10)
        return sorted(order, key=places.__getitem__)


def _attract(places: list[float], edges: list[list[int]], weights: list[float], rounds: int) -> None:
    """Moves each node to the weighted mean of the centres of its edges, again and again."""
    touching: dict[int, list[int]] = {}
    for number, edge in enumerate(edges):
        for index in edge:
            touching.setdefault(index, []).append(number)
    totals = {index: sum(map(weights.__getitem__, numbers)) for index, numbers in touching.items()}
    nodes = [index for index, place in enumerate(places) if place or index in touching]
    for _ in range(rounds):
        pulls = [
            sum(map(places.__getitem__, edge)) / len(edge) * weight for edge, weight in zip(edges, weights, strict=True)
        ]
        for index, numbers in touching.items():
            places[index] = sum(map(pulls.__getitem__, numbers)) / totals[index]
        nodes.sort(key=places.__getitem__)
        for place, index in enumerate(nodes):
            places[index] = place
