"""How a set of faults spreads, round by round. It is plain evaluation, and needs no solver."""

from collections.abc import Container, Iterable, Sequence

from faultlens.analysis.answers import Explanation, Reason
from faultlens.analysis.question import is_dynamic, logic
from faultlens.analysis.status import Status
from faultlens.analysis.targets import basic_event, target
from faultlens.circuit.evaluation import evaluate
from faultlens.model.graph import Model, holds_with
from faultlens.model.soundness import require_sound
from faultlens.syntax.tree import Formula


def truth_values(model: Model, targets: Sequence[str | Formula], failed: Container[str]) -> list[bool] | None:
    """Whether each target is true under these faults. None for `\\mcs` or `\\mps`, which evaluation cannot decide."""
    circuit = logic(model, targets)
    if not circuit.is_plain:
        return None
    values = evaluate(circuit, [int(name in failed) for name in circuit.names])
    return [bool(values[root]) for root in circuit.roots]


def explain(model: Model, event: str | None, failed: Iterable[str]) -> Explanation:
    name = target(model, event)
    return propagate(model, [name], list(dict.fromkeys(basic_event(model, each) for each in failed)))


def in_a_failing_order(model: Model, event: str, faults: Sequence[str]) -> Sequence[str]:
    """Puts the faults of a cut set into an order that fails the event, where an order matters and one is found."""
    if not is_dynamic(model, [event]):
        return faults
    from faultlens.analysis.dynamic import orders

    require_sound(model, model.cone([event]))
    return orders.in_a_failing_order(model, event, faults)


def propagate(model: Model, targets: Sequence[str], own: Sequence[str]) -> Explanation:
    """Explains what fails below the targets when the faults `own` come in turn. The first target is its event."""
    names, static, status = model.cone(targets), model, Status(engines=("evaluation",))
    # A `seq` can forbid a fault on which no target depends.
    watched = [*targets, *(name for name in own if model.dynamics and name in model.dynamics.restricted)]
    if is_dynamic(model, watched):
        from faultlens.analysis.dynamic.playing import played

        require_sound(model, model.cone(watched))
        static, said = played(model, watched, own, lambda each: truth_values(each, targets[:1], own) == [True])
        status = status.noting(*said)
    else:
        own = sorted(own)
    final = {name for name, value in zip(names, truth_values(static, names, set(own)) or (), strict=True) if value}
    constants = {name for name in names if model.events[name].kind == "house" and model.events[name].state}
    down, reasons = {*own, *constants}, dict.fromkeys(own, Reason("own"))
    steps = [tuple(own)] if own else []
    candidates = set(final)
    while True:
        found = {name: why for name in sorted(candidates - down) if (why := _reason(model, name, down, final))}
        # A gate that shares its spares can fail while some of them work.
        waiting = (name for name in sorted(final - down) if model.events[name].kind == "dynamic")
        found = found or {name: why for name in waiting if (why := _reason(model, name, down, down))}
        if not found:
            break
        steps.append(tuple(found))
        reasons.update(found)
        down.update(found)
        candidates = {dependent for name in found for dependent in model.dependents[name] if dependent in final}
    return Explanation(
        status=status,
        event=targets[0],
        fails=targets[0] in final,
        steps=tuple(steps),
        reasons=reasons,
    )


def _reason(model: Model, name: str, down: set[str], final: set[str]) -> Reason | None:
    event = model.events[name]
    # A gate that negates is judged only once its inputs have settled.
    if event.kind == "gate" and (not event.negates or final.intersection(event.inputs) <= down):
        inputs = tuple(each for each in dict.fromkeys(event.inputs) if each in down)
        if event.fails_with(len(inputs)):
            return Reason("gate", inputs)
    if event.kind == "dynamic" and event.inputs[0] in down:
        is_settled = event.operator == "por" or final.intersection(event.inputs) <= down
        if is_settled and not any(_holds(cause.formula, down) for cause in model.causes.get(name, ())):
            return Reason("gate", tuple(each for each in event.inputs if each in down))
    for cause in model.causes.get(name, ()):
        if _holds(cause.formula, down):
            return Reason(cause.kind, tuple(dict.fromkeys(w.text for w in cause.formula.names() if w.text in down)))
    return None


def _holds(formula: Formula, down: set[str]) -> bool:
    if formula.name:
        return formula.name.text in down
    return holds_with(formula, sum(_holds(operand, down) for operand in formula.operands))
