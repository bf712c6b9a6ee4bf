"""Checks queries against the model that they ask about."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from faultlens.model.attributes import attribute_key
from faultlens.model.data import checked
from faultlens.model.errors import ModelError
from faultlens.model.expressions import numbers
from faultlens.model.expressions.dimensions import PLAIN, RATE, common
from faultlens.model.expressions.evaluation import UNKNOWN, Quantity, evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import GATE_KINDS, Event, Model
from faultlens.model.parameters import MISSION, lookup_in, unknown_parameter
from faultlens.syntax.advice.spelling import closest, is_typo
from faultlens.syntax.diagnostic import Diagnostic, replacement, syntax_error
from faultlens.syntax.measures import QUERY_MEASURES, Measure
from faultlens.syntax.parser import parse
from faultlens.syntax.source import Source, Span
from faultlens.syntax.tree import Expression, Query, Statement, Word, event_names
from faultlens.syntax.words import listed, spell

_KINDS = dict.fromkeys(GATE_KINDS, "a gate") | {"house": "a house event"}


def similar_name(name: str, events: Mapping[str, Event]) -> str | None:
    folded = name.casefold()
    candidates = {other.casefold(): other for other in events if other != name}
    if len(candidates) > 500:
        candidates = {key: other for key, other in candidates.items() if key[:2] == folded[:2]}
    close = closest(folded, list(candidates)[:500], 0.7)
    return candidates.get(folded) or (candidates[close[0]] if close else None)


def naming_hint(names: Collection[str], events: Mapping[str, Event]) -> dict[str, str]:
    """For each name that a table has in another column than that of its names, a sentence that says so."""
    return {
        text: f"It is the `{key}` of the row `{event.name}`. To name rows by that column, make it the only one "
        "with the heading `name`."
        for event in events.values()
        if event.headings
        for key, text in event.attributes.items()
        if text in names
    }


def unknown_event(name: str, span: Span, events: Mapping[str, Event]) -> Diagnostic:
    message = f"The model has no event `{name}`."
    if hint := naming_hint({name}, events).get(name):
        return Diagnostic("unknown-event", "error", f"{message} {hint}", span)
    close = similar_name(name, events)
    if close is None:
        return Diagnostic("unknown-event", "error", message, span)
    if not is_typo(name, close):
        return Diagnostic("unknown-event", "error", f"{message} `{close}` is similar, but may be another event.", span)
    fixes = replacement(f"Change to `{close}`", span, spell(close))
    return Diagnostic("unknown-event", "error", f"{message} Did you mean `{close}`?", span, fixes=fixes)


def not_an_event(label: Event, span: Span) -> Diagnostic:
    message = f"`{label.name}` names an `fdep`, which neither works nor fails. Use its trigger."
    if label.is_dynamic:
        message = f"`{label.name}` names a `{label.operator}`, which neither works nor fails. Use its events."
    if label.factors:
        message = f'`{label.name}` names several common causes. Use one of them, such as `"{label.name}[a b]"`.'
    return Diagnostic("invalid-value", "error", message, span)


def threshold(query: Query, model: Model) -> Quantity:
    """The checked value of the bound in a `prob` or an `order` query."""
    bound = query.threshold
    assert bound is not None
    if query.kind == "order" and bound.text.lower() in ("inf", "∞") and bound.text not in model.values:
        return Quantity(Decimal("Infinity"))
    quantity = evaluate(bound, lookup_in(model.values, {}))
    checked(bound, quantity, "The bound", numbers.FRACTION if query.kind == "prob" else numbers.NOT_NEGATIVE)
    return quantity


def argument(model: Model, measure: Expression) -> Decimal:
    """The duration of a `\\perflight`, or the level of a `\\quantile`."""
    operand = measure.operands[0]
    if operand.has_measure:
        raise BadValue("A measure cannot stand here.", operand)
    what, allowed = ("The duration", numbers.DURATION) if measure.formulas else ("The level", numbers.FRACTION)
    value = checked(operand, evaluate(operand, lookup_in(model.values, {})), what, allowed)
    if not measure.formulas and value in (0, 1):
        raise BadValue("The level must lie between 0 and 1, and be neither.", operand)
    return value


def measure_in(model: Model, part: Expression) -> Measure:
    """The measure that a part of a query, such as `\\perflight(F, 5 h)`, asks for."""
    measure = QUERY_MEASURES[part.operator]
    if not measure.needs_flight:
        return measure
    hours = float(argument(model, part))
    return measure._replace(flight=hours, has_uncertain_flight=quantity_of(model, part.operands[0]).uncertain)


def blame(model: Model, error: BadValue, offset: int) -> Diagnostic:
    """The diagnostic for an expression outside any component that has no value."""
    at = error.at
    if isinstance(at, Expression) and at.operator == "name" and at.text not in (*model.parameters, MISSION):
        return unknown_parameter(model, at.text, at.span(offset))
    return error.diagnostic.shifted(offset)


def quantity_of(model: Model, expression: Expression) -> Quantity:
    """Evaluates a side of a query without solving. If it holds a measure, only its dimension is known."""

    def lookup(leaf: Expression) -> Quantity:
        if not leaf.is_measure:
            return lookup_in(model.values, {})(leaf)
        if leaf.operands:
            argument(model, leaf)
        if leaf.operator != "\\quantile":
            measure = QUERY_MEASURES.get(leaf.operator)
            return Quantity(UNKNOWN, RATE if measure and measure.is_per_hour else PLAIN)
        for part in leaf.operands[1].walk():
            if part.operator in ("\\quantile", "\\order"):
                raise BadValue(f"`{part.operator}` does not change with the data, so it has no quantile.", part)
        return quantity_of(model, leaf.operands[1])._replace(value=UNKNOWN)

    return evaluate(expression, lookup)


def _check_arithmetic(query: Query, model: Model) -> None:
    if query.expression is None:
        if query.threshold:
            threshold(query, model)
        return
    left = quantity_of(model, query.expression).dimension
    if query.threshold and not common([left, right := quantity_of(model, query.threshold).dimension]):
        raise BadValue(f"Cannot compare {left.noun} with {right.noun}.", query.threshold, "wrong-dimension")


def attribute_keys(events: Iterable[Event]) -> list[str]:
    return sorted({key for event in events for key, text in event.attributes.items() if text.strip(", ")})


def is_true_or_false(query: Query) -> bool:
    return query.kind in ("exists", "forall", "idp", "sup", "diverse", "models") or query.comparison is not None


def query_problems(statement: Statement, model: Model) -> Iterator[Diagnostic]:
    query, offset, events = statement.node, statement.offset, model.events
    assert isinstance(query, Query)

    def invalid(message: str, word: Word) -> Diagnostic:
        return Diagnostic("invalid-value", "error", message, word.span(offset))

    for word in event_names(query):
        if word.text not in events:
            yield unknown_event(word.text, word.span(offset), events)
        elif events[word.text].kind == "dependency":
            yield not_an_event(events[word.text], word.span(offset))
    evidence = [part.evidence for formula in query.formulas for part in formula.walk()]
    forced = [word for settings in evidence for word, _ in settings]
    for words, use in ((query.vector, "stand in a status vector"), (forced, "be forced")):
        for word in words:
            if word.text in events and (kind := _KINDS.get(events[model.actual(word.text)].kind)):
                yield invalid(f"`{word.text}` is {kind}; only basic events can {use}.", word)
    for settings in evidence:
        states: dict[str, bool] = {}
        for word, state in settings:
            if states.setdefault(model.actual(word.text), state) != state:
                yield invalid(f"`{word.text}` is forced to both 0 and 1.", word)
    if query.key and attribute_key(query.key.text) not in (keys := attribute_keys(events.values())):
        known = f"Its attributes are {listed(keys, 10)}." if keys else 'Give events one, as in `Pump @zone="North";`.'
        yield invalid(f"No event of the model has the attribute `{query.key.text}`. {known}", query.key)
    try:
        _check_arithmetic(query, model)
    except BadValue as error:
        yield blame(model, error, offset)
    if query.asserted is not None and not is_true_or_false(query):
        message = "`assert` needs a query that is true or false, such as `\\prob(F) < 1e-3`."
        yield Diagnostic("invalid-value", "error", message, statement.span)


def with_queries(model: Model, texts: Sequence[str]) -> Model:
    """The model with these queries in place of its own. A text's last `;` may be left out."""
    # Alone, a parameter's name would declare an event.
    texts = [f"({each.strip(' ;')})" if each.strip(" ;") in model.values else each for each in texts]
    text = "\n".join(each if each.rstrip().endswith(";") else f"{each};" for each in texts)
    source = Source("<query>", text, model.sources[-1].base + Source.STRIDE)
    queries = [Statement(parsed, offset + source.base) for parsed, offset in parse(text)]
    model = model.changed(sources=(*model.sources, source), queries=queries)
    problems = [problem.shifted(offset) for parsed, offset in queries for problem in parsed.errors]
    if not problems:
        for statement in queries:
            if isinstance(statement.node, Query):
                problems += query_problems(statement, model)
            else:
                problems.append(syntax_error("Expected a query, such as `\\exists NAME;`.", statement.span))
    if problems:
        raise ModelError(model, problems)
    return model
