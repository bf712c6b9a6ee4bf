"""Evaluates solved diagrams on many cases at once, level by level. A case is a time or a sample, and a column."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from faultlens.engines.bdd.flat import Flat
from faultlens.engines.bdd.solution import Diagram, Solution
from faultlens.engines.context import LimitReached
from faultlens.engines.kernel.passes import Passes
from faultlens.engines.recursion import allow_recursion
from faultlens.tuples import NamedTuple

Array = NDArray[np.float64]
# The numbers that one pass over a diagram holds. More would leave the processor's cache.
_CELLS = 1 << 21
_MOST_PAIRS = 2_000_000
# Up to this many nodes, a monotone diagram also gets its rates by `_differences`, which loses no digits.
_SMALL = 2000


class _Layer(NamedTuple):
    part: int
    nodes: slice


class Layers:
    """A diagram whose nodes are sorted by level, so that each level is one slice."""

    def __init__(self, bdd: Flat, parts: Sequence[int]) -> None:
        levels = np.asarray(bdd.levels, dtype=np.intp)
        order = np.argsort(-levels, kind="stable")
        # The place of each of the diagram's nodes here.
        self.place = np.concatenate([[0, 1], np.argsort(order) + 2])
        self.highs, self.lows = (
            np.append([0, 1], self.place[np.asarray(each, dtype=np.intp)[order]]) for each in (bdd.highs, bdd.lows)
        )
        starts = [0, *(np.flatnonzero(np.diff(levels[order])) + 1).tolist(), len(order)] if len(order) else [0]
        self.layers = [
            _Layer(parts[levels[order[start]]], slice(start + 2, end + 2)) for start, end in pairwise(starts)
        ]
        self.size = len(self.place)

    def columns(self, count: int) -> list[slice]:
        step = max(16, _CELLS // self.size)
        return [slice(start, min(start + step, count)) for start in range(0, count, step)]

    def values(self, true: Array, false: Array, terminal: int = 1) -> Array:
        """For each node, the probability of reaching the terminal. The arguments have a row for each part."""
        values = np.empty((self.size, true.shape[1]), true.dtype)
        values[0], values[1] = 1 - terminal, terminal
        for layer in self.layers:
            self.step(values, layer, true, false)
        return values

    def step(self, values: Array, layer: _Layer, true: Array, false: Array) -> None:
        part, nodes = layer
        high, low = values.take(self.highs[nodes], 0), values.take(self.lows[nodes], 0)
        high *= true[part]
        low *= false[part]
        np.add(high, low, out=values[nodes])

    def slopes(self, root: int, true: Array, false: Array) -> list[tuple[int, Array]]:
        """Each part with the slope of the root's probability by that part's. It takes one pass up and one down."""
        values, found = self.values(true, false), []
        reached = np.zeros_like(values)
        reached[self.place[root]] = 1
        for part, nodes in reversed(self.layers):
            here, highs, lows = reached[nodes].copy(), self.highs[nodes], self.lows[nodes]
            found.append((part, (here * (values[highs] - values[lows])).sum(0)))
            np.add.at(reached, highs, here * true[part])
            np.add.at(reached, lows, here * false[part])
        return found


class Module:
    """One diagram, whose parts are variables or other modules."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram, self._passes = diagram, Passes.over(diagram.bdd[:3], diagram.parts)

    @cached_property
    def layers(self) -> Layers:
        return Layers(self.diagram.bdd, self.diagram.parts)

    def reaching(self, nodes: Sequence[int], true: Array, false: Array, terminal: int = 1) -> Array:
        """For some nodes, the probability of reaching the terminal. The kernel takes all but complex numbers."""
        if self._passes and true.dtype == false.dtype == np.float64:
            found = np.empty((len(nodes), true.shape[1]))
            self._passes.probabilities(nodes, np.ascontiguousarray(true), np.ascontiguousarray(false), terminal, found)
            return found
        layers, places = self.layers, self.layers.place[list(nodes)]
        parts = layers.columns(true.shape[1])
        return np.hstack([layers.values(true[:, at], false[:, at], terminal)[places] for at in parts])

    def sides(self, nodes: Sequence[int], true: Array, false: Array) -> tuple[Array, Array]:
        """The probabilities that some nodes are true and false."""
        holds = self.reaching(nodes, true, false)
        return holds, self.reaching(nodes, true, false, 0) if (holds.real > 0.99).any() else 1 - holds

    @cached_property
    def _differences(self) -> tuple[Layers, NDArray[np.intp], NDArray[np.intp]] | None:
        """The diagram extended by each node's "high and not low" and "low and not high", and the places of those.

        They give rates without subtracting. None for a monotone diagram that is too large for it.
        """
        bdd, monotone = self.diagram.bdd, self.diagram.monotone
        if monotone and len(bdd.levels) > _SMALL:
            return None
        try:
            larger, rises, falls = _with_differences(
                bdd, len(self.diagram.parts), 20 * _SMALL if monotone else _MOST_PAIRS
            )
        except LimitReached:
            if monotone:
                return None
            raise
        layers, own = Layers(larger, self.diagram.parts), np.argsort(self.layers.place)
        return layers, layers.place[rises][own], layers.place[falls][own]

    def rates(self, nodes: Sequence[int], true: Array, false: Array, up: Array, down: Array) -> tuple[Array, Array]:
        """The rates at which some of its nodes turn true and false, given those of its parts."""
        if self._passes and (self.diagram.junction or self._differences is None):
            found = np.zeros((2, len(nodes), true.shape[1]))
            for changes, out in zip((up, down), found, strict=True):
                if any(changes[part].any() for part in self.diagram.parts):
                    self._passes.rates(nodes, *map(np.ascontiguousarray, (true, false, changes)), out)  # type: ignore[call-arg]
            return found[0], found[1]
        widest = self._differences[0] if self._differences else self.layers
        places, turning_true, turning_false = self.layers.place[list(nodes)], [], []
        for at in widest.columns(true.shape[1]):
            rising, falling = self._rates(true[:, at], false[:, at], up[:, at], down[:, at])
            turning_true.append(rising[places])
            turning_false.append(falling[places])
        return np.hstack(turning_true), np.hstack(turning_false)

    def _rates(self, true: Array, false: Array, up: Array, down: Array) -> tuple[Array, Array]:
        if self._differences is None:
            # Being monotone, it turns true only where a part does.
            rises = self._rises(true, false)
            return self._rate(true, false, [(up, rises)]), self._rate(true, false, [(down, rises)])
        larger, *places = self._differences
        values = larger.values(true, false)
        rises, falls = (values[each] for each in places)
        return self._rate(true, false, [(up, rises), (down, falls)]), self._rate(
            true, false, [(down, rises), (up, falls)]
        )

    def _rises(self, true: Array, false: Array) -> Array:
        layers, values = self.layers, self.layers.values(true, false)
        rises, low = values.take(layers.highs, 0), values.take(layers.lows, 0)
        rises -= low
        if low[2:].max(initial=0) > 0.99:
            # Of the two equal differences, the one between the smaller figures has more digits.
            opposite = layers.values(true, false, 0)
            rises = np.where(low < 0.5, rises, opposite[layers.lows] - opposite[layers.highs])
        return np.maximum(rises, 0, out=rises)

    def _rate(self, true: Array, false: Array, causes: list[tuple[Array, Array]]) -> Array:
        """The rate at which each node changes, summed over some causes.

        A cause has a rate for each part, and for each node the probability that its part then decides.
        """
        layers, causes = self.layers, [each for each in causes if each[0].any()]
        if not causes:
            return np.broadcast_to(0.0, (layers.size, true.shape[1]))
        rates = np.empty((layers.size, true.shape[1]))
        rates[:2] = 0
        for layer in layers.layers:
            layers.step(rates, layer, true, false)
            for changes, decides in causes:
                rates[layer.nodes] += changes[layer.part] * decides[layer.nodes]
        return rates


def _with_differences(bdd: Flat, level_count: int, most: int) -> tuple[Flat, list[int], list[int]]:
    levels, highs, lows = [level_count, level_count, *bdd.levels], [0, 1, *bdd.highs], [0, 1, *bdd.lows]
    known: dict[tuple[int, int], int] = {}

    def without(a: int, b: int) -> int:
        if a in (0, b) or b == 1:
            return 0
        if b == 0:
            return a
        if (a, b) not in known:
            if len(known) > most:
                raise LimitReached(f"under negation, the frequency needs more than {most:,} further nodes")
            level = min(levels[a], levels[b])
            (a_high, a_low), (b_high, b_low) = ((highs[n], lows[n]) if levels[n] == level else (n, n) for n in (a, b))
            high, low = without(a_high, b_high), without(a_low, b_low)
            known[a, b] = high if high == low else len(levels)
            if high != low:
                levels.append(level)
                highs.append(high)
                lows.append(low)
        return known[a, b]

    allow_recursion(level_count)
    pairs = list(zip(highs, lows, strict=True))
    rises, falls = [without(high, low) for high, low in pairs], [without(low, high) for high, low in pairs]
    return Flat(levels[2:], highs[2:], lows[2:], bdd.root), rises, falls


class Batch:
    """Evaluates a whole solution on many cases. Arguments have a row for each variable and a column for each case."""

    def __init__(self, solution: Solution) -> None:
        self.variables = solution.variables
        self._modules = [Module(each) for each in solution.modules]
        self._roots = [Module(each) for each in solution.roots]
        self.rows = self.variables + len(self._modules)

    def _with_modules(self, rows: Array) -> Array:
        return np.vstack([rows, np.zeros((len(self._modules), rows.shape[1]))]) if self._modules else rows

    def _sides(self, failed: Array, working: Array) -> tuple[Array, Array]:
        true, false = self._with_modules(failed), self._with_modules(working)
        for part, module in enumerate(self._modules, self.variables):
            (true[part],), (false[part],) = module.sides([module.diagram.bdd.root], true, false)
        return true, false

    def probability(self, root: int, failed: Array, working: Array) -> Array:
        module, (true, false) = self._roots[root], self._sides(failed, working)
        return np.asarray(module.reaching([module.diagram.bdd.root], true, false)[0])

    def slopes(self, root: int, failed: Array, working: Array) -> tuple[Array, Array]:
        """A root's probability, and its slope by each variable's. The arguments may be complex."""
        true, false = self._sides(failed, working)
        slopes = np.zeros_like(true)
        outside_in = [
            (self._roots[root], None),
            *reversed(list(zip(self._modules, range(self.variables, self.rows), strict=True))),
        ]
        for module, own in outside_in:
            for at in module.layers.columns(true.shape[1]):
                for part, slope in module.layers.slopes(module.diagram.bdd.root, true[:, at], false[:, at]):
                    slopes[part, at] = slope if own is None else slope * slopes[own, at]
        return self.probability(root, failed, working), slopes[: self.variables]

    def frequency(self, root: int, failed: Array, working: Array, intensities: Array) -> Array:
        """The rate at which the failing of a variable turns a root true."""
        true, false = self._sides(failed, working)
        up, down = self._with_modules(intensities), np.zeros_like(true)
        for part, module in enumerate(self._modules, self.variables):
            (up[part],), (down[part],) = module.rates([module.diagram.bdd.root], true, false, up, down)
        module = self._roots[root]
        (rising,), _ = module.rates([module.diagram.bdd.root], true, false, up, down)
        return np.asarray(rising)
