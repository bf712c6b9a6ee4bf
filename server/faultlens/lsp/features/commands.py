"""The commands behind lenses and code actions. Each returns what it shows, for clients that want it."""

import os
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

from lsprotocol import types
from lsprotocol.converters import get_converter
from pygls.exceptions import JsonRpcInvalidParams

from faultlens.analysis.answers import CutSets
from faultlens.checks.verdicts import decide
from faultlens.ide.results import analyses, exports
from faultlens.ide.results.lists import OWN_MEASURE
from faultlens.ide.results.pages import query_explanation
from faultlens.lsp import pages
from faultlens.lsp.files import path_of
from faultlens.lsp.progress import with_progress
from faultlens.lsp.runs import in_thread
from faultlens.lsp.server import outdated, refusal, server
from faultlens.lsp.snapshot import Snapshot
from faultlens.model.errors import FaultlensError
from faultlens.model.measuring import measure_of
from faultlens.model.overriding import measure_from
from faultlens.present.markdown import quoted
from faultlens.solving.options import Control

EXPLAIN, SAVE, CONVERT, APPLY = (f"faultlens.{name}" for name in ("explain", "saveCutSets", "convert", "applyEdit"))
_PATH_SETS = "faultlens.pathSets"
# Each with its title, and what makes its page.
_ANALYSES: dict[str, tuple[str, Callable[..., str]]] = {
    "faultlens.cutSets": ("Minimal cut sets", analyses.cut_sets_page),
    _PATH_SETS: ("Path sets", partial(analyses.cut_sets_page, paths=True)),
    "faultlens.mostProbable": ("Most probable cut set", analyses.most_probable_page),
    "faultlens.propagation": ("Propagation", analyses.propagation_page),
    "faultlens.crossCheck": ("Cross-check", analyses.cross_check_page),
}
Token = types.ProgressToken | None


def event_commands(snapshot: Snapshot, name: str, *, lens: bool) -> Iterator[types.Command]:
    if snapshot.model.events[name].kind in ("gate", "dynamic", "basic"):
        for command, (title, _) in _ANALYSES.items():
            if command == _PATH_SETS and name in snapshot.model.dynamic_events:
                continue
            yield types.Command(title if lens else f"{title} of {name}", command, arguments=[snapshot.uri, name])
        if not lens:
            yield types.Command(
                f"Save all cut sets of {name} as CSV", SAVE, arguments=[snapshot.uri, name, None, OWN_MEASURE]
            )


def explain_command(snapshot: Snapshot, place: int, title: str) -> types.Command:
    return types.Command(title, EXPLAIN, arguments=[snapshot.uri, snapshot.version, place])


async def _page(snapshot: Snapshot, title: str, token: Token, work: Callable[[Control], str]) -> object:
    markdown = await with_progress(snapshot, title, token, work)
    markdown += f"\n\n---\n\nFor the model as it stood at {time.strftime('%H:%M:%S')}. This page does not follow edits."
    pages.show_page(title, markdown)
    return {"title": title, "version": snapshot.version, "markdown": markdown}


async def _analyse(command: str, token: Token, uri: str, event: str | None = None) -> object:
    snapshot, (title, page) = server.snapshot(uri), _ANALYSES[command]
    title = f"{title} of {event or snapshot.model.top}"
    return await _page(
        snapshot, title, token, lambda control: page(title, snapshot.model, event, snapshot.options, control)
    )


def _at_version(uri: str, version: int) -> Snapshot:
    if server.snapshot(uri).version != version:
        raise outdated()
    return server.snapshot(uri)


async def _explain(token: Token, uri: str, version: int, place: int) -> object:
    snapshot = _at_version(uri, version)
    model, statement, known = snapshot.model, snapshot.model.queries[place], snapshot.verdicts[place]

    def page(control: Control) -> str:
        return query_explanation(model, statement, known or decide(model, statement, snapshot.options, control))

    return await _page(snapshot, "Explanation", token, page)


def _path(uri: str) -> str:
    path = path_of(uri)
    if path is None:
        raise refusal(f"{uri} is not a file on this machine.")
    return path


def _unused_path(uri: str, event: str) -> str:
    source = path_of(uri) or os.path.join(os.path.expanduser("~"), "untitled")
    stem = f"{os.path.splitext(source)[0]}-{pages.file_stem(event)}-cutsets"
    paths = (f"{stem}{f'-{number}' if number > 1 else ''}.csv" for number in count(1))
    return next(path for path in paths if not os.path.exists(path))


def _wish(snapshot: Snapshot, event: str | None, measure: str | None, control: Control) -> exports.Wish:
    model, chosen = snapshot.model, None
    if measure is not None:
        chosen = measure_of(model) if measure == OWN_MEASURE else measure_from(model, measure)
    return exports.Wish(model, event, chosen, snapshot.options, control)


async def _save(token: Token, uri: str, event: str, target: str | None = None, measure: str | None = None) -> object:
    snapshot = server.snapshot(uri)
    path = _path(target) if target else _unused_path(uri, event)

    def work(control: Control) -> CutSets:
        return exports.save_cut_sets(_wish(snapshot, event, measure, control), path)

    answer = await with_progress(snapshot, f"Saving the cut sets of {event}", token, work)
    level = types.MessageType.Info if answer.status.complete else types.MessageType.Warning
    server.tell(exports.saved_message(answer, path), level)
    return {"path": path, "complete": answer.status.complete}


async def _export(
    token: Token, uri: str, kind: str, target: str, event: str | None = None, measure: str | None = None
) -> object:
    """Exports the model as it is in the editor. For an imported file, that is the model it is shown in (`View`)."""
    if kind not in exports.MAKERS:
        raise refusal(f"There is no export {kind}. There are: {', '.join(exports.MAKERS)}.")
    snapshot, path = server.view(uri).snapshot, _path(target)

    def work(control: Control) -> exports.Made:
        return exports.save(kind, _wish(snapshot, event, measure, control), path)

    made = await with_progress(snapshot, f"Exporting {os.path.basename(path)}", token, work)
    return {"path": path, "complete": made.complete, "notes": [quoted(note) for note in made.notes if note]}


async def _review(token: Token, uri: str, revision: str = "HEAD") -> object:
    """Shows what changed since a Git revision. For an imported file, it reviews the model it is shown in (`View`)."""
    snapshot = server.view(uri).snapshot
    against = "the last commit" if revision == "HEAD" else revision
    title = f"Review of {os.path.basename(_path(snapshot.uri))} against {against}"
    return await _page(
        snapshot, title, token, partial(analyses.review_page, title, snapshot.model, str(revision), snapshot.options)
    )


async def _convert(token: Token, uri: str, target: str, event: str | None = None) -> object:
    """Converts a model to the target's format. An open document is taken as it is in the editor, saved or not."""
    source = server.snapshot(uri).model if uri in server.documents else _path(uri)
    warnings = await in_thread(partial(exports.save_converted, source, _path(target), event))
    if warnings is None or isinstance(warnings, FaultlensError):
        raise refusal(str(warnings))
    for warning in warnings:
        server.tell(warning, types.MessageType.Warning)
    return {"path": _path(target), "warnings": warnings}


async def _apply(token: Token, uri: str, version: int, edit: dict[str, Any]) -> None:
    _at_version(uri, version)
    await server.workspace_apply_edit_async(get_converter().structure({"edit": edit}, types.ApplyWorkspaceEditParams))


_HANDLERS: dict[str, Callable[..., Any]] = {EXPLAIN: _explain, SAVE: _save, CONVERT: _convert, APPLY: _apply}
_HANDLERS |= {"faultlens.export": _export, "faultlens.review": _review}
_HANDLERS |= {command: partial(_analyse, command) for command in _ANALYSES}
server.protocol.fm.commands.update(_HANDLERS)


@server.handles(types.WORKSPACE_EXECUTE_COMMAND)
async def execute(params: types.ExecuteCommandParams) -> object:
    try:
        work = _HANDLERS[params.command](params.work_done_token, *(params.arguments or ()))
    except (KeyError, TypeError):
        raise JsonRpcInvalidParams(f"There is no command {params.command} with these arguments.") from None
    return await work
