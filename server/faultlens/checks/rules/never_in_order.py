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
    early, timed = _how_they_fail(model, [gate.name for gate in gates])
    for gate in gates:
        for place, name in enumerate(gate.inputs):
            before = next((timed[each] for each in gate.inputs[:place] if each in timed), None)
            if before and name in early:
                message = (
                    f"`{early[name]}` has `prob`, so it is failed from the start or never. It cannot follow "
                    f"`{before}`, and `{gate.name}` does not count those two together. For a failure on demand, "
                    "use `and`."
                )
                yield Diagnostic(CODE, "warning", message, model.input_span(gate.name, place))


def _how_they_fail(model: Model, names: Sequence[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The events below these that can be failed from the start, and those that can fail later, each with a cause."""
    from faultlens.model.dynamic_data import is_from_the_start

    early, timed = dict[str, str](), dict[str, str]()
    for name in (each for group in components(names, model.dependencies.__getitem__) for each in group):
        event = model.events[name]
        if event.kind == "basic":
            (early if is_from_the_start(model, name) else timed)[name] = name
        elif event.kind in ("gate", "dynamic"):
            inputs = dict.fromkeys(event.inputs[:1] if event.operator == "por" else event.inputs)
            failed = [early[each] for each in inputs if each in early]
            if failed and (event.fails_with(len(failed)) if event.kind == "gate" else len(failed) == len(inputs)):
                early[name] = failed[0]
            if cause := next((timed[each] for each in inputs if each in timed), None):
                timed[name] = cause
    return early, timed
