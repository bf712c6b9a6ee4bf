"""A probability beside its complement. Taking either from the other in floats would lose the digits of the smaller."""

import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from faultlens.tuples import NamedTuple

# Below this, a float may have lost digits on the way; decimals in the WIDE context never underflow.
TINY = 1e-280
WIDE = Context(prec=30, Emin=MIN_EMIN, Emax=MAX_EMAX)
# Enough digits to take any float from 1 without rounding.
EXACT = Context(prec=400, Emin=MIN_EMIN, Emax=MAX_EMAX)
_LOWEST_LOG = -1e12
_FLOAT_DIGITS = 15
# A decimal with more digits comes from a function or a division, and was rounded.
_EXACT_DIGITS = 40


def as_decimal(number: float | Decimal) -> Decimal:
    """A number as a decimal. A float gives the short decimal that it was read from, not its binary value."""
    return number if isinstance(number, Decimal) else Decimal(repr(number))


class Chance(NamedTuple):
    failed: float
    working: float
    # Whether it comes from decimals by exact arithmetic, and not from a function such as exp.
    exact: bool = False
    # The smaller of the two, where a float cannot hold it.
    least: Decimal | None = None

    @staticmethod
    def of(number: float | Decimal) -> "Chance":
        failed = as_decimal(number)
        working = EXACT.subtract(1, failed)
        least = min(failed, working)
        fits = len(str(least)) <= _FLOAT_DIGITS and (least > TINY or not least)
        exact = fits or len(least.normalize(EXACT).as_tuple().digits) < _EXACT_DIGITS
        return Chance(float(failed), float(working), exact, None if fits else least)

    @staticmethod
    def rare(log: float) -> "Chance":
        """The chance for a probability that is too small for a float, given its natural logarithm."""
        least = WIDE.exp(Decimal(max(log, _LOWEST_LOG)))
        return Chance(float(least), 1.0, False, least)

    @property
    def is_possible(self) -> bool:
        return bool(self.failed or self.least)

    @property
    def log(self) -> float:
        if self.working < self.failed:
            return math.log1p(-self.working)
        if self.failed > TINY:
            return math.log(self.failed)
        return float(WIDE.ln(self.decimals()[0]))

    def opposite(self) -> "Chance":
        return Chance(self.working, self.failed, self.exact, self.least)

    def decimals(self) -> tuple[Decimal, Decimal]:
        """The probabilities of failing and of working as decimals. Both come from the smaller, so they add up to 1."""
        least = as_decimal(min(self.failed, self.working)) if self.least is None else self.least
        most = EXACT.subtract(1, least)
        return (least, most) if self.failed <= self.working else (most, least)

    def times(self, share: Decimal) -> "Chance":
        """The chance of a share of these failures."""
        if share == 1:
            return self
        product = Chance.of(EXACT.multiply(share, self.decimals()[0]))
        if self.exact or not share:
            return product
        return Chance(product.failed, product.working, False, None if product.failed > TINY else product.least)


CERTAIN, EVEN = Chance(1.0, 0.0, True), Chance(0.5, 0.5, True)
