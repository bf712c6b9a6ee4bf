"""Loads the kernel that was built for this system."""

import ctypes
import os
import sys
from ctypes import c_char_p, c_int32, c_int64, c_uint64, c_void_p
from functools import cache
from typing import Any

from faultlens.engines.kernel.targets import FOLDER, TARGETS, file_name

_PROCESSORS = {"amd64": "x86_64", "arm64": "aarch64"}
_DIAGRAM = c_void_p, c_void_p, c_void_p, c_int32
# For each function, the types of its result and of its arguments.
_SIGNATURES: dict[str, list[Any]] = {
    "building_room": [c_uint64, c_void_p, c_int32],
    "begin_building": [c_int32, c_void_p, c_void_p],
    "go_on_building": [c_int32, c_void_p, c_void_p, c_int32, c_int64],
    "write_built": [c_int32, c_void_p, c_void_p, c_int32, *[c_void_p] * 4],
    "minimal_sets_room": [c_uint64, *[c_int32] * 3],
    "minimal_sets": [c_int32, *_DIAGRAM, c_void_p, c_int32, c_int32, c_void_p, c_int32, c_int64],
    "passes_room": [c_uint64, c_void_p],
    "probabilities": [c_int32, *[c_void_p] * 3, c_int32, c_void_p, c_void_p],
    "rates": [c_int32, *[c_void_p] * 6],
    "read_nodes": [c_int32, c_char_p, c_uint64, c_void_p, c_int32, *_DIAGRAM],
}


def own_file() -> str:
    if sys.platform == "win32":
        # The processor that Python was built for, which may be emulated.
        machine = next((each for each in _PROCESSORS if each in sys.version.lower()), "x86")
    else:
        machine = os.uname().machine
    target = _PROCESSORS.get(machine, machine), {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
    if target not in TARGETS:
        raise OSError(f"none is built for {' '.join(target)}")
    return os.path.join(FOLDER, file_name(*target))


def open_kernel(path: str) -> ctypes.CDLL:
    library = ctypes.CDLL(path)
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


@cache
def kernel() -> ctypes.CDLL | OSError:
    """The loaded kernel, or the error that says why it cannot be loaded."""
    try:
        return open_kernel(own_file())
    except OSError as error:
        return error
