"""Steps for a crew's helpers to load. An item is a number, a folder, and the id of the process that leads."""

import os
import time


def meet(item):
    """Waits until two processes have an item each."""
    (item[1] / str(os.getpid())).touch()
    deadline = time.monotonic() + 60
    while len(os.listdir(item[1])) < 2 and time.monotonic() < deadline:
        time.sleep(0.01)
    return item, os.getpid()


def square(item):
    return (item[0] ** 2, *item[1:]), (item[0] ** 2, os.getpid())


def die_in_a_helper(item):
    if os.getpid() != item[2]:
        os._exit(1)
    return item, item[0]


def refuse_from_four(item):
    if item[0] >= 4:
        raise ValueError(f"item {item[0]}")
    return item, None
