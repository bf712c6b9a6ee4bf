"""The laws of the variables that stand for a dynamic part. Only `chance` at the end of the mission needs no worker."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from faultlens.analysis.dynamic.terms import Source, Term
from faultlens.engines.context import LimitReached
from faultlens.engines.markov.part import NONE
from faultlens.engines.markov.solution import Problem, chain_of, curves_of
from faultlens.model.chance import Chance
from faultlens.model.law import Course, Draws, Given, Law, Numbers, Tests, Timing
from faultlens.records import dataclass, replace
from faultlens.syntax.tree import Expression

if TYPE_CHECKING:
    from faultlens.engines.markov.weighted import Readings

# In a sample, bounds that are this close count as one figure.
_CLOSE = 1e-6


class _Sampled:
    """A part with its numbers in many samples."""

    def __init__(self, problem: Problem, numbers: Sequence[Numbers]) -> None:
        from faultlens.engines.markov.curves import Curves

        chain = chain_of(problem)
        self.numbers = numbers
        self.curves = Curves(problem.part, chain, numbers, problem.end, None)
        if not chain.is_determined:
            # What makes no difference at the means may make one in a sample.
            bounds = (Curves(problem.part, chain, numbers, problem.end, side) for side in (False, True))
            least, greatest = (each.at(problem.end).get(1, 0.0) for each in bounds)
            if (greatest - least > _CLOSE * least).any():
                raise LimitReached("in some samples a dynamic part has only bounds")


@dataclass(frozen=True)
class PartLaw(Law):
    """The probability that a part shows one of the vectors `true`, given that it shows one of those or of `false`."""

    problem: Problem
    true: tuple[int, ...]
    false: tuple[int, ...]
    at_end: Chance
    # Whether this is the upper bound or the lower. None where the part has an exact figure.
    greatest: bool | None = None
    # The intensity is the rate of this change of vector, under the same condition. Without a change it is 0, or unknown
    # if `has_intensity` is False.
    change: tuple[int, int] | None = None
    has_intensity: bool = True
    uncertain: tuple[tuple[int, Term], ...] = ()
    sampled: _Sampled | None = None

    @property
    def depends_on_time(self) -> bool:
        return any(not clock.start for clock in self.problem.part.clocks.values())

    @property
    def _numbers(self) -> Sequence[Numbers]:
        return self.sampled.numbers if self.sampled else self.problem.numbers

    @property
    def all_tests(self) -> list[Tests]:
        return [Tests(self._numbers[interval], self._numbers[first]) for interval, first in self.problem.part.tests]

    @property
    def inner_events(self) -> list[str]:
        return [source.event for _, term in self.uncertain for source in term.sources]

    def with_draws(self, draws: Draws) -> Law:
        key = self.problem, self.uncertain
        if key not in draws.shared:
            numbers: list[Numbers] = list(self.problem.numbers)
            for index, term in self.uncertain:
                numbers[index] = term._replace(sources=tuple([_drawn(each, draws) for each in term.sources])).value()
            draws.shared[key] = _Sampled(self.problem, numbers)
        return replace(self, sampled=draws.shared[key])

    def chance(self, time: float) -> Chance:
        if time == self.problem.end:
            return self.at_end
        import numpy as np

        failed, working, _ = self.course(time, np)
        return Chance(float(failed), float(working))

    def course(self, time: Numbers, xp: Any) -> Course:
        curves = self.sampled.curves if self.sampled else curves_of(self.problem, self.greatest)
        readings: Readings = curves.at(time)
        nothing = xp.zeros_like(next(iter(readings.values())))
        true, false = (sum((readings.get(each, 0.0) for each in side), nothing) for side in (self.true, self.false))
        rate = readings.get(self.change, nothing) if self.change else nothing + (0 if self.has_intensity else math.nan)
        whole = xp.where(true + false > 0, true + false, 1.0)
        course = true / whole, xp.where(true > 0, false / whole, 1.0), rate / whole
        return Course(*(course if self.sampled else (each.reshape(xp.shape(time)) for each in course)))

    def timing(self, end: float, xp: Any) -> Timing:
        rates = (
            each for clock in self.problem.part.clocks.values() for each in (clock.rate, clock.repair, clock.unseen)
        )
        speed = sum(float(xp.max(self._numbers[index])) for index in rates if index is not None and index != NONE)
        tests = [Tests(*(float(xp.max(time)) for time in each)) for each in self.all_tests]
        settling = 1 / speed if speed else math.inf
        # Failures that wait for each other can rise at any later time, but never more steeply than that time allows.
        doublings = math.frexp(end / settling)[1] if self.problem.part.is_lasting else 0
        return Timing(settling, next(iter(tests), None), settling * 2.0 ** xp.arange(doublings), tuple(tests[1:]))

    def formula(self, given: Given, time: Expression) -> None:
        return None

    def describe(self) -> str:
        return "a dynamic part"


def _drawn(source: Source, draws: Draws) -> Source:
    name, law, dormancy = source
    return Source(name, draws.laws.get(name, law), draws.dormancies.get(name, dormancy))


def given_either(probabilities: Mapping[int, float], true: Sequence[int], false: Sequence[int]) -> Chance:
    sides = [math.fsum(probabilities.get(vector, 0.0) for vector in side) for side in (true, false)]
    return Chance(sides[0] / sum(sides), sides[1] / sum(sides)) if sides[0] else Chance(0.0, 1.0)
