"""Splits a circuit into modules: parts that share no variable, and so can be solved apart."""

from faultlens.circuit.evaluation import evaluate
from faultlens.circuit.nodes import AND, LEAF_NODE, OR, Builder, Circuit, Node, variables_of
from faultlens.circuit.simplify import simplify
from faultlens.tuples import NamedTuple


class Module(NamedTuple):
    """A circuit whose variables stand for parts.

    Of n variables in the whole circuit, parts 0 to n - 1 are those, and part n + i is module i. Every module
    but the last is false when nothing has failed, which lets its minimal sets stand in for its variable.
    """

    circuit: Circuit
    parts: tuple[int, ...]

    @property
    def junction(self) -> int | None:
        """AND or OR where the module is that one gate over its variables, which needs no solver."""
        circuit = self.circuit
        if circuit.roots != (2 * circuit.first_gate,) or len(circuit.nodes) != circuit.first_gate + 1:
            return None
        op, inputs, _ = circuit.nodes[-1]
        return op if op in (AND, OR) and sorted(inputs) == variables_of(circuit) and inputs else None


def split(circuit: Circuit) -> list[Module]:
    """Simplifies and splits. Each module comes after those it uses, and the last has the circuit's roots."""
    count, places = len(circuit.names), {name: place for place, name in enumerate(circuit.names)}
    if not circuit.is_plain:
        return [Module(circuit, tuple(range(count)))]
    circuit = _group_independent(simplify(circuit))
    heads = _Visits(circuit).module_heads()
    at_rest = evaluate(circuit, [0] * len(circuit.names))
    parts = {index: places[name] for index, name in enumerate(circuit.names, 1)}
    cutter = _Cutter(circuit, parts, at_rest)
    modules: list[Module] = []
    only_root = circuit.roots[0] >> 1 if len(circuit.roots) == 1 else None
    for head in heads:
        if head != only_root:
            modules.append(cutter.module([2 * head ^ at_rest[2 * head]])[0])
            parts[head] = count + len(modules) - 1
    return [*modules, cutter.module(list(circuit.roots))[0]]


def split_keeping_gates(circuit: Circuit) -> list[tuple[Module, list[int]]]:
    """Splits without simplifying, and gives each module a root for each of its gates.

    A module comes with the indices of those gates in the whole circuit. Its parts are node indices too.
    """
    below = {each >> 1 for node in circuit.nodes for each in node.inputs} - circuit.looping()
    tops = [2 * index for index in range(len(circuit.nodes) - 1, len(circuit.names), -1) if index not in below]
    parts = {index: index for index in range(1, circuit.first_gate)}
    cutter, modules = _Cutter(circuit, parts, [0] * (2 * len(circuit.nodes))), []
    for head in _Visits(circuit._replace(roots=tuple(tops))).module_heads():
        modules.append(cutter.module([2 * head]))
        parts[head] = head
    modules.append(cutter.module([top for top in tops if top >> 1 not in parts]))
    return [
        (Module(local._replace(roots=tuple(range(2 * local.first_gate, 2 * len(local.nodes), 2))), own), gates)
        for (local, own), gates in modules
        if gates
    ]


class _Cutter:
    """Copies a module out of a circuit: from its roots down to the nodes in `parts`, which the caller adds to."""

    def __init__(self, circuit: Circuit, parts: dict[int, int], at_rest: list[int]) -> None:
        self.circuit, self.parts, self.at_rest = circuit, parts, at_rest
        self.loop_of = {index: loop for loop in circuit.loops for index in range(*loop)}

    def module(self, roots: list[int]) -> tuple[Module, list[int]]:
        """The module, and the indices that its gates have in the whole circuit."""
        circuit, parts, at_rest, loop_of = self.circuit, self.parts, self.at_rest, self.loop_of
        seen = dict.fromkeys(root >> 1 for root in roots)
        found = list(seen)
        for index in found:
            if index not in parts:
                for literal in circuit.nodes[index].inputs:
                    if literal >> 1 not in seen:
                        seen[literal >> 1] = None
                        found.append(literal >> 1)
        leaves = [index for index in found if index in parts]
        gates = sorted(index for index in found if index and index not in parts)
        new = {index: 2 * place for place, index in enumerate([0, *leaves, *gates])}
        for index in leaves:
            new[index] ^= at_rest[2 * index]
        nodes = [
            Node(op, tuple([new[each >> 1] ^ (each & 1) for each in inputs]), k)
            for op, inputs, k in map(circuit.nodes.__getitem__, gates)
        ]
        loops = sorted({loop_of[index] for index in gates if index in loop_of})
        local = Circuit(
            ("",) * len(leaves),
            (LEAF_NODE,) * (len(leaves) + 1) + tuple(nodes),
            tuple(new[root >> 1] ^ (root & 1) for root in roots),
            tuple((new[start] >> 1, (new[start] >> 1) + end - start) for start, end in loops),
        )
        return Module(local, tuple(parts[index] for index in leaves)), gates


class _Visits:
    """Finds modules by the linear test of Dutuit and Rauzy: a module's nodes are visited only during its own visit."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        nodes = circuit.nodes
        self.entered = entered = [0] * len(nodes)
        self.left = [0] * len(nodes)
        last = [0] * len(nodes)
        clock = 0
        pending = [root >> 1 for root in circuit.roots]
        while pending:
            index = pending.pop()
            clock += 1
            if index < 0:
                self.left[~index] = last[~index] = clock
                continue
            last[index] = clock
            if not entered[index]:
                entered[index] = clock
                pending.append(~index)
                pending.extend([literal >> 1 for literal in nodes[index].inputs])
        # The first and the last visit to each node or to anything below it.
        self.earliest, self.latest = list(entered), last
        self.earliest[0], self.latest[0] = clock + 1, 0
        self.looping = circuit.looping()
        for start, end, looping in circuit.groups():
            if looping:
                self._spread(range(start, end))
            else:
                for index in range(start, end):
                    self._spread(range(index, index + 1))

    def _spread(self, members: range) -> None:
        below = [literal >> 1 for index in members for literal in self.circuit.nodes[index].inputs]
        below.extend(members)
        earliest, latest = (min(map(self.earliest.__getitem__, below)), max(map(self.latest.__getitem__, below)))
        for index in members:
            self.earliest[index], self.latest[index] = earliest, latest

    def is_private(self, gate: int, earliest: int, latest: int) -> bool:
        return self.entered[gate] < earliest and latest < self.left[gate]

    def module_heads(self) -> list[int]:
        return [
            gate
            for gate in range(self.circuit.first_gate, len(self.circuit.nodes))
            if gate not in self.looping
            and all(
                self.is_private(gate, self.earliest[literal >> 1], self.latest[literal >> 1])
                for literal in self.circuit.nodes[gate].inputs
            )
        ]

    def independent_inputs(self, gate: int) -> list[list[int]]:
        """The groups of a gate's inputs that share nothing with its other inputs or with the rest."""
        inputs = [literal for literal in self.circuit.nodes[gate].inputs if literal > 1]
        groups: list[list[int]] = []
        extents: list[list[int]] = []
        for literal in sorted(inputs, key=lambda each: self.earliest[each >> 1]):
            earliest, latest = self.earliest[literal >> 1], self.latest[literal >> 1]
            if extents and earliest <= extents[-1][1]:
                groups[-1].append(literal)
                extents[-1][1] = max(extents[-1][1], latest)
            else:
                groups.append([literal])
                extents.append([earliest, latest])
        return [group for group, extent in zip(groups, extents, strict=True) if self.is_private(gate, *extent)]


def _group_independent(circuit: Circuit) -> Circuit:
    """Gives the independent inputs of each AND and OR a gate of their own, which is then a module."""
    visits, parents, builder = _Visits(circuit), circuit.parents(), Builder(circuit.names)

    def rewrite(index: int, gate: Node) -> Node:
        if gate.op not in (AND, OR):
            return gate
        inputs = circuit.nodes[index].inputs
        if index in visits.looping:
            groups = [[each] for each in inputs if each >> 1 < circuit.first_gate and len(parents[each >> 1]) == 1]
        else:
            groups = visits.independent_inputs(index)
        if sum(map(len, groups)) < 2:
            return gate
        new = dict(zip(inputs, gate.inputs, strict=True))
        place = {literal: place for place, literal in enumerate(inputs)}
        groups = sorted((sorted(group, key=place.__getitem__) for group in groups), key=lambda g: place[g[0]])
        own = builder.junction(gate.op, [builder.junction(gate.op, map(new.pop, group)) for group in groups])
        rest = list(new.values())
        rest.insert(place[groups[0][0]], own)
        return Node(gate.op, tuple(rest))

    return builder.finish(builder.include(circuit, variables_of(circuit), rewrite), keep_variables=True)
