"""Seeded random dynamic trees, against the playing of their failures, and against Storm."""

import math
import os
import re
from itertools import permutations

import pytest

import faultlens
import storm
from dynamic_oracle import DynamicTree, World, cut_sets, exactly, simulated
from faultlens.analysis.quantities.every_event import every_figure
from faultlens.formats.loading import read_text
from faultlens.syntax.measures import PROB

SEEDS = range(int(os.environ.get("FAULTLENS_SEEDS", 60)))
CHECKED = faultlens.Options(cross_check=True)


def holds(found, value):
    return found.lower * (1 - 1e-9) - 1e-13 <= value <= found.upper * (1 + 1e-9) + 1e-13


@pytest.mark.parametrize("seed", SEEDS)
def test_each_event_has_its_exact_probability_or_bounds_on_it(seed):
    tree = DynamicTree(seed, negation=seed % 4 == 0)
    model, right = faultlens.loads(tree.text), exactly(tree, seed)
    for name, value in right.items():
        found = faultlens.probability(model, name, options=CHECKED if name == "top" else faultlens.Options())
        if found.upper is None:
            assert "leaves open" in found.reason and name in ("top", "case")
        else:
            assert holds(found, value), (name, tree.text)
            assert found.complete == (found.probability is not None)
    at_once = every_figure(read_text(tree.text), PROB, faultlens.Options()).figures
    assert at_once and all(holds(at_once[name], value) for name, value in right.items() if name in at_once), tree.text


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_frequency_is_the_rate_at_which_the_probability_rises(seed):
    tree = DynamicTree(seed)
    found = faultlens.figure(faultlens.loads(tree.text), measure="freq")
    if found.measure == "freq" and found.value is not None:
        rise = exactly(tree, seed)["top"] - exactly(tree, seed, 0.0)["top"]
        assert found.value == pytest.approx(rise, rel=1e-6, abs=1e-12), tree.text
    else:
        assert found.measure == "avg" or "leaves open" in found.reason


@pytest.mark.parametrize("seed", SEEDS)
def test_cut_sets_are_the_minimal_sets_that_fail_in_some_order(seed):
    tree = DynamicTree(seed, negation=seed % 4 == 0)
    found, right = faultlens.cut_sets(faultlens.loads(tree.text), limit=None), cut_sets(tree)
    listed = {frozenset(each.events) for each in found.sets}
    shares = any(sum(name in inputs for _, inputs in tree.gates.values()) > 1 for name in (*tree.data, *tree.gates))
    if shares and (tree.common or tree.fixed[1:]):
        # The oracle gives a spare to one of two gates that need it at one instant, and never to the other.
        assert all(any(own <= events for own in listed) for events in right), tree.text
        return
    assert listed == set(right), tree.text
    for each in found.sets:
        orderings, orders = found.orders.get(each.events, ()), right[frozenset(each.events)]
        assert bool(orderings) == (len(orders) < math.factorial(len(set(each.events) - set(tree.fixed)))), (
            each,
            tree.text,
        )
        for own in orderings:
            assert set(own.first) <= {tuple(name for name in order if name in own.first[0]) for order in orders}


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_sets_figure_is_the_events_if_nothing_else_can_fail(seed):
    tree = DynamicTree(seed, negation=seed % 4 == 0)
    found = faultlens.cut_sets(faultlens.loads(tree.text), limit=4)
    known = [each for each in found.sets if each.probability is not None]
    assert known == sorted(known, key=lambda each: -each.probability) if found.ranked else "leaves open" in found.reason
    for each in known:
        tree.only = each.events
        right = exactly(tree, seed)["top"]
        assert each.probability > 0, (each, tree.text)
        assert each.probability >= right - 1e-12, (each, tree.text)
        assert each.probability == pytest.approx(right, abs=1e-12) or "greatest" in found.reason, (each, tree.text)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_explain_takes_the_faults_in_their_order(seed):
    tree = DynamicTree(seed, negation=seed % 4 == 0)
    model = faultlens.loads(tree.text)
    for order in list(permutations(tree.faults, min(3, len(tree.faults))))[::7]:
        world, at_once = World(tree), [name for name in order if name in tree.fixed]
        for count in range(len(order) + 1):
            world = world and world.with_own([*at_once, *order[:count]])
        if world is None and "pdep" in tree.text:
            continue
        if world is None:
            with pytest.raises(faultlens.UsageError, match="forbids"):
                faultlens.explain(model, order)
        elif not re.search("one outcome|Not every", (found := faultlens.explain(model, order)).reason or ""):
            assert found.fails == ("top" in world.since), (order, tree.text)
            assert sorted(found.steps[0]) == sorted(order) and set(found.reasons) - {"cc"} <= set(world.since)
            assert ("top" in found.reasons) == found.fails


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_means_and_frequencies_under_tests_and_repair_agree_with_a_simulation(seed):
    tree = DynamicTree(seed, repair=seed % 4 > 0)
    model, runs = faultlens.loads(tree.text), simulated(tree, 2500, seed)
    for measure, values in zip(("prob", "avg", "freq"), runs.T, strict=True):
        found = faultlens.figure(model, measure=measure, options=CHECKED if measure == "prob" else faultlens.Options())
        if found.measure != measure or (found.value is None and measure == "freq"):
            assert found.measure == "avg" or re.search("leaves open|900 states", found.reason)
            continue
        least, most = (found.value, found.value) if measure == "freq" else (found.lower, found.upper)
        error = 4.5 * max(values.std(), math.sqrt(least) * (values.std() == 0)) / math.sqrt(len(values)) + 3 / len(
            values
        )
        assert least - error <= values.mean() <= most + error, (measure, tree.text)


def test_storm_agrees(tmp_path):
    pytest.importorskip("stormpy")
    trees = [DynamicTree(seed, for_storm=True) for seed in SEEDS]
    paths = [tmp_path / f"{seed}.dft" for seed in SEEDS]
    for path, tree in zip(paths, trees, strict=True):
        path.write_text(tree.text)
    pairs = [pair for pair in zip(trees, storm.least_probabilities(paths), strict=True) if pair[1] is not None]
    assert len(pairs) > len(trees) / 2
    for tree, theirs in pairs:
        ours = faultlens.probability(faultlens.loads(tree.text))
        assert ours.lower - 1e-5 <= theirs <= ours.upper + 1e-5, tree.text
