"""The figures of sequences and end states, as columns for people and as CSV."""

from collections.abc import Iterator, Sequence

from faultlens.analysis.answers import Figure
from faultlens.analysis.sequence_ranks import Ranked, Ranking
from faultlens.analysis.sequences import Consequence, Row, Sequences
from faultlens.formats.spreadsheet import lines, text_cell
from faultlens.present import figures, notes, published, wording
from faultlens.present.numbers import counted, exact_or_empty, percentage
from faultlens.present.table import Cell, Column, Table
from faultlens.syntax.measures import Measure

NAMES = ("initiator", "name", "end_state")
_FIGURES = ("probability", "lower", "upper", "frequency", "frequency_lower", "frequency_upper")
_OWN_FIGURES = ("value", "value_lower", "value_upper")


def figure_columns(answer: Sequences, rows: Sequence[Consequence]) -> list[Column]:
    """A column for each measure in which some row has a figure, the frequency first.

    A last column has the probabilities given the initiator, if a row has one or there is no other column.
    """
    by_measure: dict[Measure, dict[int, Figure]] = {}
    for kind in ("frequency", "figure"):
        for place, row in enumerate(rows):
            figure: Figure | None = getattr(row, kind)
            # Where the initiator has happened for certain, the figure is the one that is given it.
            if figure and (row.given is None or figure[1:] != row.given[1:] or figure.measure.is_per_hour):
                by_measure.setdefault(figure.measure, {})[place] = figure
    columns = []
    for measure, found in by_measure.items():
        cells = [figures.cell(found[place], answer.units) if place in found else "" for place in range(len(rows))]
        columns.append(Column(figures.heading(measure, answer.units), cells, has_figures=True))
    given = next((row.given for row in rows if row.given), None)
    if given or not columns:
        title = f"{figures.title(given.measure) if given else 'Probability'} given the initiator"
        columns.append(Column(title, [_given(answer, row) for row in rows], has_figures=True))
    return columns


def end_state_columns(answer: Sequences, names: Sequence[str]) -> Table:
    """The figures of end states.

    A row names no initiator, so probabilities given the initiator are shown only if some row has no other figure.
    """
    rows = [answer.end_states[name] for name in names]
    if all(row.frequency or (row.figure and row.figure != row.given) for row in rows):
        rows = [row._replace(given=None) for row in rows]
    return Table(*figure_columns(answer, rows)).without_empty_columns()


def ranked_columns(answer: Sequences, rows: Sequence[Ranked]) -> list[Column]:
    """The figures of ranked sequences, and their shares."""
    shares = [percentage(each.share) for each in rows]
    of_ends = [percentage(each.end_state_share) for each in rows]
    columns = [
        *figure_columns(answer, [each.row.consequence for each in rows]),
        Column("Share", shares, has_figures=True),
        Column("Of its end state", of_ends if of_ends != shares else [], has_figures=True),
    ]
    return [column for column in columns if any(cell != "" for cell in column.cells)]


def total_line(answer: Sequences, ranking: Ranking) -> str:
    if ranking.total is None:
        return f"The figures of these sequences cannot be added up. {overlap(ranking)}".strip()
    ending = sum(not each.row.goes_on for each in ranking.sequences)
    count = counted(ending, "sequence") + " that go on in no other tree" * (ending < len(ranking.sequences))
    noun = ranking.total.measure.noun
    return f"Sum of the {count}: {noun} {figures.text(ranking.total, answer.units)}. {overlap(ranking)}".strip()


def overlap(ranking: Ranking) -> str:
    """A warning if the sequences of an end state add up to more than that end state; else empty."""
    sums: dict[str | None, float] = {}
    for each in ranking.sequences:
        sums[each.row.end_state] = sums.get(each.row.end_state, 0.0) + (each.end_state_share or 0.0)
    is_over = any(total > 1.001 for total in sums.values())
    return "Some sequences of one end state can happen together, so their shares of it pass 100%." * is_over


def _given(answer: Sequences, row: Consequence) -> Cell:
    if row.given:
        return figures.cell(row.given, answer.units)
    return "" if row.figure else "(several initiators)" if row.several_initiators else "undefined"


def sequences_csv(answer: Sequences, listed: Sequence[Row] | None = None) -> Iterator[bytes]:
    """A row for each sequence, or only for those that are `listed`."""
    listed = answer.rows if listed is None else listed
    headings = (*NAMES, "file") if len({row.file for row in answer.rows}) > 1 else NAMES
    common = "" if answer.status.complete else wording.reason(answer) or ""
    if len(listed) < len(answer.rows):
        common = f"Only the {len(listed):,} leading of {len(answer.rows):,} sequences are listed. {common}".strip()
    rows, texts = [], [common]
    for row in listed:
        fields, names = published.of_consequence(row.consequence), [getattr(row, key) or "" for key in headings]
        note = common or notes.sentences((each for each in row.consequence.notes if each.leaves_out), answer.units)
        log = row.consequence.given.log if row.consequence.given else None
        numbers = {
            key: exact_or_empty(fields[key], log if key in _FIGURES[:3] else None) for key in (*_FIGURES, *_OWN_FIGURES)
        }
        state = [str(not note).lower(), note and text_cell(note), fields["measure"] or ""]
        rows.append(
            [
                *(name and text_cell(name) for name in names),
                *map(numbers.__getitem__, _FIGURES),
                *state,
                *map(numbers.__getitem__, _OWN_FIGURES),
            ]
        )
        texts += [*names, note]
    return map(str.encode, lines([*headings, *_FIGURES, "complete", "note", "measure", *_OWN_FIGURES], rows, texts))
