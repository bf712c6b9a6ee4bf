"""Poses questions. This is the only place that lowers a model to a circuit and takes its data.

Every analysis starts from a `Question`, which already says which figure is meant and what that leaves out.
"""

import math
from collections.abc import Collection, Mapping, Sequence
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
from faultlens.circuit.lowering import Target as Target
from faultlens.circuit.lowering import lower
from faultlens.circuit.lowering import mentioned as mentioned
from faultlens.circuit.nodes import FALSE, Builder, Circuit, variable, variables_of
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.model.law import Law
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


class Unanswerable(UsageError):
    """The sets under a dynamic gate were not found. An answer that can be partial takes the status."""

    def __init__(self, status: Status) -> None:
        super().__init__("The sets that fail a dynamic gate could not be worked out.")
        self.status = status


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
    # Set by `for_sets` under a dynamic gate: the original question, which gives the figure that this one cannot.
    whole: "Question | None" = None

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
        """False where the framing or a dynamic part already says why there is none."""
        return self._known.complete

    @property
    def _known(self) -> Status:
        dynamic = self.subject.dynamic
        return combine(dynamic.status, self.framing.status) if dynamic else self.framing.status

    @property
    def is_pointwise(self) -> bool:
        """Whether the figure is a multiple of one probability. Then any engine can give it, or bounds on it."""
        return is_pointwise(self.subject, self.framing)

    @cached_property
    def weights(self) -> Weights:
        """What engines are given for a pointwise figure."""
        return weights_for(self.subject, self.framing)

    def heading(self, *parts: Status) -> Heading:
        """The fields that an answer takes from this question. `parts` are the statuses of the work on it."""
        status = combine(*parts, self._known)
        return Heading(status=status, event=self.event, mission=self.subject.mission, units=units_of(self.model))

    def without_figure(self, *parts: Status) -> Valued:
        return Valued(**self.heading(*parts), figure=Figure(self.measure))

    def exactly(self, measure: Measure) -> "Question":
        """The same event by this very measure."""
        return self._framed(self.framer.exactly(0, measure))

    def leading(self, measure: Measure) -> "Question":
        """The same event as it would be posed under another measure."""
        return self._framed(self.framer.leading(0, measure))

    def _framed(self, framing: Framing) -> "Question":
        subject, dynamic = self.subject, self.subject.dynamic
        if dynamic and framing.measure.is_frequency and not dynamic.has_rates:
            subject = subject_of(self.model, dynamic.targets, self.dispatch, subject.supposed, [framing.measure])
        return replace(self, subject=subject, framing=self.framer.with_examples(0, framing))

    def for_sets(self) -> "Question":
        """The question with a circuit over basic events, for finding sets.

        Under a dynamic gate, that circuit has the right minimal sets, but gives no probability.
        """
        dynamic = self.subject.dynamic
        if dynamic is None:
            return self
        circuit = logic(self.model, dynamic.targets, self.dispatch, only_minimal=True)
        subject = with_data(self.model, circuit, self.dispatch, self.subject.over_initiator, self.subject.supposed)
        return replace(self, subject=subject, whole=self)

    def within(self, dispatch: Dispatch) -> "Question":
        """The same question with other means, such as a share of the time."""
        return replace(self, subject=self.subject._replace(dispatch=dispatch))

    def set_off_part(self, measure: Measure) -> "Question":
        """The question of how often initiators set off the event, where it has other ways to fail too."""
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

    def question(self, root: int, dispatch: Dispatch) -> Question:
        """The question about one of the events, with only what lies below it."""
        whole = self.subject._replace(dispatch=dispatch)
        if whole.dynamic:
            name, framing = self.events[root], self.framings[root]
            alone = subject_of(whole.model, [name], whole.dispatch, whole.supposed, [framing.measure])
            return Question(alone, framing, name, Framer(alone))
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
    dispatch: Dispatch | None = None,
    *,
    all_variables: bool = False,
    free_houses: bool = False,
    only_minimal: bool = False,
) -> Circuit:
    """The circuit for a question that needs no data. The flags are those of `lower`.

    Above a dynamic gate, a name is true where the faults can fail it in some order. If `only_minimal` sets are of
    interest, all of a formula holds in one order. That can take a solver, and raises `Unanswerable` if it fails.
    """
    control = dispatch.control if dispatch else None
    if not is_dynamic(model, targets):
        return static_logic(model, targets, control, all_variables=all_variables, free_houses=free_houses)
    from faultlens.analysis.dynamic.logic import in_some_order

    require_sound(model, model.cone(mentioned(targets)))
    dispatch = dispatch or Dispatch(Options())
    operators = {part.operator for each in targets if not isinstance(each, str) for part in each.walk()}
    if only_minimal and operators.isdisjoint(("evidence", "mcs", "mps")):
        return in_some_order(model, targets, dispatch, only_minimal=True)
    names = [name for name in dict.fromkeys(mentioned(targets)) if name in model.dynamic_events]
    ready = names, in_some_order(model, names, dispatch, only_minimal=False)
    return lower(model, targets, all_variables=all_variables, ready=ready)


def is_dynamic(model: Model, targets: Sequence[Target]) -> bool:
    return model.dynamics is not None and not model.dynamic_events.isdisjoint(mentioned(targets))


def static_logic(
    model: Model,
    targets: Sequence[Target],
    control: Control | None = None,
    *,
    all_variables: bool = False,
    free_houses: bool = False,
    keep: bool = True,
) -> Circuit:
    """The targets' circuit, as if no order of failures mattered. With `keep`, it is cached for later questions."""
    if model.fatal or model.spoiled:
        require_sound(model, model.cone(mentioned(targets)))
    # However it is written, a formula that is one name has that event's circuit.
    plain = tuple([each if isinstance(each, str) else each.sole_name or each for each in targets])
    checkpoint = (control or Control()).raise_if_cancelled
    anew = partial(lower, model, targets, all_variables=all_variables, free_houses=free_houses, checkpoint=checkpoint)
    return kept_circuit(model, (plain, all_variables, free_houses), anew) if keep else anew()


def subject_of(
    model: Model,
    targets: Sequence[Target],
    dispatch: Dispatch,
    supposed: Collection[str] = (),
    measures: Sequence[Measure] = (),
    *,
    separately: bool = False,
) -> Subject:
    """Lowers the targets, and takes their data at the mission time in force.

    Dynamic parts are solved for the `measures`. Where the targets are events that are asked about `separately`,
    each root need only be right by itself.
    """
    model = _in_force(model, dispatch.options)
    if not is_dynamic(model, targets):
        return _static_subject(model, targets, dispatch, supposed)
    from faultlens.analysis.dynamic.stand_in import stand_in
    from faultlens.analysis.dynamic.subject import joint_subject, survey_subject

    require_sound(model, model.cone(mentioned(targets)))
    subject = _static_subject(stand_in(model), targets, dispatch, supposed)._replace(model=model)
    with_rates = any(measure.is_frequency for measure in measures)
    if separately:
        return survey_subject(subject, mentioned(targets), with_rates=with_rates)
    return joint_subject(subject, targets, with_rates=with_rates)


def _static_subject(model: Model, targets: Sequence[Target], dispatch: Dispatch, supposed: Collection[str]) -> Subject:
    circuit = static_logic(model, targets, dispatch.control)
    subject = with_data(model, circuit, dispatch, [False] * len(targets), supposed)
    if not (initiators := subject.initiators):
        return subject
    above = model.above(circuit.names[place] for place in initiators)
    return subject._replace(over_initiator=[not above.isdisjoint(mentioned([each])) for each in targets])


def _in_force(model: Model, options: Options) -> Model:
    time = model.mission_time(options.mission)
    if not 0 <= time < math.inf:
        raise UsageError(f"The mission time must be a number, 0 or more, but is {time}.")
    return at_mission(model, options.mission)


def with_data(
    model: Model,
    circuit: Circuit,
    dispatch: Dispatch,
    over_initiator: Sequence[bool],
    supposed: Collection[str],
    others: Mapping[str, Law | None] | None = None,
) -> Subject:
    """The subject that a circuit makes with the model's data.

    `others` has the laws of the variables that are not basic events.
    """
    time, laws = model.mission_time(model.override), tuple(map(model.laws.get, circuit.names))
    if special := {**(others or {}), **dict.fromkeys(supposed, _FAILED)}:
        laws = tuple(map(special.get, circuit.names, laws))
    # The instances of a component share their laws.
    distinct = {id(law): law for law in laws if law}
    chance_of = {key: law.chance(time) for key, law in distinct.items()}
    return Subject(model, dispatch, circuit, laws, tuple(map(chance_of.get, map(id, laws))), over_initiator, supposed)


def pose(
    model: Model,
    event: str | None,
    measure: Measure | None,
    options: Options,
    control: Control | None = None,
    supposed: Collection[str] = (),
) -> Question:
    """The question about an event, or about the top. Without a measure, it is by the model's own.

    The basic events in `supposed` are taken to have failed of themselves, in that order.
    """
    name = target(model, event)
    model = _in_force(model, options)
    measure = measure or measure_of(model)
    subject = subject_of(model, [name], Dispatch(options, control), supposed, [measure])
    framer = Framer(subject)
    framing = framer.with_examples(0, framer.leading(0, measure))
    return Question(subject, framing, name, framer)


def pose_query(
    model: Model, formulas: Sequence[Formula], measure: Measure, dispatch: Dispatch, *, leading: bool = False
) -> Question:
    """The question that a query asks: about a formula, by this very measure unless it asks for the `leading` one.

    A second formula is a condition. The circuit then has a root for each of the two ways in which that can hold.
    """
    subject = subject_of(model, formulas, dispatch, measures=[measure])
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
    subject = subject_of(model, events, dispatch, supposed, [measure], separately=True)
    return Survey(subject, events, Framer(subject).leading_for_each(measure))
