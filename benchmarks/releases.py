"""Today's code against the releases, on every reference model that they can read."""

import io
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Measured, geometric_mean, measure, reference, require, table

_CHECKOUT = Path(__file__).parent.parent
_RELEASES = ["73b5d19", "077498b"]
_RUNS, _LONG, _MOST_SECONDS = 3, 2.0, 30
_TOLERATED = 1.2
_QUESTIONS = {
    "aralia": ["cutsets"],
    "large": ["cutsets", "--tolerance", "0.01"],
    "plant": ["sequences"],
    "propagation": ["cutsets"],
}


def _unpacked(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", commit], cwd=_CHECKOUT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    # The first release had its grammar beside the package, as today's has.
    if (folder / "grammar").is_dir() and not (folder / "server/faultlens/grammar").exists():
        (folder / "grammar").rename(folder / "server/faultlens/grammar")
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "server"], check=True)
    return folder / "server"


def _best(sources: list[Path], words: list[object]) -> list[Measured | None]:
    """In turns, since the machine's speed drifts. None where a version cannot answer."""
    runs: list[list[Measured]] = [[] for _ in sources]
    for _ in range(_RUNS):
        for source, own in zip(sources, runs, strict=True):
            if not own or (own[0].answer and own[0].seconds < _LONG):
                own.append(measure(*words, "--timeout", _MOST_SECONDS, source=source))
    best = (min(own, key=lambda each: each.seconds) for own in runs)
    return [each if each.answer and "error" not in each.answer else None for each in best]


def _whole_calls(sources: list[Path], folder: Path) -> Iterator[list[object]]:
    (trivial := folder / "trivial.ft").write_text(
        "toplevel T; T or a G; G and b c; a prob=0.1; b prob=0.2; c prob=0.3;"
    )
    calls = {
        "`cutsets` on three events": (["cutsets", trivial], 15),
        "`sequences` on all the event trees in one call": (["sequences", *reference("plant")], 5),
    }
    for title, (words, count) in calls.items():
        runs = [[measure(*words, source=source) for source in sources] for _ in range(count)]
        require(all(each.answer["complete"] for pair in runs for each in pair), title)
        earlier, today = (statistics.median(each.seconds for each in own) for own in zip(*runs, strict=True))
        yield [title, earlier, today, f"{today / earlier:.2f}×"]


def releases() -> None:
    ratios: dict[str, float] = {}

    def rows(sources: list[Path]) -> Iterator[list[object]]:
        for folder, (command, *options) in _QUESTIONS.items():
            for path, expected in reference(folder).items():
                if folder == "aralia" and expected["count"] is None:
                    continue
                *earlier, today = runs = _best(sources, [command, path, *options])
                assert today
                require(command != "cutsets" or options or today.answer["count"] == expected["count"], path.name)
                ratios[path.stem] = today.seconds / min(each.seconds for each in earlier if each)
                yield [path.stem, *(each.seconds if each else "" for each in runs), f"{ratios[path.stem]:.2f}×"]

    with tempfile.TemporaryDirectory() as folder:
        sources = [*(_unpacked(each, Path(folder, each)) for each in _RELEASES), _CHECKOUT / "server"]
        table(["Model", *_RELEASES, "Today", "Against the faster"], rows(sources))
        table(["Question", _RELEASES[-1], "Today", "Ratio"], _whole_calls(sources[-2:], Path(folder)))
    slower = [name for name, ratio in ratios.items() if ratio > _TOLERATED]
    print(f"\nGeometric mean: {geometric_mean(list(ratios.values())):.2f}×")
    print(f"Over 20% slower: {len(slower)} of {len(ratios)}. {' '.join(slower)}")
