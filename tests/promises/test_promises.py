"""Programs written against a release keep working, and files stored with it keep their meaning.

Each file in `releases` is what the functions in `surface.py` saw of that release. In its folder in `stored`, its
`convert` wrote `converted-*`, its `fmt` wrote `formatted-*`, and it read `words-*` and `table-*`. None of this is ever
regenerated: a failure is a broken promise. Only where the release gave a wrong result is that one entry corrected.
Where it refused what is now solved, the entry has another input that it refused.
"""

import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import faultlens
from promises import surface

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).with_name("releases").glob("*.json"))
}
CALLS = sorted({call for release in RELEASES.values() for call in release["calls"]})
EITHER = "POSITIONAL_OR_KEYWORD"


@pytest.fixture
def release(request):
    return RELEASES[request.param]


each_release = pytest.mark.parametrize("release", RELEASES, indirect=True)


def each_of(part):
    """Runs a test for each entry of this part of each release's record."""
    pairs = [(commit, name) for commit, release in RELEASES.items() for name in release[part]]
    return pytest.mark.parametrize(("release", "name"), pairs, indirect=["release"])


def lost(promised, present):
    return sorted(set(promised.split()) - set(present))


@each_release
def test_public_names(release):
    assert lost(release["names"], [name for name in faultlens.__all__ if hasattr(faultlens, name)]) == []


@each_of("parameters")
def test_old_calls_bind_as_they_did(release, name):
    present = surface.parameters(getattr(faultlens, name))
    unmatched = {each[0]: (place, *each[1:]) for place, each in enumerate(present)}
    for place, (parameter, kind, default) in enumerate(release["parameters"][name]):
        new_place, new_kind, new_default = unmatched.pop(parameter)
        if kind == "KEYWORD_ONLY":
            assert new_kind in (kind, EITHER), parameter
        else:
            assert (new_place, new_kind) == (place, kind), parameter
        assert default in (None, new_default), parameter
    assert [new for new, (_, kind, default) in unmatched.items() if default is None and "VAR_" not in kind] == []


@each_release
def test_options_keep_their_places(release):
    assert " ".join(faultlens.Options()._fields).startswith(release["options"])


@each_release
def test_answers_keep_their_attributes_and_tuples_still_unpack(release):
    answers = surface.answers()
    for name, promised in release["attributes"].items():
        assert lost(promised, surface.attributes(answers[name])) == [], name
        assert "." in name or isinstance(answers[name], getattr(faultlens, name))
    assert {name: " ".join(answers[name]._fields) for name in release["tuples"]} == release["tuples"]


@each_release
def test_errors_are_caught_by_the_same_clauses(release, tmp_path):
    for name, bases in release["errors"].items():
        caught = [base for base in release["errors"] if issubclass(getattr(faultlens, name), getattr(faultlens, base))]
        assert caught == bases and issubclass(getattr(faultlens, name), Exception)
    with pytest.raises(faultlens.FileError):
        faultlens.load(tmp_path / "absent.ft")
    with pytest.raises(faultlens.UsageError):
        faultlens.probability(faultlens.loads(surface.MODEL), "absent")
    with pytest.raises(faultlens.ModelError) as raised:
        faultlens.probability(faultlens.loads(surface.FILES["broken.ft"]))
    assert raised.value.diagnostics[0].code == "syntax-error"


def test_exit_statuses_flags_keys_and_columns(tmp_path_factory):
    folders = [tmp_path_factory.mktemp("call") for _ in CALLS]
    with ThreadPoolExecutor(4) as threads:
        ran = dict(zip(CALLS, threads.map(surface.run, CALLS, folders), strict=True))
    for release in RELEASES.values():
        for call, (status, promised) in release["calls"].items():
            assert ran[call].returncode == status and "Traceback" not in ran[call].stderr, (call, ran[call].stderr)
            assert lost(promised, surface.output(call, ran[call].stdout)) == [], call
        rules = json.loads(ran["check unmet.ft --format sarif"].stdout)["runs"][0]["tool"]["driver"]["rules"]
        assert set(release["codes"]) - {rule["id"] for rule in rules} == set()


@each_of("codes")
def test_each_code_is_still_raised(release, name, tmp_path):
    text, options = release["codes"][name]
    assert name in surface.codes(text, tmp_path, options)


@each_release
def test_extension_keeps_its_commands_and_settings(release, checkout):
    offered = json.loads((checkout / "vscode-extension/package.json").read_text(encoding="utf-8"))["contributes"]
    assert lost(release["editor commands"], [each["command"] for each in offered["commands"]]) == []
    for name, (default, types, choices) in release["settings"].items():
        setting = offered["configuration"]["properties"][name]
        assert setting["default"] == default, name
        assert lost(types, re.findall(r"\w+", str(setting["type"]))) == [], name
        assert "enum" not in setting or (choices and lost(choices, setting["enum"]) == []), name


@each_release
def test_protocol_keeps_its_commands_and_replies(release, client, tmp_path):
    assert lost(release["server commands"], client.capabilities["executeCommandProvider"]["commands"]) == []
    replies = surface.replies(client, tmp_path)
    for name, promised in release["replies"].items():
        assert lost(promised, surface.shape(replies[name])) == [], name


def test_server_still_reads_its_settings(start_server):
    hints = {"verdicts": False, "probabilities": True, "lenses": "none"}
    settings = {"missionTime": 1000, "engine": "bdd", "timeLimit": 0, "memoryLimit": 1024, "hints": hints}
    command = [*surface.COMMAND, "server", "--stdio", f"--clientProcessId={os.getpid()}"]
    client = start_server(settings=settings, command=command)
    buffer = client.open(r"toplevel T; mission 1; T or a; a lambda=1e-3; \exists T;")
    buffer.diagnostics()
    assert buffer.hints() and all("0.632" in hint for hint in buffer.hints())
    assert not buffer.ask("codeLens") and not client.sent("window/showMessage")


@each_of("stored")
def test_stored_files_keep_their_meaning(release, name):
    (path,), promised = surface.STORED.glob(f"*/{name}"), release["stored"][name]
    present = surface.meaning(path)
    if "later" in promised:
        later = surface.later_meaning(path)
        assert {key: later.get(key) for key in promised["later"]} == pytest.approx(promised["later"], rel=1e-7, abs=0)
        present["later"] = promised["later"]
    # A verdict may say more than it did, but no cut set may be added.
    present = {key: value for key, value in present.items() if key in promised or not key.startswith("query")}
    figures = {key: pytest.approx(each, rel=1e-9, abs=0) for key, each in promised.items() if isinstance(each, float)}
    assert present == promised | figures
