"""A circuit as the ways to prove its root, and the pruning of those ways that are too dear or too unlikely.

A proof picks, for each gate that it needs, as many inputs as that gate needs. Sharing is what makes its cost hard to
bound, since a node is paid for once however many gates use it. So each use is charged an equal part of the node's
cost, which can only undercharge. Pruning removes uses, the parts grow, and the next pass prunes more.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from faultlens.circuit.nodes import AND, AT_LEAST, FALSE, OR, Builder, Circuit, Node, variable
from faultlens.tuples import NamedTuple

# Passes go on while one leaves less than this share of the inputs.
_PROGRESS = 0.95
# Added to a product that may have underflowed.
_FLOOR = 1e-300


class Proofs(NamedTuple):
    """The ways to prove a circuit's root, or those that pruning has left.

    `gates` has each literal that is taken apart, parents first, with its negation pushed onto its inputs. Negated
    variables, parities and loops are not taken apart. They count as free, and are kept whole.
    """

    circuit: Circuit
    gates: Mapping[int, Node]

    @staticmethod
    def of(circuit: Circuit) -> "Proofs":
        gates, reached, looping = {}, {circuit.roots[0]}, circuit.looping()
        for literal in range(2 * len(circuit.nodes) - 1, 2 * circuit.first_gate - 1, -1):
            node = circuit.nodes[literal >> 1]
            if literal in reached and node.op in (AND, OR, AT_LEAST) and literal >> 1 not in looping:
                needed = len(node.inputs) + 1 - node.needed if literal & 1 else node.needed
                gates[literal] = _vote(needed, [each ^ (literal & 1) for each in node.inputs])
                reached.update(gates[literal].inputs)
        return Proofs(circuit, gates)

    @property
    def root(self) -> int:
        return self.circuit.roots[0]

    @property
    def size(self) -> int:
        return sum(len(gate.inputs) for gate in self.gates.values())

    def uses(self) -> Counter[int]:
        return Counter([self.root, *(each for gate in self.gates.values() for each in gate.inputs)])

    def as_circuit(self) -> Circuit:
        """A circuit that is true where one of these proofs holds, and so implies the whole circuit."""
        builder, new = Builder.extending(self.circuit), dict[int, int]()
        for literal, (_, inputs, k) in reversed(list(self.gates.items())):
            kept = [new.get(each, each) for each in inputs]
            whole = kept == [each ^ (literal & 1) for each in self.circuit.nodes[literal >> 1].inputs]
            new[literal] = literal if whole else builder.at_least(k, kept)
        return builder.finish([new.get(self.root, self.root)], keep_variables=True)


def _vote(needed: int, inputs: Sequence[int]) -> Node:
    return Node(OR if needed == 1 else AND if needed == len(inputs) else AT_LEAST, tuple(inputs), needed)


class Prices:
    """Lower bounds on the cost of a proof, and of one that uses a given input of a given gate.

    A proof costs at least the root's price, plus what it pays at each gate above that gate's cheapest choice.
    """

    def __init__(self, proofs: Proofs, costs: Sequence[int]) -> None:
        self.proofs, self.costs = proofs, costs
        uses = proofs.uses()
        prices = dict.fromkeys(uses, 0)
        for literal, count in uses.items():
            if 0 < literal < variable(len(costs)) and not literal & 1:
                prices[literal] = costs[(literal >> 1) - 1] // count
        self.surcharges: dict[int, list[int]] = {}
        for literal, (_, inputs, k) in reversed(list(proofs.gates.items())):
            offers = [prices[each] for each in inputs]
            cheapest = sorted(offers)[: max(k, 0)]
            prices[literal] = sum(cheapest) // uses[literal]
            dearest = max(cheapest, default=0)
            self.surcharges[literal] = [offer - dearest if offer > dearest else 0 for offer in offers]
        self.lowest = prices[proofs.root]

    def within(self, budget: int) -> tuple[Proofs, int | None]:
        """Keeps every proof that costs `budget` or less. Also the least cost of a lost proof, if any was lost."""
        prices, lost = self, list[int]()
        while True:
            kept = prices._pruned(budget, lost)
            if kept.size >= _PROGRESS * prices.proofs.size:
                return kept, min(lost, default=None)
            prices = Prices(kept, self.costs)

    def _pruned(self, budget: int, lost: list[int]) -> Proofs:
        through, gates = {self.proofs.root: self.lowest}, {}
        for literal, (_, inputs, k) in self.proofs.gates.items():
            if literal not in through:
                continue
            kept = []
            for each, surcharge in zip(inputs, self.surcharges[literal], strict=True):
                cost = through[literal] + surcharge
                if cost > budget:
                    lost.append(cost)
                    continue
                kept.append(each)
                if cost < through.get(each, cost + 1):
                    through[each] = cost
            gates[literal] = _vote(k, kept)
        return Proofs(self.proofs.circuit, gates)


class Odds:
    """Upper bounds on the probability that a proof holds, and one that uses a given input of a given gate.

    Each of a node's n uses gets an independent copy, with the n-th root of its probability. All the copies then
    fail together as often as the node does, which can only raise the root's probability (Gatterbauer and Suciu).
    """

    def __init__(self, proofs: Proofs, failed: Sequence[float]) -> None:
        self.proofs, self.failed = proofs, failed
        uses = proofs.uses()
        self.whole = whole = dict.fromkeys(uses, 1.0)
        for literal in uses:
            if literal < variable(len(failed)) and not literal & 1:
                whole[literal] = _FLOOR + (0.0 if literal == FALSE else failed[(literal >> 1) - 1])
        self.copies = copies = {literal: whole[literal] ** (1 / count) for literal, count in uses.items()}
        # The probability that all but one of the inputs that a gate needs have failed.
        self.nearly: dict[int, float] = {}
        for literal, (op, inputs, k) in reversed(list(proofs.gates.items())):
            offers = [copies[each] for each in inputs]
            nearly, enough = (1.0, math.prod(offers)) if op == AND else _at_least(k, offers)
            self.nearly[literal], whole[literal] = nearly + _FLOOR, enough + _FLOOR
            copies[literal] = whole[literal] ** (1 / uses[literal])
        self.highest = whole[proofs.root]

    def above(self, threshold: float) -> tuple[Proofs, float]:
        """Drops the inputs whose proofs are less likely than this. Also bounds the probability of all that is lost."""
        odds, lost = self, list[float]()
        while True:
            kept = odds._pruned(threshold, lost)
            if kept.size >= _PROGRESS * odds.proofs.size:
                return kept, math.fsum(lost)
            odds = Odds(kept, self.failed)

    def _pruned(self, threshold: float, lost: list[float]) -> Proofs:
        # For each node, a bound on the probability of a proof of the root through it, given that it has failed.
        outside, gates = {self.proofs.root: 1.0}, {}
        for literal, (op, inputs, k) in self.proofs.gates.items():
            if literal not in outside:
                continue
            kept, above = [], min(outside[literal], 1.0)
            for each in inputs:
                chance = above * min(self.nearly[literal] * self.copies[each], self.whole[literal]) + _FLOOR
                if chance < threshold and op != AND:
                    lost.append(chance)
                    continue
                kept.append(each)
                outside[each] = outside.get(each, 0.0) + chance / self.whole[each]
            gates[literal] = _vote(k, kept)
        return Proofs(self.proofs.circuit, gates)


def _at_least(k: int, chances: Sequence[float]) -> tuple[float, float]:
    """Upper bounds on the probabilities that k - 1, and that k, of some independent events happen."""
    if k < 1:
        return 1.0, 1.0
    reached = [1.0] + [0.0] * k
    for seen, chance in enumerate(chances, 1):
        for count in range(min(k, seen), 0, -1):
            reached[count] += chance * (reached[count - 1] - reached[count])
    return reached[k - 1], reached[k]
