"""The document that a report is. `html.py` and `pdf.py` render it, and every string in it stays text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from faultlens.analysis.answers import Answer
from faultlens.present.figures import duration
from faultlens.present.markup import Markup
from faultlens.syntax.measures import Measure, Summary
from faultlens.tuples import NamedTuple

Style = Literal["plain", "strong", "code", "good", "bad", "warning", "quiet"]


class Span(NamedTuple):
    text: str
    style: Style = "plain"
    # The anchor that it leads to.
    link: str | None = None


class Line(NamedTuple):
    """Text on a line of its own. A small one is in smaller, quieter type."""

    content: "Text"
    is_small: bool = False


Text = str | Span | Line | Sequence["Text"] | None


class Paragraph(NamedTuple):
    content: Text
    kind: Literal["plain", "small", "caution", "good", "bad"] = "plain"


class Bullets(NamedTuple):
    items: Sequence[Text]


class Grid(NamedTuple):
    """A table. A heading that ends in `>` is over a column of figures, which are never broken."""

    header: Sequence[str]
    rows: Sequence[Sequence[Text]]

    def without_empty_columns(self) -> "Grid":
        kept = [place for place in range(len(self.header)) if any(lines_of(row[place]) for row in self.rows)]
        return Grid([self.header[place] for place in kept], [[row[place] for place in kept] for row in self.rows])


class Picture(NamedTuple):
    svg: Markup
    kind: Literal["plot", "chart", "tree", "events"]
    caption: Text = None
    anchor: str | None = None
    # A large drawing is whole on a screen, and cut into parts on paper.
    only_on: Literal["screen", "paper"] | None = None


Block = Paragraph | Bullets | Grid | Picture


class Section(NamedTuple):
    title: str
    content: Iterable[Block | None] = ()
    parts: Sequence["Section"] = ()
    # Printed on pages turned on their side.
    wide: bool = False


class Document(NamedTuple):
    title: str
    # What the title page says under the title, each after its name.
    facts: Sequence[tuple[str, str]]
    # Printed at the head of each page, beside the title.
    revision: str
    author: str
    summary: Sequence[Block]
    sections: Sequence[Section]
    appendices: Sequence[Section]

    def numbered(self) -> Iterator[tuple[str, Section]]:
        yield from ((str(number), each) for number, each in enumerate(self.sections, 1))
        yield from ((chr(ord("A") + place), each) for place, each in enumerate(self.appendices))


def lines_of(text: Text) -> list[tuple[list[Span], bool]]:
    """Flattens text into its non-empty lines, each as its spans and whether it is in small type."""
    lines: list[tuple[list[Span], bool]] = [([], False)]

    def add(part: Text) -> None:
        if isinstance(part, str | Span):
            span = Span(part) if isinstance(part, str) else part
            lines[-1][0].extend([span] if span.text else [])
        elif isinstance(part, Line):
            lines.append(([], part.is_small))
            add(part.content)
            lines.append(([], False))
        else:
            for each in part or ():
                add(each)

    add(text)
    return [line for line in lines if line[0]]


def small(content: Text) -> Line:
    return Line(content, is_small=True)


def code(text: str) -> Span:
    return Span(text, "code")


def strong(text: str) -> Span:
    return Span(text, "strong")


def sentence(message: str) -> Text:
    """A message of ours as text, with the names between its backticks set as code."""
    return [code(part) if number % 2 else part for number, part in enumerate(re.split(r"`([^`]*)`", message))]


def remark(*messages: str | None) -> Paragraph | None:
    text = " ".join(filter(None, messages))
    return Paragraph(sentence(text), "small") if text else None


def described(name: str, description: str) -> Text:
    return [name, small(description)]


def when_said(measure: Measure, answer: Answer) -> str | None:
    """A sentence that says which time an answer's figures apply to. None if they depend on no time."""
    if answer.mission is None:
        return None
    when = "at the end of" if measure.summary is Summary.AT_END else "over"
    return f"Figures are those {when} the mission, {duration(answer.mission, answer.units)}."
