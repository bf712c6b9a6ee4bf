"""The C kernel, against brute force and against the Python passes that it stands in for."""

import itertools
import os
import random
import subprocess
import sys

import numpy as np
import pytest
from oxidd.bdd import BDDManager

from faultlens.circuit.nodes import AND, AT_LEAST, LEAF_NODE, OR, XOR, Circuit, Node
from faultlens.engines.bdd import construction, flat, measures, minimal
from faultlens.engines.bdd.solution import Diagram
from faultlens.engines.context import LimitReached
from faultlens.engines.kernel import calls, loading, memory
from faultlens.engines.kernel.building import Building, Program
from faultlens.engines.kernel.passes import Passes
from faultlens.engines.kernel.targets import SOURCES

SANITIZED = os.environ.get("FAULTLENS_SANITIZED_KERNEL")


@pytest.fixture(autouse=True)
def chosen_kernel(monkeypatch):
    if SANITIZED:
        monkeypatch.setattr(loading, "kernel", lambda: loading.open_kernel(SANITIZED))
        # Unlike mapped pages, the heap has ends that the address sanitizer watches.
        monkeypatch.setattr(memory, "_MAPPED_FROM", 1 << 62)


def random_function(seed, count, monotone):
    chance, manager = random.Random(seed), BDDManager(1 << 18, 1 << 14, 1)
    manager.add_vars(count)
    function = manager.false()
    for _ in range(chance.randint(0, 2 * count)):
        term = manager.true()
        for level in chance.sample(range(count), min(count, chance.randint(1 + count // 8, 5))):
            term &= manager.var(level) if monotone or chance.random() < 0.7 else manager.not_var(level)
        function |= term
    return function


def walked(function):
    return flat._walk([function], function.manager.false(), function.manager.true())[0]


def by_kernel(bdd, count, monotone, most=1 << 22):
    columns, root = calls.minimal_sets(bdd[:3], bdd.root, count, most, monotone=monotone)
    return flat.Flat(*columns, root)


def sets_of(zdd):
    families = [set(), {frozenset()}]
    for level, high, low in zdd.nodes():
        families.append({each | {level} for each in families[high]} | families[low])
    return families[zdd.root]


@pytest.mark.parametrize("monotone", [True, False])
def test_minimal_sets_against_brute_force(monotone):
    for seed in range(120):
        count = 1 + seed % 9
        function = random_function(seed, count, monotone)
        vectors = itertools.product([False, True], repeat=count)
        failing = {
            frozenset(itertools.compress(range(count), each)) for each in vectors if function.eval(enumerate(each))
        }
        expected = {each for each in failing if not any(other < each for other in failing)}
        assert sets_of(by_kernel(walked(function), count, monotone)) == expected, seed


@pytest.mark.parametrize("monotone", [True, False])
def test_larger_diagrams_against_python(monotone, monkeypatch):
    # So the kernel runs out of room, and starts again.
    monkeypatch.setattr(calls, "_FIRST_ROOM", 0)
    for seed in range(12):
        bdd = walked(random_function(seed, 20, monotone))
        own, theirs = by_kernel(bdd, 20, monotone), minimal._without_supersets(bdd, 20)
        assert sets_of(own) == sets_of(theirs) and len(own.levels) == len(theirs.levels), seed


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no /dev/fd, so there diagrams are walked")
def test_a_diagram_is_read_as_python_reads_it(monkeypatch):
    functions = [each for seed in range(10) if (each := random_function(seed, 20, False)).satisfiable()]
    read = [flat._export([each]) for each in functions]
    monkeypatch.setattr(loading, "kernel", OSError)
    assert read == [flat._export([each]) for each in functions] and max(len(each.levels) for each, _ in read) > 1000


def random_circuit(seed, count):
    """With repeated and constant inputs, and votes that need none or too many, which a `Builder` would fold."""
    chance, nodes = random.Random(seed), [LEAF_NODE] * (count + 1)
    for _ in range(chance.randint(1, 3 * count)):
        inputs = tuple(chance.randrange(2 * len(nodes)) for _ in range(chance.randint(0, 6)))
        nodes.append(Node(chance.choice([AND, OR, XOR, AT_LEAST]), inputs, chance.randint(0, len(inputs) + 1)))
    return Circuit(("",) * count, tuple(nodes), tuple(range(2 * len(nodes))))


def truth_of(circuit, vector):
    values = [False, *vector]
    for op, inputs, k in circuit.nodes[circuit.first_gate :]:
        true = sum(values[each >> 1] ^ (each & 1) for each in inputs)
        values.append({AND: true == len(inputs), OR: true > 0, XOR: true % 2 == 1, AT_LEAST: true >= k}[op])
    return [values[root >> 1] ^ (root & 1) for root in circuit.roots]


@pytest.mark.parametrize("turn", [1, 10**9])
def test_building_against_brute_force(turn):
    """With turns of one step, it pauses and moves to a larger room in the middle of every kind of gate."""
    for seed in range(150):
        count, chance = 1 + seed % 7, random.Random(seed)
        circuit, order = random_circuit(seed, count), chance.sample(range(1, count + 1), count)
        never, program = set(order[seed % 11 :][:1]), Program(loading.kernel(), circuit)
        building = Building(program, order, never, 0)
        building._most_nodes, allowed = 10**6, 0
        while not building.is_done:
            building.go_on(allowed := max(allowed, building.steps) + turn + building.steps // 4)
        columns, roots = building.written(circuit.roots)
        nodes = list(zip(*columns, strict=True))
        assert len(set(nodes)) == len(nodes) and all(high != low for _, high, low in nodes), seed
        for vector in itertools.product([False, True], repeat=count):
            values = [False, True]
            for level, high, low in nodes:
                values.append(values[high if vector[order[level] - 1] else low])
            possible = [each and index not in never for index, each in enumerate(vector, 1)]
            assert [values[root] for root in roots] == truth_of(circuit, possible), seed


def test_building_keeps_its_budget_and_needs_no_stack():
    def wide(count):
        gates = [Node(AND, tuple(range(2, 2 * count + 2, 2))), Node(AND, (2 * count + 2, 2 * count + 1))]
        return Circuit(("",) * count, (*[LEAF_NODE] * (count + 1), *gates), (2 * count + 2, 2 * count + 4))

    # The second gate must go down the whole of the first to find that it is false.
    building = Building(Program(loading.kernel(), wide(300_000)), range(1, 300_001), (), 10**7)
    building.go_on(10**9)
    assert building.written([600_002, 600_004])[1] == [300_001, 0]
    with pytest.raises(LimitReached, match="outgrew 50 nodes"):
        construction.build(wide(100), (), 50)


def test_a_circuit_that_is_not_ordered_is_refused():
    for wrong in (Node(AND, (6,)), Node(AND, (-1,)), Node(9, (2,)), Node(AT_LEAST, (2,), 9), Node(AT_LEAST, (2,), -1)):
        with pytest.raises(ValueError):
            Building(Program(loading.kernel(), Circuit(("",), (LEAF_NODE, LEAF_NODE, wrong), ())), [1], (), 99).go_on(
                99
            )


@pytest.mark.parametrize("cases", [1, 7, 8, 19])
def test_probabilities_and_rates_against_python(cases):
    for seed in range(20):
        generator, bdd = np.random.default_rng(seed), walked(random_function(seed, 9, True))
        parts, nodes = generator.permutation(12)[:9].tolist(), range(len(bdd.levels) + 2)
        true, changes = generator.random((2, 12, cases))
        diagram, passes, found = Diagram(bdd, parts, True), Passes.over(bdd[:3], parts), np.empty((len(nodes), cases))

        def by_python(table, terminal=1, diagram=diagram):
            values = measures.node_values(diagram, [(row, 1 - row) for row in table], terminal)
            return np.array([np.broadcast_to(each, cases) for each in values])

        for terminal in (0, 1):
            passes.probabilities(nodes, true, 1 - true, terminal, found)
            assert (found == by_python(true, terminal)).all()
        passes.rates(nodes, true, 1 - true, changes, found)
        # The rate is the slope of the probability in the direction of the changes.
        assert found == pytest.approx(by_python(true + 1e-30j * changes).imag * 1e30, rel=1e-9)
        for wanted, table in (([len(nodes)], true), ([-1], true), ([0], true[:5].copy()), ([0], true[::-1])):
            with pytest.raises(ValueError):
                passes.probabilities(wanted, table, table, 1, found[:1])


def test_a_deep_diagram_overflows_no_stack():
    count = 300_000
    chain = flat.junction(count - 1, conjunction=True)
    levels = [level + 1 for level in chain.levels]
    # At the top, the whole chain stands beside its last event, which is found only at the chain's end.
    bdd = flat.Flat([*levels, 0], [*chain.highs, chain.root], [*chain.lows, 2], chain.root + 1)
    assert sets_of(by_kernel(bdd, count, False)) == {frozenset({count - 1})}


def test_a_budget_is_kept():
    with pytest.raises(LimitReached, match="outgrew 50 nodes"):
        by_kernel(flat.junction(100, conjunction=False), 100, True, most=50)


def test_bad_input_is_refused_and_never_crashes():
    refused = 0
    for seed in range(400):
        chance, bdd = random.Random(seed), walked(random_function(seed % 20, 8, False))
        parts = [*map(list, bdd[:3]), [bdd.root]]
        if column := chance.choice(parts):
            column[chance.randrange(len(column))] = chance.choice([-(2**31), -1, 0, 1, 5, 8, 40, 2**31 - 1])
        try:
            by_kernel(flat.Flat(*parts[:3], parts[3][0]), 8, seed % 2)
        except ValueError:
            refused += 1
    assert refused > 100
    for text in (b"", b"3 0 1", b"3 1 1 2", b"4 0 1 2", b"3 0 3 1", b"3 0 -1 2", b"3 0 0 1", b"3 0 " + b"9" * 30):
        with pytest.raises(ValueError):
            calls.read_nodes(text, [0], 1)


@pytest.mark.skipif(bool(SANITIZED) or sys.platform != "linux", reason="runs the others, on Linux")
def test_all_of_these_under_the_sanitizers(program, tmp_path):
    flags = ["-O1", "-g", "-shared", "-fPIC", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    subprocess.run([program("gcc"), *flags, *SOURCES, "-o", tmp_path / "kernel.so"], check=True)
    runtime = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    env = {"FAULTLENS_SANITIZED_KERNEL": str(tmp_path / "kernel.so"), "LD_PRELOAD": runtime}
    env |= {"ASAN_OPTIONS": "detect_leaks=0", "PYTHONMALLOC": "malloc"}
    command = [sys.executable, "-m", "pytest", "-q", "-s", "-p", "no:cacheprovider", __file__]
    done = subprocess.run(command, env=os.environ | env, capture_output=True, text=True)
    assert done.returncode == 0 and " passed, 1 skipped" in done.stdout, done.stdout + done.stderr
