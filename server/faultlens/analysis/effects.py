"""The failure modes and effects table: what each basic event can do to each failure condition."""

import math
from collections.abc import Mapping, Sequence

from faultlens.analysis.answers import Answer, Importance
from faultlens.analysis.logic.jobs import supports_job
from faultlens.analysis.quantities.importance import importance
from faultlens.analysis.question import Question, Unanswerable, pose
from faultlens.analysis.status import Status, combine, status_of
from faultlens.analysis.targets import target
from faultlens.circuit.nodes import Circuit
from faultlens.engines.context import PartialSets
from faultlens.engines.tasks import MINIMAL_SETS, SUPPORTS
from faultlens.model.conditions import asserted_events, conditions, top_events
from faultlens.model.graph import Model
from faultlens.model.measuring import proof_tests
from faultlens.model.written_units import units_of
from faultlens.records import dataclass, field
from faultlens.solving.dispatch import Dispatch, job
from faultlens.solving.options import Control, Options
from faultlens.solving.worker import Run
from faultlens.syntax.measures import Measure
from faultlens.tuples import NamedTuple


class Effect(NamedTuple):
    """The effect of one basic event on one top that it can change. What is None is unknown."""

    # The order of the smallest minimal cut set that holds the event. Infinite if it is in none, as under negation.
    order: float | None
    criticality: float | None


class EventEffects(NamedTuple):
    description: str
    attributes: Mapping[str, str]
    # The test interval in hours, for which a failure stays hidden. None without proof tests.
    latent: float | None
    tops: Mapping[str, Effect]


@dataclass(frozen=True, kw_only=True, eq=False)
class Effects(Answer):
    # Each top, with the measure that its criticalities are by.
    tops: Mapping[str, Measure] = field(default_factory=dict)
    # The model's failure conditions that are not among them.
    others: Sequence[str] = ()
    # Every basic event, the most harmful first.
    events: Mapping[str, EventEffects] = field(default_factory=dict)


def default_tops(model: Model) -> Sequence[str]:
    """The tops of the table: the model's own, or else what the assertions measure, or else its candidates for a top."""
    return top_events(model) or conditions(model) or model.candidates or [target(model, None)]


def effects(
    model: Model, events: Sequence[str], measure: Measure | None, options: Options, control: Control | None = None
) -> Effects:
    """The table for these events as tops, or else for the model's tops. Each top has the whole time limit."""
    questions = [pose(model, name, measure, options, control) for name in dict.fromkeys(events or default_tops(model))]
    by_event: dict[str, dict[str, Effect]] = {}
    statuses = []
    for question in questions:
        status, orders = _orders(question.within(Dispatch(options, control)))
        ranking = importance(question.within(Dispatch(options, control)))
        statuses += [status, ranking.status]
        for name, order in orders.items():
            by_event.setdefault(name, {})[question.event] = Effect(order, _criticality(ranking, name))
    model = questions[0].model
    rows = {name: _row(model, name, by_event.get(name, {})) for name in model.basic_events}
    whole, covered = combine(*statuses), {model.actual(each.event) for each in questions}
    return Effects(
        status=whole.of_several(),
        mission=next((each.subject.mission for each in questions if each.subject.mission is not None), None),
        units=units_of(model),
        tops={question.event: question.measure for question in questions},
        others=[name for name in asserted_events(model) if model.actual(name) not in covered],
        events=dict(sorted(rows.items(), key=lambda pair: _harm(pair[1]))),
    )


def orders_job(run: Run, circuit: Circuit) -> dict[int, int]:
    """For each variable, the order of the smallest minimal set that holds it."""

    def report(partial: PartialSets) -> None:
        # A smaller set than one of the next order would be among the proven ones.
        most = (partial.proven_order or 0) + 1
        run.report({place: order for place, order in partial.family.least_orders().items() if order <= most})

    return run.solver(MINIMAL_SETS).minimal_sets(circuit, None, run.context._replace(report=report)).least_orders()


def _orders(question: Question) -> tuple[Status, dict[str, float | None]]:
    """The `Effect.order` of each event that can change the top. An event for which that is undecided is included."""
    model, dispatch = question.model, question.dispatch
    try:
        circuit = question.for_sets().circuit
    except Unanswerable as reason:
        return reason.status, dict.fromkeys(name for name in model.cone([question.event]) if name in model.basic_events)
    outcome, check = dispatch.share(2).confirmed(MINIMAL_SETS, "the orders of the events", job(orders_job, circuit))
    status, is_whole = status_of(outcome, check), outcome.value is not None
    orders = dict(outcome.value or (pair for _, known in outcome.partials for pair in known.items()))
    matter = set(orders)
    if question.subject.dynamic:
        # An event that is in no set can still hold a gate back, or take its spare.
        matter = set(range(len(circuit.names)))
    elif not (is_whole and circuit.is_monotone):
        supports = dispatch.aside().solve(SUPPORTS, job(supports_job, circuit))
        status = combine(status, status_of(supports))
        matter = set(range(len(circuit.names))) if supports.value is None else supports.value[0]
    return status, {circuit.names[place]: orders.get(place, math.inf if is_whole else None) for place in sorted(matter)}


def _criticality(ranking: Importance, name: str) -> float | None:
    return ranking.events[name].criticality if name in ranking.events else None


def _row(model: Model, name: str, tops: Mapping[str, Effect]) -> EventEffects:
    event, tests = model.events[name], proof_tests(model, name) if name in model.laws else []
    return EventEffects(
        event.description, dict(event.attributes), max((each.interval for each in tests), default=None), tops
    )


def _harm(row: EventEffects) -> tuple[bool, float, float]:
    order = min((each.order or math.inf for each in row.tops.values()), default=math.inf)
    return not row.tops, order, -max((each.criticality or 0.0 for each in row.tops.values()), default=0.0)
