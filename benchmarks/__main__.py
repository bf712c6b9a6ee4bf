"""`python -m benchmarks [NAME…]` runs the named benchmarks, or all of them, and prints Markdown tables."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from benchmarks import curves, dynamic, editing, plants, reach, releases, solvers

BENCHMARKS = {
    "scram": solvers.against_scram,
    "aralia": solvers.aralia,
    "releases": releases.releases,
    "nus9601": reach.nus9601,
    "large": reach.large,
    "mhtgr": reach.mhtgr,
    "plants": plants.plants,
    "report": plants.reactor_report,
    "listing": reach.listing,
    "limits": reach.limits,
    "mpmcs": solvers.mpmcs,
    "bfl": solvers.bfl,
    "propagation": solvers.propagation,
    "sat": solvers.sat,
    "curves": curves.curves,
    "dynamic": dynamic.dynamic,
    "editor": editing.editor,
    "scaling": editing.scaling,
}

if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
    sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
for name in sys.argv[1:] or BENCHMARKS:
    print(f"\n## {name}")
    BENCHMARKS[name]()
