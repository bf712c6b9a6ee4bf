"""Answers as Markdown, for hovers and for the pages that commands open."""

from collections.abc import Sequence

from faultlens.analysis.answers import Answer, CutSets, Explanation, Importance, MostProbable, Verdict
from faultlens.analysis.logic.explanation import in_a_failing_order, propagate, truth_values
from faultlens.checks.verdicts import vector_of
from faultlens.model.graph import Model
from faultlens.present import listings, notes, wording
from faultlens.present.markdown import bold, document, escape, sentence, table
from faultlens.present.requirements import standing
from faultlens.present.table import Column, Table
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Formula, Query, Statement

_MOST_EVENTS = 12
_MOST_ROWS = 500


def footer(answer: Answer) -> str:
    said = [wording.caveat(answer), notes.cross_check(answer.status)]
    return document(*(sentence(each) for each in said if each), escape(wording.provenance(answer)))


def set_table(answer: CutSets | MostProbable, heading: str, most_events: int | None = _MOST_EVENTS) -> str:
    sets = wording.shown_sets(answer)
    if not sets:
        return ""
    events = Column(heading, [wording.names(each.events, most_events)[1:-1] or "(the empty set)" for each in sets])
    weighed = [listings.set_figures(answer, sets)] if any(each.value is not None for each in sets) else []
    content = Table(
        events, listings.set_orders(answer, sets), *weighed, listings.set_shares(answer, sets)
    ).without_empty_columns()
    return table(content.header, content.rows)


def sets_section(answer: CutSets, *, most_events: int | None = _MOST_EVENTS) -> str:
    noun, is_complete = "path set" if answer.selection.paths else "cut set", answer.status.complete
    orders = f": {escape(wording.by_order(answer.by_order))}" if answer.by_order else ""
    heading = f"{'Leading' if is_complete else 'Leading known'} {noun}s"
    if is_complete and len(answer.sets) == answer.found:
        heading = noun.capitalize()
    count = wording.set_count(answer, f"minimal {noun}")
    return document(bold(count[0].upper() + count[1:]) + orders, set_table(answer, heading, most_events))


def most_probable_section(answer: MostProbable) -> str:
    nothing = (
        "It cannot fail, so it has no cut set." if answer.status.complete else "The most probable cut set is unknown."
    )
    return set_table(answer, "Most probable cut set", None) or nothing


def importance_table(answer: Importance, name: str) -> str:
    """One event's importance measures as a table, without its name and its own probability."""
    content = Table(*listings.importance_table(answer, [name]).columns[2:])
    return table(content.header, content.rows)


def verdict_page(verdict: Verdict) -> str:
    listed = verdict.sets if verdict.kind == "satisfying" else None
    heading = "Vectors" if len(listed or ()) == verdict.count else "The first vectors"
    vectors = table([heading], ([wording.names(each, 30)] for each in listed)) if listed else None
    met = f"The requirement is {standing(verdict)}." if standing(verdict) else None
    return document(escape(verdict.label), bold(wording.headline(verdict, 50)), met, vectors, footer(verdict))


def rounds_section(model: Model, explanation: Explanation) -> str:
    rows = wording.rounds(model, explanation)
    working = wording.holding_out(model, explanation)
    return document(
        bold(f"{explanation.event} {'fails' if explanation.fails else 'does not fail'}."),
        table(["Round>", "Fails", "Why"], rows[:_MOST_ROWS]) if rows else "Nothing fails.",
        f"Only the first {_MOST_ROWS} of {len(rows):,} failures are shown." if rows[_MOST_ROWS:] else None,
        table(["Still works", "Why"], working) if working else None,
        sentence(wording.caveat(explanation)),
    )


def query_explanation(model: Model, statement: Statement, verdict: Verdict) -> str:
    """Why a query has its verdict: each part of its formula, then each gate and round, under its vector."""
    query, vector = statement.node, vector_of(statement, verdict)
    head = document(f"# {escape(verdict.query)}", verdict_page(verdict))
    if vector is None or not isinstance(query, Query):
        return head
    parts = [part for part in query.formulas[0].walk() if part.operator != "group"][:60]
    rows = [[_text(model, statement, part), _value(model, part, vector)] for part in parts]
    events = [part.name.text for part in parts if part.name]
    return document(
        head,
        f"## When {escape(wording.names(vector))} fail of themselves",
        table(["Part of the formula", "Value"], dict.fromkeys(map(tuple, rows))),
        "Each part is evaluated by itself, without any evidence around it."
        if any(part.evidence for part in parts)
        else None,
        *(
            rounds_section(model, propagate(model, [name], in_a_failing_order(model, name, vector)))
            for name in list(dict.fromkeys(events))[:5]
            if model.dependencies[name]
        ),
    )


def _text(model: Model, statement: Statement, part: Formula) -> str:
    return " ".join(model.text(Span(part.start, part.end).shifted(statement.offset)).split())


def _value(model: Model, part: Formula, vector: Sequence[str]) -> str:
    if values := truth_values(model, [part], set(vector)):
        return str(values[0]).lower()
    inner = part.operands[0]
    if part.operator == "mcs" and (whole := truth_values(model, [inner], set(vector))):
        if not whole[0]:
            return "false: the vector is no cut set"
        spare = next(
            (name for name in vector[:50] if truth_values(model, [inner], set(vector) - {name}) == [True]), None
        )
        if spare:
            return f"false: it is still a cut set without {spare}, so it is not minimal"
    return "decided by the solver, over all vectors"
