"""Has a worker solve dynamic parts, and says how far that went."""

from collections.abc import Iterable, Mapping, Sequence

from faultlens.analysis.dynamic.jobs import ENGINE, Progress, parts_job, second_way_job
from faultlens.circuit.nodes import LEAF_NODE, Circuit
from faultlens.engines.markov.solution import Problem, Solution
from faultlens.solving.checking import Check, Confirmation, agreed, disagreement, unconfirmed
from faultlens.solving.dispatch import Dispatch, job
from faultlens.solving.recent import Recent
from faultlens.solving.strategy import MARKOV

# A job about parts alone has no circuit.
NO_CIRCUIT = Circuit((), (LEAF_NODE,), ())
_CHECK_SECONDS = 15.0


_final: Recent[Progress] = Recent(4096)


def solve(problems: Iterable[Problem], dispatch: Dispatch) -> dict[Problem, Progress]:
    """Solves the problems as far as the limits allow. Equal ones, as of a component's instances, are solved once."""
    asked = list(problems)
    found = {problem: _final.get(problem) or Progress() for problem in asked}
    if open_ones := [problem for problem, progress in found.items() if not progress.is_final]:
        tolerance = dispatch.options.tolerance
        work = job(parts_job, NO_CIRCUIT, open_ones, tolerance, 2 * len(asked))
        outcome = dispatch.race(MARKOV, work)
        reached: Sequence[Progress] = outcome.value or next((value for _, value in outcome.partials), ())
        for place, problem in enumerate(open_ones):
            progress = reached[place] if reached else Progress()
            is_cut_short = not progress.is_final and not progress.stops
            found[problem] = progress._replace(stops=outcome.stops) if is_cut_short else progress
            if progress.is_final:
                _final.keep(problem, progress)
    return found


def confirm(pairs: Mapping[Problem, tuple[Problem, Solution]], dispatch: Dispatch) -> Check:
    """Cross-checks solved parts by a second method. Each problem comes with its unmerged form and its solution."""
    outcome = dispatch.afresh(_CHECK_SECONDS).race(MARKOV, job(second_way_job, NO_CIRCUIT, list(pairs.items())))
    if outcome.value is None:
        return unconfirmed(outcome.stops)
    for least, greatest, second in outcome.value:
        if not least * (1 - 1e-5) - 1e-200 <= second <= greatest * (1 + 1e-5) + 1e-200:
            raise disagreement(ENGINE, "step-by-step", "a dynamic part", f": {least:.9g} against {second:.9g}")
    if all(solution.is_exact for _, solution in pairs.values()):
        return agreed("A second method agrees on each dynamic part to five digits, at the end of the mission.")
    return Check(Confirmation.LOOSE, "A second method, which takes each open choice one way, lies within the bounds.")
