"""Renders a report as PDF with Typst. The document goes to `report.typ` as JSON, so no text is ever read as markup."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.util import find_spec
from typing import Literal

import typst

from faultlens.formats.xml_text import NOT_IN_XML
from faultlens.model.errors import FileError
from faultlens.present.markup import stylesheet
from faultlens.report.columns import column_widths, pieces
from faultlens.report.content import Block, Bullets, Document, Grid, Paragraph, Picture, Section, Text, lines_of

Json = dict[str, object]
_FONT_PACKAGES = ("font_source_sans_pro", "noto_cjk_sans_otc")
_FAMILIES = '"Source Sans Pro", "Noto Sans CJK SC"'
# By the kind of picture: its styles, and the points that one of its pixels takes.
_PICTURES = {
    "plot": ("present/plots.css", 0.7),
    "chart": ("present/charts.css", 0.75),
    "tree": ("present/diagram/diagram.css", 0.675),
    "events": ("present/event_tree.css", 0.705),
}
_WITHOUT_GLYPH = "Some characters are in no font of this computer, and print as boxes. The HTML report has them."


def as_pdf(document: Document) -> tuple[bytes, list[str]]:
    """The file, and a warning if some character could not be printed."""
    content = {
        "title": _clean(document.title),
        "author": _clean(document.author),
        "revision": _clean(document.revision),
        "facts": [[name, _text(value)] for name, value in document.facts],
        "heading": _text(document.title),
        "summary": list(map(_block, document.summary)),
        "sections": [_section(number, each) for number, each in document.numbered()],
    }
    inputs = {"document": json.dumps(content)}
    with open(os.path.join(os.path.dirname(__file__), "report.typ"), "rb") as file:
        template = file.read()
    try:
        # The standard for archives also demands that every character has a glyph.
        return _compiled(template, inputs, "a-2b"), []
    except typst.TypstError:
        pass
    try:
        return _compiled(template, inputs, None), [_WITHOUT_GLYPH]
    except typst.TypstError as error:
        raise FileError(f"Cannot lay out the PDF: {error}. Write the report as HTML.") from None


def _compiled(template: bytes, inputs: dict[str, str], standard: Literal["a-2b"] | None) -> bytes:
    return typst.compile(template, font_paths=_fonts(), sys_inputs=inputs, pdf_standards=standard, pdf_tags=False)


@cache
def _fonts() -> typst.Fonts:
    """The fonts that come with Faultlens, and then the computer's own for other writing systems."""
    specs = filter(None, map(find_spec, _FONT_PACKAGES))
    return typst.Fonts(font_paths=[folder for spec in specs for folder in spec.submodule_search_locations or ()])


def _clean(text: str) -> str:
    return NOT_IN_XML.sub("\ufffd", re.sub(r"[\t\r\n]+", " ", text))


def _text(text: Text) -> list[object]:
    """Text in the form that `report.typ` reads.

    A line is whether it is small, and its spans. A span is its style, its link, and the pieces it may be broken into.
    """
    return [
        [is_small, [[span.style, span.link, pieces(_clean(span.text))] for span in spans]]
        for spans, is_small in lines_of(text)
    ]


def _section(number: str, section: Section) -> Json:
    return {
        "number": number,
        "title": _text(section.title),
        "wide": section.wide,
        "blocks": list(_blocks([each for each in section.content if each])),
        "parts": [_section(f"{number}.{place}", each) for place, each in enumerate(section.parts, 1)],
    }


def _blocks(blocks: Sequence[Block]) -> Iterator[Json]:
    return (_block(each) for each in blocks if not (isinstance(each, Picture) and each.only_on == "screen"))


def _block(block: Block) -> Json:
    if isinstance(block, Paragraph):
        return {"type": "paragraph", "kind": block.kind, "text": _text(block.content)}
    if isinstance(block, Bullets):
        return {"type": "bullets", "items": list(map(_text, block.items))}
    if isinstance(block, Grid):
        return {
            "type": "grid",
            "header": [_clean(each.rstrip(">")) for each in block.header],
            "figures": [each.endswith(">") for each in block.header],
            "widths": column_widths(block),
            # A row stays on one page, unless one of the table's may be taller than that.
            "splits": any(_is_long(cell) for row in block.rows for cell in row),
            "cells": [_text(cell) for row in block.rows for cell in row],
        }
    path, scale = _PICTURES[block.kind]
    opening, _, rest = str(block.svg).partition(">")
    size = re.search(r'viewBox="\S+ \S+ (\S+) (\S+)"', opening)
    assert size is not None
    return {
        "type": "picture",
        "svg": f"{opening}><style>{_styles(path)}</style>{rest}",
        "width": float(size[1]) * scale,
        "caption": _text(block.caption),
        "anchor": block.anchor,
    }


def _is_long(cell: Text) -> bool:
    lines = lines_of(cell)
    return len(lines) > 30 or sum(len(span.text) for spans, _ in lines for span in spans) > 700


@cache
def _styles(path: str) -> str:
    return re.sub(r"font-family:[^;]*", f"font-family: {_FAMILIES}", str(stylesheet(path)))
