"""Cuts the drawing of a large event tree into parts that each fit a page."""

import math
from collections.abc import Iterator
from xml.etree import ElementTree

from faultlens.present.event_tree import COLUMN, MARGIN, ROW
from faultlens.present.markup import Markup, tag
from faultlens.tuples import NamedTuple

_SVG = "{http://www.w3.org/2000/svg}"


class Tile(NamedTuple):
    row: int
    column: int
    svg: Markup


def tiles(svg: Markup, room: float, headroom: float) -> list[Tile]:
    """Cuts a drawing into parts of at most `room` by `headroom`. Empty if it fits whole.

    Each part has the headings, and only the rows that it shows.
    """
    root = ElementTree.fromstring(svg)
    width, height = float(root.attrib["width"]), float(root.attrib["height"])
    if width <= room and height <= headroom:
        return []
    *body, head = root[0][0]
    # The guides start at the foot of the headings, and the rows a little below.
    foot = next(float(each.attrib["y1"]) for each in body if each.get("class") == "guide")
    tall, first = (headroom - foot - 2 * MARGIN) // ROW * ROW, foot + 8
    # Parts are cut between columns, and the last is moved left until it ends with the tree.
    step, last = (room - MARGIN) // COLUMN * COLUMN, max(width - room, 0)
    lefts = sorted({min(number * step, last) for number in range(math.ceil(last / step) + 1)})
    found = []
    for row in range(math.ceil((height - 2 * MARGIN - first) / tall)):
        top = first + row * tall
        shown = min(tall, height - 2 * MARGIN - top) + 4
        rows = [_copy(each) for each in _flat(body) if _is_within(each, top, top + shown)]
        for column, left in enumerate(lefts, 1):
            wide, start = min(room, width), left - MARGIN
            upper = tag("svg", _copy(head), viewBox=f"{start:g} 0 {wide:g} {first:g}", width=wide, height=first)
            lower = tag(
                "svg", *rows, viewBox=f"{start:g} {top:g} {wide:g} {shown:g}", y=first, width=wide, height=shown
            )
            size = {"width": wide, "height": first + shown, "viewBox": f"0 0 {wide:g} {first + shown:g}"}
            whole = tag("svg", upper, lower, xmlns=_SVG[1:-1], class_="event-tree", **size)
            found.append(Tile(row + 1, column, whole))
    return found


def _flat(body: list[ElementTree.Element]) -> Iterator[ElementTree.Element]:
    """The drawing's elements with the group of branches unpacked, since a part needs only some of them."""
    for each in body:
        yield from each if each.get("aria-hidden") else [each]


def _is_within(element: ElementTree.Element, top: float, bottom: float) -> bool:
    """Whether an element belongs in the part from `top` to `bottom`.

    One without text, such as a line, is in every part, whose edge cuts it off.
    """
    levels = [float(each.attrib["y"]) for each in element.iter(f"{_SVG}text")]
    return not levels or any(top < level < bottom for level in levels)


def _copy(element: ElementTree.Element) -> Markup:
    return tag(element.tag.removeprefix(_SVG), element.text, *map(_copy, element), **element.attrib)
