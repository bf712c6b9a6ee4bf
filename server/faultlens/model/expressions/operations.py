"""The operations of the language and of Open-PSA, on decimals, so that 0.1 * 3 is 0.3 and 1 - 1e-30 is not 1.

Each raises ValueError or ArithmeticError where it has no value. A deviate gives its mean.
"""

import math
import operator
from collections.abc import Callable
from decimal import Context, Decimal, DivisionByZero, InvalidOperation, Overflow, Underflow
from functools import reduce
from itertools import pairwise
from typing import Any, Literal

from faultlens.model import laws
from faultlens.syntax.tree import Expression
from faultlens.tuples import NamedTuple

ARITHMETIC = Context(prec=400, Emin=-999_999, Emax=308, traps=[DivisionByZero, InvalidOperation, Overflow, Underflow])
# Results are rounded to this, which drops ten guard digits, so that 1/3 * 3 is 1.
SETTLED = Context(prec=390)
# Functions such as exp give this many digits, which is how an inexact value can be told from an exact one.
FUNCTION_DIGITS = 45


class Operation(NamedTuple):
    function: Callable[..., Any]
    least: int
    most: int | None
    # The result has the dimension that all operands share, their product or quotient, a power of the first's, that
    # of the first or the last, or none, as its operands must. Open-PSA's own operations are free of dimensions.
    dimension: Literal["same", "product", "quotient", "power", "first", "last", "plain", "free"] = "free"
    # How it is called and what it gives, for those that the language has as functions.
    signature: str = ""
    meaning: str = ""
    is_deviate: bool = False


def _require(condition: bool, what: str) -> None:
    if not condition:
        raise ValueError(what)


def _function_context(more: int = 0) -> Context:
    context = ARITHMETIC.copy()
    context.prec = FUNCTION_DIGITS + min(max(more, 0), 330)
    return context


def _exp(x: Decimal) -> Decimal:
    """The exponential function, with more digits near 0, since the result is often subtracted from 1."""
    return _function_context(-x.adjusted()).exp(x)


def _ln(x: Decimal) -> Decimal:
    _require(x > 0, "its argument must be above 0")
    return _function_context().ln(x)


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if exponent == exponent.to_integral_value():
        return 1 / base**-exponent if not base and exponent < 0 else base**exponent if exponent else Decimal(1)
    _require(base > 0 or (not base and exponent > 0), "a fractional power needs a base above 0")
    return _function_context(-min((base - 1).adjusted(), exponent.adjusted())).power(base, exponent)


def _root(x: Decimal) -> Decimal:
    _require(x >= 0, "its argument must be 0 or more")
    return x.sqrt()


def _add(a: Decimal, b: Decimal) -> Decimal:
    total = a + b
    return Decimal(0) if total and a and total.adjusted() < a.adjusted() - SETTLED.prec else total


def _folding(function: Callable[[Decimal, Decimal], Decimal]) -> Callable[..., Decimal]:
    return lambda *arguments: reduce(function, arguments)


def _in_floats(function: Callable[..., float]) -> Callable[..., Decimal]:
    return lambda *arguments: Decimal(function(*map(float, arguments)))


def _lognormal(mean: Decimal, error_factor: Decimal, level: Decimal = Decimal("0.95")) -> Decimal:
    _require(mean > 0 and error_factor >= 1, "the mean must be above 0, and the error factor 1 or more")
    _require(0 < level < 1, "the level must be between 0 and 1")
    return mean


def _uniform(low: Decimal, high: Decimal) -> Decimal:
    _require(low <= high, "the lower end comes first")
    return (low + high) / 2


def _loguniform(low: Decimal, high: Decimal) -> Decimal:
    _require(0 < low <= high, "the lower end comes first, and must be above 0")
    return low if low == high else (high - low) / _ln(high / low)


def _normal(mean: Decimal, deviation: Decimal) -> Decimal:
    _require(deviation >= 0, "the deviation must be 0 or more")
    return mean


def _gamma(shape: Decimal, scale: Decimal) -> Decimal:
    _require(shape > 0 and scale > 0, "the shape and the scale must be above 0")
    return shape * scale


def _beta(alpha: Decimal, beta: Decimal) -> Decimal:
    _require(alpha > 0 and beta > 0, "α and β must be above 0")
    return alpha / (alpha + beta)


def _triangular(low: Decimal, mode: Decimal, high: Decimal) -> Decimal:
    _require(low <= mode <= high, "the order is low, mode, high")
    return (low + mode + high) / 3


def _histogram(*arguments: Decimal) -> Decimal:
    bounds, values = [arguments[0], *arguments[1::2]], arguments[2::2]
    _require(all(low < high for low, high in pairwise(bounds)), "its bounds must rise")
    areas = ((high - low) * value for (low, high), value in zip(pairwise(bounds), values, strict=True))
    return sum(areas, Decimal(0)) / (bounds[-1] - bounds[0])


def _glm(on_demand: Decimal, rate: Decimal, repair: Decimal, time: Decimal) -> Decimal:
    _require(0 <= on_demand <= 1 and min(rate, repair, time) >= 0, "an argument is out of range")
    decay = _exp(-min((rate + repair) * time, Decimal(10**6)))
    return (rate and rate / (rate + repair) * (1 - decay)) + on_demand * decay


def _weibull(scale: Decimal, shape: Decimal, delay: Decimal, time: Decimal) -> Decimal:
    _require(scale > 0 and shape > 0 and delay >= 0 and time >= 0, "an argument is out of range")
    law = laws.Weibull(float(scale), float(shape))
    return law.chance(float(max(time - delay, Decimal(0)))).decimals()[0]


def _periodic_test(*arguments: Decimal) -> Decimal:
    rate, *repair, interval, first, time = map(float, arguments)
    _require(min(arguments) >= 0 and interval > 0, "an argument is out of range")
    return laws.Tested(rate, interval, first, *repair).chance(time).decimals()[0]


def _deviate(function: Callable[..., Decimal], count: int, dimension: Any, signature: str) -> Operation:
    return Operation(
        function, count, count, dimension, signature, "An uncertain value; point figures use its mean.", True
    )


_RELATIONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
_IN_FLOATS = ("acos", "asin", "atan", "cos", "sin", "tan", "cosh", "sinh", "tanh", "log10")
OPERATIONS = {
    "+": Operation(_folding(_add), 1, None, "same"),
    "-": Operation(_folding(lambda a, b: _add(a, -b)), 1, None, "same"),
    "*": Operation(_folding(operator.mul), 1, None, "product"),
    "/": Operation(_folding(operator.truediv), 1, None, "quotient"),
    "^": Operation(_power, 2, 2, "power"),
    "neg": Operation(operator.neg, 1, 1, "same"),
    "exp": Operation(_exp, 1, 1, "plain", "exp(x)", "e to the power x."),
    "ln": Operation(_ln, 1, 1, "plain", "ln(x)", "The natural logarithm."),
    "sqrt": Operation(_root, 1, 1, "power", "sqrt(x)", "The square root."),
    "min": Operation(_folding(min), 1, None, "same", "min(a, b, …)", "The smallest of its arguments."),
    "max": Operation(_folding(max), 1, None, "same", "max(a, b, …)", "The largest of its arguments."),
    "lognormal": _deviate(_lognormal, 2, "first", "lognormal(mean, error factor at 95%)"),
    "uniform": _deviate(_uniform, 2, "same", "uniform(low, high)"),
    "loguniform": _deviate(_loguniform, 2, "same", "loguniform(low, high)"),
    "normal": _deviate(_normal, 2, "same", "normal(mean, deviation)"),
    "gamma": _deviate(_gamma, 2, "last", "gamma(shape, scale)"),
    "beta": _deviate(_beta, 2, "plain", "beta(α, β)"),
    "triangular": _deviate(_triangular, 3, "same", "triangular(low, mode, high)"),
    # The rest are Open-PSA's. The arguments of `switch` are each condition and its value, and then the default.
    **{name: Operation(_in_floats(getattr(math, name)), 1, 1) for name in _IN_FLOATS},
    **{name: Operation(getattr(operator, each), 2, 2) for name, each in _RELATIONS.items()},
    "switch": Operation(lambda value: value, 1, None),
    "pi": Operation(lambda: math.pi, 0, 0),
    "ceil": Operation(math.ceil, 1, 1),
    "floor": Operation(math.floor, 1, 1),
    "abs": Operation(abs, 1, 1),
    "not": Operation(operator.not_, 1, 1),
    "mean": Operation(lambda *each: sum(each) / len(each), 1, None),
    "and": Operation(lambda *each: all(each), 1, None),
    "or": Operation(lambda *each: any(each), 1, None),
    "mod": Operation(operator.mod, 2, 2),
    "exponential": Operation(lambda rate, time: _glm(Decimal(0), rate, Decimal(0), time), 2, 2),
    "GLM": Operation(_glm, 4, 4),
    "Weibull": Operation(_weibull, 4, 4),
    "periodic-test": Operation(_periodic_test, 4, 5),
    "histogram": Operation(_histogram, 3, None, is_deviate=True),
    # A log-normal with an error factor at any level; and one from the mean and deviation of its logarithm.
    "lognormal-at": Operation(_lognormal, 3, 3, is_deviate=True),
    "lognormal-of": Operation(lambda mean, deviation: _exp(mean + deviation**2 / 2), 2, 2, is_deviate=True),
}
FUNCTIONS = {name: each for name, each in OPERATIONS.items() if each.signature}


def has_deviate(expression: Expression) -> bool:
    return any(part.operator in OPERATIONS and OPERATIONS[part.operator].is_deviate for part in expression.walk())
