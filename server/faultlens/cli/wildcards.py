"""Wildcards in file arguments, which the shells of Windows leave to the program."""

import os
from argparse import Namespace

from faultlens.cli import terminal
from faultlens.model.errors import UsageError


def _matches(word: str) -> list[str]:
    if not {"*", "?"} & set(word) or os.path.lexists(word):
        return [word]
    import glob

    # On Windows a bracket is an ordinary character of a name.
    found = sorted(filter(os.path.isfile, glob.glob(word.replace("[", "[[]"), recursive=True)))
    if not found:
        terminal.note(f"No file matches {word}.")
    return found or [word]


def _only_match(word: str) -> str:
    first, *others = _matches(word)
    if others:
        raise UsageError(f"{word} matches {len(others) + 1} files, where one is needed.")
    return first


def expand(arguments: Namespace) -> None:
    """Expands wildcards in the files to read, and nowhere else: a query or a name may hold the same characters."""
    if "files" in arguments:
        arguments.files = [path for word in arguments.files for path in _matches(word)]
    if "old" in arguments:
        arguments.old, arguments.new = _only_match(arguments.old), arguments.new and _only_match(arguments.new)
