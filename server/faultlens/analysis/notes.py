"""What an answer has to say beside its figures. `present/notes.py` puts each note into words."""

from enum import Enum, auto
from typing import ClassVar

from faultlens.records import dataclass
from faultlens.solving.stops import Stop

Names = tuple[str, ...]


class Bearing(Enum):
    """What a note means for whoever relies on the figure."""

    # The figure leaves out so much that no comparison is decided on it.
    UNDECIDES = auto()
    # The figure leaves something out.
    WARNS = auto()
    # It says why a figure is unknown or partial, or how sure it is.
    QUALIFIES = auto()
    # It says which figure this is.
    EXPLAINS = auto()


class Note:
    bearing: ClassVar[Bearing] = Bearing.QUALIFIES
    # Of a note that says what is left out: the code by which programs and diagnostics know it.
    code: ClassVar[str] = ""

    @property
    def leaves_out(self) -> bool:
        return self.bearing in (Bearing.UNDECIDES, Bearing.WARNS)


class Remark(Note, Enum):
    """The notes that carry no data."""

    NEEDS_WHOLE_DIAGRAM = auto()
    # The event can be failed, but no failure with an intensity makes it so. A frequency of 0 would mislead.
    NOTHING_SETS_OFF = auto()
    IMPOSSIBLE_CONDITION = auto()
    CLOSER_THAN_THE_LAWS = auto()
    CLOSER_THAN_THE_METHOD = auto()
    NO_ORDER = auto()
    NOTHING_UNCERTAIN = auto()
    NO_WITNESS = auto()
    UNCERTAIN_FLIGHT = auto()
    # The rest are about dynamic gates.
    IN_SOME_ORDER = auto()
    NO_DYNAMIC_BOUNDS = auto()
    NO_DYNAMIC_SETS = auto()
    NEGATED_ORDERS = auto()
    SETS_IN_A_DYNAMIC_FIGURE = auto()
    GREATEST_OF_SETS = auto()
    SAME_SETS_ONLY = auto()
    ONE_OUTCOME = auto()
    DEPENDENCIES_ACT = auto()
    DEPENDENCIES_IDLE = auto()
    FAILED_FROM_THE_START = auto()
    EITHER_DRAW = auto()
    NO_JOINT_BOUNDS = auto()


class Substitute(Note, Enum):
    """Why an event's figure is by another measure than the one that was asked for."""

    NEEDS_INITIATOR = auto()
    HAS_NO_FREQUENCY = auto()


Substitute.bearing = Bearing.EXPLAINS


class _WithData(Note):
    """The base of the notes that carry data. They never change, and compare by value.

    The methods are written out, since letting `dataclass` make them for each note would slow every start.
    """

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}{tuple(vars(self).values())}"


@dataclass(eq=False)
class Stopped(_WithData):
    """Why no engine finished."""

    stops: tuple[Stop, ...]


@dataclass(eq=False)
class MissingData(_WithData):
    """The figure depends on these events, which have no data."""

    events: Names


@dataclass(eq=False)
class UnknownIntensity(_WithData):
    """These events fail during the mission, but their data do not say how fast."""

    events: Names


@dataclass(eq=False)
class UncountedInitiators(_WithData):
    """A probability leaves out what these initiators can set off."""

    bearing = Bearing.UNDECIDES
    code = "uncounted-initiator"
    events: Names


@dataclass(eq=False)
class UncountedSet(_WithData):
    """A frequency leaves out a cut set in which no event has an intensity. It is named where one event is asked for."""

    bearing = Bearing.WARNS
    code = "uncounted-cut-set"
    example: Names | None = None


@dataclass(eq=False)
class EnablersAlone(_WithData):
    """A cut set adds nothing to a frequency because all its events are enablers that are repaired at once."""

    bearing = Bearing.EXPLAINS
    code = UncountedSet.code
    example: Names | None = None


@dataclass(eq=False)
class UncountedOrder(_WithData):
    """A frequency leaves out the orders in which an enabler, a repair or a test comes last."""

    bearing = Bearing.WARNS
    code = UncountedSet.code


@dataclass(eq=False)
class OrderLeftOut(_WithData):
    """A logic query speaks of sets, and its answer would be another if it spoke of orders."""

    bearing = Bearing.WARNS
    code = "uncounted-order"
    # Faults that show it. Without them, the `events` may change a figure though they are in no set.
    example: Names | None = None
    events: Names = ()


@dataclass(eq=False)
class OpenChoice(_WithData):
    """The probability of these events depends on a choice that the model leaves open."""

    events: Names


@dataclass(eq=False)
class PartlyExplored(_WithData):
    """Not all the states of the dynamic part with these events were explored."""

    events: Names


@dataclass(eq=False)
class EvidenceInAPart(_WithData):
    """These events are forced, though the time of their failing matters."""

    events: Names


@dataclass(eq=False)
class WithinParts(_WithData):
    """These events are in dynamic parts, and have no importance. The `wholes` stand for some of those parts."""

    events: Names
    wholes: Names


@dataclass(eq=False)
class MissionMisfit(_WithData):
    """A mean is taken over a mission that does not fit a test interval. `enough` is a mission that fits them all."""

    mission: float
    interval: float
    enough: float
    # Whether the mission stands for no longer time, since something ages or its tests are staggered.
    needs_life: bool


class ShortMission(MissionMisfit):
    bearing = Bearing.WARNS
    code = "short-mission"


class ShortMissionOfFlights(ShortMission):
    bearing = Bearing.UNDECIDES


class UnfinishedInterval(ShortMission):
    """After a first test that comes early, the mission ends before the next."""


class UnevenMission(MissionMisfit):
    bearing = Bearing.WARNS
    code = "uneven-mission"


@dataclass(eq=False)
class RenewedInFlight(_WithData):
    """A test or a repair can mend these events during a flight, and a figure taken at its end then misses them."""

    bearing = Bearing.WARNS
    code = "renewed-in-flight"
    events: Names
    flight: float


@dataclass(eq=False)
class FlightsOutOfRange(_WithData):
    """The mission holds no flight, or more than the `most` that are summed."""

    mission: float
    flight: float
    most: int


@dataclass(eq=False)
class PartlyListed(_WithData):
    """All the sets were asked for, but only the `count` smallest are listed."""

    count: int


@dataclass(eq=False)
class PartlyWeighed(_WithData):
    """Only `count` sets were weighed over the mission, and others may outrank them."""

    count: int


@dataclass(eq=False)
class PartlySolved(_WithData):
    """Of the `total` figures behind an answer, `count` have only bounds, or none."""

    count: int
    total: int
    within_tolerance: bool


@dataclass(eq=False)
class WithoutAttribute(_WithData):
    """These events, out of `total`, lack the attribute that `\\diverse` asks about."""

    key: str
    events: Names
    total: int

    bearing = Bearing.EXPLAINS
    code = "without-attribute"


@dataclass(eq=False)
class Clipped(_WithData):
    """Some random draws were out of range, and were clipped to it."""

    draws: int


@dataclass(eq=False)
class SamplingError(_WithData):
    """The interval in which a quantile lies, given the number of samples that it was estimated from."""

    samples: int
    lower: float
    upper: float
    is_frequency: bool


@dataclass(eq=False)
class Refused(_WithData):
    """The message of the error that kept a question from being asked, or an expression from having a value."""

    message: str


@dataclass(eq=False)
class OfFile(_WithData):
    """A note on one of several models that are answered side by side."""

    file: str
    note: Note

    @property
    def leaves_out(self) -> bool:
        return self.note.leaves_out
