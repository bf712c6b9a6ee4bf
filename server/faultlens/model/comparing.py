"""What differs between two versions of a model, as far as any figure or verdict can depend on it.

Nothing is solved here. Layout, comments, the order of a static gate's inputs and a value's unit make no difference.
"""

from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from typing import Literal

from faultlens.model.attributes import attribute_key, values_in
from faultlens.model.expressions.evaluation import evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.expressions.text import written, written_formula
from faultlens.model.graph import GATE_KINDS, Cause, Event, Model
from faultlens.model.lookup import is_spare
from faultlens.model.measuring import default_measure, measure_of
from faultlens.model.parameters import MISSION, Scope, lookup_in, parameter_of
from faultlens.model.ranges import design_ranges
from faultlens.model.written_units import units_behind, units_of
from faultlens.syntax.measures import as_written
from faultlens.syntax.tree import Expression, Formula, Query
from faultlens.syntax.units import UNITS
from faultlens.syntax.words import spell
from faultlens.tuples import NamedTuple

Kind = Literal["tops", "mission", "measure", "parameter", "range", "gate", "cause", "event", "datum", "attribute"]


class Edit(NamedTuple):
    """One thing that differs. `old` is None where it is new, and `new` where it is gone."""

    kind: Kind
    name: str
    # The key of a datum or an attribute.
    key: str
    old: str | None
    new: str | None
    # The values in base units (hours, or per hour), where they are numbers.
    old_value: float | None = None
    new_value: float | None = None

    @property
    def is_logic(self) -> bool:
        return self.kind in ("tops", "gate", "cause")


class _Fact(NamedTuple):
    """One comparable thing that a model says. Two are the same if their `form` is; `text` is for display."""

    form: Hashable
    text: str
    value: float | None = None


_Key = tuple[Kind, str, str]


def edits(old: Model, new: Model) -> list[Edit]:
    """The differences between two versions. Both must have their values for the mission time in force."""
    queries = [each.node for model in (old, new) for each in model.queries if isinstance(each.node, Query)]
    keys = {attribute_key(query.key.text) for query in queries if query.key}
    # Only a count of vectors depends on what stands unused in a library or a table.
    counts_all = any(query.kind == "satisfying" for query in queries)
    names = [name for model in (new, old) for name in model.events if counts_all or not is_spare(model, name)]
    before, after = (dict(_Facts(model).all(dict.fromkeys(names), keys)) for model in (old, new))
    found = []
    for key in {**after, **before}:
        was, now = before.get(key), after.get(key)
        if (was and was.form) != (now and now.form):
            texts = [each.text if each else None for each in (was, now)]
            found.append(Edit(*key, texts[0], texts[1], was.value if was else None, now.value if now else None))
    return found


def query_form(model: Model, query: Query) -> Hashable:
    """A key that is equal for queries that ask the same, with parameters replaced by their values."""
    facts = _Facts(model, settles_mission=True)
    sides = tuple(each and facts.form(each, {}) for each in (query.expression, query.threshold))
    vector, key = frozenset(word.text for word in query.vector), query.key and attribute_key(query.key.text)
    return query.kind, query.asserted, query.comparison, tuple(map(_formula_form, query.formulas)), sides, vector, key


def _formula_form(formula: Formula) -> Hashable:
    if formula.operator == "group":
        return _formula_form(formula.operands[0])
    if formula.name:
        return formula.name.text
    operands = [_formula_form(each) for each in formula.operands]
    ordered = operands if formula.operator == "implies" else sorted(operands, key=repr)
    evidence = tuple(sorted((word.text, state) for word, state in formula.evidence))
    return formula.operator, formula.comparison, formula.k, evidence, tuple(ordered)


class _Facts:
    def __init__(self, model: Model, *, settles_mission: bool = False) -> None:
        """With `settles_mission`, what depends on the mission time is compared by its value.

        Queries need that, since a new mission time can move a limit. Data do not, so that a new mission time is one
        edit and not one for each datum that uses it.
        """
        self.model, self.settles_mission = model, settles_mission

    def all(self, names: Mapping[str, None], attribute_keys: set[str]) -> Iterator[tuple[_Key, _Fact]]:
        model = self.model
        tops, time = tuple(model.tops or sorted(model.candidates)), model.mission_time(model.override)
        yield ("tops", "toplevel", ""), _Fact(tops, " ".join(map(spell, tops)))
        yield ("mission", MISSION, ""), _Fact(time, _in_unit(time, units_of(model).time), time)
        own, default = measure_of(model), default_measure(model)
        yield ("measure", "measure", ""), _Fact((own, default), as_written(own) + " (not stated)" * (own != default))
        for name, parameter in model.parameters.items():
            # An argument shows in the data that it goes into.
            if name != MISSION and parameter.origin in ("statement", "file"):
                yield ("parameter", name, ""), self._of_expression(parameter.expression, parameter.scope)
        for each in design_ranges(model):
            ends = tuple(f"{each.in_base_unit(end):.10g}" for end in (each.low, each.high))
            yield ("range", each.name, ""), _Fact(ends, f"{each.text(each.low)} .. {each.text(each.high)}")
        for initiator, tree in model.event_trees.items():
            yield (
                ("gate", initiator, "eventtree"),
                _Fact(frozenset(tree.sequences), f"eventtree with {', '.join(tree.sequences)}"),
            )
        for event in (model.events[name] for name in names if name in model.events):
            yield from self.of_event(event)
            for key in attribute_keys & event.attributes.keys():
                text = event.attributes[key]
                yield ("attribute", event.name, key), _Fact(frozenset(values_in(text.casefold())), text)

    def of_event(self, event: Event) -> Iterator[tuple[_Key, _Fact]]:
        name, inputs = event.name, " ".join(map(spell, event.inputs))
        if event.kind in GATE_KINDS or event.is_dynamic:
            operator = f"vot{event.comparison}{event.k}" if event.operator == "vote" else event.operator
            operator += "".join(f"={float(value.text):.15g}" for _, value in event.given)
            order = tuple(sorted(event.inputs)) if event.kind == "gate" or event.operator == "mutex" else event.inputs
            rivals = frozenset(gate for _, gate in self.model.shared_under_another_name(event))
            shared = f" (shared with {', '.join(sorted(rivals))})" if rivals else ""
            yield ("gate", name, ""), _Fact((operator, order, rivals), f"{operator} {inputs}{shared}")
        elif event.kind == "house":
            yield ("datum", name, "house"), _Fact(event.state, str(event.state).lower())
        elif event.factors:
            yield ("datum", name, event.factors.key.text), self._of_expression(event.factors.value, event.scope)
        elif event.kind == "basic" and event.data is None:
            yield ("event", name, ""), _Fact("without data", "no data")
        if event.kind == "basic" and event.data:
            for key, (_, value) in event.data.given.items():
                yield ("datum", name, key), self._of_expression(value, event.scope)
            if event.data.enabler:
                yield ("datum", name, "enabler"), _Fact(True, "true")
        if causes := self.model.causes.get(name):
            forms = frozenset(map(_cause_form, causes))
            yield ("cause", name, ""), _Fact(forms, " || ".join(written_formula(each.formula) for each in causes))

    def _of_expression(self, expression: Expression, scope: Scope) -> _Fact:
        text = written(expression)
        try:
            quantity = evaluate(expression, lookup_in(self.model.values, scope))
        except BadValue:
            return _Fact(self.form(expression, scope), text)
        value = float(quantity.value)
        if expression.operator != "number" and (expression.names() or not quantity.uncertain):
            units = (
                unit
                for unit in units_behind(self.model, expression, scope)
                if UNITS[unit.lower()].power == quantity.dimension.power
            )
            text += f" = {_in_unit(value, next(units, ''))}{' (mean)' * quantity.uncertain}"
        return _Fact(self.form(expression, scope), text, value)

    def form(self, expression: Expression, scope: Scope) -> Hashable:
        """A key by which to compare expressions, in which each constant part is replaced by its value.

        An uncertain parameter keeps its name, since all its users share one draw.
        """
        found: list[Hashable] = []
        pending, seen = [(expression, scope)], {MISSION}
        while pending:
            part, own = pending.pop()
            name = parameter_of(part, own) if part.operator in ("name", "time") else ""
            if (constant := self._constant(part, own)) is not None:
                found.append(constant)
            elif name in self.model.parameters and name not in seen:
                seen.add(name)
                found.append(name)
                pending.append((self.model.parameters[name].expression, self.model.parameters[name].scope))
            else:
                formulas = tuple(map(_formula_form, part.formulas))
                found += [] if part.operator == "group" else [(part.operator, name, len(part.operands), formulas)]
                pending += [(operand, own) for operand in part.operands]
        return tuple(found)

    def _constant(self, part: Expression, scope: Scope) -> Decimal | None:
        if part.has_measure:
            return None
        try:
            quantity = evaluate(part, lookup_in(self.model.values, scope))
        except BadValue:
            return None
        return None if quantity.uncertain or (quantity.timed and not self.settles_mission) else quantity.value


def _cause_form(cause: Cause) -> Hashable:
    return cause.kind == "ccf", cause.kind == "pdep", _formula_form(cause.formula)


def _in_unit(value: float, unit: str) -> str:
    times, over, _ = UNITS[unit.lower()] if unit else (1, 1, 0)
    return f"{value * over / times:.9g}{' ' * unit.isalpha()}{unit}"


def has_the_same_logic(old: Model, old_event: str, new: Model, new_event: str) -> bool:
    """Whether two events are written alike but for their data, and so also fail alike in every order of faults."""

    def logic(model: Model, event: str) -> dict[_Key, Hashable]:
        names, restricted = model.cone([event]), model.dynamics.restricted if model.dynamics else {}
        names += [label for name in names for label in restricted.get(name, ())]
        facts = (pair for name in names for pair in _Facts(model).of_event(model.events[name]))
        return {key: fact.form for key, fact in facts if key[0] in ("gate", "cause") or key[2] == "house"}

    return old_event == new_event and logic(old, old_event) == logic(new, new_event)
