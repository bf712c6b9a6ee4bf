"""Reads the value in a cell, by the way in which the table writes its numbers."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from faultlens.formats.tables.cells import rewritings
from faultlens.formats.tables.units import SheetUnit, unit_in, with_plain_signs
from faultlens.model.expressions.numbers import BadValue
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.tree import Expression, Word
from faultlens.tuples import NamedTuple

_NUMBER = re.compile(
    r"(?P<digits>[-+]?[0-9.,][0-9.,'’\s]*?)\s*(?:(?:[eE]|\*\s*10\s*\^)(?P<exponent>[-+]?[0-9]+))?\s*(?P<unit>[^-+*^0-9.,'’\s].*|1\s*/.*)?"
)
# Digits that may be a decimal or a number of thousands.
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]*)?")
_DECIMAL = re.compile(r"[-+]?(?=.?[0-9])[0-9]*(?:([.,])[0-9]*)?")
_DATE = re.compile(r"(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){1,2})(?:[T ]\d\d?:.*)?|\d+:\d\d(?::\d\d)?")
# A power of ten whose exponent has lost its raised place.
_FLATTENED = re.compile(r"(?:([0-9.,]+)\s*\*\s*)?10\s*-\s*([0-9]{1,2})\b\s*(.*)")
# Two numbers around a dash or a slash. With a 1 in front, as in `1-0.9` or `1/8760`, arithmetic is surely meant.
_PAIR = re.compile(r"(?!1\s*[-/])[0-9.]+\s*[-/]\s*[0-9.]+")
_OTHER_MARK = {".": ",", ",": "."}


class Parts(NamedTuple):
    digits: str
    exponent: str | None
    # None where the cell has none of its own.
    unit: SheetUnit | None


@lru_cache(maxsize=1 << 14)
def parts_of(text: str) -> Parts | None:
    """Splits a cell that is one number, with or without a unit. None for any other text."""
    text = with_plain_signs(text)
    # In `1 1/h`, the second 1 is the unit's.
    found = _NUMBER.fullmatch(re.sub(r"(?<=\d)\s+1\s*/(?=\s*[^\W\d])", "/", text)) if len(text) < 1000 else None
    if found is None or (found["unit"] and unit_in(found["unit"]) is None):
        return None
    return Parts(found["digits"].strip(), found["exponent"], unit_in(found["unit"]) if found["unit"] else None)


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that numbers show beyond doubt."""
    marks = set()
    for parts in filter(None, map(parts_of, set(cells))):
        if not parts.exponent and _EITHER.fullmatch(parts.digits):
            continue
        if decimal := _DECIMAL.fullmatch(parts.digits):
            marks.add(decimal[1])
        elif grouped := _GROUPED.fullmatch(parts.digits):
            marks.add(grouped[2] or _OTHER_MARK.get(grouped[1]))
    return marks - {None}


class Values:
    """Reads the cells of one table, and gathers the warnings on them."""

    def __init__(self, separator: str, marks: set[str]) -> None:
        self.separator, self.marks = separator, marks
        self.warnings: list[Diagnostic] = []

    def read(self, cell: Word, unit: SheetUnit | None) -> Expression:
        """A cell's number or expression. `unit` is for a number that has none of its own."""
        parts = parts_of(cell.text)
        if parts is None or parts.digits.count(".") > 1:
            _refuse_look_alikes(cell)
        if parts:
            name, scale, _ = parts.unit or unit or SheetUnit()
            digits = self._digits(parts, cell) + (f"e{parts.exponent}" if parts.exponent else "")
            # No scale brings a number with a longer exponent into range.
            if scale and len((parts.exponent or "").lstrip("+-0")) < 6:
                digits = f"{Decimal(digits).scaleb(scale):e}"
            return Expression("number", cell.start, cell.end, (), digits, name)
        from faultlens.syntax.statement import parse_expression

        value = parse_expression(cell.text, cell.start)
        if unit and (unit.name or unit.exponent) and value.operator != "invalid":
            message = f"The heading's unit applies to numbers, and `{cell.text}` is none. Use a column without a unit."
            raise BadValue(message, cell)
        if value.operator != "invalid" and _PAIR.fullmatch(cell.text):
            message = f"`{cell.text}` is read as arithmetic, and not as a range or a choice. Write one number."
            self.warnings.append(Diagnostic("ambiguous-value", "warning", message, cell.span()))
        return value

    def _digits(self, parts: Parts, cell: Word) -> str:
        text = parts.digits
        if text.isdigit():
            return text
        either = None if parts.exponent else _EITHER.fullmatch(text)
        if either and self.marks == {_OTHER_MARK[either[1]]}:
            return text.replace(either[1], "")
        if either and self.marks != {either[1]}:
            readings = [text.replace(either[1], ""), text.replace(",", ".") + "0"]
            fixes = rewritings(cell, [cell.text.replace(text, each) for each in readings])
            message = f"`{text}` may be {readings[0]} or {readings[1]}."
            # A point is a decimal point, unless the table may come from where it groups thousands.
            if self.marks or either[1] == "," or self.separator == ";":
                raise BadValue(f"{message} Write one of those.", cell, fixes=fixes)
            if self.separator != ",":
                message += " It is read as the second. Write one of those."
                self.warnings.append(Diagnostic("ambiguous-value", "warning", message, cell.span(), fixes=fixes))
        if _DECIMAL.fullmatch(text):
            return text.replace(",", ".")
        if grouped := _GROUPED.fullmatch(text):
            return text.replace(grouped[1], "").replace(",", ".")
        raise BadValue(f"`{cell.text}` is not a number.", cell)


def refuse_error(cell: Word) -> None:
    """Refuses a cell that holds a spreadsheet's error, or a formula without a stored value."""
    if re.fullmatch(r"#[A-ZÄÖÜ/0!?#]{2,}|Err:\d+", cell.text):
        raise BadValue(f"The spreadsheet has the error `{cell.text}` in place of a value.", cell)
    if cell.text.startswith("=") and cell.text[1:]:
        message = f"The formula `{cell.text[:60]}` has no stored value. Open the file in a spreadsheet, and save it."
        raise BadValue(message, cell)


def _refuse_look_alikes(cell: Word) -> None:
    """Refuses text that would pass for arithmetic but means something else, such as a date or `10-6`."""
    refuse_error(cell)
    if _DATE.fullmatch(cell.text):
        message = (
            f"`{cell.text}` is a date or a time of day. Write a number, such as the hours from the mission's start."
        )
        raise BadValue(message, cell)
    if found := _FLATTENED.fullmatch(with_plain_signs(cell.text)):
        meant = f"{(found[1] or '1').replace(',', '.')}e-{found[2]} {found[3]}".strip()
        message = f"`{cell.text}` would be a subtraction. Did you mean {meant}?"
        raise BadValue(message, cell, fixes=rewritings(cell, [meant]))
