"""The plain records of upper and lower bounds. docs/mathematics/bounds.md has the rules."""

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


def is_imported(lower_from: LowerFrom | None) -> bool:
    return lower_from in ("imported search", "split of imported search")


def cause_of(optimal_by: OptimalBy | None, lower_from: LowerFrom | None) -> Cause | None:
    """Why a bound is optimal, as it must be told: an imported search is never called ours."""
    return "imported search" if optimal_by and is_imported(lower_from) else optimal_by


@dataclass(frozen=True)
class Implied:
    """H(k) <= diameter, since a larger tuple contains such a k-tuple.

    Attributes:
        k: The size of the tuple.
        diameter: The bound.
        from_k: The size of the larger tuple.
        verified_for_release: As in a `Bound`.
    """

    k: int
    diameter: int
    from_k: int
    verified_for_release: str | None = None


@dataclass(frozen=True)
class Lower:
    """H(k) >= diameter.

    Attributes:
        k: The size of the tuple.
        diameter: The bound.
        origin: What it rests on, as in the `lower_from` of a `Bound`.
        credit: Its source, if it is published.
    """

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
    """Both bounds for any k, though there may be no upper one.

    Attributes:
        k: The size of the tuple.
        diameter: The best upper bound, or None.
        verified: As in a `Bound`.
        published: As in a `Bound`.
        implied_from: As in a `Bound`.
        by_claim: Whether that larger k has only a claim, and no tuple, to imply the bound.
        lower: The best lower bound, as a `Lower`.
        optimal_by: As in a `Bound`.
        warnings: A sentence for each conflict between an upper and a lower bound.
        verified_for_release: As in a `Bound`.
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
