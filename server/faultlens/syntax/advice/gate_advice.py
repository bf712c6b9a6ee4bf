"""What to say about a word that stands where a gate's type should."""

import re

from faultlens.syntax.advice.spelling import meant_keywords
from faultlens.syntax.diagnostic import Edit, Fix, replacement
from faultlens.syntax.keywords import GATES, LINKS
from faultlens.syntax.source import Span

Advice = tuple[str, tuple[Fix, ...]]

GATE_MEANINGS = GATES | LINKS
_VOTE = re.compile(r"(\d{1,9})[\s_-]*(oo|/|out[\s_-]*of|of)[\s_-]*(\d{1,9})(\w*)", re.IGNORECASE)


def gate_advice(text: str, span: Span) -> Advice | None:
    word = text[span.start : span.end].lower()
    if vote := _VOTE.match(text, span.start):
        return _vote_advice(vote)
    if word in ("inhibit", "inh"):
        hint = " An inhibit gate fails when its input fails and its condition holds, which is an `and` of the two."
        return hint, replacement("Change to `and`", span, "and")
    meant = meant_keywords(word, GATE_MEANINGS)
    if not meant:
        return None
    titles = {each: f"Change to `{each}`" + (f": {GATE_MEANINGS[each]}" if meant[1:] else "") for each in meant}
    fixes = tuple(Fix(title, (Edit(span, each),)) for each, title in titles.items())
    return f" Did you mean {' or '.join(f'`{each}`' for each in meant)}?", fixes


def _vote_advice(vote: re.Match[str]) -> Advice:
    """Advice on a vote such as `2oo3`.

    MooN counts the channels that must work, though some write it for those that must fail.
    """
    m, n, span = int(vote[1]), int(vote[3]), Span(*vote.span())
    rule = " A vote `KofN` fails when at least K of its N inputs fail."
    if vote[4] or not 1 <= m <= n:
        return rule, ()
    working, failing = f"{n - m + 1}of{n}", f"{m}of{n}"
    if working == failing:
        return f"{rule} Did you mean `{failing}`?", replacement(f"Change to `{failing}`", span, failing)
    fixes = (
        Fix(f"Change to `{working}`: {m} of {n} must work, so it fails when {n - m + 1} fail", (Edit(span, working),)),
        Fix(f"Change to `{failing}`: it fails when {m} of {n} fail", (Edit(span, failing),)),
    )
    hint = f"{rule} If {m} of {n} must work, as in MooN, write `{working}`. If {m} must fail, write `{failing}`."
    return hint, fixes[::-1] if vote[2].lower() == "of" else fixes
