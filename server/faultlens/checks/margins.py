"""What the design ranges can do for the requirements, and the fix that follows from it."""

from collections.abc import Sequence

from faultlens.analysis.margins import Sweep, sweep
from faultlens.checks.verdicts import decide
from faultlens.model.graph import Model
from faultlens.model.measuring import assertions
from faultlens.model.ranges import DesignRange, design_ranges
from faultlens.present.margins import fix_title, remedy
from faultlens.solving.options import Control, Options
from faultlens.syntax.diagnostic import Diagnostic, Fix, replacement

# Few, since the editor searches anew after each edit.
_POINTS = 9


def searchable(model: Model) -> list[DesignRange]:
    return list(design_ranges(model)) if assertions(model) and not model.fatal else []


def margin(
    model: Model, within: DesignRange, options: Options, control: Control | None = None, points: int = _POINTS
) -> Sweep:
    return sweep(model, within, points, decide, options, control or Control(), only_requirements=True)


def with_remedy(model: Model, failure: Diagnostic, sweeps: Sequence[Sweep]) -> Diagnostic:
    """Adds to an assertion that misses its limit the parameter values that meet all requirements, and their fixes.

    Each fix writes exactly the text with which the model was evaluated.
    """
    fixes: list[Fix] = []
    for each in sweeps:
        parameter = model.parameters[each.range.name]
        span = parameter.expression.span(parameter.offset)
        if each.advice and model.script_at(span.start):
            fixes += replacement(fix_title(each, each.advice), span, each.range.text(each.advice.value))
    return failure._replace(message=f"{failure.message} {remedy(sweeps)}".strip(), fixes=(*fixes, *failure.fixes))
