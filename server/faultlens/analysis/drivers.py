"""What drives a figure that misses its limit: its leading cut sets, by the measure of the assertion."""

from contextlib import suppress

from faultlens.analysis.answers import Selection, Verdict
from faultlens.analysis.question import pose, pose_query
from faultlens.analysis.sets.cut_sets import cut_sets
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.model.measuring import measure_parts
from faultlens.model.queries import measure_in
from faultlens.model.valuation import at_mission
from faultlens.records import replace
from faultlens.solving.dispatch import Dispatch
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import PROB
from faultlens.syntax.tree import Query, Statement

_SETS = 3
# The verdict is known already, so this is worth only a short wait.
_SECONDS = 5.0


def misses_a_limit(verdict: Verdict) -> bool:
    return verdict.kind in ("prob", "value") and verdict.holds is not None and not verdict.requirement_met


def with_drivers(
    model: Model, statement: Statement, verdict: Verdict, options: Options, control: Control | None = None
) -> Verdict:
    """Adds to a verdict that misses its limit the leading cut sets of the assertion's first measure.

    A conditional probability gets none, since it has no cut sets of its own.
    """
    query = statement.node
    if not isinstance(query, Query) or not misses_a_limit(verdict):
        return verdict
    model, part = at_mission(model, options.mission), next(measure_parts(query), None)
    formulas = part.formulas if part else query.formulas if query.kind == "prob" else ()
    # The sets that lead at the means need not be those that make the tail.
    is_of_quantile = query.expression and query.expression.has_quantile
    if len(formulas) != 1 or is_of_quantile:
        return verdict
    measure, name = measure_in(model, part) if part else PROB, formulas[0].sole_name
    brief = options._replace(timeout=min(options.timeout or _SECONDS, _SECONDS), engine="auto", cross_check=False)
    with suppress(UsageError):
        question = (
            pose(model, name, measure, brief, control).exactly(measure)
            if name
            else pose_query(model, formulas, measure, Dispatch(brief, control))
        )
        found, _ = cut_sets(question, Selection(_SETS))
        return replace(verdict, drivers=found) if found.ranked and found.sets else verdict
    return verdict
