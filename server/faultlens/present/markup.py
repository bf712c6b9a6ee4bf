"""Builds SVG and HTML so that text can only ever be text."""

import os
import re

from markupsafe import Markup as Markup
from markupsafe import escape

from faultlens.formats.xml_text import NOT_IN_XML


def _escaped(value: object) -> str:
    if isinstance(value, Markup):
        return value
    return escape(
        NOT_IN_XML.sub("\ufffd", f"{value:.1f}".removesuffix(".0") if isinstance(value, float) else str(value))
    )


def tag(name: str, /, *content: object, **attributes: object) -> Markup:
    """An element, with its content and attributes escaped unless they are `Markup`.

    `class_` becomes `class`, `data_x` becomes `data-x`, and whatever is None is left out.
    """
    pairs = ((key.rstrip("_").replace("_", "-"), value) for key, value in attributes.items() if value is not None)
    opening = name + "".join(f' {key}="{_escaped(value)}"' for key, value in pairs)
    if name == "meta":
        return Markup(f"<{opening}>")
    return Markup(f"<{opening}>{join(*content)}</{name}>")


def join(*content: object) -> Markup:
    return Markup("".join(_escaped(each) for each in content if each is not None))


def stylesheet(path: str) -> Markup:
    """A CSS file of the package, with each variable replaced by its default, since many SVG viewers know none."""
    with open(os.path.join(os.path.dirname(__file__), os.pardir, path), encoding="utf-8") as file:
        return Markup(re.sub(r"var\(--[\w-]+, ([^()]+)\)", r"\1", re.sub(r"/\*.*?\*/\s*", "", file.read())))
