"""The diagrams of a circuit in one variable order, which the kernel builds a little at a time."""

import ctypes
from array import array
from collections.abc import Collection, Sequence

from faultlens.circuit.nodes import Circuit
from faultlens.engines.kernel import memory
from faultlens.engines.kernel.calls import NO_ROOM, PAUSED, Columns
from faultlens.engines.kernel.memory import start_of

_GROWTH = 3
# A room also grows after so many steps for each entry of its cache, which would else repeat work without end.
_PATIENCE = 3
_MOST_NODES = 2**30 - 1


class _State(ctypes.Structure):
    """As in `building.c`."""

    _fields_ = (
        *((name, ctypes.c_int32) for name in ("variables", "gates", "widest", "capacity", "linked", "count")),
        *((name, ctypes.c_int32) for name in ("gate", "at", "input", "row")),
        *((name, ctypes.c_int64) for name in ("operations", "steps")),
    )


class Program:
    """A plain circuit without loops, as the kernel reads it."""

    def __init__(self, kernel: ctypes.CDLL, circuit: Circuit) -> None:
        gates, numbers = circuit.nodes[circuit.first_gate :], list[int]()
        for op, inputs, k in gates:
            numbers += (op, k, len(inputs), *inputs)
        self.kernel, self.numbers = kernel, array("i", numbers)
        self.variables, self.gates = len(circuit.names), len(gates)
        self.widest = max([len(gate.inputs) for gate in gates], default=0)


class Building:
    """One circuit's diagrams under construction, at 32 bytes for each node.

    `order` has the variables' nodes, and `never` those that are known to be false.
    """

    def __init__(self, program: Program, order: Sequence[int], never: Collection[int], most_nodes: int) -> None:
        self._program, self._kernel, self._most_nodes = program, program.kernel, min(most_nodes, _MOST_NODES)
        levels = array("i", [-1]) * program.variables
        for level, index in enumerate(order):
            if index not in never:
                levels[index - 1] = level
        capacity = program.variables + 1 + min(4 * len(program.numbers), self._most_nodes)
        self._move_in(_State(program.variables, program.gates, program.widest, capacity))
        _checked(self._kernel.begin_building(start_of(self._room), start_of(levels)))
        self.is_done = self.is_full = False

    def _move_in(self, state: _State) -> None:
        self._room = memory.zeros(self._kernel.building_room(ctypes.addressof(state), True), all_used=True)
        self._room[: ctypes.sizeof(state)] = bytes(state)
        self._state = _State.from_buffer(self._room)

    @property
    def steps(self) -> int:
        """The work done so far. Most steps make a node."""
        return int(self._state.steps)

    @property
    def operations(self) -> int:
        """How far it has come, as the number of inputs that its gates have taken in."""
        return int(self._state.operations)

    @property
    def capacity(self) -> int:
        return int(self._state.capacity)

    def go_on(self, most_steps: int) -> None:
        """Builds until it is done, its memory is full, or it has taken `most_steps` steps in all."""
        numbers, most_nodes = self._program.numbers, self._most_nodes
        while True:
            can_grow = self.capacity < most_nodes
            until = min(most_steps, _PATIENCE * self.capacity) if can_grow else most_steps
            outcome = self._kernel.go_on_building(start_of(self._room), start_of(numbers), len(numbers), until)
            if not (can_grow and (outcome == NO_ROOM or (outcome == PAUSED and until < most_steps))):
                break
            self._grow(min(_GROWTH * self.capacity, most_nodes))
        self.is_done, self.is_full = _checked(outcome) == 0, outcome == NO_ROOM

    def _grow(self, capacity: int) -> None:
        old, kept = self._room, self._kernel.building_room(start_of(self._room), False)
        larger, start = _State.from_buffer_copy(old), ctypes.sizeof(_State)
        larger.capacity = capacity
        self._move_in(larger)
        self._room[start:kept] = memoryview(old)[start:kept]

    def written(self, literals: Sequence[int]) -> tuple[Columns, list[int]]:
        """The diagram of some of the circuit's literals, and the root of each."""
        most, roots = 2 * self._state.count, array("i", literals)
        room = memory.zeros(16 * most)
        places = (start_of(room) + 4 * most * column for column in range(4))
        count = _checked(self._kernel.write_built(start_of(self._room), start_of(roots), len(roots), *places))
        levels, highs, lows = (memory.read_integers(room, most * column, count) for column in (1, 2, 3))
        return (levels, highs, lows), roots.tolist()


def _checked(outcome: int) -> int:
    if outcome < 0 and outcome not in (NO_ROOM, PAUSED):
        raise ValueError("the kernel was given a circuit that is not ordered")
    return outcome
