"""A parameter's value with its unit, in each instance that has it."""

from collections.abc import Collection

from faultlens.ide.symbols import Symbol
from faultlens.model.expressions.evaluation import Quantity
from faultlens.model.graph import Model
from faultlens.model.lookup import instances_of
from faultlens.present.figures import size_of, suffix
from faultlens.present.numbers import short
from faultlens.syntax.units import UNITS

# For each power of time, the other units in which a value is worth seeing.
_OTHER_UNITS = {1.0: (" d", " y"), -1.0: (" FIT", "/y")}


def worth(quantity: Quantity, preferred: Collection[str] = ()) -> str:
    """A value as text, in base units unless a preferred one fits. A value made of bare numbers has no unit."""
    for unit in preferred:
        if UNITS[unit.lower()].power == quantity.dimension.power:
            return short(float(quantity.value) / size_of(unit), digits=6) + suffix(unit)
    return short(float(quantity.value), digits=6) + quantity.dimension.unit


def in_other_units(quantity: Quantity) -> list[str]:
    units = {name: UNITS[name.strip().lower()] for name in _OTHER_UNITS.get(quantity.dimension.power, ())}
    return [short(float(quantity.value * unit.over / unit.times), digits=6) + name for name, unit in units.items()]


def values_of(model: Model, symbol: Symbol) -> dict[str, Quantity | None]:
    """A parameter's value in each instance, or under "" outside components. It is None where an error leaves none."""
    if not symbol.owner:
        return {"": model.values.get(symbol.name)} if symbol.name in model.parameters else {}
    instances = instances_of(model, model.components[symbol.owner])
    return {each.name: model.values.get(each.scope[symbol.name]) for each in instances if symbol.name in each.scope}
