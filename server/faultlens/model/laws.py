"""The failure laws, and which of them a basic event's data amount to."""

import math
from collections.abc import Mapping
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

from faultlens.model.chance import CERTAIN, TINY, Chance
from faultlens.model.law import COURSE, Course, Given, Law, Numbers, Onset, Tests, Timing
from faultlens.records import dataclass
from faultlens.syntax.tree import Expression, operation

_NEVER = CERTAIN.opposite()
# What `course` needs of numpy, for single numbers.
_SCALARS = SimpleNamespace(
    exp=math.exp, expm1=math.expm1, ceil=math.ceil, minimum=min, maximum=max, where=lambda c, a, b: a if c else b
)
# A repair that takes no time is one at a rate above this.
AT_ONCE = 1e100


def law_of(values: Mapping[str, Any]) -> Law:
    """The law that data amount to. The values are in range, and may be arrays of samples, but for `phases`."""
    if "exposure" in values:
        return Exposed(law_of({key: values[key] for key in values if key != "exposure"}), values["exposure"])
    if "prob" in values or COURSE in values:
        return Fixed(values["prob"]) if "prob" in values else Computed(values[COURSE])
    if "frequency" in values:
        return Initiator(values["frequency"])
    if "rate" in values:
        law = Weibull(values["rate"], values["shape"])
        return Renewed(law, values["test"], values.get("first", values["test"])) if "test" in values else law
    if "mean" in values:
        return LogNormal(values["mean"], values["stddev"])
    rate = values["lambda"] if "lambda" in values else 1 / values["mttf"]
    repair = 1 / (values["mttr"] + AT_ONCE**-2) if "mttr" in values else values.get("repair")
    if "test" in values:
        return Tested(rate, values["test"], values.get("first", values["test"]), repair, values.get("coverage", 1.0))
    if values.get("phases", 1) > 1:
        return Erlang(rate, int(values["phases"]))
    return Exponential(rate, 0.0 if repair is None else repair)


def _rate(given: Given, key: str, reciprocal: str) -> Expression:
    return given[key] if key in given else operation("/", 1, given[reciprocal])


def _since(tests: Tests, time: Numbers, xp: Any) -> tuple[Numbers, Numbers]:
    """The number of tests so far, and the time since the last or since the start."""
    # Rounding must not move a time from just at a test to just after it.
    count = xp.maximum(xp.ceil((time * (1 - 1e-14) - tests.first) / tests.interval), 0)
    return count, xp.where(count > 0, time - tests.first - (count - 1) * tests.interval, time)


def _settling_time(rate: Numbers, repair: Numbers | None, xp: Any) -> float:
    """The shortest time over which a constant rate and its repair change the probability much."""
    speed = float(xp.max(rate + (0 if repair is None else repair)))
    return 1 / speed if 0 < speed < AT_ONCE else 1 / (float(xp.max(rate)) or 1e-300)


def _from_hazard(hazard: float, log_hazard: float) -> Chance:
    """The chance of a part that works with probability exp(-hazard)."""
    if hazard < TINY:
        return Chance.rare(log_hazard)
    working = math.exp(-hazard)
    return Chance(-math.expm1(-hazard), working) if working > TINY else Chance.rare(-hazard).opposite()


def _from_tail(log: float) -> Chance:
    tail = math.exp(log)
    return Chance(tail, 1 - tail) if tail > TINY else Chance.rare(log)


@dataclass(frozen=True)
class Fixed(Law):
    """The same probability at all times."""

    value: Numbers

    @property
    def depends_on_time(self) -> bool:
        return False

    def chance(self, time: float) -> Chance:
        return Chance.of(self.value)

    def course(self, time: Numbers, xp: Any) -> Course:
        if isinstance(self.value, Decimal):
            return Course(*self.chance(0)[:2], 0.0)
        return Course(self.value, 1 - self.value, 0.0)

    @property
    def onset(self) -> Onset:
        return Onset.NONE

    def timing(self, end: float, xp: Any) -> Timing:
        return Timing()

    def formula(self, given: Given, time: Expression) -> Expression:
        return given["prob"]

    def describe(self) -> str:
        return f"fixed probability {float(self.value):.15g}"


@dataclass(frozen=True)
class Computed(Fixed):
    """The value of an Open-PSA expression of the time, at the time for which it was evaluated."""

    @property
    def depends_on_time(self) -> bool:
        return True

    def chance(self, time: float) -> Chance:
        return super().chance(time)._replace(exact=False)

    def course(self, time: Numbers, xp: Any) -> Course:
        return super().course(time, xp)._replace(intensity=None)

    @property
    def onset(self) -> Onset:
        return Onset.UNKNOWN

    def formula(self, given: Given, time: Expression) -> Expression:
        return given[COURSE]

    def describe(self) -> str:
        return "an Open-PSA expression of the time"


@dataclass(frozen=True)
class Initiator(Law):
    """An initiating event, which happens at a rate and takes no time."""

    rate: float

    @property
    def depends_on_time(self) -> bool:
        return False

    @property
    def frequency(self) -> float:
        return self.rate

    def chance(self, time: float) -> Chance:
        return _NEVER

    def course(self, time: Numbers, xp: Any) -> Course:
        return Course(0.0, 1.0, self.rate)

    @property
    def never_fails(self) -> bool:
        return not self.rate

    def timing(self, end: float, xp: Any) -> Timing:
        return Timing()

    def formula(self, given: Given, time: Expression) -> Expression:
        return given["frequency"]

    def describe(self) -> str:
        return f"frequency {self.rate:g}/h"


@dataclass(frozen=True)
class Exponential(Law):
    """A constant failure rate, and perhaps a repair that starts at once."""

    rate: float
    repair: float = 0.0

    def chance(self, time: float) -> Chance:
        if self.rate == 0 or time == 0:
            return _NEVER
        total = self.rate + self.repair
        if not self.repair or self.rate * time < TINY:
            return _from_hazard(self.rate * time, math.log(self.rate) + math.log(min(time, 1 / total)))
        failed = -math.expm1(-total * time) / (1 + self.repair / self.rate)
        return Chance(failed, (self.repair + self.rate * math.exp(-total * time)) / total)

    def course(self, time: Numbers, xp: Any) -> Course:
        total = xp.maximum(self.rate + self.repair, 1e-300)
        working = xp.where(self.rate > 0, (self.repair + self.rate * xp.exp(-total * time)) / total, 1.0)
        return Course(self.rate / total * -xp.expm1(-total * time), working, self.rate * working)

    @property
    def never_fails(self) -> bool:
        return not self.rate

    @property
    def ages(self) -> bool:
        return not self.repair and not self.never_fails

    def timing(self, end: float, xp: Any) -> Timing:
        return Timing(_settling_time(self.rate, self.repair, xp))

    def formula(self, given: Given, time: Expression) -> Expression:
        rate = _rate(given, "lambda", "mttf")
        if self.rate and self.repair:
            return operation("GLM", 0, rate, _rate(given, "repair", "mttr"), time)
        return operation("exponential", rate, time)

    def describe(self) -> str:
        return f"failure rate {self.rate:g}" + (f", repair rate {self.repair:g}" if self.repair else "")


@dataclass(frozen=True)
class Tested(Law):
    """A constant failure rate whose failures stay hidden until a proof test.

    At the instant of a test, the value is that just before it.
    """

    rate: float
    interval: float
    first: float
    # The rate at which what a test finds is repaired; None is at once.
    repair: float | None = None
    coverage: float = 1.0

    def chance(self, time: float) -> Chance:
        failed, working, _ = self.course(time, _SCALARS)
        if working > TINY or self.repair is not None:
            return Chance(failed, working) if failed else _NEVER
        since = _since(self.tests, time, _SCALARS)[1]
        return Chance.rare(-self.rate * (self.coverage * since + (1 - self.coverage) * time)).opposite()

    def course(self, time: Numbers, xp: Any) -> Course:
        rate, (tests, since) = self.rate * self.coverage, _since(self.tests, time, xp)
        failed, working = -xp.expm1(-rate * since), xp.exp(-rate * since)
        if self.repair is not None:
            # Each test finds the share `down` failed, and that share follows a linear recurrence.
            lost, regained = -xp.expm1(-rate * self.interval), self._mended(rate, self.interval, xp)
            turnover = xp.maximum(lost + regained, 1e-300)
            memory = (1 - turnover) ** xp.maximum(tests - 1, 0)
            down = lost / turnover * (1 - memory) - xp.expm1(-rate * self.first) * memory
            up = regained / turnover * (1 - memory) + xp.exp(-rate * self.first) * memory
            down, up, mended = (
                xp.where(tests > 0, down, 0.0),
                xp.where(tests > 0, up, 1.0),
                self._mended(rate, since, xp),
            )
            failed, working = up * failed + down * (1 - mended), up * working + down * mended
        unseen = self.rate * (1 - self.coverage) * time
        failed, working = failed - working * xp.expm1(-unseen), working * xp.exp(-unseen)
        return Course(failed, working, self.rate * working)

    def _mended(self, rate: Numbers, time: Numbers, xp: Any) -> Numbers:
        """The probability that what went into repair works after a time."""
        repair: Numbers = self.repair
        gap = xp.maximum(abs(repair - rate) * time, 1e-300)
        return xp.minimum(repair * time * (-xp.expm1(-gap) / gap) * xp.exp(-xp.minimum(rate, repair) * time), 1.0)

    @property
    def never_fails(self) -> bool:
        return not self.rate

    @property
    def tests(self) -> Tests:
        return Tests(self.interval, self.first)

    @property
    def ages(self) -> bool:
        return self.coverage < 1 and not self.never_fails

    def timing(self, end: float, xp: Any) -> Timing:
        tests = Tests(float(xp.max(self.interval)), float(xp.max(self.first)))
        return Timing(_settling_time(self.rate, self.repair, xp), tests)

    def formula(self, given: Given, time: Expression) -> Expression:
        rate = _rate(given, "lambda", "mttf")
        repair = [_rate(given, "repair", "mttr")] if self.repair is not None and self.repair < AT_ONCE else []
        schedule = [*repair, given["test"], given.get("first", given["test"]), time]
        if "coverage" not in given:
            return operation("periodic-test", rate, *schedule)
        found = operation("periodic-test", operation("*", rate, given["coverage"]), *schedule)
        missed = operation("exponential", operation("*", rate, operation("-", 1, given["coverage"])), time)
        # Each part stands once, so that a tool which bounds the formula by intervals finds it within [0, 1].
        return operation("-", 1, operation("*", operation("-", 1, found), operation("-", 1, missed)))

    def describe(self) -> str:
        parts = [f"failure rate {self.rate:g}", f"tested every {self.interval:g} h"]
        if self.first != self.interval:
            parts.append(f"first at {self.first:g} h")
        if self.repair is not None:
            parts.append(f"repair rate {self.repair:g}")
        if self.coverage != 1:
            parts.append(f"coverage {self.coverage:g}")
        return ", ".join(parts)


@dataclass(frozen=True)
class Erlang(Law):
    """A part that fails after a number of exponential phases, each of this rate."""

    rate: float
    phases: int

    def chance(self, time: float) -> Chance:
        mean = min(self.rate * time, 1e300)
        if mean == 0:
            return _NEVER
        # The chance of `phases` or more Poisson arrivals. Summing the smaller tail avoids cancellation.
        upper = mean < self.phases
        count = self.phases if upper else self.phases - 1
        log_first = count * math.log(mean) - mean - math.lgamma(count + 1)
        term, total = 1.0, 0.0
        while term > total * 1e-18:
            total += term
            term *= mean / (count + 1) if upper else count / mean
            count += 1 if upper else -1
        tail = _from_tail(log_first + math.log(total))
        return tail if upper else tail.opposite()

    def course(self, time: Numbers, xp: Any) -> Course:
        sides = xp.vectorize(lambda rate, at: Erlang(rate, self.phases).chance(at)[:2], otypes=[float, float])
        mean = xp.maximum(self.rate * time, 1e-300)
        last_phase = xp.exp((self.phases - 1) * xp.log(mean) - mean - math.lgamma(self.phases))
        failed, working = sides(self.rate, time)
        return Course(failed, working, self.rate * last_phase)

    @property
    def never_fails(self) -> bool:
        return not self.rate

    def timing(self, end: float, xp: Any) -> Timing:
        phases = self.phases + math.sqrt(self.phases) * xp.arange(-8.0, 25, 2)
        return Timing(landmarks=phases / (xp.median(self.rate) or 1e-300))

    def formula(self, given: Given, time: Expression) -> None:
        return None

    def describe(self) -> str:
        return f"Erlang, {self.phases} phases of rate {self.rate:g}"


@dataclass(frozen=True)
class Weibull(Law):
    """A Weibull life, whose cumulative hazard is (t / scale) ^ shape."""

    scale: float
    shape: float

    def chance(self, time: float) -> Chance:
        if time == 0:
            return _NEVER
        log_hazard = self.shape * (math.log(time) - math.log(self.scale))
        return _from_hazard(math.pow(time / self.scale, self.shape) if log_hazard < 700 else math.inf, log_hazard)

    def course(self, time: Numbers, xp: Any) -> Course:
        time = xp.maximum(time, 1e-300)
        hazard = xp.minimum((time / self.scale) ** self.shape, 1e300)
        return Course(-xp.expm1(-hazard), xp.exp(-hazard), self.shape * (hazard * xp.exp(-hazard)) / time)

    def timing(self, end: float, xp: Any) -> Timing:
        scale, shape = float(xp.median(self.scale)), float(xp.median(self.shape))
        # The intensity may have a pole at 0.
        early = min(scale, end) * xp.exp(xp.arange(-30.0, 0, 3) / shape)
        return Timing(landmarks=xp.concatenate([early, scale * xp.exp(xp.arange(5.0) / shape)]))

    def formula(self, given: Given, time: Expression) -> Expression:
        return operation("Weibull", given["rate"], given["shape"], 0, time)

    def describe(self) -> str:
        return f"Weibull, scale {self.scale:g}, shape {self.shape:g}"


@dataclass(frozen=True)
class Renewed(Law):
    """A part that wears, and that each proof test makes as new."""

    law: Weibull
    interval: float
    first: float

    def chance(self, time: float) -> Chance:
        return self.law.chance(_since(self.tests, time, _SCALARS)[1])

    def course(self, time: Numbers, xp: Any) -> Course:
        return self.law.course(_since(self.tests, time, xp)[1], xp)

    @property
    def tests(self) -> Tests:
        return Tests(self.interval, self.first)

    @property
    def ages(self) -> bool:
        return False

    def timing(self, end: float, xp: Any) -> Timing:
        tests = Tests(float(xp.max(self.interval)), float(xp.max(self.first)))
        # Just after a test the hazard is a power of the age, which no polynomial follows.
        return Timing(min(float(xp.min(self.law.scale)), tests.interval) * 1e-6, tests)

    def formula(self, given: Given, time: Expression) -> None:
        return None

    def describe(self) -> str:
        first = f", first at {self.first:g} h" if self.first != self.interval else ""
        return f"{self.law.describe()}, as new after a test every {self.interval:g} h{first}"


@dataclass(frozen=True)
class LogNormal(Law):
    """A life whose logarithm is normally distributed."""

    mean: float
    stddev: float

    def chance(self, time: float) -> Chance:
        if time == 0:
            return _NEVER
        x = (self.mean - math.log(time)) / (self.stddev * math.sqrt(2))
        if math.erfc(abs(x)) > TINY:
            return Chance(math.erfc(x) / 2, math.erfc(-x) / 2)
        # The asymptotic series of erfc, whose next term is below 1e-13 here.
        u = 1 / (2 * x * x)
        series = 1 - u * (1 - 3 * u * (1 - 5 * u * (1 - 7 * u)))
        tail = Chance.rare(-x * x + math.log(series / (2 * math.sqrt(math.pi))) - math.log(abs(x)))
        return tail if x > 0 else tail.opposite()

    def course(self, time: Numbers, xp: Any) -> Course:
        time, erfc = xp.maximum(time, 1e-300), xp.vectorize(math.erfc, otypes=[float])
        x = (self.mean - xp.log(time)) / (self.stddev * math.sqrt(2))
        return Course(erfc(x) / 2, erfc(-x) / 2, xp.exp(-x * x) / (time * self.stddev * math.sqrt(2 * math.pi)))

    def timing(self, end: float, xp: Any) -> Timing:
        return Timing(landmarks=xp.exp(xp.median(self.mean) + xp.median(self.stddev) * xp.arange(-8.0, 9, 2)))

    def formula(self, given: Given, time: Expression) -> None:
        return None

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

    def chance(self, time: float) -> Chance:
        return self.law.chance(self.exposure)

    def course(self, time: Numbers, xp: Any) -> Course:
        return self.law.course(self.exposure, xp)._replace(intensity=None)

    @property
    def onset(self) -> Onset:
        return Onset.UNKNOWN

    def timing(self, end: float, xp: Any) -> Timing:
        return Timing()

    def formula(self, given: Given, time: Expression) -> Expression | None:
        return self.law.formula(given, given["exposure"])

    def describe(self) -> str:
        return f"{self.law.describe()}, exposure {self.exposure:g}"
