"""Reads Open-PSA's numerical expressions and parameters."""

import re
from collections.abc import Iterable, Iterator

from faultlens.formats.openpsa.document import Element, Refusal
from faultlens.formats.openpsa.names import MEASURE, Entry, Path, Table, role_of
from faultlens.model.data import Data
from faultlens.model.draft import Draft
from faultlens.model.expressions.evaluation import evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.expressions.operations import OPERATIONS
from faultlens.model.expressions.text import written
from faultlens.model.graph import MeasureChoice, Parameter
from faultlens.model.law import COURSE
from faultlens.model.parameters import MISSION, used_by
from faultlens.model.traversal import reachable
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.measures import LEADING_MEASURES
from faultlens.syntax.tree import Attribute, Expression, Word, operation
from faultlens.syntax.words import NUMBER

_PLAIN_UNITS = ("", "bool", "int", "float", "hours", "hours-1", "demands")
_NUMBER = re.compile(rf"[-+]?{NUMBER}")
# The element for each operation that Open-PSA calls otherwise.
TAGS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow", "ln": "log"}
TAGS |= {name: f"{name}-deviate" for name in ("lognormal", "uniform", "normal", "gamma", "beta")}
_NOT_TAGS = (*TAGS, "triangular", "loguniform", "lognormal-at", "lognormal-of")
_OPERATORS = {name: name for name in OPERATIONS if name not in _NOT_TAGS} | {tag: name for name, tag in TAGS.items()}
# For the laws that the language has too, and their number of arguments: the key of each but the time.
_LAWS = {
    ("exponential", 2): ("lambda",),
    ("GLM", 4): (None, "lambda", "repair"),
    ("Weibull", 4): ("rate", "shape", None),
    ("periodic-test", 4): ("lambda", "test", "first"),
    ("periodic-test", 5): ("lambda", "repair", "test", "first"),
}


def unit_warnings(elements: Iterable[Element]) -> Iterator[Diagnostic]:
    for element in elements:
        if (unit := element.attributes["unit"]) not in _PLAIN_UNITS:
            message = f"The unit `{unit}` converts nothing in Open-PSA: the number is used as it is written."
            if unit.endswith("-1"):
                message += " Only the frequency of an event tree's initiator is taken in that unit."
            yield Diagnostic("unconverted-unit", "warning", message, element.span)


class Expressions:
    """Reads expressions, after adding the parameters to the draft. An undefined one is reported at valuation."""

    def __init__(self, parameters: Table, draft: Draft) -> None:
        self.parameters, self.draft, self.diagnostics = parameters, draft, draft.diagnostics
        for name, (element, scope, _) in parameters.entries.items():
            word = Word(name, *element.span)
            try:
                value = self.value(element.content(1, 1)[0], scope)
            except Refusal as refusal:
                draft.report(refusal.diagnostic)
                value = Expression("invalid", *element.span, text=name)
            if role_of(element) == "mission":
                draft.mission = Parameter(MISSION, word, value, origin="file")
            elif role_of(element) in ("measure", "implied-measure"):
                draft.measure_choice = _measure_choice(element, value)
            elif role_of(element) != "duration":
                draft.parameters[_own_name(name)] = Parameter(
                    _own_name(name), word, value, 0, "file", {}, element.label
                )
        users: dict[str, list[str]] = {}
        for name, parameter in draft.parameters.items():
            for each in used_by(parameter):
                users.setdefault(each, []).append(name)
        direct = [name for name, each in draft.parameters.items() if _has_time(each.expression)]
        self._timed = set(reachable(direct, lambda name: users.get(name, ())))

    def _compare_units(self, reference: Element, parameter: Entry) -> None:
        used, defined = reference.attributes.get("unit"), parameter.element.attributes.get("unit")
        if used and defined and used != defined:
            message = f"`{parameter.name}` is defined in `{defined}` but used in `{used}`, and nothing is converted."
            self.diagnostics.append(Diagnostic("unconverted-unit", "warning", message, reference.span))

    def value(self, element: Element, scope: Path) -> Expression:
        tag, (start, end) = element.tag, element.span
        if tag in ("float", "int"):
            element.content(0, 0)
            text = element.required("value")
            return Expression("number" if _NUMBER.fullmatch(text) else "invalid", start, end, (), text)
        if tag in ("bool", "true", "false"):
            return Expression("number", start, end, (), str(int(element.boolean())))
        if tag in ("system-mission-time", "mission-time"):
            element.content(0, 0)
            return Expression("time", start, end)
        if tag == "parameter":
            return self._reference(element, scope)
        operands = tuple(self.value(each, scope) for each in self._arguments(element))
        operator = "switch" if tag == "ite" else _OPERATORS[tag]
        if operator == "lognormal" and operands[2:] and _is_zero(operands[0]):
            # Tools that give every value a distribution write a constant 0 so.
            return operands[0]
        if operator == "lognormal" and not operands[2:]:
            operator = "lognormal-of"
        elif operator == "lognormal":
            is_usual = operands[2].operator == "number" and float(operands[2].text) == 0.95
            operator, operands = (operator, operands[:2]) if is_usual else ("lognormal-at", operands)
        if OPERATIONS[operator].is_deviate:
            reading = ": the mean of its bins' values, weighted by their widths" if tag == "histogram" else ""
            message = f"Point figures take `<{tag}>` at its mean{reading}. `faultlens uncertainty` samples it."
            self.diagnostics.append(Diagnostic("deviate-mean", "note", message, element.span))
        return _chosen(Expression(operator, start, end, operands))

    def _reference(self, element: Element, scope: Path) -> Expression:
        entry = self.parameters.find(element, scope)
        if entry is None:
            return Expression("name", *element.span, (), _own_name(element.required("name")))
        self._compare_units(element, entry)
        if role_of(entry.element) == "mission":
            return Expression("time", *element.span)
        return Expression(
            "name", *element.span, (), MISSION if role_of(entry.element) == "duration" else _own_name(entry.name)
        )

    def _arguments(self, element: Element) -> list[Element]:
        if element.tag == "ite":
            return element.content(3, 3)
        if element.tag in ("switch", "histogram"):
            parts, pair = element.content(1), "case" if element.tag == "switch" else "bin"
            single = parts[-1] if pair == "case" else parts[0]
            if any((each.tag == pair) == (each is single) for each in parts) or (pair == "bin" and len(parts) < 2):
                raise element.malformed(f"needs `<{pair}>` elements and one further expression")
            return [each for part in parts for each in (part.content(2, 2) if part.tag == pair else [part])]
        if element.tag not in _OPERATORS:
            raise element.unsupported(" in an expression")
        operation = OPERATIONS[_OPERATORS[element.tag]]
        return element.content(operation.least, 3 if element.tag == "lognormal-deviate" else operation.most)

    def data(self, element: Element, scope: Path, role: str = "") -> Data | None:
        """A basic event's data, in the language's own keys where the expression is one of its laws.

        None for the unsupported `periodic-test` of 11 arguments, so that the event still has its logic.
        """
        if element.tag == "periodic-test" and len(element.content()) == 11:
            what = " with 11 arguments (test duration and errors), so what depends on it has cut sets but no figures"
            self.diagnostics.append(element.unsupported(what).diagnostic._replace(severity="warning"))
            return None
        value = self.value(element, scope)
        given = self._as_law(value) or {
            COURSE if self.is_timed(value) else "frequency" if role == "frequency" else "prob": value
        }
        try:
            attributes = {key: Attribute(Word(key, *element.span), each) for key, each in given.items()}
            return Data(attributes, enabler=role == "enabler")
        except BadValue as error:
            raise Refusal(error.diagnostic.code, str(error), error.diagnostic.span) from None

    def is_timed(self, value: Expression) -> bool:
        return value.operator != "number" and (
            _has_time(value) or any(name.text in self._timed for name in value.names())
        )

    def _followed(self, value: Expression) -> Expression:
        """Replaces a parameter that depends on the time by its expression, unless that would draw a deviate twice."""
        seen = set()
        while value.operator == "name" and value.text in self._timed and value.text not in seen:
            seen.add(value.text)
            inner = self.draft.parameters[value.text].expression
            if any(part.operator in OPERATIONS and OPERATIONS[part.operator].is_deviate for part in inner.walk()):
                break
            value = inner
        return value

    def _as_partly_tested(self, value: Expression) -> dict[str, Expression] | None:
        """The law with a test coverage, from the formula that `convert` writes for it."""
        found = next((part for part in value.walk() if part.operator == "periodic-test"), None)
        given = self._as_law(found) if found and found is not value else None
        if not found or not given or given["lambda"].operator != "*" or len(given["lambda"].operands) != 2:
            return None
        rate, coverage = given["lambda"].operands
        missed_rate = operation("*", rate, operation("-", 1, coverage))
        missed = f"exponential({written(missed_rate)}, {written(found.operands[-1])})"
        # The second form is that of format version 2.
        forms = f"1 - (1 - {written(found)}) * (1 - {missed})", f"{written(found)} + (1 - {written(found)}) * {missed}"
        times = [part.operands[-1] for part in value.walk() if part.operator == "exponential"]
        if written(value) in forms and all(self._followed(time).operator == "time" for time in times):
            return given | {"lambda": rate, "coverage": coverage}
        return None

    def _as_law(self, value: Expression) -> dict[str, Expression] | None:
        value = self._followed(value)
        if partly_tested := self._as_partly_tested(value):
            return partly_tested
        keys = _LAWS.get((value.operator, len(value.operands)))
        if keys is None or any(map(self.is_timed, value.operands[:-1])):
            return None
        pairs, time = list(zip(keys, value.operands[:-1], strict=True)), self._followed(value.operands[-1])
        if any(key is None and (each.operator != "number" or float(each.text)) for key, each in pairs):
            return None
        given = {key: each for key, each in pairs if key}
        if time.operator == "time":
            return given
        return None if self.is_timed(time) or "test" in given else given | {"exposure": time}


def _measure_choice(element: Element, flight: Expression) -> MeasureChoice:
    keyword = element.annotation(MEASURE) or ""
    if keyword in LEADING_MEASURES and LEADING_MEASURES[keyword].needs_flight:
        value = Expression(keyword, *element.span, (flight,))
    else:
        value = Expression("name", *element.span, text=keyword)
    return MeasureChoice(value, is_stated=role_of(element) == "measure")


def _chosen(value: Expression) -> Expression:
    """Decides the constant conditions of a `switch`, so that the law behind them is recognised."""
    while value.operator == "switch" and value.operands[1:]:
        try:
            condition = evaluate(value.operands[0])
        except BadValue:
            return value
        if condition.uncertain:
            return value
        value = value.operands[1] if condition.value else value._replace(operands=value.operands[2:])
    return value.operands[0] if value.operator == "switch" else value


def _is_zero(value: Expression) -> bool:
    return value.operator == "number" and float(value.text) == 0


def _has_time(value: Expression) -> bool:
    return any(part.operator == "time" for part in value.walk())


def _own_name(name: str) -> str:
    """A parameter's name in the model, changed where it would be taken for the mission time."""
    return f"{name}-parameter" if name == MISSION else name
