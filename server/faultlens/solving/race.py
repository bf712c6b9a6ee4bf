"""Runs a job on several engines, each after its head start, until one has the answer."""

import queue
import time
from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from faultlens.engines.context import Budget, Context, Method
from faultlens.engines.registry import ENGINES, MARKOV_CHAINS
from faultlens.solving.cores import cores
from faultlens.solving.options import Cancelled, Control, Options
from faultlens.solving.pool import POOL, Message, Worker
from faultlens.solving.stops import Cause, Reply, Stop
from faultlens.tuples import NamedTuple

T = TypeVar("T")
_TICK = 0.05
_MEMORY_CHECKS = 0.2
# An entry with a delay of `_LATE` seconds or more waits `_CROWDED` times as long while no core is free.
_LATE, _CROWDED = 2.0, 3


class Entry(NamedTuple):
    """An engine's place in a race: when it starts, and how it works."""

    engine: str
    # Seconds after the start. An entry starts sooner when one before it fails.
    delay: float = 0.0
    method: Method = Method.USUAL
    budget: Budget = Budget.FULL


# Each engine's name, with the last partial result that it reported.
Partials = tuple[tuple[str, Any], ...]


class Judgement(NamedTuple):
    """What a `Watch` concludes from the partial results so far."""

    # Whether they are enough for the tolerance.
    enough: bool = False
    # An engine that can add nothing to them.
    needless: str | None = None


# Is called after each partial result, and may end the race or dismiss an engine.
Watch = Callable[[Partials], Judgement]


class Outcome(NamedTuple, Generic[T]):
    """Either an engine won and gave a value, or `stops` says why none did. While the race goes on, neither holds."""

    winner: str = ""
    value: T | None = None
    partials: Partials = ()
    stops: tuple[Stop, ...] = ()

    @property
    def engines(self) -> tuple[str, ...]:
        """The engines that the answer rests on: the winner, or else all that gave partial results."""
        return (self.winner,) if self.winner else tuple(dict.fromkeys(name for name, _ in self.partials))

    @property
    def within_tolerance(self) -> bool:
        return any(stop.cause is Cause.TOLERANCE_MET for stop in self.stops)


class Race:
    def __init__(self, payload: bytes, subject: object, options: Options, control: Control) -> None:
        self.payload, self.subject, self.options, self.control = payload, subject, options, control
        self.inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self.waiting: list[Entry] = []
        self.running: dict[Worker, Entry] = {}
        self.partials: dict[Entry, Any] = {}
        self.failures: list[Stop] = []
        self.retirements: list[Stop] = []
        self.enough = False

    def run(self, entries: Sequence[Entry], deadline: float, watch: Watch | None = None) -> Outcome[Any]:
        self.waiting = list(entries)
        try:
            return self._run(deadline, watch)
        except Cancelled:
            for worker in [each for each in self.running if each.is_familiar]:
                del self.running[worker]
                POOL.let_finish(worker)
            raise
        finally:
            # All are told first, so that they free their memory at the same time.
            for worker in self.running:
                worker.process.kill()
            for worker in self.running:
                POOL.release(worker, reusable=False)

    def _run(self, deadline: float, watch: Watch | None) -> Outcome[Any]:
        started = checked = time.monotonic()
        while self.running or self.waiting:
            self.control.raise_if_cancelled()
            now = time.monotonic()
            if self.enough and now - started >= self.control.patience:
                break
            if now >= deadline:
                self.failures.append(Stop(Cause.TIME_LIMIT, limit=self.options.timeout or 0.0))
                break
            if self.waiting and (not self.running or now - started >= self._next_delay(deadline - started)):
                self._start_next()
                continue
            if now - checked > _MEMORY_CHECKS:
                checked = now
                for worker in [each for each in self.running if each.megabytes() > self.options.memory]:
                    self._fail(worker, Stop(Cause.MEMORY_LIMIT, limit=self.options.memory))
            try:
                worker, kind, value = self.inbox.get(timeout=min(_TICK, deadline - now))
            except queue.Empty:
                continue
            if worker not in self.running:
                continue
            if kind is Reply.PARTIAL:
                self.partials[self.running[worker]] = value
                if watch:
                    self.enough, needless = watch(self._partials())
                    self._dismiss(needless)
            elif kind is Reply.DONE or value.cause is Cause.RETIRED:
                # Memory that a long job leaves behind would count against the next one.
                lean = now - started < _MEMORY_CHECKS or worker.megabytes() < self.options.memory / 3
                engine = self.running.pop(worker).engine
                POOL.release(worker, reusable=lean)
                if kind is Reply.DONE:
                    return Outcome(engine, value, self._partials())
                self.retirements.append(value._replace(engine=engine))
            else:
                self._fail(worker, value)
        return self._without_winner()

    def _next_delay(self, limit: float) -> float:
        """The seconds from the start of the race until the next entry starts.

        A late engine seldom wins, so it waits longer for a core, but at most for a third of the time limit.
        """
        delay = self.waiting[0].delay
        if delay < _LATE or len(self.running) < cores():
            return delay
        return max(delay, min(_CROWDED * delay, limit / 3))

    def _start_next(self) -> None:
        entry = self.waiting.pop(0)
        try:
            worker = POOL.acquire(self.subject, is_rival=bool(self.running))
        except OSError as error:
            self.failures.append(Stop(Cause.NOT_STARTED, entry.engine, detail=error.strerror or ""))
            return
        self.running[worker] = entry
        context = Context(self.options.memory, entry.budget, entry.method)
        worker.start(((ENGINES | MARKOV_CHAINS)[entry.engine], context, self.payload), self.inbox)
        engines = dict.fromkeys(each.engine for each in self.running.values())
        self.control.report(f"solving with {' and '.join(engines)}")

    def _dismiss(self, engine: str | None) -> None:
        self.waiting = [entry for entry in self.waiting if entry.engine != engine]
        for worker in [each for each, entry in self.running.items() if entry.engine == engine]:
            del self.running[worker]
            self.retirements.append(Stop(Cause.NEEDLESS, engine or ""))
            POOL.release(worker, reusable=False)

    def _fail(self, worker: Worker, stop: Stop) -> None:
        self.failures.append(stop._replace(engine=self.running.pop(worker).engine))
        POOL.release(worker, reusable=False)
        if self.waiting:
            self._start_next()

    def _partials(self) -> Partials:
        return tuple((entry.engine, value) for entry, value in self.partials.items())

    def _without_winner(self) -> Outcome[Any]:
        stops = self.failures or self.retirements
        if self.enough:
            stops = [Stop(Cause.TOLERANCE_MET, limit=self.options.tolerance or 0.0)]
        return Outcome(partials=self._partials(), stops=tuple(dict.fromkeys(stops)))
