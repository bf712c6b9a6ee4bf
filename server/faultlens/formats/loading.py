"""From files to a model, whichever format they have."""

from collections.abc import Sequence

from faultlens.formats.files import File
from faultlens.formats.project import READERS, Project, reader_of
from faultlens.model.errors import ModelError
from faultlens.model.graph import Model


def is_xml(name: str, text: str) -> bool:
    return reader_of(name, text) == READERS[".xml"]


def read_model(files: Sequence[File], mission: float | None = None) -> Model:
    return Project().read(files, mission)


def read_text(text: str) -> Model:
    return read_model([File("<text>", b"", text)])


def require_readable(model: Model, *, needs_top: bool) -> None:
    """Refuses a model with errors.

    Unsupported parts, ill-formed gates and errors in queries pass unless they are fatal: they stop only what depends on
    them.
    """
    queries = [statement.span for statement in model.queries]
    errors = [
        each
        for each in model.diagnostics
        if each.severity == "error"
        and (each.code not in ("unsupported", "ill-formed-gate") or each in model.fatal)
        and (each.code != "missing-toplevel" or needs_top)
        and (each in model.fatal or not any(start <= each.span.start < end for start, end in queries))
    ]
    if errors:
        raise ModelError(model, sorted(errors, key=lambda each: each.span))
