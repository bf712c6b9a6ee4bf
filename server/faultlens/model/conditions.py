"""The failure conditions of a model: its tops, and the events that its assertions measure."""

from collections.abc import Iterator, Sequence

from faultlens.model.graph import Model
from faultlens.model.measuring import assertions
from faultlens.syntax.tree import Query

# The kinds of query that say how likely an event is, or how much it takes to fail it.
_MEASURING = ("prob", "value", "order", "diverse")


def measured_by(model: Model, query: Query) -> list[str]:
    """The events that a query measures alone, not within a formula. A condition after `|` is not measured."""
    formulas = query.formulas[:1] if query.kind == "prob" else query.formulas if query.kind in _MEASURING else ()
    names = (formula.sole_name for formula in formulas)
    return [
        name
        for name in dict.fromkeys(names)
        if name and name in model.events and model.events[name].kind != "dependency"
    ]


def asserted_events(model: Model) -> list[str]:
    return list(dict.fromkeys(name for query in assertions(model) for name in measured_by(model, query)))


def named_in_assertions(model: Model) -> Iterator[str]:
    """Every event that an assertion names, also within formulas. `sup` queries are left out: they use no event."""
    formulas = (formula for query in assertions(model) if query.kind != "sup" for formula in query.formulas)
    return (word.text for formula in formulas for word in formula.names() if word.text in model.events)


def top_events(model: Model) -> Sequence[str]:
    """The model's tops or, if it names none, its top gates.

    With event trees only named tops count, since not every end state is a failure.
    """
    return model.tops or (() if model.event_trees else model.candidates)


def conditions(model: Model) -> list[str]:
    return distinct(model, [*top_events(model), *asserted_events(model)])


def distinct(model: Model, names: Sequence[str]) -> list[str]:
    """The names without repeats, where an instance and its top count as one event."""
    found: dict[str, str] = {}
    for name in names:
        found.setdefault(model.actual(name), name)
    return list(found.values())


def tops_over(model: Model, name: str) -> list[str]:
    """The tops that an event is under, or the model's first top if it is under none."""
    above = model.above([name]) if model.tops[1:] else ()
    return [top for top in model.tops if top in above] or list(model.tops[:1])
