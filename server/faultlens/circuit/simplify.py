"""Rewrites a plain circuit into a smaller one with the same roots."""

from collections import Counter
from collections.abc import Sequence

from faultlens.circuit.nodes import AND, FALSE, OR, TRUE, Builder, Circuit, Node, variables_of
from faultlens.model.traversal import components

_ROUNDS = 6
# Contexts are bit sets over the shared nodes; past this many, their cost outgrows their use.
_CONTEXT_NODES = 4096


def simplify(circuit: Circuit) -> Circuit:
    for _ in range(_ROUNDS):
        before = _size(circuit)
        if circuit.loops:
            circuit = _contract_loops(circuit)
        circuit = _factor(_absorb(_coalesce(circuit)))
        if _size(circuit) >= before * 0.98:
            break
    return _group_shared(_coalesce(circuit))


def _size(circuit: Circuit) -> int:
    return sum(len(node.inputs) for node in circuit.nodes)


def _uses(circuit: Circuit) -> Counter[int]:
    uses = Counter([literal >> 1 for node in circuit.nodes for literal in node.inputs])
    uses.update([root >> 1 for root in circuit.roots] * 2)
    return uses


def _rebuild(circuit: Circuit, nodes: Sequence[Node]) -> Circuit:
    """Builds the circuit anew from changed nodes, each still after its inputs or in a loop with them."""
    builder = Builder(circuit.names)
    return builder.finish(builder.include(circuit._replace(nodes=tuple(nodes)), variables_of(circuit)))


def _contract_loops(circuit: Circuit) -> Circuit:
    """Gates in a cycle of ORs fail together, so one OR stands for them all. Single-input gates go too."""
    nodes = list(circuit.nodes)
    for start, end in circuit.loops:
        ors = {i for i in range(start, end) if nodes[i].op == OR or len(nodes[i].inputs) == 1}
        below = {index: [each >> 1 for each in nodes[index].inputs if each >> 1 in ors] for index in ors}
        same: dict[int, int] = {}
        for members in components(sorted(ors), below.__getitem__):
            inside = {2 * member for member in members}
            inputs = (each for member in members for each in nodes[member].inputs if each not in inside)
            merged = tuple(dict.fromkeys(same.get(each, each) for each in inputs))
            head = merged[0] if len(merged) == 1 else 2 * members[-1]
            for member in members:
                same[2 * member] = head
                nodes[member] = Node(OR, (head,))
            nodes[members[-1]] = Node(OR, merged)
        for index in range(start, end):
            nodes[index] = nodes[index]._replace(inputs=tuple(same.get(each, each) for each in nodes[index].inputs))
    return _rebuild(circuit, nodes)


def _coalesce(circuit: Circuit) -> Circuit:
    """An OR that only an OR uses becomes part of it; likewise AND."""
    nodes, uses, looping = list(circuit.nodes), _uses(circuit), circuit.looping()
    merged = set()
    # From the top down, so that a long chain is copied once.
    for index in range(len(nodes) - 1, len(circuit.names), -1):
        op = nodes[index].op
        if index in merged or op not in (AND, OR):
            continue
        inputs, pending = [], list(nodes[index].inputs[::-1])
        while pending:
            literal = pending.pop()
            child, negated = literal >> 1, literal & 1
            if uses[child] == 1 and child < index and nodes[child].op == (AND + OR - op if negated else op):
                if child in looping and index not in looping:
                    inputs.append(literal)
                    continue
                merged.add(child)
                pending.extend(each ^ negated for each in nodes[child].inputs[::-1])
            else:
                inputs.append(literal)
        nodes[index] = Node(op, tuple(inputs))
    return _rebuild(circuit, nodes) if merged else circuit


def _absorb(circuit: Circuit) -> Circuit:
    """Replaces an input by a constant where the gates above it already fix its value.

    Under `a or G`, G matters only while a is false. So a is false wherever all paths up pass such a gate.
    """
    nodes, uses = list(circuit.nodes), _uses(circuit)
    shared = [index for index, count in uses.items() if count > 1 and index][:_CONTEXT_NODES]
    is_false = {2 * index + sign: 1 << 2 * place + sign for place, index in enumerate(shared) for sign in (0, 1)}
    contexts = dict.fromkeys((root >> 1 for root in circuit.roots), 0)
    looping = circuit.looping()
    contexts.update(dict.fromkeys(looping, 0))
    for index in range(len(nodes) - 1, len(circuit.names), -1):
        context = contexts.pop(index, None)
        if context is None:
            continue
        op, inputs, k = nodes[index]
        if context:
            inputs = tuple(
                FALSE if context & is_false.get(each, 0) else TRUE if context & is_false.get(each ^ 1, 0) else each
                for each in inputs
            )
            nodes[index] = Node(op, inputs, k)
        if op in (AND, OR) and index not in looping:
            for literal in inputs:
                context |= is_false.get(literal ^ (op == AND), 0)
        for literal in inputs:
            contexts[literal >> 1] = contexts.get(literal >> 1, context) & context
    return circuit if tuple(nodes) == circuit.nodes else _rebuild(circuit, nodes)


def _factor(circuit: Circuit) -> Circuit:
    """`(a and x) or (a and y)` becomes `a and (x or y)`, and the other way round, where nothing else uses them."""
    uses, builder = _uses(circuit), Builder(circuit.names)
    looping = circuit.looping()

    def rewrite(index: int, gate: Node) -> Node:
        op, inputs, old_inputs = gate.op, list(gate.inputs), circuit.nodes[index].inputs
        if op not in (AND, OR):
            return gate
        other = AND + OR - op
        terms = {
            place: builder.nodes[literal >> 1].inputs
            for place, literal in enumerate(inputs)
            if not literal & 1
            and uses[old_inputs[place] >> 1] == 1
            and builder.nodes[literal >> 1].op == other
            and old_inputs[place] >> 1 not in looping
        }
        holders: dict[int, list[int]] = {}
        if len(terms) > 1:
            for place, term in terms.items():
                for literal in term:
                    holders.setdefault(literal, []).append(place)
        for places in sorted(holders.values(), key=len, reverse=True):
            places = [place for place in places if place in terms]
            if len(places) < 2:
                continue
            chosen = [terms.pop(place) for place in places]
            common = set(chosen[0]).intersection(*chosen[1:])
            rests = [builder.junction(other, (each for each in term if each not in common)) for term in chosen]
            for place in places:
                inputs[place] = FALSE if op == OR else TRUE
            factors = [each for each in chosen[0] if each in common]
            inputs[places[0]] = builder.junction(other, [*factors, builder.junction(op, rests)])
        return Node(op, tuple(inputs))

    return builder.finish(builder.include(circuit, variables_of(circuit), rewrite))


def _group_shared(circuit: Circuit) -> Circuit:
    """Inputs that always appear together, under gates of one kind, get a gate of their own."""
    places: dict[int, list[tuple[int, int]]] = {root >> 1: [(0, 0)] for root in circuit.roots}
    for index, node in enumerate(circuit.nodes):
        for literal in node.inputs:
            places.setdefault(literal >> 1, []).append((index, literal & 1))
    looping = circuit.looping()
    groups: dict[tuple[tuple[int, int], ...], list[int]] = {}
    for index, parents in places.items():
        if len(parents) > 1 and index and index not in looping:
            groups.setdefault(tuple(parents), []).append(2 * index)
    together: dict[int, int] = {}
    for parents_and_signs, members in groups.items():
        ops = {circuit.nodes[parent].op for parent, _ in parents_and_signs}
        plain = not any(sign for _, sign in parents_and_signs)
        if len(members) > 1 and plain and ops in ({AND}, {OR}):
            together.update(dict.fromkeys(members, members[0]))

    if not together:
        return circuit
    builder = Builder(circuit.names)

    def rewrite(index: int, gate: Node) -> Node:
        old_inputs = circuit.nodes[index].inputs
        if together.keys().isdisjoint(old_inputs):
            return gate
        parts: dict[int, list[int]] = {}
        for old, literal in zip(old_inputs, gate.inputs, strict=True):
            parts.setdefault(together.get(old, old), []).append(literal)
        return Node(gate.op, tuple(builder.junction(gate.op, part) for part in parts.values()))

    return builder.finish(builder.include(circuit, variables_of(circuit), rewrite))
