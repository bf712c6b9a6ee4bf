"""Ranks cut sets by a measure over the mission, such as the mean.

A set's mean is no product of its events' means, so no engine can rank by it. Each event therefore gets a ceiling, such
that the product of a set's ceilings bounds its figure. Sets are taken in the order of that product and weighed, until
the bound on the rest is below the figures of those that are listed.
"""

import math
from collections.abc import Sequence

from faultlens.analysis.answers import CutSets, Selection, WeighedSet
from faultlens.analysis.curves import jobs
from faultlens.analysis.curves.inputs import inputs_of
from faultlens.analysis.curves.results import Envelope
from faultlens.analysis.notes import PartlyListed, PartlyWeighed
from faultlens.analysis.precision import logarithm, settled
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.question import Question
from faultlens.analysis.sets.ranked import Ranking, cutoff_without_data
from faultlens.analysis.status import State, Status, combine, status_of
from faultlens.analysis.weights import Weights
from faultlens.model.chance import EVEN, Chance
from faultlens.model.errors import UsageError
from faultlens.records import replace
from faultlens.solving.dispatch import job
from faultlens.solving.strategy import for_curves
from faultlens.tuples import NamedTuple

# How many sets are weighed in each round. Under a tolerance, as in the editor, the last round is left out.
_ROUNDS = (200, 5000, 100_000)


class _Ceilings(NamedTuple):
    weights: Weights
    # What each variable's intensity is, as a multiple of its ceiling. It is empty unless the figure is a frequency.
    rates: Sequence[float] = ()

    def factor(self, question: Question, most_events: int) -> float:
        """What the product of a set's ceilings is multiplied by to bound its figure."""
        measure = question.measure
        if question.is_pointwise:
            return 1.0
        if not measure.is_frequency:
            return 1 / measure.flight if measure.needs_flight else 1.0
        # Each event of a set may be the last to fail. Where an initiator is needed, only that can be.
        return sum(sorted(self.rates, reverse=True)[: 1 if question.framing.needs_initiator else most_events])


def weighed_over_the_mission(question: Question, selection: Selection) -> CutSets:
    status, ceilings = _ceilings(question) if question.has_figure else (Status(), None)
    answer = _weighed(question, selection, ceilings) if ceilings else _by_size(question, selection, status)
    if question.dispatch.control.on_answer:
        answer = replace(answer, orders={}) if question.whole else answer
        question.dispatch.announce(replace(answer, status=answer.status._replace(state=State.PARTIAL, interim=True)))
    whole = figure_of(question)
    return replace(answer, figure=whole.figure, status=combine(answer.status, whole.status.aside()))


def order_of_ceilings(question: Question) -> Weights:
    """Weights by which the sets that lead by the question's measure come early. Without a figure, small ones do."""
    ceilings = _ceilings(question)[1] if question.has_figure else None
    return ceilings.weights if ceilings else _even(question)


def _even(question: Question) -> Weights:
    names = question.circuit.names
    return Weights(names, (EVEN,) * len(names))


def _by_size(question: Question, selection: Selection, status: Status) -> CutSets:
    """The sets without figures, smallest first."""
    if selection.cutoff is not None:
        raise UsageError(f"A cutoff needs the {question.measure.noun} of every set, which is unknown here.")
    plain = replace(question, framing=question.framing._replace(status=Status()))
    limited = selection._replace(limit=_ROUNDS[-1] if selection.limit is None else selection.limit)
    answer, _ = Ranking(plain, limited, _even(question)).ask()
    sets = tuple(WeighedSet(each.events, None, None) for each in answer.sets)
    status = combine(answer.status, status, question.framing.status.aside())
    if selection.limit is None and len(sets) == limited.limit and not answer.listed_all:
        status = combine(status, Status(State.PARTIAL, notes=(PartlyListed(len(sets)),)))
    return replace(answer, status=status, selection=selection, sets=sets)


def _ceilings(question: Question) -> tuple[Status, _Ceilings | None]:
    subject, names = question.subject, question.circuit.names
    if question.is_pointwise:
        return Status(), _Ceilings(question.weights)
    work = job(jobs.envelopes, question.circuit, inputs_of(subject), question.measure.is_frequency)
    outcome = question.dispatch.race(for_curves(question.dispatch.options), work)
    if outcome.value is None:
        return status_of(outcome), None
    envelopes = outcome.value
    if question.framing.needs_initiator:
        initiators = subject.initiators
        envelopes = [
            each if place in initiators else each._replace(intensity=0.0) for place, each in enumerate(envelopes)
        ]
    ceilings = _probability_ceilings(envelopes)
    rates = [each.intensity / ceiling if ceiling else 0.0 for each, ceiling in zip(envelopes, ceilings, strict=True)]
    chances = tuple(Chance.of(ceiling) if law else None for law, ceiling in zip(subject.laws, ceilings, strict=True))
    return Status(), _Ceilings(Weights(names, chances), rates)


def _probability_ceilings(envelopes: Sequence[Envelope]) -> list[float]:
    """Each event's peak. An initiator has none, and gets the ceiling at which its rate is that of the fastest other."""
    rates = (each.intensity / each.peak for each in envelopes if each.peak)
    fastest = max(*rates, *(each.intensity for each in envelopes), math.ulp(0.0), 0.0)
    return [each.peak or each.intensity / fastest for each in envelopes]


def _weighed(question: Question, selection: Selection, ceilings: _Ceilings) -> CutSets:
    limit = selection.limit
    rounds = _ROUNDS if question.dispatch.options.tolerance is None else _ROUNDS[:-1]
    if limit is None and not selection.cutoff:
        counts = [rounds[-1]]
    else:
        counts = [count for count in rounds if count >= 2 * (limit or 0)] or [2 * (limit or 0)]
    answer = None
    for count in counts:
        # Half of the time is kept for the weighing and for the event's own figure.
        ranking = Ranking(
            question.within(question.dispatch.share(2)), selection._replace(limit=count, cutoff=None), ceilings.weights
        )
        found, _ = ranking.ask()
        if found.status.missing and selection.cutoff is not None:
            raise cutoff_without_data(found.status.missing)
        if answer and len(found.sets) < count and not found.listed_all:
            # A limit cut this round short, so the one before it proved more.
            return replace(answer, status=combine(answer.status, found.status))
        answer = _round(question, selection, ceilings, found)
        if answer.ranked or len(found.sets) < count:
            break
    assert answer is not None
    return answer


def _round(question: Question, selection: Selection, ceilings: _Ceilings, found: CutSets) -> CutSets:
    """Weighs the sets that lead by their ceilings, and says how many of them are proven to lead by their figure."""
    limit, cutoff = selection.limit, selection.cutoff or 0.0
    status, sets = weigh(question, found.sets)
    status = combine(found.status, status)
    if any(each.value is None for each in sets):
        # The listing stays as it came, which without data is by size.
        listed_all = found.listed_all and (limit is None or len(sets) <= limit)
        is_ranked = found.ranked and bool(status.missing)
        return replace(
            found,
            status=status,
            selection=selection,
            sets=tuple(sets[:limit]),
            listed_all=listed_all,
            ranked=is_ranked,
            proven_leading=0,
        )
    sets.sort(key=lambda each: (-(each.value or 0.0), len(each.events), each.events))
    passing = [each for each in sets if (each.value or 0.0) >= cutoff]
    shown, rest = passing[:limit], _bound_on_the_rest(question, ceilings, found)
    leading = sum((each.value or 0.0) >= rest for each in shown)
    has_all = found.listed_all or rest < cutoff
    is_ranked = has_all or leading == limit
    if not is_ranked and status.state is not State.PARTIAL:
        status = combine(status, Status(State.PARTIAL, notes=(PartlyWeighed(len(sets)),)))
    return replace(
        found,
        status=status,
        selection=selection,
        sets=tuple(shown),
        listed_all=has_all and len(shown) == len(passing),
        ranked=is_ranked,
        proven_leading=0 if is_ranked else leading,
    )


def _bound_on_the_rest(question: Question, ceilings: _Ceilings, found: CutSets) -> float:
    """The highest figure that a set which was not weighed can have."""
    if found.listed_all:
        return 0.0
    proven = found.sets if found.ranked else found.sets[: found.proven_leading]
    if not proven:
        return math.inf
    most_events = len(question.circuit.names) if found.count is None else max(found.by_order)
    return (proven[-1].value or 0.0) * ceilings.factor(question, most_events)


def weigh(question: Question, sets: Sequence[WeighedSet]) -> tuple[Status, list[WeighedSet]]:
    """The same sets, each with its own figure by the question's measure. One with an event that lacks data has none."""
    if not sets or not question.has_figure:
        return Status(), [WeighedSet(each.events, None, None) for each in sets]
    if question.whole:
        from faultlens.analysis.dynamic.sets import weighed_in_order

        return weighed_in_order(question.whole.within(question.dispatch), sets)
    places = {name: place for place, name in enumerate(question.circuit.names)}
    members = [[places[name] for name in each.events] for each in sets]
    if question.is_pointwise:
        return Status(), list(map(question.weights.weighed, members))
    work = job(jobs.set_figures, question.circuit, inputs_of(question.subject), question.measure, members)
    outcome, laws = question.dispatch.race(for_curves(question.dispatch.options), work), question.subject.laws
    weighed = [WeighedSet(each.events, None, None) for each in sets]
    for number, value in enumerate(outcome.value or ()):
        if all(laws[place] for place in members[number]):
            weighed[number] = WeighedSet(sets[number].events, settled(value), logarithm(value))
    return status_of(outcome)._replace(engines=()), weighed
