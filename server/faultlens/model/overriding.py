"""Sets parameters and events from outside the model's files."""

from collections.abc import Mapping, Sequence

from faultlens.model.data import Data, checked, truth
from faultlens.model.errors import UsageError
from faultlens.model.expressions import numbers
from faultlens.model.expressions.evaluation import evaluate
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Event, Model
from faultlens.model.measuring import named_measure
from faultlens.model.parameters import MISSION, lookup_in
from faultlens.model.ranges import DesignRange, range_between
from faultlens.model.valuation import valued
from faultlens.model.written_units import WrittenTime, first_time_unit, units_in
from faultlens.records import replace
from faultlens.syntax.advice.spelling import closest
from faultlens.syntax.measures import Measure
from faultlens.syntax.plain import simple_value
from faultlens.syntax.source import Source
from faultlens.syntax.tree import Attribute, Expression, Word
from faultlens.syntax.words import normalise

# The name of the source that holds the text of the settings.
OVERRIDES = "<set>"


def _expression(text: str, start: int = 0) -> Expression:
    if simple := simple_value(text, start):
        return simple
    from faultlens.syntax.statement import parse_expression

    return parse_expression(text, start)


def mission_from(text: str) -> float:
    """Reads a time such as `8760` or `10 y`, in hours."""
    try:
        expression = _expression(text.strip())
        hours = checked(expression, evaluate(expression), "The mission time", numbers.TIME)
    except BadValue as error:
        raise UsageError(str(error)) from None
    return WrittenTime(hours).written_in(first_time_unit(units_in(expression.walk())))


def range_from(model: Model, typed: str, ends: str | None) -> DesignRange:
    """The range `LOW..HIGH` for a parameter, an event or `mission`; or else the one that the parameter declares."""
    from faultlens.syntax.statement import parse_ends

    name = _name(typed)
    event = model.events.get(model.actual(name))
    if name not in model.parameters and event and event.kind == "house":
        raise UsageError(f"`{name}` is a house event, which has no range. Give it each state with `--set`.")
    if name not in model.parameters and name != MISSION and not (event and event.kind == "basic"):
        raise UsageError(_unknown(model, name))
    declared = model.parameters[name].ends if name in model.parameters else ()
    if (ends is None and not declared) or (ends is not None and ".." not in ends):
        raise UsageError(f"Give `{name}` a range, as in `{name}=1 y..10 y`, or declare one with `in LOW .. HIGH`.")
    given = declared if ends is None else parse_ends(ends, 0)
    if (
        ends is not None
        and given[1].unit not in ("", "h", "/h")
        and given[0].operator == "number"
        and not given[0].unit
        and given[0].text.strip("0.")
    ):
        raise UsageError(f"Give both ends of the range their unit: `{given[0].text}` has none.")
    try:
        return range_between(model, name, given)
    except BadValue as error:
        raise UsageError(str(error)) from None


def rate_from(text: str) -> float:
    """Reads a rate such as `1e-5/y`, per hour."""
    try:
        expression = _expression(text.strip())
        return float(checked(expression, evaluate(expression), "A cutoff with a unit", numbers.RATE))
    except BadValue as error:
        raise UsageError(str(error)) from None


def measure_from(model: Model, text: str) -> Measure:
    """Reads a measure such as `avg` or `perflight(5 h)`, which may use the model's parameters."""
    try:
        return named_measure(model, _expression(text.strip()))
    except BadValue as error:
        raise UsageError(str(error)) from None


def overridden(model: Model, settings: Mapping[str, str]) -> Model:
    """The model with the settings applied. Each gives a name an expression, or an event `true` or `false`."""
    if not settings:
        return model
    base, text = model.sources[-1].base + Source.STRIDE, ""
    parameters, events = dict(model.parameters), dict(model.events)
    offsets, states = dict(model.offsets), dict[str, bool]()
    for typed, value in settings.items():
        name, start = _name(typed), base + len(text)
        text += f"{name}="
        expression = _expression(value.strip(), base + len(text))
        text += f"{value.strip()}\n"
        event = events.get(model.actual(name))
        if event and event.kind == "house" and (name not in parameters or expression.text.lower() in ("true", "false")):
            try:
                events[event.name] = event._replace(state=truth(expression, f"The house event `{name}`"))
            except BadValue as error:
                raise UsageError(str(error)) from None
        elif name in parameters and name != MISSION:
            word = Word(name, start, start + len(name))
            parameters[name] = parameters[name]._replace(
                word=word, expression=expression, offset=0, origin="statement", scope={}
            )
        elif event and event.kind == "basic" and expression.text.lower() in ("true", "false"):
            states[event.name] = expression.text.lower() == "true"
        elif event and event.kind == "basic":
            events[event.name], offsets[event.name] = _with_value(model, event, expression, start), 0
        else:
            raise UsageError(_unknown(model, name))
    sources = (*model.sources, Source(OVERRIDES, text, base))
    events |= {name: events[name]._replace(kind="house", state=state) for name, state in states.items()}
    # An event that is set to `false` loses its other causes too.
    causes = {name: each for name, each in model.causes.items() if states.get(name, True)}
    changed = replace(model, sources=sources, parameters=parameters, events=events, offsets=offsets, causes=causes)
    result = valued(changed, model.override)
    for problem in result.value_problems:
        if problem.severity == "error" and problem not in model.value_problems:
            place = result.locate(problem.span)
            where = "" if place.file == OVERRIDES else f" ({place.file}:{place.line})"
            raise UsageError(f"Cannot set {', '.join(text.splitlines())}{where}: {problem.message}")
    return result


def _with_value(model: Model, event: Event, value: Expression, start: int) -> Event:
    """The event with this probability in place of its data, or with this frequency if it is an initiator."""
    law = model.laws.get(event.name)
    key = Word("frequency" if law and law.frequency is not None else "prob", start, start + len(event.name))
    if event.operator or any(cause.kind == "ccf" for cause in model.causes.get(event.name, ())):
        raise UsageError(
            f"Cannot give `{event.name}` a probability: a common cause and its members share one law. "
            "Set a parameter of that law, or set the event to `true` or `false`."
        )
    try:
        quantity = evaluate(value, lookup_in(model.values, {}))
        if key.text == "prob":
            checked(value, quantity, "its probability", numbers.FRACTION)
        elif quantity.dimension.power != -1:
            raise BadValue("it is an initiator, and takes a frequency with its unit, such as `0.1/y`.", value)
        data = Data({key.text: Attribute(key, value)}, enabler=bool(event.data and event.data.enabler))
    except BadValue as error:
        raise UsageError(f"Cannot set `{event.name}`: {error}") from None
    given = tuple(data.given.values())
    return event._replace(
        word=key._replace(text=event.name), data=data, given=given, headings={}, scope={}, declared=True
    )


def with_settings(models: Sequence[Model], settings: Mapping[str, str]) -> list[Model]:
    """Applies each setting to the models that know its name. A name that none knows is an error."""

    def knows(model: Model, typed: str) -> bool:
        name = _name(typed)
        event = model.events.get(model.actual(name))
        return name in model.parameters or (event is not None and event.kind in ("house", "basic"))

    strays = {name for name in settings if not any(knows(each, name) for each in models)}
    return [
        each
        if each.fatal
        else overridden(each, {name: value for name, value in settings.items() if name in strays or knows(each, name)})
        for each in models
    ]


def _name(typed: str) -> str:
    return normalise(typed.strip().strip('"'))


def _unknown(model: Model, name: str) -> str:
    message = f"The model has no parameter, basic event or house event `{name}`."
    if name == MISSION:
        return f"{message} Use `--mission`."
    known = [*model.parameters, *(each.name for each in model.events.values() if each.kind in ("house", "basic"))]
    close = closest(name, known[:2000])
    return f"{message} Did you mean `{close[0]}`?" if close else message
