"""The minimal cut sets of an event under which the order of failures matters, with their orders and their figures.

A set's figure is the event's, were only the set's events able to fail. In a static tree that is their product. The
product is still a ceiling here, so sets are found by it and then weighed, as for a mean.
"""

from collections.abc import Collection, Sequence
from functools import cache

from faultlens.analysis import notes
from faultlens.analysis.answers import CutSets, Names, Selection, WeighedSet
from faultlens.analysis.dynamic.encoding import Solved, variables_for, with_parts
from faultlens.analysis.dynamic.orders import orders_of
from faultlens.analysis.dynamic.regions import is_coin, laid_out, pdeps_below, with_coins
from faultlens.analysis.dynamic.subject import all_solved, problem_of, status_of_parts
from faultlens.analysis.quantities.figure import figure_of, figures_together
from faultlens.analysis.question import Question, Unanswerable, mentioned, static_logic, with_data
from faultlens.analysis.sets.weighing import weigh, weighed_over_the_mission
from faultlens.analysis.status import State, Status, combine
from faultlens.circuit.evaluation import marks_below
from faultlens.circuit.nodes import Builder, Circuit
from faultlens.circuit.transforms import joined, only_used, with_constants
from faultlens.model.errors import UsageError
from faultlens.model.law import Law
from faultlens.records import replace


def dynamic_sets(question: Question, selection: Selection) -> CutSets:
    dynamic = question.subject.dynamic
    assert dynamic is not None
    if selection.paths:
        raise UsageError("Path sets are not supported under dynamic gates: what keeps such a gate working is an order.")
    try:
        of_sets = question.for_sets()
    except Unanswerable as reason:
        whole = figure_of(question)
        answer = CutSets(**vars(whole), selection=selection, orders={})
        return replace(answer, status=combine(whole.status.aside(), reason.status))
    if selection.holding is not None and selection.holding not in of_sets.circuit.names:
        return CutSets(**vars(figure_of(question)), selection=selection, count=0, ranked=True, orders={})
    answer = weighed_over_the_mission(of_sets, selection)
    sets, target = [each.events for each in answer.sets], dynamic.targets[0]
    orders = orders_of(question.model, target, sets, question.dispatch.afresh())
    has_pdep = bool(pdeps_below(question.model, mentioned([target])))
    status = answer.status.noting(notes.Remark.EITHER_DRAW) if has_pdep else answer.status
    return replace(answer, status=status, orders=orders, negated=not dynamic.static.circuit.is_monotone)


def weighed_in_order(question: Question, sets: Sequence[WeighedSet]) -> tuple[Status, list[WeighedSet]]:
    """The sets, each with its figure. The question is the one about the event's figure."""
    return _Weigher(question).run([each.events for each in sets])


class _Weigher:
    def __init__(self, question: Question) -> None:
        dynamic = question.subject.dynamic
        assert dynamic is not None
        self.question, self.static, self.model = question, dynamic.static, with_coins(question.model)
        self.layout = laid_out(self.model, mentioned(dynamic.targets), dynamic.taken_in)
        self.skeleton = static_logic(self.layout.skeleton, dynamic.targets, question.dispatch.control)
        self.owners = {name: number for number, region in enumerate(self.layout.regions) for name in region.events}
        self.coins = {name for name in self.skeleton.names if is_coin(self.model, name)}
        # Coins, and faults that are there from the start, can fail outputs without any event of the set.
        self.is_restless = (
            bool(self.coins) or bool(self.model.supposed) or any(map(self._is_there_at_once, self.owners))
        )
        self.part = cache(self._part)

    def _is_there_at_once(self, name: str) -> bool:
        event = self.model.events[name]
        return is_coin(self.model, name) or (event.kind == "house" and event.state)

    def _part(self, number: int, only: frozenset[str]) -> Solved:
        return problem_of(self.model, self.layout.regions[number], list(self.static.supposed), only=only)

    def _shares(self, events: Names) -> tuple[dict[int, frozenset[str]], bool]:
        """A set's events in each part that counts for it, and whether its figure is a plain product.

        The factors of that product are those parts and the set's other events.
        """
        touched = dict.fromkeys(self.owners[name] for name in events if name in self.owners)
        is_product = not self.is_restless and not any(self.layout.regions[each].outputs[1:] for each in touched)
        numbers = touched if is_product else range(len(self.layout.regions))
        return {
            each: frozenset(name for name in events if self.owners.get(name) == each) for each in numbers
        }, is_product

    def run(self, sets: Sequence[Names]) -> tuple[Status, list[WeighedSet]]:
        question, shares = self.question, [self._shares(events) for events in sets]
        keys = list(dict.fromkeys(key for own, _ in shares for key in own.items()))
        solved = dict(zip(keys, all_solved([self.part(*key) for key in keys], question.dispatch), strict=True))
        with_rates = question.measure.is_frequency
        variables = {
            key: variables_for(solved[key], str(number), with_rates=with_rates) for number, key in enumerate(keys)
        }
        # Where a choice is open, a set counts with its greatest figure. A frequency has none.
        has_greatest = question.is_pointwise or not with_rates or question.framing.needs_initiator
        laws = {
            each.name: each.bounds[1] if each.bounds and has_greatest and solved[key].progress.is_final else each.law
            for key, own in variables.items()
            for each in own
        }
        products: dict[Names, Names] = {}
        circuits: dict[Names, Circuit] = {}
        for events, (own, is_product) in zip(sets, shares, strict=True):
            if is_product:
                static = (name for name in events if name not in self.owners)
                products[events] = (*static, *(variables[key][0].name for key in own.items()))
            else:
                parts = [(solved[key], variables[key]) for key in own.items()]
                circuits[events] = only_used(with_parts(self._with_only(events), parts))
        names = tuple(dict.fromkeys(name for own in products.values() for name in own))
        asked = [WeighedSet(own, None, None) for own in products.values()]
        status, weighed = weigh(self._about(Builder(names).finish([], keep_variables=True), laws), asked)
        found = {events: each[1:] for events, each in zip(products, weighed, strict=True)}
        if circuits:
            about = self._about(joined(list(circuits.values())), laws)
            figures, own_laws = figures_together(about.subject, about.framing), about.subject.laws
            lacks = marks_below(about.circuit, {place: 1 for place, law in enumerate(own_laws) if law is None})
            pairs = enumerate(circuits)
            found |= {events: figures[at][1:3] for at, events in pairs if at in figures and not lacks[at]}
        of_parts = status_of_parts(solved.values())
        if any(isinstance(note, notes.OpenChoice) for note in of_parts.notes):
            status = status.noting(notes.Remark.GREATEST_OF_SETS)
        status = combine(status, of_parts if of_parts.state is State.PARTIAL else Status())
        return status, [WeighedSet(events, *found.get(events, (None, None))) for events in sets]

    def _with_only(self, events: Collection[str]) -> Circuit:
        """The skeleton in which no other basic event fails."""
        outputs = {output.name for region in self.layout.regions for output in region.outputs}
        able = outputs.union(events, self.coins, self.static.supposed)
        names = enumerate(self.skeleton.names)
        return with_constants(self.skeleton, {place: False for place, name in names if name not in able})

    def _about(self, circuit: Circuit, laws: dict[str, Law | None]) -> Question:
        static = self.static
        subject = with_data(self.model, circuit, self.question.dispatch.aside(), [], static.supposed, laws)
        return replace(self.question, subject=subject, whole=None)
