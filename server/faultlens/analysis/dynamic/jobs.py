"""What a worker does with dynamic parts."""

import math
from collections.abc import Sequence

from faultlens.circuit.nodes import Circuit
from faultlens.engines.context import LimitReached
from faultlens.engines.markov.solution import Problem, Solution, curves_of, solved
from faultlens.solving.stops import Cause, Stop
from faultlens.solving.worker import Run
from faultlens.tuples import NamedTuple

ENGINE = "markov"
_FIRST_STATES, _GROWTH = 100, 3
# A part of up to `_SMALL` nodes is quick enough to begin with `_FIRST_OF_SMALL` states.
_SMALL, _FIRST_OF_SMALL = 80, 900
# A chain of up to so many states is explored to its end, whatever the tolerance.
_QUICK = 2500


class Progress(NamedTuple):
    solution: Solution | None = None
    # Why it went no further, unless it is exact or wholly explored.
    stops: tuple[Stop, ...] = ()

    @property
    def is_exact(self) -> bool:
        return self.solution is not None and self.solution.is_exact

    @property
    def is_final(self) -> bool:
        return self.solution is not None and (self.solution.is_exact or self.solution.is_whole)


def parts_job(
    run: Run, circuit: Circuit, problems: Sequence[Problem], tolerance: float | None, shares: int
) -> list[Progress]:
    """Explores ever more states of each part. Each part may have the tolerance divided by `shares`."""
    found, states = [Progress()] * len(problems), _FIRST_STATES
    while places := [place for place, each in enumerate(found) if not each.is_final and not each.stops]:
        if any(each.solution for each in found):
            run.report(found)
        for place in places:
            problem = problems[place]
            if states < _FIRST_OF_SMALL and len(problem.part.nodes) <= _SMALL:
                continue
            try:
                solution = solved(problem._replace(most_states=min(states, problem.most_states)))
            except LimitReached as limit:
                found[place] = found[place]._replace(stops=(Stop(Cause.GAVE_UP, ENGINE, detail=str(limit)),))
                continue
            found[place] = Progress(solution)
            if found[place].is_final:
                continue
            if tolerance is not None and states > _QUICK and _gap(solution) <= tolerance / shares:
                found[place] = Progress(solution, (Stop(Cause.TOLERANCE_MET, limit=tolerance),))
            elif states >= problem.most_states:
                detail = f"a dynamic part has more than {problem.most_states:,} states"
                found[place] = Progress(solution, (Stop(Cause.GAVE_UP, ENGINE, detail=detail),))
        states *= _GROWTH
    return found


def _gap(solution: Solution) -> float:
    least = solution.least.get(1)
    return solution.greatest[1] / least - 1 if least else math.inf


class _Compared(NamedTuple):
    least: float
    greatest: float
    second: float


def second_way_job(
    run: Run, circuit: Circuit, pairs: Sequence[tuple[Problem, tuple[Problem, Solution]]]
) -> list[_Compared]:
    from faultlens.engines.markov import second

    compared = []
    for problem, (plain, solution) in pairs:
        theirs = second.readings(plain.part, plain.numbers, plain.end)
        if not solution.is_exact:
            compared.append(_Compared(solution.least[1], solution.greatest[1], theirs.get(1, 0.0)))
            continue
        readings = curves_of(problem._replace(most_states=solution.most_states), None).at(problem.end)
        ours = {key: float(own[0, 0]) for key, own in readings.items()} | {**solution.least}
        compared += [_Compared(own := ours.get(key, 0.0), own, theirs.get(key, 0.0)) for key in {*ours, *theirs}]
    return compared
