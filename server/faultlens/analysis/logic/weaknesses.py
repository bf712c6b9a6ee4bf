"""What only solving can tell about a model's logic. None of it depends on a diagram fitting in memory."""

import random
from collections.abc import Mapping, Sequence

from faultlens.analysis.answers import Absorption, Findings, Names
from faultlens.analysis.logic.jobs import constants_job, supports_job
from faultlens.analysis.question import Unanswerable, is_dynamic, logic
from faultlens.analysis.status import Status, combine, status_of
from faultlens.circuit.evaluation import evaluate
from faultlens.circuit.nodes import Circuit
from faultlens.engines.sat.influence import Influence, critical
from faultlens.engines.tasks import SUPPORTS
from faultlens.model.conditions import top_events
from faultlens.model.graph import Model
from faultlens.model.soundness import sound_events
from faultlens.records import replace
from faultlens.solving.dispatch import Dispatch, job
from faultlens.solving.options import Control, Options
from faultlens.solving.strategy import SAT
from faultlens.solving.worker import Run

# Saying what absorbs an event takes a SAT call for each gate above it, so it has a budget.
_EXPLAINED_EVENTS = 200
_EXPLAINING_SECONDS = 5.0
_SAMPLES = 256


def single_points_job(run: Run, circuit: Circuit) -> list[list[int]]:
    """For each root, the variables that make it true alone."""
    failed = evaluate(circuit, [0] * len(circuit.names), 1)
    return [[] if failed[root] else critical(circuit, root, ()) for root in circuit.roots]


def absorption_job(
    run: Run, circuit: Circuit, names: Sequence[str], inputs: Mapping[str, Sequence[str]], events: Sequence[str]
) -> dict[str, Absorption]:
    """Follows each event's influence upwards, and finds the last gate at which it ends. Roots match `names`."""
    influence, literals = Influence(circuit), dict(zip(names, circuit.roots, strict=True))
    parents: dict[str, list[str]] = {name: [] for name in names}
    for name, below in inputs.items():
        for each in below:
            parents[each].append(name)
    found = {}
    for event in events:
        place, seen, witnesses = circuit.names.index(event), {event}, {event: [circuit.names.index(event)]}
        carriers, end = [event], None
        for carrier in carriers:
            for gate in (each for each in parents[carrier] if each not in seen):
                seen.add(gate)
                if (vector := influence.witness(place, literals[gate])) is None:
                    end = carrier, gate
                else:
                    witnesses[gate] = vector
                    carriers.append(gate)
        if end:
            carrier, gate = end
            others = {each: literals[each] for each in inputs[gate] if each != carrier}
            by = _deciding(circuit, place, witnesses[carrier], literals[carrier], literals[gate], others)
            found[event] = Absorption(gate, by)
            run.report(found)
    return found


def _deciding(
    circuit: Circuit, place: int, witness: Sequence[int], carrier: int, gate: int, others: Mapping[str, int]
) -> Names:
    """The inputs that settle a gate whenever a variable changes the carrier, judged on the witness and on samples."""
    chance, failed, everything = random.Random(0), set(witness), (1 << _SAMPLES) - 1
    vectors = [chance.getrandbits(_SAMPLES) & ~1 | (each in failed) for each in range(len(circuit.names))]
    on, off = (
        evaluate(circuit, [*vectors[:place], bits, *vectors[place + 1 :]], everything) for bits in (everything, 0)
    )
    for cases in (on[carrier] ^ off[carrier], 1):
        if deciding := [name for name, each in others.items() if not (on[each] ^ on[gate]) & cases]:
            return tuple(deciding)
    return tuple(others)


def findings(model: Model, event: str | None, options: Options, control: Control | None = None) -> Findings:
    """The findings on the parts of the model that have no error. `event` stands in for the tops."""
    dispatch, sound = Dispatch(options, control), sound_events(model)
    tops = (event,) if event else tuple(top_events(model))
    status, alone = single_points(dispatch, model, [top for top in tops if top in sound])
    found = Findings(status=status, tops=tops, single_points=alone)
    # What can change no heading can change no sequence.
    headings = [] if event else [word.text for tree in model.event_trees.values() for word in tree.mentions()]
    roots = list(dict.fromkeys([*headings, *tops]))
    # Under a dynamic gate, an event that is in no cut set can still change a figure.
    if roots and all(name in sound for name in roots) and not is_dynamic(model, roots):
        status, idle = _idle_events(dispatch, logic(model, roots, dispatch))
        superfluous = dict.fromkeys(idle, Absorption()) if headings else _absorptions(dispatch, model, tops, idle)
        found = replace(
            found, status=combine(status, found.status), superfluous=superfluous, tops=() if headings else tops
        )
    gates = [name for name in sound if model.events[name].kind == "gate" and name not in model.dynamic_events]
    if not gates:
        return found
    circuit = logic(model, gates, dispatch, free_houses=True)
    outcome = dispatch.race(SAT, job(constants_job, circuit))
    constants = outcome.value or {}
    constant_gates = {
        gate: constants[root] for gate, root in zip(gates, circuit.roots, strict=True) if root in constants
    }
    return replace(found, status=combine(found.status, status_of(outcome)), constant_gates=constant_gates)


def single_points(dispatch: Dispatch, model: Model, tops: Sequence[str]) -> tuple[Status, dict[str, Names]]:
    """For each basic event that is a cut set by itself, the tops that it fails."""
    if not tops:
        return Status(), {}
    try:
        circuit, found = logic(model, tops, dispatch, only_minimal=True), dict[str, Names]()
    except Unanswerable as reason:
        return reason.status, {}
    outcome = dispatch.race(SAT, job(single_points_job, circuit))
    for top, places in zip(tops, outcome.value or (), strict=False):
        for name in (circuit.names[place] for place in places):
            found[name] = (*found.get(name, ()), top)
    return status_of(outcome), found


def _idle_events(dispatch: Dispatch, circuit: Circuit) -> tuple[Status, list[str]]:
    """The basic events that are proven to change no root."""
    outcome, check = dispatch.confirmed(SUPPORTS, "the events that matter", job(supports_job, circuit))
    used = range(len(circuit.names)) if outcome.value is None else set().union(*outcome.value)
    return status_of(outcome, check), [name for place, name in enumerate(circuit.names) if place not in used]


def _absorptions(dispatch: Dispatch, model: Model, tops: Sequence[str], events: list[str]) -> dict[str, Absorption]:
    if not events:
        return {}
    names = model.cone(tops)
    inputs = {name: tuple(model.dependencies[name]) for name in names}
    work = job(absorption_job, logic(model, names, dispatch), names, inputs, events[:_EXPLAINED_EVENTS])
    outcome = dispatch.afresh(_EXPLAINING_SECONDS).race(SAT, work)
    known: dict[str, Absorption] = outcome.value or next((value for _, value in outcome.partials), {})
    return {event: known.get(event, Absorption()) for event in events}
