"""Which events of a model depend on no error."""

from collections.abc import Iterable

from faultlens.model.errors import ModelError
from faultlens.model.graph import Model


def require_sound(model: Model, cone: Iterable[str]) -> None:
    """Raises `ModelError` if an error could change an answer about these events."""
    problems = [*model.fatal, *(model.spoiled[name] for name in cone if name in model.spoiled)]
    if problems:
        raise ModelError(model, sorted(dict.fromkeys(problems), key=lambda problem: problem.span))


def sound_events(model: Model) -> dict[str, None]:
    """The events that depend on no error, in the order of their definitions."""
    if model.fatal:
        return {}
    unsound = model.above(name for name in model.spoiled if name in model.events)
    unsound.update(event.name for event in model.unusual if event.kind == "dependency")
    return dict.fromkeys([name for name in model.events if name not in unsound] if unsound else model.events)
