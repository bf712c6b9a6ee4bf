"""Decides `\\diverse`: whether the events that share one value of an attribute can fail a formula by themselves.

A minimal cut set lies among some events just if any vector among them satisfies the formula, with negation too. So
each value asks for a smallest such vector, with all the other events working.
"""

from collections.abc import Collection

from faultlens.analysis.answers import Names, Verdict
from faultlens.analysis.logic.jobs import smallest_job
from faultlens.analysis.notes import WithoutAttribute
from faultlens.analysis.question import logic
from faultlens.analysis.status import Status, combine, status_of
from faultlens.circuit import transforms
from faultlens.circuit.evaluation import evaluate
from faultlens.circuit.nodes import FALSE, Circuit, variable
from faultlens.engines.tasks import CHEAPEST
from faultlens.model.attributes import values_in
from faultlens.model.graph import Model
from faultlens.records import replace
from faultlens.solving.dispatch import Dispatch, job
from faultlens.syntax.tree import Formula
from faultlens.syntax.words import normalise


def diversity(model: Model, formula: Formula, key: str, dispatch: Dispatch) -> Verdict:
    circuit = logic(model, [formula], dispatch, only_minimal=True)
    groups, status = _groups(model, circuit, key), Status()
    smallest: tuple[str, Names] | None = None
    for places, value in _suspects(circuit, groups, dispatch).items():
        among = _among(circuit, places)
        if among.roots == (FALSE,):
            continue
        outcome, check = dispatch.confirmed(CHEAPEST, "the size of the smallest set", job(smallest_job, among))
        status = combine(status, status_of(outcome, check))
        if outcome.value and (smallest is None or len(outcome.value[0]) < len(smallest[1])):
            smallest = value, tuple(circuit.names[place] for place in outcome.value[0])
        # An empty set is among the events of every value, so it would have come first.
        if not status.complete or (smallest and len(smallest[1]) <= 1):
            break
    below = [model.events[name] for name in model.cone(word.text for word in formula.names())]
    basic = [event for event in below if event.kind == "basic"]
    lacking = tuple(sorted(event.name for event in basic if not values_in(event.attributes.get(key, ""))))
    status = status.noting(WithoutAttribute(key, lacking, len(basic))) if lacking else status
    if not status.complete:
        return Verdict(status=status, without_attribute=len(lacking))
    verdict = Verdict(status=status, holds=smallest is None, without_attribute=len(lacking))
    return replace(verdict, shared_value=smallest[0], counterexample=smallest[1]) if smallest else verdict


def _groups(model: Model, circuit: Circuit, key: str) -> dict[frozenset[int], str]:
    """The variables that share a value, and that value. Case does not matter, so that a slip in it hides no set."""
    places = {name: place for place, name in enumerate(circuit.names)}
    spelling: dict[str, str] = {}
    members: dict[str, set[int]] = {}
    for name, event in model.events.items():
        for value in values_in(event.attributes.get(key, "")):
            own = members.setdefault(spelling.setdefault(normalise(value).casefold(), value), set())
            own.update([places[name]] if name in places else ())
    return {frozenset(members[value]): value for value in sorted(members, reverse=True)}


def _suspects(circuit: Circuit, groups: dict[frozenset[int], str], dispatch: Dispatch) -> dict[frozenset[int], str]:
    """The groups that need a solver. Without negation, those are the ones whose events together fail the root."""
    ordered = sorted(groups.items(), key=lambda pair: pair[1])
    if not circuit.is_plain or not circuit.is_monotone or dispatch.options.cross_check:
        return dict(ordered)
    vectors = [0] * len(circuit.names)
    for bit, (places, _) in enumerate(ordered):
        for place in places:
            vectors[place] |= 1 << bit
    failing = evaluate(circuit, vectors, (1 << len(ordered)) - 1)[circuit.roots[0]]
    return dict(pair for bit, pair in enumerate(ordered) if failing >> bit & 1)


def _among(circuit: Circuit, places: Collection[int]) -> Circuit:
    """The circuit that is true for the vectors that satisfy the root and have no failure outside these places."""
    others = [place for place in range(len(circuit.names)) if place not in places]
    if circuit.is_plain:
        return transforms.with_constants(circuit, dict.fromkeys(others, False))
    working = [variable(place) ^ 1 for place in others]
    return transforms.derive(circuit, lambda builder, roots: [builder.all_of([roots[0], *working])])
