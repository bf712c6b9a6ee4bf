"""Finds units and data that a table mentions where they are not read: in titles, footnotes and other columns."""

import re
from collections.abc import Iterator, Sequence

from faultlens.formats.tables.cells import Row, text_at
from faultlens.formats.tables.columns import Columns
from faultlens.formats.tables.headings import Header
from faultlens.formats.tables.spellings import STATED, Role
from faultlens.formats.tables.units import with_plain_signs
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.tree import Word

_TIMES = r"(?:years?|yrs?|months?|weeks?|days?|minutes?|mins?|khrs?|jahre?n?|monaten?|wochen|tagen?|ans|mois|jours)"
_SCALE = r"\b10\^|\*\s*10|\b(?:thousand|million|billion)"
# By the power of time of a column: what speaks of another unit than the base unit.
_MENTIONS = {
    1: re.compile(rf"\b{_TIMES}\b|^[yad]$|{_SCALE}", re.IGNORECASE),
    -1: re.compile(
        rf"\b(?:per|pro|par) +(?!h\b|hr|hour|stunde|heure|flight)\w|/ *(?:\w+-)?(?:{_TIMES}|[yad]|dem\w*)\b"
        rf"|\b(?:fits?|fpmh|yearly|annual\w*)\b|{_SCALE}",
        re.IGNORECASE,
    ),
    0: re.compile(rf"\( *% *\)|\[ *% *\]|\bin (?:%|percent)|^%$|{_SCALE}", re.IGNORECASE),
}
# A longer cell in a row of data is a remark, and no unit.
_LONGEST_UNIT = 24


def stray_units(header: Header, columns: Columns, above: Sequence[Row], rows: Sequence[Row]) -> dict[int, Word]:
    """For each power of time, the first unread cell that mentions a unit or a scale other than the base unit."""
    found: dict[int, Word] = {}
    cells = {cell.text: cell for cell in reversed(list(_unread_cells(header, columns, above, rows)))}
    for text, cell in cells.items():
        # A capital alone names a train or a zone.
        if not (len(text) == 1 and text.isupper()):
            found |= {power: cell for power, pattern in _MENTIONS.items() if pattern.search(with_plain_signs(text))}
    return found


def stray_data(header: Header, columns: Columns, above: Sequence[Row], rows: Sequence[Row]) -> Iterator[Diagnostic]:
    """Warns of a test interval or the like that is stated once for all the failure rates."""
    keys = {column.key for column in columns.data.values()}
    if keys.isdisjoint(("lambda", "mttf")):
        return
    headings = {column.heading for column in header.columns}
    notes = [row for row in above if headings.isdisjoint(row)]
    notes += [row for row in rows if not any(text_at(row, place) for place in columns.data)]
    for key in (each for each in STATED if each not in keys):
        for row in notes:
            cell = next((each for each in row if re.search(STATED[key], each.text.lower())), None)
            if cell and re.search(r"\d|ly\b|annual", " ".join(each.text for each in row).lower()):
                message = (
                    f"“{cell.text[:80]}” is outside the columns, so no figure reflects it. Give each row its value, "
                    f"in a column `{key}` or in the model."
                )
                yield Diagnostic("unread-data", "warning", message, cell.span())
                break


def _unread_cells(header: Header, columns: Columns, above: Sequence[Row], rows: Sequence[Row]) -> Iterator[Word]:
    headings = {column.heading for column in header.columns}
    yield from (cell for row in above for cell in row if cell not in headings)
    others = [place for place, each in columns.attributes.items() if each.meaning not in (Role.NAME, Role.DESCRIPTION)]
    for row in rows:
        if any(text_at(row, place) for place in columns.data):
            beside = [*(row[place] for place in others if place < len(row)), *row[len(header.columns) :]]
            yield from (cell for cell in beside if len(cell.text) <= _LONGEST_UNIT and not cell.text[:1].isdigit())
        else:
            # A footnote, or the title of a section.
            yield from (cell for cell in row if " " in cell.text)
