"""What all engines share: what they may use, how they give up, and how they report progress."""

from collections.abc import Callable
from enum import Enum, auto

from faultlens.engines.sets.family import Family
from faultlens.tuples import NamedTuple


class LimitReached(Exception):
    """The engine cannot finish within its means. The message says which."""


class Retired(Exception):
    """The engine has reported all that it can add. The message says why that is not the whole answer."""


class PartialSets(NamedTuple):
    """Minimal sets found so far, among them all those up to `proven_order`."""

    family: Family
    proven_order: int | None = None


def _ignore(*_: object) -> None:
    pass


class Budget(Enum):
    """How large a diagram is worth waiting for, in nodes. The memory limit holds besides."""

    # A first try, before the question is cut into parts.
    SMALL = 200_000
    # For a figure that is welcome, but not worth a long wait.
    BRIEF = 2_000_000
    # For an engine that runs beside the one that gives the whole answer.
    BESIDE = 3_600_000
    FULL = 1 << 30


class Method(Enum):
    """Which variant of an engine or a job is to run."""

    USUAL = auto()
    # `sat` finds all the sets of one order before any of the next.
    BY_ORDER = auto()
    # `cutoff` searches for sets, and builds no diagram.
    SEARCH = auto()
    # Further configurations of `maxsat`.
    EXHAUSTING = auto()
    TRIMMING = auto()
    # The job reports leading sets and bounds, and leaves the count to others.
    LEADING = auto()
    # The job folds certain and impossible events away before it takes the importance of the others.
    FOLDING = auto()
    # The job takes tight bounds for an answer, since they only confirm another engine's.
    CONFIRMING = auto()


class Context(NamedTuple):
    """What an engine may use, and which of its ways of working is wanted."""

    memory: int = 2048
    budget: Budget = Budget.FULL
    method: Method = Method.USUAL
    report: Callable[[PartialSets], None] = _ignore
    # Called before a step that may take long, so that the job can send what it has been given so far.
    checkpoint: Callable[[], None] = _ignore
