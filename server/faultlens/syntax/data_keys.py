"""The table of the keys that give a basic event its data. `model/laws.py` makes a law of their values."""

from typing import Literal

from faultlens.tuples import NamedTuple

# `duration` is a time above 0.
Values = Literal["fraction", "rate", "duration", "time", "positive", "count", "number", "truth"]


class DataKey(NamedTuple):
    meaning: str
    values: Values
    # The event must have one of these keys too.
    needs: tuple[str, ...] = ()
    # Whether it chooses the law. An event has one such key.
    starts_law: bool = False


_A_RATE = ("lambda", "mttf")

DATA_KEYS = {
    "prob": DataKey("a probability", "fraction", starts_law=True),
    "lambda": DataKey("a constant failure rate, 1 / MTTF", "rate", starts_law=True),
    "mttf": DataKey("the mean time to failure, 1 / lambda", "duration", starts_law=True),
    "repair": DataKey("a repair rate, 1 / MTTR", "rate", _A_RATE),
    "mttr": DataKey("the mean time to repair, 1 / repair", "time", _A_RATE),
    "test": DataKey("the time between proof tests, until which a failure is hidden", "duration", (*_A_RATE, "rate")),
    "first": DataKey("the time of the first proof test", "time", ("test",)),
    "coverage": DataKey("the share of the failure rate that proof tests find", "fraction", ("test",)),
    "frequency": DataKey("the rate at which an initiator happens", "rate", starts_law=True),
    "enabler": DataKey("true if its failing never sets off an event, and so adds nothing to a frequency", "truth"),
    "phases": DataKey("the number of Erlang phases", "count", _A_RATE),
    "exposure": DataKey("a time in place of the mission time", "time"),
    "rate": DataKey("the Weibull scale, a time and not a failure rate", "duration", ("shape",), starts_law=True),
    "shape": DataKey("the Weibull shape", "positive", ("rate",)),
    "mean": DataKey("the mean of the logarithm of a log-normal life", "number", ("stddev",), starts_law=True),
    "stddev": DataKey("the deviation of the logarithm of a log-normal life", "positive", ("mean",)),
    "house": DataKey("a constant, true or false", "truth"),
}
