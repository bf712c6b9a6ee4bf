"""In the worker: a probability, or bounds on it, and its side of a threshold."""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

from faultlens.analysis.figures import TINY, WIDE, Figure
from faultlens.analysis.worker import Run
from faultlens.engines.base import LimitReached
from faultlens.model.circuit import Circuit
from faultlens.model.transforms import only_root

# Floats that are this close may differ by rounding alone.
ROUNDING = 1e-9


class Estimate(NamedTuple):
    """Without a figure, only the bounds are known. With neither, the condition has probability 0."""

    figure: Figure | None = None
    bounds: tuple[float, float] | None = None
    # The sign of the probability less the threshold, where one was given and it is decided.
    side: int | None = None

    @property
    def interval(self) -> tuple[float, float] | None:
        return (self.figure.value, self.figure.value) if self.figure else self.bounds


def estimate_job(run: Run, circuit: Circuit, chances: Sequence[float], threshold: str | None = None) -> Estimate:
    """The first root's probability, divided by the second's if there is one."""
    if hasattr(run.engine, "bounds"):
        return _bound(run, circuit, chances, threshold)

    def evaluate(number: Any) -> tuple[Any, Any]:
        values = run.engine.probabilities(circuit, [number(repr(each)) for each in chances], run.context)
        return number(values[0]), number(values[1] if len(values) > 1 else 1)

    joint, given = evaluate(float)
    with localcontext(WIDE):
        if joint < TINY:
            joint, given = evaluate(Decimal)
        if not given:
            return Estimate()
        figure = Figure.of(joint / given)
    if threshold is None:
        return Estimate(figure)
    difference: Any = figure.value - float(threshold)
    if abs(difference) <= figure.value * ROUNDING + TINY:
        joint, given = evaluate(Fraction)
        difference = joint / given - Fraction(threshold)
    return Estimate(figure, None, (difference > 0) - (difference < 0))


def _bound(run: Run, circuit: Circuit, chances: Sequence[float], threshold: str | None) -> Estimate:
    parts = [run.engine.bounds(only_root(circuit, n), chances, run.context) for n in range(len(circuit.roots))]
    intervals = [(0.0, 1.0), (0.0, 1.0) if len(parts) > 1 else (1.0, 1.0)]
    while fresh := {n: found for n, part in enumerate(parts) if (found := next(part, None))}:
        intervals = [fresh.get(n, interval) for n, interval in enumerate(intervals)]
        (low, high), (given_low, given_high) = intervals
        if not given_low:
            continue
        low, high = low / given_high, min(1.0, high / given_low)
        if threshold is not None and not low <= float(threshold) <= high:
            return Estimate(None, (low, high), 1 if low > float(threshold) else -1)
        run.report(Estimate(None, (low, high)))
        if high - low <= high * 10 * ROUNDING and run.context.variant == "check":
            return Estimate(None, (low, high))
    raise LimitReached("it proves bounds, never the exact value")
