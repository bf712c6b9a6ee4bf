"""Edits that several fixes need, each leaving the lines around it tidy."""

import re
from collections.abc import Sequence

from faultlens.model.graph import Model
from faultlens.model.lookup import line_of
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Edit
from faultlens.syntax.patterns import lazy
from faultlens.syntax.script import Script
from faultlens.syntax.source import LINE_BREAK, Span
from faultlens.syntax.tokens import Token, comments
from faultlens.syntax.tree import Statement
from faultlens.syntax.words import TRAILING_DESCRIPTION

# Stands where only the user knows the value. It is an error until it is replaced.
PLACEHOLDER = "?"
_DESCRIPTION_BESIDE = lazy(TRAILING_DESCRIPTION)
_IGNORE_BESIDE = lazy(r"[^\S\r\n]*//\s*faultlens:[^\r\n]*")


def newline(text: str) -> str:
    match = LINE_BREAK.search(text)
    return match[0] if match else "\n"


def newline_at(model: Model, offset: int) -> str:
    return newline(model.source_at(offset).text)


def _rest_of_line(model: Model, offset: int) -> str:
    return model.text(Span(offset, line_of(model, offset).end))


def starts_line(model: Model, offset: int) -> bool:
    return not model.text(Span(line_of(model, offset).start, offset)).strip()


def indentation(model: Model, offset: int) -> str:
    line = model.text(line_of(model, offset))
    return line[: len(line) - len(line.lstrip(" \t"))]


def comments_in(model: Model, span: Span) -> list[Token]:
    source = model.source_at(span.start)
    found = comments(source.text, span.shifted(-source.base))
    return [Token(start + source.base, end + source.base, kind) for start, end, kind in found]


def deletion(model: Model, span: Span) -> Edit:
    """Deletes a span with the blanks before it, or its whole line if nothing else is on that."""
    line_start, line_end = line_of(model, span.start).start, line_of(model, span.end).end
    before, after = model.text(Span(line_start, span.start)), model.text(Span(span.end, line_end))
    if not before.strip() and not after.strip():
        line_break = LINE_BREAK.match(model.text(Span(line_end, line_end + 2)))
        return Edit(Span(line_start, line_end + (line_break.end() if line_break else 0)), "")
    # Between two words that touch it, as in `a"B"c`, a space must stay.
    if after[:1].isspace() or after[:1] in ("", ";"):
        return Edit(Span(line_start + len(before.rstrip()) if before.strip() else span.start, span.end), "")
    return Edit(span, " " if before[-1:].strip() else "")


def _own_comments(model: Model, statement: Statement) -> list[Span]:
    """The description and the `ignore` comment above a statement."""
    script = model.script_at(statement.offset)
    assert script is not None
    index = script.index_before(statement.span.start)
    lead = Span(max(script.statements[index - 1].span.end if index else 0, statement.offset), statement.span.start)
    texts = {Span(start, end): model.text(Span(start, end)) for start, end, _ in comments_in(model, lead)}
    return [
        span
        for span, text in texts.items()
        if text.startswith("///") or ("faultlens:" in text and starts_line(model, span.start))
    ]


def statement_deletion(model: Model, statement: Statement) -> list[Edit]:
    """Deletes a statement with its description and `ignore` comment, which would otherwise pass to the next one."""
    start, end = statement.span
    beside = _DESCRIPTION_BESIDE.match(_rest_of_line(model, end))
    if beside is None and starts_line(model, start):
        beside = _IGNORE_BESIDE.match(_rest_of_line(model, end))
    whole = Span(start, end + (beside.end() if beside else 0))
    return [deletion(model, span) for span in (*_own_comments(model, statement), whole)]


def argument_span(argument: tree.Argument) -> Span:
    return Span(argument.key.start, max(part.end for part in argument if part))


def list_deletion(model: Model, statement: Statement, arguments: Sequence[tree.Argument], place: int) -> Edit:
    """Removes one argument or formal parameter, and its comma."""
    spans = [argument_span(each).shifted(statement.offset) for each in arguments]
    if spans[place + 1 :]:
        return Edit(Span(spans[place].start, spans[place + 1].start), "")
    if place:
        return Edit(Span(spans[place - 1].end, spans[place].end), "")
    comma = re.match(r"\s*,", model.text(Span(spans[0].end, statement.span.end)))
    return Edit(Span(spans[0].start, spans[0].end + (comma.end() if comma else 0)), "")


def insertion_after(model: Model, statement: Statement, line: str) -> Edit:
    """A new line after a statement, and after the comment beside it."""
    start, end = statement.span
    rest = _rest_of_line(model, end)
    is_comment = not rest.strip() or rest.lstrip().startswith("//") or _DESCRIPTION_BESIDE.match(rest)
    place = end + len(rest) if is_comment else end
    return Edit(Span(place, place), newline_at(model, end) + indentation(model, start) + line)


def _insertion_among(model: Model, script: Script, line: str, *kinds: type) -> Edit:
    """Inserts a line after the file's last statement of the first of `kinds` that it has; else before them all."""
    for kind in kinds:
        if found := [each for each in script.outer if isinstance(each.node, kind) and not each.parsed.errors]:
            return insertion_after(model, found[-1], line)
    first = script.statements[0]
    place = min([first.span.start, *(span.start for span in _own_comments(model, first))])
    return Edit(Span(place, place), line + newline(script.source.text))


def import_insertion(model: Model, script: Script, line: str) -> Edit:
    return _insertion_among(model, script, line, tree.Import)


def parameter_insertion(model: Model, script: Script, line: str) -> Edit:
    return _insertion_among(model, script, line, tree.Assignment, tree.Import)
