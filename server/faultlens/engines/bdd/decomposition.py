"""Variable orders from a tree decomposition of the circuit, which follow its sharing and not its depth.

A diagram is narrow where few gates have inputs on both sides of a level. These orders aim at that directly.
"""

import heapq
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

from faultlens.circuit.nodes import Circuit

# The links that a node's neighbours lack are counted up to `_COUNTED` neighbours, and added up to `_LINKED`.
_COUNTED, _LINKED = 24, 80
# About how much wider a diagram gets for each gate that spans a level.
_BASE = 1.6
_MOST_SPANNING = 1000
_NARROW = 18


class Decomposition:
    """Makes and improves layouts of a circuit. A layout is an order of all its nodes, gates too."""

    def __init__(self, circuit: Circuit) -> None:
        self.count = len(circuit.nodes)
        self._first: list[tuple[int, set[int]]] = []
        # Each gate, with its inputs.
        self.gates = [
            [index, *{each >> 1 for each in node.inputs} - {index}]
            for index, node in enumerate(circuit.nodes)
            if node.inputs
        ]

    @cached_property
    def is_narrow(self) -> bool:
        """Whether the decomposition is narrow enough to give good orders.

        If not, the gates that span a level say little about the diagram, and other orders do better.
        """
        for removed in self._eliminated(0):
            if len(removed[1]) > _NARROW:
                return False
            self._first.append(removed)
        return True

    def _eliminated(self, seed: int) -> Iterator[tuple[int, set[int]]]:
        """Removes the node whose neighbours lack fewest links, again and again. Gives each with those neighbours."""
        around: list[set[int]] = [set() for _ in range(self.count)]
        for gate, *inputs in self.gates:
            around[gate].update(inputs)
            for each in inputs:
                around[each].add(gate)

        def lacking(node: int) -> int:
            others = around[node]
            if len(others) > _COUNTED:
                return len(others) ** 2
            return sum([len(others - around[each]) for each in others]) - len(others)

        ties = list(range(self.count))
        if seed:
            import random

            random.Random(seed).shuffle(ties)
        scores = list(map(lacking, range(self.count)))
        heap = sorted(zip(scores, ties, range(self.count), strict=True))
        while heap:
            score, _, node = heapq.heappop(heap)
            if score != scores[node]:
                continue
            scores[node], others = -1, around[node]
            yield node, others
            for each in others:
                if len(others) <= _LINKED:
                    around[each] |= others
                around[each] -= {each, node}
            for each in others:
                if (score := lacking(each)) != scores[each]:
                    scores[each] = score
                    heapq.heappush(heap, (score, ties[each], each))

    def layouts(self, seed: int) -> list[list[int]]:
        """Two layouts in which each node comes before the parts that it separates: largest part first, and last."""
        removed = self._first if not seed and len(self._first) == self.count else list(self._eliminated(seed))
        turn = {node: place for place, (node, _) in enumerate(removed)}
        parts: list[list[int]] = [[] for _ in range(self.count)]
        sizes, tops = [1] * self.count, []
        for node, others in removed:
            if others:
                parent = min(others, key=turn.__getitem__)
                parts[parent].append(node)
                sizes[parent] += sizes[node]
            else:
                tops.append(node)
        layouts = []
        for largest_first in (True, False):
            layout, pending = [], list(tops)
            while pending:
                layout.append(pending.pop())
                pending += sorted(parts[layout[-1]], key=sizes.__getitem__, reverse=largest_first)[::-1]
            layouts.append(layout)
        return layouts

    def _spanning(self, layout: list[int]) -> list[int]:
        """For the gap before each place, and the one after the last, the number of gates that span it."""
        place_of = {node: place for place, node in enumerate(layout)}
        steps = [0] * (self.count + 1)
        for gate in self.gates:
            places = [place_of[each] for each in gate]
            steps[min(places) + 1] += 1
            steps[max(places) + 1] -= 1
        return list(accumulate(steps))

    def cost(self, layout: list[int]) -> float:
        return sum(_BASE ** min(each, _MOST_SPANNING) for each in self._spanning(layout))

    def sifted(self, layout: list[int], passes: int) -> list[int]:
        """Moves each node in turn to the place where the cost is least."""
        import numpy as np  # slow to import, and only hard circuits need it

        count, spanning = self.count, np.array(self._spanning(layout))
        widths = _BASE ** np.minimum(np.arange(len(self.gates) + 1), _MOST_SPANNING)
        places = np.argsort(layout)
        partners: list[list[list[int]]] = [[] for _ in layout]
        for gate in self.gates:
            for node in gate:
                if len(gate) > 1:
                    partners[node].append([each for each in gate if each != node])
        for node in layout * passes:
            old = places[node]
            places[places > old] -= 1
            # For each gap among the others, how many of its own gates span it if the node is before it, or after it.
            if_before, if_after = np.zeros(count, int), np.zeros(count, int)
            for others in partners[node]:
                theirs = places[others].tolist()
                if_before[: max(theirs) + 1] += 1
                if_after[min(theirs) + 1 :] += 1
            rest = np.concatenate(
                [spanning[: old + 1] - if_after[: old + 1], spanning[old + 2 :] - if_before[old + 1 :]]
            )
            ahead, behind = rest + if_after, rest + if_before
            new = int(np.argmin(widths[ahead].cumsum() + widths[behind][::-1].cumsum()[::-1]))
            spanning = np.concatenate([ahead[: new + 1], behind[new:]])
            places[places >= new] += 1
            places[node] = new
        return list(np.argsort(places).tolist())
