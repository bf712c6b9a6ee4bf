"""Converts between offsets and the protocol's positions, whose columns count UTF-8, UTF-16 or UTF-32 units."""

from lsprotocol import types

from faultlens.syntax.source import Source, Span

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    """The positions in one file. Offsets are those of its model, and so count from the source's base."""

    def __init__(self, source: Source, encoding: str) -> None:
        self.source = source
        self._codec, self._unit = _CODECS[encoding]
        self._ascii = source.text.isascii()

    def length(self, start: int, end: int) -> int:
        if self._ascii:
            return end - start
        base = self.source.base
        return len(self.source.text[start - base : end - base].encode(self._codec, "surrogatepass")) // self._unit

    def place(self, offset: int) -> tuple[int, int]:
        offset = min(offset, self.source.base + len(self.source.text))
        line, column = self.source.position(offset)
        return line, self.length(offset - column, offset)

    def position(self, offset: int) -> types.Position:
        return types.Position(*self.place(offset))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def offset(self, position: types.Position) -> int:
        """The offset of a position. One past the end of its line, or of the text, means that end."""
        if position.line >= len(self.source.line_starts):
            return self.source.base + len(self.source.text)
        start = self.source.base + self.source.line_starts[position.line]
        before = self.source.line_text(position.line)[: position.character]
        if not before.isascii():
            # The most characters that fit, found by bisection since a unit may fall inside a character.
            low, high = 0, len(before)
            while low < high:
                middle = (low + high + 1) // 2
                low, high = (
                    (middle, high) if self.length(start, start + middle) <= position.character else (low, middle - 1)
                )
            before = before[:low]
        return start + len(before)

    def span(self, within: types.Range) -> Span:
        return Span(*sorted((self.offset(within.start), self.offset(within.end))))
