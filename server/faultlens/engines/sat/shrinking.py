"""Shrinks a cut set of a monotone circuit to a minimal one, over its local propagation graph (Luo and Wei)."""

from collections.abc import Iterable, Sequence

from faultlens.circuit.nodes import TRUE, Circuit


class Propagation:
    """Spreads failures through a circuit with no negated edge. Only the nodes that a set fails are ever touched."""

    def __init__(self, circuit: Circuit) -> None:
        self.root = circuit.roots[0] >> 1
        self.has_loops = bool(circuit.loops)
        self.parents = circuit.parents()
        # For each gate, the failed inputs that it has beyond those that it needs. Failed at 0 and above.
        self.idle = [
            node.inputs.count(TRUE) - node.needed if index >= circuit.first_gate else -1
            for index, node in enumerate(circuit.nodes)
        ]
        if circuit.roots[0] == TRUE:
            self.idle[0], self.parents[0] = 0, []
        self.idle = self._spread(self.idle, [index for index, spare in enumerate(self.idle) if spare >= 0])

    @staticmethod
    def applies(circuit: Circuit) -> bool:
        edges = [*circuit.roots, *(each for node in circuit.nodes for each in node.inputs)]
        return circuit.is_monotone and not any(each & 1 and each != TRUE for each in edges)

    def _spread(self, before: Sequence[int], failed: list[int]) -> list[int]:
        spare, parents = list(before), self.parents
        for node in failed:
            for parent in parents[node]:
                spare[parent] += 1
                if not spare[parent]:
                    failed.append(parent)
        return spare

    def _fail(self, places: Iterable[int]) -> list[int]:
        nodes = [place + 1 for place in places]
        spare = self._spread(self.idle, list(nodes))
        for node in nodes:
            spare[node] = 0
        return spare

    def shrink(self, places: Sequence[int]) -> list[int]:
        """A minimal cut set within a cut set, given as places of variables."""
        if self.has_loops:
            # Counting failed inputs would let a loop hold itself up, so each test starts afresh.
            kept = list(places)
            for place in places:
                rest = [each for each in kept if each != place]
                if self._fail(rest)[self.root] >= 0:
                    kept = rest
            return kept
        spare, parents, root, kept = self._fail(places), self.parents, self.root, []
        for place in places:
            mended = [place + 1]
            touched: list[int] = []
            for node in mended:
                if node == root:
                    kept.append(place)
                    for parent in touched:
                        spare[parent] += 1
                    break
                for parent in parents[node]:
                    touched.append(parent)
                    spare[parent] -= 1
                    if spare[parent] == -1:
                        mended.append(parent)
        return kept
