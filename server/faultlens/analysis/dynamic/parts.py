"""Describes a region for the engine: its events become nodes, and their data become numbers."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from enum import Enum, auto

from faultlens.analysis.curves.inputs import has_uncertain_law
from faultlens.analysis.dynamic.regions import Region, is_coin, needed_of
from faultlens.analysis.dynamic.terms import Kind, Source, Term
from faultlens.engines.markov.part import NONE, Clock, Node, Op, Part
from faultlens.model.dynamic_data import dormancy, is_from_the_start
from faultlens.model.gates import failing_counts
from faultlens.model.graph import Event, Model
from faultlens.model.law import Onset, Share
from faultlens.model.laws import AT_ONCE, Erlang, Exponential, Fixed, Tested
from faultlens.syntax.tree import Formula
from faultlens.tuples import NamedTuple


class Purpose(Enum):
    FIGURES = auto()
    # For the cross-check: each event is a leaf of its own.
    CHECKING = auto()
    # Any event can fail, whatever its rate. But one with `prob` fails only at the start, and a cold spare only at work.
    SETS = auto()
    # Only the supposed events fail.
    PLAYING = auto()


class Described(NamedTuple):
    part: Part
    numbers: tuple[float, ...]
    # The numbers that change from sample to sample, by their index.
    uncertain: tuple[tuple[int, Term], ...]
    # The events that each leaf stands for.
    leaves: Mapping[int, Sequence[str]]
    # The events that would need data, and have none.
    lacking: Sequence[str]


def described(
    model: Model, region: Region, purpose: Purpose, supposed: Sequence[str] = (), only: Collection[str] | None = None
) -> Described:
    """Describes a region as a `Part` with its numbers.

    The `supposed` events fail just after the start, in that order. Those with `prob` are failed from the start. With
    `only`, no other events fail of themselves.
    """
    return _Describer(model, region, purpose, (*model.supposed, *supposed), only).run()


class _Describer:
    def __init__(
        self, model: Model, region: Region, purpose: Purpose, supposed: Sequence[str], only: Collection[str] | None
    ) -> None:
        assert model.dynamics
        self.model, self.dynamics, self.region, self.purpose, self.only = model, model.dynamics, region, purpose, only
        self.inside = set(region.events)
        self.supposed = [name for name in dict.fromkeys(supposed) if name in self.inside]
        self.nodes: list[Node] = []
        self.places: dict[Hashable, int] = {}
        self.indices: dict[Hashable, int] = {}
        self.numbers: list[float] = []
        self.uncertain: list[tuple[int, Term]] = []
        self.tests: dict[tuple[int, int], int] = {}
        self.leaves: dict[int, Sequence[str]] = {}
        self.lacking: list[str] = []
        self.restrictors = self._restrictors()
        self.merged = self._merged() if purpose in (Purpose.FIGURES, Purpose.SETS) else {}

    def run(self) -> Described:
        for name in self.region.events:
            if not self.model.events[name].component and self.merged.get(name, [name])[0] == name:
                self._define(name)
        for op, inputs in self.restrictors:
            self._add(Node(op, tuple(map(self._failed, inputs))))
        outputs = [
            self._add(Node(Op.AT_LEAST, self._inputs(each.events), each.k))
            if each.events[1:]
            else self._failed(each.name)
            for each in self.region.outputs
        ]
        later = [self._own(name) for name in self.supposed if not is_from_the_start(self.model, name)]
        part = Part(tuple(self.nodes), tuple(outputs), tuple(self.tests), tuple(later))
        return Described(part, tuple(self.numbers), tuple(self.uncertain), self.leaves, self.lacking)

    def _restrictors(self) -> list[tuple[Op, list[str]]]:
        """Each `seq` and `mutex` on the region, with its inputs in the region.

        The inputs of a `seq` after its last one in the region hold back nothing here.
        """
        found = []
        for label in dict.fromkeys(
            each for name in self.region.events for each in self.dynamics.restricted.get(name, ())
        ):
            event = self.model.events[label]
            inputs = [name for name in map(self.model.actual, event.inputs) if name in self.inside]
            found.append((Op.SEQ if event.operator == "seq" else Op.MUTEX, inputs))
        return found

    def _merged(self) -> dict[str, list[str]]:
        """The events that one leaf stands for: those that only one OR gate reads, and that are mended alike."""
        model, groups = self.model, defaultdict(list)
        named = {*self.supposed, *(name for _, inputs in self.restrictors for name in inputs)}
        named.update(model.actual(name) for name in self.region.names)
        for name in self.region.events:
            readers = [each for each in model.dependents[name] if each in self.inside]
            gate = model.events[readers[0]] if len(readers) == 1 else None
            is_alone = gate and gate.operator == "or" and model.dependencies[gate.name].count(name) == 1
            is_plain = model.events[name].kind == "basic" and name not in model.causes and name not in named
            if gate and is_alone and name in gate.inputs and is_plain and (kind := self._kind(name)) is not None:
                groups[gate.name, self.dynamics.waits_in.get(name), kind].append(name)
        return {name: group for group in groups.values() for name in group}

    def _kind(self, name: str) -> Hashable | None:
        """A key that is equal for events that can be merged into one leaf. None for an event that cannot be merged."""
        if self.purpose is Purpose.SETS:
            return (
                None
                if is_coin(self.model, name)
                else (dormancy(self.model, name) == 0, is_from_the_start(self.model, name))
            )
        law = self.model.laws.get(name)
        if law is None or isinstance(law, Share) or not self._may_fail(name):
            return None
        core = law.core
        if isinstance(core, Tested):
            is_simple = core.coverage == 1 and core.repair is None and not has_uncertain_law(self.model, name)
            return (core.tests, law.onset) if is_simple else None
        return law.onset if isinstance(core, Fixed) or (isinstance(core, Exponential) and not core.repair) else None

    def _may_fail(self, name: str) -> bool:
        return self.only is None or name in self.only or is_coin(self.model, name)

    def _add(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def _place(self, *key: str) -> int:
        """The index of the node with this key. A new node is a flag until it is defined."""
        if key not in self.places:
            self.places[key] = self._add(Node(Op.FLAG))
        return self.places[key]

    def _own(self, name: str) -> int:
        return self._place("own", self.merged.get(name, [name])[0])

    def _failed(self, typed: str) -> int:
        name = self.model.actual(typed)
        return self._place("failed", name) if name in self.model.causes else self._own(name)

    def _inputs(self, names: Sequence[str]) -> tuple[int, ...]:
        # Events that are merged count once. An instance and its top are two inputs, as in a static gate.
        return tuple([self._failed(name) for name in dict.fromkeys(names) if self.merged.get(name, [name])[0] == name])

    def _awake(self, name: str) -> int:
        return self._place("awake", self.dynamics.waits_in[name]) if name in self.dynamics.waits_in else NONE

    def _define(self, name: str) -> None:
        event, own = self.model.events[name], self._own(name)
        if name in self.supposed and is_from_the_start(self.model, name):
            self.nodes[own] = Node(Op.AT_LEAST, (), 0)
        elif name in self.supposed or event.kind == "basic":
            self.leaves[own] = self.merged.get(name, [name])
            self.nodes[own] = self._leaf(self.leaves[own])
        else:
            self.nodes[own] = Node(Op.AT_LEAST, (), not event.state) if event.kind == "house" else self._gate(event)
        if causes := self.model.causes.get(name):
            ways = [own]
            for cause in causes:
                # A common cause fails its members at its own instant. Any other dependent event follows its trigger.
                trigger = self._formula(cause.formula)
                ways.append(trigger if cause.kind == "ccf" else self._add(Node(Op.FORCED, (trigger,))))
            self.nodes[self._failed(name)] = Node(Op.AT_LEAST, tuple(ways), 1)

    def _formula(self, formula: Formula) -> int:
        if formula.name:
            return self._failed(formula.name.text)
        inputs = tuple(map(self._formula, formula.operands))
        needed = failing_counts(formula.operator, len(inputs), formula.comparison, formula.k).start
        return self._add(Node(Op.AT_LEAST, inputs, needed))

    def _gate(self, gate: Event) -> Node:
        inputs = self._inputs(gate.inputs)
        if gate.operator in ("pand", "por"):
            return Node(Op.PAND if gate.operator == "pand" else Op.POR, inputs)
        spares = list(map(self.model.actual, gate.inputs))
        if gate.kind == "gate" or not any(self._is_shared(each) or each in self.dynamics.dormancy for each in spares):
            return Node(Op.AT_LEAST, inputs, needed_of(gate))
        taken = tuple([self._place("taken", each) if self._is_shared(each) else NONE for each in spares])
        wakes = tuple([self._place("awake", each) if each in self.dynamics.dormancy else NONE for each in spares])
        return Node(Op.SPARE, inputs, 0, None, self._awake(gate.name), taken, wakes)

    def _is_shared(self, spare: str) -> bool:
        return len(self.dynamics.users[spare]) > 1

    def _leaf(self, names: Sequence[str]) -> Node:
        name = names[0]
        if name in self.supposed or self.purpose is Purpose.PLAYING or not self._may_fail(name):
            return Node(Op.LEAF)
        if self.purpose is Purpose.SETS:
            if is_from_the_start(self.model, name):
                return Node(Op.LEAF, clock=Clock(start=(0, 0), is_coin=is_coin(self.model, name)))
            is_cold = dormancy(self.model, name) == 0
            return Node(Op.LEAF, clock=Clock(0, NONE if is_cold else 0), awake=self._awake(name) if is_cold else NONE)
        if name not in self.model.laws:
            self.lacking.append(name)
            return Node(Op.LEAF)
        own = self._clock(tuple([Source(each, self.model.laws[each], dormancy(self.model, each)) for each in names]))
        return Node(Op.LEAF, clock=own, awake=self._awake(name) if own and own.rate != own.waiting else NONE)

    def _clock(self, sources: tuple[Source, ...]) -> Clock | None:
        """The clock by which a leaf fails and is repaired. None where it never fails."""
        law, is_uncertain = sources[0].law, any(has_uncertain_law(self.model, each.event) for each in sources)
        core = law.core

        def index(kind: Kind) -> int:
            return self._index(Term(kind, sources), is_uncertain=is_uncertain)

        if isinstance(core, Fixed):
            start = index(Kind.FAILED), index(Kind.WORKING)
            return None if start[0] == NONE else Clock(start=start)
        rate, is_counted = index(Kind.RATE), law.onset is Onset.COUNTED
        waiting = index(Kind.WAITING) if sources[0].event in self.dynamics.waits_in else rate
        share = (index(Kind.SHARE), index(Kind.NO_SHARE)) if isinstance(law, Share) else ()
        clock = Clock(rate, waiting, core.phases if isinstance(core, Erlang) else 1, share=share, is_counted=is_counted)
        if isinstance(core, Exponential) and core.repair:
            clock = clock._replace(repair=index(Kind.REPAIR))
        elif isinstance(core, Tested):
            test = self.tests.setdefault((index(Kind.INTERVAL), index(Kind.FIRST)), len(self.tests))
            repair = None if core.repair is None or core.repair > AT_ONCE else index(Kind.REPAIR)
            clock = clock._replace(test=test, unseen=index(Kind.UNSEEN), repair=repair)
        return None if clock.rate == clock.unseen == NONE or share[:1] == (NONE,) else clock

    def _index(self, term: Term, *, is_uncertain: bool) -> int:
        """The index of a term's value in `numbers`, or `NONE` for a 0 that can be left out.

        Equal numbers have one index, by which symmetries are found. Uncertain ones are equal only to themselves.
        """
        value = float(term.value())
        if not value and not is_uncertain and term.kind is not Kind.FIRST:
            return NONE
        index = self.indices.setdefault(term if is_uncertain else value, len(self.numbers))
        if index == len(self.numbers):
            self.numbers.append(value)
            self.uncertain += [(index, term)] * is_uncertain
        return index
