"""Typed answers. Each says which figure it holds, and by its status how far that can be relied on."""

from collections.abc import Mapping, Sequence

from faultlens.analysis.notes import Names as Names
from faultlens.analysis.precision import CHAIN_ERROR, logarithm, settled
from faultlens.analysis.status import Status
from faultlens.model.written_units import Units
from faultlens.records import dataclass, field
from faultlens.syntax.measures import PROB, Measure
from faultlens.tuples import NamedTuple


class Figure(NamedTuple):
    """An event's figure by one measure, per hour where that is a rate. Without a value, only its bounds are known."""

    measure: Measure = PROB
    value: float | None = None
    # The natural logarithm, which keeps the digits where the value underflows or rounds to 1.
    log: float | None = None
    lower: float | None = None
    upper: float | None = None
    # How far an integration estimates that it may be from the true value.
    error: float = 0.0

    @staticmethod
    def of(measure: Measure, value: float, error: float = 0.0) -> "Figure":
        return Figure(measure, value, logarithm(value), value, value, error)

    def to_twelve_digits(self) -> "Figure":
        """The figure rounded to the digits that a Markov chain gets right, with the chain's error added."""
        if self.value is None:
            return self
        value = settled(self.value)
        return self._replace(value=value, lower=value, upper=value, error=self.error + value * CHAIN_ERROR)


class WeighedSet(NamedTuple):
    """Events sorted by name, and their figure by the measure of the answer that lists them."""

    events: Names
    value: float | None
    log: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer:
    status: Status = Status()
    # The event that was asked about.
    event: str = ""
    # The time that the figures depend on, if they do.
    mission: float | None = None
    # The units in which people are to see times and frequencies.
    units: Units = Units()


@dataclass(frozen=True, kw_only=True, eq=False)
class Valued(Answer):
    """An answer with the figure of its event."""

    figure: Figure = Figure()

    @property
    def measure(self) -> Measure:
        return self.figure.measure


class WithEvent(NamedTuple):
    """The leading sets of a sequence with success branches, by the figure of each set together with the sequence."""

    sets: tuple[WeighedSet, ...]
    # Where they are not proven to lead: how many sets, leading by their own events, they were chosen from.
    among: int | None


class Ordering(NamedTuple):
    """The orders in which a set's events within one dynamic part must fail."""

    # How many orders there are, or None where they are not known; and the first few of them.
    number: int | None
    first: tuple[Names, ...] = ()


# The orderings of each set to which an order matters. None where no dynamic gate is below the event.
Orders = Mapping[Names, Sequence[Ordering]] | None


def in_order(events: Sequence[str], orderings: Sequence[Ordering]) -> Names:
    """A set's events in an order that fails its event."""
    ordered = [name for each in orderings for order in each.first[:1] for name in order]
    return (*ordered, *(name for name in events if name not in ordered))


class Selection(NamedTuple):
    """Which sets are asked for."""

    # None lists them all.
    limit: int | None = 20
    max_order: int | None = None
    # Leaves sets with a lower figure out of the listing, but not out of the counts.
    cutoff: float | None = None
    paths: bool = False
    # Only the sets that hold this basic event.
    holding: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class CutSets(Valued):
    """The minimal cut sets or path sets of an event.

    When partial, `count` is None, and `by_order` and `sets` hold what is proven.
    """

    selection: Selection = Selection()
    count: int | None = None
    by_order: Mapping[int, int] = field(default_factory=dict)
    sets: tuple[WeighedSet, ...] = ()
    # When partial: every set of this order or less is in `by_order`.
    proven_order: int | None = None
    # Whether a failure can also make the event work. A set's figure is then no part of the event's.
    negated: bool = False
    with_event: WithEvent | None = None
    # Whether the listing has every set that passes the filters.
    listed_all: bool = False
    # Whether the listed sets are proven to be the leading ones. If not, the first `proven_leading` still are.
    ranked: bool = False
    proven_leading: int = 0
    orders: Orders = None

    @property
    def found(self) -> int:
        return sum(self.by_order.values())


@dataclass(frozen=True, kw_only=True, eq=False)
class MostProbable(Answer):
    """The most probable minimal cut sets of an event.

    Where the event cannot fail, the answer is complete and has no sets. When partial, `sets` has those proven to lead.
    """

    measure: Measure = PROB
    sets: tuple[WeighedSet, ...] = ()
    negated: bool = False
    orders: Orders = None


class EventImportance(NamedTuple):
    """How much one basic event matters. A ratio is None where it is 0/0."""

    probability: float | None
    birnbaum: float
    criticality: float | None
    diagnostic: float | None
    raw: float | None
    rrw: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Importance(Valued):
    """How much each basic event matters to the event's figure."""

    # Most critical first.
    events: Mapping[str, EventImportance] = field(default_factory=dict)
    # The events that can also fail through another. Their importance speaks of their own faults alone.
    propagated: Names = ()
    # The events that have a frequency in place of a probability.
    initiators: Names = ()
    # Where `events` is empty for want of exact figures: the least and the most that each event's importance can be.
    intervals: Mapping[str, tuple[EventImportance, EventImportance]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class EventFigures(Answer):
    """The figure of every event, to a few digits. An event that is absent is unknown."""

    measure: Measure = PROB
    figures: Mapping[str, Figure] = field(default_factory=dict)
    # For the events whose figure has notes of its own.
    statuses: Mapping[str, Status] = field(default_factory=dict)


class Absorption(NamedTuple):
    """Where an event stops mattering, and the events that decide there without it. May be unknown."""

    gate: str | None = None
    by: Names = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings(Answer):
    """What only a solver can tell about the logic. When partial, some entries are missing."""

    superfluous: Mapping[str, Absorption] = field(default_factory=dict)
    # The tops that the superfluous events cannot change. Empty where they were judged against the event trees.
    tops: Names = ()
    # For each single point of failure, the tops that it fails alone.
    single_points: Mapping[str, Names] = field(default_factory=dict)
    # True where a gate is always failed, False where never, whatever the house events are set to.
    constant_gates: Mapping[str, bool] = field(default_factory=dict)


class Amount(NamedTuple):
    """The value of a query, in hours or a power of them. Without a value, only its bounds may be known."""

    value: float | None = None
    log: float | None = None
    lower: float | None = None
    upper: float | None = None
    # The power of time that it has: -1 for a rate.
    power: float = 0.0
    # The measure, where the query is a single one and computes nothing from it.
    measure: Measure | None = None
    # Whether it is made of frequencies, and so is shown in the model's unit for those.
    is_frequency: bool = False
    # The unit of what it is compared with, where that is written.
    limit_unit: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Verdict(Answer):
    """The answer to one query. Only the fields that apply to its kind are set."""

    kind: str = ""
    line: int = 0
    query: str = ""
    # The description above the query.
    label: str = ""
    # Whether its answer is a truth value, known or not.
    true_or_false: bool = False
    # True for `assert Q` and False for `assert not Q`.
    asserted: bool | None = None
    # True where an error in the model kept it from being asked.
    refused: bool = False
    # The truth of the query itself, whatever `assert` or `assert not` stands before it.
    holds: bool | None = None
    amount: Amount = Amount()
    witness: Names | None = None
    # For `\forall`, a smallest vector that refutes it; for `|=`, the nearest one that satisfies it.
    counterexample: Names | None = None
    shared: Names | None = None
    # Of `\diverse`: the value that the events of the counterexample share, and how many events lack the attribute.
    shared_value: str | None = None
    without_attribute: int | None = None
    # Of an assertion that misses its limit: the leading cut sets by its measure, once they are known.
    drivers: CutSets | None = None
    count: int | None = None
    sets: tuple[Names, ...] | None = None

    @property
    def requirement_met(self) -> bool:
        """False for an assertion that fails or is undecided."""
        return self.asserted is None or self.holds == self.asserted


class Change(NamedTuple):
    """The minimal cut sets that only one of two models has."""

    number: int | None = None
    sets: tuple[WeighedSet, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Difference(Answer):
    """How the logic, the cut sets and the figure of an event differ between an old and a new model."""

    old: Valued
    new: Valued
    # Whether both models fail on exactly the same status vectors.
    equivalent: bool | None = None
    # Where they do not: a smallest set of faults that fails just one of them, and which, `old` or `new`.
    witness: Names | None = None
    failing: str | None = None
    added: Change = Change()
    removed: Change = Change()
    # The basic events of both models whose data differ.
    changed_data: Names = ()


class Reason(NamedTuple):
    # own, gate, canfail, fdep, pdep or ccf.
    kind: str
    # The inputs or causes that had failed by then.
    because: Names = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Explanation(Answer):
    """How some faults spread.

    The first step holds the given faults, and each later one what fails because of those before.
    """

    fails: bool = False
    steps: tuple[Names, ...] = ()
    reasons: Mapping[str, Reason] = field(default_factory=dict)
