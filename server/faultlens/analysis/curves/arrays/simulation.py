"""Takes an expression of measures in many samples of the uncertain data."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from faultlens.analysis.curves.arrays.measures import as_floats
from faultlens.analysis.curves.arrays.quadrature import EXACT, SAMPLING
from faultlens.analysis.curves.arrays.roots import Roots, batch_of
from faultlens.analysis.curves.arrays.sampling import QUERY, Cases, Site, Streams, by_definition
from faultlens.analysis.curves.inputs import Inputs
from faultlens.analysis.curves.results import Bin, Quantile, Sampled, Sampling, Swing
from faultlens.circuit.nodes import Circuit
from faultlens.engines.bdd.batch import Array
from faultlens.engines.context import LimitReached
from faultlens.model.law import Numbers, Tests
from faultlens.solving.worker import Run
from faultlens.syntax.measures import Measure, Summary
from faultlens.syntax.tree import Expression

_CELLS = 1 << 21
_BINS = 40
_MOST_SWINGS = 15
_DRAWS_FOR_A_SWING = 4000
# A quantile is taken to lie within this many standard errors of its estimate.
_SPREAD = 3.0


class Simulation:
    """Samples an expression. The text of each measure in it is an index into the roots and into `measures`."""

    def __init__(
        self, run: Run, circuit: Circuit, inputs: Inputs, expression: Expression, measures: Sequence[Measure]
    ) -> None:
        np.seterr(all="ignore")
        self.run, self.inputs, self.expression = run, inputs, expression
        self.measures = measures
        self.batch = batch_of(circuit, run.context) if circuit.roots else None
        # For each deviate, a way to draw it alone.
        self.sites: dict[Site, Callable[[], Array]] = {}
        probe = Cases(inputs, 2, self._note_site)
        probe.value(expression, {}, QUERY, lambda _: 1.0)
        over_time = inputs.is_timed and any(measure.summary is not Summary.AT_END for measure in measures)
        self.size = max(16, _CELLS // (len(inputs.laws) + 1)) if not over_time else 256
        self.rule = SAMPLING if self.sites else EXACT
        # The places of the variables whose tests are uncertain, and the tests that were drawn for them.
        self.uncertain_tests = [
            place
            for place, law in enumerate(probe.laws)
            if law and any(sum(map(np.size, tests)) > 2 for tests in law.all_tests)
        ]
        self.drawn_tests: list[Tests] = []
        # Samples whose tests fall at different instants cannot share an integration.
        if over_time and self.uncertain_tests:
            self.size = 1

    def _note_site(self, site: Site, name: str, arguments: Sequence[Numbers]) -> Numbers:
        middles = [np.median(each) for each in arguments]
        self.sites[site] = partial(Streams(0).draw, site, name, middles, _DRAWS_FOR_A_SWING)
        return Streams(0).draw(site, name, arguments, 2)

    def values(self, cases: Cases) -> Array:
        def measure(part: Expression) -> Numbers:
            assert self.batch is not None
            root = int(part.text)
            return Roots(self.batch, cases, self.rule).measured(self.measures[root], root).value[:, None]

        values = np.broadcast_to(cases.value(self.expression, {}, QUERY, measure), (cases.count, 1))[:, 0]
        if not np.isfinite(values).all():
            raise LimitReached("the figure has no value in some samples")
        return values

    def point(self) -> float | None:
        try:
            return float(self.values(Cases(self.inputs))[0])
        except LimitReached:
            return None

    def sample(self, count: int, seed: int) -> tuple[Array, int]:
        if not self.sites:
            return np.full(count, self.values(Cases(self.inputs))[0]), 0
        streams, values, clipped = Streams(seed), np.empty(count), 0
        for start in range(0, count, self.size):
            size = min(self.size, count - start)
            cases = Cases(self.inputs, size, partial(streams.draw, count=size))
            values[start : start + size] = self.values(cases)
            clipped += cases.clipped
            self._note_tests(cases)
            if 20 * start // count != 20 * (start + size) // count:
                self.run.report(start + size)
        return values, clipped

    def _note_tests(self, cases: Cases) -> None:
        for law in (cases.laws[place] for place in self.uncertain_tests):
            assert law
            self.drawn_tests += [Tests(*(float(np.max(time)) for time in tests)) for tests in law.all_tests]

    def swings(self) -> list[Swing]:
        """Each deviate at its 5th and its 95th percentile, with all the others at their means."""
        sites, found = list(self.sites), list[float]()
        ends = {site: np.quantile(self.sites[site](), [0.05, 0.95]) for site in sites}
        rows = [(site, side) for site in sites for side in (0, 1)]
        for start in range(0, len(rows), self.size):
            chosen = rows[start : start + self.size]

            def draw(site: Site, name: str, arguments: Sequence[Numbers], chosen: Any = chosen) -> Numbers:
                mean = np.broadcast_to(by_definition(name, arguments), (len(chosen), 1))
                return np.array(
                    [[ends[site][side] if own == site else mean[row, 0]] for row, (own, side) in enumerate(chosen)]
                )

            found += as_floats(self.values(Cases(self.inputs, len(chosen), draw)))
        swings = [Swing(site[0] or "the query", *found[2 * place : 2 * place + 2]) for place, site in enumerate(sites)]
        return sorted(swings, key=lambda each: -abs(each.high - each.low))[:_MOST_SWINGS]

    def spread(self, sampling: Sampling) -> Sampled:
        values, clipped = self.sample(sampling.samples, sampling.seed)
        ordered = np.sort(values)
        scale = float(abs(ordered).max()) or 1.0
        return Sampled(
            mean=float(values.mean()),
            deviation=float((values / scale).std(ddof=1)) * scale if len(values) > 1 and self.sites else 0.0,
            point=self.point(),
            quantiles=[self._quantile(ordered, level) for level in sampling.levels],
            clipped=clipped,
            deviates=len(self.sites),
            histogram=_histogram(values),
            swings=self.swings() if sampling.with_swings else [],
            rarest_tests=max(self.drawn_tests, key=lambda tests: tests.longest_wait, default=None),
        )

    def _quantile(self, ordered: Array, level: float) -> Quantile:
        """A quantile of the sorted samples, with bounds on its sampling error.

        The number of samples below the true quantile is binomial, which says between which of them that lies.
        """
        count = len(ordered)
        reach = _SPREAD * math.sqrt(count * level * (1 - level)) + 1 if self.sites else 0
        low, high = math.floor(level * (count - 1) - reach), math.ceil(level * (count - 1) + reach)
        # The coarse rule errs by far less than its tolerance, which bounds the rule that is coarser still.
        slack = 1e-4 if self.sites and self.inputs.is_timed else 1e-7
        lower = float(ordered[low] - abs(ordered[low]) * slack) if low >= 0 else -math.inf
        upper = float(ordered[high] + abs(ordered[high]) * slack) if high < count else math.inf
        return Quantile(float(np.quantile(ordered, level)), lower, upper)


def _histogram(values: Array) -> list[Bin]:
    """Counts the values in bins, which are on a logarithmic scale where that is possible."""
    low, high = float(values.min()), float(values.max())
    if high <= low + abs(low) * 1e-9:
        return [Bin(low, high, len(values))]
    edges = np.geomspace(low, high, _BINS + 1) if low > 0 else np.linspace(low, high, _BINS + 1)
    counts = np.histogram(values.clip(edges[0], edges[-1]), edges)[0]
    return [Bin(float(edges[place]), float(edges[place + 1]), int(count)) for place, count in enumerate(counts)]
