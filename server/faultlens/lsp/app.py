"""Starts and ends the server, and keeps its documents and settings in step with the client's."""

import asyncio
import contextlib
import gc
import logging
import os
import sys
import threading
import time
from typing import NoReturn

import psutil
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from faultlens.engines.kernel.loading import kernel
from faultlens.lsp.document import WARM
from faultlens.lsp.features import (
    actions,  # noqa: F401 (they register)
    commands,  # noqa: F401 (they register)
    editing,  # noqa: F401 (they register)
    hints,  # noqa: F401 (they register)
    hover,  # noqa: F401 (they register)
    navigation,  # noqa: F401 (they register)
    panel,  # noqa: F401 (they register)
)
from faultlens.lsp.pages import remove_pages
from faultlens.lsp.server import server
from faultlens.lsp.watching import start_watching
from faultlens.solving.pool import POOL
from faultlens.solving.worker import take_standard_streams

_WATCH_SECONDS = 1.0


def _end(status: int) -> NoReturn:
    try:
        POOL.close()
        remove_pages()
    finally:
        # pygls would swallow an error, and the server would stay.
        os._exit(status)


def _watch(editor: psutil.Process) -> None:
    with contextlib.suppress(psutil.Error):
        while editor.is_running() and editor.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    _end(1)


@server.feature(types.INITIALIZE)
def initialize(params: types.InitializeParams) -> None:
    server.configure(params.initialization_options)
    # An editor in another container has an id that means nothing here; then only the closing pipe ends us.
    with contextlib.suppress(psutil.Error, ValueError):
        if params.process_id:
            threading.Thread(target=_watch, args=(psutil.Process(params.process_id),), daemon=True).start()


async def _fetch_settings() -> None:
    if server.can("workspace.configuration"):
        with contextlib.suppress(JsonRpcException):
            found = await server.workspace_configuration_async(
                types.ConfigurationParams([types.ConfigurationItem(section="faultlens")])
            )
            if found and found[0]:
                server.configure(found[0])


@server.feature(types.INITIALIZED)
async def initialized(params: types.InitializedParams) -> None:
    if isinstance(error := kernel(), OSError):
        said = f"The C kernel cannot be loaded, so large trees take longer. The answers are the same. Cause: {error}"
        server.window_log_message(types.LogMessageParams(types.MessageType.Warning, said))
    await asyncio.shield(asyncio.gather(_fetch_settings(), start_watching()))


@server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
async def did_change_configuration(params: types.DidChangeConfigurationParams) -> None:
    if params.settings:
        server.configure(params.settings)
    else:
        await _fetch_settings()


@server.handles(types.TEXT_DOCUMENT_DID_OPEN)
def did_open(params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    server.edit(server.open(item.uri), item.version, [types.TextDocumentContentChangeWholeDocument(item.text)])


@server.handles(types.TEXT_DOCUMENT_DID_CHANGE)
def did_change(params: types.DidChangeTextDocumentParams) -> None:
    if document := server.documents.get(params.text_document.uri):
        server.edit(document, params.text_document.version, params.content_changes)


@server.handles(types.TEXT_DOCUMENT_DID_CLOSE)
def did_close(params: types.DidCloseTextDocumentParams) -> None:
    server.close(params.text_document.uri)


@server.feature(types.SHUTDOWN)
def shutdown(params: None) -> None:
    for document in server.documents.values():
        document.stop()
    POOL.close()


@server.feature(types.EXIT)
def leave(params: None) -> None:
    _end(0 if server.protocol._shutdown else 1)


def _is_fault(record: logging.LogRecord) -> bool:
    """Whether a log record is a real fault. pygls also logs a refusal, such as that of a rename, with a traceback."""
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))


def serve() -> int:
    requests, replies = take_standard_streams()
    logging.basicConfig(level=logging.ERROR)
    logging.getLogger().handlers[0].addFilter(_is_fault)
    # A thread that prepares a solver's job must not keep a keystroke waiting.
    sys.setswitchinterval(0.001)
    gc.set_threshold(700_000, 10, 10)
    gc.enable()
    POOL.polite = True
    POOL.warm(WARM)
    # pygls would wait here for its thread that reads from the client, which Ctrl-C leaves blocked.
    server.shutdown = lambda: _end(0)  # type: ignore[method-assign]
    server.start_io(requests, replies)
    return 0
