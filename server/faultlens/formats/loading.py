"""From files to a model, whichever format they have."""

import re
from collections.abc import Sequence
from dataclasses import replace

from faultlens.formats.files import File
from faultlens.model.errors import ModelError, UsageError
from faultlens.model.graph import Model
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Source, Span


def is_xml(name: str, text: str) -> bool:
    return name.lower().endswith(".xml") or re.match(r"[\s\ufeff]*<", text) is not None


def read_model(files: Sequence[File]) -> Model:
    """Only an Open-PSA model may be split over several files."""
    sources, base = [], 0
    for file in files:
        sources.append(Source(file.name, file.text, base))
        base += len(file.text) + 1
    if all(is_xml(file.name, file.text) for file in files):
        from faultlens.formats.openpsa.reader import read_openpsa

        model = read_openpsa(sources)
    elif len(files) > 1:
        raise UsageError("Only an Open-PSA model can be split over several files. Name one `.ft` file.")
    else:
        from faultlens.model.build import read_text

        model = read_text(files[0].text, files[0].name)
    notes = [_guess_note(source) for file, source in zip(files, sources, strict=True) if file.guessed]
    return replace(model, diagnostics=(*model.diagnostics, *notes)) if notes else model


def _guess_note(source: Source) -> Diagnostic:
    place = next(place for place, char in enumerate(source.text) if not char.isascii())
    message = (
        f"The file is not UTF-8, so it is read as Windows-1252, in which this character is `{source.text[place]}`. "
        "If that is wrong, save the file as UTF-8."
    )
    return Diagnostic("encoding", "note", message, Span(place, place + 1).shifted(source.base))


def require_readable(model: Model, *, needs_top: bool) -> None:
    """Refuses a model with mistakes. What is only unsupported, or in a query, stops just what depends on it."""
    queries = [statement.span for statement in model.queries]
    errors = [
        each
        for each in model.diagnostics
        if each.severity == "error"
        and (each.code != "unsupported" or each in model.fatal)
        and (each.code != "missing-toplevel" or needs_top)
        and not any(start <= each.span.start < end for start, end in queries)
    ]
    if errors:
        raise ModelError(model, sorted(errors, key=lambda each: each.span))
