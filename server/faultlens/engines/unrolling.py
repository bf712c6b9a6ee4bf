"""Prepares a circuit for the engines that know no loops, or no negation."""

from faultlens.circuit.nodes import Circuit
from faultlens.circuit.transforms import negates_a_loop, unrolled, without_negation
from faultlens.engines.context import LimitReached

_MOST_NODES = 300_000


def without_loops(circuit: Circuit) -> Circuit:
    acyclic = unrolled(circuit, _MOST_NODES)
    if acyclic is None:
        raise LimitReached(f"unrolling the loops takes more than {_MOST_NODES:,} gates")
    return acyclic


def positive(circuit: Circuit) -> Circuit:
    """A monotone circuit with no negated edge. Its loops are unrolled if one lies under a negation."""
    return without_negation(without_loops(circuit) if negates_a_loop(circuit) else circuit)
