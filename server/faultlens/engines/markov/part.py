"""A dynamic part, without names and without data. Each number in it is an index into a separate list."""

from enum import Enum, auto

from faultlens.tuples import NamedTuple

# In place of an index: a number that is 0, or a node that there is not.
NONE = -1

# The value of a node is odd while it is failed. The other bits are what it remembers.
WORKING, FAILED = 0, 1
# A node that can no longer fail, and one that nothing reads any more.
NEVER, GONE = -2, -4
# A leaf that waits for its test, and one that is under repair.
HIDDEN, MENDING = 3, 5
# A repaired leaf with a `Clock.share`. It has failed once, so it is known to be among those that do fail.
PRONE = 2

State = tuple[int, ...]


class Op(Enum):
    LEAF = auto()
    AT_LEAST = auto()
    PAND = auto()
    POR = auto()
    # Its value is twice the place of the input that it uses.
    SPARE = auto()
    # It follows its input, a moment later.
    FORCED = auto()
    # Spare gates set it, when they take a spare or put it to work.
    FLAG = auto()
    # These never fail, but forbid some failures of their inputs.
    SEQ = auto()
    MUTEX = auto()


class Clock(NamedTuple):
    """How a leaf fails and is repaired."""

    rate: int = NONE
    # Its rate until the flag `Node.awake` is set.
    waiting: int = NONE
    phases: int = 1
    # The probabilities of being failed from the start, and of not being so. Such a leaf has no rate.
    start: tuple[int, ...] = ()
    # Whether it stands for the draw of a `pdep`, which is in no cut set.
    is_coin: bool = False
    # In a common cause: the probabilities that it is among those that fail by this law, and that it is not.
    share: tuple[int, ...] = ()
    # Its place in `Part.tests`, and the rate of the failures that no test finds.
    test: int = NONE
    unseen: int = NONE
    # None where what a test finds is mended at once.
    repair: int | None = NONE
    # Whether its failing adds to a frequency.
    is_counted: bool = True

    @property
    def is_mended(self) -> bool:
        return self.test != NONE or self.repair != NONE

    @property
    def when_mended(self) -> int:
        return PRONE if self.share else WORKING

    @property
    def when_tested(self) -> int:
        """The value that a leaf takes when a test finds its hidden failure."""
        return self.when_mended if self.repair is None else MENDING


class Node(NamedTuple):
    op: Op
    inputs: tuple[int, ...] = ()
    k: int = 0
    # A leaf without a clock fails only if it is in `Part.supposed`.
    clock: Clock | None = None
    # Of a leaf or a spare gate inside a spare: the flag that says that the spare is at work.
    awake: int = NONE
    # For each input of a spare gate: the flag that says that some gate has taken it, and the one that wakes it.
    taken: tuple[int, ...] = ()
    wakes: tuple[int, ...] = ()


class Part(NamedTuple):
    nodes: tuple[Node, ...]
    # The nodes that the rest of the model reads. A vector has a bit for each, which is set while it is failed.
    outputs: tuple[int, ...]
    # The interval of each proof test, and its first time.
    tests: tuple[tuple[int, int], ...] = ()
    # The leaves that fail just after the start, one after another.
    supposed: tuple[int, ...] = ()

    @property
    def clocks(self) -> dict[int, Clock]:
        return {place: node.clock for place, node in enumerate(self.nodes) if node.clock}

    @property
    def is_lasting(self) -> bool:
        """Whether all that has failed stays failed."""
        return not any(clock.is_mended for clock in self.clocks.values())

    @property
    def depth(self) -> int:
        """The most steps that it takes to reach any state."""
        return sum(clock.phases for clock in self.clocks.values())

    def vector(self, state: State) -> int:
        return sum([(state[node] & 1) << bit for bit, node in enumerate(self.outputs)])
