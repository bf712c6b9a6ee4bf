"""One `.ft` file: its statements, and the blocks that they form."""

from bisect import bisect_right
from functools import cached_property

from faultlens.syntax import tree
from faultlens.syntax.advice.hidden_breaks import hidden_breaks
from faultlens.syntax.diagnostic import replacement, syntax_error
from faultlens.syntax.parser import Parser
from faultlens.syntax.source import Source, Span
from faultlens.syntax.tree import Statement
from faultlens.tuples import NamedTuple

_NOT_IN_COMPONENTS = {
    tree.Mission: "`mission`",
    tree.ModelMeasure: "`measure`",
    tree.Import: "`import`",
    tree.Query: "A query",
    tree.Param: "`param`",
}
_STRUCTURAL = {tree.Opening, tree.Closing, tree.Sequence}


class Block(NamedTuple):
    head: Statement
    body: list[Statement]
    span: Span

    @property
    def opening(self) -> tree.Opening:
        assert isinstance(self.head.node, tree.Opening)
        return self.head.node


class Script:
    """One parsed `.ft` file. Its offsets count from the start of the model's first file."""

    def __init__(self, source: Source, parser: Parser | None = None) -> None:
        self.source = source
        self.statements = (parser or Parser()).parse(source.text)
        # The problems that no single statement shows, such as an unclosed block.
        self.problems = [each.shifted(source.base) for each in hidden_breaks(source.text, self.statements)]
        if source.base:
            self.statements = [Statement(parsed, offset + source.base) for parsed, offset in self.statements]
        self.kinds = {type(parsed.node) for parsed, _ in self.statements}
        self.blocks: list[Block] = []
        # The statements outside blocks.
        self.outer = self.statements if self.kinds.isdisjoint(_STRUCTURAL) else self._nest()

    def _nest(self) -> list[Statement]:
        outer: list[Statement] = []
        block = None
        for statement in self.statements:
            node = statement.node
            if block and (isinstance(node, tree.Opening) or (isinstance(node, tree.Separator) and _ends(statement))):
                self._leave_unclosed(block)
                block = None
            if isinstance(node, tree.Opening):
                block = Block(statement, [], statement.span)
            elif isinstance(node, tree.Closing):
                if block:
                    self.blocks.append(block._replace(span=Span(block.span.start, statement.span.end)))
                else:
                    self.problems.append(syntax_error("This `}` closes nothing.", statement.span))
                block = None
            elif complaint := _misplaced(node, block):
                self.problems.append(syntax_error(complaint, statement.span))
            else:
                (block.body if block else outer).append(statement)
        if block:
            self._leave_unclosed(block)
        return outer

    def _leave_unclosed(self, block: Block) -> None:
        end = (block.body or [block.head])[-1].span.end
        message = f"This `{block.opening.keyword}` is not closed; expected `}}`. Blocks do not nest."
        # Only an empty block has a sure end.
        fixes = () if block.body else replacement("Insert the missing `}`", Span(end, end), "}")
        self.problems.append(syntax_error(message, block.head.span, fixes))
        self.blocks.append(block._replace(span=Span(block.span.start, end)))

    @cached_property
    def imports(self) -> list[tree.Word]:
        if tree.Import not in self.kinds:
            return []
        found = ((each.node.path, each.offset) for each in self.outer if isinstance(each.node, tree.Import))
        return [tree.Word(word.text, *word.span(offset)) for word, offset in found]

    @cached_property
    def faulty(self) -> list[Statement]:
        return [each for each in self.statements if each.parsed.errors]

    @cached_property
    def instances(self) -> list[Statement]:
        """The statements outside components that make an instance."""
        return (
            [each for each in self.outer if isinstance(each.node, tree.Instance)] if tree.Instance in self.kinds else []
        )

    @cached_property
    def assigned(self) -> list[str]:
        """The names of the parameters that the file defines outside components."""
        if tree.Assignment not in self.kinds:
            return []
        return [parsed.node.name.text for parsed, _ in self.outer if isinstance(parsed.node, tree.Assignment)]

    @cached_property
    def used_parameters(self) -> set[str]:
        """The names of the parameters that the file uses outside components."""
        return {name for parsed, _ in self.outer for name in parsed.parameters}

    @cached_property
    def is_library(self) -> bool:
        """Whether the file has no top, and no gate or event tree outside its components."""
        if any(block.opening.keyword == "eventtree" for block in self.blocks):
            return False
        return not any(isinstance(each.node, tree.Toplevel | tree.Gate) for each in self.outer)

    def index_before(self, offset: int) -> int:
        """The index of the last statement that starts at or before the offset, or -1 if there is none."""
        return bisect_right(self.statements, offset, key=lambda each: each.offset + each.parsed.start) - 1

    def block_at(self, offset: int) -> Block | None:
        index = bisect_right(self.blocks, offset, key=lambda each: each.span.start) - 1
        return self.blocks[index] if index >= 0 and offset < self.blocks[index].span.end else None


def _ends(separator: Statement) -> bool:
    """Whether a separator ends an open block: `---` does, but a stray `;` does not."""
    return not separator.parsed.errors


def _misplaced(node: tree.Node, block: Block | None) -> str | None:
    if block and block.opening.keyword == "eventtree":
        fits = isinstance(node, tree.Sequence | tree.Broken | tree.Separator)
        return None if fits else "Expected a sequence, such as `S1 !Detection Isolation -> Fire;`."
    if isinstance(node, tree.Sequence):
        return "`->` ends a sequence, which must stand in an event tree: `eventtree Initiator { … }`."
    if block and type(node) in _NOT_IN_COMPONENTS:
        return f"{_NOT_IN_COMPONENTS[type(node)]} cannot stand in a component. Move it outside."
    return None
