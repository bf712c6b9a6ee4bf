"""The probabilities that engines are given for a figure at one time, and the way back from their results to it.

Engines know only probabilities. For a frequency, the initiators are therefore given some, and the result is scaled
back. A lone initiator is made certain. Several get probabilities in proportion to their frequencies, so small that two
at once count for nothing.
"""

import math
from collections.abc import Iterable, Mapping, Sequence

from faultlens.analysis.answers import Names, WeighedSet
from faultlens.analysis.precision import Chances, rounded
from faultlens.model.chance import CERTAIN, TINY, Chance
from faultlens.tuples import NamedTuple

# Each of several initiators gets the probability of happening within this many hours.
_INSTANT = 1e-120
# What is this small after scaling back comes from two initiators at once.
_NOTHING = 1e-100


class Scale(NamedTuple):
    """What an engine's probability is multiplied by to give the figure."""

    factor: float = 1.0
    # Whether the probabilities are those of an instant, in which products of two initiators must be dropped.
    of_an_instant: bool = False

    def value(self, probability: float) -> float:
        return probability if self.factor == 1 else self.ratio(float(f"{probability * self.factor:.14g}"))

    def ratio(self, value: float) -> float:
        """A scaled value or a ratio of probabilities, without what two initiators at once add to it."""
        if not self.of_an_instant or _NOTHING < abs(value) < 1 / _NOTHING:
            return value
        return 0.0 if abs(value) < 1 else math.inf

    def with_log(self, probability: float, log: float) -> tuple[float, float]:
        value = self.value(probability)
        return value, -math.inf if self.of_an_instant and not value else log + math.log(self.factor)

    def least_probability(self, cutoff: float | None) -> float | None:
        """The probability below which a set's figure is sure to be under the cutoff."""
        return cutoff / self.factor * (1 - 1e-14) if cutoff and self.factor != 1 else cutoff


class Weights(NamedTuple):
    """For each variable of a circuit, its name and its probability. That is None where the model gives none."""

    names: Names
    chances: Chances
    scale: Scale = Scale()

    def named(self, places: Iterable[int]) -> Names:
        return tuple([self.names[place] for place in sorted(places)])

    def complement(self) -> "Weights":
        """The probabilities of working."""
        return self._replace(chances=tuple(chance and chance.opposite() for chance in self.chances))

    def for_frequency(self, initiators: Mapping[str, float]) -> "Weights":
        """The weights that give the frequency of what needs one of these initiators, each with its own frequency."""
        if len(initiators) == 1 and all(initiators.values()):
            own, scale = dict.fromkeys(initiators, CERTAIN), Scale(sum(initiators.values()))
        else:
            own = {name: Chance.of(frequency * _INSTANT) for name, frequency in initiators.items()}
            scale = Scale(1 / _INSTANT, of_an_instant=True)
        return Weights(self.names, tuple(map(own.get, self.names, self.chances)), scale)

    def weighed(self, members: Sequence[int]) -> WeighedSet:
        chances = [chance for place in members if (chance := self.chances[place]) is not None]
        if len(chances) < len(members):
            return WeighedSet(self.named(members), None, None)
        product = math.prod([chance.failed for chance in chances], start=1.0)
        if TINY < product < 0.5:
            log = math.log(product)
        else:
            log = math.fsum(chance.log for chance in chances) + 0.0
            product = product if product > TINY else math.exp(log)
        return WeighedSet(self.named(members), *self.scale.with_log(rounded(product), log))
