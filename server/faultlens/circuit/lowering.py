"""Turns events and formulas of a model into a circuit."""

from collections.abc import Callable, Iterable, Sequence

from faultlens.circuit.nodes import FALSE, FLIP, FORCE, MINIMAL, OR, Builder, Circuit, Node, variable
from faultlens.model.gates import failing_counts
from faultlens.model.graph import Event, Model
from faultlens.model.traversal import components, reachable
from faultlens.syntax.tree import Formula

Target = str | Formula


def mentioned(targets: Iterable[Target]) -> list[str]:
    names: list[str] = []
    for target in targets:
        names.extend([target] if isinstance(target, str) else (word.text for word in target.names()))
    return names


def lower(
    model: Model,
    targets: Sequence[Target],
    *,
    all_variables: bool = False,
    free_houses: bool = False,
    checkpoint: Callable[[], None] = lambda: None,
    ready: tuple[Sequence[str], Circuit] | None = None,
) -> Circuit:
    """The circuit with one root for each target, which must depend on no error.

    Its variables are the own faults of the basic events below the targets, sorted by name. They are those of all the
    model's basic events with `all_variables`, or if a formula's meaning needs them. With `free_houses`, house events
    are variables too. `checkpoint` is called often, and may raise to end the work.

    `ready` has the names of events that are lowered already, and a circuit with a root for each. Any other dynamic gate
    is taken as if no order mattered.
    """
    names = mentioned(targets)
    given, circuit = ready or ((), None)
    names = [name for name in names if name not in given] if given else names
    cone = reachable(names, model.dependencies.__getitem__)
    parts = (part for target in targets if not isinstance(target, str) for part in target.walk())
    all_variables = all_variables or any(part.operator in ("mcs", "mps") for part in parts)
    kinds = ("basic", "house") if free_houses else ("basic",)
    own = sorted({*(name for name in cone if model.events[name].kind in kinds), *(circuit.names if circuit else ())})
    lowering = _Lowering(model, model.basic_events if all_variables else own)
    lowering.add_events(names, checkpoint)
    if circuit:
        literals = lowering.builder.include(circuit, [lowering.own_fault[name] for name in circuit.names])
        lowering.ends_failed.update(zip(given, literals, strict=True))
    roots = [lowering.ends_failed[each] if isinstance(each, str) else lowering.formula(each) for each in targets]
    return lowering.builder.finish(roots, keep_variables=True)


class _Lowering:
    def __init__(self, model: Model, variables: Sequence[str]) -> None:
        self.model = model
        self.builder = Builder(variables)
        self.own_fault = {name: variable(index) for index, name in enumerate(variables)}
        self.ends_failed = {name: each for name, each in self.own_fault.items() if name not in model.causes}

    def add_events(self, roots: Sequence[str], checkpoint: Callable[[], None]) -> None:
        dependencies, done = self.model.dependencies, self.ends_failed
        plain = set(done)

        def compound(name: str) -> list[str]:
            return [each for each in dependencies[name] if each not in plain]

        for members in components((root for root in roots if root not in plain), compound):
            checkpoint()
            if len(members) == 1 and members[0] not in dependencies[members[0]]:
                done[members[0]] = self.builder.any_of(self._ways_to_fail(members[0]))
                continue
            done.update((name, self.builder.reserve()) for name in members)
            for name in members:
                self.builder.define(done[name], Node(OR, tuple(self._ways_to_fail(name))))

    def _ways_to_fail(self, name: str) -> list[int]:
        event = self.model.events[name]
        own = self._gate(event) if event.kind in ("gate", "dynamic") else self.own_fault.get(name, FALSE ^ event.state)
        return [own, *(self.formula(cause.formula) for cause in self.model.causes.get(name, ()))]

    def _gate(self, gate: Event) -> int:
        inputs = [self.ends_failed[name] for name in (gate.inputs[:1] if gate.operator == "por" else gate.inputs)]
        return self.builder.counting(failing_counts(gate.operator, len(inputs), gate.comparison, gate.k), inputs)

    def formula(self, formula: Formula) -> int:
        if formula.name:
            return self.ends_failed[formula.name.text]
        builder, operands = self.builder, [self.formula(operand) for operand in formula.operands]
        match formula.operator:
            case "implies":
                return builder.any_of([*(premise ^ 1 for premise in operands[:-1]), operands[-1]])
            case "equiv":
                return builder.parity(operands) ^ 1
            case "mcs":
                return builder.add(MINIMAL, operands)
            case "mps":
                return builder.add(MINIMAL, [builder.substitute(FLIP, operands[0] ^ 1, [*self.own_fault.values()])])
            case "evidence":
                forced = {
                    self.own_fault[self.model.actual(word.text)] ^ (not state) for word, state in formula.evidence
                }
                return builder.substitute(FORCE, operands[0], sorted(forced))
        return builder.counting(
            failing_counts(formula.operator, len(operands), formula.comparison, formula.k), operands
        )
