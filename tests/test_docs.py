"""The docs' examples run, and their lists are whole."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

import faultlens
from faultlens.checks.review import catalogue
from faultlens.cli.main import COMMANDS
from faultlens.engines.registry import ENGINES

CHECKOUT = Path(__file__).parent.parent
PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def page(name):
    return (CHECKOUT / name).read_text(encoding="utf-8")


def blocks(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(path), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_examples_and_links(path, cli, tmp_path, examples, monkeypatch):
    monkeypatch.chdir(shutil.copytree(examples, tmp_path / "examples").parent)
    for block in blocks(path, "ft"):
        if path.name == "tutorial.md":
            assert set(block.split("\n")) <= {
                line for each in examples.rglob("*.ft") for line in page(each).split("\n")
            }
        else:
            assert [each for each in faultlens.check(faultlens.loads(block)) if each.severity != "note"] == []
    for block in blocks(path, "console"):
        for command, *expected in (each.splitlines() for each in block.split("$ faultlens ")[1:]):
            ran = cli(*shlex.split(command))
            assert ran.status == 0 and [line for line in expected if line != "…" and line not in ran.out] == [], ran.out
    for block in blocks(path, "python"):
        exec(block, {})
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]+)#?([^)]*)\)", re.sub(r"(?s)```.*?```|`[^`]*`", "", page(path))
    ):
        assert (path.parent / target).exists()
        if anchor:
            text = page(path.parent / target).lower().replace("-", " ").replace(":", "")
            assert f"# {anchor.replace('-', ' ')}\n" in text


def test_every_code_flag_setting_and_name_is_documented(cli):
    assert set(re.findall(r"^\| `([\w-]+)`", page("docs/diagnostics.md"), re.MULTILINE)) == set(catalogue())
    flags = {flag for command in COMMANDS for flag in re.findall(r"(?<= )--[a-z-]+", cli(command, "--help").out)} - {
        "--help"
    }
    assert [
        each for each in (*flags, *COMMANDS, *faultlens.__all__) if f"`{each}" not in page("docs/command-line.md")
    ] == ["__version__"]
    manifest = json.loads(page("vscode-extension/package.json"))
    settings = manifest["contributes"]["configuration"]["properties"]
    assert set(re.findall(r"^\| `(faultlens[\w.]+)` \| (?!URI)", page("docs/editors.md"), re.MULTILINE)) == set(
        settings
    )
    assert (settings["faultlens.engine"]["enum"], manifest["version"]) == (["auto", *ENGINES], faultlens.__version__)
