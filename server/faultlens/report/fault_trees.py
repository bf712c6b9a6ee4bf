"""The section that draws the fault trees."""

from collections.abc import Iterator

from faultlens.present.diagram.drawing import draw
from faultlens.present.diagram.sheets import Sheet, Sheets, sheets_of
from faultlens.present.diagram.values import key
from faultlens.present.numbers import counted
from faultlens.report.content import Block, Paragraph, Picture, Section, Span, remark
from faultlens.report.evidence import Evidence, Part

_MOST_FIGURES = 250
# A plant's trees fill volumes, so beside its event trees fewer are drawn, unless the trees alone are asked for.
_MOST_OF_A_PLANT = 40
_MOST_LINKS = 12
_KEY = (
    "A triangle is a transfer: it names the figure in which its gate is developed. ×n marks an event that is used "
    "n times, and a dashed arrow is propagation. A text that ends in … is whole among the input data."
)


def plan_figures(evidence: Evidence) -> Sheets:
    """Cuts the report's fault trees into figures.

    A sequence is drawn by its event tree, so the fault trees of the headings are drawn in its place.
    """
    model, parts = evidence.model, evidence.brief.parts
    trees = model.event_trees.values()
    outcomes = {name for tree in trees for each in tree.sequences.values() for name in (each.event, each.end_state)}
    roots = [name for name in (*evidence.detailed, *evidence.passed_over) if name not in outcomes]
    headings = [word.text for tree in trees for word in tree.mentions() if model.dependencies[word.text]]
    needed = set(model.cone(evidence.detailed))
    roots += sorted(headings, key=lambda name: name not in needed)
    most = _MOST_OF_A_PLANT if trees and set(parts) - {Part.SUMMARY, Part.TREES} else _MOST_FIGURES
    return sheets_of(model, roots if Part.TREES in parts else [], evidence.values, most)


def figure_section(evidence: Evidence, plan: Sheets) -> Section | None:
    return Section("Fault trees", _content(evidence, plan), wide=True) if plan.sheets else None


def _content(evidence: Evidence, plan: Sheets) -> Iterator[Block | None]:
    yield remark(_KEY, *key(evidence.values, evidence.model.cone(sheet.view.root for sheet in plan.sheets)))
    if plan.left_out:
        count, unseen = len(plan.sheets), counted(len(plan.left_out), "further gate")
        more = f" With --sections trees, up to {_MOST_FIGURES} are." if count < _MOST_FIGURES else ""
        text = f"The tree goes on below {unseen}, which the input data list. Only {count} figures are drawn.{more}"
        yield Paragraph(text, "caution")
    yield from (_figure(evidence, sheet) for sheet in plan.sheets)


def _figure(evidence: Evidence, sheet: Sheet) -> Picture:
    view, sources = sheet.view, [each for each in sheet.sources if each != sheet.number]
    caption = [Span(f"Figure {sheet.number}: {view.root}")]
    start = "continued from" if view.window and view.window.start else "transferred from"
    for place, source in enumerate(sources[:_MOST_LINKS]):
        before = ", " if place else f" {start} figure{'s' if sources[1:] else ''} "
        caption += [Span(before, "quiet"), Span(str(source), "quiet", f"figure-{source}")]
    caption += [Span(", …", "quiet")] if sources[_MOST_LINKS:] else []
    return Picture(draw(evidence.model, view).svg, "tree", caption, f"figure-{sheet.number}")
