"""Reads the fault trees and event trees of Open-PSA files into a model."""

from collections.abc import Callable, Sequence

from faultlens.formats.openpsa import common_cause
from faultlens.formats.openpsa.document import CONSTANTS, Element, Refusal
from faultlens.formats.openpsa.event_trees import GROUP, Definitions, TreeReader
from faultlens.formats.openpsa.expressions import Expressions, unit_warnings
from faultlens.formats.openpsa.includes import Documents
from faultlens.formats.openpsa.names import (
    OF_MEMBER,
    ORIGINAL_NAME,
    OWN_PREFIX,
    TOP_EVENT,
    Entry,
    Scope,
    Table,
    role_of,
)
from faultlens.formats.openpsa.propagation import restore_causes
from faultlens.model.attributes import gathered
from faultlens.model.draft import Draft
from faultlens.model.graph import Event
from faultlens.model.validation import repeated_inputs
from faultlens.syntax.diagnostic import Diagnostic, Related
from faultlens.syntax.source import Source, Span
from faultlens.syntax.tree import Comparison, Word

DEFAULT_MISSION = 8760.0
_KINDS = {"define-gate": "gate", "define-basic-event": "basic-event", "define-house-event": "house-event"}
_KINDS["basic-event"] = "basic-event"  # the member of a common-cause group, which that defines
_REFERENCES = ("event", "gate", "basic-event", "house-event")
_EVENT_TREES = ("define-event-tree", "define-initiating-event", "define-rule")
# These only group results, unless a group of initiating events leads to an event tree.
_GROUPINGS = (GROUP, "define-consequence", "define-consequence-group")


def read(sources: Sequence[Source], open_source: Callable[[str], Source]) -> Draft:
    """The draft of these files. `open_source` gives an included file by its path, or raises FileError."""
    return _Reader(Documents(sources, open_source)).run()


class _Reader(Draft):
    def __init__(self, documents: Documents) -> None:
        super().__init__()
        self.documents = documents
        self.collected: set[tuple[Element, Scope]] = set()
        self.containers: set[str] = set()
        self.propagating: list[str] = []
        self.is_xfta = False
        self.table, self.named_values = Table(), Table()
        self.ccf_groups: list[tuple[Entry, list[Entry]]] = []
        self.stated_tops: list[str] = []
        self.definitions = Definitions()
        # Gates that only repeat, for other tools, what an event tree defines.
        self.repeating: set[str] = set()
        self.parts = 0
        self.has_further_tops = False

    def run(self) -> Draft:
        roots, refusals = self.documents.roots()
        self.fatal += dict.fromkeys(refusal.diagnostic for refusal in refusals)
        for document in self.documents.read.values():
            self.diagnostics += unit_warnings(document.with_unit)
            self.is_xfta |= document.root.tag == "open-psa"
        for root in roots:
            self._collect(root, Scope())
        self._report_repeats()
        expressions = Expressions(self.named_values, self)
        if not self.fatal:
            self._define_all(expressions)
        self.diagnostics = list(dict.fromkeys([*self.fatal, *self.diagnostics]))
        self.sources, self.default_mission = self.documents.sources, DEFAULT_MISSION
        self._find_top()
        # What is only mentioned may be defined in a file that imports this one.
        for name in [name for name, event in self.events.items() if event.kind == "basic" and not event.declared]:
            del self.events[name]
        return self

    def _define_all(self, expressions: Expressions) -> None:
        for entry in self.table.entries.values():
            try:
                if entry.name not in self.repeating:
                    self._define(entry, expressions)
            except Refusal as refusal:
                self._refuse(refusal, [entry])
        for group, members in self.ccf_groups:
            try:
                common_cause.define_group(self, group, members, expressions)
                self._restore_attributes(group, members)
            except Refusal as refusal:
                self._refuse(refusal, members)
        if self.ccf_groups:
            self._check_members()
        if self.definitions.by_tag:
            TreeReader(self, self.definitions, expressions, self._collected).run()
        marked = [name for name in dict.fromkeys(self.propagating) if name not in self.spoiled]
        restore_causes(marked, self)

    def _restore_attributes(self, group: Entry, members: Sequence[Entry]) -> None:
        kept = [(key.rpartition("-"), text) for key, text in group.element.annotations()]
        for member in members if kept else ():
            owner = OF_MEMBER + member.element.required("name")
            texts = gathered((key, text) for (whose, _, key), text in kept if whose == owner)
            self.events[member.name] = self.events[member.name]._replace(attributes=texts)

    def _collected(self, formula: Element, name: str) -> Word:
        return self._argument(formula, Entry(formula, (), name))

    def _collect(self, container: Element, scope: Scope) -> None:
        for element in container.content():
            # Two files may include a third.
            if (element, scope) in self.collected:
                continue
            self.collected.add((element, scope))
            try:
                self._collect_one(element, scope)
            except Refusal as refusal:
                self.fatal.append(refusal.diagnostic)

    def _collect_one(self, element: Element, scope: Scope) -> None:
        tag = element.tag
        if tag in ("define-fault-tree", "define-component"):
            self.stated_tops += filter(None, [element.annotation(TOP_EVENT)])
            further = [text for key, text in element.annotations() if key.startswith(f"{TOP_EVENT}-")]
            self.stated_tops += further
            self.has_further_tops |= bool(further)
            self.containers.add(element.required("name"))
            self._collect(element, scope.inside(element))
        elif tag == "model-data":
            self._collect(element, scope)
        elif tag in _KINDS and tag.startswith("define"):
            role = role_of(element)
            if role != "wrapper":
                entry = self.table.add(scope, element)
                if role == "propagation":
                    self.propagating.append(entry.name)
                elif role == "sequence":
                    self.repeating.add(entry.name)
        elif tag == "define-parameter":
            self.named_values.add(scope, element)
        elif tag == "define-CCF-group":
            own = Scope(scope.path, scope.inside(element).private)
            members = [
                self.table.add(own, each, element.annotation(f"{ORIGINAL_NAME}-{each.required('name')}"))
                for each in common_cause.members_of(element)
            ]
            self.ccf_groups.append((scope.entry(element), members))
        elif tag in _EVENT_TREES or (tag == GROUP and "event-tree" in element.attributes):
            self.definitions.add(element)
        elif tag in _GROUPINGS:
            self.diagnostics.append(element.unsupported(", so it is no event here").diagnostic)
        else:
            raise element.unsupported()

    def _report_repeats(self) -> None:
        for table in (self.table, self.named_values):
            for (element, scope, name), first in table.repeats:
                same = name == first.name and _shape(first.element) == _shape(element) and element.tag != "basic-event"
                same = same and (
                    scope == first.scope or not any("name" in e.attributes for e in element.walk() if e is not element)
                )
                how = " in the same way" if same else ", differently"
                is_member = "basic-event" in (element.tag, first.element.tag)
                hint = " A common-cause group defines its members: define each only there." if is_member else ""
                related = (Related(first.element.span, "first defined here"),)
                problem = Diagnostic(
                    "duplicate-definition",
                    "warning" if same else "error",
                    f"`{name}` is defined twice{how}.{hint}",
                    element.span,
                    related,
                )
                (self.diagnostics if same else self.fatal).append(problem)

    def _check_members(self) -> None:
        entries = self.table.entries
        names = dict.fromkeys(name for event in self.events.values() if event.kind == "gate" for name in event.inputs)
        used = [
            (entries[name].element.required("name") if name in entries else name, self.events[name])
            for name in names
            if name in self.events
        ]
        members = [member for _, members in self.ccf_groups for member in members]
        self.fatal += common_cause.misplaced_members(members, used, self.containers)

    def _refuse(self, refusal: Refusal, entries: Sequence[Entry]) -> None:
        self.diagnostics.append(refusal.diagnostic)
        for element, _, name in entries:
            self.events[name] = Event(name, "broken", Word(name, *element.span))
            self.spoiled[name] = refusal.diagnostic

    def _define(self, entry: Entry, expressions: Expressions) -> None:
        element, name = entry.element, entry.name
        if element.tag == "define-gate":
            event = self.events[name] = Event(name, "gate", element.word(name), description=element.label)
            self.parts = 0
            self._gate(event, element.content(1, 1)[0], entry)
            return
        event = Event(name, "basic", element.word(name), description=element.label)
        content = element.content(0, 1)
        if len(element.children) > len(content):
            texts = (pair for pair in element.annotations() if not pair[0].startswith(OWN_PREFIX))
            event = event._replace(attributes=gathered(texts))
        if element.tag == "define-house-event":
            if content and content[0].tag not in CONSTANTS:
                raise content[0].unsupported(" in a house event")
            event = event._replace(kind="house", state=bool(content) and content[0].boolean())
        elif content:
            event = event._replace(data=expressions.data(content[0], entry.scope, role_of(element)))
        self.events[name] = event

    def _gate(self, gate: Event, formula: Element, owner: Entry) -> None:
        tag = formula.tag
        if tag in _REFERENCES or tag in CONSTANTS:
            return self._connect(gate, "or", [self._argument(formula, owner)])
        if tag not in ("and", "or", "not", "xor", "nand", "nor", "iff", "imply", "atleast", "cardinality"):
            raise formula.unsupported(" in a gate")
        least, most = {"not": (1, 1), "imply": (2, 2)}.get(tag, (1, None))
        inputs = [self._argument(each, owner) for each in formula.content(least, most)]
        if tag == "atleast":
            if formula.whole("min") > len(inputs):
                message = f"`<atleast>` needs {formula.whole('min')} failures, but has {len(inputs)} inputs."
                raise Refusal("vote-mismatch", message, formula.span)
            return self._connect(gate, "vote", inputs, ">=", formula.whole("min"))
        if tag == "cardinality":
            if formula.whole("min") > min(formula.whole("max"), len(inputs)):
                raise formula.invalid("has a `min` above its `max` or its number of inputs")
            lower, upper = self._part(formula, owner), self._part(formula, owner)
            self._connect(lower, "vote", inputs, ">=", formula.whole("min"))
            self._connect(upper, "vote", inputs, "<=", formula.whole("max"))
            tag, inputs = "and", [lower.word, upper.word]
        elif tag == "imply":
            self._connect(premise := self._part(formula, owner), "not", inputs[:1])
            tag, inputs = "or", [premise.word, inputs[1]]
        elif tag == "iff" and len(inputs) % 2 == 0:
            # A chain of equivalences is parity, negated once for each of them.
            self._connect(parity := self._part(formula, owner), "xor", inputs)
            tag, inputs = "not", [parity.word]
        return self._connect(gate, "xor" if tag == "iff" else tag, inputs)

    def _connect(
        self, gate: Event, operator: str, inputs: list[Word], comparison: Comparison = ">=", k: int = 0
    ) -> None:
        names = tuple([word.text for word in inputs])
        gate = Event(gate.name, gate.kind, gate.word, operator, names, tuple(inputs), comparison, k, *gate[8:])
        self.events[gate.name] = gate
        if len(set(names)) < len(names):
            for problem in repeated_inputs(gate, fixable=False):
                self.report(problem, gate.name)

    def _part(self, element: Element, owner: Entry) -> Event:
        """A new gate for a nested formula, named after the gate that it stands in."""
        self.parts += 1
        while (name := f"{owner.name}/{self.parts}") in self.table.entries or name in self.events:
            self.parts += 1
        return Event(name, "gate", Word(name, *element.span), declared=False)

    def _argument(self, element: Element, owner: Entry) -> Word:
        entry = self.table.plainly(element.attributes.get("name", ""), owner.scope)
        if entry and element.tag == _KINDS[entry.element.tag] and not element.children:
            return element.word(entry.name)
        if element.tag not in _REFERENCES:
            part = self._part(element, owner)
            if element.tag in CONSTANTS:
                self.events[part.name] = part._replace(kind="house", state=element.boolean())
            else:
                self._gate(part, element, owner)
            return part.word
        if element.children:
            element.content(0, 0)
        kind = element.attributes.get("type", "event") if element.tag == "event" else element.tag
        entry = self.table.find(element, owner.scope, lambda each: kind in ("event", _KINDS[each.element.tag]))
        word = element.word(entry.name if entry else element.required("name"))
        if entry is None:
            # Only XFTA has dots in names. Otherwise this is a path that leads nowhere.
            is_path = "." in word.text and (not self.is_xfta or word.text.partition(".")[0] in self.containers)
            if kind not in ("event", "basic-event") or is_path:
                message = f"The model defines no {kind.replace('-', ' ')} `{word.text}`."
                self.expected.setdefault(word.text, Diagnostic("unknown-event", "error", message, element.span))
            self.events.setdefault(word.text, Event(word.text, "basic", word, declared=False))
        elif kind not in ("event", actual := _KINDS[entry.element.tag]):
            raise element.invalid(f"names `{word.text}`, which is defined as a {actual.replace('-', ' ')}")
        return word

    def _find_top(self) -> None:
        used = {name for event in self.events.values() if event.kind == "gate" for name in event.inputs}
        used.update(word.text for each in self.causes.values() for cause in each for word in cause.formula.names())
        used.update(word.text for tree in self.event_trees for word in tree.mentions())
        stated = [name if name in self.events else name.strip() for name in self.stated_tops]
        gates = (name for name, entry in self.table.entries.items() if entry.element.tag == "define-gate")
        tops = [name for name in stated if name in self.events] or [
            name for name in gates if name in self.events and name not in used
        ]
        if self.fatal:
            return
        if self.event_trees and not (stated and all(name in self.events for name in stated)):
            # A plant model holds the whole database, and its stated top may be a sequence.
            self.libraries.update(self.sources)
            self.tops, self.candidates = [Word(name, 0, 0) for name in stated], [] if stated else tops
        elif len(tops) == 1 or (tops and self.has_further_tops):
            self.tops = [Word(name, *self.span(name)) for name in tops]
        elif tops:
            self.candidates = tops
        elif any(event.kind == "gate" for event in self.events.values()) or not (self.events or self.parameters):
            message = "The model has no top event: no gate is defined that is not an input of another."
            self.missing_top = Diagnostic("missing-toplevel", "error", message, Span(0, 0))
        else:
            self.libraries.update(self.sources)


def _shape(element: Element) -> object:
    return element.tag, element.attributes, [_shape(child) for child in element.content()]
