"""Answers in words, as plain text, for the editor, the command line and the report alike."""

from collections.abc import Mapping, Sequence

from faultlens.analysis.answers import (
    Answer,
    CutSets,
    Explanation,
    Importance,
    MostProbable,
    Names,
    Ordering,
    Verdict,
    WeighedSet,
)
from faultlens.analysis.notes import Remark
from faultlens.model.errors import FaultlensError, ModelError
from faultlens.model.graph import Event, Model
from faultlens.present import figures, notes
from faultlens.present.notes import names as names
from faultlens.present.numbers import counted, share, whole
from faultlens.syntax.measures import PROB
from faultlens.syntax.words import listed, spell

_SHOWN_ORDERS = 16
_MOST_WORKING_GATES = 30
_WITH_EVENT = "A set's figure is that of the set together with the event, so success branches count."
_DYNAMIC_KINDS = {
    "pand": "priority-AND gate",
    "por": "priority-OR gate",
    "csp": "cold spare gate",
    "wsp": "warm spare gate",
    "hsp": "hot spare gate",
    "spare": "spare gate",
    "seq": "sequence enforcer",
    "mutex": "mutual exclusion",
    "pdep": "dependency with a probability",
}
_SHOWN_ORDERINGS = 2
_IN_ORDER = (
    "Under a dynamic gate, a cut set fails the event in some order. Its figure is the event's if nothing else could "
    "fail, so no shares are given."
)
_LEADING = "The listed sets are proven to be the leading ones."


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def changes(vector: Sequence[str], nearest: Sequence[str]) -> str:
    removed, added = sorted(set(vector) - set(nearest)), sorted(set(nearest) - set(vector))
    listed = [f"−{name}" for name in removed] + [f"+{name}" for name in added]
    return ", ".join(listed if len(listed) <= 8 else [*listed[:7], f"… {len(listed) - 7:,} more"])


def kind_of(event: Event) -> str:
    if event.kind == "gate":
        sign = {">=": "", ">": "more than ", "<": "fewer than ", "<=": "at most ", "==": "exactly "}[event.comparison]
        return (
            f"{sign}{event.k} of {len(event.inputs)} vote"
            if event.operator == "vote"
            else f"{event.operator.upper()} gate"
        )
    if event.kind == "basic":
        return "common cause" if event.operator else "basic event"
    if event.is_dynamic:
        return _DYNAMIC_KINDS[event.operator] + "".join(f" of {value.text}" for _, value in event.given)
    return {
        "house": f"house event, {str(event.state).lower()}",
        "dependency": "functional dependency",
        "unsupported": f"{event.operator.upper()} gate, not supported",
        "broken": "not readable",
    }[event.kind]


def by_order(counts: Mapping[int, int]) -> str:
    parts = [f"{whole(count)} of order {order}" for order, count in counts.items()]
    return ", ".join(parts[:_SHOWN_ORDERS]) + (f", … up to order {max(counts):,}" if parts[_SHOWN_ORDERS:] else "")


def set_count(answer: CutSets, noun: str = "minimal cut set") -> str:
    if answer.count is not None:
        return counted(answer.count, noun)
    found = answer.found
    proven = "" if answer.proven_order is None else f", all up to order {answer.proven_order} among them"
    if not found:
        none_below = "" if answer.proven_order is None else f"; none has order {answer.proven_order} or less"
        return f"an unknown number of {noun}s{none_below}"
    return f"at least {counted(found, noun)}{proven}"


def ranking(answer: CutSets) -> str:
    """What is proven about the listing of a partial answer; empty for a complete one."""
    if answer.count is not None or not (answer.found or answer.listed_all):
        return ""
    if answer.listed_all:
        filtered = answer.selection.cutoff or answer.selection.max_order is not None
        return f"It is proven that the listing lacks no set{' that passes the filters' if filtered else ''}."
    if answer.ranked:
        return _LEADING
    if answer.proven_leading:
        first = "set is" if answer.proven_leading == 1 else f"{answer.proven_leading:,} sets are"
        return f"The first {first} proven to lead; sets that were not found may outrank the others."
    return "Sets that were not found may outrank the listed ones."


def shown_sets(answer: CutSets | MostProbable) -> Sequence[WeighedSet]:
    """The listed sets with the figures that people see."""
    return (
        answer.with_event.sets[: len(answer.sets)] if isinstance(answer, CutSets) and answer.with_event else answer.sets
    )


def share_base(answer: CutSets) -> float | None:
    """The logarithm of the figure that each set's share is taken of. None where the sets have no shares."""
    has_none = (answer.negated and not answer.with_event) or answer.selection.paths or answer.orders is not None
    return None if has_none else answer.figure.log


def orders(answer: CutSets | MostProbable, events: Names) -> str:
    """The orders in which a set's events must fail, in words. Empty where any order will do."""
    return "; ".join(map(_ordering, (answer.orders or {}).get(events, ())))


def _ordering(found: Ordering) -> str:
    if not found.number:
        return "orders that were not worked out"
    shown = [" → ".join(map(spell, order)) for order in found.first[:_SHOWN_ORDERINGS]]
    more = [counted(found.number - len(shown), "other order")] if found.number > len(shown) else []
    return " or ".join([*shown, *more])


def restriction(event: Event) -> str:
    """A sentence on what an `fdep`, `pdep`, `seq` or `mutex` statement means."""
    first, others, every = event.inputs[0], ", ".join(event.inputs[1:]), ", ".join(event.inputs)
    return {
        "seq": f"{every} can fail only in this order.",
        "mutex": f"At most one of {every} can fail.",
        "pdep": f"With this probability, {others} all fail after {first} does.",
    }.get(event.operator, f"{others} also fail when {first} does.")


def own_faults(events: Sequence[str]) -> str:
    others = "through a common cause or propagation count for that cause"
    return f"The importance measures speak of own faults: failures of {listed(events)} {others}."


def caveat(answer: Answer) -> str:
    """Why a figure is unknown or partial, what it leaves out, or how it might be misread. It may be empty."""
    said = [notes.sentences(answer.status.notes, answer.units)]
    if isinstance(answer, CutSets):
        if answer.with_event:
            among = answer.with_event.among
            said += [
                _WITH_EVENT,
                f"The sets are chosen from the {among:,} that lead by their own events." if among else "",
            ]
        elif answer.orders is not None:
            said.append(_IN_ORDER if answer.by_order else "")
        elif answer.negated and answer.by_order and answer.figure.value is not None:
            said.append("No shares are given: under negation, a set's events can all fail while the event works.")
        if (whole := share_base(answer)) is not None and any(
            each.log is not None and each.log > whole + 5e-4 for each in shown_sets(answer)[:1]
        ):
            said.append("A set's frequency also counts while another has failed the event, so a share can pass 100%.")
        said.append(ranking(answer))
    if isinstance(answer, MostProbable) and answer.sets and not answer.status.complete:
        said.append(_LEADING)
    if isinstance(answer, MostProbable) and answer.sets and answer.negated:
        said.append(
            "The figure is that of the set's own events. Under negation, they can all fail while the event works."
        )
    if isinstance(answer, Verdict):
        said.append(drivers(answer))
    if isinstance(answer, Importance):
        if answer.intervals:
            said.append("Each measure is proven to lie in its interval.")
        if answer.measure != PROB:
            said.append(
                f"The measures are those of the {answer.measure.noun}{', per hour' * answer.measure.is_frequency}."
            )
        is_by_intensities = answer.measure.is_frequency and not answer.initiators
        if is_by_intensities and any(each.raw is not None and each.raw < 1 for each in answer.events.values()):
            said.append("A RAW below 1 is no gain: what stays failed does not fail again, and so has a low frequency.")
        if answer.propagated:
            said.append(own_faults(answer.propagated))
    return " ".join(filter(None, said))


def drivers(verdict: Verdict) -> str:
    """A sentence that names the leading cut sets of a failed assertion. Empty unless they are known."""
    found = verdict.drivers
    if found is None:
        return ""
    base = share_base(found)
    sets = [
        names(each.events, 8) + (f" ({part})" if (part := share(each.log, base) or orders(found, each.events)) else "")
        for each in shown_sets(found)
    ]
    return f"Its leading cut {'sets are' if sets[1:] else 'set is'} {', '.join(sets)}."


def reason(answer: Answer) -> str | None:
    return notes.reason(answer.status, answer.units)


def provenance(answer: Answer) -> str:
    parts = [notes.state(answer.status)]
    if answer.status.engines:
        parts.append(f"engine {notes.engines(answer.status)}")
    if answer.mission is not None:
        parts.append(f"mission time {figures.duration(answer.mission, answer.units)}")
    return " · ".join(parts)


def refusal(error: FaultlensError) -> str:
    if isinstance(error, ModelError):
        line = error.model.locate(error.diagnostics[0].span).line
        return f"Not analysed, because of the error in line {line}: {error.diagnostics[0].message}"
    return f"Not analysed. {error}"


def mark(verdict: Verdict) -> str:
    """✓ or ✗ for whether an assertion is met, or another query is true. Empty for a query without a truth value."""
    if verdict.asserted is not None:
        return "✓" if verdict.requirement_met else "✗"
    return {True: "✓", False: "✗", None: ""}[verdict.holds]


def headline(verdict: Verdict, most: int | None = 6) -> str:
    is_of_orders = Remark.IN_SOME_ORDER in verdict.status.notes and verdict.status.complete
    return f"{mark(verdict)} {outcome(verdict, most)}{' (failing in some order counts)' * is_of_orders}".strip()


def outcome(verdict: Verdict, most: int | None = 6) -> str:
    kind, amount, status = verdict.kind, verdict.amount, verdict.status
    if kind in ("prob", "value") and (amount.value is not None or amount.lower is not None):
        states = {
            "undecided": verdict.true_or_false
            and verdict.holds is None
            and (verdict.asserted is not None or status.complete),
            "partial": not status.complete,
            "a part is left out": status.leaves_out,
        }
        state = next((f" ({word})" for word, applies in states.items() if applies), "")
        return figures.amount_text(amount, verdict.units) + state
    if not status.complete:
        if verdict.refused:
            return "undecided: the model has an error"
        return "timed out" if status.timed_out else "unknown: data missing" if status.missing else "undecided"
    if kind in ("prob", "value"):
        return "undefined"
    if kind == "satisfying":
        return counted(verdict.count or 0, "vector")
    if verdict.witness is None and kind in ("mpmcs", "order"):
        return "no cut set" if kind == "mpmcs" else "order ∞: no cut set"
    if verdict.witness is not None:
        vector = names(verdict.witness, most)
        if kind == "mpmcs":
            return f"{vector} at {figures.amount_text(amount, verdict.units, 4)}"
        return f"order {amount.value}: {vector}" if kind == "order" else f"true for {vector}"
    if kind == "diverse":
        lacking = (
            f" ({counted(verdict.without_attribute, 'event')} without the attribute)"
            if verdict.without_attribute
            else ""
        )
        if verdict.counterexample is None:
            return f"true{lacking}"
        return f"false: “{verdict.shared_value}” has the whole cut set {names(verdict.counterexample, most)}"
    if verdict.counterexample is not None:
        vector = names(verdict.counterexample, most)
        return f"false for {vector}" if kind == "forall" else f"false; the nearest satisfying vector is {vector}"
    if verdict.shared:
        return f"false: both depend on {names(verdict.shared, most)}"
    return "true" if verdict.holds else "false: no vector satisfies the formula"


def rounds(model: Model, explanation: Explanation) -> list[tuple[str, str, str]]:
    """Each failure with its round and its reason. Round 0 holds the given faults."""
    first = 0 if any(reason.kind == "own" for reason in explanation.reasons.values()) else 1
    steps = enumerate(explanation.steps, first)
    return [(str(number), name, _reason(model, explanation, name)) for number, step in steps for name in step]


def _reason(model: Model, explanation: Explanation, name: str) -> str:
    kind, because = explanation.reasons[name]
    if kind == "own":
        return "fails of itself"
    causes = ", ".join(because[:8]) + (f", … {len(because) - 8:,} more" if because[8:] else "")
    if kind == "gate":
        return f"{kind_of(model.events[name])}; failed inputs: {causes or 'none'}"
    return f"{'common cause' if kind == 'ccf' else kind}: {causes}"


def holding_out(model: Model, explanation: Explanation) -> list[tuple[str, str]]:
    """Explains why an event does not fail: each gate from it downwards that still works, with the reason."""
    failed = {*explanation.reasons, *(name for name, each in model.events.items() if each.state)}
    pending = [] if explanation.fails else [explanation.event]
    rows: list[tuple[str, str]] = []
    for name in pending:
        event = model.events[name]
        if event.kind in ("gate", "dynamic") and len(rows) < _MOST_WORKING_GATES:
            working = [each for each in dict.fromkeys(event.inputs) if each not in failed]
            listed = ", ".join(working[:8]) + (", …" if working[8:] else "")
            is_out_of_order = event.kind == "dynamic" and not (
                event.inputs[0] in working if event.operator == "por" else working
            )
            why = "its inputs failed in another order" if is_out_of_order else f"working inputs: {listed or 'none'}"
            rows.append((name, f"{kind_of(event)}; {why}"))
            pending += [each for each in working[:_MOST_WORKING_GATES] if each not in pending]
    return rows


def held_back(model: Model, name: str) -> str:
    """The words to add after a basic event's law if a spare gate, `seq` or `mutex` holds it back; else empty."""
    if model.dynamics is None:
        return ""
    labels = ", ".join(model.dynamics.restricted.get(name, ()))
    return ", once its spare is at work" * (name in model.dynamics.waits_in) + (
        labels and f", as far as {labels} allows"
    )
