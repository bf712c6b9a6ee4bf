"""The tokens of a parsed text, for whatever must see all of it: highlighting and formatting."""

import re
from collections.abc import Iterator
from typing import Literal

from faultlens.syntax import tree
from faultlens.syntax.patterns import lazy
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Statement, Word
from faultlens.syntax.words import BARE, BLOCK_COMMENT, INVISIBLE, LINE_COMMENT, QUOTED
from faultlens.tuples import NamedTuple

# `sign` is a minus or plus before its operand; `type` names a component.
Kind = Literal[
    "name", "keyword", "attribute", "value", "parameter", "function", "sign", "type", "path", "comment", "symbol"
]

_TOKEN = lazy(
    rf"(?P<comment>{LINE_COMMENT}|{BLOCK_COMMENT})|(?P<name>{QUOTED})|(?P<value>[0-9]+\b)"
    rf"|(?P<keyword>\\not\s*\\equiv\b|\\?{BARE})|(?P<symbol>-{{3,}}|\.\.|->|[<>=!|]=|=>|&&|\|\||[^\s{INVISIBLE}])",
    re.IGNORECASE,
)


class Token(NamedTuple):
    start: int
    end: int
    kind: Kind


def scan(text: str, span: Span) -> Iterator[Token]:
    """The tokens in a span, told from the text alone. Without a tree, a bare name cannot be told from a keyword."""
    for match in _TOKEN.finditer(text, *span):
        yield Token(*match.span(), match.lastgroup)  # type: ignore[arg-type]


def comments(text: str, span: Span) -> Iterator[Token]:
    return (token for token in scan(text, span) if token.kind == "comment")


def _expression(expression: tree.Expression) -> Iterator[Token]:
    for part in (each for each in expression.walk() if each.start < each.end):
        if part.operator in ("number", "invalid"):
            yield Token(part.start, part.end, "value")
        elif part.operator == "name":
            yield Token(part.start, part.end, "keyword" if part.text == "mission" else "parameter")
        elif part.text:
            yield Token(part.start, part.start + len(part.text), "function")
        elif part.operator in ("neg", "+") and len(part.operands) == 1:
            yield Token(part.start, part.start + 1, "sign")


def _parts(node: tree.Node) -> Iterator[Token]:
    words: list[tuple[Word, Kind]] = [(word, "name") for word in tree.event_names(node)]
    values = tree.expressions(node)
    arguments: tuple[tree.Argument, ...] = ()
    if isinstance(node, tree.Gate | tree.CommonCause | tree.CanFail):
        words.append((node.keyword, "keyword"))
    if isinstance(node, tree.Basic | tree.CommonCause):
        words += [(key, "attribute") for key, _ in node.attributes]
        yield from (Token(value.start, value.end, "value") for _, value in node.attributes if value not in values)
        for tag in node.tags if isinstance(node, tree.Basic) else ():
            words += [(tag.key, "attribute"), *((value, "path") for value in tag.values)]
    elif isinstance(node, tree.Param | tree.Assignment):
        words.append((node.name, "parameter"))
    elif isinstance(node, tree.Query) and node.key:
        words.append((node.key, "attribute"))
    elif isinstance(node, tree.Import):
        words.append((node.path, "path"))
    elif isinstance(node, tree.Instance):
        words += [(node.component, "type"), *((each.key, "attribute") for each in node.arguments)]
        arguments = node.arguments
    elif isinstance(node, tree.Opening) and node.keyword == "component" and node.name:
        words += [(node.name, "type"), *((each.key, "parameter") for each in node.parameters)]
        arguments = node.parameters
    for _, value, event in arguments:
        # What may be an event's name is left in one piece.
        if value and event and value.operator != "number":
            words.append((event, "name"))
        elif value:
            values.append(value)
    yield from (Token(word.start, word.end, kind) for word, kind in words)
    yield from (token for value in values for token in _expression(value))


def tokens(text: str, statement: Statement) -> Iterator[Token]:
    position, end = statement.span
    for start, stop, kind in sorted(_parts(statement.node)):
        token = Token(start + statement.offset, stop + statement.offset, kind)
        yield from scan(text, Span(position, token.start))
        yield token
        position = token.end
    yield from scan(text, Span(position, end))
