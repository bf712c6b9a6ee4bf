"""Where a curve jumps or bends: the test instants, and the times over which its laws change."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from faultlens.engines.bdd.batch import Array
from faultlens.engines.context import LimitReached
from faultlens.model.law import Tests, Timing

MOST_INSTANTS = 5_000_000
# Beyond this many tests, floats no longer tell the times within one interval apart.
_MOST_PERIODS = 1e10
# Summing over a run of whole periods takes about as long as integrating this many of them.
RUN_COST = 60


def instants(tests: Tests, start: float, end: float) -> Array:
    """The times of the tests from one time to another."""
    least = max(math.ceil((start - tests.first) / tests.interval), 0)
    return tests.first + tests.interval * np.arange(least, math.floor((end - tests.first) / tests.interval) + 1.0)


def tests_until(tests: Tests, end: float) -> float:
    return max((end - tests.first) / tests.interval + 1, 0)


def distinct(times: Array) -> Array:
    """Sorts times. Of those that differ by rounding alone, the first stays."""
    times = np.sort(times)
    return times[np.diff(times, prepend=-1.0) > 2e-13 * times]


class Schedule:
    """The instants that cut the mission into stretches on which a curve is smooth.

    Tests that come very often are `fast`. They form a pattern that repeats with `period`, so that not each repeat has
    to be integrated.
    """

    def __init__(self, timings: Iterable[Timing], end: float, jumps: Array | None = None) -> None:
        """`jumps` has the times, other than tests, at which a probability may jump."""
        self.end, self.jumps = end, np.empty(0) if jumps is None else jumps
        # The shortest time over which a law changes much: after the start, and after a test.
        self.first_scale = self.test_scale = math.inf
        tests, landmarks = set[Tests](), [np.array([0.0, end]), self.jumps]
        for timing in timings:
            self.first_scale = min(self.first_scale, timing.settling)
            if timing.tests:
                self.test_scale = min(self.test_scale, timing.settling)
                tests.update([timing.tests, *timing.more_tests])
            if len(timing.landmarks):
                landmarks.append(timing.landmarks)
        self.tests = sorted(each for each in tests if each.first < end)
        if any(tests_until(each, end) > _MOST_PERIODS for each in self.tests):
            raise LimitReached(f"an event is tested more than {_MOST_PERIODS:.0e} times in the mission")
        fast = self._choose_fast()
        self.fast, self.period = self.tests[:fast], _period(self.tests[:fast])
        landmarks += [instants(each, 0, end) for each in self.tests[fast:]] + [
            np.array([each.first for each in self.fast])
        ]
        if self.fast:
            landmarks.append(self.first_scale * 4.0 ** np.arange(4))
        knots = np.concatenate(landmarks)
        # Between two knots the curve is smooth, but for the fast tests.
        self.knots = np.append(distinct(knots[(knots >= 0) & (knots < end * (1 - 2e-13))]), end)

    def _choose_fast(self) -> int:
        costs = []
        for fast in range(min(len(self.tests), 50) + 1):
            slow = 1 + sum(tests_until(each, self.end) for each in self.tests[fast:])
            period = _period(self.tests[:fast])
            costs.append(slow * (1 + RUN_COST * sum(period / each.interval for each in self.tests[:fast])))
        if min(costs) > MOST_INSTANTS:
            raise LimitReached(f"the tests do not repeat, and have more than {MOST_INSTANTS:,} instants in the mission")
        return 0 if costs[0] < 2000 else costs.index(min(costs))

    def cut(self, start: float, end: float) -> Array:
        """The ends of the smooth stretches from one time to another, where no knot lies between."""
        inner = np.concatenate([np.empty(0), *(instants(each, start, end) for each in self.fast)])
        inner = inner[(inner > start * (1 + 2e-13)) & (inner < end * (1 - 2e-13))]
        return np.concatenate([[start], distinct(inner), [end]])


def _period(tests: list[Tests]) -> float:
    """The time after which they all repeat."""
    if not tests:
        return 0.0
    ratios = [Fraction(each.interval / tests[0].interval).limit_denominator(1000) for each in tests]
    if any(
        abs(float(ratio) * tests[0].interval / each.interval - 1) > 1e-15
        for ratio, each in zip(ratios, tests, strict=True)
    ):
        return math.inf
    return tests[0].interval * min(math.lcm(*(ratio.numerator for ratio in ratios)), 10**18)
