"""Decides whose results are shown in a file that is part of several open models."""

import os
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from faultlens.checks.instances import without_instances
from faultlens.lsp.snapshot import Snapshot
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Source, Span

_UNUSED = ("unreachable", "unused-parameter")
_BORROWED = ("unknown-parameter", "unknown-component")


class Finding(NamedTuple):
    snapshot: Snapshot
    problem: Diagnostic


def importers(snapshot: Snapshot, everyone: Sequence[Snapshot]) -> list[Snapshot]:
    """The open models that import this one, the largest first.

    Where two files import each other, one counts as the importer only if it has a top and the other has none.
    """
    found = [
        other
        for other in everyone
        if snapshot.key in other.files
        and other.key != snapshot.key
        and (other.key not in snapshot.files or (other.model.top and not snapshot.model.top))
    ]
    return sorted(found, key=lambda each: -len(each.files))


def host(snapshot: Snapshot, everyone: Sequence[Snapshot]) -> Snapshot:
    """The snapshot whose results a file shows: that of the largest open model that imports it, if there is one.

    A file stands alone if it has queries, or has a top, a mission and no error.
    """
    model = snapshot.model
    is_whole = (
        model.top and model.mission is not None and not any(each.severity == "error" for each in model.diagnostics)
    )
    return snapshot if model.queries or is_whole else next(iter(importers(snapshot, everyone)), snapshot)


def findings_by_uri(
    everyone: Sequence[Snapshot], uri_of: Callable[[Snapshot, Source], str]
) -> dict[str, list[Finding]]:
    """Each diagnostic once, under the file that holds its place."""
    roots = [each for each in everyone if not importers(each, everyone)]
    unused = {each: {_place(each, problem) for problem in each.structural if problem.code in _UNUSED} for each in roots}
    result: dict[str, list[Finding]] = {}
    tellers: dict[object, Snapshot] = {}
    for snapshot in [*roots, *(each for each in everyone if each not in unused)]:
        uris: dict[Source, str] = {}
        for problem in snapshot.diagnostics() if snapshot in unused else _of_imported(snapshot, everyone):
            place = _place(snapshot, problem)
            if problem.code in _UNUSED and any(place[0] in each.files and place not in unused[each] for each in roots):
                continue
            is_one_fact = problem.severity == "error" or problem.code in _BORROWED
            fact = place, "" if is_one_fact else without_instances(problem.message)
            if tellers.setdefault(fact, snapshot) is snapshot:
                source = snapshot.model.source_at(problem.span.start)
                uris[source] = uris.get(source) or uri_of(snapshot, source)
                result.setdefault(uris[source], []).append(Finding(snapshot, problem))
    return result


def _place(snapshot: Snapshot, problem: Diagnostic) -> tuple[str, Span, str]:
    source = snapshot.model.source_at(problem.span.start)
    return snapshot.keys[source], problem.span.shifted(-source.base), problem.code


def _of_imported(snapshot: Snapshot, everyone: Sequence[Snapshot]) -> Iterator[Diagnostic]:
    """What a file's own model adds to the diagnostics of the models that import it."""
    model, above = snapshot.model, host(snapshot, everyone)
    if above is snapshot:
        yield from (each for each in snapshot.diagnostics() if each.code not in (*_UNUSED, "missing-toplevel"))
        return
    borrowed = set()
    for problem in snapshot.structural:
        name = model.text(problem.span)
        known = above.model.parameters if problem.code == "unknown-parameter" else above.model.components
        if problem.code in _BORROWED and name in known and name not in borrowed and problem.span.start < Source.STRIDE:
            borrowed.add(name)
            message = (
                f"`{name}` is known here only through {os.path.basename(above.model.sources[0].name)}, which imports "
                f"this file. To analyse this file alone, import the file that defines `{name}`."
            )
            yield Diagnostic(problem.code, "note", message, problem.span)
        elif problem.code == "unknown-event" and problem.span == model.top_span and name not in above.model.events:
            # An importer does not read this file's `toplevel`.
            yield problem
