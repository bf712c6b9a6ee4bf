"""Decides which columns of a table are read as data, and says what is doubtful about them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from faultlens.formats.tables.cells import Row, rewritings, text_at
from faultlens.formats.tables.headings import Column, Header
from faultlens.formats.tables.numbers import parts_of
from faultlens.formats.tables.spellings import ADVICE, BLANKS, COUNTED, DATA_WORDS, Role
from faultlens.formats.tables.units import unit_in
from faultlens.model.expressions.numbers import BadValue
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.units import PERIODS, SHOWN_UNITS
from faultlens.syntax.words import listed
from faultlens.tuples import NamedTuple

# Among columns for one key, the first of these is read, after one that has the language's own word.
_PREFERRED = (Role.UNDETECTED, Role.DANGEROUS)
# CAFTA's calculation type and factor, from which it has computed the column `Prob`.
_OF_CAFTA = {"prob", "c", "factor"}
# Endings of a heading that are read as a unit, and what else each may stand for.
_SUFFIXES = {("mttf", "d"): "dangerous", ("mttf", "s"): "safe"}


class Columns(NamedTuple):
    """What the columns of a table are used for. Each column is given by its place, counted from 0."""

    data: dict[int, Column]
    units: list[int]
    description: int | None
    attributes: dict[int, Column]


@lru_cache(maxsize=4096)
def is_blank(text: str) -> bool:
    return not text or (len(text) < 16 and "".join(text.lower().split()) in BLANKS)


def filled(rows: Sequence[Row], place: int) -> list[str]:
    return [text for row in rows if not is_blank(text := text_at(row, place))]


def sort_columns(header: Header, rows: Sequence[Row]) -> Columns:
    data: dict[str, int] = {}
    by_preference = sorted(
        enumerate(header.columns),
        key=lambda pair: (not pair[1].is_own, *(pair[1].meaning is not each for each in _PREFERRED)),
    )
    for place, column in by_preference:
        if column.is_own and column.unknown_unit:
            problem = f"`{column.unknown_unit}` is no unit for this column. The units are {', '.join(SHOWN_UNITS)}."
            raise BadValue(problem, column.heading)
        if column.key in data and column.is_own:
            raise BadValue(f"The table has two columns for `{column.key}`.", column.heading, "duplicate-definition")
        if column.key and not column.unknown_unit and (column.is_own or _unit_fits(column)):
            data.setdefault(column.key, place)
    # Only together are they a law. Alone, they are the statistics of some other figure.
    if ("mean" in data) != ("stddev" in data):
        data = {key: place for key, place in data.items() if key not in ("mean", "stddev")}
    rest = {at: each for at, each in enumerate(header.columns) if at != header.name and at not in data.values()}
    units = [place for place, column in rest.items() if _holds_units(column, filled(rows, place))]
    descriptions = sorted(
        (place for place, column in rest.items() if column.meaning is Role.DESCRIPTION),
        key=lambda place: rest[place].spelling != "description",
    )
    return Columns(
        {place: header.columns[place] for place in sorted(data.values())},
        units,
        descriptions[0] if descriptions else None,
        {place: column for place, column in rest.items() if place not in (*units, *descriptions[:1])},
    )


def _unit_fits(column: Column) -> bool:
    """Whether a column's unit suits its key. `Dangerous (%)` is a share of the failures, and no rate."""
    return column.unit is None or column.unit.name != "%" or not column.power


def _holds_units(column: Column, cells: Sequence[str]) -> bool:
    """Whether a column holds units of measure, and not a plant's units such as `Unit 2`, `A` or `D`."""
    return column.meaning is Role.UNIT and any(
        unit_in(text) and (len(text) > 1 or not text.isupper()) for text in cells
    )


def counts_failures(column: Column) -> bool:
    return column.key is None and any(word in column.heading.text.lower() for word in COUNTED)


def unread(column: Column, why: str = "") -> Diagnostic:
    text = column.heading.text.lower()
    advice = why or next(
        (advice for words, advice in ADVICE.items() if re.search(words, text)),
        "If it is, call it `lambda`, `mttf`, `mttr`, `test` (the interval), `coverage` (of that test), `dorm`, "
        "`prob` or `frequency`, with its unit in brackets; or work it into those.",
    )
    what = f"The column `{column.heading.text}`" if column.heading.text else "A column without a heading"
    message = f"{what} may be data, but is not read, so no figure reflects it. {advice}"
    return Diagnostic("unread-data", "warning", message, column.heading.span())


def remarks(header: Header, columns: Columns, rows: Sequence[Row]) -> Iterator[Diagnostic]:
    """Diagnostics on the columns that are not read as data, and on headings that have two readings."""
    texts = {column.heading.text.lower() for column in header.columns}
    plain, names = [], header.columns[header.name]
    if names.meaning is not Role.NAME:
        message = f"No column is called `name`, so the events are named by the first: `{names.heading.text}`."
        yield Diagnostic("unknown-column", "note", message, names.heading.span())
    for place, column in columns.attributes.items():
        is_cafta = texts >= _OF_CAFTA and column.heading.text.lower() in _OF_CAFTA
        if not is_cafta and _looks_like_data(column, filled(rows, place)):
            yield unread(column, _why_unread(column, columns))
        elif column.heading.text:
            plain.append(column.heading)
    if plain:
        message = f"These columns are kept as attributes, and change no figure: {listed([e.text for e in plain], 30)}."
        yield Diagnostic("unknown-column", "note", message, plain[0].span())
    for column in columns.data.values():
        if column.key == "mean":
            message = (
                f"`{column.heading.text}` is read as the mean of the logarithm of a log-normal life. If it is the mean "
                "of a datum, call it `prob`, `lambda` or `frequency`, with its unit in brackets."
            )
            yield Diagnostic("ambiguous-value", "warning", message, column.heading.span())
        other = "minimum" if column.suffix == "min" else _SUFFIXES.get((column.key or "", column.suffix))
        if other:
            stem, read_as = column.key or "", SHOWN_UNITS[column.unit.name if column.unit else "h"]
            message = (
                f"`{column.heading.text}` is read as `{stem}` in {read_as}, but its `{column.suffix}` may stand for "
                f"“{other}”, with any unit. Put the unit in brackets, as in `{stem} (y)`."
            )
            fixes = rewritings(column.heading, [f"{stem} ({unit})" for unit in ("h", "y", column.suffix)])
            yield Diagnostic("ambiguous-value", "warning", message, column.heading.span(), fixes=fixes)


def _looks_like_data(column: Column, cells: Sequence[str]) -> bool:
    if not cells or column.meaning in (Role.SAFE, Role.HARMLESS, Role.NAME, Role.DESCRIPTION, Role.UNIT):
        return False
    numbers = [text for text in cells if parts_of(text) or text.lower() in PERIODS]
    if column.meaning is Role.DETECTED:
        return any(text.strip("0.,") for text in cells)
    is_named_so = any(word in column.heading.text.lower().replace("λ", "lambda") for word in DATA_WORDS)
    is_counter = column.heading.text in ("", "#") and all(map(str.isdigit, numbers))
    return bool(column.key) or is_named_so or (2 * len(numbers) >= len(cells) and not is_counter)


def _why_unread(column: Column, columns: Columns) -> str:
    if column.meaning is Role.DETECTED:
        return "Give detected failures an event of their own in the model, as in `X_DD lambda=… mttr=…;`."
    if column.unknown_unit:
        return f"`{column.unknown_unit}` is no unit. The units are {', '.join(SHOWN_UNITS)}."
    winner = next((each for each in columns.data.values() if each.key == column.key), None)
    return f"`{winner.heading.text}` is read as `{column.key}` in its place." if winner else ""
