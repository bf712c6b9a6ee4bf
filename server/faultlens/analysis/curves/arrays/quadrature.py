"""Integrals of curves that are smooth between known instants, each with an estimate of its error."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from faultlens.analysis.curves.arrays.schedule import RUN_COST, Schedule
from faultlens.engines.bdd.batch import Array
from faultlens.tuples import NamedTuple

# A curve: from times, an array with a row for each component and a column for each time. No component is negative.
TimeFunction = Callable[[Array], Array]
_CELLS = 1 << 20
_MOST_HALVINGS = 60
_RUN_NODES = 9


class Rule(NamedTuple):
    """A Clenshaw-Curtis rule. Every second node gives a coarser rule, and the two differ by more than the error."""

    nodes: int
    tolerance: float


EXACT, SAMPLING = Rule(13, 2e-8), Rule(5, 1e-3)
# Enough for three digits, with a wide margin.
ROUGH = Rule(9, 1e-5)


class Integral(NamedTuple):
    value: Array
    error: Array


@cache
def _weights(count: int) -> tuple[Array, Array, Array]:
    """The nodes in [0, 1], their weights, and those less the coarser rule's."""

    def weights(nodes: Array) -> Array:
        moments = [0.0 if degree % 2 else 1 / (1 - degree**2) for degree in range(len(nodes))]
        return np.asarray(np.linalg.solve(chebvander(nodes, len(nodes) - 1).T, moments))

    nodes = -np.cos(np.linspace(0, np.pi, count))
    difference = weights(nodes)
    difference[::2] -= weights(nodes[::2])
    return (nodes + 1) / 2, weights(nodes), difference


def times_in(starts: Array, ends: Array, shares: Array) -> Array:
    """The times at these shares of each stretch, with a row for each stretch.

    A start is moved to just after itself, since a test at that very instant counts as still to come.
    """
    times = starts[:, None] + (ends - starts)[:, None] * shares
    just_after = np.minimum(starts + np.maximum(starts * 1e-13, (ends - starts) * 1e-13), ends)
    return np.clip(times, just_after[:, None], ends[:, None])


class Integrator:
    """Takes the mean of a curve over a schedule.

    `watch` sees each batch of stretches that is accepted, as their starts, their ends and the curve at the nodes.
    """

    def __init__(
        self,
        curve: TimeFunction,
        components: int,
        schedule: Schedule,
        rule: Rule = EXACT,
        watch: Callable[[Array, Array, Array], None] | None = None,
    ) -> None:
        self.curve, self.components, self.schedule, self.rule, self.watch = curve, components, schedule, rule, watch
        # The first time and the number of periods of each run that was summed without visiting all its periods.
        self.runs: list[tuple[float, int]] = []

    def mean(self) -> Integral:
        total = np.zeros((2, self.components))
        for part in self._parts():
            total += part
        value, error = total / self.schedule.end
        return Integral(value, error + 1e-13 * value)

    def _parts(self) -> Iterator[Array]:
        schedule, knots = self.schedule, self.schedule.knots
        if not schedule.fast:
            step = max(1, _CELLS // (self.components * self.rule.nodes * 8))
            yield from (self.stretches(knots[at : at + step + 1]) for at in range(0, len(knots) - 1, step))
            return
        for start, end in zip(knots[:-1].tolist(), knots[1:].tolist(), strict=True):
            periods = int((end - start) / schedule.period)
            if periods > RUN_COST:
                self.runs.append((start, periods))
                # Whatever the knot set off has its first periods to itself.
                yield self._sum(start, 0, _RUN_NODES) + self._sum(start, _RUN_NODES, periods)
                start = start + periods * schedule.period
            if start < end:
                yield self.stretches(schedule.cut(start, end))

    def period(self, origin: float, number: int) -> Array:
        length = self.schedule.period
        return self.stretches(self.schedule.cut(origin + number * length, origin + (number + 1) * length))

    def _sum(self, origin: float, first: int, end: int) -> Array:
        """The integral over a run of periods, and its error.

        The integral over one period is smooth in its number, so a polynomial through a few of them sums them all.
        """
        if end - first <= 4 * _RUN_NODES:
            length = self.schedule.period
            return self.stretches(self.schedule.cut(origin + first * length, origin + end * length))
        numbers = np.round(first + (end - 1 - first) * _weights(_RUN_NODES)[0])
        found = np.array([self.period(origin, int(each)) for each in numbers])
        fine, coarse = (np.tensordot(_summing(numbers[::step]), found[::step], 1) for step in (1, 2))
        error = abs(fine[0] - coarse[0])
        if (error <= self.rule.tolerance * fine[0]).all():
            return np.array([fine[0], abs(fine[1]) + error])
        middle = first + (end - first) // (4 if first < end // 8 else 2)
        return self._sum(origin, first, middle) + self._sum(origin, middle, end)

    def stretches(self, knots: Array) -> Array:
        """The integral from the first knot to the last, and its error."""
        shares, weights, differences = _weights(self.rule.nodes)
        starts, ends = self._graded(knots)
        total, length = np.zeros((2, self.components)), knots[-1] - knots[0]
        for halving in range(_MOST_HALVINGS):
            values = self.curve(times_in(starts, ends, shares).ravel()).reshape(self.components, len(starts), -1)
            areas, errors = values @ weights * (ends - starts), abs(values @ differences) * (ends - starts)
            # A stretch may have its share of the whole error, by its area or by its length.
            allowed = self.rule.tolerance * np.maximum(
                areas, (total[0] + areas.sum(1))[:, None] * np.maximum((ends - starts) / length, 1e-4 / len(knots))
            )
            is_last = halving == _MOST_HALVINGS - 1 or len(starts) * self.components > 4 * _CELLS
            good = (errors <= allowed).all(0) | (ends - starts <= 1e-11 * ends) | is_last
            total += areas[:, good].sum(1), errors[:, good].sum(1)
            if self.watch and good.any():
                self.watch(starts[good], ends[good], values[:, good])
            middles = (starts + ends)[~good] / 2
            starts, ends = np.concatenate([starts[~good], middles]), np.concatenate([middles, ends[~good]])
            if not len(starts):
                break
        return total

    def _graded(self, knots: Array) -> tuple[Array, Array]:
        """Adds short stretches after each knot, where a fast repair would else pass between the nodes."""
        starts, lengths = knots[:-1], np.diff(knots)
        scales = np.where(starts == 0, self.schedule.first_scale, self.schedule.test_scale)
        offsets = scales[:, None] * np.array([2.0, 6.0, 14.0, 30.0])
        inner = (starts[:, None] + offsets)[(offsets < lengths[:, None] / 1.5) & (offsets > 1e-11 * starts[:, None])]
        ends = np.sort(np.concatenate([knots, inner]))
        return ends[:-1], ends[1:]


def _summing(numbers: Array) -> Array:
    """The weights at some whole numbers that sum a polynomial over all from the first to the last."""
    count, size = int(numbers[-1] - numbers[0]) + 1, len(numbers)
    x = 2 * (numbers - numbers[0]) / (count - 1) - 1
    # The polynomials that are orthogonal over equally spaced points (Gram's) all sum to 0, but for the first.
    rows = [np.ones(size), x]
    for degree in range(1, size - 1):
        factor = degree**2 * (count**2 - degree**2) / ((4 * degree**2 - 1) * (count - 1) ** 2)
        rows.append(x * rows[-1] - factor * rows[-2])
    return np.asarray(np.linalg.solve(np.array(rows), [count] + [0.0] * (size - 1)))


def highest(curve: TimeFunction, components: int, schedule: Schedule, rule: Rule = EXACT) -> Array:
    """The least upper bound of each component."""
    best, best_time, shares = curve(np.array([0.0, schedule.end])).max(1), np.zeros(components), _weights(rule.nodes)[0]

    def watch(starts: Array, ends: Array, values: Array) -> None:
        nonlocal best, best_time
        tops, places = values.max(2), values.argmax(2)
        better = tops.max(1) > best
        best, best_time = np.maximum(best, tops.max(1)), np.where(better, starts[tops.argmax(1)], best_time)
        # Where the top may lie between two nodes, the search closes in on it.
        beside = np.where(places == 0, 1, np.where(places == len(shares) - 1, len(shares) - 2, places))
        is_flat = np.take_along_axis(values, beside[..., None], 2)[..., 0] > tops * (1 - 1e-3)
        doubtful = (is_flat & (tops > best[:, None] * 0.98) & (tops > values.min(2) * (1 + 1e-9))).any(0)
        low, high = starts[doubtful], ends[doubtful]
        if components > 1 or not len(low):
            return
        for _ in range(8):
            times = times_in(low, high, np.linspace(0, 1, 9))
            found = curve(times.ravel()).reshape(len(low), -1)
            best, top, rows = np.maximum(best, found.max()), found.argmax(1), np.arange(len(low))
            low, high = times[rows, np.maximum(top - 1, 0)], times[rows, np.minimum(top + 1, 8)]

    integrator = Integrator(curve, components, schedule, rule, watch)
    if schedule.end:
        integrator.mean()
    if components > 1:
        return np.asarray(best)
    for origin, periods in integrator.runs:
        # The periods that were passed over are searched likewise.
        step = periods
        while step := step // 2:
            middle = int((best_time[0] - origin) / schedule.period)
            for number in (middle - step, middle + step):
                if 0 <= middle <= periods and 0 <= number < periods:
                    integrator.period(origin, number)
    return np.asarray(best)
