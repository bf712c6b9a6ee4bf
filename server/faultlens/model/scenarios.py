"""A short search, without a solver, for faults under which some events fail and others work."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from faultlens.model.gates import failing_counts
from faultlens.model.graph import Model
from faultlens.syntax.tree import Formula
from faultlens.tuples import NamedTuple


class _Own(NamedTuple):
    """An event without its causes."""

    name: str


_Subject = str | _Own | Formula
_Demand = tuple[_Subject, bool]


class _Demands(NamedTuple):
    first: _Demand
    rest: "_Demands | None"


class Undecided(Exception):
    """The search has used up its steps, or met what it cannot judge."""


class Scenarios:
    def __init__(self, model: Model, steps: int) -> None:
        """`steps` is the budget for all searches together."""
        self.model, self.steps = model, steps
        self.looping = {name for loop in model.loops for name in loop}

    def find(self, case: Mapping[str, bool]) -> list[str] | None:
        """Basic events whose failure alone gives each event of the case its state. None if the logic rules it out."""
        states: dict[str, bool] = {}
        faults: list[str] = []
        # Each open choice: its options, what is demanded after it, and how much was settled before it.
        choices: list[tuple[Iterator[Sequence[_Demand]], _Demands | None, int, int]] = [
            (iter([list(case.items())]), None, 0, 0)
        ]
        while choices:
            options, demands, settled, failed = choices[-1]
            option = next(options, None)
            if option is None:
                choices.pop()
                continue
            self.steps -= 1 + len(option)
            if self.steps < 0:
                raise Undecided
            while len(states) > settled:
                states.popitem()
            del faults[failed:]
            for demand in reversed(option):
                demands = _Demands(demand, demands)
            if demands is None:
                return sorted(faults)
            ways = self._ways(*demands.first, states, faults)
            choices.append((ways, demands.rest, len(states), len(faults)))
        return None

    def _ways(
        self, subject: _Subject, fails: bool, states: dict[str, bool], faults: list[str]
    ) -> Iterator[Sequence[_Demand]]:
        if isinstance(subject, Formula):
            if subject.name:
                return iter([[(subject.name.text, fails)]])
            counts = failing_counts(subject.operator, len(subject.operands), subject.comparison, subject.k)
            return _counting(subject.operands, counts, fails)
        if isinstance(subject, str):
            if subject in states:
                return iter([[]] if states[subject] == fails else [])
            if fails and subject in self.looping:
                raise Undecided
            states[subject] = fails
            ways: list[_Subject] = [_Own(subject), *(cause.formula for cause in self.model.causes.get(subject, ()))]
            return _counting(ways, range(1, len(ways) + 1), fails)
        event = self.model.events[subject.name]
        if event.kind == "gate":
            inputs = list(dict.fromkeys(event.inputs))
            return _counting(inputs, failing_counts(event.operator, len(inputs), event.comparison, event.k), fails)
        if event.kind == "house":
            return iter([[]] if event.state == fails else [])
        if event.kind != "basic":
            raise Undecided
        if fails:
            faults.append(event.name)
        return iter([[]])


def _counting(inputs: Sequence[_Subject], failing: range, fails: bool) -> Iterator[Sequence[_Demand]]:
    size = len(inputs)
    counts = [count for count in range(size + 1) if (count in failing) == fails]
    if counts and counts == list(range(counts[0], size + 1)):
        yield from ([(each, True) for each in chosen] for chosen in combinations(inputs, counts[0]))
    elif counts and counts == list(range(counts[-1] + 1)):
        yield from ([(each, False) for each in chosen] for chosen in combinations(inputs, size - counts[-1]))
    else:
        for count in counts:
            for chosen in combinations(range(size), count):
                yield [(each, place in chosen) for place, each in enumerate(inputs)]
