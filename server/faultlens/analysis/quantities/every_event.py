"""The figure of every event at once, for inlay hints and the diagram."""

import math
from collections.abc import Collection, Sequence

from faultlens.analysis.answers import EventFigures, Figure
from faultlens.analysis.curves.mean import of_every_root
from faultlens.analysis.framing import Framing
from faultlens.analysis.precision import folded, rounded
from faultlens.analysis.question import is_pointwise, pose_each, weights_for
from faultlens.analysis.status import Status, combine, status_of
from faultlens.analysis.subject import Subject
from faultlens.circuit.nodes import Circuit
from faultlens.engines.tasks import GATE_PROBABILITIES
from faultlens.model.chance import TINY, Chance
from faultlens.model.graph import Model
from faultlens.model.measuring import measure_of
from faultlens.model.soundness import sound_events
from faultlens.model.valuation import at_mission
from faultlens.model.written_units import units_of
from faultlens.solving.dispatch import Dispatch, job
from faultlens.solving.options import Control, Options
from faultlens.solving.strategy import BRIEF_DIAGRAM
from faultlens.solving.worker import Run
from faultlens.syntax.measures import Measure

# With fewer variables than this, no product of even odds underflows.
_FEW = 1000
_UNKNOWN = Chance(math.nan, math.nan)


def gate_probabilities_job(run: Run, circuit: Circuit, chances: Sequence[Chance]) -> list[float]:
    solver = run.solver(GATE_PROBABILITIES)
    values = solver.gate_probabilities(circuit, [chance[:2] for chance in chances], run.context)
    if min(values, default=1) > TINY and not any(map(math.isnan, values)):
        return values
    # A figure that underflowed is left unknown. It is a true 0 only if it stays so with even odds.
    coarse = [(0.5, 0.5) if min(chance[:2]) > 0 or chance.least else chance[:2] for chance in chances]
    again = solver.gate_probabilities(circuit, coarse, run.context)
    return [
        value if value > TINY or (other == 0 and len(circuit.names) < _FEW) else math.nan
        for value, other in zip(values, again, strict=True)
    ]


def every_figure(
    model: Model,
    measure: Measure | None,
    options: Options,
    control: Control | None = None,
    supposed: Collection[str] = (),
) -> EventFigures:
    """The figure of each event that depends on no error. The arguments are those of `pose`."""
    model = at_mission(model, options.mission)
    measure, names = measure or measure_of(model), list(sound_events(model))
    if not names or not model.laws:
        return EventFigures(measure=measure)
    survey = pose_each(model, names, measure, Dispatch(options, control), supposed)
    # One pass serves all the events that are framed alike, and a model has at most three ways.
    passes: dict[tuple[Measure, bool], tuple[Status, list[Figure | None]]] = {}
    figures, last, found = {}, None, list[Figure | None]()
    for root, (name, framing) in enumerate(zip(names, survey.framings, strict=True)):
        if framing is not last and framing.status.complete:
            way = framing.measure, framing.needs_initiator
            passes[way] = passes.get(way) or _figures(survey.subject, framing)
            last, found = framing, passes[way][1]
        if framing is last and found and (figure := found[root]):
            figures[name] = figure
    statuses = {name: each.status for name, each in zip(names, survey.framings, strict=True) if each.status.notes}
    if dynamic := survey.subject.dynamic:
        from faultlens.analysis.dynamic.figure import checked_frequency

        for name, framing in zip(names, survey.framings, strict=True):
            if name in figures and name in model.dynamic_events and framing.is_by_intensities:
                is_short = name in dynamic.uncounted
                figure, status = checked_frequency(figures.pop(name), framing.status, has_uncounted_order=is_short)
                figures |= {name: figure} if status.complete else {}
                statuses |= {name: status} if status.notes else {}
    return EventFigures(
        status=combine(*(status for status, _ in passes.values()), dynamic.unsolved if dynamic else Status()),
        mission=survey.subject.mission,
        units=units_of(model),
        measure=measure,
        figures=figures,
        statuses=statuses,
    )


def _figures(subject: Subject, framing: Framing) -> tuple[Status, list[Figure | None]]:
    """Each root's figure, were it framed so. Not-a-number spreads to just the gates that depend on missing data."""
    if is_pointwise(subject, framing):
        weights = weights_for(subject, framing)
        circuit = folded(subject.circuit, subject.to_fold(weights.chances))
        chances = [chance or _UNKNOWN for chance in weights.chances]
        outcome = subject.dispatch.race(BRIEF_DIAGRAM, job(gate_probabilities_job, circuit, chances))
        found: Sequence[float] = outcome.value or []
        status = status_of(outcome)
        values = {each: weights.scale.value(min(rounded(each), 1.0)) for each in set(found) if not math.isnan(each)}
    else:
        status, found = of_every_root(subject, framing.measure)
        values = {each: each for each in found if not math.isnan(each)}
    figures = {each: Figure.of(framing.measure, value) for each, value in values.items()}
    return status, list(map(figures.get, found))
