"""Reads basic events from a table, as a spreadsheet saves it."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from faultlens.formats.tables.cells import Row, rewritings, rows_of, text_at
from faultlens.formats.tables.columns import counts_failures, is_blank, remarks, sort_columns, unread
from faultlens.formats.tables.headings import Column, Header, find_header
from faultlens.formats.tables.numbers import Values, decimal_marks, parts_of, refuse_error
from faultlens.formats.tables.side_notes import stray_data, stray_units
from faultlens.formats.tables.spellings import TOTALS, Role
from faultlens.formats.tables.units import SheetUnit, combined, unit_in
from faultlens.model.attributes import Attributes, gathered
from faultlens.model.data import Incomplete, read_data
from faultlens.model.draft import Draft
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Event, Heading
from faultlens.syntax.diagnostic import Diagnostic, syntax_error
from faultlens.syntax.parser import MAX_STATEMENTS
from faultlens.syntax.source import Source, Span
from faultlens.syntax.tree import Attribute, Expression, Word
from faultlens.syntax.words import normalise, spell

# Where a row has several laws, the first of these is read.
_LAWS = ("lambda", "mttf", "frequency", "prob", "rate", "mean")
# By key: the bare numbers that are as likely to be meant in another unit than hours, and those units.
_DOUBTFUL = {
    "test": (0, 120, ("y", "mo", "d", "h")),
    "first": (0, 12, ("y", "mo", "d", "h")),
    "mttf": (0, 1000, ("y", "h")),
    "lambda": (1e-3, float("inf"), ("FIT", "FPMH", "/y", "/h")),
    "frequency": (1e-4, float("inf"), ("/y", "/h")),
}
_DECIMAL_COMMA = " A number with a decimal comma needs quotes, or a table with `;` between its cells."


def read(sources: Sequence[Source], open_source: Callable[[str], Source]) -> Draft:
    (source,), draft = sources, Draft(*sources)
    draft.libraries.add(source)
    start = Word("", source.base, source.base)
    try:
        if max(source.text.count("\n"), source.text.count("\r")) > MAX_STATEMENTS:
            raise BadValue(f"The table has more than the limit of {MAX_STATEMENTS:,} rows.", start, "syntax-error")
        header = find_header(source)
        if header is None:
            message = (
                "A table needs a header row with a column `name`, and columns such as `lambda (FIT)`. "
                "Each event is a row below it: transpose a table that has a column for each."
            )
            raise BadValue(message, start, "syntax-error")
        _Table(source, header, draft).read()
    except BadValue as error:
        draft.report(error.diagnostic, fatal=True)
    if source.sheet is not None:
        draft.diagnostics = [_in_sheet(each, source.sheet) for each in draft.diagnostics]
    return draft


def _in_sheet(problem: Diagnostic, sheet: str) -> Diagnostic:
    """A diagnostic for a workbook: without fixes, and a warning names its sheet. An error names its cell already."""
    where = f" (sheet `{sheet}`)" if problem.severity == "warning" else ""
    return problem._replace(message=problem.message + where, fixes=())


def events_in(source: Source) -> dict[str, Event]:
    """The events that a table defines when it is read alone."""
    return read([source], lambda _: source).events


def _column_letters(place: int) -> str:
    """A spreadsheet's letters for the column at this place, counted from 0."""
    return (_column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


class _Table:
    def __init__(self, source: Source, header: Header, draft: Draft) -> None:
        self.source, self.header, self.draft = source, header, draft
        rows = rows_of(source, header.separator)
        self.above = list(islice(rows, header.height))
        headings = {tuple(cell.text for cell in row) for row in self.above[-3:]}
        # A printed table repeats its header on each page.
        self.rows = [row for row in rows if tuple(cell.text for cell in row) not in headings]
        self.columns = sort_columns(header, [row for row in self.rows if text_at(row, header.name)])
        self.keys = {place: column.key or "" for place, column in self.columns.data.items()}
        self.headings = {
            place: Heading(
                column.heading.text,
                column.heading.span() if source.sheet is None else None,
                column.meaning is Role.UNDETECTED,
            )
            for place, column in self.columns.data.items()
        }
        self.has_choice = any(not column.is_own for column in self.columns.data.values())
        marks = decimal_marks(cell.text for row in self.rows for _, cell in self._data(row))
        # The numbers of a workbook have no marks, so they say nothing of those that its text cells use.
        self.values = Values(header.separator, marks if source.sheet is None else {".", ","})
        # The first warning that a row caused for each column, by the column's heading.
        self.doubts: dict[Word, Diagnostic] = {}
        self.attributes: dict[tuple[str, ...], Attributes] = {}

    def read(self) -> None:
        self.draft.diagnostics += remarks(self.header, self.columns, self.rows)
        self.draft.diagnostics += stray_data(self.header, self.columns, self.above, self.rows)
        for row in self.rows:
            self._read_row(row)
        self.draft.diagnostics += [*self.doubts.values(), *self.values.warnings]

    def _data(self, row: Row) -> Iterator[tuple[int, Word]]:
        for place, key in self.keys.items():
            text = text_at(row, place)
            # CAFTA writes -1 for a probability that is not known.
            if not is_blank(text) and not (key == "prob" and re.fullmatch(r"-1(?:[.,]0*)?(?:[eE]\+?0+)?", text)):
                yield place, row[place]

    def _where(self, row: Row, offset: int) -> str:
        number = self.source.position(row[0].start)[0] + 1
        if self.source.sheet is None:
            return f"Row {number}"
        place = max(sum(cell.start <= offset for cell in row) - 1, 0)
        return f"Cell {_column_letters(place)}{number} of the sheet `{self.source.sheet}`"

    def _read_row(self, row: Row) -> None:
        name = text_at(row, self.header.name)
        # An event may be called `Total`, but only once.
        if (not name or normalise(name) in self.draft.events) and _is_total(row, name):
            self._skip_totals(row)
        elif name:
            self._define(row, row[self.header.name])
        elif data := next(self._data(row), None):
            message = f"{self._where(row, data[1].start)} has data, but no name."
            self.draft.report(syntax_error(message, Span(row[0].start, row[-1].end)), fatal=True)

    def _skip_totals(self, row: Row) -> None:
        message = f"{self._where(row, row[0].start)} holds totals, and is skipped."
        self.draft.report(Diagnostic("skipped-row", "note", message, Span(row[0].start, row[-1].end)))

    def _define(self, row: Row, word: Word) -> None:
        place = self.columns.description
        description = "" if place is None else " ".join(text_at(row, place).split())
        attributes = self._attributes(tuple([text_at(row, at) for at in self.columns.attributes]))
        event = Event(normalise(word.text), "basic", word, description=description, attributes=attributes)
        try:
            if self.source.sheet is not None:
                refuse_error(word)
            self._check_shape(row)
            if word.text.lower() in ("unit", "units") and any(unit_in(cell.text) for _, cell in self._data(row)):
                raise BadValue("A row of units is read only right under the header. Put the units in the cells.", word)
            given = self._given(row)
            headings = {each.key.text: self.headings[place] for place, each in given}
            event = event._replace(given=tuple(each for _, each in given), headings=headings)
            data = read_data(event.given)
        except BadValue as error:
            # A fix from the language would put a key or an expression in place of a cell.
            fixes = () if event.given or self.source.sheet is not None else error.diagnostic.fixes
            problem = error.diagnostic._replace(message=f"{self._where(row, error.at.start)}: {error}", fixes=fixes)
            if isinstance(error, Incomplete) and self.draft.define(event):
                advice = f" Add a column, or give it in the model, as in `{spell(event.name)} {error.key}=…;`."
                self.draft.lacking[event.name] = problem._replace(message=problem.message + advice)
            elif _is_total(row, word.text):
                self._skip_totals(row)
            else:
                self.draft.define(event, sound=False)
                self.draft.report(problem, event.name)
        else:
            self.draft.define(
                event._replace(kind="house", state=data) if isinstance(data, bool) else event._replace(data=data)
            )

    def _attributes(self, texts: tuple[str, ...]) -> Attributes:
        """The attributes in a row's cells. Rows with the same texts, such as a zone or a source, share one object."""
        if texts not in self.attributes:
            pairs = zip((column.heading.text for column in self.columns.attributes.values()), texts, strict=True)
            self.attributes[texts] = gathered((key, text) for key, text in pairs if key and not is_blank(text))
        return self.attributes[texts]

    def _given(self, row: Row) -> list[tuple[int, Attribute]]:
        cells, given = dict(self._data(row)), []
        cells = self._of_one_law(cells) if self.has_choice else cells
        cells = self._with_exposure_checked(cells) if "exposure" in self.keys.values() else cells
        units = self._units(row, cells) if self.columns.units else {}
        for place, cell in cells.items():
            column = self.columns.data[place]
            key, unit, parts = self.keys[place], units.get(place, column.unit), parts_of(cell.text)
            # Beside a probability, `/d` is per demand and not per day.
            if key == "prob" and unit and unit.name == "/d":
                unit = SheetUnit("", unit.exponent, is_per_demand=True)
            own = (parts and parts.unit) or unit or SheetUnit()
            if own.is_per_demand and key not in ("lambda", "prob"):
                raise BadValue(f"A figure per demand is a probability, and cannot be `{key}`.", cell)
            if own.name == "/d" and key == "lambda":
                message = "`/d` is read as per day. Write `per day`, or `per demand` for a probability."
                self.doubts.setdefault(column.heading, Diagnostic("ambiguous-value", "warning", message, cell.span()))
            key, value = "prob" if own.is_per_demand else key, self.values.read(cell, unit)
            if own.is_scale or key == "coverage":
                self._doubt_unit(column, value, is_bare=own.is_scale)
            given.append((place, Attribute(Word(key, cell.start, cell.end), value)))
        return given

    def _of_one_law(self, cells: dict[int, Word]) -> dict[int, Word]:
        """Keeps the cells of one law. Beside a rate, a data sheet may give an MTBF or a PFD that follows from it."""
        columns = self.columns.data
        laws = [place for place in cells if columns[place].key in _LAWS]
        laws.sort(key=lambda place: (not columns[place].is_own, _LAWS.index(columns[place].key or "")))
        passed = [place for place in laws[1:] if not columns[place].is_own]
        if laws and columns[laws[0]].key in ("prob", "frequency"):
            passed += [place for place in cells if place not in laws and not columns[place].is_own]
        for place in passed:
            why = f"Where a row has `{columns[laws[0]].heading.text}` too, that alone is read."
            self.doubts.setdefault(columns[place].heading, unread(columns[place], why))
        return {place: cell for place, cell in cells.items() if place not in passed}

    def _with_exposure_checked(self, cells: dict[int, Word]) -> dict[int, Word]:
        """Drops an `exposure` beside a probability or a frequency, and warns of one that may mean something else.

        A table of estimates has a column of that name too, for the time in which it counted failures.
        """
        places = {self.keys[place]: place for place in cells}
        if "exposure" not in places:
            return cells
        column = self.columns.data[places["exposure"]]
        if "frequency" in places or "prob" in places:
            why = "It is read only beside a failure rate. A share of the time at risk needs a row of its own."
            self.doubts.setdefault(column.heading, unread(column, why))
            return {place: cell for place, cell in cells.items() if place != places["exposure"]}
        if counts := next((each for each in self.columns.attributes.values() if counts_failures(each)), None):
            message = (
                f"`{column.heading.text}` is read as the time for which each part is at risk, in place of the mission. "
                f"If it is the time in which `{counts.heading.text}` were counted, call it `Observed`."
            )
            fixes = rewritings(column.heading, ["Observed"])
            warning = Diagnostic("ambiguous-value", "warning", message, column.heading.span(), fixes=fixes)
            self.doubts.setdefault(column.heading, warning)
        return cells

    def _units(self, row: Row, cells: dict[int, Word]) -> dict[int, SheetUnit]:
        """The units that the row's columns of units give to its data cells, by the place of the data cell."""
        found: dict[int, SheetUnit] = {}
        columns = self.columns.data
        for place in (each for each in self.columns.units if not is_blank(text_at(row, each))):
            cell, unit = row[place], unit_in(row[place].text)
            if unit is None:
                raise BadValue(f"`{cell.text}` is no unit.", cell)
            if unit.name == "/d" and any(columns[at].key == "prob" for at in cells):
                unit = SheetUnit("", unit.exponent, is_per_demand=True)
            fitting = [at for at in cells if columns[at].power == unit.power and at not in found]
            if unit.is_per_demand and not fitting:
                fitting = [at for at in cells if columns[at].key == "lambda"]
            stated = {at: _own_unit(cells[at], columns[at]) for at in cells}
            bare = [at for at in fitting if stated[at].is_scale]
            # Each of several columns of units is for the value before it.
            owners = [place - 1] if self.columns.units[1:] and place - 1 in bare else bare
            if owners[1:]:
                both = " or for ".join(f"`{columns[at].heading.text}`" for at in owners)
                raise BadValue(f"The unit `{cell.text}` may be for {both}. Put the units in the headings.", cell)
            if owners:
                found[owners[0]] = combined(stated[owners[0]], unit) or unit
            elif (others := fitting or list(cells)) and not any(combined(stated[at], unit) for at in fitting):
                raise BadValue(f"The unit `{cell.text}` does not fit `{columns[others[0]].heading.text}`.", cell)
        return found

    def _doubt_unit(self, column: Column, value: Expression, *, is_bare: bool) -> None:
        """Warns, once for a column, of a value that may be meant in another unit.

        A column without a unit is in hours, which its author need not know.
        """
        if value.operator != "number" or column.heading in self.doubts or column.suffix:
            return
        least, most, units = _DOUBTFUL.get(column.key or "", (0, 0, ()))
        heading, number = column.heading, float(value.text)
        if is_bare and not value.unit and least < number <= most:
            meaning = "per hour" if column.power < 0 else "in hours"
            message = (
                f"`{heading.text}` has no unit, so {value.text} is read as {meaning}. "
                f"Put the unit in the heading, as in `{heading.text} ({units[0]})`."
            )
            texts = [f"{heading.text} ({unit})" for unit in units]
        elif is_bare and number and not column.unit and (stray := self._stray_units.get(column.power)):
            meaning = {1: "in hours", -1: "per hour", 0: "as they stand"}[column.power]
            row = self.source.position(stray.start)[0] + 1
            message = (
                f"`{heading.text}` has no unit, so its numbers are read {meaning}, although row {row} says "
                f"“{stray.text[:80]}”. Put the unit in the heading, or in each cell."
            )
            texts = []
        elif column.key == "coverage" and column.unit == SheetUnit("%") and 0 < number <= 1:
            message = f"Under `{heading.text}`, {value.text} is read as {value.text}%."
            message += f" If {100 * number:g}% is meant, write that."
            texts = []
        else:
            return
        fixes = rewritings(heading, texts)
        self.doubts[heading] = Diagnostic("ambiguous-value", "warning", message, heading.span(), fixes=fixes)

    @cached_property
    def _stray_units(self) -> dict[int, Word]:
        return stray_units(self.header, self.columns, self.above, self.rows)

    def _check_shape(self, row: Row) -> None:
        width, is_csv = len(self.header.columns), self.header.separator == ","
        for cell in row[width:]:
            # Beside the table of a workbook, people write notes.
            if cell.text and (self.source.sheet is None or parts_of(cell.text)):
                raise BadValue(f"It has more cells than the header.{_DECIMAL_COMMA if is_csv else ''}", cell)
        for cell in row:
            if cell.text.startswith('"') and self.source.text[cell.start - self.source.base - 1] != '"':
                raise BadValue("The quotes of this cell are not closed.", cell, "syntax-error")
        if not is_csv or (self.values.marks == {"."} and len(row) <= width):
            return
        for place in (each for each in self.columns.data if each + 1 not in self.columns.data and each + 1 < len(row)):
            first, second = row[place : place + 2]
            is_split = (
                first.text.isdigit()
                and re.fullmatch(r"[0-9]+([eE][-+]?[0-9]+)?", second.text)
                and second.start == first.end + 1
            )
            may_be_one = (first.text == "0" and second.text.strip("0")) or "e" in second.text.lower()
            if is_split and (may_be_one or len(row) > width):
                raise BadValue(f"`{first.text},{second.text}` may be one number or two cells.{_DECIMAL_COMMA}", first)


def _own_unit(cell: Word, column: Column) -> SheetUnit:
    parts = parts_of(cell.text)
    return (parts and parts.unit) or column.unit or SheetUnit()


def _is_total(row: Row, name: str) -> bool:
    """Whether a row holds totals. A name must be just such a word, since an event may be called `Total loss`."""
    if name:
        return re.sub(r"^grand |\s*[(\[:].*", "", name.lower()) in TOTALS
    return any(word in TOTALS for cell in row for word in re.findall(r"[^\W\d]+(?![-\w])", cell.text.lower())[:2])
