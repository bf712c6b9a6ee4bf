"""The table of measures: each way to sum up how an event fails over the mission in one figure.

The grammar, the queries, `--measure` and every surface take their names and meanings from here.
"""

from enum import Enum, auto

from faultlens.tuples import NamedTuple


class Curve(Enum):
    """What a measure follows through the mission."""

    PROBABILITY = auto()
    FREQUENCY = auto()


class Summary(Enum):
    """How a measure makes one figure of its curve."""

    AT_END = auto()
    MEAN = auto()
    PEAK = auto()
    # The mean over the ends of all flights, divided by a flight's duration.
    PER_FLIGHT = auto()


class Measure(NamedTuple):
    keyword: str
    curve: Curve
    summary: Summary
    # Its name in a sentence, its name in an inlay, and its definition.
    noun: str
    symbol: str
    meaning: str
    # Whether it can be written after a backslash, and whether a model can have it as its measure.
    is_query: bool = True
    can_lead: bool = True
    # For PFDavg and PFH, the figure that SIL 1, 2, 3 and 4 must each stay below (IEC 61508-1, tables 2 and 3).
    sil_limits: tuple[float, ...] = ()
    # The duration of a flight in hours. The table leaves it open, and each use of `perflight` fills it in.
    flight: float = 0.0
    has_uncertain_flight: bool = False
    # Whether it stands in for a probability that is 0, since the event needs an initiator.
    replaces_zero: bool = False

    @property
    def is_frequency(self) -> bool:
        return self.curve is Curve.FREQUENCY

    @property
    def needs_flight(self) -> bool:
        return self.summary is Summary.PER_FLIGHT

    @property
    def is_per_hour(self) -> bool:
        return self.is_frequency or self.needs_flight

    def same_figure_as(self, other: "Measure") -> bool:
        """Whether the two differ at most in name."""
        return (self.curve, self.summary, self.flight) == (other.curve, other.summary, other.flight)


PROB = Measure(
    "prob", Curve.PROBABILITY, Summary.AT_END, "probability", "p", "the exact probability at the end of the mission"
)
AVG = Measure(
    "avg", Curve.PROBABILITY, Summary.MEAN, "mean probability", "mean p", "the mean probability over the mission"
)
PEAK = Measure(
    "peak",
    Curve.PROBABILITY,
    Summary.PEAK,
    "peak probability",
    "peak p",
    "the highest probability in the mission",
    can_lead=False,
)
FREQ = Measure(
    "freq", Curve.FREQUENCY, Summary.MEAN, "mean frequency", "mean f", "the mean failure frequency over the mission"
)
PERFLIGHT = Measure(
    "perflight",
    Curve.PROBABILITY,
    Summary.PER_FLIGHT,
    "probability per flight hour",
    "per flight hour",
    "the average probability per flight hour, for flights of a given duration",
)
PFD = AVG._replace(keyword="pfd", noun="PFDavg", symbol="PFDavg", is_query=False, sil_limits=(1e-1, 1e-2, 1e-3, 1e-4))
PFH = FREQ._replace(keyword="pfh", noun="PFH", symbol="PFH", is_query=False, sil_limits=(1e-5, 1e-6, 1e-7, 1e-8))
# What `prob` becomes for an event that needs an initiator.
RATE = Measure(
    "rate",
    Curve.FREQUENCY,
    Summary.AT_END,
    "frequency",
    "f",
    "the frequency at the end of the mission",
    is_query=False,
    can_lead=False,
    replaces_zero=True,
)
# What the other measures of probability become for such an event.
MEAN_RATE = FREQ._replace(replaces_zero=True)

MEASURES = (PROB, AVG, PEAK, FREQ, PERFLIGHT, PFD, PFH, RATE)
# By the operator of an expression, such as `\avg`; and by the word after `measure`.
QUERY_MEASURES = {f"\\{each.keyword}": each for each in MEASURES if each.is_query}
LEADING_MEASURES = {each.keyword: each for each in MEASURES if each.can_lead}


def choices() -> list[str]:
    """The measures that a model can have, as they are written."""
    return [f"{each.keyword}(d)" if each.needs_flight else each.keyword for each in LEADING_MEASURES.values()]


def as_written(measure: Measure) -> str:
    """A measure's text, as a `measure` statement or `--measure` takes it."""
    return f"{measure.keyword}({measure.flight:.15g} h)" if measure.needs_flight else measure.keyword
