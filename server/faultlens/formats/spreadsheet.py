"""CSV that a spreadsheet opens with every name as text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from faultlens.syntax.patterns import lazy

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_TEXT = lazy(
    r"[^\w]|\d|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]?\d", re.IGNORECASE
)


@lru_cache(maxsize=1 << 16)
def text_cell(name: str) -> str:
    """A name as a CSV cell, with an apostrophe in front if a spreadsheet might not take it for text.

    It is always quoted, since some spreadsheets split at semicolons.
    """
    return '"' + ("'" if _NOT_TEXT.match(name) else "") + name.replace('"', '""') + '"'


def lines(header: Sequence[str], rows: Iterable[Sequence[str]], names: Iterable[str]) -> Iterator[str]:
    """The lines of a CSV file, from cells that are quoted already.

    Excel reads UTF-8 only after a byte-order mark, so one comes first if any of `names` is not ASCII.
    """
    yield ("" if all(name.isascii() for name in names) else "\ufeff") + ",".join(header) + "\r\n"
    for row in rows:
        yield ",".join(row) + "\r\n"
