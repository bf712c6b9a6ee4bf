"""The panel's tabs that are tables of events: the overview, the sequences and the effects.

`Table` in `vscode-extension/src/protocol.ts` has their shape.
"""

from collections import Counter
from collections.abc import Sequence

from faultlens.analysis.answers import Verdict
from faultlens.analysis.effects import Effects
from faultlens.analysis.overview import Overview
from faultlens.analysis.sequence_ranks import ranked
from faultlens.analysis.sequences import Sequences
from faultlens.ide.results.lists import Json, note
from faultlens.model.graph import Model
from faultlens.present import overview as conditions
from faultlens.present.effects import effect_table, effective, explanation
from faultlens.present.requirements import Standing, standing_of
from faultlens.present.sequences import end_state_columns, overlap, ranked_columns, total_line
from faultlens.present.table import Table

_MOST_ROWS = 100


def tree_of(model: Model, event: str | None) -> str | None:
    """The first event tree that has this event as its initiator, a sequence or an end state."""
    for name, tree in model.event_trees.items() if event else ():
        if event == name or any(event in (each.event, each.end_state) for each in tree.sequences.values()):
            return name
    return None


def _cell(text: str, small: str = "", tone: str | None = None) -> Json:
    return {"text": text, "small": small, "tone": tone}


def _row(model: Model, event: str, *cells: Json | str) -> Json:
    shown = [_cell(each) if isinstance(each, str) else each for each in cells]
    return {"event": event, "tree": tree_of(model, event), "cells": shown}


def _table(title: str, header: Sequence[str], rows: Sequence[Json], remark: str) -> Json:
    columns = [{"title": each.rstrip(">"), "isFigure": each.endswith(">")} for each in header]
    return {"title": title, "columns": columns, "rows": rows, "note": remark}


def _shortened(count: int, noun: str) -> str:
    return f"The {_MOST_ROWS} leading of {count:,} {noun} are shown." if count > _MOST_ROWS else ""


def overview(model: Model, answer: Overview, verdicts: Sequence[Verdict | None], left_out: int) -> list[Json]:
    rows = []
    for row in conditions.rows(model, answer, verdicts):
        tone = "bad" if row.standing.is_bad else "good" if row.standing is Standing.MET else None
        name = _cell(row.event, conditions.description(model, row.event), "link") if row.is_first else ""
        failing = ", ".join(filter(None, [*(f"line {each.line}" for each in row.failing), row.remark]))
        figure, verdict = _cell(row.figure, row.about), _cell(row.standing.word, failing, tone)
        rows.append(_row(model, row.event, name, figure, row.limit, row.margin, row.order, verdict))
    standings = Counter(standing_of(each) for each in verdicts if each and each.asserted is not None)
    tally = ", ".join(f"{count} {standing.word}" for standing, count in sorted(standings.items()))
    said = [f"All requirements: {tally}." if tally else "", f"{left_out:,} more are not shown." if left_out else ""]
    return [_table("Failure conditions", conditions.HEADER, rows, note(answer, *said))]


def sequences(model: Model, answer: Sequences, chosen: str | None) -> list[Json]:
    """The tables of end states and of sequences.

    Choosing an end state, or a sequence of it, lists only its sequences.
    """
    end = (
        chosen
        if chosen in answer.end_states
        else next((row.end_state for row in answer.rows if row.event == chosen), None)
    )
    ranking = ranked(answer, end)
    listed, ends = ranking.sequences[:_MOST_ROWS], ranking.end_states
    content = Table(*ranked_columns(answer, listed))
    rows = [
        _row(
            model,
            row.event,
            str(rank),
            _cell(row.event, model.events[row.event].description, "link"),
            *[row.end_state or ""] * (not end),
            *figures,
        )
        for (rank, row, _, _), figures in zip(listed, content.rows, strict=True)
    ]
    header = ["#>", "Sequence", *["End state"] * (not end), *content.header]
    said = _shortened(len(ranking.sequences), "sequences"), overlap(ranking) if end else total_line(answer, ranking)
    tables = [_table(f"Sequences of {end}" if end else "All sequences", header, rows, note(answer, *said))]
    if not ends:
        return tables
    totals = end_state_columns(answer, ends)
    rows = [_row(model, name, _cell(name, tone="link"), *row) for name, row in zip(ends, totals.rows, strict=True)]
    of_ends = _table("End states", ["End state", *totals.header], rows, "")
    return [*tables, of_ends] if end else [of_ends, *tables]


def effects(model: Model, answer: Effects, selected: str | None) -> list[Json]:
    names = effective(answer)
    shown = names[:_MOST_ROWS] + [name for name in names[_MOST_ROWS:] if name == selected]
    owners, content = effect_table(answer, shown)
    rows = [
        _row(model, owner, name and _cell(name, answer.events[name].description, "link"), *cells)
        for owner, (name, *cells) in zip(owners, content.rows, strict=True)
    ]
    return [
        _table(
            f"Effects on {', '.join(answer.tops)}",
            content.header,
            rows,
            note(answer, _shortened(len(names), "events"), explanation(answer)),
        )
    ]
