"""From the BDD of a function to the ZDD of its minimal satisfying sets."""

from collections.abc import Sequence

from oxidd.zbdd import ZBDDFunction, ZBDDManager

from faultlens.engines.bdd.flat import Flat, flatten
from faultlens.engines.kernel import calls
from faultlens.engines.recursion import allow_recursion

# Below this many nodes, calling the kernel or starting a manager costs more than it saves.
_KERNEL_FROM, _NATIVE_FROM = 30, 1500


def zdd_manager(levels: int, nodes: int, most_nodes: int) -> ZBDDManager:
    manager = ZBDDManager(most_nodes + 4 * levels, min(max(nodes, 1 << 12), 1 << 21), 1)
    manager.add_vars(levels)
    return manager


def minimal_sets(bdd: Flat, levels: int, most_nodes: int, *, monotone: bool) -> Flat:
    is_large = len(bdd.levels) >= _KERNEL_FROM
    if is_large and (found := calls.minimal_sets(bdd[:3], bdd.root, levels, most_nodes, monotone=monotone)):
        return Flat(*found[0], found[1])
    if not monotone or len(bdd.levels) < _NATIVE_FROM:
        return _without_supersets(bdd, levels)
    manager = zdd_manager(levels, len(bdd.levels), most_nodes)
    # In a monotone function, a minimal set of the high branch that holds one of the low branch equals it.
    makers = [manager.singleton(level).make_node for level in range(levels)]
    sets = [manager.empty(), manager.base()]
    for level, high, low in bdd.nodes():
        below = sets[low]
        sets.append(makers[level](sets[high] - below, below))
    return flatten(sets[bdd.root], sets[0], sets[1])


def to_native(zdd: Flat, manager: ZBDDManager) -> ZBDDFunction:
    sets = [manager.empty(), manager.base()]
    for level, high, low in zdd.nodes():
        sets.append(manager.singleton(level).make_node(sets[high], sets[low]))
    return sets[zdd.root]


def _without_supersets(bdd: Flat, level_count: int) -> Flat:
    """The minimal sets by Rauzy's algorithm, which oxidd lacks. It is faster on plain lists than on oxidd's nodes."""
    levels, highs, lows = [level_count] * 2, [0, 0], [0, 0]
    unique: list[dict[int, int]] = [{} for _ in range(level_count)]
    # For each family, what is left of it without the supersets of another. Small tables stay in the processor's cache.
    known: list[dict[int, int]] = [{}, {}]

    def make(level: int, high: int, low: int) -> int:
        if not high:
            return low
        node = unique[level].setdefault(high << 32 | low, len(levels))
        if node == len(levels):
            levels.append(level)
            highs.append(high)
            lows.append(low)
            known.append({})
        return node

    def without(sets: int, subsets: int) -> int:
        level = levels[sets]
        while levels[subsets] < level:
            subsets = lows[subsets]
        if not subsets:
            return sets
        if subsets == 1 or sets == subsets:
            return 0
        results = known[sets]
        if subsets in results:
            return results[subsets]
        high = old_high = highs[sets]
        low = old_low = lows[sets]
        rest = subsets
        if levels[subsets] == level:
            high, rest = without(high, highs[subsets]), lows[subsets]
        if rest:
            high, low = high and without(high, rest), low and without(low, rest)
        result = results[subsets] = sets if high == old_high and low == old_low else make(level, high, low)
        return result

    allow_recursion(2 * level_count)
    minimal = [0, 1]
    for level, high, low in bdd.nodes():
        high, low = minimal[high], minimal[low]
        if high and high != low:
            low = make(level, without(high, low) if low else high, low)
        minimal.append(low)
    return _reachable(levels, highs, lows, minimal[bdd.root])


def _reachable(levels: Sequence[int], highs: Sequence[int], lows: Sequence[int], root: int) -> Flat:
    reached, kept = {root}, []
    for node in range(root, 1, -1):
        if node in reached:
            reached.update((highs[node], lows[node]))
            kept.append(node)
    kept.reverse()
    new = {node: place for place, node in enumerate([0, 1, *kept])}
    return Flat([levels[n] for n in kept], [new[highs[n]] for n in kept], [new[lows[n]] for n in kept], new[root])
