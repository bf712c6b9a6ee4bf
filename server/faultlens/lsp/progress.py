"""Long work that shows its progress, and that the user or the client can cancel."""

import asyncio
import contextlib
import uuid
from collections.abc import Callable
from typing import TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcRequestCancelled

from faultlens.lsp.runs import briefly
from faultlens.lsp.server import refusal, server, without_links
from faultlens.lsp.snapshot import Snapshot
from faultlens.model.errors import FaultlensError, ModelError
from faultlens.present import wording
from faultlens.solving.options import Control

T = TypeVar("T")
_SILENT_SECONDS = 0.3
_controls: dict[types.ProgressToken, Control] = {}


@server.handles(types.WINDOW_WORK_DONE_PROGRESS_CANCEL)
def cancel(params: types.WorkDoneProgressCancelParams) -> None:
    if params.token in _controls:
        _controls[params.token].cancel()


async def _new_token() -> str | None:
    if server.can("window.work_done_progress"):
        token = str(uuid.uuid4())
        with contextlib.suppress(JsonRpcException, TimeoutError):
            await asyncio.wait_for(
                server.window_work_done_progress_create_async(types.WorkDoneProgressCreateParams(token)), 2
            )
            return token
    return None


async def with_progress(
    snapshot: Snapshot, title: str, token: types.ProgressToken | None, work: Callable[[Control], T]
) -> T:
    """Runs work on a thread and shows its progress, under the client's `token` if it gave one.

    An edit stops the work, whose result would be out of date.
    """
    loop, shown = asyncio.get_running_loop(), None

    def send(value: object) -> None:
        if shown is not None:
            server.progress(types.ProgressParams(shown, value))

    def report(message: str) -> None:
        loop.call_soon_threadsafe(send, types.WorkDoneProgressReport(cancellable=True, message=message))

    control = Control(report)
    future = snapshot.runs.start(work, control)
    try:
        await briefly(_SILENT_SECONDS if token is None else 0, future)
        shown = token if token is not None or future.done() else await _new_token()
        if shown is not None:
            _controls[shown] = control
        send(types.WorkDoneProgressBegin(without_links(title), cancellable=True))
        result = await future
    finally:
        control.cancel()
        send(types.WorkDoneProgressEnd())
        _controls.pop(shown or "", None)
        shown = None
    if snapshot.outdated:
        raise refusal(f"{title}: stopped, because the model was changed.")
    if isinstance(result, FaultlensError):
        raise refusal(wording.refusal(result) if isinstance(result, ModelError) else str(result))
    if result is None:
        raise JsonRpcRequestCancelled
    return result
