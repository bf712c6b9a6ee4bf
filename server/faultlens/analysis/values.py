"""Answers a query that is an expression of measures and parameters. Each value carries bounds on its error."""

import math
from decimal import Decimal, localcontext
from functools import reduce
from itertools import product

from faultlens.analysis import notes
from faultlens.analysis.answers import Amount, Figure, Verdict
from faultlens.analysis.curves.results import Sampling
from faultlens.analysis.curves.uncertainty import DEFAULT_SAMPLES, of_root, sample
from faultlens.analysis.framing import Framer
from faultlens.analysis.logic.jobs import smallest_job
from faultlens.analysis.notes import Note, Remark
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.question import Unanswerable, is_dynamic, logic, pose_query, subject_of
from faultlens.analysis.status import Status, combine, status_of
from faultlens.engines.tasks import CHEAPEST
from faultlens.model.chance import TINY, WIDE, as_decimal
from faultlens.model.expressions.evaluation import apply
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.expressions.operations import ARITHMETIC
from faultlens.model.gates import compare
from faultlens.model.graph import Model
from faultlens.model.measuring import sole_measure
from faultlens.model.queries import argument, measure_in, quantity_of
from faultlens.model.written_units import is_frequency, units_behind
from faultlens.solving.dispatch import Dispatch, job
from faultlens.syntax.measures import Measure
from faultlens.syntax.tree import Expression, Formula, Query
from faultlens.tuples import NamedTuple

_ROUNDING = Decimal("1e-13")
_EXACT_DIGITS = 40
# The digits of a value that are reported.
_DIGITS = 12


class _Value(NamedTuple):
    """A value with bounds on it. Where `exact` is None, only the bounds are known."""

    exact: Decimal | None
    low: Decimal
    high: Decimal


class _Unknown(Exception):
    """A part has no value. The status of the evaluation says why."""


def _around(value: Decimal, error: Decimal) -> _Value:
    return _Value(value, ARITHMETIC.subtract(value, error), ARITHMETIC.add(value, error))


def answer_value(model: Model, query: Query, dispatch: Dispatch) -> Verdict:
    assert query.expression is not None
    evaluation, left, right = _Evaluation(model, dispatch), None, None
    try:
        left = evaluation.value(query.expression)
        right = evaluation.value(query.threshold) if query.threshold else None
    except BadValue as error:
        evaluation.note(notes.Refused(str(error)))
    except _Unknown:
        pass
    status, holds = evaluation.status, None
    if left and right and query.comparison and status.decides:
        holds = _decide(left, query.comparison, right)
        if holds is not None and not status.complete:
            status = status.decided()
        elif holds is None and status.complete:
            status = status.noting(Remark.CLOSER_THAN_THE_METHOD)
    mission = model.mission_time(model.override) if evaluation.is_timed else None
    return Verdict(status=status, mission=mission, holds=holds, amount=_amount(model, query, left))


def _amount(model: Model, query: Query, value: _Value | None) -> Amount:
    assert query.expression is not None
    power, sole = quantity_of(model, query.expression).dimension.power, sole_measure(query.expression)
    limit_units = set(units_behind(model, query.threshold, {})) if query.threshold else set()
    amount = Amount(
        power=power,
        measure=sole and measure_in(model, sole),
        is_frequency=is_frequency(model, query.expression),
        limit_unit=limit_units.pop() if len(limit_units) == 1 else None,
    )
    if value is None:
        return amount
    if value.exact is None:
        return amount._replace(lower=float(value.low), upper=float(value.high))
    log = float(WIDE.ln(value.exact)) if 0 < value.exact < TINY else None
    return amount._replace(value=float(f"{value.exact:.{_DIGITS}g}"), log=log)


def _decide(left: _Value, comparison: str, right: _Value) -> bool | None:
    """The truth of a comparison, if it is the same for all values within the bounds."""
    least, most = ARITHMETIC.compare(left.low, right.high), ARITHMETIC.compare(left.high, right.low)
    found = {compare(sign, comparison, 0) for sign in (-1, 0, 1) if least <= sign <= most}
    return found.pop() if len(found) == 1 else None


class _Evaluation:
    def __init__(self, model: Model, dispatch: Dispatch) -> None:
        self.model, self.dispatch = model, dispatch
        self.status, self.is_timed = Status(), False

    def note(self, note: Note) -> None:
        self.status = self.status.noting(note)

    def _add(self, status: Status) -> None:
        self.status = combine(self.status, status)

    def value(self, expression: Expression) -> _Value:
        if not expression.has_measure:
            quantity = quantity_of(self.model, expression)
            self.is_timed |= quantity.timed
            # A long decimal was rounded, by a division or a function.
            is_exact = len(quantity.value.as_tuple().digits) < _EXACT_DIGITS
            return _around(quantity.value, Decimal(0) if is_exact else abs(quantity.value).scaleb(-_EXACT_DIGITS))
        if expression.operator == "\\quantile":
            return self._quantile(expression)
        if expression.operator == "\\order":
            return self._order(expression)
        if expression.is_measure:
            return self._measure(expression)
        operands = [self.value(operand) for operand in expression.operands]
        return operands[0] if expression.operator == "group" else _applied(expression, operands)

    def _order(self, part: Expression) -> _Value:
        try:
            work = job(smallest_job, logic(self.model, part.formulas, self.dispatch, only_minimal=True))
        except Unanswerable as reason:
            self._add(reason.status)
            raise _Unknown from None
        if is_dynamic(self.model, part.formulas):
            self.note(Remark.IN_SOME_ORDER)
        outcome, check = self.dispatch.confirmed(CHEAPEST, "the size of the smallest cut set", work)
        self._add(status_of(outcome, check))
        if outcome.value:
            return _around(Decimal(len(outcome.value[0])), Decimal(0))
        if outcome.winner:
            self.note(Remark.NO_ORDER)
        raise _Unknown

    def _measure(self, part: Expression) -> _Value:
        answer = figure_of(pose_query(self.model, part.formulas, measure_in(self.model, part), self.dispatch))
        self._add(answer.status)
        self.is_timed |= answer.mission is not None
        figure = answer.figure
        if figure.value is not None:
            return _with_error(figure)
        if figure.lower is not None and figure.upper is not None:
            return _Value(None, as_decimal(figure.lower), as_decimal(figure.upper))
        if answer.status.complete:
            self.note(Remark.IMPOSSIBLE_CONDITION)
        raise _Unknown

    def _quantile(self, quantile: Expression) -> _Value:
        formulas: list[Formula] = []
        measures: list[Measure] = []

        def numbered(part: Expression) -> Expression:
            if not part.is_measure:
                return part._replace(operands=tuple(map(numbered, part.operands)))
            if part.formulas[1:]:
                both, condition = Formula("and", part.start, part.end, part.formulas), part.formulas[1]
                return Expression(
                    "/", 0, 0, tuple(numbered(part._replace(formulas=(each,))) for each in (both, condition))
                )
            formulas.append(part.formulas[0])
            measures.append(measure_in(self.model, part))
            return of_root(len(formulas) - 1)

        expression, level = numbered(quantile.operands[1]), float(argument(self.model, quantile))
        subject = subject_of(self.model, formulas, self.dispatch, measures=measures)
        framer = Framer(subject)
        framed = combine(
            *(framer.with_examples(root, framer.exactly(root, each)).status for root, each in enumerate(measures)),
            subject.dynamic.status if subject.dynamic else Status(),
        )
        self._add(framed)
        self.is_timed |= subject.mission is not None or quantity_of(self.model, quantile).timed
        if not framed.complete:
            raise _Unknown
        status, spread = sample(subject, expression, measures, Sampling(DEFAULT_SAMPLES, 0, (level,)))
        self._add(status)
        if spread is None:
            raise _Unknown
        if spread.clipped:
            self.note(notes.Clipped(spread.clipped))
        (found,) = spread.quantiles
        error = notes.SamplingError(DEFAULT_SAMPLES, found.lower, found.upper, is_frequency(self.model, quantile))
        self.note(error if spread.deviates else Remark.NOTHING_UNCERTAIN)
        return _Value(*map(as_decimal, found))


def _with_error(figure: Figure) -> _Value:
    """A known figure, within the error of its integration or else within that of rounding."""
    assert figure.value is not None and figure.log is not None
    value, log = as_decimal(figure.value), Decimal(figure.log)
    if figure.error or not log.is_finite():
        return _around(value, as_decimal(figure.error))
    if figure.measure.is_per_hour:
        value = value if value > TINY else ARITHMETIC.exp(log)
        return _around(value, value * _ROUNDING * max(Decimal(1), abs(log)))
    # Near 1 and near 0, the logarithm has the digits that the float lacks.
    value = value if TINY < value < 0.5 else ARITHMETIC.exp(log)
    return _around(value, min(value, ARITHMETIC.subtract(1, value)) * _ROUNDING * max(Decimal(1), -log))


def _applied(expression: Expression, operands: list[_Value]) -> _Value:
    """An operation on values with bounds.

    Each operation rises or falls with each operand, so the bounds of the result are found at those of the operands.
    That fails only where it divides by, or raises, what may be 0.
    """
    if len(operands) > 2:
        return reduce(lambda first, second: _applied(expression, [first, second]), operands)
    doubtful = {"/": operands[1:], "^": operands[:1]}.get(expression.operator, [])
    with localcontext(ARITHMETIC):
        values = [each.exact for each in operands if each.exact is not None]
        exact = apply(expression, values) if len(values) == len(operands) else None
        try:
            if not any(each.low < 0 < each.high for each in doubtful):
                corners = [apply(expression, corner) for corner in product(*(each[1:] for each in operands))]
                return _Value(exact, min(corners), max(corners))
        except BadValue:
            pass  # at the edge of its range
    return _Value(exact, Decimal(-math.inf), Decimal(math.inf))
