"""The figure of an event above dynamic parts. Where those have only bounds, so has the figure."""

from collections.abc import Callable

from faultlens.analysis import notes
from faultlens.analysis.answers import Figure, Valued
from faultlens.analysis.precision import CHAIN_ERROR, settled
from faultlens.analysis.question import Question
from faultlens.analysis.status import State, Status, combine, unknown
from faultlens.circuit.nodes import NEGATIVE, POSITIVE
from faultlens.records import replace


def dynamic_figure(question: Question, as_usual: Callable[[Question], Valued]) -> Valued:
    dynamic = question.subject.dynamic
    assert dynamic is not None
    is_by_intensities = question.framing.is_by_intensities
    if question.has_figure or not question.framing.status.complete:
        answer = as_usual(question)
        figure, status = answer.figure.to_twelve_digits(), answer.status
        if is_by_intensities:
            figure, status = checked_frequency(figure, status, has_uncounted_order=bool(dynamic.uncounted))
        return replace(answer, figure=figure, status=status)
    circuit = question.circuit
    signs = dict(zip(circuit.names, circuit.polarities()[1:], strict=False))
    unsolved = [name for name, law in zip(circuit.names, question.subject.laws, strict=True) if law is None]
    if not dynamic.bounds or any(name in dynamic.wholes and name not in dynamic.bounds for name in unsolved):
        return question.without_figure()
    if is_by_intensities or circuit.roots[1:] or any(signs[name] == POSITIVE | NEGATIVE for name in dynamic.bounds):
        return question.without_figure(Status(notes=(notes.Remark.NO_DYNAMIC_BOUNDS,)))
    least, greatest = (
        as_usual(_at_bounds(question, {name: signs[name] == side for name in signs})) for side in (NEGATIVE, POSITIVE)
    )
    status = combine(least.status, greatest.status, dynamic.status)
    low, high = least.figure, greatest.figure
    if low.lower is None or high.upper is None:
        return replace(least, status=status, figure=Figure(question.measure))
    lower, upper = (
        settled((low.lower - low.error) * (1 - CHAIN_ERROR)),
        settled((high.upper + high.error) * (1 + CHAIN_ERROR)),
    )
    upper = upper if question.measure.is_per_hour else min(upper, 1.0)
    if status.state is State.WITHIN_TOLERANCE and not question.dispatch.accepts(lower, upper):
        status = status._replace(state=State.PARTIAL)
    return replace(least, status=status, figure=Figure(question.measure, lower=max(lower, 0.0), upper=upper))


def checked_frequency(figure: Figure, status: Status, *, has_uncounted_order: bool) -> tuple[Figure, Status]:
    """Says what a frequency leaves out. Where that is all that can fail the event, it is unknown, and not 0."""
    status = status.noting(notes.UncountedOrder()) if has_uncounted_order else status
    if figure.value == 0 and any(isinstance(each, notes.UncountedOrder | notes.UncountedSet) for each in status.notes):
        return Figure(figure.measure), combine(status, unknown(notes.Remark.NOTHING_SETS_OFF))
    return figure, status


def _at_bounds(question: Question, is_greatest: dict[str, bool]) -> Question:
    """The question in which each part that has only bounds is put at its least or its greatest law."""
    subject = question.subject
    assert subject.dynamic is not None
    bounds, laws, chances = subject.dynamic.bounds, list(subject.laws), list(subject.chances)
    for place, name in enumerate(subject.circuit.names):
        if name in bounds:
            laws[place] = law = bounds[name][is_greatest[name]]
            chances[place] = law.chance(subject.time)
    solved = subject.dynamic._replace(status=Status())
    return replace(question, subject=subject._replace(laws=tuple(laws), chances=tuple(chances), dynamic=solved))
