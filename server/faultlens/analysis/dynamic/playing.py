"""Plays faults through the dynamic parts of a model, in the order given."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import combinations, islice, product

from faultlens.analysis import notes
from faultlens.analysis.dynamic.parts import Purpose, described
from faultlens.analysis.dynamic.regions import Output, Region, laid_out, pdeps_below
from faultlens.engines.context import LimitReached
from faultlens.engines.markov.rules import Rules
from faultlens.model.dynamic_data import is_from_the_start
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.records import replace
from faultlens.syntax.words import listed

_MOST_CASES, _MOST_DRAWS = 256, 64


def played(
    model: Model, names: Sequence[str], faults: Sequence[str], fails: Callable[[Model], bool]
) -> tuple[Model, list[notes.Note]]:
    """The model with each event of a part as the house event that it ends up as.

    Where a choice is open, or a `pdep` may act or not, it is an outcome that `fails`, if there is one.
    """
    labels = pdeps_below(model, names)
    draws = islice((idle for size in range(len(labels) + 1) for idle in combinations(labels, size)), _MOST_DRAWS)
    found, refusals, is_out_of_turn = None, [], _is_out_of_turn(model, names, faults)
    for idle in draws:
        try:
            settled, has_others = _one_outcome(_without(model, idle) if idle else model, names, faults, fails)
        except UsageError as refusal:
            refusals.append(refusal)
            continue
        said: list[notes.Note] = [notes.Remark.ONE_OUTCOME] if has_others else []
        said += [notes.Remark.FAILED_FROM_THE_START] if is_out_of_turn else []
        said += [notes.Remark.DEPENDENCIES_IDLE if idle else notes.Remark.DEPENDENCIES_ACT] if labels else []
        if not labels or fails(settled):
            return settled, said
        found = found or (settled, said)
    if found is None:
        raise refusals[0]
    return found


def _is_out_of_turn(model: Model, names: Sequence[str], faults: Sequence[str]) -> bool:
    """Whether a fault with `prob` is given after another of its part, though it cannot come later."""
    regions = laid_out(model, names).regions
    later = (name for region in regions for name in [each for each in faults if each in region.events][1:])
    return any(is_from_the_start(model, name) for name in later)


def _without(model: Model, labels: Collection[str]) -> Model:
    causes = {name: [each for each in own if each.through not in labels] for name, own in model.causes.items()}
    return replace(model, causes={name: own for name, own in causes.items() if own})


def _one_outcome(
    model: Model, names: Sequence[str], faults: Sequence[str], fails: Callable[[Model], bool]
) -> tuple[Model, bool]:
    """The model as the faults leave it, and whether there are other outcomes. One that `fails` is preferred."""
    outcomes = [_outcomes(model, region, faults) for region in laid_out(model, names).regions]
    cases = (
        _settled(model, {name: state for own in case for name, state in own.items()}) for case in product(*outcomes)
    )
    first, *others = islice(cases, _MOST_CASES)
    return next(filter(fails, (first, *others)), first) if others else first, bool(others)


def _outcomes(model: Model, region: Region, faults: Sequence[str]) -> list[dict[str, bool]]:
    watched = Region(tuple([Output(name, (name,)) for name in region.events]), region.events)
    part = described(model, watched, Purpose.PLAYING, faults).part
    try:
        states = Rules(part).start()
    except LimitReached as limit:
        raise UsageError(f"These faults cannot be followed: {limit}.") from None
    if not states:
        own = [name for name in faults if name in region.events]
        raise UsageError(
            f"A `seq` or a `mutex` forbids {listed(own or region.names)} to fail, or to fail in this order."
        )
    vectors = sorted(set(map(part.vector, states)))
    return [{name: bool(vector >> bit & 1) for bit, name in enumerate(region.events)} for vector in vectors]


def _settled(model: Model, states: Mapping[str, bool]) -> Model:
    houses = {name: model.events[name]._replace(kind="house", state=state) for name, state in states.items()}
    causes = {name: own for name, own in model.causes.items() if name not in states}
    return replace(model, events={**model.events, **houses}, causes=causes, dynamics=None)
