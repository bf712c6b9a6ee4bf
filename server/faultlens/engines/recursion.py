"""Room for the few algorithms that recurse once for each variable."""

import sys


def allow_recursion(depth: int) -> None:
    """Calls between Python functions use no native stack, so only the interpreter's counter needs room."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), depth + 1000))
