"""Definition, references, highlights, the outline, workspace symbols, folding and semantic tokens."""

import os

from lsprotocol import types

from faultlens.formats.project import imported_path
from faultlens.ide import highlighting
from faultlens.ide.outline import Entry, folds, outline
from faultlens.ide.search import search
from faultlens.ide.symbols import Use, definitions, use_at, uses_of
from faultlens.ide.workspace import distinct
from faultlens.lsp.positions import Positions
from faultlens.lsp.server import View, server
from faultlens.model.graph import Model
from faultlens.syntax.source import Source, Span

_KINDS = types.SymbolKind
_SYMBOLS = {"basic": _KINDS.Variable, "house": _KINDS.Constant, "query": _KINDS.Boolean, "parameter": _KINDS.Number}
_SYMBOLS |= {"component": _KINDS.Class, "instance": _KINDS.Object, "import": _KINDS.File}
_SYMBOLS |= {"eventtree": _KINDS.Enum, "sequence": _KINDS.EnumMember}
_LEGEND = types.SemanticTokensLegend(highlighting.TYPES, highlighting.MODIFIERS)

AtCursor = (
    types.DefinitionParams | types.ReferenceParams | types.DocumentHighlightParams | types.RenameParams
    | types.PrepareRenameParams
)  # fmt: skip


def named_at(params: AtCursor) -> tuple[View, Use | None]:
    view = server.view(params.text_document.uri)
    return view, use_at(view.model, view.positions.offset(params.position))


def _location(source: Source, span: Span) -> types.Location:
    return types.Location(server.uri_of(None, source), Positions(source, server.encoding).range(span))


def _imported(view: View, offset: int) -> types.Location | None:
    script = view.model.script_at(offset)
    for word in script.imports if script else []:
        path = imported_path(view.source.name, word.text)
        if word.start <= offset <= word.end and os.path.isabs(path) and server.files.key(path) in view.snapshot.files:
            return _location(Source(path, ""), Span(0, 0))
    return None


def _defined(model: Model, use: Use) -> types.Location | None:
    spans = definitions(model, use.symbol)
    return _location(model.source_at(spans[0].start), spans[0]) if spans else None


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def definition(params: types.DefinitionParams) -> types.Location | None:
    view, use = named_at(params)
    if use is None:
        return _imported(view, view.positions.offset(params.position))
    if any(each.defines for each in uses_of(view.model, use.symbol)):
        return _defined(view.model, use)
    # A file that imports this one may define it.
    found = server.survey().reach(view.model, use.symbol)
    return _defined(next((model for model, uses in found if any(each.defines for each in uses)), view.model), use)


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
def references(params: types.ReferenceParams) -> list[types.Location]:
    view, named = named_at(params)
    found = distinct(server.survey().reach(view.model, named.symbol)) if named else iter(())
    return [
        _location(model.source_at(use.word.start), use.span(model))
        for model, use in found
        if params.context.include_declaration or not use.defines
    ]


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
def highlights(params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    (view, named), kinds = named_at(params), types.DocumentHighlightKind
    return [
        types.DocumentHighlight(view.positions.range(use.span(view.model)), kinds.Write if use.defines else kinds.Read)
        for use in (uses_of(view.model, named.symbol, view.source) if named else [])
    ]


@server.feature(types.WORKSPACE_SYMBOL)
def workspace_symbols(params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
    return [
        types.SymbolInformation(
            name=entry.name,
            kind=_SYMBOLS.get(entry.kind, _KINDS.Function),
            location=_location(source, entry.selection),
            container_name=container or None,
        )
        for source, entry, container in search(server.survey(), params.query)
    ]


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def symbols(params: types.DocumentSymbolParams) -> object:
    snapshot = server.snapshot(params.text_document.uri)
    script = snapshot.model.script_at(0)
    return await server.when_idle(
        snapshot,
        lambda: _symbols(snapshot.uri, snapshot.positions, outline(script, snapshot.model.events) if script else []),
    )


def _symbols(uri: str, positions: Positions, entries: list[Entry]) -> list[dict[str, object]]:
    """The outline as plain JSON, since lsprotocol takes several times longer over a large model's entries."""

    def place(span: Span) -> dict[str, object]:
        ends = zip(("start", "end"), map(positions.place, span), strict=True)
        return {key: {"line": line, "character": column} for key, (line, column) in ends}

    def named(entry: Entry) -> dict[str, object]:
        return {"name": entry.name, "kind": _SYMBOLS.get(entry.kind, _KINDS.Function).value}

    def nested(entry: Entry) -> dict[str, object]:
        places = {"detail": entry.detail, "range": place(entry.extent), "selectionRange": place(entry.selection)}
        return named(entry) | places | ({"children": list(map(nested, entry.children))} if entry.children else {})

    if server.can("text_document.document_symbol.hierarchical_document_symbol_support"):
        return list(map(nested, entries))
    flat = (each for entry in entries for each in (entry, *entry.children))
    return [named(each) | {"location": {"uri": uri, "range": place(each.extent)}} for each in flat]


@server.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
async def folding(params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    snapshot = server.snapshot(params.text_document.uri)
    script = snapshot.model.script_at(0)
    found = await server.when_idle(snapshot, lambda: folds(script) if script else [])
    return [
        types.FoldingRange(first, last, kind=types.FoldingRangeKind.Comment if comment else None)
        for first, last, comment in found
    ]


def _tokens(view: View, within: Span) -> types.SemanticTokens:
    data: list[int] = []
    last_line = last_column = 0
    for span, kind, modifier in highlighting.highlights(view.model, within):
        line, column = view.positions.place(span.start)
        bits = 1 << highlighting.MODIFIERS.index(modifier) if modifier else 0
        step = column - last_column if line == last_line else column
        data += (line - last_line, step, view.positions.length(*span), highlighting.TYPES.index(kind), bits)
        last_line, last_column = line, column
    return types.SemanticTokens(data)


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND)
async def all_tokens(params: types.SemanticTokensParams) -> object:
    view = server.view(params.text_document.uri)
    whole = Span(0, len(view.source.text)).shifted(view.source.base)
    return await server.when_idle(view.snapshot, lambda: _tokens(view, whole))


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _LEGEND)
def some_tokens(params: types.SemanticTokensRangeParams) -> types.SemanticTokens:
    view = server.view(params.text_document.uri)
    return _tokens(view, view.positions.span(params.range))
