"""The files that models import: as the editor has them where they are open, and else as they are saved."""

import os
import re
import time
from typing import NamedTuple

from pygls.uris import to_fs_path

from faultlens.formats.files import File, read_included
from faultlens.formats.project import identity
from faultlens.model.errors import FileError

# Some file systems stamp in steps of two seconds, within which a second change may leave the same stamp.
_SETTLING = 2.5
_THIS_MACHINE = re.compile(r"^file://localhost/", re.IGNORECASE)


def path_of(uri: str) -> str | None:
    """The path of a URI, or None for a document that is not a file."""
    path = to_fs_path(_THIS_MACHINE.sub("file:///", uri))
    return os.path.normpath(path) if path and "\0" not in path else None


class _Saved(NamedTuple):
    stamp: tuple[int, ...] | None
    is_settled: bool
    key: str
    # The file, or why it cannot be read.
    content: File | str


class Files:
    def __init__(self) -> None:
        # The text of each open file, by its key.
        self.buffers: dict[str, str] = {}
        self._saved: dict[str, _Saved] = {}

    def key(self, path: str) -> str:
        """A key that is the same for every way of naming one file."""
        return self._saved[path].key if path in self._saved else identity(path)

    def content(self, path: str) -> File | str:
        """The file as it is now, or why it cannot be read."""
        saved = self._look(path)
        return File(path, b"", self.buffers[saved.key]) if saved.key in self.buffers else saved.content

    def read(self, path: str) -> File:
        content = self.content(path)
        if isinstance(content, str):
            raise FileError(content)
        return content

    def _look(self, path: str) -> _Saved:
        try:
            status = os.stat(path)
        except (OSError, ValueError):
            stamp, is_settled = None, False
        else:
            stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
            is_settled = abs(time.time() - max(status.st_mtime, status.st_ctime)) > _SETTLING
        known = self._saved.get(path)
        if known and known.is_settled and known.stamp == stamp:
            return known
        try:
            content: File | str = read_included(path)
        except FileError as error:
            # Another program may only have locked it for a moment.
            content, is_settled = str(error), False
        key = known.key if known and stamp and known.stamp == stamp else identity(path)
        self._saved[path] = _Saved(
            stamp, is_settled, key, known.content if known and known.content == content else content
        )
        return self._saved[path]
