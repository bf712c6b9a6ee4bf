"""The formatter. It changes only white space, and keeps where the author broke lines."""

import re
from collections.abc import Iterator

from faultlens.checks.edits import newline
from faultlens.model.errors import FaultlensError
from faultlens.syntax import tree
from faultlens.syntax.keywords import OPERATORS, QUERIES
from faultlens.syntax.parser import parse
from faultlens.syntax.script import Script
from faultlens.syntax.source import LINE_BREAK, Source, Span
from faultlens.syntax.tokens import Token, comments, tokens
from faultlens.syntax.tree import Statement
from faultlens.syntax.words import INVISIBLE

_BLANK = re.compile(rf"[\s{INVISIBLE}]+")
_INDENT = "  "
_CONTINUATION = "    "
_CALLS = [f"\\{word}" for word in (*QUERIES, *OPERATORS) if word not in ("exists", "forall")]


def format_text(text: str) -> str:
    """Formats a file, except statements with a syntax error, and sequences, whose columns their author aligns."""
    script = Script(Source("", text))
    statements, pieces, line_break = script.statements, [], newline(text)
    written: list[tuple[str, str]] = []
    previous: Token | None = None
    after_sequence = False
    for token, statement in _all_tokens(text, statements):
        word, continues = text[token.start : token.end], statement is not None and token.start > statement.span.start
        if previous:
            gap = text[previous.end : token.start]
            if breaks := len(LINE_BREAK.findall(gap)):
                pieces.append(line_break if continues else line_break * min(breaks, 2))
                pieces.append(_indentation(script, token, statement, word))
            elif token.kind == "comment" and after_sequence:
                pieces.append(gap if gap and not gap.strip(" \t") else " ")
            elif (
                not continues
                or "comment" in (token.kind, previous.kind)
                or (_spaced(written, token, word) and not _is_decimal_comma(text, token, written))
            ):
                pieces.append(" ")
        after_sequence = statement is not None and isinstance(statement.node, tree.Sequence)
        pieces.append(word.rstrip() if word.startswith("//") else word)
        previous, written = token, [*written[-3:], (token.kind, word.lower())]
    result = "".join(pieces)
    if previous:
        result += line_break
    if _BLANK.sub("", result) == _BLANK.sub("", text) and _meaning(result, parse(result)) == _meaning(text, statements):
        return result
    if any(statement.parsed.errors for statement in statements):
        return text
    raise FaultlensError(
        "Formatting would change the meaning, so nothing was changed. Please report this with the file."
    )


def _all_tokens(text: str, statements: list[Statement]) -> Iterator[tuple[Token, Statement | None]]:
    """Every token, with its statement if it is in one. A statement that is left unformatted is a single token."""
    position = 0
    for statement in statements:
        span = statement.span
        yield from ((token, None) for token in comments(text, Span(position, span.start)))
        is_kept = statement.parsed.errors or isinstance(statement.node, tree.Sequence)
        inside = [Token(*span, "value")] if is_kept else tokens(text, statement)
        yield from ((token, statement) for token in inside)
        position = span.end
    yield from ((token, None) for token in comments(text, Span(position, len(text))))


def _indentation(script: Script, token: Token, statement: Statement | None, word: str) -> str:
    block = script.block_at(token.start)
    is_closing = statement is not None and isinstance(statement.node, tree.Closing)
    indent = _INDENT if block and token.start >= block.head.span.end and not is_closing else ""
    if statement is None or token.start == statement.span.start:
        return indent
    ends_list = word in (")", "{") and isinstance(statement.node, tree.Opening | tree.Instance)
    return indent if ends_list else indent + _CONTINUATION


def _is_decimal_comma(text: str, token: Token, written: list[tuple[str, str]]) -> bool:
    """Whether the token follows `0,` directly, as in `(0,5)`.

    A space would turn that possible slip into two numbers.
    """
    return token.kind == "value" and text[token.start - 2 : token.start] == "0," and written[-2][1] == "0"


def _spaced(written: list[tuple[str, str]], token: Token, word: str) -> bool:
    """Whether a space goes between the last token written and this one."""
    kind, last = written[-1]
    if (token.kind == "symbol" and word in ")]},;:^") or (kind == "symbol" and last in ("(", "[", "{", "!", "¬", "^")):
        return False
    if kind in ("attribute", "sign") or (len(written) > 1 and written[-2][0] == "attribute" and last == "="):
        return False
    if word == "(" and kind in ("function", "type"):
        return False
    if [each for _, each in written[-3:-1]] == ["\\vot", "["]:
        return False
    if word == "(":
        return last not in (*_CALLS, "]")
    return word != "[" or (last in ("assert", "not") and kind == "keyword")


def _meaning(text: str, statements: list[Statement]) -> list[object]:
    """What formatting must not change: the tokens and their kinds, and what each statement was read as."""
    words = [
        (token.kind, text[token.start : token.end].rstrip(), inside and token.start > inside.span.start)
        for token, inside in _all_tokens(text, statements)
    ]
    return [*words, *((type(each.node), each.parsed.description, len(each.parsed.errors)) for each in statements)]
