"""The plain records of the two sides of a bound. docs/bounds.md has the rules."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Basis = Literal["search", "imported search", "published"]
"""A lower bound rests on our searches alone, on another store's too, or on a published figure."""

LowerFrom = Literal[
    Basis, "split of search", "split of imported search", "split of published", "large sieve"
]

OptimalBy = Literal["search", "source", "bounds"]
"""The two sides meet by exhaustive searches, by a source's mark, or otherwise."""

Cause = Literal[OptimalBy, "imported search"]

IMPORTED_IN_WORDS = "an imported search, which was not run here"


def is_imported(lower_from: LowerFrom | None) -> bool:
    return lower_from in ("imported search", "split of imported search")


def cause_of(optimal_by: OptimalBy | None, lower_from: LowerFrom | None) -> Cause | None:
    """Why a bound is optimal, as it must be told: an imported search is never called ours."""
    return "imported search" if optimal_by and is_imported(lower_from) else optimal_by


@dataclass(frozen=True)
class Implied:
    """H(k) <= diameter, since a tuple of `from_k` elements holds such a k-tuple."""

    k: int
    diameter: int
    from_k: int
    verified_for_release: str | None = None


@dataclass(frozen=True)
class Lower:
    """H(k) >= diameter. A published one has the `credit` of its source."""

    k: int
    diameter: int
    origin: LowerFrom
    credit: str | None = None


class LowerBound(NamedTuple):
    """A lower bound as it is stated for one k. If it is `marked`, a source calls it optimal."""

    k: int
    diameter: int
    basis: Basis
    credit: str | None = None
    marked: bool = False


@dataclass(frozen=True)
class Answer:
    """Both sides for any k, as in a `Bound`, though there may be no upper one.

    `by_claim` says that the larger k which implies `diameter` has only a claim to show for it.
    """

    k: int
    diameter: int | None
    verified: int | None
    published: int | None
    implied_from: int | None
    by_claim: bool
    lower: Lower
    optimal_by: OptimalBy | None
    warnings: tuple[str, ...]
    verified_for_release: str | None = None

    @property
    def is_verified(self) -> bool:
        return not self.by_claim if self.implied_from else self.diameter == (self.verified or 0)
