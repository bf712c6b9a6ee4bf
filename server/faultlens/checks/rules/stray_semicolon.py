"""A `;` that ends a gate too early, or ends nothing."""

from collections.abc import Iterator
from itertools import pairwise

from faultlens.model.graph import Model
from faultlens.model.lookup import line_of
from faultlens.solving.options import Options
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, replacement
from faultlens.syntax.patterns import lazy
from faultlens.syntax.script import Script
from faultlens.syntax.source import LINE_BREAK, Span

CODE = "stray-semicolon"
_MORE_ON_THE_LINE = lazy(r";[^\S\r\n]*(?!//)\S")


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    for script in model.scripts:
        if tree.Gate in script.kinds and _MORE_ON_THE_LINE.search(script.source.text):
            yield from _in_script(model, script)


def _users(model: Model, script: Script, name: str, offset: int) -> list[tuple[str, int]]:
    """The names and offsets of what depends on an event. Within a component, they are read from its text."""
    if block := script.block_at(offset):
        named = [(each, list(tree.event_names(each.node))) for each in block.body]
        return [(words[0].text, each.span.start) for each, words in named if name in [word.text for word in words[1:]]]
    return [(user, model.span(user).start) for user in model.dependents.get(name, ())]


def _in_script(model: Model, script: Script) -> Iterator[Diagnostic]:
    for first, second in pairwise(script.statements):
        gate, event = first.parsed.node, second.parsed.node
        if type(gate) is not tree.Gate or type(event) is not tree.Basic or event.attributes:
            continue
        name, end = event.name.text, first.span.end
        if first.parsed.errors or LINE_BREAK.search(model.text(Span(end, second.span.start))):
            continue
        line = line_of(model, end)
        # In a model on one line, a declaration follows whichever gate comes last.
        if not any(
            line.start <= place <= line.end or user == gate.name.text
            for user, place in _users(model, script, name, end)
        ):
            span = Span(end - 1, end)
            message = f"This `;` ends `{gate.name.text}`, so `{name}` is not one of its inputs."
            gap = "" if second.span.start > end else " "
            yield Diagnostic(
                CODE,
                "warning",
                message,
                span,
                fixes=replacement(f"Remove the `;` to make `{name}` an input", span, gap),
            )
