"""The answers of the Python API. Their fields are those of the JSON, and stay as they are in every release.

A figure that is not known is None. Times are in hours, and rates are per hour.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from faultlens.analysis.answers import EventImportance, Names, Ordering, Reason
from faultlens.analysis.curves.results import Bin, Point, Swing
from faultlens.analysis.curves.uncertainty import DEFAULT_SAMPLES
from faultlens.analysis.effects import EventEffects
from faultlens.model.comparing import Edit
from faultlens.syntax.measures import MEASURES


class CutSet(NamedTuple):
    """A minimal set, its events sorted by name. `probability` underflows below 1e-308; its natural log does not."""

    events: Names
    probability: float | None
    log_probability: float | None

    @property
    def frequency(self) -> float | None:
        """The set's frequency per hour. None unless sets are weighed by frequency."""
        return None

    @property
    def value(self) -> float | None:
        """Its figure by the measure of the answer that lists it."""
        return self.probability


# `dataclasses.asdict` copies only the items of a tuple, unless that is a dataclass too.
@dataclass(init=False, eq=False)
class RatedSet(CutSet):  # type: ignore[misc]
    """A set whose figure is per hour. It unpacks to three fields as any set does, but compares and copies all five."""

    events: Names
    probability: float | None
    log_probability: float | None
    frequency: float | None = None
    value: float | None = None

    def __new__(
        cls,
        events: Names,
        probability: float | None,
        log_probability: float | None,
        frequency: float | None = None,
        value: float | None = None,
    ) -> Self:
        made = super().__new__(cls, events, probability, log_probability)
        made.frequency, made.value = frequency, value
        return made

    def _asdict(self) -> dict[str, Any]:
        return super()._asdict() | {"frequency": self.frequency, "value": self.value}

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**self._asdict() | changes)

    def __eq__(self, other: object) -> bool:
        return tuple.__eq__(self, other) is True and (not isinstance(other, CutSet) or self.value == other.value)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return tuple.__hash__(self)


@dataclass(frozen=True, kw_only=True)
class Answer:
    """How far an answer can be relied on."""

    engine: str = ""
    complete: bool = True
    # Why the answer is partial or what it leaves out, in sentences; and whether time ran out.
    reason: str | None = None
    timed_out: bool = False
    # True where it is not complete because it was already as close as `Options.tolerance` asks.
    within_tolerance: bool = False
    # Always false: the API gives only final answers.
    interim: bool = False
    # The time that the figures depend on, if they do.
    mission: float | None = None
    # What a second engine confirmed, as a sentence.
    cross_check: str | None = None
    # The events whose missing data keep a figure unknown.
    missing: Names = ()
    # The event that was asked about.
    event: str = ""
    # What its figures are: a measure's keyword, or `rate` for the frequency at the end of the mission.
    measure: str = "prob"
    # The code of each thing that the figure leaves out, however exact it is.
    left_out: tuple[str, ...] = ()
    # Whether a limit, and not the model or the tolerance, kept it from being complete.
    limited: bool = False

    @property
    def is_frequency(self) -> bool:
        return any(each.keyword == self.measure and each.is_frequency for each in MEASURES)

    def about(self, event: str) -> Self:
        return replace(self, event=event)


@dataclass(frozen=True, kw_only=True)
class Figured(Answer):
    """An answer with the event's figure.

    `probability` and `frequency` are exact. Where one is not known, it lies between its proven bounds.
    """

    probability: float | None = None
    log_probability: float | None = None
    lower: float | None = None
    upper: float | None = None
    frequency: float | None = None
    frequency_lower: float | None = None
    frequency_upper: float | None = None
    # The exact figure by whichever `measure`, and its unit.
    value: float | None = None
    unit: str = ""

    @property
    def exact(self) -> bool:
        return (self.value if self.unit else self.probability) is not None


@dataclass(frozen=True, kw_only=True)
class Probability(Figured):
    """The figure of one event."""


@dataclass(frozen=True, kw_only=True)
class CutSets(Figured):
    """The minimal cut or path sets. When partial, `count` is None, and `by_order` and `sets` hold what is proven."""

    count: int | None = None
    by_order: Mapping[int, int] = field(default_factory=dict)
    sets: tuple[CutSet, ...] = ()
    # When partial: every set of this order or less is in `by_order`.
    proven_order: int | None = None
    # Whether a failure can also make the event work. A set's figure is then no part of the event's.
    negated: bool = False
    # Under the success branches of an event tree: the leading sets by their figure together with the event.
    with_event: tuple[CutSet, ...] = ()
    # What was asked for: `cut` or `path` sets, and the filters.
    kind: str | None = None
    max_order: int | None = None
    cutoff: float | None = None
    # Whether the listing has every set that passes the filters.
    listed_all: bool | None = None
    # Whether the listed sets are proven to be the leading ones. If not, the first `proven_leading` still are.
    ranked: bool = False
    proven_leading: int = 0
    # Under dynamic gates: for the events of each listed set to which an order matters, its orders in each dynamic part.
    orders: Mapping[Names, Sequence[Ordering]] = field(default_factory=dict)

    @property
    def found(self) -> int:
        return sum(self.by_order.values())


@dataclass(frozen=True, kw_only=True)
class MostProbable(Answer):
    """The most probable minimal cut sets.

    It is complete and has none where the event cannot fail. When partial, `sets` has those proven to lead.
    """

    sets: tuple[CutSet, ...] = ()
    orders: Mapping[Names, Sequence[Ordering]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Importance(Figured):
    """How much each basic event matters to the event."""

    # Most critical first.
    events: Mapping[str, EventImportance] = field(default_factory=dict)
    # Those of the events that can also fail through another. Their measures speak of their own faults alone.
    propagated: Names = ()
    # Where `events` is empty for want of exact figures: the least and the most that each event's measures can be.
    intervals: Mapping[str, tuple[EventImportance, EventImportance]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Verdict(Answer):
    """The answer to one query. Only the fields that apply to its kind are set."""

    kind: str = ""
    line: int = 0
    # Whether its answer is a truth value, known or not.
    true_or_false: bool = False
    # True where an error in the model kept it from being asked.
    refused: bool = False
    query: str = ""
    # The description above the query.
    label: str = ""
    # The unit of `value`, such as "/h".
    unit: str = ""
    # Whether the query itself is true, whatever `assert` or `assert not` stands before it.
    holds: bool | None = None
    # True for `assert Q` and False for `assert not Q`.
    asserted: bool | None = None
    witness: Names | None = None
    # For `\forall`, a smallest vector that refutes it; for `|=`, the nearest one that satisfies it.
    counterexample: Names | None = None
    shared: Names | None = None
    count: int | None = None
    sets: tuple[Names, ...] | None = None
    # A figure, or an order (possibly infinite).
    value: float | None = None
    log_probability: float | None = None
    # Proven bounds on a value that is not known.
    lower: float | None = None
    upper: float | None = None
    # Of `\diverse`: the value that the events of the counterexample share, and how many events lack the attribute.
    shared_value: str | None = None
    without_attribute: int | None = None

    @property
    def requirement_met(self) -> bool:
        """False for an assertion that fails or is undecided."""
        return self.asserted is None or self.holds == self.asserted


@dataclass(frozen=True)
class Change:
    """The minimal cut sets that only one of two models has."""

    count: int | None = None
    sets: tuple[CutSet, ...] = ()


class RequirementChange(NamedTuple):
    """One requirement in an old and a new model. `change` is `added`, `removed`, `changed` or `same`."""

    label: str
    change: str
    old: Verdict | None
    new: Verdict | None


@dataclass(frozen=True, kw_only=True)
class Difference(Answer):
    """What differs between an old and a new model."""

    # Whether both models fail on exactly the same status vectors.
    equivalent: bool | None = None
    # Where they do not: a smallest set of faults that fails just one of them, and which, `old` or `new`.
    witness: Names | None = None
    failing: str | None = None
    added: Change = field(default_factory=Change)
    removed: Change = field(default_factory=Change)
    old: Probability = field(default_factory=Probability)
    new: Probability = field(default_factory=Probability)
    # The figures by the models' own measure, or by the one that was asked for. `value_measure` names the new one's.
    old_value: float | None = None
    new_value: float | None = None
    value_measure: str = "prob"
    # The basic events of both models whose data differ.
    changed_data: Names = ()
    # `added` or `removed` where the event is a failure condition of only one model.
    change: str = "same"
    new_single_points: Names = ()
    # The rest is of the whole project, and is empty in each of `tops`.
    changed: bool | None = None
    worse: tuple[str, ...] = ()
    not_compared: tuple[str, ...] = ()
    tops: "tuple[Difference, ...]" = ()
    requirements: tuple[RequirementChange, ...] = ()
    logic: tuple[Edit, ...] = ()
    data: tuple[Edit, ...] = ()


class SweepPoint(NamedTuple):
    """The results at one value, which is in hours or per hour. `requirements_met` is None where that is undecided."""

    value: float
    requirements_met: bool | None
    results: tuple[Verdict, ...]
    # Why the model refuses the value, if it does.
    error: str | None


@dataclass(frozen=True, kw_only=True)
class Sweep(Answer):
    name: str = ""
    points: tuple[SweepPoint, ...] = ()
    # The stretches in which all the requirements were found to hold.
    ranges: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Explanation(Answer):
    """How faults spread. The first step holds the given ones, and each later step what fails through those before."""

    fails: bool = False
    steps: tuple[Names, ...] = ()
    reasons: Mapping[str, Reason] = field(default_factory=dict)


class Sil(NamedTuple):
    """The SIL band, 0 to 4, of the mean probability and of the frequency. It says nothing of the architecture."""

    low_demand: int | None = None
    high_demand: int | None = None


@dataclass(frozen=True, kw_only=True)
class Timeline(Answer):
    """An event's figures over the mission. If only the frequency is unknown, it is complete, and `reason` says why."""

    average: float | None = None
    peak: float | None = None
    frequency: float | None = None
    sil: Sil = Sil()
    points: tuple[Point, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Uncertainty(Answer):
    """The spread of the measure over the samples."""

    mean: float | None = None
    stddev: float | None = None
    p05: float | None = None
    p50: float | None = None
    p95: float | None = None
    # The figure with each deviate at its mean.
    point: float | None = None
    samples: int = DEFAULT_SAMPLES
    seed: int = 0
    # How many draws were out of range, and how many deviates the figure depends on.
    clipped: int | None = None
    deviates: int | None = None
    histogram: tuple[Bin, ...] = ()
    # The widest first.
    swings: tuple[Swing, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Figures:
    """The figures of a sequence or an end state.

    Each is None unless it is exact. Its bounds are None where the figure does not apply.
    """

    # Conditional on the initiator.
    probability: float | None = None
    log_probability: float | None = None
    lower: float | None = None
    upper: float | None = None
    frequency: float | None = None
    frequency_lower: float | None = None
    frequency_upper: float | None = None
    # Its own figure, as any other event has one, and the keyword of that figure's measure.
    value: float | None = None
    value_lower: float | None = None
    value_upper: float | None = None
    measure: str | None = None
    # True for an end state of several trees, which has no single initiator to be conditional on.
    several_initiators: bool = False


@dataclass(frozen=True, kw_only=True)
class SequenceFigures(Figures):
    initiator: str
    name: str
    end_state: str | None
    # What to ask other analyses about. It is the name, unless that is ambiguous.
    event: str
    # The model's first file.
    file: str
    # Its place by frequency; and its part of `Sequences.total` and of its end state, where those are known.
    rank: int = 0
    share: float | None = None
    end_state_share: float | None = None


@dataclass(frozen=True, kw_only=True)
class Sequences(Answer):
    """The sequences and end states of event trees.

    An end state has a `probability` if one tree leads to it, and a `frequency` if an initiator can set it off.
    """

    sequences: tuple[SequenceFigures, ...] = ()
    end_states: Mapping[str, Figures] = field(default_factory=dict)
    # How many of the probabilities behind them a limit kept from being exact, or within the tolerance.
    unfinished: int = 0
    # Both cover all the sequences, also those that `limit` leaves out. The total is None where they cannot be added up.
    count: int = 0
    total: float | None = None


@dataclass(frozen=True, kw_only=True)
class Effects(Answer):
    """For each basic event: `description`, `attributes`, `latent`, and in `tops` its `order` and `criticality`."""

    tops: Names = ()
    events: Mapping[str, EventEffects] = field(default_factory=dict)


@dataclass(frozen=True)
class Report:
    """What a written report shows: whether its analysis is complete, and how many assertions are not met."""

    complete: bool
    unmet: int
    warnings: tuple[str, ...] = ()
