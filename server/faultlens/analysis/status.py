"""How far an answer can be relied on."""

from enum import IntEnum
from typing import Any

from faultlens.analysis.notes import Bearing, MissingData, Names, Note, OfFile, Stopped, Substitute, UnknownIntensity
from faultlens.solving.checking import Check, Confirmation
from faultlens.solving.race import Outcome
from faultlens.solving.stops import Cause, Stop
from faultlens.tuples import NamedTuple


class State(IntEnum):
    """How the work ended. The best comes first."""

    COMPLETE = 0
    # The bounds are as close as `Options.tolerance` asks.
    WITHIN_TOLERANCE = 1
    # The model does not determine the figure, or has an error. More work would not help.
    UNKNOWN = 2
    # A limit was reached, or the work still goes on.
    PARTIAL = 3


class Status(NamedTuple):
    state: State = State.COMPLETE
    engines: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    checks: tuple[Check, ...] = ()
    # True for what is proven so far, while the work goes on.
    interim: bool = False

    @property
    def complete(self) -> bool:
        return self.state is State.COMPLETE

    @property
    def limited(self) -> bool:
        return self.state is State.PARTIAL

    @property
    def unconfirmed(self) -> bool:
        """Whether a cross-check was asked for, and could confirm nothing of some part."""
        return any(check.confirmation is Confirmation.NONE for check in self.checks)

    @property
    def is_whole(self) -> bool:
        """Whether the answer is complete, and leaves nothing out."""
        return self.complete and not self.leaves_out

    @property
    def leaves_out(self) -> bool:
        """Whether the figure, however exact, is not the whole of what was asked."""
        return any(note.leaves_out for note in self.notes)

    @property
    def decides(self) -> bool:
        """Whether a comparison may be decided on the figure."""
        return all(note.bearing is not Bearing.UNDECIDES for note in self.notes)

    def of_several(self) -> "Status":
        """The status without notes on substituted measures, for an answer in which each event names its own."""
        return self._replace(notes=tuple(note for note in self.notes if not isinstance(note, Substitute)))

    @property
    def bare_notes(self) -> list[Note]:
        return [note.note if isinstance(note, OfFile) else note for note in self.notes]

    @property
    def missing(self) -> Names:
        """The events for want of whose data a figure is unknown."""
        kinds = MissingData if self.complete else MissingData | UnknownIntensity
        return tuple(sorted({name for note in self.bare_notes if isinstance(note, kinds) for name in note.events}))

    def stopped_by(self, *causes: Cause) -> bool:
        stops = (stop for note in self.bare_notes if isinstance(note, Stopped) for stop in note.stops)
        return any(stop.cause in causes for stop in stops)

    @property
    def timed_out(self) -> bool:
        return self.stopped_by(Cause.TIME_LIMIT, Cause.TIME_LIMIT_IN_READING)

    def aside(self) -> "Status":
        """What a side figure adds to an answer, which stays complete even if the model leaves that figure unknown."""
        return self._replace(state=State.COMPLETE) if self.state is State.UNKNOWN else self

    def decided(self) -> "Status":
        """The status made complete, for bounds that decide a comparison and so answer it fully."""
        return self._replace(
            state=State.COMPLETE, notes=tuple(each for each in self.notes if not isinstance(each, Stopped))
        )

    def noting(self, *notes: Note) -> "Status":
        return self._replace(notes=tuple(dict.fromkeys((*self.notes, *notes))))

    def checked(self, *checks: Check | None) -> "Status":
        return self._replace(checks=tuple(dict.fromkeys((*self.checks, *filter(None, checks)))))


def status_of(outcome: Outcome[Any], *checks: Check | None) -> Status:
    """The status of what one race gave. A race that has neither a winner nor a stop is still going on."""
    if outcome.winner:
        return Status(engines=outcome.engines).checked(*checks)
    if not outcome.stops:
        return Status(State.PARTIAL, outcome.engines, interim=True)
    state = State.WITHIN_TOLERANCE if outcome.within_tolerance else State.PARTIAL
    return Status(state, outcome.engines, (Stopped(outcome.stops),)).checked(*checks)


def stopped(stop: Stop) -> Status:
    return Status(State.PARTIAL, notes=(Stopped((stop,)),))


def unknown(note: Note) -> Status:
    return Status(State.UNKNOWN, notes=(note,))


def combine(*parts: Status) -> Status:
    """The status of an answer that is made of these parts: the worst state, and all that any part has to say."""
    return Status(
        max((part.state for part in parts), default=State.COMPLETE),
        tuple(dict.fromkeys(engine for part in parts for engine in part.engines)),
        tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        tuple(dict.fromkeys(check for part in parts for check in part.checks)),
        any(part.interim for part in parts),
    )
