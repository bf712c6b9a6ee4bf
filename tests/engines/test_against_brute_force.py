"""Every task of every engine, on seeded random models. FAULTLENS_SEEDS sets how many."""

import os
from collections import Counter
from fractions import Fraction
from itertools import islice

import pytest

from asking import chances_of
from faultlens.circuit import transforms
from faultlens.circuit.lowering import lower
from faultlens.engines.bdd import flat, in_kernel, in_oxidd, measures, minimal
from faultlens.engines.bdd.orders import Orders
from faultlens.engines.context import Context, Method
from faultlens.engines.kernel import loading
from faultlens.engines.registry import ENGINES
from faultlens.engines.sat.influence import Influence, critical
from faultlens.engines.sat.maxsat import CONFIGURATIONS
from faultlens.engines.sets import ranking
from faultlens.engines.sets.ranking import Order
from faultlens.formats.loading import read_text
from oracle import RandomModel, dual, show

SEEDS = range(int(os.environ.get("FAULTLENS_SEEDS", 150)))


def load(name):
    return ENGINES[name].load()


def cases(*, formulas=False, **shape):
    """Each model, with a circuit over all its basic events and that circuit's truth table."""
    for seed in SEEDS:
        oracle = RandomModel(seed, **shape)
        formula = oracle.random_formula() if formulas else ("event", oracle.top)
        text = f"{oracle.text}\\exists {show(formula)};"
        print(f"// seed {seed}\n{text}")
        model = read_text(text)
        yield oracle, lower(model, model.queries[0].node.formulas, all_variables=True), oracle.table(formula)


def named(oracle, sets):
    return [tuple(sorted(oracle.basics[place] for place in members)) for members in sets]


def pairs(oracle, number=Fraction):
    return [(number(oracle.probabilities[name]), number(1 - oracle.probabilities[name])) for name in oracle.basics]


def chances(oracle):
    return chances_of(read_text(oracle.text), oracle.basics)


@pytest.fixture(params=["small", "large", "large, without the kernel"])
def code_path(request, monkeypatch):
    """Sends small models down the paths that only large ones take."""
    if "without" in request.param:
        monkeypatch.setattr(loading, "kernel", OSError)
    if request.param != "small":
        in_oxidd._shared_manager()
        for module in (in_oxidd, in_kernel):
            monkeypatch.setattr(module, "TINY", 0)
        for module in (measures, minimal):
            monkeypatch.setattr(module, "_KERNEL_FROM", 0)
        monkeypatch.setattr(in_kernel, "_FIRST_TURN", 1)
        monkeypatch.setattr(in_kernel, "_STEPS_PER_INPUT", 0)
        monkeypatch.setattr(flat, "_EXPORT_FROM", 3)
        monkeypatch.setattr(minimal, "_NATIVE_FROM", 0)
        monkeypatch.setattr(ranking, "_BAND", 4)
        monkeypatch.setattr(load("bdd"), "_solutions", {})


@pytest.mark.parametrize(
    ("engine", "method"),
    [
        ("bdd", Method.USUAL),
        ("sat", Method.USUAL),
        ("sat", Method.BY_ORDER),
        ("asp", Method.USUAL),
        ("aspma", Method.USUAL),
        ("smt", Method.USUAL),
        ("cutoff", Method.USUAL),
    ],
)
def test_minimal_cut_and_path_sets(engine, method):
    for oracle, circuit, table in cases(negation=None if engine in ("bdd", "sat", "cutoff") else False):
        for subject, truth in ((circuit, table), (transforms.dual(circuit), dual(table))):
            expected = oracle.minimal_sets(truth)
            for max_order in (None, oracle.chance.randint(0, 3)):
                family = load(engine).minimal_sets(subject, max_order, Context(method=method))
                wanted = [each for each in expected if max_order is None or len(each) <= max_order]
                assert sorted(named(oracle, family)) == sorted(wanted)
                assert family.by_order() == Counter(map(len, wanted))


def test_ranking_and_filtering(code_path):
    for oracle, circuit, table in cases(most_events=9):
        family = load("bdd").minimal_sets(circuit, None, Context())
        expected = oracle.ranked(oracle.minimal_sets(table))
        order = Order(len(oracle.basics), chances(oracle))
        assert named(oracle, order.leading(family, 3)) == expected[:3]
        listed = named(oracle, order.everything(family))
        assert oracle.ranked(listed) == expected
        assert list(map(oracle.set_probability, listed)) == list(map(oracle.set_probability, expected))
        assert set(named(oracle, family.containing(1))) == {each for each in expected if "e1" in each}


@pytest.mark.parametrize(
    ("engine", "method"),
    [("bdd", Method.USUAL), ("qbf", Method.USUAL), ("cutoff", Method.USUAL), *(("maxsat", v) for v in CONFIGURATIONS)],
)
def test_most_probable_sets(engine, method):
    for oracle, circuit, table in cases():
        order = Order(len(oracle.basics), chances(oracle))
        found = order.first(
            4, lambda costs, circuit=circuit: load(engine).cheapest(circuit, costs, Context(method=method))
        )
        assert named(oracle, found) == oracle.ranked(oracle.minimal_sets(table))[:4]


@pytest.mark.parametrize(
    ("engine", "code_path"), [("bdd", "small"), ("bdd", "large"), ("qbf", "small")], indirect=["code_path"]
)
def test_formulas(engine, code_path):
    solver = load(engine)
    for oracle, circuit, table in cases(formulas=True, most_events=5):
        vectors = sorted((oracle.members(v) for v in oracle.vectors if table[v]), key=lambda m: (len(m), m))
        order = Order(len(oracle.basics))
        family = solver.models(circuit, Context())
        assert family.count() == len(vectors)
        assert named(oracle, order.leading(family, 100)) == vectors
        assert named(oracle, islice(solver.cheapest(circuit, order.costs, Context()), 1)) == vectors[:1]
        assert named(oracle, solver.supports(circuit, Context())) == [tuple(sorted(oracle.support(table)))]
        assert solver.probabilities(circuit, pairs(oracle), Context()) == [
            (exact := oracle.probability(table), 1 - exact)
        ]


def test_every_order_places_each_variable_once():
    for _, circuit, _ in cases():
        expected = [*range(1, circuit.first_gate), *sorted(circuit.looping())]
        assert all(sorted(order()) == expected for order in Orders(circuit).candidates())
        if not circuit.loops:
            assert all(sorted(entry.order() or expected) == expected for entry in Orders(circuit).in_turns())


def test_sensitivities(code_path):
    for oracle, circuit, table in cases():
        (total, _), figures, _ = load("bdd").sensitivities(circuit, pairs(oracle), Context())
        assert total == oracle.probability(table)
        for name, found in zip(oracle.basics, figures, strict=True):
            failed, working = (oracle.probability(table, **{name: state}) for state in (1, 0))
            assert found == (failed, working, failed - working)


def test_bounds_hold_and_close():
    for oracle, circuit, table in cases():
        exact = oracle.probability(table)
        found = list(load("bounds").bounds(circuit, pairs(oracle, float), Context()))
        for value, intervals in zip((exact, 1 - exact), zip(*found, strict=True), strict=True):
            assert all(low <= value <= high for low, high in intervals)
            assert intervals[-1][1] - intervals[-1][0] < 1e-8 * value + 1e-299


def test_influence_without_a_diagram():
    for oracle, circuit, table in cases():
        root = circuit.roots[0]
        assert named(oracle, load("sat").supports(circuit, Context())) == [tuple(sorted(oracle.support(table)))]
        assert critical(circuit, root, ()) == [i for i in range(len(oracle.basics)) if table[1 << i] != table[0]]
        assert Influence(circuit).constants([root]) == ({root: table[0]} if len(set(table)) == 1 else {})


def test_difference(code_path):
    for oracle, _, table in cases():
        other = oracle.chance.choice(oracle.names)
        circuit = lower(read_text(oracle.text), [oracle.top, other], all_variables=True)
        same, added, removed = load("bdd").difference(circuit, Context())
        old, new = oracle.minimal_sets(table), oracle.minimal_sets(oracle.table(other))
        assert same == (table == oracle.table(other))
        assert (set(named(oracle, added)), set(named(oracle, removed))) == (new - old, old - new)
