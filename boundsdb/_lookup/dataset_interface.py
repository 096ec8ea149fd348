"""What a store and the bundled data each provide. All that is looked up is asked through it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._core.records import Entry, Run, Task
from boundsdb._tuples.tuple_forms import Content


class Counts(NamedTuple):
    claims: int
    tuples: int
    runs: int


@dataclass(frozen=True)
class Status:
    """Counts of k, but for `claims`, `tuples` and `runs`, which count the whole history.

    `new`, `level` and `wider` compare the verified diameter with the published one. `optimal_by`
    splits `optimal` by its cause, and `lower_from` counts the k by where their lower bound comes
    from. `refutations` counts the diameters that searches have worked on, by their state.
    Of the `verified` k, `verified_for_release` have a tuple that is not yet checked here.
    `optimal_imported` counts those that are optimal by a search only with the help of an import.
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


class Dataset(Protocol):
    """Lists are in order of arrival. Where `ks` is None, they are for every k."""

    def bound_index(self) -> BoundIndex: ...

    def claims(self, ks: Collection[int] | None) -> list[Entry]: ...

    def findings(self, ks: Collection[int] | None, narrowest: bool = False) -> list[Entry]:
        """With `narrowest`, only those of each k's narrowest tuples that count."""

    def first_finding(self, digest: str) -> Entry | None: ...

    def content(self, digest: str, mirrored: bool = False) -> Content | None: ...

    def task(self, number: int) -> Task: ...

    def runs(self) -> list[Run]: ...

    def run_numbers(self) -> dict[str, int]:
        """By each run's key."""

    def published_as_of(self) -> str | None:
        """The date of the newest copy of the published table."""

    def counts(self) -> Counts: ...

    def status(self) -> Status: ...
