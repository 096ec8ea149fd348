"""The plain records of upper and lower bounds. docs/mathematics/bounds.md has the rules."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple

from boundsdb._core.records import Entry, beaten

UpperFrom = Literal["tuple", "larger tuple", "claim", "larger claim"]

Basis = Literal["search", "imported search", "published"]
"""A lower bound rests on our searches alone, on another store's too, or on a published figure."""

LowerFrom = Literal[
    Basis, "split of search", "split of imported search", "split of published", "large sieve"
]

OptimalBy = Literal["search", "source", "bounds"]
"""The two sides meet by exhaustive searches, by a source's mark, or otherwise."""


class Implied(NamedTuple):
    """H(k) <= diameter, by a tuple or a claim of the size `from_k`."""

    k: int
    diameter: int
    from_k: int


class LowerBound(NamedTuple):
    """H(k) >= diameter. If it is `marked`, a source calls it optimal.

    `files` are the names of the user's imported files that it rests on.
    """

    k: int
    diameter: int
    basis: LowerFrom
    credit: str | None = None
    marked: bool = False
    files: tuple[str, ...] = ()


@dataclass(frozen=True)
class Bound:
    """All that is known of one k: lower <= H(k) <= diameter.

    Attributes:
        k: The size of the tuple.
        diameter: The best upper bound, or None if none is known.
        verified: The diameter of the best tuple. A part of a large record may be narrower.
        published: The least published diameter that counts.
        improvement: `published` less `verified`, where that is positive.
        optimal: Whether `lower` equals `diameter`.
        by: Who first reached `diameter`. The best tuple's finder, `tuple_by`, may differ.
        date: When they reached it.
        method: The method that they used.
        run: The run that reached it.
        lower: The best lower bound.
        lower_from: What the lower bound rests on.
        optimal_by: `search`, `source` or `bounds`, if the row is optimal.
        implied_from: The larger k that implies the upper bound, if one does.
        verified_for_release: The release that verified its large record, if you have not.
        upper_from: What the upper bound rests on.
        upper_file: The imported file that `diameter` rests on, if no tuple shows it.
        lower_by: The source of a published lower bound.
        lower_file: The imported files that `lower` rests on.
        published_as_of: The last day on which we read `published` in the published table.
        published_file: The imported file that gives `published`, if the table does not.
        beat: For a record of your own, the best published or bundled bound.
        provenance: The `Entry` of the best tuple.
        warnings: A sentence for each conflict between an upper and a lower bound.
        published_by: Whom the table or the paper lists for `published`.
        published_date: The date that it lists.
        to_beat: What a record must beat: `diameter`, or less for a part of a large record.
    """

    k: int
    diameter: int | None = None
    verified: int | None = None
    published: int | None = None
    improvement: int | None = None
    optimal: bool = False
    by: str | None = None
    date: str | None = None
    method: str | None = None
    run: int | None = None
    lower: int = 0
    lower_from: LowerFrom = "large sieve"
    optimal_by: OptimalBy | None = None
    implied_from: int | None = None
    verified_for_release: str | None = None
    upper_from: UpperFrom | None = None
    upper_file: str | None = None
    lower_by: str | None = None
    lower_file: str | None = None
    published_as_of: str | None = None
    published_file: str | None = None
    beat: int | None = None
    provenance: Entry | None = field(default=None, compare=False, repr=False)
    warnings: tuple[str, ...] = ()
    published_by: str | None = None
    published_date: str | None = None
    to_beat: int | None = field(default=None, repr=False)

    @property
    def tuple_by(self) -> str | None:
        return self.provenance.by if self.provenance else None

    @property
    def is_verified(self) -> bool:
        """Whether a verified tuple shows the upper bound, and not only a claim."""
        return self.upper_from in ("tuple", "larger tuple")

    @property
    def is_proven(self) -> bool:
        """Whether it is optimal with no help from a file that the user imported."""
        return self.optimal and not (self.lower_file or self.upper_file)


COLUMNS = tuple(
    "tuple_by" if each.name == "provenance" else each.name
    for each in fields(Bound)
    if each.name not in ("warnings", "to_beat")
)
"""Those of a table, whose cells hold no record and no list."""

State = Literal["record", "published", "tied", "overtaken"]


@dataclass(frozen=True)
class Standing:
    """How a result of yours stands, if it beats the bundled data or was once a record.

    Attributes:
        k: The size of the tuple.
        diameter: The least that you have reached.
        state: `record`, `published` as yours, `tied` or `overtaken`.
        known: The best upper bound now.
        whose: Whose bound `known` is, in words.
    """

    k: int
    diameter: int
    state: State
    known: int
    whose: str


class Margins(NamedTuple):
    """How many tuples are narrower than published, level or wider, and what the narrower gain."""

    new: int
    level: int
    wider: int
    gain: int


def margins_of(figures: Iterable[tuple[int | None, int | None]]) -> Margins:
    """Of pairs of a verified and a published diameter. One that lacks either is left out."""
    each = [published - verified for verified, published in figures if verified and published]
    gains = [margin for margin in each if margin > 0]
    return Margins(len(gains), each.count(0), sum(margin < 0 for margin in each), sum(gains))


def lists_another_finder(bound: Bound) -> bool:
    """Whether its diameter is published under another name than that of its first finder."""
    return bound.diameter == bound.published and bound.published_by not in (None, bound.by)


def beaten_bound(diameter: int, known: Bound) -> int | None:
    """Its upper bound, if a tuple of this diameter would be a record."""
    return known.diameter if beaten(diameter, known.to_beat) else None


def as_row(bound: Bound) -> dict[str, Any]:
    return {name: getattr(bound, name) for name in COLUMNS}


def oldest_date(bounds: Iterable[Bound]) -> str | None:
    """The day on which all of their figures from the published table were last known to hold."""
    return min(filter(None, (bound.published_as_of for bound in bounds)), default=None)
