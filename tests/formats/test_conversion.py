import subprocess
from xml.etree import ElementTree

import pytest

import faultlens
from faultlens.formats.conversion import convert
from oracle import RandomModel

RICH = """toplevel "<img src=x>"; mission 250;
/// Two & more <lines>
"<img src=x>" or "a|b" Vote Pumps "2"; Vote vot==2 x X "=1+1" on; Pumps 2of3 "p 1" p2 p3; "a|b" and x;
Common ccf beta=0.1 "p 1" p2 p3; "p 1" lambda=1e-4; p2 lambda=1e-4; p3 lambda=1e-4;
x lambda=1e-5 repair=0.01; X rate=9000 shape=1.5; "=1+1" lambda=1e-5 exposure=3; "2" prob=0.001; on house=false;
"""


def converted(model, ending, mission=None):
    return convert(model._content, f"out{ending}", model.top, mission)[0]


def scram(program, path, text):
    path.write_text(text, encoding="utf-8")
    words = ["--bdd", "--ccf", "true", "--probability", "true", path]
    done = subprocess.run([program("scram"), *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr + text
    return ElementTree.fromstring(done.stdout).find(".//sum-of-products").attrib


def test_a_round_trip_keeps_names_laws_and_descriptions(program, tmp_path):
    model = faultlens.loads(RICH)
    xml = converted(model, ".xml")
    back = converted(faultlens.loads(xml), ".ft")
    expected = faultlens.cut_sets(model)
    assert faultlens.cut_sets(faultlens.loads(xml)) == expected == faultlens.cut_sets(faultlens.loads(back))
    assert "/// Two & more <lines>" in back and "ccf beta=0.1" in back and "mission 250;" in back
    theirs = scram(program, tmp_path / "out.xml", xml)
    assert (int(theirs["products"]), float(theirs["probability"])) == (
        expected.count,
        pytest.approx(expected.probability, rel=1e-5),
    )


def test_scram_computes_the_same_from_random_models(program, tmp_path):
    for seed in range(60):
        oracle = RandomModel(seed, loops=False)
        model = faultlens.loads(oracle.text + f"e0 canfail {oracle.basics[-1]};" * (seed % 2))
        if any(each.severity == "error" or "cycle" in each.code for each in faultlens.check(model)):
            continue
        xml = converted(model, ".xml")
        assert faultlens.diff(model, faultlens.loads(converted(faultlens.loads(xml), ".ft"))).equivalent
        (tmp_path / "out.xml").write_text(xml)
        done = subprocess.run(
            [program("scram"), "--bdd", "--probability", "true", tmp_path / "out.xml"], capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr + xml
        theirs = {
            each.get("name"): float(each.get("probability"))
            for each in ElementTree.fromstring(done.stdout).iter("sum-of-products")
        }
        ours = faultlens.probability(model).probability
        assert theirs.get("top", theirs.get(oracle.top)) == pytest.approx(ours, rel=1e-5, abs=1e-15), xml


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T or a; a canfail b; b canfail a;", "cannot express a loop"),
        ("T or a; a lambda=1 phases=2;", "Give `--mission`"),
        ("T pand a b;", "not supported"),
        ('T or "a\x01";', "control character"),
    ],
)
def test_what_cannot_be_expressed_is_refused(cli, tmp_path, text, cause):
    (tmp_path / "out.xml").write_text("kept")
    ran = cli("convert", "-", "-o", "out.xml", model=f"toplevel T; {text}")
    assert ran.status == 1 and cause in ran.err and (tmp_path / "out.xml").read_text() == "kept"


def test_what_is_left_out_is_said(cli):
    ran = cli("convert", "-", "-o", "out.xml", "--mission", 2, model="toplevel a; a lambda=1 phases=2; \\exists a;")
    assert ran.status == 0 and "its value at time 2" in ran.err and "queries and assertions (1) are left out" in ran.err
