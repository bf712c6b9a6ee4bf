"""What may be typed at a place, judged from the statement's text before it."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, pairwise

from faultlens.checks.review import catalogue
from faultlens.formats.files import REMOTE
from faultlens.formats.project import ENDINGS, imported_path
from faultlens.ide.cursor import Call, Cursor, cursor_at, open_calls
from faultlens.ide.signatures import component_signature
from faultlens.ide.values import worth
from faultlens.model.components import DEFINING, Component
from faultlens.model.data import RANGES
from faultlens.model.expressions.operations import FUNCTIONS
from faultlens.model.graph import Model
from faultlens.model.lookup import component_at, instances_of
from faultlens.model.queries import attribute_keys
from faultlens.model.reading.definitions import define
from faultlens.present import wording
from faultlens.syntax.advice.gate_advice import GATE_MEANINGS
from faultlens.syntax.keywords import (
    DATA_KEYS,
    DYNAMIC_GATES,
    DYNAMIC_LINKS,
    FACTOR_KEYS,
    MEASURES,
    OPENINGS,
    OPERATORS,
    QUERIES,
    STRUCTURES,
    WAITING_KEYS,
)
from faultlens.syntax.measures import LEADING_MEASURES
from faultlens.syntax.script import Script
from faultlens.syntax.source import Span
from faultlens.syntax.units import SHOWN_UNITS, UNITS
from faultlens.syntax.words import DEFINING_KEYWORD, NUMBER, QUOTES, spell
from faultlens.tuples import NamedTuple

MOST_ITEMS = 1000
_GATES = GATE_MEANINGS | {"2of3": "fails when at least K of N inputs fail"} | DYNAMIC_GATES | DYNAMIC_LINKS
_ATTRIBUTES, _FACTORS = (
    {f"{key}=": meaning for key, meaning in each.items()} for each in (DATA_KEYS | WAITING_KEYS, FACTOR_KEYS)
)
_QUERIES, _OPERATORS, _MEASURES = (
    {f"\\{word}": meaning for word, meaning in each.items()} for each in (QUERIES, OPERATORS, MEASURES)
)
_TRUTHS = {"house": {"true": "always failed", "false": "never failed"}}
_TRUTHS |= {"enabler": {"true": "it adds nothing to a frequency", "false": "as without this key"}}
_EVENTS = ("gate", "dynamic", "basic", "house")
_BEFORE_AN_OPERAND = ("=", "+", "-", "*", "/", "^", "(", ",", "<", "<=", "==", ">=", ">")
_ENDS_A_NUMBER = re.compile(NUMBER)
_NUMBER_AND_MORE = re.compile(rf"{NUMBER}([^\W\d]*)")


class Item(NamedTuple):
    label: str
    # An event's kind; or keyword, parameter, unit, function, component, argument, file or folder.
    kind: str
    detail: str
    text: str
    documentation: str = ""


def complete(model: Model, offset: int) -> tuple[Span, list[Item]]:
    """The span that a completion replaces, and the completions. With more than `MOST_ITEMS`, the list is cut."""
    script = model.script_at(offset)
    if script is None:
        return Span(offset, offset), []
    words, span, typed, in_comment = cursor = cursor_at(model, script, offset)
    if in_comment:
        ignoring = re.search(r"faultlens:\s*ignore\[[^\]]*?([\w-]*)\Z", typed)
        return (Span(offset - len(ignoring[1]), offset), _keywords(catalogue())) if ignoring else (span, [])
    is_quoted = typed.startswith(tuple(QUOTES))
    if is_quoted and [word.lower() for word in words] == ["import"]:
        return _paths(model, script, cursor)
    asking = _Asking(model, script, cursor)
    items = asking.items()
    if asking.kept:
        span = Span(span.start + asking.kept, span.end)
    if is_quoted:
        items = [item._replace(text=f'"{item.label}"') for item in items if item.kind in _EVENTS]
    return span, [item for item in items if item.text.startswith("\\") or not typed.startswith("\\")]


def _keywords(table: Mapping[str, str]) -> list[Item]:
    return [Item(word, "keyword", detail, word) for word, detail in table.items()]


def _paths(model: Model, script: Script, cursor: Cursor) -> tuple[Span, list[Item]]:
    """Completes the path of an `import`. Only the part after the last `/` is replaced."""
    folder, importer = re.sub(r"[^/\\]*\Z", "", cursor.typed[1:]), script.source.name
    is_closed = model.text(cursor.span)[1:].endswith(tuple(QUOTES))
    span = Span(cursor.span.start + 1 + len(folder), cursor.span.end - is_closed)
    if REMOTE.match(folder) or not os.path.isabs(importer):
        return span, []
    try:
        paths = [os.path.join(place, name) for place in [imported_path(importer, folder)] for name in os.listdir(place)]
    except (OSError, ValueError):
        return span, []
    items = []
    for path in sorted(paths):
        name = os.path.basename(path)
        if name.startswith(".") or '"' in name or path == importer:
            continue
        if os.path.isdir(path):
            items.append(Item(f"{name}/", "folder", "", f"{name}/"))
        elif name.lower().endswith(ENDINGS):
            items.append(Item(name, "file", "", name if is_closed else f'{name}"'))
    return span, items


class _Asking:
    def __init__(self, model: Model, script: Script, cursor: Cursor) -> None:
        self.model, self.words, self.typed = model, cursor.words, cursor.typed.strip(QUOTES)
        self.lowered = [word.lower() for word in self.words]
        self.calls = open_calls(self.words)
        # A block that is not closed yet ends with the statement that is being typed.
        start = (
            script.statements[script.index_before(cursor.span.start)].span.start if self.words else cursor.span.start
        )
        self.block, self.component = script.block_at(start), component_at(model, start)
        # How much of the word at the cursor stays: the number before a unit.
        self.kept = 0

    def items(self) -> list[Item]:
        words, lowered = self.words, self.lowered
        is_named = bool(words) and re.match(rf"[\w{QUOTES}]", words[0]) is not None
        if self.block and self.block.opening.keyword == "eventtree" and lowered[:1] != ["eventtree"]:
            return self._events(without=words) if words else []
        if not words:
            events = self._events()
            undeclared = {
                each.label
                for each in events
                if each.label in self.model.events and not self.model.events[each.label].declared
            }
            openings = {"toplevel": OPENINGS["toplevel"]} if self.component else OPENINGS | STRUCTURES | _QUERIES
            return [*_keywords(openings), *sorted(events, key=lambda item: item.label not in undeclared)]
        if lowered[0] == "assert" and not words[2:] and lowered[1:] in ([], ["not"]):
            negation = {} if words[1:] else {"not": "the query must be false"}
            return [*_keywords(_QUERIES | negation), *self._events(["basic"]), *self._operands()]
        if lowered[0] == "measure" and self.calls:
            return self._arithmetic(1)
        if lowered == ["measure"] and "measure" not in self.model.events:
            return _keywords({keyword: measure.meaning for keyword, measure in LEADING_MEASURES.items()})
        if lowered[0] == "mission":
            return self._arithmetic(1)
        if lowered in (["toplevel"], ["eventtree"]) or (lowered[0] == "toplevel" and not self.component):
            return self._events(without=words[1:])
        if self.calls and self.calls[-1].arguments[1:] and lowered[self.calls[-1].place - 1] == "\\diverse":
            return _keywords(dict.fromkeys(attribute_keys(self.model.events.values()), "an attribute"))
        if lowered[0] in ("toplevel", "param") or lowered in (["import"], ["component"]):
            return []
        if lowered[0] == "component" and self.calls:
            return [*self._arithmetic(), *self._events()] if "=" in self.calls[0].arguments[-1] else []
        if is_named and words[1:2] == [":"]:
            return self._instance()
        if is_named and words[1:2] == ["="]:
            return self._arithmetic()
        if is_named and len(words) == 1:
            return _keywords(_GATES | _ATTRIBUTES)
        if lowered[1:2] == ["ccf"]:
            if not words[2:]:
                return _keywords(_FACTORS)
            return self._arithmetic(0) if self.calls or self._wants_operand() else self._events(["basic"], words)
        if lowered[2:3] == ["="] and re.fullmatch(r"\w+", words[1]) and not lowered[1].startswith("vot"):
            return self._data()
        if lowered[1:2] == ["canfail"]:
            return self._events(without=words[:1]) + _keywords({"\\vot": _OPERATORS["\\vot"]})
        if is_named and re.match(DEFINING_KEYWORD, " ".join(lowered[1:])):
            return self._events(without=[words[0], *words[2:]])
        return self._query()

    def _data(self) -> list[Item]:
        lowered = self.lowered
        key = next(lowered[place - 1] for place in reversed(range(len(lowered))) if lowered[place] == "=")
        if lowered[-1] == "=" and key in _TRUTHS:
            return _keywords(_TRUTHS[key])
        values = self._arithmetic(RANGES[key].power if key in RANGES else None)
        if self.calls or self._wants_operand():
            return values
        given = {word for word, following in pairwise(lowered) if following == "="}
        keys = {key: text for key, text in _ATTRIBUTES.items() if key[:-1] not in given}
        return [] if self.typed[:1].isdigit() else values + _keywords(keys)

    def _instance(self) -> list[Item]:
        if len(self.words) == 2:
            signatures = (
                component_signature(each) for each in self.model.components.values() if each is not self.component
            )
            return [Item(each.name.strip('"'), "component", each.label, each.name, each.meaning) for each in signatures]
        component = self.model.components.get(self.words[2].strip(QUOTES))
        if component is None or not self.calls:
            return []
        *before, current = self.calls[0].arguments
        if current[1:] or self.calls[1:]:
            is_event = component.role(current[0].strip(QUOTES)) == "event" if current else False
            return self._events(without=self.words[:1]) if is_event else self._arithmetic()
        given = {each[0] for each in before if each}
        labelled = zip(component.formals, component_signature(component).parameters, strict=True)
        return [
            Item(f"{name}=", "argument", f"{label}: {role}", f"{spell(name)}=")
            for name, (label, role) in labelled
            if name not in given and not current
        ]

    def _query(self) -> list[Item]:
        joined = " ".join(self.lowered)
        in_evidence = re.search(r"[^\[] \[(?: [^\[\]]*)?\Z", joined) and not re.search(
            r"(assert|not) \[( \[|\Z)", joined
        )
        is_logic = re.search(r"\|=|⊨|\\(exists|forall|models)|∃|∀|\[ \[", joined) or any(
            map(self._takes_formula, self.calls)
        )
        if not is_logic and not in_evidence and re.search(r"[-+*/^(<>]( |\Z)|==|\)|[<>]=", joined):
            return self._arithmetic() + (_keywords(_MEASURES) if self._wants_operand() else [])
        if in_evidence or not re.search(r"\|=|⊨|\\|∃|∀|\[", joined):
            return [] if self.words[-1] == ":" or "\\vot" in self.lowered[-3:-1] else self._events(["basic"])
        return self._events() + _keywords(_OPERATORS)

    def _takes_formula(self, call: Call) -> bool:
        name = self.lowered[call.place - 1] if call.place else ""
        return name.startswith("\\") and name != "\\quantile" and not (name == "\\perflight" and call.arguments[1:])

    def _wants_operand(self) -> bool:
        return self.words[-1] in _BEFORE_AN_OPERAND or self.lowered == ["mission"]

    def _arithmetic(self, power: int | None = None) -> list[Item]:
        """The operands or units that may come next in an expression.

        `power` is the power of time in the whole value, which decides the units offered after a lone number.
        """
        if number := _NUMBER_AND_MORE.fullmatch(self.typed):
            # A bare digit gets no list, since Enter would then add a unit.
            self.kept = number.start(1)
            return self._units(power, -1) if number[1] and number[1].lower() != "e" else []
        if self.words[-1] == "/" and self.words[1:] and _ENDS_A_NUMBER.fullmatch(self.words[-2]):
            times = [each._replace(detail=f"per: {each.detail}") for each in self._units(1, 0)]
            return times + self._operands()
        if self._wants_operand():
            return self._operands()
        return self._units(power, -2) if _ENDS_A_NUMBER.fullmatch(self.words[-1]) else []

    def _units(self, power: int | None, before: int) -> list[Item]:
        """The units of this power of time, or all units where the number is part of a larger expression.

        `before` is the index, from the end, of the word before the number. With 0, `power` applies in any case.
        """
        power = power if before == 0 or self.lowered[before:][:1] in (["="], ["mission"]) else None
        return [
            Item(name, "unit", meaning, name)
            for name, meaning in SHOWN_UNITS.items()
            if power in (None, UNITS[name.lower()].power)
        ]

    def _operands(self) -> list[Item]:
        model, component = self.model, self.component
        own = [each for each in component.formals if component.role(each) != "event"] if component else []
        own += sorted(component.parameters) if component else []
        items = [Item(name, "parameter", "of this component", name) for name in own]
        defining = self.words[0] if self.words[1:2] == ["="] else ""
        shared = (
            each
            for name, each in model.parameters.items()
            if "." not in name and name not in (*own, defining, "mission")
        )
        if len(model.parameters) > MOST_ITEMS:
            shared = (each for each in shared if self.typed.casefold() in each.name.casefold())
        for each in islice(shared, MOST_ITEMS):
            detail = worth(model.values[each.name]) if each.name in model.values else "no value"
            items.append(Item(each.name, "parameter", detail, each.name, each.description))
        items += [] if self.lowered[0] == "mission" else _keywords({"mission": "the mission time in force"})
        return items + [Item(name, "function", each.signature, name, each.meaning) for name, each in FUNCTIONS.items()]

    def _events(self, kinds: Iterable[str] = _EVENTS, without: Iterable[str] = ()) -> list[Item]:
        """The events of these kinds. The members of an instance are offered once its `.` is typed."""
        model, typed, left_out = self.model, self.typed.casefold(), {word.strip(QUOTES) for word in without}
        own = [each for each in self._own() if each.kind in kinds and each.label not in left_out]
        left_out.update(each.label for each in own)
        owner, instances = self.typed.rpartition(".")[0], model.instances
        events = [
            each
            for name, each in model.events.items()
            if each.kind in kinds
            and name not in left_out
            and (each.declared or each.kind == "basic")
            and (name.startswith(f"{owner}.") if owner in instances else name.rpartition(".")[0] not in instances)
        ]
        if len(events) > MOST_ITEMS:
            events = [each for each in events if typed in each.name.casefold()][: MOST_ITEMS + 1]
        # The half-typed word is itself an event by now.
        events = [each for each in events if each.declared or each.name.casefold() != typed]
        items = [
            Item(each.name, each.kind, wording.kind_of(each), spell(each.name), each.description) for each in events
        ]
        # Where an instance itself cannot stand, its members still can.
        offered = {each.label for each in items} | left_out
        holders = (name for name in instances if name.rpartition(".")[0] == owner and name not in offered)
        ways_in = [
            Item(f"{name}.", "component", instances[name].component.name, f"{name}.")
            for name in holders
            if spell(name) == name
        ]
        return own + items + [each for each in ways_in if not ways_in[MOST_ITEMS:] or typed in each.label.casefold()]

    def _own(self) -> Iterator[Item]:
        """The enclosing component's events and event parameters, or the members of the instance typed before a `.`."""
        component, (*path, _) = self.component, self.typed.split(".")
        if component is None:
            return
        if not path:
            formals = (name for name in component.formals if component.role(name) != "number")
            yield from (Item(name, "basic", "of this component", spell(name)) for name in formals)
        holder: Component | None = component
        for name in path:
            holder = holder and self._inner(holder, name)
        prefix = "".join(f"{name}." for name in path)
        for parsed in holder.body if holder else ():
            if isinstance(parsed.node, DEFINING):
                event = define(parsed.node, parsed.description).event
                name = prefix + event.name
                yield Item(name, event.kind, wording.kind_of(event), spell(name), event.description)
        for name, node in holder.instances.items() if holder else ():
            yield Item(prefix + name, "gate", node.component.text, spell(prefix + name))

    def _inner(self, component: Component, name: str) -> Component | None:
        if name in component.instances:
            return component.nested.get(component.instances[name].component.text)
        given = (self.model.instances.get(each.events.get(name, "")) for each in instances_of(self.model, component))
        return next((each.component for each in given if each), None)
