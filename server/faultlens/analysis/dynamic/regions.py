"""Cuts a model into its smallest independent dynamic parts, and the static skeleton above them.

The skeleton may read several events of one part, such as two gates that share a spare. Those are its outputs.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from faultlens.model.dynamic_data import constants_among, linked_groups, obstacles
from faultlens.model.gates import failing_counts
from faultlens.model.graph import Cause, Event, Model
from faultlens.model.laws import Fixed
from faultlens.model.traversal import components
from faultlens.records import replace
from faultlens.syntax.tree import Formula, Word
from faultlens.tuples import NamedTuple

_MOST_GROWTH = 200


class Output(NamedTuple):
    """What the skeleton reads of a part, as a basic event. It is failed when at least `k` of its events are."""

    name: str
    events: tuple[str, ...]
    k: int = 1


class Region(NamedTuple):
    outputs: tuple[Output, ...]
    # All that the outputs depend on, in an order that is the same for each instance of a component.
    events: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        """The events of the outputs, by which people know the part."""
        return tuple(dict.fromkeys(name for output in self.outputs for name in output.events))


class Layout(NamedTuple):
    regions: Sequence[Region]
    skeleton: Model


def with_coins(model: Model) -> Model:
    """The model in which each `pdep` is a coin: a basic event with its probability, needed beside its trigger."""
    labels = [event for event in model.unusual if event.kind == "dependency" and event.operator == "pdep"]
    if not labels:
        return model

    def with_coin(cause: Cause) -> Cause:
        coin = Word(cause.through or "", 0, 0).formula
        return cause._replace(formula=Formula("and", 0, 0, (cause.formula, coin))) if cause.kind == "pdep" else cause

    return replace(
        model,
        events={**model.events, **{each.name: each._replace(kind="basic") for each in labels}},
        laws={**model.laws, **{each.name: Fixed(Decimal(each.given[0].value.text)) for each in labels}},
        causes={name: list(map(with_coin, own)) for name, own in model.causes.items()},
    )


def is_coin(model: Model, name: str) -> bool:
    return name in model.events and model.events[name].operator == "pdep"


def pdeps_below(model: Model, names: Sequence[str]) -> list[str]:
    """The `pdep` statements that can change these events."""
    causes = (cause for name in model.cone(names) for cause in model.causes.get(name, ()))
    return list(dict.fromkeys(cause.through or "" for cause in causes if cause.kind == "pdep"))


def laid_out(model: Model, names: Sequence[str], more: Collection[str] = ()) -> Layout:
    """The parts and the skeleton for questions about these events.

    The events in `more` are taken into the parts, though they need not be.
    """
    cutter = _Cutter(model, names, more)
    # Each part is read in the way that gives it the fewest outputs, since each output can double its states.
    ways = [cutter.outputs(owners, joining=False) for owners in (cutter.owners, cutter.widest)]
    ways.append(cutter.outputs(cutter.widest, joining=True))
    regions, rewired = [], dict[str, tuple[str, ...]]()
    for number in ways[0]:
        outputs = min((way[number] for way in ways), key=len)
        regions.append(Region(tuple(outputs), tuple(model.cone(name for each in outputs for name in each.events))))
        for output, gates in outputs.items():
            for gate in gates:
                inputs = rewired.get(gate, model.events[gate].inputs)
                rewired[gate] = (*(each for each in inputs if each not in output.events), output.name)
    return Layout(regions, _skeleton(model, names, regions, rewired))


def inside_parts(model: Model, names: Sequence[str]) -> Collection[str]:
    """The events below these that are in a part, or that read nothing but one part."""
    return _Cutter(model, names, ()).widest


def widened(model: Model, names: Sequence[str], more: Collection[str], region: Region) -> list[str] | None:
    """`more`, with the events that give a region a single output. None where no part could hold them all."""
    more = list(more)
    for _ in range(_MOST_GROWTH):
        layout = laid_out(model, names, more)
        own = next(each for each in layout.regions if region.names[0] in each.events)
        if any(obstacles(model, own.events)) or any(_lacks_data(model, name) for name in own.events):
            return None
        if not own.outputs[1:]:
            return more
        below, outputs = layout.skeleton.dependencies, {each.name for each in own.outputs}
        lowest_first = (name for group in components(names, below.__getitem__) for name in group)
        if (reader := next((name for name in lowest_first if not outputs.isdisjoint(below[name])), None)) is None:
            return None
        more.append(reader)
    return None


def _lacks_data(model: Model, name: str) -> bool:
    return model.events[name].kind == "basic" and name not in model.laws


def needed_of(gate: Event) -> int:
    """How many failed inputs fail a gate that does not negate, whatever their order."""
    count = len(dict.fromkeys(gate.inputs))
    return failing_counts(gate.operator, count, gate.comparison, gate.k).start


class _Cutter:
    def __init__(self, model: Model, names: Sequence[str], more: Collection[str]) -> None:
        assert model.dynamics
        self.model, self.names = model, names
        core = model.cone([*filter(model.dynamics.ordered.__contains__, model.cone(names)), *more])
        groups = linked_groups(model, core, constants_among(model, core))
        # For each event in a part, the number of that part.
        self.owners = {name: number for number, group in enumerate(groups) for name in group}
        found = components(names, lambda name: () if name in self.owners else model.dependencies[name])
        self.outside = [name for group in found for name in group if name not in self.owners]
        self.widest = dict(self.owners)
        for name in self.outside:
            event, below = model.events[name], {self.widest.get(each) for each in model.dependencies[name]}
            is_plain_gate = event.kind in ("gate", "dynamic") and not event.negates and name not in model.causes
            if is_plain_gate and len(below) == 1 and (owner := below.pop()) is not None:
                self.widest[name] = owner

    def outputs(self, owners: Mapping[str, int], *, joining: bool) -> dict[int, dict[Output, list[str]]]:
        """The outputs of each part, by its number.

        With `joining`, the inputs that an AND or an OR has in one part are one output. Such an output comes with the
        gates that are to read it in their place.
        """
        found: dict[int, dict[Output, list[str]]] = defaultdict(dict)
        read = list(self.names)
        for name in (each for each in self.outside if each not in owners):
            event, by_part = self.model.events[name], defaultdict(list)
            if not (joining and event.kind == "gate" and event.operator in ("and", "or")) or name in self.model.causes:
                read += self.model.dependencies[name]
                continue
            for each in dict.fromkeys(event.inputs):
                by_part[owners.get(each)].append(each)
            for owner, own in by_part.items():
                if owner is None or not own[1:]:
                    read += own
                    continue
                # No file can hold a name with a line break.
                output = Output(
                    "\n".join([event.operator, *own]), tuple(own), len(own) if event.operator == "and" else 1
                )
                found[owner].setdefault(output, []).append(name)
        for name in filter(owners.__contains__, read):
            found[owners[name]][Output(name, (name,))] = []
        return found


def _skeleton(
    model: Model, names: Sequence[str], regions: Sequence[Region], rewired: Mapping[str, tuple[str, ...]]
) -> Model:
    word = Word("", 0, 0)
    events = {each.name: Event(each.name, "basic", word) for region in regions for each in region.outputs}
    causes, pending = {}, list(names)
    for name in pending:
        if name not in events:
            event = model.events[name]
            events[name] = event._replace(inputs=rewired[name]) if name in rewired else event
            pending += rewired.get(name) or model.dependencies[name]
            if name in model.causes:
                causes[name] = model.causes[name]
    return replace(model, events=events, causes=causes, dynamics=None, spoiled={})
