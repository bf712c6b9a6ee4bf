"""Builds a plain circuit in the kernel. Several variable orders take turns, and the first to finish wins.

No order is best everywhere, and a bad one can be a thousand times worse. An order that has got further than the
others with the same work gets more turns. Work is counted in steps and never in seconds, so the result is repeatable.
"""

import ctypes
from collections.abc import Collection, Iterator, Sequence

from faultlens.circuit.nodes import Circuit
from faultlens.engines.bdd.flat import Built, Flat
from faultlens.engines.bdd.orders import TINY, Entry, Orders
from faultlens.engines.kernel.building import Building, Program

# The steps of an order's first turn, besides a few for each input; and how much further each later one takes it.
_FIRST_TURN, _STEPS_PER_INPUT, _LONGER = 2000, 4, 2**0.5
# Once so many orders have outgrown the budget, those behind them are given up too.
_MOST_FAILURES = 3
# An order is also given up after so many steps for each node of the budget.
_MOST_STEPS = 10
# All orders together may hold this many times the budget.
_MOST_HELD = 1.5


class _Runner:
    def __init__(self, program: Program, order: list[int], never: Collection[int], most_nodes: int) -> None:
        self.order, self.building = order, Building(program, order, never, most_nodes)
        # How far it had come after each turn.
        self.progress: list[int] = []

    def reached(self, turn: int) -> int:
        return self.progress[min(turn, len(self.progress) - 1)]

    def ahead(self, others: Sequence["_Runner"]) -> int:
        """How many of the others got further with no more work."""
        turn = len(self.progress) - 1
        return sum(other.reached(turn) > self.reached(turn) for other in others)


def build(kernel: ctypes.CDLL, circuit: Circuit, never: Collection[int], most_nodes: int) -> Built | None:
    program, inputs = Program(kernel, circuit), sum([len(node.inputs) for node in circuit.nodes])
    running: list[_Runner] = []
    spent = failures = 0
    entries = _entries(circuit)
    entry = next(entries, None)
    while failures < _MOST_FAILURES and (running or entry):
        if entry and (not running or spent >= entry.after):
            order, entry = entry.order(), next(entries, None)
            if order is None or any(order == each.order for each in running):
                continue
            running.append(runner := _Runner(program, order, never, most_nodes))
        else:
            runner = min(running, key=lambda each: _LONGER ** len(each.progress) * (1 + each.ahead(running) ** 2))
        building, before = runner.building, runner.building.steps
        building.go_on(int((_FIRST_TURN + _STEPS_PER_INPUT * inputs) * _LONGER ** len(runner.progress)))
        if building.is_done:
            return _built(runner.order, building, circuit.roots)
        spent += building.steps - before
        runner.progress.append(building.operations)
        if building.is_full or building.steps > _MOST_STEPS * most_nodes:
            failures += 1
            running.remove(runner)
        while running[1:] and sum(each.building.capacity for each in running) > _MOST_HELD * most_nodes:
            running.remove(max(reversed(running), key=lambda each: each.ahead(running)))
    return None


def _entries(circuit: Circuit) -> Iterator[Entry]:
    if len(circuit.names) <= TINY:
        yield Entry(0, lambda: list(range(1, circuit.first_gate)))
    else:
        yield from Orders(circuit).in_turns()


def _built(order: list[int], building: Building, roots: Sequence[int]) -> Built:
    def flat(places: Sequence[int]) -> tuple[Flat, list[int]]:
        columns, nodes = building.written([roots[place] for place in places])
        return Flat(*columns, nodes[0]), nodes

    return Built(order, flat)
