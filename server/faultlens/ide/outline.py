"""The outline and the folding ranges of one file."""

from collections.abc import Iterator, Mapping, Sequence

from faultlens.model.components import DEFINING
from faultlens.model.expressions.text import written
from faultlens.model.graph import Event
from faultlens.model.reading.definitions import define
from faultlens.present import wording
from faultlens.syntax import tree
from faultlens.syntax.script import Block, Script
from faultlens.syntax.source import Span
from faultlens.syntax.tokens import comments
from faultlens.syntax.tree import Statement, Word
from faultlens.tuples import NamedTuple


class Entry(NamedTuple):
    name: str
    # An event's kind; or query, parameter, component, instance, eventtree, sequence or import.
    kind: str
    detail: str
    extent: Span
    selection: Span
    children: "Sequence[Entry]" = ()


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool = False


# Ends a paragraph.
_BREAK = Fold(-2, -2)


def outline(script: Script, known: Mapping[str, Event]) -> list[Entry]:
    """A file's entries in the order of its text. Events are taken from `known` where possible, to save time."""
    entries = [each for statement in script.outer if (each := _entry(script, statement, known))]
    return sorted([*entries, *_blocks(script, script.blocks)], key=lambda each: each.extent)


def _blocks(script: Script, blocks: list[Block]) -> Iterator[Entry]:
    for block in blocks:
        keyword, name, formals = block.opening
        if name:
            children = [each for statement in block.body if (each := _entry(script, statement, {}))]
            detail = block.head.parsed.description or ", ".join(each.key.text for each in formals)
            yield _named(name, keyword, detail, block.head)._replace(extent=block.span, children=children)


def _named(word: Word, kind: str, detail: str, statement: Statement) -> Entry:
    # The protocol forbids a blank name.
    name = word.text if word.text.strip() else f'"{word.text}"'
    return Entry(name, kind, detail, statement.span, word.span(statement.offset))


def _entry(script: Script, statement: Statement, known: Mapping[str, Event]) -> Entry | None:
    node, span, description = statement.node, statement.span, statement.parsed.description
    if isinstance(node, DEFINING):
        event = known.get(node.name.text)
        event = event if event and event.word is node.name else define(node, description).event
        return _named(node.name, event.kind, event.description or wording.kind_of(event), statement)
    if isinstance(node, tree.Query):
        start, end = span.shifted(-script.source.base)
        return Entry(" ".join(script.source.text[start:end].split())[:80], "query", description, span, span)
    if isinstance(node, tree.CanFail):
        return _named(node.name, "basic", "canfail", statement)
    if isinstance(node, tree.Assignment):
        return _named(node.name, "parameter", description or written(node.value), statement)
    if isinstance(node, tree.Instance):
        return _named(node.name, "instance", description or node.component.text, statement)
    if isinstance(node, tree.Sequence):
        return _named(node.name, "sequence", description or f"→ {node.end_state.text}", statement)
    return _named(node.path, "import", "import", statement) if isinstance(node, tree.Import) else None


def folds(script: Script) -> list[Fold]:
    """Blocks, long statements, runs of comments, paragraphs of statements, and the queries after `---`."""
    source, base = script.source, script.source.base

    def lines(start: int, end: int) -> tuple[int, int]:
        return source.position(base + start)[0], source.position(base + end)[0]

    # The line with the `}` stays in sight.
    blocks = [Fold(first, last - 1) for first, last in (lines(*each.span.shifted(-base)) for each in script.blocks)]
    found: list[Fold] = []
    paragraphs: list[Fold] = []
    position = 0
    for statement in [*script.statements, None]:
        start, end = statement.span.shifted(-base) if statement else (len(source.text), len(source.text))
        for comment in comments(source.text, Span(position, start)):
            _extend(found, Fold(*lines(comment.start, comment.end), True))
        position = end
        if source.text.startswith("---", start):
            paragraphs += (Fold(*lines(start, len(source.text.rstrip()))), _BREAK)
        elif statement and isinstance(statement.node, tree.Opening | tree.Closing):
            paragraphs.append(_BREAK)
        elif start < end:
            found.append(Fold(*lines(start, end)))
            _extend(paragraphs, found[-1])
    # An editor folds one range from each line, so the first that starts there wins.
    every = reversed([*blocks, *found, *paragraphs])
    return sorted({each.first_line: each for each in every if each.last_line > each.first_line}.values())


def _extend(runs: list[Fold], new: Fold) -> None:
    if runs and runs[-1].is_comment == new.is_comment and new.first_line <= runs[-1].last_line + 1:
        runs[-1] = runs[-1]._replace(last_line=new.last_line)
    else:
        runs.append(new)
