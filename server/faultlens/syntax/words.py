"""The lexical rules that more than the grammar needs: names, comments and keywords."""

import re
import unicodedata

# Combining marks count as letters, which `\w` alone would leave out.
BARE = r"[\w\u0300-\u036f\u0900-\u0eff\u3099\u309a]+"
QUOTED = r'"[^"\r\n]*"|[“”„][^"“”\r\n]*[“”]'
NAME = rf"(?:{QUOTED}|{BARE})"
LINE_COMMENT = r"//[^\r\n]*"
BLOCK_COMMENT = r"/\*(?s:.*?)\*/"
# Characters that editors and old tools leave behind and that read as white space.
INVISIBLE = "\ufeff\u200b\x1a"
QUOTES = '"“”„'

STATIC_GATES = ("and", "or", "not", "xor", "nand", "nor")
OPENING_KEYWORDS = ("toplevel", "mission", "param", "assert")
DEFINING_KEYWORD = (
    r"(?:and|or|not|xor|nand|nor|fdep|ccf|canfail|\d+of\d+|vot\s*[<>=]*\s*\d+"
    r"|pand|por|wsp|csp|hsp|spare|seq|mutex|pdep|rdep)\b"
)

_BARE = re.compile(BARE)
_KEYWORD = re.compile(rf"{DEFINING_KEYWORD}|{'|'.join(OPENING_KEYWORDS)}", re.IGNORECASE)
_SPACES = str.maketrans("\u00a0\u202f\u2007", "   ")


def is_keyword(word: str) -> bool:
    return _KEYWORD.fullmatch(word) is not None


def normalise(name: str) -> str:
    """The event that a spelling means: spellings that look alike on screen are one event."""
    return name if name.isascii() else unicodedata.normalize("NFC", name.translate(_SPACES))


def can_spell(name: str) -> bool:
    """Whether a `.ft` file can hold this name and read it back as it is."""
    return bool(name) and not any(char in name for char in '"\r\n') and normalise(name) == name


def spell(name: str) -> str:
    """A name as source text, quoted where it must be or where it would read as a keyword."""
    return name if _BARE.fullmatch(name) and not is_keyword(name) else f'"{name}"'
