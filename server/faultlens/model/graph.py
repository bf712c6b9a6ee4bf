"""The model: one immutable graph of named events, whatever file it came from."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Any, Literal, TypedDict

from faultlens.model.common_cause import Group
from faultlens.model.components import Component, Instance
from faultlens.model.data import Data
from faultlens.model.event_trees import EventTree
from faultlens.model.expressions.evaluation import Quantity
from faultlens.model.gates import failing_counts
from faultlens.model.law import Law
from faultlens.model.traversal import cycles, reachable
from faultlens.records import dataclass, field, replace
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.keywords import DYNAMIC_LINKS
from faultlens.syntax.script import Script
from faultlens.syntax.source import Location, Source, Span
from faultlens.syntax.tree import Attribute, Comparison, Expression, Formula, Statement, Word
from faultlens.tuples import NamedTuple

# `dynamic` is a gate to which the order of failures may matter. `dependency` names an fdep, a pdep, a seq, a mutex,
# or a common cause with several events. `unsupported` is a gate that is refused, and `broken` did not parse.
Kind = Literal["basic", "house", "gate", "dynamic", "dependency", "unsupported", "broken"]
GATE_KINDS = ("gate", "dynamic", "unsupported")


class Heading(NamedTuple):
    text: str
    # None where no fix can rewrite it, as in a workbook.
    span: Span | None = None
    # Whether it says that these failures are undetected, and so stay until a test.
    is_undetected: bool = False


class Event(NamedTuple):
    """A node of the model: a basic event, a gate or a dependency.

    Its offsets count from `Model.offsets[name]`. In an instance, its words are as the component's body writes them.
    """

    name: str
    kind: Kind
    word: Word
    # and, or, not, xor, nand, nor or vote for a gate; fdep; ccf (beta factor) or shared (any other common
    # cause); else the keyword as written.
    operator: str = ""
    # A gate's inputs without its fdeps; an fdep's trigger and then its dependents; a ccf's members.
    inputs: tuple[str, ...] = ()
    input_words: tuple[Word, ...] = ()
    comparison: Comparison = ">="
    k: int = 0
    data: Data | None = None
    # The value of a house event.
    state: bool = False
    description: str = ""
    # False for a basic event that is only mentioned (`word` is then its first mention) and a nested formula.
    declared: bool = True
    # In an instance, the parameter that each local name stands for.
    scope: Mapping[str, str] = {}
    # The factors of a common cause: `beta`, `mgl`, `alpha` or `phi`.
    factors: Attribute | None = None
    # The component's name if this is an instance, which is a gate with the component's top as its one input.
    component: str = ""
    attributes: Mapping[str, str] = {}
    # The data as they are written, also where they make no law until another file adds to them.
    given: tuple[Attribute, ...] = ()
    # For data from a table, the heading under which each key was read.
    headings: Mapping[str, Heading] = {}

    def mentions(self) -> Iterator[Word]:
        """The name of each input, with the span at which it is written."""
        return (Word(name, *word[1:]) for name, word in zip(self.inputs, self.input_words, strict=True))

    @property
    def is_dynamic(self) -> bool:
        return self.kind == "dynamic" or (self.kind == "dependency" and self.operator in DYNAMIC_LINKS)

    @property
    def negates(self) -> bool:
        """Whether the failure of an input can make this gate work."""
        if self.operator == "vote":
            return self.comparison not in (">=", ">")
        return self.operator in ("not", "nand", "nor") or (self.operator == "xor" and len(self.inputs) > 1)

    def fails_with(self, failed: int) -> bool:
        """Whether this gate is failed when so many of its distinct inputs are."""
        return failed in failing_counts(self.operator, len(set(self.inputs)), self.comparison, self.k)


def holds_with(formula: Formula, true: int) -> bool:
    """Whether the operator of a `canfail` formula holds when so many of its operands are true."""
    return true in failing_counts(formula.operator, len(formula.operands), formula.comparison, formula.k)


class Cause(NamedTuple):
    """A further way in which an event fails. Offsets in `formula` count from `offset`."""

    kind: Literal["canfail", "fdep", "pdep", "ccf"]
    formula: Formula
    offset: int
    # The name of the dependency or of the common cause.
    through: str | None = None


class Parameter(NamedTuple):
    """A named value. Its offsets count from `offset`. The mission time is a parameter too, named `mission`."""

    name: str
    word: Word
    expression: Expression
    offset: int = 0
    # An instance's arguments and defaults are parameters named `X.key`. `file` is any other format than `.ft`.
    origin: Literal["statement", "argument", "default", "file"] = "statement"
    scope: Mapping[str, str] = {}
    description: str = ""
    # The ends of its design range, with offsets from `ends_offset`. They stay when the value is set from outside.
    ends: tuple[Expression, ...] = ()
    ends_offset: int = 0

    @property
    def span(self) -> Span:
        return self.word.span(self.offset)


class MeasureChoice(NamedTuple):
    """A measure that the analysed file chooses. Offsets in it count from `offset`."""

    value: Expression
    offset: int = 0
    # False where an Open-PSA file only keeps what the assertions of its original chose.
    is_stated: bool = True


class Dynamics(NamedTuple):
    """What dynamic gates add to the graph. A spare is any input of a spare gate."""

    # The events whose state does not follow from the present state of their inputs alone.
    ordered: Collection[str]
    # For each event, those that can change when it fails without being below it; and the reverse.
    ties: Mapping[str, Sequence[str]]
    tied: Mapping[str, Sequence[str]]
    # The spare in which an event waits, where that can change how it fails.
    waits_in: Mapping[str, str]
    # For each spare, the gates that list it.
    users: Mapping[str, Sequence[str]]
    # For each spare in which something waits, the `dorm` of events without one. None where no gate implies one.
    dormancy: Mapping[str, float | None]
    # For each event, the `seq` and `mutex` statements that can hold it back.
    restricted: Mapping[str, Sequence[str]]


class Known(TypedDict, total=False):
    """Values of the cached properties of `Model`."""

    unusual: Sequence[Event]
    dependencies: Mapping[str, Sequence[str]]
    depended_on: Set[str]
    loops: Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class Model:
    sources: tuple[Source, ...]
    events: Mapping[str, Event]
    offsets: Mapping[str, int]
    # The failure conditions that the model names, and the place of the first.
    tops: Sequence[str]
    top_span: Span = Span(0, 0)
    causes: Mapping[str, Sequence[Cause]] = field(default_factory=dict)
    # The time that the file states, and the one to use where nobody states any.
    mission: float | None = None
    default_mission: float = 1.0
    measure_choice: MeasureChoice | None = None
    # What reading found. The checks that only advise are in `checks`.
    diagnostics: tuple[Diagnostic, ...] = ()
    # Errors that spoil one event, and so whatever depends on it; and errors that spoil every answer.
    spoiled: Mapping[str, Diagnostic] = field(default_factory=dict)
    fatal: tuple[Diagnostic, ...] = ()
    # The statements and queries of the file that is analysed. They are empty unless it is `.ft` text.
    statements: Sequence[Statement] = ()
    queries: Sequence[Statement] = ()
    # What a question may be about where there are no `tops`: several top gates, or what the event trees end in.
    candidates: Sequence[str] = ()
    # Every `.ft` file, in the order of their offsets; and the files in which what is unused is not reported.
    scripts: Sequence[Script] = ()
    libraries: Collection[Source] = ()
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    # The mission times that imported files state.
    other_missions: Sequence[Parameter] = ()
    groups: Mapping[str, Group] = field(default_factory=dict)
    components: Mapping[str, Component] = field(default_factory=dict)
    instances: Mapping[str, Instance] = field(default_factory=dict)
    # By initiator.
    event_trees: Mapping[str, EventTree] = field(default_factory=dict)
    # None in a model without dynamic gates.
    dynamics: Dynamics | None = None
    # The house events that stand for supposed faults, in the order in which those came.
    supposed: tuple[str, ...] = ()

    # What `valuation` adds, for the mission time in force: `override`, if there is one.
    override: float | None = None
    values: Mapping[str, Quantity] = field(default_factory=dict)
    laws: Mapping[str, Law] = field(default_factory=dict)
    # The basic events whose data use `mission`.
    timed_data: Collection[str] = ()
    value_problems: Collection[Diagnostic] = ()

    def take_known(self, known: Known) -> None:
        """Fills in cached properties with values that the caller has found already."""
        self.__dict__.update(known)

    def changed(self, **fields: Any) -> "Model":
        """A copy with other fields that keeps the cached properties. The fields must leave the graph as it is."""
        model = replace(self, **fields)
        model.__dict__.update({key: value for key, value in vars(self).items() if key not in vars(model)})
        return model

    @property
    def top(self) -> str | None:
        """The first top, which a question is about if it names no event."""
        return self.tops[0] if self.tops else None

    def actual(self, name: str) -> str:
        return actual(self.events, name)

    def depends_on_time(self, name: str) -> bool:
        return name in self.laws and (self.laws[name].depends_on_time or name in self.timed_data)

    def script_at(self, offset: int) -> Script | None:
        index = bisect_right(self.scripts, offset, key=lambda each: each.source.base) - 1
        return self.scripts[index] if index >= 0 and self.scripts[index].source is self.source_at(offset) else None

    def span(self, name: str) -> Span:
        """Where an event's name stands in its definition."""
        return self.events[name].word.span(self.offsets[name])

    def input_span(self, name: str, index: int) -> Span:
        return self.events[name].input_words[index].span(self.offsets[name])

    def source_at(self, offset: int) -> Source:
        return self.sources[bisect_right(self.sources, offset, key=lambda each: each.base) - 1]

    def locate(self, span: Span) -> Location:
        return self.source_at(span.start).locate(span)

    def text(self, span: Span) -> str:
        source = self.source_at(span.start)
        return source.text[span.start - source.base : span.end - source.base]

    @cached_property
    def basic_events(self) -> tuple[str, ...]:
        """The events of a status vector, sorted by name."""
        return tuple(sorted(name for name, event in self.events.items() if event.kind == "basic"))

    @cached_property
    def unusual(self) -> Sequence[Event]:
        return unusual(self.events)

    @cached_property
    def users_of_data(self) -> Mapping[Data | None, str]:
        """For the data of each statement or row, one event that has them. A component's instances share their data."""
        return dict(zip(map(attrgetter("data"), self.events.values()), self.events, strict=True))

    @cached_property
    def dependencies(self) -> Mapping[str, Sequence[str]]:
        """For each event, those that its state depends on directly: its inputs, then its causes."""
        return dependencies_of(self.events, self.causes)

    @cached_property
    def depended_on(self) -> Set[str]:
        return set(chain.from_iterable(self.dependencies.values()))

    @cached_property
    def dependents(self) -> Mapping[str, Sequence[str]]:
        """The reverse of `dependencies`, without repeats."""
        result: dict[str, list[str]] = {name: [] for name in self.events}
        for name, dependencies in self.dependencies.items():
            for dependency in dict.fromkeys(dependencies):
                result[dependency].append(name)
        return result

    @cached_property
    def loops(self) -> Sequence[Sequence[str]]:
        """The groups of events that depend on each other."""
        graph, size = {name: each for name, each in self.dependencies.items() if each}, len(self.events)
        # Peeling off what leads to no loop, while that pays, is quicker than the search and mostly leaves nothing.
        while len(graph) < 0.8 * size:
            size, is_outside = len(graph), set(graph).isdisjoint
            graph = {name: each for name, each in graph.items() if not is_outside(each)}
        return cycles(graph)

    @cached_property
    def dynamic_events(self) -> Set[str]:
        """The events whose figures no static tree gives."""
        if self.dynamics is None:
            return set()
        by_chance = (name for name, own in self.causes.items() if any(cause.kind == "pdep" for cause in own))
        return self.above([*self.dynamics.ordered, *by_chance])

    def shared_under_another_name(self, gate: Event) -> list[tuple[str, str]]:
        """The inputs of a spare gate that another gate lists by a different name, each with that gate.

        This happens where one lists an instance and the other its top.
        """
        users = self.dynamics.users if self.dynamics else {}
        sharers = ((name, users.get(self.actual(name), ())) for name in gate.inputs if users)
        rivals = ((name, each) for name, own in sharers if gate.name in own for each in own)
        return [(name, each) for name, each in rivals if name not in self.events[each].inputs]

    def influences(self, name: str) -> Sequence[str]:
        """An event's dependencies, and the events that dynamic gates tie it to."""
        ties = self.dynamics and self.dynamics.ties.get(name)
        return [*self.dependencies[name], *ties] if ties else self.dependencies[name]

    def cone(self, roots: Iterable[str]) -> list[str]:
        """The roots and all that can change them, breadth first."""
        return reachable(roots, self.influences if self.dynamics else self.dependencies.__getitem__)

    def above(self, names: Iterable[str]) -> set[str]:
        """These events and all that they can change."""
        tied = self.dynamics.tied if self.dynamics else {}
        return set(reachable(names, lambda name: (*self.dependents[name], *tied.get(name, ()))))

    def mission_time(self, override: float | None = None) -> float:
        if override is not None:
            return override
        return self.default_mission if self.mission is None else self.mission


def unusual(events: Mapping[str, Event]) -> list[Event]:
    """The events that are neither declared gates nor plain basic events with data. Most checks need only these."""
    return [
        each for each in events.values() if each.factors or not (each.declared and (each.data or each.kind == "gate"))
    ]


def dependencies_of(events: Mapping[str, Event], causes: Mapping[str, Sequence[Cause]]) -> dict[str, Sequence[str]]:
    result: dict[str, Sequence[str]] = {
        name: event.inputs if event.kind in GATE_KINDS else () for name, event in events.items()
    }
    for name, own in causes.items():
        result[name] = [*result[name], *(word.text for cause in own for word in cause.formula.names())]
    return result


def actual(events: Mapping[str, Event], name: str) -> str:
    """The event that a name stands for: an instance's name stands for its top."""
    while name in events and events[name].component and events[name].inputs:
        name = events[name].inputs[0]
    return name
