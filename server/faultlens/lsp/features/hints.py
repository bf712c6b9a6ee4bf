"""What is shown beside the text: verdicts, figures and lenses."""

from collections.abc import Iterator
from itertools import islice

from lsprotocol import types

from faultlens.analysis.answers import Verdict
from faultlens.ide.inlays import figure_inlays, margin_inlays, value_inlays
from faultlens.ide.results import pages
from faultlens.lsp.features.commands import event_commands, explain_command
from faultlens.lsp.server import View, server
from faultlens.lsp.snapshot import Snapshot
from faultlens.model.lookup import component_at
from faultlens.present import figures, wording
from faultlens.syntax import tree
from faultlens.syntax.source import Span

_MOST_LENSED_EVENTS = 1000


def _label(verdict: Verdict | None) -> str:
    if verdict is None:
        return "running…"
    return wording.headline(verdict, 4) + figures.when(verdict.amount.measure, verdict.mission, verdict.units)


def _verdict_hints(snapshot: Snapshot, within: Span) -> Iterator[types.InlayHint]:
    for statement, verdict in zip(snapshot.model.queries, snapshot.verdicts, strict=True):
        if within.start <= statement.span.end <= within.end and isinstance(statement.node, tree.Query):
            detail = server.markup(pages.verdict_page(verdict)) if verdict else None
            yield types.InlayHint(
                snapshot.positions.position(statement.span.end), _label(verdict), tooltip=detail, padding_left=True
            )


def _figure_hints(view: View, within: Span) -> Iterator[types.InlayHint]:
    answer, found = view.snapshot.known_overview, list(value_inlays(view.model, within))
    if server.settings.verdicts:
        found += margin_inlays(view.model, within, view.snapshot.margins)
    if answer and server.settings.probabilities:
        found += figure_inlays(view.model, within, answer)
    for offset, label, detail in sorted(found):
        yield types.InlayHint(view.positions.position(offset), label, tooltip=detail, padding_left=True)


@server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
def inlay_hints(params: types.InlayHintParams) -> list[types.InlayHint]:
    snapshot, view = server.snapshot(params.text_document.uri), server.view(params.text_document.uri)
    verdicts = _verdict_hints(snapshot, snapshot.positions.span(params.range)) if server.settings.verdicts else ()
    return [*_figure_hints(view, view.positions.span(params.range)), *verdicts]


def _lensed(view: View, snapshot: Snapshot) -> dict[str, Span]:
    """The events that have lenses, with their places. Events in a component get none: each instance would need one."""
    model, scope = view.model, server.settings.lenses
    kinds = {"gates": ("gate", "dynamic"), "all": ("gate", "dynamic", "basic")}.get(scope, ())
    names = [name for name, event in model.events.items() if event.declared and event.kind in kinds] if kinds else []
    top = snapshot.model.top if scope != "none" and snapshot.model.top in model.events else None
    places = ((name, model.span(name)) for name in ([top, *names] if top else names))
    own = (
        (name, span)
        for name, span in places
        if model.source_at(span.start) is view.source and not component_at(model, span.start)
    )
    found = dict(islice(own, _MOST_LENSED_EVENTS))
    if top and top not in found:
        found[top] = snapshot.model.top_span.shifted(view.source.base)
    return found


@server.feature(types.TEXT_DOCUMENT_CODE_LENS)
def code_lenses(params: types.CodeLensParams) -> list[types.CodeLens]:
    snapshot, view = server.snapshot(params.text_document.uri), server.view(params.text_document.uri)
    lenses = [
        types.CodeLens(view.positions.range(span), command)
        for name, span in _lensed(view, snapshot).items()
        for command in event_commands(view.snapshot, name, lens=True)
    ]
    if server.settings.verdicts and not server.can("text_document.inlay_hint"):
        for number, (statement, verdict) in enumerate(zip(snapshot.model.queries, snapshot.verdicts, strict=True)):
            title = ": ".join(filter(None, [statement.parsed.description.rstrip("."), _label(verdict)]))
            lenses.append(
                types.CodeLens(snapshot.positions.range(statement.span), explain_command(snapshot, number, title))
            )
    return lenses
