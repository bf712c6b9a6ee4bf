import subprocess
from xml.etree import ElementTree

import pytest

import faultlens
from faultlens.formats.conversion import convert
from oracle import MISSION, RandomModel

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
    differing = []
    for seed in range(60):
        oracle = RandomModel(seed, loops=False)
        model = faultlens.loads(oracle.text + f"e0 canfail {oracle.basics[-1]};" * (seed % 2))
        if any(each.severity == "error" or "cycle" in each.code for each in faultlens.check(model)):
            continue
        xml = converted(model, ".xml")
        assert faultlens.diff(model, faultlens.loads(converted(faultlens.loads(xml), ".ft", MISSION))).equivalent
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
        if theirs.get("top", theirs.get(oracle.top)) != pytest.approx(ours, rel=1e-5, abs=1e-15):
            differing.append(xml)
    # SCRAM 0.16 miscomputes the rare vote in which two inputs are the same function.
    assert len(differing) <= 1 and all("<atleast" in xml for xml in differing), differing


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T or a; a canfail b; b canfail a;", "cannot express a loop"),
        ("T or a; a lambda=1 phases=2;", "Give `--mission`"),
        ("T pand a b;", "cannot express the `pand`"),
        ("T pand-excl a b;", "not supported"),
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


def assert_same_meanings(model, other):
    for name, event in model._content.events.items():
        if event.kind != "dependency":
            ours, theirs = faultlens.cut_sets(model, name), faultlens.cut_sets(other, name)
            assert {each.events for each in ours.sets} == {each.events for each in theirs.sets}, name
            assert theirs.probability == pytest.approx(ours.probability, rel=1e-12), name


@pytest.mark.parametrize(
    "text",
    [
        "toplevel T; T and a b; a canfail p;",
        "toplevel a; a canfail p && b || \\vot[>=2](p, b, c) || p; b canfail c;",
        "toplevel T; T and a G h; G and b c; h house=false; D fdep p a G h; E fdep c h;",
        'toplevel T; T and "x 1" "x 2"; C ccf beta=0.1 "x 1" "x 2"; "x 1" prob=0.1; "x 2" prob=0.1; "x 1" canfail a;',
        "toplevel T; T or b C; C ccf beta=0.1 b c;",
    ],
)
def test_every_name_keeps_its_meaning(text, program, tmp_path):
    model = faultlens.loads(text + "a lambda=1e-3 exposure=24; b prob=0.1; c prob=0.1; p prob=0.2;")
    xml = converted(model, ".xml")
    back = converted(faultlens.loads(xml), ".ft")
    for written in (xml, converted(faultlens.loads(xml), ".xml"), back):
        assert_same_meanings(model, faultlens.loads(written))
    assert "a lambda=1e-3 exposure=24;" in back
    theirs = float(scram(program, tmp_path / "out.xml", xml)["probability"])
    assert theirs == pytest.approx(faultlens.probability(model).probability, rel=1e-5)


@pytest.mark.parametrize("law", ["lambda=2e-6 test=1 mo coverage=0.8", "lambda=2e-6 test=5 mo coverage=0.6 mttr=8 h"])
def test_scram_reads_a_test_with_partial_coverage(program, tmp_path, law):
    model = faultlens.loads(f"toplevel T; mission 1 y; T or a b; a {law}; b prob=1e-3;")
    xml = converted(model, ".xml")
    expected = faultlens.probability(model).probability
    assert float(scram(program, tmp_path / "out.xml", xml)["probability"]) == pytest.approx(expected, rel=1e-4)
    assert faultlens.timeline(faultlens.loads(xml)).frequency == pytest.approx(faultlens.timeline(model).frequency)


@pytest.mark.parametrize("law", ["lambda=0.001 repair=0.1 exposure=24", "rate=100 shape=2 exposure=24"])
def test_an_exposure_survives_in_a_group(law):
    model = faultlens.loads(f"toplevel T; T and a b; C ccf beta=0.1 a b; a {law}; b {law};")
    assert f"a {law};" in converted(faultlens.loads(converted(model, ".xml")), ".ft")


def test_an_edited_or_unmarked_propagation_gate_means_what_the_standard_says():
    xml = converted(faultlens.loads("toplevel T; T and a b; a canfail p; a prob=0.5; b prob=0.1; p prob=0.2;"), ".xml")
    for old, new, top in [
        ('<basic-event name="b" />', '<basic-event name="a" />', 0.5),
        ("or>", "and>", 0.01),
        ("propagation", "", 0.06),
    ]:
        edited = faultlens.loads(xml.replace(old, new))
        assert [faultlens.probability(edited, name).probability for name in "Ta"] == pytest.approx([top, 0.5])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("T and a b; D fdep a b;", "not its name: `D`"),
        ("T or a; a lambda=1 phases=2 exposure=3;", "exposure 3), so its value is written"),
        ("T or a C; C ccf beta=0.1 a b; a prob=0.1; b prob=0.1;", "not as a group: `C`"),
    ],
)
def test_what_changes_is_said(text, warning):
    (said,) = convert(faultlens.loads(f"toplevel T; {text}")._content, "out.xml", "T", None)[1]
    assert warning in said


@pytest.mark.parametrize("ending", [".xml", ".ft"])
def test_an_mgl_group_keeps_its_members_meanings(checkout, ending):
    model = faultlens.load(checkout / "tests/robustness/sample.xml")
    text, warnings = convert(model._content, f"out{ending}", model.top, None)
    assert_same_meanings(model, faultlens.loads(text))
    assert ("ccf mgl=(0.1, 0.3) P1 P2 P3;" in text or 'model="MGL"' in text) and warnings == []
