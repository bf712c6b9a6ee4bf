"""Uniformisation at one time, in plain Python, which for a small chain is quicker than importing numpy.

The chain takes steps at one constant speed, and at each either moves or stays. The figure is the mean over the number
of steps. Nothing is subtracted, so a tiny probability keeps all its digits.
"""

import math
from collections.abc import Sequence

from faultlens.engines.markov.chain import Chain

# The speed is this many times the fastest rate, so that the probability of staying is never tiny and keeps its digits.
MARGIN = 1.05
# The steps that are left out have less than this part of the weight of those that reach the deepest state.
_LOG_LEFT_OUT = math.log(1e-18)


def steps_for(mean: float, depth: int) -> int:
    """How many steps must be taken, where `mean` are expected and `depth` can reach any state."""
    steps, log = math.ceil(mean) + depth, 0.0
    while mean and log > _LOG_LEFT_OUT:
        steps += 1
        log += math.log(mean / steps) - math.log1p(-depth / steps)
    return steps


def leaving(chain: Chain, numbers: Sequence[float]) -> list[float]:
    """The rate at which each state is left."""
    rates = [0.0] * len(chain.lows)
    for edge in chain.edges:
        rates[edge.source] += edge.value(numbers)
    return rates


def distribution(chain: Chain, numbers: Sequence[float], time: float, depth: int) -> list[float]:
    """The probability of each state. The chain has no tests, and each choice is taken the first way."""
    rates = leaving(chain, numbers)
    speed = MARGIN * max(rates) or 1.0
    mean, stays = max(rates) and speed * time, [1 - rate / speed for rate in rates]
    moves = [(edge.source, edge.targets[0], edge.value(numbers) / speed) for edge in chain.edges]
    now = [0.0] * len(rates)
    for start in chain.starts:
        now[start.targets[0]] += start.value(numbers)
    if not mean:
        return now
    total = [0.0] * len(rates)
    for step in range(steps_for(mean, depth) + 1):
        weight = math.exp(step * math.log(mean) - mean - math.lgamma(step + 1))
        total = [old + weight * own for old, own in zip(total, now, strict=True)]
        before, now = now, [own * stay for own, stay in zip(now, stays, strict=True)]
        for source, target, share in moves:
            now[target] += before[source] * share
    return total
