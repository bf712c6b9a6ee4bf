"""Probabilities on a solution. They only add and multiply, so small figures keep their digits.

The numbers may be floats, decimals (no underflow) or fractions (no rounding).
"""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from faultlens.circuit.nodes import AND
from faultlens.engines.bdd.solution import Diagram, Solution
from faultlens.engines.kernel.passes import Passes
from faultlens.tuples import NamedTuple

# Below this many nodes, calling the kernel costs more than it saves.
_KERNEL_FROM = 200

Number = Any
# The probabilities that a part is true and that it is false.
Chances = list[tuple[Number, Number]]


def node_values(diagram: Diagram, chances: Chances, terminal: int = 1) -> list[Number]:
    """For each node, the probability of reaching the terminal from it."""
    true = [chances[part][0] for part in diagram.parts]
    false = [chances[part][1] for part in diagram.parts]
    values = [1 - terminal, terminal]
    for level, high, low in diagram.bdd.nodes():
        values.append(true[level] * values[high] + false[level] * values[low])
    return values


def values_at(diagram: Diagram, nodes: Sequence[int], chances: Chances, terminal: int) -> Sequence[Number]:
    """As `node_values`, for some nodes only. The kernel takes large diagrams with floats."""
    if len(diagram.bdd.levels) >= _KERNEL_FROM and (passes := Passes.over(diagram.bdd[:3], range(len(diagram.parts)))):
        sides = [[chances[part][side] for part in diagram.parts] for side in (0, 1)]
        if {type(each) for side in sides for each in side} <= {float}:
            true, false, found = (array("d", each) for each in (*sides, [0.0] * len(nodes)))
            passes.probabilities(nodes, true, false, terminal, found)
            return found
    values = node_values(diagram, chances, terminal)
    return [values[node] for node in nodes]


def junction_chances(diagram: Diagram, chances: Chances) -> tuple[Number, Number]:
    """The probabilities that an AND or an OR is true and false, at a third of the cost of a pass over its diagram.

    Most modules are one such gate.
    """
    deciding = int(diagram.junction == AND)
    decided, undecided = 0, 1
    for part in reversed(diagram.parts):
        chance = chances[part]
        decided, undecided = chance[deciding] + chance[1 - deciding] * decided, chance[1 - deciding] * undecided
    return (undecided, decided) if deciding else (decided, undecided)


def both_chances(diagram: Diagram, chances: Chances) -> tuple[Number, Number]:
    if diagram.junction:
        true, false = junction_chances(diagram, chances)
        return true, 1 - true if true < 0.99 else false
    (true,) = values_at(diagram, [diagram.bdd.root], chances, 1)
    return true, 1 - true if true < 0.99 else values_at(diagram, [diagram.bdd.root], chances, 0)[0]


def _chances(solution: Solution, variables: Chances) -> Chances:
    chances = list(variables)
    for module in solution.modules:
        chances.append(both_chances(module, chances))
    return chances


def probabilities(solution: Solution, variables: Chances) -> Chances:
    chances = _chances(solution, variables)
    return [both_chances(root, chances) for root in solution.roots]


class Sensitivities(NamedTuple):
    # The probabilities that the root is true and false.
    total: tuple[Number, Number]
    # For each variable, the former given that it fails, given that it works, and the difference.
    variables: list[tuple[Number, ...]]
    # The smallest ratio of such a difference to the figures that it was taken from.
    kept: Number


def sensitivities(solution: Solution, variables: Chances) -> Sensitivities:
    chances = _chances(solution, variables)
    outer = solution.roots[0]
    total, conditionals = _conditionals(outer, chances, 1)
    kept = min((figures[3] for figures in conditionals), default=1)
    result = [(total, total, 0 * total)] * len(chances)
    for part, figures in zip(outer.parts, conditionals, strict=True):
        result[part] = figures[:3]
    for place in range(len(solution.modules) - 1, -1, -1):
        module = solution.modules[place]
        if_true, if_false, slope = result[solution.variables + place]
        (_, true), (_, false) = (_conditionals(module, chances, terminal) for terminal in (1, 0))
        for part, to_true, to_false in zip(module.parts, true, false, strict=True):
            failed, working = (if_true * to_true[side] + if_false * to_false[side] for side in (0, 1))
            # Of the two equal differences, the one between the smaller figures has more digits.
            nearer, sign = (to_true, 1) if to_true[0] < to_false[0] else (to_false, -1)
            result[part] = failed, working, slope * sign * nearer[2]
            kept = min(kept, nearer[3])
    both = (total, 1 - total) if total < 0.99 else both_chances(outer, chances)
    return Sensitivities(both, result[: solution.variables], kept)


def _conditionals(diagram: Diagram, chances: Chances, terminal: int) -> tuple[Number, list[tuple[Number, ...]]]:
    """The probability of reaching the terminal, and its sensitivity to each level, in one pass up and one down.

    A level has the probability given that it is true, given that it is false, their difference, and the ratio of that
    to the figures that it was taken from.
    """
    bdd, count = diagram.bdd, len(diagram.parts)
    values = node_values(diagram, chances, terminal)
    tops = [count, count, *bdd.levels]
    reach: list[Number] = [0] * len(values)
    reach[bdd.root] = 1
    through_high, through_low, slopes = ([0 * values[0]] * count for _ in range(3))
    # The probability of the paths that skip a range of levels, and so do not depend on them.
    skipping: dict[tuple[int, int], Number] = defaultdict(int, {(0, tops[bdd.root]): values[bdd.root]})
    for node in range(bdd.root, 1, -1):
        level, high, low, here = tops[node], bdd.highs[node - 2], bdd.lows[node - 2], reach[node]
        through_high[level] += here * values[high]
        through_low[level] += here * values[low]
        slopes[level] += here * (values[high] - values[low])
        for child, chance in zip((high, low), chances[diagram.parts[level]], strict=True):
            reach[child] += here * chance
            if tops[child] > level + 1:
                skipping[level + 1, tops[child]] += here * chance * values[child]
    skipped = _range_sums(skipping, count)
    figures = zip(through_high, through_low, slopes, skipped, strict=True)
    return values[bdd.root], [
        (high + rest, low + rest, slope, abs(slope) / (high + low) if high + low else 1)
        for high, low, slope, rest in figures
    ]


def _range_sums(ranges: dict[tuple[int, int], Number], count: int) -> list[Number]:
    """For each position, the sum of the ranges over it. It uses a segment tree, since a running sum would subtract."""
    tree: list[Number] = [0] * (2 * count)
    for (start, end), amount in ranges.items():
        start, end = start + count, end + count
        while start < end:
            if start & 1:
                tree[start] += amount
            if end & 1:
                tree[end - 1] += amount
            start, end = (start + 1) >> 1, end >> 1
    for position in range(2, 2 * count):
        tree[position] += tree[position >> 1]
    return tree[count:]
