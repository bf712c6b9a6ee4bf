"""A family of sets as a shared graph, which can be counted and filtered without listing it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from faultlens.engines.recursion import allow_recursion

EMPTY, UNIT = 0, 1
FIRST_LEAF = 2

Chain = tuple[int, Any] | None


class Family:
    """A family of sets of variables, as a graph whose nodes are families too.

    Node 0 has no set, node 1 has the empty set, and node 2 + i has the set of variable i alone. Every later node n has
    each union of a set of `left[n]` with a set of `high[n]`, and the sets of `low[n]`. Left and high share no variable,
    and no set arises twice. So it is a ZDD whose variables may be families, which is how the sets of independent
    modules multiply.
    """

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.first_inner = FIRST_LEAF + variables
        self.left = [0] * self.first_inner
        self.high = [0] * self.first_inner
        self.low = [0] * self.first_inner
        self.root = EMPTY

    def node(self, left: int, high: int, low: int = EMPTY) -> int:
        if not left or not high:
            return low
        if not low and UNIT in (left, high):
            return left + high - UNIT
        self.left.append(left)
        self.high.append(high)
        self.low.append(low)
        return len(self.low) - 1

    def product(self, nodes: Iterable[int]) -> int:
        result = UNIT
        for node in nodes:
            result = self.node(node, result)
        return result

    def union(self, nodes: Iterable[int]) -> int:
        result = EMPTY
        for node in nodes:
            result = self.node(node, UNIT, result)
        return result

    def of_sets(self, sets: Iterable[Sequence[int]], parts: Sequence[int]) -> int:
        """The node for distinct sets whose members are places in `parts`. Common beginnings are shared."""
        branches: list[dict[int, int]] = [{}]
        ends = set()
        for members in sets:
            position = 0
            for member in sorted(members):
                position = branches[position].setdefault(member, len(branches))
                if position == len(branches):
                    branches.append({})
            ends.add(position)
        nodes = [EMPTY] * len(branches)
        shared: dict[tuple[int, int, int], int] = {}
        for position in range(len(branches) - 1, -1, -1):
            node = UNIT if position in ends else EMPTY
            for member, branch in sorted(branches.pop().items(), reverse=True):
                key = (parts[member], nodes[branch], node)
                node = shared.get(key) or shared.setdefault(key, self.node(*key))
            nodes[position] = node
        return nodes[0]

    def leaves(self) -> list[int]:
        return list(range(FIRST_LEAF, self.first_inner))

    def inner(self) -> Iterator[tuple[int, int, int]]:
        first = self.first_inner
        return zip(self.left[first:], self.high[first:], self.low[first:], strict=True)

    def rooted(self, root: int) -> "Family":
        """The family of one node, without the nodes that it does not reach."""
        reached = bytearray(len(self.low))
        reached[root] = 1
        left, high, low = self.left, self.high, self.low
        kept = []
        for node in range(root, self.first_inner - 1, -1):
            if reached[node]:
                reached[left[node]] = reached[high[node]] = reached[low[node]] = 1
                kept.append(node)
        kept.reverse()
        new = list(range(len(low)))
        for place, node in enumerate(kept, self.first_inner):
            new[node] = place
        result = Family(self.variables)
        for target, source in ((result.left, left), (result.high, high), (result.low, low)):
            target.extend([new[source[node]] for node in kept])
        result.root = new[root]
        return result

    def copy(self) -> "Family":
        copy = Family(self.variables)
        copy.left, copy.high, copy.low = list(self.left), list(self.high), list(self.low)
        return copy

    def support(self) -> list[int]:
        """The variables that are in some set."""
        used = {self.root, *self.left, *self.high, *self.low}
        return [leaf - FIRST_LEAF for leaf in self.leaves() if leaf in used]

    def count(self) -> int:
        counts = [0] + [1] * (self.variables + 1)
        for left, high, low in self.inner():
            counts.append(counts[left] * counts[high] + counts[low])
        return counts[self.root]

    def fingerprint(self, weights: Sequence[int], prime: int) -> int:
        """The sum over the sets of the product of their weights: under random weights, a hash of the sets."""
        sums = [0, 1, *weights]
        for left, high, low in self.inner():
            sums.append((sums[left] * sums[high] + sums[low]) % prime)
        return sums[self.root]

    def by_order(self) -> dict[int, int]:
        # A node's counts are the digits of one integer, so that adding and multiplying them is native.
        width = (self.count().bit_length() + 7) // 8 * 8
        digits = [0] + [1] * (self.variables + 1)
        least = [0, 0] + [1] * self.variables
        last_use = {}
        if self.variables > 2000:  # the integers of a deep tree are long, so they are dropped once used
            last_use = {child: node for node, each in enumerate(self.inner(), self.first_inner) for child in each}
        for left, high, low in self.inner():
            value, order = digits[left] * digits[high], least[left] + least[high]
            if low:
                gap = order - least[low]
                if gap >= 0:
                    value, order = (value << gap * width) + digits[low], least[low]
                else:
                    value += digits[low] << -gap * width
            if last_use:
                for child in (left, high, low):
                    if last_use[child] == len(digits):
                        digits[child] = 0
            digits.append(value)
            least.append(order)
        total, step = digits[self.root], max(width // 8, 1)
        data = total.to_bytes((total.bit_length() + 7) // 8, "little")
        counts = (int.from_bytes(data[at : at + step], "little") for at in range(0, len(data), step))
        return {order: count for order, count in enumerate(counts, least[self.root]) if count}

    def extremes(self, costs: Sequence[int], *, highest: bool = False) -> list[int]:
        """For each node, the lowest (or highest) total cost of one of its sets."""
        best = [0, 0, *costs]
        for left, high, low in self.inner():
            cost = best[left] + best[high]
            best.append(best[low] if low and (best[low] < cost) != highest else cost)
        return best

    def least_orders(self) -> dict[int, int]:
        """For each variable that is in some set, the size of the smallest such set."""
        smallest, first = self.extremes([1] * self.variables), self.first_inner
        # For each node that the root reaches: the fewest members that a set has besides those from that node.
        besides = {self.root: 0}
        for node in range(self.root, first - 1, -1):
            if (own := besides.pop(node, None)) is not None:
                left, high = self.left[node], self.high[node]
                for child, size in ((left, own + smallest[high]), (high, own + smallest[left]), (self.low[node], own)):
                    besides[child] = min(size, besides.get(child, size))
        return {leaf - FIRST_LEAF: size + 1 for leaf, size in besides.items() if leaf >= FIRST_LEAF}

    def containing(self, variable: int) -> "Family":
        result = self.copy()
        holding = [EMPTY] * self.first_inner
        holding[FIRST_LEAF + variable] = FIRST_LEAF + variable
        for left, high, low in self.inner():
            pair = (holding[left], high) if holding[left] else (left, holding[high])
            holding.append(result.node(*pair, holding[low]))
        return result.rooted(holding[self.root])

    def up_to_order(self, order: int) -> "Family":
        ones = [1] * self.variables
        smallest, largest = self.extremes(ones), self.extremes(ones, highest=True)
        result = self.copy()
        known: dict[tuple[int, int, int], int] = {}

        def between(node: int, least: int, most: int) -> int:
            least, most = max(least, smallest[node]), min(most, largest[node])
            if not node or least > most:
                return EMPTY
            if least == smallest[node] and most == largest[node]:
                return node
            found = known.get((node, least, most))
            if found is None:
                left, high = self.left[node], self.high[node]
                found = between(self.low[node], least, most)
                for size in range(smallest[left], min(largest[left], most - smallest[high]) + 1):
                    found = result.node(between(left, size, size), between(high, least - size, most - size), found)
                known[node, least, most] = found
            return found

        allow_recursion(len(self.low))
        return result.rooted(between(self.root, 0, order))

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """Every set, in no particular order."""
        zeros = [0] * len(self.low)
        return (members for _, members in self.within(zeros, zeros, -1, 0))

    def within(
        self, lowest: Sequence[int], highest: Sequence[int], above: int, up_to: int
    ) -> Iterator[tuple[int, tuple[int, ...]]]:
        """The sets with `above < cost <= up_to`, and their costs. `lowest` and `highest` are `extremes`."""
        left, high, low, first_inner = self.left, self.high, self.low, self.first_inner
        # Each entry: a node, those still to multiply with, the members so far, and the costs without the node.
        stack: list[tuple[int, Chain, tuple[int, ...], int, int]] = [(self.root, None, (), 0, 0)]
        while stack:
            node, pending, members, least, most = stack.pop()
            while node and least + lowest[node] <= up_to and most + highest[node] > above:
                if node >= first_inner:
                    if low[node]:
                        stack.append((low[node], pending, members, least, most))
                    node, later = left[node], high[node]
                    if later != UNIT:
                        pending, least, most = (later, pending), least + lowest[later], most + highest[later]
                    continue
                if node != UNIT:
                    members, least, most = (
                        (*members, node - FIRST_LEAF),
                        least + lowest[node],
                        most + lowest[node],
                    )
                if pending is None:
                    yield least, members
                    break
                node, pending = pending
                least, most = least - lowest[node], most - highest[node]
