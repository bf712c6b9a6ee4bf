"""The part of the ASP encodings of Bozzano et al. that both share. Programs hold numbers, never users' names."""

from collections.abc import Callable, Iterable, Iterator

import clingo

from faultlens.circuit.nodes import TRUE, Circuit, Node
from faultlens.engines.context import Context
from faultlens.engines.sets.enumeration import gather
from faultlens.engines.sets.family import Family
from faultlens.engines.unrolling import positive

# Branching on local faults as false first, and recording each model, enumerates the subset-minimal ones.
_OPTIONS = ["0", "--project", "--heuristic=Domain", "--dom-mod=5,16", "--enum-mode=domRec", "--warn=none"]


def needed(node: Node) -> int:
    """How many of its inputs a gate needs, beside those that are always failed."""
    return node.needed - node.inputs.count(TRUE)


def causes(node: Node) -> list[int]:
    return [literal >> 1 for literal in node.inputs if literal > TRUE]


def _propagation(circuit: Circuit) -> Iterator[str]:
    """Works back from the top: each failure is local, or blamed on enough of the node's inputs."""
    root = circuit.roots[0]
    yield "" if root == TRUE else f"fail({root >> 1})."
    yield ":- fail(0)."
    for index in range(1, circuit.first_gate):
        yield f"local({index}) :- fail({index})."
    for index in range(circuit.first_gate, len(circuit.nodes)):
        inputs, count = causes(circuit.nodes[index]), needed(circuit.nodes[index])
        blames = [f"blames({index},{place})" for place in range(len(inputs))]
        if count > len(inputs):
            yield f":- fail({index})."
        elif count == len(inputs):
            yield from (f"{blame} :- fail({index})." for blame in blames)
        elif count == 1:
            yield f"{' | '.join(blames)} :- fail({index})."
        elif count > 1:
            yield f"{{ {'; '.join(blames)} }} = {count} :- fail({index})."
        yield from (f"input({index},{place},{each})." for place, each in enumerate(inputs))
    yield "fail(D) :- blames(C,J), input(C,J,D)."
    yield "#show local/1."


def solve(
    circuit: Circuit, causality: Callable[[Circuit], Iterable[str]], max_order: int | None, context: Context
) -> Family:
    """The minimal sets by clingo. `causality` gives the rules that keep a failure from supporting itself."""
    circuit = positive(circuit)
    rules = [*_propagation(circuit), *causality(circuit)]
    if max_order is not None and max_order < len(circuit.names):
        rules.append(f":- #count {{ C : local(C) }} > {max_order}.")
    control = clingo.Control(_OPTIONS)
    control.add("base", [], "\n".join(rules))
    control.ground([("base", [])])
    places = {clingo.Function("local", [clingo.Number(place + 1)]): place for place in range(len(circuit.names))}
    with control.solve(yield_=True) as models:
        found = ([places[symbol] for symbol in model.symbols(shown=True)] for model in models)
        return gather(found, len(circuit.names), context)
