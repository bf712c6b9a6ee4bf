"""In the worker: a probability, or bounds on it, and its side of a threshold."""

import math
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal, localcontext
from typing import Any

from faultlens.analysis.precision import Magnitude, sign
from faultlens.circuit.nodes import Circuit
from faultlens.circuit.transforms import only_root
from faultlens.engines.context import Budget, LimitReached, Method, Retired
from faultlens.engines.tasks import BOUNDS, PROBABILITIES, Interval
from faultlens.model.chance import EXACT, TINY, WIDE, Chance
from faultlens.solving.worker import Run
from faultlens.tuples import NamedTuple

# Floats that are this close may differ by rounding alone.
ROUNDING = 1e-9
_BRIEF_SECONDS = 1.0


class Estimate(NamedTuple):
    """What is known of a probability: its exact value, or else bounds. With neither, its condition is impossible."""

    exact: Magnitude | None = None
    # Bounds on the probability, and on its complement.
    bounds: tuple[Interval, Interval] | None = None
    # The sign of the probability less the threshold, where one was given and it is decided.
    side: int | None = None

    @property
    def intervals(self) -> tuple[Interval, Interval] | None:
        if self.exact is None:
            return self.bounds
        complement = -math.expm1(self.exact.log)
        return (self.exact.value, self.exact.value), (complement, complement)


def is_tight(intervals: Iterable[Interval]) -> bool:
    """Whether bounds are as close as rounding lets them be."""
    return all(high - low <= high * 10 * ROUNDING for low, high in intervals)


def estimates_job(run: Run, circuit: Circuit, chances: Sequence[Chance]) -> dict[int, Magnitude]:
    """The probability of each root whose diagram is small, by its place. They share one diagram if that is small."""
    places = range(len(circuit.roots))
    try:
        return dict(
            enumerate(_magnitudes(run._replace(context=run.context._replace(budget=Budget.SMALL)), circuit, chances))
        )
    except LimitReached:
        found: dict[int, Magnitude] = {}
    for place in places:
        with suppress(LimitReached):
            (found[place],) = _magnitudes(run, only_root(circuit, place), chances)
            run.report(found)
    return found


def _magnitudes(run: Run, circuit: Circuit, chances: Sequence[Chance]) -> list[Magnitude]:
    pairs = run.solver(PROBABILITIES).probabilities(circuit, [each[:2] for each in chances], run.context)
    with localcontext(WIDE):
        if min(map(min, pairs)) < TINY:
            pairs = run.solver(PROBABILITIES).probabilities(circuit, [each.decimals() for each in chances], run.context)
        return [Magnitude.of(*pair) for pair in pairs]


def estimate_job(run: Run, circuit: Circuit, chances: Sequence[Chance], threshold: str | None = None) -> Estimate:
    """The probability of the first root, and its side of the threshold.

    A second root must exclude the first. The probability is then given that one of the two holds.
    """
    if run.engine.offers(BOUNDS):
        return _bound(run, circuit, chances, threshold)

    def evaluate(pairs: list[Any]) -> tuple[Any, Any]:
        first, *second = run.solver(PROBABILITIES).probabilities(circuit, pairs, run.context)
        return (first[0], second[0][0]) if second else first

    true, false = evaluate([each[:2] for each in chances])
    with localcontext(WIDE):
        if min(true, false) < TINY:
            true, false = evaluate([each.decimals() for each in chances])
        true, false = Decimal(true), Decimal(false)
        if not true + false:
            return Estimate()
        true, false = true / (true + false), false / (true + false)
        exact = Magnitude.of(true, false)
        if threshold is None:
            return Estimate(exact)
        bound = Decimal(threshold)
        difference = true - bound if true < false else EXACT.subtract(1, bound) - false
        if not true or not false or abs(difference) > min(true, false) * Decimal(ROUNDING):
            return Estimate(exact, None, sign(difference))

    from faultlens.analysis.quantities.ties import side_of

    return Estimate(exact, None, side_of(bound, chances, evaluate))


def _share(own: Interval, other: Interval) -> Interval:
    """Bounds on own / (own + other)."""
    return own[0] / (own[0] + other[1]), own[1] / (own[1] + other[0])


def _bound(run: Run, circuit: Circuit, chances: Sequence[Chance], threshold: str | None) -> Estimate:
    pairs = [each[:2] for each in chances]
    parts = [run.solver(BOUNDS).bounds(only_root(circuit, n), pairs, run.context) for n in range(len(circuit.roots))]
    patience = time.process_time() + (_BRIEF_SECONDS if run.context.budget is Budget.BRIEF else math.inf)
    known = [((0.0, 1.0), (0.0, 1.0))] * len(parts)
    while fresh := {n: found for n, part in enumerate(parts) if (found := next(part, None))}:
        known = [fresh.get(n, each) for n, each in enumerate(known)]
        true, false = known[0]
        if len(parts) > 1:
            if not true[0] + known[1][0][0]:
                continue
            true, false = _share(true, known[1][0]), _share(known[1][0], true)
        if threshold is not None:
            bound, complement = float(threshold), float(EXACT.subtract(1, Decimal(threshold)))
            if true[0] > bound or false[1] < complement:
                return Estimate(None, (true, false), 1)
            if true[1] < bound or false[0] > complement:
                return Estimate(None, (true, false), -1)
        run.report(Estimate(None, (true, false)))
        if threshold is None and is_tight((true, false)):
            if run.context.method is Method.CONFIRMING:
                return Estimate(None, (true, false))
            break
        if time.process_time() > patience:
            break
    raise Retired("it proves bounds, never the exact value")
