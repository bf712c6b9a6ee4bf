"""Reads files however they were saved, and writes them atomically."""

import codecs
import contextlib
import os
import re
import stat
import sys
from collections.abc import Iterable

from faultlens.formats.foreign import WORKBOOK_ENDINGS, ZIP, binary_kind, by_ending, ending_of
from faultlens.model.errors import FileError, UsageError
from faultlens.syntax.parser import MAX_CHARACTERS
from faultlens.syntax.patterns import lazy
from faultlens.tuples import NamedTuple

STANDARD_INPUT = "-"
MOST_BYTES = 2 * MAX_CHARACTERS
# A scheme has two letters or more, unlike a Windows drive. Two slashes begin a network path.
REMOTE = lazy(r"[A-Za-z][A-Za-z0-9+.-]+:|[/\\]{2}")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


class File(NamedTuple):
    """A text with its line ends as they were, and what it takes to save it in the same way."""

    name: str
    data: bytes
    text: str
    encoding: str = "utf-8"
    mark: bytes = b""
    # True where nothing in the file says which encoding it has, and it is not UTF-8.
    guessed: bool = False

    def encoded(self, text: str) -> bytes:
        return self.mark + text.encode(self.encoding)


def read_file(path: str) -> File:
    name = "<stdin>" if path == STANDARD_INPUT else path
    try:
        if path == STANDARD_INPUT:
            data = sys.stdin.buffer.read(MOST_BYTES + 1) if sys.stdin else b""
        else:
            with open(path, "rb") as file:
                data = file.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise FileError(f"Cannot read {name}: {getattr(error, 'strerror', None) or error}.") from None
    if len(data) > MOST_BYTES:
        raise FileError(f"Cannot read {name}: it is larger than the limit of {MOST_BYTES // 10**6} MB.")
    return decode(name, data)


def read_included(path: str) -> File:
    """Reads a file that a model names. Devices and pipes may block, so only the user may name those."""
    try:
        status = os.stat(path)
    except (OSError, ValueError) as error:
        raise FileError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None
    if not stat.S_ISREG(status.st_mode):
        raise FileError(f"Cannot read {path}: it is not a regular file.")
    # The system's own pseudo-files count as regular, but have no size.
    if status.st_size == 0:
        return File(path, b"", "")
    return read_file(os.path.join(os.curdir, path) if path == STANDARD_INPUT else path)


def decode(name: str, data: bytes) -> File:
    """Finds the encoding of a file's bytes, and decodes them. A workbook gets no text until a sheet is chosen."""
    if data.startswith(ZIP) and ending_of(name) in WORKBOOK_ENDINGS:
        return File(name, data, "")
    if kind := binary_kind(data):
        raise FileError(f"Cannot read {name}: it is {kind}")
    mark, encoding = next(((mark, each) for mark, each in _MARKS if data.startswith(mark)), (b"", _unmarked(data)))
    body = data[len(mark) :]
    try:
        file = File(name, data, body.decode(encoding or "utf-8"), encoding or "utf-8", mark)
    except LookupError:
        raise FileError(f"Cannot read {name}: it declares the unknown encoding `{encoding}`.") from None
    except UnicodeError as error:
        file = _legacy(name, data, encoding, getattr(error, "start", 0) + len(mark))
    if "\0" in file.text:
        line = file.text.count("\n", 0, file.text.index("\0")) + 1
        raise FileError(
            f"Cannot read {name}: line {line} holds a NUL character, so it is not a text file.{_of_tool(name)}"
        )
    return file


def _unmarked(data: bytes) -> str | None:
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(data)
    encoding = declared[1].decode().lower() if declared else None
    # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    return None if encoding is None or encoding.startswith("utf") else encoding


def _legacy(name: str, data: bytes, encoding: str | None, place: int) -> File:
    # In a mix of UTF-8 and a code page, one name could read as two, so only a file without UTF-8 is guessed at.
    if encoding is None and data.decode("utf-8", "ignore").isascii():
        with contextlib.suppress(UnicodeError):
            return File(name, data, data.decode("cp1252"), "cp1252", guessed=True)
    line = data[:place].count(b"\n") + 1
    expected = (encoding or "utf-8").upper()
    raise FileError(
        f"Cannot read {name}: line {line} is not valid {expected} text. Save the file as UTF-8.{_of_tool(name)}"
    )


def _of_tool(name: str) -> str:
    return f" {by_ending(name) or ''}".rstrip()


def require_other_file(path: str, inputs: Iterable[str]) -> None:
    """Refuses an output that would overwrite one of the model's files."""
    if os.path.exists(path) and any(os.path.exists(each) and os.path.samefile(each, path) for each in inputs):
        raise UsageError(f"{path} is a file of the model itself. Choose another name for the output.")


def write_file(path: str, chunks: Iterable[bytes]) -> None:
    """Writes atomically: readers see the old content or the new, never a part. Links and permissions are kept."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:
                device.writelines(chunks)
            return
        _replace(os.path.realpath(path), chunks)
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror or error}.") from None


def _replace(path: str, chunks: Iterable[bytes]) -> None:
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise PermissionError(0, "the file is read-only")
    draft = os.path.join(os.path.dirname(path), f".faultlens-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.remove(draft)
