"""Common-cause groups: one basic event for each set of members that can fail together, each with its share."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, Literal

from faultlens.syntax.tree import Expression
from faultlens.tuples import NamedTuple

# The limits on the shared events of one group, and of all the groups of a model.
MOST_EVENTS, MOST_EVENTS_IN_ALL = 20_000, 300_000
Kind = Literal["beta", "mgl", "alpha", "phi"]


class Group(NamedTuple):
    """A common-cause group. Its factors' offsets count from `offset`, and `scope` renames their parameters."""

    name: str
    kind: Kind
    members: tuple[str, ...]
    factors: tuple[Expression, ...]
    scope: Mapping[str, str] = {}
    offset: int = 0

    @property
    def sizes(self) -> Sequence[int]:
        """How many members its shared events fail."""
        if self.kind == "beta":
            return [len(self.members)]
        return range(2, len(self.factors) + 1 + (self.kind == "mgl"))

    @property
    def event_count(self) -> int:
        return sum(math.comb(len(self.members), size) for size in self.sizes)

    def shared_events(self) -> Iterator[tuple[str, tuple[int, ...]]]:
        """The name of each shared event, and the indices of the members that it fails."""
        if self.kind == "beta":
            yield self.name, tuple(range(len(self.members)))
            return
        for size in self.sizes:
            for places in combinations(range(len(self.members)), size):
                yield f"{self.name}[{' '.join(self.members[place] for place in places)}]", places

    def shares(self, factors: Sequence[Any]) -> tuple[Any, dict[int, Any]]:
        """The share of the whole probability that a member keeps, and that of one shared event of each size.

        The factors may be decimals, or arrays of samples.
        """
        count = len(self.members)
        if self.kind == "beta":
            return 1 - factors[0], {count: factors[0]}
        if self.kind == "phi":
            return factors[0], dict(enumerate(factors[1:], 2))
        if self.kind == "mgl":
            onward = [*factors, 0]
            totals = [math.prod(factors[:more]) * (1 - onward[more]) for more in range(len(onward))]
        else:
            weight = sum(size * alpha for size, alpha in enumerate(factors, 1))
            totals = [size * alpha / weight for size, alpha in enumerate(factors, 1)]
        return totals[0], {size: total / math.comb(count - 1, size - 1) for size, total in enumerate(totals[1:], 2)}
