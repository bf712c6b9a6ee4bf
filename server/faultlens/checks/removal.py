"""Removes an event without changing the top's function, a vote's meaning or what a query is about."""

from faultlens.checks.edits import deletion, statement_deletion
from faultlens.model.graph import Event, Model
from faultlens.model.lookup import event_arguments, statement_at
from faultlens.model.traversal import reachable
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Edit, Fix
from faultlens.syntax.source import Source


def _subject(statement: tree.Statement) -> str | None:
    node = statement.node
    return node.name.text if isinstance(node, tree.Gate | tree.Basic | tree.CommonCause | tree.CanFail) else None


def _fix(model: Model, title: str, removed: set[str], edits: list[Edit]) -> tuple[Fix, ...]:
    for statement in model.scripts[0].outer:
        if _subject(statement) in removed:
            edits += statement_deletion(model, statement)
    return (Fix(title, tuple(sorted(edits))),)


def _mentioned_elsewhere(model: Model) -> set[str]:
    """The events that anything but the plain statements of the analysed file defines or names. They must stay."""
    main = model.scripts[0]
    plain = {each for each in main.outer if not isinstance(each.node, tree.Instance)}
    names = {name for name in model.events if not _is_local(model, name)}
    names.update(each for name in list(names) for each in model.events[name].inputs)
    for statement in (each for script in model.scripts for each in script.statements if each not in plain):
        words = (*tree.event_names(statement.node), *event_arguments(model, statement.node))
        names.update(word.text for word in words)
    return names


def _is_local(model: Model, name: str) -> bool:
    start = model.span(name).start
    return start < Source.STRIDE and not model.scripts[0].block_at(start) and name not in model.instances


def _must_stay_whole(model: Model) -> bool:
    has_errors = any(each.severity == "error" for each in model.diagnostics)
    return has_errors or any(_counts_every_event(each.node) for each in model.queries)


def _counts_every_event(query: tree.Node) -> bool:
    """Whether an answer can change with a basic event that its formulas do not depend on, as a count does."""
    if not isinstance(query, tree.Query):
        return False
    # The event may be the only one with the attribute.
    if query.kind == "diverse":
        return True
    if query.kind in ("satisfying", "models", "exists") and _is_minimal(query.formulas[0]):
        return False
    parts = (part for formula in query.formulas for part in formula.walk())
    return query.kind == "satisfying" or any(part.operator in ("mcs", "mps") for part in parts)


def _is_minimal(formula: tree.Formula) -> bool:
    """Whether only minimal sets satisfy a formula. Such sets hold no event that the formula does not depend on."""
    if formula.operator in ("group", "and"):
        return any(map(_is_minimal, formula.operands))
    return formula.operator in ("mcs", "mps")


def remove_unreachable(model: Model, name: str) -> tuple[Fix, ...]:
    """The fix that removes an unreachable event and what only it uses. None is given if what stays mentions it."""
    if _must_stay_whole(model):
        return ()
    uses: dict[str | None, list[str]] = {}
    for statement in model.scripts[0].outer:
        uses.setdefault(_subject(statement), []).extend(word.text for word in tree.event_names(statement.node))

    def reach(roots: list[str]) -> set[str]:
        return set(reachable(roots, lambda each: uses.get(each, ())))

    below = reach([name])
    staying = [*(each for each in model.events if each not in below), *_mentioned_elsewhere(model)]
    asked_about = model.cone(each for each in uses.get(None, ()) if each in model.events)
    links = [cause.through for each in asked_about for cause in model.causes.get(each, ()) if cause.through]
    removed = below - reach([*staying, *asked_about, *links])
    if name not in removed:
        return ()
    others = f" and the {len(removed) - 1} events that only it uses" if len(removed) > 2 else ""
    others = f" and `{min(removed - {name})}`" if len(removed) == 2 else others
    return _fix(model, f"Remove `{name}`{others}", removed, [])


def remove_superfluous(model: Model, name: str) -> tuple[Fix, ...]:
    """The fix that removes a superfluous event, and the gates that become constant without it.

    Its state cannot change the top, so it is taken as working or as failed, whichever is the smaller edit.
    """
    asked = {word.text for statement in model.queries for word in tree.event_names(statement.node)}
    above = model.above([name])
    if _must_stay_whole(model) or not model.tops or (above & asked).difference(model.tops):
        return ()
    # It may matter to a gate outside the top, or once a house event is switched.
    below_top = model.cone(model.tops)
    if not above.issubset(below_top) or any(model.events[each].kind == "house" for each in below_top):
        return ()
    plans = [plan for state in (False, True) if (plan := _constants(model, name, state)) is not None]
    if not plans:
        return ()
    constants = min(plans, key=len)
    changed = {gate for each in constants for gate in model.dependents[each]} - constants.keys()
    if not _mentioned_elsewhere(model).isdisjoint(constants) or not all(_is_local(model, each) for each in changed):
        return ()
    edits = [edit for gate in sorted(changed) for edit in _trim(model, model.events[gate], constants)]
    gates = ", ".join(f"`{each}`" for each in constants if each != name)
    return _fix(model, f"Remove `{name}`{gates and ', and with it '}{gates}", set(constants), edits)


def _constants(model: Model, name: str, state: bool) -> dict[str, bool] | None:
    """The states of the event and of the gates that it makes constant. None if one of them cannot be removed."""
    linked = {word.text for causes in model.causes.values() for cause in causes for word in cause.formula.names()}
    constants, pending = {name: state}, [name]
    for each in pending:
        if each in model.tops or each in linked or each in model.causes:
            return None
        for gate in (model.events[other] for other in model.dependents[each] if other not in constants):
            values = _possible_values(gate, constants)
            if len(values) == 1:
                constants[gate.name] = values.pop()
                pending.append(gate.name)
            elif gate.operator == "xor" and constants[each]:
                return None
    return constants


def _possible_values(gate: Event, constants: dict[str, bool]) -> set[bool]:
    inputs = set(gate.inputs)
    failed, free = sum(constants.get(each, False) for each in inputs), len(inputs - constants.keys())
    return {gate.fails_with(count) for count in range(failed, failed + free + 1)}


def _trim(model: Model, gate: Event, constants: dict[str, bool]) -> list[Edit]:
    offset = model.offsets[gate.name]
    edits = [deletion(model, word.span(offset)) for word in gate.input_words if word.text in constants]
    statement = statement_at(model, model.span(gate.name).start)
    if gate.operator == "vote" and statement and isinstance(statement.node, tree.Gate):
        k = gate.k - sum(constants.get(each, False) for each in gate.inputs)
        keyword = statement.node.keyword
        text = (
            f"{k}of{len(gate.inputs) - len(edits)}"
            if "of" in keyword.text
            else keyword.text.rstrip("0123456789") + str(k)
        )
        edits.append(Edit(keyword.span(offset), text))
    return edits
