"""Sweeps a parameter through a range, and finds the stretches in which all the requirements hold.

Only data change from point to point, so the workers keep their diagrams.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import cache, partial
from itertools import groupby

from faultlens.analysis.answers import Answer, Verdict
from faultlens.analysis.last_test import Jumps, jumps_between
from faultlens.analysis.status import Status, combine
from faultlens.model.errors import UsageError
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Model
from faultlens.model.overriding import mission_from, overridden
from faultlens.model.parameters import MISSION
from faultlens.model.queries import quantity_of
from faultlens.model.ranges import DesignRange, design_ranges
from faultlens.model.valuation import at_mission
from faultlens.model.written_units import units_of
from faultlens.records import dataclass
from faultlens.solving.options import Control, Options
from faultlens.syntax.tree import Query, Statement
from faultlens.tuples import NamedTuple

DEFAULT_POINTS, MOST_POINTS = 21, 10_000
# An end is found among numbers of this many digits, so to 0.1%. People are shown one digit fewer.
_DIGITS = 4
_MOST_TEETH, _MOST_PEAKS = 3, 6
_MOST_STEPS, _MOST_DIVISORS = 60, 8
# A range that spans this factor or more is searched on a logarithmic scale.
_WIDE = 100

Decide = Callable[[Model, Statement, Options, Control], Verdict]


class Point(NamedTuple):
    # In the unit of the range.
    value: Decimal
    # One for each query that was asked, with its limit if it has one. There are none where the value is refused.
    verdicts: Sequence[Verdict] = ()
    limits: Sequence[float | None] = ()
    refusal: str | None = None

    @property
    def holds(self) -> bool:
        """Whether all the requirements hold. An undecided one does not."""
        return self.refusal is None and all(each.requirement_met for each in self.verdicts)

    @property
    def status(self) -> Status:
        """The combined status of the requirements, without the other queries."""
        return combine(*(each.status for each in self.verdicts if each.asserted is not None))

    @property
    def is_undecided(self) -> bool:
        """Whether no requirement is known to fail, and yet not all are known to hold."""
        return not self.holds and all(each.requirement_met or each.holds is None for each in self.verdicts)

    @property
    def requirements_met(self) -> bool | None:
        return None if self.is_undecided else self.holds


class Stretch(NamedTuple):
    """A range of values in which all the requirements hold: at its ends, its rounded ends and the points between."""

    low: Decimal
    high: Decimal
    rounded_low: Decimal
    rounded_high: Decimal


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep(Answer):
    range: DesignRange
    is_logarithmic: bool
    has_requirements: bool
    points: Sequence[Point]
    stretches: Sequence[Stretch]
    # Whether other values hold too, but only by where the last test falls in the mission.
    is_jagged: bool
    # A rounded end at which a requirement is met by a figure that leaves something out, and what that is.
    left_out: tuple[Decimal, Status] | None
    # Where the parameter's own value fails: the nearest rounded one that does not.
    advice: Point | None
    # Whether the model gives the parameter a distribution, which each value of the sweep replaces.
    drops_uncertainty: bool


def sweep(
    model: Model,
    within: DesignRange,
    count: int,
    decide: Decide,
    options: Options,
    control: Control,
    *,
    only_requirements: bool = False,
) -> Sweep:
    if not 2 <= count <= MOST_POINTS:
        raise UsageError(f"A sweep has from 2 to {MOST_POINTS:,} points.")
    model = at_mission(model, options.mission)
    requirements = [each for each in model.queries if isinstance(each.node, Query) and each.node.asserted is not None]
    search = _Search(model, within, decide, options._replace(tolerance=None), control, requirements)
    is_logarithmic = within.low > 0 and within.high >= _WIDE * within.low
    points = [
        search.at(each, requirements if only_requirements else model.queries)
        for each in _grid(within, count, is_logarithmic)
    ]
    found = search.stretches(points) if requirements else []
    stretches = search.without_teeth(found)
    ends = search.ends(stretches)
    advice = search.advice(search.ends([each for each in stretches if search.jumps(each)]) or ends)
    statuses = (each.status for point in search.known.values() for each in point.verdicts)
    whole = combine(
        *(Status(each.state, each.engines, each.notes if each.limited else (), each.checks) for each in statuses)
    )
    return Sweep(
        status=whole,
        units=units_of(model),
        range=within,
        is_logarithmic=is_logarithmic,
        has_requirements=bool(requirements),
        points=points,
        stretches=stretches,
        is_jagged=stretches != found,
        left_out=next(((each.value, each.status) for each in ends if each.status.leaves_out), None),
        advice=advice,
        drops_uncertainty=within.name in model.values and bool(model.values[within.name].uncertain),
    )


def _grid(within: DesignRange, count: int, is_logarithmic: bool) -> list[Decimal]:
    low, high = float(within.low), float(within.high)
    shares = (step / (count - 1) for step in range(1, count - 1))
    inner = (low * (high / low) ** share if is_logarithmic else low + share * (high - low) for share in shares)
    return sorted({within.low, *(Decimal(f"{each:.9g}") for each in inner), within.high})


def _towards(goal: Decimal, start: Decimal, digits: int) -> Context:
    return Context(digits, ROUND_CEILING if goal > start else ROUND_FLOOR)


class _Search:
    def __init__(
        self,
        model: Model,
        within: DesignRange,
        decide: Decide,
        options: Options,
        control: Control,
        requirements: Sequence[Statement],
    ) -> None:
        self.model, self.range, self.requirements = model, within, requirements
        self.decide, self.options, self.control = decide, options, control
        self.exceeded = _exceeded(model)
        self.known: dict[Decimal, Point] = {}
        self.jumps = cache(self._jumps)

    def at(self, value: Decimal, queries: Sequence[Statement] | None = None) -> Point:
        """The point at a value, cached. It answers the requirements, unless other queries are given."""
        if value not in self.known:
            self.known[value] = self._evaluated(value, self.requirements if queries is None else queries)
        return self.known[value]

    def _model_at(self, value: Decimal) -> Model:
        name, text = self.range.name, self.range.text(value)
        return at_mission(self.model, mission_from(text)) if name == MISSION else overridden(self.model, {name: text})

    def _evaluated(self, value: Decimal, queries: Sequence[Statement]) -> Point:
        name = self.range.name
        self.control.raise_if_cancelled()
        self.control.report(f"{name} = {self.range.text(value)}")
        try:
            model = self._model_at(value)
        except UsageError as error:
            return Point(value, refusal=str(error))
        if other := next((each for each in _exceeded(model) if each not in self.exceeded and each != name), None):
            return Point(value, refusal=f"`{other}` would lie outside its range.")
        options = self.options._replace(mission=model.override) if name == MISSION else self.options
        verdicts = [self.decide(model, each, options, self.control) for each in queries]
        return Point(value, verdicts, [_limit(model, each) for each in queries])

    def stretches(self, points: Sequence[Point]) -> list[Stretch]:
        # The value in force counts too, so that the answer cannot contradict the verdicts that people see.
        current = self.range.current
        is_within = current is not None and self.range.low < current < self.range.high
        values = sorted({*(each.value for each in points), *([current] if is_within and current is not None else [])})
        found = []
        for holds, group in groupby(range(len(values)), key=lambda place: self.at(values[place]).holds):
            places = list(group)
            first, last = places[0], places[-1]
            if holds:
                low = self._edge(values[first], values[first - 1]) if first else values[0]
                high = self._edge(values[last], values[last + 1]) if values[last + 1 :] else values[-1]
                found.append(self._stretch(low, high))
        return found

    def _stretch(self, low: Decimal, high: Decimal) -> Stretch:
        return Stretch(low, high, self._rounded(low, high), self._rounded(high, low))

    def ends(self, stretches: Sequence[Stretch]) -> list[Point]:
        return [self.at(end) for each in stretches for end in (each.rounded_low, each.rounded_high)]

    def _jumps(self, stretch: Stretch) -> list[Jumps]:
        values = stretch.low, (stretch.low + stretch.high) / 2, stretch.high
        try:
            return jumps_between(values, list(map(self._model_at, values)))
        except UsageError:
            return []

    def without_teeth(self, stretches: list[Stretch]) -> list[Stretch]:
        """Cuts out what fails only near a jump, which the even steps of the sweep can pass over.

        A figure at the end of the mission peaks where a test is just due. A stretch ends before the first peak that
        fails, however many values hold between the later ones. Under a negation or a `por`, the figure peaks where a
        test has just been made. If all those peaks fail, the teeth between them are left.
        """
        parts = {each: self._sound_parts(each) for each in stretches}
        is_cut = any(self._fails(each, own.when_due(test)) for each in stretches for own, test in self._outer(each))
        # Beside a test that must not be due, a stretch without any holds only by luck.
        is_kept = not is_cut or self.range.name == MISSION
        return [part for each, own in parts.items() if is_kept or self.jumps(each) for part in own]

    def _outer(self, stretch: Stretch) -> list[tuple[Jumps, int]]:
        """The outermost jumps of each schedule, which are checked in place of all. The highest values come first."""
        schedules = self.jumps(stretch)
        # The peaks of one schedule rise or fall steadily. With several, the highest is where their tests coincide.
        count = _MOST_PEAKS if schedules[1:] else 1
        return [(each, test) for each in schedules for test in (*each.tests[::-1][:count], *each.tests[:count])]

    def _fails(self, stretch: Stretch, value: Decimal) -> bool:
        return stretch.low <= value <= stretch.high and not self.at(value).holds

    def _failing_side(self, stretch: Stretch, jumps: Jumps, test: int) -> Decimal | None:
        return next((each for each in jumps.sides(test) if self._fails(stretch, each)), None)

    def _sound_parts(self, stretch: Stretch) -> list[Stretch]:
        failing = (each for each in self._outer(stretch) if self._failing_side(stretch, *each) is not None)
        if (found := next(failing, None)) is None:
            return [stretch]
        return [part for each in self._apart_from(stretch, *found) for part in self._sound_parts(each)]

    def _apart_from(self, stretch: Stretch, jumps: Jumps, bad: int) -> list[Stretch]:
        """What is left of a stretch in which this jump fails."""
        side = partial(self._failing_side, stretch, jumps)
        for tests in (jumps.tests, jumps.tests[::-1]):
            if side(tests[0]) is None:
                place = bisect_left(tests, True, hi=tests.index(bad), key=lambda test: side(test) is not None)
                edge = self._edge(jumps.when_due(tests[place - 1]), side(tests[place]) or stretch.low)
                return [self._stretch(stretch.low, edge) if tests == jumps.tests else self._stretch(edge, stretch.high)]
        if self.range.name == MISSION:
            first = jumps.sides(jumps.tests[0])[0]
            return list(self._tooth(stretch.low, first))
        return [] if self._fails(stretch, jumps.when_due(bad)) else list(self._teeth_of(stretch, jumps))

    def _teeth_of(self, stretch: Stretch, jumps: Jumps) -> Iterator[Stretch]:
        """The parts of a stretch between its highest few jumps."""
        sides = [jumps.sides(test) for test in jumps.tests[-_MOST_TEETH - 1 :]]
        ends = [stretch.low, *(value for pair in sides for value in pair), stretch.high]
        for low, high in list(zip(ends[::2], ends[1::2], strict=True))[-_MOST_TEETH - 1 :]:
            yield from self._tooth(low, high)

    def _tooth(self, low: Decimal, high: Decimal) -> Iterator[Stretch]:
        """The stretch that holds between two values with no jump between them, if there is one."""
        if low < high and self.at(low).holds:
            yield self._stretch(low, high if self.at(high).holds else self._edge(low, high))
        elif low < high and self.at(high).holds:
            yield self._stretch(self._edge(high, low), high)

    def advice(self, ends: Sequence[Point]) -> Point | None:
        current = self.range.current
        if current is None or not ends or self.at(current).holds:
            return None

        def distance(point: Point) -> Decimal:
            return abs((point.value / current).ln()) if point.value * current > 0 else abs(point.value - current)

        nearest = min(ends, key=distance)
        if not nearest.status.leaves_out or not nearest.value > 0:
            return nearest
        # Per flight, an interval that does not divide the mission gets a warning, so one that does is better.
        mission = Decimal(f"{self.model.mission_time(self.model.override) / self.range.in_base_unit(Decimal(1)):.12g}")
        step = 1 if nearest.value < current else -1
        first = math.ceil(mission / nearest.value) if step > 0 else math.floor(mission / nearest.value)
        parts = (mission / count for count in range(first, first + step * _MOST_DIVISORS, step) if count > 0)
        tried = (
            self.at(each)
            for each in parts
            if each == Context(_DIGITS).plus(each) and self.range.low <= each <= self.range.high
        )
        return next((each for each in tried if each.holds and not each.status.leaves_out), nearest)

    def _edge(self, good: Decimal, bad: Decimal) -> Decimal:
        """The value at which the requirements hold that is next to one at which they do not."""
        for step in range(_MOST_STEPS):
            # A guess may creep towards the edge from one side, so every third step halves the gap.
            guess = (None if step % 3 == 2 else self._guess(good, bad)) or (good + bad) / 2
            value = _towards(good, bad, _DIGITS).plus(guess)
            if not min(good, bad) < value < max(good, bad):
                value = _towards(bad, good, _DIGITS).next_toward(good, bad) if good else bad
            if not min(good, bad) < value < max(good, bad):
                break
            good, bad = (value, bad) if self.at(value).holds else (good, value)
        return good

    def _guess(self, good: Decimal, bad: Decimal) -> Decimal | None:
        """Where a figure that fails would meet its limit, if it were a power of the parameter."""
        before, after = (_excesses(self.at(each)) for each in (good, bad))
        failing = [each.query for each in self.at(bad).verdicts if not each.requirement_met]
        shares = [
            before[key] / (before[key] - after[key])
            for key in failing
            if key in before and key in after and before[key] != after[key]
        ]
        if not shares or not 0 <= min(shares) <= 1 or good * bad <= 0:
            return None
        return Decimal(float(good) * float(bad / good) ** min(shares))

    def _rounded(self, end: Decimal, other: Decimal) -> Decimal:
        """Rounds an end of a stretch towards its other end, if the requirements still hold there."""
        value = _towards(other, end, _DIGITS - 1).plus(end)
        is_kept = end in (self.range.low, self.range.high) or not min(end, other) <= value <= max(end, other)
        return end if is_kept or not self.at(value).holds else value


def _exceeded(model: Model) -> list[str]:
    return [each.name for each in design_ranges(model) if each.is_exceeded]


def _limit(model: Model, statement: Statement) -> float | None:
    bound = statement.node.threshold if isinstance(statement.node, Query) else None
    if bound and not bound.has_measure:
        with suppress(BadValue):
            return float(quantity_of(model, bound).value)
    return None


def _excesses(point: Point) -> dict[str, float]:
    """By query: the logarithm of its value over its limit."""
    pairs = (
        (each.query, each.amount.value or 0.0, limit or 0.0)
        for each, limit in zip(point.verdicts, point.limits, strict=True)
    )
    return {
        query: math.log(value / limit) for query, value, limit in pairs if 0 < value < math.inf and 0 < limit < math.inf
    }
