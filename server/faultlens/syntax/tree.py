"""The syntax tree. Offsets in a node count from its statement's `offset`, so that edits elsewhere reuse it."""

from collections.abc import Iterator
from typing import Literal

from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Span
from faultlens.tuples import NamedTuple

Comparison = Literal["<", "<=", "==", ">=", ">"]
Operator = Literal["event", "group", "not", "and", "or", "implies", "equiv", "xor", "vote", "mcs", "mps", "evidence"]
QueryKind = Literal[
    "exists", "forall", "idp", "sup", "diverse", "models", "satisfying", "mpmcs", "prob", "order", "value"
]


class Word(NamedTuple):
    """A name (`text` is without quotes), a keyword (in lower case) or a value (as written)."""

    text: str
    start: int
    end: int

    def span(self, offset: int = 0) -> Span:
        return Span(self.start + offset, self.end + offset)

    @property
    def formula(self) -> "Formula":
        """The formula that is this name alone."""
        return Formula("event", self.start, self.end, name=self)


class Formula(NamedTuple):
    """A Boolean formula over events. `implies` groups its operands to the right; `group` is a pair of parentheses."""

    operator: Operator
    start: int
    end: int
    operands: "tuple[Formula, ...]" = ()
    name: Word | None = None
    comparison: Comparison = ">="
    k: int = 0
    evidence: tuple[tuple[Word, bool], ...] = ()
    depth: int = 0

    def walk(self) -> "Iterator[Formula]":
        pending = [self]
        while pending:
            formula = pending.pop()
            yield formula
            pending.extend(reversed(formula.operands))

    @property
    def sole_name(self) -> str | None:
        """The event's name if the formula is just one event, perhaps in parentheses; else None."""
        return self.operands[0].sole_name if self.operator == "group" else self.name.text if self.name else None

    def names(self) -> Iterator[Word]:
        for part in self.walk():
            if part.name:
                yield part.name
            yield from (name for name, _ in part.evidence)


class Expression(NamedTuple):
    """The one tree for the arithmetic of every format.

    The operator is one of the model's operations, a measure with its backslash, `group` or `list` for parentheses,
    or a leaf: `number`, `name` (of a parameter, or `mission`), Open-PSA's running `time`, or `invalid` text.
    """

    operator: str
    start: int
    end: int
    operands: "tuple[Expression, ...]" = ()
    # A leaf's text, or the name of a function as it is written.
    text: str = ""
    unit: str = ""
    # The formulas that a measure is taken of.
    formulas: tuple[Formula, ...] = ()
    depth: int = 0

    def span(self, offset: int = 0) -> Span:
        return Span(self.start + offset, self.end + offset)

    @property
    def is_measure(self) -> bool:
        return self.operator.startswith("\\")

    @property
    def has_measure(self) -> bool:
        return any(part.is_measure for part in self.walk())

    @property
    def has_quantile(self) -> bool:
        return any(part.operator == "\\quantile" for part in self.walk())

    def walk(self) -> "Iterator[Expression]":
        pending = [self]
        while pending:
            expression = pending.pop()
            yield expression
            pending.extend(reversed(expression.operands))

    def names(self) -> "list[Expression]":
        return [part for part in self.walk() if part.operator == "name"]

    def shifted(self, offset: int) -> "Expression":
        """The expression with its offsets moved. It must hold no measure, whose formulas would not move."""
        operands = tuple(each.shifted(offset) for each in self.operands)
        return self._replace(start=self.start + offset, end=self.end + offset, operands=operands)


def operation(operator: str, *operands: Expression | int) -> Expression:
    """Builds an expression that stands in no source text. It takes the span of its first operand that is no `int`."""
    start, end = next(((each.start, each.end) for each in operands if not isinstance(each, int)), (0, 0))
    parts = (Expression("number", start, end, text=str(each)) if isinstance(each, int) else each for each in operands)
    return Expression(operator, start, end, tuple(parts))


class Attribute(NamedTuple):
    key: Word
    value: Expression


class Argument(NamedTuple):
    """An argument of an instance, or a component's parameter with its default.

    The text is read both as a value and as an event's name. Its use in the component decides which counts.
    """

    key: Word
    value: Expression | None = None
    # The text read as an event's name, or None if it is no name.
    event: Word | None = None


class Toplevel(NamedTuple):
    name: Word
    others: tuple[Word, ...] = ()


class Mission(NamedTuple):
    value: Expression


class ModelMeasure(NamedTuple):
    """`measure M;`. The value is read as a name, such as `avg`, or as a call, such as `perflight(5 h)`."""

    value: Expression


class Import(NamedTuple):
    path: Word


class Assignment(NamedTuple):
    """The definition of a parameter. `ends` is its design range, within which the designer may choose it."""

    name: Word
    value: Expression
    ends: tuple[Expression, ...] = ()


class Opening(NamedTuple):
    """The head of a block, up to its `{`. It has no name where it did not parse."""

    keyword: Literal["component", "eventtree"]
    name: Word | None
    parameters: tuple[Argument, ...] = ()


class Closing(NamedTuple):
    """The `}` of a block."""


class Instance(NamedTuple):
    name: Word
    component: Word
    arguments: tuple[Argument, ...]


class Sequence(NamedTuple):
    """A line of an event tree. Each heading comes with whether it has failed."""

    name: Word
    headings: tuple[tuple[Word, bool], ...]
    end_state: Word


class Param(NamedTuple):
    """Galileo's `param`, which has no value."""

    name: Word


class Gate(NamedTuple):
    """Any `name keyword inputs` statement, so also `fdep` and the dynamic gates."""

    name: Word
    keyword: Word
    inputs: tuple[Word, ...]


class Tag(NamedTuple):
    """`@key=…`, which attaches text to a basic event. The key's text is without the `@`."""

    key: Word
    values: tuple[Word, ...]


class Basic(NamedTuple):
    name: Word
    attributes: tuple[Attribute, ...]
    tags: tuple[Tag, ...] = ()


class CommonCause(NamedTuple):
    name: Word
    keyword: Word
    attributes: tuple[Attribute, ...]
    members: tuple[Word, ...]


class CanFail(NamedTuple):
    name: Word
    keyword: Word
    formula: Formula


class Query(NamedTuple):
    kind: QueryKind
    formulas: tuple[Formula, ...]
    vector: tuple[Word, ...] = ()
    # The span of the status vector with its braces. If none is written, it is empty and just before `|=`.
    vector_span: Span = Span(0, 0)
    comparison: Comparison | None = None
    threshold: Expression | None = None
    # The left side of a `value` query. One `\prob` or `\order` against a constant has a kind of its own.
    expression: Expression | None = None
    # True for `assert Q`, False for `assert not Q`.
    asserted: bool | None = None
    # The attribute that `\diverse` asks about.
    key: Word | None = None


class Separator(NamedTuple):
    """The `---` before the queries."""


class Broken(NamedTuple):
    """A statement that did not parse. `name` is what it seems to define."""

    name: Word | None
    is_query: bool


Node = (
    Toplevel | Mission | ModelMeasure | Import | Assignment | Param | Gate | Basic | CommonCause | CanFail | Instance
    | Sequence | Opening | Closing | Query | Separator | Broken
)  # fmt: skip


class Parsed:
    """What a piece of text parses to, wherever it stands. Compared by identity, so caches can key on it."""

    __slots__ = ("_parameters", "description", "end", "errors", "node", "start")

    def __init__(self, node: Node, span: Span, description: str, errors: tuple[Diagnostic, ...]) -> None:
        self.node = node
        self.start, self.end = span
        self.description = description
        self.errors = errors
        self._parameters: tuple[str, ...] | None = None

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that the statement uses, also in arguments that may be arithmetic."""
        if self._parameters is None:
            values = expressions_with_arguments(self.node)
            self._parameters = tuple(
                [name.text for each in values if each.operator != "number" for name in each.names()]
            )
        return self._parameters


class Statement(NamedTuple):
    """A parsed statement and where its piece of text (leading comments included) starts in the file."""

    parsed: Parsed
    offset: int

    @property
    def node(self) -> Node:
        return self.parsed.node

    @property
    def span(self) -> Span:
        """From the first word to the semicolon."""
        return Span(self.parsed.start + self.offset, self.parsed.end + self.offset)


def event_names(node: Node) -> Iterator[Word]:
    """Every mention of an event in a statement, its subject first. Arguments are left out."""
    if isinstance(node, Toplevel | Gate | Basic | CommonCause | CanFail | Instance | Sequence | Broken) and node.name:
        yield node.name
    if isinstance(node, Gate):
        yield from node.inputs
    elif isinstance(node, Toplevel):
        yield from node.others
    elif isinstance(node, CommonCause):
        yield from node.members
    elif isinstance(node, CanFail):
        yield from node.formula.names()
    elif isinstance(node, Sequence):
        yield from (*(word for word, _ in node.headings), node.end_state)
    elif isinstance(node, Opening) and node.keyword == "eventtree" and node.name:
        yield node.name
    elif isinstance(node, Query):
        yield from node.vector
        for formula in node.formulas:
            yield from formula.names()


def expressions(node: Node) -> list[Expression]:
    """The arithmetic in a statement. Arguments are left out, and so are the words `true` and `false` as data."""
    if isinstance(node, Basic | CommonCause):
        return [value for key, value in node.attributes if key.text not in ("house", "enabler")]
    if isinstance(node, Query):
        return [each for each in (node.expression, node.threshold) if each]
    if isinstance(node, ModelMeasure):
        return list(node.value.operands)
    if isinstance(node, Assignment):
        return [node.value, *node.ends]
    return [node.value] if isinstance(node, Mission) else []


def expressions_with_arguments(node: Node) -> list[Expression]:
    """The arithmetic in a statement, and the arguments and defaults that may be arithmetic."""
    if isinstance(node, Instance):
        return [each.value for each in node.arguments if each.value]
    if isinstance(node, Opening):
        return [each.value for each in node.parameters if each.value]
    return expressions(node)
