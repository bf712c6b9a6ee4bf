"""Faultlens outside the checkout: installed from a wheel or from git, or unpacked from the bundle."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

import odfdo
import openpyxl
import pypdf
import pytest

import generated
from faultlens.cli.main import COMMANDS
from faultlens.engines.kernel.targets import TARGETS, file_name
from faultlens.engines.registry import ENGINES
from lsp_client import Client

# No program can be found, so neither a compiler nor a Python.
BARE = {"PATH": "", **{name: os.environ[name] for name in ("SYSTEMROOT", "TEMP", "USERPROFILE") if name in os.environ}}


def run(*command, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def commit_all(git, folder):
    for words in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit -m All"):
        run(git, *words.split(), cwd=folder)


@pytest.fixture(scope="module")
def dist():
    if not os.environ.get("FAULTLENS_DIST"):
        pytest.skip("FAULTLENS_DIST does not name the folder that `make bundle` has filled")
    return Path(os.environ["FAULTLENS_DIST"]).resolve()


@pytest.fixture(scope="module")
def bundled(dist, tmp_path_factory):
    (archive,) = dist.glob(f"faultlens-{sys.platform}-*{'.zip' if sys.platform == 'win32' else '.tar.gz'}")
    folder = tmp_path_factory.mktemp("Ünpacked here")
    shutil.unpack_archive(archive, folder)
    yield folder / "faultlens" / f"faultlens{sysconfig.get_config_var('EXE')}"
    shutil.rmtree(folder, ignore_errors=True)


def check_every_command(faultlens, examples, folder):
    assert "2 of 2 assertions met" in run(faultlens, "check", examples / "hydraulic-electric.ft", cwd=folder, env=BARE)
    project = shutil.copytree(examples / "hipps", folder / "hipps") / "hipps.ft"
    more = {"convert": ["-o", "a.xml"], "diagram": ["-o", "a.svg"], "report": ["-o", "a.html"], "diff": [project]}
    more |= {"timeline": ["-o", "b.svg"], "explain": ["--failed", "Bypass"], "fmt": ["--format", "json"]}
    more |= {"sweep": ["--vary", "Proof=1 y..2 y", "--points", "2"], "uncertainty": ["--samples", "200"]}
    for command in COMMANDS.keys() - {"server"}:
        model = examples / "gas-leak.ft" if command == "sequences" else project
        assert run(faultlens, command, model, *more.get(command, []), cwd=folder, env=BARE)
    client = Client(command=[str(faultlens), "server"])
    assert "1 minimal cut set" in client.open("toplevel T; T and a b;").hover("^T and")
    # It would say so if the kernel were missing.
    assert client.close() == 0 and not client.sent("window/logMessage") and not client.errors()


def installed(package, place, *, path):
    """Its command and its folder. The dependencies are borrowed from this environment."""
    pytest.importorskip("venv", reason="an embeddable Python has none").create(place)
    paths = sysconfig.get_paths("venv", {"base": place, "platbase": place})
    run(
        sys.executable, "-m", "pip", "--python", place, "install", "--no-deps", package, env=os.environ | {"PATH": path}
    )
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return f"{paths['scripts']}/faultlens", Path(paths["purelib"], "faultlens")


def test_from_git_without_a_compiler(checkout, examples, program, tmp_path):
    source, git, tools = tmp_path / "source", shutil.which(program("git")), tmp_path / "tools"
    for name in ("server", "grammar"):
        shutil.copytree(
            checkout / name, source / name, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info", "kernel-*")
        )
    for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE"):
        shutil.copy(checkout / name, source)
    commit_all(git, source)
    tools.mkdir()
    if sys.platform != "win32":
        (tools / "git").symlink_to(git)
    path = os.path.dirname(git) if sys.platform == "win32" else str(tools)
    faultlens, package = installed(f"git+{source.as_uri()}", tmp_path / "env", path=path)
    shutil.rmtree(source, ignore_errors=True)
    assert all((package / "engines/kernel" / file_name(*target)).is_file() for target in TARGETS)
    check_every_command(faultlens, examples, tmp_path)


def test_from_the_wheel_with_and_without_the_kernel(dist, checkout, examples, tmp_path):
    (wheel,) = dist.glob("*.whl")
    faultlens, package = installed(wheel, tmp_path / "env", path="")
    assert all((package / "grammar" / name).is_file() for name in os.listdir(checkout / "grammar"))
    check_every_command(faultlens, examples, tmp_path)
    for built in package.glob("engines/kernel/kernel-*"):
        built.unlink()
    client = Client(command=[faultlens, "server"])
    assert "847,660,528 minimal cut sets" in client.open(generated.wide("10of40", 40, 0.1)).hover("toplevel ^")
    assert client.close() == 0 and "kernel cannot be loaded" in client.sent("window/logMessage")[0]["message"]


def test_the_bundle_runs_every_command_and_engine(bundled, examples, tmp_path):
    check_every_command(bundled, bundled.with_name("examples"), tmp_path)
    assert (bundled.with_name("docs") / "install.md").is_file()
    for engine in ENGINES.keys() - {"bounds", "qbf", "maxsat"}:
        found = run(bundled, "cutsets", examples / "fire-protection.ft", "--engine", engine, env=BARE)
        assert "{Sensor1, Sensor2}" in found and f"engine {engine}" in found
    assert "engine qbf" in run(
        bundled, "query", examples / "fire-protection.ft", "-e", "\\exists \\mcs(FPS);", "--engine", "qbf", env=BARE
    )
    assert "agrees" in run(bundled, "probability", examples / "cold-standby.ft", "--cross-check", env=BARE)
    assert "LargeFire" in run(
        bundled, "sequences", *[examples / "gas-leak.ft", shutil.copy(examples / "gas-leak.ft", tmp_path)], env=BARE
    )


def test_the_bundle_reads_workbooks_and_writes_a_pdf(bundled, tmp_path):
    book, document, table = openpyxl.Workbook(), odfdo.Document("spreadsheet"), odfdo.Table("Rates")
    for row in (["name", "prob", "description"], ["a", 0.5, "泵"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    table.set_values([["name", "prob"], ["b", 0.25]])
    document.body.clear()
    document.body.append(table)
    document.save(tmp_path / "b.ods")
    (tmp_path / "m.ft").write_text('import "a.xlsx"; import "b.ods"; toplevel T; T and a b;')
    run(bundled, "report", "m.ft", "-o", "r.pdf", cwd=tmp_path, env=BARE)
    text = "".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "r.pdf").pages)
    assert "0.125" in text and "泵" in text


@pytest.mark.parametrize(("limit", "words"), [("--timeout=1", "time limit"), ("--memory=64", "memory limit")])
def test_the_bundle_keeps_its_limits(bundled, limit, words):
    assert words in run(
        bundled, "cutsets", "-", "--engine", "sat", limit, input=generated.wide("30of60", 60, 0.1), env=BARE, status=3
    )


def test_the_bundle_can_ask_git(bundled, examples, program, tmp_path):
    shutil.copy(examples / "fire-protection.ft", tmp_path)
    commit_all(program("git"), tmp_path)
    assert "unchanged" in run(bundled, "diff", "fire-protection.ft", "--against", "HEAD", cwd=tmp_path)


def test_the_bundle_lists_its_licences(bundled, checkout):
    summary = bundled.with_name("LICENCES.txt").read_text(encoding="utf-8").split("\n\n")[1]
    listed = {line.split()[0].lower().replace("_", "-") for line in summary.splitlines()}
    needed = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]["dependencies"]
    assert listed >= {"faultlens", "python", "lxml", *(re.match(r"[-\w]+", each)[0] for each in needed)}
    assert listed.isdisjoint(["stormpy", "pytest", "mypy"]) and "Lingeling" in summary
