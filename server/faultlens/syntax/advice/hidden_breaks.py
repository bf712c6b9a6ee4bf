"""Finds code that looks as if it had a line of its own, but is part of a `//` comment."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, Edit, Fix, syntax_error
from faultlens.syntax.parser import parse
from faultlens.syntax.patterns import lazy
from faultlens.syntax.source import LINE_BREAK, Span
from faultlens.syntax.tree import Statement
from faultlens.syntax.words import BLOCK_COMMENT, LINE_COMMENT, QUOTED

# Word processors and terminals break a line at these. The protocol, and so the language, does not.
_BREAKS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_BREAK = lazy(f"[{_BREAKS}]")
_COMMENT = lazy(rf"{QUOTED}|{BLOCK_COMMENT}|({LINE_COMMENT})|/\*(?s:.*)")
_OPEN_ASSERTION = lazy(r"assert(\s+not)?", re.IGNORECASE)


def hidden_breaks(text: str, statements: Sequence[Statement]) -> Iterator[Diagnostic]:
    if not any(char in text for char in _BREAKS):
        return
    line_break = match[0] if (match := LINE_BREAK.search(text)) else "\n"
    for comment in _COMMENT.finditer(text):
        breaks = list(_BREAK.finditer(text, *comment.span())) if comment[1] else []
        if not breaks:
            continue
        span = Span(breaks[0].start(), comment.end())
        rest = _BREAK.sub("\n", text[span.start : span.end])
        hidden = parse(rest)
        cause = f"The character U+{ord(breaks[0][0]):04X} may look like a line break, but does not end this comment"
        fixes = (Fix("Make it a real line break", tuple(Edit(Span(*each.span()), line_break) for each in breaks)),)
        if any(_is_code(each, rest) for each in hidden):
            yield syntax_error(f"{cause}, which so hides a statement.", span, fixes)
        elif hidden and _is_inside(statements, span.start):
            message = f"{cause}, so what follows it is no part of the statement."
            yield Diagnostic("encoding", "warning", message, span, fixes=fixes)


def _is_code(statement: Statement, text: str) -> bool:
    """Whether a statement found in a comment looks like code rather than prose, which seldom parses."""
    node, (start, end) = statement.node, statement.span
    written = text[start:end]
    if isinstance(node, tree.Separator):
        return False
    if _OPEN_ASSERTION.fullmatch(written):
        return True
    if isinstance(node, tree.Basic) and not node.attributes:
        return written.endswith(";") and not text[end:].partition("\n")[0].strip()
    if not statement.parsed.errors:
        return True
    return written.endswith(";") and ("=" in written or "\\" in written)


def _is_inside(statements: Sequence[Statement], offset: int) -> bool:
    index = bisect_right(statements, offset, key=lambda each: each.span.start) - 1
    return index >= 0 and offset < statements[index].span.end
