"""What a store and the bundled data each provide. All that is looked up is asked through it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._core.bound_records import Standing
from boundsdb._core.records import Entry, Run, Task
from boundsdb._tuples.tuple_forms import Content


class Counts(NamedTuple):
    claims: int
    tuples: int
    runs: int


class Finder(NamedTuple):
    """What tells one finder in a store from another. If `signed`, the user gave the name."""

    by: str | None
    merged_from: str | None
    signed: bool


@dataclass(frozen=True)
class Status:
    """Counts of what a store holds. Most count values of k.

    Attributes:
        published_as_of: The oldest date of the published table's figures, or None if the store
            lacks them.
        published: The k with a published diameter.
        optimal: The k whose two bounds meet.
        verified: The k with a tuple of their own.
        new: The k whose tuple is narrower than published.
        level: Those whose tuple is as narrow.
        wider: Those with a tuple of their own, whose best tuple is wider.
        claims: All of the claims in the history.
        tuples: All of the tuples.
        runs: All of the runs.
        warnings: A sentence for each conflict between an upper and a lower bound.
        optimal_by: The optimal k, counted by that field of a `Bound`.
        lower_from: All of the k, counted by that field of a `Bound`.
        refutations: The diameters that searches have worked on, counted by their state.
        verified_for_release: The large records that have not passed the verifier again here.
        optimal_imported: The k that are optimal only with the help of an imported file.
        mine: The k with a record of your own.
        standings: A `Standing` for each result of yours.
    """

    published_as_of: str | None
    published: int
    optimal: int
    verified: int
    new: int
    level: int
    wider: int
    claims: int
    tuples: int
    runs: int
    warnings: tuple[str, ...]
    optimal_by: Mapping[str, int] = field(default_factory=dict)
    lower_from: Mapping[str, int] = field(default_factory=dict)
    refutations: Mapping[str, int] = field(default_factory=dict)
    verified_for_release: int = 0
    optimal_imported: int = 0
    mine: int = 0
    standings: tuple[Standing, ...] = ()


class Dataset(Protocol):
    """Lists are in order of arrival. Where `ks` is None, they are for every k."""

    user: str | None
    """The name that the user gives now."""

    def bound_index(self) -> BoundIndex: ...

    def claims(self, ks: Collection[int] | None) -> list[Entry]: ...

    def findings(self, ks: Collection[int] | None) -> list[Entry]: ...

    def findings_of(self, digests: Collection[str]) -> list[Entry]: ...

    def unbundled_findings(self) -> list[Entry]: ...

    def finders(self) -> set[Finder]:
        """Those of the `unbundled_findings`."""

    def content(self, digest: str, mirrored: bool = False) -> Content | None: ...

    def contents(self, digests: Collection[str]) -> dict[str, Content]:
        """Those of a few tuples that it holds, in their canonical direction."""

    def task(self, number: int) -> Task: ...

    def runs(self) -> list[Run]: ...

    def run_numbers(self) -> dict[str, int]:
        """By each run's key."""

    def has_published_table(self) -> bool: ...

    def bundled(self) -> "Dataset":
        """The package's own data."""

    def counts(self) -> Counts: ...

    def status(self) -> Status: ...
