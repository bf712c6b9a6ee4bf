"""An event without a statement, where that looks like a slip."""

import re
from collections.abc import Callable, Iterator

from faultlens.checks.edits import insertion_after
from faultlens.model.graph import Model
from faultlens.model.lookup import component_at, event_at, place_of, statement_at
from faultlens.model.queries import naming_hint
from faultlens.solving.options import Options
from faultlens.syntax.advice.spelling import is_near, is_typo
from faultlens.syntax.diagnostic import Diagnostic, Edit, Fix, Related, replacement
from faultlens.syntax.patterns import lazy
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Gate, Statement
from faultlens.syntax.words import QUOTES, is_keyword, normalise, spell

CODE = "undeclared-event"

_NOT_DIGITS = lazy(r"\D+")
_FOREIGN_GATE = lazy(r"\d+oo\d+d?|inhibit", re.IGNORECASE)
_SHORTEST_TYPO = 4
_MOST_CANDIDATES = 100


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    undeclared = [event.name for event in model.unusual if not event.declared and event.kind == "basic"]
    if not undeclared:
        return
    mostly_declared = len(undeclared) < len(model.laws) or 2 * len(undeclared) < _count_basic(model)
    similar = _Similar(model, undeclared)
    hints = naming_hint(set(undeclared), model.events) if len(model.sources) > len(model.scripts) else {}
    for name in undeclared:
        span, used = place_of(model, name), f"`{name}` has no statement, so it is a basic event without data."
        component, is_text = component_at(model, span.start), model.script_at(span.start) is not None
        own = [*component.events, *component.formals] if component else []
        if is_text and model.text(span).lower() == "not":
            message = (
                f"`{name}` negates nothing here: it is read as one more input, a basic event without data. "
                "A negation is a gate of its own, such as `NotB not B;`."
            )
            yield Diagnostic(CODE, "warning", message, span)
        elif name in hints:
            yield Diagnostic(CODE, "warning", f"{used} {hints[name]}", span)
        elif close := next((each for each in sorted(own) if is_typo(name, each) and each != name), None):
            typo = replacement(f"Change to `{close}`", span, spell(close)) if _is_written(model, name, span) else ()
            yield Diagnostic(CODE, "warning", f"{used} Did you mean `{close}`?", span, (), typo)
        elif close := similar.to(name, is_typo):
            # In a component, one of its own events may hide the name that is meant.
            can_mend = is_text and _is_written(model, name, span) and close not in own
            typo = replacement(f"Change to `{close}`", span, spell(close)) if can_mend else ()
            related = (Related(model.span(close), f"`{close}` is defined here"),)
            yield Diagnostic(CODE, "warning", f"{used} Did you mean `{close}`?", span, related, typo)
        elif close := similar.to(name, is_near):
            related = (Related(model.span(close), f"`{close}` is defined here"),)
            yield Diagnostic(CODE, "warning", f"{used} `{close}` is similar, but may be another event.", span, related)
        elif _reads_as_keyword(model.text(span)):
            yield Diagnostic(
                CODE,
                "warning",
                f"{used} It looks like a keyword. A gate has only one: is a `;` or another gate missing?",
                span,
            )
        elif mostly_declared and not model.fatal:
            yield Diagnostic(CODE, "warning", used, span)


def _count_basic(model: Model) -> int:
    return sum([event.kind == "basic" for event in model.events.values()])


def _is_written(model: Model, name: str, span: Span) -> bool:
    """Whether the text at the span spells the name. One that is put together from an argument is written nowhere."""
    return normalise(model.text(span).strip(QUOTES)) == name


def fixes(model: Model, diagnostic: Diagnostic) -> tuple[Fix, ...]:
    start = diagnostic.span.start
    word, statement, script = event_at(model, start), statement_at(model, start), model.script_at(start)
    if word is None or statement is None or script is None or not _is_written(model, word.text, diagnostic.span):
        return ()
    if _reads_as_keyword(model.text(diagnostic.span)):
        # Declaring it would silence the warning and keep the wrong gate.
        return _negation_fix(model, statement, diagnostic.span) if word.text.lower() == "not" else ()
    title, line, block = f"Declare `{word.text}` as a basic event", f"{spell(word.text)};", script.block_at(start)
    if block is None:
        return (Fix(title, (insertion_after(model, statement, line),)),)
    outside = insertion_after(model, script.statements[script.index_before(block.span.end - 1)], line)
    if block.opening.keyword != "component" or statement is block.head:
        return (Fix(title, (outside,)),)
    own = insertion_after(model, statement, line)
    return Fix(f"{title} that all instances share", (outside,)), Fix(f"{title} of each instance", (own,))


def _reads_as_keyword(written: str) -> bool:
    return is_keyword(written) or _FOREIGN_GATE.fullmatch(written) is not None


def _negation_fix(model: Model, statement: Statement, span: Span) -> tuple[Fix, ...]:
    """The fix that turns a `not` among a gate's inputs into a gate of its own.

    Only in a plain `and` or `or`, and before a plain name, is it clear what `not` was to negate.
    """
    gate = statement.node
    if not isinstance(gate, Gate) or gate.keyword.text not in ("and", "or"):
        return ()
    negated = next((word for word in gate.inputs if word.start + statement.offset >= span.end), None)
    others = [word for word in gate.inputs if word.text.lower() != "not"]
    if negated not in others or negated is None or any(is_keyword(word.text) for word in others):
        return ()
    name, component = f"not_{negated.text}", component_at(model, span.start)
    while name in model.events or (component and (component.defines(name) or name in component.formals)):
        name += "_"
    line = f"{spell(name)} not {spell(negated.text)};"
    edits = (
        Edit(Span(span.start, negated.end + statement.offset), spell(name)),
        insertion_after(model, statement, line),
    )
    return (Fix(f"Negate `{negated.text}` in a gate of its own", edits),)


def _keys(name: str) -> tuple[tuple[str, str], ...]:
    """The buckets in which to look for names that are one typo away.

    One typo leaves the digits alone, and the first letter or the last two as well.
    """
    digits, folded = _NOT_DIGITS.sub("", name), name.casefold()
    return (digits, "$" + folded[-2:]), (digits, folded[:2]), (digits, folded[:1])


class _Similar:
    def __init__(self, model: Model, asked: list[str]) -> None:
        self.buckets: dict[tuple[str, str], list[str]] = {}
        lengths = {len(name) + more for name in asked if len(name) >= _SHORTEST_TYPO for more in (-1, 0, 1)}
        near = {len(name) + more for name in asked for more in (-1, 0, 1)}
        starts, ends = {name[:1].casefold() for name in asked}, {name[-2:].casefold() for name in asked}
        # While one name is being typed, its digits rule out nearly all others at little cost.
        digits = max(_NOT_DIGITS.split(asked[0]), key=len) if len(asked) == 1 and asked[0].isascii() else ""
        alike = (name for name in model.events if digits in name and (len(name) in near or not name.isascii()))
        self.folded = {name.casefold(): name for name in alike if model.events[name].declared}
        for folded, name in self.folded.items():
            if len(name) in lengths and (folded[:1] in starts or folded[-2:] in ends):
                for key in _keys(name):
                    self.buckets.setdefault(key, []).append(name)

    def to(self, name: str, is_close: Callable[[str, str], bool]) -> str | None:
        if name.casefold() in self.folded or len(name) < _SHORTEST_TYPO:
            return self.folded.get(name.casefold())
        candidates = (other for key in _keys(name) for other in self.buckets.get(key, [])[:_MOST_CANDIDATES])
        return next((other for other in candidates if is_close(name, other)), None)
