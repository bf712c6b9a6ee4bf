"""Text for people: colour, tables and progress."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import TextIO

from faultlens.present.table import Table
from faultlens.solving.options import Control
from faultlens.syntax.patterns import lazy

_COLOURS = {"error": "1;31", "warning": "1;33", "note": "1;36", "good": "1;32", "strong": "1", "quiet": "2"}
_CONTROL = lazy("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]")
_MEASURED_ROWS = 200


class Styled(str):
    """Text that is safe to print as it is."""


def safe(text: str) -> str:
    """The text with its control characters replaced, so that a name cannot steer the terminal."""
    return text if isinstance(text, Styled) or text.isprintable() else _CONTROL.sub("\ufffd", text)


def styled(text: str, style: str, stream: TextIO | None = None) -> Styled:
    wanted = (stream or sys.stdout).isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    # Of the Windows consoles, only those that announce themselves are sure to know the codes.
    if not wanted or (sys.platform == "win32" and not {"WT_SESSION", "TERM_PROGRAM"} & set(os.environ)):
        return Styled(safe(text))
    return Styled(f"\x1b[{_COLOURS[style]}m{safe(text)}\x1b[0m")


def say(*parts: str) -> None:
    print("".join(map(safe, parts)))


def headline(event: str, text: str) -> None:
    say(styled(event or "The event", "strong"), f": {text}")


def note(*parts: str) -> None:
    print("".join(map(safe, parts)), file=sys.stderr, flush=True)


def complain(message: str) -> None:
    note(styled("error", "error", sys.stderr), f": {message}")


def width(text: str) -> int:
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth  # slow to import, and seldom needed

    return wcswidth(safe(text).replace("\t", " "))


def show(content: Table) -> None:
    table(content.header, content.rows)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Prints a table as its rows come, with the widths of the first ones. A heading ending in `>` aligns right."""
    rows, titles = iter(rows), [each.rstrip(">") for each in header]
    first = list(islice(rows, _MEASURED_ROWS))
    widths = [max(map(width, column)) for column in zip(titles, *first, strict=True)]
    right = [each.endswith(">") for each in header]

    def line(row: Sequence[str]) -> str:
        cells = zip(row, widths, right, strict=True)
        padded = (" " * (room - width(c)) + c if end else c + " " * (room - width(c)) for c, room, end in cells)
        return "  ".join(padded).rstrip()

    if first:
        say("\n", styled(line(titles), "strong"))
        sys.stdout.writelines(safe(line(row)) + "\n" for row in chain(first, rows))


@contextmanager
def progress(since: float | None = None, on_solving: Callable[[], None] | None = None) -> Iterator[Control]:
    """On a terminal, says what is going on once work has taken a second. `since` is as for `Control`."""
    latest, done, started = [] if on_solving else ["working"], threading.Event(), time.monotonic()

    def report(message: str) -> None:
        latest.append(safe(message))
        if on_solving:
            on_solving()

    def show() -> None:
        shown = 0
        while not done.wait(0.25 if shown else 1):
            if not latest:
                continue  # the model is being read, and its warnings go to the same stream
            text = f"{latest[-1]}… {time.monotonic() - started:.0f} s"
            shown = max(shown, len(text))
            print(f"\r{text:<{shown}}", end="", file=sys.stderr, flush=True)
        if shown:
            print(f"\r{' ' * shown}\r", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        thread.start()
    try:
        yield Control(report, since=since)
    finally:
        done.set()
        if thread.is_alive():
            thread.join()
