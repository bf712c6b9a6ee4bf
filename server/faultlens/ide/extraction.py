"""Turns a number that a file repeats into a parameter."""

from collections.abc import Iterator
from itertools import count

from faultlens.checks.edits import parameter_insertion
from faultlens.model.expressions.evaluation import Quantity, evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Model
from faultlens.model.lookup import arguments_of, statement_at
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Edit, Fix
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Expression, Statement
from faultlens.syntax.words import can_name_parameter


def extract_parameter(model: Model, offset: int) -> Fix | None:
    """The fix that makes a parameter of the number at the offset, if its file repeats that number.

    Only the same value under the same key counts as a repeat: a `prob` and a `beta` of 0.1 are two things.
    """
    statement, script = statement_at(model, offset), model.script_at(offset)
    if statement is None or script is None:
        return None
    found = [pair for pair in _numbers(model, statement) if pair[1].start <= offset - statement.offset <= pair[1].end]
    if not found or (value := _value(found[0][1])) is None:
        return None
    key, number = found[0]
    spans: list[Span] = [
        other.span(each.offset)
        for each in script.statements
        for other_key, other in _numbers(model, each)
        if other_key == key and _value(other) == value
    ]
    if len(spans) < 2:
        return None
    name, text = _new_name(model, key), " ".join(model.text(number.span(statement.offset)).split())
    edits = (parameter_insertion(model, script, f"{name} = {text};"), *(Edit(span, name) for span in spans))
    return Fix(f"Make a parameter of `{key}={text}`, in {len(spans)} places", edits)


def _numbers(model: Model, statement: Statement) -> Iterator[tuple[str, Expression]]:
    """Each value that is one number, with its key."""
    node = statement.node
    component, arguments = arguments_of(model, node)
    values = [(key.text, value) for key, value, _ in arguments if component and component.role(key.text) == "number"]
    if isinstance(node, tree.Basic | tree.CommonCause):
        values = [(key.text, value) for key, value in node.attributes]
    yield from ((key, value) for key, value in values if value and value.operator == "number")


def _value(number: Expression) -> Quantity | None:
    try:
        return evaluate(number)
    except BadValue:
        return None


def _new_name(model: Model, key: str) -> str:
    taken = {name for script in model.scripts for each in script.statements for name in each.parsed.parameters}
    taken.update(model.parameters, *((*each.formals, *each.parameters) for each in model.components.values()))
    stem = key.capitalize() if can_name_parameter(key) else "Value"
    return next(name for number in count(1) if (name := f"{stem}{number}") not in taken)
