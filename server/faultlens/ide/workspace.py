"""The models in the user's folders, open or not, and which of them import a file."""

import os
from collections.abc import Callable, Iterable, Iterator

from faultlens.formats.files import REMOTE, File
from faultlens.formats.project import ENDINGS, TEXT_ENDINGS, Project, identity, imported_path
from faultlens.ide.symbols import Symbol, Use, uses_of
from faultlens.model.errors import FileError
from faultlens.model.graph import Model
from faultlens.model.traversal import reachable
from faultlens.syntax.script import Script
from faultlens.syntax.source import Source
from faultlens.tuples import NamedTuple

MOST_ENTRIES = 200_000
_SKIPPED = ("node_modules", "__pycache__")


class Reach(NamedTuple):
    """A model, and its uses of a symbol."""

    model: Model
    uses: list[Use]


class Workspace:
    def __init__(self, read: Callable[[str], File]) -> None:
        self.read = read
        self.paths: list[str] = []
        # False where the folders hold too much to look through.
        self.is_whole = True
        self._scripts: dict[str, Script] = {}

    def survey(self, trees: Iterable[str], open_files: Iterable[str]) -> None:
        """Finds the files in these folders and all below them, and those beside an open file or one folder up."""
        open_files, trees = list(open_files), list(trees)
        beside = {os.path.dirname(path) for path in open_files}
        outside = [
            each for each in beside if not any((each + os.sep).startswith(os.path.join(tree, "")) for tree in trees)
        ]
        pending = [(tree, True) for tree in trees]
        pending += [(folder, False) for each in sorted(outside) for folder in (each, os.path.dirname(each))]
        found, seen = open_files, 0
        for folder, is_deep in pending:
            for entry in _entries(folder):
                seen += 1
                if entry.is_dir(follow_symlinks=False):
                    pending += [(entry.path, True)] if is_deep and entry.name not in _SKIPPED else []
                elif entry.name.lower().endswith(ENDINGS):
                    found.append(entry.path)
            if seen > MOST_ENTRIES:
                break
        self.paths, self.is_whole = list(dict.fromkeys(found)), seen <= MOST_ENTRIES
        self._scripts = {path: self._scripts[path] for path in self.paths if path in self._scripts}

    def script(self, path: str, holding: str = "") -> Script | None:
        """The parsed file, or None unless it is readable `.ft` text that contains `holding` once lower-cased."""
        try:
            text = self.read(path).text if path.lower().endswith(TEXT_ENDINGS) else None
        except FileError:
            return None
        if text is None or holding not in text.lower():
            return None
        if path not in self._scripts or self._scripts[path].source.text != text:
            self._scripts[path] = Script(Source(path, text))
        return self._scripts[path]

    def importers(self) -> dict[str, list[str]]:
        """For each file's identity, the paths of the files that import it directly."""
        result: dict[str, list[str]] = {}
        paths, known = list(self.paths), set(map(identity, self.paths))
        for path in paths:
            script = self.script(path, "import")
            for word in script.imports if script else []:
                if REMOTE.match(word.text) or "\0" in word.text:
                    continue
                target = imported_path(path, word.text)
                result.setdefault(key := identity(target), []).append(path)
                if key not in known:
                    known.add(key)
                    paths.append(target)
        return result

    def reach(self, model: Model, symbol: Symbol) -> list[Reach]:
        """The symbol's uses in this model, and in every model linked to it through files that mention the symbol."""
        importers, found = self.importers(), [Reach(model, uses_of(model, symbol))]
        held = {identity(source.name) for source in model.sources}
        for other, uses in found:
            touched = {other.source_at(use.word.start).name for use in uses}
            above = reachable(sorted(touched), lambda path: importers.get(identity(path), ()))
            # Those that nothing imports come first, since they hold the others.
            for path in sorted(above, key=lambda path: identity(path) in importers):
                if identity(path) not in held:
                    new = Project(self.read).read([self.read(path)])
                    held.update(identity(source.name) for source in new.sources)
                    found.append(Reach(new, uses_of(new, symbol)))
        return found


def distinct(found: Iterable[Reach]) -> Iterator[tuple[Model, Use]]:
    """The uses with their models, each place once however many models hold its file."""
    seen = set()
    for model, uses in found:
        keys = {source: identity(source.name) for source in {model.source_at(use.word.start) for use in uses}}
        for use in uses:
            source = model.source_at(use.word.start)
            if (place := (keys[source], use.word.start - source.base, use.place)) not in seen:
                seen.add(place)
                yield model, use


def _entries(folder: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            return sorted((each for each in entries if not each.name.startswith(".")), key=lambda each: each.name)
    except (OSError, ValueError):
        return []
