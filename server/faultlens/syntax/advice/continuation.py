"""Tells a line that continues a gate's inputs from a statement after a missing `;`."""

import re
from collections import Counter
from functools import cached_property

from faultlens.syntax import tree
from faultlens.syntax.keywords import OPENING_KEYWORDS
from faultlens.syntax.patterns import lazy
from faultlens.syntax.tree import Statement
from faultlens.syntax.words import DEFINING_KEYWORD, END, NAME

_OPENING = lazy(
    rf"(?P<opening>{'|'.join(OPENING_KEYWORDS)}){END}|{NAME}\s*(?P<keyword>{DEFINING_KEYWORD})", re.IGNORECASE
)
# Keywords that are also likely names of events.
_NOUNS = ("spare", "seq", "mutex", "wsp", "csp", "hsp", "por", "mission", "param", "assert")


class Names:
    """How often each name is defined and used, counted only when asked."""

    def __init__(self, statements: list[Statement]) -> None:
        self._nodes = [parsed.node for parsed, _ in statements]

    @cached_property
    def defined(self) -> Counter[str]:
        defining = (tree.Gate, tree.Basic, tree.CommonCause, tree.CanFail)
        return Counter([node.name.text for node in self._nodes if isinstance(node, defining)])

    @cached_property
    def mentioned(self) -> Counter[str]:
        return Counter([word.text for node in self._nodes for word in tree.event_names(node)])


def lists_inputs(before: Statement, line: Statement, text: str, names: Names) -> bool:
    """Whether a line that starts like a statement in fact continues the inputs of the one before it."""
    match, node = _OPENING.match(text, *line.span), line.node
    if match is None:
        return False
    if isinstance(node, tree.Mission) and node.value.operator != "name":
        return False
    word = match["opening"] or match["keyword"]
    if word in names.defined:
        return True
    if word.lower() not in _NOUNS:
        return False
    if isinstance(before.node, tree.Broken) or word in names.mentioned:
        return True
    if not isinstance(node, tree.Gate):
        return not isinstance(node, tree.Param)
    # A real gate is defined once and, unless it is a constraint, used somewhere.
    is_unused = names.mentioned[node.name.text] == 1 and word.lower() not in ("seq", "mutex")
    return is_unused or names.defined[node.name.text] > 1
