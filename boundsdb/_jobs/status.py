"""The store at a glance."""

from dataclasses import dataclass

from boundsdb._store import queries
from boundsdb._store.database import Database


@dataclass(frozen=True)
class Status:
    """Counts of k, but for `claims`, `tuples` and `runs`, which count the whole history.

    `new`, `level` and `wider` compare the verified diameter with the published one.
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


def status(database: Database) -> Status:
    standings = queries.standings(database)
    bounds = [standing.bound for standing in standings]
    gains = [b.published - b.verified for b in bounds if b.published and b.verified]
    return Status(
        published_as_of=queries.published_as_of(database),
        published=sum(bound.published is not None for bound in bounds),
        optimal=sum(bound.optimal for bound in bounds),
        verified=sum(bound.verified is not None for bound in bounds),
        new=sum(gain > 0 for gain in gains),
        level=gains.count(0),
        wider=sum(gain < 0 for gain in gains),
        warnings=tuple(s.contradiction for s in standings if s.contradiction),
        **queries.counts(database),
    )
