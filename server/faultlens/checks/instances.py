"""A mistake inside a component is found in each instance. It is told once, with the instances that it concerns."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from faultlens.model.components import Component
from faultlens.model.graph import Model
from faultlens.model.lookup import component_at, enclosing, statement_at, users_of
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, Related
from faultlens.syntax.patterns import lazy
from faultlens.syntax.source import Span
from faultlens.syntax.words import listed

_CONCERNS = " This concerns the instance"
_NAMED = lazy(r"`([^`]+)`")
_MOST_NAMED = 8
_MOST_RELATED = 20
# These codes are about a component's text, and not about any instance of it.
_OF_THE_TEXT = ("syntax-error", "stray-semicolon", "unused-parameter", "encoding", "recursive-component")


def without_instances(message: str) -> str:
    return message.partition(_CONCERNS)[0]


class Merger:
    def __init__(self, model: Model) -> None:
        self.model = model

    def merged(self, problems: Iterable[Diagnostic]) -> Iterator[Diagnostic]:
        if not self.model.instances:
            yield from problems
            return
        groups: dict[tuple[str, str, Span], list[Diagnostic]] = {}
        for problem in problems:
            groups.setdefault((problem.code, problem.severity, problem.span), []).append(problem)
        for (code, _, span), group in groups.items():
            component = None if code in _OF_THE_TEXT else component_at(self.model, span.start)
            if component:
                yield self._as_one(group, component)
            else:
                yield from group

    def _as_one(self, group: list[Diagnostic], component: Component) -> Diagnostic:
        concerned = {name: problem for problem in group for name in self._concerned(problem, component)}
        # Without any sign of an instance, the mistake is in the template, and so in all of them.
        concerned = concerned or dict.fromkeys(self._instances.get(component, ()), group[0])
        if not concerned:
            return group[0]
        name, first = next(iter(concerned.items()))
        local = {problem.message.replace(f"`{each}.", "`") for each, problem in concerned.items()}
        message = first.message if len(local) > 1 or len(concerned) == 1 else next(iter(local))
        message += f"{_CONCERNS}{'s' if len(concerned) > 1 else ''} {listed(list(concerned), _MOST_NAMED)}."
        related = list(first.related)
        if len(local) > 1:
            message += f" The details are those of `{name}`."
            for other, problem in list(concerned.items())[1:_MOST_RELATED]:
                span = self.model.span(other) if other in self.model.events else problem.span
                related.append(Related(span, f"in `{other}`: {problem.message}"))
        fixes = first.fixes if all(each.fixes == first.fixes for each in concerned.values()) else ()
        return first._replace(message=message, related=tuple(related), fixes=fixes)

    def _concerned(self, problem: Diagnostic, component: Component) -> list[str]:
        model = self.model

        def holders(events: Iterable[str]) -> list[str]:
            return [each.name for name in events for each in enclosing(model, name) if each.component is component]

        named = [name for name in _NAMED.findall(problem.message)[:1] if name in model.events]
        if found := holders(named) or holders(self._spoiled.get(problem, ())):
            return found
        statement = statement_at(model, problem.span.start)
        if statement and isinstance(statement.node, tree.Assignment):
            local = statement.node.name.text
            return [name for name in self._instances.get(component, ()) if f"{name}.{local}" not in model.values]
        # An event outside concerns the instances that use it.
        return holders(user for name in named for user in users_of(model, name))

    @cached_property
    def _spoiled(self) -> dict[Diagnostic, list[str]]:
        result: dict[Diagnostic, list[str]] = {}
        for name, problem in self.model.spoiled.items():
            result.setdefault(problem, []).append(name)
        return result

    @cached_property
    def _instances(self) -> dict[Component, list[str]]:
        result: dict[Component, list[str]] = {}
        for name, instance in self.model.instances.items():
            result.setdefault(instance.component, []).append(name)
        return result
