"""Turns the answers of `analysis` into those of the API."""

from collections.abc import Iterable
from dataclasses import replace

from faultlens.analysis import answers as own
from faultlens.analysis.changes import Changes, TopChange
from faultlens.analysis.curves import timeline as own_timeline
from faultlens.analysis.curves.uncertainty import Uncertainty
from faultlens.analysis.effects import Effects
from faultlens.analysis.margins import Sweep
from faultlens.analysis.sequence_ranks import listed, ranked
from faultlens.analysis.sequences import Consequence, Sequences
from faultlens.api import answers as public
from faultlens.present import changes, published
from faultlens.present.published import Fields
from faultlens.syntax.measures import PROB, Measure


def _common(answer: own.Answer, measure: Measure | None = PROB) -> Fields:
    status = answer.status
    return published.common(answer, measure) | {
        "event": answer.event,
        "timed_out": status.timed_out,
        "limited": status.limited,
    }


def _figured(answer: own.Valued) -> Fields:
    return _common(answer, answer.measure) | published.of_figure(answer.figure)


def _sets(sets: Iterable[own.WeighedSet], measure: Measure) -> tuple[public.CutSet, ...]:
    if measure.is_per_hour:
        return tuple([public.RatedSet(**published.of_set(each, measure)) for each in sets])
    return tuple(map(public.CutSet._make, sets))


def figure(answer: own.Valued) -> public.Probability:
    return public.Probability(**_figured(answer))


def cut_sets(answer: own.CutSets, sets: Iterable[own.WeighedSet]) -> public.CutSets:
    return public.CutSets(
        **_figured(answer),
        **published.of_listing(answer),
        sets=_sets(sets, answer.measure),
        negated=answer.negated,
        with_event=_sets(answer.with_event.sets if answer.with_event else (), answer.measure),
        proven_leading=answer.proven_leading,
        orders=answer.orders or {},
    )


def most_probable(answer: own.MostProbable) -> public.MostProbable:
    return public.MostProbable(
        **_common(answer, answer.measure), sets=_sets(answer.sets, answer.measure), orders=answer.orders or {}
    )


def importance(answer: own.Importance) -> public.Importance:
    return public.Importance(
        **_figured(answer), events=answer.events, propagated=answer.propagated, intervals=answer.intervals
    )


def verdict(answer: own.Verdict) -> public.Verdict:
    same = ["kind", "line", "true_or_false", "refused", "query", "label", "holds", "asserted"]
    same += ["witness", "counterexample", "shared", "count", "sets", "shared_value", "without_attribute"]
    fields = {name: getattr(answer, name) for name in same}
    return public.Verdict(**_common(answer, answer.amount.measure), **published.of_amount(answer), **fields)


def explanation(answer: own.Explanation) -> public.Explanation:
    return public.Explanation(**_common(answer), fails=answer.fails, steps=answer.steps, reasons=answer.reasons)


def _of_top(top: TopChange) -> public.Difference:
    answer, side = top.compared, top.new or top.old
    common = _common(answer, answer.new.measure)
    common["event"] = top.event
    return public.Difference(
        **common,
        equivalent=answer.equivalent,
        witness=answer.witness,
        failing=answer.failing,
        added=public.Change(answer.added.number, _sets(answer.added.sets, answer.new.measure)),
        removed=public.Change(answer.removed.number, _sets(answer.removed.sets, answer.old.measure)),
        old=figure(answer.old),
        new=figure(answer.new),
        old_value=top.old.figure.value if top.old else None,
        new_value=top.new.figure.value if top.new else None,
        value_measure=(side or answer.new).measure.keyword,
        changed_data=answer.changed_data,
        change=top.role,
        new_single_points=top.new_single_points,
    )


def difference(answer: Changes) -> public.Difference:
    tops = tuple(map(_of_top, answer.tops))
    requirements = (
        public.RequirementChange(
            each.label, each.how, *(verdict(side) if side else None for side in (each.old, each.new))
        )
        for each in answer.requirements
    )
    return replace(
        tops[0],
        complete=answer.status.complete,
        changed=answer.changed,
        worse=tuple(changes.worse(answer)),
        not_compared=tuple(changes.uncompared(answer)),
        tops=tops,
        requirements=tuple(requirements),
        logic=tuple(each for each in answer.edits if each.is_logic),
        data=tuple(each for each in answer.edits if not each.is_logic),
    )


def sweep(answer: Sweep) -> public.Sweep:
    hours = answer.range.in_base_unit
    points = (
        public.SweepPoint(
            hours(each.value),
            each.requirements_met,
            tuple(map(verdict, each.verdicts)),
            each.refusal,
        )
        for each in answer.points
    )
    ranges = tuple((hours(each.low), hours(each.high)) for each in answer.stretches)
    return public.Sweep(**_common(answer), name=answer.range.name, points=tuple(points), ranges=ranges)


def timeline(answer: own_timeline.Timeline) -> public.Timeline:
    return public.Timeline(
        **_common(answer),
        average=answer.average.figure.value,
        peak=answer.peak.figure.value,
        frequency=answer.frequency.figure.value,
        sil=public.Sil(own_timeline.sil_of(answer.average), own_timeline.sil_of(answer.frequency)),
        points=answer.points,
    )


def uncertainty(answer: Uncertainty) -> public.Uncertainty:
    spread = answer.spread
    return public.Uncertainty(
        **_common(answer, answer.measure),
        **published.of_spread(answer),
        histogram=tuple(spread.histogram) if spread else (),
        swings=tuple(spread.swings) if spread else (),
    )


def _consequence(found: Consequence) -> Fields:
    log = found.given.log if found.given else None
    return published.of_consequence(found) | {"log_probability": log, "several_initiators": found.several_initiators}


def sequences(answer: Sequences, limit: int | None = None) -> public.Sequences:
    ranking = ranked(answer)
    rows = (
        public.SequenceFigures(
            initiator=row.initiator,
            name=row.name,
            end_state=row.end_state,
            event=row.event,
            file=row.file,
            rank=rank,
            share=share,
            end_state_share=end_state_share,
            **_consequence(row.consequence),
        )
        for rank, row, share, end_state_share in listed(answer, ranking, limit)
    )
    return public.Sequences(
        **_common(answer, answer.measure),
        sequences=tuple(rows),
        end_states={name: public.Figures(**_consequence(each)) for name, each in answer.end_states.items()},
        unfinished=answer.unfinished,
        count=len(answer.rows),
        total=ranking.total.value if ranking.total else None,
    )


def effects(answer: Effects) -> public.Effects:
    return public.Effects(
        **_common(answer, next(iter(answer.tops.values()))), tops=tuple(answer.tops), events=answer.events
    )
