"""Whether a mission fits the proof tests below an event.

A mean over a part of a test interval misses the time when a hidden failure is likeliest.
"""

import math
from collections.abc import Sequence

from faultlens.analysis import notes
from faultlens.model.law import Tests
from faultlens.syntax.measures import Measure, Summary

# Times that differ by less than this share differ by rounding alone.
_ROUNDING = 1e-9
# A common multiple of the intervals that is more than so many times the longest is no useful advice.
_LONGEST_ADVICE = 1000
# A test spoils one flight in each interval. With this many flights in it, a figure changes by about 1% or less.
_FEW_FLIGHTS = 300


def fits(mission: float, tests: Tests) -> bool:
    return _is_multiple(mission, tests.interval) and not _is_short(mission, tests.end_of_longest_wait)


def falls_in_flight(tests: Tests, flight: float) -> bool:
    """Whether tests come during flights, and often enough to matter."""
    is_on_the_ground = _is_multiple(tests.interval, flight) and (not tests.first or _is_multiple(tests.first, flight))
    return not is_on_the_ground and tests.interval < _FEW_FLIGHTS * flight


def misfits(mission: float, tests: Sequence[Tests], measure: Measure, *, ages: bool) -> list[notes.Note]:
    """The note, if any is due, that says how the mission fails to fit these tests.

    `ages` says that something below the event is never made wholly new.
    """
    unfit = [each for each in tests if not fits(mission, each)]
    if not unfit or measure.summary not in (Summary.MEAN, Summary.PER_FLIGHT):
        return []
    enough = _fitting_mission(tests)
    needs_life = ages or any(each.are_staggered for each in tests)
    longest, latest = max(each.longest_wait for each in unfit), max(unfit, key=lambda each: each.end_of_longest_wait)
    if _is_short(mission, longest):
        kind = notes.ShortMissionOfFlights if measure.needs_flight else notes.ShortMission
        return [kind(mission, longest, enough, needs_life)]
    if _is_short(mission, latest.end_of_longest_wait):
        return [notes.UnfinishedInterval(mission, latest.interval, enough, needs_life)]
    if measure.needs_flight:
        return [notes.UnevenMission(mission, max(each.interval for each in unfit), enough, needs_life)]
    return []


def _is_short(mission: float, time: float) -> bool:
    return mission < time * (1 - _ROUNDING)


def _is_multiple(time: float, interval: float) -> bool:
    count = time / interval
    return count > 1 - _ROUNDING and (count > 1 / _ROUNDING or abs(count - round(count)) <= _ROUNDING * count)


def _fitting_mission(tests: Sequence[Tests]) -> float:
    """The shortest mission to advise: a multiple of all the intervals that holds each longest wait.

    Where the intervals have no useful common multiple, it is a multiple of the longest alone.
    """
    intervals = [each.interval for each in tests]
    longest = max(intervals)
    from fractions import Fraction

    shares = (Fraction(longest / interval).limit_denominator(_LONGEST_ADVICE) for interval in intervals)
    multiple = math.lcm(*(share.denominator for share in shares))
    is_common = multiple <= _LONGEST_ADVICE and all(_is_multiple(longest * multiple, each) for each in intervals)
    period = longest * multiple if is_common else longest
    return period * math.ceil(max(each.end_of_longest_wait for each in tests) / period * (1 - _ROUNDING))
