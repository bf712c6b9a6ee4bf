"""Completion, signature help, rename and formatting."""

from itertools import accumulate

from lsprotocol import types

from faultlens.ide.completion import MOST_ITEMS, complete
from faultlens.ide.formatting import format_text
from faultlens.ide.rename import rename
from faultlens.ide.signatures import signature_at
from faultlens.ide.workspace import MOST_ENTRIES
from faultlens.lsp.features.navigation import named_at
from faultlens.lsp.positions import Positions
from faultlens.lsp.server import refusal, server
from faultlens.model.errors import FaultlensError
from faultlens.syntax.source import Source, Span

_KINDS = types.CompletionItemKind
_ITEM_KINDS = {"keyword": _KINDS.Keyword, "gate": _KINDS.Function, "house": _KINDS.Constant, "unit": _KINDS.Unit}
_ITEM_KINDS |= {"parameter": _KINDS.Value, "function": _KINDS.Method, "component": _KINDS.Class}
_ITEM_KINDS |= {"dynamic": _KINDS.Function, "argument": _KINDS.Property, "file": _KINDS.File, "folder": _KINDS.Folder}
# The kinds of item that each trigger character offers. A `.` in a number, or a `/` that divides, must offer none.
_CALLED_UP = {".": ("gate", "dynamic", "basic", "house", "component"), "/": ("file", "folder")}


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["\\", '"', *_CALLED_UP]))
def completion(params: types.CompletionParams) -> types.CompletionList:
    view = server.view(params.text_document.uri)
    span, items = complete(view.model, view.positions.offset(params.position))
    place, typed = view.positions.range(span), view.model.text(span)
    trigger, quoted = params.context and params.context.trigger_character, typed.startswith('"')
    if trigger in _CALLED_UP:
        items = [each for each in items if each.kind in _CALLED_UP[trigger] and each.label.startswith(typed.strip('"'))]
    return types.CompletionList(
        is_incomplete=len(view.model.events) > MOST_ITEMS or typed[:1].isdigit(),
        items=[
            types.CompletionItem(
                each.label,
                kind=_ITEM_KINDS.get(each.kind, _KINDS.Variable),
                detail=each.detail,
                documentation=each.documentation or None,
                sort_text=f"{number:04}",
                filter_text=each.text if quoted else each.label,
                text_edit=types.TextEdit(place, each.text),
            )
            for number, each in enumerate(items)
        ],
    )


@server.feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, types.SignatureHelpOptions(["(", ","], ["="]))
def signature_help(params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    view = server.view(params.text_document.uri)
    found = signature_at(view.model, view.positions.offset(params.position))
    if found is None:
        return None
    # Offsets are safer: by its text alone, the parameter `a` would be found in `Channel`.
    by_offset = server.can(
        "text_document.signature_help.signature_information.parameter_information.label_offset_support"
    )
    units = Positions(Source("", found.label), "utf-16").length
    starts = accumulate((len(label) + len(", ") for label, _ in found.parameters), initial=len(found.name) + 1)
    parameters = [
        types.ParameterInformation(
            (units(0, start), units(0, start + len(label))) if by_offset else label, meaning or None
        )
        for start, (label, meaning) in zip(starts, found.parameters, strict=False)
    ]
    return types.SignatureHelp(
        [types.SignatureInformation(found.label, found.meaning or None, parameters)], 0, found.active
    )


@server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder | None:
    view, use = named_at(params)
    return types.PrepareRenamePlaceholder(view.positions.range(use.span(view.model)), use.symbol.name) if use else None


@server.feature(types.TEXT_DOCUMENT_RENAME)
def rename_symbol(params: types.RenameParams) -> types.WorkspaceEdit | None:
    view, use = named_at(params)
    if use is None:
        return None
    workspace = server.survey()
    if not workspace.is_whole and server.documents[params.text_document.uri].path:
        raise refusal(
            f"The workspace has more than {MOST_ENTRIES:,} files, too many to find all that use `{use.symbol.name}`. "
            "Open the project's own folder."
        )
    try:
        found = workspace.reach(view.model, use.symbol)
        return server.edit_of_files(rename(found, use.symbol, params.new_name, workspace.read), view.snapshot)
    except FaultlensError as error:
        raise refusal(str(error)) from None


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    snapshot = server.snapshot(params.text_document.uri)
    text = snapshot.model.sources[0].text
    if snapshot.model.script_at(0) is None:
        raise refusal("Only the .ft language is formatted.")
    try:
        formatted = format_text(text)
    except FaultlensError as error:
        raise refusal(str(error)) from None
    return [] if formatted == text else [types.TextEdit(snapshot.positions.range(Span(0, len(text))), formatted)]
