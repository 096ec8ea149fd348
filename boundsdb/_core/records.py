"""The plain records that pass between the sources, the store, the campaign and the reports.

Dates are `YYYY-MM-DD` and times are ISO 8601 in UTC. An unknown value is None.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from boundsdb._core.limits import MAX_LISTED

Offsets = NDArray[np.int64]
"""A tuple's elements less its first: ascending from 0."""

Origin = Literal["published", "imported", "bundled", "found"]
"""A tuple came from the site, from a user's file, with the package, or from a run."""

USERS_ORIGINS = ("found", "imported")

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


def beaten(diameter: int, known: int | None) -> int | None:
    """The known bound, if there is one and the diameter is narrower."""
    return known if known and diameter < known else None


def gain(diameter: int | None, known: int | None) -> int | None:
    """By how much the diameter is narrower, if it is."""
    return known - diameter if diameter and known and diameter < known else None


@dataclass(frozen=True)
class Source:
    """Something that was imported. `as_of` is the date of its figures, if it is the whole table."""

    location: str
    sha256: str
    as_of: str | None = None


@dataclass(frozen=True)
class ImportedSource:
    """Something that was imported into a store.

    Attributes:
        id: Its number in this store.
        location: Its path or address.
        sha256: The checksum of its content.
        as_of: The date of its figures, if it is the whole published table.
        imported: The time of its import.
        claims: How many diameters it claims.
        tuples: How many tuples came from it.
        retracted: The time since which its claims and refutations do not count.
        units: How many units of exhaustive searches came from it.
    """

    id: int
    location: str
    sha256: str
    as_of: str | None
    imported: str
    claims: int
    tuples: int
    retracted: str | None
    units: int = 0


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
    """A sieve that is said to leave k of the even integers v from 0 to the diameter.

    Each odd prime p <= k strikes one class. That is its row of `classes`, or with no row the v for
    which p divides 2v + b, where b is its centre. The tuple is the first k survivors.

    Attributes:
        k: The size of the tuple.
        diameter: The bound that it proves.
        centres: The b of the primes that are 1 mod 4, and that of the primes that are 3 mod 4.
        classes: A NumPy array of rows (p, r): the prime p strikes the class r.
        up_to: Set only in a short certificate. A prime past it strikes only if it has a row.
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
    of the tuples that this one descends from. A copy from another store has `recorded` already,
    its `key`, the store that it is `merged_from`, and a `shift` that takes its elements back to
    where they first stood. `method` is that of a tuple with no task. It is `signed` if `by` is the
    name that the user gave.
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
    method: str | None = None
    key: str | None = None
    merged_from: Source | None = None
    signed: bool = False


@dataclass(frozen=True)
class Entry:
    """A line of the history for one k: a claim, or the arrival of a verified tuple.

    Attributes:
        k: The size of the tuple.
        diameter: Its diameter.
        origin: `claim`. Or a tuple came from the site (`published`), a file (`imported`), the
            package (`bundled`) or a run (`found`).
        recorded: When it was stored.
        by: Its finder.
        date: The day on which it was found.
        comment: Its comment.
        source: The path or address that it came from.
        sha256: The checksum of that source.
        optimal: Whether the claim is marked optimal.
        digest: The tuple's name, which is the same in every store.
        first: The least element that the tuple came with.
        mirrored: Whether it came as the mirror image of the form that is stored.
        method: The method that found it.
        run: The number of that run.
        task: The number of that task.
        seed: The task's random seed.
        budget: The task's iterations.
        version: The release of boundsdb that ran the task.
        beat: The best bound that was known before it, if it was a record.
        parents: The digests of the tuples that it descends from.
        retracted: Whether the claim's source or its merge is retracted.
        ruled_out: Whether a lower bound rules the claim out.
        verified_for_release: The release that verified its large record, if you have not.
        fault: Why a large record, or the tuple of a claim, failed the verifier here.
        as_of: The last day on which we read the claim in the published table.
        from_k: Set for a part of a larger tuple, whose entry this otherwise is: its size.
        start: How many elements of that tuple come before the part.
        merged_from: The store that a merge took it from.
        key: The name of a user's finding, which is the same in every store.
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
    as_of: str | None = None
    from_k: int | None = None
    start: int | None = None
    merged_from: str | None = field(default=None, compare=False)
    key: str | None = None

    @property
    def is_users(self) -> bool:
        """Whether it is a tuple that was found in this store, or imported into it."""
        return self.origin in USERS_ORIGINS

    @property
    def when(self) -> tuple[str, str]:
        """Its place in time. With no date, it is no later than the day on which it was read."""
        return self.date or min(self.recorded[:10], self.as_of or self.recorded), self.recorded


def is_unlisted(entry: Entry) -> bool:
    """Whether its tuple is too large to list, or rests on a large record, which is slow to."""
    return entry.k > MAX_LISTED or bool(entry.verified_for_release)


@dataclass(frozen=True)
class Run:
    """One call of `improve` or `prove`.

    Attributes:
        id: Its number in this store.
        status: `running`, `finished`, `interrupted` or `failed`. A killed run is interrupted.
        started: When its search began.
        ended: When it ended.
        by: Who gets the credit, if a name was given.
        method: Its method, which for `prove` is `exhaustive`.
        k: Its k, as a spec.
        seed: Its random seed.
        parameters: Its other options.
        version: The release of boundsdb that ran it.
        tuples: How many tuples it stored.
        records: At how many k it found a record.
    """

    id: int
    status: RunStatus
    started: str
    ended: str | None
    by: str | None
    method: str
    k: str
    seed: int
    parameters: Mapping[str, Any]
    version: str
    tuples: int
    records: int


@dataclass(frozen=True)
class Verdict:
    """What the verifier says of a tuple or a file, and how an admissible tuple compares.

    Attributes:
        source: The file, and which of its tuples this is.
        admissible: Whether it passed.
        k: Its size, if it passed.
        diameter: Its diameter, if it passed.
        reason: Why it did not.
        prime: The prime whose classes it fills, if that is the reason.
        published: The least published diameter that counts.
        best: The diameter of the best tuple for its k, in the store or the bundled data.
        record: Whether it is narrower than `known`.
        known: The best upper bound that was known before, from any source.
        implied_from: The larger k that implies the upper bound, if one does.
        whose: Whose bound `known` is, in words.
        title: The file's title, which was passed over.
        unchecked: The file's other lists of integers, by name, and any remarks in its table.
    """

    source: str
    admissible: bool
    k: int | None = None
    diameter: int | None = None
    reason: str | None = None
    prime: int | None = None
    published: int | None = None
    best: int | None = None
    record: bool = False
    known: int | None = None
    implied_from: int | None = None
    whose: str | None = None
    title: str | None = None
    unchecked: tuple[str, ...] = ()
