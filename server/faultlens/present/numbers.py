"""Numbers as text, for people and for programs. Neither ever shows 0 for a probability that is not."""

import math
from decimal import Decimal

from faultlens.analysis.precision import rounded

_SMALLEST = 1e-300
_NEARLY_CERTAIN = 1e-12


def _from_logarithm(log: float, digits: int) -> str:
    exponent = math.floor(log / math.log(10))
    mantissa, _, carry = f"{math.exp(log - exponent * math.log(10)):.{digits - 1}e}".partition("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{exponent + int(carry)}"


def _underflows(value: float, log: float | None) -> bool:
    return 0 <= value < _SMALLEST and log is not None and math.isfinite(log)


def exact(value: float, log: float | None = None) -> str:
    """A number with all its digits. `log` is its natural logarithm, which survives where the value underflows."""
    return _from_logarithm(log or 0, 10) if _underflows(value, log) else repr(value)


def exact_or_empty(value: float | None, log: float | None = None) -> str:
    """A number as a CSV cell, which is empty if the number is unknown."""
    return "" if value is None else exact(value, log)


def exact_once_rounded(value: float, log: float | None) -> str:
    """A faster `exact(rounded(value), log)`: all the digits of a value but the noise in its last ones."""
    return f"{value:.15g}" if _SMALLEST < value < 0.5 else exact(rounded(value), log)


def short(value: float | None, log: float | None = None, digits: int = 4) -> str:
    if value is None:
        return "unknown"
    if _underflows(value, log):
        return _from_logarithm(log or 0, digits)
    if value < 0:
        return f"-{short(-value, digits=digits)}"
    if math.isinf(value):
        return "∞"
    if log is not None and -_NEARLY_CERTAIN < log < 0:
        return f"1 − {short(-log, digits=min(digits, 4))}"
    text = f"{value:.{digits}g}"
    if text == "1" and value < 1:
        # Nearly certain is not certain.
        return next(each for more in range(digits, 18) if (each := f"{value:.{more}g}") != "1")
    if not 0 < abs(value) < 1e-3 and "e" not in text:
        return text
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def needs_exponent(value: float, log: float | None, digits: int) -> bool:
    """Whether `short` writes the value with an exponent."""
    size = abs(float(f"{value:.{digits}g}"))
    return _underflows(value, log) or 0 < abs(value) < 1e-3 or 10**digits <= size < math.inf


def with_exponent(value: float, log: float | None, digits: int) -> str:
    """A number in scientific notation, for a column in which another number needs an exponent."""
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    is_nearly_certain = (log is not None and -_NEARLY_CERTAIN < log < 0) or (value < 1 and exponent == "+00")
    if not value or math.isinf(value) or _underflows(value, log) or is_nearly_certain:
        return short(value, log, digits)
    return f"{mantissa}e{int(exponent)}" if int(exponent) else mantissa


def outwards(lower: float, upper: float, digits: int) -> tuple[float, float]:
    """Rounds bounds so that they are still bounds."""

    def rounded_to(value: float, rounding: str) -> float:
        if math.isinf(value):
            return value
        number = Decimal(value)
        return float(number.quantize(Decimal(1).scaleb(number.adjusted() + 1 - digits), rounding)) + 0.0

    return rounded_to(lower, "ROUND_FLOOR"), rounded_to(upper, "ROUND_CEILING")


def bounds(lower: float, upper: float, digits: int = 4) -> str:
    low, high = outwards(lower, upper, digits)
    return f"between {short(low, digits=digits)} and {short(high, digits=digits)}"


def whole(count: int) -> str:
    # Through a decimal, since `str` refuses integers of more than 4,300 digits.
    return f"{Decimal(count):,}" if count < 10**30 else f"about {Decimal(count):.3e}".replace("e+", "e")


def counted(count: int, noun: str) -> str:
    return f"{whole(count)} {noun}{'' if count == 1 else 's'}"


def share(log: float | None, whole_log: float | None) -> str:
    """One figure as a percentage of another, given their logarithms; empty where that is unknown."""
    if log is None or whole_log is None or math.isinf(whole_log):
        return ""
    return "0.0%" if math.isinf(log) else percentage(math.exp(max(min(log - whole_log, 50), -50)))


def percentage(part: float | None) -> str:
    return "" if part is None else f"{100 * part:.1f}%" if abs(part) >= 0.001 or not part else "<0.1%"
