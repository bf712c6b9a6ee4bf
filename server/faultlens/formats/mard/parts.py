"""The files of a MAR-D export, and the blocks and rows that they hold."""

import os
import re
from collections.abc import Callable, Collection, Iterator

from faultlens.formats.files import REMOTE
from faultlens.formats.plant_export import lines
from faultlens.model.errors import FileError
from faultlens.model.expressions.numbers import BadValue
from faultlens.syntax.source import Source
from faultlens.syntax.tree import Word
from faultlens.syntax.words import normalise
from faultlens.tuples import NamedTuple

_FIELD = re.compile(r'\s*(?:"([^"]*)"\s*(?=,|$)|([^,]*))(,|$)')


class Block(NamedTuple):
    # The fields before the `=`, without the project's name.
    names: list[Word]
    body: list[Word]
    # The comment that names the columns, in lower case and without spaces.
    columns: list[str]


def fields(line: Word) -> list[Word]:
    found = []
    for match in _FIELD.finditer(line.text):
        group = 2 if match[1] is None else 1
        text, start = match[group].rstrip(), line.start + match.start(group)
        found.append(Word(normalise(text), start, start + len(text)))
        if not match[3]:
            break
    return found


def blocks(source: Source, *, named: int = 0) -> Iterator[Block]:
    """The blocks of a part. Each head must have at least `named` names. The last block needs no `^EOS`."""
    block, pending = None, None
    for line in lines(source):
        text = line.text.strip(" \t\x1a\xa0")
        if text.startswith("*"):
            columns = ["".join(each.lower().split()) for each in text[1:].split(",")]
            if block and columns[0] == "name" and not block.body:
                block.columns[:] = columns
        elif text.upper() == "^EOS":
            if block:
                yield block
            block = None
        elif block:
            if named and text.endswith("=") and "," in text:
                raise _unfinished(block)
            block.body.append(line)
        elif text.endswith("="):
            head = pending if pending and text == "=" else line._replace(text=line.text.rpartition("=")[0])
            block, pending = Block(fields(head)[1:], [], []), None
            if len(block.names) < named or not all(each.text for each in block.names[:named]):
                raise _no_head(line)
        elif pending:
            raise _no_head(pending)
        else:
            pending = line
    if pending:
        raise _no_head(pending)
    if block:
        yield block


def _no_head(line: Word) -> BadValue:
    return BadValue("Expected the head of a MAR-D block, such as `PROJECT, NAME =`.", line, "syntax-error")


def _unfinished(block: Block) -> BadValue:
    message = f"`{block.names[-1].text}` does not end with `^EOS` before the next block."
    return BadValue(message, block.names[-1], "syntax-error")


def ending(path: str) -> str:
    return os.path.splitext(path)[1][1:].upper()


def listed_parts(index: Source, wanted: Collection[str], open_source: Callable[[str], Source]) -> list[Source]:
    """Opens the parts in a `.MARD` list whose endings are wanted. The others may be absent."""
    found = []
    for line in lines(index):
        written = line.text.strip(' \t\x1a\xa0"')
        if written.startswith("*"):
            continue
        if not re.fullmatch(r"[A-Z]{2,8}", ending(written)):
            raise BadValue("Expected the path of a part, such as `Subs\\Plant.FTL`.", line, "syntax-error")
        if ending(written) not in wanted:
            continue
        if REMOTE.match(written):
            raise BadValue(f"Cannot read `{written}`: only local files are read.", line, "missing-import")
        try:
            found.append(open_source(_on_disk(os.path.dirname(index.name), written)))
        except FileError as error:
            raise BadValue(str(error), line, "missing-import") from None
    return list(dict.fromkeys(found))


def parts_beside(logic: Source, wanted: Collection[str], open_source: Callable[[str], Source]) -> list[Source]:
    folder, name = os.path.split(os.path.splitext(logic.name)[0])
    parts = []
    for ending in wanted:
        # An absent part is asked for too, in either case, so that an editor notices when it appears.
        path = _on_disk(folder, f"{name}.{ending}")
        for spelling in [path] if os.path.exists(path) else [path, f"{os.path.splitext(path)[0]}.{ending.lower()}"]:
            try:
                parts.append(open_source(spelling))
                break
            except FileError as error:
                if os.path.exists(spelling):
                    raise BadValue(str(error), Word("", logic.base, logic.base), "missing-import") from None
    return parts


def _on_disk(folder: str, written: str) -> str:
    """Finds a part's path whatever its letter case, since the list was written on Windows."""
    steps = re.split(r"[\\/]", written)
    if not steps[0] or steps[0].endswith(":"):
        return written.replace("\\", "/")
    for step in steps:
        try:
            present = [] if os.path.exists(os.path.join(folder, step)) else sorted(os.listdir(folder or "."))
        except (OSError, ValueError):
            present = []
        folder = os.path.join(folder, next((each for each in present if each.lower() == step.lower()), step))
    return os.path.normpath(folder)
