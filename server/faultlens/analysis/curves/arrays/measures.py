"""Takes the laws at arrays of times, and sums a curve up as a measure says."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from faultlens.analysis.curves.arrays.formulas import Formulas
from faultlens.analysis.curves.arrays.quadrature import EXACT, Integral, Integrator, Rule, TimeFunction, highest
from faultlens.analysis.curves.arrays.sampling import Cases
from faultlens.analysis.curves.arrays.schedule import Schedule
from faultlens.analysis.framing import flights_in
from faultlens.engines.bdd.batch import Array
from faultlens.model.law import Course
from faultlens.syntax.measures import Measure, Summary

_CELLS = 1 << 21

# A function of the probabilities of failing and of working, and the intensities. Each has a row for each variable.
Function = Callable[[Array, Array, Array], Array]


class Curves:
    """The curves of some cases through the mission."""

    def __init__(self, cases: Cases, rows: int, rule: Rule = EXACT) -> None:
        """`rows` is the number of values that one time of one case takes, which limits how many are taken at once."""
        # Draws and times far out of range are dealt with where they come to light.
        np.seterr(all="ignore")
        self.cases, self.rows, self.rule, self.end = cases, max(rows, 1), rule, cases.inputs.mission

    @cached_property
    def schedule(self) -> Schedule:
        laws = {id(law.core): law.core for law in self.cases.laws if law}
        timings = [law.timing(self.end, np) for law in laws.values()]
        if not self.cases.is_timed:
            return Schedule(timings, self.end)
        formulas = Formulas(self.cases)
        return Schedule([*timings, *formulas.timings], self.end, formulas.jumps)

    def _courses(self, times: Array, *, with_intensities: bool) -> tuple[Array, Array, Array]:
        """The arguments of a `Function`. In a row, each sample has all the times."""
        laws, known = self.cases.laws_at(times), dict[object, int]()
        failed, working, *rest = rows = np.empty((2 + with_intensities, len(laws), self.cases.count, len(times)))
        for place, law in enumerate(laws):
            # A law with samples in it cannot be compared.
            first = known.setdefault(id(law) if place in self.cases.inputs.recipes else law, place)
            if first != place:
                rows[:, place] = rows[:, first]
                continue
            course = law.course(times, np) if law else Course(0.5, 0.5, 0.0)
            failed[place], working[place] = course.failed, course.working
            for intensities in rest:
                intensities[place] = 0.0 if course.intensity is None else course.intensity
        shape = len(laws), self.cases.count * len(times)
        return (
            failed.reshape(shape),
            working.reshape(shape),
            rest[0].reshape(shape) if rest else np.broadcast_to(0.0, shape),
        )

    def curve(self, function: Function, *, with_intensities: bool = False, outputs: int = 1) -> TimeFunction:
        """The function through time. Its components are each of the function's outputs in each sample."""

        def at(times: Array) -> Array:
            parts, step = [], max(1, _CELLS // (self.rows * self.cases.count))
            for start in range(0, len(times), step):
                courses = self._courses(times[start : start + step], with_intensities=with_intensities)
                parts.append(function(*courses).reshape(outputs * self.cases.count, -1))
            return np.hstack(parts)

        return at

    def summarised(self, curve: TimeFunction, measure: Measure, outputs: int = 1) -> Integral:
        """One figure for each component of a curve. Each way to sum a curve up has its case here."""
        components = outputs * self.cases.count
        if measure.summary is Summary.AT_END or not self.end or not self.cases.inputs.is_timed:
            value = curve(np.array([self.end]))[:, 0] / (measure.flight or 1.0)
            return Integral(value, value * 1e-13)
        match measure.summary:
            case Summary.MEAN:
                return Integrator(curve, components, self.schedule, self.rule).mean()
            case Summary.PEAK:
                value = highest(curve, components, self.schedule, self.rule)
                return Integral(value, value * 1e-9)
            case Summary.PER_FLIGHT:
                flights = int(flights_in(self.end, measure.flight))
                total = sum(curve(measure.flight * numbers).sum(1) for numbers in _blocks(flights, components))
                value = np.asarray(total) / (flights * measure.flight)
                return Integral(value, value * 1e-12)


def _blocks(count: int, components: int) -> Iterator[Array]:
    """The numbers from 1 to `count`, in parts that fit in memory."""
    step = max(1, _CELLS // (8 * components))
    return (np.arange(start + 1.0, min(start + step, count) + 1) for start in range(0, count, step))


def as_floats(values: Sequence[float] | Array) -> list[float]:
    """Plain floats to send to the parent process, which has no numpy."""
    return [float(each) for each in np.asarray(values).tolist()]
