"""Decides in fractions on which side of a limit a probability lies, where floats are too close to tell."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction

from faultlens.analysis.precision import sign
from faultlens.model.chance import Chance

Exact = tuple[Fraction, Fraction]

# How far, relatively, a law that uses exp or the like may be from its true value.
_LAW_ERROR = Fraction(1, 10**13)
# A fraction of a smaller number would be too long to compute with, and no threshold can tell them apart.
_LEAST_FRACTION = Decimal("1e-2000")


def side_of(limit: Decimal, chances: Sequence[Chance], evaluate: Callable[[list[Exact]], Exact]) -> int | None:
    """The sign of the probability minus the limit; None where the errors of the laws could turn it."""
    sides = set()
    for error in [0] if all(each.exact for each in chances) else [-_LAW_ERROR, _LAW_ERROR]:
        true, false = evaluate([_fractions(each, error) for each in chances])
        excess = true - Fraction(limit) * (true + false)
        sides.add(sign(excess))
    return sides.pop() if len(sides) == 1 else None


def _fractions(chance: Chance, error: Fraction | int) -> Exact:
    least = min(chance.decimals())
    smaller = Fraction(least and max(least, _LEAST_FRACTION))
    failed = smaller if chance.failed <= chance.working else 1 - smaller
    if not chance.exact:
        failed += smaller * error
    return failed, 1 - failed
