"""Writes a model as one `.ft` text. Its imports and components are written out, and its parameters kept."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import count
from statistics import NormalDist

from faultlens.formats.export import Export, digits
from faultlens.model.attributes import written_attributes
from faultlens.model.common_cause import Group
from faultlens.model.conditions import named_in_assertions
from faultlens.model.event_trees import EventTree
from faultlens.model.expressions.operations import FUNCTIONS, OPERATIONS
from faultlens.model.expressions.text import written, written_formula
from faultlens.model.graph import Cause, Event
from faultlens.model.law import COURSE
from faultlens.model.measuring import measure_of
from faultlens.model.parameters import MISSION, used_by
from faultlens.model.traversal import components
from faultlens.syntax.tree import Expression, Query, Statement, expressions
from faultlens.syntax.words import can_name_parameter, can_spell, normalise, spell

_FORMAT = "A `.ft` file"
_OWN_OPERATORS = {*FUNCTIONS, *"+-*/^", "neg", "group", "list", "number", "name"}


def write_ft(export: Export) -> str:
    return _Writer(export).run()


def _number(value: float) -> Expression:
    return Expression("number", 0, 0, text=digits(value))


class _Writer:
    def __init__(self, export: Export) -> None:
        self.export, self.model = export, export.model
        model = export.model
        spellings: dict[str, str] = {}
        for name in model.events:
            if not can_spell(normalise(name)) or spellings.setdefault(normalise(name), name) != name:
                raise export.refusal(name, f"{_FORMAT} cannot hold the name `{name}`.")
        self.groups = {name: group for name, group in model.groups.items() if self._can_write(group)}
        self.parameters = self._name_parameters()
        self.sequences = {each.event for tree in model.event_trees.values() for each in tree.sequences.values()}
        self.quietly_unused = _quietly_unused(export)
        # A fault tree without a description takes the label of its heading.
        steps = [(tree, step) for tree in model.event_trees.values() for path in tree.paths for step in path.steps]
        self.labels = {step.event: label for tree, step in steps if (label := tree.headings.get(step.heading))}

    def _can_write(self, group: Group) -> bool:
        names = [name for name, _ in group.shared_events()]
        return group.kind != "phi" and all(normalise(name) == name for name in names)

    def _name_parameters(self) -> dict[str, str]:
        """A name that the language allows for each parameter that can be written, each after those that it uses."""
        model, names = self.model, {MISSION: MISSION}
        taken = set(filter(can_name_parameter, model.parameters))
        uses = {name: used_by(each) for name, each in model.parameters.items() if name in model.values}
        for name, *_ in components(uses, lambda name: [each for each in uses[name] if each in uses]):
            parts = model.parameters[name].expression.walk()
            if name in names or any(part.operator == "time" for part in parts) or not set(uses[name]) <= names.keys():
                continue
            stem = re.sub(r"\W+", "_", name).strip("_")
            stem = stem if can_name_parameter(stem) else f"p_{stem}"
            free = (each for each in (stem if n == 1 else f"{stem}_{n}" for n in count(1)) if each not in taken)
            names[name] = name if can_name_parameter(name) else next(free)
            taken.add(names[name])
        return names

    def run(self) -> str:
        model, export = self.model, self.export
        head = [f"toplevel {' '.join(map(_name, export.tops))};"] if export.tops else []
        stated = model.parameters.get(MISSION) if export.mission is None else None
        if (
            stated
            or any(map(model.depends_on_time, model.laws))
            or measure_of(model).needs_flight
            or any(each.timed for name, each in model.values.items() if name != MISSION)
        ):
            head.append(f"mission {self._expression(stated.expression, {}) if stated else digits(export.time)};")
        if model.measure_choice:
            flight = [f"({self._expression(each, {})})" for each in model.measure_choice.value.operands]
            head.append(f"measure {measure_of(model).keyword}{''.join(flight)};")
        sections = [head, list(self._parameters())]
        sections += [list(self._event_tree(tree)) for tree in model.event_trees.values()]
        for gates in (True, False):
            sections.append(
                [
                    line
                    for event in model.events.values()
                    if (event.kind in ("gate", "dynamic")) == gates and event.name not in export.of_event_trees
                    for line in self._event(event)
                ]
            )
        if model.queries:
            sections.append(
                [
                    "---",
                    *(
                        line
                        for each in model.queries
                        for line in (*_described(each.parsed.description), self._query(each))
                    ),
                ]
            )
        export.warn_of_split_groups(self.groups)
        return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"

    def _query(self, statement: Statement) -> str:
        """A query's source text, with the names replaced that change once the components are written out."""
        query, model = statement.node, self.model
        assert isinstance(query, Query)
        parts = (part for formula in query.formulas for part in formula.walk())
        own_faults = [*query.vector, *(word for part in parts for word, _ in part.evidence)]
        changes = {word.span(statement.offset): (word.text, _name(model.actual(word.text))) for word in own_faults}
        for leaf in (leaf for each in expressions(query) for leaf in each.names()):
            changes[leaf.span(statement.offset)] = leaf.text, self.parameters.get(leaf.text, leaf.text)
        text, start = model.text(statement.span), statement.span.start
        for span, (old, new) in sorted(changes.items(), reverse=True):
            if new not in (old, _name(old)):
                text = text[: span.start - start] + new + text[span.end - start :]
        return text

    def _dependency(self, event: Event) -> str:
        """The operands of an `fdep`. An instance becomes a plain gate, so as a dependent it is replaced by its top."""
        trigger, *dependents = event.inputs
        return " ".join(map(_name, [trigger, *dict.fromkeys(map(self.model.actual, dependents))]))

    def _event_tree(self, tree: EventTree) -> Iterator[str]:
        yield from _described(": ".join(filter(None, (tree.title, tree.description))))
        yield f"eventtree {_name(tree.initiator.text)} {{"
        lines: dict[str, str] = {}
        for path in tree.paths:
            name = path.sequence.text
            # In this language, a sequence cannot have the name of an event.
            if not can_spell(name) or (tree.has_own_names and name in self.model.events and name not in self.sequences):
                name = tree.sequences[name].event
                self.export.warnings.append(f"The sequence `{path.sequence.text}` is written as `{name}`.")
            headings = [f"{'' if failed else '!'}{_name(word.text)}" for word, failed in path.conditions]
            end = _name(path.end_state.text if path.end_state else name)
            lines.setdefault(f"  {' '.join([_name(name), *headings])} -> {end};", path.description)
        for line, description in lines.items():
            yield from (*(f"  {each}" for each in _described(description)), line)
        yield "}"

    def _parameters(self) -> Iterator[str]:
        for name, parameter in self.model.parameters.items():
            if name in self.parameters and name != MISSION:
                yield from _described(parameter.description)
                ends = " .. ".join(self._expression(each, {}) for each in parameter.ends)
                value = self._expression(parameter.expression, parameter.scope)
                yield f"{self.parameters[name]} = {value}{ends and f' in {ends}'};"

    def _expression(self, expression: Expression, scope: Mapping[str, str]) -> str:
        return written(self._own(expression, scope), lambda name: self.parameters[scope.get(name, name)])

    def _own(self, expression: Expression, scope: Mapping[str, str]) -> Expression:
        """The expression with Open-PSA's own operations put in the language's terms, or else replaced by values."""
        operator, operands = expression.operator, expression.operands
        if operator in _OWN_OPERATORS:
            return expression._replace(operands=tuple(self._own(each, scope) for each in operands))
        value = self.export.value(expression, scope)
        if operator in ("lognormal-at", "lognormal-of") and not expression.names():
            _, spread, *level = (float(self.export.value(each, scope)) for each in operands)
            deviation = math.log(spread) / NormalDist().inv_cdf(level[0]) if level else spread
            factor = _number(math.exp(abs(deviation) * NormalDist().inv_cdf(0.95)))
            return Expression("lognormal", 0, 0, (_number(float(value)), factor))
        if any(
            part.operator == "name" or (part.operator in OPERATIONS and OPERATIONS[part.operator].is_deviate)
            for part in expression.walk()
        ):
            self.export.warnings.append(
                f"{_FORMAT} has no `{operator}`, so its value is written, which follows no parameter and "
                "has no uncertainty."
            )
        return Expression("number", 0, 0, text=digits(value))

    def _event(self, event: Event) -> Iterator[str]:
        name, inputs = _name(event.name), " ".join(map(_name, dict.fromkeys(event.inputs)))
        group = self.export.group_of.get(event.name)
        is_whole = group is not None and group.name in self.groups
        if event.factors and event.name in self.groups:
            factors = self._expression(event.factors.value, event.scope)
            members = " ".join(map(_name, self.groups[event.name].members))
            statement = f"{name} ccf {event.factors.key.text}={factors} {members};"
        elif event.is_dynamic:
            self._require_one_name_for_each_spare(event)
            keyword = event.operator + "".join(f"={value.text}" for _, value in event.given)
            statement = f"{name} {keyword} {' '.join(map(_name, event.inputs))};"
        elif event.kind == "dependency":
            statement = "" if event.factors else f"{name} fdep {self._dependency(event)};"
        elif event.kind == "gate":
            plain_vote = event.comparison == ">=" and 0 < event.k <= len(event.inputs)
            vote = f"{event.k}of{len(event.inputs)}" if plain_vote else f"vot{event.comparison}{event.k}"
            statement = f"{name} {vote if event.operator == 'vote' else event.operator} {inputs};"
        elif event.kind == "house":
            statement = f"{name} house={str(event.state).lower()};"
        elif event.operator and is_whole:
            statement = ""
        elif event.name not in self.model.laws:
            statement = f"{name};"
        elif group and not is_whole and event.name in self._under_dynamic_gates:
            raise self.export.refusal(event.name, f"{_FORMAT} cannot express the common cause of `{event.name}`.")
        elif (group and not is_whole) or event.data is None or COURSE in event.data.given:
            statement = f"{name} prob={self.export.fixed(event.name, _FORMAT, whole=is_whole)};"
        else:
            keys = [f"{key}={self._expression(value, event.scope)}" for key, (_, value) in event.data.given.items()]
            statement = f"{name} {' '.join(keys)}{' enabler=true' if event.data.enabler else ''};"
        if statement and event.attributes and not event.factors:
            statement = f"{statement.removesuffix(';')} {written_attributes(event.attributes)};"
        if statement and event.name in self.quietly_unused:
            statement += " // faultlens: ignore[unreachable]"
        if statement:
            yield from (*_described(event.description or self.labels.get(event.name, "")), statement)
        yield from self._causes(event)

    def _require_one_name_for_each_spare(self, gate: Event) -> None:
        """Refuses a spare that is shared both as an instance and as that instance's top.

        An instance is written as a gate over its top, and the two would then be different spares.
        """
        for name, _ in self.model.shared_under_another_name(gate):
            message = f"{_FORMAT} cannot express that `{name}` is shared under two names. Use one in all gates."
            raise self.export.refusal(gate.name, message)

    @property
    def _under_dynamic_gates(self) -> list[str]:
        """The events at or under dynamic gates, where a probability cannot stand in for a law."""
        return self.model.cone(self.model.dynamics.ordered if self.model.dynamics else ())

    def _causes(self, event: Event) -> Iterator[str]:
        causes = [each for each in self.model.causes.get(event.name, ()) if not self._is_written(each)]
        if event.kind == "basic" and causes:
            yield f"{_name(event.name)} canfail {' || '.join(written_formula(each.formula) for each in causes)};"
            return
        # `canfail` is for basic events only. These causes come from Open-PSA, where each is one name.
        labels = (label for number in count(1) if (label := f"{event.name} fdep {number}") not in self.model.events)
        for cause in causes:
            yield f"{_name(next(labels))} fdep {written_formula(cause.formula)} {_name(event.name)};"

    def _is_written(self, cause: Cause) -> bool:
        """Whether an `fdep`, `pdep` or `ccf` statement in the output states this cause already."""
        return cause.kind in ("fdep", "pdep") or (
            cause.kind == "ccf" and self.export.group_of[cause.through or ""].name in self.groups
        )


def _quietly_unused(export: Export) -> set[str]:
    """The events that nothing uses, and that drew no warning for it in the original."""
    model = export.model
    trees = model.event_trees.values()
    roots = [*export.tops, *(word.text for tree in trees for word in tree.mentions()), *export.of_event_trees]
    unused = model.events.keys() - model.cone(
        name for name in (*roots, *named_in_assertions(model)) if name in model.events
    )
    # An instance becomes a gate, which is unused where the model uses only its members.
    return {
        name for name in unused if name in model.instances or model.source_at(model.span(name).start) in model.libraries
    }


def _name(name: str) -> str:
    return spell(normalise(name))


def _described(description: str) -> list[str]:
    return [f"/// {description}"] if description else []
