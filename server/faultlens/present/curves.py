"""Means, frequencies and spreads in words and as CSV."""

from collections.abc import Iterator

from faultlens.analysis.answers import Valued
from faultlens.analysis.curves.timeline import Timeline, sil_of
from faultlens.analysis.curves.uncertainty import Uncertainty
from faultlens.formats.spreadsheet import lines, text_cell
from faultlens.present import figures, wording
from faultlens.present.numbers import counted
from faultlens.present.table import Column, Table
from faultlens.syntax.measures import AVG, FREQ, PEAK

NOT_JUDGED = (
    "A SIL here is the band of that figure alone. The architecture (fault tolerance, safe failure fraction) "
    "and systematic capability are not judged."
)


def band(answer: Valued) -> str:
    """The SIL band of a PFDavg or a PFH, in words. Empty for any other figure, and for one that leaves a part out."""
    level, mode = sil_of(answer), "high" if answer.measure.is_frequency else "low"
    return "" if level is None else f"{f'SIL {level}' if level else 'no SIL'} in {mode} demand"


def timeline_table(answer: Timeline, *, with_standard: bool = False) -> Table:
    """The figures that sum up an event's curves, with the one by the model's own measure first.

    IEC 61508's names and bands are given only `with_standard`, or where they are the model's own measure.
    """
    own, rows = answer.own, list[tuple[str, Valued, str]]()
    others = {AVG: answer.average, PEAK: answer.peak, FREQ: answer.frequency}
    if answer.needs_initiator:
        # Its probability is 0, which says nothing.
        others = {FREQ: answer.frequency}
    if own and not (with_standard and any(map(own.measure.same_figure_as, others))):
        rows.append((figures.title(own.measure) + figures.when_of(own), own, band(own)))
        others = {measure: each for measure, each in others.items() if not measure.same_figure_as(own.measure)}
    for measure, each in others.items():
        standard = f" ({each.measure.noun})" if with_standard and each.measure.sil_limits else ""
        rows.append((figures.title(measure) + standard, each, band(each) if with_standard else ""))
    return Table(
        Column("Figure", [name for name, _, _ in rows]),
        Column("Value", [figures.stated(each) for _, each, _ in rows], has_figures=True),
        Column("Band", [text for _, _, text in rows]),
    )


def not_judged(answer: Timeline) -> str:
    """The warning that a SIL band judges only the figure. Empty unless the model's own figure has a band."""
    return NOT_JUDGED if answer.own and band(answer.own) else ""


def uncertainty_table(answer: Uncertainty) -> Table:
    names = (
        "Mean",
        "Standard deviation",
        "5th percentile",
        "Median",
        "95th percentile",
        "With all data at their means",
    )
    spread, unit = answer.spread, figures.unit_of(answer.measure, answer.units)
    values: list[float | None] = [None] * len(names)
    if spread:
        values = [spread.mean, spread.deviation, *(quantile.value for quantile in spread.quantiles), spread.point]
    cells = [figures.number(value, None, unit, with_unit=True) for value in values]
    return Table(Column(f"Of the {answer.measure.noun}", names), Column("Value", cells, has_figures=True))


def sampling_note(answer: Uncertainty) -> str:
    spread, sampling = answer.spread, answer.sampling
    if spread is None:
        return ""
    if not spread.deviates:
        return "No datum of this figure is uncertain, so all samples are the same."
    clipped = (
        f"{counted(spread.clipped, 'draw')} out of range had to be clipped" if spread.clipped else "no draw was clipped"
    )
    drawn = f"{counted(sampling.samples, 'sample')} of {counted(spread.deviates, 'deviate')}"
    return f"{drawn}, with seed {sampling.seed}; {clipped}."


def timeline_csv(answer: Timeline) -> Iterator[bytes]:
    note = wording.reason(answer) or ""
    state = [str(answer.status.is_whole).lower(), note and text_cell(note)]
    points = [["" if value is None else repr(value) for value in each] for each in answer.points] or [["", "", ""]]
    header = ["time", "probability", "frequency", "complete", "note"]
    return map(str.encode, lines(header, (each + state for each in points), [note]))
