"""The curve through the mission, the histogram of the samples and the tornado chart, as SVG."""

import math
from collections.abc import Sequence

from faultlens.analysis.answers import Valued
from faultlens.analysis.curves.results import Sampled
from faultlens.analysis.curves.timeline import Timeline, sil_of
from faultlens.analysis.curves.uncertainty import Uncertainty
from faultlens.model.written_units import Units
from faultlens.present.axes import (
    BOTTOM,
    HEIGHT,
    LEFT,
    RIGHT,
    TOP,
    WIDTH,
    Axis,
    Plot,
    frame,
    levels,
    line,
    path_through,
)
from faultlens.present.figures import heading, size_of, unit_of
from faultlens.present.markup import Markup, stylesheet, tag
from faultlens.present.numbers import short
from faultlens.present.wording import shortened
from faultlens.syntax.units import SHOWN_UNITS
from faultlens.tuples import NamedTuple

_ROW, _LABEL = 22, 170
# A saw-tooth falls to 0, so the axis ends this many decades below its mean.
_DEPTH = 3
_MOST_TEETH = 100


class _Mark(NamedTuple):
    """A labelled horizontal line across a plot."""

    label: str
    value: float


def _drawn(points: Sequence[tuple[float, float]]) -> list[Markup]:
    """The shapes of a curve. A saw-tooth too dense to make out becomes the band between its lows and its highs."""
    teeth = sum(
        first[1] > second[1] < third[1] for first, second, third in zip(points, points[1:], points[2:], strict=False)
    )
    if teeth <= _MOST_TEETH:
        # Of the points in one column of the picture, only the first, the extremes and the last can be seen.
        columns = _in_columns(points, 0.5).items()
        seen = ((x, y) for x, ys in columns for y in (ys if len(ys) < 5 else (ys[0], min(ys), max(ys), ys[-1])))
        return [tag("polyline", points=path_through(seen), class_="curve")]
    # Each column holds at least one whole tooth.
    columns = _in_columns(points, max(3 * (RIGHT - LEFT) / teeth, 2)).items()
    highs, lows = ([(min(max(x, LEFT), RIGHT), end(ys)) for x, ys in columns] for end in (min, max))
    return [
        tag("polygon", points=path_through([*highs, *reversed(lows)]), class_="envelope"),
        tag("polyline", points=path_through(highs), class_="curve"),
        tag("text", "shaded: the range between tests", x=RIGHT, y=TOP - 6, class_="end quiet"),
    ]


def _in_columns(points: Sequence[tuple[float, float]], width: float) -> dict[float, list[float]]:
    columns: dict[float, list[float]] = {}
    for x, y in points:
        columns.setdefault(LEFT + round((x - LEFT) / width) * width, []).append(y)
    return columns


def _curve(
    title: str,
    points: Sequence[tuple[float, float]],
    mean: _Mark,
    limits: Sequence[_Mark],
    bands: Sequence[float],
    units: Units,
) -> Plot:
    points = [(time / size_of(units.time), value) for time, value in points]
    limits = [each for each in limits if 0 < each.value < math.inf]
    shown = [value for _, value in points if value > 0] + [mean.value]
    lowest = max(min(shown), mean.value / 10**_DEPTH)
    low = math.floor(math.log10(min([lowest, *(each.value / 1.1 for each in limits)])))
    high = max(math.ceil(math.log10(max([*shown, *(each.value * 1.1 for each in limits)]))), low + 1)
    x, y = Axis(0, points[-1][0], LEFT, RIGHT, False), Axis(10.0**low, 10.0**high, BOTTOM, TOP, True)
    shapes = []
    for level, limit in enumerate(bands, 1):
        top, bottom = y.at(limit), y.at(limit / 10)
        if bottom - top > 1:
            kind = "band odd" if level % 2 else "band"
            shapes.append(tag("rect", x=LEFT, y=top, width=RIGHT - LEFT, height=bottom - top, class_=kind))
            shapes.append(tag("text", f"SIL {level}", x=RIGHT + 6, y=(top + bottom) / 2 + 4, class_="quiet"))
    drawn = _drawn([(x.at(time), y.at(value)) for time, value in points])
    caption = f"Time in {SHOWN_UNITS[units.time].split()[0]}"
    shapes += [*levels(y), *frame(x, caption), *drawn]
    shapes += [
        line(LEFT, y.at(mean.value), RIGHT, y.at(mean.value), "mark"),
        line(LEFT, TOP - 10, LEFT + 22, TOP - 10, "mark"),
        tag("text", mean.label, x=LEFT + 28, y=TOP - 6),
    ]
    for label, value in limits:
        shapes.append(line(LEFT, y.at(value), RIGHT, y.at(value), "limit"))
        shapes.append(
            tag("text", label, x=RIGHT - 6, y=y.at(value) + (-5 if y.at(value) > TOP + 16 else 13), class_="end limit")
        )
    return Plot(title, HEIGHT, shapes)


def curves(answer: Timeline, *, with_standard: bool = False) -> list[Plot]:
    """The plots of the probability and of the frequency over time, each only if it is known and not always 0.

    SIL bands are drawn only `with_standard`, or behind the model's own PFDavg or PFH.
    """
    probabilities = [(each.time, each.probability) for each in answer.points]
    frequencies = [(each.time, each.frequency) for each in answer.points if each.frequency is not None]
    both = (("Probability", answer.average, probabilities), ("Frequency", answer.frequency, frequencies))
    return [
        _timeline_plot(
            answer, name, mean, points, with_standard or (answer.own is not None and answer.own.measure == mean.measure)
        )
        for name, mean, points in both
        if mean.figure.value and points
    ]


def _timeline_plot(
    answer: Timeline, name: str, mean: Valued, points: Sequence[tuple[float, float]], with_bands: bool
) -> Plot:
    unit = unit_of(mean.measure, answer.units)
    size, value = size_of(unit), mean.figure.value or 0.0
    limits = []
    for measure, limit, _ in answer.limits:
        if measure.curve is mean.measure.curve:
            own = unit_of(measure, answer.units)
            label = f"limit of the {measure.noun}: {short(limit / size_of(own))}{own}"
            # A limit per flight hour stands at the probability that it allows at the end of a flight.
            label += f" × {measure.flight:g} h" if measure.needs_flight else ""
            limits.append(_Mark(label, limit * (measure.flight or 1.0) / size))
    bands = mean.measure.sil_limits if with_bands and sil_of(mean) is not None else ()
    marked = " (a part is left out)" if mean.status.leaves_out else ""
    return _curve(
        f"{name} of {answer.event}{f' ({unit})' if unit else ''}{marked}",
        [(time, each / size) for time, each in points],
        _Mark(f"mean {short(value / size)}{unit}", value / size),
        limits,
        [limit / size for limit in bands],
        answer.units,
    )


def _histogram(title: str, spread: Sampled, what: str, limits: Sequence[float]) -> Plot:
    bins = spread.histogram
    x = Axis(bins[0].low, bins[-1].high, LEFT, RIGHT, bins[0].low > 0)
    y = Axis(0, max(6, 1.05 * max(each.samples for each in bins)), BOTTOM, TOP, False)
    shapes = [*levels(y), *frame(x, what)]
    for low, high, samples in bins:
        width, top = max(x.at(high) - x.at(low) - 1, 4), y.at(samples)
        shapes.append(tag("rect", x=x.at(low), y=top, width=width, height=BOTTOM - top, class_="bar"))
    for limit in (each for each in limits if x.low <= each <= x.high):
        shapes.append(line(x.at(limit), TOP, x.at(limit), BOTTOM, "limit"))
        shapes.append(tag("text", f"limit {short(limit)}", x=x.at(limit) - 4, y=TOP + 14, class_="end limit"))
    values = (*(quantile.value for quantile in spread.quantiles), spread.mean)
    marks = dict(zip(("5%", "median", "95%", "mean"), values, strict=True))
    for number, (label, value) in enumerate(marks.items()):
        kind, left = "mark" if label == "mean" else "mark percentile", LEFT + 134 * number
        shapes += [
            line(x.at(value), TOP, x.at(value), BOTTOM, kind),
            line(left, TOP - 10, left + 16, TOP - 10, kind),
        ]
        shapes.append(tag("text", f"{label} {short(value, digits=3)}", x=left + 20, y=TOP - 6))
    return Plot(title, HEIGHT, shapes)


def _tornado(spread: Sampled, what: str, point: float) -> Plot:
    values = [point, *(value for each in spread.swings for value in each[1:])]
    bottom = TOP + _ROW * len(spread.swings) + 6
    x = Axis(min(values) / 1.05, max(values) * 1.05, _LABEL, RIGHT, min(values) > 0)
    shapes = list(frame(x, what, bottom))
    for number, (name, *ends) in enumerate(spread.swings):
        top = TOP + 6 + _ROW * number
        label = shortened(name, 22)
        shapes.append(tag("text", tag("title", name), label, x=_LABEL - 6, y=top + 12, class_="end"))
        for value, kind in zip(ends, ("bar", "bar high"), strict=True):
            left, right = sorted([x.at(point), x.at(value)])
            shapes.append(
                tag("rect", tag("title", short(value)), x=left, y=top, width=right - left, height=_ROW - 6, class_=kind)
            )
    shapes.append(line(x.at(point), TOP, x.at(point), bottom, "frame"))
    for left, kind, label in (
        (_LABEL, "bar", "at its 5th percentile"),
        (_LABEL + 170, "bar high", "at its 95th percentile"),
    ):
        shapes += [
            tag("rect", x=left, y=TOP - 16, width=14, height=11, class_=kind),
            tag("text", label, x=left + 20, y=TOP - 6),
        ]
    return Plot("Each uncertain datum alone, with the others at their means", bottom + HEIGHT - BOTTOM, shapes)


def spreads(answer: Uncertainty) -> list[Plot]:
    """The histogram and the tornado chart, as far as they are known."""
    if answer.spread is None:
        return []
    what, size = heading(answer.measure, answer.units), size_of(unit_of(answer.measure, answer.units))
    spread, marked = _divided(answer.spread, size), " (a part is left out)" if answer.status.leaves_out else ""
    title = f"{answer.sampling.samples:,} samples of {answer.event}{marked}"
    plots = [_histogram(title, spread, what, [limit.value / size for limit in answer.limits])]
    return [*plots, _tornado(spread, what, spread.point)] if spread.swings and spread.point is not None else plots


def _divided(spread: Sampled, size: float) -> Sampled:
    """The spread with its plotted values converted to a unit of this size."""
    return spread._replace(
        mean=spread.mean / size,
        point=spread.point and spread.point / size,
        quantiles=[each._replace(value=each.value / size) for each in spread.quantiles],
        histogram=[each._replace(low=each.low / size, high=each.high / size) for each in spread.histogram],
        swings=[each._replace(low=each.low / size, high=each.high / size) for each in spread.swings],
    )


def svg(plots: Sequence[Plot], *, standalone: bool = False) -> Markup:
    """One SVG with the plots below each other. Unless it stands alone, the page must have `present/plots.css`."""
    groups, height = [], 0.0
    for plot in plots:
        title = tag("text", shortened(plot.title, 80), x=LEFT, y=18, class_="title")
        groups.append(tag("g", title, *plot.shapes, transform=f"translate(0 {height:g})"))
        height += plot.height
    if standalone:
        groups[:0] = [
            tag("style", stylesheet("present/plots.css")),
            tag("rect", width=WIDTH, height=height, class_="paper"),
        ]
    label = "; ".join(each.title for each in plots)
    return tag(
        "svg",
        *groups,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {WIDTH} {height:g}",
        width=WIDTH,
        class_="plot",
        role="img",
        aria_label=label,
    )
