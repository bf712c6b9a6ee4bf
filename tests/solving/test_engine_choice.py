"""Reach, partial answers and cross-checks."""

import sys

import pytest

import broken_engine
import faultlens
import generated
from asking import chances_of
from faultlens.analysis.sets import cross_check as set_check
from faultlens.analysis.sets.progress import Progress
from faultlens.analysis.sets.summary import Wanted
from faultlens.circuit.lowering import lower
from faultlens.engines.registry import ENGINES, Engine
from faultlens.formats.loading import read_text
from faultlens.solving.dispatch import Dispatch

MODEL = "toplevel T; T or a G; G and b c; a prob=0.1; b prob=0.2; c prob=0.3;"


@pytest.fixture
def broken(monkeypatch):
    monkeypatch.setitem(ENGINES, "broken", Engine(broken_engine.load))
    return faultlens.Options("broken", cross_check=True)


@pytest.mark.parametrize("question", [faultlens.cut_sets, faultlens.most_probable, faultlens.probability])
def test_a_cross_check_catches_a_broken_engine(broken, question):
    model = faultlens.loads(MODEL)
    assert question(model, options=broken._replace(cross_check=False)).complete
    with pytest.raises(faultlens.CrossCheckError, match=r"the broken and .* engines disagree"):
        question(model, options=broken)


def test_so_does_the_fingerprint_of_sets_that_are_too_many_to_list(broken, monkeypatch):
    monkeypatch.setattr(set_check, "_MOST_LISTED", 0)
    with pytest.raises(faultlens.CrossCheckError):
        faultlens.cut_sets(faultlens.loads(MODEL), options=broken)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["cutsets", "--engine", "asp"], "The `asp` engine cannot handle negation"),
        (["mpmcs", "--engine", "sat"], "Use `bdd` or `maxsat`"),
        (["query", "--engine", "maxsat", "-e", "\\exists \\mcs(T)"], "Use `bdd` or `qbf`"),
    ],
)
def test_an_engine_out_of_its_reach_names_one_that_can(cli, words, message):
    ran = cli(*words, "-", model="toplevel T; T xor a b;")
    assert ran.status == 2 and message in ran.err and "`bdd`" in ran.err


@pytest.mark.skipif(sys.platform != "win32", reason="only the Windows build of MiniSat 2.2 crashes here")
def test_a_long_search_does_not_crash_the_sat_solver(cli):
    words = ("-", "--format", "json", "--engine", "sat", "--max-order", 54)
    assert cli("cutsets", *words, model=generated.intractable()).json["count"] == 1


def test_what_is_proven_is_given_as_partial(cli):
    # Under Wine each worker takes seconds to start.
    seconds = 20 if sys.platform == "win32" else 8
    text, words = generated.intractable(), ("-", "--format", "json", "--timeout", seconds, "--memory", 150)
    sets, chance = cli("cutsets", *words, model=text), cli("probability", *words, model=text)
    assert (sets.status, sets.json["complete"], sets.json["count"], sets.json["probability"]) == (3, False, None, None)
    assert sets.json["by_order"] == {"2": 1} and sets.json["proven_order"] >= 2 and "time limit" in sets.json["reason"]
    assert sets.json["ranked"] and sets.json["lower"] <= 1e-4 <= sets.json["upper"]
    assert (chance.status, chance.json["exact"], chance.json["probability"]) == (3, False, None)
    assert 0.99e-4 < chance.json["lower"] <= 1e-4 <= chance.json["upper"] < 1


def test_a_tolerance_ends_the_work_with_status_0(cli):
    words, text = ("-", "--format", "json", "--tolerance", 0.01, "--memory", 150), generated.intractable()
    sets, ranking = cli("cutsets", *words, "--limit", 1, model=text), cli("importance", *words, model=text)
    for ran in (sets, ranking, cli("probability", *words, model=text)):
        assert (ran.status, ran.json["complete"], ran.json["within_tolerance"]) == (0, False, True)
        assert ran.json["lower"] <= 1e-4 <= ran.json["upper"] <= 1.01 * ran.json["lower"]
    assert (sets.json["ranked"], sets.json["count"], sets.json["sets"][0]["events"]) == (True, None, ["e0", "e1"])
    low, high = ranking.json["intervals"]["e0"]["raw"]
    assert ranking.json["events"] is None and 98 < low <= 100 <= high < 102


def test_the_most_probable_sets_that_were_proven_are_kept(cli):
    ran = cli("mpmcs", "-", "--format", "json", "--top", 100, "--timeout", 5, model=generated.intractable())
    assert (ran.status, [each["events"] for each in ran.json["sets"]]) == (3, [["e0", "e1"]])


def test_the_time_limit_ends_the_reading_too(cli):
    ran = cli("cutsets", "-", "--format", "json", "--timeout", 0.01, model=generated.tree(300_000))
    assert (ran.status, ran.json["count"], ran.json["ranked"]) == (3, None, False)
    assert "while the model was being read" in ran.json["reason"]


@pytest.mark.parametrize(("claimed", "exhausted"), [([(1, 2)], False), ([(0,)], True), ([(0,), (1, 2), (1,)], False)])
def test_a_cross_check_catches_a_wrong_ranking(claimed, exhausted):
    model = read_text(MODEL)
    circuit = lower(model, ["T"])
    wanted, first = Wanted(20, chances_of(model, circuit.names)), Progress(claimed, True, exhausted)
    with pytest.raises(faultlens.CrossCheckError, match="leading sets"):
        set_check.confirm_leading(Dispatch(faultlens.Options()), circuit, wanted, None, "cutoff", first)


def test_findings_and_assertions_need_no_diagram(cli):
    text = generated.intractable().replace(
        "g0 or g1 pair;", "g0 or g1 pair one idle; idle and one spare; one prob=0.1; spare prob=0.1;"
    )
    found = cli(
        "check", "-", "--format", "json", "--memory", 150, "--timeout", 120, model=text + "assert \\prob(g0) > 0.05;"
    ).json
    messages = {each["message"].split(":")[0] for each in found["diagnostics"]}
    assert "`one` is a single point of failure" in messages and "`spare` is superfluous" in messages
    assert not any(each["severity"] == "error" for each in found["diagnostics"])
