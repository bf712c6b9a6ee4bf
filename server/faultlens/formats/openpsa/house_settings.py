"""Copies gates, with the states that `<set-house-event>` gives to the house events under them."""

from collections.abc import Mapping

from faultlens.formats.openpsa.document import Refusal
from faultlens.model.draft import Draft
from faultlens.model.graph import Event
from faultlens.model.traversal import components
from faultlens.syntax.parser import MAX_STATEMENTS
from faultlens.syntax.tree import Word

Settings = tuple[tuple[str, bool], ...]


class HouseSettings:
    """A gate is copied once for each setting of the house events that it depends on."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._copies: dict[tuple[str, Settings], str] = {}
        # For the settings in force at some point of a path: those among them that each event depends on.
        self._relevant: dict[Settings, dict[str, Settings]] = {}

    def applied(self, word: Word, houses: Mapping[str, bool]) -> Word:
        if not houses:
            return word
        settings = tuple(sorted(houses.items()))
        relevant = self._relevant.setdefault(settings, {})

        def unknown_inputs(name: str) -> list[str]:
            return [each for each in self._inputs(name) if each not in relevant]

        for members in components([] if word.text in relevant else [word.text], unknown_inputs):
            found = {(name, houses[name]) for name in members if name in houses}
            found.update(pair for name in members for each in self._inputs(name) for pair in relevant.get(each, ()))
            relevant.update(dict.fromkeys(members, tuple(sorted(found))))
            new = [name for name in members if found and (name, relevant[name]) not in self._copies]
            for name in new:
                self._copies[name, relevant[name]] = self._free_name(name, relevant[name])
            for name in new:
                self._copy(name, relevant, word)
        return self._renamed(word, relevant)

    def _inputs(self, name: str) -> tuple[str, ...]:
        event = self.draft.events.get(name)
        return event.inputs if event and event.kind == "gate" else ()

    def _renamed(self, word: Word, relevant: Mapping[str, Settings]) -> Word:
        return word._replace(text=self._copies.get((word.text, relevant[word.text]), word.text))

    def _free_name(self, name: str, settings: Settings) -> str:
        name = f"{name}[{' '.join(f'{house}={str(state).lower()}' for house, state in settings)}]"
        while name in self.draft.events:
            name += "'"
        return name

    def _copy(self, name: str, relevant: Mapping[str, Settings], cause: Word) -> None:
        original, own = self.draft.events[name], self._copies[name, relevant[name]]
        copy = Event(own, "house", original.word._replace(text=own), description=original.description, declared=False)
        if len(self._copies) > MAX_STATEMENTS:
            message = f"The settings of house events need more than the limit of {MAX_STATEMENTS:,} copies of gates."
            raise Refusal("syntax-error", message, cause.span())
        if original.kind == "gate":
            words = tuple([self._renamed(word, relevant) for word in original.mentions()])
            copy = original._replace(name=own, word=copy.word, input_words=words, declared=False)
            self.draft.add(copy._replace(inputs=tuple([word.text for word in words])))
        else:
            self.draft.add(copy._replace(state=dict(relevant[name])[name]))
        if name in self.draft.spoiled:
            self.draft.spoiled[own] = self.draft.spoiled[name]
