"""JSON that streams its lists, and holds the numbers that `json` cannot."""

import json
import math
import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain

from faultlens.analysis.answers import Answer, Orders, Valued, WeighedSet
from faultlens.analysis.notes import Substitute
from faultlens.analysis.sets.listing import blocks
from faultlens.cli import streams
from faultlens.present import published
from faultlens.present.numbers import exact, exact_once_rounded
from faultlens.syntax.measures import Measure
from faultlens.tuples import NamedTuple

_FREQUENCIES = ("frequency", "frequency_lower", "frequency_upper")


class Tiny(NamedTuple):
    """A probability that is written from its logarithm where a float would show 0."""

    value: float | None
    log: float | None


class Sets(NamedTuple):
    """A listing, which ends early if standard output loses its reader."""

    sets: Iterable[WeighedSet]
    measure: Measure
    orders: Orders = None


_quoted = lru_cache(maxsize=1 << 16)(json.dumps)


def _in_full(fields: published.Fields, measure: Measure, log: float | None) -> dict[str, object]:
    """The fields, with the figure written from its logarithm where a float would show 0."""
    own = ("value", *(_FREQUENCIES if measure.is_per_hour else ("probability", "lower", "upper")))
    return {key: Tiny(value, log) if key in own else value for key, value in fields.items()}


def one_set(found: WeighedSet, measure: Measure, orders: Orders = None) -> dict[str, object]:
    fields = _in_full(published.of_set(found, measure), measure, found.log)
    return fields if orders is None else fields | {"orders": [each._asdict() for each in orders.get(found.events, ())]}


def _sets(sets: Iterable[WeighedSet], measure: Measure, orders: Orders) -> Iterator[str]:
    if measure.is_per_hour or orders is not None:
        for number, each in enumerate(streams.while_read(sets)):
            yield (", " if number else "") + _text(one_set(each, measure, orders))
        return
    for number, block in enumerate(blocks(sets)):
        figures = [
            f'{exact_once_rounded(value, log)}, "log_probability": {log!r}'
            if value
            else f'{_text(Tiny(value, log))}, "log_probability": {_text(log)}'
            for value, log in block.runs
        ]
        rows = zip(block.joined(_quoted, ", "), block.for_each_set(figures), strict=True)
        yield ", " if number else ""
        yield ", ".join([f'{{"events": [{events}], "probability": {figure}}}' for events, figure in rows])
        if not streams.has_reader():
            return


def _text(value: object) -> str:
    if isinstance(value, Tiny):
        return _text(value.value) if value.value is None or math.isinf(value.value) else exact(value.value, value.log)
    if isinstance(value, float) and math.isinf(value):
        return '"inf"' if value > 0 else '"-inf"'
    if isinstance(value, Mapping | list | Iterator):
        return "".join(_pieces(value))
    return repr(value) if isinstance(value, float) else json.dumps(value)


def _pieces(value: object) -> Iterator[str]:
    if isinstance(value, Mapping):
        yield "{"
        for number, (key, each) in enumerate(value.items()):
            yield f"{', ' if number else ''}{json.dumps(str(key))}: "
            yield from _pieces(each)
        yield "}"
    elif isinstance(value, Sets):
        yield from chain("[", _sets(*value), "]")
    elif isinstance(value, list | Iterator):
        yield "["
        for number, each in enumerate(value):
            yield ", " if number else ""
            yield from _pieces(each)
        yield "]"
    else:
        yield _text(value)


def write(document: Mapping[str, object]) -> None:
    sys.stdout.writelines(_pieces(document))
    sys.stdout.write("\n")


def subject(answer: Answer) -> dict[str, object]:
    """The `event` key of an answer. It is null where time ran out before the model was read."""
    return {"event": answer.event or None}


def figures(answer: Valued) -> dict[str, object]:
    """The event's figure, and the keys that every analysis has."""
    figure = answer.figure
    # A program that asks for a frequency finds its keys, also where the event has none.
    absent = dict.fromkeys(_FREQUENCIES) if Substitute.HAS_NO_FREQUENCY in answer.status.notes else {}
    fields = _in_full(published.of_figure(figure), figure.measure, figure.log)
    return fields | absent | {"exact": figure.value is not None} | published.common(answer, figure.measure)
