"""Builds expressions as Lark reduces them."""

from typing import Any, cast

from lark import Token, Transformer

from faultlens.syntax.plain import named_value
from faultlens.syntax.tree import Expression, Formula
from faultlens.syntax.units import UNITS, unit_name

MAX_NESTING = 200
Children = list[Any]


class TooDeep(Exception):
    """A formula or an expression nests deeper than the code that walks it may recurse."""


def start_of(token: Token) -> int:
    return token.start_pos or 0


def end_of(token: Token) -> int:
    return start_of(token) + len(token)


def _compound(operator: str, start: int, end: int, children: Children, text: str = "") -> Expression:
    operands = tuple(child for child in children if isinstance(child, Expression))
    formulas = tuple(child for child in children if isinstance(child, Formula))
    depth = 1 + max((operand.depth for operand in operands), default=0)
    if depth > MAX_NESTING:
        raise TooDeep
    return Expression(operator, start, end, operands, text, formulas=formulas, depth=depth)


def _is_minus_one(expression: Expression) -> bool:
    if expression.operator == "group":
        return _is_minus_one(expression.operands[0])
    return expression.operator == "neg" and expression.operands[0][3:6] == ((), "1", "")


class ExpressionBuilder(Transformer[Token, Any]):
    def chain(self, children: Children) -> Expression:
        """Builds a sum or a product. A run of one operator is one node, so that a long sum is not deep."""
        operands: list[Expression] = [children[0]]
        for place in range(1, len(children), 2):
            operands.append(children[place + 1])
            if children[place + 2 : place + 3] != [children[place]]:
                operands = [_compound(str(children[place]), operands[0].start, operands[-1].end, operands)]
        return operands[0]

    def signed(self, children: Children) -> Expression:
        sign, operand = children
        return _compound("neg" if sign == "-" else "+", start_of(sign), operand.end, [operand])

    def power(self, children: Children) -> Expression:
        """Builds a power and leaves its unit outside: `0.5 h^-1` is 0.5/h, and `10^-6/h` is a millionth per hour."""
        base, exponent = cast(list[Expression], children)
        if base.operator == "number" and f"/{base.unit}" in UNITS and _is_minus_one(exponent):
            return base._replace(end=exponent.end, unit=f"/{base.unit}")
        number = exponent.operands[0] if exponent.operator == "neg" else exponent
        if number.operator != "number" or not number.unit or (number.unit == "%" and base.text != "10"):
            return _compound("^", base.start, exponent.end, children)
        bare = number._replace(unit="")
        bare = bare if number is exponent else exponent._replace(operands=(bare,))
        # The number keeps all its text, so this factor has none.
        unit = number._replace(start=number.end, text="1")
        return _compound("*", base.start, unit.end, [_compound("^", base.start, bare.end, [base, bare]), unit])

    def number(self, children: Children) -> Expression:
        digits, unit = children
        return Expression("number", start_of(digits), end_of(unit or digits), (), str(digits), unit_name(unit or ""))

    def identifier(self, children: Children) -> Expression:
        return named_value(str(children[0]), start_of(children[0]))

    def call(self, children: Children) -> Expression:
        name = children[0]
        return _compound(name.lower(), start_of(name), end_of(children[-1]), children, str(name))

    def bracketed(self, children: Children) -> Expression:
        return _compound("list" if children[3:] else "group", start_of(children[0]), end_of(children[-1]), children)

    def measure(self, children: Children) -> Expression:
        return _compound(cast(str, children[0]).lower(), start_of(children[0]), end_of(children[-1]), children)
