"""The errors that reach users. Each has a message that can be shown as it is."""

from collections.abc import Sequence

from faultlens.model.graph import Model
from faultlens.syntax.diagnostic import Diagnostic


class FaultlensError(Exception):
    """The base of every error that Faultlens raises on purpose."""


class UsageError(FaultlensError):
    """The call cannot be served: an unknown event or engine, or a question outside an engine's reach."""


class FileError(FaultlensError):
    """A file cannot be read, decoded or written."""


class ModelError(FaultlensError):
    """The answer would depend on a part of the model that is wrong or not supported."""

    def __init__(self, model: Model, diagnostics: Sequence[Diagnostic]) -> None:
        place = model.locate(diagnostics[0].span)
        more = f" (and {len(diagnostics) - 1} more)" if len(diagnostics) > 1 else ""
        super().__init__(f"{place.file}:{place.line}:{place.column}: {diagnostics[0].message}{more}")
        self.model = model
        self.diagnostics = tuple(diagnostics)


class CrossCheckError(FaultlensError):
    """Two engines gave different answers, so neither is reported."""
