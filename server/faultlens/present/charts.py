"""Bar charts for the report."""

from collections.abc import Sequence

from faultlens.present.markup import Markup, tag
from faultlens.present.wording import shortened

_ROW, _LABEL, _BAR, _FIGURE = 20, 220, 200, 140


def bar_chart(title: str, bars: Sequence[tuple[str, float, str]]) -> Markup:
    """A horizontal bar chart. Each bar has a label, a length from 0 to 1, and the figure that it stands for."""
    shapes = []
    for number, (label, length, figure) in enumerate(bars):
        y, width = number * _ROW, max(_BAR * length, 0.5)
        shapes += [
            tag(
                "text",
                tag("title", label),
                shortened(label, 32),
                x=_LABEL - 8,
                y=y + 14,
                class_="label",
            ),
            tag("rect", x=_LABEL, y=y + 3, width=width, height=_ROW - 6, rx=2),
            tag("text", figure, x=_LABEL + width + 6, y=y + 14),
        ]
    size = _LABEL + _BAR + _FIGURE, _ROW * len(bars)
    box = f"0 0 {size[0]} {size[1]}"
    return tag(
        "svg", *shapes, xmlns="http://www.w3.org/2000/svg", viewBox=box, class_="chart", role="img", aria_label=title
    )
