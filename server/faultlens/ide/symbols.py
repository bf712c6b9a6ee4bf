"""What each name in a model's text refers to. Definition, references, highlights and rename all rest on this."""

from collections.abc import Iterator
from typing import Literal

from faultlens.formats.tables.reader import events_in
from faultlens.model.components import DEFINING, Component
from faultlens.model.graph import Model
from faultlens.model.lookup import arguments_of, component_at, instances_of, statement_at
from faultlens.model.parameters import MISSION
from faultlens.syntax import tree
from faultlens.syntax.source import Source, Span
from faultlens.syntax.tree import Expression, Statement, Word
from faultlens.syntax.words import QUOTES
from faultlens.tuples import NamedTuple

Kind = Literal["event", "parameter", "component", "formal"]
_DEFINES_ITS_NAME = (*DEFINING, tree.Instance, tree.Sequence)


class Symbol(NamedTuple):
    """What a name refers to. An instance counts as an event, and a `formal` is a parameter in a component's head."""

    kind: Kind
    name: str
    # The component in which it is defined, if any.
    owner: str = ""


class Use(NamedTuple):
    symbol: Symbol
    # The whole name, such as `A.Sensor`, and where the symbol's part of it starts.
    word: Word
    place: int = 0
    defines: bool = False

    def span(self, model: Model) -> Span:
        """The span of the symbol's part of the name, or of the whole name where the text spells it differently."""
        written = model.text(self.word.span())
        if self.symbol.name == self.word.text or written.strip(QUOTES) != self.word.text:
            return self.word.span()
        start = self.word.start + written.index(self.word.text) + self.place
        return Span(start, start + len(self.symbol.name))


def is_table(source: Source) -> bool:
    return source.name.lower().endswith((".csv", ".tsv"))


def use_at(model: Model, offset: int) -> Use | None:
    """The use of a symbol under the cursor, or just before it."""
    statement = statement_at(model, offset)
    if statement:
        candidates = uses_in(model, statement)
    else:
        candidates = _table_uses(model.source_at(offset)) if is_table(model.source_at(offset)) else iter(())
    found = [each for each in candidates if each.word.start <= offset <= each.word.end]
    started = [each for each in found if each.span(model).start <= offset]
    return max(started, key=lambda each: each.span(model).start, default=found[0] if found else None)


def uses_of(model: Model, symbol: Symbol, within: Source | None = None) -> list[Use]:
    """The uses of a symbol in all the model's files, or only in `within`."""
    found: list[Use] = []
    for source in [within] if within else model.sources:
        script = model.script_at(source.base)
        # Text that is not ASCII may spell a name in another way.
        if source.text.isascii() and symbol.name not in source.text:
            continue
        if script:
            found += (use for each in script.statements for use in uses_in(model, each) if use.symbol == symbol)
        else:
            uses = _table_uses(source) if is_table(source) else _foreign_uses(model, source)
            found += (use for use in uses if use.symbol == symbol)
    return list(dict.fromkeys(found))


def definitions(model: Model, symbol: Symbol) -> list[Span]:
    """Where a symbol is defined. An event without a statement is defined by its first mention."""
    if symbol.kind == "event" and not symbol.owner and symbol.name in model.events:
        if model.events[symbol.name].declared:
            return [model.span(symbol.name)]
        return [use.span(model) for use in uses_of(model, symbol)[:1]]
    return [use.span(model) for use in uses_of(model, symbol) if use.defines]


def uses_in(model: Model, statement: Statement) -> Iterator[Use]:
    node, offset = statement.node, statement.offset
    component = component_at(model, statement.span.start)

    def placed(word: Word) -> Word:
        return Word(word.text, word.start + offset, word.end + offset)

    for number, word in enumerate(tree.event_names(node)):
        defines = number == 0 and isinstance(node, _DEFINES_ITS_NAME)
        yield from (use._replace(defines=defines) for use in _event(model, component, placed(word)))
    for expression in tree.expressions(node):
        yield from _parameters(component, expression, offset)
    if isinstance(node, tree.Assignment):
        yield Use(_parameter(component, node.name.text), placed(node.name), defines=True)
    is_head = isinstance(node, tree.Opening)
    if isinstance(node, tree.Instance):
        yield Use(Symbol("component", node.component.text), placed(node.component))
    elif isinstance(node, tree.Opening) and node.keyword == "component" and node.name:
        yield Use(Symbol("component", node.name.text), placed(node.name), defines=True)
    taker, arguments = arguments_of(model, node)
    for key, value, event in arguments:
        if taker:
            yield Use(Symbol("formal", key.text, taker.name), placed(key), defines=is_head)
        role = taker.role(key.text) if taker else None
        # In `rate = rate`, the default is the model's own.
        own = key.text if is_head else ""
        if event and (role == "event" or (role is None and event.text in model.events)):
            yield from _event(model, None if event.text.partition(".")[0] == own else component, placed(event))
        elif value:
            yield from _parameters(component, value, offset, own)


def _parameter(component: Component | None, name: str) -> Symbol:
    if component and name in component.formals:
        return Symbol("formal", name, component.name)
    return Symbol("parameter", name, component.name if component and name in component.parameters else "")


def _parameters(component: Component | None, expression: Expression, offset: int, outer: str = "") -> Iterator[Use]:
    for leaf in expression.names():
        if leaf.text != MISSION:
            symbol = _parameter(None if leaf.text == outer else component, leaf.text)
            yield Use(symbol, Word(leaf.text, *leaf.span(offset)))


def _event(model: Model, component: Component | None, word: Word) -> Iterator[Use]:
    name = word.text
    if component and component.defines(name):
        yield from _member(component, word, 0)
    elif component and (formal := component.formal_in(name)):
        yield Use(Symbol("formal", formal, component.name), word)
        if name != formal:
            # The member is one of whatever the instances are given.
            given = (model.instances.get(each.events.get(formal, "")) for each in instances_of(model, component))
            for other in dict.fromkeys(each.component for each in given if each):
                yield from _member(other, word, len(formal) + 1)
    else:
        heads = (name[:place] for place, char in enumerate(name) if char == ".") if "." in name else ()
        instance = next((model.instances[each] for each in heads if each in model.instances), None)
        if instance and instance.component.defines(name[len(instance.name) + 1 :]):
            yield Use(Symbol("event", instance.name), word)
            yield from _member(instance.component, word, len(instance.name) + 1)
        else:
            yield Use(Symbol("event", name), word)


def _member(component: Component, word: Word, place: int) -> Iterator[Use]:
    rest = word.text[place:]
    head = rest.partition(".")[0]
    if rest in component.events:
        yield Use(Symbol("event", rest, component.name), word, place)
    elif head in component.instances:
        yield Use(Symbol("event", head, component.name), word, place)
        if inner := component.nested.get(component.instances[head].component.text):
            yield from _member(inner, word, place + len(head) + 1)


def _table_uses(source: Source) -> Iterator[Use]:
    """The uses in a table.

    It is read anew, as the model keeps only one place for an event that is also in a statement.
    """
    for name, event in events_in(source).items():
        yield Use(Symbol("event", name), event.word._replace(text=name), defines=True)
        for key, value in event.given:
            if key.text not in ("house", "enabler"):
                yield from _parameters(None, value, 0)


def _foreign_uses(model: Model, source: Source) -> Iterator[Use]:
    """The uses in a file of another tool's format, as far as the model records their places."""
    for name, event in model.events.items():
        if model.source_at(model.span(name).start) is source:
            offset = model.offsets[name]
            if event.declared:
                yield Use(Symbol("event", name), Word(name, *model.span(name)), defines=True)
            yield from (
                Use(Symbol("event", each.text), Word(each.text, *each.span(offset))) for each in event.mentions()
            )
            for _, value in event.data.given.values() if event.data else []:
                yield from _parameters(None, value, offset)
    for name, parameter in model.parameters.items():
        if model.source_at(parameter.span.start) is source:
            yield Use(Symbol("parameter", name), Word(name, *parameter.span), defines=True)
            yield from _parameters(None, parameter.expression, parameter.offset)
