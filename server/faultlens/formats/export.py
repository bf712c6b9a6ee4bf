"""What the writers of all formats share: what to write, and how to refuse what a format cannot express."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property

from faultlens.model.common_cause import Group
from faultlens.model.errors import ModelError
from faultlens.model.expressions.evaluation import evaluate
from faultlens.model.graph import Event, MeasureChoice, Model
from faultlens.model.law import Share
from faultlens.model.measuring import assertions, by_data, measure_of, measure_parts
from faultlens.model.parameters import lookup_in
from faultlens.model.traversal import reachable, shortest_cycle
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.tree import Expression
from faultlens.syntax.words import listed


def digits(value: float | Decimal) -> str:
    """A number as text: exact if that is short, else with a float's digits, counted from the nearer of 0 and 1."""
    if isinstance(value, Decimal) and len(value.as_tuple().digits) <= 40:
        text = str(value).lower()
        return re.sub(r"\.?0*$", "", text) if "." in text and "e" not in text else text
    if isinstance(value, Decimal) and Decimal("0.999") < value < 1:
        return f"{value:.{17 - (1 - value).adjusted()}f}"
    return repr(float(value)).removesuffix(".0") if float(value) or not value else f"{value:.17e}"


class Export:
    def __init__(self, model: Model, tops: Sequence[str], mission: float | None) -> None:
        """With a `mission`, a law that the format lacks is written as its value at that time."""
        self.model, self.tops, self.mission = model, tops, mission
        self.time = model.mission_time(mission)
        # What the written file lacks, though its answers are the same.
        self.warnings: list[str] = []

    def refusal(self, name: str, message: str) -> ModelError:
        return ModelError(self.model, [Diagnostic("unsupported", "error", message, self.model.span(name))])

    def fixed(self, name: str, format_name: str, *, whole: bool = False) -> str:
        """An event's probability as text, for a format that lacks its law. It warns, or refuses for want of a mission.

        With `whole`, a common-cause member gives the probability of its whole group, and not its share.
        """
        law = self.model.laws[name]
        law = law.law if whole and isinstance(law, Share) else law
        lacks = f"{format_name} cannot express the failure law of `{name}` ({law.describe()})"
        if not law.depends_on_time:
            self.warnings.append(f"{lacks}, so its value is written.")
        elif self.mission is None:
            raise self.refusal(name, f"{lacks}. Give `--mission` to write its value at that time.")
        else:
            self.warnings.append(f"{lacks}, so its value at time {self.time:g} is written.")
        return digits(law.chance(self.time).decimals()[0])

    def value(self, expression: Expression, scope: Mapping[str, str]) -> Decimal:
        return evaluate(expression, lookup_in(self.model.values, scope)).value

    def measure_to_keep(self) -> MeasureChoice | None:
        """The measure that a file must state to keep the model's once the assertions are left out.

        None where the model chooses no measure, and its data imply the right one.
        """
        model, measure = self.model, measure_of(self.model)
        if model.measure_choice or measure == by_data(model):
            return model.measure_choice
        parts = (part for query in assertions(model) for part in measure_parts(query) if part.operands)
        flight = next(parts).operands if measure.needs_flight else ()
        value = Expression(measure.keyword, 0, 0, flight) if flight else Expression("name", 0, 0, text=measure.keyword)
        return MeasureChoice(value, is_stated=False)

    def is_used_directly(self, group: Group) -> bool:
        """Whether anything but a common-cause group's members refers to one of the group's shared events."""
        model = self.model
        for name, places in group.shared_events():
            members = [group.members[place] for place in places]
            if name in self.tops or name in model.causes or set(model.dependents[name]) != set(members):
                return True
            if any(model.dependencies[member].count(name) != 1 for member in members):
                return True
        return False

    @cached_property
    def group_of(self) -> dict[str, Group]:
        """The common-cause group of each member and of each shared event."""
        groups = self.model.groups.values()
        return {name: each for each in groups for name in (*each.members, *dict(each.shared_events()))}

    @cached_property
    def of_event_trees(self) -> set[str]:
        """The events that the event trees define: sequences, end states and their parts."""
        trees, events = self.model.event_trees.values(), self.model.events
        headings = {word.text for tree in trees for word in tree.mentions()}
        givens = [each.given for tree in trees for each in tree.sequences.values()]
        names = set(reachable(givens, lambda name: [each for each in events[name].inputs if each not in headings]))
        for tree in trees:
            for each in tree.sequences.values():
                names |= {each.event, each.end_state or each.event, each.event if tree.has_own_names else each.name}
        return names

    def source_of_data(self, name: str) -> Event:
        """The event whose data give this one its law."""
        return self.model.events[self.group_of[name].members[0] if name in self.group_of else name]

    def cycle_in(self, loop: Sequence[str]) -> list[str]:
        dependencies = self.model.dependencies
        return shortest_cycle(loop[0], dependencies[loop[0]], dependencies.__getitem__, set(loop))

    def warn_of_split_groups(self, kept: dict[str, Group]) -> None:
        if split := [name for name in self.model.groups if name not in kept]:
            self.warnings.append(
                f"These common causes are written as plain events, not as a group: {listed(split)}. "
                "The probabilities are the same, but no factor links them any more, and a share of a rate is no rate."
            )
