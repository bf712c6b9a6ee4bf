"""A model while it is being read. The reader of every format fills one in, and `linking` makes a model of it."""

from faultlens.model.components import Component, Instance
from faultlens.model.event_trees import EventTree
from faultlens.model.expressions.text import written
from faultlens.model.graph import Cause, Event, MeasureChoice, Parameter
from faultlens.model.merging import add_up, merged, with_texts_of
from faultlens.syntax.diagnostic import Diagnostic, Related, replacement
from faultlens.syntax.script import Script
from faultlens.syntax.source import Source, Span
from faultlens.syntax.tree import Formula, Statement, Word
from faultlens.tuples import NamedTuple


class Propagation(NamedTuple):
    """A `canfail`. Offsets count from `offset`."""

    subject: Word
    formula: Formula
    offset: int


class Draft:
    """A model while it is being read. Its events may mention names that it lacks, which another file may define."""

    def __init__(self, *sources: Source) -> None:
        self.sources = list(sources)
        self.libraries: set[Source] = set()
        self.events: dict[str, Event] = {}
        self.offsets: dict[str, int] = {}
        self.parameters: dict[str, Parameter] = {}
        self.causes: dict[str, list[Cause]] = {}
        self.propagations: list[Propagation] = []
        self.event_trees: list[EventTree] = []
        # Mentions that cannot be basic events without data, each with the error to report if nothing defines it.
        self.expected: dict[str, Diagnostic] = {}
        self.diagnostics: list[Diagnostic] = []
        self.spoiled: dict[str, Diagnostic] = {}
        self.fatal: list[Diagnostic] = []
        # The events whose data come from several files; and what is wrong with data unless another file adds to them.
        self.merged: set[str] = set()
        self.lacking: dict[str, Diagnostic | None] = {}
        self.other_missions: list[Parameter] = []
        # The tops, mission and measure come from the file that is analysed, not from its imports.
        self.tops: list[Word] = []
        self.candidates: list[str] = []
        self.missing_top: Diagnostic | None = None
        self.mission: Parameter | None = None
        self.default_mission = 1.0
        self.measure_choice: MeasureChoice | None = None
        # Only `.ft` files fill these in.
        self.scripts: list[Script] = []
        self.queries: list[Statement] = []
        self.components: dict[str, Component] = {}
        self.instances: dict[str, Instance] = {}

    def add(self, event: Event, offset: int = 0) -> None:
        self.events[event.name] = event
        self.offsets[event.name] = offset

    def span(self, name: str) -> Span:
        return self.events[name].word.span(self.offsets.get(name, 0))

    def report(self, problem: Diagnostic, *spoils: str, fatal: bool = False) -> None:
        """Records a problem. An error spoils the events named, which then get no answer; a fatal one spoils all."""
        self.diagnostics.append(problem)
        if problem.severity == "error":
            for name in spoils:
                self.spoiled.setdefault(name, problem)
            if fatal:
                self.fatal.append(problem)

    def define(self, event: Event, offset: int = 0, statement: Span | None = None, *, sound: bool = True) -> bool:
        """Adds an event, and returns whether its name was new.

        A second definition is merged or reported. `statement` is the text that a fix may remove if it only repeats the
        first.
        """
        name, first = event.name, self.events.get(event.name)
        if first is None:
            self.add(event, offset)
            return True
        earlier, span = self.span(name), event.word.span(offset)
        are_plain = first.kind == event.kind == "basic" and not first.operator and not event.operator
        are_sound = sound and name not in self.spoiled
        if are_plain and name not in self.spoiled and not same_file(earlier, span) and add_up(first, event):
            whole, self.lacking[name] = merged(first, self.offsets.get(name, 0), event, offset)
            self.add(whole)
            self.merged.add(name)
            return False
        # One file may declare and describe an event whose data another gives.
        is_given_twice = (first.data and event.data) or (first.given and event.given and first.scope == event.scope)
        # So may a statement that only gives it attributes, such as for a member of an instance.
        only_tags = any(each.attributes and not each.given and not each.headings for each in (first, event))
        if are_plain and are_sound and not is_given_twice and (only_tags or not same_file(earlier, span)):
            is_kept = event.data or (event.given and not first.data)
            kept, place = (event, offset) if is_kept else (first, self.offsets.get(name, 0))
            self.add(with_texts_of(kept, first, event), place)
            return False
        problem = repeated(f"`{name}`", span, earlier, sound and _meaning(first) == _meaning(event), statement)
        if {first.kind, event.kind} == {"gate", "basic"}:
            problem = problem._replace(message=f"{problem.message} A gate has no data of its own: its inputs decide.")
        if only_tags and not are_plain:
            problem = problem._replace(message=f"{problem.message} Only a plain basic event can have attributes.")
        if not name.isascii() or "-" in name or span.end - span.start != earlier.end - earlier.start:
            problem = problem._replace(message=f"{problem.message} Spellings that look alike are one name.")
        # The ignored definition of an fdep, a common cause or a dynamic gate reaches beyond its own name.
        is_local = event.kind in ("gate", "house", "basic") and not event.factors
        self.report(problem, name, fatal=not is_local or first.kind == "dependency")
        return False

    def define_parameter(self, parameter: Parameter, statement: Span | None = None) -> None:
        first = self.parameters.setdefault(parameter.name, parameter)
        if first is not parameter:
            texts = [[written(part) for part in (each.expression, *each.ends)] for each in (first, parameter)]
            same = texts[0] == texts[1] and first.scope == parameter.scope
            what = f"The parameter `{parameter.name}`"
            self.report(repeated(what, parameter.span, first.span, same, statement), fatal=True)

    def include(self, other: "Draft") -> None:
        """Adds the draft of an imported file to this one, without changing that draft."""
        self.sources += other.sources
        self.libraries |= other.libraries
        self.lacking = other.lacking | self.lacking
        if self.events.keys().isdisjoint(other.events):
            self.events |= other.events
            self.offsets |= dict.fromkeys(other.events, 0) | other.offsets
        else:
            for name, event in other.events.items():
                self.define(event, other.offsets.get(name, 0), sound=name not in other.spoiled)
        for parameter in other.parameters.values():
            self.define_parameter(parameter)
        for name, causes in other.causes.items():
            self.causes.setdefault(name, []).extend(causes)
        self.propagations += other.propagations
        self.event_trees += other.event_trees
        self.expected |= other.expected
        self.diagnostics += other.diagnostics
        self.spoiled = other.spoiled | self.spoiled
        self.fatal += other.fatal
        if other.mission:
            self.other_missions.append(other.mission)


def same_file(first: Span, second: Span) -> bool:
    return first.start // Source.STRIDE == second.start // Source.STRIDE


def repeated(what: str, span: Span, earlier: Span, same: bool, statement: Span | None = None) -> Diagnostic:
    related = (Related(earlier, "first defined here"),)
    if not same:
        return Diagnostic("duplicate-definition", "error", f"{what} is defined twice, differently.", span, related)
    fixes = replacement("Remove the repeated statement", statement, "") if statement else ()
    message = f"{what} is defined twice in the same way."
    return Diagnostic("duplicate-definition", "warning", message, span, related, fixes, True)


def _meaning(event: Event) -> object:
    inputs = sorted(event.inputs) if event.kind == "gate" else event.inputs
    data: object = event.data and (event.data.law or (event.data.written(), event.scope))
    data = data or [(key.text, written(value)) for key, value in event.given]
    factors = event.factors and (event.factors.key.text, written(event.factors.value), event.scope)
    return event.kind, event.operator, inputs, event.comparison, event.k, data, event.state, factors, event.component
