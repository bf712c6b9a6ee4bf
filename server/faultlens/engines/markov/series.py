"""Uniformisation on arrays, as `poisson.py` describes it. It suits a large chain without tests."""

import math
from collections.abc import Mapping, Sequence

from faultlens.engines.context import LimitReached
from faultlens.engines.markov.chain import Edge
from faultlens.engines.markov.poisson import steps_for
from faultlens.engines.markov.weighted import Array, Reading, Readings, Weighted, np

# More would take too long, and their rounding would show.
MOST_STEPS = 100_000
_CELLS = 1 << 21


class Series:
    """The readings after each number of steps, which Poisson weights turn into those at any time."""

    def __init__(self, terms: Mapping[Reading, Sequence[Array]], speed: float) -> None:
        self._terms, self._speed = {reading: np.array(own) for reading, own in terms.items()}, speed
        self._steps = np.arange(max(map(len, terms.values())))[:, None]
        self._logs = np.array([math.lgamma(step + 1) for step in range(len(self._steps))])[:, None]

    def at(self, times: Array) -> Readings:
        found: dict[Reading, list[Array]] = {reading: [] for reading in self._terms}
        size = max(1, _CELLS // len(self._steps))
        for start in range(0, len(times), size):
            means = self._speed * times[start : start + size]
            logs = np.log(np.where(means > 0, means, 1.0))
            weights = np.where(means > 0, np.exp(self._steps * logs - means - self._logs), self._steps == 0)
            weights /= weights.sum(0)
            for reading, terms in self._terms.items():
                found[reading].append(terms.T @ weights)
        return {reading: np.hstack(parts) for reading, parts in found.items()}


def _steps(chain: Weighted, end: float) -> range:
    if chain.speed * end > MOST_STEPS:
        raise LimitReached(f"its fastest rate is more than {MOST_STEPS:,} times that of once in a mission")
    return range(steps_for(chain.speed * end, chain.depth) + 1)


def forwards(chain: Weighted, vectors: Sequence[int], end: float) -> Series:
    """The series of a chain in which each open choice is taken the first way."""
    weights, now, shares = chain.weights(vectors), chain.start, chain.rates / chain.speed
    terms: dict[Reading, list[Array]] = {reading: [] for reading in weights}
    for _ in _steps(chain, end):
        for reading, (states, factors) in weights.items():
            terms[reading].append((now[states] * factors).sum(0))
        now = now * chain.stays + chain.summed(now[chain.sources] * shares, chain.targets)
    return Series(terms, chain.speed)


def at_the_extreme(chain: Weighted, vectors: Sequence[int], end: float, *, greatest: bool) -> Series:
    """For one output: its greatest or least probability, however the choices are taken.

    Each is taken knowing how many steps are left, so no way of choosing in time can pass the result (Butkova et al.,
    2015). It is reached where the best choice does not change with the time.
    """
    terms: dict[Reading, list[Array]] = {}
    shares, beginnings = chain.rates / chain.speed, chain.values(chain.chain.starts)
    of_edges, of_starts = _Choices(chain.chain.edges), _Choices(chain.chain.starts)
    for vector in (0, 1):
        best = np.maximum if greatest == bool(vector) else np.minimum
        values = np.repeat((np.array(vectors) == vector)[:, None], chain.samples, 1).astype(float)
        terms[vector] = []
        for _ in _steps(chain, end):
            terms[vector].append((beginnings * of_starts.taken(best, values)).sum(0))
            values = values * chain.stays + chain.summed(shares * of_edges.taken(best, values), chain.sources)
    return Series(terms, chain.speed)


class _Choices:
    def __init__(self, edges: Sequence[Edge]) -> None:
        self._targets = np.array([target for edge in edges for target in edge.targets], int)
        self._firsts = np.cumsum([0, *(len(edge.targets) for edge in edges)])[:-1]

    def taken(self, best: np.ufunc, values: Array) -> Array:
        """For each edge, the value of its best target."""
        return best.reduceat(values[self._targets], self._firsts, axis=0)
