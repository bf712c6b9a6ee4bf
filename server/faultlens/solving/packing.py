"""A job as bytes for a worker. Equal jobs give equal bytes, by which their results are found again."""

import io
import marshal
import pickle
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from faultlens.circuit.nodes import LEAF_NODE, Circuit, Node
from faultlens.model.chance import Chance

_MOST_CIRCUITS = 8
# This version of `marshal` writes equal values alike, whichever of them are one object.
_WITHOUT_REFERENCES = 2

# By the identity of the circuit, which each entry keeps alive.
_packed: dict[int, tuple[Circuit, bytes]] = {}
_lock = threading.Lock()


class _Call:
    """Unpickling it gives the result of a call."""

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


def packed_circuit(circuit: Circuit) -> bytes:
    with _lock:
        known = _packed.pop(id(circuit), None)
        if known is None:
            gates: Any = tuple(map(tuple, circuit.nodes[circuit.first_gate :]))
            parts = circuit.names, gates, circuit.roots, circuit.loops
            known = circuit, marshal.dumps(parts, _WITHOUT_REFERENCES)
        _packed[id(circuit)] = known
        if len(_packed) > _MOST_CIRCUITS:
            del _packed[next(iter(_packed))]
    return known[1]


@lru_cache(maxsize=2)
def _circuit(packed: bytes) -> Circuit:
    names, gates, roots, loops = marshal.loads(packed)
    return Circuit(names, (*[LEAF_NODE] * (len(names) + 1), *map(partial(tuple.__new__, Node), gates)), roots, loops)


def _spread(distinct: list[Chance], places: list[int]) -> list[Chance]:
    return list(map(distinct.__getitem__, places))


def _shortened(argument: object) -> object:
    """The chances of a large model are mostly repeats."""
    if type(argument) is not list or not argument or type(argument[0]) is not Chance:
        return argument
    places = {chance: place for place, chance in enumerate(dict.fromkeys(argument))}
    return _Call(_spread, list(places), list(map(places.__getitem__, argument)))


def packed_job(function: Callable[..., object], circuit: bytes, arguments: Sequence[object]) -> bytes:
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, pickle.HIGHEST_PROTOCOL)
    # Without its memo, in which equal values may differ.
    pickler.fast = True
    pickler.dump((function, (_Call(_circuit, circuit), *map(_shortened, arguments))))
    return buffer.getvalue()
