"""The points of the curve through the mission."""

import math

import numpy as np

from faultlens.analysis.curves.arrays.measures import as_floats
from faultlens.analysis.curves.arrays.roots import Roots
from faultlens.analysis.curves.arrays.schedule import Schedule, distinct, tests_until
from faultlens.analysis.curves.results import Point
from faultlens.analysis.precision import settled
from faultlens.engines.bdd.batch import Array


def points_of(roots: Roots, count: int, *, with_frequency: bool) -> list[Point]:
    times = _telling_times(roots.schedule, count)
    (probabilities,) = roots.probability(0)(times)
    (frequencies,) = roots.frequency(0)(times) if with_frequency else np.full((1, len(times)), np.nan)
    return [
        Point(time, settled(probability), settled(frequency) if math.isfinite(frequency) else None)
        for time, probability, frequency in zip(*map(as_floats, (times, probabilities, frequencies)), strict=True)
    ]


def _telling_times(schedule: Schedule, count: int) -> Array:
    """Chooses `count` times such that a line through them shows the curve.

    Up to two thirds of them are the two sides of its jumps. Where those are too many, rare tests come first.
    """
    end, room = schedule.end, max(count - 2, 0) // 3
    if not end:
        return np.zeros(1)
    jumps = schedule.jumps[
        np.unique(np.linspace(0, len(schedule.jumps) - 1, min(len(schedule.jumps), room)).astype(int))
    ]
    for tests in reversed(schedule.tests):
        total = math.floor(tests_until(tests, end * (1 - 1e-9)))
        if total and len(jumps) < room:
            numbers = np.unique(np.round(np.linspace(0, total - 1, min(total, room - len(jumps)))))
            jumps = distinct(np.append(jumps, tests.first + tests.interval * numbers))
    jumps = jumps[jumps > 0]
    step = min([end, *(each.interval for each in schedule.tests)]) * 1e-6
    sides = np.concatenate([jumps, np.minimum(jumps + np.maximum(step, jumps * 1e-12), end)])
    # The grid may meet an instant, so it is made finer until the count is reached.
    size = count - len(sides)
    while len(times := distinct(np.concatenate([sides, np.linspace(0, end, size) if size > 1 else [end]]))) < count:
        size += count - len(times)
    spare = np.flatnonzero(~np.isin(times, sides))[1:-1]
    return np.delete(times, spare[np.linspace(0, len(spare) - 1, len(times) - count).astype(int)])
