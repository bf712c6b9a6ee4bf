"""Cuts a fault tree into numbered figures, each of which fits a page at a size that can be read."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from faultlens.analysis.answers import EventFigures
from faultlens.model.graph import Model
from faultlens.present.diagram.layout import Layout
from faultlens.present.diagram.unfolding import View, branch_count
from faultlens.tuples import NamedTuple

# An A4 page on its side, less margins and caption, at the scale at which the smallest text has 7 pt.
ROOM = 1040, 620
_MOST_BRANCHES = 60
# The search for gates to open ends once this many have not fitted.
_MOST_MISSES = 4


class Sheet(NamedTuple):
    number: int
    view: View
    # The figures that transfer to this one.
    sources: list[int]


class Sheets(NamedTuple):
    sheets: list[Sheet]
    # The figure in which each gate is developed, and the gates that are in none.
    figures: Mapping[str, int]
    left_out: Sequence[str]


def sheets_of(model: Model, roots: Sequence[str], answer: EventFigures, most: int) -> Sheets:
    figures: dict[str, int] = {}
    sheets: list[Sheet] = []
    pending = list(dict.fromkeys(roots))
    sources: dict[str, list[int]] = {name: [] for name in pending}
    for root in pending:
        start, total = 0, branch_count(model, root)
        while len(sheets) < most and (start < total or root not in figures):
            number = len(sheets) + 1
            bare = View(root, 0, elsewhere={*figures, *sources}, whole_text=True, figures=figures, values=answer)
            view = _filled(model, bare, start, total)
            figures.setdefault(root, number)
            sheets.append(Sheet(number, view, [number - 1] if start else sources[root]))
            for box in Layout(model, view).boxes[1:]:
                if box.role == "open":
                    figures[box.name] = number
                elif box.role == "closed" and box.name not in sources:
                    pending.append(box.name)
                if box.role in ("closed", "transfer") and number not in sources.setdefault(box.name, []):
                    sources[box.name].append(number)
            assert view.window is not None
            start = max(view.window.stop, start + 1)
            if start < total and len(sheets) < most:
                sheets[-1] = sheets[-1]._replace(view=view._replace(continued=number + 1))
    return Sheets(sheets, figures, [name for name in pending if name not in figures])


def _fitted(model: Model, view: View) -> Layout | None:
    layout = Layout(model, view)
    return layout if layout.size[0] <= ROOM[0] and layout.size[1] <= ROOM[1] else None


def _filled(model: Model, view: View, start: int, total: int) -> View:
    """Fills one page: with as many of the root's branches from `start` as fit, and then as many open gates as fit."""
    ends = range(min(total, start + _MOST_BRANCHES), start, -1)

    def fits(end: int) -> bool:
        return _fitted(model, view._replace(window=range(start, end))) is not None

    place = 0 if ends and fits(ends[0]) else bisect_left(ends, True, key=fits)
    # A single formula may be wider than a page. The window is then empty, and the figure says that it lacks it.
    view = view._replace(window=range(start, ends[place] if place < len(ends) else start))
    layout, tried, misses = Layout(model, view), set[str](), 0
    while misses < _MOST_MISSES:
        name = next((box.name for box in layout.boxes if box.role == "closed" and box.name not in tried), None)
        if name is None:
            break
        tried.add(name)
        wider = view._replace(expanded={*view.expanded, name})
        if branch_count(model, name) <= _MOST_BRANCHES and (fitted := _fitted(model, wider)):
            view, layout = wider, fitted
        else:
            misses += 1
    return view
