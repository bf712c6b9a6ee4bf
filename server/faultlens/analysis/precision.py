"""Probabilities as numbers, including those too small for a float."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from faultlens.circuit.nodes import Circuit
from faultlens.circuit.transforms import with_constants
from faultlens.model.chance import EVEN, TINY, WIDE, Chance
from faultlens.tuples import NamedTuple

Chances = tuple[Chance | None, ...]
# What rounding can add up to in a Markov chain, relatively. The terms that are left out are far smaller.
CHAIN_ERROR = 1e-10


class Magnitude(NamedTuple):
    """A probability. Where `value` underflows or rounds to 1, its natural logarithm still holds it."""

    value: float
    log: float

    @staticmethod
    def of(number: float | Decimal, complement: float | Decimal) -> "Magnitude":
        if not number:
            return Magnitude(0.0, -math.inf)
        value = min(rounded(float(number)), 1.0)
        if complement < number:
            return Magnitude(value, math.log1p(-rounded(float(complement))) + 0.0)
        return Magnitude(value, math.log(value) if value > TINY else float(WIDE.ln(Decimal(number))))


def rounded(value: float) -> float:
    """Drops the last digits, which are only the noise of binary arithmetic."""
    return float(f"{value:.15g}")


def settled(value: float) -> float:
    """Drops the digits that are only the noise of an integration."""
    return float(f"{value:.12g}")


def logarithm(value: float) -> float:
    return math.log(value) if value > 0 else -math.inf


def filled(chances: Chances) -> list[Chance]:
    """Gives the events without data even odds. They must be known not to matter, so that any value would do."""
    return [EVEN if each is None else each for each in chances]


def known_states(chances: Sequence[Chance | None]) -> dict[int, bool]:
    """The variables that are certain or impossible."""
    return {
        place: each.is_possible
        for place, each in enumerate(chances)
        if each is not None and not (each.failed and each.working) and not each.least
    }


def folded(circuit: Circuit, chances: Sequence[Chance | None]) -> Circuit:
    """The circuit without its certain and impossible events. It has the same probability, but other cut sets."""
    states = known_states(chances)
    return with_constants(circuit, states) if states and circuit.is_plain else circuit


def sign(number: Any) -> int:
    return int(number > 0) - int(number < 0)
