"""What stands at a place in a model's text."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from faultlens.model.components import Component, Instance
from faultlens.model.graph import Model
from faultlens.syntax import tree
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Argument, Node, Query, Statement, Word, event_names

_USERS: WeakKeyDictionary[Model, dict[str, list[str]]] = WeakKeyDictionary()


def statement_at(model: Model, offset: int) -> Statement | None:
    """The statement at an offset, in any of the model's `.ft` files."""
    script = model.script_at(offset)
    index = script.index_before(offset) if script else -1
    return script.statements[index] if script and index >= 0 and offset <= script.statements[index].span.end else None


def component_at(model: Model, offset: int) -> Component | None:
    script = model.script_at(offset)
    block = script.block_at(offset) if script else None
    if block and block.opening.keyword == "component" and block.opening.name:
        return model.components.get(block.opening.name.text)
    return None


def instances_of(model: Model, component: Component) -> list[Instance]:
    return [each for each in model.instances.values() if each.component is component]


def enclosing(model: Model, name: str) -> list[Instance]:
    """The instances that an event is a member of, outermost first."""
    found, place = [], name.find(".")
    while place >= 0:
        if instance := model.instances.get(name[:place]):
            found.append(instance)
        place = name.find(".", place + 1)
    return found


def users_of(model: Model, name: str) -> Sequence[str]:
    """The events that depend directly on one.

    A half-typed name makes an undeclared event on each keystroke, so those have a quicker search.
    """
    if model.events[name].declared:
        return model.dependents[name]
    if model not in _USERS:
        users: dict[str, list[str]] = {event.name: [] for event in model.unusual if not event.declared}
        has_none = set(users).isdisjoint
        for user in [each for each, inputs in model.dependencies.items() if inputs and not has_none(inputs)]:
            for each in users.keys() & model.dependencies[user]:
                users[each].append(user)
        _USERS[model] = users
    return _USERS[model][name]


def place_of(model: Model, name: str) -> Span:
    """Where an event is defined or first written. For one that only an argument names, that is the argument."""
    event, span = model.events[name], model.span(name)
    if event.declared or not (component := component_at(model, span.start)):
        return span
    makers = [each.name for user in users_of(model, name)[:1] for each in enclosing(model, user)]
    places = [model.span(each).start for each in makers if each in model.events]
    script = model.script_at(span.start)
    if script and (block := script.block_at(span.start)) and component.formals:
        places.append(block.span.start)
    for statement in filter(None, (statement_at(model, place) for place in places)):
        for word in event_arguments(model, statement.node):
            if word.text == name:
                return word.span(statement.offset)
    return span


def event_at(model: Model, offset: int) -> Word | None:
    """The event under the cursor or just before it, with offsets in the file.

    In a component, it is the event of the first instance.
    """
    statement = statement_at(model, offset)
    if statement is None:
        return None
    words = [*event_names(statement.node), *event_arguments(model, statement.node)]
    word = max(
        (each for each in words if each.start <= offset - statement.offset <= each.end),
        key=lambda each: each.start,
        default=None,
    )
    if word is None:
        return None
    name = word.text
    if component := component_at(model, offset):
        instance = next((each for each in model.instances.values() if each.component is component), None)
        if instance is None and (component.defines(name) or component.formal_in(name)):
            return None
        name = instance.event(name) if instance else name
    return Word(name, *word.span(statement.offset)) if name in model.events else None


def arguments_of(model: Model, node: Node) -> tuple[Component | None, tuple[Argument, ...]]:
    """An instance's arguments or a component's defaults, with the component that takes them."""
    if isinstance(node, tree.Instance):
        return model.components.get(node.component.text), node.arguments
    if isinstance(node, tree.Opening) and node.keyword == "component" and node.name:
        return model.components.get(node.name.text), node.parameters
    return None, ()


def event_arguments(model: Model, node: Node) -> list[Word]:
    component, arguments = arguments_of(model, node)
    return [each.event for each in arguments if each.event and component and component.role(each.key.text) == "event"]


def is_spare(model: Model, name: str) -> bool:
    """Whether an event stands unused in a library or a table, which is no cause for a remark."""
    in_library = bool(model.libraries) and model.source_at(model.span(name).start) in model.libraries
    return in_library and name not in model.depended_on and name not in model.tops


def line_of(model: Model, offset: int) -> Span:
    """The line around an offset, without its line break."""
    source = model.source_at(offset)
    line, column = source.position(offset)
    return Span(offset - column, offset - column + len(source.line_text(line)))


def query_at(model: Model, offset: int) -> int | None:
    """The place among the model's queries of the one that holds the offset."""
    statement = statement_at(model, offset)
    return (
        model.queries.index(statement)
        if statement and isinstance(statement.node, Query) and statement in model.queries
        else None
    )
