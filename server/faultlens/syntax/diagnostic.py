"""What every layer uses to say that something is wrong, and how to mend it."""

from typing import Literal, NamedTuple

from faultlens.syntax.source import Span

Severity = Literal["error", "warning", "note"]


class Edit(NamedTuple):
    span: Span
    text: str


class Fix(NamedTuple):
    title: str
    edits: tuple[Edit, ...]


class Related(NamedTuple):
    span: Span
    message: str


class Diagnostic(NamedTuple):
    code: str
    severity: Severity
    message: str
    span: Span
    related: tuple[Related, ...] = ()
    fixes: tuple[Fix, ...] = ()
    unnecessary: bool = False

    def shifted(self, offset: int) -> "Diagnostic":
        return self._replace(
            span=self.span.shifted(offset),
            related=tuple(Related(span.shifted(offset), message) for span, message in self.related),
            fixes=tuple(
                Fix(title, tuple(Edit(span.shifted(offset), text) for span, text in edits))
                for title, edits in self.fixes
            ),
        )


def replacement(title: str, span: Span, text: str) -> tuple[Fix, ...]:
    """The `fixes` of a diagnostic that one edit mends."""
    return (Fix(title, (Edit(span, text),)),)


def syntax_error(message: str, span: Span, fixes: tuple[Fix, ...] = ()) -> Diagnostic:
    return Diagnostic("syntax-error", "error", message, span, fixes=fixes)
