"""The checks that every reader needs, whatever the file's format."""

from collections.abc import Iterator, Sequence

from faultlens.model.graph import Event, Model
from faultlens.model.traversal import shortest_cycle
from faultlens.syntax.diagnostic import Diagnostic, Related, replacement
from faultlens.syntax.source import Span

_LOOP_NAMES_SHOWN = 12
_LOOP_PLACES_SHOWN = 50


def repeated_inputs(gate: Event, *, fixable: bool = True) -> Iterator[Diagnostic]:
    """Diagnoses each input that a gate lists twice. Spans count from the gate's offset; the fix is for `.ft` text."""
    if len(set(gate.inputs)) == len(gate.inputs):
        return
    first_places: dict[str, Span] = {}
    for word in gate.mentions():
        first = first_places.setdefault(word.text, word.span())
        if first == word.span():
            continue
        related = (Related(first, "first listed here"),)
        listed = f"`{word.text}` is listed twice in `{gate.name}`"
        if gate.operator in ("vote", "xor"):
            message = f"{listed}, and it is unclear whether it counts once or twice."
            yield Diagnostic("duplicate-input", "error", message, word.span(), related)
        else:
            fixes = replacement("Remove the repeated input", word.span(), "") if fixable else ()
            message = f"{listed}; the repeat changes nothing. Was another event meant?"
            yield Diagnostic("duplicate-input", "warning", message, word.span(), related, fixes, True)


def describe_loop(model: Model, loop: Sequence[str]) -> tuple[str, tuple[Related, ...]]:
    """A loop, in which each event depends on the next, as text and as places."""
    names = [f"`{name}`" for name in loop[:_LOOP_NAMES_SHOWN]]
    if len(loop) > len(names):
        names.append(f"… ({len(loop):,} events)")
    steps = list(zip(loop, [*loop[1:], loop[0]], strict=True))[:_LOOP_PLACES_SHOWN]
    related = tuple(
        Related(mention(model, name, following), f"`{name}` depends on `{following}`") for name, following in steps
    )
    return " → ".join([*names, names[0]]), related


def mention(model: Model, name: str, dependency: str) -> Span:
    """Where it is written that one event depends on another."""
    event = model.events[name]
    if event.kind != "basic" and dependency in event.inputs:
        return model.input_span(name, event.inputs.index(dependency))
    return next(
        word.span(cause.offset)
        for cause in model.causes[name]
        for word in cause.formula.names()
        if word.text == dependency
    )


def with_negation_cycles(model: Model) -> Model:
    """The model with an error for each loop through a negation."""
    if not model.loops:
        return model
    found: dict[str, Diagnostic] = {}
    for members in model.loops:
        inside = set(members)
        for name in sorted(members, key=model.span):
            event = model.events[name]
            if event.negates and not inside.isdisjoint(event.inputs):
                loop = shortest_cycle(name, event.inputs, model.dependencies.__getitem__, inside)
                text, related = describe_loop(model, loop)
                message = f"A loop through a negation has no meaning: {text}."
                found[name] = Diagnostic("negation-cycle", "error", message, model.span(name), related)
                break
    if not found:
        return model
    diagnostics = (*model.diagnostics, *found.values())
    return model.changed(diagnostics=diagnostics, spoiled={**found, **model.spoiled})
