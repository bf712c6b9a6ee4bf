"""How many things can run at once, and threads for questions that only wait for their workers."""

import os
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
# No more cores are used, since each solver process may take the whole memory limit.
_MOST = 8
# Starting another worker pays only for work that takes longer than this many seconds.
_HEAD_START = 0.2


def cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, _MOST)


def on_all_cores(function: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """Maps a function over the items on threads. They are begun in order, and none after one has raised an error."""
    waiting, results, errors = iter(enumerate(items)), dict[int, R](), dict[int, Exception]()

    def work() -> None:
        for place, item in waiting:
            if errors:
                return
            try:
                results[place] = function(item)
            except Exception as error:
                errors[place] = error

    def join_in() -> None:
        if not finished.wait(_HEAD_START):
            work()

    finished = threading.Event()
    others = [threading.Thread(target=join_in, daemon=True) for _ in range(min(cores(), len(items)) - 1)]
    for thread in others:
        thread.start()
    try:
        work()
    except KeyboardInterrupt:
        for _ in waiting:
            pass  # leaves nothing for the other threads to begin
        raise
    finally:
        finished.set()
    for thread in others:
        thread.join()
    if errors:
        raise errors[min(errors)]
    return [results[place] for place in range(len(items))]
