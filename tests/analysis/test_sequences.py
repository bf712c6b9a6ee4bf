"""Event trees in `.ft` text, against brute force."""

import csv
import io
import itertools
import math
import random
import subprocess
from xml.etree import ElementTree

import pytest

import faultlens
from asking import probability, sequences
from faultlens.analysis.branches import with_branches
from faultlens.analysis.sequences import sequences as solve_sequences
from faultlens.checks.structure import structural
from faultlens.formats.conversion import convert
from faultlens.formats.loading import read_text
from faultlens.model.errors import ModelError, UsageError
from faultlens.present.event_tree import draw_event_trees
from faultlens.solving.options import Options

RATES = {"I": 3.0, "J": 0.5}


def solve(text, event=None):
    return sequences(read_text(text), event, Options())


def findings(text):
    return [(each.code, each.message) for each in structural(read_text(text), Options()) if each.severity != "note"]


class RandomTrees:
    """Two trees over shared gates, which may mention the initiators. Paths are dropped, shortened and merged."""

    def __init__(self, seed):
        pick = self.pick = random.Random(seed)
        self.chances = {f"e{n}": pick.choice([0, 1, 0.1, 0.25, 0.5, 0.7, 0.9]) for n in range(5)}
        self.gates = {}
        for n in range(4):
            inputs = pick.sample([*self.chances, *self.gates, *RATES], 3)
            self.gates[f"g{n}"] = pick.choice(["and", "or", "or", "2of3", "xor", "nor"]), inputs
        self.paths = {name: list(self._paths(name)) for name in RATES}

    def _paths(self, initiator):
        pick, ends = self.pick, {}
        for number, case in enumerate(self._cases(pick.sample([*self.gates, "e0"], 3))):
            if number == 0 or pick.random() < 0.9:
                name = (
                    f"{pick.choice(['S', initiator])}{pick.randint(0, number)}" if pick.random() < 0.3 else f"S{number}"
                )
                case = case[1:] if pick.random() < 0.1 else case
                yield name, case, ends.setdefault(name, pick.choice(["Safe", "Fire"]))

    def _cases(self, headings):
        if not headings:
            return [[]]
        if self.pick.random() < 0.2:
            return self._cases(headings[1:])
        return [[(headings[0], failed), *rest] for failed in (False, True) for rest in self._cases(headings[1:])]

    @property
    def text(self):
        lines = [f"{name} prob={value};" for name, value in self.chances.items()]
        lines += [f"{name} frequency={value};" for name, value in RATES.items()]
        lines += [f"{name} {kind} {' '.join(inputs)};" for name, (kind, inputs) in self.gates.items()]
        for initiator, paths in self.paths.items():
            lines.append(f"eventtree {initiator} {{")
            for name, case, end in paths:
                lines.append(f"{name} {' '.join(h if failed else f'!{h}' for h, failed in case)} -> {end};")
            lines.append("}")
        return "\n".join(lines)

    def worlds(self, initiator, others=(False,)):
        """Each state's probability, and the paths that it takes."""
        for *faults, other in itertools.product(*[(False, True)] * 5, others):
            state = dict(zip(self.chances, faults, strict=True))
            weight = math.prod(p if state[name] else 1 - p for name, p in self.chances.items())
            state |= dict.fromkeys(RATES, other) | {initiator: True}
            for name, (kind, inputs) in self.gates.items():
                n = sum(state[each] for each in inputs)
                state[name] = {"and": n == 3, "or": n > 0, "2of3": n > 1, "xor": n % 2 == 1, "nor": n == 0}[kind]
            yield weight, [path for path in self.paths[initiator] if all(state[h] == f for h, f in path[1])]

    def chance(self, initiator, name):
        return sum(weight for weight, taken in self.worlds(initiator) if any(name in path[::2] for path in taken))


def assert_right(trees, model):
    answer = sequences(model, None, Options())
    expected = {(initiator, name, end) for initiator, paths in trees.paths.items() for name, _, end in paths}
    assert {(each.initiator, each.name, each.end_state) for each in answer.sequences} == expected and answer.complete
    for each in answer.sequences:
        chance = trees.chance(each.initiator, each.name)
        assert (each.probability, each.frequency) == pytest.approx((chance, chance * RATES[each.initiator]))
    assert answer.end_states.keys() == {end for _, _, end in expected}
    for name, each in answer.end_states.items():
        assert each.frequency == pytest.approx(sum(rate * trees.chance(i, name) for i, rate in RATES.items()))


@pytest.mark.parametrize("seed", range(40))
def test_random_trees_before_and_after_conversion(seed):
    trees = RandomTrees(seed)
    model = read_text(trees.text)
    assert_right(trees, model)
    xml = read_text(convert(model, "out.xml", None, None)[0])
    assert_right(trees, xml)
    assert_right(trees, read_text(convert(xml, "out.ft", None, None)[0]))


def test_overlaps_and_gaps_are_reported_just_where_they_can_happen():
    seen = set()
    for seed in range(200):
        trees = RandomTrees(seed)
        messages = [message for code, message in findings(trees.text) if code == "sequence-cases"]
        counts = [[len({path[0] for path in taken}) for _, taken in trees.worlds(i, (False, True))] for i in RATES]
        expected = sum(max(each) > 1 for each in counts), sum(min(each) == 0 for each in counts)
        assert (sum("overlap" in each for each in messages), sum("covers" in each for each in messages)) == expected
        seen.add(expected)
    assert {(0, 0), (1, 0), (0, 1)} <= seen


def test_scram_computes_the_same_from_the_written_trees(program, tmp_path):
    for seed in range(15):
        text = (
            RandomTrees(seed).text.replace("I frequency=3.0", "I house=true").replace("J frequency=0.5", "J house=true")
        )
        # SCRAM 0.16 miscomputes some votes whose inputs depend on each other.
        model = read_text(text.replace("2of3", "nand"))
        (tmp_path / "out.xml").write_text(convert(model, "out.xml", None, None)[0])
        words = [program("scram"), "--probability", "true", tmp_path / "out.xml"]
        done = subprocess.run(words, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        ours = sequences(model, None, Options()).sequences
        for start in ElementTree.fromstring(done.stdout).iter("initiating-event"):
            own = sorted(each.probability for each in ours if each.initiator == start.get("name"))
            assert sorted(float(each.get("value")) for each in start) == pytest.approx(own, rel=1e-5, abs=1e-12), seed


TREE = "eventtree I { S1 !A -> Safe; S2 A -> Fire; } A or a b; a prob=0.1; b prob=0.2;"


@pytest.mark.parametrize(
    "initiator, expected",
    [
        ("I frequency=27;", (0.28, 27 * 0.28)),
        ("I;", (0.28, None)),
        ("I prob=0.5;", (0.28, None)),
        ("I house=false;", (0.28, None)),
        ("I or a;", (1.0, None)),
        ("I or a c; c prob=0.5;", ((0.1 + 0.9 * 0.5 * 0.2) / 0.55, None)),
        ("I or x y; x frequency=2; y frequency=3;", (0.28, 5 * 0.28)),
        ("x frequency=2; eventtree x { T1 b -> I; T2 !b -> Safe; }", (1.0, 0.4)),
    ],
)
def test_the_probability_is_given_the_initiator(initiator, expected):
    answer = solve(TREE + initiator, "Fire")
    for each in (*answer.sequences, answer.end_states["Fire"]):
        assert (each.probability, each.frequency) == pytest.approx(expected)


def test_sequences_and_end_states_are_events():
    model = read_text(TREE + "I prob=0.5; toplevel Either; Either or S1 Fire;")
    assert [probability(model, name, Options()).probability for name in ("S2", "Safe", None)] == pytest.approx(
        [0.14, 0.36, 0.5]
    )
    for ending in (".xml", ".ft"):
        model = read_text(convert(model, f"out{ending}", model.top, None)[0])
        assert probability(model, None, Options()).probability == pytest.approx(0.5)


def test_missing_data_leave_only_their_sequences_unknown():
    answer = solve("I frequency=1; eventtree I { S1 a -> E; S2 !a b -> E; S3 !a !b -> F; } a prob=0.1;")
    assert [each.frequency for each in answer.sequences] == [0.1, None, None]
    assert answer.end_states["E"].frequency is None
    assert (answer.complete, answer.limited, answer.missing) == (False, False, ("b",))


@pytest.mark.parametrize(
    "text, code, cause",
    [
        (TREE + "Fire or a;", "duplicate-definition", "`Fire` is defined twice"),
        (TREE + "eventtree I { S3 a -> E; }", "duplicate-definition", "The event tree of `I`"),
        ("eventtree I { S a -> E; S !a -> F; }", "duplicate-definition", "two end states"),
        ("eventtree I { S1 !E -> E; S2 E -> F; }", "negation-cycle", "loop"),
        ("eventtree I { S1 D -> E; S2 !D -> F; } D fdep a b;", "invalid-value", "`D`"),
        ("eventtree I { }", "invalid-value", "no sequence"),
        ("eventtree I { S1 a a -> E; S2 !a -> E; }", "duplicate-input", "listed twice"),
        (TREE + "I; c prob=0.1;", "unreachable", "`c` is under no sequence"),
        (TREE.replace("S1 !A", "S1 !a"), "sequence-cases", "the case `!a A`, as when only `b` fails"),
        (TREE.replace("S2 A", "S2 A a"), "sequence-cases", "covers the case `A !a`"),
    ],
)
def test_mistakes(text, code, cause):
    assert any(found == code and cause in message for found, message in findings(text)), findings(text)


def test_refusals():
    assert findings(TREE.replace("A", "G") + "I;") == []
    with pytest.raises(UsageError, match="no event tree"):
        solve("toplevel a;")
    with pytest.raises(UsageError, match="no initiator, sequence or end state"):
        solve(TREE, "A")
    with pytest.raises(ModelError):
        solve(TREE.replace("A or", "A pand-excl"))


def test_the_drawing_puts_success_up_and_keeps_text_as_text():
    model = read_text('I frequency=2/y; eventtree I { S2 "<A>" -> "F&"; S1 !"<A>" -> S1; } "<A>" prob=0.25;')
    svg = ElementTree.fromstring(
        draw_event_trees(model, solve_sequences(model, None, None, Options()), standalone=True)
    )
    actions = [(each.get("data-action"), each.get("data-name")) for each in svg.iter() if each.get("data-action")]
    assert actions[-2:] == [("open", "I"), ("open", "<A>")]
    assert actions[-5:-2] == [("cutsets", "S1"), ("cutsets", "S2"), ("cutsets", "F&")]
    assert [each.text for each in svg.iter() if each.get("class") == "value"] == ["1.5", "0.5"]


def test_the_command(cli, examples, tmp_path):
    path = examples / "gas-leak.ft"
    found = cli("sequences", path, "--format", "json", "-o", "tree.svg").json
    assert sum(each["probability"] for each in found["sequences"]) == pytest.approx(1)
    assert sum(each["frequency"] for each in found["end_states"].values()) == pytest.approx(0.02 / 8760)
    assert "LargeFire" in (tmp_path / "tree.svg").read_text()
    rows = list(csv.DictReader(io.StringIO(cli("sequences", path, "--format", "csv").out)))
    assert [float(row["frequency"]) for row in rows] == [each["frequency"] for each in found["sequences"]]
    (tmp_path / "other.ft").write_text(path.read_text().replace("0.02/y", "2/y"))
    both = cli("sequences", path, "other.ft", "--format", "json").json
    assert len(both["sequences"]) == 8
    assert both["end_states"]["other.ft: Safe"]["frequency"] == pytest.approx(
        100 * found["end_states"]["Safe"]["frequency"]
    )
    late = cli("sequences", path, "--format", "json", "--timeout", "1e-9")
    assert late.status == 3 and all(each["frequency"] is None for each in late.json["sequences"])


def true_in(trees, initiator, case):
    """The probability, given the initiator, that the events of the case have these states."""
    trees.paths, paths = {initiator: [("", case, "")]}, trees.paths
    found = trees.chance(initiator, "")
    trees.paths = paths
    return found


@pytest.mark.parametrize("seed", range(20))
def test_each_branch_has_its_probability_given_the_path_to_it(seed):
    trees = RandomTrees(seed)
    model, expected = read_text(trees.text), {}
    for initiator, paths in trees.paths.items():
        for case in (path[:end] for _, path, _ in paths for end in range(1, len(path) + 1)):
            if whole := true_in(trees, initiator, case[:-1]):
                expected[initiator, tuple(case)] = true_in(trees, initiator, case) / whole
    branches = with_branches(model, solve_sequences(model, None, None, Options()), Options()).branches
    found = {(start, tuple(step[1:3] for step in steps)): each.value for (start, steps), each in branches.items()}
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(20))
def test_a_set_has_its_figure_together_with_its_end_state(seed):
    trees = RandomTrees(seed)
    model = faultlens.loads(trees.text)
    for end in {end for paths in trees.paths.values() for _, _, end in paths}:
        answer = faultlens.cut_sets(model, end)
        assert len(answer.with_event) == len(answer.sets) * answer.negated
        for found in answer.with_event:
            (initiator, *others), expected = [name for name in found.events if name in RATES], 0
            own = [(name, True) for name in found.events if name not in RATES]
            if not others:
                paths = [("", [*case, *own], "") for _, case, each in trees.paths[initiator] if each == end]
                trees.paths, all_paths = {initiator: paths}, trees.paths
                expected, trees.paths = RATES[initiator] * trees.chance(initiator, ""), all_paths
            assert found.value == pytest.approx(expected)


def test_under_proof_tests_a_set_together_with_its_sequence_is_a_mean(cli):
    text = "mission 2 y; I frequency=1/y; eventtree I { S1 A -> Safe; S2 !A !B -> Safe; S3 !A B -> Fire; }"
    text += "A prob=0.75; B or b c; b lambda=1e-6 test=1 y; c prob=0.001;"
    mean = 1 + math.expm1(-8.76e-3) / 8.76e-3
    answer = faultlens.cut_sets(faultlens.loads(text), "Fire", measure="avg")
    assert [8760 * each.value for each in answer.with_event] == pytest.approx([0.25 * mean, 0.25e-3], rel=1e-6)
    assert "81.4%  {I, b}" in cli("cutsets", "-", "--event", "Fire", "--measure", "avg", model=text).out


def test_sequences_are_ranked_and_a_limit_keeps_the_leading_ones(cli):
    text = "I frequency=2/y; eventtree I { S1 !A -> Safe; S2 A !B -> Fire; S3 A B -> Fire; } A prob=0.8; B prob=0.75;"
    everything, leading = (
        cli("sequences", "-", "--format", "json", *more, model=text).json for more in ([], ["--limit", 1])
    )
    assert [(each["name"], each["rank"]) for each in everything["sequences"]] == [("S1", 2), ("S2", 3), ("S3", 1)]
    (first,) = leading["sequences"]
    assert (first["name"], first["share"], first["end_state_share"]) == ("S3", pytest.approx(0.6), pytest.approx(0.75))
    assert (leading["count"], leading["total"] * 8760) == (3, pytest.approx(2))
    shown = cli("sequences", "-", "--limit", 1, model=text).out
    assert "60.0%" in shown and "2 more" in shown and "frequency 2/y" in shown and "S2" not in shown
    (row,) = csv.DictReader(io.StringIO(cli("sequences", "-", "--limit", 1, "--format", "csv", model=text).out))
    assert (row["name"], row["complete"]) == ("S3", "false")
    assert [each.name for each in faultlens.sequences(faultlens.loads(text), limit=1).sequences] == ["S3"]


def test_probabilities_given_different_initiators_are_not_added_up():
    text = "eventtree I { S1 A -> X; S2 !A -> Y; } eventtree J { T1 A -> X; T2 !A -> Y; } I; J; A prob=0.1;"
    answer = faultlens.sequences(faultlens.loads(text))
    assert answer.total is None and {each.share for each in answer.sequences} == {None}


def test_a_set_that_a_success_nearly_rules_out_does_not_lead():
    text = "I frequency=1/y; eventtree I { S1 A -> Safe; S2 !A !B -> Safe; S3 !A B -> Bad; } A and p q; B or p s;"
    answer = faultlens.cut_sets(faultlens.loads(text + "p prob=0.3; q prob=0.999; s prob=0.01;"), "Bad", limit=1)
    assert [each.events for each in (*answer.sets, *answer.with_event)] == [("I", "p"), ("I", "s")]


def test_a_sequence_that_goes_on_in_another_tree_counts_once():
    text = "I frequency=1/y; eventtree I { S1 !a -> Safe; S2 a -> Small; } eventtree Small { T1 !b -> Out; T2 b -> Large; }"
    answer = faultlens.sequences(faultlens.loads(text + "a prob=0.5; b prob=0.5;"))
    assert answer.total * 8760 == pytest.approx(1)
    assert [each.share for each in answer.sequences] == pytest.approx([0.5, 0.5, 0.25, 0.25])


def test_a_missing_datum_leaves_the_other_branches_known():
    model = read_text("I frequency=1/y; eventtree I { S1 !a -> X; S2 a !b -> X; S3 a b -> Y; } a prob=0.1; b;")
    branches = with_branches(model, solve_sequences(model, None, None, Options()), Options()).branches
    assert [each.value for each in branches.values()] == [pytest.approx(0.9), pytest.approx(0.1), None, None]
