"""Pipes that close, streams that are missing, and what Windows leaves to the program."""

import os
import subprocess
import sys

import pytest

from lsp_client import PATIENCE

FAILING = "toplevel T; T or a b; a prob=0.1; b prob=0.2; assert \\order(T) > 1;\n"
NOISY = FAILING + "".join(f"spare{number} or a;\n" for number in range(500))
# About 1e11 cut sets, and more vectors.
EVENTS = [f"e{number}" for number in range(40)]
ENDLESS = f"toplevel T; T 20of40 {' '.join(EVENTS)}; [[T]]; assert \\order(T) > 20;"
COMMAND = [sys.executable, "-m", "faultlens"]


@pytest.mark.parametrize(
    ("words", "model", "status", "bytes_read"),
    [
        ("check", NOISY, 1, 100),
        ("check --format json", NOISY, 1, 100),
        ("check --format sarif", NOISY, 1, 100),
        ("query --all", ENDLESS, 1, 100),
        ("query --all --format json", ENDLESS, 1, 100),
        ("cutsets --all", ENDLESS, 0, 100),
        ("cutsets --all --format json", ENDLESS, 0, 100),
        ("cutsets --all --format csv", ENDLESS, 0, 100),
        ("cutsets --timeout 1e-9 --format csv", ENDLESS, 3, 0),
        ("cutsets --event nothing --format json", FAILING, 2, 0),
        ("report -o -", FAILING, 1, 0),
    ],
    ids=lambda value: str(value)[:30],
)
def test_the_status_outlives_the_reader(tmp_path, words, model, status, bytes_read):
    (tmp_path / "m.ft").write_text(model)
    command = [*COMMAND, *words.split(), tmp_path / "m.ft"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        try:
            process.stdout.read(bytes_read)
            process.stdout.close()
            assert process.wait(PATIENCE) == status
        finally:
            process.kill()


@pytest.mark.skipif(sys.platform != "linux", reason="uses a shell and /dev/full")
@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("check m.ft >&-", 1, ""),
        ("query --all m.ft <&- >&- 2>&-", 1, ""),
        ("cutsets missing.ft 2>&-", 2, ""),
        ("cutsets missing.ft 2>/dev/full", 2, ""),
        ("check m.ft >/dev/full", 2, "error: Cannot write the output: No space left on device.\n"),
        ("--help >/dev/full", 2, "error: Cannot write the output: No space left on device.\n"),
    ],
)
def test_closed_and_full_streams(tmp_path, words, status, said):
    (tmp_path / "m.ft").write_text(FAILING)
    command = ["sh", "-c", f'exec "$@" {words}', "sh", *COMMAND]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, env=os.environ | {"LC_ALL": "C"})
    assert (done.returncode, done.stdout, done.stderr) == (status, "", said)


def test_redirected_standard_error_is_utf_8(cli):
    assert "`泵é`" in cli("cutsets", "-", "--event", "泵é", model=FAILING, env={"PYTHONIOENCODING": "cp1252"}).err


def test_wildcards_that_no_shell_has_expanded(cli, tmp_path):
    (tmp_path / "rev [1]" / "deep").mkdir(parents=True)
    for name in ("b.ft", "a.ft", "deep/c.ft"):
        (tmp_path / "rev [1]" / name).write_text(FAILING)

    def checked(pattern):
        return list(
            dict.fromkeys(each["file"][-4:] for each in cli("check", pattern, "--format", "json").json["diagnostics"])
        )

    assert checked("rev [1]/*") == ["a.ft", "b.ft"]
    assert checked("**/?.ft") == ["a.ft", "b.ft", "c.ft"]
    assert cli("diff", "*/a*", "*/b*", "--format", "json").json["equivalent"] is True
    for words, said in ((["check", "*.xml"], "No file matches"), (["diff", "*/*.ft", "*/a*"], "matches 2 files")):
        ran = cli(*words)
        assert ran.status == 2 and said in ran.err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot remove the current folder")
def test_workers_start_once_the_current_folder_is_gone(tmp_path, examples):
    (folder := tmp_path / "gone").mkdir()
    words = ["sh", "-c", 'rmdir ../gone && "$@"', "sh", *COMMAND, "cutsets", examples / "fire-protection.ft"]
    assert "5 minimal cut sets" in subprocess.run(words, cwd=folder, capture_output=True, text=True).stdout


@pytest.mark.parametrize("command", ["diagram", "timeline", "sequences"])
def test_nothing_follows_a_drawing_on_standard_output(cli, examples, command):
    model = examples / ("gas-leak.ft" if command == "sequences" else "cold-standby.ft")
    assert cli(command, model, "-o", "/dev/stdout").out.rstrip().endswith("</svg>")


@pytest.mark.parametrize("command", ["timeline", "uncertainty"])
def test_a_drawing_does_not_silently_displace_the_json(cli, examples, command):
    assert "so no JSON" in cli(command, examples / "hipps/hipps.ft", "-o", "-", "--format", "json").err
