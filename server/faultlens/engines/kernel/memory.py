"""The memory that Python lends to the kernel."""

import ctypes
import mmap
import sys
from array import array
from contextlib import suppress
from typing import Any

Room = mmap.mmap | bytearray
_MAPPED_FROM, _LARGE_PAGES_FROM = 1 << 16, 1 << 21


def zeros(size: int, *, all_used: bool = False) -> Room:
    """A room: `size` zeroed bytes for the kernel. In a large one, only the pages that are used take memory."""
    if size < _MAPPED_FROM:
        return bytearray(max(size, 1))
    try:
        room = mmap.mmap(-1, size) if sys.platform == "win32" else mmap.mmap(-1, size, mmap.MAP_PRIVATE)
    except OSError:
        raise MemoryError from None
    if sys.platform == "linux" and all_used and size >= _LARGE_PAGES_FROM:
        # A hash table touches its pages at random, and waits far less on few large ones.
        with suppress(OSError):
            room.madvise(mmap.MADV_HUGEPAGE)
    return room


def start_of(room: "Room | array[Any]") -> int:
    """The address of the first byte, which is valid only while the caller keeps the room."""
    return room.buffer_info()[0] if isinstance(room, array) else ctypes.addressof(ctypes.c_char.from_buffer(room))


def integers(numbers: Any) -> "array[int]":
    return numbers if isinstance(numbers, array) and numbers.typecode == "i" else array("i", numbers)


def read_integers(room: Room, first: int, count: int) -> "array[int]":
    numbers = array("i")
    numbers.frombytes(memoryview(room)[4 * first : 4 * (first + count)])
    return numbers
