"""An open document: its text, and the two tiers of work that each edit sets off."""

import asyncio
import re
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from lsprotocol import types

from faultlens.analysis.answers import Findings, Verdict
from faultlens.analysis.drivers import misses_a_limit, with_drivers
from faultlens.analysis.kept_circuits import has_known_logic
from faultlens.analysis.logic.weaknesses import findings
from faultlens.analysis.margins import Sweep
from faultlens.analysis.notes import Refused
from faultlens.analysis.status import State, Status
from faultlens.checks.margins import margin, searchable
from faultlens.checks.verdicts import decide
from faultlens.formats.files import File
from faultlens.formats.project import Project
from faultlens.lsp.files import Files, path_of
from faultlens.lsp.positions import Positions
from faultlens.lsp.snapshot import Snapshot
from faultlens.model.errors import FileError
from faultlens.model.graph import Model
from faultlens.solving.options import Options
from faultlens.solving.pool import POOL
from faultlens.syntax.source import Source

# Edits that arrive in a burst are checked once; solvers wait for a pause in typing.
_BURST = 0.002
_PAUSE = 0.15
# The solvers of a small model are done before the next keystroke could have them killed.
_SHORT_PAUSE = 0.06
_SMALL = 300
# Where only data have changed, the decision diagrams are still there, and new figures cost little.
_BREATH = 0.02
# An edit so soon after another is likely to be followed by more, which solving would slow down.
_TYPING = 0.6
# The search for weaknesses waits at most this long for the figures and verdicts on screen.
_HEAD_START = 0.5
# Each query first gets this long, so that a slow one does not hold up those after it.
_FIRST_TRY = 1.5
_SURROGATE = re.compile("[\ud800-\udfff]")
WARM = "faultlens.engines.bdd.engine faultlens.engines.sat.engine faultlens.analysis.queries"


def _is_same(old: File | str, new: File | str) -> bool:
    """Whether an import is unchanged. Texts are compared, so opening or saving is no change; for a workbook, bytes."""
    if isinstance(old, File) and isinstance(new, File):
        return old.text == new.text and (bool(old.text) or old.data == new.data)
    return old == new


def _pause(model: Model, *, is_typing: bool) -> float:
    if len(model.events) <= _SMALL:
        return _SHORT_PAUSE
    return _BREATH if not is_typing and has_known_logic(model) else _PAUSE


class Document:
    def __init__(
        self,
        uri: str,
        encoding: str,
        options: Options,
        files: Files,
        publish: Callable[[Snapshot, bool], None],
        fail: "Callable[[Document, BaseException], None]",
    ) -> None:
        """`publish` is called whenever more is known about a snapshot, with whether all the work is done."""
        self.uri, self.encoding, self.options, self._publish = uri, encoding, options, publish
        self.path = path_of(uri)
        self.key = files.key(self.path) if self.path else uri
        self.source, self.version = Source(self.path or uri, ""), 0
        # Set where a fault of ours kept this version from being checked.
        self.failure: BaseException | None = None
        self._files, self._fail = files, fail
        self._reader = Project(self._read_import)
        # Each file that the snapshot was read from, or why it could not be read.
        self._imports: dict[str, File | str] = {}
        self._snapshot: Snapshot | None = None
        self._work: asyncio.Task[None] | None = None
        self._changed_at = 0.0

    def edit(self, version: int, changes: Sequence[types.TextDocumentContentChangeEvent]) -> None:
        for change in changes:
            text = change.text
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = Positions(self.source, self.encoding).span(change.range)
                text = self.source.text[:start] + text + self.source.text[end:]
            self.source = Source(self.source.name, text)
        self.version = version
        self.restart()

    @property
    def text(self) -> str:
        """The text with lone surrogates replaced. JSON can carry half an emoji, but files and solvers cannot."""
        text = self.source.text
        return text if text.isascii() else _SURROGATE.sub("\ufffd", text)

    def _read_import(self, path: str) -> File:
        content = self._imports[path] = self._files.content(path)
        if isinstance(content, str):
            raise FileError(content)
        return content

    def follow_imports(self) -> bool:
        """Starts anew if an imported file has changed, appeared or gone, and says whether it did."""
        if all(_is_same(old, self._files.content(path)) for path, old in self._imports.items()):
            return False
        self.restart()
        return True

    def restart(self) -> None:
        self.stop()
        self.failure, self._imports = None, {}
        self._work = asyncio.ensure_future(self._analyse())
        self._work.add_done_callback(self._on_done)

    def _on_done(self, work: "asyncio.Task[None]") -> None:
        if work is self._work and not work.cancelled() and (error := work.exception()):
            self.stop()
            self.failure = error
            self._fail(self, error)

    def stop(self) -> None:
        if self._snapshot:
            self._snapshot.retire()
        if self._work:
            self._work.cancel()
        self._snapshot = self._work = None

    @property
    def snapshot(self) -> Snapshot:
        if self._snapshot is None:
            model = self._reader.read([File(self.source.name, b"", self.text)], self.options.mission)
            keys = {each: self._files.key(each.name) if each.base else self.key for each in model.sources}
            self._snapshot = Snapshot(self.uri, self.version, model, self.encoding, self.options, keys)
        return self._snapshot

    def _tell(self, snapshot: Snapshot) -> None:
        # Made here, so that a fault in a check fails this document's work.
        snapshot.diagnostics()
        self._publish(snapshot, False)

    async def _analyse(self) -> None:
        earlier, self._changed_at = self._changed_at, time.monotonic()
        await asyncio.sleep(_BURST)
        snapshot = self.snapshot
        self._tell(snapshot)
        await asyncio.sleep(_pause(snapshot.model, is_typing=self._changed_at - earlier < _TYPING))
        snapshot.on_news = partial(self._publish, snapshot, False)
        on_screen = snapshot.overview().future, asyncio.ensure_future(self._decide(snapshot))
        await asyncio.gather(asyncio.shield(on_screen[0]), on_screen[1], self._examine(snapshot, on_screen))
        snapshot.on_news = partial(self._publish, snapshot, True)
        self._publish(snapshot, True)
        POOL.warm(WARM)
        await self._advise(snapshot)
        if snapshot.model.top:
            await asyncio.shield(snapshot.leading(snapshot.model.top).future)

    async def _advise(self, snapshot: Snapshot) -> None:
        """Finds the margins, and what drives each failed assertion. This comes last, so that it delays nothing else."""
        model, options, sweeps = snapshot.model, snapshot.options, {}
        for within in searchable(model):
            sweeps[within.name] = await snapshot.runs.start(partial(margin, model, within, options))
        snapshot.margins = {name: each for name, each in sweeps.items() if isinstance(each, Sweep)}
        if snapshot.margins:
            self._publish(snapshot, True)
        for place, verdict in enumerate(snapshot.verdicts):
            if verdict and misses_a_limit(verdict):
                found = await snapshot.runs.start(partial(with_drivers, model, model.queries[place], verdict, options))
                snapshot.verdicts[place] = found if isinstance(found, Verdict) else verdict
                self._publish(snapshot, True)

    async def _examine(self, snapshot: Snapshot, first: Iterable[asyncio.Future[Any]]) -> None:
        await asyncio.wait(first, timeout=_HEAD_START)
        found = await snapshot.runs.start(partial(findings, snapshot.model, None, snapshot.options))
        snapshot.findings = (
            found
            if isinstance(found, Findings)
            else Findings(status=Status(State.PARTIAL, notes=(Refused(str(found)),)))
        )
        self._tell(snapshot)

    async def _decide(self, snapshot: Snapshot) -> None:
        options = snapshot.options
        hurried = options._replace(timeout=min(options.timeout or _FIRST_TRY, _FIRST_TRY))
        for attempt in [options] if len(snapshot.verdicts) == 1 else dict.fromkeys([hurried, options]):
            for place, statement in enumerate(snapshot.model.queries):
                if snapshot.verdicts[place] is None:
                    verdict = await snapshot.runs.start(partial(decide, snapshot.model, statement, attempt))
                    if isinstance(verdict, Verdict) and not (verdict.status.timed_out and attempt != options):
                        snapshot.verdicts[place] = verdict
                        self._tell(snapshot)
