"""The jobs that work on arrays. Each imports its work when it runs, so that only workers load numpy."""

from collections.abc import Sequence

from faultlens.analysis.curves.inputs import Inputs
from faultlens.analysis.curves.results import Contribution, Envelope, Integrated, Point, Sampled, Sampling
from faultlens.circuit.nodes import Circuit
from faultlens.solving.worker import Run
from faultlens.syntax.measures import Measure
from faultlens.syntax.tree import Expression


def figures(run: Run, circuit: Circuit, inputs: Inputs, measure: Measure) -> list[Integrated]:
    """The measure of each root."""
    from faultlens.analysis.curves.arrays.roots import roots_of

    roots = roots_of(circuit, inputs, run.context)
    return [roots.figure(measure, root) for root in range(len(circuit.roots))]


def points(run: Run, circuit: Circuit, inputs: Inputs, count: int, with_frequency: bool) -> list[Point]:
    from faultlens.analysis.curves.arrays.points import points_of
    from faultlens.analysis.curves.arrays.roots import roots_of

    return points_of(roots_of(circuit, inputs, run.context), count, with_frequency=with_frequency)


def gate_figures(run: Run, circuit: Circuit, inputs: Inputs, measure: Measure) -> list[float]:
    """The measure of each of very many roots, to a few digits. Not-a-number where it is unknown."""
    from faultlens.analysis.curves.arrays.gates import figures_of_gates

    return figures_of_gates(circuit, inputs, measure, run.context)


def contributions(
    run: Run, circuit: Circuit, inputs: Inputs, measure: Measure, only_rises: bool
) -> tuple[float, list[Contribution]]:
    """The measure of the root, and what each variable contributes.

    `only_rises` says that no failure with an intensity can make the root false.
    """
    from faultlens.analysis.curves.arrays.contributions import contributions_to
    from faultlens.analysis.curves.arrays.roots import roots_of

    return contributions_to(roots_of(circuit, inputs, run.context), measure, only_rises=only_rises)


def envelopes(run: Run, circuit: Circuit, inputs: Inputs, with_intensities: bool) -> list[Envelope]:
    from faultlens.analysis.curves.arrays.sets import envelopes_of

    return envelopes_of(inputs, with_intensities=with_intensities)


def set_figures(
    run: Run, circuit: Circuit, inputs: Inputs, measure: Measure, sets: Sequence[Sequence[int]]
) -> list[float]:
    """The measure of each set, as if it were an AND of its variables."""
    from faultlens.analysis.curves.arrays.sets import figures_of_sets

    return figures_of_sets(inputs, measure, sets)


def samples(
    run: Run, circuit: Circuit, inputs: Inputs, expression: Expression, measures: Sequence[Measure], sampling: Sampling
) -> Sampled:
    """The spread of an expression. The text of each measure in it is an index into the roots and into `measures`."""
    from faultlens.analysis.curves.arrays.simulation import Simulation

    return Simulation(run, circuit, inputs, expression, measures).spread(sampling)
