"""Poses the questions of programs that name no measure.

For compatibility, such programs get the same figures as from a release in which models have no measure of their own,
unless the model states one. People are shown the model's own figure beside those.
"""

from faultlens.analysis.answers import Valued
from faultlens.analysis.question import Question, pose
from faultlens.model.graph import Model
from faultlens.model.measuring import default_measure, measure_of
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import AVG, FREQ, RATE, Measure


def pose_by_default(
    model: Model, event: str | None, measure: Measure | None, options: Options, control: Control | None = None
) -> Question:
    """The question for cut sets or importance. Without a measure, it is by the default for programs."""
    return pose(model, event, measure or default_measure(model), options, control)


def pose_for_sampling(
    model: Model, event: str | None, measure: Measure | None, options: Options, control: Control | None = None
) -> Question:
    """The question for an uncertainty analysis.

    Unless `prob` is asked for, the frequency of an event that needs an initiator is sampled as its mean.
    """
    question = pose_by_default(model, event, measure, options, control)
    is_asked_for = measure is not None or (model.measure_choice is not None and model.measure_choice.is_stated)
    return question.leading(FREQ) if question.measure == RATE and not is_asked_for else question


def own_figure_beside(question: Question) -> Valued | None:
    """The event's figure by the model's own measure, where that is another than the question's."""
    own = question.leading(measure_of(question.model))
    if own.measure.same_figure_as(question.measure):
        return None
    from faultlens.analysis.quantities.figure import figure_of

    return figure_of(own)


def pose_pair(
    old: Model,
    new: Model,
    events: tuple[str, str],
    measures: tuple[Measure, Measure] | None,
    options: Options,
    control: Control | None = None,
) -> tuple[Question, Question]:
    """The two sides of a comparison. Without measures, both are by the new model's, each with its own flight."""
    if measures is None:
        was, now = measure_of(old), measure_of(new)
        measures = was if was.keyword == now.keyword else now, now
    return pose(old, events[0], measures[0], options, control), pose(new, events[1], measures[1], options, control)


def pair_for_programs(old: Question, new: Question) -> tuple[Question, Question]:
    """The sides as programs get them by default: probabilities are those at the end of the mission."""
    measure = default_measure(new.model)
    if measure.same_figure_as(measure_of(new.model)):
        return old, new
    # The frequency of what needs an initiator stays a mean, since that at one instant hides a longer test interval.
    measure = AVG if new.framing.needs_initiator else measure
    return old.leading(measure), new.leading(measure)
