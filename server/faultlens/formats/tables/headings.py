"""Finds the header of a table, and what each of its columns means."""

import re
from functools import lru_cache
from itertools import islice

from faultlens.formats.tables.cells import SEPARATORS, Row, rows_of, text_at
from faultlens.formats.tables.spellings import HEADINGS, NAME_ENDINGS, NEUTRAL_WORDS, Meaning, Role
from faultlens.formats.tables.units import SheetUnit, combined, unit_in
from faultlens.model.data import KEYS, RANGES
from faultlens.syntax.source import Source
from faultlens.syntax.tree import Word
from faultlens.syntax.units import UNITS
from faultlens.tuples import NamedTuple

_HEADER_WITHIN = 100
_LONGEST_HEADING = 100
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"λ|[^\W_λ]+")
_FULL_WIDTH = str.maketrans("（）［］", "()[]")
_RATES = (Role.UNDETECTED, Role.DANGEROUS)
_KINDS_OF_RATE = (*_RATES, Role.DETECTED, Role.SAFE)
_KNOWN: dict[str, Meaning] = HEADINGS | {key: key for key in KEYS}
# Keys that mean another key when their unit has this power of time: `rate (1/h)` is `lambda`.
_BY_UNIT: dict[tuple[Meaning | None, int], Meaning] = {("rate", -1): "lambda", ("repair", 1): "mttr"}
# The headings that every release has read, and that so win over any other spelling.
_OWN = {*KEYS, "probability"}


class Column(NamedTuple):
    heading: Word
    meaning: Meaning | None = None
    unit: SheetUnit | None = None
    # The heading's words without its unit, joined.
    spelling: str = ""
    # What stands in brackets and is no unit.
    unknown_unit: str = ""
    # A unit without brackets, as it is written.
    suffix: str = ""

    @property
    def key(self) -> str | None:
        """The data key that the column gives, such as `lambda`. None if it gives none."""
        return "lambda" if self.meaning in _RATES else self.meaning if isinstance(self.meaning, str) else None

    @property
    def is_own(self) -> bool:
        """Whether the heading is the language's own word for its key, and not a data sheet's spelling."""
        return self.spelling in _OWN

    @property
    def power(self) -> int:
        """The power of time that its values have."""
        return RANGES[self.key].power if self.key in RANGES else 0


class Header(NamedTuple):
    separator: str
    columns: list[Column]
    # The place of the column of names, and how many rows that are not empty come before the data.
    name: int
    height: int

    @property
    def has_data(self) -> bool:
        return any(column.key for column in self.columns)


def _meanings(words: list[str]) -> set[Meaning] | None:
    """The meanings of words that are one known spelling after another, as in `failure rate lambda du`. Else None."""
    if not words:
        return set()
    for count in range(len(words), 0, -1):
        meaning = _KNOWN.get("".join(words[:count]))
        if meaning and (rest := _meanings(words[count:])) is not None:
            return {meaning, *rest}
    return None


def _meaning(words: list[str]) -> Meaning | None:
    if words and HEADINGS.get(words[-1]) is Role.UNIT:
        return Role.UNIT
    found = _meanings(words) or set()
    if len(found) != 1 and (telling := [word for word in words if word not in NEUTRAL_WORDS]):
        found = _meanings(telling) or ({Role.NAME} if telling[-1] in NAME_ENDINGS else set())
    if found & set(_KINDS_OF_RATE):
        found.discard("lambda")
    if Role.UNIT in found or found == {"mttf", Role.DANGEROUS}:
        return Role.UNIT if Role.UNIT in found else "mttf"
    if found == {Role.NAME, Role.HARMLESS} or found == {Role.NAME, Role.DESCRIPTION}:
        return (found - {Role.NAME}).pop()
    return found.pop() if len(found) == 1 else None


def _words(text: str) -> list[str]:
    return ["lambda" if word == "λ" else word for word in _WORD.findall(text)]


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Column:
    column = Column(Word(text, 0, 0))
    text = text.lower().translate(_FULL_WIDTH).rstrip("*†:")
    if len(text) > _LONGEST_HEADING:
        return column
    notes = [note.strip() for note in _BRACKETS.findall(text)]
    unit, clash = None, ""
    for note in notes:
        if found := unit_in(note):
            unit, clash = (both, clash) if (both := combined(unit, found)) else (unit, note)
    # A footnote's number, or an abbreviation of the heading, may stand in brackets too.
    others = [note for note in notes if note and not unit_in(note) and not re.fullmatch(r"(note )?\d", note)]
    abbreviations = [word for note in others if _meaning(_words(note)) for word in _words(note)]
    unknown = next((note for note in others if not _meaning(_words(note))), clash)
    text = _BRACKETS.sub(" ", text)
    ends = [len(text), *reversed([each.end() for each in _WORD.finditer(text)])]
    readings = []
    for end in ends:
        words, suffix = _words(text[:end]), text[end:].strip(" _,.:\r\n\t")
        if suffix and (unit or not (unit_in(suffix) or unit_in(suffix.lstrip("- ")))):
            continue
        is_scaled = not suffix and not re.fullmatch(r"[\w\s_.,:/#'’-]*", text)
        if not is_scaled and (meaning := _meaning(words + abbreviations)):
            own = unit or (unit_in(suffix) or unit_in(suffix.lstrip("- ")) if suffix else None)
            readings.append(Column(column.heading, meaning, own, "".join(words), unknown, suffix))
    # `MTTF_D` has always been in days, and `lambda FIT` in FIT.
    fitting = (each for each in readings if each.is_own and each.unit and each.unit.power == each.power)
    column = next(fitting, readings[0] if readings else column)
    if column.unit and (meant := _BY_UNIT.get((column.meaning, column.unit.power))):
        column = column._replace(meaning=meant, spelling=f"{column.spelling}{meant}")
    if column.meaning is None and unit and not unknown:
        return column._replace(unit=unit)
    if column.spelling == "mttfd" and column.unit is None and not column.suffix:
        return column._replace(suffix="d")
    named = next((word for word in _words(text) if word in ("fit", "fpmh")), None)
    return column._replace(unit=column.unit or SheetUnit(named)) if named and named in UNITS else column


def column_under(heading: Word) -> Column:
    return _parsed(heading.text)._replace(heading=heading)


def _with_unit(column: Column, text: str) -> Column:
    """The column with a unit from another row of the header, or with that text as its unknown unit."""
    unit = unit_in(text)
    both = unit and combined(column.unit, unit)
    return column._replace(unit=both) if both else column._replace(unknown_unit=column.unknown_unit or text)


def _group_unit(row: Row, place: int, column: Column) -> Column:
    """A heading over several columns, such as `Failure rates (FIT)`, gives its unit to those of its kind."""
    group = _parsed(next((cell.text for cell in reversed(row[: place + 1]) if cell.text), ""))
    fits = group.unit and column.unit is None and column.key and group.key == column.key and not group.unknown_unit
    return column._replace(unit=group.unit) if fits else column


def _is_second_header(row: Row, header: Row, name: int) -> bool:
    """Whether the row under a header holds units, or the headings under those of groups."""
    own = text_at(row, name)
    is_label = _parsed(own.strip("()[]")).meaning is Role.UNIT or unit_in(own) == SheetUnit()
    if own not in ("", text_at(header, name)) and not is_label:
        return False
    if own == text_at(header, name) != "":
        return True
    texts = [cell.text for place, cell in enumerate(row) if place != name and cell.text != text_at(header, place)]
    has_number = any(re.fullmatch(r"[-+\d.,\seE%]*\d[\s%]*", text) for text in texts)
    return not has_number and any(unit_in(text) or _parsed(text).key for text in texts if text)


def _joined(header: Row, second: Row, name: int) -> list[Column]:
    columns = []
    for place in range(max(len(header), len(second))):
        upper = column_under(header[place] if place < len(header) else second[place]._replace(text=""))
        lower = text_at(second, place)
        if place == name or lower in ("", upper.heading.text):
            columns.append(upper)
        elif unit_in(lower) and upper.heading.text:
            columns.append(_with_unit(upper, lower))
        else:
            group = next((cell.text for cell in reversed(header[: place + 1]) if cell.text), "")
            both = column_under(second[place]._replace(text=f"{group} {lower}".strip()))
            own = both if both.key or both.meaning in _KINDS_OF_RATE else column_under(second[place])
            if own.meaning is None and upper.key:
                own = upper._replace(unknown_unit=lower)
            columns.append(_group_unit(header, place, own))
    return columns


def _header_at(rows: list[Row], number: int, separator: str) -> Header | None:
    row = rows[number]
    columns = list(map(column_under, row))
    names = [place for place, column in enumerate(columns) if column.meaning is Role.NAME]
    if not names and any(column.key for column in columns):
        # Whatever the first column is called, such as `Variant`, it says what each row is about.
        first = next(place for place, cell in enumerate(row) if cell.text)
        names = [first] if columns[first].meaning is None and not unit_in(row[first].text) else []
    if not names:
        return None
    order = list(HEADINGS)
    name = min(names, key=lambda at: order.index(own if (own := columns[at].spelling) in HEADINGS else "be"))
    if rows[number + 1 :] and _is_second_header(rows[number + 1], row, name):
        columns, height = _joined(row, rows[number + 1], name), number + 2
        # Units may follow in a row of their own, also under two rows of headings.
        while rows[height:] and _is_second_header(rows[height], row, name):
            texts = (text_at(rows[height], place) for place in range(len(columns)))
            columns = [
                _with_unit(column, text) if column.key and text and (unit_in(text) or not _parsed(text).key) else column
                for column, text in zip(columns, texts, strict=True)
            ]
            height += 1
        return Header(separator, columns, name, height)
    if number:
        columns = [
            each if each.is_own else _group_unit(rows[number - 1], place, each) for place, each in enumerate(columns)
        ]
    return Header(separator, columns, name, number + 1)


def find_header(source: Source) -> Header | None:
    """The first row with names and data, under the separator that gives it most columns."""

    def worth(header: Header) -> tuple[bool, ...]:
        names = header.columns[header.name]
        return header.has_data, names.spelling == "name", names.meaning is Role.NAME

    found: list[Header] = []
    for separator in SEPARATORS if source.sheet is None else "\t":
        if separator not in source.text and found:
            continue
        rows = list(islice(rows_of(source, separator), _HEADER_WITHIN + 1))
        headers = filter(None, (_header_at(rows, number, separator) for number in range(len(rows))))
        if best := max(headers, key=worth, default=None):
            found.append(best)
    return max(found, key=lambda header: (*worth(header), len(header.columns)), default=None)
