"""The diagram as a file of its own."""

from faultlens.analysis.answers import EventFigures
from faultlens.analysis.status import Status
from faultlens.model.graph import Model
from faultlens.present.diagram.drawing import draw
from faultlens.present.diagram.unfolding import View
from faultlens.present.notes import reason as reason_of
from faultlens.present.svg_file import svg_file
from faultlens.tuples import NamedTuple

DEFAULT_BOXES = 3000


class DiagramFile(NamedTuple):
    text: str
    complete: bool
    # Sentences on what the file leaves out.
    notes: list[str]


def diagram_file(model: Model, root: str, answer: EventFigures, boxes: int = DEFAULT_BOXES) -> DiagramFile:
    drawing = draw(model, View(root, boxes, values=answer, whole_text=True), standalone=True)
    notes = []
    if drawing.hidden:
        notes.append("The tree is too large to draw whole: gates marked +n are collapsed. Draw one with --event.")
    for problem in dict.fromkeys(model.spoiled[name] for name in model.cone([root]) if name in model.spoiled):
        notes.append(f"Line {model.locate(problem.span).line}: {problem.message} What depends on it has no figure.")
    if reason := reason_of(answer.status, answer.units):
        notes.append(f"Figures are left out. {reason}")
    own = answer.statuses.get(root, Status())
    if said := reason_of(own, answer.units):
        notes.append(said)
    text = svg_file(drawing.svg)
    return DiagramFile(text, answer.status.complete and not drawing.hidden, notes)
