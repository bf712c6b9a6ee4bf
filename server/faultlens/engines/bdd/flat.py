"""Decision diagrams as flat arrays: the form in which all passes take them, and how to read one out of oxidd."""

import io
import os
from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from faultlens.engines.kernel import calls
from faultlens.tuples import NamedTuple

# Below this many nodes, walking them beats exporting them.
_EXPORT_FROM = 3000
_TO_COMMAS = bytes.maketrans(b" \n", b",,")


class Flat(NamedTuple):
    """Nodes 0 and 1 are the terminals; node n is entry n - 2 of the arrays and follows its children."""

    levels: Sequence[int]
    highs: Sequence[int]
    lows: Sequence[int]
    root: int

    def nodes(self) -> Iterator[tuple[int, int, int]]:
        return zip(self.levels, self.highs, self.lows, strict=True)


class Built(NamedTuple):
    """The diagrams of a circuit's roots."""

    # The variable's node at each level.
    order: list[int]
    # Given the places of some roots, one set of arrays for them all, and the node of each.
    flat: Callable[[Sequence[int]], tuple[Flat, list[int]]]


def junction(count: int, *, conjunction: bool) -> Flat:
    """The BDD of an AND or an OR of all the levels."""
    chain = [int(conjunction), *range(2, count + 1)]
    rest = [int(not conjunction)] * count
    highs, lows = (chain, rest) if conjunction else (rest, chain)
    return Flat(range(count - 1, -1, -1), highs, lows, count + 1)


def flatten(function: Any, zero: Any, one: Any) -> Flat:
    """Reads a BDD or a ZDD, given its manager's terminals."""
    return flatten_shared([function], zero, one)[0]


def flatten_shared(functions: Sequence[Any], zero: Any, one: Any) -> tuple[Flat, list[int]]:
    """One set of arrays for several functions, and the root of each. Its own root is the first's."""
    large = any(each.node_count() >= _EXPORT_FROM for each in functions[-3:])
    if large and os.name == "posix" and os.path.isdir("/dev/fd"):
        try:
            return _export(functions)
        except (OSError, ValueError):
            pass  # no room for the file, or a layout that this code does not know
    return _walk(functions, zero, one)


def _walk(functions: Sequence[Any], zero: Any, one: Any) -> tuple[Flat, list[int]]:
    numbers = {zero: 0, one: 1}
    levels, highs, lows = array("i"), array("i"), array("i")
    stack = list(functions)
    while stack:
        if len(stack) <= len(functions) and stack[-1] in numbers:
            stack.pop()
            continue
        high, low = stack[-1].cofactors()
        high_number, low_number = numbers.get(high), numbers.get(low)
        if high_number is None or low_number is None:
            stack.append(high if high_number is None else low)
            continue
        node = stack.pop()
        numbers[node] = len(numbers)
        levels.append(node.node_level())
        highs.append(high_number)
        lows.append(low_number)
    roots = [numbers[each] for each in functions]
    return Flat(levels, highs, lows, roots[0]), roots


def _export(functions: Sequence[Any]) -> tuple[Flat, list[int]]:
    """Through oxidd's DDDMP text, in a file without a name, which a killed worker cannot leave behind."""
    import tempfile

    with tempfile.TemporaryFile() as file:
        functions[0].manager.export_dddmp(f"/dev/fd/{file.fileno()}", functions, ascii=True)
        file.seek(0)
        header = {}
        for line in file:
            key, *words = line.split()
            header[key] = words
            if key == b".nodes":
                break
        terminals = [file.readline().split()[:2] for _ in range(2)]
        if terminals not in ([[b"1", b"F"], [b"2", b"T"]], [[b"1", b"E"], [b"2", b"B"]]):
            raise ValueError("unexpected terminals")
        # The file numbers nodes from 1, and variables among those that the function uses.
        level_of = [int(each) for each in header[b".ids"]]
        text = file.read()
    roots = [int(each) - 1 for each in header[b".rootids"]]
    columns = calls.read_nodes(text, level_of, int(header[b".nnodes"][0]) - 2) or _read_nodes(text, level_of)
    return Flat(*columns, roots[0]), roots


def _read_nodes(text: bytes, level_of: Sequence[int]) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
    import json

    levels, highs, lows = array("i"), array("i"), array("i")
    file = io.BytesIO(text)
    while chunk := (file.read(1 << 20) + file.readline()).removesuffix(b".end\n").rstrip():
        numbers = json.loads(b"[" + chunk.translate(_TO_COMMAS) + b"]")
        levels.extend([level_of[each] for each in numbers[1::4]])
        highs.extend([each - 1 for each in numbers[2::4]])
        lows.extend([each - 1 for each in numbers[3::4]])
    return levels, highs, lows
