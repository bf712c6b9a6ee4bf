"""Poses questions. This is the only place that lowers a model to a circuit and takes its data.

Every analysis starts from a `Question`, which already says which figure is meant and what that leaves out.
"""

import math
from collections.abc import Collection, Sequence
from decimal import Decimal
from functools import cached_property, partial
from typing import TypedDict

from faultlens.analysis.answers import Figure, Valued
from faultlens.analysis.framing import Framer, Framing
from faultlens.analysis.kept_circuits import kept_circuit
from faultlens.analysis.status import Status, combine
from faultlens.analysis.subject import Subject
from faultlens.analysis.targets import target
from faultlens.analysis.weights import Scale, Weights
from faultlens.circuit import transforms
from faultlens.circuit.lowering import Target, lower, mentioned
from faultlens.circuit.nodes import FALSE, Builder, Circuit, variable, variables_of
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.model.laws import Fixed
from faultlens.model.measuring import measure_of
from faultlens.model.soundness import require_sound
from faultlens.model.valuation import at_mission
from faultlens.model.written_units import Units, units_of
from faultlens.records import dataclass, replace
from faultlens.solving.dispatch import Dispatch
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import Measure, Summary
from faultlens.syntax.tree import Formula

_FAILED = Fixed(Decimal(1))


class Heading(TypedDict):
    """The fields that every answer takes from its question."""

    status: Status
    event: str
    mission: float | None
    units: Units


@dataclass(frozen=True, eq=False)
class Question:
    """One event or formula, and the figure of it that is asked for."""

    subject: Subject
    framing: Framing
    # Empty for a formula.
    event: str
    framer: Framer

    @property
    def model(self) -> Model:
        return self.subject.model

    @property
    def dispatch(self) -> Dispatch:
        return self.subject.dispatch

    @property
    def circuit(self) -> Circuit:
        return self.subject.circuit

    @property
    def measure(self) -> Measure:
        return self.framing.measure

    @property
    def has_figure(self) -> bool:
        """False where the framing already says why there is none."""
        return self.framing.status.complete

    @property
    def is_pointwise(self) -> bool:
        """Whether the figure is a multiple of one probability. Then any engine can give it, or bounds on it."""
        return is_pointwise(self.subject, self.framing)

    @cached_property
    def weights(self) -> Weights:
        """What engines are given for a pointwise figure."""
        return weights_for(self.subject, self.framing)

    def heading(self, *parts: Status) -> Heading:
        """For an answer whose work had these parts."""
        status = combine(*parts, self.framing.status)
        return Heading(status=status, event=self.event, mission=self.subject.mission, units=units_of(self.model))

    def without_figure(self, *parts: Status) -> Valued:
        return Valued(**self.heading(*parts), figure=Figure(self.measure))

    def exactly(self, measure: Measure) -> "Question":
        """The same event by this very measure."""
        return replace(self, framing=self.framer.with_examples(0, self.framer.exactly(0, measure)))

    def leading(self, measure: Measure) -> "Question":
        """The same event as it would be posed under another measure."""
        return replace(self, framing=self.framer.with_examples(0, self.framer.leading(0, measure)))

    def within(self, dispatch: Dispatch) -> "Question":
        """The same question with other means, such as a share of the time."""
        return replace(self, subject=self.subject._replace(dispatch=dispatch))

    def set_off_part(self, measure: Measure) -> "Question":
        """The frequency with which initiators set off the event, which has other ways to fail too."""
        circuit, builder = self.circuit, Builder(self.circuit.names)
        initiators = self.subject.initiators
        quiet = [FALSE if place in initiators else variable(place) for place in range(len(circuit.names))]
        (with_them,), (without,) = builder.include(circuit, variables_of(circuit)), builder.include(circuit, quiet)
        part = builder.finish([builder.all_of([with_them, without ^ 1])], keep_variables=True)
        subject = self.subject._replace(circuit=part)
        return Question(subject, Framing(measure, needs_initiator=True), self.event, Framer(subject))


def is_pointwise(subject: Subject, framing: Framing) -> bool:
    is_of_one_time = framing.measure.summary is Summary.AT_END or subject.is_constant
    return is_of_one_time and (framing.needs_initiator or not framing.measure.is_frequency)


def weights_for(subject: Subject, framing: Framing) -> Weights:
    weights, measure = Weights(subject.circuit.names, subject.chances), framing.measure
    if measure.is_frequency:
        return weights.for_frequency({weights.names[place]: rate for place, rate in subject.initiators.items()})
    return weights._replace(scale=Scale(1 / measure.flight)) if measure.needs_flight else weights


@dataclass(frozen=True, eq=False)
class Survey:
    """One question about each of many events, which share a circuit."""

    subject: Subject
    events: Sequence[str]
    framings: Sequence[Framing]

    def question(self, root: int) -> Question:
        """About one of the events, with only what lies below it."""
        whole = self.subject
        circuit = Builder.extending(whole.circuit).finish([whole.circuit.roots[root]])
        places = {name: place for place, name in enumerate(whole.circuit.names)}
        subject = whole._replace(
            circuit=circuit,
            laws=tuple([whole.laws[places[name]] for name in circuit.names]),
            chances=tuple([whole.chances[places[name]] for name in circuit.names]),
            over_initiator=[whole.over_initiator[root]],
        )
        return Question(subject, self.framings[root], self.events[root], Framer(subject))


def logic(
    model: Model,
    targets: Sequence[Target],
    control: Control | None = None,
    *,
    all_variables: bool = False,
    free_houses: bool = False,
) -> Circuit:
    """The circuit for a question that needs no data. `control` can cancel it; the rest is as for `lower`."""
    if model.fatal or model.spoiled:
        require_sound(model, model.cone(mentioned(targets)))
    # However it is written, a formula that is one name has that event's circuit.
    plain = tuple([each if isinstance(each, str) else each.sole_name or each for each in targets])
    checkpoint = (control or Control()).raise_if_cancelled
    anew = partial(lower, model, targets, all_variables=all_variables, free_houses=free_houses, checkpoint=checkpoint)
    return kept_circuit(model, (plain, all_variables, free_houses), anew)


def subject_of(model: Model, targets: Sequence[Target], dispatch: Dispatch, supposed: Collection[str] = ()) -> Subject:
    """Lowers the targets, and takes their data at the mission time in force."""
    time = model.mission_time(dispatch.options.mission)
    if not 0 <= time < math.inf:
        raise UsageError(f"The mission time must be a number, 0 or more, but is {time}.")
    model = at_mission(model, dispatch.options.mission)
    circuit = logic(model, targets, dispatch.control)
    laws = tuple(map(model.laws.get, circuit.names))
    if supposed:
        laws = tuple([_FAILED if name in supposed else law for name, law in zip(circuit.names, laws, strict=True)])
    # The instances of a component share their laws.
    distinct = {id(law): law for law in laws if law}
    chance_of = {key: law.chance(time) for key, law in distinct.items()}
    over_initiator = [False] * len(targets)
    if any(law.frequency is not None for law in distinct.values()):
        pairs = zip(circuit.names, laws, strict=True)
        above = model.above(name for name, law in pairs if law and law.frequency is not None)
        over_initiator = [not above.isdisjoint(mentioned([each])) for each in targets]
    chances = tuple(map(chance_of.get, map(id, laws)))
    return Subject(model, dispatch, circuit, laws, chances, over_initiator, supposed)


def pose(
    model: Model,
    event: str | None,
    measure: Measure | None,
    options: Options,
    control: Control | None = None,
    supposed: Collection[str] = (),
) -> Question:
    """The question about an event, or about the top. Without a measure, it is by the model's own.

    The basic events in `supposed` are taken to have failed of themselves.
    """
    name = target(model, event)
    subject = subject_of(model, [name], Dispatch(options, control), supposed)
    framer = Framer(subject)
    framing = framer.with_examples(0, framer.leading(0, measure or measure_of(subject.model)))
    return Question(subject, framing, name, framer)


def pose_query(
    model: Model, formulas: Sequence[Formula], measure: Measure, dispatch: Dispatch, *, leading: bool = False
) -> Question:
    """The question that a query asks: about a formula, by this very measure unless it asks for the `leading` one.

    A second formula is a condition. The circuit then has a root for each of the two ways in which that can hold.
    """
    subject = subject_of(model, formulas, dispatch)
    framer = Framer(subject)
    first, *others = ((framer.leading if leading else framer.exactly)(root, measure) for root in range(len(formulas)))
    framing = framer.with_examples(0, first._replace(status=combine(first.status, *(each.status for each in others))))
    if others:
        ways = transforms.derive(
            subject.circuit, lambda builder, roots: [builder.all_of([roots[0] ^ sign, roots[1]]) for sign in (0, 1)]
        )
        subject = subject._replace(circuit=ways)
    return Question(subject, framing, "", framer)


def pose_each(
    model: Model, events: Sequence[str], measure: Measure, dispatch: Dispatch, supposed: Collection[str] = ()
) -> Survey:
    """The question that `pose` would ask, about each of many events."""
    subject = subject_of(model, events, dispatch, supposed)
    return Survey(subject, events, Framer(subject).leading_for_each(measure))
