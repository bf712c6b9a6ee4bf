"""Turns the gates that the writer made for `canfail` and `fdep` back into causes of their events."""

from collections import Counter
from collections.abc import Iterable, Mapping

from faultlens.model.draft import Draft
from faultlens.model.event_trees import Path
from faultlens.model.graph import Cause


def restore_causes(marked: Iterable[str], draft: Draft) -> None:
    """Replaces each marked gate, "the event's own fault, or a cause", by that event with its causes.

    A gate stays if the file was edited so that this would change the logic.
    """
    events, causes = draft.events, draft.causes
    gates = [events[name] for name in marked if events[name].operator == "or"]
    if not gates:
        return
    uses = Counter(name for event in events.values() if event.kind == "gate" for name in event.inputs)
    uses.update(word.text for tree in draft.event_trees for path in tree.paths for word, _ in path.conditions)
    owners = {
        gate.name: own.name
        for gate in gates
        if (own := events.get(gate.inputs[0]))
        and own.kind in ("basic", "house")
        and uses[own.name] == 1
        and not own.operator
    }
    for name, event in events.items():
        if event.kind == "gate" and not owners.keys().isdisjoint(event.inputs):
            words = tuple(word._replace(text=owners.get(word.text, word.text)) for word in event.input_words)
            events[name] = event._replace(inputs=tuple(word.text for word in words), input_words=words)
    for name, owner in owners.items():
        for word in events.pop(name).input_words[1:]:
            causes.setdefault(owner, []).append(Cause("canfail", word.formula, 0))
    for place, tree in enumerate(draft.event_trees):
        draft.event_trees[place] = tree._replace(paths=tuple(_renamed(path, owners) for path in tree.paths))


def _renamed(path: Path, names: Mapping[str, str]) -> Path:
    conditions = [(word._replace(text=names.get(word.text, word.text)), failed) for word, failed in path.conditions]
    steps = [step._replace(event=names.get(step.event or "", step.event)) for step in path.steps]
    return path._replace(conditions=tuple(conditions), steps=tuple(steps))
