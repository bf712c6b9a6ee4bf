"""A chain's readings through the mission, in one case or in many samples, by the method that suits it."""

from collections.abc import Sequence

from faultlens.engines.markov import series
from faultlens.engines.markov.chain import Chain
from faultlens.engines.markov.part import Part
from faultlens.engines.markov.squaring import Squaring
from faultlens.engines.markov.weighted import Array, Readings, Weighted, np
from faultlens.model.law import Numbers, Tests

MOST_SQUARED = 1000
# With more steps than this, squaring a small chain is quicker.
_FEW_STEPS = 500
_CELLS = 1 << 21


class Curves:
    def __init__(self, part: Part, chain: Chain, numbers: Sequence[Numbers], end: float, greatest: bool | None) -> None:
        """Each number may be a column of samples. `greatest` asks for a bound, and None for the one figure."""
        self._part, self._chain, self._end, self._greatest = part, chain, end, greatest
        columns = np.broadcast_arrays(0.0, *(np.ravel(each) for each in numbers), np.zeros(1))[1:]
        self._numbers = np.array(columns, float)
        times = self._numbers[[index for test in part.tests for index in test]]
        cells = len(chain.edges) + min(len(chain.lows), MOST_SQUARED) ** 2 * 20
        # Samples whose tests fall at different instants are solved one by one.
        self._size = 1 if (times != times[:, :1]).any() else max(1, 4 * _CELLS // cells)
        self._whole = self._solved(self._numbers) if self._size >= self._numbers.shape[1] else None
        self._last: tuple[bytes, Readings] | None = None

    def _solved(self, numbers: Array) -> series.Series | Squaring:
        chain, end = Weighted(self._chain, numbers, self._part.depth), self._end
        vectors = self._chain.highs if self._greatest else self._chain.lows
        if self._chain.has_choice and self._greatest is not None:
            return series.at_the_extreme(chain, vectors, end, greatest=self._greatest)
        if not self._part.tests and (chain.speed * end < _FEW_STEPS or chain.size > MOST_SQUARED):
            return series.forwards(chain, vectors, end)
        tests = [Tests(numbers[interval, 0], numbers[first, 0]) for interval, first in self._part.tests]
        return Squaring(chain, vectors, end, tests)

    def at(self, times: Numbers) -> Readings:
        """The readings at these times. One that is absent is 0."""
        times = np.ravel(times).astype(float)
        # The variables of one part ask for the same times, one after another.
        if self._last is None or self._last[0] != times.tobytes():
            starts = range(0, self._numbers.shape[1], self._size)
            parts = [(self._whole or self._solved(self._numbers[:, at : at + self._size])).at(times) for at in starts]
            self._last = times.tobytes(), {key: np.vstack([each[key] for each in parts]) for key in parts[0]}
        return self._last[1]
