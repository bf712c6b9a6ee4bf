"""Gives a model its numbers: the value of each parameter and the law of each basic event, for one mission time."""

from collections.abc import Iterator, Mapping
from decimal import Decimal, localcontext
from itertools import chain, pairwise
from typing import Any, TypeVar

from faultlens.model.chance import as_decimal
from faultlens.model.common_cause import Group
from faultlens.model.data import Data, checked
from faultlens.model.expressions import dimensions, numbers
from faultlens.model.expressions.evaluation import Lookup, Quantity, evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.expressions.operations import SETTLED
from faultlens.model.graph import Model, Parameter
from faultlens.model.law import Law, Share
from faultlens.model.likeness import Likeness
from faultlens.model.measuring import named_measure
from faultlens.model.parameters import MISSION, lookup_in, unknown_parameter, used_by
from faultlens.model.queries import blame, query_problems
from faultlens.model.traversal import components, shortest_cycle
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, Related
from faultlens.syntax.tree import Expression

T = TypeVar("T")
# The results of expressions and of events' data, keyed by their `id` and the values that they use.
# Each entry holds the object too, so that its `id` is not reused.
Memo = dict[tuple[object, ...], tuple[object, Any]]


def valued(model: Model, override: float | None = None, memo: Memo | None = None) -> Model:
    """The model with its values and laws. `memo` carries results from one version of a text to the next."""
    return _Valuer(model, override, {} if memo is None else memo).run()


def at_mission(model: Model, override: float | None) -> Model:
    return model if override is None or override == model.override else valued(model, override)


class _Valuer:
    def __init__(self, model: Model, override: float | None, memo: Memo) -> None:
        self.model, self.override, self.memo = model, override, memo
        self.earlier = dict(memo)
        memo.clear()
        self.values: dict[str, Quantity] = {}
        # Why each other parameter has no value.
        self.failed: dict[str, Diagnostic] = {}
        self.laws: dict[str, Law] = {}
        self.timed: set[str] = set()
        self.problems: dict[Diagnostic, None] = {}
        self.fatal: list[Diagnostic] = []
        self.likeness = Likeness(model, self.values)
        self.old = set(model.value_problems)
        self.spoiled = {name: problem for name, problem in model.spoiled.items() if problem not in self.old}

    def run(self) -> Model:
        model = self.model
        stated = self._parameters()
        self._events()
        for group in model.groups.values():
            self._group(group)
        self._compare_missions(stated)
        model = model.changed(override=self.override, mission=stated, values=self.values, laws=self.laws)
        self._check_measure(model)
        if model.dynamics:
            from faultlens.model.dynamic_data import dynamic_problems

            for problem, names in dynamic_problems(model.changed(spoiled=dict(self.spoiled), timed_data=self.timed)):
                self._spoil(problem, *names)
        for statement in model.queries:
            if isinstance(statement.node, tree.Query):
                found = list(query_problems(statement, model))
                self.problems.update(dict.fromkeys(found))
                # Without `assert` or a measure, it may as well be a mistyped gate.
                if not statement.node.formulas and statement.node.asserted is None:
                    self.fatal += found
        return model.changed(
            diagnostics=(*(each for each in model.diagnostics if each not in self.old), *self.problems),
            spoiled=self.spoiled,
            fatal=(*(each for each in model.fatal if each not in self.old), *self.fatal),
            timed_data=self.timed,
            value_problems=self.problems,
        )

    def _check_measure(self, model: Model) -> None:
        if model.measure_choice is None:
            return
        try:
            named_measure(model, model.measure_choice.value)
        except BadValue as error:
            self.fatal.append(problem := blame(model, error, model.measure_choice.offset))
            self.problems[problem] = None

    def _parameters(self) -> float | None:
        """Evaluates the parameters, and returns the mission time that the model states."""
        parameters, stated = self.model.parameters, None
        uses = {name: used_by(parameter) for name, parameter in parameters.items()}
        self._set_mission(as_decimal(self.model.default_mission))

        def known_uses(name: str) -> list[str]:
            return [each for each in uses[name] if each in uses]

        # Most are arguments, which nothing else uses. They come last, and need no search for cycles.
        used = set(chain.from_iterable(uses.values()))
        last = ([name] for name in uses if name not in used and name != MISSION)
        for members in chain(components([name for name in uses if name in used or name == MISSION], known_uses), last):
            parameter = parameters[members[0]]
            if members[1:] or members[0] in uses[members[0]]:
                first = min(members, key=lambda name: parameters[name].span)
                self._report_cycle(shortest_cycle(first, uses[first], known_uses, set(members)), members)
                continue
            try:
                quantity = self._quantity(parameter, uses[parameter.name])
                if parameter.name == MISSION:
                    stated = float(
                        self._set_mission(checked(parameter.expression, quantity, "The mission time", numbers.TIME))
                    )
                    if quantity.uncertain:
                        raise BadValue("The mission time cannot be uncertain.", parameter.expression)
                else:
                    self.values[parameter.name] = quantity
            except BadValue as error:
                self.failed[parameter.name] = problem = self._blame(error, parameter.scope, parameter.offset)
                # Open-PSA may discard an undefined value in a condition, so there it counts only where it is used.
                if parameter.origin != "file":
                    self.problems[problem] = None
        if MISSION in self.failed:
            self.fatal.append(self.failed[MISSION])
            self.problems[self.failed[MISSION]] = None
        return stated

    def _set_mission(self, time: Decimal) -> Decimal:
        in_force = time if self.override is None else as_decimal(self.override)
        self.values[MISSION] = Quantity(in_force, dimensions.TIME, timed=True)
        return time

    def _report_cycle(self, cycle: list[str], members: list[str]) -> None:
        path = " → ".join(f"`{name}`" for name in [*cycle[:12], cycle[0]])
        places = [self.model.parameters[name] for name in cycle[:50]]
        related = tuple(Related(each.span, f"`{each.name}` is defined here") for each in places[1:])
        message = f"`{cycle[0]}` is defined in terms of itself: {path}."
        problem = Diagnostic("invalid-value", "error", message, places[0].span, related)
        self.problems[problem] = None
        self.failed.update(dict.fromkeys(members, problem))

    def _quantity(self, parameter: Parameter, uses: list[str]) -> Quantity:
        key = (id(parameter.expression), *map(self.values.get, uses))
        known = self.memo.get(key) or self.earlier.get(key)
        self.memo[key] = known = known or (
            parameter.expression,
            evaluate(parameter.expression, self._lookup(parameter.scope)),
        )
        quantity: Quantity = known[1]
        return quantity

    def _lookup(self, scope: Mapping[str, str]) -> Lookup:
        return lookup_in(self.values, scope)

    def _events(self) -> None:
        laws, values, memo, earlier = self.laws, self.values, self.memo, self.earlier
        # Instances whose data use no local name have the same law.
        shared: dict[Data, tuple[Law, bool]] = {}
        tokens = {name: self._token(quantity) for name, quantity in values.items()}
        wrong: dict[Data, Diagnostic] = {}
        for name, event in self.model.events.items():
            data, scope = event.data, event.scope
            if data is None:
                continue
            if data.law is not None:
                laws[name] = data.law
                continue
            found = shared.get(data)
            if found is None:
                if (wrong or self.failed) and (cause := wrong.get(data) or self._failed_among(data.names, scope)):
                    self._spoil(cause, name)
                    continue
                key = (id(data), *[tokens.get(scope.get(each, each)) for each in data.names])
                try:
                    memo[key] = known = memo.get(key) or earlier.get(key) or self._law(data, scope)
                except BadValue as error:
                    self._spoil(problem := self._blame(error, scope, self.model.offsets[name]), name)
                    if scope.keys().isdisjoint(data.names):
                        wrong[data] = problem
                    continue
                found = known[1]
                if scope.keys().isdisjoint(data.names):
                    shared[data] = found
            laws[name] = found[0]
            if found[1]:
                self.timed.add(name)

    def _failed_among(self, names: tuple[str, ...], scope: Mapping[str, str]) -> Diagnostic | None:
        """The error of the first of these parameters that has no value.

        One slip in a parameter may spoil every event, and this finds that out without evaluating any.
        """
        for name in names:
            if problem := self.failed.get(scope.get(name, name)):
                return problem
        return None

    def _token(self, quantity: Quantity) -> object:
        """A key for a value that is far quicker to hash. Equal values get the same one, also in the next version."""
        key = (quantity,)
        self.memo[key] = known = self.memo.get(key) or self.earlier.get(key) or (quantity, object())
        return known[1]

    def _law(self, data: Data, scope: Mapping[str, str]) -> tuple[Data, tuple[Law, bool]]:
        used = [self.values.get(scope.get(each, each)) for each in data.names]
        return data, (data.evaluated(self._lookup(scope)), any(each and each.timed for each in used))

    def _spoil(self, problem: Diagnostic, *names: str) -> None:
        self.problems[problem] = None
        for name in names:
            self.spoiled.setdefault(name, problem)

    def _blame(self, error: BadValue, scope: Mapping[str, str], offset: int) -> Diagnostic:
        """The error at the place of its cause, which may be another parameter or an instance's argument."""
        model, problem, at = self.model, error.diagnostic.shifted(offset), error.at
        if not isinstance(at, Expression) or at.operator != "name":
            return problem
        name = scope.get(at.text, at.text)
        if name not in self.values:
            return self.failed.get(name) or unknown_parameter(model, name, problem.span)
        while (parameter := model.parameters.get(name)) and parameter.origin in ("argument", "default"):
            used = Related(problem.span, f"`{parameter.word.text}` is used here")
            problem = problem._replace(span=parameter.expression.span(parameter.offset), related=(used,), fixes=())
            name = used_by(parameter)[0] if parameter.expression.operator == "name" else ""
        if parameter and not problem.related:
            return problem._replace(related=(Related(parameter.span, f"`{parameter.word.text}` is defined here"),))
        return problem

    def _group(self, group: Group) -> None:
        shared = list(group.shared_events())
        everyone = [group.name, *group.members, *(name for name, _ in shared)]
        try:
            kept, shares, timed = self._shares(group)
        except BadValue as error:
            return self._spoil(self._blame(error, group.scope, group.offset), *everyone)
        spoiling = next((self.spoiled[name] for name in everyone if name in self.spoiled), None)
        if spoiling:
            self.spoiled.update((name, spoiling) for name in everyone if name not in self.spoiled)
            return None
        for problem in self._unlike_members(group):
            self._spoil(problem, *everyone)
        law = self.laws.get(group.members[0])
        if law is not None and group.members[0] not in self.spoiled:
            self.laws.update(dict.fromkeys(group.members, Share(law, kept)))
            self.laws.update((name, Share(law, shares[len(places)])) for name, places in shared)
            if timed or group.members[0] in self.timed:
                self.timed.update(everyone)
        return None

    def _shares(self, group: Group) -> tuple[Decimal, dict[int, Decimal], bool]:
        for first, second in pairwise(group.factors):
            if first.text == "0" and second.text[:1].isdigit() and second.start == first.end + 1:
                raise BadValue("Write a decimal point, or a space after the comma between two factors.", first)
        what = "`beta`" if group.kind == "beta" else f"A factor of `{group.kind}`"
        quantities = [evaluate(each, self._lookup(group.scope)) for each in group.factors]
        factors = [checked(*pair, what, numbers.FRACTION) for pair in zip(group.factors, quantities, strict=True)]
        if group.kind == "alpha" and not any(factors):
            raise BadValue("The alpha factors are all 0.", group.factors[0])
        if group.kind == "phi" and abs(sum(factors, Decimal(-1))) > Decimal("1e-4"):
            raise BadValue(f"The phi factors must add up to 1, but give {float(sum(factors)):g}.", group.factors[0])
        with localcontext(SETTLED):
            kept, shares = group.shares(factors)
        return kept, shares, any(each.timed for each in quantities)

    def _unlike_members(self, group: Group) -> Iterator[Diagnostic]:
        first, *others = group.members
        for place, name in enumerate(others, 1):
            if self.model.fatal:
                break
            message = None
            if self.laws.get(name) != self.laws.get(first):
                own, other = (self.laws[each].describe() if each in self.laws else "no data" for each in (name, first))
                message = f"`{name}` has {own}, but `{first}` has {other}"
            elif name in self.laws and not self.likeness.vary_alike(name, first, group):
                message = (
                    f"`{name}` and `{first}` have the same data at their means and at the end of the mission, but "
                    "differ in their uncertainty or through time"
                )
            if message:
                message += ": the members of a common cause share one failure law."
                word = self.model.events[group.name].input_words[place]
                yield Diagnostic("invalid-value", "error", message, word.span(group.offset))

    def _compare_missions(self, stated: float | None) -> None:
        own = self.model.default_mission if stated is None else stated
        for other in self.model.other_missions:
            try:
                time = float(evaluate(other.expression, self._lookup({})).value)
            except BadValue:
                continue  # it is reported when that file is analysed
            if time != own and self.override is None:
                message = f"This mission time of {time:g} is not used: the file that is analysed has {own:g}."
                span = other.expression.span(other.offset)
                self.problems[Diagnostic("mission-mismatch", "warning", message, span)] = None
