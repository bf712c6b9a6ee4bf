"""A value or a heading that has a reading, and may well be meant in another."""

from collections.abc import Iterator

from faultlens.model.expressions.operations import OPERATIONS
from faultlens.model.expressions.text import written
from faultlens.model.graph import Model
from faultlens.solving.options import Options
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, replacement
from faultlens.syntax.tree import Expression
from faultlens.syntax.units import UNITS

CODE = "ambiguous-value"


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    yield from _ranges(model)
    for expression, offset in _compound_expressions(model):
        for part in expression.walk():
            if part.operator in OPERATIONS and OPERATIONS[part.operator].dimension == "same":
                yield from _bare_beside_unit(model, part, offset)
            elif part.operator == "^" and UNITS.get(part.operands[0].unit, UNITS["%"]).power:
                base, span = written(part.operands[0]), part.operands[0].span(offset)
                message = f"The power applies to all of `{base}`, and not to its unit alone. If so, add parentheses."
                yield Diagnostic(CODE, "warning", message, span, fixes=replacement("Add them", span, f"({base})"))


def _ranges(model: Model) -> Iterator[Diagnostic]:
    """Warns of a design range with a unit at one end only: `1 .. 5 y` starts at one hour."""
    for parameter in [each for each in model.parameters.values() if each.ends]:
        yield from _bare_beside_unit(model, Expression("list", 0, 0, parameter.ends), parameter.ends_offset)


def _compound_expressions(model: Model) -> Iterator[tuple[Expression, int]]:
    """The expressions that may hold an operator, each with the offset that its positions count from.

    The instances of a component share theirs, so those are given once.
    """
    for data, name in model.users_of_data.items():
        if data and data.is_compound:
            yield from ((value, model.offsets[name]) for _, value in data.given.values())
    compound = (each for each in model.parameters.values() if each.expression.operands)
    parameters = {(id(each.expression), each.offset): each for each in compound}
    yield from ((each.expression, each.offset) for each in parameters.values())
    yield from ((value, each.offset) for each in model.queries for value in tree.expressions(each.node))


def _bare_beside_unit(model: Model, part: Expression, offset: int) -> Iterator[Diagnostic]:
    numbers = [each for each in part.operands if each.operator == "number"]
    other = next((each for each in numbers if each.unit and UNITS[each.unit].power), None)
    if other is None or UNITS[other.unit][:2] == (1, 1):
        return
    base = "h" if UNITS[other.unit].power > 0 else "/h"
    for bare in (each for each in numbers if not each.unit and float(each.text)):
        meant, taken, span = (
            written(bare._replace(unit=other.unit)),
            written(bare._replace(unit=base)),
            bare.span(offset),
        )
        message = f"`{bare.text}` has no unit, so it is {taken}, although it stands beside `{written(other)}`."
        fixes = (*replacement(f"Change to `{meant}`", span, meant), *replacement(f"Change to `{taken}`", span, taken))
        yield Diagnostic(CODE, "warning", message, span, fixes=fixes if model.script_at(span.start) else ())
