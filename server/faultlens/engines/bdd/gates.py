"""The probability of every gate. Nothing is simplified, since that would merge gates away."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial

from faultlens.circuit.modules import Module, split_keeping_gates
from faultlens.circuit.nodes import Circuit
from faultlens.engines.bdd.construction import build
from faultlens.engines.bdd.measures import Chances, junction_chances, values_at
from faultlens.engines.bdd.solution import Diagram, of_junction
from faultlens.engines.context import LimitReached
from faultlens.tuples import NamedTuple


class _Shape(NamedTuple):
    """A module's diagram, whose parts are still the module's own variables, and the node of each gate."""

    diagram: Diagram
    roots: Sequence[int]


def _shape(circuit: Circuit, most_nodes: int) -> _Shape | None:
    try:
        built = build(circuit, (), most_nodes)
    except LimitReached:
        return None
    bdd, roots = built.flat(range(len(circuit.roots)))
    return _Shape(Diagram(bdd, built.order, circuit.is_monotone), roots)


def _placed(module: Module, shapes: Callable[[Circuit], _Shape | None]) -> tuple[Diagram, Sequence[int]] | None:
    if module.junction:
        diagram = of_junction(module)
        return diagram, [diagram.bdd.root]
    if (shape := shapes(module.circuit)) is None:
        return None
    return shape.diagram._replace(parts=[module.parts[index - 1] for index in shape.diagram.parts]), shape.roots


class GateDiagrams:
    """For each module, one shared diagram with a root for each of its gates."""

    def __init__(self, circuit: Circuit, most_nodes: int) -> None:
        self.circuit = circuit
        # The instances of a component give equal modules.
        shapes = cache(partial(_shape, most_nodes=most_nodes))
        self.modules = [(gates, _placed(module, shapes)) for module, gates in split_keeping_gates(circuit)]

    def probabilities(self, variables: Chances) -> list[float]:
        """For each root. Not-a-number where a diagram did not fit, or a variable is not a number."""
        chances = [(0.0, 1.0), *variables]
        chances += [(math.nan, math.nan)] * (len(self.circuit.nodes) - len(chances))
        for gates, solved in self.modules:
            if solved and solved[0].junction:
                chances[gates[0]] = junction_chances(solved[0], chances)
            elif solved:
                trues, falses = (values_at(*solved, chances, terminal) for terminal in (1, 0))
                for gate, true, false in zip(gates, trues, falses, strict=True):
                    chances[gate] = true, false
        return [chances[root >> 1][root & 1] for root in self.circuit.roots]
