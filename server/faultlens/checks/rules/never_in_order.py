"""A later input of a `pand` that can be failed from the start, and then never counts."""

from collections.abc import Iterator, Sequence

from faultlens.model.graph import Model
from faultlens.model.traversal import components
from faultlens.solving.options import Options
from faultlens.syntax.diagnostic import Diagnostic

CODE = "never-in-order"


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    gates = [each for each in model.unusual if each.operator == "pand" and each.name not in model.spoiled]
    if not gates:
        return
    early, late = _how_they_fail(model, [gate.name for gate in gates])
    for gate in gates:
        for place, name in enumerate(gate.inputs):
            before = next((each for each in gate.inputs[:place] if each in late), None)
            if before and name in early:
                message = (
                    f"Through `prob`, `{name}` can be failed from the start. It then cannot follow `{before}`, so "
                    f"`{gate.name}` does not count that case. A failure on demand belongs under an `and`."
                )
                yield Diagnostic(CODE, "warning", message, model.input_span(gate.name, place))


def _how_they_fail(model: Model, names: Sequence[str]) -> tuple[set[str], set[str]]:
    """The events below these that can be failed from the start, and those that can fail later."""
    from faultlens.model.dynamic_data import is_from_the_start

    early, late = set[str](), set[str]()
    for name in (each for group in components(names, model.dependencies.__getitem__) for each in group):
        event = model.events[name]
        if event.kind == "basic" and not is_from_the_start(model, name):
            late.add(name)
        elif event.kind == "basic" and model.laws[name].chance(0).is_possible:
            early.add(name)
        elif event.kind in ("gate", "dynamic"):
            inputs = set(event.inputs[:1] if event.operator == "por" else event.inputs)
            if inputs & early and (event.fails_with(len(inputs & early)) if event.kind == "gate" else inputs <= early):
                early.add(name)
            if inputs & late:
                late.add(name)
    return early, late
