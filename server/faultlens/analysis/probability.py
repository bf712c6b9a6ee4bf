"""The exact probability of an event or a formula, or else proven bounds on it."""

import math
from collections.abc import Collection, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

from faultlens.analysis import strategy
from faultlens.analysis.answers import Probability
from faultlens.analysis.data import TINY, WIDE, Data, Figure, data_of, filled, no_data, target
from faultlens.analysis.inquiry import Inquiry, disagreement, status, unconfirmed
from faultlens.analysis.options import Control, Options
from faultlens.analysis.race import Outcome
from faultlens.analysis.relevance import missing_data
from faultlens.analysis.worker import Run
from faultlens.engines.base import LimitReached
from faultlens.model.circuit import Circuit
from faultlens.model.graph import Model
from faultlens.model.lowering import lower
from faultlens.model.transforms import only_root

# Floats that are this close may differ by rounding alone.
_ROUNDING = 1e-9
_CHECK_SECONDS = 15.0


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
    if abs(difference) <= figure.value * _ROUNDING + TINY:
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
        if high - low <= high * 10 * _ROUNDING and run.context.variant == "check":
            return Estimate(None, (low, high))
    raise LimitReached("it proves bounds, never the exact value")


def best_estimate(outcome: Outcome) -> Estimate:
    found: Estimate = outcome.value or next((value for _, value in outcome.partials), Estimate())
    return found


def estimate(
    inquiry: Inquiry, circuit: Circuit, data: Data, threshold: str | None = None
) -> tuple[Probability, int | None]:
    """The answer, and on which side of the threshold it lies."""
    entries = strategy.plan("probabilities", circuit, inquiry.options)
    if missing := missing_data(inquiry, circuit, data):
        return Probability(engine="none", complete=False, reason=no_data(missing), missing=missing), None
    chances = filled(data.chances)
    outcome = inquiry.race(entries, estimate_job, circuit, chances, threshold)
    found, checked = best_estimate(outcome), None
    if inquiry.options.cross_check and outcome.engine and found.interval:
        checked = confirm(inquiry, circuit, chances, outcome.engine, found.interval)
    value, log = found.figure or (None, None)
    low, high = found.interval or (None, None)
    answer = Probability(
        **status(outcome),
        mission=data.mission,
        cross_check=checked,
        probability=value,
        log_probability=log,
        lower=low,
        upper=high,
    )
    return answer, found.side


def confirm(
    inquiry: Inquiry,
    circuit: Circuit,
    chances: Sequence[float],
    engine: str,
    claimed: tuple[float, float],
    what: str = "the probability",
) -> str:
    """Has another engine compute or bound a probability, and says how closely that pins it down."""
    entries = [each._replace(variant="check") for each in strategy.second_opinion("probabilities", circuit, engine)]
    second = inquiry.afresh(_CHECK_SECONDS).race(entries, estimate_job, circuit, chances)
    interval, other = best_estimate(second).interval, status(second)["engine"]
    if interval is None:
        return unconfirmed(second)
    low, high = interval
    if claimed[1] < low * (1 - _ROUNDING) - TINY or claimed[0] > high * (1 + _ROUNDING) + TINY:
        raise disagreement(engine, other, what, f": {claimed[0]:.12g} against {low:.12g} to {high:.12g}")
    if math.isclose(low, high, rel_tol=100 * _ROUNDING):
        return f"{engine} and {other} agree on {what}."
    return f"{other} proves only that {what} is between {low:.6g} and {high:.6g}."


def probability(
    model: Model, event: str | None, options: Options, control: Control | None = None, failed: Collection[str] = ()
) -> Probability:
    """Given that the basic events in `failed` have failed of themselves."""
    name = target(model, event)
    circuit = lower(model, [name])
    answer, _ = estimate(
        Inquiry(options, control), circuit, data_of(model, circuit.names, options.mission).given(failed)
    )
    return answer.about(name)
