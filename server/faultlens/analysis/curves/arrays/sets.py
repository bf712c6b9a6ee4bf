"""The measure of single cut sets, and the ceilings by which the sets to weigh are chosen."""

from collections.abc import Sequence

import numpy as np

from faultlens.analysis.curves.arrays.measures import Curves, as_floats
from faultlens.analysis.curves.arrays.quadrature import ROUGH
from faultlens.analysis.curves.arrays.sampling import Cases
from faultlens.analysis.curves.inputs import Inputs
from faultlens.analysis.curves.results import Envelope
from faultlens.engines.bdd.batch import Array
from faultlens.syntax.measures import FREQ, PEAK, Measure

# A peak between two nodes of the rule is above both by far less than this factor.
_MARGIN = 1.01
_SETS_AT_ONCE = 2000


def _only(inputs: Inputs, places: Sequence[int]) -> Inputs:
    """The inputs of some variables, which are numbered anew."""
    recipes = {new: inputs.recipes[old] for new, old in enumerate(places) if old in inputs.recipes}
    return inputs._replace(laws=tuple(inputs.laws[place] for place in places), recipes=recipes)


def envelopes_of(inputs: Inputs, *, with_intensities: bool) -> list[Envelope]:
    # Most variables share their law with others.
    first: dict[object, int] = {}
    models = [
        first.setdefault(place if place in inputs.recipes else law, place) for place, law in enumerate(inputs.laws)
    ]
    places, count = list(first.values()), len(first)
    if not count:
        return []
    curves = Curves(Cases(_only(inputs, places)), count, ROUGH)
    peaks = curves.summarised(curves.curve(lambda failed, *_: failed, outputs=count), PEAK, count).value
    intensities = np.zeros(count)
    if with_intensities:
        curve = curves.curve(lambda _, __, own: own, with_intensities=True, outputs=count)
        intensities = curves.summarised(curve, FREQ, count).value
    margins = np.array([_MARGIN if law and law.depends_on_time else 1.0 for law in curves.cases.laws])
    found = map(Envelope, as_floats(np.minimum(peaks * margins, 1.0)), as_floats(intensities * margins))
    by_place = dict(zip(places, found, strict=True))
    return [by_place[place] for place in models]


def figures_of_sets(inputs: Inputs, measure: Measure, sets: Sequence[Sequence[int]]) -> list[float]:
    parts = (sets[start : start + _SETS_AT_ONCE] for start in range(0, len(sets), _SETS_AT_ONCE))
    return [figure for part in parts for figure in _figures(inputs, measure, part)]


def _figures(inputs: Inputs, measure: Measure, sets: Sequence[Sequence[int]]) -> list[float]:
    places = sorted({place for members in sets for place in members})
    rows = {place: row for row, place in enumerate(places)}
    # A shorter set is filled up with a further row, of a variable that is always failed.
    members = np.full((len(sets), max(map(len, sets))), len(places))
    for number, own in enumerate(sets):
        members[number, : len(own)] = [rows[place] for place in own]

    def every_set(failed: Array, working: Array, intensities: Array) -> Array:
        times = failed.shape[1]
        failed, intensities = np.vstack([failed, np.ones(times)]), np.vstack([intensities, np.zeros(times)])
        product, frequency = np.ones((len(sets), times)), np.zeros((len(sets), times))
        for column in members.T:
            if measure.is_frequency:
                frequency = frequency * failed[column] + product * intensities[column]
            product *= failed[column]
        return frequency if measure.is_frequency else product

    curves = Curves(Cases(_only(inputs, places)), len(places) + len(sets))
    curve = curves.curve(every_set, with_intensities=measure.is_frequency, outputs=len(sets))
    return as_floats(curves.summarised(curve, measure, len(sets)).value)
