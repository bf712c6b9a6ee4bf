"""The systems for which the kernel is built, and its file for each. The build runs this file by itself."""

import os
import zlib

FOLDER = os.path.dirname(os.path.abspath(__file__))
SOURCES = [os.path.join(FOLDER, f"{name}.c") for name in ("building", "minimal", "passes", "reading")]
_ENDINGS = {"linux": "so", "macos": "dylib", "windows": "dll"}
TARGETS = [(processor, system) for system in _ENDINGS for processor in ("x86_64", "aarch64")]


def file_name(processor: str, system: str) -> str:
    """The library's name for a system. It has a checksum of the source, so that an outdated one is never loaded."""
    checksum = 0
    for path in (os.path.join(FOLDER, "kernel.h"), *SOURCES):
        with open(path, "rb") as source:
            checksum = zlib.crc32(source.read(), checksum)
    return f"kernel-{checksum:08x}-{processor}.{_ENDINGS[system]}"
