"""Answers the queries of the language."""

import math
from collections.abc import Callable, Iterator, Sequence

from faultlens.analysis.answers import Amount, Names, Valued, Verdict
from faultlens.analysis.logic.diversity import diversity
from faultlens.analysis.logic.jobs import smallest_job, supports_job
from faultlens.analysis.notes import OrderLeftOut, Remark
from faultlens.analysis.precision import sign
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.quantities.probability import estimate
from faultlens.analysis.question import Question, Target, Unanswerable, is_dynamic, logic, mentioned, pose_query
from faultlens.analysis.sets.cross_check import confirm_sets
from faultlens.analysis.sets.most_probable import most_probable
from faultlens.analysis.sets.summary import Wanted, minimal_sets_job, models_job
from faultlens.analysis.status import status_of
from faultlens.analysis.targets import target
from faultlens.analysis.values import answer_value
from faultlens.circuit import transforms
from faultlens.circuit.nodes import MINIMAL, Circuit
from faultlens.engines.sets.ranking import Order
from faultlens.engines.tasks import CHEAPEST, MINIMAL_SETS, MODELS, SUPPORTS
from faultlens.model.attributes import attribute_key
from faultlens.model.errors import ModelError
from faultlens.model.gates import compare
from faultlens.model.graph import Model
from faultlens.model.queries import is_true_or_false, query_problems, threshold
from faultlens.model.valuation import at_mission
from faultlens.model.written_units import units_of
from faultlens.records import replace
from faultlens.solving import strategy
from faultlens.solving.dispatch import Dispatch, job
from faultlens.solving.options import Control, Options
from faultlens.syntax.measures import PROB
from faultlens.syntax.tree import Formula, Query, Statement


def answer_query(
    model: Model, statement: Statement, limit: int | None, options: Options, control: Control | None = None
) -> tuple[Verdict, Iterator[Names]]:
    """The verdict on a query, and its sets as a stream. Without a limit, `[[F]]` gives its sets only in the stream."""
    model, query = at_mission(model, options.mission), statement.node
    problems = [each.shifted(statement.offset) for each in statement.parsed.errors]
    if not isinstance(query, Query) or (problems := problems or list(query_problems(statement, model))):
        raise ModelError(model, problems)
    asking = _Asking(model, query, limit, Dispatch(options, control))
    answer: Callable[[], Verdict] = getattr(asking, query.kind)
    try:
        verdict = answer()
    except Unanswerable as reason:
        verdict = Verdict(status=reason.status)
    if query.kind not in ("prob", "value") and is_dynamic(
        model, [*query.formulas, *(model.tops if query.kind == "sup" else ())]
    ):
        verdict = replace(verdict, status=verdict.status.noting(Remark.IN_SOME_ORDER))
    verdict = about(model, statement, verdict)
    return verdict, asking.stream or iter(verdict.sets or ())


def about(model: Model, statement: Statement, verdict: Verdict) -> Verdict:
    """Says in a verdict which statement it answers."""
    line, query = model.locate(statement.span).line, statement.node
    verdict = replace(verdict, line=line, query=model.text(statement.span), label=statement.parsed.description)
    if not isinstance(query, Query):
        return verdict
    return replace(
        verdict, kind=query.kind, asserted=query.asserted, true_or_false=is_true_or_false(query), units=units_of(model)
    )


class _Asking:
    """One method for each kind of query."""

    def __init__(self, model: Model, query: Query, limit: int | None, dispatch: Dispatch) -> None:
        self.model, self.query, self.limit, self.dispatch = model, query, limit, dispatch
        self.stream: Iterator[Names] | None = None

    def _circuit(self) -> Circuit:
        kind, formulas = self.query.kind, self.query.formulas
        return logic(
            self.model, formulas, self.dispatch, all_variables=kind == "satisfying", only_minimal=kind == "order"
        )

    def _smallest(self, circuit: Circuit) -> tuple[Verdict, Names | None]:
        what = "the verdict and the size of the smallest vector"
        outcome, check = self.dispatch.confirmed(CHEAPEST, what, job(smallest_job, circuit))
        return Verdict(status=status_of(outcome, check)), _first_vector(circuit, outcome.value)

    def _beside_orders(self, verdict: Verdict, formula: Formula, *, is_possible: bool) -> Verdict:
        """Adds a warning where the verdict would differ if the whole formula had to hold in one order of failures.

        Above a dynamic gate, a logic query lets each name fail in an order of its own.
        """
        if not verdict.status.complete or formula.name or not is_dynamic(self.model, [formula]):
            return verdict
        dispatch = self.dispatch.aside()
        circuit = logic(self.model, [formula], dispatch, only_minimal=True)
        outcome = dispatch.solve(CHEAPEST, job(smallest_job, circuit))
        if outcome.value is None:
            return replace(verdict, status=status_of(outcome))
        if bool(outcome.value) == is_possible:
            return verdict
        return replace(verdict, status=verdict.status.noting(OrderLeftOut(_first_vector(circuit, outcome.value))))

    def exists(self) -> Verdict:
        verdict, vector = self._smallest(self._circuit())
        verdict = self._beside_orders(verdict, self.query.formulas[0], is_possible=vector is not None)
        return replace(verdict, holds=vector is not None, witness=vector) if verdict.status.complete else verdict

    def forall(self) -> Verdict:
        verdict, vector = self._smallest(transforms.negated(self._circuit()))
        formula = self.query.formulas[0]
        opposite = Formula("not", formula.start, formula.end, (formula,))
        verdict = self._beside_orders(verdict, opposite, is_possible=vector is not None)
        return replace(verdict, holds=vector is None, counterexample=vector) if verdict.status.complete else verdict

    def models(self) -> Verdict:
        """Finds the fewest changes that satisfy the formula: the smallest vector, once the given events are flipped."""
        circuit, failed = self._circuit(), {self.model.actual(word.text) for word in self.query.vector}
        places = [place for place, name in enumerate(circuit.names) if name in failed]
        verdict, changes = self._smallest(transforms.flipped(circuit, places))
        nearest = tuple(sorted(failed.symmetric_difference(changes))) if changes else None
        return replace(verdict, holds=changes == (), counterexample=nearest) if verdict.status.complete else verdict

    def order(self) -> Verdict:
        verdict, vector = self._smallest(self._circuit())
        if not verdict.status.complete:
            return verdict
        value, comparison = math.inf if vector is None else len(vector), self.query.comparison
        holds = compare(value, comparison, float(threshold(self.query, self.model).value)) if comparison else None
        return replace(verdict, amount=Amount(value), witness=vector, holds=holds)

    def idp(self, *more: str) -> Verdict:
        circuit = logic(self.model, [*self.query.formulas, *more], self.dispatch)
        outcome, check = self.dispatch.confirmed(SUPPORTS, "the events that matter", job(supports_job, circuit))
        if outcome.value is None:
            return Verdict(status=status_of(outcome))
        first, *others = outcome.value
        shared = tuple(circuit.names[place] for place in sorted(first & set().union(*others)))
        status = status_of(outcome, check)
        if not shared and (timed := _shared_by_order(self.model, [*self.query.formulas, *more])):
            status = status.noting(OrderLeftOut(events=timed))
        return Verdict(status=status, holds=not shared, shared=shared or None)

    def sup(self) -> Verdict:
        return self.idp(*(self.model.tops or [target(self.model, None)]))

    def diverse(self) -> Verdict:
        assert self.query.key is not None
        return diversity(self.model, self.query.formulas[0], attribute_key(self.query.key.text), self.dispatch)

    def mpmcs(self) -> Verdict:
        found = most_probable(pose_query(self.model, self.query.formulas, PROB, self.dispatch, leading=True), 1)
        verdict, measure = Verdict(status=found.status, mission=found.mission), found.measure
        if not found.sets:
            return replace(verdict, sets=() if found.status.complete else None)
        events, value, log = found.sets[0]
        power = -1 if measure.is_per_hour else 0
        amount = Amount(value, log, power=power, measure=measure, is_frequency=measure.is_frequency)
        return replace(verdict, sets=(events,), witness=events, amount=amount)

    def prob(self) -> Verdict:
        query = self.query
        bound = str(threshold(query, self.model).value) if query.threshold else None
        question = pose_query(self.model, query.formulas, PROB, self.dispatch)
        found, side = _within_its_error(question, bound) if question.subject.dynamic else estimate(question, bound)
        figure, status, holds = found.figure, found.status, None
        if figure.lower is None and status.complete:
            status = status.noting(Remark.IMPOSSIBLE_CONDITION)
        elif query.comparison and status.decides:
            if side is not None:
                holds = compare(side, query.comparison, 0)
            elif figure.value is not None:
                status = status.noting(Remark.CLOSER_THAN_THE_LAWS)
        amount = Amount(figure.value, figure.log, measure=PROB)
        if figure.value is None:
            amount = amount._replace(lower=figure.lower, upper=figure.upper)
        return Verdict(status=status, mission=found.mission, holds=holds, amount=amount)

    def value(self) -> Verdict:
        return answer_value(self.model, self.query, self.dispatch)

    def satisfying(self) -> Verdict:
        circuit, options = self._circuit(), self.dispatch.options
        inner = _inside_mcs(circuit) if strategy.allows_diagram(options) else None
        # The vectors of `\mcs(F)` are just the minimal sets of F, which modules make far cheaper.
        task, circuit = (MINIMAL_SETS, inner) if inner else (MODELS, circuit)
        wanted = Wanted(self.limit or 0, family=self.limit is None or options.cross_check)
        work = job(minimal_sets_job if inner else models_job, circuit, wanted)
        outcome = self.dispatch.race(strategy.plan(task, circuit, options), work, keep=not wanted.family)
        digest, names, check = outcome.value, circuit.names, None
        if digest is None:
            return Verdict(status=status_of(outcome))
        if options.cross_check:
            check = confirm_sets(self.dispatch, task, circuit, wanted, outcome.winner, digest)
        if self.limit is None:
            assert digest.family is not None
            everything = Order(len(names)).everything(digest.family)
            self.stream = (tuple([names[place] for place in members]) for members in everything)
        sets = tuple(tuple(names[place] for place in members) for members in digest.leading)
        return Verdict(status=status_of(outcome, check), count=digest.found, sets=sets)


def _shared_by_order(model: Model, targets: Sequence[Target]) -> Names:
    """Above a dynamic gate: the basic events that can reach both the first target and another, in a set or not."""
    if not is_dynamic(model, targets):
        return ()
    first, others = (model.cone(mentioned(each)) for each in (targets[:1], targets[1:]))
    return tuple(sorted(set(model.basic_events).intersection(first, others)))


def _within_its_error(question: Question, bound: str | None) -> tuple[Valued, int | None]:
    """The answer, and its side of the bound, where its figure is known only within an error or within bounds."""
    found = figure_of(question)
    figure, status = found.figure, found.status
    if bound is None or figure.lower is None or figure.upper is None:
        return found, None
    least, most = (sign(end - float(bound)) for end in (figure.lower - figure.error, figure.upper + figure.error))
    # 1 may be a rounded figure, but 0 never is.
    if least != most or (not least and figure.upper):
        return found, None
    return replace(found, status=status.decided()), least


def _inside_mcs(circuit: Circuit) -> Circuit | None:
    """The circuit of F, where this one is `\\mcs(F)` and F is plain."""
    (root,) = circuit.roots
    if root & 1 or circuit.nodes[root >> 1].op != MINIMAL:
        return None
    inner = transforms.only_root(circuit._replace(roots=circuit.nodes[root >> 1].inputs), 0)
    return inner if inner.is_plain else None


def _first_vector(circuit: Circuit, found: Sequence[Sequence[int]] | None) -> Names | None:
    return tuple(circuit.names[place] for place in found[0]) if found else None
