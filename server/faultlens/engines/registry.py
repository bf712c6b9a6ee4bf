"""The engines, and the tasks that each offers.

An engine is a function that imports a module. Its return type names the tasks, so mypy checks that the module has them.
"""

import sys
from collections.abc import Callable
from typing import Any, Protocol

from faultlens.engines import tasks
from faultlens.engines.tasks import Task
from faultlens.tuples import NamedTuple


class Engine(NamedTuple):
    # Only workers call it, since importing a solver takes time.
    load: Callable[[], object]
    negation: bool = True
    # Whether it can solve `\mcs` and `\mps` inside formulas.
    quantifiers: bool = False

    def offers(self, task: Task[Any]) -> bool:
        return task.protocol in self.load.__annotations__["return"].__mro__

    def answers(self, task: Task[Any]) -> bool:
        """Whether it offers the task, or bounds in its place."""
        return self.offers(task) or (task.otherwise is not None and self.offers(task.otherwise))


class _Qbf(tasks.Cheapest, tasks.Models, tasks.Supports, tasks.Probabilities, Protocol): ...


class _Bdd(_Qbf, tasks.MinimalSets, tasks.GateProbabilities, tasks.Sensitivities, tasks.Differences, Protocol): ...


class _Sat(tasks.MinimalSets, tasks.Supports, Protocol): ...


class _Cutoff(tasks.MinimalSets, tasks.Cheapest, tasks.Rounds, tasks.Bounds, tasks.LowerSensitivities, Protocol): ...


def _bdd() -> _Bdd:
    from faultlens.engines.bdd import engine

    return engine


def _sat() -> _Sat:
    from faultlens.engines.sat import engine

    return engine


def _maxsat() -> tasks.Cheapest:
    from faultlens.engines.sat import maxsat

    return maxsat


def _qbf() -> _Qbf:
    from faultlens.engines import qbf

    return qbf


def _asp() -> tasks.MinimalSets:
    from faultlens.engines.loops import asp

    return asp


def _aspma() -> tasks.MinimalSets:
    from faultlens.engines.loops import aspma

    return aspma


def _smt() -> tasks.MinimalSets:
    from faultlens.engines.loops import smt

    return smt


def _cutoff() -> _Cutoff:
    from faultlens.engines.cutoff import engine

    return engine


def _bounds() -> tasks.Bounds:
    from faultlens.engines import bounds

    return bounds


ENGINES = {
    "bdd": Engine(_bdd, quantifiers=True),
    "sat": Engine(_sat),
    "maxsat": Engine(_maxsat),
    "qbf": Engine(_qbf, quantifiers=True),
    "asp": Engine(_asp, negation=False),
    "aspma": Engine(_aspma, negation=False),
    "smt": Engine(_smt, negation=False),
    "cutoff": Engine(_cutoff),
    "bounds": Engine(_bounds),
}


# Apart from `ENGINES`, since users cannot choose it. It has nothing to load: its jobs import what they need.
MARKOV_CHAINS = {"markov": Engine(object)}


def shorten_imports() -> None:
    """Makes a worker skip oxidd's `__init__`, which only looks up its version and would double the time to start."""
    from importlib.util import find_spec, module_from_spec

    if spec := find_spec("oxidd"):
        sys.modules.setdefault("oxidd", module_from_spec(spec))
