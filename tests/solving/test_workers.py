"""Solvers that die, overrun or are cancelled, and processes that must not outlive their parent."""

import signal
import subprocess
import sys
import time

import psutil
import pytest

import broken_engine
import faultlens
import generated
from faultlens.engines.registry import ENGINES, Engine
from lsp_client import PATIENCE, Client, RequestFailed

HEAVY, LIGHT = generated.intractable(), "toplevel T; T and a b;"


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def alive(processes):
    def lives(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [each for each in processes if lives(each)]


def solving(parent):
    """The workers of a process that we started, once one of them is well into its work."""

    first_seen = {}

    def work_done(worker):
        """In seconds, or in hundreds of megabytes. Wine gives the caller's own times for every process."""
        return worker.memory_info().rss / 1e8 if sys.platform == "win32" else worker.cpu_times().user

    def busy():
        try:
            used = {each: work_done(each) for each in alive(psutil.Process(parent.pid).children())}
        except psutil.NoSuchProcess:
            return []
        return [each for each, amount in used.items() if amount - first_seen.setdefault(each, amount) > 1]

    return until(busy)


def begin_heavy_command(start_server):
    client = start_server(settings={"engine": "bdd", "timeLimit": 0})
    # Without a top, nothing is analysed unasked.
    buffer = client.open(HEAVY.replace("toplevel g0;", ""))
    buffer.diagnostics()
    command = {"command": "faultlens.cutSets", "arguments": [buffer.uri, "g0"], "workDoneToken": "token"}
    return client, client.begin("workspace/executeCommand", command)


def test_a_killed_worker_is_reported_and_replaced(start_server):
    client, number = begin_heavy_command(start_server)
    solving(client.process)[0].kill()
    assert "The bdd engine was stopped unexpectedly" in client.result(number)["markdown"]
    assert "1 minimal cut set" in client.open(LIGHT).hover("^T and")


@pytest.mark.parametrize("way", ["$/cancelRequest", "window/workDoneProgress/cancel"])
def test_cancelling_stops_the_solver(start_server, way):
    client, number = begin_heavy_command(start_server)
    workers = solving(client.process)
    client.notify(way, {"id": number} if way.startswith("$") else {"token": "token"})
    with pytest.raises(RequestFailed, match="-32800"):
        client.result(number)
    until(lambda: not alive(workers))
    kinds = [each["value"]["kind"] for each in client.sent("$/progress")]
    assert (kinds[0], kinds[-1]) == ("begin", "end")


def test_a_hover_does_not_wait_for_a_slow_answer(start_server):
    buffer = start_server(settings={"timeLimit": 5, "engine": "bdd"}).open(HEAVY + "\\prob(g0);")
    assert "Still computing" in buffer.ask("hover", "^g0 or")["contents"]["value"]
    assert buffer.hints()[-1] == "running…"
    assert "The time limit of 5 s was reached" in buffer.hover("^g0 or")
    buffer.diagnostics()
    assert buffer.hints()[-1] == "timed out"


@pytest.mark.parametrize(
    ("variant", "said"),
    [("crash", "was stopped unexpectedly"), ("hog", "passed the memory limit of 100 MB"), ("raise", "internal error")],
)
def test_a_faulty_engine_gives_a_partial_answer(monkeypatch, variant, said):
    monkeypatch.setitem(ENGINES, "broken", Engine(broken_engine.load))
    model = faultlens.loads(f"toplevel {variant}; {variant} prob=0.5;")
    answer = faultlens.importance(model, options=faultlens.Options("broken", memory=100))
    assert not answer.complete and said in answer.reason
    assert faultlens.importance(model).complete


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("engine", "ending"), [("auto", "SIGINT"), *((each, "SIGKILL") for each in ("bdd", "sat", "asp", "smt"))]
)
def test_no_worker_outlives_the_command(tmp_path, engine, ending):
    (tmp_path / "heavy.ft").write_text(HEAVY)
    command = [sys.executable, "-m", "faultlens", "cutsets", tmp_path / "heavy.ft", "--engine", engine]
    process = subprocess.Popen(
        command, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    workers = solving(process)
    process.send_signal(getattr(signal, ending))
    assert process.communicate()[1] == b"" and process.returncode == (130 if ending == "SIGINT" else -9)
    until(lambda: not alive(workers))


@pytest.mark.parametrize("ending", ["pipe", "editor"])
def test_nothing_outlives_the_editor(start_server, ending):
    editor = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    client = start_server(parent=editor.pid)
    client.open(HEAVY)
    workers = solving(client.process)
    if ending == "pipe":
        client.process.stdin.close()
        client.process.wait(PATIENCE)
    editor.communicate(b"\n")
    client.process.wait(PATIENCE)
    until(lambda: not alive(workers))


def test_a_thousand_rapid_edits(start_server):
    client = start_server(settings={"timeLimit": 30})
    buffer, server = client.open(HEAVY + "\\prob(g0);"), psutil.Process(client.process.pid)
    solving(client.process)
    memory = []
    for number in range(1000):
        buffer.replace(*(("e1 x;", "e1;") if number % 2 else ("pair and e0 e1;", "pair and e0 e1 x;")))
        if number % 100 == 99:
            buffer.news("textDocument/publishDiagnostics")
            time.sleep(0.3)
            memory.append(server.memory_info().rss)
    buffer.replace("g0 or g1 pair;", "g0 or e0 pair;")
    final = buffer.diagnostics()
    published = client.sent("textDocument/publishDiagnostics")
    versions = [each["version"] for each in published]
    assert versions == sorted(versions)
    # The undeclared `x` is there in exactly the even versions.
    assert all(("`x`" in str(each)) == (each["version"] % 2 == 0) for each in published if each["version"] <= 1001)
    assert memory[-1] - memory[2] < 40 << 20 and len(alive(server.children())) <= 5
    fresh = start_server(settings={"timeLimit": 30}).open(buffer.text, buffer.uri).diagnostics()
    assert final == fresh and "superfluous-event" in str(final)


def test_a_fault_of_ours_leaves_no_old_diagnostics():
    sabotage = "from faultlens.lsp import app, document; read = document.Project.read; document.Project.read = lambda *a: 1 / 0 if 'boom' in a[1][0].text else read(*a); app.serve()"
    client = Client(command=[sys.executable, "-c", sabotage])
    buffer = client.open(LIGHT)
    assert buffer.diagnostics() == []
    buffer.replace("a b", "a boom")
    assert "could not be checked" in buffer.news("textDocument/publishDiagnostics")["diagnostics"][0]["message"]
    buffer.replace("a boom", "a b")
    assert buffer.diagnostics() == [] and client.close() == 0
