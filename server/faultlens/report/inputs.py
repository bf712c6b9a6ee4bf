"""The sections that hold all that is needed to repeat the report's figures."""

from collections.abc import Iterator, Mapping, Sequence

from faultlens.model.expressions.text import written
from faultlens.model.graph import GATE_KINDS, Model
from faultlens.model.lookup import is_spare
from faultlens.model.overriding import OVERRIDES
from faultlens.model.parameters import MISSION
from faultlens.model.traversal import reachable
from faultlens.model.written_units import units_of
from faultlens.present import input_data, wording
from faultlens.present.figures import duration, number
from faultlens.present.input_data import place
from faultlens.present.numbers import counted
from faultlens.present.table import Column
from faultlens.report.content import Block, Grid, Line, Paragraph, Section, Span, Text, code, described, remark, small
from faultlens.syntax import source as syntax_source
from faultlens.syntax.words import spell

# The attribute that says where a datum comes from.
_SOURCE = "source"


def overrides(model: Model) -> list[str]:
    """The values that were set from outside the model, each as `NAME=EXPRESSION`."""
    return [line for source in model.sources if source.name == OVERRIDES for line in source.text.splitlines()]


def input_section(model: Model, figures: Mapping[str, int]) -> Section:
    parts = {
        "Files": _files(model),
        "Overrides": _overrides(model),
        "Parameters": _parameters(model),
        "Basic events": _basic_events(model),
        "House events": _house_events(model),
        "Common causes": _groups(model),
        "Gates and propagation": _logic(model, figures),
    }
    return Section(
        "Input data", parts=[Section(title, found) for title, each in parts.items() if (found := list(each))]
    )


def _files(model: Model) -> Iterator[Block]:
    rows: list[Sequence[Text]] = []
    for source in model.sources:
        if source.name != OVERRIDES:
            digest, is_saved = input_data.fingerprint(source)
            unsaved = small(Span("Not saved: this is the hash of the editor's text, as UTF-8.", "warning"))
            rows.append(
                [input_data.file_name(model, source), [code(f"SHA-256 {digest}"), None if is_saved else unsaved]]
            )
    yield Grid(["File", "Hash"], rows)


def _overrides(model: Model) -> Iterator[Block]:
    rows: list[Sequence[Text]] = [
        [name, code(value)] for name, _, value in (each.partition("=") for each in overrides(model))
    ]
    if model.override is not None:
        rows.append(["Mission time", code(duration(model.override, units_of(model)))])
    if rows:
        yield Paragraph("These values were given from outside, and replace what the files say.")
        yield Grid(["Name", "Set to"], rows)


def _parameters(model: Model) -> Iterator[Block]:
    rows: list[Sequence[Text]] = []
    for name, parameter in model.parameters.items():
        value, ends = model.values.get(name), " .. ".join(map(written, parameter.ends))
        notes = {"argument": "an instance's argument", "default": "a component's default"}
        remarks = {
            "its mean": value is not None and value.uncertain,
            "overridden": name == MISSION and model.override is not None,
        }
        rows.append(
            [
                described(name, parameter.description or notes.get(parameter.origin, "")),
                [
                    code(written(parameter.expression)),
                    small(ends and f"in {ends}"),
                ],
                [
                    input_data.quantity(value) if value else "none",
                    *(small(text) for text, applies in remarks.items() if applies),
                ],
                place(model, parameter.span),
            ]
        )
    if rows:
        yield Grid(["Parameter", "As written", "Value>", "Place"], rows)


def _basic_events(model: Model) -> Iterator[Block | None]:
    events = list(input_data.basic_events(model))
    unit = units_of(model).frequency
    cells = [
        number(each.probability, each.log_probability, "")
        if each.frequency is None
        else number(each.frequency, None, unit, with_unit=True)
        for each in events
    ]
    figures = Column("", cells).texts
    rows: list[Sequence[Text]] = [
        [
            [described(each.name, each.description), small(_attributes(model, each.name))],
            [code(each.data), small(each.law)],
            [Line(model.events[each.name].attributes.get(_SOURCE)), *map(small, each.readings or [each.place])],
            figure,
        ]
        for each, figure in zip(events, figures, strict=True)
    ]
    yield Grid(["Event", "Data and law", "Source", "At the end>"], rows)
    unused = len(model.basic_events) - len(events)
    is_any_held = any(wording.held_back(model, each.name) for each in events)
    yield remark(
        "The last column has the probability of the event's own fault at the end of the mission, or an initiator's "
        "frequency. The rates of the laws are per hour.",
        "It has none where a spare gate, a seq or a mutex holds the event back." if is_any_held else None,
        "A factor before a law is the event's share of it in a common cause." if model.groups else None,
        f"Left out: {counted(unused, 'event')} of libraries and tables that nothing uses." if unused else None,
    )


def _attributes(model: Model, name: str) -> str:
    return "; ".join(f"{key}: {text}" for key, text in model.events[name].attributes.items() if key != _SOURCE)


def _house_events(model: Model) -> Iterator[Block]:
    rows: list[Sequence[Text]] = [
        [described(name, event.description), str(event.state).lower(), place(model, model.span(name))]
        for name, event in model.events.items()
        if event.kind == "house" and event.declared and not is_spare(model, name)
    ]
    if rows:
        yield Grid(["Event", "State", "Place"], rows)


def _groups(model: Model) -> Iterator[Block]:
    rows: list[Sequence[Text]] = [
        [
            described(name, model.events[name].description),
            code(input_data.group_factors(model, name)),
            ", ".join(map(spell, group.members)),
            place(model, model.span(name)),
        ]
        for name, group in model.groups.items()
    ]
    if rows:
        yield Grid(["Group", "Factors", "Members", "Place"], rows)


def _logic(model: Model, figures: Mapping[str, int]) -> Iterator[Block]:
    rows: list[Sequence[Text]] = []
    # What only spells out a sequence is in the table of sequences.
    outcomes = [each for tree in model.event_trees.values() for each in tree.sequences.values()]
    own = {word.text for tree in model.event_trees.values() for word in tree.mentions()}
    made = set(
        reachable((each.event for each in outcomes), lambda name: () if name in own else model.dependencies[name])
    )
    for name, event in model.events.items():
        link = Span(str(figures[name]), link=f"figure-{figures[name]}") if name in figures else None
        if (
            (event.kind in GATE_KINDS or event.is_dynamic)
            and not is_spare(model, name)
            and (name in own or name not in made)
        ):
            kind = f"instance of {event.component}" if event.component else wording.kind_of(event)
            inputs = ", ".join(map(spell, event.inputs))
            rows.append([described(name, event.description), kind, inputs, link])
        for cause in model.causes.get(name, ()):
            if cause.kind == "canfail":
                text = model.text(syntax_source.Span(cause.formula.start, cause.formula.end).shifted(cause.offset))
                rows.append([described(name, ""), "also fails with", code(text), link])
            elif cause.kind in ("fdep", "pdep"):
                triggers = ", ".join(spell(word.text) for word in cause.formula.names())
                rows.append([described(name, ""), f"also fails, by {cause.through}, with", triggers, link])
    if rows:
        yield Grid(["Event", "Kind", "Inputs", "Figure>"], rows).without_empty_columns()
