"""The sections that give answers: verdicts, curves, spreads, cut sets and importance."""

import math
from collections.abc import Iterator, Sequence
from typing import TypeVar

from faultlens.analysis.answers import Answer, CutSets, Importance, Verdict
from faultlens.analysis.curves.timeline import Timeline
from faultlens.analysis.curves.uncertainty import Uncertainty
from faultlens.analysis.margins import Sweep
from faultlens.analysis.notes import Bearing
from faultlens.analysis.sequence_ranks import ranked
from faultlens.analysis.sequences import Sequences
from faultlens.model.graph import Model
from faultlens.present import curves, figures, listings, margins, plots, wording
from faultlens.present.charts import bar_chart
from faultlens.present.numbers import whole
from faultlens.present.overview import requirements_on
from faultlens.present.requirements import standing_of
from faultlens.present.sequences import overlap
from faultlens.present.sweep_plots import sweep_plots
from faultlens.present.table import Table, ratio
from faultlens.records import replace
from faultlens.report.content import (
    Block,
    Bullets,
    Grid,
    Line,
    Paragraph,
    Picture,
    Section,
    Span,
    Text,
    code,
    described,
    remark,
    sentence,
    small,
    strong,
)
from faultlens.report.event_trees import sequence_grid
from faultlens.report.evidence import EventResults, Evidence
from faultlens.report.summary import verdict_span

A = TypeVar("A", bound=Answer)
_BARS = 15
_MOST_RANKED = 50
_FEW_ORDERS, _MOST_ORDERS = 4, 40
_MOST_SEQUENCES = 10


def requirements(evidence: Evidence) -> Section:
    def row(verdict: Verdict) -> list[Text]:
        return [
            str(verdict.line),
            [Line(strong(verdict.label)), code(" ".join(verdict.query.split()))],
            [wording.outcome(verdict, 30), small(sentence(wording.caveat(verdict)))],
            None if verdict.asserted is None else verdict_span(standing_of(verdict)),
        ]

    rows = [row(each) for each in evidence.review.verdicts]
    content = Grid(["Line>", "Requirement or query", "Answer", "Verdict"], rows) if rows else None
    return Section("Requirements and queries", [content or Paragraph("The model states none.")])


def subject_section(evidence: Evidence, subject: EventResults) -> Section:
    model, name, answer = evidence.model, subject.event, subject.figure

    def unsaid(part: A) -> A:
        """An answer without the notes that explain the event's figure, since the section opens with those."""
        notes = (
            each
            for each in part.status.notes
            if each not in answer.status.notes or each.bearing is not Bearing.EXPLAINS
        )
        return replace(part, status=part.status._replace(notes=tuple(notes)))

    parts = [Section("Through the mission", _timeline(unsaid(subject.timeline)))] if subject.timeline else []
    if evidence.sequences and name in evidence.sequences.end_states:
        parts.insert(0, Section("Leading sequences", _sequences(model, evidence.sequences, name)))
    if subject.uncertainty:
        parts.append(Section("Uncertainty", _uncertainty(unsaid(subject.uncertainty))))
    parts.append(Section("Minimal cut sets", _cut_sets(model, unsaid(subject.sets))))
    parts.append(Section("Importance", _importance(model, unsaid(subject.importance))))
    verdicts = [each.verdict for each in requirements_on(model, name, evidence.review.verdicts) if each.verdict]
    standings: list[Text] = [
        [verdict_span(standing_of(each)), ": ", each.label or code(each.query), f" ({wording.outcome(each)})"]
        for each in verdicts
    ]
    content = [
        Paragraph(model.events[name].description) if model.events[name].description else None,
        Paragraph([f"{figures.title(answer.measure)}: ", strong(figures.stated(answer)), figures.when_of(answer)]),
        remark(wording.caveat(answer)),
        Bullets(standings) if standings else None,
    ]
    return Section(f"Results for {name}", content, parts)


def margin_section(sweeps: Sequence[Sweep]) -> Section:
    def content(answer: Sweep) -> Iterator[Block | None]:
        yield Paragraph(sentence(margins.summary(answer)))
        yield remark(margins.method(answer), wording.caveat(answer))
        yield from (Picture(plots.svg([each]), "plot") for each in sweep_plots(answer, only_changing=True))

    lead = Paragraph("Each parameter is varied alone. A figure that it does not change is not plotted.")
    return Section("Design margins", [lead], [Section(each.range.name, content(each)) for each in sweeps])


def _sequences(model: Model, answer: Sequences, end_state: str) -> Iterator[Block | None]:
    ranking = ranked(answer, end_state)
    count = len(ranking.sequences)
    yield sequence_grid(model, answer, ranking.sequences[:_MOST_SEQUENCES])
    more = f"These are the {_MOST_SEQUENCES} leading of its {count:,} sequences." if count > _MOST_SEQUENCES else None
    yield remark(more, overlap(ranking))


def _timeline(answer: Timeline) -> Iterator[Block | None]:
    content = curves.timeline_table(answer).without_empty_columns()
    yield Grid(content.header, content.rows)
    yield remark(wording.caveat(answer))
    yield from (Picture(plots.svg([each]), "plot") for each in plots.curves(answer))


def _uncertainty(answer: Uncertainty) -> Iterator[Block | None]:
    content = curves.uncertainty_table(answer)
    yield Grid(content.header, content.rows)
    yield remark(wording.caveat(answer), curves.sampling_note(answer))
    yield from (Picture(plots.svg([each]), "plot") for each in plots.spreads(answer))


def _members(model: Model, events: Sequence[str]) -> Text:
    if not any(model.events[name].description for name in events):
        return wording.names(events)
    return [Line([name, Span(f"  {model.events[name].description}".rstrip(), "quiet")]) for name in events]


def _cut_sets(model: Model, answer: CutSets) -> Iterator[Block | None]:
    ranking = "smallest" if answer.status.missing else "leading"
    listed = ""
    if len(answer.sets) < answer.found:
        listed = f" The {ranking} {len(answer.sets):,}{'' if answer.ranked else ' of those found'} are listed."
    orders = f": {wording.by_order(answer.by_order)}" if 0 < len(answer.by_order) <= _FEW_ORDERS else ""
    yield Paragraph(f"{answer.event} has {wording.set_count(answer)}{orders}.{listed}")
    if len(answer.by_order) > _FEW_ORDERS:
        longest = math.log(max(answer.by_order.values()) + 1)
        bars = [
            (f"order {order}", math.log(count + 1) / longest, whole(count)) for order, count in answer.by_order.items()
        ]
        more = f", the lowest {_MOST_ORDERS}" if bars[_MOST_ORDERS:] else ""
        yield _bars(f"Cut sets by order{more} (logarithmic scale)", bars[:_MOST_ORDERS])
    if sets := wording.shown_sets(answer):
        columns = (column(answer, sets) for column in (listings.set_orders, listings.set_figures, listings.set_shares))
        content = Table(*columns).without_empty_columns()
        rows = [
            [str(rank), _members(model, each.events), str(len(each.events)), *row]
            for rank, (each, row) in enumerate(zip(sets, content.rows, strict=True), 1)
        ]
        yield Grid(["Rank>", "Events", "Order>", *content.header], rows)
    yield remark(wording.caveat(answer))


def _bars(title: str, bars: Sequence[tuple[str, float, str]]) -> Picture:
    return Picture(bar_chart(title, bars), "chart", title)


def _importance(model: Model, answer: Importance) -> Iterator[Block | None]:
    names = listings.ranked_events(answer)
    if not names:
        is_empty = answer.status.complete and not answer.status.notes
        yield Paragraph("No basic event is below it." if is_empty else "Importance is unknown.")
        yield remark(wording.caveat(answer))
        return
    critical = [(name, each.criticality) for name, each in answer.events.items() if each.criticality][:_BARS]
    if critical:
        longest = max(abs(value) for _, value in critical)
        bars = [(name, max(value, 0) / longest, ratio(value)) for name, value in critical]
        yield _bars("Criticality of the leading basic events", bars)
    if names[_MOST_RANKED:]:
        yield Paragraph(f"The {_MOST_RANKED} most critical of {len(names):,} basic events are listed.")
    content = listings.importance_table(answer, names[:_MOST_RANKED])
    yield Grid(content.header, [[described(name, model.events[name].description), *row] for name, *row in content.rows])
    yield remark(wording.caveat(answer))
