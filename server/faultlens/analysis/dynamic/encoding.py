"""Puts solved parts into the circuit of their skeleton, as independent variables.

One output is one variable. Several outputs are not independent, so they are read off a tree of variables, each of which
is one output given those before it. For a frequency, each way in which a failure changes several outputs at once is a
further variable, which like an initiator has only an intensity.
"""

from collections.abc import Iterator, Sequence

from faultlens.analysis.dynamic.jobs import Progress
from faultlens.analysis.dynamic.laws import PartLaw, given_either
from faultlens.analysis.dynamic.parts import Described
from faultlens.analysis.dynamic.regions import Region
from faultlens.circuit.nodes import FALSE, TRUE, Builder, Circuit, variable
from faultlens.engines.markov.solution import Problem
from faultlens.model.law import Law
from faultlens.tuples import NamedTuple


class Solved(NamedTuple):
    region: Region
    described: Described
    problem: Problem
    progress: Progress


class Variable(NamedTuple):
    name: str
    # None where the part has no exact figures. It may then have bounds.
    law: Law | None
    bounds: tuple[Law, Law] | None = None
    # The event that the variable stands for, where that event is the only output of its part.
    whole: str | None = None


def variables_for(solved: Solved, label: str, *, with_rates: bool) -> list[Variable]:
    """The variables that stand for a solved part. `label` sets their names apart from events and from other parts."""
    outputs, solution = solved.region.outputs, solved.progress.solution
    if solution is None or (outputs[1:] and not solution.is_exact):
        return [Variable(f"{label}\n{place}", None) for place in range(len(outputs))]
    problem = solved.problem._replace(most_states=solution.most_states)

    def law(true: Sequence[int], false: Sequence[int], change: tuple[int, int] | None, side: bool | None = None) -> Law:
        at_end = given_either(solution.greatest if side else solution.least, true, false)
        return PartLaw(problem, tuple(true), tuple(false), at_end, side, change, with_rates, solved.described.uncertain)

    if not outputs[1:]:
        whole = None if outputs[0].events[1:] else outputs[0].name
        if solution.is_exact:
            return [Variable(f"{label}\n", law([1], [0], (0, 1)), None, whole)]
        return [Variable(f"{label}\n", None, (law([1], [0], None, False), law([1], [0], None, True)), whole)]
    laws = [law(true, false, None) for true, false in _forks(sorted(solution.least), len(outputs))]
    laws += [law([], [change[0]], change) for change in solution.changes if with_rates]
    return [Variable(f"{label}\n{place}", each) for place, each in enumerate(laws)]


def _forks(vectors: Sequence[int], outputs: int) -> Iterator[tuple[list[int], list[int]]]:
    """The forks of the tree of variables: for each, the output vectors that have its output failed, and the others.

    A fork is where vectors that agree on all earlier outputs differ.
    """
    groups = [list(vectors)]
    for bit in range(outputs):
        sides = [[[each for each in group if each >> bit & 1 == side] for side in (1, 0)] for group in groups]
        yield from ((true, false) for true, false in sides if true and false)
        groups = [side for pair in sides for side in pair if side]


def _outputs(builder: Builder, solved: Solved, literals: Sequence[int]) -> Sequence[int]:
    """The literal of each output, from those of the part's variables."""
    count, solution = len(solved.region.outputs), solved.progress.solution
    if count == 1 or solution is None or not solution.is_exact:
        return literals
    vectors, unused = sorted(solution.least), iter(literals)
    shows = dict.fromkeys(vectors, TRUE)
    ways: list[list[int]] = [[] for _ in range(count)]
    for (true, false), literal in zip(_forks(vectors, count), unused, strict=False):
        reached = shows[true[0]]
        shows |= dict.fromkeys(true, builder.all_of([reached, literal]))
        shows |= dict.fromkeys(false, builder.all_of([reached, literal ^ 1]))
    cases = [(vector, shows[vector]) for vector in vectors]
    cases += [
        (new, builder.all_of([shows[old], each])) for (old, new), each in zip(solution.changes, unused, strict=False)
    ]
    for vector, literal in cases:
        for bit in range(count):
            ways[bit].append(literal if vector >> bit & 1 else FALSE)
    return list(map(builder.any_of, ways))


def with_parts(skeleton: Circuit, parts: Sequence[tuple[Solved, Sequence[Variable]]]) -> Circuit:
    outputs = {output.name for solved, _ in parts for output in solved.region.outputs}
    static = [name for name in skeleton.names if name not in outputs]
    builder = Builder([*static, *(each.name for _, own in parts for each in own)])
    literals = {name: variable(place) for place, name in enumerate(builder.names)}
    for solved, own in parts:
        found = _outputs(builder, solved, [literals[each.name] for each in own])
        literals |= {output.name: literal for output, literal in zip(solved.region.outputs, found, strict=True)}
    roots = builder.include(skeleton, [literals[name] for name in skeleton.names])
    return builder.finish(roots, keep_variables=True)
