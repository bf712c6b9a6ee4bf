"""The values of a swept parameter at which a proof test falls on the end of the mission.

A figure at the end jumps at each of them, since on one side the test has just been made, and on the other it is due.
"""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from faultlens.model.graph import Model
from faultlens.model.measuring import proof_tests
from faultlens.tuples import NamedTuple

_DIGITS, _SURE_DIGITS = 9, 12
_MOST_TESTS = 10**9


class Jumps(NamedTuple):
    """The jumps that one schedule of tests causes, each known by the number of its test. The first test is 0."""

    # Three rising values of the parameter, and at each the number of the test, with its fraction, at the mission's end.
    values: tuple[Fraction, ...]
    ends: tuple[Fraction, ...]

    @property
    def _has_more_tests_above(self) -> bool:
        return self.ends[0] < self.ends[2]

    @property
    def tests(self) -> range:
        """The tests that fall on the mission's end within the range, from the parameter's lowest value upwards."""
        least, most = (float(f"{float(each):.{_SURE_DIGITS}g}") for each in sorted(self.ends[::2]))
        tests = range(max(0, math.ceil(least)), min(math.floor(most), _MOST_TESTS) + 1)
        return tests if self._has_more_tests_above else tests[::-1]

    def _value(self, test: int) -> Decimal:
        """The value of the parameter at which a test falls on the mission's end, interpolated by the cross-ratio.

        It is exact where the times are all linear in the parameter, or all in its reciprocal.
        """
        (low, middle, high), (first, second, third) = self
        near = (test - third) * (second - first) * (middle - high)
        far = (test - first) * (second - third) * (middle - low)
        return Decimal(f"{float((near * low - far * high) / (near - far)):.{_SURE_DIGITS}g}")

    def sides(self, test: int) -> tuple[Decimal, Decimal]:
        """The values just below and just above a jump. At the jump itself, the test is still due."""
        value, digits = self._value(test), Context(_DIGITS)
        below, above = (Context(_DIGITS, rounding).plus(value) for rounding in (ROUND_FLOOR, ROUND_CEILING))
        return (below, digits.next_plus(above)) if self._has_more_tests_above else (digits.next_minus(below), above)

    def when_due(self, test: int) -> Decimal:
        return self.sides(test)[not self._has_more_tests_above]


def jumps_between(values: Sequence[Decimal], models: Sequence[Model]) -> list[Jumps]:
    """The jumps of each schedule that has any. It takes three rising values, and the model as it is at each."""
    found: dict[tuple[float, ...], None] = {}
    for name in models[0].laws:
        own = (_ends(model, name) if name in model.laws else [] for model in models)
        found |= dict.fromkeys(zip(*own, strict=False))
    moving = (ends for ends in found if ends[0] < ends[1] < ends[2] or ends[0] > ends[1] > ends[2])
    jumps = (Jumps(tuple(map(Fraction, values)), tuple(map(Fraction, ends))) for ends in moving)
    return [each for each in jumps if each.tests]


def _ends(model: Model, name: str) -> list[float]:
    mission = model.mission_time(model.override)
    return [(mission - each.first) / each.interval for each in proof_tests(model, name)]
