"""Graph searches with explicit stacks, so that depth costs no recursion."""

from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reachable(roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> list[T]:
    """The roots and all that they lead to, breadth first."""
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for node in found:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def components(roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> Iterator[list[T]]:
    """Strongly connected components (Tarjan), each after those it reaches, its members in post-order."""
    finished = 1 << 62
    low: dict[T, int] = {}
    waiting: list[T] = []
    for root in roots:
        if root in low:
            continue
        low[root] = len(low)
        path = [(root, low[root], len(waiting), iter(successors(root)))]
        while path:
            node, number, mark, remaining = path[-1]
            for successor in remaining:
                reached = low.get(successor)
                if reached is None:
                    reached = low[successor] = len(low)
                    path.append((successor, reached, len(waiting), iter(successors(successor))))
                    break
                if reached < low[node]:
                    low[node] = reached
            else:
                path.pop()
                waiting.append(node)
                if low[node] == number:
                    component = waiting[mark:]
                    del waiting[mark:]
                    for member in component:
                        low[member] = finished
                    yield component
                elif low[node] < low[path[-1][0]]:
                    low[path[-1][0]] = low[node]


def cycles(graph: Mapping[T, Sequence[T]]) -> list[list[T]]:
    """The components that hold a cycle."""
    inner = {node: successors for node, successors in graph.items() if successors}
    # What no cycle leads to is peeled off first, which is quicker and mostly leaves nothing.
    entering = Counter(chain.from_iterable(inner.values()))
    free = [node for node in inner if node not in entering]
    for node in free:
        for successor in inner.pop(node):
            if successor in inner:
                entering[successor] -= 1
                if not entering[successor]:
                    free.append(successor)
    found = components(inner, lambda node: filter(inner.__contains__, inner[node]))
    return [members for members in found if len(members) > 1 or members[0] in graph[members[0]]]


def shortest_cycle(
    start: T, first_steps: Iterable[T], successors: Callable[[T], Iterable[T]], within: Container[T]
) -> list[T]:
    """The nodes of a shortest way from `start` back to it, `start` first; empty where there is none."""
    previous = {step: start for step in first_steps if step in within}
    queue = list(previous)
    for node in queue:
        if node == start:
            path = [previous[start]]
            while path[-1] != start:
                path.append(previous[path[-1]])
            return path[::-1]
        for successor in successors(node):
            if successor in within and successor not in previous:
                previous[successor] = node
                queue.append(successor)
    return []
