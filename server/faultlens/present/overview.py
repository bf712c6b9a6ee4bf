"""The overview of the failure conditions, which the panel and the report's first page share."""

import math
from collections.abc import Iterator, Sequence

from faultlens.analysis.answers import Figure, Verdict
from faultlens.analysis.overview import Condition, Overview
from faultlens.model.conditions import measured_by
from faultlens.model.graph import Model
from faultlens.model.measuring import Limit, limit_in
from faultlens.present import curves, figures
from faultlens.present.numbers import outwards, short
from faultlens.present.requirements import Standing, standing_of
from faultlens.syntax.tree import Query
from faultlens.tuples import NamedTuple

HEADER = ("Condition", "Figure>", "Limit>", "Margin>", "Smallest order>", "Verdict")


class Row(NamedTuple):
    """A row of the overview. A condition has one for its own figure, and one for each further limit on it."""

    event: str
    is_first: bool
    figure: str
    # Which figure that is, and what it lacks.
    about: str
    limit: str
    margin: str
    order: str
    standing: Standing
    # The other requirements on the condition that make the standing bad.
    failing: Sequence[Verdict] = ()
    # Says that this row's own limit is met, where another requirement makes the standing bad.
    remark: str = ""


class Requirement(NamedTuple):
    query: Query
    # None while it is being decided.
    verdict: Verdict | None
    limit: Limit | None


def requirements_on(model: Model, event: str, verdicts: Sequence[Verdict | None]) -> list[Requirement]:
    """The assertions that measure an event. `verdicts` has an entry for each of the model's queries."""
    pairs = ((each.node, verdict) for each, verdict in zip(model.queries, verdicts, strict=True))
    return [
        Requirement(query, verdict, limit_in(model, query, event))
        for query, verdict in pairs
        if isinstance(query, Query) and query.asserted is not None
        if model.actual(event) in map(model.actual, measured_by(model, query))
    ]


def worst_first(model: Model, events: Sequence[str], verdicts: Sequence[Verdict | None]) -> list[str]:
    """Sorts events by their requirements: the failing ones by how far, then the undecided, then the rest as given."""

    def worst(event: str) -> tuple[Standing, float]:
        own = requirements_on(model, event, verdicts)
        standing = min([*(standing_of(each.verdict) for each in own), Standing.PENDING])
        # What fails without a limit, as by a single point of failure, is not less bad than any excess.
        failed = (_factor(each) or math.inf for each in own if standing_of(each.verdict) is Standing.NOT_MET)
        return standing, -max(failed, default=0.0)

    return sorted(events, key=worst)


def rows(model: Model, answer: Overview, verdicts: Sequence[Verdict | None]) -> Iterator[Row]:
    for event in worst_first(model, list(answer.conditions), verdicts):
        condition, requirements = answer.conditions[event], requirements_on(model, event, verdicts)
        limited = [each for each in requirements if each.limit]
        own = next((each for each in limited if condition and _limits_its_figure(each, condition)), None)
        others = [each.verdict for each in requirements if not each.limit]
        standings = [standing_of(each) for each in (*others, *([own.verdict] if own else []))]
        # Its first row must not look well while a further one fails.
        further = [each for each in limited if each is not own]
        standings += [standing_of(each.verdict) for each in further]
        failing = [each for each in (*others, *(each.verdict for each in further)) if each and standing_of(each).is_bad]
        first = _own_row(event, condition)._replace(
            standing=min(standings, default=Standing.NO_REQUIREMENT), failing=failing
        )
        if own:
            is_blameless = first.standing.is_bad and standing_of(own.verdict) is Standing.MET
            first = first._replace(
                limit=_limit(own, answer), margin=_margin(own), remark="this limit is met" * is_blameless
            )
        yield first
        yield from (_further_row(event, each, answer) for each in further)


def description(model: Model, event: str) -> str:
    """An event's description. Without one, as for an end state, that of the first query that measures it."""
    statements = (
        each for each in model.queries if isinstance(each.node, Query) and event in measured_by(model, each.node)
    )
    return model.events[event].description or next((each.parsed.description for each in statements), "")


def _limits_its_figure(requirement: Requirement, condition: Condition) -> bool:
    limit = requirement.limit
    return limit is not None and not limit.is_of_quantile and limit.measure.same_figure_as(condition.figure.measure)


def _own_row(event: str, condition: Condition | None) -> Row:
    if condition is None:
        return Row(event, True, "unknown", "the model has an error", "", "", "unknown", Standing.UNDECIDED)
    answer, order = condition
    marks = [answer.measure.noun, curves.band(answer), "a part is left out" * answer.status.leaves_out]
    figure = figures.cell(answer.figure, answer.units, 3, with_unit=True).text()
    size = "unknown" if order is None else "∞" if math.isinf(order) else f"{order:.0f}"
    return Row(event, True, figure, ", ".join(filter(None, marks)), "", "", size, Standing.NO_REQUIREMENT)


def _further_row(event: str, requirement: Requirement, answer: Overview) -> Row:
    _, verdict, limit = requirement
    assert limit is not None
    about = f"quantile of the {limit.measure.noun}" if limit.is_of_quantile else limit.measure.noun
    figure = "…"
    if verdict:
        found = Figure(limit.measure, *verdict.amount[:4]) if _figure_is_left(requirement) else Figure(limit.measure)
        figure = figures.cell(found, answer.units, 3, with_unit=True).text()
        about += ", a part is left out" * verdict.status.leaves_out
    return Row(event, False, figure, about, _limit(requirement, answer), _margin(requirement), "", standing_of(verdict))


def _figure_is_left(requirement: Requirement) -> bool:
    """Whether the figure is on the query's left side, which is the side that a verdict's amount gives."""
    expression = requirement.query.expression
    return expression is None or expression.has_measure


def _comparison(requirement: Requirement) -> str:
    """The sign with which the figure must compare to its limit for the requirement to be met."""
    sign: str = requirement.query.comparison or "=="
    if not _figure_is_left(requirement):
        sign = sign.translate(str.maketrans("<>", "><"))
    opposite = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "≠"}
    return (
        (sign if requirement.query.asserted else opposite[sign])
        .replace("<=", "≤")
        .replace(">=", "≥")
        .replace("==", "=")
    )


def _limit(requirement: Requirement, answer: Overview) -> str:
    assert requirement.limit is not None
    measure, value, _ = requirement.limit
    shown = figures.number(value, None, figures.unit_of(measure, answer.units), with_unit=True)
    return f"{_comparison(requirement)} {shown.text()}"


def _factor(requirement: Requirement) -> float | None:
    """The ratio of the figure and its limit, the larger over the smaller. None if either is unknown or 0."""
    _, verdict, limit = requirement
    value = verdict.amount.value if verdict and _figure_is_left(requirement) else None
    return max(value / limit.value, limit.value / value) if value and limit and limit.value > 0 else None


def _margin(requirement: Requirement) -> str:
    """The margin in words, such as `3.2× below`, rounded so that the figure never looks better than it is."""
    verdict, sign, factor = requirement.verdict, _comparison(requirement), _factor(requirement)
    if verdict is None or verdict.holds is None or factor is None or sign in "=≠":
        return ""
    # The noise of a float must not turn a factor of 10 into 9.99.
    low, high = outwards(factor * (1 + 1e-11), factor * (1 - 1e-11), 3)
    side = "below" if (sign in "<≤") == verdict.requirement_met else "above"
    return f"{short(low if verdict.requirement_met else high)}× {side}"
