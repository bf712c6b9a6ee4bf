"""Failure laws, extreme probabilities, ties and missing data."""

import math

import pytest

import faultlens
from faultlens.formats.numbers import bounds, short, whole


def probability(text, **options):
    return faultlens.probability(faultlens.loads(text), options=faultlens.Options(**options))


@pytest.mark.parametrize(
    ("data", "expected", "timed"),
    [
        ("prob=.5 dorm=0.3", 0.5, False),
        ("lambda=1e-3", 1 - math.exp(-0.1), True),
        ("lambda=1e-30", 1e-28, True),
        ("lambda=0.01 repair=0.04", 0.2 * (1 - math.exp(-5)), True),
        ("lambda=0.02 phases=3", 1 - math.exp(-2) * (1 + 2 + 2), True),
        ("rate=200 shape=2", 1 - math.exp(-0.25), True),
        (f"mean={math.log(100) - 0.5} stddev=0.5", 0.8413447460685429, True),
        ("lambda=1e-3 exposure=5", 1 - math.exp(-0.005), False),
    ],
)
def test_laws(data, expected, timed):
    answer = probability(f"toplevel e; mission 100; e {data};")
    assert answer.probability == pytest.approx(expected, rel=1e-12, abs=0)
    assert answer.mission == (100 if timed else None)


def test_the_mission_time_is_1_unless_given_or_overridden():
    assert probability("toplevel e; e lambda=1;").mission == 1
    assert probability("toplevel e; mission 5; e lambda=1;", mission=0).probability == 0


def test_a_common_cause_takes_its_share():
    answer = faultlens.cut_sets(faultlens.loads("toplevel T; T and a b; C ccf beta=0.1 a b; a prob=0.01; b prob=0.01;"))
    assert [each[:2] for each in answer.sets] == [(("C",), 0.001), (("a", "b"), 8.1e-5)]


def test_a_probability_below_the_range_of_floats_is_kept(cli):
    text = f"toplevel T; T and {' '.join(f'e{n}' for n in range(50))}; " + " ".join(
        f"e{n} prob=2e-10;" for n in range(50)
    )
    for command in ("mpmcs", "probability", "cutsets"):
        ran = cli(command, "-", "--format", "json", model=text)
        assert '"probability": 1.125899907e-485' in ran.out
        assert ran.json["log_probability"] == pytest.approx(50 * math.log(2e-10))
        assert "e-485" in cli(command, "-", model=text).out
    assert faultlens.query(faultlens.loads(text), "\\prob(T) > 0;")[0].holds
    assert faultlens.importance(faultlens.loads(text)).events["e1"].raw == pytest.approx(5e9)


def test_a_threshold_is_decided_without_rounding():
    model = faultlens.loads("toplevel T; T and a b; a prob=0.1; b prob=0.2;")
    verdicts = faultlens.query(model, "\\prob(T) == 0.02; \\prob(T) > 0.02; \\prob(T) < 0.020000000000000001;")
    assert [each.holds for each in verdicts] == [True, False, True]


@pytest.mark.parametrize("engine", ["maxsat", "bdd"])
@pytest.mark.parametrize(
    ("text", "events"),
    [
        ("T or a G; G and a b; a prob=0.5; b prob=1;", ("a",)),
        ("T or G c; G and a b; a prob=0.1; b prob=0.2; c prob=0.02;", ("c",)),
        ("T or a b; a prob=0.3; b prob=0.30000000000001;", ("b",)),
        ("T or G c; G and a b; a prob=0; b prob=1; c prob=0;", ("c",)),
    ],
)
def test_the_most_probable_set_in_ties_and_extremes(engine, text, events):
    answer = faultlens.most_probable(faultlens.loads(f"toplevel T; {text}"), options=faultlens.Options(engine))
    assert answer.sets[0].events == events


def test_missing_data_are_never_taken_as_a_number():
    model = faultlens.loads("toplevel T; T or a b; a prob=0.1;")
    sets = faultlens.cut_sets(model)
    assert (sets.count, sets.complete, sets.probability, sets.missing) == (2, True, None, ("b",))
    for answer in (faultlens.probability(model), faultlens.most_probable(model), faultlens.importance(model)):
        assert (answer.complete, answer.missing) == (False, ("b",))
    assert not faultlens.query(model, "assert \\prob(T) <= 1;")[0].requirement_met
    with pytest.raises(faultlens.UsageError, match="cutoff"):
        faultlens.cut_sets(model, cutoff=0.01)


def test_missing_data_that_cannot_matter_are_not_needed():
    assert probability("toplevel T; T or a G; G and a b; a prob=0.1;").probability == 0.1


def test_figures_for_people_do_not_mislead():
    assert [short(each) for each in (0.99999996, 0.00012345, 0.0, None)] == ["0.99999996", "1.234e-4", "0", "unknown"]
    assert bounds(0.123456, 0.123411 + 0.1) == "between 0.1234 and 0.2235"
    assert whole(2**20000) == "about 3.980e6020"
