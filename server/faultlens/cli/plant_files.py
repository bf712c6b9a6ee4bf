"""`sequences` of several files that are each a model, as plants have one for each event tree.

Each file has its own data for the same names.
"""

from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from operator import not_

from faultlens.analysis.sequences import Sequences, sequences, side_by_side
from faultlens.cli import limits, measuring, shared, terminal
from faultlens.formats.files import File
from faultlens.formats.loading import read_model
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.solving.crew import Crew


def each_alone(arguments: Namespace, files: Sequence[File]) -> Sequences | None:
    """The answer for files that are each a model of their own. None where they are the parts of one."""
    with Crew(files, [len(file.text) for file in files], __name__) as crew:
        if not crew.step(partial(_read, arguments.mission), stop_at=not_):
            return None
        if arguments.output or arguments.event:
            raise UsageError("Each of these files is a model of its own. Name just one with `--event` or `--output`.")
        for warnings in crew.step(partial(_prepared, arguments)) or ():
            shared.show_warnings(warnings)
        with terminal.progress():
            return side_by_side(dict(crew.step(partial(_solved, arguments)) or ()))


def _read(mission: float | None, file: File) -> tuple[Model, bool]:
    """The model, and whether it stands alone."""
    model = read_model([file], mission)
    mentions_only = any(event.kind == "basic" and not event.declared for event in model.events.values())
    lacks = any(each.code in ("unknown-event", "unknown-parameter") for each in model.diagnostics)
    return model, bool(model.event_trees) and not mentions_only and not lacks


def _prepared(arguments: Namespace, model: Model) -> tuple[Model, shared.Warnings]:
    model = shared.prepared(arguments, model, needs_top=False)
    return model, shared.warnings_of(arguments, model)


def _solved(arguments: Namespace, model: Model) -> tuple[Model, tuple[str, Sequences]]:
    answer = sequences(model, None, measuring.measure_in(arguments, model), limits.options_of(arguments))
    return model, (model.sources[0].name, answer)
