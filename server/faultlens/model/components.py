"""Components and their instances: which names a template defines, and what each name means in an instance."""

from collections.abc import Iterator, Mapping
from typing import Literal

from faultlens.syntax import tree
from faultlens.syntax.tree import Parsed
from faultlens.tuples import NamedTuple

Role = Literal["event", "number"]
DEFINING = (tree.Gate, tree.Basic, tree.CommonCause)
# A gate with this many inputs counts as one more statement towards the limit.
_INPUTS_PER_STATEMENT = 10


class Component:
    """A component's template, and what its text alone tells. `nested` has the components of its own instances."""

    def __init__(self, head: Parsed, body: tuple[Parsed, ...], nested: "Mapping[str, Component]") -> None:
        assert isinstance(head.node, tree.Opening) and head.node.name
        self.name, self.head, self.body, self.nested = head.node.name.text, head, body, nested
        self.formals = {each.key.text: each for each in head.node.parameters}
        nodes = [parsed.node for parsed in body]
        self.instances = {node.name.text: node for node in nodes if isinstance(node, tree.Instance)}
        self.events = {node.name.text for node in nodes if isinstance(node, DEFINING)} | self.instances.keys()
        self.basic_events = {node.name.text for node in nodes if isinstance(node, tree.Basic | tree.CommonCause)}
        self.parameters = {node.name.text for node in nodes if isinstance(node, tree.Assignment)}
        self.top = next((node.name for node in nodes if isinstance(node, tree.Toplevel)), None)
        # How the body uses each of its formal parameters, and the parameters that it takes from outside.
        self.roles: dict[str, set[Role]] = {name: set() for name in self.formals}
        self.outer_parameters: set[str] = set()
        for node in nodes:
            for name, role in self._uses(node):
                self._note(name, role)
        for name, formal in reversed(self.formals.items()):
            for other, role in _uses_of(formal, self.roles[name] or {"number"}):
                if other != name:
                    self._note(other, role)
                elif role == "number":
                    self.outer_parameters.add(name)
        inner = [nested[each.component.text] for each in self.instances.values() if each.component.text in nested]
        inputs = sum(len(node.inputs) for node in nodes if isinstance(node, tree.Gate))
        self.size: int = len(body) + len(self.formals) + inputs // _INPUTS_PER_STATEMENT + sum(c.size for c in inner)
        self.depth: int = 1 + max((each.depth for each in inner), default=0)

    def _uses(self, node: tree.Node) -> Iterator[tuple[str, Role]]:
        yield from ((word.text, "event") for word in tree.event_names(node))
        yield from ((name.text, "number") for each in tree.expressions(node) for name in each.names())
        if isinstance(node, tree.Instance) and (component := self.nested.get(node.component.text)):
            for argument in node.arguments:
                yield from _uses_of(argument, component.roles.get(argument.key.text, set()))

    def _note(self, name: str, role: Role) -> None:
        if role == "event":
            if name not in self.events and (formal := self.formal_in(name)):
                self.roles[formal].add(role)
        elif name in self.formals:
            self.roles[name].add(role)
        elif name not in self.parameters:
            self.outer_parameters.add(name)

    def formal_in(self, name: str) -> str | None:
        """The formal parameter that an event's name is, or is a member of."""
        head = name.partition(".")[0]
        if name in self.formals:
            return name
        return head if head in self.formals and head not in self.instances else None

    def defines(self, name: str) -> bool:
        """Whether an event's name in the body means one of the instance's own."""
        return name in self.events or name.partition(".")[0] in self.instances

    def role(self, formal: str) -> Role | None:
        return next(iter(self.roles[formal])) if len(self.roles.get(formal, ())) == 1 else None


def _uses_of(argument: tree.Argument, roles: set[Role]) -> Iterator[tuple[str, Role]]:
    if "event" in roles and argument.event:
        yield argument.event.text, "event"
    elif "number" in roles and argument.value:
        yield from ((name.text, "number") for name in argument.value.names())


class Instance(NamedTuple):
    name: str
    component: Component
    # The event that each formal parameter stands for, and the parameter that each other local name does.
    events: Mapping[str, str]
    scope: Mapping[str, str]

    def event(self, name: str) -> str:
        """The model's name for an event that the component's body names."""
        if name in self.component.events or self.component.defines(name):
            return f"{self.name}.{name}"
        formal = self.component.formal_in(name) if self.events else None
        return self.events[formal] + name[len(formal) :] if formal and formal in self.events else name
