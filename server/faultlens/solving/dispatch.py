"""One question on its way to the engines: its options, its deadline, and the results kept from earlier ones."""

import math
import time
from _blake2 import blake2b  # `hashlib` would load OpenSSL, and then give this same function
from collections.abc import Callable, Sequence
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from faultlens.circuit.nodes import Circuit
from faultlens.engines.tasks import Task
from faultlens.model.errors import UsageError
from faultlens.solving import strategy
from faultlens.solving.checking import Check, agreed, disagreement, unconfirmed
from faultlens.solving.options import Control, Options
from faultlens.solving.packing import packed_circuit, packed_job
from faultlens.solving.race import Entry, Outcome, Race, Watch
from faultlens.solving.recent import Recent
from faultlens.solving.worker import Run
from faultlens.tuples import NamedTuple

T = TypeVar("T")
Arguments = ParamSpec("Arguments")
# A second engine may be hopelessly slower than the first, so it always has a limit.
_SECOND_OPINION_SECONDS = 60.0
_results: Recent[Outcome[Any]] = Recent(512)


class Job(NamedTuple, Generic[T]):
    """A call that a worker makes, as `function(run, circuit, *arguments)`."""

    function: Callable[..., T]
    circuit: Circuit
    arguments: tuple[object, ...]


def job(
    function: Callable[Concatenate[Run, Circuit, Arguments], T],
    circuit: Circuit,
    *arguments: Arguments.args,
    **no_keywords: Arguments.kwargs,
) -> Job[T]:
    """Makes a job whose arguments mypy checks."""
    assert not no_keywords
    return Job(function, circuit, arguments)


class Dispatch:
    def __init__(self, options: Options, control: Control | None = None) -> None:
        if options.tolerance is not None and not options.tolerance >= 0:
            raise UsageError(f"The tolerance must be a number, 0 or more, but is {options.tolerance}.")
        self.options = options
        self._announced: object = None
        self.control = control or Control()
        self.deadline = self.control.begin_question() + (math.inf if options.timeout is None else options.timeout)

    def share(self, parts: float) -> "Dispatch":
        """A dispatch for the next of `parts` parts of the question, with that share of the time that is left."""
        other, now = Dispatch(self.options, self.control), time.monotonic()
        other.deadline = min(self.deadline, now + (self.deadline - now) / parts)
        return other

    def accepts(self, lower: float | None, upper: float | None) -> bool:
        """Whether these bounds meet the tolerance."""
        tolerance = self.options.tolerance
        return tolerance is not None and lower is not None and upper is not None and upper - lower <= tolerance * lower

    def announce(self, answer: object) -> None:
        """Hands the asker what is proven so far, if that has changed."""
        if self.control.on_answer and answer != self._announced:
            self._announced = answer
            self.control.on_answer(answer)

    def aside(self) -> "Dispatch":
        """A dispatch for an auxiliary question: the same deadline, but the `auto` engine and no cross-check."""
        other = Dispatch(self.options._replace(engine="auto", cross_check=False), self.control)
        other.deadline = self.deadline
        return other

    def afresh(self, seconds: float = _SECOND_OPINION_SECONDS) -> "Dispatch":
        """A dispatch with a new time limit of at most `seconds`, as for a second opinion."""
        return Dispatch(self.options._replace(timeout=min(self.options.timeout or seconds, seconds)), self.control)

    def solve(self, task: Task[Any], work: Job[T]) -> Outcome[T]:
        """Runs a job in workers, on the engines that offer its task."""
        return self.race(strategy.plan(task, work.circuit, self.options), work)

    def race(
        self, entries: Sequence[Entry], work: Job[T], *, keep: bool = True, watch: Watch | None = None
    ) -> Outcome[T]:
        circuit = packed_circuit(work.circuit)
        payload = packed_job(work.function, circuit, work.arguments)
        # Results are found by structure: comments, layout and unrelated events do not enter the key.
        key = (blake2b(payload).digest(), self.options.tolerance if watch else None, *entries)
        if outcome := _results.get(key):
            return outcome
        outcome = Race(payload, hash(circuit), self.options, self.control).run(entries, self.deadline, watch)
        if keep and (outcome.winner or outcome.within_tolerance):
            _results.keep(key, outcome)
        return outcome

    def confirmed(
        self, task: Task[Any], what: str, work: Job[T], watch: Watch | None = None
    ) -> tuple[Outcome[T], Check | None]:
        """Like `solve`, for a job whose value every engine must give alike. Also says what was cross-checked."""
        first = self.race(strategy.plan(task, work.circuit, self.options), work, watch=watch)
        if not (self.options.cross_check and first.winner):
            return first, None
        second = self.afresh().race(strategy.second_opinion(task, work.circuit, first.engines), work)
        if not second.winner:
            return first, unconfirmed(second.stops)
        if second.value != first.value:
            raise disagreement(first.winner, second.winner, what)
        return first, agreed(f"{first.winner} and {second.winner} agree on {what}.")
