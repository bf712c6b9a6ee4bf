"""The measure of every gate at once, to the few digits that an inlay or a diagram shows."""

import numpy as np

from faultlens.analysis.curves.arrays.measures import Curves, as_floats
from faultlens.analysis.curves.arrays.quadrature import ROUGH
from faultlens.analysis.curves.arrays.sampling import Cases
from faultlens.analysis.curves.inputs import Inputs
from faultlens.circuit.nodes import Circuit
from faultlens.engines.bdd.batch import Array, Module
from faultlens.engines.bdd.engine import gate_diagrams
from faultlens.engines.context import Context
from faultlens.model.chance import TINY
from faultlens.syntax.measures import Measure


class _Gates:
    """Evaluates all gates at once, in arrays with a row for each node of the circuit. Not-a-number means unknown."""

    def __init__(self, circuit: Circuit, inputs: Inputs, context: Context) -> None:
        self.size, self.variables = len(circuit.nodes), slice(1, circuit.first_gate)
        self.modules = [
            (gates, Module(solved[0]), solved[1]) for gates, solved in gate_diagrams(circuit, context).modules if solved
        ]
        self.nodes = np.array([root >> 1 for root in circuit.roots])
        self.are_negated = np.array([bool(root & 1) for root in circuit.roots])
        self.without_data = [place + 1 for place, law in enumerate(inputs.laws) if law is None]

    def _rows(self, of_false: float, of_variables: Array) -> Array:
        rows = np.full((self.size, of_variables.shape[1]), np.nan)
        rows[0], rows[self.variables] = of_false, of_variables
        rows[self.without_data] = np.nan
        return rows

    def _sides(self, failed: Array, working: Array) -> tuple[Array, Array]:
        true, false = self._rows(0.0, failed), self._rows(1.0, working)
        for gates, module, nodes in self.modules:
            true[gates], false[gates] = module.sides(nodes, true, false)
        return true, false

    def _of_roots(self, of_nodes: Array, of_negations: Array) -> Array:
        rows: Array = of_nodes[self.nodes]
        rows[self.are_negated] = of_negations[self.nodes[self.are_negated]]
        return rows

    def probabilities(self, failed: Array, working: Array, _: Array) -> Array:
        true, false = self._sides(failed, working)
        return self._of_roots(true, false)

    def frequencies(self, failed: Array, working: Array, intensities: Array) -> Array:
        # What is unknown is known from the probabilities, and here it would spread to gates that do not depend on it.
        true, false = (np.nan_to_num(side, nan=0.5) for side in self._sides(failed, working))
        rising, falling = np.nan_to_num(self._rows(0.0, intensities)), np.zeros_like(true)
        for gates, module, nodes in self.modules:
            rising[gates], falling[gates] = module.rates(nodes, true, false, rising, falling)
        return self._of_roots(rising, falling)


def figures_of_gates(circuit: Circuit, inputs: Inputs, measure: Measure, context: Context) -> list[float]:
    curves, count = Curves(Cases(inputs), 4 * len(circuit.nodes), ROUGH), len(circuit.roots)
    gates, end = _Gates(circuit, inputs, context), np.array([inputs.mission])
    function = gates.frequencies if measure.is_frequency else gates.probabilities
    is_unknown = np.isnan(curves.curve(gates.probabilities, outputs=count)(end)[:, 0])
    # `fmax` turns not-a-number into 0, several times faster than `nan_to_num`.
    curve = curves.curve(
        lambda *courses: np.fmax(function(*courses), 0.0), with_intensities=measure.is_frequency, outputs=count
    )
    values = curves.summarised(curve, measure, count).value
    if (values < TINY).any():
        # A figure that underflowed is left unknown. It is a true 0 only if it stays so when all that can happen is 1.
        def possible(*courses: Array) -> Array:
            return np.nan_to_num(function(*((each > 0).astype(float) for each in courses)), nan=1.0)

        ways = curves.curve(possible, with_intensities=measure.is_frequency, outputs=count)(end * np.array([1 / 3, 1]))
        is_unknown |= (values < TINY) & ways.any(1)
    return as_floats(np.where(is_unknown, np.nan, values))
