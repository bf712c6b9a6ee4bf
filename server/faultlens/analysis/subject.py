"""The part of a model that a question is about, as a circuit with its data."""

from collections.abc import Collection, Mapping, Sequence

from faultlens.analysis.precision import Chances
from faultlens.analysis.status import Status
from faultlens.circuit.nodes import Circuit
from faultlens.model.graph import Model
from faultlens.model.law import Law, Onset
from faultlens.model.laws import Fixed
from faultlens.solving.dispatch import Dispatch
from faultlens.syntax.tree import Formula
from faultlens.tuples import NamedTuple


class Dynamic(NamedTuple):
    """The further data of a subject in which variables stand for dynamic parts."""

    # The same targets in the model of `stand_in.py`. It is for framing, and gives no figure.
    static: "Subject"
    targets: Sequence[str | Formula]
    # Unless it is complete, some of those variables have no law.
    status: Status
    # Whether those variables have their intensities, which a frequency needs.
    has_rates: bool = False
    # For each such variable, the event that it stands for, if it is a whole one; for some, the least and greatest law.
    wholes: Mapping[str, str | None] = {}
    bounds: Mapping[str, tuple[Law, Law]] = {}
    # The events in and above the parts that can fail through what adds nothing to a frequency.
    uncounted: Collection[str] = ()
    # The events that were taken into the parts, to give one a single output.
    taken_in: Sequence[str] = ()
    # In a survey, why some roots lack data.
    unsolved: Status = Status()


class Subject(NamedTuple):
    # The model, with its values for the mission time in force.
    model: Model
    dispatch: Dispatch
    circuit: Circuit
    # For each variable: its law, and its chance at the end of the mission. Both are None where it has no data.
    laws: tuple[Law | None, ...]
    chances: Chances
    # For each root, whether the model has an initiator below it, even one that a house event switches off.
    over_initiator: Sequence[bool]
    # The basic events that are supposed to have failed. Their law says so.
    supposed: Collection[str] = ()
    dynamic: Dynamic | None = None

    @property
    def time(self) -> float:
        return self.model.mission_time(self.model.override)

    @property
    def mission(self) -> float | None:
        """The mission time, if the data depend on it."""
        names: Sequence[str] = self.circuit.names
        if self.dynamic:
            names = self.model.cone(name for name in self.dynamic.static.circuit.names if name in self.model.events)
        is_timed = any(map(self.model.depends_on_time, names)) or (self.dynamic and not self.is_constant)
        return self.time if is_timed else None

    @property
    def is_constant(self) -> bool:
        """Whether every probability stays the same through the mission."""
        return not any(law and law.depends_on_time for law in self.laws)

    @property
    def initiators(self) -> dict[int, float]:
        """The frequency of each initiator, by its place among the variables."""
        return {place: law.frequency for place, law in enumerate(self.laws) if law and law.frequency is not None}

    def onset(self, place: int) -> Onset:
        """What a variable adds to a frequency. One without data may yet get an intensity."""
        law, name = self.laws[place], self.circuit.names[place]
        if law is None:
            return Onset.COUNTED
        # A probability that is computed from `mission` stands for failures during it.
        is_computed = isinstance(law.core, Fixed) and name in self.model.timed_data and name not in self.supposed
        return Onset.UNKNOWN if is_computed and law.onset is Onset.NONE else law.onset

    def to_fold(self, chances: Chances) -> Chances:
        """The chances by which events are folded away. Supposed ones stay, so that all suppositions share a diagram."""
        if not self.supposed:
            return chances
        pairs = zip(self.circuit.names, chances, strict=True)
        return tuple(None if name in self.supposed else chance for name, chance in pairs)
