"""The range within which a parameter may be chosen, or is swept."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from faultlens.model.expressions.dimensions import common
from faultlens.model.expressions.evaluation import evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.expressions.operations import SETTLED
from faultlens.model.expressions.text import written
from faultlens.model.graph import Model, Parameter
from faultlens.model.parameters import lookup_in
from faultlens.model.written_units import units_behind
from faultlens.syntax.tree import Expression
from faultlens.syntax.units import UNITS
from faultlens.tuples import NamedTuple


class DesignRange(NamedTuple):
    """A range to choose or sweep a value in. Its numbers are in `unit`, the one that people wrote, if any."""

    name: str
    low: Decimal
    high: Decimal
    unit: str
    # The value in force. None for what has no value of its own, such as an event.
    current: Decimal | None

    @property
    def is_exceeded(self) -> bool:
        return self.current is not None and not self.low <= self.current <= self.high

    def text(self, number: Decimal) -> str:
        """A number in this range's unit, as `.ft` text."""
        plain = number.normalize()
        digits = f"{plain:f}" if not plain or -4 < plain.adjusted() < 9 else f"{plain:e}".replace("e+", "e")
        return digits + (f" {self.unit}" if self.unit.isalpha() else self.unit)

    def in_base_unit(self, number: Decimal) -> float:
        return float(number * _size(self.unit))


def _size(unit: str) -> Decimal:
    times, over, _ = UNITS[unit.lower()] if unit else (1, 1, 0)
    return SETTLED.divide(times, over)


def range_between(model: Model, name: str, ends: Sequence[Expression]) -> DesignRange:
    """The range of a name between two expressions. Raises `BadValue` if they make no range for it."""
    low, high = quantities = [evaluate(each, lookup_in(model.values, {})) for each in ends]
    own = model.values.get(name)
    for end, quantity in zip(ends, quantities, strict=True):
        other = own if own and not common([own.dimension, quantity.dimension]) else low
        if not common([other.dimension, quantity.dimension]):
            needed, found = other.dimension.noun, quantity.dimension.noun
            message = f"The range of `{name}` needs {needed}, but `{written(end)}` is {found}."
            raise BadValue(message, end, "wrong-dimension")
        if quantity.uncertain:
            raise BadValue("The end of a range cannot be uncertain.", end)
    if low.value >= high.value:
        raise BadValue(
            f"A range goes from a lower to a higher value, but `{written(ends[0])}` is not below `{written(ends[1])}`.",
            ends[0],
        )
    written_in = [model.parameters[name].expression] if name in model.parameters else []
    units = (unit for each in (*written_in, *reversed(ends)) for unit in units_behind(model, each, {}))
    power = next((round(each.dimension.power) for each in (high, low, own) if each and each.dimension.power), 0)
    is_percentage = all(each.unit == "%" for each in ends)
    unit = next(
        (each for each in units if UNITS[each.lower()].power == power),
        {1: "h", -1: "/h"}.get(power, "%" * is_percentage),
    )

    def counted(value: Decimal) -> Decimal:
        return Decimal(f"{SETTLED.divide(value, _size(unit)):.12g}")

    return DesignRange(name, counted(low.value), counted(high.value), unit, counted(own.value) if own else None)


def declared_range(model: Model, parameter: Parameter) -> DesignRange:
    """The range that a parameter declares. Raises `BadValue` if it has a mistake."""
    if (own := model.values.get(parameter.name)) and own.uncertain:
        message = "An uncertain parameter cannot have a range, since a chosen value would take away its uncertainty."
        raise BadValue(message, parameter.ends[0])
    return range_between(model, parameter.name, parameter.ends)


def design_ranges(model: Model) -> Iterator[DesignRange]:
    """The ranges that the model's parameters declare, except those with a mistake."""
    for parameter in model.parameters.values():
        if parameter.ends:
            with suppress(BadValue):
                yield declared_range(model, parameter)
