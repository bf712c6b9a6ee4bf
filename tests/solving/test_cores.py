"""Work that is spread over the cores, or kept from an earlier question, gives what one fresh process would."""

import os
import threading

import pytest

import crew_steps
import faultlens
from faultlens.solving import cores, crew, race
from faultlens.solving.options import Control, Options
from faultlens.solving.race import Entry, Race


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    for module in (cores, crew, race):
        monkeypatch.setattr(module, "cores", lambda: 2)


def test_items_keep_their_state_in_whichever_process_has_them(tmp_path):
    items = [(number, tmp_path, os.getpid()) for number in range(6)]
    with crew.Crew(items, [1] * 6, "crew_steps") as team:
        processes = team.step(crew_steps.meet)
        assert len(set(processes)) == 2
        assert team.step(crew_steps.square) == [(number**2, process) for number, process in enumerate(processes)]
        # What a helper that dies had in hand is done again here, from the first step.
        assert team.step(crew_steps.die_in_a_helper) == [number**2 for number in range(6)]
        with pytest.raises(ValueError, match="item 4"):
            team.step(crew_steps.refuse_from_four)


def test_a_crew_stops_at_a_result_that_makes_the_rest_needless(tmp_path):
    with crew.Crew([(number, tmp_path, os.getpid()) for number in range(6)], [1] * 6, "crew_steps") as team:
        assert team.step(crew_steps.square, stop_at=lambda result: result[0] == 9) is None


def test_threads_give_results_in_order_and_the_first_error():
    both = threading.Barrier(2, timeout=30)
    assert cores.on_all_cores(lambda each: (both.wait(), 2 * each)[1], range(4)) == [0, 2, 4, 6]
    with pytest.raises(KeyError, match="0"):
        cores.on_all_cores(lambda each: {}[(both.wait(), each)[1]], range(4))


@pytest.mark.parametrize(
    ("running", "delay", "limit", "expected"),
    [(1, 2, 60, 2), (2, 0.5, 60, 0.5), (2, 2, 60, 6), (2, 3, 12, 4), (2, 3, 1, 3)],
)
def test_a_late_engine_waits_longer_for_a_core(running, delay, limit, expected):
    contest = Race(b"", None, Options(), Control())
    contest.running, contest.waiting = dict.fromkeys(range(running)), [Entry("sat", delay)]
    assert contest._next_delay(limit) == expected


def plant(number, probability):
    return f"I frequency=1/y; eventtree I {{ S !A -> Safe; F{number} A -> Harm; }} A prob={probability};"


def test_the_files_of_a_plant_get_the_answers_that_each_gets_alone(cli, tmp_path):
    names = [f"{number}.ft" for number in range(5)]
    for number, name in enumerate(names):
        (tmp_path / name).write_text(plant(number, f"0.{number + 1}") + " spare1 prob=0.5;" * (number == 3))
    together = cli("sequences", *names, "--format", "json")
    alone = [row for name in names for row in cli("sequences", name, "--format", "json").json["sequences"]]
    keys = ("file", "name", "frequency")
    assert [[row[key] for key in keys] for row in together.json["sequences"]] == [
        [row[key] for key in keys] for row in alone
    ]
    assert together.err.count("warning") == 1 and "3.ft:1" in together.err
    (tmp_path / "2.ft").write_text(plant(2, 7))
    refused = cli("sequences", *names)
    assert refused.status == 1 and "2.ft:1" in refused.err and not refused.out


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("T or", "T and", 0.1 * 0.75),
        ("T or a V", "T or b V", 0.75),
        ("vot>=2", "vot<=2", 1 - 0.9 * 0.25),
        ("vot>=2", "vot>=3", 1 - 0.9 * 0.75),
        ("H house=true", "H house=false", 1 - 0.9 * 0.75),
        ("c prob=0.5;", "c prob=0.5; c canfail d; d prob=0.5;", 1 - 0.9 * 0.125),
        ("a prob=0.1", "a prob=0.2", 1 - 0.8 * 0.25),
    ],
)
def test_a_circuit_is_kept_only_while_the_logic_stays(old, new, expected):
    text = "toplevel T; T or a V; V vot>=2 b c H; H house=true; a prob=0.1; b prob=0.5; c prob=0.5;"
    assert faultlens.probability(faultlens.loads(text)).probability == pytest.approx(1 - 0.9 * 0.25)
    assert faultlens.probability(faultlens.loads(text.replace(old, new))).probability == pytest.approx(expected)
