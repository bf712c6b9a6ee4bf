"""What each variable contributes to a measure over the mission.

Fixing a variable and evaluating the diagram again keeps every digit, but costs a pass for each variable. In a large
model, one pass down the diagram gives all the slopes, and only the variables for which that cancels digits are fixed.
"""

import math
from collections.abc import Sequence

import numpy as np

from faultlens.analysis.curves.arrays.measures import Curves, Function, as_floats
from faultlens.analysis.curves.arrays.roots import Roots
from faultlens.analysis.curves.results import Contribution
from faultlens.engines.bdd.batch import Array
from faultlens.model.law import Numbers
from faultlens.syntax.measures import Measure

_CELLS = 1 << 20
# Up to so many variables, each is fixed in turn.
FEW = 40
# A figure that is a smaller share of the whole than this has lost too many digits in a subtraction.
_CANCELLED = 1e-3
# The imaginary part of a function at x + ih, over h, is its slope to all digits, if h is this small.
_STEP = 1e-40


def contributions_to(roots: Roots, measure: Measure, *, only_rises: bool) -> tuple[float, list[Contribution]]:
    total, count = roots.figure(measure, 0).value, roots.batch.variables
    found: dict[int, Contribution] = {}
    if count > FEW and total and (only_rises or not measure.is_frequency):
        found = _from_slopes(roots, measure, total)
    if rest := [place for place in range(count) if place not in found]:
        found |= zip(rest, _from_fixing(roots, measure, rest), strict=True)
    return total, [found[place] for place in range(count)]


def _summarised(roots: Roots, measure: Measure, function: Function, rows: int, variables: int) -> Array:
    """Sums up a function that gives `rows` curves for each variable. The result has the shape (rows, variables)."""
    curves = Curves(roots.cases, max(roots.rows, rows * variables))
    curve = curves.curve(function, with_intensities=True, outputs=rows * variables)
    return curves.summarised(curve, measure, rows * variables).value.reshape(rows, variables)


def _from_fixing(roots: Roots, measure: Measure, places: list[int]) -> list[Contribution]:
    batch = roots.batch

    def fixed(courses: Sequence[Array], some: list[int], *, is_failed: bool) -> tuple[Array, Array]:
        """The probability and the measure's curve, with each of some variables fixed in its own copy of the times."""
        failed, working, intensities = (np.repeat(course[:, None], len(some), 1) for course in courses)
        own = some, np.arange(len(some))
        failed[own], working[own], intensities[own] = is_failed, not is_failed, 0.0
        failed, working, intensities = (each.reshape(batch.variables, -1) for each in (failed, working, intensities))
        probability = batch.probability(0, failed, working)
        curve = batch.frequency(0, failed, working, intensities) if measure.is_frequency else probability
        return probability.reshape(len(some), -1), curve.reshape(len(some), -1)

    def curves(failed: Array, working: Array, intensities: Array) -> Array:
        step, parts = max(1, _CELLS // (max(batch.rows, 1) * failed.shape[1])), []
        for start in range(0, len(places), step):
            some, courses = places[start : start + step], (failed, working, intensities)
            if_failed, always = fixed(courses, some, is_failed=True)
            if_working, never = fixed(courses, some, is_failed=False)
            parts.append(
                np.array([failed[some], intensities[some], if_failed, if_working, always, never, working[some] * never])
            )
        return np.hstack(parts)

    own, intensity, if_failed, if_working, always, never, while_working = _summarised(
        roots, measure, curves, 7, len(places)
    )
    return list(
        map(Contribution, *map(as_floats, (own, intensity, if_failed - if_working, always, never, while_working)))
    )


def _from_slopes(roots: Roots, measure: Measure, total: float) -> dict[int, Contribution]:
    """The contributions of the variables for which the slopes keep enough digits."""

    def curves(failed: Array, working: Array, intensities: Array) -> Array:
        # Where failures only make the root true, its frequency is its slope in the direction of the intensities.
        nudge: Numbers = _STEP * 1j * intensities if measure.is_frequency else 0.0
        probability, slopes = roots.batch.slopes(0, failed + nudge, working - nudge)
        conditionals = probability, probability + (working - nudge) * slopes, probability - (failed + nudge) * slopes
        whole, always, never = (each.imag / _STEP if measure.is_frequency else each for each in conditionals)
        whole, base = np.broadcast_to(whole, failed.shape), np.broadcast_to(2 * probability.real, failed.shape)
        # A difference that is nearly 0 is mostly rounding, which an integration would chase. So each is taken with
        # the whole added, and the whole is taken too.
        raised = always + whole, never + whole, working * never + whole
        return np.array([failed, intensities, abs(slopes.real) + base, base, whole, *raised])

    count = roots.batch.variables
    own, intensity, slope, base, whole, *raised = _summarised(roots, measure, curves, 8, count)
    always, never, while_working = (each - whole for each in raised)
    if not math.isclose(whole[0], total, rel_tol=1e-6):
        # Near a probability of 1, the slopes themselves cancel.
        return {}
    found = map(Contribution, *map(as_floats, (own, intensity, slope - base, always, never, while_working)))
    return {place: each for place, each in enumerate(found) if min(each.if_always, each.if_never) > _CANCELLED * total}
