"""The Python API. It asks `analysis` the same questions as the command line and the editor do."""

import atexit
import os
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from faultlens.analysis import defaults, margins
from faultlens.analysis import effects as _effects
from faultlens.analysis import sequences as _sequences
from faultlens.analysis.answers import Selection
from faultlens.analysis.changes import Asked, changes
from faultlens.analysis.curves import timeline as _timeline
from faultlens.analysis.curves import uncertainty as _uncertainty
from faultlens.analysis.logic import explanation
from faultlens.analysis.quantities import importance as _importance
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.question import pose
from faultlens.analysis.sets import cut_sets as _cut_sets
from faultlens.analysis.sets import most_probable as _most_probable
from faultlens.analysis.targets import basic_event
from faultlens.api import publishing
from faultlens.api.answers import CutSet as CutSet
from faultlens.api.answers import CutSets as CutSets
from faultlens.api.answers import Difference as Difference
from faultlens.api.answers import Effects as Effects
from faultlens.api.answers import Explanation as Explanation
from faultlens.api.answers import Importance as Importance
from faultlens.api.answers import MostProbable as MostProbable
from faultlens.api.answers import Probability as Probability
from faultlens.api.answers import Report as Report
from faultlens.api.answers import Sequences as Sequences
from faultlens.api.answers import Sweep as Sweep
from faultlens.api.answers import Timeline as Timeline
from faultlens.api.answers import Uncertainty as Uncertainty
from faultlens.api.answers import Verdict as Verdict
from faultlens.checks.review import review
from faultlens.checks.verdicts import decide, decide_and_list
from faultlens.formats.files import read_file, require_other_file, write_file
from faultlens.formats.loading import read_model, read_text, require_readable
from faultlens.model import graph
from faultlens.model.conditions import top_events
from faultlens.model.errors import CrossCheckError as CrossCheckError
from faultlens.model.errors import FaultlensError as FaultlensError
from faultlens.model.errors import FileError as FileError
from faultlens.model.errors import ModelError as ModelError
from faultlens.model.errors import UsageError as UsageError
from faultlens.model.measuring import measure_of
from faultlens.model.overriding import measure_from, overridden, range_from
from faultlens.model.parameters import MISSION
from faultlens.model.queries import with_queries
from faultlens.solving.options import Control
from faultlens.solving.options import Options as Options
from faultlens.solving.pool import POOL
from faultlens.syntax.measures import PROB, Measure, as_written

atexit.register(POOL.close)
_DEFAULTS = Options()


class _UnlessStated(str):
    """A default measure, which gives way to the model's `measure` statement."""


_PROB_UNLESS_STATED = _UnlessStated(PROB.keyword)


class Model:
    """A fault tree as `load` or `loads` read it. It never changes."""

    def __init__(self, content: graph.Model) -> None:
        self._content = content

    @property
    def top(self) -> str | None:
        return self._content.top

    @property
    def tops(self) -> tuple[str, ...]:
        """All the top events. `top` is the first, unless the file names none of several."""
        return tuple(top_events(self._content))

    @property
    def basic_events(self) -> tuple[str, ...]:
        return self._content.basic_events

    @property
    def gates(self) -> tuple[str, ...]:
        return tuple(sorted(name for name, event in self._content.events.items() if event.kind in ("gate", "dynamic")))

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter, in hours or per hour. A deviate counts as its mean."""
        return {name: float(each.value) for name, each in self._content.values.items() if name != MISSION}

    @property
    def measure(self) -> str:
        """The measure that the editor and the report use, written as the `measure` arguments here take it."""
        return as_written(measure_of(self._content))

    def attributes(self, event: str) -> dict[str, str]:
        """The text that is attached to a basic event, by key."""
        return dict(self._content.events[basic_event(self._content, event)].attributes)

    def override(self, settings: Mapping[str, str | float | bool]) -> "Model":
        """The model with other values for parameters and events: numbers, expressions, or true or false."""
        texts = {
            name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in settings.items()
        }
        return Model(overridden(_readable(self), texts))


class Diagnostic(NamedTuple):
    """An `error`, a `warning` or a `note` on a model. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    severity: str
    code: str
    message: str


def _readable(model: Model) -> graph.Model:
    require_readable(model._content, needs_top=False)
    return model._content


def _measure(model: Model, text: str | None) -> Measure | None:
    return None if text is None or text is _PROB_UNLESS_STATED else measure_from(_readable(model), text)


def _names(given: str | Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def _require_counts(**counts: int | None) -> None:
    for name, count in counts.items():
        if count is not None and count < 0:
            raise UsageError(f"`{name}` cannot be negative.")


def load(path: str | os.PathLike[str], *more: str | os.PathLike[str], revision: str | None = None) -> Model:
    """Reads a model, even one with mistakes. Only Open-PSA may have several files.

    With a `revision`, it and its imports are read as git has them there.
    """
    if revision is None:
        return Model(read_model([read_file(os.fspath(each)) for each in (path, *more)]))
    if more:
        raise UsageError("Only one file can be read at a revision. Let it include the others.")
    from faultlens.formats.revisions import model_at

    return Model(model_at(os.fspath(path), revision))


def loads(text: str) -> Model:
    """Reads `.ft` or Open-PSA text."""
    return Model(read_text(text))


def check(model: Model, *, options: Options = _DEFAULTS) -> list[Diagnostic]:
    """All the diagnostics. One with the code `incomplete` says that a check could not be finished."""
    found = review(model._content, None, options).diagnostics
    return [Diagnostic(*model._content.locate(each.span)[:3], each.severity, each.code, each.message) for each in found]


def cut_sets(
    model: Model,
    event: str | None = None,
    *,
    limit: int | None = 20,
    max_order: int | None = None,
    cutoff: float | None = None,
    paths: bool = False,
    measure: str = _PROB_UNLESS_STATED,
    options: Options = _DEFAULTS,
) -> CutSets:
    """Counts the minimal cut sets, or path sets, and lists the leading ones: all of them if `limit` is None.

    The default `measure` is that of the model's `measure` statement, and else `prob`.
    """
    _require_counts(limit=limit, max_order=max_order)
    chosen = _measure(model, measure) or (PROB if paths else None)
    question = defaults.pose_by_default(_readable(model), event, chosen, options)
    return publishing.cut_sets(*_cut_sets.cut_sets(question, Selection(limit, max_order, cutoff, paths)))


def probability(model: Model, event: str | None = None, *, options: Options = _DEFAULTS) -> Probability:
    """The event's probability at the end of the mission, whatever the model's measure."""
    return figure(model, event, measure=PROB.keyword, options=options)


def figure(
    model: Model, event: str | None = None, *, measure: str | None = None, options: Options = _DEFAULTS
) -> Probability:
    """The event's figure by `measure`, by default the one that the editor and the report show. It is in `value`."""
    return publishing.figure(figure_of(pose(_readable(model), event, _measure(model, measure), options)))


def most_probable(
    model: Model, event: str | None = None, *, top: int = 1, options: Options = _DEFAULTS
) -> MostProbable:
    if top < 1:
        raise UsageError("`top` must be 1 or more.")
    return publishing.most_probable(_most_probable.most_probable(pose(_readable(model), event, PROB, options), top))


def importance(
    model: Model, event: str | None = None, *, measure: str = _PROB_UNLESS_STATED, options: Options = _DEFAULTS
) -> Importance:
    """Ranks the basic events by their importance to the event. The default `measure` is as for `cut_sets`."""
    question = defaults.pose_by_default(_readable(model), event, _measure(model, measure), options)
    return publishing.importance(_importance.importance(question))


def sequences(
    model: Model,
    event: str | None = None,
    *,
    measure: str | None = None,
    limit: int | None = None,
    options: Options = _DEFAULTS,
) -> Sequences:
    """The figures of the sequences and end states: of all event trees, or of one initiator, sequence or end state.

    The default `measure` is the model's. Sequences come in the order of the file. With a `limit`, the leading ones come
    by rank.
    """
    _require_counts(limit=limit)
    return publishing.sequences(_sequences.sequences(_readable(model), event, _measure(model, measure), options), limit)


def effects(
    model: Model, events: str | Iterable[str] = (), *, measure: str | None = None, options: Options = _DEFAULTS
) -> Effects:
    """What each basic event can do to each top, or to each of these events. The default `measure` is the model's."""
    return publishing.effects(_effects.effects(_readable(model), _names(events), _measure(model, measure), options))


def write_report(
    model: Model,
    path: str | os.PathLike[str],
    events: str | Iterable[str] = (),
    *,
    title: str = "",
    author: str = "",
    revision: str = "",
    sections: str | Iterable[str] = (),
    limit: int = 50,
    measure: str | None = None,
    options: Options = _DEFAULTS,
) -> Report:
    """Writes a report: a PDF if the path ends in `.pdf`, and else HTML. By default it has all the sections."""
    from faultlens.report.evidence import Brief, gather, parts_named
    from faultlens.report.rendering import rendered

    _require_counts(limit=limit)
    content, path = _readable(model), os.fspath(path)
    require_other_file(path, (source.name for source in content.sources))
    brief = Brief(
        _names(events), parts_named(_names(sections)), limit, _measure(model, measure), title, author, revision
    )
    evidence = gather(content, brief, options, Control())
    data, warnings = rendered(evidence, path)
    write_file(path, [data])
    return Report(evidence.complete, evidence.unmet, tuple(warnings))


def timeline(
    model: Model, event: str | None = None, *, points: int = _timeline.DEFAULT_POINTS, options: Options = _DEFAULTS
) -> Timeline:
    """The mean probability, the peak and the mean frequency over the mission, and the curve."""
    question = pose(_readable(model), event, PROB, options)
    return publishing.timeline(_timeline.timeline(question, points, with_own=False))


def uncertainty(
    model: Model,
    event: str | None = None,
    *,
    samples: int = _uncertainty.DEFAULT_SAMPLES,
    seed: int = 0,
    measure: str | None = None,
    swings: bool = False,
    options: Options = _DEFAULTS,
) -> Uncertainty:
    """Samples the uncertain data, and gives the spread of the event's figure. The same seed gives the same answer.

    The default `measure` is as for `cut_sets`, but a frequency is the mean over the mission.
    """
    question = defaults.pose_for_sampling(_readable(model), event, _measure(model, measure), options)
    return publishing.uncertainty(_uncertainty.uncertainty(question, samples, seed, swings=swings))


def query(model: Model, text: str | None = None, *, limit: int = 20, options: Options = _DEFAULTS) -> list[Verdict]:
    """Answers the queries in `text`, or else the model's own."""
    _require_counts(limit=limit)
    content = _readable(model) if text is None else with_queries(_readable(model), [text])
    return [publishing.verdict(decide_and_list(content, each, limit, options)[0]) for each in content.queries]


def explain(model: Model, failed: str | Iterable[str], event: str | None = None) -> Explanation:
    """Shows how the given faults spread, and whether they fail the event. Dynamic gates see them in this order."""
    return publishing.explanation(explanation.explain(_readable(model), event, _names(failed)))


def diff(
    old: Model,
    new: Model,
    event: str | None = None,
    *,
    limit: int = 20,
    measure: str | None = None,
    options: Options = _DEFAULTS,
) -> Difference:
    _require_counts(limit=limit)
    measures = (
        None if measure is None else (measure_from(_readable(old), measure), measure_from(_readable(new), measure))
    )
    asked = Asked(event, measures, limit, for_programs=True)
    return publishing.difference(changes(_readable(old), _readable(new), asked, decide, options, Control()))


def sweep(
    model: Model,
    name: str,
    low: str | float | None = None,
    high: str | float | None = None,
    *,
    points: int = margins.DEFAULT_POINTS,
    options: Options = _DEFAULTS,
) -> Sweep:
    """Answers the model's queries at each of several values of `name`.

    `low` and `high` may have units, as in `"1 y"`. Without them, the parameter's declared range is taken.
    """
    if (low is None) != (high is None):
        raise UsageError("Give both ends of the range, or neither.")
    content = _readable(model)
    within = range_from(content, name, None if low is None else f"{low} .. {high}")
    return publishing.sweep(margins.sweep(content, within, points, decide, options, Control()))
