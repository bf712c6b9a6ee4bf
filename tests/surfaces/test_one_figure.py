"""Every surface gives an event the same figure, unit and caveats, and the figure is the oracle's."""

import csv
import html
import io
import os
import re
from xml.etree import ElementTree

import pytest

import faultlens
from conftest import Ran
from faultlens.cli.main import main
from lsp_client import Client
from mixed import FREQUENCIES, NOUNS, YEAR, MixedModel

SEEDS = range(6, 6 + int(os.environ.get("FAULTLENS_SEEDS", 18)))
SVG = "{http://www.w3.org/2000/svg}"
CAVEATS = {
    "uncounted-initiator": "can set off is not counted",
    "uncounted-cut-set": "the frequency leaves that",
    "renewed-in-flight": "mended before landing",
}
SYMBOLS = {"prob": "p(2 y)|p", "avg": "mean p", "freq": "mean f", "rate": "f(2 y)|f", "perflight": "per flight hour"}
FIGURE = r"(?P<number>[\d.]+(?:e[-+]?\d+)?)(?P<unit>/[a-z]+)?"


class Case:
    """One event of a model, and what people must be shown of it."""

    def __init__(self, made, event):
        self.event, self.expected = event, made.expected(event)
        measure = self.expected.measure
        self.noun = NOUNS[measure]
        self.unit_in_hours = "/h" if measure in (*FREQUENCIES, "perflight") else ""
        self.unit = "/y" if measure in FREQUENCIES and made.initiators else self.unit_in_hours

    def check_figure(self, pattern, text, digits):
        """In the pattern, `NOUN` and `FIGURE` stand for the figure's name and for its number and unit."""
        pattern = pattern.replace("NOUN", f"[{self.noun[0].lower()}{self.noun[0].upper()}]{self.noun[1:]}")
        found = re.search(pattern.replace("FIGURE", FIGURE), text)
        assert found, (self.event, pattern, text)
        wanted = self.expected.value * (YEAR if self.unit == "/y" else 1)
        assert float(found["number"]) == pytest.approx(wanted, rel=max(0.51 * 10 ** (1 - digits), 2e-6)), self.event
        assert (found["unit"] or "") == self.unit, self.event

    def check_caveats(self, text):
        assert tuple(code for code, words in CAVEATS.items() if words in text) == self.expected.left_out, self.event

    def check_fields(self, fields):
        expected = self.expected
        assert (fields["measure"], fields["unit"]) == (expected.measure, self.unit_in_hours), self.event
        assert fields["value"] == pytest.approx(expected.value, rel=2e-6, abs=0), self.event
        assert fields["complete"] and tuple(fields["left_out"]) == expected.left_out, self.event
        self.check_caveats(fields["reason"] or "")

    def check_drawing(self, drawing):
        groups = ElementTree.fromstring(drawing).iter(f"{SVG}g")
        box = next(each for each in groups if (each.findtext(f"{SVG}title") or "").startswith(f"{self.event}\n"))
        (value,) = (each.text for each in box.iter(f"{SVG}text") if "value" in each.get("class", ""))
        self.check_figure("^(?:f )?FIGURE" + (r"\*$" if self.expected.left_out else "$"), value, 3)
        self.check_figure(r"\nNOUN FIGURE", box.findtext(f"{SVG}title"), 3)
        self.check_caveats(box.findtext(f"{SVG}title"))

    def check_csv(self, text):
        rows = list(csv.DictReader(io.StringIO(text)))
        found = {
            tuple(cell for column, cell in row.items() if column.startswith("event") and cell): float(row[column])
            for row in rows
            for column in [self.noun.replace(" ", "_")]
        }
        assert found == pytest.approx(self.expected.sets, rel=2e-6, abs=0)
        assert list(found.values()) == sorted(found.values(), reverse=True)
        assert {row["complete"] for row in rows} == {"false" if self.expected.left_out else "true"}
        self.check_caveats(rows[0]["note"])


def cases(made):
    return [Case(made, event) for event in made.shown + made.sequences]


@pytest.fixture(scope="module")
def client():
    """One server for all the models, since starting it takes longer than asking it."""
    started = Client()
    yield started
    started.close()
    assert started.errors() == ""


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, for the same reason."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: Ran(main(words), *capsys.readouterr())


def test_the_models_hold_every_kind_of_figure():
    found = [case.expected for seed in SEEDS for case in cases(MixedModel(seed))]
    assert {each.measure for each in found} == set(NOUNS)
    assert {code for each in found for code in each.left_out} == set(CAVEATS)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_api(seed):
    made = MixedModel(seed)
    model = faultlens.loads(made.text)
    assert model.measure == made.measure
    for case in cases(made):
        listing = faultlens.cut_sets(model, case.event, measure=model.measure, limit=None)
        weighed = faultlens.importance(model, case.event, measure=model.measure)
        for answer in (faultlens.figure(model, case.event), listing, weighed):
            case.check_fields(vars(answer))
        assert {each.events: each.value for each in listing.sets} == pytest.approx(case.expected.sets, rel=2e-6, abs=0)
        spread = faultlens.uncertainty(model, case.event, measure=model.measure, samples=10)
        assert (spread.measure, spread.left_out) == (case.expected.measure, case.expected.left_out)
        assert spread.point == pytest.approx(case.expected.value, rel=1e-3, abs=0)
    if made.sequences:
        found = faultlens.sequences(model)
        figures = {each.event: each for each in found.sequences} | dict(found.end_states)
        wanted = {name: made.expected(name).value for name in (*made.sequences, "Fine", "Lost")}
        assert {name: each.frequency for name, each in figures.items()} == pytest.approx(wanted, rel=2e-6, abs=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_editor(client, tmp_path, seed):
    made = MixedModel(seed)
    buffer = client.open(made.text)
    buffer.diagnostics()
    hints = {each["position"]["line"]: each for each in buffer.ask("inlayHint", range=buffer.everything())}
    for case in cases(made):
        place = f"\n^{case.event} " if case.event in made.shown else f"  ^{case.event} "
        hint, measure = hints[buffer.at(place)["line"]], case.expected.measure
        symbol = SYMBOLS.get(measure, case.noun).replace("(", r"\(").replace(")", r"\)")
        case.check_figure(f"^(?:{symbol}) = FIGURE", hint["label"], 3)
        assert hint["label"].endswith("(a part is left out)") == bool(case.expected.left_out)
        case.check_caveats(hint["tooltip"])

        hover = buffer.hover(place)
        case.check_figure(r"^[^\n]*\n\nNOUN \*\*FIGURE\*\*", hover, 6)
        case.check_caveats(hover)

        panel = buffer.panel(selected=case.event, root=case.event, measure="own")
        case.check_figure("· NOUN FIGURE", panel["cutSets"]["summary"], 6)
        case.check_caveats(panel["cutSets"]["note"])
        case.check_drawing(panel["svg"])
        if made.keyword not in ("pfd", "pfh"):
            assert not re.search("PFD|PFH|SIL", f"{hint}{hover}{panel}")

        target = tmp_path / f"{case.event}.csv"
        arguments = [buffer.uri, "cutsets", target.as_uri(), case.event, "own"]
        client.request("workspace/executeCommand", {"command": "faultlens.export", "arguments": arguments})
        case.check_csv(target.read_text(encoding="utf-8-sig"))
    buffer.close()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_command_line_and_the_report(cli, tmp_path, seed):
    made = MixedModel(seed)
    case = max(cases(made)[::-1] if seed % 2 else cases(made), key=lambda each: each.expected.left_out)
    (tmp_path / "model.ft").write_text(made.text, encoding="utf-8")
    subject = ["model.ft", "--event", case.event]
    # Without a statement, programs keep their old default, and people are told the model's own figure beside it.
    stated = [] if f"measure {made.measure};" in made.text else ["--measure", made.measure]

    text = cli("cutsets", *subject).out
    case.check_figure(r"(?:\n|\): )NOUN:? FIGURE", text, 6)
    if not stated:
        case.check_caveats(text)
    case.check_fields(cli("cutsets", *subject, *stated, "--format", "json").json)
    case.check_csv(cli("cutsets", *subject, *stated, "--all", "--format", "csv").out)

    assert cli("diagram", *subject, "-o", "tree.svg").status == 0
    case.check_drawing((tmp_path / "tree.svg").read_text(encoding="utf-8"))

    cli("report", *subject, "-o", "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    summary = html.unescape(re.sub(r"</?span[^>]*>", "", report[report.index("<header>") : report.index("<nav>")]))
    row = summary[summary.index(f"<td><strong>{case.event}</strong>") :].partition("</tr>")[0]
    case.check_figure(r'^.*?</td><td class="figure">FIGURE<small>NOUN', row, 3)
    results = html.unescape(re.sub(r"<[^>]*>", "", report[report.rindex(f"Results for {case.event}</h2>") :]))
    case.check_figure(r"NOUN: FIGURE", results, 6)
    assert all(CAVEATS[code] in summary for code in case.expected.left_out)
    if made.keyword not in ("pfd", "pfh") or case.expected.left_out:
        assert not re.search(r"SIL \d", report)
