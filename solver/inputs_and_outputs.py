"""What every method is asked, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Offsets = NDArray[np.int64]

StopFlag = NDArray[np.uint8]
"""One byte. Another thread sets it to end a search early."""


class Target(NamedTuple):
    """One k to work on, with the diameters that steer the work. Any of them may be unknown."""

    k: int
    stored: int | None = None  # Only a narrower tuple is returned.
    published: int | None = None  # The k gets more attention until this is reached.
    enough: int | None = None  # Work on the k stops here.

    @property
    def is_behind(self) -> bool:
        return self.published is not None and (self.stored is None or self.published < self.stored)


class SieveCertificate(NamedTuple):
    """A tuple given by its classes, with the fields of a certificate."""

    k: int
    diameter: int
    centres: tuple[int, int]
    classes: NDArray[np.int64]  # Rows (p, r), for the primes that do not follow the centres.
    up_to: int | None = None


class Find(NamedTuple):
    elements: Offsets | SieveCertificate
    seeds: tuple[int, ...] = ()  # The indices of the seed tuples that it descends from.

    @property
    def k(self) -> int:
        return (
            self.elements.k if isinstance(self.elements, SieveCertificate) else len(self.elements)
        )

    @property
    def diameter(self) -> int:
        elements = self.elements
        return elements.diameter if isinstance(elements, SieveCertificate) else int(elements[-1])


class Outline(NamedTuple):
    """A start for a large k, but for the width of its window."""

    first: int
    centres: tuple[int, int]
    ruled: int  # The primes up to here strike their own class,
    classes: tuple[tuple[int, int], ...]  # but for these, which strike a class of x.


class RankedStart(NamedTuple):
    kind: str
    promise: int  # Higher is better, among the starts of one kind.
    outline: Outline


@dataclass(frozen=True)
class Outcome:
    """`reached` has the least diameter seen for each k, news or not. It only steers the plan."""

    finds: list[Find] = field(default_factory=list)
    iterations: int = 0
    sweeps: int = 0
    moves: int = 0
    reached: Mapping[int, int] = field(default_factory=dict)
    ranked_starts: list[RankedStart] = field(default_factory=list)


def never_stop() -> StopFlag:
    return np.zeros(1, np.uint8)
