"""Probabilities depend on a mission time that nobody has given."""

from collections.abc import Iterator

from faultlens.analysis.options import Options
from faultlens.ide.edits import insertion_after
from faultlens.model.graph import Model
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Diagnostic, Fix

CODE = "default-mission"


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    if model.mission is not None or options.mission is not None or model.fatal:
        return
    name = next((name for name, event in model.events.items() if event.law and event.law.depends_on_time), None)
    if name is not None:
        how = "Add a `mission` statement" if model.statements else "Give `--mission`"
        message = f"No mission time is given, so failure rates are taken at t = {model.default_mission:g}. {how}."
        yield Diagnostic(CODE, "note", message, model.span(name))


def fixes(model: Model, diagnostic: Diagnostic) -> tuple[Fix, ...]:
    tops = [each for each in model.statements if isinstance(each.node, tree.Toplevel)]
    line = f"mission {model.default_mission:g};"
    return tuple(Fix(f"Add `{line}`", (insertion_after(model, top, line),)) for top in tops[:1])
