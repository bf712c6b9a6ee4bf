"""What a failure law must know: how likely a basic event is failed at a time, and how fast it fails then.

`chance` is for one time, and keeps every digit. `course` is for arrays of times, and the law's own numbers may then
be arrays of samples. It is given numpy as `xp`, so that only what needs numpy imports it.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from decimal import Decimal
from enum import Enum, auto
from typing import Any

from faultlens.model.chance import Chance
from faultlens.records import dataclass
from faultlens.syntax.tree import Expression
from faultlens.tuples import NamedTuple

# Open-PSA's reader gives this key to a probability that is any expression of the running time.
COURSE = "course"

Numbers = Any
# A basic event's data as they are written, by key.
Given = Mapping[str, Expression]


class Course(NamedTuple):
    failed: Numbers
    working: Numbers
    # The unconditional failure intensity; None where the law does not give one.
    intensity: Numbers | None


class Onset(Enum):
    """What a law adds to the frequency of an event above it."""

    # Its failure intensity.
    COUNTED = auto()
    # Nothing, since it is failed from the start or never.
    NONE = auto()
    # Nothing, since the user has said that it sets nothing off.
    ENABLER = auto()
    # An enabler that is noticed and repaired at once, as IEC 61508's detected failures are.
    DETECTED = auto()
    # It fails during the mission, but the data do not say how fast.
    UNKNOWN = auto()


class Tests(NamedTuple):
    interval: float
    first: float

    @property
    def are_staggered(self) -> bool:
        return self.first not in (0, self.interval)

    @property
    def longest_wait(self) -> float:
        """The longest time for which a failure can stay hidden."""
        return max(self.interval, self.first)

    @property
    def end_of_longest_wait(self) -> float:
        return self.first + self.interval if self.first < self.interval else self.first


class Timing(NamedTuple):
    """Where a law's curve jumps or bends, so that an integration misses nothing."""

    # The shortest time over which it changes much, after the start and after each test.
    settling: float = math.inf
    tests: Tests | None = None
    # Enough times that no steep rise lies unseen between two.
    landmarks: Numbers = ()
    # The further test schedules of a dynamic part, whose events may each have their own.
    more_tests: tuple[Tests, ...] = ()


class Draws(NamedTuple):
    """The samples drawn for the events inside dynamic parts, by their names."""

    laws: Mapping[str, "Law"]
    dormancies: Mapping[str, Numbers]
    # What one law has computed from the samples, kept for the other laws of its part.
    shared: dict[object, Any]


class Law(ABC):
    """How a basic event fails over time. Laws are immutable and compare by value."""

    @abstractmethod
    def chance(self, time: float) -> Chance: ...

    @abstractmethod
    def course(self, time: Numbers, xp: Any) -> Course: ...

    @abstractmethod
    def timing(self, end: float, xp: Any) -> Timing:
        """Where the law's curve jumps or bends in a mission that lasts until `end`."""

    @abstractmethod
    def formula(self, given: Given, time: Expression) -> Expression | None:
        """The probability in Open-PSA's operations, from the data as written. None where it has no such formula."""

    @abstractmethod
    def describe(self) -> str:
        """The law in a few words of plain text."""

    @property
    def depends_on_time(self) -> bool:
        return True

    @property
    def onset(self) -> Onset:
        return Onset.COUNTED

    @property
    def never_fails(self) -> bool:
        """Whether it has a rate, and that is 0."""
        return False

    @property
    def core(self) -> "Law":
        """The underlying law, without any `Share` or `Enabler` around it."""
        return self

    @property
    def frequency(self) -> float | None:
        """The rate at which an initiator happens, or None for any other law."""
        return None

    @property
    def tests(self) -> Tests | None:
        return None

    @property
    def all_tests(self) -> list[Tests]:
        return [self.tests] if self.tests else []

    @property
    def inner_events(self) -> list[str]:
        """The events with uncertain data inside a dynamic part, if this is the law of one."""
        return []

    def with_draws(self, draws: Draws) -> "Law":
        return self

    @property
    def ages(self) -> bool:
        """Whether failure can grow likelier throughout a life, since no test or repair makes the part wholly new."""
        return self.depends_on_time and not self.never_fails


@dataclass(frozen=True)
class _Derived(Law):
    """Another law, with a change."""

    law: Law

    @property
    def depends_on_time(self) -> bool:
        return self.law.depends_on_time

    @property
    def core(self) -> Law:
        return self.law.core

    @property
    def onset(self) -> Onset:
        return self.law.onset

    @property
    def never_fails(self) -> bool:
        return self.law.never_fails

    @property
    def tests(self) -> Tests | None:
        return self.law.tests

    @property
    def ages(self) -> bool:
        return self.law.ages

    def timing(self, end: float, xp: Any) -> Timing:
        return self.law.timing(end, xp)

    def formula(self, given: Given, time: Expression) -> Expression | None:
        return self.law.formula(given, time)


@dataclass(frozen=True)
class Enabler(_Derived):
    """The law of an event whose failing never sets off another, and so adds nothing to a frequency."""

    @property
    def onset(self) -> Onset:
        is_repaired = self.law.depends_on_time and not self.law.ages and not self.law.never_fails
        return Onset.DETECTED if is_repaired and self.law.tests is None else Onset.ENABLER

    def chance(self, time: float) -> Chance:
        return self.law.chance(time)

    def course(self, time: Numbers, xp: Any) -> Course:
        return self.law.course(time, xp)._replace(intensity=0.0)

    def describe(self) -> str:
        return f"{self.law.describe()}, an enabler"


@dataclass(frozen=True)
class Share(_Derived):
    """The part of a law that falls to one event of a common-cause group. Its formula is the whole law's."""

    factor: Numbers

    @property
    def frequency(self) -> float | None:
        return self.law.frequency and self.law.frequency * float(self.factor)

    @property
    def never_fails(self) -> bool:
        return not self.factor or self.law.never_fails

    def chance(self, time: float) -> Chance:
        return self.law.chance(time).times(self.factor)

    def course(self, time: Numbers, xp: Any) -> Course:
        failed, working, intensity = self.law.course(time, xp)
        share, rest = Chance.of(self.factor)[:2] if isinstance(self.factor, Decimal) else (self.factor, 1 - self.factor)
        return Course(share * failed, rest + share * working, None if intensity is None else share * intensity)

    def describe(self) -> str:
        return f"{float(self.factor):g} × ({self.law.describe()})"
