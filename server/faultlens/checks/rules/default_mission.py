"""Probabilities depend on a mission time that nobody has given."""

import os
from collections.abc import Iterator

from faultlens.model.graph import Model
from faultlens.model.lookup import is_spare
from faultlens.solving.options import Options
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Source
from faultlens.syntax.tree import Query, expressions

CODE = "default-mission"


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    """Warns where figures rest on the default mission time.

    There is no fix: only the user knows the time, and writing the default would hide that it is a guess.
    """
    if model.mission is not None or options.mission is not None or model.fatal:
        return
    first = next((name for name in model.laws if model.depends_on_time(name) and not is_spare(model, name)), None)
    how = "Add a `mission` statement with the real time" if model.statements else "Give `--mission`"
    if model.statements and len(model.sources) > 1:
        how += f" to {os.path.basename(model.sources[0].name)}"
    taken = f"failure rates are taken at t = {model.default_mission:g}. {how}."
    if first is not None and model.sources[0] not in model.libraries:
        # What is missing is missing in the file that is analysed, and not in one that it imports.
        span = model.span(first) if model.span(first).start < Source.STRIDE else model.top_span
        yield Diagnostic(CODE, "note", f"No mission time is given, so {taken}", span)
    timeless: set[str] = set()
    for statement in model.queries:
        query = statement.node
        if not isinstance(query, Query) or query.kind not in ("prob", "value") or query.asserted is None:
            continue
        parts = [part for formula in query.formulas for part in formula.walk()]
        names = [part.name.text for part in parts if part.name and part.name.text in model.events]
        # `\mcs` and `\mps` speak of every basic event of the model.
        is_global = any(part.operator in ("mcs", "mps") for part in parts)
        used = (model.values.get(name.text) for each in expressions(query) for name in each.names())
        # The mission time says how many flights there are.
        uses_time = any(part.operator == "\\perflight" for each in expressions(query) for part in each.walk())
        if (
            uses_time
            or any(each and each.timed for each in used)
            or (first and (is_global or _reaches_timed(model, names, timeless)))
        ):
            message = f"This assertion depends on the mission time, and none is given, so {taken}"
            yield Diagnostic(CODE, "warning", message, statement.span)


def _reaches_timed(model: Model, names: list[str], timeless: set[str]) -> bool:
    """Whether any event at or below these depends on time.

    It stops at the first, since it runs on every keystroke. A search that finds none adds its events to `timeless`.
    """
    pending, seen = list(names), set()
    while pending:
        name = pending.pop()
        if model.depends_on_time(name):
            return True
        if name not in seen and name not in timeless:
            seen.add(name)
            pending.extend(model.dependencies[name])
    timeless.update(seen)
    return False
