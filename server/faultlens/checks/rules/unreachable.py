"""An event that is defined, but under no top, no sequence and nothing that an assertion names."""

from collections.abc import Collection, Iterator
from itertools import chain

from faultlens.checks.removal import remove_unreachable
from faultlens.model.conditions import named_in_assertions
from faultlens.model.graph import Model
from faultlens.model.lookup import component_at, enclosing, event_at
from faultlens.solving.options import Options
from faultlens.syntax.diagnostic import Diagnostic, Fix
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Instance

CODE = "unreachable"


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    tops = [*(model.tops or model.candidates), *_of_event_trees(model)]
    # A statement that did not parse may be what links an event to the top.
    if not tops or model.fatal or all(source in model.libraries for source in model.sources):
        return
    tops += named_in_assertions(model)
    # A rate dependency or its like hangs under no gate, yet acts on the tree.
    tops += [event.name for event in model.unusual if event.kind == "unsupported" and event.name in model.spoiled]
    unreached = _unreached(model, tops)
    if not unreached or any(event.kind == "broken" and event.name not in unreached for event in model.unusual):
        return
    for name, span in sorted(_idle(model, unreached).items(), key=lambda pair: pair[1]):
        if model.source_at(span.start) not in model.libraries:
            message = f"`{name}` is not under the top event, so it plays no part in the top's results."
            if model.tops[1:]:
                message = f"`{name}` is under none of the top events, so it plays no part in their results."
            if model.event_trees:
                message = f"`{name}` is under no sequence and no top event, so it plays no part in their results."
            yield Diagnostic(CODE, "warning", message, span, unnecessary=True)


def _unreached(model: Model, tops: list[str]) -> set[str]:
    if model.dynamics:
        return model.events.keys() - model.cone(tops)
    if model.loops:
        return model.events.keys() - _below(model, tops)
    # Without loops, whatever is not reached lies below something that nothing uses.
    if len(model.depended_on) + len(set(tops) - model.depended_on) == len(model.events):
        return set()
    doubtful = _below(model, (model.events.keys() - model.depended_on).difference(tops))
    outside = (each for name, each in model.dependencies.items() if each and name not in doubtful)
    return doubtful - _below(model, doubtful.intersection(chain(tops, *outside)))


def _below(model: Model, tops: Collection[str]) -> set[str]:
    """These events and all below them. It goes a layer at a time, several times faster than the ordered `cone`."""
    found, layer = set(tops), set(tops)
    while layer:
        layer = set(chain.from_iterable(map(model.dependencies.__getitem__, layer))) - found
        found |= layer
    return found


def _idle(model: Model, unreached: set[str]) -> dict[str, Span]:
    """The unreached events to warn of, with their spans. An instance that is wholly unused stands for its members."""
    events = [
        event
        for event in map(model.events.__getitem__, filter(unreached.__contains__, model.events))
        if event.declared
        and not (event.kind == "dependency" and not unreached.issuperset(map(model.actual, event.inputs[1:])))
    ]
    around = {each.name for event in events for each in enclosing(model, event.name)}
    live = {name for name in around if name in model.events and name not in unreached}
    if around - live:
        live |= {name.rpartition(".")[0] for name in model.events.keys() - unreached}
    live.update([each.name for name in live for each in enclosing(model, name)])
    idle: dict[str, Span] = {}
    for event in events:
        dead = next((each.name for each in enclosing(model, event.name) if each.name not in live), None)
        if dead and dead not in idle:
            idle[dead] = _place_of_instance(model, dead)
        elif not dead and not event.component:
            idle[event.name] = model.span(event.name)
    return idle


def _place_of_instance(model: Model, name: str) -> Span:
    if name in model.events:
        return model.span(name)
    # Without a `toplevel` it is no event, so only the text has its place.
    outer = next(reversed(enclosing(model, name)), None)
    local = name.removeprefix(f"{outer.name}.") if outer else name
    places = (
        each.node.name.span(each.offset)
        for script in model.scripts
        for each in script.statements
        if isinstance(each.node, Instance)
        and each.node.name.text == local
        and component_at(model, each.span.start) is (outer and outer.component)
    )
    return next(places, model.top_span)


def _of_event_trees(model: Model) -> Iterator[str]:
    for initiator, tree in model.event_trees.items():
        yield initiator
        for each in tree.sequences.values():
            # A name that several trees use stands for all those sequences.
            yield from (each.end_state or each.event, each.event if tree.has_own_names else each.name)


def fixes(model: Model, diagnostic: Diagnostic) -> tuple[Fix, ...]:
    word = event_at(model, diagnostic.span.start)
    return remove_unreachable(model, word.text) if word else ()
