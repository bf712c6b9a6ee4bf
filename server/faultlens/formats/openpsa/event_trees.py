"""Walks the event tree of each initiating event, and gathers the paths to its sequences."""

from collections.abc import Callable, Iterator, Mapping

from faultlens.formats.openpsa.document import CONSTANTS, Element, Refusal
from faultlens.formats.openpsa.expressions import Expressions
from faultlens.formats.openpsa.factors import Factor, Factors
from faultlens.formats.openpsa.house_settings import HouseSettings
from faultlens.formats.openpsa.names import END_STATE, INITIATOR, ORIGINAL_NAME, role_of
from faultlens.model.draft import Draft, repeated
from faultlens.model.event_trees import Condition, EventTree, Path, Step
from faultlens.model.graph import Event
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.tree import Word
from faultlens.tuples import NamedTuple

GROUP = "define-initiating-event-group"
MOST_PATHS = 20_000
_MOST_INSTRUCTIONS = 1_000_000
_MOST_STEPS = 1000
_IN_A_TREE = ("define-functional-event", "define-sequence", "define-branch", "initial-state")
_ENDS = ("fork", "sequence", "branch")
_COLLECTING = ("collect-formula", "collect-expression", "rule")
_TESTS = ("test-initiating-event", "test-functional-event")
# The usual words for a path, which say how it is drawn where it collects no event.
_HAS_FAILED = dict.fromkeys(("success", "s", "w", "works", "ok"), False) | dict.fromkeys(
    ("failure", "f", "fails"), True
)


class Definitions:
    """The elements that define event trees and their parts, by tag and name.

    Initiating events, trees, rules and sequences are public. Branches and functional events belong to a tree.
    """

    def __init__(self) -> None:
        self.by_tag: dict[tuple[Element | None, str], dict[str, Element]] = {}

    def add(self, element: Element, tree: Element | None = None) -> None:
        name = "" if element.tag == "initial-state" else element.required("name")
        first = self.by_tag.setdefault((tree, element.tag), {}).setdefault(name, element)
        # A sequence or a functional event that only gives its name may do so twice.
        if first is not element and (tree is None or first.content() or element.content()):
            what = f"`{name}`" if name else "The initial state"
            raise Refusal("duplicate-definition", repeated(what, element.span, first.span, False).message, element.span)
        if element.tag == "define-sequence":
            self.by_tag.setdefault((None, element.tag), {}).setdefault(name, element)
        if element.tag == "define-event-tree":
            for part in element.content():
                if part.tag not in _IN_A_TREE:
                    raise part.unsupported(" in an event tree")
                self.add(part, element)

    def all(self, tag: str, tree: Element | None = None) -> dict[str, Element]:
        return self.by_tag.get((tree, tag), {})

    def find(self, kind: str, reference: Element, tree: Element | None = None, key: str = "name") -> Element:
        name = reference.required(key)
        found = self.all(f"define-{kind}", tree).get(name) or self.all(f"define-{kind}").get(name)
        if found is None:
            raise Refusal("unknown-event", f"The model defines no {kind.replace('-', ' ')} `{name}`.", reference.span)
        return found


class _Rest(NamedTuple):
    """What a walk has yet to do, as a linked list. `within` has the rules, branches and trees that led to it."""

    element: Element
    within: frozenset[Element]
    next: "_Rest | None"


def _before(elements: list[Element], within: frozenset[Element], rest: _Rest | None = None) -> _Rest | None:
    for element in reversed(elements):
        rest = _Rest(element, within, rest)
    return rest


class _Walk(NamedTuple):
    tree: Element
    rest: _Rest | None
    conditions: tuple[Condition, ...] = ()
    factors: tuple[Factor, ...] = ()
    steps: tuple[Step, ...] = ()
    starts: tuple[int, ...] = ()
    houses: Mapping[str, bool] = {}
    states: Mapping[str, str] = {}
    # The `<collect-expression>` that the conditions account for already.
    shared: Element | None = None
    sequence: Element | None = None


class TreeReader:
    """Adds the event trees to a draft.

    `event_of` gives the event that a formula stands for, and takes a name for any gate that this needs.
    """

    def __init__(
        self, draft: Draft, definitions: Definitions, expressions: Expressions, event_of: Callable[[Element, str], Word]
    ) -> None:
        self.draft, self.definitions, self.expressions, self.event_of = draft, definitions, expressions, event_of
        self.factors, self.settings = Factors(draft, expressions), HouseSettings(draft)
        self.formulas: dict[Element, Condition] = {}
        self.instructions = self.paths = 0
        # The name and the headings of the initiating event that is being read.
        self.initiating, self.headings = "", dict[str, str]()

    def run(self) -> None:
        definitions = self.definitions
        starts = [
            each for each in definitions.all("define-initiating-event").values() if "event-tree" in each.attributes
        ]
        starts += definitions.all(GROUP).values()
        used = {each.attributes["event-tree"] for each in starts}
        for holder in (*definitions.all("define-event-tree").values(), *definitions.all("define-rule").values()):
            used.update(each.attributes.get("name", "") for each in holder.walk() if each.tag == "event-tree")
        # A tree that nothing leads to is its own initiating event.
        for start in (
            *starts,
            *(tree for name, tree in definitions.all("define-event-tree").items() if name not in used),
        ):
            self.initiating, self.headings = start.attributes["name"], {}
            own = Word(start.annotation(ORIGINAL_NAME) or self.initiating, *start.span)
            try:
                self.draft.event_trees.append(self._tree(start, own))
            except Refusal as refusal:
                initiator = self._declare(own, Event("", "broken", own))
                self.draft.report(refusal.diagnostic, initiator.text)
                self.draft.event_trees.append(EventTree(initiator, (), own.text))

    def _declare(self, word: Word, event: Event) -> Word:
        while word.text in self.draft.events:
            word = word._replace(text=f"{word.text}-initiator")
        self.draft.add(event._replace(name=word.text, word=word))
        return word

    def _tree(self, start: Element, own: Word) -> EventTree:
        tree = start
        if start.tag == GROUP:
            raise start.unsupported(" with an event tree: give each of its initiating events that tree")
        if start.tag == "define-initiating-event":
            tree = self.definitions.find("event-tree", start, key="event-tree")
        walks = list(self._walks(self._enter(_Walk(tree, None), tree, frozenset())))
        first = walks[0].factors[0] if walks[0].factors else None
        if (stated := start.annotation(INITIATOR)) is not None:
            initiator = own._replace(text=stated)
        elif tree is not start and start.content(0, 1):
            initiator = self.factors.frequency(self._frequency_of(start.content()[0], own))
        elif first and not first.is_probability and all(walk.factors[:1] == (first,) for walk in walks):
            initiator = self.factors.frequency(first._replace(name=own))
            walks = [walk._replace(factors=walk.factors[1:]) for walk in walks]
        else:
            # Without a frequency, every figure is conditional on the initiating event.
            initiator = self._declare(own, Event("", "house", own, state=True, description=start.label))
        by_sequence: dict[Element | None, list[int]] = {}
        for place, walk in enumerate(walks):
            by_sequence.setdefault(walk.sequence, []).append(place)
        paths: dict[int, Path] = {}
        for places in by_sequence.values():
            paths |= self.factors.weighted({place: (_path(walks[place]), walks[place].factors) for place in places})
        return EventTree(
            initiator,
            tuple(paths[place] for place in range(len(walks))),
            own.text,
            "" if role_of(tree) == "wrapper" else tree.attributes["name"],
            tree.label,
            self.headings,
            has_own_names=role_of(start) != "shared-names",
        )

    def _frequency_of(self, content: Element, own: Word) -> Factor:
        """The frequency that an initiating event holds: a number, a parameter, or the value of a basic event."""
        if content.tag not in ("basic-event", "event"):
            return self.factors.read(content, own.text)._replace(name=own)
        data = self.draft.events[self.event_of(content, own.text).text].data
        if data is None or "prob" not in data.given:
            raise content.unsupported(" as an initiating event, unless it has a constant value")
        return Factor(own, data.given["prob"].value, None)

    def _enter(self, walk: _Walk, tree: Element, within: frozenset[Element]) -> _Walk:
        initial = self.definitions.all("initial-state", tree).get("")
        if initial is None:
            raise tree.malformed("needs an `<initial-state>`")
        for each in self.definitions.all("define-functional-event", tree).values():
            if role_of(each) != "wrapper":
                self.headings.setdefault(_name(each), each.label)
        return walk._replace(tree=tree, rest=_before(_branch(initial), within | {tree}), sequence=None)

    def _walks(self, start: _Walk) -> Iterator[_Walk]:
        pending = [start]
        while pending:
            walk = pending.pop()
            if walk.rest is None:
                self.paths += 1
                yield walk
                continue
            element, within, rest = walk.rest
            self.instructions += 1
            if self.paths >= MOST_PATHS or self.instructions > _MOST_INSTRUCTIONS:
                limit = f"{MOST_PATHS:,} paths" if self.paths >= MOST_PATHS else f"{_MOST_INSTRUCTIONS:,} instructions"
                raise element.malformed(f"takes the event trees beyond the limit of {limit}")
            if max(len(walk.steps), len(walk.conditions), len(walk.factors), len(within)) > _MOST_STEPS:
                raise element.malformed(f"takes a path beyond the limit of {_MOST_STEPS:,} steps")
            if element.tag == "fork":
                pending += reversed(self._fork(element, walk, within))
            else:
                pending.append(self._follow(element, walk._replace(rest=rest), within))

    def _follow(self, element: Element, walk: _Walk, within: frozenset[Element]) -> _Walk:
        tag = element.tag
        if tag == "collect-formula":
            return self._collect_formula(element, walk)
        if tag == "collect-expression":
            return (
                walk if element is walk.shared else walk._replace(factors=(*walk.factors, self._factor(element, walk)))
            )
        if tag == "set-house-event":
            return walk._replace(houses={**walk.houses, **self._setting(element)})
        if tag in ("block", "if"):
            chosen = element.content() if tag == "block" else self._chosen(element, walk)
            return walk._replace(rest=_before(_instructions(chosen), within, walk.rest))
        if tag not in ("rule", "branch", "sequence", "event-tree"):
            raise element.unsupported(" in an event tree")
        target = self.definitions.find(tag, element, walk.tree)
        if target in within:
            raise element.invalid(f"makes a loop: `{element.required('name')}` leads back to itself")
        if tag == "event-tree":
            if walk.sequence is None or walk.rest:
                raise element.malformed("must be the last instruction of a sequence")
            return self._enter(walk, target, within)
        content = _branch(target) if tag == "branch" else _instructions(target.content())
        walk = walk._replace(rest=_before(content, within | {target}, walk.rest))
        return walk._replace(sequence=target) if tag == "sequence" else walk

    def _fork(self, fork: Element, walk: _Walk, within: frozenset[Element]) -> list[_Walk]:
        heading = self.definitions.find("functional-event", fork, walk.tree, "functional-event")
        walks = []
        for path in fork.content(1):
            if path.tag != "path":
                raise path.unsupported(" in a fork")
            state = path.required("state")
            steps = (*walk.steps, Step(_name(heading), None, _HAS_FAILED.get(state.lower()), state))
            known = {**walk.states, heading.attributes["name"]: state}
            # A written file has a fork that only joins paths with nothing in common.
            steps = walk.steps if role_of(heading) == "wrapper" else steps
            starts, rest = (*walk.starts, len(walk.conditions))[: len(steps)], _before(_branch(path), within)
            walks.append(walk._replace(rest=rest, steps=steps, starts=starts, states=known, shared=None))
        is_bare = all(path.content(1)[0].tag in _ENDS and not self._weighs(path) for path in fork.content())
        if len(walks) > 1 and is_bare and role_of(heading) != "wrapper":
            message = (
                f"No path of the fork at `{_name(heading)}` collects a formula or an expression, so each has "
                "probability 1, and the sequences below it add up to more than their initiator."
            )
            self.draft.report(Diagnostic("unread-data", "warning", message, fork.span))
        shares = [[each for each in path.children if each.tag == "collect-expression"] for path in fork.content()]
        if len(walks) > 1 and all(shares):
            split = self.factors.split([self._factor(own[0], each) for own, each in zip(shares, walks, strict=True)])
            for place, conditions in enumerate(split or ()):
                walks[place] = walks[place]._replace(
                    conditions=(*walk.conditions, *conditions), shared=shares[place][0]
                )
        return walks

    def _weighs(self, path: Element) -> bool:
        """Whether a path leads straight to a sequence that collects something or calls a rule."""
        end = path.content()[0]
        target = self.definitions.all("define-sequence").get(end.attributes.get("name", ""))
        return end.tag == "sequence" and target is not None and any(each.tag in _COLLECTING for each in target.walk())

    def _collect_formula(self, element: Element, walk: _Walk) -> _Walk:
        if element not in self.formulas:
            formula, failed = element.content(1, 1)[0], True
            while formula.tag == "not":
                formula, failed = formula.content(1, 1)[0], not failed
            self.formulas[element] = self.event_of(formula, walk.steps[-1].heading if walk.steps else "initial"), failed
        word, failed = self.formulas[element]
        word, steps = self.settings.applied(word, walk.houses), walk.steps
        if steps and steps[-1].event is None and walk.sequence is None:
            said = steps[-1].failed
            steps = (*steps[:-1], steps[-1]._replace(event=word.text, failed=failed if said is None else said))
        return walk._replace(conditions=(*walk.conditions, (word, failed)), steps=steps)

    def _factor(self, element: Element, walk: _Walk) -> Factor:
        name = f"{walk.steps[-1].heading}-{walk.steps[-1].state}" if walk.steps else f"{self.initiating}-factor"
        return self.factors.read(self._tested(element.content(1, 1)[0], walk), name)

    def _setting(self, element: Element) -> dict[str, bool]:
        if (direction := element.attributes.get("direction", "forward")) != "forward":
            raise element.unsupported(f" with the direction `{direction}`")
        reference, value = Element("house-event", element.attributes, element.start), element.content(1, 1)[0]
        if value.tag not in CONSTANTS:
            raise value.unsupported(" as the state of a house event")
        name = self.event_of(reference, "").text
        if self.draft.events[name].kind != "house":
            raise Refusal("unknown-event", f"The model defines no house event `{name}`.", element.span)
        return {name: value.boolean()}

    def _chosen(self, element: Element, walk: _Walk) -> list[Element]:
        condition, *options = element.content(2, 3)
        expression = self.expressions.value(self._tested(condition, walk), ())
        value = self.factors.value(expression)
        if value is None:
            raise element.unsupported(" with a condition that has no value, or depends on the time")
        if expression.names():
            message = "This condition is decided as the file is read: it does not follow `--set` or a sample."
            self.draft.report(Diagnostic("unsupported", "warning", message, condition.span))
        return options[:1] if value else options[1:]

    def _tested(self, element: Element, walk: _Walk) -> Element:
        """The expression with the outcome of each test in its place."""
        if element.tag in _TESTS:
            name = element.required("name")
            kind = element.tag.replace("test", "define")
            if not any(name in known for (_, tag), known in self.definitions.by_tag.items() if tag == kind):
                message = f"The model defines no {kind[7:].replace('-', ' ')} `{name}`, so this test is always false."
                self.draft.report(Diagnostic("unread-data", "warning", message, element.span))
            holds = (
                name == self.initiating
                if element.tag == _TESTS[0]
                else walk.states.get(name) == element.required("state")
            )
            return Element(str(holds).lower(), {}, element.start)
        copy = Element(element.tag, element.attributes, element.start)
        copy.children = [self._tested(each, walk) for each in element.children]
        return copy


def _name(element: Element) -> str:
    return element.annotation(ORIGINAL_NAME) or element.attributes["name"]


def _instructions(elements: list[Element]) -> list[Element]:
    for element in elements:
        if element.tag in _ENDS:
            raise element.malformed("can only stand at the end of a path")
    return elements


def _branch(element: Element) -> list[Element]:
    *instructions, end = element.content(1)
    if end.tag not in _ENDS:
        raise element.malformed("must end in a `<fork>`, a `<sequence>` or a `<branch>`")
    return [*_instructions(instructions), end]


def _path(walk: _Walk) -> Path:
    assert walk.sequence is not None
    word, end = Word(_name(walk.sequence), *walk.sequence.span), walk.sequence.annotation(END_STATE)
    end_state, starts = word._replace(text=end) if end else None, None if walk.factors else walk.starts
    return Path(word, walk.conditions, walk.steps, end_state, walk.sequence.label, starts)
