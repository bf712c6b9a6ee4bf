"""Probabilities as numbers, including those too small for a float."""

import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import NamedTuple

# Below this, a float may have lost digits on the way; decimals in the WIDE context never underflow.
TINY = 1e-280
WIDE = Context(prec=30, Emin=MIN_EMIN, Emax=MAX_EMAX)

Chances = tuple[float | None, ...]


class Figure(NamedTuple):
    """A probability. Where `value` underflows, its natural logarithm still holds it."""

    value: float
    log: float

    @staticmethod
    def of(number: float | Decimal) -> "Figure":
        if not number:
            return Figure(0.0, -math.inf)
        value = min(rounded(float(number)), 1.0)
        return Figure(value, math.log(value) if value > TINY else float(WIDE.ln(Decimal(number))))


def rounded(value: float) -> float:
    """Drops the last digits, which are only the noise of binary arithmetic."""
    return float(f"{value:.15g}")


def filled(chances: Chances) -> list[float]:
    """For when the events without data are known not to matter: any value then gives the same result."""
    return [0.5 if each is None else each for each in chances]
