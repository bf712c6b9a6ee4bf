"""Probabilities and rates on a finished diagram, by the kernel."""

import ctypes
import math
from array import array
from collections.abc import Sequence
from typing import Any

from faultlens.engines.kernel import loading, memory
from faultlens.engines.kernel.calls import Columns
from faultlens.engines.kernel.memory import integers, start_of

# An array of floats, or a table of them with a row for each part and a column for each case.
Table = Any


class _Question(ctypes.Structure):
    """As in `passes.c`."""

    _fields_ = (
        *((name, ctypes.c_void_p) for name in ("levels", "highs", "lows", "parts", "wanted")),
        *((name, ctypes.c_int32) for name in ("count", "level_count", "wanted_count", "rows", "columns")),
    )


class Passes:
    """The kernel's passes over one diagram. Each fills `out`, with a row for each wanted node.

    `parts` says which row of the given tables belongs to each level.
    """

    def __init__(self, kernel: ctypes.CDLL, bdd: Columns, parts: Sequence[int]) -> None:
        self._kernel, self._arrays = kernel, [integers(each) for each in (*bdd, parts)]

    @staticmethod
    def over(bdd: Columns, parts: Sequence[int]) -> "Passes | None":
        kernel = loading.kernel()
        return None if isinstance(kernel, OSError) else Passes(kernel, bdd, parts)

    def probabilities(self, wanted: Sequence[int], true: Table, false: Table, terminal: int, out: Table) -> None:
        """Computes the probability of reaching the terminal from each wanted node."""
        self._run(self._kernel.probabilities, wanted, [true, false], [terminal], out)

    def rates(self, wanted: Sequence[int], true: Table, false: Table, changes: Table, out: Table) -> None:
        """Computes the rates at which nodes of a monotone diagram change, given those at which its parts do."""
        self._run(self._kernel.rates, wanted, [true, false, changes], [], out)

    def _run(self, function: Any, wanted: Sequence[int], tables: list[Table], more: list[int], out: Table) -> None:
        *columns, parts = self._arrays
        nodes, shape = integers(wanted), memoryview(tables[0]).shape or ()
        sizes = min(map(len, columns)), len(parts), len(nodes), shape[0], math.prod(shape[1:])
        asked = _Question(*map(start_of, (*self._arrays, nodes)), *sizes)
        room = memory.zeros(self._kernel.passes_room(ctypes.addressof(asked)), all_used=asked.columns > 1)
        given = [_start_of_table(each, shape) for each in tables]
        result = _start_of_table(out, (len(nodes), *shape[1:]))
        if function(ctypes.addressof(asked), *given, *more, start_of(room), result) < 0:
            raise ValueError("the kernel was given a diagram that is not ordered")


def _start_of_table(table: Table, shape: tuple[int, ...]) -> int:
    view = memoryview(table)
    if (view.format, view.shape, view.c_contiguous) != ("d", shape, True):
        raise ValueError("the kernel was given a table of another shape")
    return start_of(table) if isinstance(table, array) else int(table.__array_interface__["data"][0])
