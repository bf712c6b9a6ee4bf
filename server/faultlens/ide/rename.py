"""Renames a symbol in every model that it reaches, and checks that each still means what it did."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from faultlens.formats.files import File
from faultlens.formats.project import Project, identity
from faultlens.ide.symbols import Symbol, Use, is_table, uses_of
from faultlens.ide.workspace import Reach, distinct
from faultlens.model.errors import UsageError
from faultlens.model.graph import Model
from faultlens.syntax import tree
from faultlens.syntax.diagnostic import Edit
from faultlens.syntax.source import Location, Source, Span
from faultlens.syntax.words import QUOTES, can_name_parameter, can_spell, normalise, spell


def rename(
    found: Sequence[Reach], symbol: Symbol, typed: str, read: Callable[[str], File]
) -> list[tuple[Source, Edit]]:
    """The edits that rename a symbol to `typed`, which may be quoted. Raises `UsageError` where that is not safe."""
    typed = typed.strip()
    quoted = len(typed) > 1 and typed[0] in QUOTES and typed[-1] in QUOTES
    new = normalise(typed[1:-1] if quoted else typed)
    if not can_spell(new):
        raise UsageError("A name cannot be empty, or hold a double quote or a line break.")
    if symbol.kind in ("parameter", "formal") and not can_name_parameter(new):
        raise UsageError(f"`{new}` cannot name a parameter: use letters, digits and `_`, and no unit or keyword.")
    for model, uses in found:
        if new != symbol.name and uses_of(model, symbol._replace(name=new)):
            raise UsageError(f"`{new}` is in use already{_where(model, found)}, and renaming would merge the two.")
        _require_readable(model, symbol.name, new)
        for source in {model.source_at(use.word.start) for use in uses}:
            _require_editable(model, source, symbol.name, read)
    edits = [
        (model.source_at(use.word.start), Edit(use.word.span(), _spelled(model, use, new, quoted)))
        for model, use in distinct(found)
    ]
    texts = _edited(edits)

    def read_edited(path: str) -> File:
        return File(path, b"", texts[identity(path)]) if identity(path) in texts else read(path)

    for model, _ in found:
        main = model.sources[0]
        file = File(main.name, b"", texts.get(identity(main.name), main.text))
        if _meaning(Project(read_edited).read([file], model.override)) != _meaning(model):
            raise UsageError(
                f"Renaming `{symbol.name}` to `{new}` would change the model{_where(model, found)}: the new name would "
                "hide or be hidden by another, or a use of the old one cannot be rewritten."
            )
    return edits


def _where(model: Model, found: Sequence[Reach]) -> str:
    return "" if model is found[0].model else f" in {os.path.basename(model.sources[0].name)}"


def _line(model: Model, place: Location) -> str:
    return f"Line {place.line}" + (f" of {os.path.basename(place.file)}" if model.sources[1:] else "")


def _require_readable(model: Model, old: str, new: str) -> None:
    """Refuses a rename if an unreadable import, row or statement may mention the old or the new name."""
    for problem in model.diagnostics:
        if problem.severity != "error":
            continue
        place, script = model.locate(problem.span), model.script_at(problem.span.start)
        where = _line(model, place)
        if problem.code == "missing-import":
            raise UsageError(f"{where} imports a file that cannot be read, and may mention `{old}`. Mend it first.")
        if script is None and any(
            name in model.source_at(problem.span.start).line_text(place.line - 1) for name in (old, new)
        ):
            raise UsageError(f"{where} has an error and may mention `{old}` or `{new}`. Mend it first.")
    for script in model.scripts:
        for span in _unread(script.statements):
            if any(name in model.text(span) for name in (old, new)):
                where = _line(model, model.locate(span))
                raise UsageError(f"{where} has a syntax error and may mention `{old}` or `{new}`. Mend it first.")


def _unread(statements: Sequence[tree.Statement]) -> Iterator[Span]:
    for statement in statements:
        node = statement.node
        if isinstance(node, tree.Broken) or (isinstance(node, tree.Opening) and node.name is None):
            yield statement.span
        yield from (each.span(statement.offset) for each in tree.expressions(node) if each.operator == "invalid")


def _require_editable(model: Model, source: Source, name: str, read: Callable[[str], File]) -> None:
    file = os.path.basename(source.name)
    if model.script_at(source.base) is None and not is_table(source):
        raise UsageError(f"`{name}` stands in {file} too, and only `.ft` files and tables are edited.")
    if source.data and read(source.name).guessed:
        raise UsageError(f"`{name}` stands in {file}, which an editor may damage. Save that file as UTF-8 first.")


def _spelled(model: Model, use: Use, new: str, quoted: bool) -> str:
    word, source = use.word, model.source_at(use.word.start)
    text = word.text[: use.place] + new + word.text[use.place + len(use.symbol.name) :]
    if use.symbol.kind == "parameter" or (use.symbol.kind == "formal" and model.text(word.span()) == use.symbol.name):
        return spell(text) if use.symbol.kind == "formal" and _is_event(model, use.symbol) else text
    if not is_table(source):
        # Quotes stay, since a quoted name may touch its neighbours.
        return f'"{text}"' if quoted or model.text(word.span())[0] in QUOTES else spell(text)
    if text[0] in "=+-@":
        raise UsageError(f"A spreadsheet would take `{text}` for a formula.")
    is_quoted = model.text(Span(max(word.start - 1, source.base), word.start)) == '"'
    return f'"{text}"' if not is_quoted and any(char in text for char in ",;\t") else text


def _is_event(model: Model, formal: Symbol) -> bool:
    return model.components[formal.owner].role(formal.name) == "event"


def _edited(edits: list[tuple[Source, Edit]]) -> dict[str, str]:
    """The new text of each file, by its identity."""
    keys = {source: identity(source.name) for source, _ in dict.fromkeys((source, None) for source, _ in edits)}
    texts = {key: source.text for source, key in keys.items()}
    pieces: dict[str, list[str]] = {key: [] for key in texts}
    reached = dict.fromkeys(texts, 0)
    for key, (start, end), new in sorted(
        (keys[source], span.shifted(-source.base), new) for source, (span, new) in edits
    ):
        pieces[key] += (texts[key][reached[key] : start], new)
        reached[key] = end
    return {key: "".join(pieces[key]) + text[reached[key] :] for key, text in texts.items()}


def _meaning(model: Model) -> object:
    """What a rename must not change: all but the names. Events and parameters keep the order of the text."""
    number = {name: place for place, name in enumerate(model.events)}
    events = [
        (each.kind, each.operator, each.k, model.laws.get(name), [number[other] for other in model.dependencies[name]])
        for name, each in model.events.items()
    ]
    asked = [[number.get(word.text) for word in tree.event_names(each.node)] for each in model.queries]
    errors = Counter(each.code for each in model.diagnostics if each.severity == "error")
    return events, asked, errors, [number.get(top) for top in model.tops], Counter(model.values.values())
