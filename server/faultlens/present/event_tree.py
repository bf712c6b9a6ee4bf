"""Draws event trees as SVG: headings on top, success straight on, failure down, and a row for each path."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from faultlens.analysis.branches import MOST_PATHS
from faultlens.analysis.sequences import Sequences
from faultlens.model.event_trees import EventTree, Path, Step
from faultlens.model.graph import Model
from faultlens.model.written_units import units_of
from faultlens.present import figures, wording
from faultlens.present.markup import Markup, stylesheet, tag
from faultlens.present.sequences import figure_columns
from faultlens.records import dataclass, field

MARGIN, _TITLE, COLUMN, ROW, _LINE, _GAP = 16, 26, 112, 28, 13, 28
_LETTER = 7.4
_NAME_LETTERS, _SMALL_LETTERS = 13, 18


@dataclass(eq=False)
class _Branch:
    """A line of the drawing, which starts in `column`. One without a step leads straight on to its path's row."""

    step: Step | None
    column: int
    path: Path | None = None
    steps: tuple[Step, ...] = ()
    children: "dict[object, _Branch]" = field(default_factory=dict)
    y: float = 0


def draw_event_trees(
    model: Model,
    answer: Sequences | None = None,
    initiator: str | None = None,
    *,
    selected: str | None = None,
    standalone: bool = False,
    interactive: bool = False,
) -> Markup:
    """Draws all the event trees below each other, or only the initiator's. Without an answer there are no figures.

    For the panel's clicks, a heading has `data-action="open"`, and a sequence or an end state `data-action="cutsets"`.
    `data-name` holds the event.
    """
    trees = [tree for name, tree in model.event_trees.items() if initiator in (None, name)]
    parts, width, height = [], 0.0, 0.0
    for tree in trees:
        drawing = _Drawing(model, tree, answer, selected, interactive)
        parts.append(tag("g", *drawing.parts(), transform=f"translate({MARGIN} {MARGIN + height:.0f})"))
        width, height = max(width, drawing.width), height + drawing.height + _GAP
    if standalone and answer:
        # A file is read without the editor, so it must say itself what its figures leave out.
        for line in textwrap.wrap(
            f"{key(answer)} {wording.caveat(answer)} ({wording.provenance(answer)})".strip(), int(width / 6.2)
        ):
            parts.append(tag("text", line, x=MARGIN, y=height + _LINE, class_="state"))
            height += _LINE + 2
        height += _GAP / 2
    width, height = width + 2 * MARGIN, max(height - _GAP, 0) + 2 * MARGIN
    label = f"Event tree of {', '.join(tree.name or tree.initiator.text for tree in trees)}"
    return tag(
        "svg",
        tag("title", label) if standalone else None,
        tag("style", stylesheet("present/event_tree.css")) if standalone else None,
        tag("rect", width=width, height=height, class_="paper") if standalone else None,
        tag("g", *parts, class_="interactive" if interactive else None),
        xmlns="http://www.w3.org/2000/svg",
        class_="event-tree",
        viewBox=f"0 0 {width:.0f} {height:.0f}",
        width=round(width),
        height=round(height),
        role="group" if interactive else "img",
        aria_label=label,
    )


def key(answer: Sequences) -> str:
    """Says what the figures on the branches are."""
    figure = next(iter(answer.branches.values()), None)
    return f"Each branch has its {figure.measure.noun}, given the path to it." if figure else ""


def _ordered_headings(tree: EventTree, paths: tuple[Path, ...]) -> list[str]:
    """The headings from left to right, in an order that every path keeps if there is such an order."""
    before: dict[str, set[str]] = {step.heading: set() for path in paths for step in path.steps}
    for path in paths:
        for first, second in pairwise(path.steps):
            before[second.heading].add(first.heading)
    waiting = dict.fromkeys([*(each for each in tree.headings if each in before), *before])
    order = []
    while waiting:
        order.append(next((each for each in waiting if waiting.keys().isdisjoint(before[each])), next(iter(waiting))))
        del waiting[order[-1]]
    return order


def _wrapped(text: str, letters: int, most: int) -> list[str]:
    lines = textwrap.wrap(text[: letters * (most + 2)], letters)
    return lines if len(lines) <= most else [*lines[: most - 1], f"{lines[most - 1][: letters - 1]}…"]


class _Drawing:
    def __init__(
        self,
        model: Model,
        tree: EventTree,
        answer: Sequences | None,
        selected: str | None,
        interactive: bool,
    ) -> None:
        self.model, self.tree, self.answer = model, tree, answer
        self.selected, self.interactive = selected, interactive
        self.paths = tree.paths[:MOST_PATHS]
        self.headings = _ordered_headings(tree, self.paths)
        # For each heading, the event that a click opens.
        self.events = {step.heading: step.event for path in reversed(self.paths) for step in path.steps if step.event}
        named = (step for path in self.paths for step in path.steps if not step.state or step.event == step.heading)
        self.events |= {step.heading: step.heading for step in named if step.heading in model.events}
        self.path_counts = Counter(path.sequence.text for path in tree.paths)
        self.branches = self._branches()
        self.leaves = [each for each in self.branches if each.path]
        self.right = (max(len(self.headings), *(each.column for each in self.branches if each.step), 0) + 1) * COLUMN
        self.width = self.height = 0.0

    def _branches(self) -> list[_Branch]:
        """All the branches from the top down, each before those that it forks into."""
        columns = {heading: place for place, heading in enumerate(self.headings, 1)}
        root = _Branch(None, 0)
        for number, path in enumerate(self.paths):
            branch = root
            for step in path.steps:
                column = max(columns[step.heading], branch.column + 1)
                branch = branch.children.setdefault(step, _Branch(step, column, None, (*branch.steps, step)))
            branch.children[number] = _Branch(None, branch.column + 1, path)
        found, pending = [], [root]
        while pending:
            found.append(pending.pop())
            success_first = sorted(found[-1].children.values(), key=lambda each: bool(each.step and each.step.failed))
            pending += reversed(success_first)
        return found

    def parts(self) -> Iterator[Markup]:
        """Yields the tree's SVG elements. `width` and `height` are final only after the last one."""
        heads = [self._initiator(), *map(self._heading, self.headings)]
        bottom = _TITLE + max(2, *(len(name) + len(text) for _, name, text, _ in heads)) * _LINE + 12
        for row, leaf in enumerate(self.leaves):
            leaf.y = bottom + 8 + (row + 0.5) * ROW
        for branch in reversed(self.branches):
            if levels := [each.y for each in branch.children.values()]:
                branch.y = min(levels)
        self.height = bottom + 8 + len(self.leaves) * ROW
        title = ": ".join(filter(None, (self.tree.title, self.tree.description))) or heads[0][3]
        if len(self.paths) < len(self.tree.paths):
            title = f"{title} (only the first {len(self.paths):,} of {len(self.tree.paths):,} paths are drawn)"
        top = [tag("text", title, y=14, class_="title")]
        for column, (event, name, text, whole) in enumerate(heads):
            kind = "heading" if column else "heading initiator"
            box = self._box(column * COLUMN, COLUMN, bottom, name, text)
            top.append(self._clickable(event, "open", kind, tag("title", whole), *box))
            x = (column + 1) * COLUMN
            yield tag("line", x1=x, x2=x, y1=bottom, y2=self.height, class_="guide")
        yield tag("g", *(each for branch in self.branches for each in self._edges(branch)), aria_hidden="true")
        yield from self._table(bottom, top)
        # Last and in one group, so that the panel can keep it in view over the rows.
        yield tag("g", *top, class_="head")
        self.width = max(self.width, len(title) * 8.2)

    def _initiator(self) -> tuple[str | None, list[str], list[str], str]:
        event = self.tree.initiator.text
        name, law = self.tree.name or event, self.model.laws.get(event)
        text = self.model.events[event].description
        rate = [figures.rate(law.frequency, units_of(self.model))] if law and law.frequency is not None else []
        lines = _wrapped(text, _SMALL_LETTERS, 2) + rate
        return event, _wrapped(name, _NAME_LETTERS, 3), lines, ": ".join(filter(None, (name, text)))

    def _heading(self, heading: str) -> tuple[str | None, list[str], list[str], str]:
        event = self.events.get(heading)
        described = self.model.events.get(heading if heading in self.model.events else event or "")
        text = self.tree.headings.get(heading) or (described.description if described else "")
        whole = ": ".join(filter(None, (heading, text)))
        return event, _wrapped(heading, _NAME_LETTERS, 3), _wrapped(text, _SMALL_LETTERS, 3), whole

    def _box(self, left: float, width: float, bottom: float, name: list[str], text: list[str]) -> Iterator[Markup]:
        yield tag("rect", x=left, y=_TITLE, width=width, height=bottom - _TITLE, class_="box")
        for place, line in enumerate(name + text):
            kind = "name" if place < len(name) else "description"
            yield tag("text", line, x=left + width / 2, y=_TITLE + 16 + place * _LINE, class_=kind)

    def _clickable(self, event: str | None, action: str, kind: str, *content: Markup) -> Markup:
        is_button = self.interactive and event is not None
        return tag(
            "g",
            *content,
            class_=f"{kind} selected" if event and event == self.selected else kind,
            data_name=event,
            data_action=action if event else None,
            role="button" if is_button else None,
            tabindex=0 if is_button else None,
        )

    def _fork_of(self, branch: _Branch) -> float:
        """The x at which a branch's line ends, and its children start."""
        columns = [each.column for each in branch.children.values() if each.step]
        if not columns and len(branch.children) > 1:
            return self.right - COLUMN / 4
        return min(columns) * COLUMN if columns else self.right

    def _edges(self, branch: _Branch) -> Iterator[Markup]:
        start = self._fork_of(branch)
        if branch is self.branches[0]:
            yield tag("path", d=f"M0 {branch.y:.1f}H{start:.0f}", class_="edge")
        for child in branch.children.values():
            step, end = child.step, self._fork_of(child)
            kind = "edge failed" if step and step.failed else "edge"
            if end > start:
                yield tag("path", d=f"M{start:.0f} {branch.y:.1f}V{child.y:.1f}H{end:.0f}", class_=kind)
            if step:
                label = self._label(step, child.column)
                text = tag(
                    "text",
                    wording.shortened(label, _NAME_LETTERS + 2),
                    x=child.column * COLUMN + 6,
                    y=child.y - 4,
                    class_="state",
                )
                yield self._clickable(step.event, "open", "branch", tag("title", label), text) if step.event else text
                if chance := self._chance(child):
                    # After the label where there is room, and else under the line.
                    x, y = (52, -4) if len(label) <= 7 and len(chance) <= 9 else (6, 11)
                    yield tag("text", chance, x=child.column * COLUMN + x, y=child.y + y, class_="value chance")

    def _chance(self, branch: _Branch) -> str:
        figure = self.answer.branches.get((self.tree.initiator.text, branch.steps)) if self.answer else None
        if self.answer is None or figure is None:
            return ""
        is_nearly_certain = figure.lower is not None and 0.99995 <= figure.lower < 1
        digits = 2 if figure.value is None else 4 if figure.value > 0.99 else 3
        return "≈ 1" if is_nearly_certain else figures.cell(figure, self.answer.units, digits).text()

    def _label(self, step: Step, column: int) -> str:
        """The text on a branch: its state, after its event where the heading above does not name that."""
        state = step.state or ("fails" if step.failed else "works")
        if self.headings[column - 1 : column] != [step.heading]:
            return f"{step.event or step.heading} {state}"
        return state if step.event in (None, self.events.get(step.heading)) else f"{step.event} {state}"

    def _figure_columns(self, paths: list[Path]) -> list[tuple[str, list[str]]]:
        """The columns of figures, each as its title and a text for each path.

        Probabilities given the initiator are left out where every sequence has a figure that says more.
        """
        known = {row.event: row.consequence for row in self.answer.rows} if self.answer else {}
        sequences = [self.tree.sequences[path.sequence.text] for path in paths]
        drawn = [sequence for sequence in dict.fromkeys(sequences) if sequence.event in known]
        if not self.answer or not drawn:
            return []
        rows = [known[sequence.event] for sequence in drawn]
        if all(row.figure for row in rows) and any(row.figure != row.given for row in rows):
            rows = [row._replace(given=None) for row in rows]
        columns = []
        for column in figure_columns(self.answer, rows):
            texts = dict(zip(drawn, column.texts, strict=True))
            for sequence, text in texts.items():
                if text and (count := self.path_counts[sequence.name]) > 1:
                    texts[sequence] = f"{text} (all {count} paths)"
            columns.append((column.title, [texts.get(sequence, "") for sequence in sequences]))
        return columns

    def _table(self, bottom: float, top: list[Markup]) -> Iterator[Markup]:
        """Yields the rows to the right of the tree, one for each path. The table's headings are added to `top`."""
        paths = [leaf.path for leaf in self.leaves if leaf.path]
        sequences = [self.tree.sequences[path.sequence.text] for path in paths]
        columns = [
            ("Sequence", [wording.shortened(sequence.name, 40) for sequence in sequences]),
            *self._figure_columns(paths),
            ("End state", [wording.shortened(sequence.end_state or "", 40) for sequence in sequences]),
        ]
        rows, last = list(zip(*(texts for _, texts in columns), strict=True)), len(columns) - 1
        kinds = ["sequence-name", *["value"] * (last - 1), "end-state"]
        lefts: dict[int, float] = {}
        self.width = self.right
        for column, (title, texts) in enumerate(columns):
            if letters := max(map(len, texts), default=0):
                width = max(letters * _LETTER + 20, COLUMN + 20 if 0 < column < last else 80)
                name, *more = _wrapped(title, _SMALL_LETTERS, 2)
                top.append(tag("g", *self._box(self.width, width, bottom, [name], more), class_="heading"))
                lefts[column], self.width = self.width, self.width + width
        for number, (leaf, path, row) in enumerate(zip(self.leaves, paths, rows, strict=True)):
            sequence = self.tree.sequences[path.sequence.text]
            cells = {
                column: tag("text", row[column], x=left + 10, y=leaf.y + 4, class_=kinds[column])
                for column, left in lefts.items()
            }
            yield self._clickable(
                sequence.event,
                "cutsets",
                "sequence striped" if number % 2 else "sequence",
                tag("title", ": ".join(filter(None, (sequence.event, path.description)))),
                tag("rect", x=self.right, y=leaf.y - ROW / 2, width=self.width - self.right, height=ROW, class_="row"),
                *(cell for column, cell in cells.items() if column < last),
            )
            if sequence.end_state:
                yield self._clickable(sequence.end_state, "cutsets", "end", cells[last])
