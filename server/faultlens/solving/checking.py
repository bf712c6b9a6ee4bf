"""What a cross-check found."""

from enum import IntEnum

from faultlens.model.errors import CrossCheckError
from faultlens.solving.stops import Stop
from faultlens.tuples import NamedTuple


class Confirmation(IntEnum):
    """How far a second engine confirmed an answer, from weakest to strongest."""

    NONE = 0
    # The second engine proved only wider bounds.
    LOOSE = 1
    AGREED = 2


class Check(NamedTuple):
    confirmation: Confirmation
    # What was compared, or why nothing could be. It is only ever shown.
    sentence: str = ""
    # Why the second engine gave no answer.
    stops: tuple[Stop, ...] = ()


def agreed(sentence: str) -> Check:
    return Check(Confirmation.AGREED, sentence)


def unconfirmed(stops: tuple[Stop, ...] = (), why: str = "") -> Check:
    return Check(Confirmation.NONE, why, stops)


def disagreement(first: str, second: str, what: str, detail: str = "") -> CrossCheckError:
    return CrossCheckError(
        f"Cross-check failed: the {first} and {second} engines disagree on {what}{detail}. "
        "Do not rely on either answer, and please report this with the model."
    )
