"""The tokens of a parsed text, for whatever must see all of it: highlighting and formatting."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from faultlens.syntax import tree
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Statement, Word
from faultlens.syntax.words import BARE, BLOCK_COMMENT, INVISIBLE, LINE_COMMENT, QUOTED

Kind = Literal["name", "keyword", "attribute", "value", "comment", "symbol"]

_TOKEN = re.compile(
    rf"(?P<comment>{LINE_COMMENT}|{BLOCK_COMMENT})|(?P<name>{QUOTED})|(?P<value>[0-9]+\b)"
    rf"|(?P<keyword>\\not\s*\\equiv\b|\\?{BARE})|(?P<symbol>-{{3,}}|[<>=!|]=|=>|&&|\|\||[^\s{INVISIBLE}])",
    re.IGNORECASE,
)


class Token(NamedTuple):
    start: int
    end: int
    kind: Kind


def scan(text: str, span: Span) -> Iterator[Token]:
    """Without a tree, a bare word cannot be told from a keyword."""
    for match in _TOKEN.finditer(text, *span):
        yield Token(*match.span(), match.lastgroup)  # type: ignore[arg-type]


def comments(text: str, span: Span) -> Iterator[Token]:
    return (token for token in scan(text, span) if token.kind == "comment")


def _words(node: tree.Node) -> Iterator[tuple[Word, Kind]]:
    yield from ((word, "name") for word in tree.event_names(node))
    if isinstance(node, tree.Gate | tree.CommonCause | tree.CanFail):
        yield node.keyword, "keyword"
    if isinstance(node, tree.Basic | tree.CommonCause):
        for key, value in node.attributes:
            yield from ((key, "attribute"), (value, "value"))
    elif isinstance(node, tree.Mission):
        yield node.value, "value"
    elif isinstance(node, tree.Param):
        yield node.name, "attribute"
    elif isinstance(node, tree.Query) and node.threshold:
        yield node.threshold, "value"


def tokens(text: str, statement: Statement) -> Iterator[Token]:
    position, end = statement.span
    for token in sorted(Token(*word.span(statement.offset), kind) for word, kind in _words(statement.node)):
        yield from scan(text, Span(position, token.start))
        yield token
        position = token.end
    yield from scan(text, Span(position, end))
