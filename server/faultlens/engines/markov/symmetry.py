"""Finds the ways to swap a part's nodes that leave it the same. States that differ by such a swap are merged.

A swap is guessed by refining colours, and then checked in full. So a missed one only leaves the chain larger.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import cycle, pairwise
from operator import itemgetter

from faultlens.engines.markov.part import NONE, Node, Op, Part, State

# For each node, the one that takes its place.
Swap = tuple[int, ...]
_MOST_NODES = 2000


def swaps_of(part: Part) -> list[Swap]:
    clocks = list(part.clocks.values())
    if len(set(clocks)) == len(clocks) or len(part.nodes) > _MOST_NODES:
        return []
    graph, swaps = _Graph(part), list[Swap]()
    for alike in _classes(graph.colours).values():
        for first, second in pairwise(alike):
            if not any(swap[first] == second for swap in swaps) and (swap := graph.swapping(first, second)):
                swaps.append(swap)
    return swaps


def least_under(swaps: Sequence[Swap]) -> Callable[[State], State]:
    """A function that swaps a state for as long as that makes it smaller."""
    moved = [[place for place, other in enumerate(swap) if place != other] for swap in swaps]
    getters = [
        (itemgetter(*own), itemgetter(*(swap[place] for place in own)), itemgetter(*swap))
        for swap, own in zip(swaps, moved, strict=True)
    ]
    # There and back, so that one round can take a block of nodes a long way in either direction.
    rounds = getters, getters[::-1]

    def least(state: State) -> State:
        for each in cycle(rounds):
            start = state
            for before, after, swapped in each:
                if after(state) < before(state):
                    state = swapped(state)
            if start is state:
                break
        return state

    return least


def alike_in(swaps: Sequence[Swap]) -> Callable[[Sequence[State]], dict[int, int]]:
    """A function that maps each node to an earlier one, where a swap of the two leaves all the given states as is."""
    getters = [itemgetter(*swap) for swap in swaps]
    pairs = [[(other, place) for place, other in enumerate(swap) if place < other] for swap in swaps]

    def alike(states: Sequence[State]) -> dict[int, int]:
        found: dict[int, int] = {}
        for swapped, own in zip(getters, pairs, strict=True):
            if all(swapped(state) == state for state in states):
                found.update(own)
        return found

    return alike


def _classes(colours: Iterable[int]) -> dict[int, list[int]]:
    classes = defaultdict(list)
    for place, colour in enumerate(colours):
        classes[colour].append(place)
    return classes


def _links(node: Node) -> list[tuple[int, int]]:
    """The nodes that a node refers to, as pairs of a number for the role and the other node."""
    is_unordered = node.op in (Op.AT_LEAST, Op.MUTEX)
    roles = (node.inputs, node.taken, node.wakes, (node.awake,))
    return [
        (0 if is_unordered else len(roles) * place + kind, other)
        for kind, others in enumerate(roles)
        for place, other in enumerate(others)
        if other != NONE
    ]


class _Graph:
    def __init__(self, part: Part) -> None:
        self.links = [_links(node) for node in part.nodes]
        self.neighbours = [list(own) for own in self.links]
        for place, own in enumerate(self.links):
            for role, other in own:
                self.neighbours[other].append((~role, place))
        fixed, numbers = {*part.outputs, *part.supposed}, dict[Hashable, int]()
        kinds = (place if place in fixed else (node.op, node.k, node.clock) for place, node in enumerate(part.nodes))
        self.kinds = [numbers.setdefault(kind, len(numbers)) for kind in kinds]
        self.colours = self._refined(self.kinds)

    def _refined(self, colours: list[int]) -> list[int]:
        """Splits the colours until two nodes share one only if their neighbours do.

        A colour is the hash of a tuple of numbers, which is the same in every run.
        """
        while True:
            finer = [
                hash((colour, *sorted([(2 * role, colours[other]) for role, other in own])))
                for colour, own in zip(colours, self.neighbours, strict=True)
            ]
            if len(set(finer)) <= len(set(colours)):
                return finer
            colours = finer

    def swapping(self, first: int, second: int) -> Swap | None:
        """A swap that exchanges two nodes and moves little else. None if none is found."""
        before, after = list(self.colours), list(self.colours)
        for _ in self.links:
            before[first], before[second], after[second], after[first] = 1, 2, 1, 2
            before, after = self._refined(before), self._refined(after)
            if sorted(before) != sorted(after):
                return None
            ours, theirs = _classes(before), _classes(after)
            pairs = [(own, theirs[colour]) for colour, own in ours.items()]
            doubtful = next(((own, other) for own, other in pairs if own[1:] and own != other), None)
            if doubtful is None:
                moves = dict(pair for own, other in pairs for pair in zip(own, other, strict=True))
                swap = tuple(moves[place] for place in range(len(moves)))
                return swap if self._keeps_all(swap) else None
            first, second = (min(set(one) - set(other)) for one, other in (doubtful, doubtful[::-1]))
        return None

    def _keeps_all(self, swap: Swap) -> bool:
        return all(
            self.kinds[place] == self.kinds[other]
            and sorted((role, swap[each]) for role, each in self.links[place]) == sorted(self.links[other])
            for place, other in enumerate(swap)
        )
