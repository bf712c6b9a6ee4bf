"""Tells a slip of the fingers from another word. Mere likeness will not do: `xnor` is like `nor`."""

import re
from collections.abc import Iterable

from faultlens.syntax.patterns import lazy

_PARTS = lazy(r"\d+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+")
_LONGEST_TAG = 2


def meant_keywords(typed: str, keywords: Iterable[str]) -> list[str]:
    """The keywords that give `typed` when letters are swapped or doubled, or one is dropped."""
    undoubled = re.sub(r"(.)\1", r"\1", typed)
    return [
        keyword
        for keyword in keywords
        if sorted(typed) == sorted(keyword)
        or undoubled == keyword
        or any(typed == keyword[:place] + keyword[place + 1 :] for place in range(len(keyword)))
    ]


def closest(typed: str, known: Iterable[str], likeness: float = 0.6) -> list[str]:
    """The word that is most like `typed`, if any is alike enough."""
    from difflib import get_close_matches

    return get_close_matches(typed, list(known), 1, likeness)


def is_typo(typed: str, meant: str) -> bool:
    """Whether `typed` is `meant` with one character added, dropped, changed or swapped.

    A difference in case alone is a typo too. One that tells sibling names apart, as in PumpA and PumpB, is not.
    """
    a, b = typed.casefold(), meant.casefold()
    if a == b:
        return True
    same = next((place for place, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[same:], b[same:]
    if a and b and a[1:] == b[1:]:
        # As in pumpa and pumpb, or LHPUMP and RHPUMP.
        ends_word = not typed[same + 1 : same + 2].islower()
        return not ends_word and not _are_siblings(typed, meant)
    is_slip = a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
    return is_slip and not _are_siblings(typed, meant)


def is_near(typed: str, meant: str) -> bool:
    """Whether the names differ in one letter of a word: too doubtful to correct, too close to pass over."""
    changed = [place for place, (x, y) in enumerate(zip(typed.casefold(), meant.casefold(), strict=False)) if x != y]
    if len(typed) != len(meant) or len(changed) != 1:
        return False
    return meant[changed[0] : changed[0] + 1].islower() and not _are_siblings(typed, meant)


def _are_siblings(first: str, second: str) -> bool:
    """Whether two names differ in a number or a short tag, as Pump, PumpA, PumpAB and Pump2 do."""
    a, b = ([part.casefold() for part in _PARTS.findall(name)] for name in (first, second))
    if [part for part in a if part.isdigit()] != [part for part in b if part.isdigit()]:
        return True
    if "".join(a) == "".join(b):
        return False
    if first.isupper() and second.isupper() and (first.startswith(second) or second.startswith(first)):
        return True
    return all(len(part) <= _LONGEST_TAG for part in set(a) ^ set(b))
