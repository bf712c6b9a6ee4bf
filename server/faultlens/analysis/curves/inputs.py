"""What a worker needs of a model to take its laws at any time and in any sample."""

from collections.abc import Iterable, Mapping, Sequence

from faultlens.analysis.precision import folded
from faultlens.analysis.subject import Subject
from faultlens.circuit.nodes import Circuit
from faultlens.model.common_cause import Group
from faultlens.model.data import Data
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
    # For each variable. An event without data, which must not matter, has none.
    laws: tuple[Law | None, ...]
    recipes: Mapping[int, Recipe]
    # The parameters that change with the sample or the time, each after those that it uses; and the others.
    varying: Sequence[tuple[str, Expression, Scope]]
    constants: Mapping[str, float]

    @property
    def is_timed(self) -> bool:
        return any(law and law.depends_on_time for law in self.laws)


def inputs_of(subject: Subject, *, sampled: bool = False, more: Iterable[Expression] = ()) -> Inputs:
    """The inputs for a subject's variables. `more` has further expressions that will be evaluated."""
    model, sizes = subject.model, dict[str, tuple[Group, int]]()
    for each in model.groups.values():
        sizes |= dict.fromkeys(each.members, (each, 0))
        sizes |= {name: (each, len(places)) for name, places in each.shared_events()}
    recipes, used = {}, [name.text for expression in more for name in expression.names()]
    for place, name in enumerate(subject.circuit.names):
        group, size = sizes.get(name, (None, 0))
        owner = model.events[group.members[0] if group else name]
        if owner.data is None or name not in model.laws or name in subject.supposed:
            continue
        parts = [(value, owner.scope) for _, value in owner.data.given.values()]
        parts += [(factor, group.scope) for factor in group.factors] if group else []
        if COURSE in owner.data.given or (sampled and any(is_uncertain(model.values, *part) for part in parts)):
            recipes[place] = Recipe(owner.name, owner.data, owner.scope, group and group._replace(offset=0), size)
            leaves = ((leaf, scope) for value, scope in parts for leaf in value.names())
            used += [parameter_of(leaf, scope) for leaf, scope in leaves]

    def varies(name: str) -> bool:
        return name != MISSION and (model.values[name].timed or (sampled and model.values[name].uncertain))

    def uses(name: str) -> list[str]:
        return used_by(model.parameters[name]) if varies(name) else []

    order = [name for name, *_ in components(used, uses)]
    varying = [
        (name, model.parameters[name].expression, model.parameters[name].scope) for name in order if varies(name)
    ]
    constants = {name: float(model.values[name].value) for name in (MISSION, *order) if not varies(name)}
    return Inputs(constants[MISSION], subject.laws, recipes, varying, constants)


def without_constants(subject: Subject, inputs: Inputs) -> Circuit:
    """The subject's circuit without the events that are certain or impossible at all times and in all samples."""
    chances = tuple(
        chance if law and type(law.core) is Fixed and place not in inputs.recipes else None
        for place, (law, chance) in enumerate(zip(subject.laws, subject.chances, strict=True))
    )
    return folded(subject.circuit, subject.to_fold(chances))
