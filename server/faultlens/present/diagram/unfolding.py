"""Unfolds a model's graph into the tree that is drawn. What occurs again is drawn again, as a transfer."""

from collections.abc import Collection, Iterator, Mapping
from typing import Literal

from faultlens.analysis.answers import EventFigures
from faultlens.model.graph import Model
from faultlens.records import dataclass, field
from faultlens.syntax.tree import Formula
from faultlens.tuples import NamedTuple

_INPUTS_SHOWN = 32
_INPUTS_SHOWN_WIDENED = 400
_MOST_BOXES = 5000
_INPUTS_BESIDE_A_FAILURE = 3
STACK_FROM = 5
_NO_FIGURES = EventFigures()


class View(NamedTuple):
    root: str
    # About how many boxes are open at first, and how many columns they may take.
    budget: int = 3000
    columns: int | None = None
    expanded: Collection[str] = ()
    collapsed: Collection[str] = ()
    # Gates that show more of a long list of inputs.
    widened: Collection[str] = ()
    # Events that must be seen, with every event on their way to the root.
    revealed: Collection[str] = ()
    # Events that are drawn in another figure.
    elsewhere: Collection[str] = ()
    values: EventFigures = _NO_FIGURES
    # The events that fail of themselves, and all those that end up failed.
    faults: Collection[str] = ()
    failed: Collection[str] = ()
    selected: str | None = None
    interactive: bool = False
    # Boxes grow to hold their names and descriptions.
    whole_text: bool = False
    # On paper: the figure in which each gate is developed, which of the root's branches are in this one, and the
    # figure that has the next of them.
    figures: Mapping[str, int] | None = None
    window: range | None = None
    continued: int | None = None
    # Shows only the ways of the failures, and what the user has opened.
    only_failed: bool = False


@dataclass(eq=False)
class Box:
    # `leaf` has nothing below it; `formula` is a gate inside a `canfail`; `more` stands for inputs left out.
    role: Literal["open", "closed", "leaf", "transfer", "formula", "more"]
    name: str
    parent: "Box | None" = None
    # How it acts on its parent: as an input, or through canfail, fdep or ccf.
    link: str = "input"
    formula: Formula | None = None
    count: int = 0
    children: "list[Box]" = field(default_factory=list)
    # For a transfer that closes a loop, the box above that it repeats.
    loops_to: "Box | None" = None


def unfold(model: Model, view: View) -> list[Box]:
    """The boxes that a view of the model shows, breadth first."""
    wanted = {*(() if view.only_failed else _open_at_first(model, view)), *view.expanded}.difference(view.collapsed)
    opened = wanted.union(view.revealed)
    boxes, drawn = [Box("closed", view.root)], dict[str, Box]()
    for box in boxes:
        if box.role == "formula":
            assert box.formula is not None
            box.children = [_cause(each, box, box.link) for each in box.formula.operands]
        elif box.role == "closed":
            if not model.dependencies[box.name]:
                box.role = "leaf"
            elif box.name in drawn or (box.parent and box.name in view.elsewhere):
                box.role, box.loops_to = "transfer", _above(box) if model.loops else None
            elif box.name in opened and len(boxes) < _MOST_BOXES:
                # A gate that is open only for a failure's way through it shows just that way.
                narrow = box.name in view.failed and box.name not in wanted and box.name not in view.widened
                narrow = narrow and len(model.events[box.name].inputs) > _INPUTS_BESIDE_A_FAILURE
                limit = 0 if narrow and (view.only_failed or box.name != view.selected) else _limit(view, box.name)
                box.role, box.children, drawn[box.name] = "open", list(_below(model, view, box, limit)), box
        boxes += box.children
    return boxes


def _above(box: Box) -> Box | None:
    other = box.parent
    while other and (other.name != box.name or other.role != "open"):
        other = other.parent
    return other


def _open_at_first(model: Model, view: View) -> Iterator[str]:
    found, seen, boxes, columns = [view.root], {view.root}, 1, 1
    for name in found:
        below = model.dependencies[name][: _limit(view, name)]
        leaves = sum(not model.dependencies[each] for each in below)
        width = len(below) - leaves + (leaves if leaves < STACK_FROM else -(-leaves // STACK_FROM))
        if name == view.root or (
            boxes + len(below) <= view.budget and columns + width - 1 <= (view.columns or view.budget)
        ):
            boxes, columns = boxes + len(below), columns + max(width - 1, 0)
            fresh = [each for each in dict.fromkeys(below) if each not in seen and each not in view.elsewhere]
            seen.update(fresh)
            found += fresh
            yield name


def _limit(view: View, name: str) -> int:
    return _INPUTS_SHOWN if view.interactive and name not in view.widened else _INPUTS_SHOWN_WIDENED


def _inputs(model: Model, name: str) -> list[str]:
    event = model.events[name]
    return list(dict.fromkeys(event.inputs if event.kind != "basic" else ()))


def _causes(model: Model, name: str) -> Iterator[tuple[Formula, str]]:
    for cause in model.causes.get(name, ()):
        formula = _bare(cause.formula)
        # Each cause fails the event by itself, so an OR of them needs no gate.
        yield from ((each, cause.kind) for each in (formula.operands if formula.operator == "or" else [formula]))


def branch_count(model: Model, name: str) -> int:
    return len(_inputs(model, name)) + len(list(_causes(model, name)))


def _below(model: Model, view: View, box: Box, limit: int) -> Iterator[Box]:
    inputs, causes = _inputs(model, box.name), list(_causes(model, box.name))
    total = len(inputs) + len(causes)
    if view.window is not None and box.parent is None:
        start, stop = view.window.start, view.window.stop
        causes = causes[max(start - len(inputs), 0) : max(stop - len(inputs), 0)]
        shown, more = inputs[start:stop], total - stop
    else:
        shown = inputs[:limit] + [name for name in inputs[limit:] if name in view.revealed][:_INPUTS_SHOWN_WIDENED]
        more = len(inputs) - len(shown)
    yield from (Box("closed", name, box) for name in shown)
    yield from (_cause(formula, box, kind) for formula, kind in causes)
    if more:
        yield Box("more", box.name, box, count=more)


def _bare(formula: Formula) -> Formula:
    while formula.operator == "group":
        formula = formula.operands[0]
    return formula


def _cause(formula: Formula, parent: Box, link: str) -> Box:
    formula = _bare(formula)
    return Box("closed", formula.name.text, parent, link) if formula.name else Box("formula", "", parent, link, formula)


def way_to(model: Model, root: str, name: str) -> list[str] | None:
    """A shortest chain from the root down to an event; None where the event is not under it."""
    below, found = {name: name}, [name]
    for each in found:
        if each == root:
            way = [root]
            while way[-1] != name:
                way.append(below[way[-1]])
            return way
        for parent in model.dependents[each]:
            if parent not in below:
                below[parent] = each
                found.append(parent)
    return None
