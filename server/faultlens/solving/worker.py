"""The worker process: runs one job after another, and ends when its parent does."""

import gc
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any, BinaryIO, TypeVar, cast

from faultlens.engines.context import Context, LimitReached, Retired
from faultlens.engines.registry import Engine, shorten_imports
from faultlens.engines.tasks import Task
from faultlens.solving.stops import Cause, Reply, Stop
from faultlens.tuples import NamedTuple

# Solvers recurse natively once for each variable. Windows allows a thread less than 256 MB.
_STACK = 255 << 20


P = TypeVar("P")


class Run(NamedTuple):
    """What a job works with: the engine, its means, and a way to send what it has so far."""

    engine: Engine
    context: Context
    report: Callable[[Any], None]

    def solver(self, task: Task[P]) -> P:
        assert self.engine.offers(task)
        return cast(P, self.engine.load())


def take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Takes standard input and output for the caller alone, so that no library can read or print there.

    On Windows this also keeps a library from blocking, as it loads, on the input that a thread is waiting for.
    """
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    return streams


def main(preload: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = take_standard_streams()
    sys.set_int_max_str_digits(0)
    gc.disable()
    shorten_imports()
    jobs: queue.SimpleQueue[tuple[Engine, Context, bytes]] = queue.SimpleQueue()
    threading.stack_size(_STACK)
    threading.Thread(target=_serve, args=(preload, jobs, replies), daemon=True).start()
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


def _serve(preload: str, jobs: "queue.SimpleQueue[tuple[Engine, Context, bytes]]", replies: BinaryIO) -> None:
    def send(kind: Reply, value: object) -> None:
        replies.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
        replies.flush()

    try:
        for module in preload.split():
            import_module(module)
    except Exception:
        pass  # the job that needs the module will report it
    try:
        while True:
            engine, context, payload = jobs.get()
            try:
                job, arguments = pickle.loads(payload)
                run = Run(engine, context, lambda value: send(Reply.PARTIAL, value))
                send(Reply.DONE, job(run, *arguments))
            except LimitReached as limit:
                send(Reply.STOPPED, Stop(Cause.GAVE_UP, detail=str(limit)))
            except Retired as reason:
                send(Reply.STOPPED, Stop(Cause.RETIRED, detail=str(reason)))
            except MemoryError:
                send(Reply.STOPPED, Stop(Cause.OUT_OF_MEMORY))
            except BaseException as error:  # a panic in a native library is no Exception
                send(Reply.STOPPED, Stop(Cause.INTERNAL_ERROR, detail=f"{type(error).__name__}: {error}"))
            if jobs.empty():
                gc.collect(0)
    finally:
        os._exit(1)
