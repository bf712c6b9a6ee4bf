"""The probability and the frequency of a solved circuit's roots through the mission, in one case or in many samples."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from faultlens.analysis.curves.arrays.measures import Curves
from faultlens.analysis.curves.arrays.quadrature import EXACT, Integral, Rule, TimeFunction
from faultlens.analysis.curves.arrays.sampling import Cases
from faultlens.analysis.curves.inputs import Inputs
from faultlens.analysis.curves.results import Integrated
from faultlens.circuit.nodes import Circuit
from faultlens.engines.bdd.batch import Array, Batch
from faultlens.engines.bdd.engine import solved
from faultlens.engines.bdd.solution import Solution
from faultlens.engines.context import Context, LimitReached
from faultlens.model.chance import TINY
from faultlens.syntax.measures import Measure

_batches: WeakKeyDictionary[Solution, Batch] = WeakKeyDictionary()


def batch_of(circuit: Circuit, context: Context) -> Batch:
    with solved(circuit, context) as solution:
        if solution not in _batches:
            _batches[solution] = Batch(solution)
        return _batches[solution]


def roots_of(circuit: Circuit, inputs: Inputs, context: Context) -> "Roots":
    """The curves of a circuit's roots, with all data at their means."""
    return Roots(batch_of(circuit, context), Cases(inputs))


class Roots(Curves):
    def __init__(self, batch: Batch, cases: Cases, rule: Rule = EXACT) -> None:
        super().__init__(cases, batch.rows, rule)
        self.batch = batch

    def probability(self, root: int) -> TimeFunction:
        return self.curve(lambda failed, working, _: self.batch.probability(root, failed, working))

    def frequency(self, root: int) -> TimeFunction:
        return self.curve(lambda *courses: self.batch.frequency(root, *courses), with_intensities=True)

    def measured(self, measure: Measure, root: int) -> Integral:
        """A root's figure in each sample."""
        return self.summarised(self.frequency(root) if measure.is_frequency else self.probability(root), measure)

    def figure(self, measure: Measure, root: int) -> Integrated:
        """A root's figure where there is a single case. It raises `LimitReached` if floats cannot hold the figure."""
        (value,), (error,) = self.measured(measure, root)
        if not math.isfinite(value):
            raise LimitReached("the figure is outside the range of numbers")
        if value < TINY and self._can_underflow(root):
            raise LimitReached(f"the figure is below {TINY:g}, which is too small for a curve")
        return Integrated(float(value), float(error))

    def _can_underflow(self, root: int) -> bool:
        """Whether a probability that came out as 0 may only be too small for a float."""

        def possible(failed: Array, working: Array, _: Array) -> Array:
            # With 1 for whatever can happen, the sum counts ways, and cannot underflow.
            sides = [(each > 0).astype(float) for each in (failed, working)]
            return np.nan_to_num(self.batch.probability(root, *sides), nan=1.0)

        times = np.array([self.end / 3, self.end])
        return bool(self.curve(possible)(times).any() and self.probability(root)(times).max() < 1e-280)
