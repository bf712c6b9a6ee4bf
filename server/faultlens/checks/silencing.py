"""`// faultlens: ignore[code]`, on a statement's line or on a line of its own above it.

At an import, it is for the file of another format that is imported.
"""

import os
from collections.abc import Callable, Iterator

from faultlens.checks.edits import comments_in, newline_at, starts_line
from faultlens.formats.project import imported_path, split_sheet
from faultlens.model.graph import Model
from faultlens.model.lookup import line_of, statement_at
from faultlens.syntax.diagnostic import Diagnostic, Fix, replacement
from faultlens.syntax.patterns import lazy
from faultlens.syntax.script import Script
from faultlens.syntax.source import Span

_IGNORE = lazy(r"faultlens:\s*ignore\s*\[([^\]\r\n]*)\]")


def silenced_codes(model: Model) -> set[tuple[Script, int, str]]:
    """Each code that an `ignore` comment silences, with the script and the index of the statement that it is for."""
    return {each for script in model.scripts for each in _silenced_in(model, script)}


def is_silenced(model: Model) -> Callable[[Diagnostic], bool]:
    silenced = silenced_codes(model)

    def test(diagnostic: Diagnostic) -> bool:
        if not silenced or diagnostic.severity == "error":
            return False
        places = ((model.script_at(offset), offset) for offset in places_in_text(model, diagnostic))
        return any(script and (script, script.index_before(at), diagnostic.code) in silenced for script, at in places)

    return test


def places_in_text(model: Model, diagnostic: Diagnostic) -> list[int]:
    """The offsets in `.ft` text at which a diagnostic can be silenced: its own, or the imports of its file."""
    start = diagnostic.span.start
    if model.script_at(start):
        return [start]
    source = model.source_at(start)
    path, sheet = os.path.normpath(source.name), (source.sheet or "").strip().casefold()
    return [
        word.start
        for script in model.scripts
        for word in script.imports
        if imported_path(script.source.name, word.text) == path
        and (split_sheet(word.text)[1] or sheet).strip().casefold() == sheet
    ]


def _silenced_in(model: Model, script: Script) -> Iterator[tuple[Script, int, str]]:
    statements, base = script.statements, script.source.base
    for match in _IGNORE.finditer(script.source.text):
        offset = base + match.start()
        index, line = script.index_before(offset), line_of(model, offset)
        around = Span(statements[index].span.start if index >= 0 else base, line.end)
        if not any(start <= offset < end for start, end, _ in comments_in(model, around)):
            continue
        targets = []
        while index >= 0 and statements[index].span.end > line.start:
            targets.append(index)
            index -= 1
        codes = match[1].replace(",", " ").split()
        yield from ((script, target, code) for target in targets or [index + 1] for code in codes)


def silencing_fix(model: Model, diagnostic: Diagnostic) -> tuple[Fix, ...]:
    statement = next((statement_at(model, offset) for offset in places_in_text(model, diagnostic)), None)
    if statement is None or diagnostic.severity == "error":
        return ()
    start, line_break = statement.span.start, newline_at(model, statement.offset)
    indent = model.text(Span(line_of(model, start).start, start)) if starts_line(model, start) else ""
    comment = f"{'' if starts_line(model, start) else line_break}// faultlens: ignore[{diagnostic.code}]"
    return replacement(f"Silence `{diagnostic.code}` here", Span(start, start), comment + line_break + indent)
