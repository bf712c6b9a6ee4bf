"""Markdown in which users' text stays text."""

import re
from collections.abc import Iterable, Sequence

# An underscore within a word means nothing, and editors that show Markdown raw read better without its escape.
_ACTIVE = re.compile(
    r"[\\`*\[\]<>()|#!&~$@]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|^[-+=]|(?<=www)\.|(?<=\d)\.(?= )", re.IGNORECASE
)
_BREAKS = re.compile("[\r\n\x0b\x0c\x85\u2028\u2029]")


def escape(text: str) -> str:
    return _ACTIVE.sub(r"\\\g<0>", _BREAKS.sub(" ", text).strip())


def bold(text: str) -> str:
    return f"**{escape(text)}**"


def quoted(message: str) -> str:
    """A message of ours, whose backticks mark names, as plain text."""
    return re.sub(r"`([^`]*)`", r"‘\1’", message)


def sentence(message: str) -> str:
    """A message of ours as Markdown. Its backticks become quotes, since a name may hold backticks too."""
    return escape(quoted(message))


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table of plain-text cells. A column whose heading ends in `>` is aligned to the right."""
    rule = ["--:" if each.endswith(">") else ":--" for each in header]
    lines = [[each.rstrip(">") for each in header], rule, *([escape(cell) for cell in row] for row in rows)]
    # Hovers leave no room between columns, so a figure brings its own.
    gaps = ["\u200b\u2003" if each.endswith(">") and place else "" for place, each in enumerate(header)]
    padded = (line if line is rule else map(str.__add__, gaps, line) for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in padded)


def document(*blocks: str | None) -> str:
    return "\n\n".join(block for block in blocks if block)


def as_plain_text(markdown: str) -> str:
    """Strips escapes, bold marks and table rules, for a client that cannot show Markdown."""
    without_rules = re.sub(r"(?m)^\| [-:| ]+ \|\n", "", markdown)
    return re.sub(r"\\(.)|\*\*", lambda match: match[1] or "", without_rules)
