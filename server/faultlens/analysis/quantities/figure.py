"""The figure of an event, by whichever method its measure needs."""

from faultlens.analysis.answers import Figure, Valued
from faultlens.analysis.framing import Framing
from faultlens.analysis.precision import filled, folded
from faultlens.analysis.quantities.probability import estimate, figure_from
from faultlens.analysis.quantities.probability_job import Estimate, estimates_job
from faultlens.analysis.question import Question, Survey, is_pointwise, weights_for
from faultlens.analysis.status import Status, combine
from faultlens.analysis.subject import Subject
from faultlens.circuit.evaluation import marks_below
from faultlens.circuit.transforms import with_roots
from faultlens.model.written_units import units_of
from faultlens.records import replace
from faultlens.solving import strategy
from faultlens.solving.dispatch import job


def figure_of(question: Question) -> Valued:
    question = question.whole.within(question.dispatch) if question.whole else question
    if question.subject.dynamic is None:
        return _of_independent_events(question)
    from faultlens.analysis.dynamic.figure import dynamic_figure

    return dynamic_figure(question, _of_independent_events)


def _of_independent_events(question: Question) -> Valued:
    if not question.has_figure:
        return question.without_figure()
    if question.is_pointwise:
        return estimate(question, announce=bool(question.event))[0]
    from faultlens.analysis.curves.mean import over_the_mission

    return over_the_mission(question)


def figures_of(survey: Survey, roots: list[int]) -> dict[int, Valued]:
    """The figures of some of a survey's events, by their place in it. They share one time limit."""
    subject, answers = survey.subject, {}
    mission, units = subject.mission, units_of(subject.model)
    for root, figure in _together(survey, roots).items():
        is_dynamic = survey.events[root] in subject.model.dynamic_events
        status = combine(Status(engines=("bdd", "markov") if is_dynamic else ("bdd",)), survey.framings[root].status)
        figure = figure.to_twelve_digits() if is_dynamic else figure
        answers[root] = Valued(status=status, event=survey.events[root], mission=mission, units=units, figure=figure)
    # Events with one formula have one figure, so only the first of them is solved.
    left = [root for root in roots if root not in answers]
    first = {(subject.circuit.roots[root], survey.framings[root]): root for root in reversed(left)}
    for done, root in enumerate(reversed(first.values())):
        subject.dispatch.control.report(f"solving {survey.events[root]}")
        answers[root] = figure_of(survey.question(root, subject.dispatch.share(len(first) - done)))
    for root in left:
        solved = answers[first[subject.circuit.roots[root], survey.framings[root]]]
        answers[root] = replace(solved, event=survey.events[root])
    return answers


def _together(survey: Survey, roots: list[int]) -> dict[int, Figure]:
    """The figures that one job can give from diagrams of modest size, as for the sequences of an event tree."""
    subject = survey.subject
    options, circuit = subject.dispatch.options, subject.circuit
    if options.cross_check or not strategy.allows_diagram(options) or not roots:
        return {}
    framing = survey.framings[roots[0]]
    if subject.dynamic and framing.is_by_intensities:
        return {}
    if is_pointwise(subject, framing):
        circuit = folded(circuit, weights_for(subject, framing).chances)
    lacks_data = marks_below(circuit, {place: 1 for place, law in enumerate(subject.laws) if law is None})
    alike = [
        root
        for root in roots
        if survey.framings[root].measure == framing.measure
        and survey.framings[root].needs_initiator == framing.needs_initiator
        and survey.framings[root].status.complete
        and not lacks_data[root]
    ]
    literals = list(dict.fromkeys(circuit.roots[root] for root in alike))
    if not literals:
        return {}
    subject = subject._replace(dispatch=subject.dispatch.share(2), circuit=with_roots(circuit, literals))
    by_literal = {literals[place]: figure for place, figure in figures_together(subject, framing).items()}
    return {root: by_literal[circuit.roots[root]] for root in alike if circuit.roots[root] in by_literal}


def figures_together(subject: Subject, framing: Framing) -> dict[int, Figure]:
    """The figure of each root whose diagram is of modest size, by its place. An event without data must not matter."""
    if not is_pointwise(subject, framing):
        from faultlens.analysis.curves.mean import together_over_the_mission

        return together_over_the_mission(subject, framing.measure)
    weights = weights_for(subject, framing)
    outcome = subject.dispatch.race(
        strategy.BRIEF_DIAGRAM, job(estimates_job, subject.circuit, filled(weights.chances))
    )
    exact = outcome.value or next((found for _, found in outcome.partials), {})
    return {place: figure_from(Estimate(each), framing.measure, weights.scale) for place, each in exact.items()}
