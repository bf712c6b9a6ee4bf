"""Signature help: for an instance, a function and a measure."""

from faultlens.ide.cursor import Call, cursor_at, open_calls
from faultlens.model.components import Component
from faultlens.model.expressions.operations import FUNCTIONS
from faultlens.model.expressions.text import written
from faultlens.model.graph import Model
from faultlens.syntax.keywords import OPERATORS, QUERIES
from faultlens.syntax.words import QUOTES, spell
from faultlens.tuples import NamedTuple

_OPERANDS = {"prob": ["formula | condition"], "perflight": ["formula", "duration"], "quantile": ["level", "measure"]}
_OPERANDS |= {"idp": ["formula", "other formula"], "sup": ["event"], "diverse": ["formula", "attribute"]}
_ROLES = {"event": "an event", "number": "a number", None: "not used"}


class Signature(NamedTuple):
    name: str
    # The label and the meaning of each.
    parameters: list[tuple[str, str]]
    meaning: str
    active: int = 0

    @property
    def label(self) -> str:
        return f"{self.name}({', '.join(label for label, _ in self.parameters)})"


def component_signature(component: Component) -> Signature:
    parameters = []
    for name, (_, value, event) in component.formals.items():
        is_event = component.role(name) == "event"
        default = spell(event.text) if is_event and event else written(value) if value else None
        parameters.append((name if default is None else f"{name} = {default}", _ROLES[component.role(name)]))
    return Signature(spell(component.name), parameters, component.head.description)


def signature_at(model: Model, offset: int) -> Signature | None:
    script = model.script_at(offset)
    if script is None:
        return None
    words, _, typed, _ = cursor_at(model, script, offset)
    for call in reversed(open_calls(words)):
        name = words[call.place - 1] if call.place else ""
        if call.place == 3 and words[1] == ":":
            component = model.components.get(name.strip(QUOTES))
            return (
                component_signature(component)._replace(active=_active(component, call, typed)) if component else None
            )
        if signature := _built_in(name.lower()):
            return signature._replace(active=min(len(call.arguments), len(signature.parameters)) - 1)
    return None


def _active(component: Component, call: Call, typed: str) -> int:
    """The index of the parameter being typed, or one past the last if none fits. Arguments are named, in any order."""
    *before, current = call.arguments
    given, names = {each[0] for each in before if each}, list(component.formals)
    fitting = current[:1] or [name for name in names if name not in given and name.startswith(typed)]
    return names.index(fitting[0]) if fitting and fitting[0] in names else len(names)


def _built_in(name: str) -> Signature | None:
    if function := FUNCTIONS.get(name):
        operands = function.signature.partition("(")[2].removesuffix(")").split(", ")
        return Signature(name, [(each, "") for each in operands], function.meaning)
    word = name.removeprefix("\\")
    if word == name or word in ("exists", "forall") or not (meaning := (QUERIES | OPERATORS).get(word)):
        return None
    return Signature(name, [(each, "") for each in _OPERANDS.get(word, ["formula"])], meaning)
