"""Dimensions, as powers of time. A bare number may be in hours, per hour or neither, so a dimension is a range."""

import math
from collections.abc import Sequence

from faultlens.tuples import NamedTuple

MOST_POWER = 1e100


class Dimension(NamedTuple):
    low: float
    high: float

    def fits(self, power: float) -> bool:
        return self.low <= power <= self.high

    def times(self, other: "Dimension") -> "Dimension":
        return Dimension(self.low + other.low, self.high + other.high)

    def raised(self, exponent: float) -> "Dimension":
        if self.is_bare:
            reach = min(max(self.high * abs(exponent), 1), MOST_POWER)
            return Dimension(-reach, reach)
        return Dimension(*sorted((self.low * exponent, self.high * exponent)))

    @property
    def is_bare(self) -> bool:
        return self.low == -self.high < 0

    @property
    def power(self) -> float:
        """The likeliest power of time, in which bare numbers count as plain factors."""
        middle = (self.low + self.high) / 2
        return middle if self.low == self.high else math.copysign(math.ceil(abs(middle)), middle)

    @property
    def unit(self) -> str:
        """The unit to write after a number in base units, such as `/h`."""
        return {0.0: "", 1.0: " h", -1.0: "/h"}.get(self.power, f" h^{self.power:g}")

    @property
    def noun(self) -> str:
        return noun_of(self.power)


BARE, PLAIN, TIME, RATE = Dimension(-1, 1), Dimension(0, 0), Dimension(1, 1), Dimension(-1, -1)


def noun_of(power: float) -> str:
    return {0.0: "a plain number", 1.0: "a time", -1.0: "a rate"}.get(power, f"in hours to the power {power:g}")


def common(dimensions: Sequence[Dimension]) -> Dimension | None:
    """The range of powers that fits all the dimensions, or None if they conflict."""
    low, high = max(each.low for each in dimensions), min(each.high for each in dimensions)
    return Dimension(low, high) if low <= high else None
