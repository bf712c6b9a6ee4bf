"""Diagnostics as a SARIF 2.1.0 log, which code hosts show on a pull request."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from faultlens.model.graph import Model
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Span
from faultlens.version import __version__


def _uri(path: str) -> str:
    if os.path.isabs(path) and not Path(path).is_relative_to(os.getcwd()):
        return Path(path).as_uri()
    return quote(os.fsencode(os.path.relpath(path).replace(os.sep, "/")))


def _place(model: Model, span: Span) -> dict[str, Any]:
    file, line, column, end_line, end_column = model.locate(span)
    region = {"startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column}
    return {"physicalLocation": {"artifactLocation": {"uri": _uri(file)}, "region": region}}


def _message(text: str) -> dict[str, str]:
    """A SARIF message, escaped: square brackets would make a link of a name, and single braces a placeholder."""
    return {"text": re.sub(r"([\[\]])", r"\\\1", text).replace("{", "{{").replace("}", "}}")}


def sarif_log(found: Sequence[tuple[Model, Diagnostic]], rules: Mapping[str, str], complete: bool) -> dict[str, Any]:
    """The log as data for JSON. `rules` has the description of each diagnostic code."""
    codes = list(rules)
    results = [
        {
            "ruleId": each.code,
            "ruleIndex": codes.index(each.code),
            "level": each.severity,
            "message": _message(each.message),
            "locations": [_place(model, each.span)],
            "relatedLocations": [
                {"id": number, **_place(model, span), "message": _message(message)}
                for number, (span, message) in enumerate(each.related)
            ],
        }
        for model, each in found
    ]
    driver = {
        "name": "Faultlens",
        "version": __version__,
        "rules": [{"id": code, "shortDescription": _message(text)} for code, text in rules.items()],
    }
    run = {
        "tool": {"driver": driver},
        "invocations": [{"executionSuccessful": complete}],
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
