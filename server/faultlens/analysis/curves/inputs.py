"""What a worker needs of a model to take its laws at any time and in any sample."""

from collections.abc import Iterable, Mapping, Sequence

from faultlens.analysis.precision import folded
from faultlens.analysis.subject import Subject
from faultlens.circuit.nodes import Circuit
from faultlens.model.common_cause import Group
from faultlens.model.data import Data
from faultlens.model.graph import Event, Model
from faultlens.model.law import COURSE, Law
from faultlens.model.laws import Fixed
from faultlens.model.likeness import is_uncertain
from faultlens.model.parameters import MISSION, Scope, parameter_of, used_by
from faultlens.model.traversal import components
from faultlens.syntax.tree import Expression
from faultlens.tuples import NamedTuple


class Recipe(NamedTuple):
    """How to make the law of an event whose data are uncertain, or are an expression of the running time."""

    # The event whose data these are: in a common cause, the first member.
    owner: str
    data: Data
    scope: Scope
    group: Group | None = None
    # How many members a shared event fails; 0 for a member.
    size: int = 0


class Inputs(NamedTuple):
    mission: float
    # The law of each variable. An event without data, which must not matter, has none.
    laws: tuple[Law | None, ...]
    recipes: Mapping[int, Recipe]
    # The parameters that change with the sample or the time, each after those that it uses; and the others.
    varying: Sequence[tuple[str, Expression, Scope]]
    constants: Mapping[str, float]
    # The recipes of the uncertain events inside dynamic parts, by name; and the `dorm` of those that have one.
    inner: Mapping[str, Recipe] = {}
    dormancies: Mapping[str, tuple[Expression, Scope]] = {}

    @property
    def is_timed(self) -> bool:
        return any(law and law.depends_on_time for law in self.laws)


def inputs_of(subject: Subject, *, sampled: bool = False, more: Iterable[Expression] = ()) -> Inputs:
    """The inputs for a subject's variables. `more` has further expressions that will be evaluated."""
    model, sizes = subject.model, _groups(subject.model)
    used = [name.text for expression in more for name in expression.names()]

    def recipe(name: str) -> Recipe | None:
        group, size = sizes.get(name, (None, 0))
        if name not in model.laws or name in subject.supposed or (owner := _owner(model, name, group)).data is None:
            return None
        written = _written(model, name, group)
        if COURSE not in owner.data.given and not (
            sampled and any(is_uncertain(model.values, *each) for each in written)
        ):
            return None
        used.extend(parameter_of(leaf, scope) for value, scope in written for leaf in value.names())
        return Recipe(owner.name, owner.data, owner.scope, group and group._replace(offset=0), size)

    recipes = {place: own for place, name in enumerate(subject.circuit.names) if (own := recipe(name))}
    within = dict.fromkeys(name for law in subject.laws if law for name in law.inner_events) if sampled else {}
    inner = {name: own for name in within if (own := recipe(name))}
    events = (model.events[name] for name in inner)
    dormancies = {
        each.name: (each.data.given["dorm"].value, each.scope)
        for each in events
        if each.data and "dorm" in each.data.given
    }

    def varies(name: str) -> bool:
        return name != MISSION and (model.values[name].timed or (sampled and model.values[name].uncertain))

    def uses(name: str) -> list[str]:
        return used_by(model.parameters[name]) if varies(name) else []

    order = [name for name, *_ in components(used, uses)]
    varying = [
        (name, model.parameters[name].expression, model.parameters[name].scope) for name in order if varies(name)
    ]
    constants = {name: float(model.values[name].value) for name in (MISSION, *order) if not varies(name)}
    return Inputs(constants[MISSION], subject.laws, recipes, varying, constants, inner, dormancies)


def _groups(model: Model) -> dict[str, tuple[Group, int]]:
    """For each event of a common cause: its group, and how many members it fails. That number is 0 for a member."""
    sizes: dict[str, tuple[Group, int]] = {}
    for each in model.groups.values():
        sizes |= dict.fromkeys(each.members, (each, 0))
        sizes |= {name: (each, len(places)) for name, places in each.shared_events()}
    return sizes


def _owner(model: Model, name: str, group: Group | None) -> Event:
    return model.events[group.members[0] if group else name]


def _written(model: Model, name: str, group: Group | None) -> list[tuple[Expression, Scope]]:
    """All the expressions that go into an event's data."""
    events = [_owner(model, name, group), *([model.events[name]] if group else [])]
    parts = [(value, each.scope) for each in events if each.data for _, value in each.data.given.values()]
    return parts + [(factor, group.scope) for factor in group.factors] if group else parts


def has_uncertain_law(model: Model, name: str) -> bool:
    event = model.events[name]
    # A shared event has the members that it fails as its inputs.
    member = event.inputs[0] if event.operator in ("ccf", "shared") else name
    group = (
        next((each for each in model.groups.values() if member in each.members), None)
        if member in model.causes
        else None
    )
    return any(is_uncertain(model.values, *each) for each in _written(model, name, group))


def without_constants(subject: Subject, inputs: Inputs) -> Circuit:
    """The subject's circuit without the events that are certain or impossible at all times and in all samples."""
    chances = tuple(
        chance if law and type(law.core) is Fixed and place not in inputs.recipes else None
        for place, (law, chance) in enumerate(zip(subject.laws, subject.chances, strict=True))
    )
    return folded(subject.circuit, subject.to_fold(chances))
