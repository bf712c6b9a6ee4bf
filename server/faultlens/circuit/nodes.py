"""The flat Boolean circuit that engines solve, and the builder that keeps it free of repeats.

A literal is twice a node's index, plus one when negated. Node 0 is the constant false, and nodes 1 to
`len(names)` are the variables. Every other node follows its inputs, except inside a loop, whose value is
the least fixed point and whose inner edges are never negated.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from operator import or_

from faultlens.model.traversal import components
from faultlens.tuples import NamedTuple

FALSE, TRUE = 0, 1
POSITIVE, NEGATIVE = 1, 2

LEAF, AND, OR, XOR, AT_LEAST = range(5)
# Operators on whole functions, which only queries use. The first input is the function.
# MINIMAL: true for the minimal vectors that satisfy it, over all the circuit's variables.
# Further inputs are variables: FLIP complements them, and FORCE fixes them (to 0 where negated).
MINIMAL, FLIP, FORCE = range(5, 8)


class Node(NamedTuple):
    op: int
    inputs: tuple[int, ...] = ()
    k: int = 0

    @property
    def needed(self) -> int:
        """How many of its inputs an AND, an OR or a vote needs."""
        return {AND: len(self.inputs), OR: 1}.get(self.op, self.k)


LEAF_NODE = Node(LEAF)


class Circuit(NamedTuple):
    """Variables and gates, with some literals as roots. Variable i is node i + 1.

    It is hashable, so that equal structure finds earlier results.
    """

    names: tuple[str, ...]
    nodes: tuple[Node, ...]
    roots: tuple[int, ...]
    # The first node of each loop and the one after its last.
    loops: tuple[tuple[int, int], ...] = ()

    @property
    def first_gate(self) -> int:
        return len(self.names) + 1

    @property
    def is_monotone(self) -> bool:
        """True when no variable is under a negation. Other circuits may still be monotone functions."""
        return self.is_plain and all(sign <= POSITIVE for sign in self.polarities()[1 : self.first_gate])

    def polarities(self) -> list[int]:
        """For each node of a plain circuit, flags: POSITIVE if it can raise a root, NEGATIVE if it can lower one."""
        signs = [0] * len(self.nodes)
        for root in self.roots:
            signs[root >> 1] |= NEGATIVE if root & 1 else POSITIVE
        for start, end, looping in reversed(list(self.groups())):
            if looping:
                signs[start:end] = [reduce(or_, signs[start:end])] * (end - start)
            for index in range(end - 1, start - 1, -1):
                op, inputs, _ = self.nodes[index]
                sign = POSITIVE | NEGATIVE if op == XOR else signs[index]
                opposite = (0, NEGATIVE, POSITIVE, sign)[sign]
                for literal in inputs:
                    signs[literal >> 1] |= opposite if literal & 1 else sign
        return signs

    @property
    def is_plain(self) -> bool:
        """True when it has gates only, and none of the operators on whole functions."""
        return all(node.op < MINIMAL for node in self.nodes)

    def groups(self) -> Iterable[tuple[int, int, bool]]:
        """The gates in order, as ranges, each with whether it is a loop."""
        position = self.first_gate
        for start, end in self.loops:
            yield position, start, False
            yield start, end, True
            position = end
        yield position, len(self.nodes), False

    def looping(self) -> set[int]:
        return {index for start, end in self.loops for index in range(start, end)}

    def parents(self) -> list[list[int]]:
        parents: list[list[int]] = [[] for _ in self.nodes]
        for index, node in enumerate(self.nodes):
            for literal in node.inputs:
                parents[literal >> 1].append(index)
        return parents


def variable(index: int) -> int:
    """The literal of the variable with this place in `names`."""
    return 2 * index + 2


class Builder:
    """Makes a circuit, folding constants and sharing equal gates. Inputs keep their order, which suits diagrams."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = tuple(names)
        self.nodes = [LEAF_NODE] * (len(names) + 1)
        self._known: dict[object, int] = {}
        self._has_loops = False

    @staticmethod
    def extending(circuit: Circuit) -> "Builder":
        """A builder that starts with the circuit's nodes, so that its literals keep their meaning."""
        builder = Builder(circuit.names)
        builder.nodes, builder._has_loops = list(circuit.nodes), bool(circuit.loops)
        return builder

    def add(self, op: int, inputs: Sequence[int], k: int = 0) -> int:
        key = (op, k, *(sorted(inputs) if op < MINIMAL else inputs))
        literal = self._known.get(key)
        if literal is None:
            literal = self._known[key] = 2 * len(self.nodes)
            self.nodes.append(Node(op, tuple(inputs), k))
        return literal

    def reserve(self) -> int:
        """A node of a loop, to be used now and defined later."""
        self._has_loops = True
        self.nodes.append(Node(OR))
        return 2 * len(self.nodes) - 2

    def define(self, reserved: int, node: Node) -> None:
        self.nodes[reserved >> 1] = node

    def junction(self, op: int, inputs: Iterable[int]) -> int:
        deciding = TRUE if op == OR else FALSE
        distinct = dict.fromkeys(inputs)
        distinct.pop(deciding ^ 1, None)
        # Two literals of one node are each other's negation.
        if deciding in distinct or len({literal >> 1 for literal in distinct}) < len(distinct):
            return deciding
        if len(distinct) < 2:
            return next(iter(distinct), deciding ^ 1)
        return self.add(op, tuple(distinct))

    def all_of(self, inputs: Iterable[int]) -> int:
        return self.junction(AND, inputs)

    def any_of(self, inputs: Iterable[int]) -> int:
        return self.junction(OR, inputs)

    def parity(self, inputs: Iterable[int]) -> int:
        negated, odd = 0, dict[int, None]()
        for literal in inputs:
            negated ^= literal & 1
            if literal & ~1 in odd:
                del odd[literal & ~1]
            elif literal > TRUE:
                odd[literal & ~1] = None
        return negated ^ (self.add(XOR, list(odd)) if len(odd) > 1 else next(iter(odd), FALSE))

    def at_least(self, k: int, inputs: Sequence[int]) -> int:
        k -= inputs.count(TRUE)
        inputs = [literal for literal in inputs if literal > TRUE]
        if k <= 0 or k > len(inputs):
            return TRUE if k <= 0 else FALSE
        if k in (1, len(inputs)):
            return self.junction(OR if k == 1 else AND, inputs)
        return self.add(AT_LEAST, inputs, k)

    def counting(self, counts: range, inputs: Sequence[int]) -> int:
        """True when the number of true inputs is one of `counts`: an interval, or the odd numbers."""
        if counts.step == 2:
            return self.parity(inputs)
        enough = self.at_least(counts.start, inputs)
        return enough if counts.stop > len(inputs) else self.all_of([enough, self.at_least(counts.stop, inputs) ^ 1])

    def gate(self, op: int, inputs: Sequence[int], k: int = 0) -> int:
        if op in (AND, OR):
            return self.junction(op, inputs)
        if op == AT_LEAST:
            return self.at_least(k, inputs)
        return self.parity(inputs) if op == XOR else self.add(op, inputs)

    def include(self, circuit: Circuit, variables: Sequence[int], rewrite: "Rewrite | None" = None) -> list[int]:
        """Copies a circuit, with the given literals for its variables, and returns its roots' literals.

        `rewrite` may change each gate, given its index and the gate over the new literals.
        """
        new = [FALSE, *variables]
        for start, end, looping in circuit.groups():
            if looping:
                new.extend(self.reserve() for _ in range(start, end))
            for index in range(start, end):
                op, inputs, k = circuit.nodes[index]
                mapped: Sequence[int] = [new[literal >> 1] ^ (literal & 1) for literal in inputs]
                if rewrite:
                    op, mapped, k = rewrite(index, Node(op, tuple(mapped), k))
                if looping:
                    self.define(new[index], _loop_node(op, mapped, k))
                else:
                    new.append(self.gate(op, mapped, k))
        return [new[root >> 1] ^ (root & 1) for root in circuit.roots]

    def substitute(self, op: int, function: int, variables: Sequence[int]) -> int:
        """Applies FLIP or FORCE. A plain function is copied with the change made, so that every engine can solve it."""
        part = self.finish([function], keep_variables=True)
        if not part.is_plain:
            return self.add(op, [function, *variables])
        literals = variables_of(part)
        for literal in variables:
            literals[(literal >> 1) - 1] = literal ^ 1 if op == FLIP else TRUE ^ (literal & 1)
        return self.include(part, literals)[0]

    def finish(self, roots: Sequence[int], *, keep_variables: bool = False) -> Circuit:
        """The circuit under the roots. Variables that they do not reach are dropped unless kept."""
        nodes, first_gate = self.nodes, len(self.names) + 1
        order, ranges = self._looped_order(roots) if self._has_loops else (self._order(roots), [])
        if keep_variables:
            kept = list(range(1, first_gate))
        else:
            used = {literal >> 1 for index in order for literal in nodes[index].inputs}
            used.update(root >> 1 for root in roots)
            kept = [index for index in range(1, first_gate) if index in used]
        new = [0] * (2 * len(nodes))
        for place, index in enumerate([0, *kept, *order]):
            new[2 * index], new[2 * index + 1] = 2 * place, 2 * place + 1
        rename, shift = new.__getitem__, len(kept) + 1
        gates = map(nodes.__getitem__, order)
        return Circuit(
            tuple([self.names[index - 1] for index in kept]),
            (LEAF_NODE,) * shift + tuple([Node(op, tuple(map(rename, inputs)), k) for op, inputs, k in gates]),
            tuple(map(rename, roots)),
            tuple((start + shift, end + shift) for start, end in ranges),
        )

    def _order(self, roots: Sequence[int]) -> list[int]:
        reached = {root >> 1 for root in roots}
        order = []
        for index in range(len(self.nodes) - 1, len(self.names), -1):
            if index in reached:
                order.append(index)
                reached.update([literal >> 1 for literal in self.nodes[index].inputs])
        return order[::-1]

    def _looped_order(self, roots: Sequence[int]) -> tuple[list[int], list[tuple[int, int]]]:
        def gates_below(index: int) -> list[int]:
            return [literal >> 1 for literal in self.nodes[index].inputs if literal >> 1 > len(self.names)]

        order: list[int] = []
        ranges = []
        for members in components((root >> 1 for root in roots if root >> 1 > len(self.names)), gates_below):
            if len(members) > 1 or members[0] in gates_below(members[0]):
                ranges.append((len(order), len(order) + len(members)))
            order.extend(members)
        return order, ranges


Rewrite = Callable[[int, Node], Node]


def _loop_node(op: int, inputs: Sequence[int], k: int) -> Node:
    if op not in (AND, OR):
        return Node(op, tuple(inputs), k)
    deciding = TRUE if op == OR else FALSE
    if deciding in inputs:
        return Node(OR, (deciding,))
    return Node(op, tuple(dict.fromkeys(literal for literal in inputs if literal != deciding ^ 1)))


def variables_of(circuit: Circuit) -> list[int]:
    return [variable(index) for index in range(len(circuit.names))]
