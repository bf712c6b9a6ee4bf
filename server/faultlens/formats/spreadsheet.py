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
    """Always quoted, since some spreadsheets split at semicolons. An apostrophe marks doubtful text."""
    return '"' + ("'" if _NOT_TEXT.match(name) else "") + name.replace('"', '""') + '"'


def lines(header: Sequence[str], rows: Iterable[Sequence[str]], names: Iterable[str]) -> Iterator[str]:
    """Cells are ready to write. Excel reads UTF-8 only after a byte-order mark, so `names` may call for one."""
    yield ("" if all(name.isascii() for name in names) else "\ufeff") + ",".join(header) + "\r\n"
    for row in rows:
        yield ",".join(row) + "\r\n"
