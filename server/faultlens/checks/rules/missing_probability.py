"""A basic event without data, in a model where others have some."""

from collections.abc import Iterator

from faultlens.model.graph import Model
from faultlens.model.lookup import is_spare, place_of
from faultlens.solving.options import Options
from faultlens.syntax.diagnostic import Diagnostic

CODE = "missing-probability"


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    laws = model.laws
    if not laws:
        return
    # Any other basic event has a law, or an error that says why not.
    for name in [event.name for event in model.unusual if event.kind == "basic" and event.name not in laws]:
        if name in model.spoiled or (model.fatal and not model.events[name].declared):
            continue
        if not is_spare(model, name):
            message = f"`{name}` has no probability, so every probability that depends on it is unknown."
            yield Diagnostic(CODE, "note", message, place_of(model, name))
