"""The hovers that need no solver: of parameters, components, keywords, data keys, functions and units."""

import os

from faultlens.ide.signatures import component_signature
from faultlens.ide.symbols import Symbol
from faultlens.ide.values import in_other_units, values_of, worth
from faultlens.model.data import RANGES
from faultlens.model.expressions.evaluation import Quantity, evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.expressions.operations import FUNCTIONS
from faultlens.model.expressions.text import written
from faultlens.model.graph import Model
from faultlens.model.lookup import instances_of, statement_at
from faultlens.model.parameters import MISSION
from faultlens.model.reading.definitions import define
from faultlens.present import wording
from faultlens.present.markdown import bold, document, escape, sentence, table
from faultlens.syntax import keywords, tree
from faultlens.syntax.measures import LEADING_MEASURES
from faultlens.syntax.source import Span
from faultlens.syntax.tokens import tokens
from faultlens.syntax.words import listed

MOST_INSTANCES = 12
_KEYS = keywords.DATA_KEYS | keywords.FACTOR_KEYS | keywords.WAITING_KEYS
_WORDS = keywords.GATES | keywords.LINKS | keywords.OPENINGS | keywords.STRUCTURES
_WORDS |= {f"\\{word}": meaning for word, meaning in (keywords.QUERIES | keywords.OPERATORS).items()}
_WORDS |= keywords.DYNAMIC_GATES | keywords.DYNAMIC_LINKS
_WORDS |= {word: f"a {name}, which is not supported" for word, name in keywords.REFUSED_GATES.items()}
_UNITS = {
    0: "It has no unit.",
    1: "A bare number is in hours. Other units: y, mo, d, min, s.",
    -1: "A bare number is per hour. Other units: /y, FIT, FPMH.",
}
_NO_VALUE = "no value, because of an error"


def more_instances(count: int) -> str:
    return f"And {count - MOST_INSTANCES:,} more instances." if count > MOST_INSTANCES else ""


def _value(quantity: Quantity | None) -> str:
    if quantity is None:
        return f"It has {_NO_VALUE}."
    notes = ["the mean of an uncertain value"] if quantity.uncertain else []
    notes += ["with the mission time in force"] if quantity.timed else []
    notes += ["a bare number: in hours or per hour, where it is a time or a rate"] if quantity.dimension.is_bare else []
    value = " = ".join([bold(worth(quantity)), *map(escape, in_other_units(quantity))])
    return " · ".join([value, *notes])


def parameter_hover(model: Model, symbol: Symbol, offset: int) -> str | None:
    values = values_of(model, symbol)
    if symbol.owner:
        head = f"{bold(symbol.name)} · parameter of {escape(symbol.owner)}"
        if not values:
            return document(head, "No instance gives it a value.")
        rows = [[name, worth(each) if each else _NO_VALUE] for name, each in list(values.items())[:MOST_INSTANCES]]
        description = model.parameters.get(f"{next(iter(values))}.{symbol.name}")
        meaning = escape(description.description) if description else ""
        return document(head, meaning, table(["Instance", "Value>"], rows), more_instances(len(values)))
    if not values:
        return None
    parameter = model.parameters[symbol.name]
    source = model.source_at(parameter.span.start)
    where = "" if source is model.source_at(offset) else f", in {os.path.basename(source.name)}"
    ends = " .. ".join(map(written, parameter.ends))
    definition = escape(f"Defined as {written(parameter.expression)}{ends and f' in {ends}'}{where}")
    return document(f"{bold(symbol.name)} · parameter", escape(parameter.description), _value(values[""]), definition)


def formal_hover(model: Model, symbol: Symbol, offset: int) -> str | None:
    component = model.components[symbol.owner]
    if symbol.name not in component.formals:
        return None
    if component.role(symbol.name) != "event":
        return parameter_hover(model, symbol, offset)
    instances = instances_of(model, component)
    rows = [[each.name, each.events.get(symbol.name, "")] for each in instances[:MOST_INSTANCES]]
    head = f"{bold(symbol.name)} · event that {escape(symbol.owner)} is given"
    return document(head, table(["Instance", "Event"], rows) if rows else None, more_instances(len(instances)))


def component_hover(model: Model, name: str) -> str | None:
    component = model.components.get(name)
    if component is None:
        return None
    signature, instances = component_signature(component), [each.name for each in instances_of(model, component)]
    return document(
        f"{bold(signature.label)} · component",
        escape(signature.meaning),
        sentence(f"An instance alone means its `{component.top.text}`.") if component.top else None,
        sentence(f"Instances: {listed(instances, MOST_INSTANCES)}.") if instances else "It has no instance here.",
    )


def word_hover(model: Model, offset: int) -> tuple[Span, str] | None:
    """The span and the hover of a keyword, a data key, a function, or a number with a unit."""
    statement, source = statement_at(model, offset), model.source_at(offset)
    if statement is None or isinstance(statement.node, tree.Broken):
        return None
    local = statement._replace(offset=statement.offset - source.base)
    token = next((each for each in tokens(source.text, local) if each.start <= offset - source.base < each.end), None)
    if token is None:
        return None
    span, node = Span(token.start, token.end).shifted(source.base), statement.node
    word, text = model.text(span).lower(), None
    if token.kind == "attribute" and word in _KEYS:
        text = document(_explained(word, _KEYS[word]), _UNITS[RANGES[word].power] if word in RANGES else None)
    elif token.kind == "function" and word in FUNCTIONS:
        text = _explained(FUNCTIONS[word].signature, FUNCTIONS[word].meaning)
    elif isinstance(node, tree.ModelMeasure) and word in LEADING_MEASURES and token.kind != "parameter":
        text = _explained(word, LEADING_MEASURES[word].meaning)
    elif token.kind == "keyword" and word == MISSION:
        time = model.values[MISSION]._replace(timed=False)
        text = document(_explained(word, "the mission time in force"), _value(time), _UNITS[1])
    elif token.kind == "keyword" and word in _WORDS and not (word == "not" and isinstance(node, tree.Query)):
        text = _explained(word, _WORDS[word])
    elif token.kind == "keyword" and isinstance(node, tree.Gate):
        event = define(node, "").event
        meaning = f"{wording.kind_of(event)}: it counts the inputs that have failed" if event.kind == "gate" else None
        text = _explained(word, meaning or (_WORDS[event.operator] if event.is_dynamic else wording.kind_of(event)))
    elif token.kind == "value":
        text = _number(statement, span)
    return (span, text) if text else None


def _explained(word: str, meaning: str) -> str:
    return f"{bold(word)} · {sentence(meaning)}"


def _number(statement: tree.Statement, span: Span) -> str | None:
    parts = (part for each in tree.expressions(statement.node) for part in each.walk())
    number = next((part for part in parts if part.unit and part.span(statement.offset) == span), None)
    try:
        return _value(evaluate(number)) if number else None
    except BadValue:
        return None
