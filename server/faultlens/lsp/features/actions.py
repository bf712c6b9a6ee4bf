"""Code actions: the quick fixes, the refactoring, and the analyses of whatever is under the cursor."""

from collections.abc import Iterator

from lsprotocol import types

from faultlens.checks.fixes import all_fixes
from faultlens.checks.silencing import places_in_text, silencing_fix
from faultlens.ide.extraction import extract_parameter
from faultlens.lsp.features.commands import APPLY, event_commands, explain_command
from faultlens.lsp.server import server
from faultlens.lsp.snapshot import Snapshot
from faultlens.model.lookup import event_at, query_at, statement_at
from faultlens.present import input_data
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Import

_MOST_FIXED = 12
_KINDS = types.CodeActionKind
_FIX, _EXTRACT, _ANALYSIS = _KINDS.QuickFix, _KINDS.RefactorExtract, _KINDS.Empty
# Their fixes remove a definition, which a file that imports this one may need.
_REMOVING = ("unreachable", "superfluous-event", "unused-parameter")


def _quick_fixes(snapshot: Snapshot, within: Span) -> Iterator[types.CodeAction]:
    """The fixes of the diagnostics in a range, also of those from an importing model. Repairs come before silencing."""
    touched = [
        (teller, problem)
        for teller, problem in server.findings().get(snapshot.uri, ())
        if (span := problem.span.shifted(-teller.files[snapshot.key].base)).start <= within.end
        and within.start <= span.end
    ][:_MOST_FIXED]
    is_imported = any(each.code in _REMOVING for _, each in touched) and snapshot.key in server.survey().importers()
    problems = [(teller.model, problem) for teller, problem in touched]
    for place, (title, edits) in all_fixes(problems, server.files.read, _REMOVING if is_imported else ()):
        teller, problem = touched[place]
        yield types.CodeAction(
            title, _FIX, [server.diagnostic(teller, problem)], edit=server.workspace_edit(teller, edits)
        )


def _fixes_of_imports(snapshot: Snapshot, within: Span) -> Iterator[types.CodeAction]:
    """The fixes for an imported table, offered at its `import`, since an editor asks for no actions in a table."""
    model = snapshot.model
    statement = statement_at(model, within.start)
    if statement is None or not isinstance(statement.node, Import):
        return
    start, end = statement.span
    problems = [
        problem
        for found in server.findings().values()
        for teller, problem in found
        if teller is snapshot and problem.severity != "note" and not model.script_at(problem.span.start)
        if any(start <= offset < end for offset in places_in_text(model, problem))
    ][:_MOST_FIXED]
    for problem in problems:
        # An editor may damage a file whose encoding it does not know.
        is_editable = problem.fixes and not server.files.read(model.source_at(problem.span.start).name).guessed
        for title, edits in problem.fixes if is_editable else ():
            where = f"{input_data.place(model, problem.span)}, `{model.text(problem.span)}`"
            yield types.CodeAction(f"{where}: {title}", _FIX, edit=server.workspace_edit(snapshot, edits))
    for title, edits in dict.fromkeys(fix for problem in problems for fix in silencing_fix(model, problem)):
        yield types.CodeAction(title, _FIX, edit=server.workspace_edit(snapshot, edits))


def _refactorings(snapshot: Snapshot, within: Span) -> Iterator[types.CodeAction]:
    view = server.view(snapshot.uri)
    if fix := extract_parameter(view.model, view.source.base + within.start):
        yield types.CodeAction(fix.title, _EXTRACT, edit=server.workspace_edit(view.snapshot, fix.edits))


def _explanations(snapshot: Snapshot, within: Span) -> Iterator[types.CodeAction]:
    place = query_at(snapshot.model, within.start)
    if place is not None and (verdict := snapshot.verdicts[place]) and verdict.status.complete:
        failing = not verdict.requirement_met or (verdict.asserted is None and verdict.holds is False)
        command = explain_command(snapshot, place, "Explain why it fails" if failing else "Explain the answer")
        yield types.CodeAction(command.title, _FIX if failing else _ANALYSIS, command=command)


def _analyses(snapshot: Snapshot, within: Span) -> Iterator[types.CodeAction]:
    view = server.view(snapshot.uri)
    if word := event_at(view.model, view.source.base + within.start):
        for command in event_commands(view.snapshot, word.text, lens=False):
            yield types.CodeAction(command.title, _ANALYSIS, command=command)


def _is_kind(action: types.CodeAction, wanted: str) -> bool:
    """Whether an action is of the wanted kind. `refactor` includes `refactor.extract`."""
    return wanted == action.kind or (action.kind == _EXTRACT and wanted == _KINDS.Refactor)


@server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(code_action_kinds=[_FIX, _EXTRACT, _ANALYSIS]))
def code_actions(params: types.CodeActionParams) -> list[types.CodeAction] | list[types.Command]:
    snapshot = server.snapshot(params.text_document.uri)
    within, only = snapshot.positions.span(params.range), params.context.only
    sources = _quick_fixes, _fixes_of_imports, _refactorings, _explanations, _analyses
    actions = [each for source in sources for each in source(snapshot, within)]
    actions = [each for each in actions if not only or _ANALYSIS in only or any(_is_kind(each, kind) for kind in only)]
    declared = server.can("text_document.code_action")
    if declared and not declared.code_action_literal_support:
        return [
            each.command or types.Command(each.title, APPLY, arguments=[snapshot.uri, snapshot.version, each.edit])
            for each in actions
        ]
    return actions
