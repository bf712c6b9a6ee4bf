"""Reads FTAP (`.ftp`), as CAFTA exports it."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import dropwhile, takewhile

from faultlens.formats.plant_export import PlantDraft, data, is_number, lines, number, words
from faultlens.model.draft import Draft
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Event
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Source
from faultlens.syntax.tree import Word

_OPERATORS = {"+": "or", "*": "and"}
_COMMANDS = ("PROCESS", "IMPORT", "LIMIT")
_NO_DATA = -1
_VOTE = re.compile(r"0*[1-9][0-9]{0,8}")


def read(sources: Sequence[Source], open_source: Callable[[str], Source]) -> Draft:
    reader = _Reader(sources[0], "-")
    try:
        reader.run()
    except BadValue as error:
        reader.report(error.diagnostic, fatal=True)
    return reader


class _Reader(PlantDraft):
    def run(self) -> None:
        remaining = (line for line in lines(self.sources[0]) if not line.text.startswith("*"))
        for gate in self._gates(remaining):
            self._gate(gate)
        tops, rows = _commands(remaining)
        self.finish_gates(row[1].text for row in rows)
        gates = set(self.events)
        # CAFTA lists the last result of a gate among the data.
        rows = [row for row in rows if row[1].text not in gates]
        for row in rows:
            self._basic_event(*row)
        self.note_years([row[2] for row in rows if row[2:]])
        for word in tops:
            if word.text not in self.events:
                message = f"`PROCESS` names `{word.text}`, which the file does not define."
                self.report(Diagnostic("unknown-event", "error", message, word.span()))
        self.choose_tops([word for word in tops if word.text in self.events])

    def _gates(self, remaining: Iterator[Word]) -> list[list[Word]]:
        gates: list[list[Word]] = []
        line = Word("", self.sources[0].base, self.sources[0].base)
        indentation = 0
        for line in remaining:
            found = words(line)
            if len(found) == 1 and found[0].text.upper() == "ENDTREE":
                return gates
            own = found[0].start - line.start
            if gates and own and not self._starts_gate(found, is_deeper=own > indentation):
                gates[-1] += found
            else:
                gates.append(found)
                indentation = own
        raise BadValue("The gates of an FTAP file end with `ENDTREE`, which is missing.", line, "syntax-error")

    def _starts_gate(self, found: list[Word], *, is_deeper: bool) -> bool:
        """Whether an indented line starts a gate, or holds more inputs of the one above.

        A number in second place may be a vote's threshold or the name of an input.
        """
        if not found[1:] or not _VOTE.fullmatch(found[1].text):
            return bool(found[1:]) and found[1].text in _OPERATORS
        if int(found[1].text) > len(found) - 2:
            return False
        return found[1].text not in self._defined or (not is_deeper and found[0].text not in self._with_data)

    @cached_property
    def _rows(self) -> list[list[str]]:
        return [[word.text for word in words(line)] for line in lines(self.sources[0])]

    @cached_property
    def _with_data(self) -> set[str]:
        return {name for row in dropwhile(lambda row: row[0].upper() != "IMPORT", self._rows) for name in row[1:]}

    @cached_property
    def _defined(self) -> set[str]:
        return self._with_data | {row[0] for row in takewhile(lambda row: row[0].upper() != "ENDTREE", self._rows)}

    def _gate(self, found: list[Word]) -> None:
        if len(found) < 2:
            raise BadValue("Expected a gate, such as `TOP + A B`.", found[0], "syntax-error")
        name, kind, *inputs = found
        for word in inputs:
            if word.text in (*_OPERATORS, "-"):
                message = f"Expected an input of `{name.text}`, but found `{word.text}`. A gate has one type."
                raise BadValue(message, word, "syntax-error")
        if kind.text in _OPERATORS:
            self.add_gate(name, _OPERATORS[kind.text], inputs)
        elif _VOTE.fullmatch(kind.text):
            self.add_gate(name, "vote", inputs, int(kind.text))
        else:
            # The line may as well be the rest of another gate, so no answer is safe.
            message = (
                f"The gate type `{kind.text}` is not supported. FTAP has `+`, `*` and a number, for at least so many."
            )
            raise BadValue(message, kind, "unsupported")

    def _basic_event(self, value: Word, name: Word, *flags: Word) -> None:
        event = Event(name.text, "basic", name)
        try:
            for place, flag in enumerate(flags):
                if place or flag.text.upper() != "I":
                    message = f"The mark `{flag.text}` is not supported. Only `I`, for an initiator, may follow a name."
                    raise BadValue(message, flag, "unsupported")
            if not is_number(value) or float(value.text) != _NO_DATA:
                event = event._replace(data=data(frequency=number(value, "/y")) if flags else data(prob=number(value)))
        except BadValue as error:
            self.add_broken(name, error)
        else:
            self.define(event)


def _commands(remaining: Iterator[Word]) -> tuple[list[Word], list[list[Word]]]:
    """Reads the tops and the rows of data after `ENDTREE`. `LIMIT` is skipped: exact figures need no cut-off."""
    tops: list[Word] = []
    rows: list[list[Word]] = []
    command = ""
    for line in remaining:
        found = words(line)
        first = found[0]
        if first.text.upper() in _COMMANDS:
            command, found = first.text.upper(), found[1:]
        elif not (line.text[0].isspace() and command == "PROCESS") and not (
            command == "IMPORT" and first.text[0] in "+-.0123456789"
        ):
            message = f"`{first.text}` is not supported here. After `ENDTREE` come {', '.join(_COMMANDS)} and data."
            raise BadValue(message, first, "unsupported")
        if command == "PROCESS":
            tops += found
        elif command == "IMPORT" and len(found) == 1:
            raise BadValue("Expected a value and a name, such as `1.0E-03 PUMP`.", found[0], "syntax-error")
        elif command == "IMPORT" and found:
            rows.append(found)
    return tops, rows
