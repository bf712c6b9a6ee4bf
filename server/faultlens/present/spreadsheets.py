"""Answers as CSV, for the command line and the editor. A file travels alone, so each row says what is left out."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain

from faultlens.analysis.answers import CutSets, EventImportance, Importance, WeighedSet
from faultlens.analysis.notes import WithinParts
from faultlens.analysis.sets.listing import blocks
from faultlens.formats.spreadsheet import lines, text_cell
from faultlens.present.notes import left_out, sentences
from faultlens.present.numbers import exact_once_rounded, exact_or_empty, whole
from faultlens.present.wording import orders, ranking, reason
from faultlens.syntax.measures import PROB

# So many sets are read before the first is written, to see whether a cutoff leaves any out.
_READ_AHEAD = 10_000


def _omissions(answer: CutSets, ahead: int, events: int) -> list[str]:
    found, notes = answer.found, []
    if not answer.status.complete:
        notes.append(f"The analysis is partial. {reason(answer)} {ranking(answer)}".strip())
    elif not answer.listed_all:
        notes.append(f"Cut short at {whole(len(answer.sets))} of {whole(found)} sets.")
    if answer.selection.max_order is not None and answer.selection.max_order < events:
        notes.append(f"Only sets up to order {answer.selection.max_order} were sought.")
    if answer.selection.cutoff and (ahead < found or not answer.status.complete):
        notes.append(f"Only sets with a {answer.measure.noun} of {answer.selection.cutoff!r} or more are listed.")
    if answer.status.complete and answer.status.leaves_out:
        notes.append(left_out(answer.status, answer.units))
    elif answer.status.complete and answer.figure.value is None and not answer.status.missing:
        notes.append(reason(answer) or "")
    return notes


def sets_csv(answer: CutSets, sets: Iterable[WeighedSet], names: Collection[str]) -> Iterator[bytes]:
    """A row for each cut or path set, with one event in each cell. `names` are the model's basic events."""
    rest, first, ahead = blocks(sets), [], 0
    while ahead < _READ_AHEAD and (block := next(rest, None)):
        first.append(block)
        ahead += len(block.orders)
    note = " ".join(_omissions(answer, min(ahead, _READ_AHEAD), len(names)))
    width = max(answer.by_order, default=0)
    state = f"{exact_or_empty(answer.mission)},{'false' if note else 'true'}"
    max_order = "" if answer.selection.max_order is None else str(answer.selection.max_order)
    scope = ",".join(
        [
            "path" if answer.selection.paths else "cut",
            max_order,
            exact_or_empty(answer.selection.cutoff),
            note and text_cell(note),
        ]
    )
    header = ["rank", "order", answer.measure.noun.replace(" ", "_"), "mission", "complete"]
    header += [*(f"event {number + 1}" for number in range(width)), "kind", "max_order", "cutoff", "note"]
    header += ["orders"] * (answer.orders is not None)
    yield from map(str.encode, lines(header, (), [*names, note, *("→" for _ in answer.orders or ())]))
    # By a set's order, what goes before and after its events.
    starts = [state, *[f"{state},"] * width]
    ends = [f"{',' * (width - order)},{scope}\r\n" for order in range(width + 1)]
    if answer.orders is not None and first:
        for rank, each in enumerate(answer.sets, 1):
            size, events, text = len(each.events), ",".join(map(text_cell, each.events)), orders(answer, each.events)
            figure = "" if each.value is None else exact_once_rounded(each.value, each.log)
            row = f"{rank},{size},{figure},{starts[size]}{events}{ends[size].rstrip()}"
            yield f"{row},{text and text_cell(text)}\r\n".encode()
        return
    if note and not first:
        # A header alone would say that there are no sets.
        yield f",,,{state}{ends[0].rstrip()}{',' * (answer.orders is not None)}\r\n".encode()
    written = 0
    for block in chain(first, rest):
        figures = block.for_each_set(["" if p is None else exact_once_rounded(p, log) for p, log in block.runs])
        rows = enumerate(zip(block.orders, figures, block.joined(text_cell, ","), strict=True), written + 1)
        written += len(figures)
        yield "".join(
            [f"{rank},{n},{figure},{starts[n]}{events}{ends[n]}" for rank, (n, figure, events) in rows]
        ).encode()


def importance_csv(answer: Importance) -> Iterator[bytes]:
    mission = exact_or_empty(answer.mission)
    note = "" if answer.status.complete else f"The importance is unknown. {reason(answer)}"
    basis = "" if answer.measure == PROB else f"The measures are those of the {answer.measure.noun}."
    within = sentences((each for each in answer.status.notes if isinstance(each, WithinParts)), answer.units)
    remark = " ".join(filter(None, [basis, left_out(answer.status, answer.units), within]))
    state = [mission, str(not answer.status.leaves_out).lower(), remark and text_cell(remark)]
    rows = [[text_cell(name), *map(exact_or_empty, each), *state] for name, each in answer.events.items()]
    header = ["event", *EventImportance._fields, "mission", "complete", "note"]
    if answer.intervals:
        # The columns of the exact figures stay empty, so that nothing takes a bound for one.
        note = f"Only proven intervals are known. {reason(answer)}"
        header += [f"{measure}_{end}" for measure in EventImportance._fields[1:] for end in ("lower", "upper")]
        for name, (least, most) in answer.intervals.items():
            ends = [exact_or_empty(end) for pair in zip(least[1:], most[1:], strict=True) for end in pair]
            unknown = [""] * len(least[1:])
            rows.append(
                [text_cell(name), exact_or_empty(least.probability), *unknown, mission, "false", text_cell(note), *ends]
            )
    elif note:
        rows = [["", *[""] * len(EventImportance._fields), mission, "false", text_cell(note)]]
    return map(str.encode, lines(header, rows, [*answer.events, *answer.intervals, note, remark]))
