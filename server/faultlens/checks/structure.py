"""The diagnostics that need no solver: those from reading a model, and from the checks."""

from collections.abc import Iterable
from itertools import islice

from faultlens.checks.instances import Merger
from faultlens.checks.rules import all_checks
from faultlens.checks.silencing import is_silenced
from faultlens.model.graph import Model
from faultlens.solving.options import Options
from faultlens.syntax.diagnostic import Diagnostic


def kept(model: Model, groups: Iterable[Iterable[Diagnostic]], most: int | None) -> list[Diagnostic]:
    """The diagnostics to show: merged across instances, and without the silenced ones.

    A group that has more than `most` is cut short after one more, whose message says so.
    """
    silenced, merger, result = is_silenced(model), Merger(model), []
    for group in groups:
        found = list(
            islice((each for each in merger.merged(group) if not silenced(each)), None if most is None else most + 1)
        )
        if most is not None and len(found) > most:
            more = " There are more like this than are shown; `faultlens check` lists them all."
            found[-1] = found[-1]._replace(message=found[-1].message + more)
        result += found
    return result


def structural(model: Model, options: Options, most: int | None = None) -> list[Diagnostic]:
    read = sorted(model.diagnostics, key=lambda each: each.severity != "error")
    checks = (module.check(model, options) for module in all_checks().values() if hasattr(module, "check"))
    return kept(model, [read, *checks], most)
