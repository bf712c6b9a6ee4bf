"""Drops unknown values from a message. The protocol says to ignore them, but lsprotocol refuses the whole message."""

from collections.abc import Callable, Sequence
from typing import Any, get_args, get_origin, get_type_hints

Structure = Callable[[Any, Any], object]


def _fits(value: Any, kind: Any, structure: Structure) -> bool:
    try:
        structure(value, kind)
    except Exception:  # the converter's hooks raise all sorts
        return False
    return True


def known_part(value: Any, kind: Any, structure: Structure) -> Any:
    """The JSON value without the smallest parts that keep it from being read as the type `kind`."""
    if _fits(value, kind, structure):
        return value
    for choice in (kind, *get_args(kind)):
        if isinstance(value, list) and get_origin(choice) in (list, Sequence):
            (inner,) = get_args(choice)
            items = (known_part(each, inner, structure) for each in value)
            return [each for each in items if _fits(each, inner, structure)]
        if isinstance(value, dict) and hasattr(choice, "__attrs_attrs__"):
            fields = {name.replace("_", ""): inner for name, inner in get_type_hints(choice).items()}
            kinds = {key: fields[key.lower()] for key in value if key.lower() in fields}
            parts = {key: known_part(value[key], inner, structure) for key, inner in kinds.items()}
            return {key: each for key, each in parts.items() if _fits(each, kinds[key], structure)}
    return value
