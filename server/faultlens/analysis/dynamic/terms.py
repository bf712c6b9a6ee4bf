"""The numbers that a chain needs, from the laws of its events. The laws may hold arrays of samples."""

from decimal import Decimal
from enum import Enum, auto
from typing import Any

from faultlens.model.chance import Chance
from faultlens.model.law import Law, Numbers, Share
from faultlens.tuples import NamedTuple


class Kind(Enum):
    RATE = auto()
    WAITING = auto()
    UNSEEN = auto()
    REPAIR = auto()
    INTERVAL = auto()
    FIRST = auto()
    SHARE = auto()
    NO_SHARE = auto()
    FAILED = auto()
    WORKING = auto()


class Source(NamedTuple):
    event: str
    law: Law
    dormancy: Numbers


class Term(NamedTuple):
    """One number of a leaf, such as its rate. A leaf stands for several events where an OR gate alone reads them."""

    kind: Kind
    sources: tuple[Source, ...]

    def value(self) -> Numbers:
        law = self.sources[0].law
        core: Any = law.core
        match self.kind:
            case Kind.RATE | Kind.WAITING:
                return sum(
                    _rate(each.law) * (each.dormancy if self.kind is Kind.WAITING else 1) for each in self.sources
                )
            case Kind.UNSEEN:
                return core.rate * (1 - core.coverage)
            case Kind.REPAIR:
                return core.repair
            case Kind.INTERVAL:
                return core.interval
            case Kind.FIRST:
                return core.first
            case Kind.SHARE | Kind.NO_SHARE:
                assert isinstance(law, Share)
                sides = Chance.of(law.factor) if isinstance(law.factor, Decimal) else (law.factor, 1 - law.factor)
                return sides[self.kind is Kind.NO_SHARE]
        failed, working = 0.0, 1.0
        for each in self.sources:
            own = each.law.course(0.0, None)
            failed, working = failed + working * own.failed, working * own.working
        return failed if self.kind is Kind.FAILED else working


def _rate(law: Law) -> Numbers:
    """The failure rate of a law. With proof tests, it counts only the failures that a test would find."""
    core: Any = law.core
    return core.rate * (core.coverage if law.tests else 1)
