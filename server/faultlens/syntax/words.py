"""The lexical rules that more than the grammar needs: names, comments and keywords."""

import re
import unicodedata
from collections.abc import Sequence

from faultlens.syntax.keywords import DYNAMIC_GATES, DYNAMIC_LINKS, GATES, LINKS, OPENING_KEYWORDS, REFUSED_GATES
from faultlens.syntax.patterns import lazy
from faultlens.syntax.units import RESERVED_UNITS, UNITS

# Combining marks count as letters, which `\w` alone would leave out.
LETTER = r"[\w\u0300-\u036f\u0900-\u0eff\u3099\u309a]"
# Inside a name these count for nothing, and elsewhere as white space.
ZERO_WIDTH = r"\u00ad\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff"
DASHES = r"\u02d7\u058a\u1806\u2010-\u2015\u2043\u2212\u2500\u2796\u2e3a\u2e3b\ufe58\ufe63\uff0d"
BARE = rf"{LETTER}+(?:(?:[{ZERO_WIDTH}]+|[-.{DASHES}]){LETTER}+)*"
# Where a keyword ends: `or-1` is a name.
END = rf"(?!\w|[-.{DASHES}]\w)"
IDENTIFIER = rf"(?!\d){LETTER}+"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
UNIT_WORD = f"(?i:{'|'.join(sorted(filter(str.isalpha, UNITS), key=len, reverse=True))})"
RESERVED_UNIT_WORD = f"(?i:{'|'.join(sorted(filter(str.isalpha, RESERVED_UNITS), key=len, reverse=True))})"
QUOTED = r'"[^"\r\n]*"|[“”„][^"“”\r\n]*[“”]'
NAME = rf"(?:{QUOTED}|{BARE})"
LINE_COMMENT = r"//[^\r\n]*"
BLOCK_COMMENT = r"/\*(?s:.*?)\*/"
# Characters that editors and old tools leave behind and that read as white space.
INVISIBLE = rf"{ZERO_WIDTH}\x1a"
QUOTES = '"“”„'
# What follows a `;` where a `///` on the same line describes that statement.
TRAILING_DESCRIPTION = rf"(?:[^\S\r\n]|[{INVISIBLE}]|/\*(?:(?!\*/)[^\r\n])*\*/)*///(?!/)[^\r\n]*"

_DEFINING = "|".join([*GATES, *LINKS, *DYNAMIC_GATES, *DYNAMIC_LINKS, *REFUSED_GATES])
DEFINING_KEYWORD = rf"(?:{_DEFINING}|\d+of\d+|vot\s*[<>=]*\s*\d+)(?:-incl|-excl)?{END}"

_BARE = lazy(BARE)
_KEYWORD = lazy(rf"{DEFINING_KEYWORD}|{'|'.join(OPENING_KEYWORDS)}", re.IGNORECASE)
_SPACES = lazy(r"[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_DASHES = lazy(f"[{DASHES}]")
_UNSEEN = lazy(rf"[{ZERO_WIDTH}\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180d\u3164\uffa0\U000e0000-\U000e0fff]")


def is_keyword(word: str) -> bool:
    return _KEYWORD.fullmatch(word) is not None


def normalise(name: str) -> str:
    """The canonical form of a name, so that spellings that look alike on screen are one event."""
    if name.isascii():
        return name.strip() or name
    seen = _DASHES.sub("-", _SPACES.sub(" ", _UNSEEN.sub("", name)))
    return unicodedata.normalize("NFC", seen).strip() or name


def can_name_parameter(name: str) -> bool:
    return re.fullmatch(IDENTIFIER, name) is not None and name.lower() not in (*RESERVED_UNITS, *OPENING_KEYWORDS)


def can_spell(name: str) -> bool:
    """Whether a `.ft` file can hold this name and read it back as it is."""
    return bool(name) and not any(char in name for char in '"\r\n') and normalise(name) == name


def spell(name: str) -> str:
    """A name as source text, quoted where it must be or where it would read as a keyword."""
    is_bare = (name.isascii() and name.isidentifier()) or _BARE.fullmatch(name)
    return name if is_bare and not is_keyword(name) else f'"{name}"'


def listed(names: Sequence[str], most: int = 3) -> str:
    """The first few names in backticks, for a message, with a count of the rest."""
    shown = ", ".join(f"`{name}`" for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if names[most:] else shown
