"""What the editor's panel draws: the tree, opened as far as the cursor and the chosen faults need."""

from collections.abc import Mapping, Sequence
from typing import Literal

from faultlens.analysis.answers import EventFigures, Explanation
from faultlens.model.graph import Model
from faultlens.model.traversal import reachable
from faultlens.present.diagram.unfolding import View, way_to

# How far the tree is open before the user opens or closes anything.
Opening = Literal["some", "all", "failed"]
MOST_BOXES = 2000
_BOXES = 48
_MOST_ORPHANS = 20
_COLUMNS = 8
_DRAWN_WHOLE = 24
# Further down than this, the drawing starts at a gate nearer to the event.
_DEEPEST = 24
_MOST_LIT = 120


def _starting_points(model: Model) -> set[str]:
    """The events that have a drawing of their own.

    These are the tops if there are several, and the headings, sequences and end states of the event trees.
    """
    trees = model.event_trees.values()
    names = {step.event for tree in trees for path in tree.paths for step in path.steps}
    names.update(name for tree in trees for each in tree.sequences.values() for name in (each.event, each.end_state))
    return {name for name in (*names, *(model.tops if model.tops[1:] else ())) if name}


def _main_root(model: Model) -> str | None:
    """The event that is drawn by default: the top.

    While the top is being typed, and is missing or defines nothing, the largest tree stands in.
    """
    top = model.top or next(iter(model.candidates), None)
    if top and (model.dependencies[top] or (model.events[top].kind != "broken" and model.events[top].declared)):
        return top
    orphans = [name for name, above in model.dependents.items() if not above and model.dependencies[name]]
    return max(orphans[:_MOST_ORPHANS], key=lambda name: len(model.cone([name])), default=top)


def root_for(model: Model, selected: str | None, shown: str | None = None) -> tuple[str | None, Sequence[str]]:
    """Where the drawing starts, and the gates on the way from there to the selected event.

    `shown` is where it started before.
    """
    main = _main_root(model)
    if selected is None:
        return main, ()
    starts = _starting_points(model)
    if selected in starts:
        return selected, [selected]
    above = reachable([selected], model.dependents.__getitem__)
    nearest = (name for name in above if name in starts or not model.dependents[name])
    preferred = (shown,) if main in starts else (main, shown)
    root = next((each for each in preferred if each in above), None) or next(nearest, selected)
    if main and not model.dependencies[root] and root not in starts:
        # A name that is half typed, or one that nothing uses, has no tree to show.
        return main, [main] if main == selected else ()
    way = way_to(model, root, selected) or [selected]
    way = way if len(way) <= _DEEPEST else way[-6:]
    return way[0], way


def panel_view(
    model: Model,
    root: str,
    way: Sequence[str],
    folding: Mapping[str, Sequence[str]],
    values: EventFigures,
    spread: Explanation | None,
    *,
    opening: Opening = "some",
) -> View:
    """What the panel shows of the tree. `folding` lists what the user has `expanded`, `collapsed` and `widened`."""
    collapsed = set(folding.get("collapsed", ()))
    reasons = spread.reasons if spread else {}
    faults = [name for name, reason in reasons.items() if reason.kind == "own"]
    lit = [root] if root in reasons else []
    for name in lit:
        lit += [each for each in reasons[name].because if each in reasons and each not in lit][: _MOST_LIT - len(lit)]
    if root not in reasons:
        lit = [each for name in faults[:8] for each in (way_to(model, root, name) or ())[:_DEEPEST]]
    return View(
        root,
        MOST_BOXES if opening == "all" else _BOXES,
        _COLUMNS if len(model.events) > _DRAWN_WHOLE and opening != "all" else None,
        expanded=folding.get("expanded", ()),
        collapsed=collapsed,
        widened=model.events if opening == "all" else folding.get("widened", ()),
        revealed={*(() if opening == "failed" else way), *lit, root} - collapsed,
        values=values,
        faults=faults,
        failed=reasons,
        selected=way[-1] if way else None,
        interactive=True,
        only_failed=opening == "failed",
    )
