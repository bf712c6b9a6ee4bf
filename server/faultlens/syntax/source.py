"""Source texts, ranges in them, and the line and column of an offset."""

import re
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from faultlens.tuples import NamedTuple

# Not str.splitlines: editors do not break lines at form feeds or U+2028.
LINE_BREAK = re.compile(r"\r\n|\r|\n")


class Span(NamedTuple):
    """A half-open range of code points."""

    start: int
    end: int

    def shifted(self, offset: int) -> "Span":
        return Span(self.start + offset, self.end + offset)


class Location(NamedTuple):
    """A range as people count it: lines and columns (in code points) from 1, the end exclusive."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int


class Source:
    """One file's text. The files of a model share one offset space, in which this one starts at `base`."""

    # The distance between the bases of files. No file is that long, so an edit in one moves nothing in another.
    STRIDE = 1 << 27

    def __init__(self, name: str, text: str, base: int = 0, data: bytes = b"", sheet: str | None = None) -> None:
        self.name = name
        # The file as it was saved, where the text comes from one.
        self.data = data
        self.text = text
        self.base = base
        # For a workbook, the name of the sheet that the text was made from, with a line for each row.
        self.sheet = sheet

    @cached_property
    def line_starts(self) -> list[int]:
        if "\r" not in self.text:
            return [0, *accumulate([len(line) + 1 for line in self.text.split("\n")[:-1]])]
        return [0, *(match.end() for match in LINE_BREAK.finditer(self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both from 0."""
        offset -= self.base
        line = bisect_right(self.line_starts, offset) - 1
        return line, offset - self.line_starts[line]

    def line_text(self, line: int) -> str:
        """A line, counted from 0, without its line break."""
        starts = self.line_starts
        end = starts[line + 1] if line + 1 < len(starts) else len(self.text)
        return self.text[starts[line] : end].rstrip("\r\n")

    def locate(self, span: Span) -> Location:
        line, column = self.position(span.start)
        end_line, end_column = self.position(span.end)
        return Location(self.name, line + 1, column + 1, end_line + 1, end_column + 1)
