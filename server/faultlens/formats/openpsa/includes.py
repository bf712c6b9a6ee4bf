"""Puts the files of a model together, following XInclude and the standard's own `<include>`."""

import os
import re
from collections.abc import Callable, Sequence
from urllib.parse import unquote

from faultlens.formats.files import REMOTE
from faultlens.formats.openpsa.document import (
    MAX_DEPTH,
    MAX_ELEMENTS,
    ROOTS,
    Document,
    Element,
    NotAModel,
    Refusal,
    parse_document,
)
from faultlens.model.errors import FileError
from faultlens.syntax.source import Source

MAX_NESTING = 50
_CONTAINERS = (*ROOTS, "define-fault-tree", "define-component", "model-data")
_STEP = re.compile(r"""(//?)([\w-]+|\*)(?:\[@name\s*=\s*(?:'([^']*)'|"([^"]*)")\])?""")
_MOST_STEPS = 5 * MAX_ELEMENTS


class Documents:
    """The XML files of a model. Each is read once, so an element included twice is the same object both times."""

    def __init__(self, named: Sequence[Source], open_source: Callable[[str], Source]) -> None:
        self.sources = list(named)
        self.read: dict[str, Document] = {}
        self._open_source = open_source
        self._sources = {os.path.realpath(source.name): source for source in named}
        self._refused: dict[str, Refusal] = {}
        self._unfinished: list[str] = []
        self._included_whole: set[Element] = set()
        self._extents: dict[Element, tuple[int, int]] = {}
        self._elements = self._steps = 0

    def roots(self) -> tuple[list[Element], list[Refusal]]:
        """The roots of the named files with their includes in place, and the errors.

        A file that another includes whole is left out.
        """
        roots, refusals = [], []
        for source in list(self.sources):
            try:
                roots.append(self._root(source))
            except Refusal as refusal:
                refusals.append(refusal)
        roots = [root for root in roots if root not in self._included_whole]
        refusals += [NotAModel(root) for root in roots if root.tag not in ROOTS]
        return [root for root in roots if root.tag in ROOTS], refusals

    def _root(self, source: Source) -> Element:
        key = os.path.realpath(source.name)
        if key in self._refused:
            raise self._refused[key]
        if key not in self.read:
            self._unfinished.append(key)
            try:
                self.read[key] = self._expanded(source)
            except Refusal as refusal:
                self._refused[key] = refusal
                raise
            finally:
                self._unfinished.pop()
        return self.read[key].root

    def _expanded(self, source: Source) -> Document:
        document = parse_document(source)
        self._elements += document.size
        if self._elements > MAX_ELEMENTS:
            raise _too_large(document.root)
        for parent in document.including:
            children: dict[Element, None] = {}
            for child in parent.children:
                for element in self._included(child, source) if child.is_include else [child]:
                    if element in children and parent.tag not in _CONTAINERS:
                        raise child.invalid(f"puts the same element into `<{parent.tag}>` a second time")
                    children[element] = None
            parent.children = list(children)
        if document.including:
            if document.rebased:
                raise document.rebased[0].unsupported(" with `xml:base` in a file that includes others")
            size, depth = self._extent(document.root)
            if size > MAX_ELEMENTS:
                raise _too_large(document.root)
            if depth > MAX_DEPTH:
                raise document.root.malformed(f"nests deeper than the limit of {MAX_DEPTH} with its includes")
        return document

    def _extent(self, element: Element) -> tuple[int, int]:
        """The number of elements and of levels, as if every include were written out."""
        if element not in self._extents:
            inner = [self._extent(child) for child in element.children]
            self._extents[element] = 1 + sum(size for size, _ in inner), 1 + max((d for _, d in inner), default=0)
        return self._extents[element]

    def _included(self, include: Element, source: Source) -> list[Element]:
        path = _path(include, source)
        key = os.path.realpath(path)
        if key in self._unfinished:
            raise include.invalid(f"makes a loop: `{path}` would include itself")
        if len(self._unfinished) > MAX_NESTING:
            raise include.invalid(f"goes beyond the limit of {MAX_NESTING} files within each other")
        not_a_model = include.invalid(f"names `{path}`, which is not an Open-PSA file")
        if key not in self._sources:
            try:
                self._sources[key] = self._open_source(path)
            except FileError as error:
                raise Refusal("invalid-value", str(error), include.span) from None
            self.sources.append(self._sources[key])
        # A diagnostic inside another kind of file would quote it.
        if not re.match(r"[\s\ufeff]*<", self._sources[key].text):
            raise not_a_model
        try:
            root = self._root(self._sources[key])
        except NotAModel:
            raise not_a_model from None
        selected = self._selected(include, root, path) if "xpointer" in include.attributes else [root]
        if selected in ([root], root.children):
            self._included_whole.add(root)
        if selected == [root] and root.tag in ROOTS:
            selected = root.content()
        self._spend(len(selected), include)
        return selected

    def _selected(self, include: Element, root: Element, path: str) -> list[Element]:
        pointer = include.required("xpointer")
        whole = re.fullmatch(r"xpointer\(\s*(.+?)\s*\)", pointer)
        if not whole or _STEP.sub("", whole[1]):
            raise include.unsupported(f" with `{pointer}`: write a plain path, such as `xpointer(/opsa-mef/*)`")
        top = Element("", {}, 0)
        top.children, found = [root], [top]
        for slashes, tag, single, double in _STEP.findall(whole[1]):
            candidates: dict[Element, None] = {}
            for parent in found:
                below = list(parent.walk())[1:] if slashes == "//" else parent.children
                self._spend(len(below), include)
                candidates.update(dict.fromkeys(below))
            found = [each for each in candidates if tag in ("*", each.tag)]
            if name := single or double:
                found = [each for each in found if each.attributes.get("name") == name]
        if not found:
            raise include.invalid(f"selects nothing in `{path}` with `{pointer}`")
        return found

    def _spend(self, steps: int, include: Element) -> None:
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise _too_large(include)


def _too_large(element: Element) -> Refusal:
    return element.malformed(f"takes the model's files beyond the limit of {MAX_ELEMENTS:,} elements")


def _path(include: Element, source: Source) -> str:
    is_xinclude = "href" in include.attributes or ":" in include.tag
    name = unquote(include.required("href")) if is_xinclude else include.required("file")
    if include.attributes.get("parse", "xml") != "xml":
        raise include.unsupported(' except with `parse="xml"`')
    if REMOTE.match(name) or "\0" in name:
        raise include.unsupported(f" with the address `{name}`: give the path of a local file")
    if source.name in ("<text>", "<stdin>"):
        raise include.unsupported(" in a text that is not a file, since it has no folder to look in")
    return os.path.normpath(os.path.join(os.path.dirname(source.name), name.replace("\\", "/")))
