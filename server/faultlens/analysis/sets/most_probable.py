"""The most probable minimal cut sets at the end of the mission."""

from collections.abc import Sequence
from typing import Any

from faultlens.analysis.answers import MostProbable, Selection
from faultlens.analysis.logic.jobs import leading_job
from faultlens.analysis.logic.relevance import missing_data
from faultlens.analysis.precision import filled
from faultlens.analysis.question import Question
from faultlens.analysis.status import State, status_of
from faultlens.engines.sets.ranking import Members
from faultlens.engines.tasks import CHEAPEST
from faultlens.records import replace
from faultlens.solving import strategy
from faultlens.solving.checking import Check
from faultlens.solving.dispatch import job
from faultlens.solving.race import Judgement, Outcome, Partials


def longest(partials: Partials) -> tuple[str, Sequence[Members]]:
    """The engine that has proven most of the leading sets, and those."""
    return max(partials, key=lambda entry: len(entry[1]), default=("none", ()))


def most_probable(question: Question, count: int) -> MostProbable:
    """The leading sets of a pointwise question."""
    assert question.is_pointwise
    if question.subject.dynamic:
        return _in_some_order(question, count)
    dispatch, circuit, weights = question.dispatch, question.circuit, question.weights
    # An engine that cannot take the task is refused, whether or not data are missing.
    strategy.plan(CHEAPEST, circuit, dispatch.options)
    if missing := missing_data(dispatch, circuit, weights.chances):
        return MostProbable(**question.heading(missing), measure=question.measure)

    def answer(outcome: Outcome[Any], check: Check | None = None) -> MostProbable:
        sets = tuple(map(weights.weighed, longest(outcome.partials)[1] if outcome.value is None else outcome.value))
        return MostProbable(
            negated=not question.circuit.is_monotone,
            **question.heading(status_of(outcome, check)),
            measure=question.measure,
            sets=sets,
        )

    def watch(partials: Partials) -> Judgement:
        if question.event and dispatch.control.on_answer:
            dispatch.announce(answer(Outcome(partials=partials)))
        return Judgement()

    noun = question.measure.noun
    what = f"the highest {noun}" if count == 1 else f"the {noun} of each leading set"
    return answer(*dispatch.confirmed(CHEAPEST, what, job(leading_job, circuit, filled(weights.chances), count), watch))


def _in_some_order(question: Question, count: int) -> MostProbable:
    """The leading sets under a dynamic gate. No figure is a product there, so they are ranked as any listing is."""
    from faultlens.analysis.sets.cut_sets import cut_sets

    found, _ = cut_sets(question, Selection(count))
    sets = found.sets if found.ranked else found.sets[: found.proven_leading]
    status = found.status.decided() if found.ranked else found.status
    if any(each.value is None for each in sets):
        sets, status = (), status._replace(state=max(found.status.state, State.UNKNOWN))
    answer = MostProbable(**question.heading(), measure=found.measure, negated=found.negated, orders=found.orders)
    return replace(answer, status=status, sets=sets)
