"""A status in words: why an answer is partial, what it leaves out, and what a cross-check found."""

from collections.abc import Iterable, Sequence

from faultlens.analysis import notes
from faultlens.analysis.notes import Bearing, Note, Remark, Substitute
from faultlens.analysis.status import State, Status
from faultlens.model.written_units import Units
from faultlens.present.figures import duration, size_of
from faultlens.solving.checking import Check, Confirmation
from faultlens.solving.stops import Cause, Stop
from faultlens.syntax.words import listed, spell

_FIXED: dict[Note, str] = {
    Remark.NEEDS_WHOLE_DIAGRAM: "This figure needs the whole diagram, and has no bounds.",
    Remark.NOTHING_SETS_OFF: (
        "It can be failed, but no event with a failure intensity can make it fail, so its frequency is unknown and "
        "not 0. Give its events failure rates, or ask for its probability."
    ),
    Remark.IMPOSSIBLE_CONDITION: "The condition has probability 0, so the value is undefined.",
    Remark.CLOSER_THAN_THE_LAWS: "The value is closer to the bound than the failure laws can be computed.",
    Remark.CLOSER_THAN_THE_METHOD: "The two sides are closer than the error of the method.",
    Remark.NO_ORDER: "The formula has no cut set, so its order is no number.",
    Remark.NOTHING_UNCERTAIN: "No datum of this figure is uncertain.",
    Remark.NO_WITNESS: "No vector on which the models differ was found.",
    Remark.UNCERTAIN_FLIGHT: "The duration of a flight cannot be sampled. Give it as one value.",
    Remark.IN_SOME_ORDER: "Under a dynamic gate, an event counts as failed by faults that can fail it in some order.",
    Remark.NO_DYNAMIC_BOUNDS: (
        "Those bounds give none for a frequency, for a conditional probability, or where a part both fails an event "
        "and is negated in it."
    ),
    Remark.NO_DYNAMIC_SETS: "The sets that fail a dynamic part were not all found.",
    Remark.NEGATED_ORDERS: (
        "This query is not supported where a gate negates a dynamic part of which several events are used. "
        "Cut sets, `\\order` and all figures are."
    ),
    Remark.SETS_IN_A_DYNAMIC_FIGURE: "`\\mcs` and `\\mps` are not supported in a figure above a dynamic gate.",
    Remark.GREATEST_OF_SETS: "Where a choice is open, a set has its greatest probability.",
    Remark.SAME_SETS_ONLY: "The cut sets are the same, but the orders in which they must fail were not compared.",
    Remark.ONE_OUTCOME: "The model leaves a choice open. This is one outcome: one that fails, if any does.",
    Remark.FAILED_FROM_THE_START: "An event with `prob` is failed from the start, wherever it stands among the faults.",
    Remark.DEPENDENCIES_ACT: "Each `pdep` is taken to act.",
    Remark.DEPENDENCIES_IDLE: "Not every `pdep` is taken to act, since with all of them the faults do not do this.",
    Remark.EITHER_DRAW: (
        "A set that fails the event only through a `pdep` is minimal too. The larger sets that hold it are not listed, "
        "though they may be far likelier."
    ),
    Remark.NO_JOINT_BOUNDS: "For bounds, put the events of that part under one gate that does not negate.",
    Substitute.NEEDS_INITIATOR: "Every cut set holds an initiator, so the figures are frequencies.",
    Substitute.HAS_NO_FREQUENCY: (
        "No event with a failure intensity can make it fail, so it has no frequency. Its mean probability is given."
    ),
}
_STOPS = {
    Cause.TIME_LIMIT: "the time limit of {limit:g} s was reached",
    Cause.TIME_LIMIT_IN_READING: "the time limit of {limit:g} s was reached while the model was being read",
    Cause.TOLERANCE_MET: "stopped at the tolerance of {limit:g}",
    Cause.STOPPED_BY_USER: "the work was stopped",
    Cause.MEMORY_LIMIT: "the {engine} engine passed the memory limit of {limit:,} MB",
    Cause.OUT_OF_MEMORY: "the {engine} engine ran out of memory",
    Cause.GAVE_UP: "the {engine} engine gave up: {detail}",
    Cause.RETIRED: "the {engine} engine gave up: {detail}",
    Cause.NEEDLESS: "the {engine} engine could add nothing",
    Cause.NOT_STARTED: "the {engine} engine could not be started ({detail})",
    Cause.DIED: "the {engine} engine was stopped unexpectedly ({detail})",
    Cause.INTERNAL_ERROR: "the {engine} engine failed with an internal error ({detail})",
}


def names(events: Sequence[str], most: int | None = None) -> str:
    """A set of events as the language writes a status vector, `{A, B}`. Those beyond `most` are only counted."""
    shown = [spell(name) for name in events[:most]]
    more = [f"… {len(events) - len(shown):,} more"] if len(shown) < len(events) else []
    return "{" + ", ".join(shown + more) + "}"


def _stops(stops: Iterable[Stop]) -> str:
    text = "; ".join(_STOPS[stop.cause].format(**stop._asdict()) for stop in stops)
    return f"{text[0].upper()}{text[1:]}." if text else ""


def sentence(note: Note, units: Units) -> str:
    match note:
        case notes.Stopped(stops):
            return _stops(stops)
        case notes.MissingData(events):
            return f"No probability is given for {listed(events)}."
        case notes.WithoutAttribute(key, events, total):
            have = "has no `{}`, and so shares" if len(events) == 1 else "have no `{}`, and so share"
            return f"{len(events):,} of its {total:,} basic events {have.format(key)} nothing: {listed(events)}."
        case notes.UnknownIntensity(events):
            return (
                f"The data of {listed(events)} give no failure intensity, so the frequency is unknown. Give a failure "
                "rate in their place. If such a failure never sets off the event, give it `enabler=true`."
            )
        case notes.UncountedInitiators(events):
            return (
                f"An initiator has probability 0, so what {listed(events)} can set off is not counted. "
                "`\\freq` counts it."
            )
        case notes.UncountedSet(()):
            return "It is failed while no event with a failure intensity is, and the frequency leaves that out."
        case notes.UncountedSet(example):
            which = f"the cut set {names(example, 8)}" if example else "one of its cut sets"
            return f"No event of {which} has a failure intensity, so the frequency leaves that set out."
        case notes.EnablersAlone(example):
            such_as = f", such as {names(example, 8)}," if example else ""
            return f"A cut set of repaired enablers alone{such_as} adds nothing to the frequency."
        case notes.UncountedOrder():
            return (
                "An enabler, a repair or a test can be the last to set off a dynamic gate, "
                "and the frequency leaves that out."
            )
        case notes.OrderLeftOut(example, events):
            if events:
                return f"The answer speaks of sets. Under a dynamic gate, {listed(events)} may still change a figure."
            shown = "" if example is None else f", as {names(example, 8)} shows"
            return f"The answer speaks of sets. For one course of failures at a time it is the opposite{shown}."
        case notes.OpenChoice(events):
            return (
                f"The failing of {listed(events)} depends on a choice that the model leaves open, such as which gate "
                "gets a spare, or which dependent event fails first. So there is a least and a greatest probability, "
                "and no single one."
            )
        case notes.PartlyExplored(events):
            return f"The Markov chain of {listed(events)} was not solved in full."
        case notes.EvidenceInAPart(events):
            return (
                f"Evidence on {listed(events)} is not supported in a figure, since the time of failing matters there. "
                "Use a conditional probability, or `--set`."
            )
        case notes.WithinParts(events, wholes):
            instead = f" {listed(wholes)} {'are' if wholes[1:] else 'is'} ranked as a whole." if wholes else ""
            why = "under a dynamic gate, events are not independent"
            return f"No importance is given for {listed(events)}: {why}.{instead}"
        case notes.MissionMisfit():
            return _misfit(note, units)
        case notes.RenewedInFlight(events, flight):
            return (
                f"A test or a repair can mend {listed(events)} during a flight of {flight:g} h, and the figure leaves "
                "out what has failed and is mended before landing. Give each a `test` that is rounded up to whole "
                "flights."
            )
        case notes.FlightsOutOfRange(mission, flight, most):
            flights = f"from 1 to {most:,} flights of {flight:g} h"
            return f"The mission of {duration(mission, units)} must hold {flights}."
        case notes.PartlyListed(count):
            return f"Only the {count:,} smallest sets are listed."
        case notes.PartlyWeighed(count):
            return f"Only {count:,} sets were weighed over the mission, so others may rank higher."
        case notes.PartlySolved(count, total, within_tolerance):
            have = "bounds within the tolerance" if within_tolerance else "only bounds, or none"
            return f"{count:,} of {total:,} probabilities have {have}."
        case notes.Clipped(draws):
            return f"{draws:,} draws were out of range, and were clipped."
        case notes.SamplingError(samples, lower, upper, is_frequency):
            unit = units.frequency if is_frequency else ""
            low, high = lower / size_of(unit), upper / size_of(unit)
            return f"{samples:,} samples put the quantile between {low:.3g} and {high:.3g}{unit}."
        case notes.Refused(message):
            return message
        case notes.OfFile(file, inner):
            return f"{file}: {sentence(inner, units)}"
    return _FIXED[note]


def _misfit(note: notes.MissionMisfit, units: Units) -> str:
    mission, interval, enough = (duration(time, units) for time in (note.mission, note.interval, note.enough))
    relation, effect = "no multiple of", "the flights of an unfinished interval lower the figure"
    if isinstance(note, notes.ShortMission):
        relation, effect = "shorter than", "the figure leaves out the time when a hidden failure is likeliest"
    if isinstance(note, notes.UnfinishedInterval):
        relation = "too short to hold, after the first test,"
    problem = f"The mission of {mission} is {relation} a test interval of {interval}, so {effect}."
    if isinstance(note, notes.UnevenMission) and enough == mission:
        return f"{problem} The intervals have no useful common multiple, so make them multiples of each other."
    if note.needs_life:
        why = "not all events start anew together, so a shorter time understates the figure"
        return f"{problem} Give the whole life as the mission, at least {enough}: {why}."
    return f"{problem} A mission of {enough} would do."


def sentences(some: Iterable[Note], units: Units) -> str:
    return " ".join(dict.fromkeys(sentence(note, units) for note in some))


def reason(status: Status, units: Units) -> str | None:
    """Why an answer is partial or unknown, and what it leaves out. It does not say which figure it is."""
    told = (
        note
        for note in status.notes
        if (note.note if isinstance(note, notes.OfFile) else note).bearing is not Bearing.EXPLAINS
    )
    return sentences(told, units) or None


def left_out(status: Status, units: Units) -> str:
    return sentences((note for note in status.notes if note.leaves_out), units)


def cross_check(*statuses: Status) -> str | None:
    return " ".join(dict.fromkeys(_check(check) for status in statuses for check in status.checks)) or None


def _check(check: Check) -> str:
    if check.confirmation is Confirmation.NONE:
        return f"Not confirmed by a second engine. {check.sentence or _stops(check.stops)}".strip()
    return check.sentence


def engines(*statuses: Status) -> str:
    return "+".join(dict.fromkeys(engine for status in statuses for engine in status.engines)) or "none"


def state(status: Status) -> str:
    """How complete an answer is, in a few words."""
    if status.interim:
        return "still computing"
    if status.state is State.UNKNOWN:
        is_open = any(isinstance(note, notes.OpenChoice) for note in status.bare_notes)
        return "data missing" if status.missing else "a choice is open" if is_open else "unknown"
    if status.complete and status.leaves_out:
        return "computed, with a part left out"
    return {State.COMPLETE: "complete", State.WITHIN_TOLERANCE: "within tolerance"}.get(status.state, "partial")
