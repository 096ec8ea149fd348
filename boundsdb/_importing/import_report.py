"""What an import tells its caller."""

from dataclasses import dataclass, field

from boundsdb._core.bound_records import Standing
from boundsdb._core.records import Verdict


@dataclass(frozen=True)
class Change:
    """A diameter that the published table has changed since it was last imported.

    Attributes:
        k: The size of the tuple.
        before: The diameter that it listed before, if any.
        published: The one that it lists now.
        by: Its finder.
        own: That of your best tuple, if it was a record until now.
    """

    k: int
    before: int | None
    published: int
    by: str | None
    own: int | None


@dataclass
class Imported:
    """What an import added.

    Attributes:
        claims: How many claims were new.
        tuples: How many tuples passed the verifier, and were new or had a new finding.
        already_held: How many were in the history already.
        failures: The cause of each refusal.
        compared: A `Verdict` for each tuple of your files, and each new one of a store's own.
        units: How many units of exhaustive searches were new.
        deferred: How many large records were new.
        changes: A `Change` for each k whose figure in the published table has changed.
        signed: How many of the tuples that were held had no finder, and now have one.
        standings: A `Standing` for each result of yours whose state has changed.
    """

    claims: int = 0
    tuples: int = 0
    already_held: int = 0
    failures: list[str] = field(default_factory=list)
    compared: list[Verdict] = field(default_factory=list)
    units: int = 0
    deferred: int = 0
    changes: list[Change] = field(default_factory=list)
    signed: int = 0
    standings: list[Standing] = field(default_factory=list)
