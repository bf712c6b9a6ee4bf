"""A basic event's data: which keys go together, what range each has, and the law that they amount to."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from faultlens.model import laws
from faultlens.model.expressions import numbers
from faultlens.model.expressions.dimensions import noun_of
from faultlens.model.expressions.evaluation import Lookup, Quantity, evaluate, no_names
from faultlens.model.expressions.numbers import BadValue, Range
from faultlens.model.expressions.text import written
from faultlens.model.law import COURSE, Enabler, Law
from faultlens.syntax import data_keys
from faultlens.syntax.advice.spelling import closest, meant_keywords
from faultlens.syntax.diagnostic import replacement
from faultlens.syntax.keywords import DATA_KEYS, FACTOR_KEYS
from faultlens.syntax.tree import Attribute, Expression, Word

_ALLOWED = {
    "fraction": numbers.FRACTION,
    "rate": numbers.RATE,
    "duration": numbers.DURATION,
    "time": numbers.TIME,
    "positive": numbers.POSITIVE,
    "count": numbers.COUNT,
    "number": numbers.ANY,
}
RANGES = {key: _ALLOWED[entry.values] for key, entry in data_keys.DATA_KEYS.items() if entry.values != "truth"}
RANGES |= dict.fromkeys(("cov", "res", COURSE), numbers.FRACTION) | {
    "repl": numbers.COUNT,
    "dorm": numbers.NOT_NEGATIVE,
}
KEYS = [*(key for key in RANGES if key != COURSE), "enabler", "house"]
SYNONYMS = {"probability": "prob", "failurerate": "lambda", "repairrate": "repair", "λ": "lambda", "β": "beta"}
SYNONYMS |= {"repairtime": "mttr", "testinterval": "test", "prooftest": "test"}
_MEANINGS = DATA_KEYS | FACTOR_KEYS
# Galileo attributes that are supported only at the value that changes nothing.
_NEUTRAL = {"repl": (1, "Replication"), "cov": (1, "Galileo's coverage"), "res": (0, "Restoration")}
_NEEDS = {key: entry.needs for key, entry in data_keys.DATA_KEYS.items()}
_LAW_KEYS = tuple(key for key, entry in data_keys.DATA_KEYS.items() if entry.starts_law)
_EXCLUSIVE = (_LAW_KEYS, ("repair", "mttr"), ("test", "exposure"))
# For a key and the power of time that it was given, the key that takes such a value.
_MEANT = {("repair", 1): "mttr", ("mttr", -1): "repair", ("lambda", 1): "mttf", ("mttf", -1): "lambda"}
_MEANT |= {("prob", -1): "lambda"}
_OR_INITIATOR = "For an initiator, such as an event tree's, write `frequency`."


class Incomplete(BadValue):
    """The data lack a key, which another file may give."""

    def __init__(self, message: str, at: Word, key: str) -> None:
        super().__init__(message, at)
        self.key = key


class Data:
    """A basic event's data as written. Compared by identity: only the instances of one component share the object."""

    __slots__ = ("enabler", "given", "is_compound", "law", "names")

    def __init__(self, given: Mapping[str, Attribute], *, enabler: bool = False) -> None:
        """Raises `BadValue` if the data use no parameter and are wrong."""
        self.given, self.enabler = given, enabler
        names: dict[str, None] = {}
        for _, value in given.values():
            if value.operator != "number":
                names |= {part.text or "mission": None for part in value.walk() if part.operator in ("name", "time")}
        # The parameters that it uses. Without any, its law is known already.
        self.names = tuple(names)
        self.is_compound = any(value.operands for _, value in given.values())
        self.law = None if names else self.evaluated(no_names)

    def evaluated(self, lookup: Lookup) -> Law:
        is_alone = len(self.given) == 1 and not self.enabler
        values = {key: _attribute(attribute, lookup, is_alone=is_alone) for key, attribute in self.given.items()}
        for key, (neutral, feature) in _NEUTRAL.items():
            if values.get(key, neutral) != neutral:
                message = f"{feature} (`{key}={written(self.given[key].value)}`) is not supported."
                raise BadValue(message, self.given[key].key, "unsupported")
        if values.get("phases", 1) > 1:
            for key in ("repair", "mttr", "test"):
                if values.get(key):
                    raise _two_laws(key, self.given["phases"].key)
        if values.get("mttr") == 0 and "test" not in values:
            raise BadValue("`mttr` must be above 0, but is 0.", self.given["mttr"].value)
        return self.law_of({key: value if key in ("prob", COURSE) else float(value) for key, value in values.items()})

    def law_of(self, values: Mapping[str, Any]) -> Law:
        """The law for values that are already checked. All but `phases` may be arrays of samples."""
        law = laws.law_of(values)
        return Enabler(law) if self.enabler else law

    def written(self) -> str:
        keys = [f"{key}={written(value)}" for key, (_, value) in self.given.items()]
        return " ".join([*keys, "enabler=true"] if self.enabler else keys)


def checked(expression: Expression, quantity: Quantity, what: str, allowed: Range) -> Decimal:
    value = quantity.value
    if not quantity.dimension.fits(allowed.power):
        message = f"{what} must be {noun_of(allowed.power)}, but `{written(expression)}` is {quantity.dimension.noun}."
        raise BadValue(message, expression, "wrong-dimension")
    if value.is_nan():
        return value
    if not allowed.holds(value):
        shown = written(expression) if expression.operator == "number" else f"{float(value):g}"
        raise BadValue(f"{what} must be {allowed.wording}, but is {shown}.", expression)
    if value and not float(value) and allowed != numbers.FRACTION:
        raise BadValue(f"{what} is {numbers.OUT_OF_RANGE}.", expression)
    if allowed.whole and quantity.uncertain:
        raise BadValue(f"{what} is a whole number, and cannot be uncertain.", expression)
    return value


@lru_cache(maxsize=4096)
def _sound_number(key: str, text: str, unit: str) -> Decimal | None:
    """The checked value of a plain number, or None if it is wrong. Cached, since many data are the same number."""
    number = Expression("number", 0, 0, (), text, unit)
    try:
        return checked(number, evaluate(number), key, RANGES[key])
    except BadValue:
        return None


def _attribute(attribute: Attribute, lookup: Lookup, *, is_alone: bool) -> Decimal:
    key, value = attribute
    if value.operator == "number" and (known := _sound_number(key.text, value.text, value.unit)) is not None:
        return known
    quantity, allowed = evaluate(value, lookup), RANGES[key.text]
    try:
        return checked(value, quantity, "The probability" if key.text == COURSE else f"`{key.text}`", allowed)
    except BadValue as error:
        meant = _MEANT.get((key.text, int(quantity.dimension.power)))
        if meant is None or quantity.dimension.fits(allowed.power):
            raise
        message = f"{error} Did you mean `{meant}={written(value)}`? That is {_MEANINGS[meant]}."
        fixes = replacement(f"Change to `{meant}`", key.span(), meant)
        if meant == "lambda" and is_alone:
            # A part fails once, so taking an initiator for one would understate its frequency.
            message = (
                f"{error} For a part that fails and stays failed, write `lambda={written(value)}`. {_OR_INITIATOR}"
            )
            fixes += replacement("Change to `frequency`: an initiator", key.span(), "frequency")
        raise BadValue(message, value, error.diagnostic.code, fixes) from None


def _two_laws(first: str, second: Word) -> BadValue:
    message = f"`{first}` with `{second.text}` is not supported: an event has one failure law."
    return BadValue(message, second, "unsupported")


def _unknown_attribute(key: Word, known: Sequence[str]) -> BadValue:
    message, typed = f"The attribute `{key.text}` is not supported.", key.text.replace("_", "")
    meaningful = [name for name in known if name in _MEANINGS]
    # A known name with more after it, as in `lambdaS` or `repairT`, is another quantity; `mtt` may be either time.
    alike = [name for name in meaningful if name[0] == typed[:1] and len(typed) <= len(name) and name != "rate"]
    close = meant_keywords(SYNONYMS.get(typed, typed), meaningful) or closest(typed, alike, 0.8)
    if len(close) != 1:
        listed = ", ".join(f"`{name}` ({_MEANINGS[name]})" for name in meaningful)
        return BadValue(f"{message} Known attributes: {listed}.", key, "unsupported")
    fixes = replacement(f"Change to `{close[0]}`", key.span(), close[0])
    return BadValue(f"{message} Did you mean `{close[0]}`? That is {_MEANINGS[close[0]]}.", key, "unsupported", fixes)


def by_key(attributes: Sequence[Attribute], known: Sequence[str]) -> dict[str, Attribute]:
    found: dict[str, Attribute] = {}
    for attribute in attributes:
        key = attribute.key
        if key.text in found:
            raise BadValue(f"`{key.text}` is given twice.", key)
        if key.text not in known:
            raise _unknown_attribute(key, known)
        found[key.text] = attribute
    return found


def truth(value: Expression, what: str) -> bool:
    if value.operator != "name" or value.text.lower() not in ("true", "false"):
        raise BadValue(f"{what} must be true or false, but is `{written(value)}`.", value)
    return value.text.lower() == "true"


def read_data(attributes: Sequence[Attribute]) -> Data | bool | None:
    """A basic event's data, a house event's state, or None without data."""
    given = by_key(attributes, KEYS)
    if "house" in given:
        for key in (each for each in given if each not in ("house", "dorm")):
            raise BadValue(f"A house event is a constant and cannot have `{key}`.", given[key].key)
        return truth(given["house"].value, "`house`")
    enabler = given.pop("enabler", None)
    is_enabler = enabler is not None and truth(enabler.value, "`enabler`")
    if enabler and is_enabler and "frequency" in given:
        raise BadValue("An initiator sets off events, so it cannot be an enabler.", enabler.key)
    if len(given) != 1 or not given.keys() & {"prob", "lambda"}:
        _check_keys(given)
    if not given.keys().isdisjoint(_LAW_KEYS):
        return Data(given, enabler=is_enabler)
    # Only Galileo's keys are left, which must still be neutral.
    if given:
        Data({**given, "prob": Attribute(Word("prob", 0, 0), Expression("number", 0, 0, text="0"))})
    return None


def _check_keys(given: Mapping[str, Attribute]) -> None:
    for key in given:
        needed = _NEEDS.get(key)
        if needed and given.keys().isdisjoint(needed):
            hint = f" For a constant failure rate, write `lambda` instead. {_OR_INITIATOR}" if key == "rate" else ""
            message = f"`{key}` is {_MEANINGS[key]}. It needs `{needed[0]}` beside it: {_MEANINGS[needed[0]]}.{hint}"
            raise Incomplete(message, given[key].key, needed[0])
    for keys in _EXCLUSIVE:
        chosen = [key for key in given if key in keys]
        if chosen[1:]:
            raise _two_laws(chosen[0], given[chosen[1]].key)
    for key in ("coverage", "repair", "mttr"):
        if key in given and "rate" in given:
            raise _two_laws("rate", given[key].key)
    if "phases" in given and "mttf" in given:
        raise BadValue("`phases` needs `lambda`, the rate of each phase, and not `mttf`.", given["mttf"].key)
    if "exposure" in given and given.keys().isdisjoint({*_LAW_KEYS} - {"prob", "frequency"}):
        raise BadValue("`exposure` needs a law that depends on time, such as `lambda`.", given["exposure"].key)
