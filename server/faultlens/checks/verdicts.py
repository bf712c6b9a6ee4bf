"""A query's verdict as diagnostics and fixes."""

from collections.abc import Iterator

from faultlens.analysis.answers import Names, Verdict
from faultlens.analysis.notes import Refused
from faultlens.analysis.queries import about, answer_query
from faultlens.analysis.status import State, Status
from faultlens.checks.edits import insertion_after
from faultlens.model.errors import ModelError, UsageError
from faultlens.model.graph import Model
from faultlens.present import figures, notes, wording
from faultlens.present.numbers import short
from faultlens.solving.options import Control, Options
from faultlens.syntax.diagnostic import Diagnostic, Fix, replacement
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Query, Statement
from faultlens.syntax.words import spell

SHOWN_SETS = 20


def decide_and_list(
    model: Model, statement: Statement, limit: int | None, options: Options, control: Control | None = None
) -> tuple[Verdict, Iterator[Names]]:
    """A query's verdict, and the vectors that it lists.

    If an error in the model keeps the query from being asked, the verdict is undecided and says so.
    """
    try:
        return answer_query(model, statement, limit, options, control)
    except ModelError as error:
        return _undecided(model, statement, wording.refusal(error), refused=True), iter(())


def decide(model: Model, statement: Statement, options: Options, control: Control | None = None) -> Verdict:
    """A query's verdict. It is undecided if the model has an error, or the chosen engine cannot answer the query."""
    try:
        return decide_and_list(model, statement, SHOWN_SETS, options, control)[0]
    except UsageError as error:
        return _undecided(model, statement, str(error), refused=False)


def _undecided(model: Model, statement: Statement, reason: str, *, refused: bool) -> Verdict:
    status = Status(State.UNKNOWN if refused else State.PARTIAL, notes=(Refused(reason),))
    return about(model, statement, Verdict(status=status, refused=refused))


def vector_of(statement: Statement, verdict: Verdict) -> Names | None:
    """The status vector that a query is about, or that shows its answer."""
    if isinstance(statement.node, Query) and statement.node.kind == "models" and not verdict.refused:
        return tuple(sorted({word.text for word in statement.node.vector}))
    return verdict.witness if verdict.counterexample is None else verdict.counterexample


def verdict_diagnostics(model: Model, statement: Statement, verdict: Verdict) -> Iterator[Diagnostic]:
    query, span = statement.node, statement.span
    # An error in the query, or one that stops every answer, is reported already.
    if not isinstance(query, Query) or (verdict.refused and (model.fatal or _has_error(model, span))):
        return
    for note in (note for note in verdict.status.notes if note.code):
        yield Diagnostic(note.code, "warning" if note.leaves_out else "note", notes.sentence(note, verdict.units), span)
    result, amount, reason = wording.outcome(verdict, 20), verdict.amount, wording.reason(verdict)
    if not verdict.requirement_met:
        at = figures.when(amount.measure, verdict.mission, verdict.units)
        is_quantile = query.expression is not None and query.expression.has_quantile
        noun = "value" if amount.measure is None else "quantile" if is_quantile else amount.measure.noun
        if verdict.holds is None:
            known = f" The {noun} is {figures.amount_text(amount, verdict.units)}." if amount.lower is not None else ""
            message = f"The assertion cannot be decided. {reason}{known}"
        elif query.kind in ("prob", "value"):
            message = f"The assertion fails: the {noun} is {result}{at}. {wording.drivers(verdict)}".strip()
        elif query.kind == "order":
            smallest = "there is none" if verdict.witness is None else f"it is {wording.names(verdict.witness, 20)}"
            message = (
                f"The assertion fails: the smallest cut set has order {short(amount.value, digits=9)}; {smallest}."
            )
        else:
            message = f"The assertion fails: the query is {result}."
        message = f"{verdict.label.rstrip('.')}: {message}" if verdict.label else message
        yield Diagnostic("assertion-failed", "error", message, span, fixes=_fixes(model, statement, query, verdict))
    elif query.asserted is None and verdict.holds is False and query.kind in ("forall", "models", "diverse"):
        yield Diagnostic(
            "counterexample", "note", f"The query is {result}.", span, fixes=_fixes(model, statement, query, verdict)
        )
    elif verdict.status.limited:
        yield Diagnostic("incomplete", "warning", f"This query has no complete answer. {reason}", span)


def _has_error(model: Model, span: Span) -> bool:
    return any(each.severity == "error" and span.start <= each.span.start < span.end for each in model.diagnostics)


def _spelled(vector: Names) -> str:
    return ", ".join(map(spell, vector)) or "{}"


def _fixes(model: Model, statement: Statement, query: Query, verdict: Verdict) -> tuple[Fix, ...]:
    """The fixes for a query that fails. None rewrites a requirement so that it passes."""
    if not query.formulas or (query.kind == "models" and verdict.counterexample is None):
        return ()
    if query.kind == "models" and verdict.counterexample is not None and query.asserted is None:
        span = query.vector_span.shifted(statement.offset)
        text = _spelled(verdict.counterexample)
        if model.text(span).startswith("{") and verdict.counterexample:
            text = f"{{{text}}}"
        changes = wording.changes([word.text for word in query.vector], verdict.counterexample)
        # A name needs a space where it takes the place of `{}` after `assert`, or of nothing.
        before = " " if model.text(Span(max(span.start - 1, 0), span.start)).isalpha() else ""
        return replacement(
            f"Replace with the nearest satisfying vector ({changes})",
            span,
            before + text + (" " if span.start == span.end else ""),
        )
    formula = model.text(Span(query.formulas[0].start, query.formulas[0].end).shifted(statement.offset))
    vector = verdict.counterexample if query.kind == "models" else vector_of(statement, verdict)
    if vector is not None:
        what = "nearest satisfying vector" if query.kind == "models" else "counterexample"
        title, line = (
            f"Insert the {what} {wording.names(vector, 6)} as a query",
            f"{_spelled(vector)} |= {formula};",
        )
    elif query.kind == "prob" and verdict.holds is not None:
        title, line = "Insert a query for the most probable cut set", f"\\mpmcs({formula});"
    else:
        return ()
    return (Fix(title, (insertion_after(model, statement, line),)),)
