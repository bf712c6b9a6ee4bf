"""Fits names and descriptions to boxes. A width counts average letters, since the font is not known."""

import unicodedata

from faultlens.tuples import NamedTuple


class Label(NamedTuple):
    name: list[str]
    description: list[str]

    @property
    def lines(self) -> int:
        return len(self.name) + len(self.description)


def _width(char: str) -> float:
    if unicodedata.east_asian_width(char) in "WF":
        return 1.8
    return 1.2 if char.isupper() or char in "mw" else 0.92


def _fitting(text: str, room: float) -> int:
    """How many of the first characters fit. At least one does."""
    used = 0.0
    for place, char in enumerate(text):
        used += _width(char)
        if used > room:
            return max(place, 1)
    return len(text)


def wrapped(text: str, room: float, most_lines: int) -> list[str]:
    """Breaks text into lines at spaces, else after punctuation, else anywhere. An ellipsis replaces what is left."""
    rest, lines = " ".join(text.split()), list[str]()
    while rest:
        end = _fitting(rest, room)
        if end >= len(rest) - 1:
            return [*lines, rest]
        if len(lines) == most_lines - 1:
            return [*lines, rest[:end].rstrip() + "…"]
        end = rest.rfind(" ", 0, end + 1) + 1 or max(rest.rfind(mark, 0, end) for mark in "-_./") + 1 or end
        lines.append(rest[:end].rstrip())
        rest = rest[end:]
    return lines
