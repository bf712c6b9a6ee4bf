"""Which minimal cut sets a change added or removed, and how it moved the figure."""

from collections.abc import Iterator

from faultlens.analysis.answers import Change, Difference, Names, Valued, WeighedSet
from faultlens.analysis.logic.jobs import smallest_job
from faultlens.analysis.notes import Note, OfFile, PartlyWeighed, Remark
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.question import Question, Unanswerable
from faultlens.analysis.sets.summary import Digest, Wanted, summarise
from faultlens.analysis.sets.weighing import order_of_ceilings, weigh
from faultlens.analysis.status import Status, combine, status_of
from faultlens.circuit.evaluation import holds
from faultlens.circuit.nodes import Circuit
from faultlens.circuit.transforms import derive, joined, only_root
from faultlens.engines.tasks import CHEAPEST, DIFFERENCES
from faultlens.model.comparing import has_the_same_logic
from faultlens.records import replace
from faultlens.solving import strategy
from faultlens.solving.checking import Check, agreed, disagreement, unconfirmed
from faultlens.solving.dispatch import Dispatch, job
from faultlens.solving.worker import Run

_EQUIVALENCE = "whether the models are equivalent"
# By a measure over the mission, at least so many sets are weighed to find those to list.
_WEIGHED = 2000


def difference_job(run: Run, circuit: Circuit, old: Wanted, new: Wanted) -> tuple[bool, Digest, Digest]:
    if circuit.roots[0] == circuit.roots[1]:
        return True, Digest({}, [], []), Digest({}, [], [])
    same, added, removed = run.solver(DIFFERENCES).difference(circuit, run.context)
    return same, summarise(added, new), summarise(removed, old)


def difference(old: Question, new: Question, limit: int) -> Difference:
    """Compares the sets and the figures of two questions.

    The old question's time limit covers all the steps. Each has its share of what is left.
    """
    dispatch = old.dispatch
    try:
        old, new = old.for_sets(), new.within(dispatch).for_sets()
    except Unanswerable as reason:
        was, now = figure_of(old.within(dispatch.share(2))), figure_of(new.within(dispatch))
        return Difference(status=reason.status, mission=now.mission, units=now.units, old=was, new=now)
    circuit = joined([old.circuit, new.circuit])
    work = job(difference_job, circuit, _wanted(old, circuit, limit), _wanted(new, circuit, limit))
    outcome = dispatch.share(2).solve(DIFFERENCES, work)
    was, now = figure_of(old.within(dispatch.share(3))), figure_of(new.within(dispatch.share(2)))
    answer = Difference(
        status=status_of(outcome).noting(*_left_out(was, now)),
        mission=now.mission,
        units=now.units,
        old=was,
        new=now,
        changed_data=_changed(old, new),
    )
    if outcome.value is None:
        return answer
    same, only_new, only_old = outcome.value
    (first, added), (second, removed) = _change(new, circuit, only_new, limit), _change(old, circuit, only_old, limit)
    check = _confirm(dispatch, circuit, outcome.winner, same) if dispatch.options.cross_check else None
    status = combine(answer.status, first, second).checked(check)
    answer = replace(answer, status=status, equivalent=same, added=added, removed=removed)
    if same and (old.whole or new.whole) and not has_the_same_logic(old.model, old.event, new.model, new.event):
        return replace(answer, status=status.noting(Remark.SAME_SETS_ONLY), equivalent=None)
    return answer if same else _with_witness(answer, dispatch.aside(), circuit, outcome.winner)


def _left_out(old: Valued, new: Valued) -> Iterator[Note]:
    """What the figures leave out, and which of them does unless both do."""
    for side, other, which in ((old, new, "The old figure"), (new, old, "The new figure")):
        for note in side.status.notes:
            if note.leaves_out:
                yield note if note in other.status.notes else OfFile(which, note)


def _is_by_products(side: Question) -> bool:
    return side.is_pointwise and side.whole is None


def _wanted(side: Question, circuit: Circuit, limit: int) -> Wanted:
    """The sets to ask for, by one side's weights. They hold no event that only the other side has."""
    weights = side.weights if side.is_pointwise else order_of_ceilings(side)
    chances = dict(zip(weights.names, weights.chances, strict=True))
    return Wanted(
        limit if _is_by_products(side) or not limit else max(limit, _WEIGHED), tuple(map(chances.get, circuit.names))
    )


def _change(side: Question, circuit: Circuit, found: Digest, limit: int) -> tuple[Status, Change]:
    names = (tuple(circuit.names[place] for place in sorted(members)) for members in found.leading)
    status, sets = weigh(side, [WeighedSet(events, None, None) for events in names])
    if not _is_by_products(side) and all(each.value is not None for each in sets):
        sets.sort(key=lambda each: -(each.value or 0.0))
        if sets and len(sets) < found.found:
            status = status.noting(PartlyWeighed(len(sets)))
    return status, Change(found.found, tuple(sets[:limit]))


def _changed(old: Question, new: Question) -> Names:
    """The basic events of both whose law differs, or whose probability does because the mission does."""
    before, after = (
        {name: data for name, *data in zip(side.circuit.names, side.subject.laws, side.subject.chances, strict=True)}
        for side in (old, new)
    )
    return tuple(name for name in before if name in after and before[name] != after[name])


def _differing(circuit: Circuit) -> Circuit:
    return derive(circuit, lambda builder, roots: [builder.parity(roots)])


def _with_witness(answer: Difference, dispatch: Dispatch, circuit: Circuit, engine: str) -> Difference:
    """Adds faults on which the models differ. Under negation, they may differ although their cut sets are the same."""
    outcome = dispatch.solve(CHEAPEST, job(smallest_job, _differing(circuit)))
    if outcome.value is None:
        unfound = status_of(outcome)._replace(engines=())
        return replace(answer, status=combine(answer.status.noting(Remark.NO_WITNESS), unfound))
    if not outcome.value:
        raise disagreement(engine, outcome.winner, _EQUIVALENCE)
    (members,) = outcome.value
    failing = "old" if holds(only_root(circuit, 0), members) else "new"
    return replace(answer, witness=tuple(circuit.names[place] for place in sorted(members)), failing=failing)


def _confirm(dispatch: Dispatch, circuit: Circuit, engine: str, same: bool) -> Check:
    second = dispatch.afresh().race(strategy.MAXSAT, job(smallest_job, _differing(circuit)))
    if second.value is None:
        return unconfirmed(second.stops)
    if bool(second.value) == same:
        raise disagreement(engine, second.winner, _EQUIVALENCE)
    return agreed(
        f"{engine} and {second.winner} agree on {_EQUIVALENCE}{'' if same else '; the sets are not confirmed'}."
    )
