"""The client's settings, under `faultlens`."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from faultlens.analysis.options import Options
from faultlens.engines.base import ENGINES


class Settings(NamedTuple):
    options: Options = Options(engine_where_able=True)
    verdicts: bool = True
    probabilities: bool = True
    # Which events have lenses: none, top, gates or all.
    lenses: str = "top"


def _at_least(lowest: float) -> Callable[[Any], bool]:
    return lambda value: type(value) in (int, float) and lowest <= value < math.inf


def read_settings(given: object) -> tuple[Settings, list[str]]:
    """The settings, and a complaint about each value that had to be left at its default."""
    complaints = []
    section = given.get("faultlens", given) if isinstance(given, Mapping) else {}

    def value(key: str, default: Any, valid: Callable[[Any], bool], expected: str) -> Any:
        found: Any = section
        for part in key.split("."):
            found = found.get(part) if isinstance(found, Mapping) else None
        if found is not None and not valid(found):
            complaints.append(f"The setting faultlens.{key} must be {expected}, but is {found!r}. It is ignored.")
            return default
        return default if found is None else found

    def choice(key: str, default: object, choices: list[Any]) -> Any:
        return value(key, default, choices.__contains__, f"one of {', '.join(map(str, choices)).lower()}")

    usual = Settings()
    options = usual.options._replace(
        engine=choice("engine", "auto", ["auto", *ENGINES]),
        mission=value("missionTime", None, _at_least(0), "a number, 0 or more"),
        timeout=value("timeLimit", usual.options.timeout, _at_least(0), "a number of seconds") or None,
        memory=int(value("memoryLimit", usual.options.memory, _at_least(64), "64 megabytes or more")),
    )
    hints = (choice(f"hints.{key}", True, [True, False]) for key in ("verdicts", "probabilities"))
    return Settings(
        options, next(hints), next(hints), choice("hints.lenses", usual.lenses, ["none", "top", "gates", "all"])
    ), complaints
