"""The store at a glance."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from boundsdb._ground.sides import is_imported
from boundsdb._store import queries
from boundsdb._store.database import Database
from boundsdb._store.knowing import knowledge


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


def status(database: Database) -> Status:
    standings = queries.standings(database)
    bounds = [standing.bound for standing in standings]
    counts = queries.counts(database)
    gains = [b.published - b.verified for b in bounds if b.published and b.verified]
    return Status(
        published_as_of=queries.published_as_of(database),
        published=sum(bound.published is not None for bound in bounds),
        optimal=sum(bound.optimal for bound in bounds),
        verified=sum(bound.verified is not None for bound in bounds),
        new=sum(gain > 0 for gain in gains),
        level=gains.count(0),
        wider=sum(gain < 0 for gain in gains),
        warnings=tuple(knowledge(database).warnings()),
        optimal_by=_counted(bound.optimal_by for bound in bounds),
        lower_from=_counted(bound.lower_from for bound in bounds),
        refutations=_counted(each.state for each in queries.refutations(database)),
        claims=counts["claims"],
        tuples=counts["tuples"],
        runs=counts["runs"],
        verified_for_release=sum(bool(s.best and s.best.verified_for_release) for s in standings),
        optimal_imported=sum(b.optimal and is_imported(b.lower_from) for b in bounds),
    )


def _counted(kinds: Iterable[str | None]) -> dict[str, int]:
    return dict(Counter(filter(None, kinds)))
