"""The tasks that an engine can offer, each as a protocol for its module.

A task takes a circuit first and a `Context` last. It raises `LimitReached` to give up, and `Retired` when it can add
nothing more.
"""

from collections.abc import Iterator, Sequence
from typing import Any, Generic, Protocol, TypeVar

from faultlens.circuit.nodes import Circuit
from faultlens.engines.context import Context
from faultlens.engines.sets.family import Family
from faultlens.engines.sets.ranking import Members, Round

# The probabilities of being true and of being false. They are floats, decimals or fractions, all of one kind.
Pair = tuple[Any, Any]
Interval = tuple[float, float]


class MinimalSets(Protocol):
    def minimal_sets(self, circuit: Circuit, max_order: int | None, context: Context) -> Family: ...


class Cheapest(Protocol):
    def cheapest(self, circuit: Circuit, costs: Sequence[int], context: Context) -> Iterator[Members]:
        """The minimal sets by rising cost."""


class Rounds(Protocol):
    def rounds(self, circuit: Circuit, costs: Sequence[int], context: Context, ceiling: int | None) -> Iterator[Round]:
        """The minimal sets within ever higher budgets of cost."""


class Models(Protocol):
    def models(self, circuit: Circuit, context: Context) -> Family:
        """The satisfying vectors."""


class Supports(Protocol):
    def supports(self, circuit: Circuit, context: Context) -> list[set[int]]:
        """For each root, the variables that can change it."""


class Probabilities(Protocol):
    def probabilities(self, circuit: Circuit, variables: list[Pair], context: Context) -> list[Pair]:
        """The exact probabilities that each root is true and false."""


class Bounds(Protocol):
    def bounds(self, circuit: Circuit, variables: list[Pair], context: Context) -> Iterator[tuple[Interval, Interval]]:
        """Ever tighter bounds on the root's being true and false."""


class GateProbabilities(Protocol):
    def gate_probabilities(self, circuit: Circuit, variables: list[Pair], context: Context) -> list[float]:
        """The probability of each root, where there are very many. Not-a-number where it is unknown."""


class Sensitivities(Protocol):
    def sensitivities(
        self, circuit: Circuit, variables: list[Pair], context: Context
    ) -> tuple[Pair, list[tuple[Any, ...]], float]:
        """The root's probability, each variable's sensitivity, and a measure of the digits lost to cancellation.

        A sensitivity is the probability given that the variable fails, given that it works, and their difference. The
        measure is the smallest ratio of such a difference to the figures that it was taken from.
        """


class LowerSensitivities(Protocol):
    def lower_sensitivities(
        self, circuit: Circuit, variables: list[Pair], context: Context
    ) -> Iterator[tuple[Pair, list[tuple[float, ...]], float]]:
        """The sensitivities of ever closer functions that imply the root, each with a bound on what it lacks."""


class Differences(Protocol):
    def difference(self, circuit: Circuit, context: Context) -> tuple[bool, Family, Family]:
        """Whether two roots are one function; the minimal sets of only the second, and of only the first."""


P = TypeVar("P")


class Task(Generic[P]):
    """A protocol as a value, by which engines are chosen.

    `wording` follows "cannot" in a message, and `otherwise` is the task that answers the same question with bounds.
    """

    def __init__(self, protocol: type, wording: str, otherwise: "Task[Any] | None" = None) -> None:
        self.protocol, self.wording, self.otherwise = protocol, wording, otherwise


MINIMAL_SETS = Task[MinimalSets](MinimalSets, "list minimal sets")
CHEAPEST = Task[Cheapest](Cheapest, "find a smallest or most probable set")
ROUNDS = Task[Rounds](Rounds, "find the leading sets in rounds")
MODELS = Task[Models](Models, "count satisfying vectors")
SUPPORTS = Task[Supports](Supports, "decide which events matter")
BOUNDS = Task[Bounds](Bounds, "bound probabilities")
PROBABILITIES = Task[Probabilities](Probabilities, "compute probabilities", BOUNDS)
GATE_PROBABILITIES = Task[GateProbabilities](GateProbabilities, "compute the probability of every gate")
LOWER_SENSITIVITIES = Task[LowerSensitivities](LowerSensitivities, "bound importance")
SENSITIVITIES = Task[Sensitivities](Sensitivities, "compute importance", LOWER_SENSITIVITIES)
DIFFERENCES = Task[Differences](Differences, "compare two models")
