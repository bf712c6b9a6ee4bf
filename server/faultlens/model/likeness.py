"""Whether the members of a common cause, whose laws are equal as point values, also vary alike.

Only one member's data are sampled and followed through time, so the choice of that member must change nothing.
"""

from collections.abc import Hashable, Mapping
from functools import cached_property

from faultlens.model.common_cause import Group
from faultlens.model.expressions.evaluation import Quantity, evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.expressions.operations import has_deviate
from faultlens.model.graph import Model
from faultlens.model.law import COURSE
from faultlens.model.parameters import MISSION, Scope, lookup_in, parameter_of, parts_behind
from faultlens.syntax.tree import Expression


def is_uncertain(values: Mapping[str, Quantity], expression: Expression, scope: Scope) -> bool:
    """Whether an expression holds a deviate, itself or through a parameter."""
    if expression.operator == "number":
        return False
    # While a model is being typed, a parameter may have no value.
    used = (values.get(parameter_of(each, scope)) for each in expression.names())
    return has_deviate(expression) or any(each is not None and each.uncertain for each in used)


class Likeness:
    def __init__(self, model: Model, values: Mapping[str, Quantity]) -> None:
        self.model, self.values = model, values

    def vary_alike(self, one: str, other: str, group: Group) -> bool:
        first, second = self.model.events[one], self.model.events[other]
        assert first.data and second.data
        names = first.data.names
        if first.data is second.data and all(first.scope.get(name) == second.scope.get(name) for name in names):
            return True
        if self._form_of(one, None) != self._form_of(other, None):
            return False
        # Parameters with one distribution are drawn apart, which matters where other events use them too.
        return self._drawn(one) == self._drawn(other) or self._form_of(one, group) == self._form_of(other, group)

    def _varying(self, name: str) -> dict[str, Expression]:
        event = self.model.events[name]
        given = event.data.given if event.data else {}
        return {
            key: value
            for key, (_, value) in given.items()
            if key == COURSE or is_uncertain(self.values, value, event.scope)
        }

    def _drawn(self, name: str) -> set[str]:
        """The parameters behind an event's data that hold a deviate themselves."""
        scope, parameters = self.model.events[name].scope, self.model.parameters
        parts = (each for value in self._varying(name).values() for each in parts_behind(self.model, value, scope))
        used = (parameter_of(part, own) for part, own in parts if part.operator == "name")
        return {each for each in used if each in parameters and has_deviate(parameters[each].expression)}

    @cached_property
    def _users(self) -> dict[str, set[str]]:
        users: dict[str, set[str]] = {}
        for name in self.model.events:
            for parameter in self._drawn(name):
                users.setdefault(parameter, set()).add(name)
        return users

    def _form_of(self, name: str, group: Group | None) -> dict[str, Hashable]:
        """A key by which to compare an event's varying data, with their parameters written out.

        Given a group, the parameters that are also used outside it keep their names.
        """
        parameters = self.model.parameters
        # A parameter that is met again is one draw, so it is known by the order in which it was first met.
        met: dict[str, int] = {}

        def form(expression: Expression, scope: Scope) -> list[Hashable]:
            found: list[Hashable] = []
            pending = [(expression, scope)]
            while pending:
                part, own = pending.pop()
                used = parameter_of(part, own) if part.operator == "name" else ""
                if (constant := self._constant(part, own)) is not None:
                    found.append(constant)
                elif used in met:
                    found.append(("again", met[used]))
                elif used in parameters and used != MISSION and not (group and self._is_shared(used, group)):
                    if parameters[used].expression.operator != "name":
                        met[used] = len(met)
                    pending.append((parameters[used].expression, parameters[used].scope))
                else:
                    found += [] if part.operator == "group" else [(part.operator, used, len(part.operands))]
                    pending += [(operand, own) for operand in part.operands]
            return found

        scope = self.model.events[name].scope
        return {key: tuple(form(value, scope)) for key, value in sorted(self._varying(name).items())}

    def _is_shared(self, parameter: str, group: Group) -> bool:
        return not self._users.get(parameter, set()) <= set(group.members)

    def _constant(self, part: Expression, scope: Scope) -> float | None:
        try:
            quantity = evaluate(part, lookup_in(self.values, scope))
        except BadValue:
            return None
        return None if quantity.uncertain or quantity.timed else float(quantity.value)
