"""Counts the minimal sets, and lists them by the product of their events' weights."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from faultlens.analysis.answers import CutSets, Figure, Selection, WeighedSet
from faultlens.analysis.notes import MissingData
from faultlens.analysis.precision import filled
from faultlens.analysis.quantities.probability import confirm, estimate, figure_from, tightest
from faultlens.analysis.quantities.probability_job import Estimate, is_tight
from faultlens.analysis.question import Question
from faultlens.analysis.sets.listing import Listing
from faultlens.analysis.sets.progress import Asked, Progress, Proven, cut_sets_job, estimates
from faultlens.analysis.sets.summary import Wanted, order_of
from faultlens.analysis.status import combine, status_of
from faultlens.analysis.weights import Weights
from faultlens.circuit.transforms import dual
from faultlens.engines.tasks import MINIMAL_SETS
from faultlens.model.errors import UsageError
from faultlens.records import replace
from faultlens.solving import strategy
from faultlens.solving.checking import Check
from faultlens.solving.dispatch import job
from faultlens.solving.race import Judgement, Outcome, Partials
from faultlens.syntax.words import listed


class Ranking:
    """Counts and ranks the sets of a question.

    With the question's own weights, the answer also has the event's figure. `other_weights` only order the sets.
    """

    def __init__(self, question: Question, selection: Selection, other_weights: Weights | None = None) -> None:
        self.question, self.dispatch, self.selection = question, question.dispatch, selection
        self.with_figure, weights = other_weights is None, other_weights or question.weights
        failure, limit = question.circuit, selection.limit
        self.circuit, self.weights = (dual(failure), weights.complement()) if selection.paths else (failure, weights)
        self.negated = not failure.is_monotone
        self.least_probability = weights.scale.least_probability(selection.cutoff)
        self.wanted = Wanted(
            # The count ignores the cutoff, so only the set after the last one shows whether the limit left any out.
            0 if limit is None else limit + 1 if selection.cutoff else limit,
            self.weights.chances,
            selection.max_order,
            None if selection.holding is None else failure.names.index(selection.holding),
            family=limit is None or self.dispatch.options.cross_check,
            probability=self.with_figure and not selection.paths,
        )

    def ask(self) -> tuple[CutSets, Iterator[WeighedSet]]:
        selection, options = self.selection, self.dispatch.options
        entries = strategy.plan(MINIMAL_SETS, self.circuit, options, low_orders=selection.max_order is not None)
        asked = Asked(self.wanted, selection.limit is None, self.least_probability, selection.paths)
        outcome = self.dispatch.race(
            strategy.with_leading(entries, self.circuit, options),
            job(cut_sets_job, self.circuit, asked),
            keep=not self.wanted.family,
            watch=self._watch,
        )
        digest = outcome.value
        proven = Proven.of(outcome.partials) if digest is None else Proven(outcome.winner, digest, "none", Progress())
        if proven.summary.missing and selection.cutoff is not None:
            raise cutoff_without_data(self.weights.named(proven.summary.missing))
        reports = estimates([*outcome.partials, *([] if digest is None else [(outcome.winner, digest)])])
        answer = self._answer(outcome, proven, tightest(reports))
        sources = tuple(dict.fromkeys(engine for engine, report in reports if report.intervals))
        if self.with_figure and outcome.winner and answer.figure.value is None and not proven.summary.missing:
            answer, sources = self._with_figure(answer, sources)
        if options.cross_check:
            answer = replace(answer, status=answer.status.checked(*self._checks(answer, proven, sources)))
        return answer, self._listing(proven) if selection.limit is None else iter(answer.sets)

    def _watch(self, partials: Partials) -> Judgement:
        proven, found = Proven.of(partials), tightest(estimates(partials))
        if self.with_figure and self.dispatch.control.on_answer:
            self.dispatch.announce(self._answer(Outcome(partials=partials), proven, found))
        if found.intervals is None:
            return Judgement()
        enough = proven.progress.finished and self.dispatch.accepts(*found.intervals[0])
        return Judgement(enough, strategy.WEAKEST_BOUNDS if is_tight(found.intervals) else None)

    def _listing(self, proven: Proven) -> Iterator[WeighedSet]:
        everything, family, whole = self.selection.limit is None, proven.summary.family, None
        if everything and family and not (proven.progress.leading or proven.progress.finished):
            whole = family, order_of(family.variables, self.wanted.chances, proven.summary.missing)
        return Listing(proven.listing(self.wanted, everything), self.weights, self.selection.cutoff, whole)

    def _answer(self, outcome: Outcome[Any], proven: Proven, found: Estimate) -> CutSets:
        selection, limit, summary, progress = self.selection, self.selection.limit, proven.summary, proven.progress
        listing = () if limit is None else tuple(islice(self._listing(proven), self.wanted.limit))
        by_order, shown = proven.by_order(), len(listing[:limit])
        passing = len(listing) if selection.cutoff else sum(by_order.values())
        if limit is None and not (outcome.winner or progress.finished):
            shown = sum(1 for _ in islice(self._listing(proven), len(progress.leading) + 1))
        is_ranked = _are_proven_to_lead(outcome, proven, shown)
        status, missing = status_of(outcome), summary.missing
        if not missing and not found.intervals and self.with_figure:
            missing = [place for place, chance in enumerate(self.weights.chances) if chance is None]
        if missing:
            status = status.noting(MissingData(self.weights.named(missing)))
        return CutSets(
            **self.question.heading(status),
            figure=figure_from(found if self.with_figure else Estimate(), self.question.measure, self.weights.scale),
            selection=selection,
            count=summary.found if outcome.winner else None,
            by_order=by_order,
            sets=listing[:limit],
            listed_all=bool(outcome.winner or progress.exhausted) and (limit is None or passing <= limit),
            ranked=is_ranked,
            proven_leading=0 if is_ranked else min(shown, len(progress.leading)),
            proven_order=summary.proven_order,
            negated=self.negated,
        )

    def _with_figure(self, answer: CutSets, sources: tuple[str, ...]) -> tuple[CutSets, tuple[str, ...]]:
        """Adds the figure to sets that came without a diagram. Unless a tolerance is asked for, it gets little time."""
        dispatch, figure = self.dispatch.aside(), answer.figure
        if dispatch.accepts(figure.lower, figure.upper):
            return answer, sources
        is_asked_for = dispatch.options.tolerance is not None
        found, _ = estimate(self.question.within(dispatch), brief=not is_asked_for)
        status = answer.status
        if found.figure.upper is not None:
            figure, sources = _narrower(figure, found.figure), (*sources, *found.status.engines)
            sources = found.status.engines if figure.value is not None else tuple(dict.fromkeys(sources))
            status = status._replace(notes=tuple(note for note in status.notes if not isinstance(note, MissingData)))
        if is_asked_for and found.status.limited and not dispatch.accepts(figure.lower, figure.upper):
            status = combine(status, found.status._replace(engines=()))
        return replace(answer, figure=figure, status=status), sources

    def _checks(self, answer: CutSets, proven: Proven, sources: tuple[str, ...]) -> Iterator[Check]:
        from faultlens.analysis.sets.cross_check import confirm_leading, confirm_sets

        dispatch, circuit, wanted, summary = self.dispatch, self.circuit, self.wanted, proven.summary
        if answer.count is not None or summary.proven_order is not None:
            yield confirm_sets(dispatch, MINIMAL_SETS, circuit, wanted, proven.engine, summary)
        if answer.count is None and (proven.progress.leading or proven.progress.exhausted):
            yield confirm_leading(dispatch, circuit, wanted, self.least_probability, proven.ranker, proven.progress)
        lower, upper, weights = answer.figure.lower, answer.figure.upper, self.question.weights
        if lower is not None and upper is not None:
            claimed, what = (lower / weights.scale.factor, upper / weights.scale.factor), f"the {answer.measure.noun}"
            yield confirm(
                dispatch, self.question.circuit, filled(weights.chances), sources, [claimed], what, weights.scale
            )


def cutoff_without_data(missing: tuple[str, ...]) -> UsageError:
    return UsageError(f"A cutoff needs the probability of every set. No probability is given for {listed(missing)}.")


def _are_proven_to_lead(outcome: Outcome[Any], proven: Proven, shown: int) -> bool:
    """Whether no set that is not among the first `shown` can outrank one that is."""
    if outcome.winner or proven.progress.finished:
        # An engine has the whole family, or has ranked all that was asked for.
        return True
    if proven.summary.missing and proven.summary.proven_order:
        # Where data are missing, sets are ranked by size, and only those up to the proven order are listed.
        return True
    return 0 < shown <= len(proven.progress.leading)


def _narrower(first: Figure, second: Figure) -> Figure:
    """What two results for one figure prove together. The second has bounds at least."""
    if second.value is not None or first.lower is None or first.upper is None:
        return second
    assert second.lower is not None and second.upper is not None
    return second._replace(lower=max(first.lower, second.lower), upper=min(first.upper, second.upper))
