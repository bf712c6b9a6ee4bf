"""The work on one snapshot: what is running, what it has proven so far, and who still wants it."""

import asyncio
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Generic, NamedTuple, TypeVar

from faultlens.analysis.answers import Answer
from faultlens.analysis.notes import Stopped
from faultlens.model.errors import FaultlensError
from faultlens.records import replace
from faultlens.solving.options import Cancelled, Control
from faultlens.solving.stops import Cause, Stop

T = TypeVar("T")
A = TypeVar("A", bound=Answer)
Asked = asyncio.Future[T | FaultlensError | None]
_THREADS = ThreadPoolExecutor(32, "analysis")
_MOST_KEPT = 64


def in_thread(work: Callable[[], T]) -> Asked[T]:
    """Runs work on a thread. The future holds its result, its `FaultlensError`, or None if it was cancelled."""

    def guarded() -> T | FaultlensError | None:
        try:
            return work()
        except Cancelled:
            return None
        except FaultlensError as error:
            return error.with_traceback(None)

    return asyncio.get_running_loop().run_in_executor(_THREADS, guarded)


async def briefly(seconds: float, *futures: Asked[Any] | None) -> None:
    """Waits for answers, but not for long. They go on being computed."""
    if pending := [each for each in futures if each and not each.done()]:
        await asyncio.wait(pending, timeout=seconds)


class Interest(NamedTuple):
    """Who asks, and about what. An asker has one subject at a time."""

    asker: str
    subject: object = None
    # How many seconds the exact answer is awaited, even when bounds already give all the digits that are shown.
    patience: float = 5.0


# The document's own work, which is wanted until the next edit.
BACKGROUND = Interest("document")


class Run(Generic[A]):
    """One question that is being answered, or has been."""

    def __init__(self, runs: "Runs", work: Callable[[Control], A], patience: float) -> None:
        self.progress, self.stopped = "", False
        # The subject about which each asker last wanted it.
        self.wanted: dict[str, object] = {}
        self._interim: A | None = None
        self._control = Control(self._on_progress, on_answer=self._on_answer, patience=patience)
        self.future = runs.start(work, self._control)

    def _on_progress(self, message: str) -> None:
        self.progress = message

    def _on_answer(self, answer: A) -> None:
        self._interim = answer

    @property
    def busy(self) -> bool:
        return not (self.stopped or self.future.done())

    def stop(self) -> None:
        if self.busy:
            self.stopped = True
            self._control.cancel()

    @property
    def final(self) -> A | FaultlensError | None:
        """The final answer, or None until the work has ended."""
        return self.future.result() if self.future.done() else None

    @property
    def answer(self) -> A | FaultlensError | None:
        """The best answer so far, or None if there is none yet."""
        if self.final or not self.stopped:
            return self.final or self._interim
        if self._interim is None:
            return FaultlensError("The work was stopped.")
        status = self._interim.status.noting(Stopped((Stop(Cause.STOPPED_BY_USER),)))
        return replace(self._interim, status=status._replace(interim=False))

    @property
    def died(self) -> bool:
        """Whether a solver was killed, which may well not happen again."""
        return isinstance(self.final, Answer) and self.final.status.stopped_by(Cause.DIED)


class Runs:
    """The runs of one snapshot. All who ask the same question share one run."""

    def __init__(self, on_done: Callable[[], None]) -> None:
        self._on_done, self._is_closed = on_done, False
        self._runs: dict[Hashable, Run[Any]] = {}
        self._controls: set[Control] = set()

    def start(self, work: Callable[[Control], T], control: Control | None = None) -> Asked[T]:
        """Starts work that nobody shares."""
        control = control or Control()
        if self._is_closed:
            control.cancel()
        self._controls.add(control)

        def unless_cancelled() -> T:
            control.raise_if_cancelled()
            return work(control)

        future = in_thread(unless_cancelled)
        future.add_done_callback(lambda _: self._controls.discard(control))
        return future

    def ask(self, key: Hashable, work: Callable[[Control], A], interest: Interest, *, resume: bool = True) -> Run[A]:
        """The run of a question. One that was stopped starts again, unless `resume` is false."""
        if key not in self._runs or (resume and self._runs[key].stopped):
            self._runs[key] = Run(self, work, interest.patience)
            self._runs[key].future.add_done_callback(lambda _: self._on_done())
        self._runs[key].wanted[interest.asker] = interest.subject
        return self._runs[key]

    def known(self, key: Hashable) -> object:
        """The final answer, if the question has been asked and answered."""
        return self._runs[key].final if key in self._runs else None

    def turn_to(self, interest: Interest) -> None:
        """Moves an asker to a new subject, and stops the runs that nobody wants any more."""
        for key, run in list(self._runs.items()):
            if run.wanted.get(interest.asker) != interest.subject:
                run.wanted.pop(interest.asker, None)
            if not run.wanted:
                run.stop()
                if run.stopped or run.died or len(self._runs) > _MOST_KEPT:
                    del self._runs[key]

    def forget_deaths(self) -> None:
        """Drops the runs whose solver was killed, so that they can be asked anew once the failure has been shown."""
        self._runs = {key: run for key, run in self._runs.items() if not run.died}

    def close(self) -> None:
        self._is_closed = True
        for control in self._controls:
            control.cancel()
        self._runs.clear()
