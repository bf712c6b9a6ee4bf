"""Attributes: text that is attached to a basic event under a key, and changes no figure."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from faultlens.syntax.words import normalise

Attributes = Mapping[str, str]


@lru_cache(maxsize=1024)
def attribute_key(written: str) -> str:
    """The key that a column's heading or another tool's name stands for, as `@key` writes it."""
    return re.sub(r"\W+", "_", normalise(written).lower()).strip("_") or "attribute"


def gathered(pairs: Iterable[tuple[str, str]]) -> Attributes:
    """Collects pairs of key and text into attributes, joining a repeated key's texts by commas.

    Empty texts are left out.
    """
    found: dict[str, dict[str, None]] = {}
    for key, text in pairs:
        if text := " ".join(text.split()):
            found.setdefault(attribute_key(key), {})[text] = None
    return {key: ", ".join(texts) for key, texts in found.items()}


def values_in(text: str) -> list[str]:
    """An attribute's values, which commas separate."""
    return [value for part in text.split(",") if (value := part.strip())]


def written_attributes(attributes: Attributes) -> str:
    """Attributes as `.ft` text. A double quote becomes a single one, since the language cannot hold it."""
    return " ".join(f'@{key}="{text.replace(chr(34), chr(39))}"' for key, text in attributes.items())
