"""The value and the dimension of an expression."""

from collections.abc import Callable, Sequence
from decimal import Decimal, DecimalException, Overflow, Underflow, localcontext
from functools import lru_cache, reduce

from faultlens.model.expressions.dimensions import BARE, MOST_POWER, PLAIN, Dimension, common
from faultlens.model.expressions.numbers import OUT_OF_RANGE, BadValue, not_a_number
from faultlens.model.expressions.operations import ARITHMETIC, FUNCTIONS, OPERATIONS, SETTLED
from faultlens.syntax.advice.spelling import closest
from faultlens.syntax.diagnostic import replacement
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Expression
from faultlens.syntax.units import UNITS
from faultlens.tuples import NamedTuple

# The value of a measure while only dimensions are checked. It spreads to all that is computed from it.
UNKNOWN = Decimal("NaN")
_SIGNS = {"+": "add", "-": "subtract"}


class Quantity(NamedTuple):
    """The value of an expression in base units, with its dimension."""

    value: Decimal
    dimension: Dimension = BARE
    # Whether it depends on the mission time, and whether on a deviate, for which its mean is taken.
    timed: bool = False
    uncertain: bool = False


# Gives the value of a parameter, of the time or of a measure.
Lookup = Callable[[Expression], Quantity]


def no_names(leaf: Expression) -> Quantity:
    raise BadValue(f"Expected a number, but found `{leaf.text}`.", leaf)


def evaluate(expression: Expression, lookup: Lookup = no_names) -> Quantity:
    """The value of an expression. Raises `BadValue` at the part that has none."""
    if not expression.operands:
        return _evaluate(expression, lookup)
    with localcontext(ARITHMETIC):
        result = _evaluate(expression, lookup)
    return result._replace(value=SETTLED.plus(result.value))


def _evaluate(expression: Expression, lookup: Lookup) -> Quantity:
    operator, operands = expression.operator, expression.operands
    if operator == "number":
        return _number(expression)
    if operator == "group":
        return _evaluate(operands[0], lookup)
    if operator == "invalid":
        raise not_a_number(expression)
    if operator == "list":
        raise BadValue("Expected one value, but found a list. A decimal is written with a point.", expression)
    if operator in ("name", "time") or operator.startswith("\\"):
        return lookup(expression)
    if operator == "switch":
        return _switch(operands, lookup)
    _check_call(expression)
    arguments = [_evaluate(each, lookup) for each in operands]
    return Quantity(
        apply(expression, [each.value for each in arguments]),
        _dimension(expression, arguments),
        any(each.timed for each in arguments),
        OPERATIONS[operator].is_deviate or any(each.uncertain for each in arguments),
    )


def _number(expression: Expression) -> Quantity:
    if quantity := _literal(expression.text, expression.unit):
        return quantity
    raise BadValue(f"{expression.text} is {OUT_OF_RANGE}.", expression)


@lru_cache(maxsize=4096)
def _literal(text: str, unit: str) -> Quantity | None:
    if float(text) == 0 and not text.lower().partition("e")[0].strip("+-0."):
        text = "0"
    elif not 0 < abs(float(text)) < float("inf"):
        return None
    if not unit:
        return Quantity(Decimal(text))
    times, over, power = UNITS[unit]
    return Quantity(SETTLED.divide(SETTLED.multiply(Decimal(text), times), over), Dimension(power, power))


def _switch(operands: Sequence[Expression], lookup: Lookup) -> Quantity:
    """Evaluates Open-PSA's `switch`. The branches that are not chosen need no value."""
    seen, chosen = [], operands[-1]
    for condition, value in zip(operands[:-1:2], operands[1::2], strict=True):
        seen.append(_evaluate(condition, lookup))
        if seen[-1].value:
            chosen = value
            break
    seen.append(_evaluate(chosen, lookup))
    return Quantity(seen[-1].value, BARE, any(each.timed for each in seen), any(each.uncertain for each in seen))


def _check_call(call: Expression) -> None:
    """Checks a call's function and number of arguments. Only calls in `.ft` syntax, which have `text`, need it."""
    if not call.text:
        return
    if call.operator not in FUNCTIONS:
        # Not for `log`, which means base 10 to some and base e to others.
        close = [] if call.operator.startswith("log1") else closest(call.operator, FUNCTIONS, 0.8)
        span = Span(call.start, call.start + len(call.text))
        fixes = replacement(f"Change to `{close[0]}`", span, close[0]) if close else ()
        raise BadValue(f"There is no function `{call.text}`. There are {', '.join(FUNCTIONS)}.", call, fixes=fixes)
    function = FUNCTIONS[call.operator]
    if not function.least <= len(call.operands) <= (function.most or len(call.operands)):
        raise BadValue(f"Write it as `{function.signature}`; this has {len(call.operands)} arguments.", call)


def apply(expression: Expression, values: Sequence[Decimal]) -> Decimal:
    """Applies an expression's operator to the values of its operands. Call it in the ARITHMETIC context."""
    if any(value.is_nan() for value in values):
        return UNKNOWN
    try:
        result = Decimal(OPERATIONS[expression.operator].function(*values))
        if result.is_finite():
            return result
        cause = ""
    except (Overflow, Underflow, OverflowError):
        raise BadValue(f"This value is {OUT_OF_RANGE}.", expression) from None
    except (DecimalException, ValueError) as error:
        cause = "" if isinstance(error, DecimalException) else f": {error}"
    if expression.operator == "/":
        raise BadValue("This divides by zero.", expression)
    shown = ", ".join(f"{float(value):g}" for value in values)
    name = "lognormal" if expression.operator in ("lognormal-at", "lognormal-of") else expression.operator
    raise BadValue(f"`{name}` has no value for {shown}{cause}.", expression)


def _dimension(expression: Expression, arguments: Sequence[Quantity]) -> Dimension:
    rule, dimensions = OPERATIONS[expression.operator].dimension, [each.dimension for each in arguments]
    if rule == "free":
        return BARE
    if rule == "same":
        if shared := common(dimensions):
            return shared
        least, most = min(dimensions, key=lambda each: each.high), max(dimensions, key=lambda each: each.low)
        first, second = sorted((least, most), key=dimensions.index)
        verb = _SIGNS.get(expression.operator, "compare")
        raise BadValue(f"Cannot {verb} {first.noun} and {second.noun}.", expression, "wrong-dimension")
    if rule in ("product", "quotient"):
        sign = 1 if rule == "product" else -1
        return reduce(Dimension.times, (each.raised(sign) for each in dimensions[1:]), dimensions[0])
    place = {"first": 0, "power": 0, "last": len(dimensions) - 1}.get(rule)
    for number, (operand, dimension) in enumerate(zip(expression.operands, dimensions, strict=True)):
        if number != place and not dimension.fits(0):
            message = f"`{expression.operator}` needs a plain number here, but this is {dimension.noun}."
            raise BadValue(message, operand, "wrong-dimension")
    if place is None:
        return BARE if all(each.is_bare for each in dimensions) else PLAIN
    if rule != "power":
        return dimensions[place]
    exponent = arguments[1].value if arguments[1:] else Decimal("0.5")
    power = dimensions[0].raised(1.0 if exponent.is_nan() else float(exponent))
    if not power.is_bare and max(map(abs, power)) > MOST_POWER:
        raise BadValue("This power of a unit is too large.", expression, "wrong-dimension")
    return power
