"""A sweep in words, as a table and as CSV."""

from collections.abc import Iterator, Sequence
from decimal import Context

from faultlens.analysis.answers import Verdict
from faultlens.analysis.margins import Point, Stretch, Sweep
from faultlens.formats.spreadsheet import lines, text_cell
from faultlens.present import notes, wording
from faultlens.present.numbers import counted, exact, exact_or_empty
from faultlens.present.table import Column, Table

_LONGEST_TITLE = 36


def where_it_holds(answer: Sweep) -> str:
    """The values at which all the requirements hold, in a few words such as `holds up to 4.36 y`."""
    within = answer.range
    if not answer.stretches:
        return (
            "undecided in its range"
            if any(each.is_undecided for each in answer.points)
            else "holds nowhere in its range"
        )

    def said(stretch: Stretch) -> str:
        low, high = within.text(stretch.rounded_low), within.text(stretch.rounded_high)
        if stretch.low == stretch.high:
            return f"at {low}"
        if stretch.low == within.low:
            return "in its whole range" if stretch.high == within.high else f"up to {high}"
        return f"from {low}" if stretch.high == within.high else f"from {low} to {high}"

    return f"holds {', and '.join(map(said, answer.stretches))}" + " (a part is left out)" * bool(answer.left_out)


def summary(answer: Sweep) -> str:
    within = answer.range
    if not answer.has_requirements:
        return "The model has no requirements, so there is no margin."
    if not answer.stretches and answer.is_jagged:
        return f"The requirements hold at some values of `{within.name}`, but fail where a test is just due."
    if not answer.stretches:
        return f"No value of `{within.name}` was found at which all the requirements hold."
    spans = (
        f"at {within.text(each.low)}"
        if each.low == each.high
        else f"from {within.text(each.rounded_low)} to {within.text(each.rounded_high)}"
        for each in answer.stretches
    )
    said = f"All the requirements hold for `{within.name}` {', and '.join(spans)}."
    if answer.drops_uncertainty:
        said += " But each value is taken as certain, in place of the distribution that the model gives."
    if answer.left_out:
        value, status = answer.left_out
        said += f" But at {within.text(value)} a figure leaves a part out. {notes.left_out(status, answer.units)}"
    return said


def method(answer: Sweep) -> str:
    """Sentences on how finely the range was searched, and on the values that stayed undecided."""
    within, undecided = answer.range, [each for each in answer.points if each.is_undecided]
    scale = "in equal ratios" if answer.is_logarithmic else "in equal steps"
    ends = f"from {within.text(within.low)} to {within.text(within.high)}"
    said = [f"{len(answer.points):,} values {ends} were tried, {scale}."]
    if answer.has_requirements:
        said.append("Each end is refined to 0.1% and rounded inwards. What is narrower than a step may be missed.")
    if answer.is_jagged:
        said.append("Other values hold only by where the last test falls in the mission, and are not counted.")
    if undecided:
        first = undecided[0]
        why = first.refusal or next((wording.reason(each) for each in first.verdicts if not each.requirement_met), None)
        count, value = counted(len(undecided), "value"), within.text(first.value)
        said.append(f"Undecided, and so not counted as holding: {count}, such as {value}. {why or ''}")
    return " ".join(said).strip()


def remedy(sweeps: Sequence[Sweep]) -> str:
    """A sentence on which parameter values, if any, make all the requirements hold. Empty without sweeps."""
    found = [
        f"`{each.range.name}` = {each.range.text(each.advice.value)}{_with_a_warning(each.advice)}"
        for each in sweeps
        if each.advice
    ]
    if found:
        return f"All the requirements hold with {', or with '.join(found)}."
    names = " or ".join(f"`{each.range.name}`" for each in sweeps)
    if jagged := next((each.range.name for each in sweeps if each.is_jagged), None):
        return f"The requirements hold at some values of `{jagged}`, but fail where a test is just due."
    return names and f"No value of {names} within its range was found at which all the requirements hold."


def _with_a_warning(point: Point) -> str:
    return ", though a figure then leaves a part out" * point.status.leaves_out


def fix_title(answer: Sweep, advice: Point) -> str:
    value = answer.range.text(advice.value)
    return f"Set `{answer.range.name}` to {value}, at which all requirements hold{_with_a_warning(advice)}"


def asked(answer: Sweep) -> Sequence[Verdict]:
    """The sweep's queries, given as the verdicts of the first point that has any."""
    return next((each.verdicts for each in answer.points if each.verdicts), ())


def title_of(verdict: Verdict, longest: int = _LONGEST_TITLE) -> str:
    text = " ".join((verdict.label or verdict.query.removeprefix("assert ").rstrip(";")).split())
    return wording.shortened(text, longest)


def _standing(point: Point) -> str:
    return "yes" if point.holds else "undecided" if point.is_undecided else "no"


def sweep_table(answer: Sweep) -> Table:
    points, within = answer.points, answer.range
    answers = (
        Column(
            f"Line {verdict.line}",
            [wording.headline(each.verdicts[place], 3) if each.verdicts else "refused" for each in points],
        )
        for place, verdict in enumerate(asked(answer))
    )
    values = Column(within.name, [within.text(Context(5).plus(each.value)) for each in points], has_figures=True)
    holds = Column("All hold", [_standing(each) * answer.has_requirements for each in points])
    return Table(values, holds, *answers).without_empty_columns()


def sweep_csv(answer: Sweep) -> Iterator[bytes]:
    """A row for each value, in hours or per hour, with the answer and the verdict of each query."""
    queries, rows = asked(answer), []
    for point in answer.points:
        notes = (wording.reason(each) for each in point.verdicts)
        note = point.refusal or " ".join(dict.fromkeys(filter(None, notes)))
        cells = [cell for each in point.verdicts for cell in _cells(each)] or [""] * 2 * len(queries)
        holds = "" if point.is_undecided or not answer.has_requirements else str(point.holds).lower()
        is_whole = point.refusal is None and all(each.status.is_whole for each in point.verdicts)
        rows.append(
            [
                exact(answer.range.in_base_unit(point.value)),
                holds,
                *cells,
                str(is_whole).lower(),
                note and text_cell(note),
            ]
        )
    titles = [
        text_cell(f"line {each.line} {kind}: {title_of(each, 200)}") for each in queries for kind in ("value", "holds")
    ]
    return map(
        str.encode,
        lines(["value", "requirements_met", *titles, "complete", "note"], rows, [*titles, *(row[-1] for row in rows)]),
    )


def _cells(verdict: Verdict) -> list[str]:
    """A query's two CSV cells: its value, and whether it holds or, for an assertion, is met."""
    amount, holds = verdict.amount, verdict.holds if verdict.asserted is None else verdict.requirement_met
    return [
        exact_or_empty(amount.value, amount.log),
        "" if verdict.holds is None else str(holds).lower(),
    ]
