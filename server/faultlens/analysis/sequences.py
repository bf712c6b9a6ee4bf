"""The figures of the sequences and end states of event trees."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from faultlens.analysis.answers import Answer, Figure, Valued
from faultlens.analysis.framing import Framing
from faultlens.analysis.notes import MissingData, Note, OfFile, OpenChoice, PartlySolved, Remark, Stopped, Substitute
from faultlens.analysis.precision import logarithm
from faultlens.analysis.quantities.figure import figure_of, figures_of
from faultlens.analysis.question import Survey, pose_each
from faultlens.analysis.status import State, Status, combine
from faultlens.analysis.targets import target
from faultlens.model.errors import UsageError
from faultlens.model.event_trees import Step, are_exclusive
from faultlens.model.graph import GATE_KINDS, Model
from faultlens.model.measuring import measure_of
from faultlens.model.soundness import require_sound
from faultlens.model.valuation import at_mission
from faultlens.model.written_units import units_of
from faultlens.records import dataclass, field
from faultlens.solving.cores import cores, on_all_cores
from faultlens.solving.dispatch import Dispatch
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import AVG, MEAN_RATE, PROB, RATE, Measure, Summary
from faultlens.tuples import NamedTuple


class Consequence(NamedTuple):
    """The figures of a sequence or an end state. One that does not apply is None."""

    # Its figure by the measure, as any other event has one.
    figure: Figure | None = None
    # Its frequency. Where the figure is a probability, this is the part that initiators set off, which that leaves out.
    frequency: Figure | None = None
    # Its probability given the initiator.
    given: Figure | None = None
    notes: tuple[Note, ...] = ()
    # True for an end state of several trees, which has no one initiator to be given.
    several_initiators: bool = False


class Row(NamedTuple):
    """A sequence, as its file names it."""

    initiator: str
    name: str
    end_state: str | None
    # What to ask other analyses about. It is the name, unless that is ambiguous.
    event: str
    # The model's first file.
    file: str
    consequence: Consequence
    # Whether it sets off another of the trees that are answered, whose sequences then count it again.
    goes_on: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Sequences(Answer):
    measure: Measure = PROB
    rows: tuple[Row, ...] = ()
    end_states: Mapping[str, Consequence] = field(default_factory=dict)
    # Only for drawing, by initiator and steps: the probability of the last step, given the path to it.
    branches: Mapping[tuple[str, tuple[Step, ...]], Figure] = field(default_factory=dict)

    @property
    def unfinished(self) -> int:
        """How many of the figures behind it a limit kept from being exact, or within the tolerance."""
        partly = (note for note in self.status.bare_notes if isinstance(note, PartlySolved))
        return sum(note.count for note in partly if not note.within_tolerance)


def sequences(
    model: Model, event: str | None, measure: Measure | None, options: Options, control: Control | None = None
) -> Sequences:
    """The figures of the event trees, within one time limit. `event` chooses an initiator, sequence or end state."""
    require_sound(model, model.event_trees)
    if not model.event_trees:
        raise UsageError("The model has no event tree. To analyse a gate, use `probability` with `--event`.")
    model = at_mission(model, options.mission)
    return _Solver(model, event, measure or measure_of(model), Dispatch(options, control)).run()


def side_by_side(answers: Mapping[str, Sequences]) -> Sequences:
    """The answers for separate models, by file, as one. Nothing is added up.

    An end state that several of them have is named with its file.
    """
    first, *others = answers.values()
    if not others:
        return first
    uses = Counter(name for answer in answers.values() for name in answer.end_states)
    ends = {
        name if uses[name] == 1 else f"{file}: {name}": consequence
        for file, answer in answers.items()
        for name, consequence in answer.end_states.items()
    }
    statuses = (
        answer.status._replace(notes=tuple(OfFile(file, note) for note in answer.status.notes))
        for file, answer in answers.items()
    )
    missions = {answer.mission for answer in answers.values()} - {None}
    return Sequences(
        status=_with_weakest_check(combine(*statuses)),
        mission=missions.pop() if len(missions) == 1 else None,
        units=next((answer.units for answer in others if answer.units.frequency != "/h"), first.units),
        measure=first.measure,
        rows=tuple(row for answer in answers.values() for row in answer.rows),
        end_states=ends,
    )


class _Solver:
    """Computes the figures in two passes: the first gathers the questions, and the second reads their answers.

    Most figures come from probabilities that are asked with one event supposed to have happened. An initiator may stand
    under the headings too, so leaving it out of a sequence would not be enough.
    """

    def __init__(self, model: Model, event: str | None, measure: Measure, dispatch: Dispatch) -> None:
        self.model, self.event, self.measure, self.dispatch = model, event, measure, dispatch
        # The measures of a probability given an initiator, and of the frequency that follows from it.
        self.basis, self.of_frequency = (PROB, RATE) if measure.summary is Summary.AT_END else (AVG, MEAN_RATE)
        everything = [(tree, each) for tree in model.event_trees.values() for each in tree.sequences.values()]
        self.chosen = [
            (tree, each)
            for tree, each in everything
            if event in (None, tree.name, tree.initiator.text, tree.title, each.name, each.event, each.end_state)
        ]
        if event is not None and not self.chosen:
            raise UsageError(f"`{target(model, event)}` is no initiator, sequence or end state.")
        # For each end state, its sequences by their initiator. An end state is left out unless all of them are chosen.
        self.ends: dict[str, dict[str, list[str]]] = {}
        chosen = {each.event for _, each in self.chosen}
        partly = {each.end_state for _, each in everything if each.event not in chosen}
        for tree, each in self.chosen:
            if each.end_state and each.end_state not in partly:
                self.ends.setdefault(each.end_state, {}).setdefault(tree.initiator.text, []).append(each.event)
        # For each sequence and end state, the initiators of the trees that lead to it.
        self.trees_of = {each.event: [tree.initiator.text] for tree, each in self.chosen}
        self.trees_of |= {end: list(trees) for end, trees in self.ends.items()}
        self.rates = {name: law.frequency for name, law in model.laws.items() if law.frequency is not None}
        self.starters = {name: self._starters(name) for name in model.event_trees}
        self.survey, self.framings = self._frame()
        # The answers, by the event that is supposed. Each is None in the first pass, which only gathers the questions.
        self.given: dict[str | None, dict[str, Valued | None]] = {}
        self.own: dict[str, Valued | None] = {}
        self.set_off: dict[str, Valued | None] = {}

    def _is_plain(self, initiator: str) -> bool:
        return self.model.events[initiator].kind not in GATE_KINDS and initiator not in self.model.causes

    def _starters(self, initiator: str) -> list[str]:
        """The events with a frequency that can set off the sequences of a tree."""
        if not self.rates or (initiator in self.rates and self._is_plain(initiator)):
            return [initiator] if self.rates else []
        events = (each.event for each in self.model.event_trees[initiator].sequences.values())
        return [name for name in self.model.cone(events) if name in self.rates]

    def _frame(self) -> tuple[Survey | None, dict[str, Framing]]:
        """Poses the question about each sequence, end state and initiator, unless all are plain probabilities."""
        initiators = [name for trees in self.trees_of.values() for name in trees]
        names = list(dict.fromkeys([*self.trees_of, *initiators]))
        if self.measure is PROB and not self.rates:
            return None, dict.fromkeys(names, Framing(PROB))
        survey = pose_each(self.model, names, self.measure, self.dispatch)
        return survey, dict(zip(names, survey.framings, strict=True))

    def run(self) -> Sequences:
        for name in self.trees_of:
            self._consequence(name)
        answers = self._solve()
        consequences = {name: self._consequence(name) for name in self.trees_of}
        file = self.model.sources[0].name
        before = set(self.model.cone({tree.initiator.text for tree, _ in self.chosen}))
        rows = tuple(
            Row(
                tree.name or tree.initiator.text,
                each.name,
                each.end_state,
                each.event,
                file,
                consequences[each.event],
                each.event in before,
            )
            for tree, each in self.chosen
        )
        notes = (note for each in consequences.values() for note in each.notes if not isinstance(note, Substitute))
        return Sequences(
            status=_summed_up(answers).noting(*notes),
            event=self.event or "",
            mission=next((answer.mission for answer in answers if answer.mission is not None), None),
            units=units_of(self.model),
            measure=self.measure,
            rows=rows,
            end_states={end: consequences[end] for end in self.ends},
        )

    def _solve(self) -> list[Valued]:
        """Answers the questions that were gathered. Small trees come first, and leave spare time to the others."""
        asked = [*self.given.values(), self.own, self.set_off]
        left, trees = sum(map(len, asked)), list[tuple[str | None, float]]()
        for supposed, wanted in sorted(self.given.items(), key=lambda pair: len(pair[1])):
            trees.append((supposed, left / len(wanted)))
            left -= len(wanted)
        lanes = min(cores(), len(trees))
        on_all_cores(lambda tree: self._solve_given(tree[0], self.dispatch.share(max(tree[1] / lanes, 1))), trees)
        if self.survey:
            roots = {name: root for root, name in enumerate(self.survey.events)}
            for name in self.set_off:
                question = self.survey.question(roots[name], self.dispatch.share(left))
                self.set_off[name], left = figure_of(question.set_off_part(self.of_frequency)), left - 1
            found = figures_of(self.survey, [roots[name] for name in self.own])
            self.own.update((answer.event, answer) for answer in found.values())
        return [answer for each in asked for answer in each.values() if answer]

    def _solve_given(self, supposed: str | None, dispatch: Dispatch) -> None:
        wanted = self.given[supposed]
        survey = pose_each(self._supposing(supposed), list(wanted), self.basis, dispatch)
        wanted.update((answer.event, answer) for answer in figures_of(survey, list(range(len(wanted)))).values())

    def _supposing(self, happened: str | None) -> Model:
        """The model at an instant at which this event has happened, and no other initiator does."""
        states = dict.fromkeys(self.rates, False) | ({} if happened is None else {happened: True})
        houses = {name: self.model.events[name]._replace(kind="house", state=state) for name, state in states.items()}
        return self.model.changed(events={**self.model.events, **houses}) if houses else self.model

    def _consequence(self, name: str) -> Consequence:
        framing, (initiator, *others) = self.framings[name], self.trees_of[name]
        figure = frequency = None
        if framing.needs_initiator:
            figure = frequency = self._frequency(name, [initiator, *others])
        elif self._has_own_figure(name):
            figure = self._own(name)
        if figure and figure.measure.is_frequency:
            frequency = figure
        elif framing.can_be_set_off:
            frequency = _answered(self.set_off, name, self.of_frequency)
        given = None if others else self._given(name, initiator)
        return Consequence(figure, frequency, given, framing.status.notes, several_initiators=bool(others))

    def _has_own_figure(self, name: str) -> bool:
        """Whether a sequence or an end state has a figure besides its probability given the initiator.

        An initiator without data leaves its tree only such conditional probabilities, and those do not add up.
        """
        events = [self.model.events[initiator] for initiator in self.trees_of[name]]
        lacks_data = any(each.kind == "basic" and each.name not in self.model.laws for each in events)
        return not lacks_data and (len(events) == 1 or all(each.kind != "house" for each in events))

    def _own(self, name: str) -> Figure:
        measure, (initiator, *others) = self.framings[name].measure, self.trees_of[name]
        if not measure.same_figure_as(self.basis):
            return _answered(self.own, name, measure)
        event = self.model.events[initiator]
        has_happened = not others and event.kind == "house" and event.state and self._is_plain(initiator)
        return self._probability(name, initiator if has_happened else None)._replace(measure=measure)

    def _given(self, name: str, initiator: str) -> Figure | None:
        """The probability given the initiator, where that has a meaning."""
        own, of_initiator = self.framings[name], self.framings[initiator]
        if self._is_plain(initiator):
            # Where the frequency stands on the path, the sequence has no probability.
            is_on_path = own.needs_initiator and initiator not in self.rates
            return None if is_on_path else self._probability(name, initiator)
        if of_initiator.needs_initiator:
            return ratio_of(self._frequency(name, [initiator]), self._frequency(initiator, [initiator]), self.basis)
        if own.needs_initiator or of_initiator.can_be_set_off:
            # It may begin with a frequency or with a probability, and those cannot be weighed against each other.
            return None
        return ratio_of(self._probability(name, None), self._probability(initiator, None), self.basis)

    def _frequency(self, name: str, initiators: Sequence[str]) -> Figure:
        starters = dict.fromkeys(starter for initiator in initiators for starter in self.starters[initiator])
        terms = [(self.rates[starter], self._probability(name, starter)) for starter in starters]
        return total_of(terms, self.framings[name].measure)

    def _probability(self, name: str, supposed: str | None) -> Figure:
        answers = self.given.setdefault(supposed, {})
        parts = self._parts(name, supposed) if name in self.ends else [name]
        return total_of([(1.0, _answered(answers, part, self.basis)) for part in parts], self.basis)

    def _parts(self, end: str, supposed: str | None) -> list[str]:
        """Events whose probabilities add up to the end state's: its sequences, if they exclude each other."""
        trees = list(self.ends[end])
        if self.framings[end].needs_initiator and len(trees) > 1:
            trees = [name for name in trees if supposed in self.starters[name]]
        if len(trees) != 1 or end in self.model.causes:
            return [end]
        tree, events = self.model.event_trees[trees[0]], self.ends[end][trees[0]]
        paths = [path for path in tree.paths if path.end_state and path.end_state.text == end]
        is_sum = len(events) == 1 or (self.model.causes.keys().isdisjoint(events) and are_exclusive(paths))
        return events if is_sum else [end]


def _answered(answers: dict[str, Valued | None], name: str, measure: Measure) -> Figure:
    """The figure of an event, if it is known yet. Else it is put down to be asked."""
    answer = answers.setdefault(name, None)
    return answer.figure if answer else Figure(measure)


def total_of(terms: Sequence[tuple[float, Figure]], measure: Measure) -> Figure:
    """The weighted sum of figures."""
    if len(terms) == 1 and terms[0][0] == 1:
        return terms[0][1]._replace(measure=measure)
    if any(figure.upper is None for _, figure in terms):
        return Figure(measure)
    most = math.inf if measure.is_per_hour else 1.0
    lower = min(math.fsum(weight * (figure.lower or 0.0) for weight, figure in terms), most)
    upper = min(math.fsum(weight * (figure.upper or 0.0) for weight, figure in terms), most)
    return _between(lower, upper, measure, (figure for _, figure in terms))


def ratio_of(part: Figure, whole: Figure, measure: Measure) -> Figure | None:
    """A probability from two figures. None where the whole is 0."""
    if part.lower is None or part.upper is None or whole.upper is None:
        return Figure(measure)
    if not whole.upper:
        return None
    upper = min(part.upper / whole.lower, 1.0) if whole.lower else 1.0
    return _between(min(part.lower / whole.upper, 1.0), upper, measure, (part, whole))


def _between(lower: float, upper: float, measure: Measure, parts: Iterable[Figure]) -> Figure:
    if all(part.value is not None for part in parts):
        return Figure(measure, lower, logarithm(lower), lower, upper)
    return Figure(measure, lower=lower, upper=upper)


def _summed_up(answers: Sequence[Valued]) -> Status:
    """One status for very many figures, which counts those that are not exact."""
    whole = combine(*(answer.status for answer in answers))
    lacking = sorted({name for note in whole.notes if isinstance(note, MissingData) for name in note.events})
    notes: list[Note] = [MissingData(tuple(lacking))] if lacking else []
    notes += [note for note in whole.notes if isinstance(note, OpenChoice) or note is Remark.NO_DYNAMIC_BOUNDS]
    if limited := [answer.status for answer in answers if answer.status.limited]:
        notes.append(PartlySolved(len(limited), len(answers), within_tolerance=False))
        notes += [note for note in limited[0].notes if isinstance(note, Stopped)]
    elif loose := sum(answer.status.state is State.WITHIN_TOLERANCE for answer in answers):
        notes.append(PartlySolved(loose, len(answers), within_tolerance=True))
    return _with_weakest_check(whole._replace(notes=tuple(notes), engines=tuple(sorted(whole.engines))))


def _with_weakest_check(status: Status) -> Status:
    """Keeps only the weakest of the cross-checks, which speaks for all."""
    return status._replace(checks=tuple(sorted(status.checks, key=lambda check: check.confirmation)[:1]))
