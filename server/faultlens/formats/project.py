"""Reads a model from its files: the one that is analysed, and all that it imports."""

import os
import re
from collections.abc import Callable, Sequence
from importlib import import_module

from faultlens.formats.files import MOST_BYTES, REMOTE, File, read_included
from faultlens.formats.foreign import WORKBOOK_ENDINGS, by_ending, ending_of
from faultlens.model.draft import Draft
from faultlens.model.errors import FileError, UsageError
from faultlens.model.graph import Model
from faultlens.model.linking import linked
from faultlens.model.valuation import Memo, valued
from faultlens.syntax.advice.spelling import closest
from faultlens.syntax.diagnostic import Diagnostic, replacement
from faultlens.syntax.parser import Parser
from faultlens.syntax.patterns import lazy
from faultlens.syntax.script import Script
from faultlens.syntax.source import Source, Span
from faultlens.syntax.tree import Word
from faultlens.tuples import NamedTuple

TEXT_ENDINGS = (".ft", ".dft", ".bfl")
# For each other ending, the module whose `read(sources, open_source)` gives a draft. `open_source` gives a further
# file by its path, or raises FileError.
READERS = {
    ".xml": "faultlens.formats.openpsa.reader",
    **dict.fromkeys((".csv", ".tsv", *WORKBOOK_ENDINGS), "faultlens.formats.tables.reader"),
    ".ftp": "faultlens.formats.ftap",
    ".mard": "faultlens.formats.mard.reader",
    ".ftl": "faultlens.formats.mard.reader",
}
ENDINGS = (*TEXT_ENDINGS, *READERS)
_MOST_FILES = 10_000
_SHEET = lazy(rf"(.*?(?:{'|'.join(map(re.escape, WORKBOOK_ENDINGS))}))#(.*)", re.IGNORECASE)
_JSON = lazy(r"""[\s\ufeff]*(?:\[\s*)*(\{)\s*(?:"[^"]*"\s*:|\}\s*\Z)""")


def reader_of(name: str, text: str) -> str | None:
    """The name of the module that reads a file, or None for the `.ft` language."""
    is_xml = re.match(r"[\s\ufeff]*<", text) and ending_of(name) not in WORKBOOK_ENDINGS
    return READERS[".xml"] if is_xml else READERS.get(ending_of(name))


def split_sheet(written: str) -> tuple[str, str | None]:
    """The path in an import, and the sheet that follows a workbook's after a `#`."""
    found = _SHEET.fullmatch(written)
    return (found[1], found[2]) if found else (written, None)


def identity(path: str) -> str:
    """A key for a file that is the same however its path is written."""
    return os.path.normcase(os.path.realpath(path))


def imported_path(importer: str, written: str) -> str:
    return os.path.normpath(os.path.join(os.path.dirname(importer), split_sheet(written)[0].replace("\\", "/")))


class _Imported(NamedTuple):
    """What the reader of another format gave, and what it got for each further file that it asked for."""

    draft: Draft
    # By path. None where the file could not be read.
    asked: dict[str, Source | None]


class Project:
    """Reads one version of a model after another, and redoes only what changed. `read` gives each imported file."""

    def __init__(self, read: Callable[[str], File] = read_included) -> None:
        self._read = read
        self._identities: dict[str, str] = {}
        # A file keeps its place among the offsets, and its source while its text stays the same.
        self._known: dict[str, Source] = {}
        self._scripts: dict[int, tuple[Parser, Script]] = {}
        self._drafts: dict[tuple[Source, ...], _Imported] = {}
        self._assembler: object = None
        self._memo: Memo = {}
        self._last: Model | None = None
        self._opened: dict[str, tuple[Source, File]] = {}
        self._size = 0
        # Every path that the last version tried to read, found or not.
        self.paths: set[str] = set()

    def read(self, files: Sequence[File], mission: float | None = None) -> Model:
        """The model in these files and their imports. Only Open-PSA may have several. `mission` overrides its own."""
        self._opened, self._size, self.paths = {}, 0, set()
        sources = list(dict.fromkeys(map(self._add, files)))
        readers = {reader_of(source.name, source.text) for source in sources}
        if sources[1:] and readers != {READERS[".xml"]}:
            raise UsageError(
                "Only an Open-PSA model can be split over several files. Name one `.ft` file that imports the others."
            )
        reader, draft = readers.pop(), Draft(*sources)
        for refusal in filter(None, map(_json_refusal, sources)):
            draft.report(refusal, fatal=True)
        if not draft.fatal:
            draft = self._read_other(reader, sources).draft if reader else self._read_text(sources[0])
        if not reader and draft.fatal and (foreign := by_ending(sources[0].name)):
            draft = Draft(*sources)
            draft.report(Diagnostic("syntax-error", "error", foreign, Span(0, 0).shifted(sources[0].base)), fatal=True)
        for source, file in self._opened.values():
            if file.guessed and source in draft.sources:
                draft.report(_guess_note(source))
        self._last = linked(draft, self._last)
        return valued(self._last, mission, self._memo)

    def _add(self, file: File, sheet: str | None = None) -> Source:
        key = self._identities[file.name] = self._identities.get(file.name) or identity(file.name)
        if ending_of(file.name) in WORKBOOK_ENDINGS:
            from faultlens.formats.tables.workbook import sheet_of

            sheet, text = sheet_of(file.name, file.data, sheet)
            key, file = f"{key}#{sheet}", file._replace(text=text)
            if key in self._opened:
                return self._opened[key][0]
        source = self._known.get(key)
        if source is None or source.text != file.text or source.data != file.data:
            base = source.base if source else len(self._known) * Source.STRIDE
            source = self._known[key] = Source(file.name, file.text, base, file.data, sheet)
        self._opened[key] = source, file
        self._size += len(file.text)
        return source

    def _open(self, path: str, sheet: str | None = None) -> Source:
        self.paths.add(path)
        key = self._identities[path] = self._identities.get(path) or identity(path)
        if key in self._opened:
            return self._opened[key][0]
        if len(self._opened) >= _MOST_FILES:
            raise FileError(f"Cannot read {path}: the model has more than the limit of {_MOST_FILES:,} files.")
        file = self._read(path)
        if self._size + len(file.text) > MOST_BYTES:
            raise FileError(f"Cannot read {path}: the model's files exceed the limit of {MOST_BYTES // 10**6} MB.")
        return self._add(file, sheet)

    def _read_other(self, reader: str, sources: Sequence[Source]) -> _Imported:
        asked: dict[str, Source | None] = {}

        def open_source(path: str) -> Source:
            asked[path] = None
            asked[path] = source = self._open(path)
            return source

        return _Imported(import_module(reader).read(sources, open_source), asked)

    def _read_text(self, main: Source) -> Draft:
        from faultlens.model.reading.statements import Assembler

        scripts, seen, problems = [self._script(main)], {main}, []
        others: dict[tuple[str, int], list[Source]] = {}
        for script in scripts:
            for word in script.imports:
                try:
                    source = self._import(script.source, word)
                except FileError as error:
                    problems.append(_missing_import(script.source, word, str(error)))
                    continue
                if source in seen:
                    continue
                seen.add(source)
                if reader := reader_of(source.name, source.text):
                    # Open-PSA files are read together, since their paths and private names may cross files.
                    others.setdefault((reader, 0 if reader == READERS[".xml"] else source.base), []).append(source)
                else:
                    scripts.append(self._script(source))
        self._drafts = {tuple(each): self._imported(reader, each) for (reader, _), each in others.items()}
        assembler = self._assembler = self._assembler if isinstance(self._assembler, Assembler) else Assembler()
        draft = assembler.assemble(scripts, [each.draft for each in self._drafts.values()])
        for problem in problems:
            draft.report(problem, fatal=True)
        return draft

    def _import(self, importer: Source, word: Word) -> Source:
        if REMOTE.match(word.text):
            raise FileError(f"Cannot import `{word.text}`: only local files are read.")
        path, sheet = split_sheet(word.text)
        if not path.lower().endswith(ENDINGS):
            advice = "Save an `.xls` workbook as `.xlsx`." if ending_of(path) == ".xls" else by_ending(path) or ""
            problem = f"Cannot import `{word.text}`: a model or a table ends in {', '.join(ENDINGS)}. {advice}"
            raise FileError(problem.rstrip())
        if REMOTE.match(importer.name) and not os.path.isabs(importer.name) and not os.path.isabs(word.text):
            raise FileError(f"Cannot import `{word.text}`: this text has no folder to look in. Save it first.")
        return self._open(imported_path(importer.name, path), sheet)

    def _script(self, source: Source) -> Script:
        parser, script = self._scripts.get(source.base) or (Parser(), None)
        if script is None or script.source is not source:
            script = Script(source, parser)
            self._scripts[source.base] = parser, script
        return script

    def _imported(self, reader: str, sources: list[Source]) -> _Imported:
        """Reads an import in another format. The last result is kept while no file that it asked for differs."""
        known = self._drafts.get(tuple(sources))
        if known and not known.draft.fatal and all(self._found(path) is each for path, each in known.asked.items()):
            return known
        return self._read_other(reader, sources)

    def _found(self, path: str) -> Source | None:
        try:
            return self._open(path)
        except FileError:
            return None


def _missing_import(importer: Source, word: Word, message: str) -> Diagnostic:
    folder, name = os.path.split(imported_path(importer.name, word.text))
    try:
        present = (
            []
            if REMOTE.match(word.text)
            else [each for each in os.listdir(folder or ".") if each.lower().endswith(ENDINGS)]
        )
    except (OSError, ValueError):
        present = []
    folded = {each.casefold(): each for each in present if each not in (name, os.path.basename(importer.name))}
    close = [folded[each] for each in closest(name.casefold(), folded, 0.75)]
    if not close or not word.text.endswith(name) or name in present:
        return Diagnostic("missing-import", "error", message, word.span())
    path = word.text.removesuffix(name) + close[0]
    fixes = replacement(f"Change to `{path}`", word.span(), f'"{path}"')
    return Diagnostic("missing-import", "error", f"{message} Did you mean `{path}`?", word.span(), fixes=fixes)


def _json_refusal(source: Source) -> Diagnostic | None:
    opening = _JSON.match(source.text)
    if opening is None:
        return None
    what = "a fault tree in Storm's JSON format" if '"toplevel"' in source.text and '"nodes"' in source.text else "JSON"
    message = f"This file is {what}, which is not read. Give the model as `.ft` or Galileo text, or as Open-PSA XML."
    return Diagnostic("syntax-error", "error", message, Span(*opening.span(1)).shifted(source.base))


def _guess_note(source: Source) -> Diagnostic:
    place = next(place for place, char in enumerate(source.text) if not char.isascii())
    message = (
        f"The file is not UTF-8, so it is read as Windows-1252, in which this character is `{source.text[place]}`. "
        "If that is wrong, save the file as UTF-8."
    )
    return Diagnostic("encoding", "note", message, Span(place, place + 1).shifted(source.base))
