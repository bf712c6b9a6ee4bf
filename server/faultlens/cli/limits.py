"""`--tolerance`, and the time limit while the model is still being read."""

import os
import sys
import threading
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from faultlens.analysis.status import Status, stopped
from faultlens.cli import shared, terminal
from faultlens.cli.failures import PARTIAL
from faultlens.solving.options import Control, Options
from faultlens.solving.pool import POOL
from faultlens.solving.stops import Cause, Stop

# Seconds for which reading may go on past the limit, since a question that is asked at all gives a fuller answer.
_GRACE = 0.5


def add_tolerance(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--tolerance",
        type=shared.number(0),
        metavar="R",
        help="stop once the listing is proven and the bounds on the probability are within R, such as 0.01",
    )


def options_of(arguments: Namespace) -> Options:
    return shared.options_of(arguments)._replace(tolerance=arguments.tolerance)


@contextmanager
def one_question(arguments: Namespace, show_unanswered: Callable[[Status], object]) -> Iterator[Control]:
    """Wraps the reading of a model and its one question.

    If `--timeout` passes before a solver starts, it calls `show_unanswered` and ends the process.
    """
    lock, solving = threading.Lock(), threading.Event()

    def stand_down() -> None:
        with lock:
            solving.set()

    def watch() -> None:
        left = max(arguments.started + arguments.timeout - time.monotonic(), 0)
        enough = time.process_time() + (_GRACE if left < _GRACE else 0)
        solving.wait(min(left + _GRACE, threading.TIMEOUT_MAX))
        # On a busy machine, a very short limit could else pass before even a small model is read.
        for _ in range(200):
            if time.process_time() >= enough or solving.wait(0.05):
                break
        with lock:
            if solving.is_set():
                return
            try:
                show_unanswered(stopped(Stop(Cause.TIME_LIMIT_IN_READING, limit=arguments.timeout)))
                sys.stdout.flush()
                POOL.close()
            finally:
                os._exit(PARTIAL)

    if arguments.timeout:
        threading.Thread(target=watch, daemon=True).start()
    try:
        with terminal.progress(arguments.started if arguments.timeout else None, stand_down) as control:
            yield control
    finally:
        stand_down()
