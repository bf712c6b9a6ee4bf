"""Converts a model to the format that a file's ending names."""

from faultlens.formats.export import Export
from faultlens.formats.foreign import ending_of
from faultlens.formats.ft_writer import write_ft
from faultlens.formats.openpsa.writer import write_openpsa
from faultlens.model.conditions import top_events
from faultlens.model.errors import ModelError, UsageError
from faultlens.model.graph import Model
from faultlens.model.valuation import at_mission

_WRITERS = {".ft": write_ft, ".xml": write_openpsa}


def convert(model: Model, path: str, top: str | None, mission: float | None) -> tuple[str, list[str]]:
    """The model as text in the format of `path`, and a warning for each thing that the text lacks.

    The text gives the same answers as the model. `top` replaces the model's tops, or comes first if it is one of them.
    """
    ending = ending_of(path)
    if top is None:
        # Open-PSA needs no top to be named.
        tops = top_events(model) if ending == ".ft" else model.tops
    else:
        tops = list(dict.fromkeys([top, *model.tops])) if top in model.tops else [top]
    if ending not in _WRITERS:
        raise UsageError(f"Cannot tell a format from `{path}`. Its ending must be {' or '.join(_WRITERS)}.")
    if errors := [each for each in model.diagnostics if each.severity == "error"]:
        raise ModelError(model, errors)
    if model.statements and ending == ".ft" and len(model.sources) == 1:
        if list(tops) != list(model.tops) or mission is not None:
            raise UsageError("The model is in the `.ft` language already: edit its `toplevel` or `mission` there.")
        return model.sources[0].text, []
    export = Export(at_mission(model, mission), tops, mission)
    text = _WRITERS[ending](export)
    return text, list(dict.fromkeys(export.warnings))
