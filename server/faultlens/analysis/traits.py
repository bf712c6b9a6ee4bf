"""What the logic of an event says about initiators and intensities, which decides the figure that it has.

Each trait asks whether some formula can be true. The formulas are built from copies of the event's circuit in which
some variables are fixed. Most fold to a constant or are satisfied by a random vector, and only the rest need a solver.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property

from faultlens.analysis.logic.jobs import constants_job, smallest_job
from faultlens.analysis.notes import Names
from faultlens.analysis.subject import Subject
from faultlens.circuit.evaluation import evaluate, marks_below
from faultlens.circuit.nodes import FALSE, TRUE, Builder, variable
from faultlens.model.law import Onset
from faultlens.solving import strategy
from faultlens.solving.dispatch import job
from faultlens.tuples import NamedTuple

_VECTORS = 256


class InitiatorTraits(NamedTuple):
    # Every cut set holds an initiator.
    needs_one: bool = False
    # An initiator can make the event true where it would else be false.
    can_be_set_off: bool = False
    # An initiator can make it false, as it can the negation of what it sets off.
    can_be_undone: bool = False


class IntensityTraits(NamedTuple):
    can_be_failed: bool
    # A failure with an intensity can turn the event true.
    can_rise: bool
    # The event depends on one whose intensity is unknown.
    has_unknown_intensity: bool
    # It has a cut set in which no event has an intensity, and not all are enablers that are repaired at once.
    has_uncounted_set: bool
    has_set_of_enablers: bool


class _Probes:
    """Builds formulas over copies of one circuit, and finds out which of them can be true."""

    def __init__(self, subject: Subject) -> None:
        self.subject, names = subject, subject.circuit.names
        # Each variable has a twin, which stands for its failing just now.
        self.builder = Builder([*names, *names])
        self._copies: dict[tuple[int, ...], list[int]] = {}

    def twin(self, place: int) -> int:
        return variable(len(self.subject.circuit.names) + place)

    def copy(self, literals: Mapping[int, int]) -> list[int]:
        """The roots, with these literals in place of some variables."""
        circuit = self.subject.circuit
        variables = tuple([literals.get(place, variable(place)) for place in range(len(circuit.names))])
        if variables not in self._copies:
            self._copies[variables] = self.builder.include(circuit, variables)
        return self._copies[variables]

    def only_first(self, first: Iterable[int], second: Iterable[int]) -> list[int]:
        """For each pair, the formula that the first holds and the second does not."""
        return [self.builder.all_of([one, other ^ 1]) for one, other in zip(first, second, strict=True)]

    def possible(self, literals: Iterable[int]) -> set[int]:
        """The literals that can be true. To be cautious, one that the solver cannot decide counts as possible."""
        undecided = [literal for literal in dict.fromkeys(literals) if literal not in (FALSE, TRUE)]
        if not undecided:
            return {TRUE}
        from random import Random

        circuit, draw = self.builder.finish(undecided), Random(0).getrandbits
        values = evaluate(circuit, [_mixed_bits(draw) for _ in circuit.names], (1 << _VECTORS) - 1)
        doubtful = tuple(root for root in circuit.roots if not values[root])
        constants = {}
        if doubtful:
            work = job(constants_job, circuit._replace(roots=doubtful))
            constants = self.subject.dispatch.aside().race(strategy.SAT, work).value or {}
        return {TRUE, *(own for own, root in zip(undecided, circuit.roots, strict=True) if constants.get(root, True))}

    def example(self, literal: int) -> Names | None:
        """A smallest set of faults that satisfies a formula, if one is found."""
        circuit = self.builder.finish([literal])
        found = self.subject.dispatch.aside().race(strategy.EXAMPLE, job(smallest_job, circuit)).value
        if not found:
            return None
        # What stands for an order, or for a `pdep`, is no fault.
        events, names = self.subject.model.events, (circuit.names[place] for place in sorted(found[0]))
        return tuple(name for name in names if name in events and events[name].kind != "dependency")


def _mixed_bits(draw: Callable[[int], int]) -> int:
    """The values of one variable in the random vectors, a bit for each.

    It is false in the first vector and true in the second. In the others it is rare, even or common.
    """
    width = _VECTORS // 4
    first, second, third = (draw(width) for _ in range(3))
    quarters = (first & second & third, first & second, first, first | second | third)
    return sum(bits << width * number for number, bits in enumerate(quarters)) & ~1 | 2


def _all(places: Iterable[int], literal: int) -> dict[int, int]:
    return dict.fromkeys(places, literal)


class Traits:
    """The traits of each root of a subject. With `\\mcs` or `\\mps`, all that is below a root is taken to matter."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.circuit = subject, subject.circuit

    @cached_property
    def _probes(self) -> _Probes:
        return _Probes(self.subject)

    def _is_over(self, places: Collection[int]) -> list[bool]:
        return [bool(mark) for mark in marks_below(self.circuit, dict.fromkeys(places, 1))]

    @cached_property
    def of_initiators(self) -> Sequence[InitiatorTraits]:
        subject = self.subject
        if not any(subject.over_initiator):
            return [InitiatorTraits()] * len(self.circuit.roots)
        happening = [place for place, frequency in subject.initiators.items() if frequency]
        if not self.circuit.is_plain:
            return [InitiatorTraits(can_be_set_off=is_over) for is_over in self._is_over(happening)]
        probes = self._probes
        supposed = _all((place for place, name in enumerate(self.circuit.names) if name in subject.supposed), TRUE)
        without = probes.copy(supposed | _all(subject.initiators, FALSE))
        can_fail_alone = probes.possible(
            root for root, over in zip(without, subject.over_initiator, strict=True) if over
        )
        needs = [
            over and root not in can_fail_alone for root, over in zip(without, subject.over_initiator, strict=True)
        ]
        is_over, set_off = self._is_over(happening), [FALSE] * len(needs)
        undone = set_off
        if any(over and not need for over, need in zip(is_over, needs, strict=True)):
            with_them = probes.copy(supposed | _all(subject.initiators.keys() - happening, FALSE))
            set_off = probes.only_first(with_them, without)
            undone = undone if self.circuit.is_monotone else probes.only_first(without, with_them)
        rows = list(zip(needs, is_over, set_off, undone, strict=True))
        possible = probes.possible(each for need, over, *changes in rows if over and not need for each in changes)
        return [
            InitiatorTraits(need, over and (need or rise in possible), over and fall in possible)
            for need, over, rise, fall in rows
        ]

    @cached_property
    def _settled(self) -> dict[int, int]:
        """The constant of each variable that is failed, or working, throughout."""
        constants = {}
        for place, (law, chance) in enumerate(zip(self.subject.laws, self.subject.chances, strict=True)):
            if law is None or chance is None:
                continue
            is_constant = not law.depends_on_time and law.frequency is None
            if law.never_fails or (is_constant and not chance.is_possible):
                constants[place] = FALSE
            elif is_constant and not chance.opposite().is_possible:
                constants[place] = TRUE
        return constants

    @cached_property
    def by_onset(self) -> dict[Onset, list[int]]:
        """The places of the variables that are not constant, grouped by what they add to a frequency."""
        places: dict[Onset, list[int]] = {onset: [] for onset in Onset}
        for place in range(len(self.circuit.names)):
            if place not in self._settled:
                places[self.subject.onset(place)].append(place)
        return places

    @cached_property
    def _sets_without_intensity(self) -> tuple[list[int], list[int]]:
        """For each root, the formula of its uncounted cut sets, and that of its cut sets of enablers."""
        probes, kinds = self._probes, self.by_onset
        uncounted = self._settled | _all((*kinds[Onset.COUNTED], *kinds[Onset.UNKNOWN]), FALSE)
        of_enablers = probes.copy(uncounted | _all((*kinds[Onset.NONE], *kinds[Onset.ENABLER]), FALSE))
        with_others = probes.only_first(probes.copy(uncounted), of_enablers)
        at_rest = evaluate(
            self.circuit, [int(self._settled.get(place, FALSE)) for place in range(len(self.circuit.names))]
        )
        # The empty cut set holds no enabler, so nothing declares it.
        return [
            TRUE if at_rest[root] else own for root, own in zip(self.circuit.roots, with_others, strict=True)
        ], of_enablers

    @cached_property
    def of_intensities(self) -> Sequence[IntensityTraits]:
        kinds = self.by_onset
        if not self.circuit.is_plain:
            uncounted = kinds[Onset.NONE] + kinds[Onset.ENABLER]
            groups = (kinds[Onset.COUNTED], kinds[Onset.UNKNOWN], uncounted, kinds[Onset.DETECTED])
            return [IntensityTraits(True, *row) for row in zip(*map(self._is_over, groups), strict=True)]
        probes, initiators = self._probes, self.subject.initiators
        fixed = self._settled | _all(initiators, FALSE)
        before = probes.copy(fixed)
        failing = {
            place: probes.builder.any_of([fixed.get(place, variable(place)), probes.twin(place)])
            for place in kinds[Onset.COUNTED]
        }
        rising = probes.only_first(probes.copy(fixed | failing), before)
        without_unknown = probes.copy(fixed | _all(kinds[Onset.UNKNOWN], FALSE))
        changed_by_unknown = [probes.builder.parity(pair) for pair in zip(before, without_unknown, strict=True)]
        rows = list(zip(before, rising, changed_by_unknown, *self._sets_without_intensity, strict=True))
        possible = probes.possible(literal for row in rows for literal in row)
        return [IntensityTraits(*(literal in possible for literal in row)) for row in rows]

    def set_without_intensity(self, root: int, *, of_enablers: bool) -> Names | None:
        """An example of a root's uncounted cut sets, or of its cut sets of enablers."""
        if not self.circuit.is_plain:
            return None
        uncounted, enablers = self._sets_without_intensity
        return self._probes.example((enablers if of_enablers else uncounted)[root])
