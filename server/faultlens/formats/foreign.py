"""Recognises files of formats that are not read, so that a message can name them."""

import os

WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".ods")
ZIP = b"PK\x03\x04"
_AS_MODEL = "Export the model as Open-PSA XML, FTAP or MAR-D."
_BY_START = {
    b"\xd0\xcf\x11\xe0": "an older Office file (`.xls`), or one with a password. Save it as a plain `.xlsx`.",
    b"%PDF-": "a PDF document. Its table must be saved as CSV or as a workbook.",
    b"\x1f\x8b": "compressed with gzip. Unpack it first.",
    b"SQLite format 3": f"an SQLite database. {_AS_MODEL}",
    b"\x00\x01\x00\x00Standard ": f"an Access database, such as CAFTA's `.rr`. {_AS_MODEL}",
}
_BY_ENDING = {
    ".fta": "OpenFTA's format",
    ".ped": "OpenFTA's format for events",
    ".caf": "CAFTA's own format",
    ".rr": "CAFTA's database",
    ".sra": "a SAPHIRE project",
    ".rpp": "a RiskSpectrum project",
    ".rsa": "RiskSpectrum's text format",
    ".rwb": "Isograph's Reliability Workbench",
    ".sbe": "XFTA's S2ML+SBE",
}


def ending_of(name: str) -> str:
    return os.path.splitext(name)[1].lower()


def binary_kind(data: bytes) -> str | None:
    """For a message: which kind of binary file this is, and what to do with it. None if it is no known kind."""
    if not data.startswith(ZIP):
        return next((kind for start, kind in _BY_START.items() if data.startswith(start)), None)
    for mark, ending in ((b"xl/workbook.xml", ".xlsx"), (b"opendocument.spreadsheet", ".ods")):
        if mark in data:
            return f"a workbook (`{ending}`), whatever its name says. Give it that ending."
    return "a ZIP archive, and not a text file. Unpack it first."


def by_ending(name: str) -> str | None:
    """What to say of a file that could not be read, if its ending is another tool's."""
    kind = _BY_ENDING.get(ending_of(name))
    return kind and f"By its ending, this file is in a format that is not read: {kind}. {_AS_MODEL}"
