"""Shares the width of a page among a table's columns, so that no figure is broken and no name sticks out."""

import re

from wcwidth import wcswidth

from faultlens.report.content import Grid, Span, Text, lines_of

# In points, as `report.typ` sets them.
_PAGE, _PADDING = 493, 9
# The width of a letter in a table: a bound for digits and capitals, of code, and on average in prose.
_LETTER, _CODE, _PROSE = 4.9, 4.6, 4.0
_SMALL = 0.88
# A longer word may be broken anywhere.
_LONGEST_WORD = 22
_WORD = re.compile(r"[^\s-]+-?")
_LONG_WORD = re.compile(rf"([^\s-]{{{_LONGEST_WORD + 1},}})")


def pieces(text: str) -> list[str]:
    """Splits text into pieces between which a line may end, so that a very long word can be broken."""
    if len(text) <= _LONGEST_WORD:
        return [text]
    parts = enumerate(_LONG_WORD.split(text))
    return [piece for place, part in parts for piece in (re.findall(r"\w{1,6}\W*|\W+", part) if place % 2 else [part])]


def column_widths(grid: Grid) -> list[float]:
    """The columns' widths in points. Each gets what its longest word needs; the rest goes to those with long lines."""
    needs = [_needs(title, [row[place] for row in grid.rows]) for place, title in enumerate(grid.header)]
    spare = _PAGE - sum(least for least, _ in needs)
    wishes = [most - least for least, most in needs]
    if spare <= 0 or not any(wishes):
        return [least for least, _ in needs]
    share = min(spare / sum(wishes), 1)
    widths = [least + share * wish for (least, _), wish in zip(needs, wishes, strict=True)]
    # What is still left goes to the text, so that figures stay together.
    texts = [place for place, title in enumerate(grid.header) if not title.endswith(">")] or range(len(widths))
    left = (_PAGE - sum(widths)) / len(texts)
    return [width + left * (place in texts) for place, width in enumerate(widths)]


def _needs(title: str, cells: list[Text]) -> tuple[float, float]:
    """The least width of a column, and that at which most of its lines are whole."""
    is_figure, title = title.endswith(">"), title.rstrip(">")
    least, lengths = _longest_word(Span(title)), [0.0]
    for spans, is_small in (line for cell in cells for line in lines_of(cell)):
        factor = _SMALL if is_small else 1.0
        if (is_figure and not is_small) or all(span.style in ("good", "bad") for span in spans):
            least = max(least, _LETTER * sum(_letters(span.text) for span in spans))
        least = max(least, factor * max(map(_longest_word, spans)))
        lengths.append(
            factor * sum(_letters(each.text) * (_CODE if each.style == "code" else _PROSE + 0.4) for each in spans)
        )
    usual = sorted(lengths)[int(0.9 * len(lengths))]
    return least + _PADDING, max(least, min(usual, _PAGE / 1.5), min(_PROSE * len(title), 70)) + _PADDING


def _longest_word(span: Span) -> float:
    widths = (
        min(_letters(word), _LONGEST_WORD)
        * (_CODE if span.style == "code" else _PROSE + 0.5 if word[1:].islower() else _LETTER)
        for word in _WORD.findall(span.text)
    )
    return max(widths, default=0.0)


def _letters(text: str) -> int:
    return len(text) if text.isascii() else max(wcswidth(text), len(text))
