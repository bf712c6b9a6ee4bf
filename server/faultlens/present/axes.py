"""The frame and the axes that all plots share."""

import math
from collections.abc import Iterable, Iterator, Sequence

from faultlens.present.markup import Markup, tag
from faultlens.tuples import NamedTuple

WIDTH, LEFT, RIGHT, TOP, BOTTOM, HEIGHT = 640, 64, 590, 44, 254, 296


class Plot(NamedTuple):
    title: str
    height: float
    shapes: Sequence[Markup]


class Axis(NamedTuple):
    low: float
    high: float
    start: float
    end: float
    logarithmic: bool

    def at(self, value: float) -> float:
        measure = math.log if self.logarithmic else float
        low, high = measure(self.low), measure(self.high)
        share = (measure(min(max(value, self.low), self.high)) - low) / (high - low) if high > low else 0.5
        return self.start + share * (self.end - self.start)

    def label(self, tick: float) -> str:
        if not tick or (not self.logarithmic and 0.01 <= self.high < 1e8):
            return f"{tick:,.10g}"
        mantissa, _, exponent = f"{tick:.3e}".partition("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"

    def ticks(self) -> list[float]:
        if not self.high > self.low:
            return [self.low]
        if self.logarithmic and self.high >= 10 * self.low:
            first, last = math.floor(math.log10(self.low)), math.ceil(math.log10(self.high))
            leading = (1, 2, 5) if last - first <= 2 else (1,)
            values = [
                float(f"{each}e{power}")
                for power in range(first, last + 1, (last - first) // 9 + 1)
                for each in leading
            ]
        else:
            rough = (self.high - self.low) / 6
            step = next(
                size for each in (1, 2, 5, 10) if (size := each * 10.0 ** math.floor(math.log10(rough))) >= rough
            )
            values = [step * (math.floor(self.low / step) + number) for number in range(9)]
        return [each for each in values if self.low <= each <= self.high]


def line(x1: float, y1: float, x2: float, y2: float, kind: str) -> Markup:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, class_=kind)


def frame(x: Axis, caption: str, bottom: float = BOTTOM) -> Iterator[Markup]:
    for tick in x.ticks():
        yield line(x.at(tick), TOP, x.at(tick), bottom, "grid")
        yield tag("text", x.label(tick), x=x.at(tick), y=bottom + 16, class_="middle")
    yield tag("rect", x=x.start, y=TOP, width=x.end - x.start, height=bottom - TOP, class_="frame")
    yield tag("text", caption, x=(x.start + x.end) / 2, y=bottom + 34, class_="middle quiet")


def levels(y: Axis) -> Iterator[Markup]:
    for tick in y.ticks():
        yield line(LEFT, y.at(tick), RIGHT, y.at(tick), "grid")
        yield tag("text", y.label(tick), x=LEFT - 6, y=y.at(tick) + 4, class_="end")


def path_through(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.5g},{y:.1f}" for x, y in points)
