"""The bound that a larger tuple gives: any k of its elements are admissible too."""

from dataclasses import dataclass

from boundsdb._ground.limits import MAX_LISTED
from boundsdb._store import contents, queries
from boundsdb._store.database import Database


@dataclass(frozen=True)
class Implied:
    """H(k) <= diameter, since a verified tuple of `from_k` elements holds such a k-tuple."""

    k: int
    diameter: int
    from_k: int


def implied(database: Database, k: int) -> Implied | None:
    larger = queries.narrowest_larger(database, k)
    if larger is None:
        return None
    if larger.k > MAX_LISTED:
        # It is some k-tuples end to end, and spare gaps of at least 2. Take their mean width.
        parts, spare = divmod(larger.k - 1, k - 1)
        return Implied(k, (larger.diameter // 2 - spare) // parts * 2, larger.k)
    offsets = contents.offsets_of(database, larger)
    return Implied(k, int((offsets[k - 1 :] - offsets[: 1 - k]).min()), larger.k)
