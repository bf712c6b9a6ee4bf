"""A parameter that the model does not have."""

from faultlens.checks.edits import PLACEHOLDER, parameter_insertion
from faultlens.model.graph import Model
from faultlens.syntax.diagnostic import Diagnostic, Fix
from faultlens.syntax.units import RESERVED_SPELLINGS
from faultlens.syntax.words import can_name_parameter

CODE = "unknown-parameter"


def fixes(model: Model, diagnostic: Diagnostic) -> tuple[Fix, ...]:
    """The fix that defines the parameter. Only the user knows its value, so it is an error until that is filled in."""
    name, script = model.text(diagnostic.span), model.script_at(diagnostic.span.start)
    if script is None or not can_name_parameter(name) or name in model.events or diagnostic.severity != "error":
        return ()
    if name.lower() in RESERVED_SPELLINGS:
        return ()
    return (Fix(f"Define the parameter `{name}`", (parameter_insertion(model, script, f"{name} = {PLACEHOLDER};"),)),)
