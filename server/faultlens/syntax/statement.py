"""Parses one statement with the Lark grammar."""

import re
from functools import cache
from typing import cast

from lark import Lark, Token, UnexpectedInput

from faultlens.syntax import tree
from faultlens.syntax.advice.errors import explain
from faultlens.syntax.arithmetic import MAX_NESTING, Children, ExpressionBuilder, TooDeep, end_of, start_of
from faultlens.syntax.diagnostic import Diagnostic, syntax_error
from faultlens.syntax.grammar import load_parser
from faultlens.syntax.keywords import COMMANDS, GATES, MEASURES, STRUCTURES
from faultlens.syntax.plain import simple_value
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Comparison, Expression, Formula, Operator, Query, Word
from faultlens.syntax.words import NAME, QUOTED, QUOTES, is_keyword, normalise

_MEASURE = re.compile(rf"{QUOTED}|(\\(?:{'|'.join(MEASURES)})\b)", re.IGNORECASE)
_ARROW = re.compile(rf"{QUOTED}|(->|→)")
_FORMULA = re.compile(rf"{QUOTED}|(\\|\|=|[⊨∃∀\[=]|\bcanfail\b)", re.IGNORECASE)


def parse_statement(text: str, extent: Span, start: str | None = None) -> tree.Node | Diagnostic:
    """Parses text that ends in `;` or `{` and holds no comments. `extent` is the part that the user wrote."""
    start = start or _start_symbol(text)
    try:
        return cast(tree.Node, _parser().parse(text, start))
    except UnexpectedInput as error:
        return (start == "statement" and (_several_tops(text) or _plain_figure(text))) or explain(error, text, extent)
    except TooDeep:
        return syntax_error(f"This formula nests deeper than the limit of {MAX_NESTING}.", extent)


def _start_symbol(text: str) -> str:
    if any(_MEASURE.findall(text)):
        return "figure"
    return "sequence" if any(_ARROW.findall(text)) and not any(_FORMULA.findall(text)) else "statement"


def _several_tops(text: str) -> tree.Toplevel | None:
    """Parses `toplevel A B;`. None if that fails, or looks more like one top that runs into the next statement."""
    try:
        node = cast(tree.Toplevel, _parser().parse(text, "tops"))
    except UnexpectedInput:
        return None
    written = (text[word.start : word.end] for word in node.others)
    return None if any(is_keyword(each) or each.lower() in STRUCTURES for each in written) else node


def _plain_figure(text: str) -> Query | None:
    """Parses a query of parameters and numbers alone. None if that fails, or looks like a slip in another statement."""
    try:
        query = cast(Query, _parser().parse(text, "figure"))
    except (UnexpectedInput, TooDeep):
        return None
    parts = [part for each in tree.expressions(query) for part in each.walk()]
    return query if parts[1:] and not any(part.operator in (*COMMANDS, *GATES) for part in parts) else None


def parse_expression(text: str, start: int) -> Expression:
    """Parses an expression that stands at the offset `start`. Text that is no expression gives an `invalid` leaf."""
    if simple := simple_value(text, start):
        return simple
    invalid = Expression("invalid", start, start + len(text), text=text)
    try:
        parsed = cast(Expression, _parser().parse(text, "expression"))
    except (UnexpectedInput, TooDeep):
        return invalid
    # A measure has no place in data. The offset is added only now, since it may be far into a table.
    return invalid if parsed.has_measure else parsed.shifted(start)


def parse_ends(text: str, start: int) -> tuple[Expression, ...]:
    """Parses the two ends of a range, `LOW .. HIGH`."""
    low, dots, high = text.partition("..")
    parts = (low, start), (high, start + len(low + dots))
    return tuple(parse_expression(part.strip(), at + len(part) - len(part.lstrip())) for part, at in parts)


@cache
def _parser() -> Lark:
    return load_parser(_Builder())


def _word(token: Token) -> Word:
    return Word(str(token), start_of(token), end_of(token))


def _value(token: Token) -> Expression:
    return parse_expression(str(token), start_of(token))


def _keyword(token: Token) -> Word:
    return Word("".join(token.lower().split()), start_of(token), end_of(token))


def _comparison(token: Token) -> Comparison:
    return cast(Comparison, "==" if token == "=" else str(token))


def _formulas(children: Children) -> tuple[Formula, ...]:
    return tuple(child for child in children if isinstance(child, Formula))


def _compound(operator: Operator, start: int, end: int, operands: tuple[Formula, ...]) -> Formula:
    depth = 1 + max(operand.depth for operand in operands)
    if depth > MAX_NESTING:
        raise TooDeep
    return Formula(operator, start, end, operands, depth=depth)


def _infix(operator: Operator, operands: Children) -> Formula:
    if len(operands) == 1:
        return cast(Formula, operands[0])
    return _compound(operator, operands[0].start, operands[-1].end, tuple(operands))


def _bracketed(operator: Operator, children: Children) -> Formula:
    return _compound(operator, start_of(children[0]), end_of(children[-1]), _formulas(children))


def _figure(left: Expression, comparison: Comparison | None, right: Expression | None) -> Query:
    def is_constant(side: Expression | None) -> bool:
        return side is None or not side.has_measure

    if comparison and right and right.is_measure and is_constant(left):
        left, right = right, left
        comparison = cast(Comparison, comparison.translate(str.maketrans("<>", "><")))
    if left.operator in ("\\prob", "\\order") and is_constant(right):
        return Query(cast(tree.QueryKind, left.operator[1:]), left.formulas, comparison=comparison, threshold=right)
    formulas = tuple(each for side in (left, right) if side for part in side.walk() for each in part.formulas)
    return Query("value", formulas, comparison=comparison, threshold=right, expression=left)


class _Builder(ExpressionBuilder):
    """One method for each rule of the grammar, called as the parser reduces it."""

    def name(self, children: Children) -> Word:
        token = children[0]
        text = token[1:-1] if token.type == "QUOTED" else str(token)
        return Word(normalise(text), token.start_pos, token.end_pos)

    def attribute(self, children: Children) -> tree.Attribute:
        return tree.Attribute(_keyword(children[0]), _value(children[1]))

    def toplevel(self, children: Children) -> tree.Toplevel:
        return tree.Toplevel(children[0])

    def tops(self, children: Children) -> tree.Toplevel:
        return tree.Toplevel(children[0], tuple(children[1:]))

    def mission(self, children: Children) -> tree.Mission:
        return tree.Mission(_value(children[0]))

    def model_measure(self, children: Children) -> tree.ModelMeasure:
        return tree.ModelMeasure(_value(children[0]))

    def import_(self, children: Children) -> tree.Import:
        return tree.Import(_word(children[0])._replace(text=children[0][1:-1]))

    def assignment(self, children: Children) -> tree.Assignment:
        name, value, ends = children
        return tree.Assignment(name, _value(value), parse_ends(ends[2:], start_of(ends) + 2) if ends else ())

    def instance(self, children: Children) -> tree.Instance:
        return tree.Instance(children[0], children[1], children[2] or ())

    def component(self, children: Children) -> tree.Opening:
        return tree.Opening("component", children[0], children[1] or ())

    def eventtree(self, children: Children) -> tree.Opening:
        return tree.Opening("eventtree", children[0])

    def listed(self, children: Children) -> tuple[tree.Argument, ...]:
        return tuple(children[1:-1])

    def piece(self, children: Children) -> list[Token]:
        return [token for child in children for token in ([child] if isinstance(child, Token) else child)]

    def argument(self, children: Children) -> tree.Argument:
        key, tokens = children[0], self.piece(children[1:])
        if not tokens:
            return tree.Argument(key)
        start, text = start_of(tokens[0]), ""
        for token in tokens:
            text = text.ljust(start_of(token) - start) + token
        name = normalise(text[1:-1] if text[0] in QUOTES else text) if re.fullmatch(NAME, text) else ""
        return tree.Argument(key, parse_expression(text, start), Word(name, start, start + len(text)) if name else None)

    def sequence(self, children: Children) -> tree.Sequence:
        return tree.Sequence(children[0], tuple(children[1:-1]), children[-1])

    def heading(self, children: Children) -> tuple[Word, bool]:
        return children[1], children[0] is None

    def param(self, children: Children) -> tree.Param:
        return tree.Param(children[0])

    def gate(self, children: Children) -> tree.Gate:
        return tree.Gate(children[0], _keyword(children[1]), tuple(children[2:]))

    def ccf(self, children: Children) -> tree.CommonCause:
        attributes = tuple(child for child in children if isinstance(child, tree.Attribute))
        members = tuple(children[2 + len(attributes) :])
        return tree.CommonCause(children[0], _keyword(children[1]), attributes, members)

    def canfail(self, children: Children) -> tree.CanFail:
        return tree.CanFail(children[0], _keyword(children[1]), children[2])

    def basic(self, children: Children) -> tree.Basic:
        data = tuple(child for child in children if isinstance(child, tree.Attribute))
        return tree.Basic(children[0], data, tuple(child for child in children if isinstance(child, tree.Tag)))

    def tag(self, children: Children) -> tree.Tag:
        return tree.Tag(_word(children[0])._replace(text=children[0][1:]), tuple(children[1:]))

    def assertion(self, children: Children) -> Query:
        return cast(Query, children[1])._replace(asserted=children[0] is None)

    def exists(self, children: Children) -> Query:
        return Query("exists", _formulas(children))

    def forall(self, children: Children) -> Query:
        return Query("forall", _formulas(children))

    def idp(self, children: Children) -> Query:
        return Query("idp", _formulas(children))

    def sup(self, children: Children) -> Query:
        return Query("sup", (self.event(children[2:]),))

    def diverse(self, children: Children) -> Query:
        key = children[-2]
        return Query("diverse", _formulas(children), key=_word(key) if isinstance(key, Token) else key)

    def vector(self, children: Children) -> Children:
        return children

    def models(self, children: Children) -> Query:
        written, turnstile, formula = children
        words = [_word(part) if isinstance(part, Token) else part for part in written]
        names = tuple(word for word in written if isinstance(word, Word))
        span = Span(words[0].start, words[-1].end) if words else Span(start_of(turnstile), start_of(turnstile))
        return Query("models", (formula,), names, span)

    def satisfying(self, children: Children) -> Query:
        return Query("satisfying", _formulas(children))

    def mpmcs(self, children: Children) -> Query:
        return Query("mpmcs", _formulas(children))

    def assertive(self, children: Children) -> bool:
        return children[0] is None

    def figure(self, children: Children) -> Query:
        asserted, left, sign, right = children
        bound = _value(right) if isinstance(right, Token) else right
        return _figure(left, sign and _comparison(sign), bound)._replace(asserted=asserted)

    def forced(self, children: Children) -> Formula:
        formula = _compound("evidence", children[0].start, end_of(children[-1]), (children[0],))
        return formula._replace(evidence=tuple(children[1:-1]))

    def setting(self, children: Children) -> tuple[Word, bool]:
        return children[0], children[1] == "1"

    def implies(self, children: Children) -> Formula:
        return _infix("implies", children)

    def any_of(self, children: Children) -> Formula:
        return _infix("or", children)

    def all_of(self, children: Children) -> Formula:
        return _infix("and", children)

    def equivalences(self, children: Children) -> Formula:
        left: Formula = children[0]
        for sign, right in zip(children[1::2], children[2::2], strict=True):
            left = _infix("equiv" if sign.type == "EQUIV" else "xor", [left, right])
        return left

    def event(self, children: Children) -> Formula:
        return cast(Word, children[0]).formula

    def negation(self, children: Children) -> Formula:
        return _compound("not", start_of(children[0]), children[1].end, (children[1],))

    def group(self, children: Children) -> Formula:
        return _bracketed("group", children)

    def mcs(self, children: Children) -> Formula:
        return _bracketed("mcs", children)

    def mps(self, children: Children) -> Formula:
        return _bracketed("mps", children)

    def vote(self, children: Children) -> Formula:
        return _bracketed("vote", children)._replace(comparison=_comparison(children[1]), k=int(children[2]))
