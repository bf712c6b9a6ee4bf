"""The ranges that values must lie in, and what to say about text that is no number."""

import math
import re
from decimal import Decimal

from faultlens.syntax.diagnostic import Diagnostic, Fix, replacement
from faultlens.syntax.patterns import lazy
from faultlens.syntax.tree import Expression, Word
from faultlens.syntax.units import SHOWN_UNITS, UNITS, unit_name
from faultlens.syntax.words import NUMBER
from faultlens.tuples import NamedTuple

OUT_OF_RANGE = "outside the range of numbers (about 1e-308 to 1e308)"
_WITH_UNIT = lazy(rf"([+-]?{NUMBER})\s*(.*)", re.DOTALL)


class Range(NamedTuple):
    wording: str
    lowest: float = 0.0
    highest: float = math.inf
    # The power of time that the value has.
    power: int = 0
    whole: bool = False

    def holds(self, value: Decimal) -> bool:
        return self.lowest <= value <= self.highest and not (self.whole and value % 1)


ANY = Range("a number", -math.inf)
FRACTION = Range("between 0 and 1", highest=1.0)
NOT_NEGATIVE = Range("0 or more")
POSITIVE = Range("above 0", math.ulp(0.0))
COUNT = Range("a whole number from 1 to 1,000,000", 1, 1e6, whole=True)
TIME, DURATION, RATE = NOT_NEGATIVE._replace(power=1), POSITIVE._replace(power=1), NOT_NEGATIVE._replace(power=-1)


class BadValue(Exception):
    """A value that is wrong or cannot be computed. Its diagnostic's offsets count from the statement's offset."""

    def __init__(self, message: str, at: Word | Expression, code: str = "invalid-value", fixes: tuple[Fix, ...] = ()):
        super().__init__(message)
        self.at = at
        self.diagnostic = Diagnostic(code, "error", message, at.span(), fixes=fixes)


def not_a_number(value: Expression) -> BadValue:
    text = value.text
    message = f"Expected a number such as 0.01 or 1e-5, or an expression, but found `{text[:60]}`."
    written = text.strip('"').rstrip(", \t").replace("−", "-").replace("–", "-")
    match = _WITH_UNIT.fullmatch(written.replace(",", ".", 1))
    if match is None or len(text) > 40:
        return BadValue(message, value)
    unit = "/" * match[2].startswith("/") + match[2].lstrip("/ ")
    if unit and unit_name(unit) not in UNITS:
        hint = f" The units are {', '.join(SHOWN_UNITS)}." if unit.lstrip("/").isalpha() else ""
        return BadValue(message + hint, value)
    numbers = [match[1]]
    if "," in written:
        message += " Write a decimal point, and no thousands separator."
        if re.fullmatch(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}", match[1]):
            numbers.insert(0, match[1].replace(".", ""))
    readings = [f"{number} {unit}" if unit.isalpha() else number + unit for number in numbers]
    fixes = tuple(fix for each in readings for fix in replacement(f"Change to {each}", value.span(), each))
    return BadValue(f"{message} Did you mean {' or '.join(readings)}?", value, fixes=fixes)
