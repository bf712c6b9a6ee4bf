"""Applies a fix as an editor would."""


def apply_edits(text, edits):
    pieces = []
    position = 0
    for (start, end), new in sorted(edits):
        pieces += (text[position:start], new)
        position = end
    return "".join([*pieces, text[position:]])
