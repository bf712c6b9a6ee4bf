"""Finds where a probability that is an Open-PSA formula of the time jumps or bends.

An integration sees only the times that it visits, so it would miss a short maintenance window. A condition is located
exactly where it compares expressions that are linear in the time, piece by piece. Any other is refused.
"""

import math
from collections.abc import Sequence
from enum import IntEnum
from itertools import combinations

import numpy as np

from faultlens.analysis.curves.arrays.sampling import Cases
from faultlens.analysis.curves.arrays.schedule import distinct
from faultlens.engines.bdd.batch import Array
from faultlens.engines.context import LimitReached
from faultlens.model import laws
from faultlens.model.expressions.operations import OPERATIONS
from faultlens.model.law import COURSE, Timing
from faultlens.model.parameters import Scope
from faultlens.syntax.tree import Expression
from faultlens.tuples import NamedTuple

_MOST_JUMPS = 200_000
_SUMS = ("group", "neg", "+", "-", "mean")
_COMPARISONS = ("eq", "df", "lt", "gt", "leq", "geq")
_LAWS = ("exponential", "GLM", "Weibull", "periodic-test")
# For each function that repeats, the distance between the values of its argument at which it jumps or turns.
_STEPS = {"floor": 1.0, "ceil": 1.0, "sin": math.pi / 2, "cos": math.pi / 2, "tan": math.pi / 2}


class _Form(IntEnum):
    """How an expression runs between the jumps that are known. Each form includes those before it."""

    CONSTANT = 0
    STEPS = 1
    LINEAR = 2
    CURVED = 3


class _Part(NamedTuple):
    expression: Expression
    scope: Scope
    form: _Form
    is_uncertain: bool = False


class Formulas:
    """The times at which the laws that are formulas jump, and the timings of the standard laws within them."""

    def __init__(self, cases: Cases) -> None:
        inputs = cases.inputs
        self._means, self._is_sampled, self._end = Cases(inputs), cases.is_sampled, inputs.mission
        self.timings: list[Timing] = []
        self._knots = np.array([0.0, self._end])
        self._definitions = {name: (expression, scope) for name, expression, scope in inputs.varying}
        self._parameters: dict[str, _Part] = {}
        for recipe in {recipe.owner: recipe for recipe in inputs.recipes.values()}.values():
            if COURSE in recipe.data.given:
                self._owner = recipe.owner
                self._visit(recipe.data.given[COURSE].value, recipe.scope)
        self.jumps: Array = self._knots[1:-1]

    def _visit(self, expression: Expression, scope: Scope) -> _Part:
        name = expression.operator
        if name == "name" and (parameter := scope.get(expression.text, expression.text)) in self._definitions:
            if parameter not in self._parameters:
                self._parameters[parameter] = self._visit(*self._definitions[parameter])
            return self._parameters[parameter]
        if not expression.operands:
            return _Part(expression, scope, _Form.LINEAR if name == "time" else _Form.CONSTANT)
        operands = [self._visit(operand, scope) for operand in expression.operands]
        is_deviate = name in OPERATIONS and OPERATIONS[name].is_deviate
        is_uncertain = is_deviate or any(operand.is_uncertain for operand in operands)
        is_timed = any(operand.form for operand in operands)
        return _Part(expression, scope, self._form(name, operands) if is_timed else _Form.CONSTANT, is_uncertain)

    def _form(self, name: str, operands: Sequence[_Part]) -> _Form:
        """The form of an operation that depends on the time. It also notes the jumps that the operation adds."""
        widest = max(operand.form for operand in operands)
        running = [operand for operand in operands if operand.form > _Form.STEPS]
        if not running or name in _SUMS or (name == "*" and len(running) == 1):
            return widest
        if name == "/" and running == [operands[0]]:
            return widest
        if name in _COMPARISONS:
            self._locate(*operands)
            return _Form.STEPS
        if name in ("and", "or", "not", "switch"):
            for condition in operands[:-1:2] if name == "switch" else operands:
                self._locate(condition)
            return (
                max(_Form.STEPS, *(each.form for each in (*operands[1::2], operands[-1])))
                if name == "switch"
                else _Form.STEPS
            )
        if name in _STEPS:
            self._locate(operands[0], step=_STEPS[name])
            return _Form.STEPS if name in ("floor", "ceil") else _Form.CURVED
        if name == "mod":
            self._locate(operands[0], step=abs(self._constant(operands[1])))
            return _Form.LINEAR
        if name in _LAWS:
            self._note_law(name, operands)
            return _Form.CURVED
        # What is left does not jump. It bends, or has its peak, where an operand passes 0 or another operand.
        is_kinked = name in ("min", "max", "abs")
        for pair in combinations(operands, 2) if name in ("min", "max") else ([each] for each in running):
            if all(each.form <= _Form.LINEAR for each in pair):
                self._locate(*(each._replace(is_uncertain=False) for each in pair))
        return widest if is_kinked else _Form.CURVED

    def _note_law(self, name: str, operands: Sequence[_Part]) -> None:
        *data, time = operands
        if name == "periodic-test":
            self._require_located(*data[-2:], form=_Form.CONSTANT)
        values = [float(self._means.value_at(each.expression, each.scope, self._end)) for each in data]
        if name == "periodic-test":
            rate, *repair, interval, first = values
            timing = laws.Tested(rate, interval, first, *repair).timing(self._end, np)
            if time.expression.operator != "time":
                self._locate(time, data[-1], step=interval)
                timing = timing._replace(tests=None)
        elif name == "Weibull":
            scale, shape, delay = values
            timing = laws.Weibull(scale, shape).timing(self._end, np)
            timing = timing._replace(landmarks=np.append(timing.landmarks + delay, delay))
        else:
            timing = laws.Exponential(*values[-2:]).timing(self._end, np)
        self.timings.append(timing)

    def _constant(self, part: _Part) -> float:
        self._require_located(part, form=_Form.CONSTANT)
        return float(self._means.value_at(part.expression, part.scope, self._end))

    def _require_located(self, *parts: _Part, form: _Form = _Form.LINEAR) -> None:
        if any(part.form > form for part in parts):
            raise LimitReached(f"the probability of `{self._owner}` jumps at times that cannot be worked out")
        if self._is_sampled and any(part.is_uncertain for part in parts):
            raise LimitReached(f"the probability of `{self._owner}` jumps at times that are uncertain")

    def _locate(self, part: _Part, less: _Part | None = None, *, step: float = 0.0) -> None:
        """Notes the times at which a part, less another, passes 0. With a step, any multiple of that counts."""
        self._require_located(part, *([less] if less else []))
        starts, lengths = self._knots[:-1], np.diff(self._knots)
        quarter, three_quarters = (
            self._means.value_at(part.expression, part.scope, times)
            - (self._means.value_at(less.expression, less.scope, times) if less else 0)
            for times in (starts + lengths / 4, starts + lengths * 3 / 4)
        )
        rises = 2 * (three_quarters - quarter)
        found = [self._knots]
        for start, length, first, rise in zip(starts, lengths, quarter - rises / 4, rises, strict=True):
            if not rise or not math.isfinite(rise):
                continue
            low, high = sorted((first, first + rise))
            if step and sum(map(len, found)) + (high - low) / step > _MOST_JUMPS:
                raise LimitReached(f"the probability of `{self._owner}` jumps more than {_MOST_JUMPS:,} times")
            levels = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1.0) if step else np.zeros(1)
            shares = (levels - first) / rise
            found.append(start + length * shares[(shares > 1e-12) & (shares < 1 - 1e-12)])
        self._knots = distinct(np.concatenate(found))
