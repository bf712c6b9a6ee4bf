"""The figures of a part at the end of the mission: exact ones, or else bounds."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

from faultlens.engines.context import LimitReached
from faultlens.engines.markov import poisson
from faultlens.engines.markov.chain import Chain, Explorer
from faultlens.engines.markov.part import Part
from faultlens.model.chance import TINY
from faultlens.tuples import NamedTuple

if TYPE_CHECKING:
    from faultlens.engines.markov.curves import Curves

# Bounds that are this close, relatively, differ by rounding alone.
TIGHT = 1e-11
# Up to so many operations, plain Python is done before numpy is loaded.
_LITTLE_WORK = 400_000
_MOST_WHOLE = 64


class Problem(NamedTuple):
    part: Part
    numbers: tuple[float, ...]
    end: float
    most_states: int


class Solution(NamedTuple):
    most_states: int
    is_whole: bool
    is_exact: bool
    # The probability of each vector that can occur. Unless they are exact, these are bounds: with the outputs failing
    # as little, and as much, as they can.
    least: Mapping[int, float]
    greatest: Mapping[int, float]
    # The vectors before and after each failure that adds to a frequency and changes the vector.
    changes: tuple[tuple[int, int], ...] = ()
    # Whether an output can also fail through a change that adds to no frequency.
    has_uncounted: bool = False


# Chains that were explored to the end. They serve for any numbers.
_whole: dict[Part, Chain] = {}
_explorer = lru_cache(maxsize=8)(Explorer)


@lru_cache(maxsize=8)
def chain_of(problem: Problem) -> Chain:
    chain = _whole.get(problem.part) or _explorer(*problem[:3]).chain(problem.most_states)
    if chain.is_whole:
        _whole[problem.part] = chain
        if len(_whole) > _MOST_WHOLE:
            del _whole[next(iter(_whole))]
    return chain


@lru_cache(maxsize=256)
def curves_of(problem: Problem, greatest: bool | None) -> "Curves":
    from faultlens.engines.markov.curves import Curves

    return Curves(problem.part, chain_of(problem), problem.numbers, problem.end, greatest)


def solved(problem: Problem) -> Solution:
    chain, part = chain_of(problem), problem.part
    steps = {(chain.lows[edge.source], chain.lows[edge.targets[0]], edge.is_counted) for edge in chain.edges}
    changes = sorted((old, new) for old, new, is_counted in steps if is_counted and old != new)
    steps |= {(chain.lows[old], chain.lows[new], False) for jumps in chain.jumps for old, new in enumerate(jumps)}
    has_uncounted = any(new & ~old for old, new, is_counted in steps if not is_counted)
    found = Solution(problem.most_states, chain.is_whole, False, {}, {}, tuple(changes), has_uncounted)
    if not chain.is_determined:
        if part.outputs[1:]:
            return found
        least, greatest = ({0: 0.0, 1: 0.0} | _at_end(problem, side) for side in (False, True))
        # Under repair, bounds that meet at the end need not have met before it.
        if not part.is_lasting or not all(math.isclose(least[each], greatest[each], rel_tol=TIGHT) for each in least):
            return found._replace(least=least, greatest=greatest)
    exact = _at_end(problem, None)
    if problem.end and not part.outputs[1:] and exact.get(1, 1.0) < TINY:
        raise LimitReached(f"its probability is below {TINY:g}")
    return found._replace(is_exact=True, least=exact, greatest=exact)


def _at_end(problem: Problem, greatest: bool | None) -> dict[int, float]:
    part, numbers, end, _ = problem
    chain = chain_of(problem)
    vectors = chain.highs if greatest else chain.lows
    work = (max(poisson.leaving(chain, numbers)) * end + part.depth + 40) * (len(chain.edges) + 2 * len(vectors) + 20)
    if part.tests or work > _LITTLE_WORK or (chain.has_choice and greatest is not None):
        readings = curves_of(problem, greatest).at(end)
        return {vector: float(own[0, 0]) for vector, own in readings.items() if isinstance(vector, int)}
    found = dict.fromkeys(vectors, 0.0)
    for vector, probability in zip(vectors, poisson.distribution(chain, numbers, end, part.depth), strict=True):
        found[vector] += probability
    return found
