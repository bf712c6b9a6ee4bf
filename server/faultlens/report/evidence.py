"""Gathers all that a report states."""

from collections.abc import Collection, Iterable, Sequence
from enum import Enum

from faultlens.analysis.answers import Answer, CutSets, EventFigures, Importance, Selection, Valued
from faultlens.analysis.branches import with_branches
from faultlens.analysis.curves.charts import has_curve, has_uncertain_data
from faultlens.analysis.curves.timeline import Timeline, timeline
from faultlens.analysis.curves.uncertainty import Uncertainty, uncertainty
from faultlens.analysis.effects import Effects, effects
from faultlens.analysis.margins import DEFAULT_POINTS, Sweep
from faultlens.analysis.overview import Overview, overview
from faultlens.analysis.quantities.every_event import every_figure
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.quantities.importance import importance
from faultlens.analysis.question import Question, pose
from faultlens.analysis.sequences import Sequences, sequences
from faultlens.analysis.sets.cut_sets import cut_sets
from faultlens.analysis.targets import target
from faultlens.checks.margins import margin, searchable
from faultlens.checks.review import Review, review
from faultlens.model.conditions import asserted_events, distinct, top_events
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.model.soundness import require_sound
from faultlens.model.valuation import at_mission
from faultlens.present.overview import worst_first
from faultlens.solving.dispatch import Dispatch
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import Measure
from faultlens.tuples import NamedTuple

DEFAULT_LIMIT = 50
# How many top gates are detailed if the file names none. What the model or the user names is always detailed.
_MOST_UNNAMED = 8


class Part(Enum):
    """The sections that can be chosen. The first page is always there."""

    SUMMARY = "summary"
    REQUIREMENTS = "requirements"
    RESULTS = "results"
    MARGINS = "margins"
    SEQUENCES = "sequences"
    EFFECTS = "effects"
    LATENT = "latent"
    WARNINGS = "warnings"
    ASSUMPTIONS = "assumptions"
    PROVENANCE = "provenance"
    DATA = "data"
    TREES = "trees"


def parts_named(texts: Iterable[str]) -> Collection[Part]:
    """The sections that `--sections` names. Each text may list several with commas, and no text at all means all."""
    names, known = [name.strip().lower() for text in texts for name in text.split(",")], [part.value for part in Part]
    for name in (each for each in names if each not in known):
        raise UsageError(f"The report has no section `{name}`. Choose from: {', '.join(known)}.")
    return [part for part in Part if not names or part.value in names]


class Brief(NamedTuple):
    """What a report is asked to hold."""

    # The events to analyse in place of the tops.
    events: Sequence[str] = ()
    parts: Collection[Part] = tuple(Part)
    limit: int = DEFAULT_LIMIT
    # The measure to use in place of the model's own.
    measure: Measure | None = None
    title: str = ""
    author: str = ""
    revision: str = ""


class EventResults(NamedTuple):
    """The answers about one event."""

    event: str
    sets: CutSets
    figure: Valued
    importance: Importance
    timeline: Timeline | None
    uncertainty: Uncertainty | None

    @property
    def answers(self) -> dict[str, Answer]:
        titles = ("Cut sets", "Figure", "Importance", "Curve", "Uncertainty")
        return {f"{title} of {self.event}": each for title, each in zip(titles, self[1:], strict=True) if each}


class Evidence(NamedTuple):
    """All the answers that a report is made of. Those that no chosen section needs are left empty."""

    # Evaluated for the mission time in force.
    model: Model
    options: Options
    brief: Brief
    overview: Overview
    # The conditions that are detailed, those that fail first; and those that are too many for that.
    detailed: Sequence[str]
    passed_over: Sequence[str]
    subjects: Sequence[EventResults]
    sequences: Sequences | None
    effects: Effects | None
    margins: Sequence[Sweep]
    values: EventFigures
    review: Review

    @property
    def answers(self) -> list[Answer]:
        own = [each for subject in self.subjects for each in subject.answers.values()]
        whole = [each for each in (self.overview, self.sequences, self.effects) if each]
        return [*own, *whole, *self.margins, self.review.findings, *self.review.verdicts]

    @property
    def complete(self) -> bool:
        return not any(each.status.limited for each in self.answers)

    @property
    def unmet(self) -> int:
        return sum(not each.requirement_met for each in self.review.verdicts)


def gather(model: Model, brief: Brief, options: Options, control: Control) -> Evidence:
    model, options = at_mission(model, options.mission), options._replace(engine_where_able=True)
    measure, parts = brief.measure, brief.parts
    asked, asserted = [target(model, name) for name in brief.events], asserted_events(model)
    main = asked or list(top_events(model))
    if not (main or asserted or model.event_trees):
        main = [target(model, None)]
    passed_over = [] if asked or model.tops else [name for name in main[_MOST_UNNAMED:] if name not in asserted]
    require_sound(model, model.cone(name for name in main if name not in passed_over))
    # A requirement is decided, however close the bounds have come.
    only = asked[0] if len(asked) == 1 and not model.event_trees else None
    reviewed = review(model, only, options._replace(tolerance=None), control)
    summed_up = overview(model, distinct(model, [*main, *asserted]), measure, options, control)
    sound = [name for name, each in summed_up.conditions.items() if each and name not in passed_over]
    detailed = worst_first(model, sound, reviewed.verdicts)
    found = sequences(model, None, measure, options, control) if model.event_trees else None
    return Evidence(
        model,
        options,
        brief,
        summed_up,
        detailed,
        passed_over,
        [_subject(model, name, brief, options, control) for name in detailed if Part.RESULTS in parts],
        with_branches(model, found, options, control) if found and Part.TREES in parts else found,
        effects(model, detailed, measure, options, control) if detailed and Part.EFFECTS in parts else None,
        [margin(model, each, options, control, DEFAULT_POINTS) for each in searchable(model) if Part.MARGINS in parts],
        every_figure(model, measure, options, control) if Part.TREES in parts else EventFigures(),
        reviewed,
    )


def _subject(model: Model, name: str, brief: Brief, options: Options, control: Control) -> EventResults:
    control.report(f"Analysing {name}")
    posed = pose(model, name, brief.measure, options, control)

    def question(own: Options = options) -> Question:
        """The question with a new dispatch, so that each analysis has the whole time limit."""
        return posed.within(Dispatch(own, control))

    return EventResults(
        name,
        cut_sets(question(), Selection(brief.limit))[0],
        figure_of(question()),
        importance(question()),
        timeline(question()) if has_curve(model, name) else None,
        # Sampling has one method only, so there is nothing that a cross-check could confirm.
        uncertainty(question(options._replace(cross_check=False)), swings=True)
        if has_uncertain_data(model, name)
        else None,
    )
