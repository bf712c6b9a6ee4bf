"""Dynamic trees beside Storm, and edits to the examples that have dynamic gates."""

import math
import shutil
import statistics
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import storm
from benchmarks.measuring import faultlens, geometric_mean, reference, require, table
from lsp_client import Client

_EXAMPLES = Path(__file__).parent.parent / "examples"


def _storm(path: Path) -> float:
    def once() -> float:
        started = time.perf_counter()
        require(storm.least_probabilities([path], quick=True) != [None], f"Storm on {path.name}")
        return time.perf_counter() - started

    return statistics.median(once() for _ in range(3))


def _is_right(answer: Any, ends: tuple[float, float]) -> bool:
    pairs = zip((answer["lower"], answer["upper"]), ends, strict=True)
    return all(math.isclose(ours, theirs, rel_tol=1e-4, abs_tol=1e-12) for ours, theirs in pairs)


def dynamic() -> None:
    families: dict[str, list[tuple[float, float]]] = defaultdict(list)
    paths = list(reference("dynamic"))
    known = storm.known_figures(paths[0].parent)
    for path in paths:
        ours = faultlens("probability", path, "--timeout", 10)
        require(_is_right(ours.answer, known[path.name]), path.name)
        family = path.stem.split("_")[0]
        families[family if family in ("cm", "hecs", "rc", "vgs", "ftpp") else "others"].append(
            (_storm(path), ours.seconds)
        )
    families["all"] = [each for own in families.values() for each in own]
    table(
        ["Family", "Trees", "Storm (s)", "Faultlens (s)", "Ratio", "Slowest: Storm, Faultlens (s)"],
        (
            [name, len(own), *means, f"{means[0] / means[1]:.2f}×", ", ".join(f"{max(each):.2f}" for each in sides)]
            for name, own in families.items()
            for sides in [list(zip(*own, strict=True))]
            for means in [list(map(geometric_mean, sides))]
        ),
    )
    edits = [
        ("aircraft/pitch.ft", "Hardover or", "MonitorCheck = ACheck"),
        ("cold-standby.ft", "NoCooling or", "1e-4/h"),
    ]
    table(["Edit to a new figure", "Median"], ([name, _editing(name, *places)] for name, *places in edits))


def _editing(name: str, shown: str, datum: str) -> str:
    """Each edit multiplies a datum anew, and the hover of an event above it must change."""
    client, times = Client(), []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copytree(_EXAMPLES, Path(folder) / "examples")) / name
        buffer = client.open(path.read_text(encoding="utf-8"), path.as_uri())
        buffer.diagnostics()
        for _ in range(11):
            before, started = buffer.hover(shown), time.perf_counter()
            buffer.replace(datum, f"{datum} * 0.9")
            after = buffer.hover(shown)
            times.append(time.perf_counter() - started)
            require(after != before and "**" in after.split("\n\n")[2], f"the new figure of {name}")
            buffer.diagnostics()
        client.close()
    return f"{1000 * statistics.median(times):.0f} ms"
