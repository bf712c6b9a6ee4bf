"""Makes events of the sequences and end states of a draft's event trees."""

from collections import Counter
from collections.abc import Iterable

from faultlens.model.draft import Draft, repeated
from faultlens.model.event_trees import Condition, EventTree, Path, Sequence
from faultlens.model.graph import Event
from faultlens.syntax.diagnostic import Diagnostic, Related
from faultlens.syntax.tree import Word


def define_sequences(draft: Draft) -> dict[str, EventTree]:
    """Adds events for the sequences and end states, and returns the trees by initiator, each with its sequences."""
    return _Definer(draft).run() if draft.event_trees else {}


class _Definer:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.trees: dict[str, EventTree] = {}
        for tree in draft.event_trees:
            first = self.trees.setdefault(tree.initiator.text, tree)
            if first is not tree:
                what = f"The event tree of `{tree.initiator.text}`"
                draft.report(repeated(what, tree.initiator.span(), first.initiator.span(), False), fatal=True)
        paths = [path for tree in self.trees.values() for path in tree.paths]
        self.mentioned = {word.text for tree in self.trees.values() for word in tree.mentions()}
        self.mentioned.update(word.text for path in paths for word in (path.sequence, path.end_state) if word)
        self.negations: dict[str, str] = {}
        # The sequences under each end state, and under each name that several trees use.
        self.end_states: dict[str, list[Word]] = {}
        self.namesakes: dict[str, list[Word]] = {}

    def run(self) -> dict[str, EventTree]:
        grouped = {name: _by_sequence(tree) for name, tree in self.trees.items()}
        uses = Counter(name for sequences in grouped.values() for name in sequences)
        ends = {path.end_state.text for tree in self.trees.values() for path in tree.paths if path.end_state}
        for initiator, tree in self.trees.items():
            sequences = {}
            for name, paths in grouped[initiator].items():
                is_taken = tree.has_own_names and (name in self.draft.events or name in ends)
                is_shared = uses[name] > 1
                event = f"{initiator}.{name}" if is_taken or is_shared else name
                sequences[name] = self._sequence(tree, event, paths)
                if is_shared and not tree.has_own_names:
                    self.namesakes.setdefault(name, []).append(paths[0].sequence._replace(text=event))
            self.trees[initiator] = tree._replace(sequences=sequences)
        for name, inputs in (*self.namesakes.items(), *self.end_states.items()):
            self._define(_gate(inputs[0]._replace(text=name), "or", inputs))
        return self.trees

    def _sequence(self, tree: EventTree, event: str, paths: list[Path]) -> Sequence:
        word, end = paths[0].sequence._replace(text=event), paths[0].end_state
        for path in paths[1:]:
            if (path.end_state and path.end_state.text) != (end and end.text):
                message = f"The sequence `{path.sequence.text}` has two end states. Give each path a name of its own."
                related = (Related((end or word).span(), "its first end state"),)
                place = (path.end_state or path.sequence).span()
                self.draft.report(Diagnostic("duplicate-definition", "error", message, place, related), fatal=True)
        if paths[1:]:
            parts = [self._all_of(f"{event}/path {number}", path) for number, path in enumerate(paths, 1)]
            given = self._part(word._replace(text=f"{event}/given"), "or", parts)
        else:
            given = self._all_of(f"{event}/given", paths[0])
        description = next((path.description for path in paths if path.description), "")
        self._define(_gate(word, "and", [tree.initiator, given])._replace(description=description))
        if end:
            self.end_states.setdefault(end.text, []).append(end._replace(text=event))
        return Sequence(paths[0].sequence.text, event, given.text, end.text if end else None)

    def _all_of(self, name: str, path: Path) -> Word:
        return self._part(path.sequence._replace(text=name), "and", map(self._literal, path.conditions))

    def _literal(self, condition: Condition) -> Word:
        word, failed = condition
        if failed:
            return word
        if word.text not in self.negations:
            self.negations[word.text] = self._part(word._replace(text=f"!{word.text}"), "not", [word]).text
        return word._replace(text=self.negations[word.text])

    def _part(self, word: Word, operator: str, inputs: Iterable[Word]) -> Word:
        """Adds a gate that the file does not name, and returns its name. Without inputs, it always holds."""
        distinct = list({each.text: each for each in inputs}.values())
        while word.text in self.draft.events or word.text in self.mentioned:
            word = word._replace(text=f"{word.text}'")
        event = _gate(word, operator, distinct) if distinct else Event(word.text, "house", word, state=True)
        self.draft.add(event._replace(declared=False))
        return word

    def _define(self, event: Event) -> None:
        if event.name not in self.draft.events:
            self.draft.add(event)
            return
        message = (
            f"`{event.name}` is defined twice. A sequence or an end state is defined by its event tree alone, "
            "and needs a name of its own."
        )
        related = (Related(self.draft.span(event.name), "also defined here"),)
        self.draft.report(Diagnostic("duplicate-definition", "error", message, event.word.span(), related), fatal=True)


def _by_sequence(tree: EventTree) -> dict[str, list[Path]]:
    paths: dict[str, list[Path]] = {}
    for path in tree.paths:
        paths.setdefault(path.sequence.text, []).append(path)
    return paths


def _gate(word: Word, operator: str, inputs: list[Word]) -> Event:
    return Event(word.text, "gate", word, operator, tuple([each.text for each in inputs]), tuple(inputs))
