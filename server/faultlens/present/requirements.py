"""Where each requirement stands, in a word and as CSV."""

from collections.abc import Iterator, Sequence
from enum import IntEnum

from faultlens.analysis.answers import Verdict
from faultlens.formats.spreadsheet import lines, text_cell
from faultlens.present import wording
from faultlens.present.numbers import exact_or_empty


class Standing(IntEnum):
    """Whether a requirement is met. The members are ordered worst first."""

    NOT_MET = 0
    UNDECIDED = 1
    PENDING = 2
    MET = 3
    NO_REQUIREMENT = 4

    @property
    def word(self) -> str:
        return "running…" if self is Standing.PENDING else self.name.lower().replace("_", " ")

    @property
    def is_bad(self) -> bool:
        return self <= Standing.UNDECIDED


def standing_of(verdict: Verdict | None) -> Standing:
    if verdict is None:
        return Standing.PENDING
    return (
        Standing.MET if verdict.requirement_met else Standing.UNDECIDED if verdict.holds is None else Standing.NOT_MET
    )


def standing(verdict: Verdict) -> str:
    """Whether a requirement is met, in a word or two. Empty for a query that is no requirement."""
    return "" if verdict.asserted is None else standing_of(verdict).word


def requirements_csv(verdicts: Sequence[Verdict]) -> Iterator[bytes]:
    rows = [
        [
            str(each.line),
            *(
                text and text_cell(text)
                for text in (each.label, each.query, standing(each), wording.outcome(each, None))
            ),
            exact_or_empty(each.amount.value, each.amount.log),
            exact_or_empty(each.mission),
            str(each.status.is_whole).lower(),
            wording.caveat(each) and text_cell(wording.caveat(each)),
        ]
        for each in verdicts
    ]
    header = ["line", "label", "query", "verdict", "answer", "value", "mission", "complete", "note"]
    return map(str.encode, lines(header, rows, (cell for row in rows for cell in row)))
