"""The review of a change: what it does to every failure condition and every requirement."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Literal

from faultlens.analysis.answers import Answer, Difference, Names, Valued, Verdict
from faultlens.analysis.defaults import pair_for_programs, pose_pair
from faultlens.analysis.logic.weaknesses import single_points
from faultlens.analysis.margins import Decide
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.question import pose
from faultlens.analysis.sets.difference import difference
from faultlens.analysis.status import State, Status, combine
from faultlens.analysis.targets import target
from faultlens.model.comparing import Edit, edits, query_form
from faultlens.model.conditions import conditions, measured_by
from faultlens.model.graph import Model
from faultlens.model.soundness import sound_events
from faultlens.model.valuation import at_mission
from faultlens.model.written_units import units_of
from faultlens.records import dataclass
from faultlens.solving.dispatch import Dispatch
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import Measure
from faultlens.syntax.tree import Query, Statement
from faultlens.tuples import NamedTuple

How = Literal["added", "removed", "changed", "same"]


class Asked(NamedTuple):
    # The event to compare, in place of the failure conditions.
    event: str | None = None
    # A measure for each model, in place of their own.
    measures: tuple[Measure, Measure] | None = None
    limit: int = 20
    # Whether the cut sets and `Difference`'s own figures are by the measure that programs get by default.
    for_programs: bool = False


class TopChange(NamedTuple):
    event: str
    # Whether it has become a failure condition, or has ceased to be one. Else it is `same`.
    role: How
    # The figures by the model's measure. None where that version lacks the event, or an error prevents its analysis.
    old: Valued | None
    new: Valued | None
    difference: Difference | None
    new_single_points: Names = ()
    # False for an end state of a model that does not say which of them are failures.
    is_failure: bool = True
    status: Status = Status()

    @property
    def compared(self) -> Difference:
        """The comparison of the two versions. Where only one has the event, all but its figure is unknown."""
        absent = Valued(status=Status(State.UNKNOWN))
        return self.difference or Difference(status=absent.status, old=self.old or absent, new=self.new or absent)


class QueryChange(NamedTuple):
    how: How
    old: Verdict | None
    new: Verdict | None
    # Whether its figure has moved towards its limit, or further past it.
    has_lost_margin: bool = False

    @property
    def label(self) -> str:
        return next((each.label for each in (self.new, self.old) if each and each.label), "")

    @property
    def is_newly_unmet(self) -> bool:
        return self.new is not None and not self.new.requirement_met and (self.old is None or self.old.requirement_met)

    @property
    def needs_approval(self) -> bool:
        return self.how in ("removed", "changed") or self.is_newly_unmet


@dataclass(frozen=True, kw_only=True, eq=False)
class Changes(Answer):
    tops: Sequence[TopChange]
    requirements: Sequence[QueryChange]
    # The queries that are no requirements, and differ. They are not answered.
    queries: Sequence[QueryChange]
    edits: Sequence[Edit]
    # Files that both versions import, where the old one came without its own. A change in them is not seen.
    unseen: Sequence[str] = ()
    # Whether there are event trees, and no condition says which of their sequences or end states are failures.
    has_unjudged_trees: bool = False

    @property
    def changed(self) -> bool | None:
        """Whether the models differ. None where no difference was found, but some files could not be compared."""
        differs = bool(self.edits or self.queries) or any(each.how != "same" for each in self.requirements)
        return None if self.unseen and not differs else differs


def changes(old: Model, new: Model, asked: Asked, decide: Decide, options: Options, control: Control) -> Changes:
    """Compares two versions of a model. Each failure condition and each requirement has the whole time limit."""
    old, new = at_mission(old, options.mission), at_mission(new, options.mission)
    tops = list(_tops(old, new, asked, options, control))
    exact = options._replace(engine_where_able=True, tolerance=None)
    requirements = list(_matched(old, new, True, lambda model, statement: decide(model, statement, exact, control)))
    verdicts = [verdict for each in requirements for verdict in (each.old, each.new) if verdict]
    limited = (each.status for each in verdicts if each.status.limited)
    return Changes(
        status=combine(*(each.status for each in tops), *limited),
        mission=next((each.new.mission for each in tops if each.new and each.new.mission is not None), None),
        units=units_of(new),
        tops=tops,
        requirements=requirements,
        queries=[each for each in _matched(old, new, False, _unanswered) if each.how != "same"],
        edits=edits(old, new),
        has_unjudged_trees=bool(new.event_trees)
        and asked.event is None
        and new.above([name for tree in new.event_trees.values() for name in tree.sequences]).isdisjoint(
            conditions(new)
        ),
    )


def _tops(old: Model, new: Model, asked: Asked, options: Options, control: Control) -> Iterator[TopChange]:
    if asked.event is not None:
        before, after = [target(old, asked.event)], [target(new, asked.event)]
    else:
        before, after = (conditions(each) or list(each.candidates) or [target(each, None)] for each in (old, new))
    named = asked.event is not None or bool(conditions(old) or conditions(new))
    sound = [sound_events(old), sound_events(new)]
    # A single top may have been renamed. It is still what the two models are about.
    is_renamed = len(old.tops) == len(new.tops) == 1 and old.top != new.top and asked.event is None
    pairs = [(before.pop(0), after.pop(0))] if is_renamed else []
    pairs += [(name, name) for name in dict.fromkeys([*after, *before])]
    for place, (was, now) in enumerate(pairs):
        control.report(f"Comparing {now}")
        role: How = (
            "same"
            if (is_renamed and not place) or (was in before) == (now in after)
            else "added"
            if now in after
            else "removed"
        )
        # An error in the first top is refused. Any other is only left out, and said to be.
        if (was in sound[0] and now in sound[1]) or (not place and was in old.events and now in new.events):
            yield _compared(old, new, was, now, asked, options, control)._replace(role=role, is_failure=named)
            continue
        sides = zip((old, new), (was, now), sound, asked.measures or (None, None), strict=True)
        first, second = (
            figure_of(pose(model, name, measure, options, control)) if name in known else None
            for model, name, known, measure in sides
        )
        status = combine(*(each.status for each in (first, second) if each and each.status.limited))
        points = single_points(Dispatch(options, control), new, [now])[1] if second and role == "added" else {}
        yield TopChange(now, role, first, second, None, tuple(points), named, status)


def _compared(
    old: Model, new: Model, was: str, now: str, asked: Asked, options: Options, control: Control
) -> TopChange:
    sides = pose_pair(old, new, (was, now), asked.measures, options, control)
    if asked.for_programs and not asked.measures:
        found = difference(*pair_for_programs(*sides), asked.limit)
        first, second = (figure_of(side.within(Dispatch(options, control))) for side in sides)
    else:
        found = difference(*sides, asked.limit)
        first, second = found.old, found.new
    statuses, points = [found.status, *(each.status for each in (first, second) if each.status.limited)], []
    for model, name in () if found.equivalent else ((old, was), (new, now)):
        status, alone = single_points(Dispatch(options, control), model, [name])
        statuses.append(status._replace(engines=()))
        points.append(alone)
    added = tuple(name for name in points[1] if name not in points[0]) if points else ()
    return TopChange(now, "same", first, second, found, added, status=combine(*statuses))


def _has_lost_margin(statement: Statement, old: Verdict, new: Verdict) -> bool:
    query, was, now = statement.node, old.amount.value, new.amount.value
    assert isinstance(query, Query)
    if was is None or now is None or math.isclose(was, now) or query.threshold is None or query.comparison == "==":
        return False
    is_upper_limit = (query.comparison in ("<", "<=")) == query.asserted
    return (now > was) == is_upper_limit and not query.threshold.has_measure


def _unanswered(model: Model, statement: Statement) -> Verdict:
    return Verdict(query=model.text(statement.span), label=statement.parsed.description)


def _matched(
    old: Model, new: Model, asserted: bool, answer: Callable[[Model, Statement], Verdict]
) -> Iterator[QueryChange]:
    """Pairs the queries that ask the same, then those with one label or one text, then those on the same events."""
    before, after = (
        {
            place: each
            for place, each in enumerate(model.queries)
            if isinstance(each.node, Query) and (each.node.asserted is not None) == asserted
        }
        for model in (old, new)
    )
    keys = [{place: _keys(model, each) for place, each in own.items()} for model, own in ((old, before), (new, after))]
    partners: dict[int, tuple[int, How]] = {}
    for level in range(4):
        taken = {place for place, _ in partners.values()}
        free: dict[Hashable, list[int]] = {}
        for place in (each for each in before if each not in taken and keys[0][each][level]):
            free.setdefault(keys[0][place][level], []).append(place)
        for place in (each for each in after if each not in partners):
            if candidates := free.get(keys[1][place][level]):
                partners[place] = candidates.pop(0), "changed" if level else "same"
    for place, statement in after.items():
        if place in partners:
            partner, how = partners[place]
            was, now = answer(old, before[partner]), answer(new, statement)
            yield QueryChange(how, was, now, how == "same" and _has_lost_margin(statement, was, now))
        else:
            yield QueryChange("added", None, answer(new, statement))
    taken = {place for place, _ in partners.values()}
    yield from (QueryChange("removed", answer(old, each), None) for place, each in before.items() if place not in taken)


def _keys(model: Model, statement: Statement) -> tuple[Hashable, ...]:
    query = statement.node
    assert isinstance(query, Query)
    measures = tuple(part.operator for part in query.expression.walk() if part.is_measure) if query.expression else ()
    subject = (query.kind, measures, *events) if (events := measured_by(model, query)) else None
    return query_form(model, query), statement.parsed.description, "".join(model.text(statement.span).split()), subject
