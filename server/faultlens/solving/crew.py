"""Takes independent items, such as the files of a plant, through the same steps on all cores.

An item stays in the process that began it, so a large model is never sent. Whatever goes wrong with an item, this
process does it again by itself, so errors are those that it would have raised alone.
"""

import gc
import pickle
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, Self, TypeVar

from faultlens.engines.context import Context
from faultlens.solving.cores import cores
from faultlens.solving.pool import POOL, Message, Worker
from faultlens.solving.stops import Reply

R = TypeVar("R")
# Turns an item into what the next step gets, and a result. It must be possible to pickle it.
Step = Callable[[Any], tuple[Any, R]]

# In a helper: what has become of each of its items.
_held: dict[int, Any] = {}


def _take_step(_: object, step: Step[R], place: int, *item: object) -> R:
    _held[place], result = step(item[0] if item else _held[place])
    # What is held is no garbage, so the worker need not search it.
    gc.freeze()
    return result


class Crew:
    def __init__(self, items: Sequence[object], sizes: Sequence[int], preload: str) -> None:
        """`preload` names the module that has the steps."""
        self._items, self._steps = items, list[Step[Any]]()
        self._largest_first = sorted(range(len(items)), key=lambda place: -sizes[place])
        self._held: dict[int, Any] = {}
        self._helpers: dict[Worker, list[int]] = {}
        with suppress(OSError):
            for _ in range(min(cores(), len(items)) - 1):
                self._helpers[POOL.hire(preload)] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for helper in self._helpers:
            POOL.release(helper, reusable=False)

    def step(self, step: Step[R], *, stop_at: Callable[[R], bool] | None = None) -> list[R] | None:
        """The result of a step for each item. None once one meets `stop_at`, which ends the crew's work."""
        results: dict[int, R] = {}
        is_first, stopped = not self._steps, threading.Event()
        self._steps.append(step)

        def note(place: int, result: R) -> None:
            results[place] = result
            if stop_at and stop_at(result):
                stopped.set()

        def lead(helper: Worker, places: Iterator[int]) -> None:
            inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
            for place in places:
                arguments = (step, place, self._items[place]) if is_first else (step, place)
                helper.start((None, Context(), pickle.dumps((_take_step, arguments))), inbox)
                _, kind, value = inbox.get()
                if kind is not Reply.DONE or stopped.is_set():
                    return
                self._helpers[helper].append(place)
                note(place, value)

        own = iter(self._largest_first if is_first else list(self._held))
        threads = []
        for helper, places in list(self._helpers.items()):
            self._helpers[helper] = []
            threads.append(threading.Thread(target=lead, args=(helper, own if is_first else iter(places)), daemon=True))
            threads[-1].start()
        with suppress(Exception):
            for place in own:
                self._held[place], result = step(self._items[place] if is_first else self._held[place])
                note(place, result)
                if stopped.is_set():
                    return None
        for thread in threads:
            thread.join()
        for place in range(len(self._items)):
            if place not in results and not stopped.is_set():
                note(place, self._from_the_start(place))
        return None if stopped.is_set() else [results[place] for place in range(len(self._items))]

    def _from_the_start(self, place: int) -> Any:
        self._held[place] = self._items[place]
        for step in self._steps:
            self._held[place], result = step(self._held[place])
        return result
