"""Turns one sheet of a workbook into the text of a table, with a line for each row and a tab between the cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Any

from faultlens.formats.tables.headings import find_header
from faultlens.formats.tables.spellings import DATA_WORDS
from faultlens.model.errors import FileError
from faultlens.syntax.source import Source
from faultlens.syntax.words import listed
from faultlens.tuples import NamedTuple

MOST_UNPACKED = 30_000_000
MOST_CELLS = 1_000_000
_MERGED = re.compile(rb'mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')

# By row and column, from 0.
Cells = dict[tuple[int, int], str]


class _Sheet(NamedTuple):
    name: str
    is_hidden: bool
    text: str


class _TooLarge(Exception):
    """The message says what the limit is."""


def sheet_of(path: str, data: bytes, wanted: str | None) -> tuple[str, str]:
    """The name and the text of the sheet that is wanted, or else of the only one that holds a table."""
    found = _chosen(data, wanted)
    if isinstance(found, str):
        raise FileError(f"Cannot read {path}: {found}")
    return found.name, found.text


@lru_cache(maxsize=16)
def _chosen(data: bytes, wanted: str | None) -> _Sheet | str:
    """The sheet to read, or why there is none. It is cached, since an editor asks at every keystroke."""
    try:
        sheets = _sheets(data)
    except _TooLarge as limit:
        return f"it has more than the limit of {limit}."
    except ImportError:
        raise  # the installation is at fault, and not the file
    except Exception:
        return "it is no workbook, or is damaged. Save it again as `.xlsx` or `.ods`."
    names = listed([each.name for each in sheets], 20)
    if wanted is not None:
        named = [each for each in sheets if each.name.strip().casefold() == wanted.strip().casefold()]
        return named[0] if named else f"it has no sheet `{wanted}`. Its sheets are {names}."
    tables = [each for each in sheets if _holds_table(each)]
    if len(tables) == 1 or len(sheets) == 1:
        return (tables or sheets)[0]
    if not tables:
        return f"none of its sheets ({names}) has a header with a column `name`, and one such as `lambda (FIT)`."
    names = listed([each.name + " (hidden)" * each.is_hidden for each in tables], 20)
    return f"several of its sheets hold a table: {names}. Name one after a `#`, as in `#{tables[0].name}`."


def _holds_table(sheet: _Sheet) -> bool:
    header = find_header(Source("", sheet.text, sheet=sheet.name))
    if header is None:
        return False
    # A sheet of data under headings that are not known must not be passed over in silence.
    texts = " ".join(column.heading.text.lower() for column in header.columns)
    return header.has_data or any(word in texts for word in DATA_WORDS)


def _sheets(data: bytes) -> list[_Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
        # The warnings are about styles and extensions, which no value depends on.
        warnings.simplefilter("ignore")
        # No part unpacks to more than its stated size, so this bounds the work.
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED:
            raise _TooLarge(f"{MOST_UNPACKED // 10**6} MB when unpacked")
        return list(_of_open_document(data) if "content.xml" in archive.namelist() else _of_excel(data, archive))


def _of_excel(data: bytes, archive: zipfile.ZipFile) -> Iterator[_Sheet]:
    from openpyxl import load_workbook
    from openpyxl.utils.cell import range_boundaries

    # The library gives either the stored values or the formulas.
    values, formulas = (load_workbook(io.BytesIO(data), read_only=True, data_only=each) for each in (True, False))
    sheets: Any = zip(values.worksheets, formulas.worksheets, strict=True)
    for stored, written in sheets:
        cells: Cells = {}
        seen = 0
        # The size that a file states may be too small.
        stored.reset_dimensions()
        written.reset_dimensions()
        for number, (row, other) in enumerate(zip(stored.iter_rows(), written.iter_rows(), strict=True)):
            seen += len(row)
            # Empty cells that have a style count too, but are far cheaper.
            _require_room(seen // 20)
            for place, (cell, formula) in enumerate(zip(row, other, strict=True)):
                # A formula whose result is an empty text has the type of a text.
                if cell.value is None and formula.data_type == "f" and cell.data_type != "str":
                    cells[number, place] = formula.value if isinstance(formula.value, str) else "=…"
                elif cell.value is not None:
                    cells[number, place] = _shown(cell.value, cell.number_format)
        # Reading row by row, the library leaves merged cells out.
        for found in _MERGED.findall(archive.read(stored._worksheet_path)):
            left, top, _, bottom = (each or 1 for each in range_boundaries(found.decode()))
            _fill_down(cells, top - 1, left - 1, bottom - top + 1)
        yield _Sheet(stored.title, stored.sheet_state != "visible", _text(cells))


def _of_open_document(data: bytes) -> Iterator[_Sheet]:
    from odfdo import Document

    document = Document(io.BytesIO(data))
    for table in document.body.get_elements("descendant::table:table"):
        cells: Cells = {}
        number = 0
        for row in table.get_elements("descendant::table:table-row"):
            height, place = int(row.get_attribute_string("table:number-rows-repeated") or 1), 0
            for cell in row.get_elements("table:table-cell|table:covered-table-cell"):
                width = int(cell.get_attribute_string("table:number-columns-repeated") or 1)
                if cell.tag == "table:table-cell" and (text := _open_cell(cell)):
                    _require_room(len(cells) + height * width)
                    cells |= {(number + down, place + right): text for down in range(height) for right in range(width)}
                    _fill_down(cells, number, place, int(cell.get_attribute_string("table:number-rows-spanned") or 1))
                place += width
            number += height
        yield _Sheet(table.get_attribute_string("table:name") or "", False, _text(cells))


def _open_cell(cell: Any) -> str:
    kind, formula = (cell.get_attribute_string(name) for name in ("office:value-type", "table:formula"))
    paragraphs = cell.get_elements("text:p")
    shown = " ".join(paragraph.inner_text for paragraph in paragraphs)
    if kind in ("float", "percentage", "currency") and not shown.startswith(("#", "Err:")):
        # A format may show a unit after the number.
        unit = re.sub(r"^[-+\d.,\s]+(?:E[-+]?\d+)?", "", shown)
        return _shown(float(cell.get_attribute_string("office:value")), "%" if kind == "percentage" else f'0"{unit}"')
    if kind in ("date", "boolean"):
        return str(cell.get_attribute_string(f"office:{kind}-value"))
    return formula.partition(":")[2] or formula if formula and kind is None and not paragraphs else shown


def _shown(value: object, number_format: str) -> str:
    """A cell's value as text. A number has all its digits, and the unit that its format shows."""
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, datetime.timedelta):
        return "{:.0f}:{:02.0f}".format(*divmod(value.total_seconds() // 60, 60))
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).lower() if isinstance(value, bool) else str(value)
    first = (number_format or "").split(";")[0]
    literal = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)|(/)', first))).strip()
    is_percentage = "%" in re.sub(r'"[^"]*"|\\.', "", first)
    # A spreadsheet keeps 15 digits. A further 0 keeps 1.234 from looking like thousands.
    digits = f"{float(Decimal(f'{value:.15g}') * (100 if is_percentage else 1)):.15g}"
    digits += "0" * bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", digits))
    return digits + ("%" if is_percentage else f" {literal}" if re.search(r"[^\W\d]", literal) else "")


def _fill_down(cells: Cells, top: int, column: int, height: int) -> None:
    """Copies the value of a cell that is merged over several rows into each of them."""
    if height > 1 and (top, column) in cells:
        _require_room(len(cells) + height)
        cells |= dict.fromkeys(((top + down, column) for down in range(1, height)), cells[top, column])


def _require_room(cells: int) -> None:
    if cells > MOST_CELLS:
        raise _TooLarge(f"{MOST_CELLS:,} cells")


def _text(cells: Cells) -> str:
    rows: dict[int, dict[int, str]] = {}
    for (number, place), text in cells.items():
        text = " ".join(text.replace("\0", "").split())
        rows.setdefault(number, {})[place] = '"' + text.replace('"', '""') + '"' if '"' in text else text
    height = max(rows, default=-1) + 1
    _require_room(max(height, sum(max(row) + 1 for row in rows.values())))
    lines = (rows.get(number, {}) for number in range(height))
    return "\n".join("\t".join(row.get(place, "") for place in range(max(row, default=-1) + 1)) for row in lines)
