"""A parameter that nothing uses, or an argument that its component ignores."""

from collections.abc import Iterator

from faultlens.checks.edits import list_deletion, statement_deletion
from faultlens.model.components import Component
from faultlens.model.graph import Model
from faultlens.model.lookup import arguments_of, component_at, statement_at
from faultlens.solving.options import Options
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, Fix
from faultlens.syntax.script import Block, Script
from faultlens.syntax.source import Source, Span

CODE = "unused-parameter"


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    # A statement with a mistake may have been meant to use it.
    if any(each.severity == "error" and each.code != "missing-toplevel" for each in model.diagnostics):
        return
    scripts = [each for each in model.scripts if each.source not in model.libraries]
    yield from _of_the_model(model, scripts)
    for script in scripts:
        for block in script.blocks:
            if component := component_at(model, block.span.start):
                yield from _of_a_component(block, component)
    yield from _ignored_arguments(model, scripts)


def _unused(message: str, span: Span) -> Diagnostic:
    return Diagnostic(CODE, "warning", message, span, unnecessary=True)


def _of_the_model(model: Model, scripts: list[Script]) -> Iterator[Diagnostic]:
    unused = {name for script in scripts for name in script.assigned}
    for script in model.scripts:
        if unused:
            unused -= script.used_parameters
    for component in model.components.values():
        unused -= component.outer_parameters
    if unused and len(model.scripts) < len(model.sources):
        # Tables and files of other formats may use them too.
        unused.difference_update(*(each.data.names for each in model.events.values() if each.data and not each.scope))
        others = (each.expression for each in model.parameters.values() if each.origin == "file")
        unused.difference_update(name.text for each in others for name in each.names())
    for parameter in sorted((model.parameters[name] for name in unused), key=lambda each: each.span):
        yield _unused(f"The parameter `{parameter.name}` is not used, so its value changes nothing.", parameter.span)


def _of_a_component(block: Block, component: Component) -> Iterator[Diagnostic]:
    for name, formal in component.formals.items():
        if not component.roles[name]:
            message = f"`{component.name}` does not use its parameter `{name}`, so an argument for it changes nothing."
            yield _unused(message, formal.key.span(block.head.offset))
    if component.parameters:
        used = {name for parsed in (component.head, *component.body) for name in parsed.parameters}
        for parsed, offset in block.body:
            if isinstance(parsed.node, tree.Assignment) and (word := parsed.node.name).text not in used:
                yield _unused(f"The parameter `{word.text}` is not used in `{component.name}`.", word.span(offset))


def _ignored_arguments(model: Model, scripts: list[Script]) -> Iterator[Diagnostic]:
    """Warns of each argument that a library's component ignores, since the library itself gets no warning."""
    libraries = (each for each in model.scripts if each.source in model.libraries)
    held = (component_at(model, block.span.start) for script in libraries for block in script.blocks)
    ignoring = {each for each in held if each and not all(each.roles.values())}
    if not ignoring:
        return
    for statement in (each for script in scripts for each in script.statements):
        component, arguments = arguments_of(model, statement.node)
        if component and component in ignoring:
            for key in (each.key for each in arguments if not component.roles[each.key.text]):
                message = f"`{component.name}` does not use its parameter `{key.text}`, so this changes nothing."
                yield _unused(message, key.span(statement.offset))


def fixes(model: Model, diagnostic: Diagnostic) -> tuple[Fix, ...]:
    statement = statement_at(model, diagnostic.span.start)
    # Other models may use what an imported file defines.
    if statement is None or statement.offset >= Source.STRIDE:
        return ()
    if isinstance(statement.node, tree.Assignment):
        return (Fix(f"Remove `{statement.node.name.text}`", tuple(statement_deletion(model, statement))),)
    component, formals = arguments_of(model, statement.node)
    if component is None or not isinstance(statement.node, tree.Opening):
        return ()
    name = next(each.key.text for each in formals if each.key.span(statement.offset) == diagnostic.span)
    # It may be passed on, to a component that ignores it in turn.
    if any(name in parsed.parameters for parsed in component.body):
        return ()
    edits = []
    for other in (each for script in model.scripts for each in script.statements):
        taker, arguments = arguments_of(model, other.node)
        if taker is component:
            keys = [each.key.text for each in arguments]
            edits += [list_deletion(model, other, arguments, keys.index(name))] if name in keys else []
    return (Fix(f"Remove `{name}` and its arguments", tuple(edits)),)
