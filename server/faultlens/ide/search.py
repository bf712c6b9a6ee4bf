"""Finds what the workspace's files define, by a few letters of its name."""

import contextlib
from collections.abc import Iterator
from heapq import nsmallest

from faultlens.formats.tables.reader import events_in
from faultlens.ide.outline import Entry, outline
from faultlens.ide.symbols import is_table
from faultlens.ide.workspace import Workspace
from faultlens.model.errors import FileError
from faultlens.syntax.source import Source
from faultlens.tuples import NamedTuple

_MOST = 500


class Match(NamedTuple):
    source: Source
    entry: Entry
    container: str = ""


def search(workspace: Workspace, query: str) -> list[Match]:
    """The definitions whose name has the query's letters in order, in any case. Unbroken matches come first."""
    query = query.strip().casefold()

    def rank(match: Match) -> tuple[bool, bool, int]:
        name = match.entry.name.casefold()
        return not name.startswith(query), query not in name, len(name)

    def matches(match: Match) -> bool:
        letters = iter(match.entry.name.casefold())
        return match.entry.kind not in ("query", "import") and all(char in letters for char in query)

    return nsmallest(_MOST, filter(matches, _everything(workspace)), key=rank)


def _everything(workspace: Workspace) -> Iterator[Match]:
    for path in workspace.paths:
        if script := workspace.script(path):
            for entry in outline(script, {}):
                yield Match(script.source, entry)
                yield from (Match(script.source, each, entry.name) for each in entry.children)
        elif is_table(Source(path, "")):
            with contextlib.suppress(FileError):
                yield from _rows(Source(path, workspace.read(path).text))


def _rows(source: Source) -> Iterator[Match]:
    for name, event in events_in(source).items():
        yield Match(source, Entry(name, event.kind, event.description, event.word.span(), event.word.span()))
