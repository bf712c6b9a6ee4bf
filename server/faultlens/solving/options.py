"""How a question is to be answered, and how its asker watches and stops the work."""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple


class Options(NamedTuple):
    engine: str = "auto"
    # Overrides the model's mission time.
    mission: float | None = None
    # Seconds for one question; None is no limit.
    timeout: float | None = 60.0
    # Megabytes for one worker process.
    memory: int = 2048
    cross_check: bool = False
    # Where many kinds of question share one setting: `auto` takes those that the engine is not made for.
    engine_where_able: bool = False
    # Stop once the listing is proven and the bounds are this close, relatively. None asks for the exact answer.
    tolerance: float | None = None


class Cancelled(Exception):
    """The asker stopped the work."""


class Control:
    """Lets the asker follow and cancel a question. Any thread may cancel.

    `on_answer` gets each better answer while the work goes on, on the thread that asks. For `patience` seconds the
    exact answer is awaited even if the tolerance is met. The first question's time runs from `since`, a monotonic time.
    """

    def __init__(
        self,
        on_progress: Callable[[str], None] | None = None,
        *,
        on_answer: Callable[[Any], None] | None = None,
        patience: float = 0.0,
        since: float | None = None,
    ) -> None:
        self._cancelled = threading.Event()
        self._on_progress = on_progress
        self.on_answer, self.patience, self._since = on_answer, patience, since

    def begin_question(self) -> float:
        """The time from which a new question's limit counts: `since` for the first, and now for the others."""
        since, self._since = self._since, None
        return time.monotonic() if since is None else since

    def cancel(self) -> None:
        """Makes the question raise `Cancelled`, and kills its solver."""
        self._cancelled.set()

    def raise_if_cancelled(self) -> None:
        if self._cancelled.is_set():
            raise Cancelled

    def report(self, message: str) -> None:
        if self._on_progress:
            self._on_progress(message)
