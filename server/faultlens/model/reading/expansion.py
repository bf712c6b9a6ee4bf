"""Expands an instance of a component into events and parameters of its own."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from operator import itemgetter

from faultlens.model.components import DEFINING, Component, Instance
from faultlens.model.graph import Event, Parameter
from faultlens.model.reading.definitions import Definition
from faultlens.model.reading.templates import Place
from faultlens.model.validation import repeated_inputs
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.tree import Formula, Parsed, Word
from faultlens.tuples import NamedTuple

# The place of the instance's own statement.
HERE: Place = ("", 0)
_NAME, _INPUTS, _SCOPE = map(Event._fields.index, ("name", "inputs", "scope"))


class _Kept(NamedTuple):
    """A run of events that an edit has not touched: the first one's index in the earlier body, and the new places."""

    first: int
    places: list[Place]


@lru_cache(maxsize=64)
def _steps_between(old: Component, new: Component) -> list[int | _Kept]:
    """The steps that expand an edited body: a run of events to keep, or the index of a statement to expand."""
    if old.instances or new.instances:
        return list(range(len(new.body)))
    earlier = {
        parsed: place for place, parsed in enumerate(each for each in old.body if isinstance(each.node, DEFINING))
    }
    steps: list[int | _Kept] = []
    for index, parsed in enumerate(new.body):
        names = [word.text for word in tree.event_names(parsed.node)]
        if parsed not in earlier or any(
            (old.defines(name), old.formal_in(name)) != (new.defines(name), new.formal_in(name)) for name in names
        ):
            steps.append(index)
        elif steps and isinstance(run := steps[-1], _Kept) and run.first + len(run.places) == earlier[parsed]:
            run.places.append((new.name, index))
        else:
            steps.append(_Kept(earlier[parsed], [(new.name, index)]))
    return steps


class Expansion:
    """The events and parameters that one instance expands to.

    Each comes with a `Place`, from which its offsets count, so they stay valid when statements move.
    """

    def __init__(
        self,
        statement: Parsed,
        component: Component,
        define: Callable[[Parsed, str], Definition],
        earlier: "Expansion | None",
    ) -> None:
        """`earlier` is the expansion for another version of the component. Untouched events are taken from it."""
        self.component, self._define = component, define
        is_sound = earlier and not earlier.problems and len(earlier.by_name) == len(earlier.events)
        self._earlier = earlier if is_sound else None
        # For each instance, the place in `events` of the first in its body.
        self._firsts: dict[str, int] = {}
        self.events: list[Event] = []
        self.places: list[Place] = []
        self.instances: dict[str, Instance] = {}
        self.parameters: list[tuple[Parameter, Place]] = []
        self.propagations: list[tuple[Word, Formula, Place]] = []
        # The definitions of gates, and of events with a mistake, by name.
        self.definitions: dict[str, Definition] = {}
        self.problems: list[tuple[Diagnostic, Place, Event]] = []
        self._expand(statement, component, None, HERE)
        self.by_name: dict[str, Event] = dict(zip(map(itemgetter(_NAME), self.events), self.events, strict=True))
        if self._earlier:
            kept = self._earlier.definitions
            self.definitions = {name: kept[name] for name in kept if name in self.by_name} | self.definitions
        self._earlier = None

    def _expand(self, statement: Parsed, component: Component, outer: Instance | None, place: Place) -> None:
        node = statement.node
        assert isinstance(node, tree.Instance)
        name = f"{outer.name}.{node.name.text}" if outer else node.name.text
        instance = self.instances[name] = self._bind(name, node, component, outer, place)
        if component.top:
            description = statement.description or component.head.description
            inputs = (instance.event(component.top.text),)
            self.events.append(
                Event(
                    name,
                    "gate",
                    node.name,
                    "or",
                    inputs,
                    (node.component,),
                    description=description,
                    component=component.name,
                )
            )
            self.places.append(place)
        self._firsts[name] = len(self.events)
        for step in self._steps(instance):
            if isinstance(step, _Kept):
                assert self._earlier
                first = self._earlier._firsts[name] + step.first
                self.events += self._earlier.events[first : first + len(step.places)]
                self.places += step.places
                continue
            parsed = component.body[step]
            inner, here = parsed.node, (component.name, step)
            if isinstance(inner, DEFINING):
                self._add(self._define(parsed, component.name), instance, here)
            elif isinstance(inner, tree.Assignment):
                own = instance.scope[inner.name.text]
                self.parameters.append(
                    (Parameter(own, inner.name, inner.value, 0, "statement", instance.scope, parsed.description), here)
                )
            elif isinstance(inner, tree.CanFail):
                subject = inner.name._replace(text=instance.event(inner.name.text))
                self.propagations.append((subject, _renamed(inner.formula, instance), here))
            elif isinstance(inner, tree.Instance) and inner.component.text in component.nested:
                self._expand(parsed, component.nested[inner.component.text], instance, here)

    def _steps(self, instance: Instance) -> Sequence[int | _Kept]:
        old = self._earlier.instances.get(instance.name) if self._earlier else None
        if old and (old.events, old.scope) == (instance.events, instance.scope):
            return _steps_between(old.component, instance.component)
        return range(len(instance.component.body))

    def _bind(
        self, name: str, node: tree.Instance, component: Component, outer: Instance | None, place: Place
    ) -> Instance:
        numbers = [each for each in component.formals if component.role(each) == "number"]
        scope = {each: f"{name}.{each}" for each in (*numbers, *component.parameters)}
        events: dict[str, str] = {}
        instance, given = Instance(name, component, events, scope), {each.key.text: each for each in node.arguments}
        for key, formal in component.formals.items():
            _, value, event = argument = given.get(key, formal)
            if component.role(key) == "event" and event:
                context = outer if key in given else instance
                events[key] = context.event(event.text) if context else event.text
            elif key in scope and value and key in given:
                self.parameters.append(
                    (Parameter(scope[key], argument.key, value, 0, "argument", outer.scope if outer else {}), place)
                )
            elif key in scope and value:
                # In `rate = rate`, the default is the model's parameter.
                others: Mapping[str, str] = {local: each for local, each in scope.items() if local != key}
                self.parameters.append(
                    (Parameter(scope[key], formal.key, value, 0, "default", others), (component.name, -1))
                )
        return instance

    def _add(self, definition: Definition, instance: Instance, place: Place) -> None:
        template, problems = definition.event, definition.problems
        name, inputs = f"{instance.name}.{template.name}", tuple(map(instance.event, template.inputs))
        # This is `_replace` at a third of its cost, which an edit to a component pays for each event of each instance.
        fields = list(template)
        fields[_NAME], fields[_INPUTS], fields[_SCOPE] = name, inputs, instance.scope
        event = tuple.__new__(Event, fields)
        self.events.append(event)
        self.places.append(place)
        if definition.node:
            self.definitions[name] = definition
            if event.kind == "gate" and len(set(inputs)) < len(set(template.inputs)):
                # Two arguments name one event. The body is right for other instances, so there is no fix.
                problems += tuple(repeated_inputs(event, fixable=False))
        if problems:
            self.problems += [(problem, place, event) for problem in problems]


def _renamed(formula: Formula, instance: Instance) -> Formula:
    if formula.name:
        return formula._replace(name=formula.name._replace(text=instance.event(formula.name.text)))
    return formula._replace(operands=tuple(_renamed(each, instance) for each in formula.operands))
