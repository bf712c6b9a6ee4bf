"""Reads event trees: the logic from `.SQL`, and initiators, headings and end states from `.ETL`, `.ETA` and `.SQA`."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from faultlens.formats.mard.parts import Block, fields
from faultlens.formats.plant_export import PlantDraft, words
from faultlens.model.event_trees import Condition, EventTree, Path, Step
from faultlens.model.expressions.numbers import BadValue
from faultlens.model.graph import Event
from faultlens.records import dataclass, field
from faultlens.syntax.diagnostic import Diagnostic
from faultlens.syntax.tree import Word

# Gives the blocks of the parts with a file ending. The number is how many names each head must have at least.
Parts = Callable[[str, int], Iterator[Block]]
_PLACE_OF_FLAGS = 19


@dataclass()
class _Drawn:
    """What `.ETL` says of a tree."""

    initiator: Word | None = None
    headings: list[str] = field(default_factory=list)
    # For an event that stands in for a heading on some branch, those headings.
    stands_for: dict[str, list[str]] = field(default_factory=dict)
    end_states: list[Word] = field(default_factory=list)


def flag_set(block: Block, row: list[Word], usual_place: int) -> BadValue | None:
    """The error for a row that names a flag set, or None. `usual_place` is its column where the part names none."""
    if "defflags" in block.columns and len(row) >= len(block.columns):
        # From the right, since one heading covers several fields.
        place = block.columns.index("defflags") - len(block.columns)
    elif not block.columns and len(row) > usual_place:
        place = usual_place
    else:
        return None
    if not row[place].text.strip("-"):
        return None
    message = f"The flag set `{row[place].text}` of `{row[0].text}` is not supported: it would change the logic."
    return BadValue(message, row[place], "unsupported")


def read_event_trees(draft: PlantDraft, parts: Parts, descriptions: Mapping[str, str]) -> None:
    drawn = {block.names[0].text: _drawn(block) for block in parts("ETL", 1)}
    for row in (fields(line) for block in parts("ETA", 0) for line in block.body):
        if row[1:] and row[1].text:
            known = drawn.setdefault(row[0].text, _Drawn())
            known.initiator = known.initiator or row[1]
    logic: dict[str, list[Block]] = {}
    for block in parts("SQL", 2):
        logic.setdefault(block.names[0].text, []).append(block)
    if drawn and not logic:
        message = "The event trees are left out, since the export has no `.SQL` part with their sequences."
        draft.report(Diagnostic("unsupported", "warning", message, Word("", 0, 0).span(draft.sources[0].base)))
    initiators = {
        name: drawn.setdefault(name, _Drawn()).initiator or _certain(draft, blocks[0].names[0])
        for name, blocks in logic.items()
    }
    uses = Counter(word.text for word in initiators.values())
    attributes, texts = _rows(parts("SQA", 0)), _rows(parts("SQD", 0))
    trees: dict[str, EventTree] = {}
    for name, blocks in logic.items():
        paths, initiator = [], initiators[name]
        # With transfers, there are more sequences than the drawing has.
        ends = drawn[name].end_states if len(drawn[name].end_states) == len(blocks) else []
        for place, block in enumerate(blocks):
            own = block.names[1]
            conditions = [draft.condition(word) for line in block.body for word in words(line) if word.text != "."]
            head, row = attributes.get((name, own.text), (block, []))
            end = row[1] if row[1:] and row[1].text else ends[place] if ends else None
            steps = tuple(_steps(conditions, drawn[name]))
            if refusal := flag_set(head, row, _PLACE_OF_FLAGS):
                flags = Word(f"{name}.{own.text}/flags", *refusal.diagnostic.span)
                draft.add_broken(flags, refusal)
                conditions.append((flags, True))
            description = "".join(each.text for each in texts.get((name, own.text), (block, []))[1][1:2])
            word = own._replace(text=f"{name}.{own.text}") if uses[initiator.text] > 1 else own
            paths.append(Path(word, tuple(conditions), steps, _end_state(draft, end), description))
        headings = dict.fromkeys(drawn[name].headings, "")
        tree = EventTree(initiator, tuple(paths), "", name, descriptions.get(name, ""), headings, has_own_names=True)
        if first := trees.get(initiator.text):
            title = f"{first.title}, {name}"
            tree = first._replace(paths=first.paths + tree.paths, title=title, headings={**first.headings, **headings})
        trees[initiator.text] = tree
    draft.event_trees += trees.values()


def _certain(draft: PlantDraft, tree: Word) -> Word:
    """Adds a true house event in place of an initiator that the export does not name.

    The tree's figures are then conditional on that initiator.
    """
    while tree.text in draft.events:
        tree = tree._replace(text=f"{tree.text}_")
    draft.add(Event(tree.text, "house", tree, state=True))
    return tree


def _end_state(draft: PlantDraft, word: Word | None) -> Word | None:
    """An end state under a name that no event has. SAPHIRE keeps the two kinds of names apart."""
    while word and word.text in draft.events:
        word = word._replace(text=f"{word.text}_end")
    return word if word and word.text else None


def _rows(blocks: Iterator[Block]) -> dict[tuple[str, str], tuple[Block, list[Word]]]:
    rows = ((block, fields(line)) for block in blocks if block.names for line in block.body)
    return {(block.names[0].text, row[0].text): (block, row) for block, row in rows}


def _drawn(block: Block) -> _Drawn:
    tree, section = _Drawn(block.names[1] if block.names[1:] and block.names[1].text else None), ""
    for line in block.body:
        text = line.text.strip()
        if text.startswith("^"):
            section = text.split()[0].upper()
        elif section == "^TOPS":
            tree.headings += text.replace(",", " ").replace("|", " ").split()
        elif section == "^SEQUENCES":
            tree.end_states += fields(line)[3:4]
        elif section == "^NODESUBS" and "=" in text:
            heading, _, event = text.partition("=")
            tree.stands_for.setdefault(event.strip(), []).append(heading.strip())
    # The first row has the titles of the columns.
    tree.end_states = tree.end_states[1:]
    return tree


def _steps(conditions: list[Condition], tree: _Drawn) -> Iterator[Step]:
    later = tree.headings
    for word, failed in conditions:
        candidates = [word.text, *tree.stands_for.get(word.text, ())]
        heading = next((each for each in later if each in candidates), word.text)
        later = later[later.index(heading) + 1 :] if heading in later else later
        yield Step(heading, word.text, failed)
