"""The one rule for which figure an event has, and for what that figure leaves out.

`docs/measures.md` states the same rule for users, under "Which figure" and "When an assertion passes".
"""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeVar

from faultlens.analysis import missions, notes
from faultlens.analysis.notes import Names, Note, Remark, Substitute
from faultlens.analysis.status import State, Status, unknown
from faultlens.analysis.subject import Subject
from faultlens.analysis.traits import Traits
from faultlens.circuit.evaluation import marks_below
from faultlens.model.law import Law, Onset, Tests
from faultlens.model.laws import Exponential
from faultlens.model.measuring import proof_tests
from faultlens.records import replace
from faultlens.syntax.measures import AVG, MEAN_RATE, RATE, Measure, Summary
from faultlens.tuples import NamedTuple

T = TypeVar("T")
MOST_FLIGHTS = 100_000_000


class Framing(NamedTuple):
    """Which figure an event gets, and what is known of it before any is computed."""

    measure: Measure
    # Its notes say what the figure leaves out. Unless it is complete, there is no figure.
    status: Status = Status()
    # Whether every cut set holds an initiator, and whether an initiator can set the event off at all.
    needs_initiator: bool = False
    can_be_set_off: bool = False

    @property
    def is_by_intensities(self) -> bool:
        """Whether it is a frequency to which every failure with an intensity adds, and not only initiators."""
        return self.measure.is_frequency and not self.needs_initiator


def flights_in(mission: float, flight: float) -> float:
    """How many whole flights a mission holds. It is a float, since there may be any number."""
    return (mission / flight * (1 + 1e-12)) // 1


class Framer:
    """Decides which figure each root of a subject gets, and what that figure leaves out."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject.dynamic.static if subject.dynamic else subject
        self.traits = Traits(self.subject)
        self._renewed: dict[float, list[Names]] = {}

    def leading(self, root: int, measure: Measure) -> Framing:
        """Frames a root by this measure, or by a substitute where this measure says nothing of the event."""
        if self.traits.of_initiators[root].needs_one:
            own = measure if measure.is_frequency else RATE if measure.summary is Summary.AT_END else MEAN_RATE
            return _explained(self.exactly(root, own), None if own is measure else Substitute.NEEDS_INITIATOR)
        if measure.is_frequency and self._has_no_frequency(root):
            return _explained(self.exactly(root, AVG), Substitute.HAS_NO_FREQUENCY)
        return self.exactly(root, measure)

    def leading_for_each(self, measure: Measure) -> list[Framing]:
        roots = range(len(self.subject.circuit.roots))
        may_differ = measure.is_frequency or any(self.subject.over_initiator)
        may_differ = may_differ or (measure.needs_flight and any(self._renewed_below(measure.flight)))
        if may_differ or not roots or (measure.summary is not Summary.AT_END and any(self._tests_below)):
            return [self.leading(root, measure) for root in roots]
        return [self.leading(0, measure)] * len(roots)

    def exactly(self, root: int, measure: Measure) -> Framing:
        """The figure by this very measure, as a query asks for it."""
        initiators = self.traits.of_initiators[root]
        if measure.is_frequency:
            # Only initiators can set off what needs one, so the other events need no intensity.
            status = Status() if initiators.needs_one else self._of_frequency(root)
        elif initiators.can_be_set_off or initiators.can_be_undone:
            status = Status(notes=(notes.UncountedInitiators(self._initiators_below[root]),))
        else:
            status = Status()
        if measure.needs_flight and not 1 <= flights_in(self.subject.time, measure.flight) <= MOST_FLIGHTS:
            status = Status(
                State.PARTIAL, notes=(notes.FlightsOutOfRange(self.subject.time, measure.flight, MOST_FLIGHTS),)
            )
        elif measure.needs_flight and (renewed := self._renewed_below(measure.flight)[root]):
            status = status.noting(notes.RenewedInFlight(renewed, measure.flight))
        if measure.summary is not Summary.AT_END and (tests := self._tests_below[root]):
            status = status.noting(*missions.misfits(self.subject.time, tests, measure, ages=bool(self._ages[root])))
        return Framing(measure, status, initiators.needs_one, initiators.can_be_set_off)

    def with_examples(self, root: int, framing: Framing) -> Framing:
        """Names a cut set in each note that speaks of one. That takes a solver, so it is for single events only."""

        def named(note: Note) -> Note:
            if not isinstance(note, notes.UncountedSet | notes.EnablersAlone):
                return note
            of_enablers = isinstance(note, notes.EnablersAlone)
            return replace(note, example=self.traits.set_without_intensity(root, of_enablers=of_enablers))

        return framing._replace(status=framing.status._replace(notes=tuple(map(named, framing.status.notes))))

    def _has_no_frequency(self, root: int) -> bool:
        traits = self.traits.of_intensities[root]
        return traits.can_be_failed and not traits.can_rise

    def _of_frequency(self, root: int) -> Status:
        traits = self.traits.of_intensities[root]
        if traits.has_unknown_intensity:
            return unknown(notes.UnknownIntensity(self._unknown_intensities_below[root]))
        if self._has_no_frequency(root):
            return unknown(Remark.NOTHING_SETS_OFF)
        if traits.has_uncounted_set:
            return Status(notes=(notes.UncountedSet(),))
        return Status(notes=(notes.EnablersAlone(),) if traits.has_set_of_enablers else ())

    def _below(self, items: dict[int, Sequence[T]]) -> list[tuple[T, ...]]:
        """For each root, the distinct items of the variables below it. `items` has them by a variable's place."""
        distinct = list(dict.fromkeys(item for own in items.values() for item in own))
        bits = {item: 1 << number for number, item in enumerate(distinct)}
        marks = marks_below(self.subject.circuit, {place: sum({bits[i] for i in own}) for place, own in items.items()})
        by_mark = {mark: tuple(item for item in distinct if bits[item] & mark) for mark in set(marks)}
        return [by_mark[mark] for mark in marks]

    def _names_below(self, places: Sequence[int]) -> list[Names]:
        return self._below({place: [self.subject.circuit.names[place]] for place in places})

    @cached_property
    def _initiators_below(self) -> list[Names]:
        return self._names_below([place for place, frequency in self.subject.initiators.items() if frequency])

    @cached_property
    def _unknown_intensities_below(self) -> list[Names]:
        return self._names_below(self.traits.by_onset[Onset.UNKNOWN])

    @cached_property
    def _tests_below(self) -> list[tuple[Tests, ...]]:
        """For each root, the proof tests below it. All are empty where the mission fits every test."""
        subject, tests = self.subject, dict[int, Sequence[Tests]]()
        for place, (name, law) in enumerate(zip(subject.circuit.names, subject.laws, strict=True)):
            if law and law.depends_on_time and (own := proof_tests(subject.model, name)):
                tests[place] = own
        all_fit = all(missions.fits(subject.time, each) for each in {each for own in tests.values() for each in own})
        return self._below({} if all_fit else tests)

    def _renewed_below(self, flight: float) -> list[Names]:
        """For each root, the events below it that a test or a repair can mend during a flight."""

        def is_renewed(name: str, law: Law) -> bool:
            if isinstance(law.core, Exponential):
                return bool(law.core.repair)
            return any(missions.falls_in_flight(each, flight) for each in proof_tests(self.subject.model, name))

        if flight not in self._renewed:
            pairs = enumerate(zip(self.subject.circuit.names, self.subject.laws, strict=True))
            places = [place for place, (name, law) in pairs if law and law.depends_on_time and is_renewed(name, law)]
            self._renewed[flight] = self._names_below(places)
        return self._renewed[flight]

    @cached_property
    def _ages(self) -> list[int]:
        """For each root, whether something below it is never made wholly new."""
        laws = enumerate(self.subject.laws)
        return marks_below(self.subject.circuit, {place: 1 for place, law in laws if law and law.ages})


def _explained(framing: Framing, why: Substitute | None) -> Framing:
    return framing._replace(status=framing.status.noting(why)) if why else framing
