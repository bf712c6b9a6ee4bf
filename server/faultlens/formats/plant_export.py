"""What the readers of FTAP and MAR-D share: lines of words, gates with negated inputs, and plain numbers."""

import re
from collections.abc import Iterable, Iterator, Sequence

from faultlens.model.data import Data
from faultlens.model.draft import Draft
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Event
from faultlens.model.validation import repeated_inputs
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.parser import MAX_STATEMENTS
from faultlens.syntax.source import Source, Span
from faultlens.syntax.tree import Attribute, Expression, Word
from faultlens.syntax.words import INVISIBLE, NUMBER, normalise

_LINE = re.compile(r"[^\r\n]+")
_WORD = re.compile(rf"[^\s{INVISIBLE}]\S*(?<![{INVISIBLE}])")
_NUMBER = re.compile(rf"[-+]?{NUMBER}")


def lines(source: Source) -> Iterator[Word]:
    """The lines that are not blank, without the byte-order marks that joined files have on later lines too."""
    if max(source.text.count("\n"), source.text.count("\r")) > MAX_STATEMENTS:
        start = Word("", source.base, source.base)
        raise BadValue(f"The file has more than the limit of {MAX_STATEMENTS:,} lines.", start, "syntax-error")
    for match in _LINE.finditer(source.text):
        text = match[0].lstrip("\ufeff")
        if _WORD.search(text):
            yield Word(text, source.base + match.end() - len(text), source.base + match.end())


def words(line: Word) -> list[Word]:
    start = line.start
    return [Word(normalise(each[0]), start + each.start(), start + each.end()) for each in _WORD.finditer(line.text)]


def is_number(word: Word) -> bool:
    return _NUMBER.fullmatch(word.text) is not None


def number(word: Word, unit: str = "") -> Expression:
    """A word as a number expression. Its text is shortened, since it is shown and converted as it is written."""
    if not is_number(word):
        found = f"`{word.text}`" if word.text else "nothing"
        raise BadValue(f"Expected a number such as 1.5E-03, but found {found}.", word)
    # A float keeps 15 digits, within its range.
    is_kept = len(word.text) <= 15 and (1e-300 < abs(float(word.text)) < 1e300 or not word.text.strip("0.eE+-"))
    text = re.sub(r"e\+?(-?)0*", r"e\1", f"{float(word.text):.15g}") if is_kept else word.text
    return Expression("number", word.start, word.end, (), text, unit)


def data(**values: Expression) -> Data:
    return Data({key: Attribute(Word(key, each.start, each.end), each) for key, each in values.items()})


class PlantDraft(Draft):
    """The draft of an FTAP or MAR-D export. That holds a whole database, so unused events draw no remark."""

    def __init__(self, source: Source, negation: str) -> None:
        super().__init__(source)
        self.libraries.add(source)
        self._negation = negation
        self._negated: dict[str, Word] = {}

    def condition(self, word: Word) -> tuple[Word, bool]:
        """The event that an input names, and whether it is meant as failed."""
        if word.text.startswith(self._negation) and word.text[1:]:
            return Word(word.text[1:], word.start + 1, word.end), False
        return word, True

    def add_gate(self, name: Word, operator: str, inputs: Sequence[Word], k: int = 0) -> None:
        """Defines a gate, or reports why it is broken. `finish_gates` must follow the last one."""
        gate = Event(name.text, "gate", name, operator, tuple([each.text for each in inputs]), tuple(inputs), k=k)
        if not inputs:
            return self.add_broken(name, BadValue(f"The gate `{name.text}` has no inputs.", name))
        if k > len(inputs):
            message = f"`{name.text}` needs {k} failures, but has {len(inputs)} inputs."
            return self.add_broken(name, BadValue(message, name, "vote-mismatch"))
        first = self.events.get(name.text)
        # An export repeats a gate in each tree that shows it.
        is_repeat = first and (first.operator, first.k, sorted(first.inputs)) == (operator, k, sorted(gate.inputs))
        if not is_repeat and self.define(gate):
            for problem in repeated_inputs(gate, fixable=False):
                self.report(problem, name.text)
        return None

    def add_broken(self, name: Word, error: BadValue) -> None:
        self.add(Event(name.text, "broken", name))
        self.report(error.diagnostic, name.text)

    def finish_gates(self, other_names: Iterable[str]) -> None:
        """Gives each negated input a gate of its own, under a name that the file does not use."""
        taken = {*self.events, *other_names, *(name for gate in self.events.values() for name in gate.inputs)}
        for gate in list(self.events.values()):
            if any(name.startswith(self._negation) for name in gate.inputs):
                inputs = tuple([self._input(word, taken) for word in gate.input_words])
                self.add(gate._replace(inputs=tuple([each.text for each in inputs]), input_words=inputs))

    def _input(self, word: Word, taken: set[str]) -> Word:
        event, failed = self.condition(word)
        if failed:
            return word
        if event.text not in self._negated:
            name = f"not_{event.text}"
            while name in taken:
                name += "_"
            taken.add(name)
            own = self._negated[event.text] = word._replace(text=name)
            self.add(Event(name, "gate", own, "not", (event.text,), (event,), declared=False))
        return word._replace(text=self._negated[event.text].text)

    def choose_tops(self, stated: Sequence[Word]) -> None:
        """Takes the stated tops, or else the gates that no other uses. Several become candidates to choose from."""
        used = {name for event in self.events.values() for name in event.inputs}
        roots = [each.word for each in self.events.values() if each.kind != "basic" and each.name not in used]
        tops = {word.text: word for word in stated or roots}
        if len(tops) == 1:
            self.tops = list(tops.values())
        elif tops:
            self.candidates = list(tops)
        else:
            message = "The model has no top event: no gate is defined that is not an input of another."
            start = self.sources[0].base
            self.missing_top = Diagnostic("missing-toplevel", "error", message, Span(start, start))

    def note_years(self, initiators: Sequence[Word]) -> None:
        if initiators:
            message = "The frequencies of initiators are taken as per year, as reactor models count them."
            self.report(Diagnostic("assumed-unit", "note", message, initiators[0].span()))
