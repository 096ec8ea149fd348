"""The plain records that pass between the sources, the store, the campaign and the reports.

Dates are `YYYY-MM-DD` and times are ISO 8601 in UTC. An unknown value is None.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from boundsdb._core.bound_records import Answer, LowerFrom, OptimalBy

Offsets = NDArray[np.int64]
"""A tuple's elements less its first: ascending from 0."""

Origin = Literal["published", "imported", "bundled", "found"]
"""A tuple came from the site, from a user's file, with the package, or from a run."""

RunStatus = Literal["running", "finished", "interrupted", "failed"]

TABLE_END = 5000
"""The published table has every k up to here, and few past it."""

UNPUBLISHED_MARK = "# Not published, found with boundsdb: k = "
"""How our own b-file lists the rows that must not come back as published ones."""


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def today() -> str:
    return now()[:10]


def least(*diameters: int | None) -> int | None:
    return min((diameter for diameter in diameters if diameter is not None), default=None)


@dataclass(frozen=True)
class Source:
    """Something that was imported. `as_of` is the date of its figures, if it is the whole table."""

    location: str
    sha256: str
    as_of: str | None = None


@dataclass(frozen=True)
class ImportedSource:
    """A source in a store: the claims that it makes, and the tuples that came from it.

    `retracted` is the time since which its claims do not count.
    """

    id: int
    location: str
    sha256: str
    as_of: str | None
    imported: str
    claims: int
    tuples: int
    retracted: str | None
    units: int = 0  # Of exhaustive searches, on its word.


@dataclass(frozen=True)
class Claim:
    """A published diameter, for which we may hold no tuple."""

    k: int
    diameter: int
    by: str | None = None
    date: str | None = None
    comment: str | None = None
    optimal: bool = False


@dataclass(frozen=True)
class Task:
    """A piece of search as plain data: with its parents' elements, all that a worker needs.

    Each target is (k, stored, published, enough): diameters that steer the search, or None.
    `parents` are the digests of the seed tuples. Once the task has run, `budget` is the work that
    it did.
    """

    method: str
    parameters: Mapping[str, Any]
    targets: tuple[tuple[int, int | None, int | None, int | None], ...]
    parents: tuple[str, ...]
    seed: int
    budget: int
    version: str
    solver_version: int

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Task":
        """Read what JSON made of `vars(task)`."""
        targets = tuple(map(tuple, fields["targets"]))
        return cls(**{**fields, "targets": targets, "parents": tuple(fields["parents"])})


Classes = NDArray[np.int64]
"""Rows (p, r), ascending in p: the class r modulo the prime p."""


@dataclass(frozen=True, eq=False)
class Certificate:
    """A sieve that is said to leave k of the even integers from 0 to `diameter`.

    An odd prime p <= k strikes its row of `classes`. With no row it strikes the v for which p
    divides 2v + b, where b is the first of `centres` if p is 1 mod 4, and else the second.

    A *short* one has `up_to`. A prime past that strikes nothing unless it has a row, and the first
    k survivors are said to miss some class of it all the same.
    """

    k: int
    diameter: int
    centres: tuple[int, int]
    classes: Classes
    up_to: int | None = None

    @property
    def reach(self) -> int:
        """The primes up to here strike, even with no row."""
        return self.k if self.up_to is None else min(self.up_to, self.k)


@dataclass(frozen=True, eq=False)
class Submission:
    """Integers said to be a tuple, not yet verified, and where they came from.

    `elements` may be a certificate in their place. A `witness` names classes that they are said to
    miss: as rows, or as a sieve of their offsets.

    `k` and `diameter` are as stated, if at all. `run` is a run's key, and `parents` are the digests
    of the tuples that this one descends from. Only a copy from another store has `recorded` and
    `beat` already, and a `shift` that takes its elements back to where they first stood.
    """

    label: str
    elements: Sequence[int] | Offsets | Certificate
    k: int | None = None
    diameter: int | None = None
    by: str | None = None
    date: str | None = None
    comment: str | None = None
    origin: Origin = "imported"
    source: Source | None = None
    task: Task | None = None
    run: str | None = None
    parents: tuple[str, ...] = ()
    recorded: str | None = None
    beat: int | None = None
    advice: str = ""  # Follows the reason, if the verifier refuses it.
    witness: Classes | Certificate | None = None
    shift: int = 0


@dataclass(frozen=True)
class Bound:
    """What a store knows of one k: lower <= H(k) <= diameter.

    `by`, `date`, `method` and `run` are those of `diameter`, unless a larger k implies that.
    With `verified_for_release`, the tuple of `verified` or of `implied_from` passed the verifier of
    that release, and has not been checked in this store.
    """

    k: int
    diameter: int
    verified: int | None
    published: int | None
    improvement: int | None
    optimal: bool
    by: str | None
    date: str | None
    method: str | None
    run: int | None
    lower: int | None = None
    lower_from: LowerFrom | None = None
    optimal_by: OptimalBy | None = None
    implied_from: int | None = None
    verified_for_release: str | None = None


@dataclass(frozen=True)
class Entry:
    """A line of history: a claim, or the arrival of a verified tuple.

    `beat` is the best bound known for k on arrival, if this one was narrower. `digest` names the
    tuple in every store, and `first` is the least element that it came with. A claim that is
    `retracted`, or `ruled_out` by a lower bound, does not count. Nor does a tuple with a `fault`:
    it was `verified_for_release`, and then failed its check in this store.
    """

    k: int
    diameter: int
    origin: Origin | Literal["claim"]
    recorded: str
    by: str | None
    date: str | None
    comment: str | None
    source: str | None
    sha256: str | None
    optimal: bool = False
    digest: str | None = None
    first: int | None = None
    mirrored: bool = False
    method: str | None = None
    run: int | None = None
    task: int | None = None
    seed: int | None = None
    budget: int | None = None
    version: str | None = None
    beat: int | None = None
    parents: tuple[str, ...] = ()
    retracted: bool = False
    ruled_out: bool = False
    verified_for_release: str | None = None
    fault: str | None = None


@dataclass(frozen=True)
class Run:
    """One call of `improve`. It stored `tuples` tuples, and beat the best bound at `records` k."""

    id: int
    status: RunStatus
    started: str
    ended: str | None
    by: str
    method: str
    k: str
    seed: int
    parameters: Mapping[str, Any]
    version: str
    tuples: int
    records: int


@dataclass(frozen=True)
class CreditedBound:
    """The bound for one k, and the entry of its narrowest tuple, if one is stored."""

    bound: Bound
    best: Entry | None
    answer: Answer
