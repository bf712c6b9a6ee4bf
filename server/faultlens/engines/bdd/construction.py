"""Builds the BDDs of one circuit under a node budget, in the best order that it finds."""

from collections.abc import Collection

from faultlens.circuit.nodes import Circuit
from faultlens.engines.bdd import in_kernel
from faultlens.engines.bdd.flat import Built
from faultlens.engines.context import LimitReached
from faultlens.engines.kernel import loading


def build(circuit: Circuit, never: Collection[int], most_nodes: int) -> Built:
    """The diagrams of a circuit's roots, or `LimitReached`. `never` has the variable nodes known to be false."""
    kernel = loading.kernel()
    if isinstance(kernel, OSError) or circuit.loops or not circuit.is_plain:
        # Loops and the operators on whole functions need oxidd's quantifiers and substitutions.
        from faultlens.engines.bdd import in_oxidd

        built = in_oxidd.build(circuit, never, most_nodes)
    else:
        built = in_kernel.build(kernel, circuit, never, most_nodes)
    if built is None:
        raise LimitReached(f"the decision diagram outgrew {most_nodes:,} nodes in every order tried")
    return built
