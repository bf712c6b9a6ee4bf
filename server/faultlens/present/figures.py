"""Figures and times as people see them: named, and in the units that the model writes."""

import math

from faultlens.analysis.answers import Amount, Figure, Valued
from faultlens.analysis.precision import settled
from faultlens.model.expressions.dimensions import Dimension
from faultlens.model.written_units import Units
from faultlens.present.numbers import bounds, short
from faultlens.present.table import Number, Range
from faultlens.syntax.measures import Measure, Summary
from faultlens.syntax.units import UNITS


def size_of(unit: str) -> float:
    """The size of a unit in hours, or per hour. It is 1 for the empty unit."""
    return UNITS[unit.lower()].times / UNITS[unit.lower()].over if unit else 1.0


def suffix(unit: str) -> str:
    """A unit as it follows a number: with a space before a word, and none before `/h`."""
    return f" {unit}" if unit.isalpha() else unit


def duration(hours: float, units: Units) -> str:
    """A time as text in the model's unit, or in hours if it is no round number in that unit."""
    count = hours / size_of(units.time)
    return f"{count:.6g} {units.time}" if math.isclose(count, float(f"{count:.4g}")) else f"{hours:.9g} h"


def unit_of(measure: Measure, units: Units) -> str:
    return units.frequency if measure.is_frequency else "/h" if measure.is_per_hour else ""


def title(measure: Measure) -> str:
    """A measure's name as it starts a sentence."""
    return measure.noun[0].upper() + measure.noun[1:]


def heading(measure: Measure, units: Units) -> str:
    """The title of a column of figures, which names the unit of a frequency so that the cells need not."""
    return title(measure) + (f" ({units.frequency})" if measure.is_frequency else "")


def when(measure: Measure | None, mission: float | None, units: Units) -> str:
    """The time that a figure applies to, such as ` over 10 y`, with its leading space. Empty without a mission."""
    if mission is None:
        return ""
    word = "with mission" if measure is None else "at" if measure.summary is Summary.AT_END else "over"
    return f" {word} {duration(mission, units)}"


def number(value: float | None, log: float | None, unit: str, digits: int = 4, *, with_unit: bool = False) -> Number:
    """A table cell for a value and its logarithm, converted from the base unit to `unit`."""
    if unit:
        # Only a probability is nearly certain, so a rate needs its logarithm only where it underflows.
        size = size_of(unit)
        log = log - math.log(size) if log is not None and log < -600 else None
        value = None if value is None else settled(value / size)
    return Number(value, log, digits, suffix(unit) if with_unit else "")


def cell(figure: Figure, units: Units, digits: int = 4, *, with_unit: bool = False) -> Number | Range:
    unit = unit_of(figure.measure, units)
    if figure.value is None and figure.lower is not None and figure.upper is not None:
        return Range(figure.lower / size_of(unit), figure.upper / size_of(unit), digits, unit if with_unit else "")
    return number(figure.value, figure.log, unit, digits, with_unit=with_unit)


def text(figure: Figure, units: Units, digits: int = 6) -> str:
    """A figure or its bounds with the unit, for use in a sentence."""
    return _text(figure, unit_of(figure.measure, units), digits)


def _text(figure: Figure | Amount, unit: str, digits: int) -> str:
    if figure.value is None and figure.lower is not None and figure.upper is not None:
        return bounds(figure.lower / size_of(unit), figure.upper / size_of(unit)) + suffix(unit)
    return number(figure.value, figure.log, unit, digits, with_unit=True).text()


def stated(answer: Valued) -> str:
    return text(answer.figure, answer.units)


def when_of(answer: Valued) -> str:
    return when(answer.measure, answer.mission, answer.units)


def named(answer: Valued) -> str:
    """An answer's figure with its name and time, such as `mean probability 0.01 over 10 y`."""
    return f"{answer.measure.noun} {stated(answer)}{when_of(answer)}"


def base_unit(amount: Amount) -> str:
    """The unit that follows a query's value when that is given in hours, or a power of them."""
    return Dimension(amount.power, amount.power).unit


def amount_text(amount: Amount, units: Units, digits: int = 6) -> str:
    """The value of a query. A rate that is compared with a limit in another unit is given in that too."""
    if amount.power != -1:
        return _text(amount, "", digits) + base_unit(amount)
    shown = [units.frequency if amount.is_frequency else "/h"]
    if amount.limit_unit and UNITS[amount.limit_unit.lower()].power == -1:
        shown.append(amount.limit_unit)
    return " = ".join(_text(amount, unit, digits) for unit in dict.fromkeys(shown))


def rate(per_hour: float, units: Units, digits: int = 4) -> str:
    """A frequency as text in the model's unit, for one that is no event's figure, such as an initiator's own."""
    return short(settled(per_hour / size_of(units.frequency)), digits=digits) + units.frequency
