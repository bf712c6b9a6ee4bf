"""The units that a number may carry. The base unit is the hour."""

from faultlens.tuples import NamedTuple


class Unit(NamedTuple):
    """A unit as `times / over` of the base unit, hours to the `power`. Whole numbers keep 90 min exactly 1.5 h."""

    times: int
    over: int
    power: int


_TIMES = {
    ("s", "second", "seconds"): Unit(1, 3600, 1),
    ("min", "minute", "minutes"): Unit(1, 60, 1),
    ("h", "hour", "hours"): Unit(1, 1, 1),
    ("d", "day", "days"): Unit(24, 1, 1),
    ("mo", "month", "months"): Unit(730, 1, 1),
    ("y", "yr", "year", "years"): Unit(8760, 1, 1),
}
_FURTHER_TIMES = {
    ("ms",): Unit(1, 3_600_000, 1),
    ("sec", "secs"): Unit(1, 3600, 1),
    ("mins",): Unit(1, 60, 1),
    ("hr", "hrs"): Unit(1, 1, 1),
    ("wk", "wks", "week", "weeks"): Unit(168, 1, 1),
    ("yrs",): Unit(8760, 1, 1),
}


def _with_rates(times: dict[tuple[str, ...], Unit]) -> dict[str, Unit]:
    by_name = {name: unit for names, unit in times.items() for name in names}
    return by_name | {f"/{name}": Unit(unit.over, unit.times, -1) for name, unit in by_name.items()}


# The units whose names (in lower case) cannot name a parameter. Without a number, such a name is one of the unit.
RESERVED_UNITS = _with_rates(_TIMES) | {"fit": Unit(1, 10**9, -1), "fpmh": Unit(1, 10**6, -1), "%": Unit(1, 100, 0)}
# All units. The names that are not reserved may name parameters, and are units only after a number.
UNITS = RESERVED_UNITS | _with_rates(_FURTHER_TIMES) | {"fits": RESERVED_UNITS["fit"]}
FREE_UNIT_WORDS = [name for names in _FURTHER_TIMES for name in names]
# The reserved spelling to suggest where an unreserved unit stands alone and names no parameter.
RESERVED_SPELLINGS = {"hr": "h", "hrs": "h", "yrs": "y", "sec": "s", "secs": "s", "mins": "min", "fits": "FIT"}
# Words for how often something is done, and the interval that each means.
PERIODS = {"daily": "1 d", "weekly": "1 week", "monthly": "1 mo", "quarterly": "3 mo", "annual": "1 y"}
PERIODS |= {"annually": "1 y", "yearly": "1 y", "täglich": "1 d", "monatlich": "1 mo", "jährlich": "1 y"}
# The usual spelling of each unit, and what it means.
SHOWN_UNITS = {
    "h": "hours",
    "y": "years of 8760 h",
    "mo": "months of 730 h",
    "weeks": "weeks of 168 h",
    "d": "days",
    "min": "minutes",
    "s": "seconds",
    "ms": "milliseconds",
    "/h": "per hour",
    "/y": "per year",
    "FIT": "failures in 1e9 hours",
    "FPMH": "failures per million hours",
    "%": "hundredths",
}


def unit_name(written: str) -> str:
    name = "".join(written.lower().split())
    return f"/{name.removesuffix('⁻¹')}" if name.endswith("⁻¹") else name
