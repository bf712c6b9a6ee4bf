"""Finds a project's components, and checks them and their instances without expanding any."""

from collections.abc import Iterator, Mapping, Sequence

from faultlens.model.components import Component
from faultlens.model.draft import Draft, repeated
from faultlens.model.traversal import components, shortest_cycle
from faultlens.syntax import tree
from faultlens.syntax.advice.spelling import closest, is_typo
from faultlens.syntax.diagnostic import Diagnostic, Related, replacement
from faultlens.syntax.script import Block, Script
from faultlens.syntax.tree import Word
from faultlens.syntax.units import RESERVED_UNITS
from faultlens.syntax.words import can_name_parameter, listed, spell

MAX_DEPTH = 100
# A statement of a component: its name, and the statement's place in its body. The head is at -1.
Place = tuple[str, int]
Known = dict[tuple[object, ...], tuple[Component, list[tuple[Diagnostic, int]]]]


class Templates:
    """Collects a project's components. An unchanged one stays the same object, so its expansions can be kept."""

    def __init__(self) -> None:
        self._known: Known = {}

    def collect(self, scripts: Sequence[Script], draft: Draft) -> dict[Place, int]:
        """Fills in the draft's components, and returns the offset of each of their statements."""
        blocks = _blocks(scripts, draft)
        uses = {
            name: [each.node.component.text for each in block.body if isinstance(each.node, tree.Instance)]
            for name, block in blocks.items()
        }
        known, self._known, offsets = self._known, {}, {}

        def nested(name: str) -> list[str]:
            return [each for each in uses[name] if each in blocks]

        for members in components(blocks, nested):
            if members[1:] or members[0] in uses[members[0]]:
                draft.report(
                    _recursion(shortest_cycle(members[0], nested(members[0]), nested, members), blocks), fatal=True
                )
            for name in members:
                head, body, _ = blocks[name]
                inner = {
                    each: draft.components[each]
                    for each in uses[name]
                    if each in draft.components and each not in members
                }
                statements = tuple([each.parsed for each in body])
                key = (head.parsed, statements, *inner.values())
                if key not in known:
                    component = Component(head.parsed, statements, inner)
                    known[key] = component, list(_problems(component))
                self._known[key] = draft.components[name], problems = known[key]
                offsets.update({(name, place): each.offset for place, each in enumerate([head, *body], -1)})
                for problem, place in problems:
                    draft.report(problem.shifted(offsets[name, place]), fatal=True)
        for block in blocks.values():
            for statement in block.body:
                if isinstance(statement.node, tree.Instance):
                    for problem in instance_problems(statement.node, draft.components):
                        draft.report(problem.shifted(statement.offset), fatal=True)
        return offsets


def _blocks(scripts: Sequence[Script], draft: Draft) -> dict[str, Block]:
    blocks: dict[str, Block] = {}
    for block in (block for script in scripts for block in script.blocks):
        keyword, name, _ = block.opening
        if keyword == "component" and name and (first := blocks.setdefault(name.text, block)) is not block:
            span = name.span(block.head.offset)
            draft.report(repeated(f"The component `{name.text}`", span, first.head.span, False), fatal=True)
    return blocks


def _recursion(cycle: list[str], blocks: Mapping[str, Block]) -> Diagnostic:
    inner = cycle[1 % len(cycle)]
    span = next(
        each.node.component.span(each.offset)
        for each in blocks[cycle[0]].body
        if isinstance(each.node, tree.Instance) and each.node.component.text == inner
    )
    path = " → ".join(f"`{name}`" for name in [*cycle[:12], cycle[0]])
    return Diagnostic("recursive-component", "error", f"A component cannot hold itself: {path}.", span)


def bad_parameter_name(word: Word) -> Diagnostic | None:
    if can_name_parameter(word.text):
        return None
    why = (
        "is a unit"
        if word.text.lower() in RESERVED_UNITS
        else "is a keyword, or not only letters, digits and `_` after a letter"
    )
    return Diagnostic("invalid-value", "error", f"`{word.text}` {why}, so it cannot name a parameter.", word.span())


def _problems(component: Component) -> Iterator[tuple[Diagnostic, int]]:
    """The mistakes in a component, each with the index of its statement in the body, or -1 for the head."""

    def wrong(message: str, word: Word, code: str = "wrong-argument") -> Diagnostic:
        return Diagnostic(code, "error", message, word.span())

    assert isinstance(component.head.node, tree.Opening)
    for formal in component.head.node.parameters:
        key, roles = formal.key, component.roles[formal.key.text]
        if component.formals[key.text] is not formal or key.text in component.parameters:
            yield wrong(f"The parameter `{key.text}` is defined twice.", key, "duplicate-definition"), -1
        elif key.text in component.events and not roles:
            yield (
                wrong(
                    f"`{key.text}` is both a parameter and an event of `{component.name}`.", key, "duplicate-definition"
                ),
                -1,
            )
        elif len(roles) > 1:
            yield wrong(f"`{key.text}` is used both as an event and as a number.", key), -1
        elif ("event" not in roles and (problem := bad_parameter_name(key))) or (
            problem := _wrong_kind(formal, component)
        ):
            yield problem, -1
    tops = [
        (place, each.node.name) for place, each in enumerate(component.body) if isinstance(each.node, tree.Toplevel)
    ]
    for place, word in tops:
        if word.text != tops[0][1].text:
            yield wrong("The component's top event is defined twice, differently.", word, "duplicate-definition"), place
        elif not component.defines(word.text):
            yield (
                wrong(f"The component `{component.name}` defines no event `{word.text}`.", word, "unknown-event"),
                place,
            )
    for place, parsed in enumerate(component.body):
        if isinstance(parsed.node, tree.Toplevel) and parsed.node.others:
            message = "A component has one top, which an instance's name stands for. Use the others as `X.Name`."
            yield wrong(message, parsed.node.others[0], "invalid-value"), place
        elif isinstance(parsed.node, tree.Assignment) and parsed.node.ends:
            message = "A design range cannot stand in a component. Define the parameter outside, and pass it in."
            yield wrong(message, parsed.node.name, "invalid-value"), place
        elif isinstance(parsed.node, tree.Basic):
            yield from ((problem, place) for problem in _arguments_as_attributes(parsed.node, component))
        elif isinstance(parsed.node, tree.Assignment) and (problem := bad_parameter_name(parsed.node.name)):
            yield problem, place
        elif isinstance(parsed.node, tree.Instance) and component.instances[parsed.node.name.text] is not parsed.node:
            word = parsed.node.name
            yield wrong(f"`{word.text}` is defined twice.", word, "duplicate-definition"), place


def _arguments_as_attributes(node: tree.Basic, component: Component) -> Iterator[Diagnostic]:
    for tag in node.tags:
        # In quotes, it is plainly meant as text.
        for word in (
            each for each in tag.values if each.text in component.formals and each.end - each.start == len(each.text)
        ):
            message = (
                f"An attribute is text, and cannot take the argument `{word.text}`. Give it for each instance, as in "
                f"`X.{node.name.text} @{tag.key.text}=…;`."
            )
            yield Diagnostic("invalid-value", "error", message, word.span())


def _wrong_kind(argument: tree.Argument, component: Component) -> Diagnostic | None:
    key, value, event = argument
    # `0.5` is a name too, but nobody means it as one.
    if (
        value
        and component.role(key.text) == "event"
        and (event is None or (value.operator == "number" and not event.text.isalnum()))
    ):
        message = f"`{component.name}` uses `{key.text}` as an event, so it takes an event's name."
        return Diagnostic("wrong-argument", "error", message, value.span())
    return None


def _mended(code: str, message: str, word: Word, known: Sequence[str], otherwise: str) -> Diagnostic:
    folded = {each.casefold(): each for each in known}
    close = [folded[each] for each in closest(word.text.casefold(), folded, 0.7)]
    if not close or not is_typo(word.text, close[0]):
        return Diagnostic(code, "error", message + otherwise, word.span())
    fixes = replacement(f"Change to `{close[0]}`", word.span(), spell(close[0]))
    return Diagnostic(code, "error", f"{message} Did you mean `{close[0]}`?", word.span(), fixes=fixes)


def instance_problems(node: tree.Instance, known: Mapping[str, Component]) -> Iterator[Diagnostic]:
    component = known.get(node.component.text)
    if component is None:
        yield _mended(
            "unknown-component", f"The model has no component `{node.component.text}`.", node.component, list(known), ""
        )
        return
    given: dict[str, Word] = {}
    missing = [name for name, formal in component.formals.items() if formal.value is None]
    for argument in node.arguments:
        key = argument.key
        if key.text not in component.formals:
            takes = f" It takes {listed(list(component.formals), 10) or 'none'}."
            problem = _mended(
                "wrong-argument",
                f"`{component.name}` has no parameter `{key.text}`.",
                key,
                list(component.formals),
                takes,
            )
            missing = [] if problem.fixes else missing
            yield problem
        elif (first := given.setdefault(key.text, key)) is not key:
            related = (Related(first.span(), "first given here"),)
            yield Diagnostic("wrong-argument", "error", f"`{key.text}` is given twice.", key.span(), related)
        elif wrong := _wrong_kind(argument, component):
            yield wrong
    if missing := [name for name in missing if name not in given]:
        yield Diagnostic(
            "wrong-argument", "error", f"`{component.name}` needs {listed(missing, 10)}.", node.component.span()
        )
    if component.depth > MAX_DEPTH:
        message = f"Components nest deeper here than the limit of {MAX_DEPTH}."
        if component.depth == MAX_DEPTH + 1:
            yield Diagnostic("recursive-component", "error", message, node.component.span())
