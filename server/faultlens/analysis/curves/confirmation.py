"""Confirms a measure by another way: single times, other nodes, and the passes that give importance."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

from faultlens.analysis.curves.inputs import Inputs
from faultlens.analysis.framing import flights_in
from faultlens.analysis.quantities.probability import confirm
from faultlens.analysis.question import Question
from faultlens.analysis.weights import Scale
from faultlens.circuit.nodes import Circuit
from faultlens.engines.context import LimitReached
from faultlens.engines.tasks import PROBABILITIES, SENSITIVITIES
from faultlens.model.chance import EVEN, Chance
from faultlens.solving.checking import Check, agreed, disagreement, unconfirmed
from faultlens.solving.dispatch import job
from faultlens.solving.strategy import DIAGRAM
from faultlens.solving.worker import Run
from faultlens.syntax.measures import Measure, Summary
from faultlens.tuples import NamedTuple

_SECONDS = 15.0
_MOST_TIMES = 2000
_AGREEMENT = 1e-5


class _SecondOpinion(NamedTuple):
    value: float
    # The highest probability that was met, and its time. A second engine confirms that one.
    highest: float
    time: float


def _chances(inputs: Inputs, time: float) -> list[Chance]:
    return [law.chance(time) if law else EVEN for law in inputs.laws]


def _stretches(inputs: Inputs) -> Iterator[tuple[float, float]]:
    """The stretches between test instants, each cut ever finer towards its start, where repairs and poles are."""
    instants = {0.0, inputs.mission}
    for interval, first in {tests for law in inputs.laws if law for tests in law.all_tests}:
        count = max(math.ceil((inputs.mission - first) / interval), 0)
        if count + len(instants) > _MOST_TIMES:
            raise LimitReached(f"there are more than {_MOST_TIMES:,} test instants")
        instants.update(first + number * interval for number in range(count))
    for start, end in pairwise(sorted(instants)):
        if end - start > 1e-9 * end:
            depth = 13 if start else 40
            yield from pairwise([start, *(start + (end - start) * 3.0**-power for power in range(depth, -1, -1))])


def second_way_job(run: Run, circuit: Circuit, inputs: Inputs, measure: Measure, only_rises: bool) -> _SecondOpinion:
    import numpy as np

    if inputs.recipes:
        raise LimitReached("a law is an Open-PSA expression of the time")
    if measure.is_frequency and not only_rises:
        raise LimitReached("the frequency of a tree with negation has only one method")
    highest = (0.0, inputs.mission)

    def probability(time: float) -> float:
        nonlocal highest
        pairs = [chance[:2] for chance in _chances(inputs, time)]
        ((value, _),) = run.solver(PROBABILITIES).probabilities(circuit, pairs, run.context)
        highest = max(highest, (value, time))
        return float(value)

    def frequency(time: float) -> float:
        nonlocal highest
        pairs = [chance[:2] for chance in _chances(inputs, time)]
        total, figures, _ = run.solver(SENSITIVITIES).sensitivities(circuit, pairs, run.context)
        highest = max(highest, (total[0], time))
        intensities = ((law.course(time, np).intensity if law else None) or 0.0 for law in inputs.laws)
        return float(sum(slope * rate for (_, _, slope), rate in zip(figures, intensities, strict=True)))

    def mean(curve: Callable[[float], float], order: int) -> float:
        nodes, weights = (each.tolist() for each in np.polynomial.legendre.leggauss(order))
        areas = (
            (end - start) / 2 * weight * curve(start + (end - start) * (node + 1) / 2)
            for start, end in _stretches(inputs)
            for node, weight in zip(nodes, weights, strict=True)
        )
        return math.fsum(areas) / inputs.mission if inputs.mission else curve(0.0)

    curve = frequency if measure.is_frequency else probability
    if measure.summary is Summary.PER_FLIGHT:
        flights = int(flights_in(inputs.mission, measure.flight))
        value = math.fsum(curve(measure.flight * number) for number in range(1, flights + 1)) / flights / measure.flight
    elif measure.summary is Summary.PEAK:
        value = max(curve(time) for start, end in [(0, 0), *_stretches(inputs)] for time in ((start + end) / 2, end))
    elif measure.summary is Summary.MEAN:
        rough, value = (mean(curve, order) for order in (5, 7))
        if not math.isclose(rough, value, rel_tol=_AGREEMENT):
            raise LimitReached("its fixed rule does not settle on this curve")
    else:
        raise LimitReached(f"the {measure.noun} has only one method")
    return _SecondOpinion(value, float(highest[0]), highest[1])


def confirm_measure(question: Question, circuit: Circuit, inputs: Inputs, claimed: float) -> list[Check]:
    """Checks the integration by another rule, and the diagram that both used by another engine."""
    dispatch, measure, what = question.dispatch, question.measure, f"the {question.measure.noun}"
    only_rises = question.framing.needs_initiator or circuit.is_monotone
    outcome = dispatch.afresh(_SECONDS).race(DIAGRAM, job(second_way_job, circuit, inputs, measure, only_rises))
    second = outcome.value
    if second is None:
        return [unconfirmed(outcome.stops)]
    if not math.isclose(second.value, claimed, rel_tol=_AGREEMENT):
        if measure.summary is Summary.PEAK and second.value < claimed:
            return [unconfirmed(why=f"A plain search finds {second.value:.6g}, and no higher.")]
        raise disagreement("batched", "single-time", what, f": {claimed:.9g} against {second.value:.9g}")
    chances, at_one_time = _chances(inputs, second.time), f"the probability at {second.time:g} h"
    return [
        agreed(f"A second method agrees on {what} to five digits."),
        confirm(dispatch, circuit, chances, outcome.engines, [(second.highest, second.highest)], at_one_time, Scale()),
    ]
