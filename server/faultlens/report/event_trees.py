"""The sections on event trees: the figures of sequences and end states, and the drawings."""

from collections import Counter
from collections.abc import Iterator, Sequence

from faultlens.analysis.sequence_ranks import Ranked, ranked
from faultlens.analysis.sequences import Row, Sequences
from faultlens.model.graph import Model
from faultlens.present import event_tree, wording
from faultlens.present.sequences import end_state_columns, ranked_columns, total_line
from faultlens.present.table import Table
from faultlens.report.content import Block, Grid, Picture, Section, Span, Text, code, remark, small, when_said
from faultlens.report.tiles import tiles
from faultlens.syntax.words import spell

# What a page holds at the scale at which the smallest text has 7 pt.
_ROOM = 1080, 620
# With more sequences than these, their logic is left to the drawings.
_MOST_SPELLED_OUT = 40


def end_state_grid(answer: Sequences, most: int | None = None) -> Grid:
    names = ranked(answer).end_states[:most]
    counts = Counter(row.end_state for row in answer.rows)
    content = end_state_columns(answer, names)
    rows = [[name, f"{counts[name]:,}", *row] for name, row in zip(names, content.rows, strict=True)]
    return Grid(["End state", "Sequences>", *content.header], rows)


def sequence_grid(model: Model, answer: Sequences, listed: Sequence[Ranked]) -> Grid:
    content = Table(*ranked_columns(answer, listed))
    logic = _logic(model) if len(listed) <= _MOST_SPELLED_OUT else {}

    def named(row: Row) -> Text:
        return [row.name, small(model.events[row.event].description), small(code(logic.get(row.event, "")))]

    has_ends = len({each.row.end_state for each in listed}) > 1
    rows = [
        [str(each.rank), each.row.initiator, named(each.row), *[each.row.end_state] * has_ends, *figures]
        for each, figures in zip(listed, content.rows, strict=True)
    ]
    return Grid(["Rank>", "Initiator", "Sequence", *["End state"] * has_ends, *content.header], rows)


def _logic(model: Model) -> dict[str, str]:
    """For each sequence, the events that fail, and after `!` those that work."""
    paths: dict[str, list[str]] = {}
    for tree in model.event_trees.values():
        for path in tree.paths:
            text = " ".join(("" if failed else "!") + spell(word.text) for word, failed in path.conditions)
            paths.setdefault(tree.sequences[path.sequence.text].event, []).append(text or "always")
    return {
        event: "; or ".join(texts) if len(texts) <= 4 else f"{len(texts):,} paths" for event, texts in paths.items()
    }


def sequence_section(model: Model, answer: Sequences) -> Section:
    ranking = ranked(answer)
    parts = [Section("End states", [end_state_grid(answer)])] if answer.end_states else []
    listing = [sequence_grid(model, answer, ranking.sequences), remark(total_line(answer, ranking))]
    logic = "Under a sequence's name are the events that fail, and after ! those that work."
    listing.append(remark(logic) if len(answer.rows) <= _MOST_SPELLED_OUT else None)
    year = "A year has 8,760 h." if answer.units.frequency == "/y" else None
    note = remark(when_said(answer.measure, answer), year, wording.caveat(answer))
    return Section("Sequences", [note], [*parts, Section("Ranked sequences", listing)])


def drawing_section(model: Model, answer: Sequences) -> Section:
    drawings = (each for pair in enumerate(model.event_trees, 1) for each in _drawn(model, answer, *pair))
    return Section("Event trees", [remark(event_tree.key(answer)), *drawings], wide=True)


def _drawn(model: Model, answer: Sequences, number: int, initiator: str) -> Iterator[Block]:
    """The pictures of one event tree: whole for the screen and, if it is large, in parts with headings for paper."""
    whole, title = event_tree.draw_event_trees(model, answer, initiator), f"Event tree {number}"
    parts = tiles(whole, *_ROOM)
    yield Picture(whole, "events", title, only_on="screen" if parts else None)
    for row, column, svg in parts:
        place = f" row {row} of {parts[-1].row}, column {column} of {parts[-1].column}"
        yield Picture(svg, "events", [title, Span(place, "quiet")], only_on="paper")
