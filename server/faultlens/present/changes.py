"""The review of a change in words. The terminal and Markdown show the same parts."""

import math
from collections.abc import Iterator, Sequence

from faultlens.analysis.answers import Change, Valued, Verdict
from faultlens.analysis.changes import Changes, QueryChange, TopChange
from faultlens.model.comparing import Edit
from faultlens.present import figures, markdown, wording
from faultlens.present.numbers import counted
from faultlens.present.requirements import standing
from faultlens.present.table import Column, Table
from faultlens.records import replace
from faultlens.syntax.words import listed
from faultlens.tuples import NamedTuple

_MOST_EDITS = 200
# Figures that differ by less than this share are the same.
_NOISE = 1e-9
_LOGIC = {True: "The logic is equivalent.", False: "The logic differs.", None: "Whether the logic differs is unknown."}


class Part(NamedTuple):
    """One titled part of the review: sentences, a table, or both. Backticks in its sentences mark names."""

    title: str
    sentences: Sequence[str] = ()
    table: Table | None = None
    is_list: bool = False


def headline(answer: Changes) -> str:
    if answer.changed is None:
        return "No difference was found, but not everything could be compared."
    if not answer.changed:
        return "The model is unchanged: nothing differs that a figure or a verdict depends on."
    if count := len(list(worse(answer))):
        return f"The model has changed, and {counted(count, 'thing')} got worse."
    return "The model has changed. " + (
        "Not everything could be compared." if any(uncompared(answer)) else "Nothing was found to be worse."
    )


def worse(answer: Changes) -> Iterator[str]:
    """A sentence for each thing that the change made worse, the gravest first."""
    for each in answer.requirements:
        if each.how == "removed" and each.old:
            yield f"A requirement is removed: {_named(each.old)}"
    for each in answer.requirements:
        if each.is_newly_unmet and each.new:
            yield f"A requirement is now {standing(each.new)}: {_named(each.new)} ({wording.outcome(each.new)})"
    for each in answer.requirements:
        if each.how == "changed" and each.old and each.new:
            yield f"A requirement is changed, and may be weaker: {_reworded(each)}"
    failures = [each for each in answer.tops if each.is_failure]
    yield from (
        f"`{each.event}` is no longer a top or an asserted event." for each in failures if each.role == "removed"
    )
    for top in (each for each in failures if each.new_single_points):
        noun = "single point" + "s" * (len(top.new_single_points) > 1)
        yield f"`{top.event}` has the new {noun} of failure {listed(top.new_single_points, 10)}."
    for top in failures:
        if top.old and top.new and top.role != "removed" and (how := _worsening(top.old, top.new)):
            yield f"`{top.event}` {how}. {movement(top.old, top.new)}"
    told = [(top.old.figure.value, top.new.figure.value) for top in failures if top.old and top.new]
    for each in (each for each in answer.requirements if each.has_lost_margin and not each.is_newly_unmet):
        assert each.old and each.new
        if not any(
            _is_near(each.old, was) and _is_near(each.new, now) and was < now for was, now in told if was and now
        ):
            figure = f"{wording.outcome(each.old)} → {wording.outcome(each.new)}"
            yield f"The figure of a requirement got worse: {_named(each.new)} ({figure})"


def _is_near(verdict: Verdict, value: float) -> bool:
    return math.isclose(verdict.amount.value or 0.0, value, rel_tol=1e-6)


def _worsening(old: Valued, new: Valued) -> str:
    was, now = old.figure, new.figure
    if was.upper is not None and now.upper is None:
        return "no longer has a known figure"
    if new.status.leaves_out and not old.status.leaves_out:
        return "now leaves a part out"
    if was.upper is None or now.lower is None or old.measure.keyword != new.measure.keyword:
        return ""
    return "rose" * (now.lower - now.error > (was.upper + was.error) * (1 + _NOISE))


def _query(verdict: Verdict) -> str:
    return " ".join(verdict.query.split())


def _named(verdict: Verdict) -> str:
    return f"{verdict.label.rstrip('.')}: `{_query(verdict)}`" if verdict.label else f"`{_query(verdict)}`"


def _reworded(change: QueryChange) -> str:
    assert change.old and change.new
    if "".join(change.old.query.split()) == "".join(change.new.query.split()):
        return f"{_named(change.new)} uses a parameter that has another value."
    return f"{_named(change.old)} → `{_query(change.new)}`"


def movement(old: Valued, new: Valued) -> str:
    old = replace(old, units=new.units)
    before, after = (figures.stated(side) + figures.when_of(side) for side in (old, new))
    if old.measure.keyword != new.measure.keyword:
        return f"{figures.title(old.measure)} {before} → {new.measure.noun} {after}"
    title, was, now = figures.title(new.measure), old.figure.value, new.figure.value
    if was is not None and now is not None and before == after and abs(now - was) <= _NOISE * was:
        return f"{title}: {after}, as before"
    return f"{title}: {before} → {after}" + (f" ({_ratio(now / was)})" if was and now is not None else "")


def _ratio(factor: float) -> str:
    return f"{float(f'{factor:.3g}'):,.10g} times as much" if factor >= 2 else f"{100 * (factor - 1):+.4g}%"


def uncompared(answer: Changes) -> Iterator[str]:
    if answer.unseen:
        yield (
            f"Both versions read the present {listed(answer.unseen)}, so a change there is not seen. "
            "`--against REV` reads the imports as they were."
        )
    if answer.has_unjudged_trees and answer.changed:
        rose = [
            top.event
            for top in answer.tops
            if not top.is_failure and top.old and top.new and _worsening(top.old, top.new)
        ]
        yield (
            "The model does not say which end states are failures, so none is judged. Name them in `toplevel`."
            + f" The figure rose for {listed(rose, 10)}." * bool(rose)
        )
    for top in answer.tops:
        sides = {"old": top.old, "new": top.new}
        for which in (each for each, side in sides.items() if side is None and top.role == "same"):
            yield f"`{top.event}` has an error in the {which} version."
        if top.old and top.new and top.old.measure.keyword != top.new.measure.keyword:
            yield f"The figures of `{top.event}` are by different measures."
        reasons = {which: wording.reason(side) for which, side in sides.items() if side and not side.status.complete}
        if len(reasons) == 2 and len(set(reasons.values())) == 1:
            reasons = {"old and the new": reasons["new"]}
        yield from (
            f"The {which} figure of `{top.event}` is not exact. {why or ''}".strip() for which, why in reasons.items()
        )
        if top.difference and top.difference.equivalent is None:
            yield f"The cut sets of `{top.event}`. {wording.reason(top.difference) or ''}".strip()
    for each in answer.requirements:
        for which, verdict in (("old", each.old), ("new", each.new)):
            if verdict and verdict.holds is None:
                yield f"{_named(verdict)} is undecided in the {which} version. {wording.reason(verdict) or ''}".strip()


def parts(answer: Changes) -> Iterator[Part]:
    for title, sentences in (("Worse", list(worse(answer))), ("Not compared", list(uncompared(answer)))):
        if sentences:
            yield Part(title, sentences, is_list=True)
    quiet = [top for top in answer.tops[1:] if _is_the_same(top)] if len(answer.tops) > 8 else []
    for top in (each for each in answer.tops if not any(each is other for other in quiet)):
        yield from _of_top(top)
    if quiet:
        names = listed([each.event for each in quiet])
        yield Part("", [f"The logic and the figures of {len(quiet):,} more are as before: {names}."])
    if answer.requirements and answer.changed:
        yield Part("Requirements", table=_requirements(answer.requirements))
    if answer.queries:
        said = [
            _reworded(each)
            if each.old and each.new
            else f"{each.how.capitalize()}: {_named(next(filter(None, (each.new, each.old))))}"
            for each in answer.queries
        ]
        yield Part("Other queries", said, is_list=True)
    for title, is_logic in (("Logic", True), ("Data", False)):
        if found := [each for each in answer.edits if each.is_logic == is_logic]:
            more = [f"The first {_MOST_EDITS} of {len(found):,} are listed. JSON has them all."] * (
                len(found) > _MOST_EDITS
            )
            yield Part(title, more, _edit_table(found[:_MOST_EDITS]))


def _is_the_same(top: TopChange) -> bool:
    if top.role != "same" or not (top.old and top.new and top.difference and top.difference.equivalent):
        return False
    return top.old.figure.value is not None and top.old.figure[:2] == top.new.figure[:2]


def _of_top(top: TopChange) -> Iterator[Part]:
    found, title = (
        top.difference,
        {"added": f"{top.event} (new)", "removed": f"{top.event} (dropped)"}.get(top.role, top.event),
    )
    if found is None or top.old is None or top.new is None:
        sides = (("old", top.old), ("new", top.new))
        yield Part(
            title,
            [
                f"In the {which} version: {figures.named(side)}. {wording.reason(side) or ''}".strip()
                for which, side in sides
                if side
            ],
        )
        return
    said = [_LOGIC[found.equivalent]]
    if found.old.event != found.new.event:
        said.insert(0, f"It is compared with the old top, `{found.old.event}`.")
    if found.witness is not None:
        faults = f"just {wording.names(found.witness)} failed" if found.witness else "nothing failed"
        working = "new" if found.failing == "old" else "old"
        said.append(f"With {faults}, the {found.failing} model fails and the {working} one does not.")
    said += [movement(top.old, top.new), wording.caveat(found) if found.equivalent is not None else ""]
    yield Part(title, list(filter(None, said)))
    if found.equivalent is False:
        yield from (_sets("added", found.added, found.new), _sets("removed", found.removed, found.old))


def _sets(word: str, change: Change, side: Valued) -> Part:
    unit, sets = figures.unit_of(side.measure, side.units), change.sets
    is_weighed = any(each.value is not None for each in sets)
    cells = [figures.number(each.value, each.log, unit) for each in sets] if is_weighed else []
    table = Table(
        Column(figures.heading(side.measure, side.units), cells, has_figures=True),
        Column("Events", [wording.names(each.events) for each in sets]),
    )
    shown = f", of which {len(sets):,} are listed" if 0 < len(sets) < (change.number or 0) else ""
    return Part(
        "",
        [f"{counted(change.number or 0, 'minimal cut set')} {word}{shown}"],
        table.without_empty_columns() if sets else None,
    )


def _requirements(changes: Sequence[QueryChange]) -> Table:
    def state(verdict: Verdict | None) -> str:
        return f"{standing(verdict)}: {wording.outcome(verdict, 4)}" if verdict else ""

    names = [each.label or _query(next(filter(None, (each.new, each.old)))) for each in changes]
    return Table(
        Column("Requirement", names),
        Column("Change", [each.how for each in changes]),
        Column("Old", [state(each.old) for each in changes]),
        Column("New", [state(each.new) for each in changes]),
    )


def _edit_table(edits: Sequence[Edit]) -> Table:
    words = {"parameter": "parameter", "range": "range", "cause": "also fails with"}
    return Table(
        Column("Name", [each.name for each in edits]),
        Column(
            "What",
            [f"@{each.key}" if each.kind == "attribute" else each.key or words.get(each.kind, "") for each in edits],
        ),
        Column("Old", ["(none)" if each.old is None else each.old for each in edits]),
        Column("New", ["(none)" if each.new is None else each.new for each in edits]),
    ).without_empty_columns()


def as_markdown(answer: Changes, title: str) -> str:
    blocks: list[str | None] = [f"# {markdown.escape(title)}", markdown.bold(headline(answer))]
    for part in parts(answer):
        said = list(map(markdown.sentence, part.sentences))
        blocks.append(f"## {markdown.escape(part.title)}" if part.title else None)
        blocks += ["\n".join(f"- {each}" for each in said)] if part.is_list else said
        blocks.append(markdown.table(part.table.header, part.table.rows) if part.table else None)
    return markdown.document(*blocks, markdown.escape(wording.provenance(answer)))
