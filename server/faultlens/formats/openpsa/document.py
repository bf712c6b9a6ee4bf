"""XML as a tree of elements with their places. Nothing is fetched and no entity is expanded."""

import re
from collections.abc import Iterator
from functools import partial
from xml.parsers import expat

from faultlens.records import dataclass, field
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.patterns import lazy
from faultlens.syntax.source import Source, Span
from faultlens.syntax.tree import Word

MAX_DEPTH = 200
MAX_ELEMENTS = 2_000_000
# The second is XFTA's, as are the constants that are elements of their own.
ROOTS = ("opsa-mef", "open-psa")
CONSTANTS = ("constant", "true", "false")
_ENTITY = lazy(r"&(?!(?:lt|gt|amp|quot|apos);|#)[\w.:-]+;")
_DESCRIPTIVE = ("label", "attributes")
# Nearly all the elements of a large file.
_COMMON = {"basic-event", "gate", "event", "define-gate", "define-basic-event", "and", "or", "not", "float", "label"}


class Refusal(Exception):
    def __init__(self, code: str, message: str, span: Span) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(code, "error", message, span)


class Element:
    __slots__ = ("attributes", "children", "start", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], start: int) -> None:
        self.tag, self.attributes, self.start = tag, attributes, start
        self.children: list[Element] = []
        self.text = ""

    @property
    def span(self) -> Span:
        """The range of the tag's name."""
        return Span(self.start + 1, self.start + 1 + len(self.tag))

    @property
    def is_include(self) -> bool:
        return self.tag == "include" or self.tag.endswith(":include")

    def word(self, text: str) -> Word:
        """A `Word` with this text, at the range of the tag's name."""
        return tuple.__new__(Word, (text, self.start + 1, self.start + 1 + len(self.tag)))

    def required(self, key: str) -> str:
        value = self.attributes.get(key)
        if not value:
            raise self.malformed(f"needs a `{key}` attribute")
        return value

    def content(self, least: int = 0, most: int | None = None) -> "list[Element]":
        """The children other than the label and the attributes."""
        found = [child for child in self.children if child.tag not in _DESCRIPTIVE]
        if len(found) < least or (most is not None and len(found) > most):
            wanted = f"at least {least}" if most is None else str(most) if least == most else f"{least} to {most}"
            raise self.malformed(f"has {len(found)} argument{'' if len(found) == 1 else 's'}, but takes {wanted}")
        return found

    def walk(self) -> "Iterator[Element]":
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def label(self) -> str:
        for child in self.children:
            if child.tag == "label":
                return " ".join(child.text.split())
        return ""

    def annotation(self, name: str) -> str | None:
        """The value of an entry under `<attributes>`."""
        for child in self.children:
            if child.tag == "attributes":
                for entry in child.children:
                    if entry.attributes.get("name") == name:
                        return entry.attributes.get("value")
        return None

    def annotations(self) -> Iterator[tuple[str, str]]:
        """The name and the value of each entry under `<attributes>`."""
        entries = (entry for child in self.children if child.tag == "attributes" for entry in child.children)
        return ((entry.attributes.get("name", ""), entry.attributes.get("value", "")) for entry in entries)

    def boolean(self) -> bool:
        value = self.tag if self.tag in ("true", "false") else self.required("value")
        if value not in ("true", "false", "1", "0"):
            raise self.invalid(f"must be true or false, but is `{value}`")
        return value in ("true", "1")

    def whole(self, key: str) -> int:
        value = self.required(key)
        if not re.fullmatch(r"\+?[0-9]{1,9}", value):
            raise self.invalid(f"needs a whole number as `{key}`, but has `{value}`")
        return int(value)

    def malformed(self, complaint: str) -> Refusal:
        return Refusal("syntax-error", f"`<{self.tag}>` {complaint}.", self.span)

    def invalid(self, complaint: str) -> Refusal:
        return Refusal("invalid-value", f"`<{self.tag}>` {complaint}.", self.span)

    def unsupported(self, advice: str = "") -> Refusal:
        return Refusal("unsupported", f"`<{self.tag}>` is not supported{advice}.", self.span)


class NotAModel(Refusal):
    def __init__(self, root: Element) -> None:
        message = f"`<{root.tag}>` is not an Open-PSA model, whose outermost element is `<opsa-mef>` or `<open-psa>`."
        if root.tag.startswith("define-") or root.tag == "model-data":
            message += " It is one part of such a model: put `<opsa-mef>` around it, or include it from a model."
        elif root.tag == "Workbook":
            message = "This file is a workbook in Excel's XML format, which is not read. Save it as `.xlsx`."
        super().__init__("syntax-error", message, root.span)


@dataclass()
class Document:
    """A file's outermost element, and those that would otherwise need a search through all of it."""

    root: Element
    size: int = 0
    including: dict[Element, None] = field(default_factory=dict)
    with_unit: list[Element] = field(default_factory=list)
    rebased: list[Element] = field(default_factory=list)


def parse_document(source: Source) -> Document:
    """Reads a model, or a part of one that another file may include."""
    if source.text.count("<") - source.text.count("</") > MAX_ELEMENTS:
        message = f"The file has more than the limit of {MAX_ELEMENTS:,} elements."
        raise Refusal("syntax-error", message, Span(source.base, source.base + 1))
    # Editors and mail leave white space before the declaration, which XML forbids.
    text = source.text.lstrip("\ufeff \t\r\n").rstrip("\x1a")
    skipped = len(source.text) - len(source.text.lstrip("\ufeff \t\r\n"))
    base, starts = source.base + skipped, None if text.isascii() else Source("", text).line_starts
    parser = expat.ParserCreate("utf-8")
    stack = [Element("", {}, 0)]
    document = Document(stack[0])

    def here() -> int:
        if starts is None:
            return base + max(parser.CurrentByteIndex, 0)
        return base + starts[min(parser.CurrentLineNumber, len(starts)) - 1] + parser.CurrentColumnNumber

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, base + parser.CurrentByteIndex if starts is None else here())
        document.size += 1
        if len(attributes) == 1 and "name" in attributes:
            attributes["name"] = attributes["name"].strip()
        elif attributes:
            tidy_attributes(element)
        if tag not in _COMMON or not 1 < len(stack) <= MAX_DEPTH:
            check_place(element)
        stack[-1].children.append(element)
        stack.append(element)

    def tidy_attributes(element: Element) -> None:
        attributes = element.attributes
        for key, value in attributes.items():
            # An annotation may hold a name in which the spaces count.
            if key != "value" or element.tag != "attribute":
                attributes[key] = value.strip()
        if "unit" in attributes:
            document.with_unit.append(element)
        if "xml:base" in attributes:
            document.rebased.append(element)

    def check_place(element: Element) -> None:
        if len(stack) == 1 and not (element.tag in (*ROOTS, "model-data") or element.tag.startswith("define-")):
            raise NotAModel(element)
        if element.is_include and not stack[-1].tag.endswith("fallback"):
            document.including[stack[-1]] = None
        if len(stack) > MAX_DEPTH:
            raise element.malformed(f"nests deeper than the limit of {MAX_DEPTH}")

    def characters(data: str) -> None:
        if stack[-1].tag == "label":
            stack[-1].text += data
        elif not data.isspace():
            raise stack[-1].malformed(f"cannot hold the text `{data.strip()[:30]}`")

    def doctype(name: str, system: str | None, public: str | None, has_subset: int) -> None:
        if has_subset or _ENTITY.search(text):
            message = "A DOCTYPE with its own declarations or entities is not supported: write the values out."
            place = base + text.find("<!DOCTYPE")
            raise Refusal("unsupported", message, Span(place, place + 9))

    parser.buffer_text = True
    parser.StartElementHandler = start
    # This pops the stack without a call of Python.
    parser.EndElementHandler = partial(next, iter(stack.pop, None))
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, doctype
    try:
        parser.Parse(text.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        place = min(here(), source.base + len(source.text))
        message = f"This is not well-formed XML: {expat.ErrorString(error.code)}."
        raise Refusal("syntax-error", message, Span(place, place)) from None
    document.root = stack[0].children[0]
    return document
