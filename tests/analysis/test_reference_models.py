"""Other people's models with known answers. The slowest trees are left to the benchmarks."""

import json
import math

import pytest

import faultlens
from faultlens.formats.conversion import convert
from faultlens.formats.files import read_file
from faultlens.formats.loading import read_model

SLOW = ("cea9601.xml", "nus9601.xml")


def cases(reference, folder):
    expected = json.loads((reference / folder / "expected.json").read_text(encoding="utf-8"))
    for name, answer in expected.items():
        if name not in SLOW:
            print(name)
            yield reference / folder / name, answer


def agrees(answer, expected):
    return answer.count == expected["count"] and math.isclose(answer.probability, expected["probability"], rel_tol=1e-5)


@pytest.mark.parametrize("folder", ["aralia", "galileo"])
def test_counts_and_probabilities(reference, folder):
    for path, expected in cases(reference, folder):
        assert agrees(faultlens.cut_sets(faultlens.load(path)), expected)


def test_aralia_converted_and_back(reference):
    for path, expected in cases(reference, "aralia"):
        model = read_model([read_file(str(path))])
        as_ft = faultlens.loads(convert(model, "x.ft", model.top, None)[0])
        as_xml = faultlens.loads(convert(as_ft._content, "x.xml", as_ft.top, None)[0])
        assert agrees(faultlens.cut_sets(as_ft), expected) and agrees(faultlens.cut_sets(as_xml), expected)


def test_most_probable_sets(reference):
    for path, expected in cases(reference, "mpmcs"):
        events, _, log = faultlens.most_probable(faultlens.load(path)).sets[0]
        assert (len(events), log) == (expected["size"], pytest.approx(expected["log_probability"], abs=1e-4))


def test_bfl(reference, cli):
    for path, expected in cases(reference, "bfl"):
        for engine in ("auto", "qbf") if path.stem.startswith(("case", "P2")) else ("auto",):
            results = cli("query", path, "--engine", engine, "--format", "json").json["results"]
            assert [
                {key: found[key] for key in wanted} for found, wanted in zip(results, expected, strict=True)
            ] == expected


def test_propagation(reference):
    for path, expected in cases(reference, "propagation"):
        assert faultlens.cut_sets(faultlens.load(path)).count == expected["count"]


def test_sat_counts_without_listing(reference):
    model = faultlens.load(reference / "aralia/das9209.xml")
    answer = faultlens.cut_sets(model, options=faultlens.Options("sat", cross_check=True))
    assert answer.count == 82_000_000_000 and "fingerprint" in answer.cross_check


def test_a_tree_that_no_diagram_holds(reference):
    model = faultlens.load(reference / "aralia/nus9601.xml")
    sets = faultlens.cut_sets(model, max_order=6, options=faultlens.Options(timeout=300, memory=200))
    assert (sets.by_order, sets.complete) == ({3: 10, 4: 2, 6: 1160}, True)
    assert faultlens.most_probable(model).sets[0] == sets.sets[0]
