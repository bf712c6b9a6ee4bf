"""Requests at the edge of what a surface takes get the right answer, or say what they leave out."""

import csv
import io

import pytest

import faultlens
from faultlens.analysis.sets import weighing
from faultlens.lsp import app


def test_one_name_is_not_taken_for_its_letters():
    model = faultlens.loads("toplevel T; T and A B; U or AB;")
    assert not faultlens.explain(model, "AB").fails and faultlens.explain(model, "AB", "U").fails


def test_a_list_of_all_sets_that_is_cut_short_is_partial(monkeypatch):
    monkeypatch.setattr(weighing, "_ROUNDS", (2, 3))
    model = faultlens.loads(
        "toplevel T; T or a b c d; a prob=1e-6 * mission / 1 h; b lambda=1; c lambda=1; d lambda=1;"
    )
    found = faultlens.cut_sets(model, limit=None, measure="freq")
    assert (len(found.sets), found.complete) == (3, False) and "Only the 3 smallest" in found.reason


def test_the_row_that_says_that_no_set_is_listed_has_every_column(cli):
    model = "toplevel T; T pand a b; a lambda=1; b lambda=1;"
    header, row = csv.reader(io.StringIO(cli("cutsets", "-", "--cutoff", "0.9", "--format", "csv", model=model).out))
    assert len(header) == len(row)


def test_a_sweep_says_that_it_takes_an_uncertain_parameter_as_certain(cli):
    model = "toplevel T; L = lognormal(1e-3, 3); T prob=L; assert \\quantile(95%, \\prob(T)) < 2e-3;"
    assert "taken as certain" in cli("sweep", "-", "--vary", "L=1e-4..1e-2", "--points", "3", model=model).out


@pytest.mark.parametrize("data", ["prob=((1 h)^1e300)^1e300", "prob=(((1 h)^1e90)^1e90)^1e200"])
def test_a_huge_power_of_a_unit_is_no_internal_error(data):
    assert faultlens.check(faultlens.loads(f"toplevel A; A {data};"))[0].severity == "error"
    assert faultlens.probability(faultlens.loads(f"toplevel A; A {data.replace('1 h', '1')};")).probability == 1


def test_the_page_of_an_event_in_no_set_has_the_figure_of_the_top(client):
    buffer = client.open("toplevel T; T or A B; A prob=0.1; B prob=0.1; C prob=0.1;")
    page = client.request("workspace/executeCommand", {"command": "faultlens.cutSets", "arguments": [buffer.uri, "C"]})
    assert "**0.19**" in page["markdown"]


def test_a_command_takes_a_uri_that_names_this_machine(client, tmp_path):
    uri = (tmp_path / "m.ft").as_uri().replace("file://", "file://localhost")
    client.open("toplevel T; T or A B;", uri).diagnostics()
    client.request("workspace/executeCommand", {"command": "faultlens.saveCutSets", "arguments": [uri, "T"]})
    assert (tmp_path / "m-T-cutsets.csv").exists()


def test_the_server_ends_though_tidying_up_fails(monkeypatch):
    ends = []
    monkeypatch.setattr(app.POOL, "close", lambda: int("no"))
    monkeypatch.setattr(app.os, "_exit", ends.append)
    with pytest.raises(ValueError, match="no"):
        app._end(0)
    assert ends == [0]


def test_a_report_can_be_repeated_in_any_shell_and_counts_what_is_silenced(cli):
    model = "/// faultlens: ignore\ntoplevel T; T or a;\na prob=0.1; // faultlens: ignore[single-point-of-failure]"
    page = cli("report", "-", "-o", "-", "--title", "My plant", model=model).out.replace("&#34;", '"')
    assert '--title "My plant"' in page and "notes at 1 statement." in page
