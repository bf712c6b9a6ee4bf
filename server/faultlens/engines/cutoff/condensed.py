"""A circuit in which each small module is one variable, so that it is priced and tried as a whole."""

from collections.abc import Sequence

from faultlens.circuit.modules import split
from faultlens.circuit.nodes import FALSE, Builder, Circuit, variable
from faultlens.circuit.transforms import used_variables
from faultlens.engines.bdd.minimal import minimal_sets
from faultlens.engines.bdd.solution import Known, solve_module
from faultlens.engines.sets.family import EMPTY, UNIT, Family

_SMALL_MODULE = 60
_MOST_NODES = 1_000_000


class Condensed:
    """The condensed circuit and its costs. A variable is a part of `split`, and costs as much as its cheapest set."""

    def __init__(self, circuit: Circuit, costs: Sequence[int]) -> None:
        modules, count = split(circuit), len(circuit.names)
        builder = Builder([str(part) for part in range(count + len(modules))])
        literals = [variable(place) for place in range(count)]
        self._family = family = Family(count)
        nodes = family.leaves()
        known: Known = {}
        for part, module in enumerate(modules, count):
            inputs = [literals[each] for each in module.parts]
            small = module.junction or len(module.circuit.nodes) <= _SMALL_MODULE
            if module is modules[-1] or not small or inputs != [variable(each) for each in module.parts]:
                literals += builder.include(module.circuit, inputs)
                nodes.append(EMPTY)
                continue
            (diagram,) = solve_module(module, set(), _MOST_NODES, known)
            zdd = minimal_sets(diagram.bdd, len(diagram.parts), _MOST_NODES, monotone=diagram.monotone)
            own = [EMPTY, UNIT]
            for level, high, low in zdd.nodes():
                own.append(family.node(nodes[diagram.parts[level]], own[high], own[low]))
            nodes.append(own[zdd.root])
            literals.append(variable(part) if nodes[-1] else FALSE)
        used = sorted(used_variables(builder.finish(literals[-1:], keep_variables=True)))
        cheapest = family.extremes(costs)
        self._nodes = [nodes[part] for part in used]
        self.costs = [cheapest[node] for node in self._nodes]
        self.circuit = builder.finish(literals[-1:])

    def expanded(self, sets: Family) -> Family:
        """Turns minimal sets of the condensed variables into those of the basic events."""
        family, nodes = self._family.copy(), [EMPTY, UNIT, *self._nodes]
        for left, high, low in sets.inner():
            nodes.append(family.node(nodes[left], nodes[high], nodes[low]))
        return family.rooted(nodes[sets.root])
