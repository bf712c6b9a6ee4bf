"""The files that an editor can save."""

from collections.abc import Callable, Iterable, Iterator

from faultlens.analysis.answers import Answer, CutSets, Selection, WeighedSet
from faultlens.analysis.branches import with_branches
from faultlens.analysis.curves.timeline import timeline
from faultlens.analysis.defaults import pose_by_default
from faultlens.analysis.effects import effects
from faultlens.analysis.quantities.every_event import every_figure
from faultlens.analysis.quantities.importance import importance
from faultlens.analysis.question import Question, pose
from faultlens.analysis.sequences import sequences
from faultlens.analysis.sets.cut_sets import cut_sets
from faultlens.analysis.targets import target
from faultlens.checks.verdicts import decide
from faultlens.formats.conversion import convert
from faultlens.formats.files import read_file, require_other_file, write_file
from faultlens.formats.loading import read_model, require_readable
from faultlens.model.conditions import conditions
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.present import notes, wording
from faultlens.present.curves import timeline_csv
from faultlens.present.diagram.file import diagram_file
from faultlens.present.effects import effects_csv
from faultlens.present.event_tree import draw_event_trees
from faultlens.present.input_data import basic_events_csv
from faultlens.present.numbers import counted, whole
from faultlens.present.requirements import requirements_csv
from faultlens.present.sequences import sequences_csv
from faultlens.present.spreadsheets import importance_csv, sets_csv
from faultlens.present.svg_file import svg_file
from faultlens.report.evidence import Brief, gather
from faultlens.report.rendering import rendered
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import PROB, Measure
from faultlens.tuples import NamedTuple

_MOST_ROWS = 25_000_000
_ROWS_BETWEEN_REPORTS = 10_000


class Wish(NamedTuple):
    """A request for an export. Without a measure, each kind of export uses its default."""

    model: Model
    event: str | None
    measure: Measure | None
    options: Options
    control: Control
    # Where it goes. Its ending chooses the format of a report.
    path: str = ""

    @property
    def subject(self) -> str:
        if self.event is None and self.model.top is None and self.model.candidates:
            raise UsageError("The model has no single top event. Choose an event in the panel, and export from there.")
        return target(self.model, self.event)

    def question(self) -> Question:
        """The question behind a CSV table, whose columns stay the same for programs unless a measure is asked for."""
        return pose_by_default(self.model, self.subject, self.measure, self.options, self.control)


class Made(NamedTuple):
    content: Iterable[bytes]
    complete: bool = True
    # Remarks to show the user once it is saved.
    notes: Iterable[str | None] = ()


def _of(answer: Answer, content: Iterable[bytes]) -> Made:
    is_whole = answer.status.is_whole
    return Made(content, is_whole, [None if is_whole else wording.reason(answer)])


def _write(model: Model, path: str, content: Iterable[bytes]) -> None:
    require_other_file(path, (source.name for source in model.sources))
    write_file(path, content)


def _report(wish: Wish) -> Made:
    brief = Brief((wish.event,) if wish.event else (), measure=wish.measure)
    evidence = gather(wish.model, brief, wish.options, wish.control)
    wish.control.report("Laying out the report")
    data, warnings = rendered(evidence, wish.path)
    said = [
        f"It shows {counted(evidence.unmet, 'requirement')} not met." if evidence.unmet else None,
        None if evidence.complete else "The analysis is partial, and the report says where.",
    ]
    return Made([data], evidence.complete and not warnings, [*said, *warnings])


def _diagram(wish: Wish) -> Made:
    """The fault tree as SVG, or the event tree for an initiator or a model without a top."""
    model, event, measure, options, control, _ = wish
    if event in model.event_trees or (event is None and model.top is None and model.event_trees):
        answer = with_branches(model, sequences(model, event, measure, options, control), options, control)
        svg = draw_event_trees(model, answer, event, standalone=True)
        return _of(answer, [svg_file(svg).encode()])
    file = diagram_file(model, wish.subject, every_figure(model, measure, options, control))
    return Made([file.text.encode()], file.complete, file.notes)


def _cut_sets(wish: Wish) -> Made:
    return _of(*_all_sets(wish))


def _importance(wish: Wish) -> Made:
    answer = importance(wish.question())
    return _of(answer, importance_csv(answer))


def _basic_events(wish: Wish) -> Made:
    return Made(basic_events_csv(wish.model))


def _requirements(wish: Wish) -> Made:
    verdicts = [decide(wish.model, query, wish.options, wish.control) for query in wish.model.queries]
    complete = all(each.status.complete for each in verdicts)
    return Made(requirements_csv(verdicts), complete, [None if complete else "Some queries have no complete answer."])


def _curve(wish: Wish) -> Made:
    answer = timeline(pose(wish.model, wish.subject, PROB, wish.options, wish.control), with_own=False)
    return _of(answer, timeline_csv(answer))


def _sequences(wish: Wish) -> Made:
    answer = sequences(wish.model, None, wish.measure, wish.options, wish.control)
    return _of(answer, sequences_csv(answer))


def _effects(wish: Wish) -> Made:
    answer = effects(
        wish.model, [wish.event] if wish.event else conditions(wish.model), wish.measure, wish.options, wish.control
    )
    return _of(answer, effects_csv(answer))


MAKERS: dict[str, Callable[[Wish], Made]] = {
    "report": _report,
    "diagram": _diagram,
    "cutsets": _cut_sets,
    "importance": _importance,
    "events": _basic_events,
    "requirements": _requirements,
    "curve": _curve,
    "sequences": _sequences,
    "effects": _effects,
}


def save(kind: str, wish: Wish, path: str) -> Made:
    """Writes the export that `kind` names in `MAKERS`. A model with a mistake is refused, as on the command line."""
    require_readable(wish.model, needs_top=False)
    made = MAKERS[kind](wish._replace(path=path))
    wish.control.raise_if_cancelled()
    _write(wish.model, path, made.content)
    return made


def save_cut_sets(wish: Wish, path: str) -> CutSets:
    answer, content = _all_sets(wish)
    _write(wish.model, path, content)
    return answer


def _all_sets(wish: Wish) -> tuple[CutSets, Iterator[bytes]]:
    (answer, sets), control = cut_sets(wish.question(), Selection(None)), wish.control
    total = answer.found
    if total > _MOST_ROWS:
        raise UsageError(
            f"{whole(total)} sets would fill the disk. Use `faultlens cutsets --all` with `--max-order` or `--cutoff`."
        )

    def watched() -> Iterator[WeighedSet]:
        for number, each in enumerate(sets):
            if number % _ROWS_BETWEEN_REPORTS == 0:
                control.raise_if_cancelled()
                control.report(f"{number:,} of {total:,} sets")
            yield each

    return answer, sets_csv(answer, watched(), wish.model.basic_events)


def saved_message(answer: CutSets, path: str) -> str:
    partial = "" if answer.status.complete else f" The list is partial. {wording.reason(answer)}"
    left_out = notes.left_out(answer.status, answer.units)
    return f"Saved {wording.set_count(answer)} to {path}.{partial} {left_out}".strip()


def save_converted(source: Model | str, path: str, event: str | None) -> list[str]:
    """Writes a model, or the one in the file `source`, in the format of `path`. Returns the warnings."""
    model = read_model([read_file(source)]) if isinstance(source, str) else source
    text, warnings = convert(model, path, None if event is None and model.candidates else target(model, event), None)
    _write(model, path, [text.encode()])
    return warnings
