"""An expression as the language writes it."""

from collections.abc import Callable

from faultlens.syntax.tree import Expression, Formula
from faultlens.syntax.words import normalise, spell

_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "neg": 3, "^": 4}
_ATOM = 5
_UNITS = {"fit": " FIT", "fpmh": " FPMH", "%": "%", "": ""}


def written(expression: Expression, name: Callable[[str], str] = str) -> str:
    """An expression as `.ft` text.

    `name` spells each parameter. Open-PSA's time is written as `mission`, and its operations as calls.
    """
    operator, operands = expression.operator, expression.operands

    def inner(operand: Expression, least: int) -> str:
        text = written(operand, name)
        return text if _precedence(operand) >= least else f"({text})"

    if operator == "number":
        unit = expression.unit
        return expression.text + _UNITS.get(unit, unit if unit.startswith("/") else f" {unit}")
    if operator in ("name", "time"):
        return name(expression.text) if operator == "name" else "mission"
    if operator == "invalid":
        return expression.text
    if operator == "neg":
        return f"-{inner(operands[0], _PRECEDENCE['^'])}"
    if operator == "^":
        # Without parentheses, a unit would be read as no part of the power.
        return "^".join(inner(each, _ATOM + bool(each.unit)) for each in operands)
    if level := _PRECEDENCE.get(operator):
        return f" {operator} ".join(inner(each, level + (place > 0)) for place, each in enumerate(operands))
    arguments = ", ".join(written(each, name) for each in operands)
    return f"({arguments})" if operator in ("group", "list") else f"{operator}({arguments})"


def _precedence(expression: Expression) -> int:
    if expression.operator == "number" and expression.text.startswith("-"):
        return _PRECEDENCE["neg"]
    return _PRECEDENCE.get(expression.operator, _ATOM)


def written_formula(formula: Formula) -> str:
    """The formula of a `canfail` as `.ft` text."""
    if formula.name:
        return spell(normalise(formula.name.text))
    operands = [written_formula(each) for each in formula.operands]
    if formula.operator == "vote":
        return f"\\vot[{formula.comparison}{formula.k}]({', '.join(operands)})"
    return (
        f"({operands[0]})"
        if formula.operator == "group"
        else (" && " if formula.operator == "and" else " || ").join(operands)
    )
