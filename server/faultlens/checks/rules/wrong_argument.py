"""An argument that is unknown, missing, repeated or of the wrong kind."""

from faultlens.checks.edits import PLACEHOLDER, argument_span, list_deletion
from faultlens.model.graph import Model
from faultlens.model.lookup import statement_at
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, Fix, replacement
from faultlens.syntax.source import Span
from faultlens.syntax.tokens import scan
from faultlens.syntax.words import listed, spell

CODE = "wrong-argument"
_MOST_CHOICES = 3


def fixes(model: Model, diagnostic: Diagnostic) -> tuple[Fix, ...]:
    """The fixes that add a missing argument, rename an unknown one or remove a repeated one.

    None drops a value that was given, since the default would silently take its place.
    """
    statement = statement_at(model, diagnostic.span.start)
    if statement is None or not isinstance(node := statement.node, tree.Instance) or diagnostic.fixes:
        return ()
    component, keys = model.components.get(node.component.text), [each.key.text for each in node.arguments]
    if component is None:
        return ()
    free = [name for name in component.formals if name not in keys]
    needed = [name for name in free if component.formals[name].value is None]
    if diagnostic.span == node.component.span(statement.offset):
        return _additions(model, statement, node, needed)
    spans = [argument_span(each).shifted(statement.offset) for each in node.arguments]
    place = next((place for place, span in enumerate(spans) if span.start == diagnostic.span.start), None)
    if place is None:
        return ()
    if keys[place] not in component.formals:
        choices = (needed or free)[:_MOST_CHOICES]
        return tuple(replacement(f"Change to `{name}`", diagnostic.span, spell(name))[0] for name in choices)
    if model.text(spans[place]) in map(model.text, spans[:place]):
        return (Fix("Remove the repeated argument", (list_deletion(model, statement, node.arguments, place),)),)
    return ()


def _additions(model: Model, statement: tree.Statement, node: tree.Instance, needed: list[str]) -> tuple[Fix, ...]:
    text = ", ".join(f"{spell(name)}={PLACEHOLDER}" for name in needed)
    end = node.component.end + statement.offset
    if node.arguments:
        end, text = argument_span(node.arguments[-1]).end + statement.offset, f", {text}"
    else:
        rest = model.text(Span(end, statement.span.end))
        brackets = [each.end for each in scan(rest, Span(0, len(rest))) if rest[each.start] == "("]
        end, text = (end + brackets[0], text) if brackets else (end, f"({text})")
    return replacement(f"Add {listed(needed)}", Span(end, end), text)
