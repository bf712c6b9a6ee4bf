"""Cuts a file into statements, parses the ones that it has not seen, and recovers from errors."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

from faultlens.syntax import tree
from faultlens.syntax.advice.continuation import Names, lists_inputs
from faultlens.syntax.diagnostic import Diagnostic, replacement, syntax_error
from faultlens.syntax.keywords import DATA_KEYS, FACTOR_KEYS, GALILEO_KEYS, OPENING_KEYWORDS, QUERIES
from faultlens.syntax.patterns import lazy
from faultlens.syntax.plain import parse_plain
from faultlens.syntax.source import Span
from faultlens.syntax.tree import Parsed, Statement, Word
from faultlens.syntax.words import (
    BLOCK_COMMENT,
    DEFINING_KEYWORD,
    END,
    INVISIBLE,
    LETTER,
    LINE_COMMENT,
    NAME,
    QUOTED,
    QUOTES,
    TRAILING_DESCRIPTION,
    ZERO_WIDTH,
    normalise,
)

MAX_CHARACTERS = 50_000_000
MAX_STATEMENTS = 1_000_000

# No group is repeated possessively: Python before 3.11.5, which Debian 12 has, matches those wrongly.
# A piece runs to its semicolon and the `///` beside it, to a separator, or to the line's end after an unclosed quote.
_PIECE = lazy(
    rf"(?:[^;{QUOTES}/-]++|{QUOTED}|{LINE_COMMENT}|{BLOCK_COMMENT}|/(?!\*)|-(?!--))*"
    rf"(?:;(?:(?![\r\n]){TRAILING_DESCRIPTION})?|-{{3,}}|[{QUOTES}][^\r\n]*|/\*(?s:.*)|\Z)"
)
_NOISE = lazy(rf"({QUOTED}|(?<={LETTER})[{ZERO_WIDTH}]+(?={LETTER}))|{LINE_COMMENT}|{BLOCK_COMMENT}|[{INVISIBLE}]")
_LOOSE = lazy(rf"{QUOTED}|[{QUOTES}][^\r\n]*|(/\*|-{{3,}})")
_QUERY_START = rf"\\(?:{'|'.join(QUERIES)})\b|[∃∀{{]|\[\s*\[|assert{END}"
_STATEMENT_START = lazy(
    rf"(?<=[\r\n])[^\S\r\n]*+(?={_QUERY_START}|(?:toplevel|mission|param){END}\s*+[^\s;]"
    rf"|(?!(?:{'|'.join([*DATA_KEYS, *FACTOR_KEYS, *GALILEO_KEYS])})\b)\w+ +=(?![=>])"
    rf"|{NAME} *: *{NAME} *\(|[^\r\n;{QUOTES}]*->"
    rf"|{NAME}(?!(?<=\w)\w)[^\S\r\n]*+(?:{DEFINING_KEYWORD}\s*+[^\s;]|\w+\s*=(?![=>])"
    rf"|(?:,\s*{NAME}\s*)*(?:\|=|⊨|\\models)))",
    re.IGNORECASE,
)
_DEFINITION = lazy(rf"{NAME}\s*(?:{DEFINING_KEYWORD}|\w+\s*=(?![=>]))", re.IGNORECASE)
_QUERY = lazy(rf"{_QUERY_START}|[^\r\n]*(?:\|=|⊨|\\models)", re.IGNORECASE)
_SUBJECT = lazy(NAME)
# The head of a block and its end are statements without a `;`. A status vector has braces too.
_BRACE = lazy(
    rf"{QUOTED}|(?:^|(?<=[\r\n{{}}]))[^\S\r\n]*+(?P<opening>(?P<keyword>component|eventtree)\s[^{{}};]*\{{)"
    r"|\{[^{}]*\}|(?P<closing>\}(?:\s*;)?)",
    re.IGNORECASE,
)
_BESIDE = lazy(f"(?:{TRAILING_DESCRIPTION})?")
Piece = tuple[Parsed, ...]


class Parser:
    """Remembers the last text's statements, so that a new version parses only what changed."""

    def __init__(self) -> None:
        self._known: dict[str, Piece] = {}

    def parse(self, text: str) -> list[Statement]:
        if len(text) > MAX_CHARACTERS or text.count(";") > MAX_STATEMENTS:
            message = f"The file has more than the limit of {MAX_STATEMENTS:,} statements."
            if len(text) > MAX_CHARACTERS:
                message = f"The file is longer than the limit of {MAX_CHARACTERS:,} characters."
            return [Statement(_broken(Span(0, 1), syntax_error(message, Span(0, 1))), 0)]
        known, seen = self._known, {}
        statements, offset, has_errors = [], 0, False
        for piece_text in _PIECE.findall(text):
            piece = known.get(piece_text)
            if piece is None:
                piece = known[piece_text] = tuple(_parse_piece(piece_text))
            seen[piece_text] = piece
            for parsed in piece:
                # This is what `Statement(parsed, offset)` does, without a Python call on each keystroke.
                statements.append(tuple.__new__(Statement, (parsed, offset)))
                if parsed.errors:
                    has_errors = True
            offset += len(piece_text)
        self._known = seen
        return _rejoin(statements, text) if has_errors else statements


def parse(text: str) -> list[Statement]:
    return Parser().parse(text)


def _blank(text: str) -> str:
    """The text with comments turned to spaces, so that offsets and lines stay as they are."""
    if "/" not in text and text.isascii() and "\x1a" not in text:
        return text
    return _NOISE.sub(lambda match: match[1] or re.sub(r"[^\r\n]", " ", match[0]), text)


def _parse_piece(text: str) -> Iterator[Parsed]:
    if plain := parse_plain(text):
        yield Parsed(plain, Span(len(text) - len(text.lstrip()), len(text)), "", ())
        return
    code = _blank(text)
    tail = None
    if "/*" in code or "---" in code:
        tail = next((match for match in _LOOSE.finditer(code) if match[1]), None)
    yield from _parse_braces(text, code[: tail.start()] if tail else code)
    if tail and tail[1] == "/*":
        span = Span(*tail.span())
        yield _broken(
            Span(span.start, len(text.rstrip())), syntax_error("This comment is never closed; expected `*/`.", span)
        )
    elif tail:
        yield Parsed(tree.Separator(), Span(*tail.span()), _description(text[: tail.start()]), ())


def _parse_braces(text: str, code: str) -> Iterator[Parsed]:
    lead = 0
    braces = _BRACE.finditer(code) if "{" in code or "}" in code else iter(())
    for match in braces:
        if not match["opening"] and not match["closing"]:
            continue
        extent = Span(*match.span("opening" if match["opening"] else "closing"))
        before = code[lead : extent.start].rstrip()
        yield from _parse_code(text, " " * lead + before, lead)
        beside = _BESIDE.match(text, extent.end)
        assert beside is not None
        if match["closing"]:
            yield Parsed(tree.Closing(), extent, "", ())
        else:
            description = _description(f"{text[lead + len(before) : extent.start]}\n{beside[0]}")
            keyword: Literal["component", "eventtree"] = "component" if match["keyword"][0] in "cC" else "eventtree"
            yield _parse_opening(keyword, " " * extent.start + match["opening"], extent, description)
        lead = beside.end()
    yield from _parse_code(text, " " * lead + code[lead:], lead)


def _parse_opening(keyword: Literal["component", "eventtree"], code: str, extent: Span, description: str) -> Parsed:
    from faultlens.syntax.statement import parse_statement

    result = parse_statement(code, extent, "opening")
    if isinstance(result, Diagnostic):
        return Parsed(tree.Opening(keyword, None), extent, description, (result,))
    return Parsed(result, extent, description, ())


def _parse_code(text: str, code: str, lead: int) -> Iterator[Parsed]:
    start, end = len(code) - len(code.lstrip()), len(code.rstrip())
    if start >= end:
        return
    whole = _parse_extent(text, code, lead, Span(start, end))
    if isinstance(whole.node, tree.Query) and not whole.errors:
        yield whole
        return
    # A gate's inputs would swallow the next statement when its semicolon is missing, so look at each line.
    cuts = [match.end() for match in _STATEMENT_START.finditer(code, start + 1)]
    if not whole.errors:
        inputs = _inputs(whole.node)
        cuts = [cut for cut in cuts if inputs and cut >= inputs[0].start]
    if not cuts:
        yield whole
        return
    for first, following in pairwise([start, *cuts, end]):
        extent = Span(first, first + len(code[first:following].rstrip()))
        yield _parse_extent(text, code, lead, extent)
        lead = extent.end


def _inputs(node: tree.Node) -> tuple[Word, ...]:
    if isinstance(node, tree.CommonCause):
        return node.members
    return node.inputs if isinstance(node, tree.Gate) else ()


def _parse_extent(text: str, code: str, lead: int, extent: Span) -> Parsed:
    """Parses one statement's worth of a piece. Its doc comments stand after `lead`, and after its `;`."""
    description = _description(text[lead : extent.start])
    written = code[extent.start : extent.end]
    beside = _description(text[extent.end :]) if written.endswith(";") else ""
    above, description = description, f"{description} {beside}".strip()
    if written == ";":
        fixes = replacement("Remove the stray `;`", extent, "")
        problem = Diagnostic("stray-semicolon", "warning", "This `;` ends no statement.", extent, (), fixes)
        return Parsed(tree.Separator(), extent, description, (problem,))
    ended = written.endswith(";")
    padded = " " * extent.start + written + ("" if ended else ";")
    if ended and (plain := parse_plain(padded)):
        return Parsed(plain, extent, description, ())
    # Imported here, since loading Lark takes longer than reading most plain files.
    from faultlens.syntax.advice.errors import missing_semicolon
    from faultlens.syntax.statement import parse_statement

    result = parse_statement(padded, extent)
    if isinstance(result, tree.Mission | tree.ModelMeasure):
        # What stands above it passes on to the next event, which a remark beside it must not.
        description = above
    if not isinstance(result, Diagnostic):
        return Parsed(result, extent, description, () if ended else (missing_semicolon(code, extent.end),))
    is_query = not _DEFINITION.match(written) and _QUERY.match(written) is not None
    name = None if is_query else _subject(padded, extent.start)
    return Parsed(tree.Broken(name, is_query), extent, description, (result,))


def _subject(code: str, start: int) -> Word | None:
    match = _SUBJECT.match(code, start)
    if match is None or match[0].lower() in OPENING_KEYWORDS:
        return None
    name = match[0][1:-1] if match[0][0] in QUOTES else match[0]
    return Word(normalise(name), *match.span()) if name else None


def _broken(span: Span, problem: Diagnostic) -> Parsed:
    return Parsed(tree.Broken(None, False), span, "", (problem,))


def _description(comments: str) -> str:
    if "///" not in comments:
        return ""
    found = (match[0] for match in _NOISE.finditer(comments))
    lines = (line[3:].strip() for line in found if line.startswith("///") and not line.startswith("////"))
    return " ".join(line for line in lines if line)


def _rejoin(statements: list[Statement], text: str) -> list[Statement]:
    """Undoes a cut before a line such as `pump spare valve;` if the rest of the file shows that it lists inputs."""
    doubtful = [
        index
        for index, (parsed, offset) in enumerate(statements[:-1])
        if parsed.errors and statements[index + 1].offset == offset
    ]
    if not doubtful:
        return statements
    names = Names(statements)
    runs: list[list[int]] = []
    for index in doubtful:
        before = statements[index]
        if not lists_inputs(before, statements[index + 1], text, names):
            continue
        if runs and runs[-1][1] == index:
            runs[-1][1] = index + 1
        elif _inputs(before.node) or isinstance(before.node, tree.Broken):
            runs.append([index, index + 1])
    for first, last in reversed(runs):
        (parsed, offset), end = statements[first], statements[last].parsed.end
        whole_piece = _PIECE.match(text, offset)
        assert whole_piece is not None
        lead = statements[first - 1].parsed.end if first and statements[first - 1].offset == offset else 0
        joined = _parse_extent(whole_piece[0], _blank(whole_piece[0]), lead, Span(parsed.start, end))
        if _inputs(joined.node):
            statements[first : last + 1] = [Statement(joined, offset)]
    return statements
