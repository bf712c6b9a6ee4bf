"""The kernel's functions on finished diagrams. Each gives None where there is no kernel."""

from array import array
from collections.abc import Sequence

from faultlens.engines.context import LimitReached
from faultlens.engines.kernel import loading, memory
from faultlens.engines.kernel.memory import integers, start_of

Columns = tuple[Sequence[int], Sequence[int], Sequence[int]]

NO_ROOM, PAUSED = -1, -3
_MOST_NODES = 2**31 - 1
# The first try has room for `_FIRST_ROOM` nodes for each of the BDD's, and each later one for `_GROWTH` times more.
_FIRST_ROOM, _GROWTH = 4, 4
# A try ends once it has computed so many times the results that its cache holds.
_PATIENCE = 16


def minimal_sets(
    bdd: Columns, root: int, level_count: int, most_nodes: int, *, monotone: bool
) -> tuple[Columns, int] | None:
    """From the levels, highs and lows of a BDD to those of a ZDD, and its root. A node takes 32 bytes."""
    library = loading.kernel()
    if isinstance(library, OSError):
        return None
    columns = [integers(each) for each in bdd]
    count, most_nodes = min(map(len, columns)), max(2, min(most_nodes, _MOST_NODES))
    capacity, new_root = min(_FIRST_ROOM * count + 2, most_nodes), array("i", [root])
    while True:
        patience = _PATIENCE * capacity if capacity < most_nodes else 2**62
        room = memory.zeros(library.minimal_sets_room(count, level_count, capacity), all_used=True)
        diagram = *map(start_of, columns), count, start_of(new_root), level_count
        kept = library.minimal_sets(*diagram, monotone, start_of(room), capacity, patience)
        if kept >= 0:
            levels, highs, lows = (memory.read_integers(room, kept * column, kept) for column in range(3))
            return (levels, highs, lows), new_root[0]
        if kept != NO_ROOM:
            raise ValueError("the kernel was given a diagram that is not ordered")
        if capacity == most_nodes:
            raise LimitReached(f"the diagram of the sets outgrew {most_nodes:,} nodes")
        capacity = min(_GROWTH * capacity, most_nodes)


def read_nodes(text: bytes, level_of: Sequence[int], count: int) -> Columns | None:
    """The levels, highs and lows of the inner nodes in the text of a DDDMP file."""
    library = loading.kernel()
    if isinstance(library, OSError):
        return None
    known, (levels, highs, lows) = array("i", level_of), (array("i", [0]) * count for _ in range(3))
    if (
        library.read_nodes(text, len(text), start_of(known), len(known), *map(start_of, (levels, highs, lows)), count)
        < 0
    ):
        raise ValueError("unexpected nodes")
    return levels, highs, lows
