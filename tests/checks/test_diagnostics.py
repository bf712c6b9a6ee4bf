"""Each file in `cases` marks what it expects under the line: `// ^^^ level code: part of the message`."""

import re
from pathlib import Path

import pytest

import faultlens
from faultlens.checks.review import review
from faultlens.formats.loading import read_text

MARK = re.compile(r"//\s*(\^+) (\w+) ([\w-]+): (.*)")


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("cases/*")), ids=lambda path: path.name)
def test_exactly_the_marked_diagnostics(path):
    text, expected, line = path.read_text(encoding="utf-8"), {}, 0
    for number, content in enumerate(text.split("\n"), 1):
        if mark := MARK.fullmatch(content):
            expected[line, mark.start(1) + 1, line, mark.end(1) + 1, mark[2], mark[3]] = mark[4]
        else:
            line = number
    model = read_text(text)
    found = {
        (*model.locate(each.span)[1:], each.severity, each.code): each.message
        for each in review(model, None, faultlens.Options()).diagnostics
    }
    assert sorted(found) == sorted(expected)
    for key, part in expected.items():
        assert part in found[key] + "$"


@pytest.mark.parametrize(
    ("declared", "typed", "is_typo"),
    [
        ("Pump", "pump", True),
        ("Battery", "Batery", True),
        ("Sensor1", "Snesor1", True),
        ("event12", "event13", False),
        ("PumpA", "PumpB", False),
        ("valve_l", "valve_r", False),
    ],
)
def test_what_counts_as_a_typo(declared, typed, is_typo):
    found = faultlens.check(faultlens.loads(f"toplevel T;\nT and {declared} {typed} x y;\n{declared};"))
    assert [each.code for each in found] == ["undeclared-event"] * is_typo


def test_a_file_without_a_top_says_so():
    assert [each.code for each in faultlens.check(faultlens.loads("G and a b;"))] == ["missing-toplevel"]
    assert [each.code for each in faultlens.check(faultlens.loads(""))] == ["missing-toplevel"]


def test_what_does_not_depend_on_a_refused_gate_is_analysed():
    model = faultlens.load(Path(__file__).parent / "cases/dynamic.dft")
    assert faultlens.cut_sets(model, "Static").count == 1
    with pytest.raises(faultlens.ModelError, match="exclusive gate"):
        faultlens.cut_sets(model)


def test_a_name_that_was_not_decoded_is_pointed_out():
    assert [each.code for each in faultlens.check(faultlens.loads('toplevel T; T and "K\ufffdhler" b;'))] == [
        "encoding"
    ]


def test_a_constant_gate_is_named_as_what_absorbs():
    found = faultlens.check(faultlens.loads("toplevel T;\nT and c G;\nG vot0 a b;"))
    assert [each.message.split(". ")[1] for each in found if each.code == "superfluous-event"] == [
        "`G` is always failed."
    ] * 2
