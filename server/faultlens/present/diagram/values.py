"""The figures in a diagram's boxes, and the key that names them."""

from collections.abc import Iterable

from faultlens.analysis.answers import EventFigures
from faultlens.analysis.status import Status
from faultlens.present import figures, notes

_MARK = "*"
_MOST_NOTES = 6


def box_value(values: EventFigures, name: str) -> str:
    """The figure written in an event's box, marked if it leaves something out. Empty where it is unknown."""
    figure = values.figures.get(name)
    if figure is None:
        return ""
    # Both are per hour, so the unit alone would not tell a frequency from a figure per flight hour.
    symbol = "f " if figure.measure.is_frequency and values.measure.needs_flight else ""
    return symbol + figures.text(figure, values.units, 3) + _MARK * values.statuses.get(name, Status()).leaves_out


def box_facts(values: EventFigures, name: str) -> list[str]:
    """The lines that a box's tooltip has on its figure: the figure with its name, and its notes."""
    figure, status = values.figures.get(name), values.statuses.get(name, Status())
    named = f"{figure.measure.noun} {figures.text(figure, values.units, 3)}" if figure else ""
    return [named, notes.sentences(status.notes, values.units)]


def key(values: EventFigures, names: Iterable[str]) -> list[str]:
    """Sentences that say which figures these events show, and what any of them leaves out."""
    names = list(dict.fromkeys(names))
    shown = dict.fromkeys(values.figures[name].measure for name in names if name in values.figures)
    said = []
    for measure in sorted(shown, key=lambda each: each != values.measure):
        unit = figures.unit_of(measure, values.units)
        which = f"in {unit}" if unit else "without a unit"
        which = "after f" if measure.is_frequency and values.measure.needs_flight else which
        subject = f"A figure {which}" if len(shown) > 1 else "Each figure"
        said.append(f"{subject} is the {measure.noun}{figures.when(measure, values.mission, values.units)}.")
    statuses = [values.statuses[name] for name in names if name in values.statuses]
    marked = dict.fromkeys(note for status in statuses for note in status.notes if note.leaves_out)
    unknown = dict.fromkeys(note for status in statuses if not status.complete for note in status.notes[:1])
    lines = [f"{_MARK} {notes.sentence(note, values.units)}" for note in marked]
    lines += [f"Where a box has no figure: {notes.sentence(note, values.units)}" for note in unknown]
    more = [f"There are {len(lines) - _MOST_NOTES:,} more such notes."] if lines[_MOST_NOTES:] else []
    if reason := notes.reason(values.status, values.units):
        more.append(f"Figures are left out. {reason}")
    return [*said, *lines[:_MOST_NOTES], *more]
