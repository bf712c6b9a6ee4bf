"""Gathers a model's diagnostics: from reading it, from the checks, and from solving."""

from collections.abc import Iterator, Sequence

from faultlens.analysis.answers import Findings, Verdict
from faultlens.analysis.drivers import misses_a_limit, with_drivers
from faultlens.analysis.logic.weaknesses import findings
from faultlens.analysis.margins import Sweep
from faultlens.checks.margins import margin, searchable, with_remedy
from faultlens.checks.rules import all_checks
from faultlens.checks.structure import kept, structural
from faultlens.checks.verdicts import decide, verdict_diagnostics
from faultlens.model.graph import Model
from faultlens.model.valuation import at_mission
from faultlens.present.wording import reason
from faultlens.solving.options import Control, Options
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.tuples import NamedTuple

_OTHER_CODES = {
    "syntax-error": "Text that is not a statement of the language, or not Open-PSA.",
    "missing-toplevel": "The model has no top event.",
    "unknown-event": "A name that the model does not have.",
    "invalid-value": "A value or an event that cannot stand where it does.",
    "duplicate-definition": "Something that is defined twice.",
    "vote-mismatch": "A vote that does not fit its number of inputs.",
    "duplicate-input": "An input that a gate lists twice.",
    "unsupported": "A construct that would change a result and is not supported.",
    "ill-formed-gate": "A spare, an order or a `pdep` whose meaning is not clear.",
    "spare-at-work": "A spare that another gate uses too, and that so never waits.",
    "negation-cycle": "A loop through a negation.",
    "counterexample": "A query that is false.",
    "assertion-failed": "A requirement that does not hold or cannot be decided.",
    "incomplete": "A check or a query that could not be finished.",
    "wrong-dimension": "A time where a rate belongs, or the like.",
    "missing-import": "An import that cannot be read.",
    "unknown-component": "A component that the model does not have.",
    "recursive-component": "A component that holds itself, or components that nest too deeply.",
    "mission-mismatch": "An imported file that states another mission time.",
    "unknown-column": "Columns of a table that hold no data, and are kept as attributes.",
    "unread-data": "Something in an imported file that may change a figure, and is not read or is missing.",
    "skipped-row": "A row of totals in a table.",
    "deviate-mean": "An Open-PSA deviate that is taken at its mean.",
    "assumed-unit": "A frequency without a unit that is taken as per year.",
    "copied-value": "A probability that is taken from another tool's rounded result.",
    "uncounted-initiator": "A query for a probability, which leaves out what an initiator sets off.",
    "uncounted-order": "A logic query whose answer holds for sets of failures, but not for each of their orders.",
    "uncounted-cut-set": "A query for a frequency, which leaves out a cut set that has no failure intensity.",
    "without-attribute": "A `\\diverse` over events of which some lack the attribute.",
    "short-mission": "A mean over a mission that is shorter than a test interval.",
    "renewed-in-flight": "A figure per flight hour over an event that a test or a repair can mend during a flight.",
    "uneven-mission": "A figure per flight hour over a mission that is no multiple of the test intervals.",
    "unconverted-unit": "An Open-PSA unit that converts nothing.",
}


def catalogue() -> dict[str, str]:
    """Every code, and what it means."""
    return _OTHER_CODES | {code: module.__doc__ or code for code, module in all_checks().items()}


def solved(
    model: Model,
    found: Findings | None,
    verdicts: Sequence[Verdict | None],
    most: int | None = None,
    margins: Sequence[Sweep] = (),
) -> list[Diagnostic]:
    """The diagnostics that need a solver: from the findings on the logic, and from the queries.

    `verdicts` has an entry for each query. None stands for whatever is not known yet.
    """
    checks = [each for each in all_checks().values() if hasattr(each, "after_solving")] if found else []
    about_queries = (
        with_remedy(model, each, margins) if each.code == "assertion-failed" and misses_a_limit(verdict) else each
        for query, verdict in zip(model.queries, verdicts, strict=True)
        if verdict
        for each in verdict_diagnostics(model, query, verdict)
    )
    return kept(
        model, [*(each.after_solving(model, found) for each in checks), _unfinished(model, found), about_queries], most
    )


def _unfinished(model: Model, found: Findings | None) -> Iterator[Diagnostic]:
    if found and not found.status.complete:
        message = f"Superfluous events, constant gates and single points of failure may be missing. {reason(found)}"
        yield Diagnostic("incomplete", "warning", message, model.top_span)


class Review(NamedTuple):
    """All that there is to say about a model, in the order of its text."""

    diagnostics: list[Diagnostic]
    verdicts: list[Verdict]
    findings: Findings

    @property
    def complete(self) -> bool:
        return not any(each.status.limited for each in (self.findings, *self.verdicts))


def review(model: Model, event: str | None, options: Options, control: Control | None = None) -> Review:
    model, options = at_mission(model, options.mission), options._replace(engine_where_able=True)
    found = findings(model, event, options, control)
    verdicts = [decide(model, query, options, control) for query in model.queries]
    verdicts = [with_drivers(model, *pair, options, control) for pair in zip(model.queries, verdicts, strict=True)]
    ranges = searchable(model) if any(map(misses_a_limit, verdicts)) else []
    margins = [margin(model, each, options._replace(cross_check=False), control) for each in ranges]
    everything = structural(model, options) + solved(model, found, verdicts, None, margins)
    return Review(sorted(dict.fromkeys(everything), key=lambda each: each.span), verdicts, found)
