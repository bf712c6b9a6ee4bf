"""Answers as the flat fields that programs rely on. The JSON and the Python API are both made of these.

Everything here is in hours. A probability field holds only a probability, and a frequency field only a frequency.
"""

import math
from typing import TYPE_CHECKING, Any

from faultlens.analysis.answers import Answer, CutSets, Figure, Verdict, WeighedSet
from faultlens.analysis.notes import MissingData
from faultlens.analysis.precision import settled
from faultlens.analysis.status import State
from faultlens.present import figures, notes
from faultlens.syntax.measures import PROB, Measure

if TYPE_CHECKING:
    # Only for annotations, so that a plain question starts without these analyses.
    from faultlens.analysis.curves.uncertainty import Uncertainty
    from faultlens.analysis.sequences import Consequence

Fields = dict[str, Any]


def common(answer: Answer, measure: Measure | None = PROB) -> Fields:
    """The fields that every answer has."""
    status = answer.status
    # Missing data are no reason where the answer, such as a count of sets, is complete without them.
    told = tuple(note for note in status.notes if not (status.complete and isinstance(note, MissingData)))
    return {
        "engine": notes.engines(status),
        "complete": status.complete,
        "within_tolerance": status.state is State.WITHIN_TOLERANCE,
        "reason": notes.reason(status._replace(notes=told), answer.units),
        "measure": (measure or PROB).keyword,
        "mission": answer.mission,
        "missing": status.missing,
        "cross_check": notes.cross_check(status),
        "left_out": tuple(dict.fromkeys(note.code for note in status.bare_notes if note.leaves_out)),
    }


def unit_of(measure: Measure) -> str:
    return "/h" if measure.is_per_hour else ""


def _probability_beside(measure: Measure) -> tuple[float | None, float | None]:
    """What the fields for the probability and its logarithm hold when the figure is per hour.

    The probability is 0 where a frequency stands in for a probability of 0. Otherwise none is computed.
    """
    return (0.0, -math.inf) if measure.replaces_zero else (None, None)


def of_figure(figure: Figure) -> Fields:
    measure = figure.measure
    fields: Fields = {"value": figure.value, "unit": unit_of(measure)}
    if not measure.is_per_hour:
        bounds = {"lower": figure.lower, "upper": figure.upper}
        return {"probability": figure.value, **bounds, "log_probability": figure.log, **fields}
    probability, log = _probability_beside(measure)
    fields = {"probability": probability, "lower": probability, "upper": probability, "log_probability": log, **fields}
    if measure.is_frequency:
        fields |= {"frequency": figure.value, "frequency_lower": figure.lower, "frequency_upper": figure.upper}
    return fields


def of_set(found: WeighedSet, measure: Measure) -> Fields:
    if not measure.is_per_hour:
        return {"events": found.events, "probability": found.value, "log_probability": found.log}
    probability, log = _probability_beside(measure)
    fields = {"events": found.events, "probability": probability, "log_probability": log, "value": found.value}
    return fields | {"frequency": found.value} if measure.is_frequency else fields


def of_listing(answer: CutSets) -> Fields:
    selection = answer.selection
    return {
        "count": answer.count,
        "by_order": answer.by_order,
        "proven_order": answer.proven_order,
        "kind": "path" if selection.paths else "cut",
        "max_order": selection.max_order,
        "cutoff": selection.cutoff,
        "listed_all": answer.listed_all,
        "ranked": answer.ranked,
    }


def of_consequence(found: "Consequence") -> Fields:
    """The fields of a sequence or an end state. Its `probability` is conditional on the initiator."""
    given, frequency, own = (each or Figure() for each in (found.given, found.frequency, found.figure))
    return {
        "probability": given.value,
        "lower": given.lower,
        "upper": given.upper,
        "frequency": frequency.value,
        "frequency_lower": frequency.lower,
        "frequency_upper": frequency.upper,
        "measure": found.figure and own.measure.keyword,
        "value": own.value,
        "value_lower": own.lower,
        "value_upper": own.upper,
    }


def of_spread(answer: "Uncertainty") -> Fields:
    spread = answer.spread
    keys = ("mean", "stddev", "p05", "p50", "p95", "point")
    fields: Fields = dict.fromkeys((*keys, "clipped", "deviates"))
    if spread:
        values = spread.mean, spread.deviation, *(quantile.value for quantile in spread.quantiles), spread.point
        fields = {key: value and settled(value) for key, value in zip(keys, values, strict=True)}
        fields |= {"clipped": spread.clipped, "deviates": spread.deviates}
    return fields | {"samples": answer.sampling.samples, "seed": answer.sampling.seed}


def of_amount(verdict: Verdict) -> Fields:
    amount = verdict.amount
    return {
        "value": amount.value,
        "log_probability": None if amount.power else amount.log,
        "lower": amount.lower,
        "upper": amount.upper,
        "unit": figures.base_unit(amount),
    }
