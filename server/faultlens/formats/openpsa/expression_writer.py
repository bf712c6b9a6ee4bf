"""Writes laws, parameters and expressions as Open-PSA."""

from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element

from faultlens.formats.export import Export, digits
from faultlens.formats.openpsa.expressions import TAGS
from faultlens.formats.openpsa.reader import DEFAULT_MISSION
from faultlens.model.law import Share
from faultlens.model.parameters import MISSION
from faultlens.syntax.tree import Expression

# Names of parameters. TIME is the running time, if the mission is not the default. DURATION is the mission time.
TIME, DURATION = "mission-time", "mission-duration"
_RUNNING_TIME = Expression("time", 0, 0)


def node(tag: str, children: Iterable[Element] = (), **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(children)
    return element


def number(text: object) -> Element:
    return node("float", value=str(text))


class ExpressionWriter:
    def __init__(self, export: Export, names: Mapping[str, str]) -> None:
        """`names` has each parameter's name in the file."""
        self.export, self.names = export, names
        # Which of TIME and DURATION the file needs.
        self.needed: set[str] = set()

    def mission(self) -> Element:
        """The mission time, which keeps following the parameters that it is made of."""
        linked = self._linked_mission()
        return self.expression(linked, {}) if linked else number(digits(self.export.time))

    def _linked_mission(self) -> Expression | None:
        stated = self.export.model.parameters.get(MISSION) if self.export.mission is None else None
        return stated.expression if stated and stated.expression.names() else None

    def time(self) -> Element:
        if self.export.time == DEFAULT_MISSION and not self._linked_mission():
            return node("system-mission-time")
        self.needed.add(TIME)
        return node("parameter", name=TIME)

    def expression(self, expression: Expression, scope: Mapping[str, str]) -> Element:
        operator = expression.operator
        if operator == "number":
            return number(digits(self.export.value(expression, scope)) if expression.unit else expression.text)
        if operator == "time":
            return self.time()
        if operator == "name" and expression.text == MISSION:
            self.needed.add(DURATION)
            return node("parameter", name=DURATION)
        if operator == "name":
            return node("parameter", name=self.names[scope.get(expression.text, expression.text)])
        operands = [self.expression(each, scope) for each in expression.operands]
        if len(operands) == 1 and operator in ("group", "min", "max", *"+-*/"):
            return operands[0]
        if operator == "triangular":
            self.export.warnings.append("Open-PSA has no triangular deviate, so its mean is written.")
            return node("mean", operands)
        if operator == "loguniform":
            self.export.warnings.append("Open-PSA has no log-uniform deviate, so its mean is written.")
            return number(digits(self.export.value(expression, scope)))
        if operator.startswith("lognormal"):
            return node("lognormal-deviate", [*operands, number(0.95)] if operator == "lognormal" else operands)
        if operator == "switch":
            return node(
                "switch", [*(node("case", operands[n : n + 2]) for n in range(0, len(operands) - 1, 2)), operands[-1]]
            )
        if operator == "histogram":
            return node(
                "histogram", [operands[0], *(node("bin", operands[n : n + 2]) for n in range(1, len(operands), 2))]
            )
        return node(TAGS.get(operator, operator), operands)

    def law(self, name: str, *, whole: bool = False) -> Element:
        """An event's law as an expression. With `whole`, the law of its common-cause group, and not its share."""
        law, event = self.export.model.laws[name], self.export.source_of_data(name)
        given = {key: value for key, (_, value) in event.data.given.items()} if event.data else None
        formula = law.formula(given, _RUNNING_TIME) if given else None
        if formula is None:
            return number(self.export.fixed(name, "Open-PSA", whole=whole))
        element = self.expression(formula, event.scope)
        return node("mul", [number(digits(law.factor)), element]) if isinstance(law, Share) and not whole else element
