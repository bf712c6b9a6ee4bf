"""The leading sets and the bounds that come before the count: how workers find them, and what they prove together."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from faultlens.analysis.precision import filled, folded
from faultlens.analysis.quantities.probability_job import Estimate, estimate_job
from faultlens.analysis.sets.summary import Digest, Wanted, minimal_sets_job, order_of
from faultlens.circuit.nodes import Circuit
from faultlens.circuit.transforms import dual, used_variables
from faultlens.engines.context import LimitReached, Method, Retired
from faultlens.engines.sets.ranking import Members, Order, Round, by_rising_cost, in_bands, in_rounds
from faultlens.engines.tasks import ROUNDS
from faultlens.solving.worker import Run
from faultlens.tuples import NamedTuple

# Without the whole family, each set that is listed is held in memory.
_MOST_LISTED = 2_000_000


class Asked(NamedTuple):
    wanted: Wanted
    # Whether `wanted.limit` does not apply.
    everything: bool
    cutoff: float | None
    # Whether the circuit and the chances are those of working.
    paths: bool


class Progress(NamedTuple):
    """A worker's report before the count is known. `leading` has the first sets of the ranking, with none left out."""

    leading: Sequence[Members] = ()
    # Whether they are all that was asked for; and whether no other set passes the filters.
    finished: bool = False
    exhausted: bool = False
    estimate: Estimate = Estimate()


def cut_sets_job(run: Run, circuit: Circuit, asked: Asked) -> Digest:
    if run.context.method is not Method.LEADING:
        return minimal_sets_job(run, circuit, asked.wanted)
    worker = _Worker(run, circuit, asked)
    steps = [worker.find_sets, worker.find_bounds] if run.engine.offers(ROUNDS) else [worker.find_bounds]
    if asked.everything and not asked.cutoff:
        # This listing may have no end.
        steps.reverse()
    limit = None
    for step in steps:
        try:
            step()
        except LimitReached as reached:
            limit = reached
    raise limit or Retired("it gives the leading sets and bounds, not the count")


class _Worker:
    def __init__(self, run: Run, circuit: Circuit, asked: Asked) -> None:
        self.run, self.circuit, self.asked = run, circuit, asked
        self.found: list[Members] = []
        self.progress = Progress()

    def _send(self, progress: Progress) -> None:
        self.progress = progress
        self.run.report(progress)

    def _checkpoint(self) -> None:
        if len(self.found) > len(self.progress.leading):
            self._send(self.progress._replace(leading=list(self.found)))

    def _rounds(self, costs: Sequence[int], ceiling: int | None) -> Iterator[Round]:
        wanted = self.asked.wanted
        context = self.run.context._replace(checkpoint=self._checkpoint)
        for family, budget in self.run.solver(ROUNDS).rounds(self.circuit, costs, context, ceiling):
            if wanted.max_order is not None:
                family = family.up_to_order(wanted.max_order)
            if wanted.holding is not None:
                family = family.containing(wanted.holding)
            yield Round(family, min((each for each in (budget, ceiling) if each is not None), default=None))

    def find_sets(self) -> None:
        wanted, everything = self.asked.wanted, self.asked.everything
        if wanted.chances is None or None in wanted.chances:
            return
        order, most = Order(len(wanted.chances), filled(wanted.chances)), _MOST_LISTED if everything else wanted.limit
        listing = in_bands if everything else by_rising_cost
        ceiling = order.ceiling(self.asked.cutoff) if self.asked.cutoff else None
        sets = order.in_turn(lambda costs: in_rounds(self._rounds(costs, ceiling), costs, listing))
        try:
            for members in islice(sets, most):
                self.found.append(members)
        finally:
            self._checkpoint()
        if everything and len(self.found) == most:
            raise LimitReached(f"it lists at most {most:,} sets")
        leading = self.found if everything else sorted(self.found, key=order.key)
        self._send(self.progress._replace(leading=leading, finished=True, exhausted=len(leading) < most))

    def find_bounds(self) -> None:
        circuit, chances = self.circuit, self.asked.wanted.chances or ()
        if self.asked.paths:
            circuit, chances = dual(circuit), tuple(each and each.opposite() for each in chances)
        circuit = folded(circuit, chances)
        if any(chances[place] is None for place in used_variables(circuit)):
            return
        run = self.run._replace(report=lambda estimate: self._send(self.progress._replace(estimate=estimate)))
        with suppress(Retired):
            estimate_job(run, circuit, filled(chances))


class Proven(NamedTuple):
    """What the engines have reported, taken together."""

    # The engine that proved most by order, and its sets.
    engine: str
    summary: Digest
    # The engine that proved most of the leading sets, and those.
    ranker: str
    progress: Progress

    @staticmethod
    def of(partials: Sequence[tuple[str, Any]]) -> "Proven":
        def worth(entry: tuple[str, Digest]) -> tuple[int, int]:
            order, found = entry[1].proven_order, entry[1].found
            return (order or 0) if found else 0, found + (order is not None)

        summaries = [entry for entry in partials if isinstance(entry[1], Digest)]
        rankings = [entry for entry in partials if isinstance(entry[1], Progress)]
        return Proven(
            *max(summaries, key=worth, default=("none", Digest({}, [], []))),
            *max(rankings, key=lambda entry: (entry[1].finished, len(entry[1].leading)), default=("none", Progress())),
        )

    def by_order(self) -> dict[int, int]:
        """A lower bound on the number of sets of each order."""
        return dict(sorted((Counter(self.summary.by_order) | Counter(map(len, self.progress.leading))).items()))

    def listing(self, wanted: Wanted, everything: bool) -> Iterator[Members]:
        """The sets that are proven to lead, and after them any others that were found."""
        summary, leading = self.summary, self.progress.leading
        if self.progress.finished:
            return iter(leading)
        others: Iterable[Members] = summary.leading
        if everything and summary.family:
            others = order_of(summary.family.variables, wanted.chances, summary.missing).everything(summary.family)
        if not leading:
            return iter(others)
        listed = set(leading)
        return chain(leading, (each for each in others if each not in listed))


def estimates(partials: Iterable[tuple[str, Progress | Digest]]) -> list[tuple[str, Estimate]]:
    return [
        (engine, each.estimate if isinstance(each, Progress) else Estimate(each.probability))
        for engine, each in partials
    ]
