"""Writes an event tree as Open-PSA."""

from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from faultlens.formats.openpsa.expression_writer import node
from faultlens.formats.openpsa.names import END_STATE, INITIATOR, ORIGINAL_NAME, ROLE
from faultlens.formats.xml_text import NOT_IN_XML
from faultlens.model.event_trees import EventTree, Path

# A longer path collects the rest of its events at once, so that the file nests no deeper than readers allow.
_MOST_FORKS = 80


class TreeWriter:
    """Writes one event tree. `identifier` gives a name that Open-PSA allows and that is free within its kind."""

    def __init__(
        self,
        tree: EventTree,
        reference: Callable[[str], Element],
        identifier: Callable[[str, str], str],
        annotate: Callable[[Element, str, dict[str, str]], None],
    ) -> None:
        self.tree, self.reference, self.identifier, self.annotate = tree, reference, identifier, annotate
        self.sequences = {name: identifier("sequence", name) for name in tree.sequences}
        # For each event, the functional events that stand for it, by their place in the order.
        self.columns: dict[str | None, list[int]] = {}
        self.functional: list[Element] = []
        self.labels = {
            step.event: tree.headings.get(step.heading, "") for path in tree.paths for step in path.steps if step.event
        }

    def elements(self) -> Iterator[Element]:
        tree, own = self.tree, self.tree.name or self.tree.initiator.text
        initial = node("initial-state", self._branch([(path, 0) for path in tree.paths], -1, 0))
        notes = {INITIATOR: tree.initiator.text} | ({} if tree.has_own_names else {ROLE: "shared-names"})
        start = self._definition("initiating-event", self.identifier("initiating-event", own), own, "", notes)
        name = self.identifier("event-tree", tree.title or own)
        start.set("event-tree", name)
        element = self._definition("event-tree", name, name, tree.description, {} if tree.title else {ROLE: "wrapper"})
        element.extend(self.functional)
        descriptions = {path.sequence.text: path.description for path in reversed(tree.paths) if path.description}
        for each in tree.sequences.values():
            notes = {END_STATE: each.end_state} if each.end_state else {}
            label = descriptions.get(each.name, "")
            element.append(self._definition("sequence", self.sequences[each.name], each.name, label, notes))
        element.append(initial)
        yield from (start, element)

    def _definition(self, kind: str, identifier: str, name: str, label: str, notes: dict[str, str]) -> Element:
        element = node(f"define-{kind}", name=identifier)
        if label:
            element.append(node("label"))
            element[0].text = NOT_IN_XML.sub(" ", label)
        self.annotate(element, self.tree.initiator.text, notes | ({ORIGINAL_NAME: name} if name != identifier else {}))
        return element

    def _column(self, event: str | None, after: int) -> int:
        """The place of a functional event for `event` that comes after the place `after`, defined here if need be.

        Forks must follow the order in which functional events are defined, so an event may need several.
        """
        places = self.columns.setdefault(event, [])
        if not places or places[-1] <= after:
            places.append(len(self.functional))
            name = self.identifier(f"functional-event of {self.tree.initiator.text}", event or "alternatives")
            label, notes = (self.labels.get(event, ""), {}) if event else ("", {ROLE: "wrapper"})
            self.functional.append(self._definition("functional-event", name, event or name, label, notes))
        return next(place for place in places if place > after)

    def _fork(self, place: int, paths: list[Element]) -> Element:
        return node("fork", paths, **{"functional-event": self.functional[place].attrib["name"]})

    def _collect(self, name: str, failed: bool) -> Element:
        return node("collect-formula", [self.reference(name) if failed else node("not", [self.reference(name)])])

    def _branch(self, paths: list[tuple[Path, int]], after: int, depth: int) -> list[Element]:
        """The elements of the branch that these paths share. Each path comes with its count of collected conditions."""
        groups: dict[object, list[tuple[Path, int]]] = {}
        for number, (path, done) in enumerate(paths):
            goes_on = done < len(path.conditions) and depth < _MOST_FORKS
            groups.setdefault(path.conditions[done][0].text if goes_on else number, []).append((path, done))
        if len(groups) > 1:
            place = self._column(None, after)
            options = (self._branch(group, place, depth + 1) for group in groups.values())
            return [self._fork(place, [node("path", each, state=f"case-{n}") for n, each in enumerate(options, 1)])]
        (event,) = groups
        if not isinstance(event, str):
            ((path, done),) = paths
            rest = [self._collect(word.text, failed) for word, failed in path.conditions[done:]]
            if not path.conditions:
                rest = [node("collect-formula", [node("constant", value="true")])]
            return [*rest, node("sequence", name=self.sequences[path.sequence.text])]
        place, branches = self._column(event, after), []
        for failed, state in ((False, "success"), (True, "failure")):
            if group := [(path, done + 1) for path, done in paths if path.conditions[done][1] == failed]:
                content = [self._collect(event, failed), *self._branch(group, place, depth + 1)]
                branches.append(node("path", content, state=state))
        return [self._fork(place, branches)]
