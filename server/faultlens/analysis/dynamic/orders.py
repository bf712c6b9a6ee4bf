"""The orders in which the events of a set must fail."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import islice, product

from faultlens.analysis.answers import Names, Ordering, in_order
from faultlens.analysis.dynamic.logic import cut_up
from faultlens.analysis.dynamic.parts import Purpose, described
from faultlens.analysis.dynamic.regions import with_coins
from faultlens.analysis.question import Target
from faultlens.circuit.evaluation import evaluate
from faultlens.circuit.nodes import Circuit
from faultlens.engines.context import LimitReached
from faultlens.engines.markov.part import Part
from faultlens.engines.markov.rules import Rules
from faultlens.engines.markov.sets import Orders
from faultlens.model.graph import Model
from faultlens.solving.dispatch import Dispatch, job
from faultlens.solving.strategy import MARKOV
from faultlens.solving.worker import Run
from faultlens.tuples import NamedTuple

_LISTED = 6
_MOST_CASES = 4096
_UNKNOWN = (Ordering(None),)


class _Placed(NamedTuple):
    """A part, with the places of its outputs among the skeleton's variables, and the leaf of each of its events."""

    part: Part
    places: Sequence[int]
    leaves: Mapping[str, int]


def _placed(model: Model, target: Target) -> tuple[Circuit, list[_Placed]]:
    model, parts = with_coins(model), []
    regions, skeleton = cut_up(model, target)
    places = {name: place for place, name in enumerate(skeleton.names)}
    for region in regions:
        own = described(model, region, Purpose.SETS)
        leaves = {name: leaf for leaf, names in own.leaves.items() for name in names}
        parts.append(_Placed(own.part, [places[each.name] for each in region.outputs], leaves))
    return skeleton, parts


def orders_of(
    model: Model, target: Target, sets: Sequence[Names], dispatch: Dispatch
) -> dict[Names, Sequence[Ordering]]:
    """The orders in which each set must fail. Sets to which no order matters are left out."""
    skeleton, parts = _placed(model, target)
    inside = {name for each in parts for name in each.leaves}
    asked = [events for events in sets if len(inside.intersection(events)) > 1]
    found = dispatch.race(MARKOV, job(orders_job, skeleton, parts, asked)).value if asked else None
    return {events: own for events, own in zip(asked, found or [_UNKNOWN] * len(asked), strict=True) if own}


def in_a_failing_order(model: Model, event: str, faults: Sequence[str]) -> list[str]:
    """The faults in an order that fails the event, if there is one and it is found quickly."""
    skeleton, parts = _placed(model, event)
    (orderings,) = _orderings(skeleton, parts, [tuple(faults)], are_minimal=False)
    return list(in_order(faults, orderings))


def orders_job(run: Run, circuit: Circuit, parts: Sequence[_Placed], sets: Sequence[Names]) -> list[Sequence[Ordering]]:
    return _orderings(circuit, parts, sets, are_minimal=True)


def _orderings(
    skeleton: Circuit, parts: Sequence[_Placed], sets: Sequence[Names], *, are_minimal: bool
) -> list[Sequence[Ordering]]:
    """Tries each vector that each part can end in, and keeps the orders of those that fail the root."""
    rules = cache(Rules)
    orders = cache(lambda part, leaves: Orders(rules(part), leaves))
    owners = {name: number for number, each in enumerate(parts) for name in each.leaves}
    places = {name: place for place, name in enumerate(skeleton.names) if name not in owners}
    try:
        restless = [number for number, each in enumerate(parts) if orders(each.part, ()).vectors != [0]]
    except LimitReached:
        return [_UNKNOWN] * len(sets)
    found: list[Sequence[Ordering]] = []
    for events in sets:
        touched: dict[int, dict[int, str]] = {number: {} for number in restless}
        for name in filter(owners.__contains__, events):
            touched.setdefault(owners[name], {})[parts[owners[name]].leaves[name]] = name
        try:
            ways = {number: orders(parts[number].part, tuple(own)) for number, own in touched.items()}
        except LimitReached:
            found.append(_UNKNOWN)
            continue
        cases = list(islice(product(*(each.vectors for each in ways.values())), _MOST_CASES + 1))
        if cases[_MOST_CASES:]:
            found.append(_UNKNOWN)
            continue
        if are_minimal and all(len(parts[number].places) == 1 and own for number, own in touched.items()):
            # A part that gives nothing would not be in a minimal set. This spares a pass over the skeleton.
            failing: Sequence[Sequence[int]] = [[1] * len(ways)]
        else:
            static = [places[name] for name in events if name in places]
            failing = _failing(skeleton, static, [parts[number] for number in ways], cases)
        own = []
        for column, (number, way) in enumerate(ways.items()):
            if touched[number] and (result := way.ending_in({case[column] for case in failing}, _LISTED)):
                own.append(
                    Ordering(result[0], tuple(tuple(map(touched[number].__getitem__, each)) for each in result[1]))
                )
        found.append(own)
    return found


def _failing(
    skeleton: Circuit, failed: Sequence[int], parts: Sequence[_Placed], cases: Sequence[Sequence[int]]
) -> list[Sequence[int]]:
    """The cases that fail the root. Each has a vector for each of the parts."""
    everything, variables = (1 << len(cases)) - 1, [0] * len(skeleton.names)
    for place in failed:
        variables[place] = everything
    for number, case in enumerate(cases):
        for part, vector in zip(parts, case, strict=True):
            for bit, place in enumerate(part.places):
                variables[place] |= (vector >> bit & 1) << number
    holds = evaluate(skeleton, variables, everything)[skeleton.roots[0]]
    return [case for number, case in enumerate(cases) if holds >> number & 1]
