"""How a worker's job ends, and why an engine gave no answer."""

from enum import Enum, auto

from faultlens.tuples import NamedTuple


class Cause(Enum):
    TIME_LIMIT = auto()
    # The time ran out before the question could be asked.
    TIME_LIMIT_IN_READING = auto()
    TOLERANCE_MET = auto()
    STOPPED_BY_USER = auto()
    MEMORY_LIMIT = auto()
    OUT_OF_MEMORY = auto()
    GAVE_UP = auto()
    # It has reported all that it can prove, or another engine has proven that already.
    RETIRED = auto()
    NEEDLESS = auto()
    NOT_STARTED = auto()
    # Its process ended, perhaps killed from outside.
    DIED = auto()
    INTERNAL_ERROR = auto()


class Stop(NamedTuple):
    cause: Cause
    engine: str = ""
    # The limit that was reached, or the engine's own words, which are only ever shown.
    limit: float = 0.0
    detail: str = ""


class Reply(Enum):
    """What a worker's message holds: a report, the job's result, or the `Stop` that ended it."""

    PARTIAL = auto()
    DONE = auto()
    STOPPED = auto()
