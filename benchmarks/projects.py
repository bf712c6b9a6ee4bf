"""The server on a project of many files, and on a safety function with proof tests."""

import gc
import statistics
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import psutil

import generated
from benchmarks import samples
from benchmarks.measuring import require, table
from counted_diagrams import COUNTING
from faultlens.checks.structure import structural
from faultlens.formats.files import File
from faultlens.formats.project import Project
from faultlens.solving.options import Options
from lsp_client import Buffer, Client

_SERVING = """
import sys
from faultlens.lsp import app
from faultlens.solving import pool

sys.path.append(sys.argv[1])
command = pool._command
pool._command = lambda preload: command(f"counting {preload}")
app.serve()
"""


def _write(folder: Path, files: int) -> Path:
    for name, text in samples.project(files).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder / "main.ft"


def _open(client: Client, path: Path) -> Buffer:
    return client.open(path.read_text(encoding="utf-8"), path.as_uri())


def _medians(times: list[tuple[float, float]]) -> list[str]:
    return [f"{1000 * statistics.median(each):.0f} ms" for each in zip(*times, strict=True)]


def _keystrokes(buffer: Buffer, old: str, new: str, code: str) -> list[str]:
    """Every other keystroke makes a mistake, and the next one mends it."""
    server, times = psutil.Process(buffer.client.process.pid), []
    for number in range(30):
        time.sleep(0.1)
        started, used = time.perf_counter(), sum(server.cpu_times()[:2])
        buffer.replace(*((new, old) if number % 2 else (old, new)))
        found = buffer.news("textDocument/publishDiagnostics")["diagnostics"]
        times.append((time.perf_counter() - started, sum(server.cpu_times()[:2]) - used))
        require(any(each["code"] == code for each in found) != number % 2, f"the keystroke's `{code}`")
    return _medians(times)


def _editing(folder: Path) -> None:
    client = Client(root=folder.as_uri())
    main, part, parts, rates = (_open(client, folder / f"{name}.ft") for name in ("main", "part7", "parts", "rates"))
    main.diagnostics()
    rows = [
        ["The main file", *_keystrokes(main, " Part7 ", " Part7x ", "undeclared-event")],
        ["A subsystem", *_keystrokes(part, "Feed=Bus7", "Feed=Bus7x", "undeclared-event")],
        ["A parameter that all use", *_keystrokes(rates, "100 FIT", "100 FIT / 0", "invalid-value")],
        ["The component that all are made of", *_keystrokes(parts, " e3 ", " e3x ", "undeclared-event")],
    ]
    client.close()
    table(["Keystroke to diagnostics, in", "Median", "Server's CPU time"], rows)


def _whole_hints(buffer: Buffer, count: int) -> list[str]:
    """As an editor does, it asks for the hints each time it is told that they have changed."""
    while True:
        told = len(buffer.client.messages)
        hints = buffer.hints()
        if len(hints) == count and "running…" not in hints:
            return hints
        buffer.client.wait(lambda message: message.get("method") == "workspace/inlayHint/refresh", told)


def _new_parameter(folder: Path) -> None:
    (folder / "counting.py").write_text(COUNTING, encoding="utf-8")
    command = [sys.executable, "-c", _SERVING, str(folder)]
    client = Client(command=command, root=folder.as_uri(), settings={"timeLimit": 0})
    main, rates = _open(client, folder / "main.ft"), _open(client, folder / "rates.ft")
    rows, built, verdicts = [], 0, set()
    for step, rate in enumerate((100, 200, 300, 400)):
        started = time.perf_counter()
        if step:
            main.since = len(client.messages)
            rates.replace(f"{rate - 100} FIT", f"{rate} FIT")
        hints = _whole_hints(main, 2)
        on_screen = time.perf_counter() - started
        main.diagnostics()
        main.hover("Top or")
        verdicts.add(hints[-1])
        before, built = built, (folder / "built").stat().st_size
        rows.append([f"{rate} FIT" if step else "On opening", on_screen, time.perf_counter() - started, built - before])
        time.sleep(1)
    client.close()
    require(len(verdicts) == len(rows) and rows[0][3], "a new verdict for each rate, and a diagram at first")
    table(["Rate", "Seconds to the figures on screen", "To all checks and a hover", "Diagrams built"], rows)


def _reading(files: int) -> tuple[int, float, float]:
    """From memory, since the buffer for reading a file would count as the peak."""
    texts = samples.project(files)

    def file(path: str) -> File:
        return File(path, b"", texts[path])

    def read() -> tuple[float, int]:
        gc.collect()
        started = time.process_time()
        model = Project(file).read([file("main.ft")])
        require(structural(model, Options()) == [], "a project without mistakes")
        return time.process_time() - started, len(model.events)

    seconds, events = min(read() for _ in range(5))
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return events, seconds, peak / 2**20


def scaling() -> None:
    gc.disable()  # as the command line does
    small, large = _reading(100), _reading(1000)
    gc.enable()
    ratios = [f"{big / little:.1f}×" for little, big in zip(small, large, strict=True)]
    table(["Files", "Events", "CPU seconds", "MB"], [["100", *small], ["1,000", *large], ["Ratio", *ratios]])


def editing_a_project() -> None:
    with tempfile.TemporaryDirectory() as name:
        _write(Path(name), 100)
        _editing(Path(name))
        _new_parameter(Path(name))


def editing_a_safety_function() -> None:
    client = Client()
    buffer, times = client.open(samples.safety_function()), []
    buffer.diagnostics()
    for rate in range(100, 121):
        time.sleep(0.5)
        before, started = buffer.hints(), time.perf_counter()
        buffer.replace(f"Rate = {rate} FIT", f"Rate = {rate + 1} FIT")
        hints = _whole_hints(buffer, len(before))
        times.append(time.perf_counter() - started)
        require(hints[-1] != before[-1] and any(each.startswith("mean p") for each in hints), "the new mean")
    client.close()
    table(
        ["Step", "Median"],
        [["Edit to new means and verdict, 50 tested events", f"{1000 * statistics.median(times):.0f} ms"]],
    )


def finding_a_margin() -> None:
    """Until the failed requirement says which interval would meet it."""
    client, rows = Client(), []
    fifty = samples.safety_function().replace("test=1 y", "test=TI").replace("1e-2", "2.5e-3")
    for title, text in (("A plant's layers, 9 events", generated.layers()), ("50 tested events", fifty)):
        buffer, times = client.open(f"TI = 10 y in 0.5 y .. 10 y;\n{text}"), []
        buffer.diagnostics()
        for rate in range(100, 111):
            time.sleep(1.5)
            started = time.perf_counter()
            buffer.replace(f"Rate = {rate} FIT", f"Rate = {rate + 1} FIT")
            buffer.news("textDocument/publishDiagnostics", lambda news: "hold with `TI`" in str(news["diagnostics"]))
            require(any("holds up to" in each for each in buffer.hints()), "the margin")
            times.append(time.perf_counter() - started)
        rows.append([title, f"{1000 * statistics.median(times):.0f} ms"])
        buffer.close()
    client.close()
    table(["Edit to a new margin and its fix", "Median"], rows)
