"""Solves a small chain by squaring its matrix. That suits stiff rates, and proof tests however many they are.

No entry is ever negative, so a tiny probability keeps its digits. The arrays here have the samples first.
"""

import math
from collections.abc import Sequence

from faultlens.engines.context import LimitReached
from faultlens.engines.markov.poisson import steps_for
from faultlens.engines.markov.weighted import Array, Readings, Weighted, np
from faultlens.model.law import Tests

_MOST_INSTANTS = 200_000
_CELLS = 1 << 21
# A time that differs from a test's by rounding alone is just before it, as for any tested event.
_BEFORE = 1 - 1e-14


def _squared(matrices: Array) -> Array:
    """The square of each matrix, with rows scaled to a sum of 1, since each squaring would double an error there."""
    square = matrices @ matrices
    return square / square.sum(2, keepdims=True)


def _in_binary(rows: Array, amounts: Array, unit: float, powers: list[Array]) -> tuple[Array, Array]:
    """Applies to each row the matrix of one unit, as often as the unit goes into its amount. Also gives the rest."""
    rows, amounts = rows.copy(), amounts.astype(float)
    for digit in reversed(range(math.frexp(amounts.max(initial=0.0) / unit)[1])):
        while len(powers) <= digit:
            powers.append(_squared(powers[-1]))
        if (chosen := amounts >= unit * 2.0**digit).any():
            rows[:, chosen] = rows[:, chosen] @ powers[digit]
            amounts[chosen] -= unit * 2.0**digit
    return rows, amounts


class Squaring:
    def __init__(self, chain: Weighted, vectors: Sequence[int], end: float, tests: Sequence[Tests]) -> None:
        self._chain, self._end, self._weights = chain, end, chain.weights(vectors)
        self._identity = np.tile(np.eye(chain.size), (chain.samples, 1, 1))
        self._step = self._identity * chain.stays.T[:, :, None]
        np.add.at(self._step.transpose(1, 2, 0), (chain.sources, chain.targets), chain.rates / chain.speed)
        # A power of two, so that taking it from a time loses nothing.
        self._unit = 2.0 ** math.floor(math.log2(min(0.25 / chain.speed, end or 1.0)))
        self._powers = [self._briefly(self._identity, np.full(chain.size, self._unit))]
        jumps = [np.eye(chain.size)[list(each)] for each in chain.chain.jumps]
        due = sorted((each for each in range(len(tests)) if tests[each].first < end), key=tests.__getitem__)
        # The most frequent test is passed in whole periods. Each instant of another is a knot, whose state is kept.
        self._fast = tests[due[0]] if due else None
        if self._fast:
            self._jump = jumps[due[0]]
            self._periods = [self._waited(self._identity, np.full(chain.size, self._fast.interval)) @ self._jump]
        counts = {each: int(_passed(tests[each], end)) for each in due[1:]}
        if sum(counts.values()) > _MOST_INSTANTS:
            raise LimitReached(f"besides its most frequent test, it has over {_MOST_INSTANTS:,} in the mission")
        knots = sorted(
            (tests[each].first + number * tests[each].interval, each)
            for each in counts
            for number in range(counts[each])
        )
        self._knots = np.array([0.0, *(time for time, _ in knots)])
        self._kept = self._at_knots([jumps[each] for _, each in knots])

    def _briefly(self, rows: Array, durations: Array) -> Array:
        """Advances each row of state probabilities by its duration, which is at most one unit."""
        means = self._chain.speed * durations[:, None]
        total = term = rows
        for step in range(1, steps_for(float(means.max(initial=0.0)), self._chain.depth) + 1) if means.any() else ():
            term = term @ self._step * (means / step)
            total = total + term
        return total * np.exp(-means)

    def _waited(self, rows: Array, durations: Array) -> Array:
        return self._briefly(*_in_binary(rows, np.maximum(durations, 0.0), self._unit, self._powers))

    def _stretches(self, starts: Array, ends: Array) -> tuple[Array, Array, Array]:
        """Cuts each span of time at the most frequent test.

        It gives the time before the first such test, their number, and the time after the last.
        """
        if self._fast is None:
            return ends - starts, np.zeros(len(ends)), np.zeros(len(ends))
        before, until = _passed(self._fast, starts), _passed(self._fast, ends)
        first, last = (self._fast.first + self._fast.interval * number for number in (before, until - 1))
        has_any = until > before
        return np.where(has_any, first, ends) - starts, until - before, np.where(has_any, ends - last, 0.0)

    def _through(self, rows: Array, leads: Array, counts: Array, tails: Array) -> Array:
        rows = self._waited(rows, leads)
        if not counts.any():
            return rows
        rows[:, counts > 0] = rows[:, counts > 0] @ self._jump
        return self._waited(_in_binary(rows, np.maximum(counts - 1, 0), 1.0, self._periods)[0], tails)

    def _at_knots(self, jumps: Sequence[Array]) -> Array:
        """The state probabilities just after each knot. The spans between them mostly repeat, and so share a matrix."""
        stretches = np.array(self._stretches(self._knots[:-1], self._knots[1:])).T
        grains = np.array([self._end * 1e-15, 1.0, self._end * 1e-15])
        matrices: dict[bytes, Array] = {}
        kept = [self._chain.start.T[:, None, :]]
        for stretch, jump in zip(stretches, jumps, strict=True):
            key = np.round(stretch / grains).tobytes()
            if key not in matrices and len(jumps) > self._chain.size and len(matrices) * self._identity.size < _CELLS:
                matrices[key] = self._through(self._identity, *np.repeat(stretch[:, None], self._chain.size, 1))
            before = kept[-1] @ matrices[key] if key in matrices else self._through(kept[-1], *stretch[:, None])
            kept.append(before @ jump)
        return np.hstack(kept)

    def at(self, times: Array) -> Readings:
        size, parts = max(1, _CELLS // (self._chain.size * self._chain.samples)), []
        for start in range(0, len(times), size):
            own = times[start : start + size]
            knots = np.searchsorted(self._knots[1:], own * _BEFORE)
            rows = self._through(self._kept[:, knots], *self._stretches(self._knots[knots], own))
            rows /= rows.sum(2, keepdims=True)
            parts.append([(rows[..., each] * by.T[:, None, :]).sum(2) for each, by in self._weights.values()])
        return dict(zip(self._weights, np.concatenate(parts, axis=2), strict=True))


def _passed(tests: Tests, times: Array) -> Array:
    return np.maximum(np.ceil((times * _BEFORE - tests.first) / tests.interval), 0)
