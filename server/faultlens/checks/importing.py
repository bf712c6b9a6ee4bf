"""The fix for a name that a file nearby defines: import that file."""

import os
from collections.abc import Callable, Iterator
from itertools import islice

from faultlens.checks.edits import import_insertion
from faultlens.formats.files import File
from faultlens.formats.project import TEXT_ENDINGS, identity
from faultlens.formats.tables.reader import events_in
from faultlens.model.components import DEFINING
from faultlens.model.errors import FileError
from faultlens.model.graph import Model
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, Fix
from faultlens.syntax.script import Script
from faultlens.syntax.source import Source
from faultlens.syntax.words import QUOTES, normalise

_KINDS = {"unknown-parameter": "parameter", "unknown-component": "component"}
_KINDS |= {"undeclared-event": "event", "missing-probability": "event"}
_TABLES = (".csv", ".tsv")
_MOST_FOLDERS = 30
_MOST_FILES = 300
_MOST_CHOICES = 3


def import_fixes(model: Model, diagnostic: Diagnostic, read: Callable[[str], File]) -> list[Fix]:
    kind, script = _KINDS.get(diagnostic.code), model.script_at(diagnostic.span.start)
    if kind is None or script is None or not os.path.isfile(script.source.name):
        return []
    name, folder = normalise(model.text(diagnostic.span).strip(QUOTES)), os.path.dirname(script.source.name) or "."
    if kind == "event" and (name not in model.events or model.events[name].declared):
        return []
    held, fixes = {identity(source.name) for source in model.sources}, []
    for path in islice(_nearby(folder), _MOST_FILES):
        try:
            file = read(path)
        except FileError:
            continue
        if name not in file.text or identity(path) in held:
            continue
        defined = _defined(Source(path, file.text))
        if (kind, name) in defined and not any(_is_defined(model, *each) for each in defined):
            written = os.path.relpath(path, folder).replace(os.sep, "/")
            edit = import_insertion(model, script, f'import "{written}";')
            fixes.append(Fix(f"Import `{name}` from `{written}`", (edit,)))
    return fixes[:_MOST_CHOICES]


def _nearby(folder: str) -> Iterator[str]:
    """The importable files in a folder, in the folders directly below it, and in the one above."""
    above = os.path.normpath(os.path.join(folder, os.pardir))
    for each in [folder, *[path for path in _entries(folder) if os.path.isdir(path)][:_MOST_FOLDERS], above]:
        yield from (path for path in _entries(each) if path.lower().endswith((*TEXT_ENDINGS, *_TABLES)))


def _entries(folder: str) -> list[str]:
    try:
        return [os.path.join(folder, name) for name in sorted(os.listdir(folder)) if name[0] != "." and '"' not in name]
    except OSError:
        return []


def _defined(source: Source) -> set[tuple[str, str]]:
    if source.name.lower().endswith(_TABLES):
        return {("event", name) for name in events_in(source)}
    script = Script(source)
    heads = [block.opening for block in script.blocks if block.opening.keyword == "component"]
    return {
        *(("parameter", name) for name in script.assigned),
        *(("component", head.name.text) for head in heads if head.name),
        *(("event", each.node.name.text) for each in script.outer if isinstance(each.node, (*DEFINING, tree.Instance))),
    }


def _is_defined(model: Model, kind: str, name: str) -> bool:
    if kind == "event":
        return name in model.events and model.events[name].declared
    return name in (model.parameters if kind == "parameter" else model.components)
