"""A loop through `canfail` or `fdep`."""

from collections.abc import Iterator

from faultlens.model.graph import Model
from faultlens.model.lookup import component_at, instances_of, statement_at
from faultlens.model.traversal import shortest_cycle
from faultlens.model.validation import describe_loop
from faultlens.solving.options import Options
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Span

CODE = "propagation-cycle"


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    for members in model.loops:
        inside = set(members)
        links = [
            (cause.offset + word.start, name, word.text)
            for name in members
            for cause in model.causes.get(name, ())
            for word in cause.formula.names()
            if word.text in inside
        ]
        if links and inside.isdisjoint(model.spoiled):
            place, name, cause = min(links)
            text, related = describe_loop(model, shortest_cycle(name, [cause], model.dependencies.__getitem__, inside))
            message = f"Failures can propagate in a loop: {text}. No failure in it supports itself."
            yield Diagnostic(CODE, "note", message, _subject(model, name, place), related)


def _subject(model: Model, name: str, place: int) -> Span:
    """The span at which the statement that closes the loop names the event, under whichever name it has there."""
    statement = statement_at(model, place)
    if statement is None:
        return model.span(name)
    words, component = list(tree.event_names(statement.node)), component_at(model, place)
    instances = instances_of(model, component) if component else []

    def means_it(word: tree.Word) -> bool:
        meanings = [each.event(word.text) for each in instances] or [word.text]
        return name in map(model.actual, meanings)

    return next(filter(means_it, words), words[0]).span(statement.offset)
