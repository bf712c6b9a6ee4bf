"""Storm as a peer for dynamic trees, in a process of its own, and the figures that it gave for the reference trees."""

import json
import subprocess
import sys
from pathlib import Path

_PROGRAM = """
import sys, stormpy, stormpy.dft as dft
settings, is_quick = dft.DftEnvironment(), sys.argv[1] == "quick"
settings.analysis_environment.use_modularisation = settings.model_builder_environment.use_symmetry_reduction = is_quick
kept = dft.compute_relevant_events([], additional_relevant_names=[] if is_quick else ["all"])
question = stormpy.parse_properties('Pmin=? [F<=1 "failed"]')
for path in sys.argv[2:]:
    tree = dft.prepare_for_analysis(dft.load_dft_galileo_file(path))
    print("figure", dft.analyze_dft(tree, question, environment=settings, relevant_events=kept)[0], flush=True)
"""
# Storm's symmetry reduction gives 0.0180603 for this tree. This is its figure without that.
_CORRECTED = {"ftpp_standard.dft": {"unreliability": 0.019218576424930495}}


def least_probabilities(paths: list[Path], *, quick: bool = False) -> list[float | None]:
    """At time 1, or None for a tree on which it stops. `quick` lets it use all its reductions."""
    command = [sys.executable, "-c", _PROGRAM, "quick" if quick else "plain", *map(str, paths)]
    lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    figures: list[float | None] = [float(line.split()[1]) for line in lines if line.startswith("figure")]
    if len(figures) == len(paths):
        return figures
    return [*figures, None, *least_probabilities(paths[len(figures) + 1 :], quick=quick)]


def known_figures(folder: Path) -> dict[str, tuple[float, float]]:
    """The least and the greatest probability of each tree."""
    known = json.loads((folder / "expected.json").read_text()) | _CORRECTED
    return {name: (own["unreliability"], own.get("upper", own["unreliability"])) for name, own in known.items()}
