"""What a model states, row by row and as plain text: for the report and for a spreadsheet."""

import hashlib
import os
from collections.abc import Iterator

from faultlens.formats.files import read_included
from faultlens.formats.spreadsheet import lines, text_cell
from faultlens.model.attributes import written_attributes
from faultlens.model.data import RANGES
from faultlens.model.errors import FileError
from faultlens.model.expressions.evaluation import Quantity
from faultlens.model.expressions.text import written
from faultlens.model.graph import Model
from faultlens.model.lookup import is_spare
from faultlens.model.overriding import OVERRIDES
from faultlens.present.numbers import exact_or_empty, short
from faultlens.present.wording import held_back
from faultlens.syntax.source import Source, Span
from faultlens.tuples import NamedTuple


class BasicEvent(NamedTuple):
    name: str
    description: str
    # The data as written, and the failure law that they amount to.
    data: str
    law: str
    # The probability of its own fault at the end of the mission. An initiator has a frequency instead.
    probability: float | None
    log_probability: float | None
    frequency: float | None
    place: str
    # How each datum was read from a table, and the attributes as the language writes them.
    readings: list[str]
    attributes: str


def file_name(model: Model, source: Source) -> str:
    """A source's path, relative to the folder of the file that is analysed."""
    try:
        return os.path.relpath(source.name, os.path.dirname(model.sources[0].name) or os.curdir).replace(os.sep, "/")
    except ValueError:
        return source.name  # it is on another drive


def place(model: Model, span: Span) -> str:
    source = model.source_at(span.start)
    return "--set" if source.name == OVERRIDES else f"{file_name(model, source)}:{model.locate(span).line}"


def readings(model: Model, name: str) -> list[str]:
    """How an imported event's data were read: for each row or line, its place and each value with the unit taken."""
    event, found = model.events[name], dict[str, list[str]]()
    given = event.data.given.values() if event.data else ()
    for key, value in given:
        span = value.span(model.offsets[name])
        source, line = model.source_at(span.start), model.locate(span).line
        if heading := event.headings.get(key.text):
            sheet = "" if source.sheet is None else f", sheet “{source.sheet}”"
            where = f"{file_name(model, source)}{sheet}, row {line},"
        elif event.headings or not model.script_at(span.start):
            where = f"{file_name(model, source)}, line {line}:"
        else:
            continue
        is_bare = value.operator == "number" and not value.unit
        unit = {1: "h", -1: "/h"}.get(RANGES[key.text].power, "") if is_bare else value.unit
        under = f"“{heading.text}”: " if heading else ""
        found.setdefault(where, []).append(f"{under}{key.text}={written(value._replace(unit=unit))}")
    return [f"{where} {'; '.join(data)}" for where, data in found.items()]


def fingerprint(source: Source) -> tuple[str, bool]:
    """A source's SHA-256, and whether it is that of a saved file. Unsaved text is hashed as UTF-8."""
    data: bytes | None = source.data
    if not data:
        try:
            saved = read_included(source.name)
            data = saved.data if saved.text == source.text else None
        except FileError:
            data = None
    return hashlib.sha256(source.text.encode() if data is None else data).hexdigest(), data is not None


def quantity(value: Quantity) -> str:
    return short(float(value.value), digits=9) + value.dimension.unit


def basic_events(model: Model) -> Iterator[BasicEvent]:
    """A row for each basic event, but for those that stand unused in a library or a table.

    The model must already be evaluated for the mission time in force.
    """
    groups = {name: group.name for group in model.groups.values() for name, _ in group.shared_events()}
    time = model.mission_time(model.override)
    for name in model.basic_events:
        if is_spare(model, name):
            continue
        event, law = model.events[name], model.laws.get(name)
        held = held_back(model, name)
        chance = law.chance(time) if law and law.frequency is None and not held else None
        yield BasicEvent(
            name,
            event.description,
            f"common cause {groups[name]}" if name in groups else event.data.written() if event.data else "",
            law.describe() + held if law else "no data",
            chance.failed if chance else None,
            chance.log if chance else None,
            law.frequency if law else None,
            place(model, model.span(name)),
            readings(model, name) if event.headings else [],
            written_attributes(event.attributes),
        )


def group_factors(model: Model, name: str) -> str:
    group = model.groups[name]
    factors = ", ".join(written(each) for each in group.factors)
    return f"{group.kind}={factors}" if group.kind == "beta" else f"{group.kind}=({factors})"


def basic_events_csv(model: Model) -> Iterator[bytes]:
    mission = repr(model.mission_time(model.override))
    rows = [
        [
            *(text and text_cell(text) for text in (each.name, each.description, each.data, each.law)),
            exact_or_empty(each.probability, each.log_probability),
            exact_or_empty(each.frequency),
            mission,
            text_cell(each.place),
            each.attributes and text_cell(each.attributes),
        ]
        for each in basic_events(model)
    ]
    header = ["event", "description", "data", "law", "probability", "frequency", "mission", "place", "attributes"]
    return map(str.encode, lines(header, rows, (cell for row in rows for cell in row)))
