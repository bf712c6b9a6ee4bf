"""How a parameter's name is looked up, and what to say where there is no such parameter."""

from collections.abc import Iterator, Mapping

from faultlens.model.expressions.evaluation import Lookup, Quantity
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Model, Parameter
from faultlens.syntax import tree
from faultlens.syntax.advice.spelling import closest, is_typo
from faultlens.syntax.diagnostic import Diagnostic, replacement
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Expression
from faultlens.syntax.units import PERIODS, RESERVED_SPELLINGS

MISSION = "mission"
_MOST_COMPARED = 2000

# In an instance, the parameter that each local name stands for.
Scope = Mapping[str, str]


def parameter_of(leaf: Expression, scope: Mapping[str, str]) -> str:
    """The name of the parameter that a leaf means in a scope. Open-PSA's running time means the mission time."""
    return MISSION if leaf.operator == "time" else scope.get(leaf.text, leaf.text)


def used_by(parameter: Parameter) -> list[str]:
    expression = parameter.expression
    if expression.operator == "number":
        return []
    parts = [expression]
    for part in parts:
        parts += part.operands
    return [parameter_of(part, parameter.scope) for part in parts if part.operator in ("name", "time")]


def parts_behind(model: Model, expression: Expression, scope: Mapping[str, str]) -> Iterator[tuple[Expression, Scope]]:
    """Every part of an expression and of the parameters that it leads to, each with its scope."""
    pending, seen = [(expression, scope)], {MISSION}
    for current, own in pending:
        for part in current.walk():
            yield part, own
            name = parameter_of(part, own) if part.operator == "name" else MISSION
            if name not in seen and name in model.parameters:
                seen.add(name)
                pending.append((model.parameters[name].expression, model.parameters[name].scope))


def lookup_in(values: Mapping[str, Quantity], scope: Mapping[str, str]) -> Lookup:
    def lookup(leaf: Expression) -> Quantity:
        quantity = values.get(parameter_of(leaf, scope))
        if quantity is None:
            raise BadValue(f"The parameter `{leaf.text}` has no value.", leaf)
        return quantity

    return lookup


def unknown_parameter(model: Model, name: str, span: Span) -> Diagnostic:
    message, script = f"The model has no parameter `{name}`.", model.script_at(span.start)
    if script is None and model.text(span) == "parameter":
        return Diagnostic("unknown-event", "error", message, span)
    statements = script.statements if script and tree.Param in script.kinds else []
    if any(isinstance(each.node, tree.Param) and each.node.name.text == name for each in statements):
        message = f"A `param` value (`{name}`) is not supported: write `{name} = …;` in place of `param {name};`."
        return Diagnostic("unsupported", "error", message, span)
    if unit := RESERVED_SPELLINGS.get(name.lower()):
        fixes = replacement(f"Change to `{unit}`", span, unit)
        return Diagnostic("unknown-parameter", "error", f"{message} The unit is `{unit}`.", span, fixes=fixes)
    if interval := PERIODS.get(name.lower()):
        fixes = replacement(f"Change to `{interval}`", span, interval)
        return Diagnostic(
            "unknown-parameter", "error", f"{message} As an interval, it is `{interval}`.", span, fixes=fixes
        )
    if name in model.events:
        message += " It is an event. A gate is written as its name, its type and its inputs, such as `Pumps or A B;`."
        return Diagnostic("unknown-parameter", "error", message, span)
    known = [each.name for each in model.parameters.values() if each.origin in ("statement", "file")]
    if script and (block := script.block_at(span.start)) and block.opening.name:
        component = model.components.get(block.opening.name.text)
        known = [*component.formals, *component.parameters, *known] if component else known
    folded = {each.casefold(): each for each in known[:_MOST_COMPARED]}
    close = [folded[each] for each in closest(name.casefold(), folded, 0.7)]
    if close and is_typo(name, close[0]):
        fixes = replacement(f"Change to `{close[0]}`", span, close[0])
        return Diagnostic("unknown-parameter", "error", f"{message} Did you mean `{close[0]}`?", span, fixes=fixes)
    hint = f" `{close[0]}` is similar, but may be another." if close else ""
    return Diagnostic("unknown-parameter", "error", message + hint, span)
