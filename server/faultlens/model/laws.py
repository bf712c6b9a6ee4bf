"""Failure laws: the probability that a basic event has failed at a given time."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass


class Law(ABC):
    """Laws are immutable and compare by value."""

    @property
    def depends_on_time(self) -> bool:
        return True

    @abstractmethod
    def probability(self, time: float) -> float:
        """Raises ValueError, with the cause, where the law has no probability at this time."""

    @abstractmethod
    def describe(self) -> str:
        """The law in a few words of plain text."""


@dataclass(frozen=True)
class Fixed(Law):
    value: float

    @property
    def depends_on_time(self) -> bool:
        return False

    def probability(self, time: float) -> float:
        return self.value

    def describe(self) -> str:
        return f"fixed probability {self.value:g}"


@dataclass(frozen=True)
class Exponential(Law):
    rate: float
    repair: float = 0.0

    def probability(self, time: float) -> float:
        if self.rate == 0 or time == 0:
            return 0.0
        return -math.expm1(-(self.rate + self.repair) * time) / (1 + self.repair / self.rate)

    def describe(self) -> str:
        return f"failure rate {self.rate:g}" + (f", repair rate {self.repair:g}" if self.repair else "")


@dataclass(frozen=True)
class Erlang(Law):
    rate: float
    phases: int

    def probability(self, time: float) -> float:
        mean = self.rate * time
        if mean == 0 or math.isinf(mean):
            return 1.0 if mean else 0.0
        # The chance of `phases` or more Poisson arrivals. Summing the smaller tail avoids cancellation.
        upper = mean < self.phases
        count = self.phases if upper else self.phases - 1
        term = math.exp(count * math.log(mean) - mean - math.lgamma(count + 1))
        total = 0.0
        while term > total * 1e-18:
            total += term
            term *= mean / (count + 1) if upper else count / mean
            count += 1 if upper else -1
        return total if upper else 1 - total

    def describe(self) -> str:
        return f"Erlang, {self.phases} phases of rate {self.rate:g}"


@dataclass(frozen=True)
class Weibull(Law):
    scale: float
    shape: float

    def probability(self, time: float) -> float:
        try:
            return -math.expm1(-math.pow(time / self.scale, self.shape))
        except OverflowError:
            return 1.0

    def describe(self) -> str:
        return f"Weibull, scale {self.scale:g}, shape {self.shape:g}"


@dataclass(frozen=True)
class LogNormal(Law):
    mean: float
    stddev: float

    def probability(self, time: float) -> float:
        if time == 0:
            return 0.0
        return math.erfc((self.mean - math.log(time)) / (self.stddev * math.sqrt(2))) / 2

    def describe(self) -> str:
        return f"log-normal, mean {self.mean:g} and deviation {self.stddev:g} of the logarithm"


@dataclass(frozen=True)
class Exposed(Law):
    """A law taken at a time of its own in place of the mission time."""

    law: Law
    exposure: float

    @property
    def depends_on_time(self) -> bool:
        return False

    def probability(self, time: float) -> float:
        return self.law.probability(self.exposure)

    def describe(self) -> str:
        return f"{self.law.describe()}, exposure {self.exposure:g}"


@dataclass(frozen=True)
class Share(Law):
    """The part of a law that falls to one event of a common-cause group."""

    law: Law
    factor: float

    @property
    def depends_on_time(self) -> bool:
        return self.law.depends_on_time

    def probability(self, time: float) -> float:
        # Rounded, so that 0.9 of 0.01 is the 0.009 that a requirement may be compared with.
        return float(f"{self.factor * self.law.probability(time):.15g}")

    def describe(self) -> str:
        return f"{self.factor:g} × ({self.law.describe()})"
