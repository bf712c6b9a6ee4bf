"""Loads the grammar into Lark, keeping its parse tables in the user's cache folder: building them takes 0.2 s."""

import contextlib
import os
import sys
import zlib
from string import Template
from typing import Any

import lark
import platformdirs

from faultlens.syntax import words
from faultlens.syntax.keywords import GATES, OPENING_KEYWORDS
from faultlens.syntax.measures import LEADING_MEASURES, PROB, QUERY_MEASURES

_STARTS = ["statement", "tops", "figure", "sequence", "opening", "expression"]


def _value(after_unit: str) -> str:
    """The pattern of a value: a run of text that crosses white space only beside an operator or before a unit."""
    run = r"[^\s;={}]+"
    gaps = (
        r"(?<=[-+*\/^(,])\s+(?!\w+\s*=)",
        r"\s+(?=[-+*\/^(),%])(?!--)",
        rf"(?<=[\d.])\s+(?={words.UNIT_WORD}\b{after_unit})",
    )
    return rf"(?![*\/^]){run}(?:(?:{'|'.join(gaps)}){run})*"


def _grammar_path() -> str:
    """An installation has the grammar inside the package, and a checkout has it at its top."""
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    installed = os.path.join(package, "grammar", "faulttree.lark")
    in_checkout = os.path.join(os.path.dirname(os.path.dirname(package)), "grammar", "faulttree.lark")
    return installed if os.path.isfile(installed) else in_checkout


def grammar_text() -> str:
    """The grammar with its `$` placeholders filled in from the patterns that the rest of the package uses too."""
    queries = QUERY_MEASURES.values()
    with open(_grammar_path(), encoding="utf-8") as file:
        return Template(file.read()).substitute(
            vars(words),
            GATES="|".join(GATES),
            OPENINGS="|".join(OPENING_KEYWORDS),
            LEADING_MEASURES="|".join(LEADING_MEASURES),
            # `\prob` has a rule of its own, for its condition.
            PLAIN_MEASURES="|".join(each.keyword for each in queries if not each.needs_flight and each is not PROB),
            FLIGHT_MEASURES="|".join(each.keyword for each in queries if each.needs_flight),
            VALUE=_value(r"(?!\s*=)"),
            # Members follow the factor of a common cause, and may be called `d` or `h`.
            FACTOR=_value(r"(?:\s*[+*\/^),]|\s+-)"),
        )


def _cache_file(grammar: str) -> str:
    version = f"{zlib.crc32(grammar.encode()):08x}-{lark.__version__}-{sys.version_info.minor}"
    return os.path.join(platformdirs.user_cache_dir("faultlens", appauthor=False), f"grammar-{version}")


def load_parser(transformer: Any) -> lark.Lark:
    grammar = grammar_text()
    path = _cache_file(grammar)
    # Lark checks a cache against the grammar, and builds anew when it cannot read or write one.
    lark.logger.disabled = True
    if os.path.isfile(path):
        return lark.Lark(grammar, parser="lalr", start=_STARTS, transformer=transformer, cache=path)
    draft = f"{path}.{os.getpid()}"
    with contextlib.suppress(OSError):
        os.makedirs(os.path.dirname(path), mode=0o700, exist_ok=True)
        parser = lark.Lark(grammar, parser="lalr", start=_STARTS, transformer=transformer, cache=draft)
        os.replace(draft, path)
        return parser
    return lark.Lark(grammar, parser="lalr", start=_STARTS, transformer=transformer)
