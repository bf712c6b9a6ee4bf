"""A static model that can do all that a dynamic one can, and more. It says which figure is meant, but gives none."""

from collections.abc import Sequence
from decimal import Decimal

from faultlens.analysis.dynamic.regions import with_coins
from faultlens.model.graph import Event, Model
from faultlens.model.laws import Fixed
from faultlens.records import replace

_EITHER_WAY = Fixed(Decimal("0.5"))


def stand_in(original: Model) -> Model:
    """The static stand-in for a model. What an order decides is left to further basic events without an intensity."""
    model = with_coins(original)
    assert model.dynamics
    events, laws, users = dict(model.events), dict(model.laws), model.dynamics.users

    def added(gate: Event, operator: str = "", inputs: Sequence[str] = ()) -> str:
        # No file can hold a name with a line break.
        name = f"{gate.name}\n{len(events)}"
        events[name] = Event(name, "gate" if inputs else "basic", gate.word, operator, tuple(inputs))
        if not inputs:
            laws[name] = _EITHER_WAY
        return name

    def lost(gate: Event, spare: str) -> str:
        """An event that says that a spare is lost to a gate: it has failed, or another gate may have taken it."""
        rivals = [model.events[each].inputs[0] for each in users.get(model.actual(spare), ()) if each != gate.name]
        if any(model.actual(each) == model.actual(spare) for each in rivals):
            return added(gate, "or", [spare, added(gate)])
        taken = (added(gate, "and", [each, added(gate)]) for each in rivals)
        return added(gate, "or", [spare, *taken]) if rivals else spare

    for gate in (each for each in original.unusual if each.kind == "dynamic" and each.name not in model.spoiled):
        first, *others = gate.inputs
        if gate.operator == "pand":
            needs = [*others, added(gate)]
        elif gate.operator == "por":
            # The failing of the others changes nothing at that instant. They stay below it for the sake of their tests.
            is_first = added(gate)
            needs = [added(gate, "or", [is_first, added(gate, "and", [*others, is_first])])]
        else:
            needs = [lost(gate, spare) for spare in others]
        events[gate.name] = gate._replace(kind="gate", operator="and", inputs=(first, *needs))
    return replace(model, events=events, laws=laws, dynamics=None, spoiled={})
