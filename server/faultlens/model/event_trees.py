"""Event trees, as every format gives them. Their words count from the start of the model's first file."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations

from faultlens.syntax.tree import Word
from faultlens.tuples import NamedTuple

# An event, and whether it has failed.
Condition = tuple[Word, bool]
Case = Mapping[str, bool]


class Step(NamedTuple):
    """The branch that a path takes under one heading."""

    heading: str
    # The first event that decides it; and whether this is a failure, if that can be told.
    event: str | None
    failed: bool | None
    # The file's own word for the branch.
    state: str = ""


class Path(NamedTuple):
    """One path through an event tree. The conditions are its logic; the steps only say how it is drawn."""

    sequence: Word
    conditions: tuple[Condition, ...]
    steps: tuple[Step, ...]
    end_state: Word | None = None
    description: str = ""
    # The number of conditions before each step; empty if each step adds one. None if the path has numeric factors too.
    starts: tuple[int, ...] | None = ()

    def conditions_of(self, steps: int) -> tuple[Condition, ...] | None:
        """The conditions that hold after so many steps. None if they do not give the path's probability."""
        if self.starts is None:
            return None
        return (
            self.conditions
            if steps == len(self.steps)
            else self.conditions[: self.starts[steps] if self.starts else steps]
        )


class Sequence(NamedTuple):
    # The name in the file, which another tree may use too.
    name: str
    # The event that it is: the AND of the initiator and of `given`, which is the OR of its paths.
    event: str
    given: str
    end_state: str | None


class EventTree(NamedTuple):
    initiator: Word
    paths: tuple[Path, ...]
    # The file's name for the initiator, if an event has that too; and the tree's own, in a format that gives it one.
    name: str = ""
    title: str = ""
    description: str = ""
    # The headings in the order that the file states, each with its label.
    headings: Mapping[str, str] = {}
    # True where the file names sequences apart from events, so that one name may serve both.
    has_own_names: bool = False
    # What linking adds.
    sequences: Mapping[str, Sequence] = {}

    def mentions(self) -> Iterator[Word]:
        yield self.initiator
        for path in self.paths:
            for word, _ in path.conditions:
                yield word


def steps_of(conditions: Iterable[Condition]) -> tuple[Step, ...]:
    """The steps of a path in which each event is a heading of its own."""
    return tuple([Step(word.text, word.text, failed) for word, failed in conditions])


def outcomes(trees: Iterable[EventTree]) -> list[str]:
    """The end states, and the sequences that have none."""
    return list(dict.fromkeys(each.end_state or each.event for tree in trees for each in tree.sequences.values()))


def case_of(conditions: Iterable[Condition]) -> Case | None:
    """The state that the conditions demand of each event, or None if they contradict each other."""
    case: dict[str, bool] = {}
    if all(case.setdefault(word.text, failed) == failed for word, failed in conditions):
        return case
    return None


def overlaps(cases: list[Case]) -> Iterator[tuple[int, int]]:
    """The index pairs of cases that may happen together: no heading has failed in one and works in the other.

    The logic of the events may still rule a pair out.
    """
    pending = [list(range(len(cases)))]
    while pending:
        group = pending.pop()
        if len(group) < 2:
            continue
        # In a tree that is drawn as usual, some heading parts them all.
        fork = next(
            (name for name in cases[group[0]] if {cases[each].get(name) for each in group} == {True, False}), None
        )
        if fork is not None:
            pending += [[each for each in group if cases[each][fork] == failed] for failed in (True, False)]
            continue
        for first, second in combinations(group, 2):
            if all(cases[second].get(name, failed) == failed for name, failed in cases[first].items()):
                yield first, second


def are_exclusive(paths: Iterable[Path]) -> bool:
    """Whether the headings alone show that no two of the paths can happen together."""
    cases = [case for path in paths if (case := case_of(path.conditions)) is not None]
    return next(overlaps(cases), None) is None
