"""How much each basic event matters to an event's figure: exactly, or else as proven intervals."""

from collections.abc import Iterator
from typing import Any

from faultlens.analysis.answers import EventImportance, Importance
from faultlens.analysis.curves.mean_importance import mean_importance
from faultlens.analysis.logic.relevance import missing_data
from faultlens.analysis.notes import WithinParts
from faultlens.analysis.precision import Magnitude, filled, known_states
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.quantities.importance_bounds import best_approximation, intervals, probability_bounds
from faultlens.analysis.quantities.importance_job import importance_job
from faultlens.analysis.quantities.probability import confirm, figure_from, tightest
from faultlens.analysis.quantities.probability_job import Estimate, is_tight
from faultlens.analysis.question import Question, mentioned
from faultlens.analysis.status import combine, status_of
from faultlens.engines.tasks import SENSITIVITIES, Interval
from faultlens.model.chance import CERTAIN, TINY, Chance
from faultlens.records import replace
from faultlens.solving import strategy
from faultlens.solving.checking import Check
from faultlens.solving.dispatch import job
from faultlens.solving.race import Judgement, Outcome, Partials

# A cross-check also confirms the achievement worth of so many of the most critical events.
_CHECKED_EVENTS = 3


def importance(question: Question) -> Importance:
    if not question.has_figure:
        return Importance(**vars(figure_of(question)))
    answer = _Pointwise(question).ask() if question.is_pointwise else mean_importance(question)
    answer = _of_independent_events(answer, question)
    ranked = answer.events or answer.intervals
    causes = question.model.causes
    names = question.circuit.names
    return replace(
        answer,
        propagated=tuple(name for name in names if name in causes and ranked),
        initiators=tuple(names[place] for place in question.subject.initiators),
    )


def _of_independent_events(answer: Importance, question: Question) -> Importance:
    """Restates an answer in the model's events, where variables stand for dynamic parts.

    A variable that is a whole part gets the name of that part's event. Any other variable of a part is left out.
    """
    dynamic, model = question.subject.dynamic, question.model
    if dynamic is None:
        return answer
    names = {name: dynamic.wholes.get(name, name) for name in question.circuit.names}
    below = (name for name in model.cone(mentioned(dynamic.targets)) if model.events[name].kind == "basic")
    inner, wholes = sorted(set(below) - set(names.values())), tuple(filter(None, dynamic.wholes.values()))
    whole = figure_of(question) if question.framing.is_by_intensities else answer
    return replace(
        answer,
        status=combine(answer.status, whole.status).noting(*([WithinParts(tuple(inner), wholes)] if inner else [])),
        figure=whole.figure.to_twelve_digits(),
        events={name: each for key, each in answer.events.items() if (name := names[key])},
        intervals={name: each for key, each in answer.intervals.items() if (name := names[key])},
    )


class _Pointwise:
    def __init__(self, question: Question) -> None:
        self.question, self.dispatch, self.circuit = question, question.dispatch, question.circuit
        self.weights = question.weights
        self.initiators = question.subject.initiators if question.measure.is_frequency else {}

    def ask(self) -> Importance:
        dispatch, circuit, chances = self.dispatch, self.circuit, self.weights.chances
        entries = strategy.plan(SENSITIVITIES, circuit, dispatch.options)
        if missing := missing_data(dispatch, circuit, chances):
            return Importance(**vars(self.question.without_figure(missing)))
        entries = strategy.with_folding(entries) if known_states(chances) else entries
        outcome = dispatch.race(entries, job(importance_job, circuit, chances), watch=self._watch)
        if outcome.value is None:
            return self._bounded(outcome)
        total, events = outcome.value
        ranked = sorted(range(len(events)), key=lambda place: -(events[place].criticality or 0.0))
        checks = self._checks(outcome, total, events, ranked) if dispatch.options.cross_check else ()
        return Importance(
            **self.question.heading(status_of(outcome, *checks)),
            figure=figure_from(Estimate(total), self.question.measure, self.weights.scale),
            events={circuit.names[place]: self._scaled(place, events[place]) for place in ranked},
        )

    def _scaled(self, place: int, found: EventImportance) -> EventImportance:
        """Converts an importance from the terms of the engine's probability to those of the figure."""
        scale = self.weights.scale
        criticality, diagnostic, raw, rrw = (ratio and scale.ratio(ratio) for ratio in found[2:])
        if place in self.initiators:
            # It cannot be failed for good, so it has no achievement worth. Its slope is by its own frequency.
            return EventImportance(0.0, scale.ratio(found.birnbaum), criticality, diagnostic, None, rrw)
        return EventImportance(found.probability, scale.value(found.birnbaum), criticality, diagnostic, raw, rrw)

    def _watch(self, partials: Partials) -> Judgement:
        if self.dispatch.control.on_answer:
            self.dispatch.announce(self._bounded(Outcome(partials=partials)))
        found = best_approximation(partials)
        if found is None:
            return Judgement()
        bounds = probability_bounds(found)
        return Judgement(self.dispatch.accepts(*bounds), strategy.WEAKEST_BOUNDS if is_tight([bounds]) else None)

    def _bounded(self, outcome: Outcome[Any]) -> Importance:
        """The answer where no exact figures came. The events with the highest proven criticality are first."""
        question, found, check = self.question, best_approximation(outcome.partials), None
        if found is None:
            figure = figure_from(tightest(outcome.partials), question.measure, self.weights.scale)
            return Importance(**question.heading(status_of(outcome)), figure=figure)
        bounds = probability_bounds(found)
        if self.dispatch.options.cross_check and outcome.within_tolerance:
            check = self._confirm(outcome, filled(self.weights.chances), bounds)
        ranges = {
            self.circuit.names[place]: (self._scaled(place, least), self._scaled(place, most))
            for place, (least, most) in enumerate(intervals(found, self.weights.chances, self.circuit.is_monotone))
        }
        return Importance(
            **question.heading(status_of(outcome, check)),
            figure=figure_from(Estimate(None, (bounds, (0.0, 1.0))), question.measure, self.weights.scale),
            intervals=dict(sorted(ranges.items(), key=lambda entry: [-(end.criticality or 0.0) for end in entry[1]])),
        )

    def _confirm(self, outcome: Outcome[Any], chances: list[Chance], claimed: Interval, given: str = "") -> Check:
        what = f"the {self.question.measure.noun}{given and f' given `{given}`'}"
        return confirm(self.dispatch, self.circuit, chances, outcome.engines, [claimed], what, self.weights.scale)

    def _checks(
        self, outcome: Outcome[Any], total: Magnitude, events: list[EventImportance], ranked: list[int]
    ) -> Iterator[Check]:
        chances = filled(self.weights.chances)
        yield self._confirm(outcome, chances, (total.value, total.value))
        for place in [place for place in ranked if place not in self.initiators][:_CHECKED_EVENTS]:
            if total.value > TINY and (raw := events[place].raw) is not None:
                forced, given = [*chances[:place], CERTAIN, *chances[place + 1 :]], raw * total.value
                yield self._confirm(outcome, forced, (given, given), self.circuit.names[place])
