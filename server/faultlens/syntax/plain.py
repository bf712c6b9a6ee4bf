"""A short cut for the statements that make up nearly all of a large file. The grammar gives the same trees.

It is several times faster than Lark, and a file with nothing else never loads Lark at all.
"""

import re

from faultlens.syntax import tree
from faultlens.syntax.keywords import DATA_KEYS, GALILEO_KEYS, OPENING_KEYWORDS
from faultlens.syntax.patterns import lazy
from faultlens.syntax.tree import Expression, Formula, Word
from faultlens.syntax.units import RESERVED_UNITS, UNITS
from faultlens.syntax.words import NUMBER, RESERVED_UNIT_WORD, UNIT_WORD, normalise

_NAME = r'(?:\w++(?:[-.]\w++)*|"(?! )[ !#-~]++(?<! )")'
_SUBJECT = rf"\s*+(?!(?i:{'|'.join(OPENING_KEYWORDS)})\b)({_NAME})"
_OPERATOR = r"and|or|\d{1,9}of\d{1,9}|fdep|pand|por|[wch]sp|spare|seq|mutex"
_GATE = lazy(rf"{_SUBJECT} +({_OPERATOR})((?: +{_NAME})+) *;", re.ASCII)
_VALUE = rf"({NUMBER})(?: ?(%|(?:/{RESERVED_UNIT_WORD}|{UNIT_WORD})\b)(?! *=))?|([A-Za-z_]\w*+)"
_KEY = "|".join([*DATA_KEYS, *GALILEO_KEYS])
_BASIC = lazy(rf"{_SUBJECT}((?: +(?:{_KEY})=(?:{_VALUE}))*) *;", re.ASCII)
_TOPLEVEL = lazy(rf"\s*+toplevel +({_NAME}) *;", re.ASCII)
_CANFAIL = lazy(rf"{_SUBJECT} +(canfail) +(\w++(?: (?:&&|\|\|) \w++)*) *;", re.ASCII)
_WORD = lazy(_NAME, re.ASCII)
_ATTRIBUTE = lazy(rf"(\w+)=({_VALUE})")
_SIMPLE = lazy(rf"([-+](?=[\d.]))?(?:{_VALUE})", re.ASCII)


def named_value(name: str, start: int) -> Expression:
    """The expression for a bare name: a parameter, `mission`, or one of a unit if the name is a reserved unit."""
    lowered, end = name.lower(), start + len(name)
    if lowered in RESERVED_UNITS:
        return Expression("number", start, end, (), "1", lowered)
    return Expression("name", start, end, (), lowered if lowered == "mission" else normalise(name))


def simple_value(text: str, start: int) -> Expression | None:
    """Parses one number, with its sign and its unit, or one name. None for any other text."""
    match = _SIMPLE.fullmatch(text)
    if match is None:
        return None
    sign, digits, unit, name = match.groups("")
    if name:
        return named_value(name, start)
    if unit and unit.lower() not in UNITS:
        return None
    return Expression("number", start, start + len(text), (), sign + digits, unit.lower())


def _name(match: re.Match[str], group: int = 0) -> Word:
    return Word(match[group].strip('"'), *match.span(group))


def _joined(operator: tree.Operator, operands: list[Formula]) -> Formula:
    if len(operands) == 1:
        return operands[0]
    depth = 1 + max([each.depth for each in operands])
    return Formula(operator, operands[0].start, operands[-1].end, tuple(operands), depth=depth)


def _sum_of_products(text: str, start: int) -> Formula:
    products = []
    for product in text.split(" || "):
        factors = []
        for name in product.split(" && "):
            end = start + len(name)
            factors.append(Formula("event", start, end, (), Word(name, start, end)))
            start = end + len(" && ")
        products.append(_joined("and", factors))
    return _joined("or", products)


def parse_plain(text: str) -> tree.Node | None:
    if match := _GATE.fullmatch(text):
        inputs = [Word(each[0].strip('"'), *each.span()) for each in _WORD.finditer(text, *match.span(3))]
        return tree.Gate(_name(match, 1), _name(match, 2), tuple(inputs))
    if match := _BASIC.fullmatch(text):
        attributes = []
        for each in _ATTRIBUTE.finditer(text, *match.span(2)):
            if not (value := simple_value(each[2], each.start(2))):
                return None
            attributes.append(tree.Attribute(_name(each, 1), value))
        return tree.Basic(_name(match, 1), tuple(attributes))
    if match := _CANFAIL.fullmatch(text):
        return tree.CanFail(_name(match, 1), _name(match, 2), _sum_of_products(match[3], match.start(3)))
    match = _TOPLEVEL.fullmatch(text)
    return tree.Toplevel(_name(match, 1)) if match else None
