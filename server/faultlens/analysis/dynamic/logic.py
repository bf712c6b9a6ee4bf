"""The circuit whose minimal sets are those that fail an event in some order."""

from collections.abc import Mapping, Sequence
from itertools import product

from faultlens.analysis import notes
from faultlens.analysis.dynamic.parts import Described, Purpose, described
from faultlens.analysis.dynamic.regions import Region, is_coin, laid_out, with_coins
from faultlens.analysis.dynamic.solving import NO_CIRCUIT
from faultlens.analysis.question import Target, Unanswerable, mentioned, static_logic
from faultlens.analysis.status import status_of, unknown
from faultlens.circuit.evaluation import marks_below
from faultlens.circuit.nodes import (
    AT_LEAST,
    FALSE,
    NEGATIVE,
    POSITIVE,
    TRUE,
    XOR,
    Builder,
    Circuit,
    variable,
    variables_of,
)
from faultlens.circuit.transforms import joined
from faultlens.engines.markov.part import Op, Part
from faultlens.engines.markov.sets import MOST_COINS, in_order_of_inputs, members, minimal_sets, takes_any_set
from faultlens.model.graph import Model
from faultlens.solving.dispatch import Dispatch, job
from faultlens.solving.options import Control
from faultlens.solving.strategy import MARKOV
from faultlens.solving.worker import Run

# For each vector of a part, its minimal sets.
_Sets = Mapping[int, Sequence[int]]


def sets_job(run: Run, circuit: Circuit, parts: Sequence[Part]) -> list[_Sets]:
    return [minimal_sets(part) for part in parts]


def in_some_order(model: Model, targets: Sequence[Target], dispatch: Dispatch, *, only_minimal: bool) -> Circuit:
    """The circuit, with a root for each target, whose minimal sets are those that fail the target in some order.

    Unless `only_minimal`, each root is also true for exactly the vectors that hold such a set.
    """
    model = with_coins(model)
    return joined([_of_target(model, target, dispatch, only_minimal=only_minimal) for target in targets])


def cut_up(model: Model, target: Target, control: Control | None = None) -> tuple[Sequence[Region], Circuit]:
    """The dynamic parts below a target, and the circuit above them.

    That circuit is true if it is so for some draw of the coins (see `with_coins`) that are in no part.
    """
    layout = laid_out(model, mentioned([target]))
    circuit = static_logic(layout.skeleton, [target], control)
    outputs = {output.name for region in layout.regions for output in region.outputs}
    signs = circuit.polarities()[1:]
    coins = [place for place, name in enumerate(circuit.names) if is_coin(model, name) and name not in outputs]
    if not coins:
        return layout.regions, circuit
    doubtful = [place for place in coins if signs[place] == POSITIVE | NEGATIVE]
    if doubtful[MOST_COINS:]:
        raise Unanswerable(unknown(notes.Remark.NO_DYNAMIC_SETS))
    builder, literals, cases = Builder(circuit.names), variables_of(circuit), list[int]()
    for draw in product((FALSE, TRUE), repeat=len(doubtful)):
        drawn = {place: int(signs[place] == POSITIVE) for place in coins} | dict(zip(doubtful, draw, strict=True))
        cases += builder.include(circuit, [drawn.get(place, each) for place, each in enumerate(literals)])
    return layout.regions, builder.finish([builder.any_of(cases)], keep_variables=True)


def _of_target(model: Model, target: Target, dispatch: Dispatch, *, only_minimal: bool) -> Circuit:
    regions, skeleton = cut_up(model, target, dispatch.control)
    parts = [(region, described(model, region, Purpose.SETS)) for region in regions]
    signs = dict(zip(skeleton.names, skeleton.polarities()[1:], strict=False))
    # Under a negation it matters, besides, which outputs a set can leave working.
    is_negated = [bool(each.outputs[1:]) and any(signs[own.name] > 1 for own in each.outputs) for each, _ in parts]
    if any(is_negated) and not only_minimal:
        raise Unanswerable(unknown(notes.Remark.NEGATED_ORDERS))
    pairs = zip(parts, is_negated, strict=True)
    searched = list(dict.fromkeys(own.part for (_, own), negated in pairs if negated or not takes_any_set(own.part)))
    found: dict[Part, _Sets] = {}
    if searched:
        outcome = dispatch.share(2).race(MARKOV, job(sets_job, NO_CIRCUIT, searched))
        if outcome.value is None:
            raise Unanswerable(status_of(outcome).noting(notes.Remark.NO_DYNAMIC_SETS))
        found = dict(zip(searched, outcome.value, strict=True))
    inner = (name for region, _ in parts for name in region.events if model.events[name].kind == "basic")
    outputs = [output.name for region, _ in parts for output in region.outputs]
    events = sorted(name for name in {*skeleton.names}.difference(outputs).union(inner) if not is_coin(model, name))
    # The outputs come after the events, and are got rid of part by part.
    builder = Builder([*events, *outputs])
    literals = dict(zip(events, map(variable, range(len(events))), strict=True))
    read = literals | {name: variable(place) for place, name in enumerate(outputs, len(events))}
    joint = []
    for region, own in parts:
        leaves = {
            leaf: builder.any_of(literals.get(name, TRUE) for name in names) for leaf, names in own.leaves.items()
        }
        if own.part not in found:
            read |= dict(
                zip((each.name for each in region.outputs), _as_if_static(builder, own.part, leaves), strict=True)
            )
        elif region.outputs[1:]:
            joint.append((region, own))
        else:
            read[region.outputs[0].name] = _holding_any(builder, found[own.part].get(1, ()), leaves)
    circuit = builder.finish(
        builder.include(skeleton, [read.get(name, FALSE) for name in skeleton.names]), keep_variables=True
    )
    for region, own in joint:
        dispatch.control.raise_if_cancelled()
        circuit = _for_some_vector(circuit, region, own, found[own.part], read, literals)
    final = Builder(events)
    return final.finish(final.include(circuit, [*literals.values(), *[FALSE] * len(outputs)]), keep_variables=True)


def _as_if_static(builder: Builder, part: Part, leaves: Mapping[int, int]) -> list[int]:
    literals = dict(leaves)
    for place in in_order_of_inputs(part) or ():
        op, inputs, k = part.nodes[place][:3]
        if op is not Op.LEAF and op is not Op.FLAG:
            needed = [literals[each] for each in (inputs[:1] if op is Op.POR else inputs)]
            literals[place] = builder.at_least(k if op is Op.AT_LEAST else len(needed), needed)
    return [literals[place] for place in part.outputs]


def _holding_any(builder: Builder, sets: Sequence[int], leaves: Mapping[int, int]) -> int:
    return builder.any_of(builder.all_of(leaves[leaf] for leaf in members(bits)) for bits in sets)


def _for_some_vector(
    circuit: Circuit, region: Region, own: Described, sets: _Sets, outputs: Mapping[str, int], events: Mapping[str, int]
) -> Circuit:
    """Removes a part's outputs from a circuit, whose root then holds if it does for some vector that the part can give.

    Only the gates that join several outputs are copied.
    """
    builder, places = Builder.extending(circuit), [(outputs[each.name] >> 1) - 1 for each in region.outputs]
    leaves = {leaf: builder.any_of(events.get(name, TRUE) for name in names) for leaf, names in own.leaves.items()}
    possible = {vector: _holding_any(builder, each, leaves) for vector, each in sets.items()}
    every_node = circuit._replace(roots=tuple(range(0, 2 * len(circuit.nodes), 2)))
    depends, looping = marks_below(every_node, dict.fromkeys(places, 1)), circuit.looping()

    def by_cases(literal: int) -> int:
        below, variables, cases = builder.finish([literal], keep_variables=True), variables_of(circuit), []
        for vector, condition in possible.items():
            for bit, place in enumerate(places):
                variables[place] = vector >> bit & 1
            cases.append(builder.all_of([condition, *builder.include(below, variables)]))
        return builder.any_of(cases)

    def split(literal: int) -> tuple[int, list[int], list[int]] | None:
        """How many inputs a gate needs, the inputs that read the part, and the others. None if it cannot be split."""
        node, sign = circuit.nodes[literal >> 1], literal & 1
        if not node.inputs or node.op == XOR or node.op > AT_LEAST or literal >> 1 in looping:
            return None
        sides = [[each ^ sign for each in node.inputs if bool(depends[each >> 1]) == side] for side in (True, False)]
        return len(node.inputs) + 1 - node.needed if sign else node.needed, sides[0], sides[1]

    pending = dict.fromkeys(circuit.roots if depends[circuit.roots[0] >> 1] else ())
    gates, queue = {}, list(pending)
    for literal in queue:
        gates[literal] = gate = split(literal)
        if gate and (gate[0] == 1 or not gate[1][1:]):
            queue += [each for each in gate[1] if each not in pending]
            pending |= dict.fromkeys(gate[1])
    done: dict[int, int] = {}
    for literal in sorted(gates):
        needed, reading, others = gates[literal] or (0, [], [])
        if reading and (needed == 1 or not reading[1:]):
            done[literal] = builder.at_least(needed, [*others, *map(done.__getitem__, reading)])
        elif others and needed == len(reading) + len(others):
            done[literal] = builder.all_of([*others, by_cases(builder.all_of(reading))])
        else:
            done[literal] = by_cases(literal)
    return builder.finish([done.get(root, root) for root in circuit.roots], keep_variables=True)
