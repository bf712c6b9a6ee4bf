"""The figure and the smallest order of each failure condition."""

import math
from collections.abc import Mapping, Sequence

from faultlens.analysis.answers import Answer, Valued
from faultlens.analysis.logic.jobs import smallest_job
from faultlens.analysis.quantities.figure import figures_of
from faultlens.analysis.question import Survey, Unanswerable, logic, pose_each
from faultlens.analysis.status import Status, combine, status_of
from faultlens.engines.tasks import CHEAPEST
from faultlens.model.graph import Model
from faultlens.model.measuring import measure_of
from faultlens.model.soundness import sound_events
from faultlens.model.written_units import units_of
from faultlens.records import dataclass, field
from faultlens.solving.dispatch import Dispatch, job
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import Measure
from faultlens.tuples import NamedTuple


class Condition(NamedTuple):
    figure: Valued
    # Infinite where it cannot fail, and None where that is unknown.
    order: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Overview(Answer):
    # None for an event that an error in the model keeps from being analysed.
    conditions: Mapping[str, Condition | None] = field(default_factory=dict)


def overview(
    model: Model, events: Sequence[str], measure: Measure | None, options: Options, control: Control | None = None
) -> Overview:
    sound = sound_events(model)
    names, found = [name for name in events if name in sound], dict[str, Condition | None].fromkeys(events)
    if not names:
        return Overview(conditions=found, units=units_of(model))
    survey = pose_each(model, names, measure or measure_of(model), Dispatch(options, control))
    figures, dispatch, statuses = figures_of(survey, list(range(len(names)))), Dispatch(options, control), []
    for root, name in enumerate(names):
        status, order = _order(survey, root, dispatch.aside().share(len(names) - root))
        found[name] = Condition(figures[root], order)
        statuses += [figures[root].status, status]
    subject = survey.subject
    return Overview(
        status=combine(*statuses).of_several(), mission=subject.mission, units=units_of(subject.model), conditions=found
    )


def _order(survey: Survey, root: int, dispatch: Dispatch) -> tuple[Status, float | None]:
    try:
        if survey.subject.dynamic:
            circuit = logic(survey.subject.model, [survey.events[root]], dispatch, only_minimal=True)
        else:
            circuit = survey.question(root, dispatch).circuit
    except Unanswerable as reason:
        return reason.status, None
    outcome = dispatch.solve(CHEAPEST, job(smallest_job, circuit))
    return status_of(outcome), None if outcome.value is None else len(outcome.value[0]) if outcome.value else math.inf
