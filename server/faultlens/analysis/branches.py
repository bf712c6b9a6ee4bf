"""The probability on each branch of an event tree, given the path to it.

Headings may share basic events, so that is a ratio of two exact figures, and not the heading's own.
"""

from collections.abc import Iterator

from faultlens.analysis.answers import Figure
from faultlens.analysis.sequences import Sequences, ratio_of, sequences, total_of
from faultlens.model.event_trees import EventTree, Step
from faultlens.model.event_trees import Sequence as TreeSequence
from faultlens.model.graph import Event, Model
from faultlens.records import replace
from faultlens.solving.options import Control, Options
from faultlens.syntax.tree import Word

# The events that have failed, or work, so far on a path.
Case = tuple[tuple[str, bool], ...]
Steps = tuple[Step, ...]
# No more paths than these are drawn.
MOST_PATHS = 2000


def with_branches(model: Model, answer: Sequences, options: Options, control: Control | None = None) -> Sequences:
    """Adds the branch probabilities of each tree that the answer has sequences of. An absent branch is unknown."""
    given = {row.event: row.consequence.given for row in answer.rows}
    branches = {}
    for initiator, tree in model.event_trees.items():
        if not any(given.get(each.event) for each in tree.sequences.values()):
            continue
        cases = dict(_cases(tree))
        figures = _Cases(model, tree, set(cases.values()), given).figures(answer, options, control)
        for steps, case in cases.items():
            part, whole = figures.get(case), figures.get(cases[steps[:-1]]) if steps[:-1] in cases else None
            if steps and part and whole and (found := ratio_of(part, whole, part.measure)):
                branches[initiator, steps] = found
    return replace(answer, branches=branches)


def _cases(tree: EventTree) -> Iterator[tuple[Steps, Case]]:
    """Each prefix of each path, with the conditions that hold at its end."""
    for path in tree.paths[:MOST_PATHS]:
        for count in range(len(path.steps) + 1):
            if (conditions := path.conditions_of(count)) is not None:
                yield path.steps[:count], tuple((word.text, failed) for word, failed in conditions)


class _Cases:
    """Finds the probabilities of the cases of one tree.

    Most cases are a sequence, or the sum of the two that go on from them. Only the others are solved.
    """

    def __init__(self, model: Model, tree: EventTree, wanted: set[Case], given: dict[str, Figure | None]) -> None:
        self.model, self.tree, self.wanted = model, tree, sorted(wanted, key=lambda case: (-len(case), case))
        paths: dict[str, list[Case]] = {}
        for path in tree.paths:
            paths.setdefault(path.sequence.text, []).append(tuple((word.text, each) for word, each in path.conditions))
        self.known = {
            cases[0]: figure
            for name, cases in paths.items()
            if len(cases) == 1 and (figure := given.get(tree.sequences[name].event))
        }
        # One sequence without data would leave every sum above it unknown.
        can_add = all(each.upper is not None for each in self.known.values())
        self.forks = {case[:-1]: case for case in self.wanted if can_add and case and _other_way(case) in wanted}

    def figures(self, answer: Sequences, options: Options, control: Control | None) -> dict[Case, Figure]:
        """The probability of each case, given the initiator."""
        found = dict(self.known)
        if asked := [case for case in self.wanted if case not in found and case not in self.forks]:
            plain = options._replace(cross_check=False)
            rows = sequences(self._with_sequences(asked), None, answer.measure, plain, control).rows
            found |= {case: figure for case, row in zip(asked, rows, strict=True) if (figure := row.consequence.given)}
        for case in (each for each in self.wanted if each not in found and each in self.forks):
            parts = [found.get(self.forks[case]), found.get(_other_way(self.forks[case]))]
            if parts[0] and parts[1]:
                found[case] = total_of([(1.0, parts[0]), (1.0, parts[1])], parts[0].measure)
        return found

    def _with_sequences(self, cases: list[Case]) -> Model:
        """The model with only this tree, and with these cases as its sequences."""
        events, initiator = dict(self.model.events), self.tree.initiator

        def gate(operator: str, inputs: list[str]) -> str:
            # No file can hold a name with a line break.
            name = "\n".join([operator, *inputs, ""])
            words = tuple(Word(each, *initiator[1:]) for each in inputs)
            events[name] = Event(name, "gate", initiator, operator, tuple(inputs), words, declared=False)
            return name

        inputs = ([name if failed else gate("not", [name]) for name, failed in case] for case in cases)
        names = [gate("and", list(dict.fromkeys([initiator.text, *each]))) for each in inputs]
        own = {str(place): TreeSequence(str(place), name, name, None) for place, name in enumerate(names)}
        trees = {initiator.text: self.tree._replace(sequences=own)}
        offsets = dict.fromkeys(events, 0) | dict(self.model.offsets)
        return replace(self.model, events=events, offsets=offsets, event_trees=trees)


def _other_way(case: Case) -> Case:
    name, failed = case[-1]
    return (*case[:-1], (name, not failed))
