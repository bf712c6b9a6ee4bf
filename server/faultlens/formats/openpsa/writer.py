"""Writes a model as Open-PSA, keeping to the part of the format that SCRAM reads too."""

import re
from collections.abc import Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from faultlens.formats.export import Export
from faultlens.formats.openpsa.common_cause import MODELS
from faultlens.formats.openpsa.event_tree_writer import TreeWriter
from faultlens.formats.openpsa.expression_writer import DURATION, TIME, ExpressionWriter, node, number
from faultlens.formats.openpsa.names import MEASURE, OF_MEMBER, ORIGINAL_NAME, ROLE, TOP_EVENT
from faultlens.formats.xml_text import NOT_IN_XML
from faultlens.model.common_cause import Group
from faultlens.model.gates import failing_counts
from faultlens.model.graph import Event
from faultlens.model.measuring import measure_of
from faultlens.model.parameters import MISSION
from faultlens.model.traversal import reachable
from faultlens.model.validation import describe_loop
from faultlens.syntax.tree import Formula
from faultlens.syntax.words import listed

_IDENTIFIER = re.compile(r"[A-Za-z_]\w*(-\w+)*", re.ASCII)
_REFERENCE = {"gate": "gate", "basic": "basic-event", "house": "house-event"}


def _at_least(k: int, inputs: Sequence[Element]) -> Element:
    if k <= 0 or k > len(inputs):
        # The inputs stay, so that they remain under the gate.
        constant = node("constant", value=str(k <= 0).lower())
        return node("or" if k <= 0 else "and", [node("and", [constant, *inputs]), constant])
    if len(inputs) == 1:
        return inputs[0]
    return node("or" if k == 1 else "and", inputs) if k in (1, len(inputs)) else node("atleast", inputs, min=str(k))


def _vote(comparison: str, k: int, inputs: Sequence[Element]) -> Element:
    counts = failing_counts("vote", len(inputs), comparison, k)
    enough, not_more = _at_least(counts.start, inputs), node("not", [_at_least(counts.stop, inputs)])
    return node("and", [enough, not_more]) if comparison == "==" else not_more if "<" in comparison else enough


def _parity(inputs: Sequence[Element]) -> Element:
    half = len(inputs) // 2
    return node("xor", [_parity(inputs[:half]), _parity(inputs[half:])]) if half else inputs[0]


def write_openpsa(export: Export) -> str:
    return _Writer(export).run()


class _Writer:
    def __init__(self, export: Export) -> None:
        self.export, self.model = export, export.model
        model = export.model
        for event in (each for each in model.unusual if each.is_dynamic):
            raise export.refusal(event.name, f"Open-PSA cannot express the `{event.operator}` `{event.name}`.")
        for loop in model.loops:
            text, _ = describe_loop(model, export.cycle_in(loop))
            raise export.refusal(loop[0], f"Open-PSA cannot express a loop: {text}.")
        self.taken = {name.lower() for name in model.events if _IDENTIFIER.fullmatch(name)}
        self.ids = {name: name if _IDENTIFIER.fullmatch(name) else self._fresh(name) for name in model.events}
        self.groups = {name: group for name, group in model.groups.items() if self._can_write(group)}
        # The events that a group defines.
        self.grouped = {name for name, group in export.group_of.items() if group.name in self.groups}
        self.causes = {
            name: kept
            for name, causes in model.causes.items()
            if (kept := [each for each in causes if each.kind != "ccf" or each.through not in self.grouped])
        }
        # Open-PSA has no propagation, so a gate stands for "fails of itself or through a cause".
        self.ends_failed = {
            name: self._fresh(f"{name}-fails") for name in self.causes if model.events[name].kind != "gate"
        }
        self.taken |= {TIME, DURATION}
        known = [name for name in model.parameters if name != MISSION and name in model.values]
        plain = {name for name in known if _IDENTIFIER.fullmatch(name) and name not in (TIME, DURATION)}
        self.taken |= {name.lower() for name in plain}
        self.parameters = {name: name if name in plain else self._fresh(name) for name in known}
        self.values = ExpressionWriter(export, self.parameters)
        self.taken_by_kind: dict[str, set[str]] = {}
        self.left_out = export.of_event_trees - self._used_sequences()

    def _used_sequences(self) -> set[str]:
        """The events of event trees that are used elsewhere, and so are written as gates too.

        In Open-PSA nothing can refer to a sequence.
        """
        model, own = self.model, self.export.of_event_trees
        if not own:
            return set()
        for name in sorted(own & model.causes.keys()):
            raise self.export.refusal(name, f"Open-PSA cannot express that `{name}` also fails through a cause.")
        used = [each for name, inputs in model.dependencies.items() if name not in own for each in inputs]
        used += [word.text for tree in model.event_trees.values() for word in tree.mentions()]
        used += self.export.tops
        return set(
            reachable(filter(own.__contains__, used), lambda name: filter(own.__contains__, model.dependencies[name]))
        )

    def _identifier(self, kind: str, name: str) -> str:
        taken = self.taken_by_kind.setdefault(kind, set())
        chosen = name if _IDENTIFIER.fullmatch(name) and name.lower() not in taken else self._fresh(name, taken)
        taken.add(chosen.lower())
        return chosen

    def _can_write(self, group: Group) -> bool:
        has_data = group.members[0] in self.model.laws
        return has_data and len(group.members) > 1 and bool(group.sizes) and not self.export.is_used_directly(group)

    def _fresh(self, name: str, taken: set[str] | None = None) -> str:
        taken = self.taken if taken is None else taken
        stem = re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_")
        candidate = stem = stem if stem[:1].isalpha() else f"e_{stem}"
        number = 1
        while candidate.lower() in taken:
            number += 1
            candidate = f"{stem}_{number}"
        taken.add(candidate.lower())
        return candidate

    def run(self) -> str:
        model, tops = self.model, self.export.tops
        tree, data = node("define-fault-tree", name=self._fresh("model")), node("model-data")
        if tops:
            further = {f"{TOP_EVENT}-{number}": top for number, top in enumerate(tops[1:], 2)}
            self._annotate(tree, tops[0], {TOP_EVENT: tops[0], **further})
        for top in tops:
            if model.events[top].kind != "gate" or model.dependents[top]:
                wrapper = SubElement(tree, "define-gate", name=self._fresh("top"))
                self._annotate(wrapper, top, {ROLE: "wrapper"})
                wrapper.append(self._reference(top))
        for name, event in model.events.items():
            if name in self.left_out:
                continue
            if name in self.groups:
                tree.append(self._group(event, self.groups[name]))
            elif event.kind == "gate":
                tree.append(self._definition("define-gate", event, [self._with_causes(name, self._gate(event))]))
            elif event.kind == "house":
                data.append(
                    self._definition("define-house-event", event, [node("constant", value=str(event.state).lower())])
                )
            elif event.kind == "basic" and name not in self.grouped:
                law = [self.values.law(name)] if name in model.laws else []
                data.append(self._definition("define-basic-event", event, law))
            if name in self.ends_failed:
                own = node(_REFERENCE[event.kind], name=self.ids[name])
                gate = SubElement(tree, "define-gate", name=self.ends_failed[name])
                self._annotate(gate, name, {ROLE: "propagation"})
                gate.append(self._with_causes(name, own))
        data.extend(list(self._parameters()))
        self._warn_of_changes()
        writers = [
            TreeWriter(each, self._reference, self._identifier, self._annotate) for each in model.event_trees.values()
        ]
        root = node("opsa-mef", [*(each for writer in writers for each in writer.elements()), tree, data])
        indent(root)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'

    def _warn_of_changes(self) -> None:
        self.export.warn_of_split_groups(self.groups)
        if any(each.ends for each in self.model.parameters.values()):
            self.export.warnings.append("The design ranges of parameters are left out: Open-PSA has none.")
        if count := len(self.model.queries):
            self.export.warnings.append(f"The file's queries and assertions ({count}) are left out: Open-PSA has none.")
        if self.model.event_trees and any(
            each.end_state for tree in self.model.event_trees.values() for each in tree.sequences.values()
        ):
            self.export.warnings.append("Other tools will see the sequences, but not their end states.")
        if names := [
            name for name, law in self.model.laws.items() if law.frequency is not None and self._is_input(name)
        ]:
            self.export.warnings.append(
                f"Other tools will take the frequency per hour of {listed(names)} as a probability."
            )
        if names := [name for name, event in self.model.events.items() if event.operator == "fdep"]:
            self.export.warnings.append(
                f"Open-PSA has no `fdep`. What each does is kept, but not its name: {listed(names)}."
            )

    def _is_input(self, name: str) -> bool:
        """Whether an event is a top or an input in the written fault tree.

        Otherwise it is unused or only starts an event tree, whose figures other tools give without it.
        """
        model = self.model
        if name not in model.event_trees:
            return bool(model.dependents[name]) or name in self.export.tops
        sequences = {each.event for each in model.event_trees[name].sequences.values()} & self.left_out
        return not sequences.issuperset(model.dependents[name])

    def _annotate(self, element: Element, owner: str, notes: dict[str, str]) -> None:
        if any(NOT_IN_XML.search(value) for value in notes.values()):
            raise self.export.refusal(owner, "XML cannot hold the control character in this name.")
        if notes:
            element.append(
                node("attributes", (node("attribute", name=key, value=value) for key, value in notes.items()))
            )

    def _definition(self, tag: str, event: Event, content: Iterable[Element], members: Sequence[str] = ()) -> Element:
        element = node(tag, name=self.ids[event.name])
        if event.description:
            SubElement(element, "label").text = NOT_IN_XML.sub(" ", event.description)
        renamed = {ORIGINAL_NAME: event.name} | {f"{ORIGINAL_NAME}-{self.ids[each]}": each for each in members}
        notes = {key: name for key, name in renamed.items() if self.ids[name] != name}
        data = self.export.source_of_data(members[0] if members else event.name).data
        if data and (data.enabler or "frequency" in data.given):
            notes[ROLE] = "enabler" if data.enabler else "frequency"
        if event.name in self.export.of_event_trees:
            notes[ROLE] = "sequence"
        notes |= {key: NOT_IN_XML.sub(" ", text) for key, text in event.attributes.items()}
        for each in members:
            texts = self.model.events[each].attributes.items()
            notes |= {f"{OF_MEMBER}{self.ids[each]}-{key}": NOT_IN_XML.sub(" ", text) for key, text in texts}
        self._annotate(element, event.name, notes)
        element.extend(content)
        return element

    def _group(self, event: Event, group: Group) -> Element:
        model, first = next((model, first) for model, (kind, first) in MODELS.items() if kind == group.kind)
        factors = [
            node("factor", [self.values.expression(each, group.scope)], level=str(level))
            for level, each in enumerate(group.factors, first or len(group.members))
        ]
        content = [
            node("members", (node("basic-event", name=self.ids[name]) for name in group.members)),
            node("distribution", [self.values.law(group.members[0], whole=True)]),
            factors[0] if first is None else node("factors", factors),
        ]
        if any(self.model.events[name].description for name in group.members):
            self.export.warnings.append(
                f"The members of `{group.name}` lose their descriptions: Open-PSA has no place for them."
            )
        element = self._definition("define-CCF-group", event, content, group.members)
        element.set("model", model)
        return element

    def _reference(self, name: str) -> Element:
        if name in self.ends_failed:
            return node("gate", name=self.ends_failed[name])
        return node(_REFERENCE[self.model.events[name].kind], name=self.ids[name])

    def _with_causes(self, name: str, own: Element) -> Element:
        return _any_of([own, *(self._formula(cause.formula) for cause in self.causes.get(name, ()))])

    def _gate(self, gate: Event) -> Element:
        inputs = [self._reference(name) for name in dict.fromkeys(gate.inputs)]
        if gate.operator == "vote":
            return _vote(gate.comparison, gate.k, inputs)
        if gate.operator == "xor":
            return _parity(inputs)
        if len(inputs) > 1:
            return node(gate.operator, inputs)
        return node("not", inputs) if gate.negates else inputs[0]

    def _formula(self, formula: Formula) -> Element:
        if formula.name:
            return self._reference(formula.name.text)
        operands = _distinct([self._formula(operand) for operand in formula.operands])
        if formula.operator == "vote":
            return _vote(formula.comparison, formula.k, operands)
        return _at_least(len(operands) if formula.operator == "and" else 1, operands)

    def _parameters(self) -> Iterator[Element]:
        for name, own in self.parameters.items():
            parameter = self.model.parameters[name]
            element = node("define-parameter", name=own)
            if parameter.description:
                SubElement(element, "label").text = NOT_IN_XML.sub(" ", parameter.description)
            self._annotate(element, "", {ORIGINAL_NAME: name} if own != name else {})
            element.append(self.values.expression(parameter.expression, parameter.scope))
            yield element
        if choice := self.export.measure_to_keep():
            element, measure = node("define-parameter", name=self._fresh("measure")), measure_of(self.model)
            role = "measure" if choice.is_stated else "implied-measure"
            self._annotate(element, "", {ROLE: role, MEASURE: measure.keyword})
            flight = [self.values.expression(each, {}) for each in choice.value.operands]
            element.extend(flight or [number(0)])
            if flight:
                # The mission must hold a flight, even where no law depends on it.
                self.values.time()
            yield element
        for name, role in ((DURATION, "duration"), (TIME, "mission")):
            if name in self.values.needed:
                element = node("define-parameter", name=name)
                self._annotate(element, "", {ROLE: role})
                element.append(self.values.mission() if name == TIME else self.values.time())
                yield element


def _any_of(inputs: list[Element]) -> Element:
    return _at_least(1, _distinct(inputs))


def _distinct(inputs: list[Element]) -> list[Element]:
    """The inputs with each repeat wrapped in two negations, since SCRAM refuses an event that is listed twice."""
    seen, result = set(), []
    for each in inputs:
        name = each.get("name")
        result.append(node("not", [node("not", [each])]) if name in seen else each)
        seen.add(name or "")
    return result
