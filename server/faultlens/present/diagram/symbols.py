"""The symbols of IEC 61025, each 36 high and drawn downwards from its top centre at (0, 0)."""

from faultlens.model.graph import Event
from faultlens.present.markup import Markup, join, tag
from faultlens.syntax.keywords import SPARE_GATES

HEIGHT = 36
_AND = "M-18 36V17a18 17 0 0 1 36 0V36Z"
_OR = "M-18 36V24Q-17 8 0 0Q17 8 18 24V36Q0 26 -18 36Z"
_SHAPES = {
    "and": _AND,
    "or": _OR,
    "xor": f"{_OR}M-18 36L0 0L18 36",
    "vote": _OR,
    "not": "M0 7L17 36H-17Z",
    "nand": "M-18 36V22a18 15 0 0 1 36 0V36Z",
    "nor": "M-18 36V27Q-17 14 0 7Q17 14 18 27V36Q0 27 -18 36Z",
    "basic": "M0 0a15 15 0 0 0 0 30a15 15 0 0 0 0 -30Z",
    "undeveloped": "M0 0L20 15L0 30L-20 15Z",
    "house": "M0 0L15 11V30H-15V11Z",
    "transfer": "M0 0L18 30H-18Z",
    # A priority gate has a second line at its foot.
    "pand": f"{_AND}M-18 30H18",
    "por": f"{_OR}M-18 30Q0 20 18 30",
    "spare": "M-20 2H20V36H-20ZM-20 26H20M-7 26V36M7 26V36",
    "other": "M-20 2H20V36H-20Z",
}


def symbol(shape: str, label: str = "") -> Markup:
    bubble = tag("circle", cy=3.5, r=3.5, class_="symbol") if shape in ("not", "nand", "nor") else None
    text = tag("text", label, y=19 if shape in ("basic", "spare") else 25, class_="sign") if label else None
    return join(tag("path", d=_SHAPES[shape], class_=f"symbol {shape}"), bubble, text)


def vote_label(comparison: str, k: int, inputs: int) -> str:
    signs = {">=": "≥", "<=": "≤", "==": "="}
    return f"{k}/{inputs}" if comparison == ">=" and inputs < 100 else f"{signs.get(comparison, comparison)}{k}"


def event_symbol(event: Event, *, signed: bool = True) -> Markup:
    if event.kind == "gate":
        is_vote = event.operator == "vote"
        return symbol(event.operator, vote_label(event.comparison, event.k, len(event.inputs)) if is_vote else "")
    if event.kind == "dynamic":
        is_spare = event.operator in SPARE_GATES
        return symbol("spare", event.operator.upper().replace("SPARE", "SP")) if is_spare else symbol(event.operator)
    if event.kind == "house":
        return symbol("house", str(int(event.state)) if signed else "")
    if event.kind == "basic":
        # An event that has no statement has not been developed.
        return symbol("basic" if event.declared else "undeveloped", "CC" if event.operator and signed else "")
    return symbol("other", event.operator.upper() or "?")
