"""Every choice of an engine: which can take a task, and in what order and after what delay `auto` starts them."""

import math
from collections.abc import Collection
from typing import Any

from faultlens.circuit.nodes import Circuit
from faultlens.circuit.transforms import negates_a_loop
from faultlens.engines import tasks
from faultlens.engines.context import Budget, Method
from faultlens.engines.registry import ENGINES
from faultlens.engines.sets.ranking import NAMED_TIES
from faultlens.engines.tasks import Task
from faultlens.model.errors import UsageError
from faultlens.solving.options import Options
from faultlens.solving.race import Entry

# For the jobs that work with one engine's own structures, whichever engine the user chose.
DIAGRAM, BRIEF_DIAGRAM, SAT = [Entry("bdd")], [Entry("bdd", budget=Budget.BRIEF)], [Entry("sat")]
# For dynamic parts.
MARKOV = [Entry("markov")]
# To confirm, by another method than diagrams, that a formula has a model.
MAXSAT = [Entry("maxsat")]
# For an example in a message. The worker that has the diagram engine loaded is tried first, since it is there.
EXAMPLE = [Entry("bdd", budget=Budget.SMALL), Entry("maxsat", math.inf)]
# The engine whose bounds become needless once those of another are tight.
WEAKEST_BOUNDS = "bounds"

# With up to this many variables, a circuit's diagram is quick to build.
_SMALL = 60
# Past this many sets, an engine that finds them one by one without modules has no chance.
_MOST_ENUMERATED = 200_000
_MAXSAT_RACE = [Entry("maxsat"), Entry("maxsat", 1.0, Method.EXHAUSTING), Entry("maxsat", 3.0, Method.TRIMMING)]


def obstacle(engine: str, task: Task[Any], circuit: Circuit) -> str | None:
    """What keeps an engine from a task, as the rest of a sentence."""
    if not ENGINES[engine].answers(task):
        return f"cannot {task.wording}"
    if not ENGINES[engine].quantifiers and not circuit.is_plain:
        return "cannot solve `\\mcs` or `\\mps` inside a formula"
    if not ENGINES[engine].negation and not circuit.is_monotone:
        return "cannot handle negation (`not`, `xor`, `nand`, `nor`, or a vote that is not at-least)"
    return None


def _require_known(engine: str) -> None:
    if engine != "auto" and engine not in ENGINES:
        raise UsageError(f"There is no engine `{engine}`. Choose from: auto, {', '.join(ENGINES)}.")


def plan(task: Task[Any], circuit: Circuit, options: Options, *, low_orders: bool = False) -> list[Entry]:
    """The entries for a task. `low_orders` says that only small sets are wanted, where SAT is strong."""
    engine = options.engine
    _require_known(engine)
    if engine == "auto" or (options.engine_where_able and not ENGINES[engine].answers(task)):
        return _automatic(task, circuit, low_orders, options)
    if problem := obstacle(engine, task, circuit):
        able = " or ".join(f"`{other}`" for other in ENGINES if not obstacle(other, task, circuit))
        raise UsageError(f"The `{engine}` engine {problem}. Use {able}.")
    return _MAXSAT_RACE if engine == "maxsat" else [Entry(engine)]


def allows_diagram(options: Options) -> bool:
    return options.engine in ("auto", "bdd")


def for_curves(options: Options) -> list[Entry]:
    """The entries for means, frequencies, curves and samples, which all need the whole diagram."""
    _require_known(options.engine)
    if not (allows_diagram(options) or options.engine_where_able):
        raise UsageError(
            f"The `{options.engine}` engine cannot compute means, frequencies, curves or samples. Use `bdd`."
        )
    return DIAGRAM


def briefly(entries: list[Entry]) -> list[Entry]:
    """The entries with a small node budget, for a figure that is not worth a long wait."""
    return [entry._replace(budget=Budget.BRIEF) for entry in entries]


def with_folding(entries: list[Entry]) -> list[Entry]:
    """Adds, for importance, a diagram from which the certain and the impossible events are folded away."""
    if entries[0].engine != "bdd":
        return entries
    return [*entries[:2], Entry("bdd", 0.5, Method.FOLDING), *entries[2:]]


def _automatic(task: Task[Any], circuit: Circuit, low_orders: bool, options: Options) -> list[Entry]:
    diagram = Entry("bdd")
    if task in (tasks.DIFFERENCES, tasks.GATE_PROBABILITIES):
        return [diagram]
    if not circuit.is_plain:
        return [diagram, *([Entry("qbf", 3.0)] if ENGINES["qbf"].offers(task) else [])]
    if task is tasks.MINIMAL_SETS:
        entries = [diagram, Entry("cutoff", 0.3)] if low_orders and not circuit.loops else [diagram]
        if circuit.loops and circuit.is_monotone and not negates_a_loop(circuit):
            entries.append(Entry("asp", 0.5))
        return [*entries, Entry("sat", 0.5 if low_orders and len(entries) == 1 else 3.0, Method.BY_ORDER)]
    if task is tasks.CHEAPEST:
        if len(circuit.names) > NAMED_TIES:
            # Here the engines may break ties differently, so the winner must not depend on timing.
            return [*BRIEF_DIAGRAM, Entry("maxsat", math.inf)]
        return [_MAXSAT_RACE[0], Entry("cutoff", 0.2), Entry("bdd", 0.6), *_MAXSAT_RACE[1:]]
    if task in (tasks.PROBABILITIES, tasks.SENSITIVITIES):
        return [diagram, *_approximating(circuit, options)]
    return [diagram, Entry("sat", 0.5) if task is tasks.SUPPORTS else Entry("qbf", 5.0)]


def _approximating(circuit: Circuit, options: Options) -> list[Entry]:
    """The engines that prove bounds. They start sooner where bounds will do."""
    delays = (0.3, 2.0) if options.tolerance is None else (0.1, 1.0)
    if len(circuit.names) <= _SMALL:
        # Its diagram is quick, so bounds could only win while that worker starts, and hide an exact figure.
        delays = (5.0, 5.0)
    return [Entry(engine, delay) for engine, delay in zip(("cutoff", "bounds"), delays, strict=True)]


def _leading(entry: Entry) -> Entry:
    return entry._replace(method=Method.LEADING, budget=Budget.BESIDE)


def with_leading(entries: list[Entry], circuit: Circuit, options: Options) -> list[Entry]:
    """Adds, to the engines that count the minimal sets, those that find the leading ones and bound the probability."""
    if options.engine == "cutoff":
        return [_leading(Entry("cutoff")), Entry("cutoff", 0.5)]
    if options.engine in ENGINES and ENGINES[options.engine].offers(tasks.MINIMAL_SETS):
        return entries
    return sorted([*entries, *map(_leading, _approximating(circuit, options))], key=lambda entry: entry.delay)


def second_opinion(task: Task[Any], circuit: Circuit, first: Collection[str], sets: int = 0) -> list[Entry]:
    """The entries that cross-check the `first` engines, which found `sets` sets.

    Engines that share least code with those come first.
    """
    by_diagram = tuple(first) == ("bdd",)
    if task is tasks.MINIMAL_SETS:
        entries = [Entry("asp")] if sets <= _MOST_ENUMERATED else []
        entries += [Entry("sat", 0.5), Entry("bdd", 0.5), Entry("cutoff", 3.0, Method.SEARCH)]
        entries.append(Entry("sat", 5.0, Method.BY_ORDER))
    elif task is tasks.CHEAPEST:
        cutoff = Entry("cutoff", 1.0, Method.SEARCH if by_diagram else Method.USUAL)
        entries = [Entry("maxsat"), Entry("bdd", 0.5), cutoff, Entry("qbf", 2.0)]
    elif task is tasks.SUPPORTS:
        entries = [Entry("sat"), Entry("bdd", 0.5), Entry("qbf", 2.0)]
    elif task is tasks.MODELS:
        entries = [Entry("qbf"), Entry("bdd")]
    else:
        # The bounds of `cutoff` come from diagrams, so they would confirm little of what `bdd` says.
        entries = [Entry("bounds"), Entry("bdd"), *([] if by_diagram else [Entry("cutoff", 0.5)]), Entry("qbf", 1.0)]
        entries = [entry._replace(method=Method.CONFIRMING) for entry in entries]
    return [entry for entry in entries if entry.engine not in first and not obstacle(entry.engine, task, circuit)]
