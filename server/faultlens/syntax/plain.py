"""A short cut for the statements that make up nearly all of a large file. The grammar gives the same trees.

It is several times faster than Lark, and a file with nothing else never loads Lark at all.
"""

import re

from faultlens.syntax import tree
from faultlens.syntax.tree import Word
from faultlens.syntax.words import OPENING_KEYWORDS

_NAME = r'(?:\w++|"[ !#-~]++")'
_SUBJECT = rf"\s*+(?!(?i:{'|'.join(OPENING_KEYWORDS)})\b)({_NAME})"
_GATE = re.compile(rf"{_SUBJECT} +(and|or|\d{{1,9}}of\d{{1,9}})((?: +{_NAME})+) *;", re.ASCII)
_BASIC = re.compile(rf"{_SUBJECT}((?: +(?:prob|lambda|dorm|repair)=[\w.+-]++)*) *;", re.ASCII)
_TOPLEVEL = re.compile(rf"\s*+toplevel +({_NAME}) *;", re.ASCII)
_WORD = re.compile(_NAME, re.ASCII)
_ATTRIBUTE = re.compile(r"(\w+)=([^ ]+)")


def _name(match: re.Match[str], group: int = 0) -> Word:
    return Word(match[group].strip('"'), *match.span(group))


def parse_plain(text: str) -> tree.Node | None:
    if match := _GATE.fullmatch(text):
        inputs = [Word(each[0].strip('"'), *each.span()) for each in _WORD.finditer(text, *match.span(3))]
        return tree.Gate(_name(match, 1), _name(match, 2), tuple(inputs))
    if match := _BASIC.fullmatch(text):
        pairs = _ATTRIBUTE.finditer(text, *match.span(2))
        return tree.Basic(_name(match, 1), tuple([tree.Attribute(_name(each, 1), _name(each, 2)) for each in pairs]))
    match = _TOPLEVEL.fullmatch(text)
    return tree.Toplevel(_name(match, 1)) if match else None
