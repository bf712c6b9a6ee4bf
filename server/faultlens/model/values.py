"""Reads the numbers and attributes of statements into failure laws."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from difflib import get_close_matches
from typing import NamedTuple

from faultlens.model import laws
from faultlens.syntax.diagnostic import Diagnostic, Fix, replacement
from faultlens.syntax.tree import Attribute, Word

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


class Range(NamedTuple):
    wording: str
    lowest: float = 0.0
    highest: float = math.inf
    whole: bool = False


ANY = Range("a number", -math.inf)
FRACTION = Range("between 0 and 1", highest=1.0)
NOT_NEGATIVE = Range("0 or more")
POSITIVE = Range("above 0", math.ulp(0.0))
COUNT = Range("a whole number from 1 to 1,000,000", 1, 1e6, whole=True)

ATTRIBUTES = {
    "prob": FRACTION,
    "lambda": NOT_NEGATIVE,
    "repair": NOT_NEGATIVE,
    "phases": COUNT,
    "exposure": NOT_NEGATIVE,
    "rate": POSITIVE,
    "shape": POSITIVE,
    "mean": ANY,
    "stddev": POSITIVE,
    "dorm": NOT_NEGATIVE,
    "repl": COUNT,
    "cov": FRACTION,
    "res": FRACTION,
}
# Galileo attributes that are supported only at the value that changes nothing.
_NEUTRAL = {"repl": (1, "Replication"), "cov": (1, "Coverage"), "res": (0, "Restoration")}
_NEEDS = {"repair": "lambda", "phases": "lambda", "rate": "shape", "shape": "rate"}
_NEEDS |= {"mean": "stddev", "stddev": "mean"}


class BadValue(Exception):
    def __init__(self, message: str, word: Word, code: str = "invalid-value", fixes: tuple[Fix, ...] = ()):
        super().__init__(message)
        self.word = word
        self.diagnostic = Diagnostic(code, "error", message, word.span(), fixes=fixes)


def number(word: Word, what: str, allowed: Range) -> float:
    if not _NUMBER.fullmatch(word.text):
        raise _not_a_number(word, what)
    value = float(word.text) + 0.0  # adding 0.0 turns -0.0 into 0.0
    if math.isinf(value) or (value == 0 and re.match(r"[^eE]*[1-9]", word.text)):
        raise BadValue(f"{word.text} is outside the range of numbers (about 1e-308 to 1e308).", word)
    if not allowed.lowest <= value <= allowed.highest or (allowed.whole and not value.is_integer()):
        raise BadValue(f"{what} must be {allowed.wording}, but is {word.text}.", word)
    return value


def _not_a_number(word: Word, what: str) -> BadValue:
    message = f"{what} must be a number such as 0.01 or 1e-5, but is `{word.text}`."
    plain = word.text.strip('"').rstrip(",% \t").replace(",", ".").replace("−", "-").replace("–", "-")
    if not _NUMBER.fullmatch(plain) or not 1e-300 < abs(float(plain) or 1) < 1e300 or len(plain) > 30:
        has_unit = re.fullmatch(rf"{_NUMBER.pattern}/?[a-df-zA-DF-Z]+", word.text)
        return BadValue(message + " Leave out the unit: all times and rates share one." * bool(has_unit), word)
    readings = [plain]
    if word.text.endswith("%"):
        readings = [format(Decimal(plain).scaleb(-2).normalize(), "g") if float(plain) else "0"]
        message += " Write a percentage as a fraction."
    elif "," in word.text.rstrip(","):
        message += " Write a decimal point, and no thousands separator."
        if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", word.text):
            readings.insert(0, word.text.replace(",", ""))
    fixes = tuple(fix for text in readings for fix in replacement(f"Change to {text}", word.span(), text))
    return BadValue(f"{message} Did you mean {' or '.join(readings)}?", word, fixes=fixes)


def by_key(attributes: Sequence[Attribute], known: Sequence[str]) -> dict[str, Attribute]:
    found: dict[str, Attribute] = {}
    for attribute in attributes:
        key = attribute.key
        if key.text in found:
            raise BadValue(f"`{key.text}` is given twice.", key)
        if key.text not in known:
            close = [name for name in known if key.text.startswith(name)] or get_close_matches(key.text, known)
            hint = f"Did you mean `{close[0]}`?" if close else f"Known attributes: {', '.join(known)}."
            fixes = replacement(f"Change to `{close[0]}`", key.span(), close[0]) if close else ()
            raise BadValue(f"The attribute `{key.text}` is not supported. {hint}", key, "unsupported", fixes)
        found[key.text] = attribute
    return found


def read_data(attributes: Sequence[Attribute]) -> laws.Law | bool | None:
    """A basic event's law, a house event's state, or None without data."""
    given = by_key(attributes, [*ATTRIBUTES, "house"])
    if "house" in given:
        return _house_state(given)
    values = {key: number(value, f"`{key}`", ATTRIBUTES[key]) for key, (_, value) in given.items()}
    for key, (neutral, feature) in _NEUTRAL.items():
        if values.get(key, neutral) != neutral:
            message = f"{feature} (`{key}={given[key].value.text}`) is not supported."
            raise BadValue(message, given[key].key, "unsupported")
    for key, needed in _NEEDS.items():
        if key in values and needed not in values:
            hint = " For a constant failure rate, write `lambda`." if key == "rate" else ""
            raise BadValue(f"`{key}` needs `{needed}` beside it.{hint}", given[key].key)
    chosen = [key for key in values if key in ("prob", "lambda", "rate", "mean")]
    if values.get("repair") and values.get("phases", 1) > 1:
        chosen = ["repair", "phases"]
    if len(chosen) > 1:
        message = f"`{chosen[0]}` with `{chosen[1]}` is not supported: an event has one failure law."
        raise BadValue(message, given[chosen[1]].key, "unsupported")
    law = _law(values)
    if "exposure" not in values:
        return law
    if law is None or not law.depends_on_time:
        raise BadValue("`exposure` needs a law that depends on time, such as `lambda`.", given["exposure"].key)
    return laws.Exposed(law, values["exposure"])


def _house_state(given: dict[str, Attribute]) -> bool:
    for key, attribute in given.items():
        if key not in ("house", "dorm"):
            raise BadValue(f"A house event is a constant and cannot have `{key}`.", attribute.key)
    value = given["house"].value
    if value.text.lower() not in ("true", "false"):
        raise BadValue(f"`house` must be true or false, but is `{value.text}`.", value)
    return value.text.lower() == "true"


def _law(values: dict[str, float]) -> laws.Law | None:
    if "prob" in values:
        return laws.Fixed(values["prob"])
    if values.get("phases", 1) > 1:
        return laws.Erlang(values["lambda"], int(values["phases"]))
    if "lambda" in values:
        return laws.Exponential(values["lambda"], values.get("repair", 0.0))
    if "rate" in values:
        return laws.Weibull(values["rate"], values["shape"])
    if "mean" in values:
        return laws.LogNormal(values["mean"], values["stddev"])
    return None
