"""The statement that is being typed. It rarely parses yet, so it is taken word by word."""

import re

from faultlens.model.graph import Model
from faultlens.model.lookup import line_of
from faultlens.syntax import tree
from faultlens.syntax.script import Script
from faultlens.syntax.source import Span
from faultlens.syntax.tokens import Token, scan
from faultlens.syntax.words import BARE, QUOTES
from faultlens.tuples import NamedTuple

_PARTIAL = re.compile(rf"(?:\\|\\?{BARE}\.?)?\Z")
_DECIMAL = re.compile(r"[0-9]*\.")


class Cursor(NamedTuple):
    # The words of the statement before the one at the cursor.
    words: list[str]
    # The word at the cursor; and its text, or that of the comment, up to the cursor.
    span: Span
    typed: str
    in_comment: bool = False


class Call(NamedTuple):
    """A bracket that is still open."""

    # The index of the bracket among the words, and the words of each argument so far.
    place: int
    arguments: list[list[str]]


def cursor_at(model: Model, script: Script, offset: int) -> Cursor:
    text, base = script.source.text, script.source.base
    index, line, here = script.index_before(offset), line_of(model, offset).shifted(-base), offset - base
    # The parser may have cut an unfinished list of arguments at a line break.
    while index > 0 and isinstance(script.statements[index - 1].node, tree.Broken):
        if model.text(script.statements[index - 1].span).rstrip()[-1:] not in ("(", ","):
            break
        index -= 1
    start = script.statements[index].span.start - base if index >= 0 else 0
    if index >= 0 and isinstance(script.statements[index].node, tree.Opening | tree.Closing):
        start = end if (end := script.statements[index].span.end - base) <= here else start
    found = list(scan(text, Span(start, line.end)))
    span = Span(next(_PARTIAL.finditer(text, max(line.start, here - 200), here)).start(), here)
    for start, end, kind in found:
        if kind == "comment" and start < here and (here < end or (here == end and text[start + 1] == "/")):
            return Cursor([], span.shifted(base), text[start:here], in_comment=True)
        if text[start] in QUOTES and line.start <= start < here and (here < end or end == start + 1):
            span = Span(start, max(end, here))
            break
    words = _words(text, [each for each in found if each.end <= span.start and each.kind != "comment"])
    ends = [place for place, word in enumerate(words) if word == ";" or word.startswith("---")]
    return Cursor(words[ends[-1] + 1 :] if ends else words, span.shifted(base), text[span.start : here])


def _words(text: str, found: list[Token]) -> list[str]:
    """The tokens' texts. A number with a decimal point is scanned as several tokens, which are joined here."""
    words: list[str] = []
    position = -1
    for start, end, _ in found:
        if start == position and _DECIMAL.match(words[-1] + text[start:end]) and text[start] in ".0123456789":
            words[-1] += text[start:end]
        else:
            words.append(text[start:end])
        position = end
    return words


def open_calls(words: list[str]) -> list[Call]:
    """The brackets that these words leave open, outermost first."""
    calls: list[Call] = []
    for place, word in enumerate(words):
        if word == "(":
            calls.append(Call(place, [[]]))
        elif calls and word == ")":
            calls.pop()
        elif calls and word == ",":
            calls[-1].arguments.append([])
        elif calls:
            calls[-1].arguments[-1].append(word)
    return calls
