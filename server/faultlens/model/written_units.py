"""The units in which a model's author writes times and frequencies, so that answers come back in them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Self

from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Model
from faultlens.model.parameters import MISSION, parts_behind
from faultlens.model.queries import quantity_of
from faultlens.syntax.measures import QUERY_MEASURES
from faultlens.syntax.tree import Expression, Query
from faultlens.syntax.units import SHOWN_UNITS, UNITS
from faultlens.tuples import NamedTuple

_USUAL_SPELLINGS = {UNITS[name.lower()]: name for name in SHOWN_UNITS}
_YEARLY = ("y", "/y")


class Units(NamedTuple):
    time: str = "h"
    frequency: str = "/h"


class WrittenTime(float):
    """A time in hours that remembers the unit in which it was given."""

    unit = "h"

    def written_in(self, unit: str | None) -> Self:
        self.unit = unit or "h"
        return self


def units_of(model: Model) -> Units:
    return Units(_time_unit(model), "/y" if _counts_per_year(model) else "/h")


def units_in(parts: Iterable[Expression]) -> Iterator[str]:
    """The unit of each time and rate among these parts of an expression, in its usual spelling."""
    for part in parts:
        if part.unit and (unit := UNITS[part.unit]).power:
            yield _USUAL_SPELLINGS.get(unit, part.unit)


def units_behind(model: Model, expression: Expression, scope: Mapping[str, str]) -> Iterator[str]:
    return units_in(part for part, _ in parts_behind(model, expression, scope))


def first_time_unit(units: Iterable[str]) -> str | None:
    return next((unit for unit in units if UNITS[unit.lower()].power == 1), None)


def _time_unit(model: Model) -> str:
    if isinstance(model.override, WrittenTime):
        return model.override.unit
    mission = model.parameters.get(MISSION) if model.override is None else None
    return (mission and first_time_unit(units_behind(model, mission.expression, {}))) or "h"


def is_frequency(model: Model, expression: Expression) -> bool:
    """Whether a side of a query is a rate that is made of frequencies, or of what is written per year."""
    try:
        if quantity_of(model, expression).dimension.power != -1:
            return False
    except BadValue:
        return False
    measures = (QUERY_MEASURES.get(part.operator) for part in expression.walk())
    return any(each and each.is_frequency for each in measures) or "/y" in units_behind(model, expression, {})


def frequency_limit(model: Model, query: Query) -> tuple[Expression, Expression] | None:
    """The side of a comparison that is a frequency, and the side without a measure that limits it, if it has both."""
    for figure, bound in ((query.expression, query.threshold), (query.threshold, query.expression)):
        if figure and bound and not bound.has_measure and is_frequency(model, figure):
            return figure, bound
    return None


def _counts_per_year(model: Model) -> bool:
    """Whether the frequency of an initiator, or a comparison of a frequency, is written per year."""
    # A query from the command line takes the place of the file's in `queries`, but not in `statements`.
    queries = [each.node for each in (*model.queries, *model.statements) if isinstance(each.node, Query)]
    written: list[tuple[Expression, Mapping[str, str]]] = [
        (side, {}) for query in queries for side in frequency_limit(model, query) or ()
    ]
    for event in model.events.values():
        if event.data and "frequency" in event.data.given:
            written.append((event.data.given["frequency"].value, event.scope))
    return any(unit in _YEARLY for expression, scope in written for unit in units_behind(model, expression, scope))


def writes_per_year(model: Model) -> bool:
    """Whether any frequency or rate of the model is written per year."""
    expressions = [parameter.expression for parameter in model.parameters.values()]
    expressions += [value for event in model.events.values() if event.data for _, value in event.data.given.values()]
    return _counts_per_year(model) or any("/y" in units_in(each.walk()) for each in expressions)
