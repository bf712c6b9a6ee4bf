"""Data that are possible, but very unlikely to be meant."""

from collections.abc import Iterator

from faultlens.model.expressions.text import written
from faultlens.model.graph import Event, Heading, Model
from faultlens.model.law import Law
from faultlens.model.laws import Exponential, Fixed, Tested
from faultlens.model.lookup import is_spare
from faultlens.present.numbers import short
from faultlens.solving.options import Options
from faultlens.syntax.diagnostic import Diagnostic, Fix, replacement
from faultlens.syntax.tree import Attribute

CODE = "unlikely-value"
# Per hour: no part fails faster than the first, or is known to fail more slowly than the last. A model whose usual
# rate is above the second may count time in other units than hours, as textbooks do.
_FASTEST, _USUAL, _SLOWEST = 0.1, 1e-3, 1e-13
_REPAIRS = ("mttr (h)", "repair (1/h)")


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    # One instance stands for all with its law. Other tools' files have no data as written, and no units to slip in.
    by_law = dict(zip(map(id, model.laws.values()), model.laws, strict=True))
    laws = ((name, model.laws.get(name)) for name in dict.fromkeys([*model.users_of_data.values(), *by_law.values()]))
    events = [model.events[name] for name, law in laws if law and not isinstance(law, Fixed) and _is_suspect(law.core)]
    found = [(event, problem) for event in events if event.data and event.given for problem in _problems(model, event)]
    is_in_hours = bool(found) and _counts_in_hours(model)
    for event, problem in found:
        if (is_in_hours or event.headings) and not is_spare(model, event.name):
            yield problem


def _is_suspect(law: Law) -> bool:
    return isinstance(law, Exponential | Tested) and (not _SLOWEST <= law.rate <= _FASTEST or bool(law.repair))


def _counts_in_hours(model: Model) -> bool:
    from statistics import median

    rates = [law.core.rate for law in model.laws.values() if isinstance(law.core, Exponential | Tested)]
    return median(rates) < _USUAL or any(map(_has_unit, model.events.values()))


def _lacks_test(event: Event, law: Law) -> bool:
    is_undetected = any(each.is_undetected for each in event.headings.values())
    return is_undetected and isinstance(law, Exponential) and bool(law.repair)


def _has_unit(event: Event) -> bool:
    return any(value.unit in ("fit", "fits", "fpmh") for _, value in event.given)


def _problems(model: Model, event: Event) -> Iterator[Diagnostic]:
    law = model.laws[event.name].core
    assert isinstance(law, Exponential | Tested)
    given, offset = {each.key.text: each for each in event.given}, model.offsets[event.name]

    def warning(about: Attribute, message: str, fixes: tuple[Fix, ...] = ()) -> Diagnostic:
        span = about.value.span(offset)
        said = f"`{event.name}` has `{about.key.text}={written(about.value)}`, {message}"
        if heading := event.headings.get(about.key.text):
            fixes = _new_headings(heading, about)
        return Diagnostic(CODE, "warning", said, span, fixes=fixes if heading or model.script_at(span.start) else ())

    rate = given.get("lambda") or given["mttf"]
    if law.rate > _FASTEST:
        life = f"so it fails every {_duration(1 / law.rate)}."
        yield warning(rate, f"{life} Is its unit missing, or wrong?", _with_units(rate, offset))
    elif 0 < law.rate < _SLOWEST and rate.value.unit:
        yield warning(rate, f"which is {short(law.rate)}/h. Is the number per hour already?")
    repair = given.get("repair")
    if repair and law.repair and law.repair > 1 and repair.value.operator == "number" and not repair.value.unit:
        fixes = replacement("Change to `mttr`: hours", repair.key.span(offset), "mttr")
        fixes += replacement("Add `/h`: a rate", repair.value.span(offset), f"{repair.value.text}/h")
        time = _duration(1 / law.repair)
        yield warning(repair, f"which is a rate: a repair in {time}. For a time in hours, write `mttr`.", fixes)
    if _lacks_test(event, law):
        message = (
            "but no `test`, so its failures count as found at once. If they are undetected, as the heading says, give "
            "the interval. If they are detected, move the event from the table into the model."
        )
        yield warning(given.get("mttr") or given["repair"], message)


def _new_headings(heading: Heading, about: Attribute) -> tuple[Fix, ...]:
    """The fixes that retitle a `repair` column of bare numbers as times or as rates.

    Other bare columns get their warning when the table is read.
    """
    if about.key.text != "repair" or about.value.unit or heading.span is None:
        return ()
    return tuple(fix for text in _REPAIRS for fix in replacement(f"Head the column `{text}`", heading.span, text))


def _duration(hours: float) -> str:
    count, unit = (
        (hours, "hours") if hours >= 1 else (hours * 60, "minutes") if hours >= 1 / 60 else (hours * 3600, "s")
    )
    return f"{short(count, digits=3)} {unit}"


def _with_units(rate: Attribute, offset: int) -> tuple[Fix, ...]:
    if rate.value.operator != "number" or rate.value.unit:
        return ()
    units = ("fit", "fpmh", "/y") if rate.key.text == "lambda" else ("y",)
    texts = [written(rate.value._replace(unit=unit)) for unit in units]
    return tuple(fix for text in texts for fix in replacement(f"Change to `{text}`", rate.value.span(offset), text))
