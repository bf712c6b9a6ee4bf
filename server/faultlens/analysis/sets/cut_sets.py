"""The minimal cut sets or path sets of an event: how many, of which orders, and the leading ones by its measure."""

from collections.abc import Iterator

from faultlens.analysis.answers import CutSets, Selection, WeighedSet
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.question import Question
from faultlens.analysis.sets.ranked import Ranking
from faultlens.model.errors import UsageError
from faultlens.records import replace
from faultlens.syntax.measures import PROB, Summary


def cut_sets(question: Question, selection: Selection) -> tuple[CutSets, Iterator[WeighedSet]]:
    """The answer, and the listing as a stream. Without a limit, the answer itself may hold no sets."""
    if question.subject.dynamic:
        from faultlens.analysis.dynamic.sets import dynamic_sets

        _require_fitting_cutoff(question, selection)
        found = dynamic_sets(question, selection)
        return found, iter(found.sets)
    if not question.model.event_trees:
        return _listed(question, selection)
    from faultlens.analysis.sets.with_event import candidates, is_under_success, with_event

    if selection.limit is None or not is_under_success(question, selection):
        return _listed(question, selection)
    limit = selection.limit
    more, _ = _listed(question, selection._replace(limit=candidates(limit)))
    answer = replace(
        more,
        selection=selection,
        sets=more.sets[:limit],
        listed_all=more.listed_all and len(more.sets) <= limit,
        ranked=more.ranked or more.proven_leading >= limit,
        proven_leading=more.proven_leading if more.proven_leading < limit else 0,
        with_event=with_event(question, more, limit),
    )
    return answer, iter(answer.sets)


def _listed(question: Question, selection: Selection) -> tuple[CutSets, Iterator[WeighedSet]]:
    if selection.paths:
        if question.measure.summary is not Summary.AT_END:
            raise UsageError("Path sets have only a probability at the end of the mission. Leave out `--measure`.")
        question = question.exactly(PROB)
    _require_fitting_cutoff(question, selection)
    if selection.holding is not None and selection.holding not in question.circuit.names:
        return CutSets(**vars(figure_of(question)), selection=selection, count=0, ranked=True), iter(())
    if question.is_pointwise and question.has_figure:
        return Ranking(question, selection).ask()
    # Imported here, so that the commonest question starts without it.
    from faultlens.analysis.sets.weighing import weighed_over_the_mission

    answer = weighed_over_the_mission(question, selection)
    return answer, iter(answer.sets)


def _require_fitting_cutoff(question: Question, selection: Selection) -> None:
    if (selection.cutoff or 0) > 1 and not question.measure.is_per_hour:
        raise UsageError(f"A cutoff on a {question.measure.noun} must be from 0 to 1, but is {selection.cutoff:g}.")
