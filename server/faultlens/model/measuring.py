"""Which measure a model has, and which limits its assertions set."""

from collections.abc import Iterator
from contextlib import suppress

from faultlens.model.data import checked
from faultlens.model.expressions import numbers
from faultlens.model.expressions.evaluation import evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.expressions.text import written
from faultlens.model.graph import Model
from faultlens.model.law import COURSE, Tests
from faultlens.model.parameters import lookup_in, parts_behind
from faultlens.model.queries import measure_in, quantity_of
from faultlens.syntax.measures import AVG, LEADING_MEASURES, PROB, QUERY_MEASURES, Measure, choices
from faultlens.syntax.tree import Expression, Query, Word
from faultlens.tuples import NamedTuple


def measure_of(model: Model) -> Measure:
    """The model's main measure: the one that it chooses, else that of its assertions, else that of its data."""
    return _chosen(model) or _of_assertions(model) or by_data(model)


def default_measure(model: Model) -> Measure:
    """The measure for programs that name none: the probability, unless the model states a measure.

    That keeps the answers the same for programs that were written before models had a measure.
    """
    is_stated = model.measure_choice is not None and model.measure_choice.is_stated
    return measure_of(model) if is_stated else PROB


def by_data(model: Model) -> Measure:
    """The measure of a model that chooses none. Under proof tests, the value at one instant says little."""
    return AVG if any(proof_tests(model, name) for name in model.laws) else PROB


def named_measure(model: Model, value: Expression) -> Measure:
    """The measure that `avg` or `perflight(5 h)` names. Raises `BadValue` for anything else."""
    keyword = value.text.lower() if value.operator == "name" else value.operator.lower()
    measure, word = LEADING_MEASURES.get(keyword), Word(value.text, value.start, value.end)
    if measure is None:
        raise BadValue(f"There is no measure `{written(value)}`. Choose from: {', '.join(choices())}.", word)
    if len(value.operands) != measure.needs_flight:
        form = f"{keyword}(5 h)`, with the duration of a flight" if measure.needs_flight else f"{keyword}`"
        raise BadValue(f"Write this measure as `{form}.", word)
    if not measure.needs_flight:
        return measure
    (duration,) = value.operands
    if duration.has_measure:
        raise BadValue("A measure cannot stand here.", duration)
    quantity = evaluate(duration, lookup_in(model.values, {}))
    hours = checked(duration, quantity, "The duration", numbers.DURATION)
    return measure._replace(flight=float(hours), has_uncertain_flight=quantity.uncertain)


def _chosen(model: Model) -> Measure | None:
    # A mistake in the statement is a fatal error, which stops every figure.
    with suppress(BadValue):
        return named_measure(model, model.measure_choice.value) if model.measure_choice else None
    return None


def assertions(model: Model) -> list[Query]:
    return [each.node for each in model.queries if isinstance(each.node, Query) and each.node.asserted is not None]


def measure_parts(query: Query) -> Iterator[Expression]:
    """Each `\\avg(…)` or its like on either side of a query of values."""
    sides = (side for side in (query.expression, query.threshold) if side)
    return (part for side in sides for part in side.walk() if part.operator in QUERY_MEASURES)


def _of_assertions(model: Model) -> Measure | None:
    used = set()
    for query in assertions(model):
        if query.kind == "prob":
            used.add(PROB)
        # A query with a mistake is reported as that, and has no say.
        with suppress(BadValue):
            used.update([measure_in(model, part) for part in measure_parts(query)])
    leading = [measure for measure in used if measure.can_lead]
    return leading[0] if len(leading) == 1 else None


def proof_tests(model: Model, name: str) -> list[Tests]:
    """The schedule of a basic event's proof tests. An Open-PSA formula may hold several."""
    law = model.laws[name]
    if law.tests is not None:
        return [law.tests]
    event = model.events[name]
    if event.data is None or COURSE not in event.data.given:
        return []
    found = []
    for part, scope in parts_behind(model, event.data.given[COURSE].value, event.scope):
        if part.operator == "periodic-test":
            # A branch that is not taken need have no value.
            with suppress(BadValue):
                times = (evaluate(each, lookup_in(model.values, scope)) for each in part.operands[-3:-1])
                found.append(Tests(*(float(each.value) for each in times)))
    return [each for each in found if each.interval > 0]


class Limit(NamedTuple):
    """What an assertion compares one measure of one event with."""

    measure: Measure
    value: float
    # Whether it limits a quantile of the measure, and not its point value.
    is_of_quantile: bool


def limits_on(model: Model, event: str) -> list[Limit]:
    found = (limit_in(model, query, event) for query in assertions(model))
    return list(dict.fromkeys(filter(None, found)))


def limit_in(model: Model, query: Query, event: str) -> Limit | None:
    """The limit that a query sets on an event. None unless it compares one measure of that event with a constant."""
    sides = (query.expression, query.threshold)
    if query.kind == "prob":
        sides = (Expression("\\prob", 0, 0, formulas=query.formulas), query.threshold)
    for figure, bound in (sides, sides[::-1]):
        if figure is None or bound is None or bound.has_measure:
            continue
        part = sole_measure(figure)
        if part and [model.actual(each.sole_name or "") for each in part.formulas] == [model.actual(event)]:
            with suppress(BadValue):
                is_of_quantile = figure.has_quantile
                return Limit(measure_in(model, part), float(quantity_of(model, bound).value), is_of_quantile)
    return None


def sole_measure(expression: Expression) -> Expression | None:
    """The measure that an expression is, or is a quantile of. None where it computes anything more."""
    while expression.operator in ("group", "\\quantile"):
        expression = expression.operands[-1]
    return expression if expression.operator in QUERY_MEASURES else None
