"""Draws a fault tree as SVG. The same drawing serves the panel, files and reports."""

import textwrap
from collections.abc import Iterator, Sequence

from faultlens.model.graph import Model, holds_with
from faultlens.present import wording
from faultlens.present.diagram import symbols
from faultlens.present.diagram.layout import LINE, NARROW, ROW_GAP, ROW_WIDTH, STEM, WIDTH, Layout
from faultlens.present.diagram.unfolding import Box, View
from faultlens.present.diagram.values import box_facts, box_value, key
from faultlens.present.markdown import quoted
from faultlens.present.markup import Markup, join, stylesheet, tag
from faultlens.tuples import NamedTuple

_MARGIN = 28
# From the top of a stacked row to the line that leads into it.
_ROW_MIDDLE = 17
_MOST_LOOP_ARROWS = 4
# A viewer opens a file at its top left corner, so a wider drawing starts there.
_SCREEN = 1600
_CAPTION_LETTERS, _CAPTION_LINE = 110, 16


class Drawing(NamedTuple):
    svg: Markup
    boxes: list[Box]
    # Sentences that name its figures.
    key: list[str]

    @property
    def hidden(self) -> bool:
        """Whether some of the tree is left out."""
        return any(box.role in ("closed", "more") for box in self.boxes)


def draw(model: Model, view: View, *, standalone: bool = False) -> Drawing:
    return _Canvas(model, view).draw(standalone)


class _Canvas(Layout):
    def draw(self, standalone: bool) -> Drawing:
        if standalone and self.size[0] > _SCREEN:
            self.start_in_corner()
        loops = [box for box in self.boxes if box.loops_to]
        arrows = [self._loop_arrow(box) for box in loops] if len(loops) <= _MOST_LOOP_ARROWS else []
        linked = sorted(self.boxes[1:], key=self._carries)
        left = _MARGIN + (24 if arrows else 0)
        sentences = key(self.view.values, (box.name for box in self.boxes if box.name and box.role != "more"))
        # A file is read without the editor, so it holds its own key.
        caption = [line for each in sentences for line in textwrap.wrap(quoted(each), _CAPTION_LETTERS) if standalone]
        width = max(self.size[0] + left + _MARGIN, 6.2 * max(map(len, caption), default=0) + 2 * _MARGIN)
        height = self.size[1] + 2 * _MARGIN + (8 + _CAPTION_LINE * len(caption) if caption else 0)
        svg = tag(
            "svg",
            tag("title", f"Fault tree of {self.view.root}") if standalone else None,
            tag("style", stylesheet("present/diagram/diagram.css")) if standalone else None,
            tag("rect", x=-left, y=-_MARGIN, width=width, height=height, class_="paper") if standalone else None,
            tag("g", *arrows, *map(self._edge, linked), aria_hidden="true"),
            *map(self._box, self.boxes),
            *(
                tag("text", line, y=self.size[1] + 34 + _CAPTION_LINE * number, class_="caption")
                for number, line in enumerate(caption)
            ),
            xmlns="http://www.w3.org/2000/svg",
            class_="fault-tree",
            viewBox=f"{-left} {-_MARGIN} {width:.0f} {height:.0f}",
            width=round(width),
            height=round(height),
            role="tree" if self.view.interactive else "img",
            aria_label=f"Fault tree of {self.view.root}",
        )
        return Drawing(svg, self.boxes, sentences)

    def _is_failed(self, box: Box) -> bool:
        if box.formula is None:
            return box.role != "more" and box.name in self.view.failed
        return holds_with(box.formula, sum(map(self._is_failed, box.children)))

    def _carries(self, box: Box) -> bool:
        return box.parent is not None and self._is_failed(box) and self._is_failed(box.parent)

    def _edge(self, box: Box) -> Markup:
        assert box.parent is not None
        (x, y), (parent_x, parent_y) = self.places[box], self.places[box.parent]
        start = parent_y + self.depth(box.parent) - 6
        bus, lit = self.row_tops[box] - ROW_GAP / 2, " failed" if self._carries(box) else ""
        if box.link == "input":
            end = f"V{y + _ROW_MIDDLE:g}h8" if box in self.stacked else f"V{y:g}"
            return tag("path", d=f"M{parent_x:g} {start:g}V{bus:g}H{x:g}{end}", class_=f"edge{lit}")
        if any(each.link == "input" for each in box.parent.children):
            parent_x, start, bus = parent_x + 12, start + 5, bus - 7
        end = f"V{y:g}"
        line = tag(
            "path", tag("title", box.link), d=f"M{parent_x:g} {start:g}V{bus:g}H{x:g}{end}", class_=f"edge cause{lit}"
        )
        return (
            line
            if box.parent.formula
            else join(line, tag("path", d=f"M{parent_x:g} {start:g}l4.5 9h-9Z", class_=f"arrow{lit}"))
        )

    def _loop_arrow(self, box: Box) -> Markup:
        assert box.loops_to is not None
        (x, y), (from_x, from_y) = self.places[box], self.places[box.loops_to]
        side = 1 if x > from_x else -1
        x, from_x, middle = x + side * WIDTH / 2, from_x + side * WIDTH / 2, self.height / 2
        turn = (max if side > 0 else min)(x, from_x) + side * 10
        line = f"M{from_x:g} {from_y + middle:g}H{turn:g}V{y + middle:g}H{x:g}"
        return join(
            tag("path", d=line, class_="edge loop"),
            tag("path", d=f"M{x:g} {y + middle:g}l{side * 7} 3.5v-7Z", class_="arrow"),
        )

    def _box(self, box: Box) -> Markup:
        view, (x, y) = self.view, self.places[box]
        place, failed = f"translate({x:g} {y:g})", " failed" if self._is_failed(box) else ""
        if box.formula:
            vote = box.formula.operator == "vote"
            label = symbols.vote_label(box.formula.comparison, box.formula.k, len(box.children)) if vote else ""
            shape = box.formula.operator if box.formula.operator in ("and", "or", "vote") else "other"
            return tag(
                "g",
                symbols.symbol(shape, label),
                transform=place,
                class_=f"formula{failed}",
            )
        if box.role == "more":
            content = (
                self._frame(NARROW),
                tag("text", f"{box.count:,} more", y=self.height / 2 + 4, class_="description"),
                self._reference(view.continued, y=self.height + LINE),
            )
            return tag(
                "g",
                *content,
                transform=place,
                class_="more",
                **self._control(box, "widen", f"Show more inputs of {box.name}"),
            )
        event, uses = self.model.events[box.name], len(self.model.dependents[box.name])
        value, about_value = box_value(view.values, box.name), box_facts(view.values, box.name)
        if event.kind == "house":
            value, about_value = "", []
        states = {"shared": uses > 1, "fault": box.name in view.faults, "selected": box.name == view.selected}
        facts = [box.name, wording.kind_of(event), event.description, *map(quoted, about_value)]
        notes = {f"used in {uses} places": uses > 1, "failed": failed, "closes a loop": box.loops_to}
        facts += [note for note, applies in notes.items() if applies]
        return tag(
            "g",
            tag("title", "\n".join(filter(None, facts))),
            *(self._row(box, value, uses) if box in self.stacked else self._full(box, value, uses)),
            transform=place,
            class_=" ".join(["event", event.kind, box.role, *(state for state, on in states.items() if on)]) + failed,
            **self._control(box, "source", ", ".join(filter(None, facts))),
        )

    def _control(self, box: Box, action: str, label: str) -> dict[str, object]:
        if not self.view.interactive:
            return {}
        expanded = {"open": "true", "closed": "false"}.get(box.role)
        return {
            "data_name": box.name,
            "data_action": action,
            "role": "treeitem",
            "aria_label": label,
            "aria_expanded": expanded,
            "tabindex": -1,
        }

    def _frame(self, width: int = WIDTH) -> Markup:
        return tag("rect", x=-width / 2, width=width, height=self.height, rx=4, class_="box")

    def _below_box(self, *content: Markup | None) -> Markup:
        line = tag("path", d=f"M0 0v{-STEM}", class_="stem")
        return tag("g", line, *content, transform=f"translate(0 {self.height + STEM})")

    def _is_transfer(self, box: Box) -> bool:
        return box.role == "transfer" or (box.role == "closed" and self.view.figures is not None)

    def _reference(self, figure: int | None, **place: object) -> Markup | None:
        """On paper, the label that names the figure to which a transfer leads. None on a screen."""
        if self.view.figures is None:
            return None
        if figure is None:
            return tag("text", "not drawn", class_="reference", **place)
        return tag("a", tag("text", f"Figure {figure}", class_="reference", **place), href=f"#figure-{figure}")

    def _transfer_reference(self, box: Box, **place: object) -> Markup | None:
        return self._reference((self.view.figures or {}).get(box.name), **place) if self._is_transfer(box) else None

    def _symbol(self, box: Box) -> Markup:
        event = self.model.events[box.name]
        if self._is_transfer(box):
            return symbols.symbol("transfer", "↺" if box.loops_to else "")
        # A row's symbol is too small for a sign that can be read on paper.
        is_small = box in self.stacked and self.view.figures is not None
        drawn = symbols.event_symbol(event, signed=not is_small)
        return tag("g", drawn, data_action="fail") if self.view.interactive and event.kind == "basic" else drawn

    def _text(self, box: Box, top: float, x: int | None = None) -> Iterator[Markup]:
        label, side = self.labels[box], "" if x is None else " start"
        for number, line in enumerate([*label.name, *label.description]):
            kind = "name" if number < len(label.name) else "description"
            yield tag("text", line, x=x, y=top + LINE * number, class_=kind + side)

    def _toggle(self, box: Box) -> Markup | None:
        if box.role == "closed" and not self._is_transfer(box):
            sign = f"+{len(self.model.dependencies[box.name]):,}"
        elif box.role == "open" and self.view.interactive:
            sign = "−"
        else:
            return None
        width = 10 + 6.5 * len(sign)
        return tag(
            "g",
            tag("rect", x=-24 - width, y=10, width=width, height=16, rx=8),
            tag("text", sign, x=-24 - width / 2, y=22),
            class_="toggle",
            data_action="toggle" if self.view.interactive else None,
        )

    def _full(self, box: Box, value: str, uses: int) -> Sequence[Markup | None]:
        return [
            self._frame(),
            *self._text(box, (self.height - LINE * (self.labels[box].lines - 1)) / 2 + 4),
            _badge(WIDTH / 2 - 4, uses),
            self._below_box(
                self._symbol(box),
                tag("text", value, x=23, y=21, class_="value") if value else None,
                self._toggle(box),
                self._transfer_reference(box, y=42),
            ),
        ]

    def _row(self, box: Box, value: str, uses: int) -> Sequence[Markup | None]:
        lines, event = self.labels[box].lines, self.model.events[box.name]
        top = _ROW_MIDDLE + (4 if lines == 1 and box.role == "leaf" else -2)
        if event.kind == "house" and self.view.figures is not None:
            value = str(event.state).lower()
        return [
            tag("g", self._symbol(box), transform=f"translate(18 {_ROW_MIDDLE - 10.5:g}) scale(0.7)"),
            tag("rect", x=33, y=2, width=ROW_WIDTH - 39, height=self.row_height(box) - 7, rx=4, class_="box"),
            *self._text(box, top, 39),
            tag("text", value, x=ROW_WIDTH - 11, y=top + 1, class_="value end") if value else None,
            self._transfer_reference(box, x=62, y=top + LINE * lines),
            _badge(ROW_WIDTH - 9, uses),
        ]


def _badge(x: float, uses: int) -> Markup | None:
    width = 13 + 6.5 * len(str(uses))
    shapes = (
        tag("rect", x=x - width + 8, y=-6, width=width, height=12, rx=6),
        tag("text", f"×{uses}", x=x + 8 - width / 2, y=3.5),
    )
    return tag("g", *shapes, class_="badge") if uses > 1 else None
