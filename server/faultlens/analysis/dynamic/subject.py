"""The subject of a question under which the order of failures matters: its dynamic parts are solved first."""

from collections.abc import Collection, Iterable, Sequence

from faultlens.analysis import notes
from faultlens.analysis.dynamic.encoding import Solved, Variable, variables_for, with_parts
from faultlens.analysis.dynamic.jobs import ENGINE, Progress
from faultlens.analysis.dynamic.parts import Purpose, described
from faultlens.analysis.dynamic.regions import Layout, Region, inside_parts, laid_out, widened, with_coins
from faultlens.analysis.dynamic.solving import confirm, solve
from faultlens.analysis.question import Target, mentioned, static_logic, with_data
from faultlens.analysis.status import State, Status, combine, unknown
from faultlens.analysis.subject import Dynamic, Subject
from faultlens.circuit.nodes import Circuit
from faultlens.circuit.transforms import joined, only_used, with_roots
from faultlens.engines.markov.solution import Problem
from faultlens.model.graph import Model
from faultlens.solving.checking import Check
from faultlens.solving.dispatch import Dispatch
from faultlens.solving.stops import Cause, Stop

_ANY_STATES = 1 << 40
# With tests, a chain is solved as a full matrix.
_TESTED_STATES = 900
# The most states of a part in a survey; and of a part with several outputs, before it is widened to have bounds.
_SURVEY_STATES, _JOINT_STATES = 2700, 25_000
_MOST_OUTPUTS = 12
# The parts get this much of the time, and the tree above them the rest.
_TIME_SHARE = 0.85


def problem_of(
    model: Model,
    region: Region,
    supposed: Sequence[str],
    most_states: int = _ANY_STATES,
    only: Collection[str] | None = None,
) -> Solved:
    """Sets a region up as a problem for the engine. The result has no solution until `all_solved` gives it one."""
    own = described(model, region, Purpose.FIGURES, supposed, only)
    most_states = min(most_states, _TESTED_STATES if own.part.tests else _ANY_STATES)
    problem = Problem(own.part, own.numbers, model.mission_time(model.override), most_states)
    return Solved(region, own, problem, Progress())


def all_solved(parts: Sequence[Solved], dispatch: Dispatch) -> list[Solved]:
    too_many = Progress(
        None,
        (
            Stop(
                Cause.GAVE_UP, ENGINE, detail=f"more than {_MOST_OUTPUTS} events of one dynamic part are used above it"
            ),
        ),
    )
    able = [each.problem for each in parts if not each.described.lacking and not each.region.outputs[_MOST_OUTPUTS:]]
    found = solve(able, dispatch)
    return [
        each if each.described.lacking else each._replace(progress=found.get(each.problem, too_many)) for each in parts
    ]


def status_of_parts(parts: Iterable[Solved]) -> Status:
    found = []
    for solved in parts:
        found.append(Status(engines=(ENGINE,)))
        (solution, stops), names = solved.progress, solved.region.names
        if solved.described.lacking:
            found.append(unknown(notes.MissingData(tuple(sorted(solved.described.lacking)))))
        elif stops:
            state = State.WITHIN_TOLERANCE if stops[0].cause is Cause.TOLERANCE_MET else State.PARTIAL
            found.append(Status(state, notes=(notes.Stopped(stops), notes.PartlyExplored(names))))
        elif solution and not solution.is_exact:
            found.append(unknown(notes.OpenChoice(tuple(sorted(names)))))
    return combine(*found)


def joint_subject(static: Subject, targets: Sequence[Target], *, with_rates: bool) -> Subject:
    """The subject with its dynamic parts solved, exactly where they can be. Its roots may be asked about together."""
    model, names, more = with_coins(static.model), mentioned(targets), list[str]()
    dispatch, supposed = static.dispatch.share(1 / _TIME_SHARE), list(static.supposed)
    # The parts with several outputs that no wider part can take in, each by its first name.
    stuck: set[str] = set()
    while True:
        layout = laid_out(model, names, more)
        if refusal := _refusal(model, targets, layout):
            return static._replace(dynamic=Dynamic(static, targets, unknown(refusal), has_rates=True))
        may_widen = [bool(each.outputs[1:]) and each.names[0] not in stuck for each in layout.regions]
        limits = (_JOINT_STATES if each else _ANY_STATES for each in may_widen)
        parts = [problem_of(model, region, supposed, most) for region, most in zip(layout.regions, limits, strict=True)]
        parts = all_solved(parts, dispatch)
        pairs = zip(parts, may_widen, strict=True)
        unsolved = (each for each, may in pairs if may and not each.progress.is_exact and not each.described.lacking)
        if (region := next((each.region for each in unsolved), None)) is None:
            break
        if (wider := widened(model, names, more, region)) is None:
            stuck.add(region.names[0])
        more = wider or more
    status = status_of_parts(parts)
    if any(each.region.outputs[1:] and each.progress.solution and not each.progress.is_exact for each in parts):
        status = status.noting(notes.Remark.NO_JOINT_BOUNDS)
    if dispatch.options.cross_check:
        status = status.checked(_confirmed(model, parts, supposed, static.dispatch))
    own = [(each, variables_for(each, str(number), with_rates=with_rates)) for number, each in enumerate(parts)]
    circuit = with_parts(static_logic(layout.skeleton, targets, dispatch.control), own)
    return _subject(static, model, circuit, own, Dynamic(static, targets, status, with_rates, taken_in=more))


def _refusal(model: Model, targets: Sequence[Target], layout: Layout) -> notes.Note | None:
    operations = [part for target in targets if not isinstance(target, str) for part in target.walk()]
    if any(each.operator in ("mcs", "mps") for each in operations):
        return notes.Remark.SETS_IN_A_DYNAMIC_FIGURE
    inside = {name for region in layout.regions for name in region.events}
    forced = [word.text for each in operations for word, _ in each.evidence if model.actual(word.text) in inside]
    return notes.EvidenceInAPart(tuple(forced)) if forced else None


def _confirmed(model: Model, parts: Sequence[Solved], supposed: Sequence[str], dispatch: Dispatch) -> Check | None:
    pairs = {}
    for region, _, problem, (solution, _) in parts:
        if solution and solution.least and problem not in pairs:
            plain = described(model, region, Purpose.CHECKING, supposed)
            pairs[problem] = problem._replace(part=plain.part, numbers=plain.numbers), solution
    return confirm(pairs, dispatch) if pairs else None


def survey_subject(static: Subject, events: Sequence[str], *, with_rates: bool) -> Subject:
    """The subject for a survey of many events, in which each root is right by itself only.

    A root that needs a large part, or has only bounds, lacks data here. An event inside a part gets a part of its own,
    since as one more output of the whole it would multiply the states.
    """
    model, dispatch, supposed = with_coins(static.model), static.dispatch, list(static.supposed)
    dynamic = [name for name in dict.fromkeys(events) if name in static.model.dynamic_events]
    inside = inside_parts(model, dynamic)
    groups = [[name for name in dynamic if name not in inside], *([name] for name in dynamic if name in inside)]
    layouts, parts = [], list[Solved]()
    for names in filter(None, groups):
        dispatch.control.raise_if_cancelled()
        layouts.append((names, layout := laid_out(model, names)))
        parts += [problem_of(model, region, supposed, _SURVEY_STATES) for region in layout.regions]
    parts = all_solved(parts, dispatch.share(2))
    own = [(each, variables_for(each, str(number), with_rates=with_rates)) for number, each in enumerate(parts)]
    pairs = zip(events, static.circuit.roots, strict=True)
    plain = {name: root for name, root in pairs if name not in static.model.dynamic_events}
    circuits, order, unused = [only_used(with_roots(static.circuit, list(plain.values())))], list(plain), iter(own)
    for names, layout in layouts:
        skeleton = static_logic(layout.skeleton, names, dispatch.control, keep=bool(names[1:]))
        circuits.append(with_parts(skeleton, [next(unused) for _ in layout.regions]))
        order += names
    whole = joined(circuits)
    roots = dict(zip(order, whole.roots, strict=True))
    found = Dynamic(static, events, Status(), has_rates=with_rates, unsolved=_without_missing(status_of_parts(parts)))
    return _subject(static, model, whole._replace(roots=tuple(map(roots.__getitem__, events))), own, found)


def _without_missing(status: Status) -> Status:
    kept = tuple(note for note in status.notes if not isinstance(note, notes.MissingData))
    return status._replace(state=State.COMPLETE, notes=kept)


def _subject(
    static: Subject, model: Model, circuit: Circuit, parts: Sequence[tuple[Solved, Sequence[Variable]]], found: Dynamic
) -> Subject:
    variables = {each.name: each for _, own in parts for each in own}
    laws = {name: each.law for name, each in variables.items()}
    subject = with_data(model, circuit, static.dispatch, static.over_initiator, static.supposed, laws)
    regions = (each.region for each, _ in parts if each.progress.solution and each.progress.solution.has_uncounted)
    found = found._replace(
        wholes={name: each.whole for name, each in variables.items()},
        bounds={name: each.bounds for name, each in variables.items() if each.bounds},
        uncounted=model.above(name for region in regions for name in region.names),
    )
    return subject._replace(model=static.model, dynamic=found)
