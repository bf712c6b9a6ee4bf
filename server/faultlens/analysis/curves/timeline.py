"""The probability and the frequency of an event through the mission, and the figures that sum them up."""

from faultlens.analysis.answers import Answer, Valued
from faultlens.analysis.curves import jobs
from faultlens.analysis.curves.inputs import inputs_of, without_constants
from faultlens.analysis.curves.results import Point
from faultlens.analysis.notes import Substitute
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.question import Question
from faultlens.analysis.status import Status, combine, status_of
from faultlens.model.errors import UsageError
from faultlens.model.measuring import Limit, limits_on
from faultlens.records import dataclass
from faultlens.solving.dispatch import job
from faultlens.solving.strategy import for_curves
from faultlens.syntax.measures import PEAK, PFD, PFH

DEFAULT_POINTS, MOST_POINTS = 400, 1_000_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Timeline(Answer):
    """An event's curve and its summary figures.

    Where the frequency alone is unknown, the answer is still complete, and its notes say why.
    """

    # The mean probability and the mean frequency, under IEC 61508's names, and the highest probability.
    average: Valued
    frequency: Valued
    peak: Valued
    # The figure that the question asked for. It is None where that was not wanted.
    own: Valued | None = None
    needs_initiator: bool = False
    points: tuple[Point, ...] = ()
    limits: tuple[Limit, ...] = ()


def sil_of(answer: Valued) -> int | None:
    """The SIL band, 0 to 4, of a PFDavg or a PFH. A figure that leaves something out has none.

    It says nothing of the architecture. A figure within its error of a limit gets the lower band.
    """
    figure = answer.figure
    if figure.value is None or answer.status.leaves_out or not figure.measure.sil_limits:
        return None
    return sum(figure.value + figure.error < limit for limit in figure.measure.sil_limits)


def timeline(question: Question, points: int = DEFAULT_POINTS, *, with_own: bool = True) -> Timeline:
    if not 2 <= points <= MOST_POINTS:
        raise UsageError(f"A curve has from 2 to {MOST_POINTS:,} points.")
    of_frequency, entries = question.exactly(PFH), for_curves(question.dispatch.options)
    subject = of_frequency.subject
    average = figure_of(question.exactly(PFD))
    # What keeps the mean from being known keeps the other figures too.
    is_known = average.figure.value is not None
    peak, frequency = (
        figure_of(each) if is_known else each.without_figure(average.status)
        for each in (question.exactly(PEAK), of_frequency)
    )
    own = next((each for each in (average, frequency) if each.measure.same_figure_as(question.measure)), None)
    if own:
        own = Valued(**question.heading(own.status), figure=own.figure._replace(measure=question.measure))
    elif with_own or question.measure.needs_flight:
        own = figure_of(question) if is_known else question.without_figure(average.status)
    curve, found = Status(), None
    if is_known:
        inputs = inputs_of(subject)
        work = job(jobs.points, without_constants(subject, inputs), inputs, points, frequency.figure.value is not None)
        outcome = question.dispatch.race(entries, work)
        curve, found = status_of(outcome), outcome.value
    probabilities = combine(average.status, peak.status)
    if question.framing.needs_initiator:
        # Its probability is 0, and is not shown, so there is nothing that this could be taken to leave out.
        kept = tuple(note for note in probabilities.notes if not note.leaves_out)
        probabilities = probabilities._replace(notes=(*kept, Substitute.NEEDS_INITIATOR))
    return Timeline(
        status=combine(own.status.aside() if own else Status(), probabilities, frequency.status.aside(), curve),
        event=question.event,
        mission=subject.time,
        units=average.units,
        average=average,
        frequency=frequency,
        peak=peak,
        own=own,
        needs_initiator=question.framing.needs_initiator,
        points=tuple(found or ()),
        limits=tuple(each for each in limits_on(question.model, question.event) if not each.is_of_quantile),
    )
