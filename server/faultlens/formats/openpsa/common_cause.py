"""Reads a common-cause group."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from faultlens.formats.openpsa.document import Element, Refusal
from faultlens.formats.openpsa.expressions import Expressions
from faultlens.formats.openpsa.names import Entry, role_of
from faultlens.model.draft import Draft
from faultlens.model.graph import Event
from faultlens.syntax.diagnostic import Diagnostic, Related
from faultlens.syntax.tree import Attribute, Expression, Word

# For each model, its kind and the level of its first factor; the beta factor has none.
MODELS = {"beta-factor": ("beta", None), "MGL": ("mgl", 2), "alpha-factor": ("alpha", 1), "phi-factor": ("phi", 1)}


def members_of(group: Element) -> list[Element]:
    members = _part(group, "members").content(2)
    for member in members:
        if member.tag != "basic-event":
            raise member.malformed("cannot be a member of a common-cause group")
    return members


def misplaced_members(
    members: Sequence[Entry], used: Iterable[tuple[str, Event]], containers: Collection[str]
) -> Iterator[Diagnostic]:
    """Reports each member that no gate uses while gates use another event of the same written name.

    The group was meant for that other event, and would not act on it. `used` has the events that gates use, each with
    the name that its definition gives.
    """
    member_names = {member.name for member in members}
    namesakes, used_names = {}, set()
    for written, event in used:
        used_names.add(event.name)
        if event.name not in member_names:
            namesakes[written] = event
    for member in members:
        written = member.element.required("name")
        is_path = written.partition(".")[0] in containers
        other = namesakes.get(written) or (namesakes.get(written.rpartition(".")[2]) if is_path else None)
        if other and member.name not in used_names:
            message = (
                f"A common-cause group defines its members, so `{written}` is a new event here, which no gate uses. "
                f"To make `{other.name}` a member, define the group in its place, and list its plain name."
            )
            related = (Related(other.word.span(), "the event that gates use"),)
            yield Diagnostic("duplicate-definition", "error", message, member.element.span, related)


def _part(group: Element, *tags: str) -> Element:
    found = [each for each in group.content(3, 3) if each.tag in tags]
    if len(found) != 1:
        raise group.malformed(f"needs one `<{tags[0]}>`")
    return found[0]


def _factors(group: Entry, model: str, size: int, expressions: Expressions) -> list[Expression]:
    holder, first = _part(group.element, "factors", "factor"), MODELS[model][1]
    elements = [holder] if holder.tag == "factor" else holder.content(1)
    by_level, level = {}, (first or size) - 1
    for element in elements:
        level = element.whole("level") if "level" in element.attributes else level + 1
        value = expressions.value(element.content(1, 1)[0], group.scope)
        if element.tag != "factor" or expressions.is_timed(value):
            raise element.invalid("must be a factor between 0 and 1 that does not depend on the time")
        by_level[level] = value
    levels = range(first or size, (first or size) + len(elements))
    if sorted(by_level) != list(levels) or levels[-1] > size:
        expected = (
            f"one factor for each level from {first} up to at most {size}"
            if first
            else f"one factor, whose level is the number of members, {size}"
        )
        raise holder.invalid(f"of the {model} model takes {expected}")
    return [by_level[level] for level in levels]


def define_group(draft: Draft, group: Entry, members: Sequence[Entry], expressions: Expressions) -> None:
    element, model = group.element, group.element.required("model")
    if model not in MODELS:
        raise element.unsupported(f" with the model `{model}`")
    data = expressions.data(_part(element, "distribution").content(1, 1)[0], group.scope, role_of(element))
    kind, factors = MODELS[model][0], _factors(group, model, len(members), expressions)
    name = group.name
    if name in draft.events and kind == "beta":
        message = f"`{name}` names both a common-cause group and another group or event."
        raise Refusal("duplicate-definition", message, element.span)
    while name in draft.events:
        name += "'"
    words = tuple(Word(each.name, *each.element.span) for each in members)
    for word in words:
        draft.add(Event(word.text, "basic", word, data=data))
    value = factors[0] if kind == "beta" else Expression("list", *element.span, tuple(factors))
    event = Event(
        name, "basic" if kind == "beta" else "dependency", Word(name, *element.span), "ccf", description=element.label
    )
    inputs = tuple(word.text for word in words)
    draft.add(event._replace(inputs=inputs, input_words=words, factors=Attribute(Word(kind, *element.span), value)))
