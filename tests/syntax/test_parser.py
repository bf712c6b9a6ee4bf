import json
import random
import re

import pytest

from faultlens.syntax import tree
from faultlens.syntax.grammar import grammar_text
from faultlens.syntax.parser import Parser, parse
from faultlens.syntax.plain import parse_plain
from faultlens.syntax.source import Span
from faultlens.syntax.statement import parse_statement
from faultlens.syntax.units import UNITS


def shape(formula):
    if formula.operator == "group":
        return shape(formula.operands[0])
    return formula.name.text if formula.name else f"{formula.operator}({' '.join(map(shape, formula.operands))})"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("!a == b && c || d => e => f", "implies(or(and(equiv(not(a) b) c) d) e f)"),
        ("¬a ≡ b ∧ c ∨ d ⇒ e ≢ f", "implies(or(and(equiv(not(a) b) c) d) xor(e f))"),
        ("\\neg a \\not\\equiv b \\land c \\lor d \\implies e", "implies(or(and(xor(not(a) b) c) d) e)"),
        ("a && b[x: 0]", "evidence(and(a b))"),
        ("a && (b[x: 0, y: 1])", "and(a evidence(b))"),
        ("a[x: 0] || \\mcs(b)", "or(evidence(a) mcs(b))"),
    ],
)
def test_precedence(text, expected):
    assert shape(parse(f"\\exists {text};")[0].node.formulas[0]) == expected


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("OR or a b;", ["OR", "a", "b"]),
        ('"2" AND "OR""A, B/C\'";', ["2", "OR", "A, B/C'"]),
        ("toplevel or mission assert;", ["toplevel", "mission", "assert"]),
        ("Größe\u00a0vot<=1\t泵 /* ; */ // ;\r\n “curly one”;", ["Größe", "泵", "curly one"]),
        ('"X"prob= 1e-3;', ["X"]),
        ("assert not, b |= c;", ["not", "b", "c"]),
    ],
)
def test_names_as_people_type_them(text, names):
    (statement,) = parse(text)
    assert not statement.parsed.errors
    assert [word.text for word in tree.event_names(statement.node)] == names


@pytest.mark.parametrize("slip", ["A or x y", 'A or "x y;', "A or (x;", "A prob=", "\\exists (A;", "A or x y $;"])
def test_a_slip_spoils_one_statement(slip):
    statements = parse(f"toplevel A;\n{slip}\nB and x y;\nx prob=0.1;\n---\n\\exists B;\n")
    assert [bool(each.parsed.errors) for each in statements] == [False, True, False, False, False, False]


def test_only_what_changed_is_parsed_again():
    parser = Parser()
    before, after = parser.parse("A or b c;\nb prob=0.1;\nc;"), parser.parse("A or b c d;\nb prob=0.1;\nc;")
    assert [old.parsed is new.parsed for old, new in zip(before, after, strict=True)] == [False, True, True]
    assert after[1].span == (12, 23)


def test_the_short_cut_reads_as_the_grammar_does():
    words = [
        "a",
        "or",
        "and",
        "2of3",
        "toplevel",
        "Mission",
        "assert",
        "param",
        "not",
        '"x y"',
        "prob=1",
        "lambda=2e-3/h",
        "mttf=3 Y",
        "test=T",
        "test=min",
        "P-1.a",
        "or-1",
        "mission-1",
        "import",
        "h",
        "vot=2",
        "and=1",
        "ccf=1",
        "a canfail",
        *("a wsp", "pand", "pand-incl", "por", "fdep", "seq", "mutex", "spare"),
        "canfail",
        "b && c",
        "|| b && c",
        "7",
    ]
    chance, taken = random.Random(0), 0
    for _ in range(20_000):
        text = chance.choice(["", "\n "]) + " ".join(chance.choices(words, k=chance.randint(1, 4))) + ";"
        if (quick := parse_plain(text)) is not None:
            slow = parse_statement(text, Span(0, len(text)))
            assert (type(quick), quick) == (type(slow), slow), text
            taken += 1
    assert taken > 1000


def test_both_grammars_have_the_same_keywords(checkout):
    def keywords(patterns):
        return {
            word
            for each in patterns
            for word in re.findall(r"[a-z]{2,}", re.sub(r"\\\\|\\[a-z]|\[[^\]]*\]", " ", each))
        }

    lark = re.findall(r"^(?:[A-Z_.0-9]+:|\s+\|) /(.*)/i$", grammar_text(), re.MULTILINE)
    textmate = json.loads((checkout / "grammar/faulttree.tmLanguage.json").read_text(encoding="utf-8"))["patterns"]
    singular = {unit.removesuffix("s") for unit in UNITS}
    ours = {
        word for word in keywords(each.get("match", "") for each in textmate) if word.removesuffix("s") not in singular
    }
    assert ours == keywords(lark) - {"incl", "excl"}
