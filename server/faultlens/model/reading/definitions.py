"""What one statement defines, as far as that can be told without reading the others."""

from typing import cast

from faultlens.model.attributes import gathered
from faultlens.model.data import by_key, read_data
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Event
from faultlens.model.validation import repeated_inputs
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, replacement
from faultlens.syntax.keywords import DYNAMIC_GATES, DYNAMIC_LINKS, FACTOR_KEYS, GATES, REFUSED_GATES
from faultlens.syntax.patterns import lazy
from faultlens.syntax.source import Span
from faultlens.tuples import NamedTuple

_VOTE = lazy(r"(?:([0-9]+)of([0-9]+)|vot([<>=]*)([0-9]+))")
_REFUSED = REFUSED_GATES | {"insp": "inspection module", "pand": "exclusive gate", "por": "exclusive gate"}
_PROBABILITY = lazy(r"pdep\s*=\s*((?:0*\.[0-9]+|[0-9]+\.?[0-9]*)(?:e[-+]?[0-9]{1,3})?)")


class Definition(NamedTuple):
    event: Event
    problems: tuple[Diagnostic, ...] = ()
    # A gate's statement, kept to check it again when its inputs change.
    node: tree.Gate | None = None


def define(node: tree.Gate | tree.Basic | tree.CommonCause, description: str) -> Definition:
    if isinstance(node, tree.Gate):
        return _gate(node, description)._replace(node=node)
    event = Event(node.name.text, "basic", node.name, description=description)
    try:
        if isinstance(node, tree.CommonCause):
            members = tuple(member.text for member in node.members)
            event = event._replace(operator="ccf", inputs=members, input_words=node.members)
            factors, *more = by_key(node.attributes, list(FACTOR_KEYS)).values()
            if more:
                raise BadValue("A common cause takes one of `beta`, `mgl` and `alpha`.", more[0].key)
            # A beta factor makes one event, which has the statement's name.
            return Definition(
                event._replace(kind="basic" if factors.key.text == "beta" else "dependency", factors=factors)
            )
        event = event._replace(given=node.attributes)
        if node.tags:
            texts = ((tag.key.text, value.text) for tag in node.tags for value in tag.values)
            event = event._replace(attributes=gathered(texts))
        data = read_data(node.attributes)
    except BadValue as error:
        return Definition(event, (error.diagnostic,))
    if isinstance(data, bool):
        return Definition(event._replace(kind="house", state=data))
    return Definition(event._replace(data=data))


def _gate(node: tree.Gate, description: str) -> Definition:
    keyword = node.keyword.text
    inputs = tuple([word.text for word in node.inputs])
    event = Event(node.name.text, "gate", node.name, keyword, inputs, node.inputs, description=description)
    if keyword == "fdep":
        problems: tuple[Diagnostic, ...] = ()
        if len(inputs) < 2:
            message = "`fdep` needs a trigger and at least one event that depends on it."
            problems = (Diagnostic("invalid-value", "error", message, node.keyword.span()),)
        return Definition(event._replace(kind="dependency"), problems)
    if vote := _VOTE.fullmatch(keyword):
        comparison = cast(tree.Comparison, {"": ">=", "=": "=="}.get(vote[3] or "", vote[3]))
        event = event._replace(operator="vote", comparison=comparison, k=int(vote[1] or vote[4]))
    elif keyword not in GATES:
        return _dynamic(event, node.keyword)
    return Definition(event, (*repeated_inputs(event), *input_count_problems(event, node)))


def _dynamic(event: Event, keyword: tree.Word) -> Definition:
    def refused(operator: str, code: str, message: str) -> Definition:
        problem = Diagnostic(code, "error", message, keyword.span())
        return Definition(event._replace(kind="unsupported", operator=operator), (problem,))

    operator = "pdep" if keyword.text.startswith("pdep") else keyword.text.removesuffix("-incl").removesuffix("<=")
    if operator in DYNAMIC_GATES:
        return Definition(event._replace(kind="dynamic", operator=operator))
    if operator not in DYNAMIC_LINKS:
        operator = next(word for word in _REFUSED if word in keyword.text)
        return refused(operator, "unsupported", f"The {_REFUSED[operator]} `{keyword.text}` is not supported.")
    if len(event.inputs) < 2:
        needs = "a trigger and at least one event that depends on it" if operator == "pdep" else "at least two events"
        return refused(operator, "ill-formed-gate", f"`{operator}` needs {needs}.")
    if operator != "pdep":
        return Definition(event._replace(kind="dependency"))
    number = _PROBABILITY.fullmatch(keyword.text)
    if number is None or float(number[1]) > 1:
        return refused(operator, "ill-formed-gate", "`pdep` needs a plain number from 0 to 1, as in `pdep=0.3`.")
    given = tree.Attribute(keyword._replace(text="pdep"), tree.Expression("number", *keyword[1:], (), number[1]))
    return Definition(event._replace(kind="dependency", operator=operator, given=(given,)))


def _vote_mismatch(k: int, stated: int, count: int, span: Span) -> Diagnostic:
    message = f"`{k}of{stated}` expects {stated} inputs, but the gate has {count} input{'' if count == 1 else 's'}."
    if count < stated or k > stated:
        # Lowering the count would hide a forgotten input, and make the gate look safer than it is.
        message += " Add what is missing, or work out anew how many must fail."
        return Diagnostic("vote-mismatch", "error", message, span)
    same_failures, same_working = f"{k}of{count}", f"{k + count - stated}of{count}"
    message += (
        f" If all belong, write `{same_failures}` where {k} must still fail, "
        f"or `{same_working}` where {stated - k + 1} must still work."
    )
    fixes = (
        *replacement(f"Change to `{same_failures}`", span, same_failures),
        *replacement(f"Change to `{same_working}`: {stated - k + 1} must still work", span, same_working),
    )
    return Diagnostic("vote-mismatch", "error", message, span, fixes=fixes)


def input_count_problems(event: Event, node: tree.Gate) -> list[Diagnostic]:
    """Checks a gate's keyword against its inputs, of which `event` may have fewer than were written."""
    count, span = len(event.inputs), node.keyword.span()
    if count == 0:
        return [Diagnostic("invalid-value", "error", "This gate has no input but an `fdep`, or the like.", span)]
    if event.operator == "not" and count > 1:
        message = (
            f"`not` takes one input, but has {count}. "
            "`nor` fails when no input fails, and `nand` fails unless all inputs fail."
        )
        return [Diagnostic("invalid-value", "error", message, span)]
    vote = _VOTE.fullmatch(node.keyword.text)
    if vote is None:
        return []
    has = f"the gate has {count} input{'' if count == 1 else 's'}"
    if vote[2] and int(vote[2]) not in (count, len(node.inputs)):
        return [_vote_mismatch(event.k, int(vote[2]), count, span)]
    if event.k > count and not vote[3]:
        return [Diagnostic("vote-mismatch", "error", f"`{vote[0]}` needs {event.k} failures, but {has}.", span)]
    return []
