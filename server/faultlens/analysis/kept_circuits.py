"""The circuits of the last few models. An edit that changes only data, or only the layout, then lowers nothing."""

import threading
from collections.abc import Callable, Hashable, Mapping
from operator import attrgetter

from faultlens.circuit.nodes import Circuit
from faultlens.model.graph import Event, Model
from faultlens.solving.recent import Recent

_MOST_MODELS, _MOST_CIRCUITS = 8, 16
# All that lowering reads of an event.
_logic_of = attrgetter("kind", "operator", "inputs", "comparison", "k", "state", "component")


class _Logic:
    def __init__(self, model: Model) -> None:
        self.events, self.causes = model.events, model.causes
        self.circuits: Recent[Circuit] = Recent(_MOST_CIRCUITS)

    def is_that_of(self, model: Model) -> bool:
        if model.events is self.events and model.causes is self.causes:
            return True
        old, new = (
            {name: [cause.formula for cause in own] for name, own in each.items()}
            for each in (self.causes, model.causes)
        )
        return old == new and _are_alike(self.events, model.events)


def _are_alike(old: Mapping[str, Event], new: Mapping[str, Event]) -> bool:
    others = (name for name, event in new.items() if old.get(name) is not event)
    return len(old) == len(new) and all(name in old and _logic_of(old[name]) == _logic_of(new[name]) for name in others)


_recent: list[_Logic] = []
_lock = threading.Lock()


def _known(model: Model) -> _Logic | None:
    logic = next((each for each in reversed(_recent) if each.is_that_of(model)), None)
    if logic:
        logic.events, logic.causes = model.events, model.causes
    return logic


def has_known_logic(model: Model) -> bool:
    with _lock:
        return bool((logic := _known(model)) and logic.circuits)


def kept_circuit(model: Model, key: Hashable, lower: Callable[[], Circuit]) -> Circuit:
    """The cached circuit, or else that from `lower`. `key` holds all that it depends on besides the model's logic."""
    with _lock:
        logic = _known(model) or _Logic(model)
        _recent[:] = [*(each for each in _recent if each is not logic), logic][-_MOST_MODELS:]
    return logic.circuits.get(key) or logic.circuits.keep(key, lower())
