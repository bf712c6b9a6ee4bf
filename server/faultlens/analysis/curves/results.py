"""What workers send back from their work on arrays. It holds no arrays, since the parent has no numpy."""

from faultlens.model.law import Tests
from faultlens.tuples import NamedTuple


class Integrated(NamedTuple):
    """The result of an integration, which estimates that the true value lies within `error` of `value`."""

    value: float
    error: float


class Point(NamedTuple):
    time: float
    probability: float
    frequency: float | None


class Envelope(NamedTuple):
    """A ceiling on one variable's probability through the mission, and its mean failure intensity."""

    peak: float
    intensity: float


class Contribution(NamedTuple):
    """What a measure of the root becomes when one variable is fixed. Each field is summed up as that measure is."""

    # The variable's own probability and failure intensity.
    probability: float
    intensity: float
    # The root's probability given that the variable is failed, less that given that it works.
    criticalness: float
    # The measure, if the variable is always failed and if it never fails.
    if_always: float
    if_never: float
    # The part of the measure that arises while the variable works.
    while_working: float


class Bin(NamedTuple):
    low: float
    high: float
    samples: int


class Swing(NamedTuple):
    """The figure with one deviate at its 5th and at its 95th percentile, and all others at their means."""

    name: str
    low: float
    high: float


class Quantile(NamedTuple):
    """A quantile of the samples, and how low and how high the sampling error may put the true one."""

    value: float
    lower: float
    upper: float


class Sampling(NamedTuple):
    """How to sample, and which quantiles are wanted."""

    samples: int
    seed: int
    levels: tuple[float, ...]
    with_swings: bool = False


class Sampled(NamedTuple):
    mean: float
    deviation: float
    # The figure with each deviate at its mean.
    point: float | None
    quantiles: list[Quantile]
    # How many draws were out of range, and how many deviates the figure depends on.
    clipped: int
    deviates: int
    histogram: list[Bin]
    # The widest first.
    swings: list[Swing]
    # Of the proof tests whose times were drawn, those with the longest wait in any sample.
    rarest_tests: Tests | None
