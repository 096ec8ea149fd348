"""What the exhaustive search is asked, how it is cut into units, and its answer. Loads no Numba."""

from typing import NamedTuple

SEARCH_VERSION = 1
"""Raised whenever a unit would count other nodes, or a cursor would mean another place."""

LARGEST_DIAMETER = 3200

LARGEST_LANE = 61
"""The largest prime whose classes fit in a word."""

ENDS = 16
"""The end rule uses the lower bounds of at most so many smaller k."""

BRANCHES, HANDOVERS = 32, 2**32
"""A cursor is a root, a class of the prime after it, and the deep searches completed there."""


class Cut(NamedTuple):
    """A *root* is a class for each odd prime up to `up_to`, and so one residue r modulo their
    product. Unit u holds the roots with r = u modulo `units`, which is a power of two.
    """

    up_to: int
    units: int


class Question(NamedTuple):
    """Is there an admissible set of k even integers whose ends are 0 and `diameter`?

    `ends[j - 1]` is a lower bound on H(k - j), and the answer rests on each. There may be none.
    """

    k: int
    diameter: int
    ends: tuple[int, ...] = ()

    @property
    def cut(self) -> Cut:
        """It follows from k and the diameter alone, so that all stores cut alike."""
        if self.k < 2 or self.diameter not in range(2, LARGEST_DIAMETER + 1, 2):
            raise ValueError(f"{self} is out of the search's reach")
        if self.k < LARGEST_LANE:
            return Cut(max(p for p in (2, 3, 5, 7, 11) if p <= self.k), 1)
        return next(cut for diameter, cut in _CUTS if self.diameter >= diameter)


_CUTS = (
    (3000, Cut(19, 1024)),
    (2440, Cut(19, 256)),
    (1900, Cut(17, 256)),
    (1420, Cut(13, 32)),
    (1000, Cut(11, 4)),
    (0, Cut(11, 1)),
)
"""From each diameter up. The fourth prime after `up_to` is the first in the lanes, and these are
the widths past which too many of its classes would meet those of the fifth twice."""


class Stretch(NamedTuple):
    """What one call did of a unit. It goes on from `cursor`, which is None once it is searched out.

    However a unit is broken into stretches, their `nodes` and their `tuples` add up the same.
    """

    cursor: int | None
    nodes: int
    tuples: list[tuple[int, ...]]


class Sample(NamedTuple):
    """The cost of a whole question on one core, scaled up from about so many of its `roots`."""

    nodes: float
    seconds: float
    roots: float
