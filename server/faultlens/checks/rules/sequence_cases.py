"""Sequences of an event tree that overlap, or that leave a case uncovered."""

from collections.abc import Iterator
from itertools import islice

from faultlens.model.event_trees import Case, EventTree, case_of, overlaps
from faultlens.model.graph import Model
from faultlens.model.scenarios import Scenarios, Undecided
from faultlens.solving.options import Options
from faultlens.syntax.diagnostic import Diagnostic, Related
from faultlens.syntax.words import listed, spell

CODE = "sequence-cases"

# Limits on the searches, which run on every keystroke.
_SEARCH_STEPS, _LEAST_STEPS = 3000, 500
_MOST_CANDIDATES = 200
_MOST_SPLITS = 20_000
_SHOWN_HEADINGS = 12


def check(model: Model, options: Options) -> Iterator[Diagnostic]:
    for tree in model.event_trees.values():
        steps = max(_SEARCH_STEPS // len(model.event_trees), _LEAST_STEPS)
        # Other tools' files list only the sequences of interest, and often leave out what works.
        if tree.paths and not model.fatal and model.script_at(tree.initiator.start):
            yield from islice(_overlapping(Scenarios(model, steps), tree), 1)
            yield from islice(_uncovered(Scenarios(model, steps), tree), 1)


def _example(scenarios: Scenarios, tree: EventTree, case: Case) -> str | None:
    """A case in words, with faults that bring it about where it does not name them. None if the logic rules it out."""
    initiator = tree.initiator.text
    written = [f"{'' if failed else '!'}{spell(name)}" for name, failed in case.items()]
    text = f"`{' '.join(written[:_SHOWN_HEADINGS])}{' …' if written[_SHOWN_HEADINGS:] else ''}`" if case else "any"
    try:
        faults = scenarios.find({initiator: True, **case}) if case.get(initiator, True) else None
    except Undecided:
        return f"{text}, unless the fault trees rule that out"
    if faults is None:
        return None
    faults = [name for name in faults if name != initiator]
    if set(faults) == {name for name, failed in case.items() if failed}:
        return text
    if not faults:
        return f"{text}, as when no basic event fails"
    return f"{text}, as when only {listed(faults, 6)} {'fail' if faults[1:] else 'fails'}"


def _overlapping(scenarios: Scenarios, tree: EventTree) -> Iterator[Diagnostic]:
    possible = [(path, case) for path in tree.paths if (case := case_of(path.conditions)) is not None]
    pairs = ((possible[first], possible[second]) for first, second in overlaps([case for _, case in possible]))
    # A sequence is the union of its own paths, so these are counted once.
    others = ((first, second) for first, second in pairs if first[0].sequence.text != second[0].sequence.text)
    for (first, first_case), (second, second_case) in islice(others, _MOST_CANDIDATES):
        if example := _example(scenarios, tree, {**first_case, **second_case}):
            message = (
                f"`{first.sequence.text}` and `{second.sequence.text}` overlap: both happen in the case {example}. "
                "Adding their figures counts it twice."
            )
            related = (Related(first.sequence.span(), "the other sequence"),)
            yield Diagnostic(CODE, "warning", message, second.sequence.span(), related)


def _uncovered(scenarios: Scenarios, tree: EventTree) -> Iterator[Diagnostic]:
    cases = [case for path in tree.paths if (case := case_of(path.conditions)) is not None]
    for gap in islice(_gaps(cases), _MOST_CANDIDATES):
        if example := _example(scenarios, tree, gap):
            message = f"No sequence of `{tree.initiator.text}` covers the case {example}. Is one missing?"
            yield Diagnostic(CODE, "warning", message, tree.initiator.span())


def _gaps(cases: list[Case]) -> Iterator[Case]:
    """States of the headings that fit no sequence, those with failures first."""
    pending: list[tuple[Case, list[Case]]] = [({}, cases)]
    for _ in range(_MOST_SPLITS):
        if not pending:
            return
        known, fitting = pending.pop()
        if not fitting:
            yield known
        elif not any(case.keys() <= known.keys() for case in fitting):
            name = next(name for name in fitting[0] if name not in known)
            for failed in (False, True):
                pending.append(
                    ({**known, name: failed}, [case for case in fitting if case.get(name, failed) == failed])
                )
