"""Parameters, imports, tables and overrides, and what is refused of them."""

import math

import pytest

import faultlens
from faultlens.formats.loading import read_text
from faultlens.model.errors import ModelError
from faultlens.model.soundness import require_sound

TREE = "toplevel T;\nT or a b;\nb prob=0;\n"


def errors(path):
    return [each for each in faultlens.check(faultlens.load(path)) if each.severity == "error"]


def save(folder, **files):
    for name, content in files.items():
        (folder / name.replace("_", ".")).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / "main.ft"


DOUBLING = "component C0() { toplevel e; e prob=0.1; }\n" + "".join(
    f"component C{n}() {{ toplevel g; g or x y; x: C{n - 1}(); y: C{n - 1}(); }}\n" for n in range(1, 41)
)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("a prob=p;\np = q;\nq = p;", 5, "itself"),
        ("a prob=9^9^9^9;", 4, "range of numbers"),
        ("a prob=1 / (2 - 2);", 4, "by zero"),
        ("a prob=ln(0);", 4, "ln"),
        ("a lambda=8 h;", 4, "time"),
        ("a prob=3 FIT;", 4, "rate"),
        ("a lambda=1e-3 test=1 y + 2/h;", 4, "rate"),
        ("a lambda=1e-3 repair=8 h;", 4, "mttr"),
        ("a lambda=Rate;", 4, "Rate"),
        ("a: C();\ncomponent C() { toplevel x; x: C(); }", 5, "itself"),
        ("a: C(q=1);\ncomponent C(p = 0) { toplevel x; x prob=p; }", 4, "`q`"),
        ("a: C40();\n" + DOUBLING, 4, "statements"),
        ('a prob=0;\nimport "absent.ft";', 5, "absent.ft"),
        ('a prob=0;\nimport "folder.ft";', 5, "folder"),
        ('a prob=0;\nimport "/dev/zero";', 5, "ends in"),
        ('a prob=0;\nimport "https://example.invalid/a.ft";', 5, "local files"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_bad_input_is_refused_at_its_place(text, line, words, tmp_path):
    (tmp_path / "folder.ft").mkdir()
    found = errors(path := save(tmp_path, main_ft=TREE + text))
    assert any(each.line == line and words in each.message for each in found), found
    with pytest.raises(faultlens.ModelError):
        faultlens.probability(faultlens.load(path))


def test_a_mistake_is_shown_in_the_file_that_holds_it(tmp_path):
    (found,) = errors(save(tmp_path, main_ft=TREE + 'import "data.ft";', data_ft="\na prob=2;"))
    assert found.file.endswith("data.ft") and found.line == 2


def test_only_the_main_file_gives_the_top_the_mission_and_the_queries(tmp_path):
    path = save(
        tmp_path,
        main_ft=TREE + 'import "sub.ft"; mission 10;',
        sub_ft="toplevel a; mission 99; a lambda=0.1; assert \\prob(a) < 0;",
    )
    model = faultlens.load(path)
    assert faultlens.probability(model).probability == pytest.approx(-math.expm1(-1))
    assert faultlens.query(model) == [] and "mission-mismatch" in [each.code for each in faultlens.check(model)]


@pytest.mark.parametrize(
    "table",
    [
        "name,lambda (FIT),description\na,1500.5,Pumpe für Öl\n".encode(),
        "Rates of 2026;;\r\n\r\nNAME;Lambda (FIT);Description\r\n;;\r\na;1500,5;Pumpe für Öl\r\n".encode("cp1252"),
        "Name\tlambda\tSupplier\na\t1.5005E-06\tx\nunused\t1\ty\n".encode("utf-16"),
        'sep=;\nname;lambda\n"a";"1500,5 FIT"\n'.encode("utf-8-sig"),
    ],
)
def test_tables_as_spreadsheets_save_them(table, tmp_path):
    model = faultlens.load(save(tmp_path, main_ft=TREE + 'import "data.csv"; mission 1;', data_csv=table))
    assert faultlens.probability(model).probability == pytest.approx(-math.expm1(-1.5005e-6), rel=1e-12, abs=0)
    assert not [each for each in faultlens.check(model) if "unused" in each.message]


@pytest.mark.parametrize(
    "table",
    [
        'name,lambda (FIT)\na,"1,500"\n',
        "name,prob\na,0,5\n",
        "name,prob\na,#REF!\n",
        "name,prob\nc,0.1\na,0.1\na,0.2\n",
    ],
)
def test_a_doubtful_row_is_named(table, tmp_path):
    first = errors(save(tmp_path, main_ft=TREE + 'import "data.csv";', data_csv=table))[0]
    assert first.file.endswith("data.csv") and first.line == table.count("\n")


SETTABLE = "toplevel T; mission 10; T and a h; h house=true; L = 0.1/h; Twice = 2 * L; a lambda=Twice;"


@pytest.mark.parametrize(
    ("words", "hazard"),
    [
        (["--set", "L=1/d"], 20 / 24),
        (["--set", "Twice = L / 2", "--set", "L=1/mission", "--mission", "2 y"], 0.5),
        (["--set", "h=false"], 0),
    ],
)
def test_overrides(words, hazard, cli):
    assert cli("probability", "-", "--format", "json", *words, model=SETTABLE).json["probability"] == pytest.approx(
        -math.expm1(-hazard)
    )


@pytest.mark.parametrize("setting", ["Lamda=1", "L", "L=8 h", "L=Twice", "h=3", "a=1.5", "T=0.5", "L=1 +"])
def test_a_bad_override_is_a_bad_call(setting, cli):
    for command in ("check", "cutsets"):
        assert cli(command, "-", "--set", setting, model=SETTABLE).status == 2


def test_overrides_in_the_api_and_in_a_conversion(cli, tmp_path):
    model = faultlens.loads(SETTABLE)
    assert model.override({"L": 0.2}).parameters == {"L": 0.2, "Twice": 0.4} and model.parameters["L"] == 0.1
    assert faultlens.probability(model.override({"h": False})).probability == 0
    assert cli("convert", "-", "--set", "L=0.2", "-o", "out.ft", model=SETTABLE).status == 0
    assert faultlens.load(tmp_path / "out.ft").parameters == {"L": 0.2, "Twice": 0.4}


@pytest.mark.parametrize(
    "second",
    [
        "Y: B(p=0.5);\ncomponent B(p) {\n  toplevel f;\n  f prob=p;\n}",
        "Y: B();\ncomponent B() {\n  toplevel f;\n  f prob=p;\n  p = 0.5;\n}",
    ],
)
@pytest.mark.parametrize("first", ["X: A();\ncomponent A() {\n  toplevel f;\n  f prob=p;\n}", "X or f;\n  f prob=p;"])
def test_the_same_line_means_something_else_in_another_component(first, second):
    for parts in ((first, second), (second, first)):
        model = faultlens.loads("\n".join(["toplevel T; p = 0.01; T and X Y;", *parts]))
        assert faultlens.probability(model).probability == pytest.approx(0.005)


def test_the_same_slip_is_reported_in_each_component_that_has_it():
    body = "{\n  toplevel f;\n  f lambda=1e-6 test=gap;\n  gap = 1 + 2 y;\n  g prob=min(1, 2 y / (3 + 1 y));\n}"
    model = faultlens.loads(
        f"toplevel T; T or X Y X.g Y.g; X: A(); Y: B();\ncomponent A() {body}\ncomponent B() {body}"
    )
    assert [each.line for each in faultlens.check(model) if each.code == "ambiguous-value"] == [5, 6, 11, 12]


@pytest.mark.parametrize("rates", [("30", "30 FIT"), ("30 FIT", "30")])
def test_an_unlikely_rate_is_found_in_whichever_instance_has_it(rates):
    text = "toplevel T; T and A B M; A: Pump(rate={}); B: Pump(rate={}); M lambda=10 FIT;".format(*rates)
    model = faultlens.loads(text + "component Pump(rate) { toplevel Fails; Fails lambda=rate; }")
    (found,) = (each.message for each in faultlens.check(model) if each.code == "unlikely-value")
    assert f"`{'AB'[rates.index('30')]}.Fails`" in found


def test_errors_at_one_place_keep_the_order_of_the_instances():
    names = [f"X{number}" for number in range(9)]
    text = f"toplevel T; T or {' '.join(names)};" + "".join(f"{name}: C();" for name in names)
    model = read_text(text + "component C() { toplevel f; f prob=0.1; f prob=0.2; }")
    with pytest.raises(ModelError) as refusal:
        require_sound(model, model.cone(["T"]))
    assert [each.message[1:3] for each in refusal.value.diagnostics] == names
