"""The report's first page: the conditions, their limits and figures, and the verdicts."""

from collections.abc import Iterator, Sequence

from faultlens.analysis.answers import Verdict
from faultlens.analysis.status import combine
from faultlens.model.conditions import measured_by
from faultlens.model.written_units import units_of
from faultlens.present import curves, figures, notes, overview, wording
from faultlens.present.numbers import counted
from faultlens.present.requirements import Standing, standing_of
from faultlens.report.content import (
    Block,
    Grid,
    Line,
    Paragraph,
    Section,
    Span,
    Style,
    Text,
    code,
    remark,
    sentence,
    small,
    strong,
)
from faultlens.report.event_trees import end_state_grid
from faultlens.report.evidence import Evidence, Part
from faultlens.report.inputs import overrides
from faultlens.syntax.tree import Query
from faultlens.syntax.words import listed

# So many rows fit the page beside the rest.
_MOST_ROWS = 10
_MOST_FAILING = 5
_LONGEST_NAME = 70
_MARGIN = "The margin is the factor between a figure and its limit."
_ORDER = "The smallest order is the fewest failures that cause it."


def verdict_span(standing: Standing) -> Span:
    style: Style = "bad" if standing.is_bad else "good" if standing is Standing.MET else "quiet"
    return Span(standing.word, style)


def summary(evidence: Evidence) -> Iterator[Block | None]:
    rows, failing = _rows(evidence), _other_failures(evidence)
    yield _headline(evidence.review.verdicts)
    if rows:
        yield _grid(evidence, rows[:_MOST_ROWS])
        more = f"Section 1 has all {len(evidence.overview.conditions):,} conditions." if rows[_MOST_ROWS:] else None
        mission = evidence.overview.mission
        time = None if mission is None else f"The mission is {figures.duration(mission, evidence.overview.units)}."
        has_band = any(each and curves.band(each.figure) for each in evidence.overview.conditions.values())
        yield remark(
            more, time, _MARGIN * any(row.margin for row in rows), _ORDER, curves.NOT_JUDGED if has_band else None
        )
    elif evidence.sequences and evidence.sequences.end_states:
        count = len(evidence.sequences.end_states)
        yield end_state_grid(evidence.sequences, _MOST_ROWS)
        yield remark(f"These are the {_MOST_ROWS} leading of {count:,} end states." if count > _MOST_ROWS else None)
    if failing:
        cells: list[Sequence[Text]] = [
            [_named(each), wording.outcome(each, 6), verdict_span(standing_of(each))]
            for each in failing[:_MOST_FAILING]
        ]
        yield Grid(["Other requirements that are not met", "Answer", "Verdict"], cells)
        yield remark(f"There are {len(failing) - _MOST_FAILING:,} more." if failing[_MOST_FAILING:] else None)
    for title, text in _cautions(evidence):
        yield Paragraph([strong(title), " ", sentence(text)], "caution")


def all_conditions(evidence: Evidence) -> Section | None:
    """The section with the full table of conditions. None if the first page has room for them all."""
    rows = _rows(evidence)
    return Section("Failure conditions", [_grid(evidence, rows)]) if rows[_MOST_ROWS:] else None


def _rows(evidence: Evidence) -> list[overview.Row]:
    return list(overview.rows(evidence.model, evidence.overview, evidence.review.verdicts))


def _headline(verdicts: Sequence[Verdict]) -> Paragraph:
    standings = [standing_of(each) for each in verdicts if each.asserted is not None]
    if not standings:
        return Paragraph(strong("The model states no requirements."))
    met, unmet, undecided = map(standings.count, (Standing.MET, Standing.NOT_MET, Standing.UNDECIDED))
    said = [f"Requirements met: {met} of {len(standings)}."]
    said += [f"Not met: {unmet}."] * bool(unmet) + [f"Undecided: {undecided}."] * bool(undecided)
    return Paragraph(" ".join(said), "good" if met == len(standings) else "bad")


def _grid(evidence: Evidence, rows: Sequence[overview.Row]) -> Grid:
    def cells(row: overview.Row) -> list[Text]:
        failing = (Line([Span(f"{standing_of(each).word}: ", "bad"), _named(each)], True) for each in row.failing[:3])
        more = small(f"and {len(row.failing) - 3} more") if row.failing[3:] else None
        name: Text = [strong(row.event), small(overview.description(evidence.model, row.event)), *failing, more]
        figure: Text = [row.figure, small(row.about)]
        return [
            name if row.is_first else None,
            figure,
            row.limit,
            row.margin,
            row.order,
            [verdict_span(row.standing), small(row.remark)],
        ]

    return Grid(overview.HEADER, list(map(cells, rows))).without_empty_columns()


def _named(verdict: Verdict) -> Text:
    query = " ".join(verdict.query.split())
    return verdict.label or code(wording.shortened(query, _LONGEST_NAME))


def _other_failures(evidence: Evidence) -> list[Verdict]:
    """The requirements that are not met, and that no condition's row speaks of."""
    model = evidence.model
    return [
        verdict
        for statement, verdict in zip(model.queries, evidence.review.verdicts, strict=True)
        if not verdict.requirement_met
        and not (isinstance(statement.node, Query) and measured_by(model, statement.node))
    ]


def _cautions(evidence: Evidence) -> Iterator[tuple[str, str]]:
    """What a reader must know before relying on any figure."""
    model, units = evidence.model, units_of(evidence.model)
    if reasons := dict.fromkeys(
        filter(None, (wording.reason(each) for each in evidence.answers if not each.status.complete))
    ):
        title = "Some figures are unknown, or only bounded." if evidence.complete else "This analysis is partial."
        yield title, " ".join(reasons)
    # A curve says itself what it leaves out.
    leading = [evidence.overview, *evidence.review.verdicts, *([evidence.sequences] if evidence.sequences else [])]
    if left_out := notes.left_out(combine(*(each.status for each in leading)), units):
        yield "Some figures leave a part out.", left_out
    if lacking := [
        each for each in evidence.review.verdicts if each.asserted and each.holds and each.without_attribute
    ]:
        said = (f"Line {each.line}: {wording.caveat(each)}" for each in lacking[:_MOST_FAILING])
        yield f"{counted(len(lacking), 'requirement')} on diversity met with attributes missing.", " ".join(said)
    found = [each for each in evidence.review.diagnostics if each.code != "assertion-failed"]
    counts = {level: sum(each.severity == level for each in found) for level in ("error", "warning")}
    if any(counts.values()):
        where = (
            "See “Warnings and notes”." if Part.WARNINGS in evidence.brief.parts else "`faultlens check` lists them."
        )
        yield f"The model has {' and '.join(counted(count, level) for level, count in counts.items() if count)}.", where
    time = [] if model.override is None else [f"mission time {figures.duration(model.override, units)}"]
    if changed := [*overrides(model), *time]:
        yield "Values of the files are overridden:", f"{'; '.join(changed)}."
    if others := [name for name in model.tops if name not in evidence.overview.conditions]:
        yield "Only the events that were asked for are analysed.", f"The model also has the tops {listed(others, 8)}."
    if evidence.passed_over:
        rest = counted(len(evidence.passed_over), "other")
        yield f"Details are given for {counted(len(evidence.detailed), 'event')}.", f"For the {rest}, give `--event`."
    if not evidence.overview.conditions:
        yield "No end state is detailed.", "Name those that matter in `toplevel`, or with `--event`."
    if omitted := [part.value for part in Part if part not in (*evidence.brief.parts, Part.SUMMARY)]:
        yield "These sections were left out on request:", f"{', '.join(omitted)}."
