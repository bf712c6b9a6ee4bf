"""Makes a model of a draft: declares what is only mentioned, and ties causes to the events that they fail."""

from decimal import Decimal
from itertools import chain, islice
from typing import cast

from faultlens.model.common_cause import MOST_EVENTS, MOST_EVENTS_IN_ALL, Group, Kind
from faultlens.model.draft import Draft, Propagation, repeated
from faultlens.model.event_trees import outcomes
from faultlens.model.graph import Cause, Event, Known, Model, actual, dependencies_of, unusual
from faultlens.model.merging import near_misses
from faultlens.model.queries import not_an_event, unknown_event
from faultlens.model.sequences import define_sequences
from faultlens.model.traversal import cycles
from faultlens.model.validation import with_negation_cycles
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Word

# For a refused statement that changes how its inputs fail: the first input that it affects.
_FIRST_AFFECTED = {"seq": 0, "pdep": 0, "rdep": 1, "mutex": 0, "insp": 0}


def linked(draft: Draft, earlier: Model | None = None) -> Model:
    """Makes a model, as yet without values, of a draft, which is used up. An `earlier` version only saves time."""
    trees = define_sequences(draft)
    _report_lacking(draft)
    if trees and not draft.tops:
        draft.missing_top, draft.candidates = None, [*outcomes(trees.values()), *draft.candidates]
        if len(draft.candidates) == 1 and draft.candidates[0] in draft.events:
            name = draft.candidates.pop()
            draft.tops = [Word(name, *draft.span(name))]
    linker = _Linker(draft)
    linker.run()
    tops = linker.tops()
    model = Model(
        tuple(sorted(draft.sources, key=lambda source: source.base)),
        draft.events,
        draft.offsets,
        tops,
        draft.tops[0].span() if draft.tops else Span(0, 0),
        draft.causes,
        default_mission=draft.default_mission,
        measure_choice=draft.measure_choice,
        diagnostics=tuple(dict.fromkeys(draft.diagnostics)),
        spoiled=draft.spoiled,
        fatal=tuple(draft.fatal),
        statements=draft.scripts[0].statements if draft.scripts else (),
        queries=draft.queries,
        candidates=draft.candidates,
        scripts=sorted(draft.scripts, key=lambda script: script.source.base),
        libraries=draft.libraries,
        parameters=(draft.parameters | {"mission": draft.mission}) if draft.mission else draft.parameters,
        other_missions=draft.other_missions,
        groups=linker.groups,
        components=draft.components,
        instances=draft.instances,
        event_trees=trees,
    )
    model.take_known(linker.still_true())
    if earlier and not earlier.loops and not _may_have_new_loop(model, earlier):
        model.take_known({"loops": []})
    if any(event.is_dynamic for event in linker.unusual):
        from faultlens.model.dynamics import with_dynamics

        model = with_dynamics(model)
    return with_negation_cycles(_spoil_refused_inputs(model))


def _may_have_new_loop(model: Model, earlier: Model) -> bool:
    """Whether an edit may have made a loop. A new loop has a new edge, so only what lies below those is searched."""
    before, now = earlier.dependencies.get, model.dependencies
    changed = [(own, before(name, ())) for name, own in now.items() if own and own is not before(name)]
    below_new_edges = set().union(*(set(own).difference(old) for own, old in changed))
    if len(below_new_edges) > len(now) // 4:
        return True
    return bool(cycles({name: now[name] for name in model.cone(below_new_edges)}))


def _report_lacking(draft: Draft) -> None:
    """Reports incomplete data, except those of events that a `.ft` model does not use.

    A data sheet lists many parts, and the model adds test intervals only to those that it uses.
    """
    if not draft.lacking:
        return
    used = {*draft.merged, *chain.from_iterable(event.inputs for event in draft.events.values())}
    used.update(word.text for _, formula, _ in draft.propagations for word in formula.names())
    unused = []
    for name, problem in draft.lacking.items():
        if problem and (name in used or not draft.scripts or any(top.text == name for top in draft.tops)):
            draft.report(problem, name)
        elif problem:
            draft.spoiled.setdefault(name, problem)
            unused.append(name)
    draft.diagnostics += near_misses(draft.events, unused, draft.span)


class _Linker:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.events, self.offsets = draft, draft.events, draft.offsets
        self.groups: dict[str, Group] = {}
        self.grouped: dict[str, str] = {}
        if len(self.offsets) < len(self.events):
            self.offsets.update(dict.fromkeys(self.events.keys() - self.offsets.keys(), 0))
        self.unusual, self.inputs = unusual(self.events), dependencies_of(self.events, {})
        self.listed = set(chain.from_iterable(self.inputs.values()))

    def still_true(self) -> Known:
        """The cached properties that the model can take over.

        There are none if linking did more than declare events.
        """
        if self.draft.causes or any(event.factors for event in self.unusual):
            return {}
        added = list(islice(reversed(self.events.values()), len(self.events) - len(self.inputs)))[::-1]
        self.inputs.update((event.name, ()) for event in added)
        return {"unusual": self.unusual + added, "dependencies": self.inputs, "depended_on": self.listed}

    def run(self) -> None:
        linking = [event for event in self.unusual if event.factors or event.kind == "dependency"]
        self._declare_mentions()
        fits = self._common_causes_fit([event for event in linking if event.factors])
        for event in linking:
            if event.factors and fits:
                self._link_common_cause(event)
            elif event.operator in ("fdep", "pdep"):
                self._link_dependency(event)
        for propagation in self.draft.propagations:
            self._link_canfail(propagation)
        # A gate has dropped each `fdep` that it lists, but a sequence has not.
        has_trees = bool(self.draft.event_trees)
        if labels := {each.name for each in linking if each.kind == "dependency" and (each.factors or has_trees)}:
            for gate in [each for each in self.events.values() if not labels.isdisjoint(each.inputs)]:
                word = next(word for word in gate.mentions() if word.text in labels)
                self.draft.report(not_an_event(self.events[word.text], word.span(self.offsets[gate.name])), gate.name)

    def _declare_mentions(self) -> None:
        events, draft = self.events, self.draft
        for subject, _, offset in draft.propagations:
            self._declare(subject, offset, declared=True)
        unknown = self.listed.difference(events)
        unknown.update(name for event in self.unusual for name in event.inputs if name not in events)
        users = (
            [each for each in events.values() if each.inputs and not unknown.isdisjoint(each.inputs)] if unknown else []
        )
        mentions = [(word, self.offsets[event.name]) for event in users for word in event.mentions()]
        links: list[Propagation | Cause] = [*draft.propagations, *chain.from_iterable(draft.causes.values())]
        for link in links:
            mentions.extend((word, link.offset) for word in link.formula.names())
        mentions += [(tree.initiator, 0) for tree in draft.event_trees]
        for word, offset in mentions:
            self._declare(word, offset)

    def _declare(self, word: Word, offset: int, *, declared: bool = False) -> None:
        name = word.text
        if name in self.events:
            return
        problem = self.draft.expected.get(name) or self._not_a_member(name, word.span(offset))
        self.draft.add(Event(name, "broken" if problem else "basic", word, declared=declared), offset)
        if problem:
            self.draft.report(problem, name)

    def _not_a_member(self, name: str, span: Span) -> Diagnostic | None:
        """The error for an undefined name that refers to an instance, where a slip must not make a new basic event."""
        instances = self.draft.instances
        if name in instances:
            message = (
                f"`{name}` is not an event, since the component `{instances[name].component.name}` has no `toplevel`."
            )
            return Diagnostic("unknown-event", "error", message, span)
        if any(name[:place] in instances for place, char in enumerate(name) if char == "."):
            # The name may be put together from an argument, so there is no text to mend.
            problem = unknown_event(name, span, self.events)
            return problem if span.end - span.start == len(name) else problem._replace(fixes=())
        return None

    def _add_cause(self, name: str, cause: Cause) -> None:
        self.draft.causes.setdefault(name, []).append(cause)

    def _link_dependency(self, event: Event) -> None:
        offset, words = self.offsets[event.name], list(event.mentions())
        for word in words:
            if self.events[word.text].kind == "dependency":
                self.draft.report(not_an_event(self.events[word.text], word.span(offset)), *event.inputs[1:])
                return
        chance = Decimal(event.given[0].value.text if event.operator == "pdep" else 1)
        for dependent in dict.fromkeys(actual(self.events, name) for name in event.inputs[1:]) if chance else ():
            self._add_cause(dependent, Cause("pdep" if chance < 1 else "fdep", words[0].formula, offset, event.name))

    def _group(self, event: Event) -> Group:
        assert event.factors is not None
        key, value = event.factors
        members = tuple(actual(self.events, name) for name in event.inputs)
        factors = value.operands if value.operator == "list" and key.text != "beta" else (value,)
        return Group(event.name, cast(Kind, key.text), members, factors, event.scope, self.offsets[event.name])

    def _common_causes_fit(self, events: list[Event]) -> bool:
        """Whether the shared events of all common causes are within the limit, counted before any is made.

        A group that is too large by itself has its own error.
        """
        total = 0
        for event in events:
            count = 0 if event.kind == "basic" else self._group(event).event_count
            total += count if count <= MOST_EVENTS else 0
            if total > MOST_EVENTS_IN_ALL:
                message = (
                    f"With `{event.name}`, the common causes expand into more than the limit of "
                    f"{MOST_EVENTS_IN_ALL:,} events. Use fewer factors, or `beta`."
                )
                self.draft.report(
                    Diagnostic("invalid-value", "error", message, self.draft.span(event.name)), fatal=True
                )
                return False
        return True

    def _link_common_cause(self, event: Event) -> None:
        assert event.factors is not None
        draft, offset, key, group = self.draft, self.offsets[event.name], event.factors.key, self._group(event)
        members = group.members
        problems = [self._complaint(group, name, word) for name, word in zip(members, event.input_words, strict=True)]
        if group.sizes and group.sizes[-1] > len(members):
            most = len(members) - (group.kind == "mgl")
            problems.append((f"With {len(members)} members, `{key.text}` takes at most {most} factors.", key))
        elif group.event_count > MOST_EVENTS:
            problems.append((f"This group expands into more than the limit of {MOST_EVENTS:,} events.", key))
        for message, word in filter(None, problems):
            draft.report(Diagnostic("invalid-value", "error", message, word.span(offset)), event.name, *members)
        if any(problems):
            return
        self.groups[group.name] = group
        for name, places in group.shared_events():
            inputs = tuple([members[place] for place in places])
            words = tuple([event.input_words[place] for place in places])
            shared = event._replace(name=name, kind="basic", inputs=inputs, input_words=words)
            if group.kind == "beta":
                draft.add(shared, offset)
            elif not draft.define(shared._replace(operator="shared", factors=None), offset, sound=False):
                continue
            cause = Cause("ccf", Word(name, *event.word.span()).formula, offset, name)
            for member in inputs:
                self._add_cause(member, cause)

    def _complaint(self, group: Group, name: str, word: Word) -> tuple[str, Word] | None:
        member = self.events[name]
        if member.kind not in ("basic", "broken") or member.operator:
            return f"`{name}` is not a plain basic event, so it cannot be a member of a common cause.", word
        if name in self.grouped:
            return f"`{name}` is already a member of the common cause `{self.grouped[name]}`.", word
        self.grouped[name] = group.name
        return None

    def _link_canfail(self, propagation: Propagation) -> None:
        subject, formula, offset = propagation
        name, report = actual(self.events, subject.text), self.draft.report
        if self.events[name].kind not in ("basic", "broken"):
            message = (
                f"`canfail` is for basic events, and `{name}` is not one. For a gate, write `D fdep TRIGGER GATE;`."
            )
            report(Diagnostic("invalid-value", "error", message, subject.span(offset)), name)
        for part in formula.walk():
            span = Span(part.start, part.end).shifted(offset)
            is_rising_vote = part.operator == "vote" and part.comparison in (">=", ">")
            if part.name and self.events[part.name.text].kind == "dependency":
                report(not_an_event(self.events[part.name.text], span), name)
            elif part.operator not in ("event", "group", "and", "or") and not is_rising_vote:
                message = "A `canfail` formula may use only names, `&&`, `||`, parentheses and `\\vot[>=k]`."
                report(Diagnostic("syntax-error", "error", message, span), name)
        self._add_cause(name, Cause("canfail", formula, offset))

    def tops(self) -> list[str]:
        """The names of the tops that are events. The others are reported."""
        draft = self.draft
        if not draft.tops and draft.missing_top:
            draft.report(draft.missing_top)
        if draft.tops and not self.events:
            self._declare(draft.tops[0], 0)
        found: dict[str, Word] = {}
        for word in draft.tops:
            if word.text not in self.events:
                problem = self._not_a_member(word.text, word.span()) or unknown_event(
                    word.text, word.span(), self.events
                )
            elif self.events[word.text].kind == "dependency":
                problem = not_an_event(self.events[word.text], word.span())
            elif (first := found.setdefault(word.text, word)) is not word:
                problem = repeated(f"The top event `{word.text}`", word.span(), first.span(), True)
            else:
                continue
            # Else the next top would take the place of the first.
            draft.report(problem, fatal=len(draft.tops) > 1)
        return list(found)


def _spoil_refused_inputs(model: Model) -> Model:
    """Spoils the events below a refused `rdep` or its like, which changes how they fail wherever they are used."""
    spoiled = dict(model.spoiled)
    for name, problem in model.spoiled.items():
        event = model.events.get(name)
        if event and event.kind == "unsupported" and event.operator in _FIRST_AFFECTED:
            affected = [model.actual(each) for each in event.inputs[_FIRST_AFFECTED[event.operator] :]]
            for other in affected if event.operator == "pdep" else model.cone(affected):
                spoiled.setdefault(other, problem)
    return model if len(spoiled) == len(model.spoiled) else model.changed(spoiled=spoiled)
