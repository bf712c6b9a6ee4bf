"""Importance as proven intervals, from the diagram of a circuit that lacks only failures of small probability."""

import math
from collections.abc import Sequence
from typing import NoReturn

from faultlens.analysis.answers import EventImportance
from faultlens.analysis.precision import Chances, filled, folded, known_states, rounded
from faultlens.analysis.quantities.probability import tightest
from faultlens.analysis.quantities.probability_job import ROUNDING, Estimate, estimate_job
from faultlens.circuit.nodes import Circuit
from faultlens.engines.context import Retired
from faultlens.engines.tasks import LOWER_SENSITIVITIES, Interval
from faultlens.model.chance import TINY
from faultlens.solving.race import Partials
from faultlens.solving.worker import Run
from faultlens.tuples import NamedTuple


class Approximation(NamedTuple):
    """The figures of a function that implies the event, and a bound on the event's own probability."""

    total: float
    # For each variable: the probability given that it fails, and given that it works.
    conditionals: Sequence[tuple[float, float]]
    upper: float


def approximation_job(run: Run, circuit: Circuit, chances: Chances) -> NoReturn:
    """Reports ever better approximations, or just bounds on the probability where the engine has no more."""
    circuit, known = folded(circuit, chances), filled(chances)
    if not run.engine.offers(LOWER_SENSITIVITIES):
        estimate_job(run, circuit, known)
        raise Retired("it proves bounds, never the exact values")
    # Given an event, what the approximation lacks is divided by that event's probability. So the rarest event
    # decides when the approximation is close enough.
    rarest = min((least for each in known if (least := min(each[:2]))), default=1.0)
    best = Approximation(-1.0, (), 1.0)
    solver, pairs = run.solver(LOWER_SENSITIVITIES), [chance[:2] for chance in known]
    for (total, _), figures, lost in solver.lower_sensitivities(circuit, pairs, run.context):
        upper = min(best.upper, (total + lost) * (1 + ROUNDING) + TINY)
        if total >= best.total:
            best = Approximation(total, [(failed, working) for failed, working, *_ in figures], upper)
        run.report(best := best._replace(upper=upper))
        if lost <= ROUNDING * rarest * total + TINY:
            break
    raise Retired("it proves bounds, never the exact values")


def best_approximation(partials: Partials) -> Approximation | None:
    found = next((each for _, each in partials if isinstance(each, Approximation)), None)
    if found is None:
        return None
    own = Estimate(None, (probability_bounds(found), (0.0, 1.0)))
    together = tightest([(engine, own if each is found else each) for engine, each in partials]).bounds
    assert together
    return found._replace(upper=together[0][1])


def _below(value: float) -> float:
    return value * (1 - ROUNDING) if value > TINY else 0.0


def probability_bounds(found: Approximation) -> Interval:
    return _below(found.total), found.upper


def _quotient(top: Interval, bottom: Interval) -> Interval:
    """The bounds on a quotient whose `bottom` is not negative."""
    low, high = top
    return (
        low / bottom[1] if low >= 0 else low / bottom[0] if bottom[0] else -math.inf,
        high / bottom[1] if high <= 0 else high / bottom[0] if bottom[0] else math.inf,
    )


def _clipped(interval: Interval, lowest: float, highest: float) -> Interval:
    return float(max(interval[0], lowest)), float(min(interval[1], highest))


def intervals(found: Approximation, chances: Chances, monotone: bool) -> list[tuple[EventImportance, EventImportance]]:
    """For each variable, the least and the most that its measures can be. Without a lower bound, no ratio has any."""
    total = probability_bounds(found)
    lacking, fixed, result = total[1] - total[0], known_states(chances), []
    for place, (chance, known) in enumerate(zip(chances, filled(chances), strict=True)):
        # All that is lacking may lie on one side of the variable.
        failed, working = (
            (_below(given), min(given * (1 + ROUNDING) + lacking / share, 1.0) if share > TINY else 1.0)
            for given, share in zip(found.conditionals[place], known[:2], strict=True)
        )
        if place in fixed:
            failed, working = (total, (0.0, 1.0)) if fixed[place] else ((0.0, 1.0), total)
        if monotone:
            failed, working = _clipped(failed, total[0], 1), _clipped(working, 0, total[1])
        slope = _clipped((failed[0] - working[1], failed[1] - working[0]), 0 if monotone else -1, 1)
        # The next float up covers a probability that underflowed.
        own = _below(known.failed), math.nextafter(known.failed, 2) if known.is_possible else 0.0
        critical = min(slope[0] * each for each in own), max(slope[1] * each for each in own)
        ratios: list[Sequence[float | None]] = [(None, None)] * 4
        if total[0]:
            least = 1 if monotone else 0
            diagnostic = _clipped(_quotient((failed[0] * own[0], failed[1] * own[1]), total), 0, 1)
            ratios = [
                _clipped(_quotient(critical, total), -math.inf, 1),
                diagnostic if chance else (None, None),
                _clipped(_quotient(failed, total), least, math.inf),
                _clipped(_quotient(total, working), least, math.inf),
            ]
        low, high = (
            EventImportance(chance and rounded(chance.failed), slope[end], *(each[end] for each in ratios))
            for end in (0, 1)
        )
        result.append((low, high))
    return result
