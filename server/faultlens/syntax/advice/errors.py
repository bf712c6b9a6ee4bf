"""Turns the parser's complaint about a statement into a message that says what was expected."""

import re
import unicodedata

from lark.exceptions import UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from faultlens.syntax.advice.gate_advice import Advice, gate_advice
from faultlens.syntax.advice.spelling import closest, meant_keywords
from faultlens.syntax.diagnostic import Diagnostic, replacement, syntax_error
from faultlens.syntax.keywords import COMMANDS, DATA_KEYS, OPENING_KEYWORDS
from faultlens.syntax.source import Span
from faultlens.syntax.units import SHOWN_UNITS
from faultlens.syntax.words import BARE, NAME, QUOTED, QUOTES, is_keyword

_EXPECTED = {
    "GATE": "a gate type (and, or, 2of3, …)",
    "CANFAIL": "`canfail`",
    "ATTRIBUTE": "an attribute such as `prob=0.01`",
    "NAME": "an event name",
    "NOT": "a formula",
    "EXISTS": "a query",
    "VALUE": "a value",
    "FACTOR": "a value",
    "TEXT": "a value",
    "NUMBER": "a number, a parameter or a measure",
    "SIGN": "an operator (+, -, *, /, ^)",
    "_ARROW": "`->` and an end state",
    "LBRACE": "`{`",
    "COUNT": "a whole number",
    "BIT": "0 or 1",
    "COMPARISON": "a comparison (<, <=, ==, >=, >)",
    "_AND": "an operator (&&, ||, =>, …)",
    "MODELS": "`|=`",
    "LPAR": "`(`",
    "RPAR": "`)`",
    "_LSQB": "`[`",
    "RSQB": "`]`",
    "RBRACE": "`}`",
    "_COMMA": "`,`",
    "_COLON": "`:`",
    "_EQUALS": "`=`",
    "_SEMICOLON": "`;`",
}
# Once the key is listed, these would only repeat it or distract.
_COVERED = {
    "NOT": ("NAME", "LPAR"),
    "_AND": ("_LSQB",),
    "GATE": ("MODELS", "_COMMA", "_COLON", "_EQUALS"),
    "EXISTS": ("MODELS", "_LSQB", "LBRACE"),
    "NUMBER": ("SIGN", "LPAR"),
    "TEXT": ("LPAR",),
    "_ARROW": ("NOT", "LPAR"),
}
_OTHER_COMMANDS = {"not": "neg", "lnot": "neg", "probability": "prob", "vote": "vot", "wedge": "land", "vee": "lor"}
_OPERATORS = {"&": "&&", "|": "||", "and": "&&", "or": "||", "->": "=>"}
_GATE_FORM = "A gate is written as its name, its type and its inputs, such as `Pumps or PumpA PumpB;`."
_ARGUMENT_FORM = "An argument is given with its name, as in `A: Channel(Supply=BusA);`."
# What people bring from other notations: a pattern whose group is the place, what to say, and what mends it.
_HABITS = (
    (rf"(top|topevent|root)\s+{NAME}\s*;", "Expected `toplevel` to name the top event.", "toplevel"),
    (r"(#)", "Expected a statement, but found `#`. A comment starts with `//`.", "//"),
    (r"(--)", "Expected a statement, but found `--`. A comment starts with `//`.", "//"),
    (r"mission\s*(:?=|:)", "The mission time is written without a sign, as in `mission 1 y;`.", " "),
    (r"import\s+([^\s;\"]+)\s*;", 'The path goes in double quotes, as in `import "rates.ft";`.', None),
    (rf"(component|eventtree)\s+{NAME}\s*(?:\(|;|$)", "Expected `{` after the head of this block.", None),
    (rf"{NAME}\s*:\s*{NAME}\s*\(\s*(?!{NAME}\s*=)([^\s,)]+)\s*[,)]", _ARGUMENT_FORM, None),
    (
        rf"{NAME}\s*(:?=|:)\s*(?:{NAME}\s+(?:and|or|xor)\b|(?:and|or|not|xor|\d+of\d+)\b)",
        f"Expected a gate type. {_GATE_FORM}",
        None,
    ),
    (rf"{NAME}\s+(?:and|or|not|xor|nand|nor|\d+of\d+)\s*(\()", f"Expected an event name. {_GATE_FORM}", None),
    (rf"{NAME}\s+(\d*\.\d[^\s;]*|\d+e-\d+)", "Expected `prob=` or `lambda=` before this number.", None),
    (rf"{NAME}\s+ccf\s+(?!\w+\s*=)([^\s;]+)", "Expected `beta=` first, as in `Cause ccf beta=0.1 A B;`.", None),
    (
        r"(?:assert\b)?[^;]*\\\w+[^;]*\)\s*(=>)\s*[\d.][^;()]*;",
        "Expected a comparison. Did you mean `>=`?",
        ">=",
    ),
    (r"(?:assert\b)?[^;]*\\\w+[^;]*\)\s*(=<)", "Expected a comparison. Did you mean `<=`?", "<="),
    (
        rf"assert\s+(!?\s*{NAME})\s*(?:;|&&|\|\||=>)",
        "Expected a query, such as `\\forall F` or `\\prob(F) < 1e-3`.",
        None,
    ),
)
_VALUE_BEFORE = re.compile(r"(?:[=<>]|\bmission\s)\s*[-+.\d][^\s;=]*\s+\Z", re.IGNORECASE)
_FOUND = re.compile(rf"{QUOTED}|\\?{BARE}|->|&&|\|\||\S")


def missing_semicolon(text: str, end: int) -> Diagnostic:
    last_word = max(0, end - 200)
    last_word += list(_FOUND.finditer(text[last_word:end]))[-1].start()
    fixes = replacement("Insert the missing `;`", Span(end, end), ";")
    return syntax_error("Expected `;` at the end of this statement.", Span(last_word, end), fixes)


def explain(error: UnexpectedInput, text: str, extent: Span) -> Diagnostic:
    """The diagnostic for a parse error. `text` is what the parser saw, and `extent` the part that the user wrote."""
    position = error.pos_in_stream if error.pos_in_stream is not None else extent.end
    accepted: set[str] = set()
    if isinstance(error, UnexpectedToken | UnexpectedCharacters) and error.interactive_parser:
        accepted = _accepted(error)
    match = _FOUND.search(text, position, extent.end) if 0 <= position < extent.end else None
    if match is None:
        return syntax_error(
            f"Expected {_expectation(accepted)}, but the statement ends.", Span(extent.end - 1, extent.end)
        )
    found, span = match.group(), Span(*match.span())
    if found in QUOTES:
        return syntax_error("This quote is not closed on its line.", Span(span.start, extent.end))
    if found == '""':
        return syntax_error("A name cannot be empty.", span)
    before = text[extent.start : span.start]
    if (
        "_SEMICOLON" in accepted
        and "GATE" not in accepted
        and found[0].isalnum()
        and not _is_rest_of_value(before, text[span.start : extent.end])
        and "\n" in before[len(before.rstrip()) :]
    ):
        return missing_semicolon(text, extent.start + len(before.rstrip()))
    if habit := _habit(text, extent, span):
        return habit
    hint, fixes = _advice(text, extent, found, span, accepted)
    return syntax_error(f"Expected {_expectation(accepted)}, but found {_shown(found)}.{hint}", span, fixes)


def _is_rest_of_value(before: str, rest: str) -> bool:
    """Whether a unit or more digits follow a number, so that a `;` between them would change it."""
    is_unit = re.match(r"(?i)(\d+|fit|fpmh|[hdys]|hrs?|yrs?|min|mo|(hour|day|week|month|year)s?)\s*;", rest)
    return bool(is_unit and _VALUE_BEFORE.search(before[-100:]))


def _habit(text: str, extent: Span, span: Span) -> Diagnostic | None:
    for pattern, message, mended in _HABITS:
        if match := re.match(pattern, text[extent.start : extent.end][:1000], re.IGNORECASE):
            place = Span(*match.span(1)).shifted(extent.start)
            if place.start <= span.end:
                title = "Remove it" if mended == " " else f"Change to `{mended}`"
                return syntax_error(message, place, replacement(title, place, mended) if mended else ())
    return None


def _accepted(error: UnexpectedToken | UnexpectedCharacters) -> set[str]:
    """The terminals that could really come next; LALR's own table lists more."""
    state = error.interactive_parser.parser_state
    table, accepted = state.parse_conf.states, set()
    for terminal in _EXPECTED:
        stack = list(state.state_stack)
        while terminal in table[stack[-1]]:
            action, rule = table[stack[-1]][terminal]
            if action.name == "Shift":
                accepted.add(terminal)
                break
            del stack[len(stack) - len(rule.expansion) :]
            stack.append(table[stack[-1]][rule.origin.name][1])
    # The parser closes a formula before it notices that nothing fits, and then only evidence could follow.
    return accepted | {"_AND"} if {"_LSQB", "RPAR"} <= accepted else accepted


def _expectation(accepted: set[str]) -> str:
    hidden = {other for key, others in _COVERED.items() if key in accepted for other in others}
    options = [phrase for key, phrase in _EXPECTED.items() if key in accepted and key not in hidden]
    if len(options) < 2:
        return options[0] if options else "the end of the statement"
    return f"{', '.join(options[:-1])} or {options[-1]}"


def _shown(found: str) -> str:
    if found.isprintable():
        return f"`{found[:40]}`"
    char = next(char for char in found if not char.isprintable())
    return f"the character U+{ord(char):04X} {unicodedata.name(char, '')}".rstrip()


def _advice(text: str, extent: Span, found: str, span: Span, accepted: set[str]) -> Advice:
    """A hint and a fix for the slips that people commonly make."""
    word = found.lower()
    written, rest = text[extent.start : span.start], text[span.start : extent.end]
    if written[-1:].isspace() and (comment := re.match(r"(--|#)(?=\s)", rest)):
        place = Span(span.start, span.start + comment.end())
        return " A comment starts with `//`.", replacement("Change to `//`", place, "//")
    if word in ("|", "&") and "\\prob" in written.lower() and re.search(r"(?<!\|)\|(?![|=])", written + rest):
        return " Write `&&` for and, and `||` for or. In `\\prob`, a single `|` means given.", ()
    if "_AND" in accepted and word in _OPERATORS:
        return _did_you_mean(_OPERATORS[word], span)
    if "_AND" in accepted and (negation := re.search(r"(?i)(?<![\\\w])not(?=\s*$)", text[: span.start])):
        return _did_you_mean("!", Span(*negation.span()))
    if "GATE" in accepted:
        subject = text[extent.start : span.start].strip()
        openings = [each for each in OPENING_KEYWORDS if each[0] == subject[:1].lower()]
        if close := closest(subject.lower(), openings, 0.75):
            return _did_you_mean(close[0], Span(extent.start, extent.start + len(subject)))
        if word in (*DATA_KEYS, "dorm"):
            return f" Write `{word}=` before the value.", ()
        if advice := gate_advice(text, span):
            return advice
    if word.startswith("\\") and word[1:] not in COMMANDS:
        close = meant_keywords(_OTHER_COMMANDS.get(word[1:], word[1:]), COMMANDS)
        return _did_you_mean("\\" + close[0], span) if len(close) == 1 else ("", ())
    before = re.search(r"(?<![\\\w])\w+(?=\s*$)", text[: span.start][-40:]) if found == "(" else None
    if before and before.group().lower() in COMMANDS:
        start = max(0, span.start - 40)
        return _did_you_mean("\\" + before.group().lower(), Span(*before.span()).shifted(start))
    if found == "," and {"NAME", "_SEMICOLON"} <= accepted:
        return _comma_advice(rest, span)
    if "_SEMICOLON" in accepted and _VALUE_BEFORE.search(written[-100:]):
        return f" A factor needs `*`, and the units are {', '.join(SHOWN_UNITS)}.", ()
    if (found in "-./'" and "NUMBER" not in accepted) or ("GATE" in accepted and word.isalpha()):
        return " A name with spaces or punctuation needs double quotes.", ()
    return "", ()


def _comma_advice(rest: str, span: Span) -> Advice:
    following = _FOUND.findall(rest[1:200])
    if following[:1] and following[0].isdigit():
        return " Inputs are separated by spaces, and a name with a comma needs double quotes.", ()
    if following[1:] and (is_keyword(following[1]) or following[2:3] == ["="]):
        return " Inputs are separated by spaces, and statements by `;`.", ()
    return " Inputs are separated by spaces.", replacement("Remove the comma", span, " ")


def _did_you_mean(text: str, span: Span) -> Advice:
    return f" Did you mean `{text}`?", replacement(f"Change to `{text}`", span, text)
