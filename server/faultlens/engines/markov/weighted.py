"""A chain with its numbers as arrays, in one case or in many samples. The samples run along the last axis."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

# Before numpy loads. Its threads would take time to start, and cores from other questions.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from faultlens.engines.markov.chain import Chain, Edge, Factors
from faultlens.engines.markov.poisson import MARGIN

__all__ = ["Array", "Reading", "Readings", "Weighted", "np"]

Array = Any
# What is read off the states: the probability of a vector, or the rate of the failures that turn one into another.
Reading = int | tuple[int, int]
# For each reading, a row for each sample and a column for each time.
Readings = Mapping[Reading, Array]


class Weighted:
    def __init__(self, chain: Chain, numbers: Array, depth: int) -> None:
        """`numbers` has a row for each index."""
        self.chain, self.numbers, self.depth = chain, numbers, depth
        self.size, self.samples = len(chain.lows), numbers.shape[1]
        self.sources = np.array([edge.source for edge in chain.edges], int)
        self.targets = np.array([edge.targets[0] for edge in chain.edges], int)
        self.rates = self.values(chain.edges)
        leaving = self.summed(self.rates, self.sources)
        self.speed = MARGIN * float(leaving.max()) or 1e-300
        self.stays = 1 - leaving / self.speed
        self.start = self.summed(self.values(chain.starts), np.array([each.targets[0] for each in chain.starts]))

    def values(self, edges: Sequence[Edge]) -> Array:
        rows: dict[Factors, int] = {}
        places = [rows.setdefault(edge.factors, len(rows)) for edge in edges]
        products = [self.numbers[list(factors)].prod(0) for factors in rows]
        return (
            np.reshape(products, (len(rows), self.samples))[places] * np.array([edge.times for edge in edges])[:, None]
        )

    def summed(self, rows: Array, states: Array) -> Array:
        """For each state, the sum of the rows that belong to it."""
        cells = states if self.samples == 1 else (states[:, None] * self.samples + np.arange(self.samples)).ravel()
        return np.bincount(cells, rows.ravel(), self.size * self.samples).reshape(self.size, self.samples).astype(float)

    def weights(self, vectors: Sequence[int]) -> dict[Reading, tuple[Array, Array]]:
        """For each reading, the states that add to it, and what the probability of each is multiplied by."""
        shown = np.array(vectors)
        found: dict[Reading, tuple[Array, Array]] = {}
        for vector in set(vectors):
            states = np.flatnonzero(shown == vector)
            found[vector] = states, np.ones((len(states), 1))
        edges: dict[Reading, list[int]] = {}
        for place, edge in enumerate(self.chain.edges):
            if edge.is_counted and vectors[edge.source] != vectors[edge.targets[0]]:
                edges.setdefault((vectors[edge.source], vectors[edge.targets[0]]), []).append(place)
        return found | {change: (self.sources[own], self.rates[own]) for change, own in edges.items()}
