"""A dynamic part works with each other feature, or is refused by name."""

import csv
import io
import math
import subprocess
import sys

import pytest

import faultlens
from faultlens.analysis.answers import Selection
from faultlens.analysis.quantities.every_event import every_figure
from faultlens.analysis.quantities.figure import figure_of
from faultlens.analysis.question import pose
from faultlens.analysis.sets.cut_sets import cut_sets
from faultlens.formats.conversion import convert
from faultlens.formats.loading import read_text
from faultlens.model.supposing import supposing
from faultlens.present.input_data import basic_events

MONITOR = "toplevel T; T or H x; H pand m c; m lambda=0.5; c lambda=0.5; x prob=0.01;"
ORDERED = (1 - math.exp(-0.5)) ** 2 / 2
COLD = 1 - 1.5 * math.exp(-0.5)


def errors(text):
    return [(each.code, each.message) for each in faultlens.check(faultlens.loads(text)) if each.severity != "note"]


@pytest.mark.parametrize(
    ("statements", "code", "words"),
    [
        ("T wsp a b;", "ill-formed-gate", "Give it `dorm`"),
        ("T or A B; A csp a s; B hsp b s; s lambda=1;", "ill-formed-gate", "Give it `dorm`"),
        ("T pand a b a;", "ill-formed-gate", "listed twice"),
        ("T and a b; S seq a b a;", "ill-formed-gate", "listed twice"),
        ("T and a b; D pdep=0.5 a;", "ill-formed-gate", "a trigger and at least one"),
        ("T and a b; D pdep a b;", "ill-formed-gate", "from 0 to 1"),
        ("T and a b; D pdep=1.5 a b;", "ill-formed-gate", "from 0 to 1"),
        ("T csp A B; A or a p; B or b p; p lambda=1;", "ill-formed-gate", "D fdep SUPPLY B;"),
        ("T csp G b; G csp a b;", "ill-formed-gate", "above or below"),
        ("T or G b; G csp a b;", "spare-at-work", "at work from the start"),
        ("T pand-excl a b;", "unsupported", "exclusive gate"),
        ("T pand N b; N not a;", "unsupported", "negates"),
        ("T pand G b; G or a H; H and G b;", "unsupported", "loop of gates"),
        ("T pand a b i; i frequency=1;", "unsupported", "initiator"),
        ("T pand a b w; w rate=1 shape=2;", "unsupported", "Weibull"),
        ("T pand a b w; w lambda=1 exposure=2;", "unsupported", "exposure"),
        ("T pand a b w; w prob=1 - exp(-mission / 1 h);", "unsupported", "depends on the mission"),
        ("T csp a b r; r lambda=1 test=0.5;", "unsupported", "the spare gate `T`"),
        ("T and a b r; S seq a r; r lambda=1 repair=1;", "unsupported", "the `seq` `S`"),
        ("T pand b r; D pdep=0.5 a r; r lambda=1 repair=1;", "unsupported", "the `pdep` `D`"),
        ("T pand G b; G por a r; r lambda=1 repair=1;", "unsupported", "the `por` `G`"),
        ("T wsp a b s; s lambda=1 dorm=2;", "unsupported", "above 1"),
    ],
)
def test_what_is_ill_formed_or_unsupported_says_why_and_gives_no_figure(statements, code, words):
    text = f"toplevel T; {statements} a lambda=1; b lambda=1; z prob=0.5;"
    assert [each for each in errors(text) if each[0] == code and words in each[1]], errors(text)
    if code != "spare-at-work":
        with pytest.raises(faultlens.ModelError):
            faultlens.probability(faultlens.loads(text))
    assert faultlens.probability(faultlens.loads(text), "z").probability == 0.5


def test_what_acts_on_a_tree_from_outside_is_neither_unreachable_nor_superfluous():
    text = "toplevel T; T or G H b; G csp p s; K csp q s; H por x y; Order seq a b;"
    assert errors(text + "".join(f"{name} lambda=1;" for name in "pqsxyab")) == []


def test_missing_data_leave_the_figure_unknown_and_the_sets_known():
    model = faultlens.loads(MONITOR.replace("m lambda=0.5;", ""))
    found = faultlens.cut_sets(model)
    assert (found.probability, found.missing, found.count) == (None, ("m",), 2)


def test_a_forbidden_start_is_no_figure():
    found = faultlens.probability(faultlens.loads("toplevel T; T and a b; S seq a b; a lambda=1; b prob=0.5;"))
    assert found.probability is None and "forbids" in found.reason


def test_loops_of_propagation_work_inside_a_part_and_above_it():
    inside = "toplevel T; T csp p s; p canfail q; q canfail p; p lambda=0.2; q lambda=0.3; s lambda=0.5;"
    above = "toplevel a; a canfail b; b canfail a || G; G csp p s; p lambda=0.5; s lambda=0.5; a prob=0; b prob=0;"
    assert [faultlens.probability(faultlens.loads(text)).probability for text in (inside, above)] == pytest.approx(
        [COLD] * 2
    )


def test_a_pdep_outside_any_part_takes_any_law_and_is_no_member_of_a_set():
    model = faultlens.loads("toplevel T; T and a b; D pdep=0.3 a b; a rate=1 shape=2; b prob=0.1; \\order(T);")
    assert faultlens.probability(model).probability == pytest.approx((1 - math.exp(-1)) * 0.37)
    assert [each[:2] for each in faultlens.cut_sets(model).sets] == [(("a",), pytest.approx((1 - math.exp(-1)) * 0.3))]
    assert faultlens.query(model)[0].value == 1


@pytest.mark.parametrize(
    ("statements", "sets"),
    [
        ("T pand a c b; D pdep=0.01 a b;", {("a", "b", "c")}),
        ("T pand a c b; D pdep=1 a b;", set()),
        ("T and a N; N not b; D pdep=0.01 a b;", {("a",)}),
        ("T xor a b; D pdep=0.5 c a b; E pdep=0.5 c b;", {("a",), ("b",), ("c",)}),
        ("T and a b; D pdep=0 a b;", {("a", "b")}),
    ],
)
def test_a_set_fails_the_event_with_each_pdep_acting_or_not(statements, sets):
    model = faultlens.loads(f"toplevel T; {statements} a lambda=1; b lambda=1; c lambda=1;")
    found = faultlens.cut_sets(model)
    assert {each.events for each in found.sets} == sets and (found.probability > 0) == bool(sets)
    assert faultlens.query(model, "\\exists T;")[0].holds == bool(sets)
    for events in sets:
        order = next((each.first[0] for each in found.orders.get(events, ())), events)
        assert faultlens.explain(model, order).fails


@pytest.mark.parametrize("gate", ["G por a b; B or a;", "G pand b a; B or b;", "G or b; D pdep=0.1 a b; B or a;"])
def test_what_only_an_order_makes_possible_counts_for_which_figure_is_given(gate):
    common = f"toplevel T; mission 1; {gate} N not G; a lambda=1; b lambda=1; I frequency=1; x prob=1e-9;"
    (hidden,) = faultlens.query(faultlens.loads(f"{common} T or x H; H and I a B N;"), "\\prob(T) < 1e-6;")
    assert hidden.holds is None and hidden.left_out == ("uncounted-initiator",)
    beside = faultlens.figure(faultlens.loads(f"{common} T or I H; H and a B N;"))
    assert beside.measure == "prob" and beside.value > 0.1


def test_a_spare_that_another_gate_takes_need_not_fail():
    text = "toplevel T; T or I A; I frequency=1; A csp p s; B csp q s; p lambda=1; q lambda=1; s house=false;"
    assert faultlens.figure(faultlens.loads(text)).value == pytest.approx((1 - math.exp(-1)) ** 2 / 2)


def test_the_tests_of_a_later_input_of_a_por_must_fit_the_mission():
    text = "toplevel T; mission 10; T por a b; a lambda=0.1 test=1; b lambda=0.001 test=1000; \\perflight(T, 1) < 1;"
    (verdict,) = faultlens.query(faultlens.loads(text))
    assert verdict.holds is None and "shorter than a test interval" in verdict.reason


def test_a_logic_query_warns_where_the_orders_say_the_opposite():
    model = faultlens.loads("toplevel T; T por a b; X pand a b; Y pand b a;")
    warned = faultlens.query(model, "\\forall a => T; \\exists X && Y; \\idp(T, b); \\sup(b);")
    assert [(each.holds, each.left_out) for each in warned] == [(True, ("uncounted-order",))] * 4
    assert "{a, b}" in warned[0].reason
    assert faultlens.query(faultlens.loads("toplevel T; T or G H; G por a b; H and a x; \\sup(x);"))[0].left_out
    assert [each.left_out for each in faultlens.query(model, "\\forall T => a; \\exists X && T;")] == [()] * 2


def test_a_long_order_is_found():
    names = tuple(f"e{number}" for number in range(20))
    found = faultlens.cut_sets(faultlens.loads(f"toplevel T; T pand {' '.join(names)};"))
    assert list(found.orders.values()) == [[(1, (names,))]]


def test_a_spare_that_is_shared_under_two_names_is_not_converted_into_two(cli, tmp_path):
    gates = "toplevel T; T or A B; A hsp p S; B hsp q {}; p lambda=1; q lambda=1;"
    (tmp_path / "one.ft").write_text("component One() { toplevel M; M lambda=1; }")
    (tmp_path / "old.ft").write_text('import "one.ft"; S: One();' + gates.format("S.M"))
    (tmp_path / "new.ft").write_text("S or S.M; S.M lambda=1;" + gates.format("S.M"))
    assert "shared under two names" in cli("convert", "old.ft", "-o", "out.ft").err
    assert "shared with B" in cli("diff", "old.ft", "new.ft").out


def test_an_event_tree_counts_the_spare_that_two_headings_share():
    text = """I frequency=0.1/y; A csp p s; B csp q s; p lambda=0.5; q lambda=0.5; s lambda=0.5;
    eventtree I { Both A B -> Damage; First A !B -> Safe; Neither !A -> Safe; }"""
    model = faultlens.loads(text)
    rows = {each.name: each for each in faultlens.sequences(model).sequences}
    both, one = (each.value for each in faultlens.query(model, "\\prob(A && B); \\prob(A);"))
    assert both != pytest.approx(one * one, rel=0.01)
    assert [rows[name].probability for name in rows] == pytest.approx([both, one - both, 1 - one])
    assert rows["Both"].frequency == pytest.approx(both * 0.1 / 8760)
    assert {each.events for each in faultlens.cut_sets(model, "First").sets} == {("I", "p", "q"), ("I", "p", "s")}


def test_an_initiator_above_a_part_gives_frequencies():
    found = faultlens.cut_sets(
        faultlens.loads("toplevel T; T and I G; I frequency=2; G csp p s; p lambda=0.5; s lambda=0.5;")
    )
    assert (found.frequency, found.sets[0].frequency) == pytest.approx((2 * COLD, 2 * COLD))


def test_an_enabler_that_must_come_last_is_said_to_be_left_out():
    found = faultlens.figure(
        faultlens.loads(MONITOR.replace("c lambda=0.5", "c lambda=0.5 enabler=true")), "H", measure="freq"
    )
    assert found.left_out == ("uncounted-cut-set",)


def test_queries_speak_of_sets_and_say_so():
    queries = "\\order(H); c, m |= H; \\forall !H; \\mpmcs(T); [[\\mcs(T)]]; \\order(T) + 1;"
    order, vector, never, likeliest, listed, computed = answers = faultlens.query(faultlens.loads(MONITOR), queries)
    assert (order.value, vector.holds, never.counterexample, listed.count, computed.value) == (
        2,
        True,
        ("c", "m"),
        2,
        2,
    )
    assert likeliest.value == pytest.approx(ORDERED) and all("in some order" in each.reason for each in answers)


def test_evidence_works_outside_a_part_and_is_refused_inside():
    queries = "\\prob(T[x: 0]); \\prob(T[m: 1]); \\prob(\\mcs(T)); \\prob(H | m); \\exists T[x: 0, m: 0];"
    outside, inside, minimal, given, logical = faultlens.query(faultlens.loads(MONITOR), queries)
    assert (outside.value, given.value) == pytest.approx((ORDERED, (1 - math.exp(-0.5)) / 2))
    assert (inside.value, minimal.value, logical.holds) == (None, None, False)
    assert "Evidence on `m`" in inside.reason and "not supported" in minimal.reason


def test_a_query_over_the_negation_of_joint_outputs_is_refused():
    model = faultlens.loads("toplevel S; S not T; T and H G; H pand a b; G or a x; assert \\forall S;")
    (verdict,) = faultlens.query(model)
    assert verdict.holds is None and "not supported" in verdict.reason


def test_importance_ranks_a_part_as_a_whole_and_none_of_its_events():
    found = faultlens.importance(faultlens.loads(MONITOR))
    assert set(found.events) == {"H", "x"} and "No importance is given for `c`" in found.reason
    assert (found.events["x"].birnbaum, found.events["H"].birnbaum) == pytest.approx((1 - ORDERED, 0.99))
    effects = faultlens.effects(faultlens.loads(MONITOR)).events
    assert effects["m"].tops["T"] == (2, None) and effects["x"].tops["T"].criticality == found.events["x"].criticality


@pytest.mark.parametrize("measure", ["prob", "avg", "freq"])
@pytest.mark.parametrize(
    "statements",
    [
        "T wsp a b; a lambda=X; b lambda=0.5 dorm=0.2;",
        "T wsp a b; a lambda=1; b lambda=0.5 dorm=X / 2;",
        "T pand a b; a lambda=1 test=0.5 + X / 10; b lambda=2 test=0.1 mttr=X / 10;",
        "T pand a b; a lambda=1; b lambda=1; C ccf beta=X / 4 a b;",
        "T or G H; G and A x; H and B y; A csp a s; B csp b s; a lambda=X; b lambda=1; s lambda=1; x lambda=1; y prob=0.5;",
    ],
)
def test_each_sample_solves_the_part_with_its_own_data(statements, measure):
    sampled = faultlens.loads(f"toplevel T; X = uniform(0.6, 1.4); {statements}")
    found = faultlens.uncertainty(sampled, samples=60, measure=measure, swings=True)
    (swing,) = found.swings
    ends = (
        faultlens.figure(faultlens.loads(f"toplevel T; X = {x}; {statements}"), measure=measure).value
        for x in (0.64, 1.36)
    )
    assert (swing.low, swing.high) == pytest.approx(tuple(ends), rel=0.03) and found.p05 < found.p95


def test_a_timeline_has_the_curve_of_the_part():
    found = faultlens.timeline(faultlens.loads("toplevel T; T csp p s; p lambda=0.5; s lambda=0.5;"), points=5)
    for time, probability, frequency in found.points:
        assert (probability, frequency) == pytest.approx(
            (1 - (1 + time / 2) * math.exp(-time / 2), time / 4 * math.exp(-time / 2))
        )
    assert (found.peak, found.frequency) == pytest.approx((COLD, COLD))


def test_a_sweep_finds_where_the_requirement_holds():
    model = faultlens.loads(
        f"toplevel T; L = 1 in 0.1 .. 2; T csp p s; p lambda=L; s lambda=L; assert \\prob(T) < {COLD};"
    )
    assert faultlens.sweep(model, "L").ranges == ((0.1, pytest.approx(0.5, rel=2e-3)),)


def test_a_diff_does_not_take_another_order_for_the_same_logic():
    old = faultlens.loads(MONITOR)
    swapped, rated, plain = (
        faultlens.diff(old, faultlens.loads(MONITOR.replace(*change)))
        for change in (("m c;", "c m;"), ("c lambda=0.5", "c lambda=0.6"), ("H pand m c", "H or m c"))
    )
    assert (swapped.equivalent, swapped.changed, [each.new for each in swapped.logic]) == (None, True, ["pand c m"])
    assert (rated.equivalent, rated.changed_data, bool(rated.worse)) == (True, ("c",), True)
    assert (plain.equivalent, plain.removed.sets[0].probability) == (False, pytest.approx(ORDERED))
    links = "toplevel T; T and a b; a lambda=1; b lambda=1;"
    for was, now in (("S seq a b;", "S seq b a;"), ("D pdep=0.1 a b;", "D pdep=0.2 a b;"), ("", "M mutex a b;")):
        assert faultlens.diff(faultlens.loads(links + was), faultlens.loads(links + now)).changed


def test_convert_keeps_dynamic_gates_in_ft_and_refuses_them_in_open_psa(cli, tmp_path):
    (tmp_path / "part.ft").write_text(
        "component U() { toplevel G; G wsp p s; S seq x p; D pdep=0.25 x s; x lambda=2; p lambda=1; s lambda=1 dorm=0.5; }"
    )
    (tmp_path / "main.ft").write_text('import "part.ft"; toplevel T; T pand A B; A: U(); B: U();')
    assert cli("convert", "main.ft", "-o", "one.ft").status == 0
    assert cli("probability", "one.ft").out == cli("probability", "main.ft").out
    with pytest.raises(faultlens.ModelError, match="cannot express the `pand`"):
        convert(read_text(MONITOR), "a.xml", None, None)


def test_set_makes_an_event_of_a_part_failed_from_the_start(cli):
    figures = [
        cli("probability", "-", "--event", "H", "--set", each, "--format", "json", model=MONITOR).json["probability"]
        for each in ("m=true", "c=true", "m=0.5")
    ]
    assert figures == pytest.approx([1 - math.exp(-0.5), 0, 0.5 - 0.5 * math.exp(-0.5)])


def test_the_command_line_shows_orders_and_no_shares(cli):
    text = cli("cutsets", "-", model=MONITOR).out
    assert "{c, m}  as m → c" in text and "Share" not in text
    sets = cli("cutsets", "-", "--format", "json", model=MONITOR).json["sets"]
    assert [each["orders"] for each in sets] == [[{"number": 1, "first": [["m", "c"]]}], []]
    rows = list(csv.DictReader(io.StringIO(cli("cutsets", "-", "--format", "csv", model=MONITOR).out.lstrip("\ufeff"))))
    assert [row["orders"] for row in rows] == ["m → c", ""] and float(rows[0]["probability"]) == pytest.approx(ORDERED)
    assert "T fails" in cli("explain", "-", "--failed", "m,c", model=MONITOR).out
    assert "failed in another order" in cli("explain", "-", "--failed", "c,m", model=MONITOR).out
    assert "not supported" in cli("cutsets", "-", "--paths", model=MONITOR).err


def test_the_report_has_the_symbol_the_orders_and_the_assumption(tmp_path):
    assert faultlens.write_report(faultlens.loads(MONITOR), tmp_path / "r.html").complete
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(
        each in page for each in ('class="symbol pand"', "m → c", "matters only to dynamic gates", "priority-AND gate")
    )
    assert "order of failures does not matter" not in page


def test_the_table_of_data_has_no_probability_for_what_is_held_back():
    model = read_text("toplevel T; T csp p s; S seq x p; p lambda=1; s lambda=1; x lambda=1;")
    assert [(each.law.partition(", ")[2], each.probability) for each in basic_events(model)] == [
        ("as far as S allows", None),
        ("once its spare is at work", None),
        ("", pytest.approx(1 - math.exp(-1))),
    ]


def test_the_editor_shows_figures_and_orders_and_plays_faults_in_turn(client):
    buffer = client.open(MONITOR.replace("; ", ";\n"))
    buffer.diagnostics()
    hover = buffer.hover("H pand")
    assert "priority-AND gate" in hover.replace("\\", "") and "m → c" in hover and f"{ORDERED:.5f}" in hover
    assert "in this order" in buffer.hover("pand")
    assert "Minimal cut sets of H" in (titles := buffer.actions("H pand")) and "Path sets of H" not in titles

    def what_if(**state):
        while (found := client.request("faultlens/panel", {"uri": buffer.uri, **state}))[
            "progress"
        ] or "computing" in found["whatIf"]["after"]:
            pass
        return found["whatIf"]["fails"], found["whatIf"]["after"]

    assert what_if(faults=["m", "c"], supposed=["m", "c"]) == (True, "1")
    assert what_if(faults=["c", "m"], supposed=["c", "m"]) == (False, "0.01")
    assert what_if(faults=["c", "m"], supposed=[]) == (True, "1")


@pytest.mark.parametrize(
    ("gate", "fault", "after", "sets"),
    [("pand", "a", 0.5, [("b",)]), ("pand", "b", 0.1, [("a",)]), ("por", "a", 1, [()])],
)
def test_a_supposed_fault_is_in_order_with_what_is_failed_from_the_start(gate, fault, after, sets):
    model, options = (
        read_text(f"toplevel T; T {gate} a b; a prob=0.1; b prob=0.5;"),
        faultlens.Options(cross_check=True),
    )
    assert figure_of(pose(model, "T", None, options, supposed=[fault])).figure.value == pytest.approx(after)
    found, _ = cut_sets(pose(supposing(model, [fault]), "T", None, options), Selection(5))
    assert [(each.events, each.value) for each in found.sets] == [(events, pytest.approx(after)) for events in sets]


def test_a_set_may_have_to_fail_at_one_instant(cli):
    text = "toplevel T; T and X Y; X pand a b; Y pand b a; a prob=0.1; b prob=0.5;"
    assert "1         0.05  {a, b}" in cli("cutsets", "-", model=text).out.splitlines()


def test_an_event_with_a_probability_cannot_follow_one_with_a_rate():
    text = """toplevel T; T or X Y; X pand Leak NoStart; Y and Leak NoStart Alarm;
    Leak lambda=1; NoStart prob=0.01; Alarm prob=0.1;"""
    model = faultlens.loads(text)
    (only,) = faultlens.cut_sets(model).sets
    assert only[:2] == (("Alarm", "Leak", "NoStart"), pytest.approx(faultlens.probability(model).probability))
    played = faultlens.explain(model, ["Leak", "NoStart"])
    assert not played.fails and "failed from the start" in played.reason
    assert [code for code, message in errors(text) if "cannot follow `Leak`" in message] == ["never-in-order"]


@pytest.mark.parametrize(
    ("gates", "is_warned"),
    [
        ("T pand a G; G or f b;", True),
        ("T pand a G; G and f b;", False),
        ("T pand f a b;", False),
        ("T pand a z; z prob=0; D fdep f z; E fdep b z;", False),
    ],
)
def test_only_a_later_input_that_can_be_failed_from_the_start_gets_a_warning(gates, is_warned):
    found = errors(f"toplevel T; {gates} a lambda=1; b lambda=1; f prob=0.1;")
    assert [code for code, _ in found] == ["never-in-order"] * is_warned


def test_what_a_dependency_fails_cannot_come_before_what_is_failed_from_the_start():
    model = faultlens.loads("toplevel T; T pand a b; a prob=0.3; b prob=0.1; s prob=0.4; D fdep s a;")
    assert [each.events for each in faultlens.cut_sets(model).sets] == [("a", "b")]


def test_a_what_if_gives_no_figure_from_the_cases_in_which_it_is_forbidden(client):
    buffer = client.open("toplevel T; T and b c; b prob=0.5; c prob=0.5; x lambda=0.5; R mutex x b;")
    found = buffer.panel(faults=["x"], supposed=["x"])["whatIf"]
    assert found["after"] == "unknown" and "forbids" in found["note"]


def test_a_seq_that_holds_back_an_event_with_a_probability_gives_no_sets():
    found = faultlens.cut_sets(faultlens.loads("toplevel T; T and a b; S seq a b; a lambda=1; b prob=0.5;"))
    assert found.count is None and "forbids" in found.reason


@pytest.mark.parametrize(
    ("statements", "faults", "fails", "after"),
    [
        ("T pand a b c; a prob=0.1; b prob=0.2; c prob=0.5;", ["a", "b"], False, "0.5"),
        ("T pand a b; a prob=0.1; b prob=0.2;", ["b", "a"], True, "1"),
        ("T por a h; a lambda=1; h house=true;", ["a"], False, "0"),
        ("T pand a b; a lambda=1; b prob=0.5;", ["a"], False, "0"),
    ],
)
def test_a_what_if_keeps_what_is_failed_from_the_start_first(client, statements, faults, fails, after):
    found = client.open(f"toplevel T; {statements}").panel(faults=faults, supposed=faults)["whatIf"]
    assert (found["fails"], found["after"]) == (fails, after) and "start of the mission" in found["note"]


def test_a_seq_forbids_a_fault_on_which_the_top_does_not_depend():
    model = faultlens.loads("toplevel T; T and a b; S seq a x; a lambda=1; b lambda=1; x lambda=1;")
    assert faultlens.explain(model, ["a", "x", "b"]).fails
    with pytest.raises(faultlens.UsageError, match="forbids"):
        faultlens.explain(model, ["x", "a", "b"])


@pytest.mark.parametrize(
    "statements",
    [
        "T por a b; a prob=0.1; b lambda=1;",
        "T pand a b; a lambda=1; b lambda=1 enabler=true;",
        "T pand G b; G or a f; a lambda=1; f prob=0.1; b prob=0.1;",
    ],
)
def test_a_frequency_that_leaves_out_all_is_unknown_and_not_0(statements):
    text = f"toplevel T; measure pfh; {statements} assert \\freq(T) < 1e-4;"
    (verdict,) = faultlens.query(faultlens.loads(text))
    assert verdict.holds is None and "unknown and not 0" in verdict.reason
    inlay = every_figure(read_text(text), None, faultlens.Options()).figures.get("T")
    assert inlay is None or inlay.value > 0
    for ask in (faultlens.figure, faultlens.importance, faultlens.cut_sets):
        assert ask(faultlens.loads(text)).value != 0


def test_a_test_that_sets_off_a_por_is_said_to_be_left_out():
    model = faultlens.loads("toplevel T; mission 1000; T por a b; a lambda=1e-3; b lambda=0.1 test=100;")
    assert faultlens.figure(model, measure="freq").left_out == ("uncounted-cut-set",)


def test_a_what_if_that_cannot_happen_changes_no_figure(client):
    buffer = client.open("toplevel T;\nT or a b;\nM mutex a c;\na lambda=1; b lambda=1; c lambda=1;")
    plain, refused = buffer.panel(), buffer.panel(faults=["a", "c"], supposed=["a", "c"])
    assert "forbids" in refused["problem"] and not refused["supposed"] and refused["cutSets"] == plain["cutSets"]


@pytest.mark.parametrize("gates", ["T por a b;", "T and a N; N not b;"])
@pytest.mark.parametrize(("limit", "points"), [(0.55, 9), (0.625, 21)])
def test_a_sweep_claims_no_interval_that_ends_just_after_a_test(gates, limit, points):
    data = "mission 1000 h; P = 100 h in 10 h .. 1000 h; a lambda=1e-3; b lambda=5e-3 test=P;"
    model = faultlens.loads(f"toplevel T; {gates} {data} assert \\prob(T) < {limit};")
    ranges = faultlens.sweep(model, "P", points=points).ranges
    tried = [low + (high - low) * step / 40 for low, high in ranges for step in range(41)]
    assert tried and all(
        faultlens.probability(model.override({"P": f"{each} h"})).probability < limit for each in tried
    )


@pytest.mark.parametrize(
    ("name", "statements", "limit"),
    [
        ("P", "T pand m c; m lambda=1e-6 test=2*P;", 3e-4),
        ("P", "T pand m c; m lambda=1e-6 test=P first=P/2;", 1.5e-4),
        ("P", "T and m c; m lambda=1e-6 test=P first=P/2;", 1.5e-3),
        ("P", "T or m n; m lambda=1e-6 test=2*P; n lambda=1e-6 test=3*P;", 0.035),
        ("P", "T por m n; m lambda=1e-6 test=1 y * 1 y / P; n lambda=3e-5 test=P first=P/2;", 0.00174),
        ("N", "T and m c; m lambda=1e-6 test=1 y / N;", 3.5e-4),
        ("mission", "T and m c; m lambda=1e-6 test=0.7 y;", 1.8e-4),
    ],
)
def test_a_sweep_claims_no_value_at_which_a_test_is_just_due(name, statements, limit):
    data = "P = 1 y in 0.5 y .. 5 y; N = 1 in 0.3 .. 6; mission 10 y; c lambda=1e-6;"
    model = faultlens.loads(f"toplevel T; {data} {statements} assert \\prob(T) < {limit};")

    def figure(value):
        if name == "mission":
            return faultlens.probability(model, options=faultlens.Options(mission=value)).probability
        return faultlens.probability(model.override({name: f"{value} h" if name == "P" else value})).probability

    found = faultlens.sweep(model, name, *(["1 y", "12 y"] if name == "mission" else []), points=9).ranges
    figures = [figure(low + (high - low) * step / 60) for low, high in found for step in range(61)]
    assert 0.6 * limit < max(figures) < limit


def test_a_repair_after_each_test_does_not_change_which_stretch_is_given():
    text = "toplevel T; mission 10 y; P = 3 y in 0.25 y .. 10 y; T lambda=1e-6 test=P {}; assert \\prob(T) < 1e-2;"
    plain, repaired = (faultlens.sweep(faultlens.loads(text.format(each)), "P").ranges for each in ("", "mttr=8 h"))
    assert plain == repaired == ((2190, pytest.approx(1.249 * 8760)),)


def test_a_sweep_says_so_where_every_peak_fails(cli):
    text = "toplevel T; mission 1000; P = 100 h in 50 h .. 1000 h; T lambda=1e-4 test=130 first=P;"
    ran = cli("sweep", "-", "--vary", "P", model=text + "assert \\prob(T) < 0.012;")
    assert "hold at some values of `P`, but fail where a test is just due" in ran.out


def test_a_static_model_imports_nothing_of_this():
    code = (
        "import sys, faultlens; model = faultlens.loads('toplevel T; T and a b; a lambda=1 dorm=0; b prob=0.1;');"
        "faultlens.check(model); faultlens.cut_sets(model); faultlens.importance(model); faultlens.explain(model, 'a');"
        "print([name for name in sys.modules if 'dynamic' in name or 'markov' in name])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
