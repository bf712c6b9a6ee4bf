"""Makes events of the numbers that `<collect-expression>` multiplies a path by."""

from collections.abc import Mapping, Sequence
from decimal import Decimal, localcontext

from faultlens.formats.openpsa.document import Element, Refusal
from faultlens.formats.openpsa.expressions import Expressions
from faultlens.model.data import Data
from faultlens.model.draft import Draft
from faultlens.model.event_trees import Condition, Path, are_exclusive
from faultlens.model.expressions.evaluation import Quantity, evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.expressions.operations import SETTLED
from faultlens.model.expressions.text import written
from faultlens.model.graph import Event
from faultlens.model.law import COURSE
from faultlens.model.parameters import used_by
from faultlens.model.traversal import components
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.tree import Attribute, Expression, Word
from faultlens.tuples import NamedTuple

_RATES = {"hours-1": "/h", "years-1": "/y", "fit": "fit"}


class Factor(NamedTuple):
    # The name for the event that it becomes.
    name: Word
    expression: Expression
    # None where it depends on the time, or has a mistake, which is reported later.
    value: Decimal | None
    # The unit of frequency that the element or its parameter states, if any.
    unit: str = ""

    @property
    def is_probability(self) -> bool:
        return not self.unit and (self.value is None or self.value <= 1)


def _number(text: str, at: Word, unit: str = "") -> Expression:
    return Expression("number", at.start, at.end, (), text, unit)


def _combined(operator: str, operands: Sequence[Expression], at: Word) -> Expression:
    if len(operands) < 2:
        return operands[0] if operands else _number("1", at)
    return Expression(operator, at.start, at.end, tuple(operands))


class Factors:
    def __init__(self, draft: Draft, expressions: Expressions) -> None:
        self.draft, self.expressions = draft, expressions
        self._values: dict[str, Quantity] | None = None
        self._events: dict[tuple[Word, str, str], Word] = {}
        self._last_numbers: dict[str, int] = {}

    def read(self, element: Element, name: str) -> Factor:
        expression = self.expressions.value(element, ())
        entry = self.expressions.parameters.find(element, ()) if element.tag == "parameter" else None
        unit = element.attributes.get("unit") or (entry.element.attributes.get("unit") if entry else "")
        return Factor(Word(name, *element.span), expression, self.value(expression), _RATES.get(unit or "", ""))

    def value(self, expression: Expression) -> Decimal | None:
        if self._values is None:
            self._evaluate_parameters()
        try:
            return evaluate(expression, self._lookup).value
        except BadValue:
            return None

    def _lookup(self, leaf: Expression) -> Quantity:
        if not self._values or leaf.operator != "name" or leaf.text not in self._values:
            raise BadValue("It has no value yet.", leaf)
        return self._values[leaf.text]

    def _evaluate_parameters(self) -> None:
        parameters = self.draft.parameters
        self._values = {}
        for name, *_ in components(parameters, lambda name: filter(parameters.__contains__, used_by(parameters[name]))):
            try:
                self._values[name] = evaluate(parameters[name].expression, self._lookup)
            except BadValue:
                continue

    def split(self, factors: Sequence[Factor]) -> list[list[Condition]] | None:
        """For shares that add up to at most 1, the conditions that make the paths of a fork exclude each other.

        From the smallest on, each share is an event, with its probability given that the earlier ones did not happen.
        """
        if not all(each.is_probability for each in factors):
            return None
        is_whole = _add_up_to_one(factors)
        values = [each.value for each in factors]
        if not is_whole and (None in values or sum(filter(None, values)) > 1):
            return None
        found: dict[int, list[Condition]] = {}
        missed: list[Condition] = []
        earlier: list[Expression] = []
        order = sorted(range(len(factors)), key=lambda place: values[place] or 0)
        for place in order:
            name, share = factors[place][:2]
            if is_whole and place == order[-1]:
                found[place] = missed
                break
            if earlier:
                left = _combined("-", [_number("1", name), *earlier], name)
                share = _combined("/", [share, _combined("max", [left, _number("1e-300", name)], name)], name)
            event = self._event(name, share, "share")
            found[place], missed = [*missed, (event, True)], [*missed, (event, False)]
            earlier.append(factors[place].expression)
        return [found[place] for place in range(len(factors))]

    def weighted(self, paths: Mapping[int, tuple[Path, Sequence[Factor]]]) -> dict[int, Path]:
        """The paths of one sequence, with their factors as one more condition.

        Paths that differ only in their factors share one event, whose value is the sum.
        """
        if not any(factors for _, factors in paths.values()):
            return {place: path for place, (path, _) in paths.items()}
        alike: dict[frozenset[tuple[str, bool]], list[int]] = {}
        for place, (path, _) in paths.items():
            key = frozenset((word.text, failed) for word, failed in path.conditions)
            alike.setdefault(key, []).append(place)
        if not are_exclusive(paths[group[0]][0] for group in alike.values()):
            sequence = paths[min(paths)][0].sequence
            message = (
                f"The paths to `{sequence.text}` have factors, but do not exclude each other. That is not supported: "
                "give each a sequence of its own."
            )
            raise Refusal("unsupported", message, sequence.span())
        result = {}
        for group in alike.values():
            products = [paths[place][1] for place in group]
            weight = [(self._sum(products), True)] if any(products) else []
            for place in group:
                path = paths[place][0]
                result[place] = path._replace(conditions=(*path.conditions, *weight))
        return result

    def _sum(self, products: Sequence[Sequence[Factor]]) -> Word:
        factors = [each for product in products for each in product]
        name = factors[-1].name
        terms = [_combined("*", [each.expression for each in product], name) for product in products]
        total = _combined("+", terms, name)
        unit = next((each.unit for each in factors if each.unit), "")
        whole = Factor(name, total, self.value(total), unit)
        if whole.is_probability or all(each.is_probability for each in factors):
            return self._event(name, total)
        return self.frequency(whole)

    def frequency(self, factor: Factor) -> Word:
        name, expression, _, unit = factor
        if not unit:
            message = "This value is no probability and has no unit, so it is taken as a frequency per year."
            self.draft.report(Diagnostic("assumed-unit", "note", message, name.span()))
        if expression.operator == "number":
            return self._event(name, expression._replace(unit=unit or "/y"), "frequency")
        return self._event(name, _combined("*", [expression, _number("1", name, unit or "/y")], name), "frequency")

    def _event(self, name: Word, expression: Expression, key: str = "prob") -> Word:
        identity = name, key, written(expression)
        if identity not in self._events:
            if key != "frequency":
                key = COURSE if self.expressions.is_timed(expression) else "prob"
            try:
                data = Data({key: Attribute(name._replace(text=key), expression)})
            except BadValue as error:
                raise Refusal(error.diagnostic.code, str(error), error.diagnostic.span) from None
            word = self._events[identity] = name._replace(text=self._free(name.text))
            self.draft.add(Event(word.text, "basic", word, data=data))
        return self._events[identity]

    def _free(self, stem: str) -> str:
        name = stem
        while name in self.draft.events:
            self._last_numbers[stem] = number = self._last_numbers.get(stem, 1) + 1
            name = f"{stem}-{number}"
        return name


def _add_up_to_one(factors: Sequence[Factor]) -> bool:
    """Whether the factors add up to 1 whatever the parameters are: as numbers, or as in `p` and `1 - p`."""
    if all(each.expression.operator == "number" for each in factors):
        with localcontext(SETTLED):
            return sum(each.value or 0 for each in factors) == 1
    for factor in factors:
        if factor.expression.operator == "-":
            first, *rest = factor.expression.operands
            others = [written(each.expression) for each in factors if each is not factor]
            if first.operator == "number" and float(first.text) == 1 and sorted(map(written, rest)) == sorted(others):
                return True
    return False
