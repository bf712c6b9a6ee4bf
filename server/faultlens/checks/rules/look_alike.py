"""Two events whose names differ only in case, or in characters that look the same."""

import unicodedata
from collections.abc import Iterator

from faultlens.model.graph import Model
from faultlens.model.lookup import is_spare, place_of
from faultlens.solving.options import Options
from faultlens.syntax.diagnostic import Diagnostic, Related
from faultlens.syntax.patterns import lazy
from faultlens.syntax.words import normalise

CODE = "look-alike"

_CYRILLIC = str.maketrans("АВЕЅІЈКМНОРСТУХԚԜӀаеѕіјорсухԁһԛԝӏ", "ABESIJKMHOPCTYXQWIaesijopcyxdhqwl")
_GREEK = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧϹοινρυϲϳ", "ABEZHIKMNOPTYXCoivpucj")
_LOOKS = _CYRILLIC | _GREEK | str.maketrans("ı‘’ʼ′", "i''''")
_CONTROLS = lazy(r"[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]")
_SPACES = lazy(r"\s+")


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    if _all_differ(list(model.events)):
        return
    seen: dict[str, str] = {}
    for name, event in model.events.items():
        # An Open-PSA formula that is nested in another has a name that nobody wrote.
        if event.kind == "gate" and not event.declared:
            continue
        twins = [seen.setdefault(key, name) for key in (name.casefold(), _looks(name))]
        other = next((twin for twin in twins if twin != name), None)
        if other is None or (is_spare(model, name) and is_spare(model, other)) or _follows(model, name, other):
            continue
        only_case = name.casefold() == other.casefold()
        if only_case and event.kind == "basic" and not event.declared and model.events[other].declared:
            continue  # `undeclared-event` says so, and has the fix.
        how = "differ only in case" if only_case else f"look alike ({_difference(name, other)})"
        message = (
            f"`{name}` and `{other}` {how}, and count as two independent events. "
            "If they are one, spell them the same; if not, rename one."
        )
        related = (Related(place_of(model, other), "the other name"),)
        yield Diagnostic(CODE, "warning", message, place_of(model, name), related)


def _follows(model: Model, name: str, other: str) -> bool:
    """Whether two names are members of two instances, whose own look-alike names get the warning instead."""
    owners = {each.partition(".")[0] for each in (name, other) if "." in each}
    return len(owners) == 2 and all(each in model.instances and each in model.events for each in owners)


def _all_differ(names: list[str]) -> bool:
    """Whether no two names look alike. This settles nearly every model without a Python call for each plain name."""
    folded, joined = set(map(str.casefold, names)), "|".join(names)
    if len(folded) != len(names):
        return False
    if not joined.isprintable() or "  " in joined:
        odd = names
    else:
        odd = [] if joined.isascii() else [name for name in names if not name.isascii()]
    changed = [looks for name in odd if (looks := _looks(name)) != name.casefold()]
    return len(set(changed)) == len(changed) and folded.isdisjoint(changed)


def _looks(name: str) -> str:
    if not name.isascii():
        name = unicodedata.normalize("NFKD", normalise(name)).translate(_LOOKS)
    return _SPACES.sub(" ", _CONTROLS.sub("", name)).casefold()


def _difference(name: str, other: str) -> str:
    odd = [
        char
        for char in name + other
        if not (char.isascii() and char.isprintable()) and (char in name) != (char in other)
    ]
    if not odd:
        return "they differ in spaces or in the script of a letter"
    return f"one has U+{ord(odd[0]):04X} {unicodedata.name(odd[0], '')}".rstrip()
