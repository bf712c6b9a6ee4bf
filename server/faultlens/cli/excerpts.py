"""Diagnostics as source excerpts for people, and as JSON for scripts."""

from typing import TextIO

from faultlens.cli.terminal import Styled, safe, styled, width
from faultlens.model.graph import Model
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Location

_CONTEXT = 60


def headline(place: Location, problem: Diagnostic, stream: TextIO) -> Styled:
    level = styled(f"{problem.severity}[{problem.code}]", problem.severity, stream)
    return Styled(f"{safe(place.file)}:{place.line}:{place.column}: {level}: {safe(problem.message)}")


def excerpt(model: Model, problem: Diagnostic, stream: TextIO) -> Styled:
    place = model.locate(problem.span)
    line = model.source_at(problem.span.start).line_text(place.line - 1)
    start, end = place.column - 1, place.end_column - 1 if place.end_line == place.line else len(line)
    end = min(end, start + 2 * _CONTEXT)
    before = ("…" + line[start - _CONTEXT : start] if start > _CONTEXT else line[:start]).replace("\t", " ")
    after = line[start : end + _CONTEXT].replace("\t", " ") + ("…" if line[end + _CONTEXT :] else "")
    marks = styled("^" * max(width(line[start:end]), 1), problem.severity, stream)
    gutter = " " * len(str(place.line))
    lines = [
        headline(place, problem, stream),
        f" {place.line} | {safe(before + after)}",
        f" {gutter} | {' ' * width(before)}{marks}",
    ]
    for span, text in problem.related[:6]:
        other = model.locate(span)
        where = f"line {other.line}" if other.file == place.file else f"{safe(other.file)}:{other.line}"
        lines.append(f" {gutter} = {where}: {safe(text)}")
    return Styled("\n".join(lines))


def as_json(model: Model, problem: Diagnostic) -> dict[str, object]:
    related = [{**model.locate(span)._asdict(), "message": text} for span, text in problem.related]
    facts = {"severity": problem.severity, "code": problem.code, "message": problem.message, "related": related}
    return {**model.locate(problem.span)._asdict(), **facts}
