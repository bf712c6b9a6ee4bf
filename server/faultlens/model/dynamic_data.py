"""Which events and data a dynamic part may hold. A Markov chain needs constant rates, so all else is refused."""

from collections.abc import Collection, Iterator, Sequence

from faultlens.model.expressions.evaluation import evaluate
from faultlens.model.graph import Model
from faultlens.model.laws import Erlang, Exponential, Fixed, Tested
from faultlens.model.parameters import lookup_in
from faultlens.model.traversal import cycles, reachable
from faultlens.syntax.diagnostic import Diagnostic, Related
from faultlens.syntax.keywords import SPARE_GATES
from faultlens.tuples import NamedTuple

MOST_PHASES = 100


def dormancy(model: Model, name: str) -> float | None:
    """The share of its failure rate that an event has while it waits as a spare. None if the model does not say."""
    event, dynamics = model.events[name], model.dynamics
    if dynamics is None or name not in dynamics.waits_in:
        return 1.0
    if event.data and "dorm" in event.data.given:
        return float(evaluate(event.data.given["dorm"].value, lookup_in(model.values, event.scope)).value)
    return dynamics.dormancy[dynamics.waits_in[name]]


def linked_groups(model: Model, names: Sequence[str], constants: Collection[str] = ()) -> list[list[str]]:
    """Splits a cone into the groups that have no event in common. The `constants` are left out."""
    neighbours: dict[str, list[str]] = {name: [] for name in names if name not in constants}
    for name in neighbours:
        for other in filter(neighbours.__contains__, model.influences(name)):
            neighbours[name].append(other)
            neighbours[other].append(name)
    groups, seen = [], set[str]()
    for name in neighbours:
        if name not in seen:
            groups.append(reachable([name], neighbours.__getitem__))
            seen.update(groups[-1])
    return groups


def constants_among(model: Model, names: Sequence[str]) -> set[str]:
    """The house events that nothing can change, and that so link no parts."""
    ordered = model.dynamics.ordered if model.dynamics else ()
    houses = (name for name in names if model.events[name].kind == "house")
    return {name for name in houses if not (name in model.causes or name in model.supposed or name in ordered)}


class Obstacle(NamedTuple):
    """Why an event cannot stand in a dynamic part."""

    event: str
    message: str
    code: str = "unsupported"


def dynamic_problems(model: Model) -> Iterator[tuple[Diagnostic, Collection[str]]]:
    """The errors in dynamic parts, each with the events that it spoils: those of its part to which order matters."""
    assert model.dynamics
    cone, events = model.cone(model.dynamics.ordered), model.events
    for group in linked_groups(model, cone, constants_among(model, cone)):
        ordered = [name for name in group if name in model.dynamics.ordered]
        first = next((name for name in ordered if events[name].kind == "dynamic"), None) or next(iter(ordered), "")
        for name, message, code in obstacles(model, group) if first else ():
            related = (Related(model.span(first), f"the order of failures matters to `{first}`"),)
            yield Diagnostic(code, "error", message, model.span(name), related * (name != first)), ordered


def obstacles(model: Model, names: Sequence[str]) -> Iterator[Obstacle]:
    """What keeps the events of one dynamic part from being solved as a Markov chain."""
    for name in names:
        if name not in model.spoiled and (found := _of_event(model, name)):
            yield found
    events, inside = model.events, set(names)
    loops = [loop for loop in model.loops if loop[0] in inside]
    gates = {name: events[name].inputs for loop in loops for name in loop if events[name].kind != "basic"}
    for loop in cycles(gates):
        yield Obstacle(loop[0], f"`{loop[0]}` is in a loop of gates, which is not supported under a dynamic gate.")
    mended = next((name for name in names if _is_mended(model, name)), None)
    if mended and (other := next(_against_repair(model, names, loops), None)):
        message = (
            f"`{mended}` is tested or repaired, which under dynamic gates is supported only for `pand` and `por`. "
            f"Here it is tied to {other}."
        )
        yield Obstacle(mended, message)


def _of_event(model: Model, name: str) -> Obstacle | None:
    event, law = model.events[name], model.laws.get(name)
    if event.negates:
        return Obstacle(
            name, f"`{name}` negates, which is not supported under a dynamic gate: it has no time of failure."
        )
    if law is None or event.kind != "basic":
        return None
    core = law.core
    if core.frequency is not None:
        message = (
            f"`{name}` is an initiator, which is not supported under a dynamic gate. It takes no time, and so comes "
            "after all that has failed: put it under an `and`."
        )
        return Obstacle(name, message)
    if type(core) not in (Fixed, Exponential, Erlang, Tested) or (type(core) is Fixed and name in model.timed_data):
        what = "a probability that depends on the mission" if type(core) is Fixed else core.describe()
        message = f"The law of `{name}` ({what}) is not supported under a dynamic gate, which needs constant rates."
        return Obstacle(name, message)
    if isinstance(core, Erlang) and core.phases > MOST_PHASES:
        return Obstacle(name, f"`{name}` has more than the limit of {MOST_PHASES} phases under a dynamic gate.")
    if isinstance(core, Fixed):
        return None
    share = dormancy(model, name)
    if share is None:
        message = (
            f"`{name}` waits in a spare, and nothing says how fast it fails meanwhile. Give it `dorm`, from 0 for a "
            "cold spare to 1 for a hot one, or use `csp` or `hsp`."
        )
        return Obstacle(name, message, "ill-formed-gate")
    if share > 1:
        return Obstacle(
            name, f"A `dorm` above 1, with which `{name}` would fail faster while it waits, is not supported."
        )
    return None


def _is_mended(model: Model, name: str) -> bool:
    core = model.laws[name].core if name in model.laws and model.events[name].kind == "basic" else None
    return isinstance(core, Tested) or (isinstance(core, Exponential) and core.repair > 0)


def _against_repair(model: Model, names: Sequence[str], loops: Sequence[Sequence[str]]) -> Iterator[str]:
    """A phrase for each construct of a dynamic part that has no meaning beside a test or a repair."""
    assert model.dynamics
    events = model.events
    gates = [events[name] for name in names if name in model.dynamics.ordered and events[name].kind == "dynamic"]
    yield from (f"the spare gate `{gate.name}`" for gate in gates if gate.operator in SPARE_GATES)
    labels = (label for name in names for label in model.dynamics.restricted.get(name, ()))
    yield from (f"the `{events[label].operator}` `{label}`" for label in labels)
    causes = (cause for name in names for cause in model.causes.get(name, ()))
    yield from (f"the `pdep` `{cause.through}`" for cause in causes if cause.kind == "pdep")
    yield from (f"a loop through `{loop[0]}`" for loop in loops)
    # A repair can make a `por` hold, and then the order of repairs would matter too.
    below = model.cone(each for gate in gates for each in gate.inputs)
    yield from (
        f"the `por` `{name}`, which is under another dynamic gate" for name in below if events[name].operator == "por"
    )


def is_from_the_start(model: Model, name: str) -> bool:
    """Whether an event has a fixed probability, and so is failed from the start or never."""
    return name in model.laws and isinstance(model.laws[name].core, Fixed)
