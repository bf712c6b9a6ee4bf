"""A job as bytes for a worker. Equal jobs give equal bytes, by which their results are found again."""

import io
import marshal
import pickle
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from faultlens.circuit.nodes import LEAF_NODE, Circuit, Node
from faultlens.model.chance import Chance
from faultlens.solving.recent import Recent

# This version of `marshal` writes equal values alike, whichever of them are one object.
_WITHOUT_REFERENCES = 2

# Packed circuits by their `id`. Each entry keeps its circuit alive, so that no other gets that id.
_packed: Recent[tuple[Circuit, bytes]] = Recent(8)


class _Call:
    """Unpickling it gives the result of a call."""

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


def packed_circuit(circuit: Circuit) -> bytes:
    if known := _packed.get(id(circuit)):
        return known[1]
    gates: Any = tuple(map(tuple, circuit.nodes[circuit.first_gate :]))
    packed = marshal.dumps((circuit.names, gates, circuit.roots, circuit.loops), _WITHOUT_REFERENCES)
    _packed.keep(id(circuit), (circuit, packed))
    return packed


@lru_cache(maxsize=2)
def _circuit(packed: bytes) -> Circuit:
    names, gates, roots, loops = marshal.loads(packed)
    return Circuit(names, (*[LEAF_NODE] * (len(names) + 1), *map(partial(tuple.__new__, Node), gates)), roots, loops)


def _spread(distinct: list[Chance], places: list[int]) -> list[Chance]:
    return list(map(distinct.__getitem__, places))


def _shortened(argument: object) -> object:
    """Packs a list of chances so that each distinct one is pickled once. In a large model most are repeats."""
    if type(argument) is not list or not argument or type(argument[0]) is not Chance:
        return argument
    places = {chance: place for place, chance in enumerate(dict.fromkeys(argument))}
    return _Call(_spread, list(places), list(map(places.__getitem__, argument)))


def packed_job(function: Callable[..., object], circuit: bytes, arguments: Sequence[object]) -> bytes:
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, pickle.HIGHEST_PROTOCOL)
    # This turns the memo off, with which equal values could give different bytes.
    pickler.fast = True
    pickler.dump((function, (_Call(_circuit, circuit), *map(_shortened, arguments))))
    return buffer.getvalue()
