"""Reads a unit as a heading or a cell writes it, such as `1/h`, `h⁻¹` or `per 10^6 hours`."""

import re
from functools import lru_cache

from faultlens.formats.tables.spellings import FILLERS, MULTIPLES, PER_WORDS, UNIT_WORDS
from faultlens.syntax.units import UNITS
from faultlens.tuples import NamedTuple

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_UNIT = re.compile(
    r"(?:\*?(?:10\^?|1?e)(?P<scale>-\d{1,2})\*?)?"
    r"(?P<per>1?/(?:(?:10\^|1?e\+?)(?P<many>\d{1,2})|1(?P<zeros>(?:,?000)+))?)?"
    r"(?P<word>[^\W\d_]*|%)(?P<inverse>\^?-1)?"
)


class SheetUnit(NamedTuple):
    """A unit of the language, times a power of ten."""

    name: str = ""
    exponent: int = 0
    is_per_demand: bool = False

    @property
    def is_scale(self) -> bool:
        """Whether it is only a power of ten, or nothing, and so leaves the unit open."""
        return not self.name and not self.is_per_demand

    @property
    def power(self) -> int:
        return UNITS[self.name].power if self.name else 0


def with_plain_signs(text: str) -> str:
    """The text with `^` before raised digits, `*` for each sign of multiplication, and `-` for the minus sign."""
    text = re.sub(r"[⁰¹²³⁴-⁹⁻⁺]+", lambda found: f"^{found[0].translate(_RAISED)}", text)
    return re.sub(r"[×·⋅]|(?<![^\W\d])[xX](?=\s*1)", "*", text).replace("−", "-")


@lru_cache(maxsize=1024)
def unit_in(text: str) -> SheetUnit | None:
    """The unit that a text spells, or None."""
    words = re.findall(r"[^\W\d_]+|\S", with_plain_signs(text.lower()).strip("()[] ").replace("p.a.", "/a"))
    kept = (word for word in words if word not in (*FILLERS, "(", ")"))
    spelled = "".join("/" if w in PER_WORDS else f"e{MULTIPLES[w]}" if w in MULTIPLES else w for w in kept)
    if spelled == "-":
        return SheetUnit()
    found = _UNIT.fullmatch(re.sub(r"^per(?!cent)", "/", spelled).rstrip("."))
    if not found or (found["per"] and found["inverse"]) or not (found["word"] or (found["scale"] and not found["per"])):
        return None
    word, exponent = UNIT_WORDS.get(found["word"], found["word"]), int(found["scale"] or 0)
    exponent -= int(found["many"] or 0) + (found["zeros"] or "").count("0")
    name = f"/{word}" if word and (found["per"] or found["inverse"]) else word
    return SheetUnit(name, exponent, bool(found["word"]) and not name) if not name or name in UNITS else None


def combined(first: SheetUnit | None, second: SheetUnit) -> SheetUnit | None:
    """What two statements on one unit amount to, such as `×10⁻⁶` and `1/h`. None where they contradict each other."""
    if first is None or first == second:
        return second
    if not first.is_scale and not second.is_scale:
        is_same = UNITS.get(first.name) == UNITS.get(second.name) and first[1:] == second[1:]
        return first if is_same else None
    return (second if first.is_scale else first)._replace(exponent=first.exponent + second.exponent)
