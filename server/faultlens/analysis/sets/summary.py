"""In the worker: reduces a family of sets, which may be astronomically large, to what the asker will show."""

from faultlens.analysis.precision import Chances, Magnitude, filled, folded
from faultlens.analysis.quantities.probability_job import estimate_job
from faultlens.circuit.nodes import Circuit
from faultlens.engines.context import PartialSets
from faultlens.engines.sets.family import Family
from faultlens.engines.sets.ranking import Members, Order
from faultlens.engines.tasks import MINIMAL_SETS, MODELS, PROBABILITIES, SUPPORTS
from faultlens.solving.worker import Run
from faultlens.tuples import NamedTuple


class Wanted(NamedTuple):
    limit: int
    # What to rank by. None ranks by size.
    chances: Chances | None = None
    max_order: int | None = None
    # Only the sets with this variable.
    holding: int | None = None
    # Whether the family itself is sent back, to be listed or compared.
    family: bool = False
    # Whether the root's probability is wanted too, where it comes at little cost.
    probability: bool = False


class Digest(NamedTuple):
    by_order: dict[int, int]
    leading: list[Members]
    # The variables that are in some set and have no data.
    missing: list[int]
    family: Family | None = None
    proven_order: int | None = None
    probability: Magnitude | None = None

    @property
    def found(self) -> int:
        return sum(self.by_order.values())


def order_of(variables: int, chances: Chances | None, missing: list[int]) -> Order:
    return Order(variables, None if chances is None or missing else filled(chances))


def summarise(family: Family, wanted: Wanted) -> Digest:
    if wanted.holding is not None:
        family = family.containing(wanted.holding)
    chances = wanted.chances
    missing = [place for place in family.support() if chances[place] is None] if chances and None in chances else []
    leading = order_of(family.variables, chances, missing).leading(family, wanted.limit) if wanted.limit else []
    return Digest(family.by_order(), leading, missing, family if wanted.family else None)


def minimal_sets_job(run: Run, circuit: Circuit, wanted: Wanted) -> Digest:
    exact = None
    if wanted.probability and wanted.chances is not None and run.engine.offers(PROBABILITIES):
        unknown = {place for place, chance in enumerate(wanted.chances) if chance is None}
        simpler = folded(circuit, wanted.chances)
        if not unknown or unknown.isdisjoint(run.solver(SUPPORTS).supports(simpler, run.context)[0]):
            exact = estimate_job(run, simpler, filled(wanted.chances)).exact
            run.report(Digest({}, [], [], probability=exact))

    def report(partial: PartialSets) -> None:
        run.report(summarise(partial.family, wanted)._replace(proven_order=partial.proven_order))

    family = run.solver(MINIMAL_SETS).minimal_sets(circuit, wanted.max_order, run.context._replace(report=report))
    return summarise(family, wanted)._replace(probability=exact)


def models_job(run: Run, circuit: Circuit, wanted: Wanted) -> Digest:
    return summarise(run.solver(MODELS).models(circuit, run.context), wanted)
