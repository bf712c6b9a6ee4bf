"""Joins what two files say of one basic event, such as a rate in a table and a test interval in the model."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from faultlens.model.attributes import gathered
from faultlens.model.data import read_data
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Event
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Attribute, Word
from faultlens.syntax.words import listed


def add_up(first: Event, second: Event) -> bool:
    """Whether two definitions complete each other: each gives some keys of one law, and none that the other gives."""
    keys, others = ({each.key.text for each in event.given} for event in (first, second))
    is_local = bool(first.scope or second.scope)
    return bool(keys and others) and keys.isdisjoint(others) and not (first.data and second.data) and not is_local


def with_texts_of(kept: Event, first: Event, second: Event) -> Event:
    attributes = gathered([*first.attributes.items(), *second.attributes.items()])
    return kept._replace(description=first.description or second.description, attributes=attributes)


def merged(first: Event, first_offset: int, second: Event, second_offset: int) -> tuple[Event, Diagnostic | None]:
    """The event with the data of both, and what is wrong with those. Its offsets count from 0."""
    given = tuple(
        Attribute(Word(key.text, *key.span(offset)), value.shifted(offset))
        for event, offset in ((first, first_offset), (second, second_offset))
        for key, value in event.given
    )
    event = with_texts_of(first, first, second)._replace(
        word=Word(first.word.text, *first.word.span(first_offset)),
        given=given,
        headings={**first.headings, **second.headings},
        data=None,
    )
    try:
        data = read_data(given)
    except BadValue as error:
        return event, error.diagnostic
    return event._replace(kind="house", state=data) if isinstance(data, bool) else event._replace(data=data), None


def near_misses(
    events: Mapping[str, Event], unused: Sequence[str], span: Callable[[str], Span]
) -> Iterator[Diagnostic]:
    """Warns of each unused row of incomplete data whose name is nearly that of an event that lacks its keys."""
    rows = {_loosely(name): name for name in unused}
    for name, event in events.items() if rows else ():
        row = rows.get(_loosely(name)) or rows.get(_loosely(name.rpartition(".")[2]))
        keys = {each.key.text for each in events[row].given} if row else set()
        if row and event.data and not keys <= event.data.given.keys():
            message = f"No event is called `{row}`, so its {listed(sorted(keys))} changes nothing. Is `{name}` meant?"
            yield Diagnostic("unread-data", "warning", message, span(row))
            rows = {key: each for key, each in rows.items() if each != row}


def _loosely(name: str) -> str:
    """A name without case, punctuation and leading zeros, for loose matching."""
    return re.sub(r"[\W_]+|(?<!\d)0+(?=\d)", "", name.casefold())
