"""Gives each box of a drawing its text, its size and its place. graphlay arranges the tree."""

from collections.abc import Iterator

import graphlay

from faultlens.model.graph import Model
from faultlens.present.diagram import symbols
from faultlens.present.diagram.labels import Label, wrapped
from faultlens.present.diagram.unfolding import STACK_FROM, Box, View, unfold
from faultlens.present.diagram.values import box_value

WIDTH, NARROW, LINE, STEM, ROW_GAP = 136, 64, 13, 7, 38
# A gate's many leaves stand in columns of compact rows, which keeps a real tree from being a ribbon.
ROW_WIDTH = 176
# The room that each character of a row's figure takes from its name, in letters.
_FIGURE_ROOM = 0.93


class Layout:
    def __init__(self, model: Model, view: View) -> None:
        self.model, self.view = model, view
        self.boxes = unfold(model, view)
        self.stacked: set[Box] = set()
        # The top centre of each box; for a stacked one, the top of its row on the column's line.
        self.places: dict[Box, tuple[float, float]] = {}
        self.row_tops: dict[Box, float] = {}
        self._columns = {box: list(self._columns_below(box)) for box in self.boxes}
        self.labels = {box: self._label(box) for box in self.boxes if box.role not in ("formula", "more")}
        lines = (label.lines for box, label in self.labels.items() if box not in self.stacked)
        # All the boxes that are not stacked have this height.
        self.height = 11 + LINE * max(lines, default=1)
        self.size = self._arrange()

    def _label(self, box: Box) -> Label:
        description, whole = self.model.events[box.name].description, self.view.whole_text
        if box not in self.stacked:
            return Label(wrapped(box.name, 16.5, 4 if whole else 1), wrapped(description, 21, 12 if whole else 3))
        room = 17 - _FIGURE_ROOM * len(box_value(self.view.values, box.name))
        return Label(wrapped(box.name, room, 6 if whole else 1), wrapped(description, 22, 12 if whole else 1))

    def row_height(self, box: Box) -> int:
        """The height of a stacked box. A transfer has one more line, which says where it leads."""
        return 12 + LINE * max(self.labels[box].lines + (box.role != "leaf"), 2)

    def depth(self, box: Box) -> int:
        """The distance from a box's top to the foot of its symbol. A formula has only the symbol."""
        return symbols.HEIGHT + (0 if box.formula else self.height + STEM)

    def _columns_below(self, box: Box) -> Iterator[list[Box]]:
        # On paper a closed gate cannot be opened, so it ends its branch like a leaf.
        ends = ("leaf",) if self.view.figures is None else ("leaf", "closed", "transfer")
        inputs = [child for child in box.children if child.link == "input"]
        leaves = [child for child in inputs if child.role in ends and not child.loops_to]
        if len(leaves) >= STACK_FROM:
            self.stacked.update(leaves)
        yield from ([child] for child in inputs if child not in self.stacked and child.role != "more")
        if len(leaves) >= STACK_FROM:
            count = -(-len(leaves) // max(STACK_FROM, int(len(leaves) ** 0.5 * 1.5)))
            rows = -(-len(leaves) // count)
            yield from (leaves[start : start + rows] for start in range(0, len(leaves), rows))
        yield from ([child] for child in box.children if child.link != "input" or child.role == "more")

    def _arrange(self) -> tuple[float, float]:
        graph, nodes = graphlay.Graph(), [[self.boxes[0]]]
        edges = []
        for number, node in enumerate(nodes):
            if node[0] in self.stacked:
                graph.node(width=ROW_WIDTH, height=sum(map(self.row_height, node)))
            else:
                graph.node(width=NARROW if node[0].role in ("formula", "more") else WIDTH, height=self.depth(node[0]))
            for column in self._columns[node[0]]:
                edges.append((number, len(nodes)))
                nodes.append(column)
        for edge in edges:
            graph.edge(*edge)
        layout = graphlay.layout_tree(graph, options={"sibling_gap": 14, "subtree_gap": 22, "row_gap": ROW_GAP})
        tops: dict[int, float] = {}
        for each in layout.nodes:
            top = each["center"]["y"] - each["size"]["height"] / 2
            tops[each["rank"]] = min(top, tops.get(each["rank"], top))
        for node, each in zip(nodes, layout.nodes, strict=True):
            x, y = each["center"]["x"] - (ROW_WIDTH / 2 - 4 if node[0] in self.stacked else 0), tops[each["rank"]]
            for box in node:
                self.places[box], self.row_tops[box] = (x, y), tops[each["rank"]]
                y += self.row_height(box) if box in self.stacked else 0
        return layout.bounds["max"]["x"], layout.bounds["max"]["y"]

    def start_in_corner(self) -> None:
        """Moves the top and its first inputs to the left edge. Each is the first of its row, so there is room."""
        column = [self.boxes[0]]
        while column:
            for box in column:
                self.places[box] = (4 if box in self.stacked else WIDTH / 2), self.places[box][1]
            column = next(iter(self._columns[column[0]]), [])
