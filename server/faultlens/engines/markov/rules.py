"""How a failure or a repair spreads through a part.

Gates follow their inputs at once. Dependent events follow afterwards, one at a time and in any order. That order is an
open choice, and so is which of two gates gets a spare. So one change can have several outcomes.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence

from faultlens.engines.context import LimitReached
from faultlens.engines.markov.part import FAILED, GONE, NEVER, NONE, WORKING, Node, Op, Part, State
from faultlens.model.traversal import components, reachable

# The nodes that are evaluated together: one gate, or the spare gates that share spares.
Step = tuple[int, ...]
# What a `seq` or a `mutex` gives for a failure that it forbids.
_FORBIDDEN = -6
_MOST_OUTCOMES = 20_000


class Rules:
    def __init__(self, part: Part, canonical: Callable[[State], State] | None = None) -> None:
        """`canonical` gives, for a state, one that behaves alike and stands for it."""
        self.part, self.nodes, self.is_lasting = part, part.nodes, part.is_lasting
        self._canonical = canonical or tuple
        self._readers: list[list[int]] = [[] for _ in part.nodes]
        self._setters: list[list[int]] = [[] for _ in part.nodes]
        for place, node in enumerate(part.nodes):
            for each in node.inputs:
                self._readers[each].append(place)
            for flag in {*node.taken, *node.wakes} - {NONE}:
                self._setters[flag].append(place)
        self._step_of = [self._with_rivals(place) for place in range(len(part.nodes))]
        self._steps = self._in_order()
        self._ranks = {step: rank for rank, step in enumerate(self._steps)}
        self._forced = [place for place, node in enumerate(part.nodes) if node.op is Op.FORCED]
        self._waking = [gate for step in reversed(self._steps) for gate in step if self.nodes[gate].wakes]
        changing = (place for place, node in enumerate(part.nodes) if node.op in (Op.LEAF, Op.FORCED))
        self._above = {place: self._steps_above(place) for place in changing}
        self._needs = [self._needed_by(place) for place in range(len(part.nodes))]
        self._reach = {place: self._ordered_above(place) for place in self._forced}
        self._settled: dict[State, frozenset[State]] = {}

    def _with_rivals(self, gate: int) -> Step:
        def rivals(each: int) -> Iterator[int]:
            return (other for flag in self.nodes[each].taken if flag != NONE for other in self._setters[flag])

        return tuple(sorted(reachable([gate], rivals))) if self.nodes[gate].taken else (gate,)

    def _in_order(self) -> list[Step]:
        """The steps that evaluate the gates, each after those that it reads."""

        def below(step: Step) -> list[Step]:
            gates = (self.nodes[place] for place in step)
            return [self._step_of[each] for gate in gates if gate.op is not Op.FORCED for each in gate.inputs]

        steps = [step for (step,) in components(self._step_of, below)]
        return [step for step in steps if self.nodes[step[0]].op not in (Op.LEAF, Op.FORCED, Op.FLAG)]

    def _steps_above(self, place: int) -> list[Step]:
        def readers(step: Step) -> list[Step]:
            above = (self._step_of[reader] for each in step for reader in self._readers[each])
            return [each for each in above if each in self._ranks]

        first: Step = (place,)
        return sorted(reachable([first], readers)[1:], key=self._ranks.__getitem__)

    def _needed_by(self, place: int) -> list[int] | None:
        """The nodes whose values matter while this one can still fail. None for a spare gate: see `_in_reserve`."""
        node = self.nodes[place]
        if node.op is Op.SPARE:
            return None
        if node.op is Op.FLAG:
            gates = self._setters[place]
            needs = [*gates, *(self.nodes[gate].awake for gate in gates if place in self.nodes[gate].wakes)]
        elif node.op in (Op.LEAF, Op.FORCED):
            guards = (step[0] for step in self._above[place] if self.nodes[step[0]].op in (Op.SEQ, Op.MUTEX))
            needs = [*node.inputs, node.awake, *guards]
        else:
            needs = list(node.inputs)
        return [each for each in needs if each != NONE]

    def _ordered_above(self, place: int) -> frozenset[Step]:
        """The gates that a node can reach, and to which an order matters."""
        above = reachable([place], lambda each: (*self._readers[each], *self._step_of[each]))
        return frozenset(self._step_of[each] for each in above if self.nodes[each].op not in (Op.AT_LEAST, Op.FORCED))

    def start(self, failed: Collection[int] = ()) -> frozenset[State]:
        """The first states: these leaves are failed from the start, and then the supposed ones fail.

        Empty if that is forbidden.
        """
        values = [WORKING] * len(self.nodes)
        for place, node in enumerate(self.nodes):
            if place in failed:
                values[place] = FAILED
            elif node.op is Op.LEAF and place not in self.part.supposed:
                values[place] = NEVER if node.clock is None or node.clock.start else WORKING
            elif node.taken and node.taken[0] != NONE:
                values[node.taken[0]] = FAILED
        states = self._outcomes(map(self._pruned, self._spread(values, self._steps)))
        for leaf in self.part.supposed:
            states = frozenset(each for state in states for each in self.after(state, {leaf: FAILED}))
        return states

    def after(self, state: State, changes: Mapping[int, int]) -> frozenset[State]:
        """The outcomes once some leaves take new values. There is none where that is forbidden."""
        return self._outcomes(self._stepped(state, changes))

    def _stepped(self, state: State, changes: Mapping[int, int]) -> list[State]:
        values, steps = list(state), list[Step]()
        for place, value in changes.items():
            if values[place] != GONE:
                values[place] = value
                own = self._above[place]
                steps = sorted({*steps, *own}, key=self._ranks.__getitem__) if steps else own
        return list(map(self._pruned, self._spread(values, steps)))

    def _outcomes(self, states: Iterable[State]) -> frozenset[State]:
        found = [self._settled.get(state) or self._settled.setdefault(state, self._settle(state)) for state in states]
        return found[0] if len(found) == 1 else frozenset().union(*found)

    def _settle(self, first: State) -> frozenset[State]:
        """Lets the dependent events follow their triggers."""
        pending = [self._canonical(first)]
        seen, stable = set(pending), []
        for state in pending:
            following = next(filter(None, (self._following(state, group) for group in self._due(state))), None)
            if following is None:
                stable.append(state)
                continue
            pending += following - seen
            seen |= following
            if len(seen) > _MOST_OUTCOMES:
                raise LimitReached("the events that depend on one trigger can fail in too many orders")
        return frozenset(stable)

    def _following(self, state: State, group: Sequence[int]) -> set[State]:
        return {self._canonical(each) for place in group for each in self._stepped(state, {place: state[place] ^ 1})}

    def _due(self, state: State) -> Iterator[list[int]]:
        """The dependent events that have yet to follow, in groups. The order matters only within a group."""
        watched = (WORKING,) if self.is_lasting else (WORKING, FAILED)
        due = [
            place
            for place in self._forced
            if state[place] in watched and state[place] != state[self.nodes[place].inputs[0]] & 1
        ]
        while due:
            group = reachable(due[:1], lambda one: [each for each in due if self._reach[one] & self._reach[each]])  # noqa: B023
            yield group
            due = [each for each in due if each not in group]

    def _spread(self, values: list[int], steps: Sequence[Step]) -> list[list[int]]:
        nodes, is_lasting = self.nodes, self.is_lasting
        for number, step in enumerate(steps, 1):
            if len(step) > 1 and len(rivals := [gate for gate in step if self._must_claim(values, gate)]) > 1:
                ways = self._claiming_in_turn(values, rivals)
                return [each for way in ways for each in self._spread(list(way), steps[number:])]
            for place in step:
                old = values[place]
                if old >= 0 and not (old & 1 and is_lasting):
                    values[place] = new = self._evaluated(nodes[place], old, values)
                    if new == _FORBIDDEN:
                        return []
        for gate in self._waking:
            node, own = nodes[gate], values[gate]
            if own >= 0 and not own & 1 and (node.awake == NONE or values[node.awake] == FAILED):
                _set_flag(values, node.wakes[own >> 1])
        return [values]

    def _evaluated(self, node: Node, old: int, values: list[int]) -> int:
        op = node.op
        if op is Op.SPARE:
            return _claimed(node, old, values)
        inputs = [values[each] for each in node.inputs]
        failed = [value & 1 for value in inputs]
        if op is Op.AT_LEAST:
            return FAILED if sum(failed) >= node.k else NEVER if len(inputs) - inputs.count(NEVER) < node.k else WORKING
        if op is Op.MUTEX:
            return _FORBIDDEN if sum(failed) > 1 else WORKING
        if op is Op.SEQ:
            return _FORBIDDEN if failed != sorted(failed, reverse=True) else NEVER if all(failed[:-1]) else WORKING
        # Bit n says that input n failed before the one that should have come first, and is failed still.
        early = 0
        for place in range(1, len(inputs)):
            if failed[place] and (old >> place & 1 or not failed[place - 1 if op is Op.PAND else 0]):
                early |= 1 << place
        needed = inputs if op is Op.PAND else inputs[:1]
        if NEVER in needed or (early and self.is_lasting):
            return NEVER
        return early or all(value & 1 for value in needed) * FAILED

    def _must_claim(self, values: Sequence[int], gate: int) -> bool:
        own = values[gate]
        return own >= 0 and not own & 1 and bool(values[self.nodes[gate].inputs[own >> 1]] & 1)

    def _claiming_in_turn(self, values: list[int], rivals: Sequence[int]) -> set[State]:
        ways = {tuple(values)}
        for _ in rivals:
            turns = [(list(way), gate) for way in ways for gate in rivals if self._must_claim(way, gate)]
            for way, gate in turns:
                way[gate] = _claimed(self.nodes[gate], way[gate], way)
            ways = {tuple(way) for way, _ in turns}
            if len(ways) > _MOST_OUTCOMES:
                raise LimitReached("the gates that need a spare at one instant can share them in too many ways")
        return ways

    def _pruned(self, values: list[int]) -> State:
        """Forgets all that can no longer change an output, so that states which differ only there are one."""
        if not self.is_lasting:
            return tuple(values)
        kept, pending, needs = [GONE] * len(values), [*self.part.outputs, *self.part.supposed], self._needs
        for place in pending:
            if kept[place] == GONE:
                kept[place] = value = values[place]
                if value >= 0 and not value & 1:
                    own = needs[place]
                    pending += _in_reserve(self.nodes[place], value, values) if own is None else own
        return tuple(kept)


def _set_flag(values: list[int], flag: int) -> None:
    if flag != NONE and values[flag] == WORKING:
        values[flag] = FAILED


def _claimed(gate: Node, old: int, values: list[int]) -> int:
    """The new value of a spare gate, which takes the next free spare if it needs one."""
    if not values[gate.inputs[old >> 1]] & 1:
        return old
    for place in range((old >> 1) + 1, len(gate.inputs)):
        flag = gate.taken[place]
        if not values[gate.inputs[place]] & 1 and (flag == NONE or values[flag] != FAILED):
            _set_flag(values, flag)
            return 2 * place
    return FAILED


def _in_reserve(node: Node, value: int, values: Sequence[int]) -> list[int]:
    """The nodes that a spare gate still needs: the input in use, and what says whether each later one is free."""
    needs = [node.inputs[value >> 1]]
    for place in range((value >> 1) + 1, len(node.inputs)):
        spare, flag = node.inputs[place], node.taken[place]
        if flag == NONE or values[spare] & 1:
            needs.append(spare)
        else:
            needs += [flag] if values[flag] == FAILED else [spare, flag]
    return needs
