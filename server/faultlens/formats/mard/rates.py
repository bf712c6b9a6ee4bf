"""Reads the data of basic events from a `.BEI` part."""

from collections.abc import Iterable, Iterator

from faultlens.formats.mard.parts import Block, fields
from faultlens.formats.plant_export import PlantDraft, data, is_number, number
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Event
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.tree import Expression, Word, operation
from faultlens.syntax.words import listed

Row = dict[str, Word]
# The columns of a part that does not name its own.
_COLUMNS = ["name", "fdt", "udc", "udt", "udvalue", "prob", "lambda", "tau", "mission", "init", "pf", "udvalue2"]
_COLUMNS += ["calc.prob", "freq", "analysistype"]
_NEEDED = ("fdt", "prob", "lambda", "mission")
_CONSTANTS = {"<TRUE>": True, "<FALSE>": False}
_PER = {"": "/y", "Y": "/y", "H": "/h"}


def rows_of(parts: Iterable[Block]) -> Iterator[Row]:
    for block in parts:
        columns = block.columns if set(_NEEDED) <= set(block.columns) else _COLUMNS
        for line in block.body:
            cells, blank = fields(line), Word("", line.end, line.end)
            least = len(columns) - 1 if columns is block.columns else columns.index("mission") + 1
            if len(cells) < least or (columns is block.columns and any(each.text for each in cells[len(columns) :])):
                message = f"This row has {len(cells)} fields between commas, but there are {len(columns)} columns."
                raise BadValue(message, line, "syntax-error")
            yield dict.fromkeys(_COLUMNS, blank) | dict(zip(columns, cells, strict=False))


def define_basic_events(draft: PlantDraft, rows: list[Row]) -> None:
    """Defines an event for each row. The row of a gate only holds a fault tree's last result, and is skipped."""
    if flagged := [row["name"] for row in rows if row["pf"].text.strip("-")]:
        message = (
            f"The process flags of {listed([each.text for each in flagged])} are not applied: each fault tree counts "
            "with its whole logic, also where it works."
        )
        draft.report(Diagnostic("unsupported", "warning", message, flagged[0].span()))
    gates = set(draft.events)
    rows = [row for row in rows if row["name"].text not in gates]
    others = [row for row in rows if row["analysistype"].text.upper() not in ("", "RANDOM", "1")]
    skipped = set(map(id, others))
    rows = [row for row in rows if id(row) not in skipped]
    for row in rows:
        try:
            draft.define(_event(row))
        except BadValue as error:
            draft.add_broken(row["name"], error)
    draft.note_years([row["name"] for row in rows if _is_initiator(row) and not row["freq"].text])
    if copied := [row["name"] for row in rows if _is_copied(row) and row["name"].text not in draft.spoiled]:
        message = (
            f"The probabilities of {listed([each.text for each in copied])} are SAPHIRE's own results "
            "(`Calc. Prob`), which have four digits."
        )
        draft.report(Diagnostic("copied-value", "note", message, copied[0].span()))
    if others:
        kind = others[0]["analysistype"]
        message = f"Only the data for `RANDOM` are read, and not those for `{kind.text}`."
        draft.report(Diagnostic("unsupported", "warning", message, kind.span()))
    if uncertain := [row["name"] for row in rows if row["udt"].text not in ("", "0", "-")]:
        message = (
            f"The uncertainty of {listed([each.text for each in uncertain])} is not read: each has its point value."
        )
        draft.report(Diagnostic("unsupported", "warning", message, uncertain[0].span()))


def _is_initiator(row: Row) -> bool:
    return row["fdt"].text.upper() == "N" or (_is_marked(row) and row["fdt"].text == "1")


def _is_marked(row: Row) -> bool:
    """Whether a row is marked as an initiator, in any of the ways that versions of SAPHIRE have."""
    return row["init"].text.upper() in ("I", "Y") or ("cat" in row and row["cat"].text.upper() == "I")


def _is_copied(row: Row) -> bool:
    """Whether the probability is copied from SAPHIRE's own result, `Calc. Prob`.

    That includes a mission time of 0, which stands for the project's.
    """
    kind, mission = row["fdt"].text.upper(), row["mission"]
    return kind in ("C", "R", "S") or (kind in ("3", "5") and is_number(mission) and float(mission.text) == 0)


def _event(row: Row) -> Event:
    name, kind = row["name"], row["fdt"].text.upper()
    event = Event(name.text, "basic", name)
    if name.text in _CONSTANTS or kind in ("T", "F"):
        return event._replace(kind="house", state=_CONSTANTS.get(name.text, kind == "T"))
    if _is_initiator(row):
        if (unit := _PER.get(row["freq"].text.upper())) is None:
            message = f"The unit of frequency `{row['freq'].text}` is not supported: only Y and H are."
            raise BadValue(message, row["freq"], "unsupported")
        return event._replace(data=data(frequency=number(row["prob"], unit)))
    if kind not in ("1", "3", "5", "7", "C", "R", "S") or _is_marked(row):
        whose = " for an initiator" if _is_marked(row) else ""
        message = (
            f"The calculation type `{row['fdt'].text}` of `{name.text}` is not supported{whose}. "
            "Those read are 1, 3, 5, 7, N, C, R, S, T and F."
        )
        raise BadValue(message, row["fdt"], "unsupported")
    if _is_copied(row):
        if not row["calc.prob"].text:
            message = f"`{name.text}` needs SAPHIRE's own result, but the row has no `Calc. Prob`."
            raise BadValue(message, row["fdt"], "unsupported")
        return event._replace(data=data(prob=number(row["calc.prob"])))
    if kind == "1":
        return event._replace(data=data(prob=number(row["prob"])))
    if kind == "7":
        return event._replace(data=data(prob=_mean_between_tests(row)))
    repair = {"mttr": number(row["tau"])} if kind == "5" else {}
    return event._replace(data=data(**{"lambda": number(row["lambda"]), **repair, "exposure": number(row["mission"])}))


def _mean_between_tests(row: Row) -> Expression:
    """1 − (1 − exp(−λτ)) / λτ, for a part on standby that is tested every τ."""
    rate, interval = number(row["lambda"]), number(row["tau"])
    if not float(rate.text) * float(interval.text):
        return rate._replace(text="0")
    hazard = operation("*", rate, interval)
    failed = operation("-", 1, operation("exp", operation("neg", hazard)))
    return operation("-", 1, operation("/", failed, hazard))
