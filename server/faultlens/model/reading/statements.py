"""Puts the statements of a project's `.ft` files together into a draft."""

from collections.abc import Sequence

from faultlens.model.components import DEFINING
from faultlens.model.draft import Draft, Propagation, repeated
from faultlens.model.expressions.text import written
from faultlens.model.graph import GATE_KINDS, Event, MeasureChoice, Parameter
from faultlens.model.parameters import MISSION
from faultlens.model.reading.definitions import Definition, define, input_count_problems
from faultlens.model.reading.event_trees import read_event_trees
from faultlens.model.reading.expansion import HERE, Expansion
from faultlens.model.reading.templates import MAX_DEPTH, Place, Templates, bad_parameter_name, instance_problems
from faultlens.model.validation import repeated_inputs
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, Edit, Fix
from faultlens.syntax.parser import MAX_STATEMENTS
from faultlens.syntax.patterns import lazy
from faultlens.syntax.script import Script
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Parsed, Statement, Word
from faultlens.syntax.units import FREE_UNIT_WORDS
from faultlens.syntax.words import listed, spell

_PER_FREE_UNIT = lazy(rf"/(?<!//) *((?i:{'|'.join(FREE_UNIT_WORDS)}))\b")
# Equal texts are one `Parsed`, but their names mean other things in each component. So there, each has its own data.
_Key = Parsed | tuple[str, Parsed]


class Assembler:
    """Reads one version of a project after another, redoing only the statements and instances that changed."""

    def __init__(self) -> None:
        self.templates = Templates()
        self.definitions: dict[_Key, Definition] = {}
        self.expansions: dict[Parsed, Expansion] = {}

    def assemble(self, scripts: Sequence[Script], imported: Sequence[Draft] = ()) -> Draft:
        """Makes a draft of the scripts, of which the first is analysed. `imported` has the files of other formats."""
        assembly = _Assembly(self, scripts)
        assembly.run(imported)
        self.definitions, self.expansions = assembly.definitions, assembly.expansions
        return assembly


class _Assembly(Draft):
    def __init__(self, earlier: Assembler, scripts: Sequence[Script]) -> None:
        super().__init__(*(script.source for script in scripts))
        self.earlier, self.scripts = earlier, list(scripts)
        self.libraries = {script.source for script in scripts if script.is_library}
        self.definitions: dict[_Key, Definition] = {}
        self.expansions: dict[Parsed, Expansion] = {}
        # The definition that each event has, and each mistake in one.
        self.origins: dict[str, Definition] = {}
        self.mistakes: list[tuple[Diagnostic, Event]] = []

    def run(self, imported: Sequence[Draft]) -> None:
        main = self.scripts[0]
        for script in self.scripts:
            self._report_syntax(script)
        places = self.earlier.templates.collect(self.scripts, self)
        self._expand_instances(places)
        others = [self._define_events(script) for script in self.scripts]
        for script in self.scripts:
            read_event_trees(script, self)
        for draft in imported:
            self.include(draft)
        for script, statements in zip(self.scripts, others, strict=True):
            for statement in statements:
                self._take(statement, is_main=script is main)
            if any(each.parsed.description and isinstance(each.node, _DESCRIBING) for each in statements):
                self._attach_descriptions(script)
        self._define_free_units()
        self._report_mistakes(has_imported=bool(imported))
        is_empty = all(isinstance(each.node, tree.Separator) for each in main.statements)
        needs_top = (is_empty or not main.is_library) and not self.event_trees
        if not self.tops and needs_top and not any(map(_may_be_toplevel, others[0])):
            self.missing_top = self._missing_top(main)

    def _report_syntax(self, script: Script) -> None:
        for problem in script.problems:
            self.report(problem, fatal=True)
        for parsed, offset in script.faulty:
            if _is_query(parsed.node) and script is not self.scripts[0]:
                continue
            for problem in parsed.errors:
                # A statement that did not parse could have said anything about any event.
                self.report(problem.shifted(offset), fatal=not _is_query(parsed.node))

    def _definition(self, parsed: Parsed, component: str | None = None) -> Definition:
        key = parsed if component is None else (component, parsed)
        definition = self.definitions.get(key) or self.earlier.definitions.get(key)
        if definition is None:
            assert isinstance(parsed.node, DEFINING)
            definition = define(parsed.node, parsed.description)
        self.definitions[key] = definition
        return definition

    def _define_events(self, script: Script) -> list[Statement]:
        """Records each definition of an event, and returns the other statements."""
        others = []
        events, offsets, origins, known = self.events, self.offsets, self.origins, self.earlier.definitions
        for statement in script.outer:
            parsed, offset = statement
            if definition := known.get(parsed):
                self.definitions[parsed] = definition
            elif isinstance(parsed.node, DEFINING):
                definition = self._definition(parsed)
            else:
                others.append(statement)
                continue
            event = definition.event
            name = event.name
            if name in events or name in self.instances:
                self._redefine(statement, definition)
                continue
            events[name], offsets[name], origins[name] = event, offset, definition
            if definition.problems:
                self.mistakes += [(problem.shifted(offset), event) for problem in definition.problems]
        return others

    def _redefine(self, statement: Statement, definition: Definition) -> None:
        event, offset = definition.event, statement.offset
        if event.name not in self.events:
            span = event.word.span(offset)
            self.report(
                Diagnostic("duplicate-definition", "error", f"`{event.name}` names an instance too.", span), fatal=True
            )
        is_sound = not definition.problems and not (event.name in self.origins and self.origins[event.name].problems)
        self.define(event, offset, statement.span, sound=is_sound)

    def _expand_instances(self, places: dict[Place, int]) -> None:
        for name, template in self.components.items():
            for index, parsed in enumerate(template.body):
                if isinstance(parsed.node, DEFINING):
                    for problem in self._definition(parsed, name).problems:
                        self.report(problem.shifted(places[name, index]))
        statements = [each for script in self.scripts for each in script.instances]
        if not self._fits(statements):
            return self._give_up(statements)
        spans: dict[str, Statement] = {}
        for statement in statements:
            parsed, offset = statement
            node = parsed.node
            assert isinstance(node, tree.Instance)
            component = self.components.get(node.component.text)
            if (first := spans.setdefault(node.name.text, statement)) is not statement:
                self.report(repeated(f"`{node.name.text}`", node.name.span(offset), first.span, False), fatal=True)
                continue
            expansion = self.earlier.expansions.get(parsed)
            if expansion is None or expansion.component is not component:
                problems = list(instance_problems(node, self.components))
                for problem in problems:
                    self.report(problem.shifted(offset), fatal=True)
                if problems or component is None or component.depth > MAX_DEPTH:
                    self._give_up([statement])
                    continue
                expansion = Expansion(parsed, component, self._definition, expansion)
            self.expansions[parsed], places[HERE] = expansion, offset
            self._take_expansion(expansion, places)
        return None

    def _fits(self, instances: Sequence[Statement]) -> bool:
        size = sum(len(script.outer) for script in self.scripts)
        if size > MAX_STATEMENTS:
            self.report(_too_large("With its imports, the model has", Span(0, 0)), fatal=True)
            return False
        for statement in instances:
            assert isinstance(statement.node, tree.Instance)
            if component := self.components.get(statement.node.component.text):
                size += component.size
            if size > MAX_STATEMENTS:
                self.report(_too_large("With this instance, the model expands to", statement.span), fatal=True)
                return False
        return True

    def _give_up(self, instances: Sequence[Statement]) -> None:
        for parsed, offset in instances:
            assert isinstance(parsed.node, tree.Instance)
            self.add(Event(parsed.node.name.text, "broken", parsed.node.name), offset)

    def _take_expansion(self, expansion: Expansion, places: dict[Place, int]) -> None:
        offsets = map(places.__getitem__, expansion.places)
        if len(expansion.by_name) == len(expansion.events) and self.events.keys().isdisjoint(expansion.by_name):
            self.events.update(expansion.by_name)
            self.offsets.update(zip(expansion.by_name, offsets, strict=True))
        else:
            for event, offset in zip(expansion.events, offsets, strict=True):
                self.define(event, offset)
        self.instances.update(expansion.instances)
        self.origins.update(expansion.definitions)
        for parameter, place in expansion.parameters:
            self.define_parameter(Parameter(*parameter[:3], places[place], *parameter[4:7]))
        for subject, formula, place in expansion.propagations:
            self.propagations.append(Propagation(subject, formula, places[place]))
        for problem, place, event in expansion.problems:
            self.mistakes.append((problem.shifted(places[place]), event))

    def _take(self, statement: Statement, *, is_main: bool) -> None:
        """Records a statement that defines no event."""
        node, offset = statement.node, statement.offset
        if isinstance(node, tree.Assignment):
            if problem := bad_parameter_name(node.name):
                self.report(problem.shifted(offset), fatal=True)
            else:
                parameter = Parameter(
                    node.name.text, node.name, node.value, offset, description=statement.parsed.description
                )
                self.define_parameter(parameter._replace(ends=node.ends, ends_offset=offset), statement.span)
        elif isinstance(node, tree.CanFail):
            self.propagations.append(Propagation(node.name, node.formula, offset))
            if node.name.text not in self.events and "." not in node.name.text and node.name.text not in self.instances:
                self.add(Event(node.name.text, "basic", node.name), offset)
        elif isinstance(node, tree.Param):
            message = (
                f"The parameter `{node.name.text}` has no value, which is not supported: write `{node.name.text} = …;`."
            )
            self.report(Diagnostic("unsupported", "error", message, node.name.span(offset)))
        elif isinstance(node, tree.Mission):
            mission = Parameter(MISSION, Word(MISSION, node.value.start, node.value.end), node.value, offset)
            if is_main:
                self._set_mission(mission, statement)
            else:
                self.other_missions.append(mission)
        elif isinstance(node, tree.ModelMeasure) and is_main:
            self._set_measure(MeasureChoice(node.value, offset), statement)
        elif isinstance(node, tree.Toplevel) and is_main:
            self._set_tops([Word(word.text, *word.span(offset)) for word in (node.name, *node.others)], statement)
        elif _is_query(node):
            if is_main:
                self.queries.append(statement)
        elif isinstance(node, tree.Broken) and node.name and node.name.text not in self.events:
            self.add(Event(node.name.text, "broken", node.name), offset)

    def _set_mission(self, mission: Parameter, statement: Statement) -> None:
        if self.mission is None:
            self.mission = mission
            return
        first, second = self.mission.expression, mission.expression
        are_plain = first.operator == second.operator == "number" and first.unit == second.unit
        same = float(first.text) == float(second.text) if are_plain else written(first) == written(second)
        self.report(repeated("The mission time", mission.span, self.mission.span, same, statement.span), fatal=True)

    def _set_tops(self, words: list[Word], statement: Statement) -> None:
        if self.tops:
            same = [word.text for word in words] == [word.text for word in self.tops]
            problem = repeated("The top event", words[0].span(), self.tops[0].span(), same, statement.span)
            advice = "" if same else " Name several in one statement, as in `toplevel A B;`."
            self.report(problem._replace(message=problem.message + advice), fatal=True)
        self.tops = self.tops or words

    def _set_measure(self, choice: MeasureChoice, statement: Statement) -> None:
        first = self.measure_choice = self.measure_choice or choice
        if first is not choice:
            span, earlier = choice.value.span(choice.offset), first.value.span(first.offset)
            same = written(first.value) == written(choice.value)
            self.report(repeated("The measure", span, earlier, same, statement.span), fatal=True)

    def _define_free_units(self) -> None:
        """Defines a parameter for the unit in `2/week` and its like, unless the model has one of that name.

        Such a word is no reserved unit, so it is parsed as a parameter's name.
        """
        for script in self.scripts:
            for found in _PER_FREE_UNIT.finditer(script.source.text):
                if found[1] not in self.parameters and _is_in_expression(script, script.source.base + found.start(1)):
                    word = Word(found[1], *found.span(1))
                    one = tree.Expression("number", word.start, word.end, (), "1", word.text.lower())
                    self.parameters[word.text] = Parameter(word.text, word, one, script.source.base, "file")

    def _report_mistakes(self, *, has_imported: bool) -> None:
        """Reports the mistakes in definitions.

        A gate first drops each `fdep` or its like that it lists, and is then checked anew.
        """
        has_any = has_imported or any(_is_ignored(each.event) for each in self.definitions.values())
        skipped = {name for name, event in self.events.items() if _is_ignored(event)} if has_any else set()
        trimmed = {}
        if skipped:
            for name, event in self.events.items():
                if event.kind in GATE_KINDS and not skipped.isdisjoint(event.inputs) and name in self.origins:
                    words = tuple(word for word in event.mentions() if word.text not in skipped)
                    trimmed[name] = event._replace(inputs=tuple(word.text for word in words), input_words=words)
        self.events.update(trimmed)
        gates = {name: event for name, event in trimmed.items() if event.kind == "gate"}
        checked_anew = gates.keys() | self.merged
        mistakes = [(problem, event) for problem, event in self.mistakes if event.name not in checked_anew]
        for name, gate in gates.items():
            node = self.origins[name].node
            assert node is not None
            found = (*repeated_inputs(gate), *input_count_problems(gate, node))
            mistakes += [(problem.shifted(self.offsets[name]), gate) for problem in found]
        for problem, event in mistakes:
            members = event.inputs if event.operator == "ccf" else ()
            self.report(problem, event.name, *members, fatal=event.operator == "fdep")

    def _missing_top(self, main: Script) -> Diagnostic:
        used = {name for event in self.events.values() for name in event.inputs}
        own = (each.node.name.text for each in main.outer if isinstance(each.node, tree.Gate))
        roots = [
            name for name in dict.fromkeys(own) if self.events[name].kind in ("gate", "dynamic") and name not in used
        ]
        newline = "\r\n" if "\r\n" in main.source.text else "\n"
        fixes = tuple(
            Fix(f"Make `{name}` the top event", (Edit(Span(0, 0), f"toplevel {spell(name)};{newline}"),))
            for name in roots[:3]
        )
        if roots[1:]:
            every = Edit(Span(0, 0), f"toplevel {' '.join(map(spell, roots))};{newline}")
            fixes += (Fix(f"Make {listed(roots)} the top events", (every,)),)
        message = f"The model has no top event. Add `toplevel {spell(roots[0]) if roots else 'NAME'};`."
        return Diagnostic(
            "missing-toplevel", "error", message, self.span(roots[0]) if roots else Span(0, 0), fixes=fixes
        )

    def _attach_descriptions(self, script: Script) -> None:
        """Gives a doc comment above `toplevel`, `canfail`, `mission` or `measure` to the next event named."""
        pending = ""
        for parsed, _ in script.outer:
            pending = parsed.description or pending
            if isinstance(parsed.node, tree.Mission | tree.ModelMeasure) or not pending:
                continue
            if isinstance(parsed.node, (tree.Toplevel, tree.CanFail, *DEFINING)):
                event = self.events.get(parsed.node.name.text)
                if event and not event.description:
                    self.events[event.name] = event._replace(description=pending)
            pending = ""


_DESCRIBING = (tree.Toplevel, tree.CanFail, tree.Mission, tree.ModelMeasure)


def _is_ignored(event: Event) -> bool:
    return event.kind == "dependency" and not event.factors


def _is_in_expression(script: Script, offset: int) -> bool:
    """Whether a parameter's name starts here, and not a word in a comment or a path."""
    index = script.index_before(offset)
    if index < 0:
        return False
    node, start = script.statements[index].node, script.statements[index].offset
    values = tree.expressions_with_arguments(node)
    return any(start + name.start == offset for value in values for name in value.names())


def _too_large(what: str, span: Span) -> Diagnostic:
    return Diagnostic("syntax-error", "error", f"{what} more than the limit of {MAX_STATEMENTS:,} statements.", span)


def _is_query(node: tree.Node) -> bool:
    return isinstance(node, tree.Query) or (isinstance(node, tree.Broken) and node.is_query)


def _may_be_toplevel(statement: Statement) -> bool:
    node = statement.node
    return (
        isinstance(node, tree.Broken)
        and not node.is_query
        and (node.name is None or node.name.text.lower().startswith("top"))
    )
