"""The server's state: its documents, its settings, and what its client can do."""

import asyncio
import contextlib
import logging
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams, JsonRpcInvalidRequest
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol
from pygls.uris import from_fs_path

from faultlens.ide.workspace import Workspace
from faultlens.lsp import sharing
from faultlens.lsp.document import Document
from faultlens.lsp.files import Files, path_of
from faultlens.lsp.positions import Positions
from faultlens.lsp.settings import Settings, read_settings
from faultlens.lsp.snapshot import Snapshot
from faultlens.lsp.tolerance import known_part
from faultlens.model.graph import Model
from faultlens.present.markdown import as_plain_text
from faultlens.syntax.diagnostic import Diagnostic, Edit
from faultlens.syntax.source import Source, Span
from faultlens.version import __version__

T = TypeVar("T")
ANALYSED = "faultlens/analysed"
_NEWS_DELAY = 0.02
_LARGE = 2000
_IDLE = 0.5
_REMINDER = 1.0
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}


def without_links(message: str) -> str:
    """Breaks up `[text](target)`, which a user's name may contain and a VS Code notification would make a link of."""
    return message.replace("](", "] (")


def refusal(message: str) -> JsonRpcException:
    return JsonRpcException(without_links(message), types.LSPErrorCodes.RequestFailed.value)


def outdated() -> JsonRpcException:
    return JsonRpcException("The document has changed.", types.LSPErrorCodes.ContentModified.value)


def _can_be_checked(snapshot: Snapshot) -> bool:
    """Whether a snapshot's diagnostics can be made. If not, its document's own work reports the cause."""
    with contextlib.suppress(Exception):
        snapshot.diagnostics()
        return True
    return False


def _internal_error(error: BaseException) -> types.Diagnostic:
    message = f"This text could not be checked, because of an internal error ({error!r}). Please report it."
    start = types.Position(0, 0)
    return types.Diagnostic(types.Range(start, start), message, _SEVERITIES["error"], "incomplete")


class _Protocol(LanguageServerProtocol):
    """Accepts a client that knows more than we do, and answers the requests that pygls would leave waiting."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" in data and data.get("method") == types.INITIALIZE:
            data["params"] = known_part(data.get("params"), types.InitializeParams, self._converter.structure)
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "id" in data and "method" in data:
                self._send_response(data["id"], error=JsonRpcInvalidParams().to_response_error())
            raise

    def handle_message(self, message: Any) -> None:
        if self._shutdown and hasattr(message, "id") and hasattr(message, "method"):
            self._send_response(message.id, error=JsonRpcInvalidRequest().to_response_error())
        else:
            super().handle_message(message)


class View(NamedTuple):
    """A document within the model that it is understood in: its own, or one that imports it."""

    snapshot: Snapshot
    positions: Positions

    @property
    def model(self) -> Model:
        return self.snapshot.model

    @property
    def source(self) -> Source:
        return self.positions.source


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("faultlens", __version__, protocol_cls=_Protocol)
        self.documents: dict[str, Document] = {}
        self.settings = Settings()
        self.files = Files()
        self._reminder: asyncio.TimerHandle | None = None
        self._project_files = Workspace(self.files.read)
        self._published: dict[str, types.PublishDiagnosticsParams] = {}
        self._news: dict[str, tuple[Snapshot, bool]] = {}

    def handles(self, method: str, options: object = None) -> Callable[[Callable[..., T]], Callable[..., T]]:
        """Registers a handler in place of pygls's own, which splits lines wrongly and cannot cancel a command."""
        self.protocol.fm.builtin_features.pop(method, None)
        return self.feature(method, options)

    def can(self, capability: str) -> Any:
        found: Any = self.client_capabilities
        for part in capability.split("."):
            found = getattr(found, part, None)
        return found

    def snapshot(self, uri: str) -> Snapshot:
        if uri not in self.documents:
            raise refusal("The document is not open.")
        self.follow_imports()
        return self.documents[uri].snapshot

    def snapshots(self) -> list[Snapshot]:
        found = []
        for document in self.documents.values():
            # A document's own work reports its failure, which must not stop the others.
            with contextlib.suppress(Exception):
                if not document.failure:
                    found.append(document.snapshot)
        return found

    def view(self, uri: str) -> View:
        own = self.snapshot(uri)
        host = sharing.host(own, self.snapshots())
        return View(host, Positions(host.files[own.key], host.encoding))

    def survey(self) -> Workspace:
        """The files of the workspace, as they are now."""
        folders = filter(None, map(path_of, [*self.workspace.folders] or [self.workspace.root_uri or ""]))
        self._project_files.survey(folders, filter(None, (each.path for each in self.documents.values())))
        return self._project_files

    def follow_imports(self) -> None:
        """Starts anew each model of which an imported file has changed."""
        if [each for each in self.documents.values() if each.follow_imports()]:
            self._refresh(lenses=True)
            self._refresh_colours()

    async def when_idle(self, snapshot: Snapshot, work: Callable[[], T]) -> T:
        """Does work on a whole document.

        A large one waits for a pause in typing, so as not to delay the next keystroke.
        """
        if len(snapshot.model.statements) > _LARGE:
            await asyncio.sleep(_IDLE)
        if snapshot.outdated:
            raise outdated()
        return work()

    def tell(self, message: str, level: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(level, without_links(message)))

    def configure(self, given: object) -> None:
        settings, complaints = read_settings(given, self.settings)
        for complaint in complaints:
            self.tell(complaint, types.MessageType.Warning)
        if settings != self.settings:
            self.settings = settings
            for document in self.documents.values():
                document.options = settings.options
                document.restart()
            # No request may be sent before `initialize` is answered, and then nothing is open yet.
            if self.documents:
                self._refresh(lenses=True)

    def _on_failure(self, document: Document, error: BaseException) -> None:
        """Logs an internal error and publishes it, so that the diagnostics of an older text do not stay."""
        logging.error("Checking %s failed", document.uri, exc_info=error)
        self._news.pop(document.uri, None)
        self._publish()

    @property
    def encoding(self) -> str:
        return types.PositionEncodingKind(self.workspace.position_encoding).value

    def open(self, uri: str) -> Document:
        if uri in self.documents:
            self.documents[uri].stop()
        options = self.settings.options
        self.documents[uri] = Document(uri, self.encoding, options, self.files, self._on_news, self._on_failure)
        if uri in self._published:
            self._published[uri].version = None
        self._refresh_colours()
        return self.documents[uri]

    def edit(self, document: Document, version: int, changes: Sequence[types.TextDocumentContentChangeEvent]) -> None:
        document.edit(version, changes)
        self.files.buffers[document.key] = document.text
        self.follow_imports()

    def close(self, uri: str) -> None:
        if document := self.documents.pop(uri, None):
            document.stop()
        self.files.buffers = {each.key: each.text for each in self.documents.values()}
        self.follow_imports()
        self._publish()
        if self.documents:
            self._refresh(lenses=False)

    def _on_news(self, snapshot: Snapshot, done: bool) -> None:
        """Publishes a snapshot's first diagnostics at once.

        Later results are gathered for a moment and sent together.
        """
        if snapshot.on_news is None:
            self._publish()
        if not self._news:
            asyncio.get_running_loop().call_later(_NEWS_DELAY, self._send_news)
        self._news[snapshot.uri] = snapshot, done

    def _send_news(self) -> None:
        news, self._news = [each for each in self._news.values() if not each[0].outdated], {}
        if any(snapshot.on_news for snapshot, _ in news):
            self._publish()
        for snapshot, done in news:
            self.protocol.notify(ANALYSED, {"uri": snapshot.uri, "version": snapshot.version, "done": done})
        if news:
            self._refresh(lenses=not self.can("text_document.inlay_hint"))

    def _refresh(self, *, lenses: bool) -> None:
        if self.can("workspace.inlay_hint.refresh_support"):
            self.workspace_inlay_hint_refresh(None)
            # VS Code ignores a refresh while it awaits hints, and keeps the old ones. So the last is sent twice.
            if self._reminder:
                self._reminder.cancel()
            self._reminder = asyncio.get_running_loop().call_later(_REMINDER, self.workspace_inlay_hint_refresh, None)
        if lenses and self.can("workspace.code_lens.refresh_support"):
            self.workspace_code_lens_refresh(None)

    def _refresh_colours(self) -> None:
        if self.can("workspace.semantic_tokens.refresh_support"):
            self.workspace_semantic_tokens_refresh(None)

    def findings(self) -> dict[str, list[sharing.Finding]]:
        return sharing.findings_by_uri([each for each in self.snapshots() if _can_be_checked(each)], self.uri_of)

    def _publish(self) -> None:
        """Sends the diagnostics of each file, open or not, whose diagnostics or version have changed."""
        findings = self.findings()
        for uri in dict.fromkeys([*self.documents, *findings, *self._published]):
            document, found = self.documents.get(uri), [self.diagnostic(*each) for each in findings.get(uri, ())]
            if document and document.failure:
                found = [_internal_error(document.failure)]
            state = types.PublishDiagnosticsParams(uri, found, document.version if document else None)
            if self._published.pop(uri, None) != state:
                self.text_document_publish_diagnostics(state)
            if document or found:
                self._published[uri] = state

    def document_of(self, path: str) -> Document | None:
        key = path if path in self.documents else self.files.key(path)
        return next((each for each in self.documents.values() if each.key == key), None)

    def uri_of(self, snapshot: Snapshot | None, source: Source) -> str:
        """The URI of a source. An open file keeps the spelling that the client gave it."""
        if snapshot and source is snapshot.model.sources[0]:
            return snapshot.uri
        document = self.document_of(source.name)
        return document.uri if document else from_fs_path(source.name) or source.name

    def location(self, snapshot: Snapshot, span: Span) -> types.Location:
        """The location of a span, in whichever of the model's files holds it."""
        positions = snapshot.positions_at(span.start)
        return types.Location(self.uri_of(snapshot, positions.source), positions.range(span))

    def diagnostic(self, snapshot: Snapshot, problem: Diagnostic) -> types.Diagnostic:
        related = [
            types.DiagnosticRelatedInformation(self.location(snapshot, span), text) for span, text in problem.related
        ]
        return types.Diagnostic(
            snapshot.positions_at(problem.span.start).range(problem.span),
            problem.message,
            _SEVERITIES[problem.severity],
            problem.code,
            source="faultlens",
            tags=[types.DiagnosticTag.Unnecessary] if problem.unnecessary else None,
            related_information=related or None,
        )

    def workspace_edit(self, snapshot: Snapshot, edits: Sequence[Edit]) -> types.WorkspaceEdit:
        return self.edit_of_files([(snapshot.model.source_at(edit.span.start), edit) for edit in edits], snapshot)

    def edit_of_files(
        self, edits: Iterable[tuple[Source, Edit]], snapshot: Snapshot | None = None
    ) -> types.WorkspaceEdit:
        """The edits as a `WorkspaceEdit`, with versions if the client takes them, so none lands on later text."""
        by_source: dict[Source, list[types.TextEdit]] = {}
        for source, (span, text) in edits:
            by_source.setdefault(source, []).append(types.TextEdit(Positions(source, self.encoding).range(span), text))
        changes = {self.uri_of(snapshot, source): each for source, each in by_source.items()}
        if not self.can("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit(changes=changes)
        versions = {uri: document.version for uri, document in self.documents.items()}
        return types.WorkspaceEdit(
            document_changes=[
                types.TextDocumentEdit(types.OptionalVersionedTextDocumentIdentifier(uri, versions.get(uri)), each)
                for uri, each in changes.items()
            ]
        )

    def markup(self, markdown: str) -> types.MarkupContent:
        formats = self.can("text_document.hover.content_format")
        if formats is not None and types.MarkupKind.Markdown not in formats:
            return types.MarkupContent(types.MarkupKind.PlainText, as_plain_text(markdown))
        return types.MarkupContent(types.MarkupKind.Markdown, markdown)


server = Server()
