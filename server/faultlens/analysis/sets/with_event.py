"""The figure of a cut set together with its event.

A sequence also needs its success branches to work, so a set's events can all fail without it. The product of their
figures then overstates the set, and is no share of the sequence.
"""

from collections.abc import Sequence

from faultlens.analysis.answers import CutSets, Selection, WeighedSet, WithEvent
from faultlens.analysis.precision import Magnitude, filled, folded, rounded
from faultlens.analysis.quantities.probability_job import estimate_job
from faultlens.analysis.question import Question
from faultlens.circuit import transforms
from faultlens.circuit.nodes import Circuit, variable
from faultlens.model.chance import CERTAIN, Chance
from faultlens.solving.dispatch import job
from faultlens.solving.strategy import DIAGRAM
from faultlens.solving.worker import Run

# Each set costs a pass over the diagram.
MOST_SETS = 1000


def is_under_success(question: Question, selection: Selection) -> bool:
    if selection.paths or not 0 < (selection.limit or 0) <= MOST_SETS or question.circuit.is_monotone:
        return False
    model = question.model
    return question.event in model.above(
        each.event for tree in model.event_trees.values() for each in tree.sequences.values()
    )


def candidates(limit: int) -> int:
    """How many sets to weigh in order to list `limit` of them.

    It is more, since a success branch may nearly rule out a set that leads by its own events.
    """
    return limit + max(20, limit // 2)


def with_event(question: Question, answer: CutSets, limit: int) -> WithEvent | None:
    """Ranks the candidates that an answer lists by the figure of each together with the event.

    None where the figures are unknown, or cannot be had in time.
    """
    sets = answer.sets
    if answer.figure.value is None or not sets or any(each.value is None for each in sets):
        return None
    places = {name: place for place, name in enumerate(question.circuit.names)}
    members = [[places[name] for name in each.events] for each in sets]
    found = (_at_one_time if question.is_pointwise else _over_the_mission)(question, sets, members)
    if not found:
        return None
    passing = (each for each in found if (each.value or 0.0) >= (answer.selection.cutoff or 0.0))
    shown = tuple(sorted(passing, key=lambda each: -(each.value or 0.0))[:limit])
    # No set that was not weighed has more than the last one's own events give.
    is_bounded = answer.ranked and len(shown) == limit and (shown[-1].value or 0.0) >= (sets[-1].value or 0.0)
    return WithEvent(shown, None if answer.listed_all or is_bounded else len(sets))


def given_each_job(
    run: Run, circuit: Circuit, chances: Sequence[Chance], sets: Sequence[Sequence[int]]
) -> list[Magnitude | None]:
    """The root's probability given that each set has failed."""
    supposed = ([CERTAIN if place in own else each for place, each in enumerate(chances)] for own in map(set, sets))
    return [estimate_job(run, circuit, each).exact for each in supposed]


def _at_one_time(question: Question, sets: Sequence[WeighedSet], members: list[list[int]]) -> list[WeighedSet]:
    chances = question.weights.chances
    work = job(given_each_job, folded(question.circuit, chances), filled(chances), members)
    outcome, found = question.dispatch.aside().race(DIAGRAM, work), []
    for (events, value, log), given in zip(sets, outcome.value or (), strict=False):
        assert given is not None and value is not None and log is not None
        found.append(WeighedSet(events, rounded(value * given.value), log + given.log))
    return found


def _over_the_mission(question: Question, sets: Sequence[WeighedSet], members: list[list[int]]) -> list[WeighedSet]:
    from faultlens.analysis.curves.mean import together_over_the_mission

    circuit = transforms.derive(
        question.circuit, lambda builder, roots: [builder.all_of([roots[0], *map(variable, each)]) for each in members]
    )
    subject = question.subject._replace(circuit=circuit, dispatch=question.dispatch.aside())
    figures = together_over_the_mission(subject, question.measure)
    return [WeighedSet(sets[place].events, figure.value, figure.log) for place, figure in figures.items()]
