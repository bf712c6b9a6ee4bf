"""Finds what the dynamic gates of a model tie together, and which of them are ill-formed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from faultlens.model.graph import Dynamics, Event, Model
from faultlens.model.queries import not_an_event
from faultlens.model.traversal import cycles, reachable
from faultlens.syntax.diagnostic import Diagnostic, Related
from faultlens.syntax.keywords import SPARE_GATES
from faultlens.syntax.source import Span

_DORMANCY = {"csp": 0.0, "hsp": 1.0}


def with_dynamics(model: Model) -> Model:
    finder = _Finder(model)
    dynamics = finder.run()
    spoiled = {**finder.spoiled, **model.spoiled}
    return model.changed(dynamics=dynamics, spoiled=spoiled, diagnostics=(*model.diagnostics, *finder.problems))


class _Finder:
    def __init__(self, model: Model) -> None:
        self.model, self.events = model, model.events
        self.problems: dict[Diagnostic, None] = {}
        self.spoiled: dict[str, Diagnostic] = {}
        self.ties: dict[str, dict[str, None]] = defaultdict(dict)
        self.ordered: dict[str, None] = {}
        self.waits_in: dict[str, str] = {}
        self.restricted: dict[str, list[str]] = defaultdict(list)
        # For each input of a spare gate, the gates that list it.
        self.users: dict[str, list[str]] = defaultdict(list)

    def _report(self, message: str, span: Span, spoils: Iterable[str], related: tuple[Related, ...] = ()) -> None:
        self._spoil(Diagnostic("ill-formed-gate", "error", message, span, related), spoils)

    def _spoil(self, problem: Diagnostic, names: Iterable[str]) -> None:
        self.problems[problem] = None
        for name in names:
            self.spoiled.setdefault(name, problem)

    def _inputs(self, name: str) -> list[str]:
        return [self.model.actual(each) for each in self.events[name].inputs]

    def _is_spare_gate(self, name: str) -> bool:
        return self.events[name].kind == "dynamic" and self.events[name].operator in SPARE_GATES

    def run(self) -> Dynamics:
        constructs = [each for each in self.model.unusual if each.is_dynamic and each.operator != "pdep"]
        sound = [each for each in constructs if self._is_well_formed(each)]
        gates = [each.name for each in sound if self._is_spare_gate(each.name)]
        for gate in gates:
            for spare in self._inputs(gate):
                self.users[spare].append(gate)
        self._find_waiting(gates)
        self._share_spares()
        for restrictor in (each for each in sound if each.kind == "dependency"):
            self._restrict(restrictor)
        self.ordered |= dict.fromkeys(each.name for each in sound if each.operator in ("pand", "por"))
        tied: dict[str, list[str]] = defaultdict(list)
        for name, others in self.ties.items():
            for other in others:
                tied[other].append(name)
        return Dynamics(
            self.ordered,
            {name: tuple(others) for name, others in self.ties.items()},
            dict(tied),
            self.waits_in,
            dict(self.users),
            {spare: self._dormancy(spare) for spare in set(self.waits_in.values())},
            dict(self.restricted),
        )

    def _tie(self, name: str, others: Iterable[str]) -> None:
        self.ordered[name] = None
        self.ties[name] |= dict.fromkeys(other for other in others if other != name)

    def _is_well_formed(self, event: Event) -> bool:
        name, inputs = event.name, self._inputs(event.name)
        affected = [name, *(self.model.cone(inputs) if event.operator not in ("pand", "por") else ())]
        if not inputs:
            self._report("This gate has no input but a dependency.", self.model.span(name), [name])
        for place, each in enumerate(inputs):
            span = self.model.input_span(name, place)
            if self.events[each].kind == "dependency":
                self._spoil(not_an_event(self.events[each], span), affected)
            elif inputs.index(each) < place:
                message = f"`{each}` is listed twice in `{name}`, but it fails only once, so it has one place there."
                self._report(message, span, affected)
        return name not in self.spoiled

    def _members(self, spare: str) -> list[str]:
        """The events that wait with a spare: all below it, down to spare gates, whose inputs are separate spares."""

        def below(name: str) -> list[str]:
            is_gate = self.events[name].kind in ("gate", "dynamic") and not self._is_spare_gate(name)
            return self._inputs(name) if is_gate else []

        return [name for name in reachable([spare], below) if self.events[name].kind != "house"]

    def _dormancy(self, spare: str) -> float | None:
        """The `dorm` that the gates imply for a spare's events without one, or None if they imply no single value.

        A primary input waits only because its gate does, so it takes the value of the spare that the gate is in.
        """
        spares = reachable([spare], lambda each: [] if self._holders(each) else self._outer(each))
        found = {_DORMANCY.get(self.events[gate].operator) for each in spares for gate in self._holders(each)}
        return found.pop() if len(found) == 1 else None

    def _holders(self, spare: str) -> list[str]:
        """The gates that hold a spare in reserve, which are those that list it after their first input."""
        return [gate for gate in self.users[spare] if self._inputs(gate)[0] != spare]

    def _outer(self, spare: str) -> list[str]:
        return [self.waits_in[gate] for gate in self.users[spare] if gate in self.waits_in]

    def _find_waiting(self, gates: Sequence[str]) -> None:
        members = {spare: self._members(spare) for spare in self.users}
        inner = {name for spare, own in members.items() if self._holders(spare) for name in own}
        inner = set(reachable(inner, lambda name: self._nested(name, members)))
        at_work = {self._inputs(gate)[0] for gate in gates if gate not in inner}
        waiting = [spare for spare in self.users if spare in inner and spare not in at_work]
        # Spare gates come first, since the `dorm` of what is below one may follow from the spare that it is in.
        for spare in waiting:
            self.waits_in |= dict.fromkeys(filter(self._is_spare_gate, members[spare]), spare)
        sleepers = {spare: [each for each in members[spare] if self._sleeps(each, spare)] for spare in waiting}
        self.waits_in.clear()
        for spare in waiting:
            if sleepers[spare] and self._is_its_own(spare, members[spare], sleepers[spare], inner):
                self.waits_in |= dict.fromkeys(sleepers[spare], spare)
                self.ordered |= dict.fromkeys(self.users[spare])
                for name in sleepers[spare]:
                    self._tie(name, self.users[spare])

    def _nested(self, name: str, members: dict[str, list[str]]) -> list[str]:
        inputs = self._inputs(name) if self._is_spare_gate(name) else ()
        return [each for spare in inputs for each in members.get(spare, ())]

    def _sleeps(self, name: str, spare: str) -> bool:
        """Whether waiting in this spare may change how an event fails."""
        event = self.events[name]
        given = event.data.given if event.data else {}
        if event.kind != "basic" or "prob" in given:
            return self._is_spare_gate(name)
        if "dorm" not in given:
            return self._dormancy(spare) != 1
        value = given["dorm"].value
        return not (value.operator == "number" and not value.unit and Decimal(value.text) == 1)

    def _readers(self, name: str) -> list[str]:
        """The gates that list an event, by its own name or by that of its instance."""

        def instances(each: str) -> list[str]:
            return [user for user in self.model.dependents[each] if self.events[user].component]

        names = reachable([name], instances)
        users = (self.events[user] for each in names for user in self.model.dependents[each] if user not in names)
        return [user.name for user in users if user.kind != "basic" and not set(names).isdisjoint(user.inputs)]

    def _is_its_own(self, spare: str, members: Sequence[str], sleepers: Sequence[str], inner: set[str]) -> bool:
        """Whether no gate outside a spare uses any of its events. If one does, that is reported."""
        inside = set(members)
        uses = [
            (name, gate)
            for name in members
            for gate in self._readers(name)
            if (name != spare if self._is_spare_gate(gate) else gate not in inside)
        ]
        if not uses:
            return True
        (name, other), gate = uses[0], (self._holders(spare) or self.users[spare])[0]
        span = self.model.input_span(gate, self._inputs(gate).index(spare))
        related = (Related(self.model.span(other), f"`{other}` uses `{name}`"),)
        exposed = {each for name, _ in uses for each in self._members(name)}
        under_top = set(self.model.cone(filter(self.events.__contains__, self.model.tops or self.model.candidates)))
        if exposed.issuperset(sleepers) and all(each in under_top and each not in inner for _, each in uses):
            message = (
                f"`{name}` is an input of `{other}` too, so it is at work from the start, and fails at its full rate "
                f"while `{gate}` holds it in reserve."
            )
            self.problems[Diagnostic("spare-at-work", "warning", message, span, related)] = None
            return False
        message = (
            f"`{name}` belongs to the spare `{spare}` of `{gate}`, but is an input of `{other}` too, so it is unclear "
            f"whether it waits. A spare must have its events to itself. To let a common supply fail it, write "
            f"`D fdep SUPPLY {spare};`."
        )
        self._report(message, span, [*self.users[spare], *sleepers], related)
        return False

    def _share_spares(self) -> None:
        shared = [gates for gates in self.users.values() if gates[1:]]
        for gates in shared:
            for gate in gates:
                self._tie(gate, gates)
        group: dict[str, str] = {}
        for first, *_ in shared:
            rivals = reachable([first], lambda gate: [each for own in self._inputs(gate) for each in self.users[own]])
            group |= dict.fromkeys(rivals, group.get(first, first))
        graph: dict[str, list[str]] = defaultdict(list)
        for name in (each for each in self.model.cone(group) if self.events[each].kind in ("gate", "dynamic")):
            graph[group.get(name, name)] += [group.get(each, each) for each in self.events[name].inputs]
        for loop in cycles(graph):
            if gates := [gate for gate, first in group.items() if first in loop]:
                message = f"`{gates[0]}` shares a spare with a gate above or below it, so neither can claim it first."
                self._report(message, self.model.span(gates[0]), gates)

    def _restrict(self, restrictor: Event) -> None:
        """Ties all that can fail a restricted input to the inputs that can hold it back."""

        def below(name: str) -> list[str]:
            own = self._inputs(name) if self.events[name].kind in ("gate", "dynamic") else []
            return own + [each.through or "" for each in self.model.causes.get(name, ()) if each.kind == "ccf"]

        inputs = self._inputs(restrictor.name)
        for place in range(restrictor.operator == "seq", len(inputs)):
            for name in reachable([inputs[place]], below):
                self.restricted[name].append(restrictor.name)
                self._tie(name, inputs[: place + 1] if restrictor.operator == "seq" else inputs)
