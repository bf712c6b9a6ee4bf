"""Worker processes, seen from their parent. Killing one is the only sure way to stop a solver."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from typing import Any

from faultlens.solving.stops import Cause, Reply, Stop

_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from faultlens.solving.worker import main; main(sys.argv[1])"
_MOST_IDLE = 4
_GRACE = 0.25
_REMEMBERED = 16

Message = tuple["Worker", Reply, Any]


def _is_current_folder(path: str) -> bool:
    try:
        return os.path.abspath(path) == os.getcwd()
    except OSError:
        # The current folder has been removed, as a switch of branch can do.
        return not os.path.isabs(path)


def _command(preload: str) -> list[str]:
    """The command that starts a worker: a fresh interpreter that imports nothing from the current folder."""
    if getattr(sys, "frozen", False):
        # The bundle has no `python`. See `tools/entry.py`.
        return [sys.executable, "--worker", preload]
    package_root = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    paths = [path for path in sys.path if path and not _is_current_folder(path)]
    if package_root not in paths:
        paths.append(package_root)
    # A virtual environment's python.exe only launches the real one, whose memory must be watched.
    python = getattr(sys, "_base_executable", sys.executable) if sys.platform == "win32" else sys.executable
    return [python, "-I", "-S", "-c", _BOOT, preload, *paths]


class Worker:
    def __init__(self, preload: str = "") -> None:
        self.process = subprocess.Popen(
            _command(preload),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        # Identifies the circuits that it has solved lately, and whose diagrams it may still hold.
        self.subjects: list[object] = []
        # Whether it had solved the subject of its present job before.
        self.is_familiar = False
        self._conversation: threading.Thread | None = None

    def start(self, request: object, inbox: "queue.SimpleQueue[Message]") -> None:
        """Sends a job. Its messages arrive in `inbox`; the last is any but `PARTIAL`."""
        conversation = threading.Thread(target=self._converse, args=(request, inbox), daemon=True)
        conversation.start()
        # Not sooner: another thread may kill the worker at any time, and cannot join what has not started.
        self._conversation = conversation

    def has_finished(self, seconds: float) -> bool:
        """Whether its job has ended, after waiting up to `seconds` for that."""
        if self._conversation:
            self._conversation.join(seconds)
        return not (self._conversation and self._conversation.is_alive())

    def _converse(self, request: object, inbox: "queue.SimpleQueue[Message]") -> None:
        assert self.process.stdin and self.process.stdout
        kind = Reply.PARTIAL
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            while kind is Reply.PARTIAL:
                kind, value = pickle.load(self.process.stdout)
                inbox.put((self, kind, value))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(1)
            status = self.process.returncode or 0
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            inbox.put((self, Reply.STOPPED, Stop(Cause.DIED, detail=cause)))

    def megabytes(self) -> float:
        import psutil

        try:
            return psutil.Process(self.process.pid).memory_info().rss / 2**20
        except psutil.Error:
            return 0

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        if self._conversation:
            self._conversation.join(1)
            if self._conversation.is_alive():
                # On Windows the pipe can outlast a worker that was killed as it started, and closing it would block.
                return
        for pipe in (self.process.stdin, self.process.stdout):
            # Another thread may be closing it too, which can raise a ValueError.
            with contextlib.suppress(OSError, ValueError):
                assert pipe
                pipe.close()


class Pool:
    """Lends workers to any thread, preferring one that has solved the same circuit."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._finishing: dict[Worker, threading.Thread] = {}
        # Whether workers give way to other processes, as they should in an editor.
        self.polite = False

    def _spawn(self, preload: str = "") -> Worker:
        worker = Worker(preload)
        if self.polite:
            import psutil

            with contextlib.suppress(psutil.Error):
                psutil.Process(worker.process.pid).nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5))
        return worker

    def warm(self, preload: str) -> None:
        """Has a worker import these modules while the caller does something else."""
        with self._lock, contextlib.suppress(OSError):
            if not self._idle:
                self._idle.append(self._spawn(preload))

    def hire(self, preload: str) -> Worker:
        """A new worker, for a caller that keeps it through many jobs."""
        with self._lock:
            self._busy.add(worker := self._spawn(preload))
            return worker

    def acquire(self, subject: object, *, is_rival: bool = False) -> Worker:
        """Lends a worker for a job on `subject`, which identifies the circuit.

        A rival is an engine that joins a race under way. It is likely to lose and be killed, so it gets no worker that
        holds another circuit's diagram.
        """
        for finishing, thread in list(self._finishing.items()):
            if subject in finishing.subjects:
                thread.join()
        with self._lock:
            for dead in [each for each in self._idle if each.process.poll() is not None]:
                self._idle.remove(dead)
                dead.kill()
            free = [each for each in self._idle if not (is_rival and set(each.subjects) - {subject})]
            if free:
                worker = next((each for each in free if subject in each.subjects), free[-1])
                self._idle.remove(worker)
            else:
                worker = self._spawn()
            worker.is_familiar = subject in worker.subjects
            worker.subjects = [*worker.subjects[-_REMEMBERED:], subject]
            self._busy.add(worker)
            return worker

    def release(self, worker: Worker, *, reusable: bool) -> None:
        with self._lock:
            spare = [worker]
            if reusable and worker in self._busy:
                self._idle.append(worker)
                spare, self._idle = self._idle[:-_MOST_IDLE], self._idle[-_MOST_IDLE:]
            self._busy.discard(worker)
        for each in spare:
            each.kill()

    def let_finish(self, worker: Worker) -> None:
        """Gives a cancelled job a moment to end before its worker is killed.

        A pass over a kept diagram is short, and a kill loses the diagram.
        """

        def wait() -> None:
            self.release(worker, reusable=worker.has_finished(_GRACE))
            del self._finishing[worker]

        thread = threading.Thread(target=wait, daemon=True)
        with self._lock:
            thread.start()
            self._finishing[worker] = thread

    def close(self) -> None:
        with self._lock:
            workers, self._idle, self._busy = [*self._idle, *self._busy], [], set()
        for worker in workers:
            worker.kill()


# One for the process: workers hold nothing that belongs to a caller.
POOL = Pool()
