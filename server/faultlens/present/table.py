"""One model of a table for people. Cells hold numbers until a surface asks for their text."""

from collections.abc import Sequence

from faultlens.present import numbers
from faultlens.tuples import NamedTuple


class Number(NamedTuple):
    value: float | None
    # The natural logarithm, where the value alone would lose digits.
    log: float | None = None
    digits: int = 4
    unit: str = ""

    @property
    def needs_exponent(self) -> bool:
        return self.value is not None and numbers.needs_exponent(self.value, self.log, self.digits)

    def text(self, *, exponent: bool = False) -> str:
        if self.value is None:
            return "unknown"
        return (numbers.with_exponent if exponent else numbers.short)(self.value, self.log, self.digits) + self.unit


class Range(NamedTuple):
    """A cell with the proven bounds of a figure whose value is unknown."""

    lower: float
    upper: float
    digits: int = 4
    unit: str = ""

    @property
    def _ends(self) -> list[Number]:
        return [Number(end, None, self.digits) for end in numbers.outwards(self.lower, self.upper, self.digits)]

    @property
    def needs_exponent(self) -> bool:
        return any(end.needs_exponent for end in self._ends)

    def text(self, *, exponent: bool = False) -> str:
        return " to ".join(dict.fromkeys(end.text(exponent=exponent) for end in self._ends)) + self.unit


def ratio(value: float | None) -> str:
    """A ratio of two figures as text. Unlike a probability it may round to 1, and needs no notation in common."""
    return "undefined" if value is None else numbers.short(float(f"{value:.4g}"))


Cell = str | Number | Range


class Column(NamedTuple):
    title: str
    cells: Sequence[Cell]
    # Whether it is aligned to the right.
    has_figures: bool = False

    @property
    def texts(self) -> list[str]:
        """The cells in one notation: if one number needs an exponent, all get one."""
        exponent = any(not isinstance(cell, str) and cell.needs_exponent for cell in self.cells)
        return [cell if isinstance(cell, str) else cell.text(exponent=exponent) for cell in self.cells]


class Table:
    def __init__(self, *columns: Column) -> None:
        self.columns = columns

    @property
    def header(self) -> list[str]:
        """The titles as every renderer takes them: one that ends in `>` is aligned to the right."""
        return [column.title + ">" * column.has_figures for column in self.columns]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.texts for column in self.columns), strict=True))

    def without_empty_columns(self) -> "Table":
        return Table(*(column for column in self.columns if any(cell != "" for cell in column.cells)))
