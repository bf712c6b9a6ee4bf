"""The quick fixes for a diagnostic."""

from collections.abc import Callable, Container, Sequence

from faultlens.checks.edits import deletion, statement_deletion
from faultlens.checks.importing import import_fixes
from faultlens.checks.rules import all_checks
from faultlens.checks.silencing import silencing_fix
from faultlens.formats.files import File, read_included
from faultlens.model.graph import Model
from faultlens.model.lookup import component_at, instances_of, statement_at
from faultlens.syntax.diagnostic import Diagnostic, Edit, Fix
from faultlens.syntax.tree import Basic


def all_fixes(
    problems: Sequence[tuple[Model, Diagnostic]],
    read: Callable[[str], File] = read_included,
    unmended: Container[str] = (),
) -> list[tuple[int, Fix]]:
    """The quick fixes for some problems, each with the index of its problem.

    Fixes that mend come before those that silence, since an editor preselects the first. Problems with a code in
    `unmended` can only be silenced.
    """
    mending = [
        (place, fix)
        for place, (model, problem) in enumerate(problems)
        if problem.code not in unmended
        for fix in _mending_fixes(model, problem, read)
    ]
    return mending + [(place, fix) for place, pair in enumerate(problems) for fix in silencing_fix(*pair)]


def _mending_fixes(model: Model, diagnostic: Diagnostic, read: Callable[[str], File]) -> list[Fix]:
    """The fixes that remove a problem's cause, which only `.ft` text has.

    Importing a file that defines the exact name comes before a guess at another name.
    """
    if model.script_at(diagnostic.span.start) is None:
        return []
    ready = [_tidied(model, fix) if diagnostic.unnecessary else fix for fix in diagnostic.fixes]
    ready = [fix for fix in ready if not _makes_a_part_of_an_initiator(model, fix)]
    on_demand = getattr(all_checks().get(diagnostic.code), "fixes", None)
    return [*import_fixes(model, diagnostic, read), *ready, *(on_demand(model, diagnostic) if on_demand else ())]


def _makes_a_part_of_an_initiator(model: Model, fix: Fix) -> bool:
    """Whether a fix gives an event tree's initiator a `lambda`, which would make it a part that fails only once."""
    statement = statement_at(model, fix.edits[0].span.start)
    if fix.edits[0].text != "lambda" or statement is None or not isinstance(statement.node, Basic):
        return False
    name, component = statement.node.name.text, component_at(model, statement.span.start)
    names = {each.event(name) for each in instances_of(model, component)} if component else {name}
    # With further data, such as a repair time, it is a part after all.
    return len(statement.node.attributes) == 1 and not names.isdisjoint(map(model.actual, model.event_trees))


def _tidied(model: Model, fix: Fix) -> Fix:
    statement = statement_at(model, fix.edits[0].span.start)
    if statement and fix.edits == (Edit(statement.span, ""),):
        return fix._replace(edits=tuple(statement_deletion(model, statement)))
    return fix._replace(edits=tuple(edit if edit.text else deletion(model, edit.span) for edit in fix.edits))
