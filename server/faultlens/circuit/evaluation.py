"""Evaluates a plain circuit on many status vectors at once: bit i of every value belongs to vector i."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from operator import and_, or_, xor

from faultlens.circuit.nodes import AND, AT_LEAST, MINIMAL, OR, Circuit, Node


def evaluate(circuit: Circuit, variables: Sequence[int], everything: int = 1) -> list[int]:
    """The value of each literal. `everything` has one bit set for each vector."""
    values = [0, everything]
    for bits in variables:
        values += (bits, bits ^ everything)
    values += [0, everything] * (len(circuit.nodes) - circuit.first_gate)

    def update(index: int) -> bool:
        bits = gate_value(circuit.nodes[index], values, everything)
        if bits == values[2 * index]:
            return False
        values[2 * index], values[2 * index + 1] = bits, bits ^ everything
        return True

    settle(circuit, update)
    return values


def holds(circuit: Circuit, failed: Iterable[int]) -> bool:
    """Whether the first root is true when just these variables are."""
    vector = [0] * len(circuit.names)
    for index in failed:
        vector[index] = 1
    return bool(evaluate(circuit, vector)[circuit.roots[0]])


def settle(circuit: Circuit, update: Callable[[int], bool]) -> None:
    """Calls `update` on each gate in order, and around each loop until it reports no more change."""
    for start, end, looping in circuit.groups():
        if looping:
            settle_loop(circuit, start, end, update)
        else:
            for index in range(start, end):
                update(index)


def settle_loop(circuit: Circuit, start: int, end: int, update: Callable[[int], bool]) -> None:
    """Calls `update` on the gates of one loop, and again on the users of each gate that changed."""
    users: dict[int, list[int]] = {index: [] for index in range(start, end)}
    for index in users:
        for literal in circuit.nodes[index].inputs:
            if literal >> 1 >= start:
                users[literal >> 1].append(index)
    queue, waiting = deque(users), set(users)
    while queue:
        index = queue.popleft()
        waiting.remove(index)
        if update(index):
            for user in users[index]:
                if user not in waiting:
                    waiting.add(user)
                    queue.append(user)


def gate_value(node: Node, values: Sequence[int], everything: int) -> int:
    inputs = map(values.__getitem__, node.inputs)
    if node.op == AND:
        return reduce(and_, inputs, everything)
    if node.op != AT_LEAST:
        return reduce(or_ if node.op == OR else xor, inputs, 0)
    # A binary counter for each vector, preloaded so that it overflows at the k-th failure.
    width = node.k.bit_length()
    digits = [everything * ((1 << width) - node.k >> place & 1) for place in range(width)]
    reached = 0
    for carry in inputs:
        for place in range(width):
            if not carry:
                break
            digits[place], carry = digits[place] ^ carry, digits[place] & carry
        reached |= carry
    return reached


def marks_below(circuit: Circuit, marks: Mapping[int, int]) -> list[int]:
    """For each root, the union of the marks of the variables below it. `marks` has bit sets by variable index."""
    found = [0] * len(circuit.nodes)
    for place, mark in marks.items():
        found[place + 1] = mark

    def update(index: int) -> bool:
        op, inputs, _ = circuit.nodes[index]
        # The further inputs of an operator on whole functions only say what it changes.
        union = reduce(or_, [found[literal >> 1] for literal in (inputs if op < MINIMAL else inputs[:1])], 0)
        changed, found[index] = union != found[index], union
        return changed

    if marks:
        settle(circuit, update)
    return [found[root >> 1] for root in circuit.roots]
