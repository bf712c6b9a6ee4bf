"""The model's measure, what stands in where it says nothing, and when an assertion passes."""

import math
import re

import pytest

import faultlens
from faultlens.analysis.curves.arrays import contributions

PAIR = "toplevel T; mission 1000 h; T and a b; a lambda=1e-4{}; b lambda=2e-4;"
TESTED = PAIR.format(" test=100 h")


def codes(text, severity="warning"):
    return [each.code for each in faultlens.check(faultlens.loads(text)) if each.severity == severity]


def verdict(text):
    return faultlens.query(faultlens.loads(text))[-1]


@pytest.mark.parametrize(
    ("text", "measure"),
    [
        (PAIR.format(""), "prob"),
        (TESTED, "avg"),
        (TESTED + "assert \\prob(T) < 1;", "prob"),
        (TESTED + "assert \\freq(T) < 1/h; assert \\order(T) > 1; assert \\freq(a) < 1/h;", "freq"),
        (TESTED + "assert \\quantile(0.9, \\freq(T)) < 1/h;", "freq"),
        (TESTED + "assert \\freq(T) < 1/h; assert \\prob(T) < 1;", "avg"),
        (TESTED + "\\freq(T) < 1/h;", "avg"),
        (TESTED + "F = 30 min; assert \\perflight(T, F) < 1/h; assert \\perflight(a, 0.5) < 1/h;", "perflight(0.5 h)"),
        (TESTED + "assert \\perflight(T, 1) < 1/h; assert \\perflight(T, 2) < 1/h;", "avg"),
        (TESTED + "measure pfh; assert \\prob(T) < 1;", "pfh"),
        (TESTED + "MEASURE PerFlight(F); F = 5 h;", "perflight(5 h)"),
    ],
)
def test_the_measure_is_the_first_that_applies(text, measure):
    assert faultlens.loads(text).measure == measure


def test_only_the_analysed_file_states_the_measure(tmp_path):
    (tmp_path / "part.ft").write_text(TESTED + "measure freq;")
    (tmp_path / "main.ft").write_text('import "part.ft"; toplevel T; mission 1000 h;')
    assert faultlens.load(tmp_path / "main.ft").measure == "avg"


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("measure avrg;", "Choose from"),
        ("measure peak;", "Choose from"),
        ("measure perflight;", "the duration of a flight"),
        ("measure avg(5 h);", "`avg`"),
        ("measure perflight(5 FIT);", "is a rate"),
        ("measure perflight(0);", "duration"),
        ("measure avg; measure freq;", "measure"),
    ],
)
def test_a_wrong_statement_stops_every_figure(statement, said):
    model = faultlens.loads(TESTED + statement)
    assert any(said in each.message for each in faultlens.check(model) if each.severity == "error")
    with pytest.raises(faultlens.ModelError):
        faultlens.figure(model)


def test_programs_keep_their_default_unless_the_model_states_a_measure(cli):
    at_end = math.expm1(-0.01) * math.expm1(-0.2)
    for command in ("cutsets", "importance", "probability"):
        answer = cli(command, "-", "--format", "json", model=TESTED).json
        assert (answer["measure"], answer["probability"]) == ("prob", pytest.approx(at_end))
        stated = cli(command, "-", "--format", "json", model=TESTED + "measure pfd;").json
        assert stated["measure"] == ("prob" if command == "probability" else "pfd")
    assert "(--measure avg): mean probability" in cli("importance", "-", model=TESTED).out
    wrong = cli("cutsets", "-", "--measure", "peek", model=TESTED)
    assert wrong.status == 2 and "perflight(d)" in wrong.err


def test_an_enabler_shows_its_mean_probability_under_a_frequency():
    model = faultlens.loads(PAIR.format(" enabler=true") + "measure pfh;")
    answer = faultlens.figure(model, "a")
    assert (answer.measure, answer.value) == ("avg", pytest.approx(1 + math.expm1(-0.1) / 0.1))
    assert faultlens.figure(model).measure == "pfh"


def test_a_cut_set_without_an_intensity_is_named_and_takes_the_sil_away():
    text = "toplevel T; mission 1 y; T or a G; G and p q; a lambda=1 FIT; p prob=0.1; q prob=0.2;"
    text += "assert \\freq(T) < 1e-8/h;"
    (warning,) = (each for each in faultlens.check(faultlens.loads(text)) if each.severity == "warning")
    assert warning.code == "uncounted-cut-set" and "{p, q}" in warning.message
    assert verdict(text).holds and faultlens.timeline(faultlens.loads(text)).sil.high_demand is None


@pytest.mark.parametrize(
    ("mission", "figure", "holds", "warned"),
    [
        (50, "\\avg(T)", True, ["short-mission"]),
        (50, "\\freq(T) * 1 h", True, ["short-mission"]),
        (50, "\\perflight(T, 5) * 1 h", None, ["short-mission"]),
        (250, "\\perflight(T, 5) * 1 h", True, ["uneven-mission"]),
        (250, "\\avg(T)", True, []),
        (300, "\\perflight(T, 5) * 1 h", True, []),
        (50, "\\avg(b)", True, []),
        (50, "\\prob(T)", True, []),
    ],
)
def test_a_mission_that_does_not_fit_the_tests_below(mission, figure, holds, warned):
    text = TESTED.replace("1000 h", f"{mission} h") + f"assert {figure} < 0.5;"
    assert (verdict(text).holds, codes(text)) == (holds, warned)


def test_each_fix_of_a_bare_limit_gives_its_reading(client):
    text = "toplevel i; i frequency=0.1/y; assert \\freq(i) < 0.01;"
    readings = {}
    for number in range(2):
        buffer = client.open(text)
        (problem,) = (each for each in buffer.diagnostics() if each["code"] == "bare-limit")
        buffer.apply(
            buffer.ask("codeAction", range=problem["range"], context={"diagnostics": [problem]})[number]["edit"]
        )
        readings[buffer.text.split("< ")[1]] = verdict(buffer.text).holds
        assert "bare-limit" not in codes(buffer.text)
    assert readings == {"0.01/y;": False, "0.01/h;": True}


def test_a_common_cause_of_initiators_shares_their_frequency():
    text = "toplevel T; T and i j; i frequency=2; j frequency=2; C ccf beta=0.1 i j;"
    model = faultlens.loads(text)
    assert [faultlens.figure(model, each).value for each in ("T", "C", "i")] == pytest.approx([0.2, 0.2, 2])


def test_a_quantile_decides_nothing_within_three_standard_errors():
    model = faultlens.loads("toplevel a; a prob=uniform(0, 1);")
    # The median of 10,000 such draws has a standard error of 0.005.
    median = faultlens.query(model, "\\quantile(0.5, \\prob(a));")[0].value
    asked = "".join(f"\\quantile(0.5, \\prob(a)) < {median + step};" for step in (-0.02, -0.01, 0.01, 0.02))
    assert [each.holds for each in faultlens.query(model, asked)] == [False, None, None, True]


@pytest.mark.parametrize(
    ("data", "band"),
    [("prob=1e-3", 2), ("prob=0.999e-3", 3), ("lambda=2.001334445451093e-6", 2)],
    ids=["at the limit", "below it", "within its error"],
)
def test_a_figure_at_a_limit_gets_the_lower_band(data, band):
    assert faultlens.timeline(faultlens.loads(f"toplevel a; mission 1000; a {data};")).sil.low_demand == band


def test_the_failing_of_a_negated_module_can_end_an_event_and_start_another():
    # Three negations deep, so that the fall of each level is the rise of the next.
    text = """toplevel T; mission 1000; T xor M d; M xor N c; N xor a b;
        a lambda=1e-3; b lambda=2e-3; c lambda=3e-3; d lambda=4e-3;"""
    rates = [1e-3, 2e-3, 3e-3, 4e-3]

    def intensity(time):
        """A failure makes the parity odd where an even number of the others have failed."""
        signs = [2 * math.exp(-rate * time) - 1 for rate in rates]
        return sum(
            rate * math.exp(-rate * time) * (1 + math.prod(signs[:place] + signs[place + 1 :])) / 2
            for place, rate in enumerate(rates)
        )

    mean = sum(intensity(step / 4 + 0.125) for step in range(4000)) / 4000
    assert faultlens.figure(faultlens.loads(text), measure="freq").value == pytest.approx(mean, rel=1e-6)


@pytest.mark.parametrize("measure", ["avg", "freq", "perflight(50 h)"])
def test_importance_among_many_events_is_that_of_its_definition(measure):
    count = contributions.FEW // 2 + 2
    data = {f"a{n}": f"lambda={n + 1}e-5 test=200" for n in range(count)}
    data |= {f"b{n}": f"lambda=1e-4 mttr={n + 1}0" if n % 2 else f"prob=0.0{n + 1}" for n in range(count)}
    gates = "".join(f"G{n} 2of3 a{n} b{n} a{(n + 1) % count};" for n in range(count))
    logic = f"toplevel T; mission 1000; T or {' '.join(f'G{n}' for n in range(count))}; {gates}"

    def model(**changed):
        return faultlens.loads(logic + "".join(f"{name} {text};" for name, text in (data | changed).items()))

    found = faultlens.importance(model(), measure=measure)
    for name in ("a0", "a7", "b3", "b4"):
        failed, working = (faultlens.figure(model(**{name: f"prob={p}"}), measure=measure).value for p in (1, 0))
        own = found.events[name]
        expected = (failed / found.value, found.value / working, 1 - working / found.value)
        assert (own.raw, own.rrw, own.criticality) == pytest.approx(expected, rel=1e-5), name


def test_the_leading_sets_by_a_mean_are_found_among_many():
    # At the end of the mission the tested events have just been renewed, and their sets come last of 10,000.
    sides = [[f"{side}{number}" for number in range(100)] for side in "ab"]
    data = "".join(f"{name} prob=1e-3;" for side in sides for name in side[1:])
    text = f"toplevel T; mission 1001; T and A B; A or {' '.join(sides[0])}; B or {' '.join(sides[1])}; {data}"
    model = faultlens.loads(text + "a0 lambda=1e-4 test=1000; b0 lambda=1e-4 test=1000;")
    answer = faultlens.cut_sets(model, measure="avg", limit=3)
    assert answer.complete and [each.events for each in answer.sets] == [("a0", "b0"), ("a0", "b1"), ("a0", "b10")]


def test_a_plot_draws_the_limits_of_assertions(client):
    text = TESTED.replace("2e-4", "uniform(1e-4, 3e-4)")
    buffer = client.open(
        text + "assert \\avg(T) < 3e-3; assert 6e-4 > \\quantile(0.9, \\avg(T)); assert \\avg(a) < 0.5;"
    )
    curve, spread = (buffer.panel(tab=tab)["charts"]["svgs"][0] for tab in ("curve", "uncertainty"))
    assert re.findall(r">(limit [^<]*)", curve) == ["limit of the mean probability: 0.003"]
    assert re.findall(r">(limit [^<]*)", spread) == ["limit 6e-4"]


def test_a_parameter_keeps_the_unit_in_which_the_model_is_answered(client):
    text = """toplevel T; mission 20 y; T and i a; Proof = 1 y; Twice = 2 * Proof; Repair = 1 d; Often = 0.1/y;
        Seldom = Often / 4; Rate = 5 FIT; i frequency=Seldom; a lambda=Rate test=Twice mttr=Repair;"""
    buffer = client.open(text)
    assert [each for each in buffer.hints() if each.startswith("=")] == ["= 2 y", "= 24 h", "= 0.025/y", "= 5e-9/h"]


LATENT = (
    "toplevel T; mission {}; T and a b; a lambda=1e-5 test=5 h; b lambda=1e-7 {}; assert \\perflight(T, 5 h) < 1e-6/h;"
)


@pytest.mark.parametrize(
    ("mission", "data", "holds", "advice"),
    [
        (500, "test=500 first=5000", None, "the whole life as the mission, at least 5000 h"),
        (5, "test=1000 first=500", None, "the whole life as the mission, at least 2000 h"),
        (1000, "test=1000 first=500", True, "the whole life as the mission, at least 2000 h"),
        (5, "test=1000 coverage=0.5", None, "the whole life as the mission, at least 1000 h"),
        (5, "test=1000 first=0", None, "A mission of 1000 h would do"),
    ],
)
def test_no_mission_is_advised_that_would_understate_the_figure(mission, data, holds, advice):
    found = verdict(LATENT.format(mission, data))
    assert (found.holds, found.left_out) == (holds, ("short-mission",)) and advice in found.reason
    assert verdict(LATENT.format(60_000, data)).left_out == ()


def test_samples_of_a_test_interval_must_fit_the_mission_too():
    text = "toplevel b; mission {}; b lambda=1e-7 test=uniform(100 h, 1900 h); measure perflight(50 h);"
    short, long = (faultlens.uncertainty(faultlens.loads(text.format(each)), samples=50) for each in (1000, 2000))
    assert (short.left_out, long.left_out) == (("short-mission",), ())


def test_an_uncertain_flight_is_not_sampled_as_its_mean():
    text = "toplevel a; mission 100; F = uniform(1 h, 9 h); a prob=4e-9; measure perflight(F);"
    found = verdict(text + "assert \\quantile(0.95, \\perflight(a, F)) < 1e-9/h;")
    assert (found.holds, found.value) == (None, None) and "cannot be sampled" in found.reason
    assert faultlens.uncertainty(faultlens.loads(text)).mean is None
    assert faultlens.figure(faultlens.loads(text)).value == pytest.approx(8e-10)


@pytest.mark.parametrize("claim", ["\\prob(!F) > 0.9", "\\avg(N) > 0.9", "1 - \\prob(N) < 0.1"])
def test_a_negation_does_not_hide_an_initiator(claim):
    found = verdict(f"toplevel N; N not F; F and i x; i frequency=2/y; x prob=0.5; assert {claim};")
    assert (found.holds, found.left_out) == (None, ("uncounted-initiator",))


@pytest.mark.parametrize(
    "claim", ["Demand * \\avg(a) < 1e-5", "\\prob(a) * 0.1/y < 1e-5", "\\quantile(0.9, Demand) < 1", "Demand < 1"]
)
def test_any_yearly_frequency_needs_a_unit_in_its_limit(cli, claim):
    text = f"toplevel a; Demand = uniform(0.05/y, 0.15/y); a prob=0.01; assert {claim};"
    assert "bare-limit" in codes(text)
    assert re.search(r"\d/y", cli("query", "-", model=text).out.split(";")[-1])


@pytest.mark.parametrize(
    ("data", "warned"), [("lambda=1e-4 mttr=8 h", False), ("lambda=1e-4", True), ("prob=1e-5 * mission / 1 h", True)]
)
def test_only_a_repaired_enabler_may_be_a_cut_set_without_a_warning(data, warned):
    text = f"toplevel T; mission 1 y; T or a b; a lambda=1e-9; b {data} enabler=true; assert \\freq(T) < 1e-8/h;"
    assert codes(text) == ["uncounted-cut-set"] * warned
    assert (faultlens.timeline(faultlens.loads(text)).sil.high_demand is None) == warned


def test_a_difference_says_what_its_figures_leave_out_and_keeps_its_probabilities():
    text = "toplevel T; mission 2 y; T or G c; G and i b; i frequency={}/y; b lambda=1e-6 test=1 y; c lambda=1e-8;"
    old, new = (faultlens.loads(text.format(each)) for each in (0.1, 10))
    whole, part = faultlens.diff(old, new), faultlens.diff(old, new, "G")
    assert (whole.left_out, whole.measure, whole.value_measure) == (("uncounted-initiator",), "prob", "avg")
    assert (part.old.probability, part.new.frequency) == (0, pytest.approx(100 * part.old.frequency))


def test_frequencies_are_shown_and_cut_off_per_year(cli):
    text = "toplevel T; T or i j; i frequency=1/y; j frequency=1e-3/y;"
    assert "frequency 1/y" in cli("probability", "-", "--event", "i", model=text).out
    sets = cli("cutsets", "-", "--cutoff", "0.01/y", "--format", "json", model=text).json["sets"]
    assert [each["events"] for each in sets] == [["i"]]
    assert cli("cutsets", "-", "--cutoff", "0.01/y", model="toplevel a; a prob=0.1;").status == 2


def test_odd_looking_shares_and_worths_of_a_frequency_are_explained(cli):
    text = "toplevel T; mission 1 y; T or a b; a lambda=1e-7; b prob=0.3; measure freq;"
    assert "a share can pass 100%" in cli("cutsets", "-", model=text).out
    assert "A RAW below 1 is no gain" in cli("importance", "-", model=text).out


@pytest.mark.parametrize(
    ("data", "is_warned"),
    [("test=24", True), ("test=2", True), ("test=30 first=5", True), ("mttr=1", True), ("test=30", False), ("", False)],
)
def test_a_failure_that_can_be_mended_in_flight_is_said_to_be_left_out(data, is_warned):
    text = f"toplevel T; measure perflight(10); mission 6000; T and a b; a lambda=1e-5 test=10; b lambda=7e-6 {data};"
    model = faultlens.loads(f"{text} assert \\perflight(T, 10) < 1;")
    assert faultlens.figure(model).left_out == ("renewed-in-flight",) * is_warned
    assert [each.code for each in faultlens.check(model)] == ["renewed-in-flight"] * is_warned
    assert faultlens.figure(model, "a").left_out == ()


def test_no_warning_advises_the_mission_that_is_in_force():
    text = "toplevel T; mission 1025.98557; T and a b; a lambda=1e-6 test=3; b lambda=1e-6 test=1025.98557;"
    assert "no useful common multiple" in faultlens.figure(faultlens.loads(text), measure="perflight(3)").reason
