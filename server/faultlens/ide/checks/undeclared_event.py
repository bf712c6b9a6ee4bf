"""An event without a statement, where that looks like a slip."""

import re
from collections.abc import Iterator

from faultlens.analysis.options import Options
from faultlens.ide.cursor import event_at, statement_at
from faultlens.ide.edits import insertion_after
from faultlens.model.graph import Model
from faultlens.syntax.diagnostic import Diagnostic, Fix, Related, replacement
from faultlens.syntax.words import is_keyword, spell

CODE = "undeclared-event"

_NOT_DIGITS = re.compile(r"\D+")
_SHORTEST_TYPO = 4
_MOST_CANDIDATES = 100


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    undeclared = [name for name, event in model.events.items() if not event.declared and event.kind == "basic"]
    if not undeclared:
        return
    mostly_declared = 2 * len(undeclared) < sum([event.kind == "basic" for event in model.events.values()])
    similar = _Similar([name for name, event in model.events.items() if event.declared], undeclared)
    for name in undeclared:
        span, used = model.span(name), f"`{name}` has no statement, so it is a basic event without data."
        if close := similar.to(name):
            typo = replacement(f"Change to `{close}`", span, spell(close)) if model.statements else ()
            related = (Related(model.span(close), f"`{close}` is defined here"),)
            yield Diagnostic(CODE, "warning", f"{used} Did you mean `{close}`?", span, related, typo)
        elif is_keyword(model.text(span)):
            yield Diagnostic(
                CODE,
                "warning",
                f"{used} It looks like a keyword. A gate has only one: is a `;` or another gate missing?",
                span,
            )
        elif mostly_declared and not model.fatal:
            yield Diagnostic(CODE, "warning", used, span)


def fixes(model: Model, diagnostic: Diagnostic) -> tuple[Fix, ...]:
    word, statement = event_at(model, diagnostic.span.start), statement_at(model, diagnostic.span.start)
    if word is None or statement is None:
        return ()
    return (
        Fix(f"Declare `{word.text}` as a basic event", (insertion_after(model, statement, f"{spell(word.text)};"),)),
    )


def _keys(name: str) -> tuple[tuple[str, str], ...]:
    """One slip leaves the digits alone, and the first letter or the last two as well."""
    digits, folded = _NOT_DIGITS.sub("", name), name.casefold()
    return (digits, "$" + folded[-2:]), (digits, folded[:2]), (digits, folded[:1])


class _Similar:
    def __init__(self, declared: list[str], asked: list[str]) -> None:
        self.folded = {name.casefold(): name for name in declared}
        self.buckets: dict[tuple[str, str], list[str]] = {}
        lengths = {len(name) + more for name in asked if len(name) >= _SHORTEST_TYPO for more in (-1, 0, 1)}
        starts, ends = {name[:1].casefold() for name in asked}, {name[-2:].casefold() for name in asked}
        # While one name is being typed, its digits rule out nearly all others at little cost.
        digits = next(filter(None, _NOT_DIGITS.split(asked[0])), "") if len(asked) == 1 else ""
        for folded, name in [pair for pair in self.folded.items() if digits in pair[0]]:
            if len(name) in lengths and (folded[:1] in starts or folded[-2:] in ends):
                for key in _keys(name):
                    self.buckets.setdefault(key, []).append(name)

    def to(self, name: str) -> str | None:
        if name.casefold() in self.folded or len(name) < _SHORTEST_TYPO:
            return self.folded.get(name.casefold())
        candidates = (other for key in _keys(name) for other in self.buckets.get(key, [])[:_MOST_CANDIDATES])
        return next((other for other in candidates if _one_slip_apart(name, other)), None)


def _one_slip_apart(typed: str, meant: str) -> bool:
    """One character added, dropped, changed or swapped, unless that is how siblings are told apart."""
    a, b = typed.casefold(), meant.casefold()
    same = next((place for place, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[same:], b[same:]
    if a[1:] == b[1:] and a and b:
        # As in PumpA and PumpB, or valve_l and valve_r.
        ends_word = not typed[same + 1 : same + 2].islower()
        starts_word = not typed[:same][-1:].isalpha() or (typed[same : same + 1] + meant[same : same + 1]).isupper()
        return not (starts_word and ends_word)
    return a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
