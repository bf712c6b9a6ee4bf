"""Reads a MAR-D export from its `.MARD` list, or the fault trees of an `.FTL` part with the data beside it."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from faultlens.formats.mard.parts import Block, blocks, ending, fields, listed_parts, parts_beside
from faultlens.formats.mard.rates import define_basic_events, rows_of
from faultlens.formats.mard.sequences import flag_set, read_event_trees
from faultlens.formats.plant_export import PlantDraft, lines, words
from faultlens.model.draft import Draft
from faultlens.model.expressions.numbers import BadValue
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.source import Source
from faultlens.syntax.tree import Word

_OF_FAULT_TREES = ("BEI", "BED", "GTD", "FTD", "FTA")
_OF_EVENT_TREES = ("SQL", "SQA", "SQD", "ETL", "ETA", "ETD")
_RULES = ("FAY", "FAS", "FTY", "ETY", "SQY", "FAP", "ETP", "SQP")
_TRANSFORMATIONS = "BET"
_PLACE_OF_FLAGS = 21
_GATES = ("AND", "OR", "NAND", "NOR")
_VOTE = re.compile(r"([1-9][0-9]{0,8})/([0-9]{1,9})")


def read(sources: Sequence[Source], open_source: Callable[[str], Source]) -> Draft:
    reader = _Reader(sources[0], "/")
    try:
        reader.run(open_source)
    except BadValue as error:
        reader.report(error.diagnostic, fatal=True)
    return reader


def _is_gate_type(word: Word) -> bool:
    return word.text.upper() in (*_GATES, "TBL") or _VOTE.fullmatch(word.text) is not None


class _Reader(PlantDraft):
    def run(self, open_source: Callable[[str], Source]) -> None:
        main = self.sources[0]
        if ending(main.name) == "FTL":
            self.sources += parts_beside(main, _OF_FAULT_TREES, open_source)
        else:
            self.sources += listed_parts(main, ("FTL", *_OF_FAULT_TREES, *_OF_EVENT_TREES, *_RULES), open_source)
            # Exports that lack this part are whole without it.
            with suppress(BadValue):
                self.sources += listed_parts(main, (_TRANSFORMATIONS,), open_source)
        self.libraries.update(self.sources)
        self.transfers: list[Word] = []
        trees = [self._fault_tree(block) for block in self._blocks("FTL", 1)]
        if not trees:
            logic = next((each for each in self.sources if ending(each.name) == "FTL"), None)
            if logic or not any(ending(each.name) == "SQL" for each in self.sources):
                start = (logic or main).base
                raise BadValue(
                    "The export has no fault tree: `.FTL` is missing or empty.", Word("", start, start), "syntax-error"
                )
        rows = list(rows_of(self._blocks("BEI", 0)))
        self.finish_gates(row["name"].text for row in rows)
        self._refuse_flag_sets()
        self._warn_of_transfers()
        define_basic_events(self, rows)
        for name, text in self._descriptions("BED", "GTD", "FTD").items():
            if name in self.events:
                self.events[name] = self.events[name]._replace(description=text)
        read_event_trees(self, self._blocks, self._descriptions("ETD"))
        self._warn_of_rules()
        if not self.event_trees:
            used = {name for event in self.events.values() for name in event.inputs}
            self.choose_tops([word for word in trees if word.text in self.events and word.text not in used])

    def _blocks(self, part: str, named: int) -> Iterator[Block]:
        for source in self.sources:
            if ending(source.name) == part:
                yield from blocks(source, named=named)

    def _fault_tree(self, block: Block) -> Word:
        tree = block.names[0]
        gates: list[list[Word]] = []
        indented = set()
        for line in block.body:
            found = words(line)
            if len(found) < 2:
                raise BadValue("Expected a gate, such as `TOP OR A B`.", found[0], "syntax-error")
            kind = found[1].text.upper()
            if kind == "CONT":
                continued = next((gate for gate in reversed(gates) if gate[0].text == found[0].text), None)
                if continued is None:
                    raise BadValue(f"`CONT` continues no gate `{found[0].text}` above it.", found[1], "syntax-error")
                continued += found[2:]
            elif kind != "TRAN":
                gates.append(found)
                indented |= {found[0]} if line.text[0].isspace() else set()
            elif found[2:]:
                raise BadValue("`TRAN` stands for another tree, and takes no inputs.", found[2], "syntax-error")
            else:
                self.transfers.append(found[0])
        for name, keyword, *inputs in gates:
            self._gate(name, keyword, inputs)
        # In older exports a tree's top gate may have another name than the tree.
        used = {self.condition(word)[0].text for gate in gates for word in gate[2:]}
        for above, (name, keyword, *_) in pairwise(gates):
            if not _is_gate_type(keyword) and (name in indented or name.text not in {*used, tree.text}):
                message = f"This line may be more inputs of `{above[0].text}`. Put `{above[0].text} CONT` in front."
                self.report(BadValue(message, name, "unsupported").diagnostic, above[0].text)
        roots = [gate[0] for gate in gates if gate[0].text not in used]
        if gates and all(gate[0].text != tree.text for gate in gates):
            if len(roots) == 1:
                self.add_gate(tree, "or", roots)
            else:
                self.add_broken(tree, BadValue(f"The fault tree `{tree.text}` has no single top gate.", tree))
        return tree

    def _gate(self, name: Word, kind: Word, inputs: list[Word]) -> None:
        vote = _VOTE.fullmatch(kind.text)
        if kind.text.upper() in _GATES:
            self.add_gate(name, kind.text.lower(), inputs)
        elif vote and int(vote[2]) == len(inputs):
            self.add_gate(name, "vote", inputs, int(vote[1]))
        elif vote:
            message = f"`{kind.text}` expects {vote[2]} inputs, but `{name.text}` has {len(inputs)}."
            self.add_broken(name, BadValue(message, kind, "vote-mismatch"))
        else:
            message = f"The gate type `{kind.text}` is not supported. Those read are {', '.join(_GATES)}, k/n and TRAN."
            self.add_broken(name, BadValue(message, kind, "unsupported"))

    def _warn_of_transfers(self) -> None:
        for word in {each.text: each for each in reversed(self.transfers) if each.text not in self.events}.values():
            message = (
                f"`{word.text}` is a transfer to a fault tree that the export does not hold. Unless another file "
                "defines it, it is a basic event with the value in its `.BEI` row, which SAPHIRE may have left at 1."
            )
            self.report(Diagnostic("unread-data", "warning", message, word.span()))

    def _refuse_flag_sets(self) -> None:
        for block in self._blocks("FTA", 0):
            for row in map(fields, block.body):
                if row[0].text in self.events and (refusal := flag_set(block, row, _PLACE_OF_FLAGS)):
                    self.report(refusal.diagnostic, row[0].text)

    def _descriptions(self, *parts: str) -> dict[str, str]:
        """The descriptions in these parts, by name.

        One may hold commas, so it runs up to the fields that the other rows have after theirs.
        """
        found = {}
        for block in (block for part in parts for block in self._blocks(part, 0)):
            rows = [line.text.split(",") for line in block.body]
            after = max(min(map(len, rows), default=0) - 2, 0)
            for row in rows:
                if text := " ".join(",".join(row[1 : len(row) - after]).split()).strip('"'):
                    found[row[0].strip()] = text
        return found

    def _warn_of_rules(self) -> None:
        for source in self.sources:
            if ending(source.name) in (*_RULES, _TRANSFORMATIONS):
                texts = ((line, line.text.strip()) for line in lines(source))
                rule = next((line for line, text in texts if text[0] not in "*|^" and not text.endswith("=")), None)
                if rule:
                    what = "recovery and partition rules" if ending(source.name) in _RULES else "transformations"
                    message = f"SAPHIRE's {what} are not applied: figures are those of the logic."
                    self.report(Diagnostic("unsupported", "warning", message, rule.span()))
