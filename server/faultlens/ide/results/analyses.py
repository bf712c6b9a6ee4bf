"""The analyses that an editor offers on an event, each as a Markdown page."""

from faultlens.analysis.answers import CutSets, Selection
from faultlens.analysis.changes import Asked, changes
from faultlens.analysis.logic.explanation import explain, in_a_failing_order
from faultlens.analysis.question import pose
from faultlens.analysis.sets.cut_sets import cut_sets
from faultlens.analysis.sets.most_probable import most_probable
from faultlens.analysis.targets import target
from faultlens.checks.verdicts import decide
from faultlens.formats.loading import require_readable
from faultlens.formats.revisions import model_at
from faultlens.ide.results import pages
from faultlens.ide.results.hover import has_own_sets
from faultlens.model.conditions import tops_over
from faultlens.model.errors import ModelError, UsageError
from faultlens.model.graph import Model
from faultlens.present import figures, wording
from faultlens.present.changes import as_markdown
from faultlens.present.markdown import bold, document, escape, sentence
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import PROB

_LISTED = 200
_MOST_PROBABLE = 10


def _heading(title: str) -> str:
    return f"# {escape(title)}"


def _figure(answer: CutSets) -> str:
    figure = bold(figures.stated(answer)) + figures.when_of(answer)
    return f"{escape(answer.event)} fails with {answer.measure.noun} {figure}."


def cut_sets_page(
    title: str, model: Model, event: str | None, options: Options, control: Control, *, paths: bool = False
) -> str:
    """The page of an event's cut sets or path sets. For a plain basic event, it lists the top's sets that hold it."""
    name = target(model, event)
    holding = name if model.top and not has_own_sets(model, name) else None
    question = pose(model, tops_over(model, name)[0] if holding else name, PROB if paths else None, options, control)
    answer, _ = cut_sets(question, Selection(_LISTED, paths=paths, holding=holding))
    scope = escape(f"These are the sets of {answer.event} that hold {name}.") if holding else None
    return document(
        _heading(title),
        _figure(answer),
        scope,
        pages.sets_section(answer, most_events=None),
        pages.footer(answer),
    )


def most_probable_page(title: str, model: Model, event: str | None, options: Options, control: Control) -> str:
    question = pose(model, event, None, options, control)
    if not (question.is_pointwise and question.has_figure):
        leading, _ = cut_sets(question, Selection(_MOST_PROBABLE))
        return document(_heading(title), pages.sets_section(leading, most_events=None), pages.footer(leading))
    answer = most_probable(question, _MOST_PROBABLE)
    return document(_heading(title), pages.most_probable_section(answer), pages.footer(answer))


def propagation_page(title: str, model: Model, event: str | None, options: Options, control: Control) -> str:
    """How a basic event's fault spreads towards the top, or how a gate's leading cut set reaches it."""
    name = target(model, event)
    if model.events[name].kind == "basic":
        spread = explain(model, next(iter(tops_over(model, name)), name), [name])
        return document(
            _heading(title), escape(f"When only {name} fails of itself:"), pages.rounds_section(model, spread)
        )
    answer, _ = cut_sets(pose(model, name, None, options, control), Selection(1))
    if not answer.sets:
        return document(_heading(title), pages.sets_section(answer), pages.footer(answer))
    faults = in_a_failing_order(model, name, answer.sets[0].events)
    lead = escape(f"When its leading cut set {wording.names(faults)} fails:")
    return document(
        _heading(title), lead, pages.rounds_section(model, explain(model, name, faults)), pages.footer(answer)
    )


def review_page(title: str, model: Model, revision: str, options: Options, control: Control) -> str:
    """The page that compares the model in the editor with its files at a Git revision."""
    require_readable(model, needs_top=False)
    old = model_at(model.sources[0].name, revision, options.mission)
    try:
        require_readable(old, needs_top=False)
    except ModelError as error:
        raise UsageError(f"The model cannot be read as it was at {revision}. {error}") from None
    return as_markdown(changes(old, model, Asked(), decide, options._replace(engine_where_able=True), control), title)


def cross_check_page(title: str, model: Model, event: str | None, options: Options, control: Control) -> str:
    answer, _ = cut_sets(pose(model, event, None, options._replace(cross_check=True), control), Selection(0))
    nothing = None if answer.status.checks else sentence("Nothing could be compared, since no engine proved anything.")
    return document(_heading(title), _figure(answer), pages.sets_section(answer), nothing, pages.footer(answer))
