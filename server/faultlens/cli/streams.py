"""Standard output and error that outlive their readers, so that `| head` cannot change an exit status."""

import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import takewhile
from typing import Any, TextIO, TypeVar

T = TypeVar("T")
_OUTPUT, _ERROR = 1, 2
# The descriptors that nobody reads any more.
_abandoned: set[int] = set()


class _Outlet(io.FileIO):
    """Discards what is written after the reader has left."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            # Windows reports a closed pipe as an invalid argument.
            closed = isinstance(error, ConnectionError) or (sys.platform == "win32" and error.errno == errno.EINVAL)
            # Any other failure, such as a full disk, is reported; but that of standard error has nowhere to go.
            if not closed and self.fileno() != _ERROR:
                raise
            _abandoned.add(self.fileno())
            return len(data)


def _reopened(stream: TextIO | None, descriptor: int) -> TextIO:
    if stream is None:
        # Closed from the start. Left free, its number would go to the next file or pipe that is opened.
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        _abandoned.add(descriptor)
    elif isinstance(stream, io.TextIOWrapper) and stream.isatty():
        stream.reconfigure(errors="backslashreplace")
        return stream
    # Files and pipes get UTF-8 on every system, and a buffer whatever the environment asks for.
    buffer = io.BufferedWriter(_Outlet(descriptor, "w", closefd=False))
    return io.TextIOWrapper(buffer, "utf-8", "backslashreplace", line_buffering=descriptor == _ERROR)


def prepare() -> None:
    sys.stdout, sys.stderr = _reopened(sys.stdout, _OUTPUT), _reopened(sys.stderr, _ERROR)


def has_reader() -> bool:
    return _OUTPUT not in _abandoned


def while_read(listing: Iterable[T]) -> Iterator[T]:
    """Ends a listing, which may be all but endless, when standard output loses its reader."""
    return takewhile(lambda _: has_reader(), listing)


def columns() -> int:
    """The width of the terminal."""
    with suppress(KeyError, ValueError):
        if (stated := int(os.environ["COLUMNS"])) > 0:
            return stated
    with suppress(OSError):
        return os.get_terminal_size(1).columns or 80
    return 80
