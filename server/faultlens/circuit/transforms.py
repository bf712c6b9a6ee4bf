"""Circuits derived from another."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from faultlens.circuit.nodes import FALSE, FLIP, NEGATIVE, TRUE, Builder, Circuit, Node, variable, variables_of


def derive(circuit: Circuit, roots: Callable[[Builder, list[int]], Sequence[int]]) -> Circuit:
    """The circuit with other roots, which `roots` builds from the present ones."""
    builder = Builder(circuit.names)
    return builder.finish(roots(builder, builder.include(circuit, variables_of(circuit))), keep_variables=True)


def only_root(circuit: Circuit, place: int) -> Circuit:
    return with_roots(circuit, [circuit.roots[place]])


def with_roots(circuit: Circuit, roots: Sequence[int]) -> Circuit:
    """The circuit with these literals as its roots, and only the gates under them. All variables stay."""
    return Builder.extending(circuit).finish(roots, keep_variables=True)


def only_used(circuit: Circuit) -> Circuit:
    """The circuit without the variables that no root mentions."""
    return Builder.extending(circuit).finish(circuit.roots)


def with_constants(circuit: Circuit, states: Mapping[int, bool]) -> Circuit:
    """A plain circuit with some variables fixed, and folded away. All keep their places."""
    builder = Builder(circuit.names)
    literals = [int(states[place]) if place in states else variable(place) for place in range(len(circuit.names))]
    return builder.finish(builder.include(circuit, literals), keep_variables=True)


def negated(circuit: Circuit) -> Circuit:
    return circuit._replace(roots=tuple(root ^ 1 for root in circuit.roots))


def flipped(circuit: Circuit, variables: Iterable[int]) -> Circuit:
    """The function with these variables complemented."""
    literals = [variable(index) for index in variables]
    return derive(circuit, lambda builder, roots: [builder.substitute(FLIP, roots[0], literals)])


def dual(circuit: Circuit) -> Circuit:
    """The circuit whose cut sets are this one's path sets: true for the working events that keep the root working."""
    return negated(flipped(circuit, range(len(circuit.names))))


def without_negation(circuit: Circuit) -> Circuit:
    """A monotone circuit with no negated edge: negations, which come in pairs there, cancel by De Morgan.

    No loop may be under a negation.
    """
    builder = Builder(circuit.names)
    new = [FALSE, TRUE, *(each for literal in variables_of(circuit) for each in (literal, FALSE))]
    for start, end, looping in circuit.groups():
        if looping:
            new.extend(each for _ in range(start, end) for each in (builder.reserve(), FALSE))
        for index in range(start, end):
            op, inputs, k = circuit.nodes[index]
            same, opposite = ([new[each ^ sign] for each in inputs] for sign in (0, 1))
            if looping:
                builder.define(new[2 * index], Node(op, tuple(same), k))
                continue
            k = circuit.nodes[index].needed
            new += (builder.at_least(k, same), builder.at_least(len(inputs) + 1 - k, opposite))
    return builder.finish([new[root] for root in circuit.roots], keep_variables=True)


def negates_a_loop(circuit: Circuit) -> bool:
    """Whether a loop lies under a negation, as in a `dual`. De Morgan would then need the greatest fixed point."""
    signs = circuit.polarities()
    return any(signs[start] & NEGATIVE for start, _ in circuit.loops)


def used_variables(circuit: Circuit) -> set[int]:
    """The places of the variables that the roots mention. With a MINIMAL, that is all of them."""
    if not circuit.is_plain:
        return set(range(len(circuit.names)))
    literals = [*circuit.roots, *(each for node in circuit.nodes for each in node.inputs)]
    return {(each >> 1) - 1 for each in literals if 0 < each >> 1 < circuit.first_gate}


def joined(circuits: Sequence[Circuit]) -> Circuit:
    """One plain circuit with all the roots, in which variables of one name are one variable."""
    builder = Builder(sorted({name for circuit in circuits for name in circuit.names}))
    literals = {name: variable(index) for index, name in enumerate(builder.names)}
    roots = [root for each in circuits for root in builder.include(each, [literals[n] for n in each.names])]
    return builder.finish(roots, keep_variables=True)


def unrolled(circuit: Circuit, most_nodes: int) -> Circuit | None:
    """The circuit without loops: each is repeated until it must have settled. None if that is too large."""
    if not circuit.loops:
        return circuit
    builder = Builder(circuit.names)
    new = [FALSE, *variables_of(circuit), *[FALSE] * (len(circuit.nodes) - circuit.first_gate)]
    for start, end, _ in circuit.groups():
        # Each pass that changes anything fails one more of the nodes that are read before they are computed.
        early = {each >> 1 for i in range(start, end) for each in circuit.nodes[i].inputs if each >> 1 >= i}
        if len(builder.nodes) + (len(early) + 1) * (end - start) > most_nodes:
            return None
        for _ in range(len(early) + 1):
            for index in range(start, end):
                op, inputs, k = circuit.nodes[index]
                new[index] = builder.gate(op, [new[each >> 1] ^ (each & 1) for each in inputs], k)
    return builder.finish([new[root >> 1] ^ (root & 1) for root in circuit.roots], keep_variables=True)
