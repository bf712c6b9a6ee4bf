"""Each figure of a sweep against the parameter, with its limit, as SVG."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from faultlens.analysis.margins import Sweep
from faultlens.present import figures
from faultlens.present.axes import BOTTOM, HEIGHT, LEFT, RIGHT, TOP, Axis, Plot, frame, levels, line, path_through
from faultlens.present.margins import asked, title_of
from faultlens.present.markup import Markup, tag

Series = Sequence[tuple[float, float | None]]


def sweep_plots(answer: Sweep, *, only_changing: bool = False) -> list[Plot]:
    """A plot for each query that has a number for its answer."""
    plots = []
    for place, verdict in enumerate(asked(answer)):
        amount = verdict.amount
        unit = answer.units.frequency if amount.is_frequency else figures.base_unit(amount).strip()
        size = figures.size_of(unit) if amount.is_frequency else 1.0
        known = [(float(each.value), each) for each in answer.points]
        values = [(x, _shown(each.verdicts[place].amount.value, size) if each.verdicts else None) for x, each in known]
        limits = [(x, _shown(each.limits[place], size) if each.verdicts else None) for x, each in known]
        is_level = len({y for _, y in values}) == len({y for _, y in limits}) == 1
        if (
            verdict.kind in ("prob", "value")
            and any(y is not None for _, y in values)
            and not (only_changing and is_level)
        ):
            is_whole = not any(each.verdicts[place].status.leaves_out for each in answer.points if each.verdicts)
            title = title_of(verdict, 60) + (f" ({unit})" if unit else "") + " (a part is left out)" * (not is_whole)
            plots.append(Plot(title, HEIGHT, list(_shapes(answer, values, limits))))
    return plots


def _shown(value: float | None, size: float) -> float | None:
    return None if value is None or not math.isfinite(value) else value / size


def _upright(numbers: Sequence[float]) -> Axis:
    low, high = min(numbers), max(numbers)
    if low > 0:
        return Axis(low / 1.5, high * 1.5, BOTTOM, TOP, True)
    return Axis(low, high + 0.1 * (high - low or 1), BOTTOM, TOP, False)


def _shapes(answer: Sweep, values: Series, limits: Series) -> Iterator[Markup]:
    within = answer.range
    x = Axis(float(within.low), float(within.high), LEFT, RIGHT, answer.is_logarithmic)
    y = _upright([each for _, each in (*values, *limits) if each is not None])
    for stretch in answer.stretches:
        left, right = x.at(float(stretch.low)), x.at(float(stretch.high))
        yield tag("rect", x=left, y=TOP, width=max(right - left, 1), height=BOTTOM - TOP, class_="holding")
    yield from (*levels(y), *frame(x, within.name + (f" ({within.unit})" if within.unit else "")))
    for series, kind in ((limits, "bound"), (values, "curve")):
        # An unknown figure leaves a gap.
        for _, group in groupby(series, key=lambda pair: pair[1] is None):
            if points := [(x.at(at), y.at(value)) for at, value in group if value is not None]:
                yield tag("polyline", points=path_through(points), class_=kind)
    yield from (
        tag("circle", cx=x.at(at), cy=y.at(value), r=2.5, class_="dot")
        for at, value in values
        if value is not None and len(values) <= 100
    )
    if any(each is not None for _, each in limits):
        yield from (line(LEFT, TOP - 10, LEFT + 22, TOP - 10, "limit"), tag("text", "limit", x=LEFT + 28, y=TOP - 6))
    if answer.stretches:
        yield tag("rect", x=LEFT + 90, y=TOP - 16, width=22, height=11, class_="holding")
        yield tag("text", "all requirements hold", x=LEFT + 118, y=TOP - 6)
    if within.current is not None and within.low <= within.current <= within.high:
        now = x.at(float(within.current))
        yield from (
            line(now, TOP, now, BOTTOM, "mark percentile"),
            line(LEFT + 280, TOP - 10, LEFT + 302, TOP - 10, "mark percentile"),
        )
        yield tag("text", f"now {within.text(within.current)}", x=LEFT + 308, y=TOP - 6)
