"""Know a tuple that is too large to list when it comes again by another certificate.

Its digest is that of a certificate, so it keeps the digest of the first one that a store took.
"""

from collections import defaultdict
from contextlib import suppress

import numpy as np

from boundsdb._core.errors import NotAdmissibleError, StoreError
from boundsdb._core.records import Certificate
from boundsdb._core.watcher import Progress
from boundsdb._store.database import Database
from boundsdb._store.read_tuple import ROWS, unpack
from boundsdb._store.schema import tuples
from boundsdb._store.unchecked_tuples import VERIFIED_HERE
from boundsdb._tuples.packing import Encoded, mirror


class Duplicates:
    """The tuples that a store holds, and those of a batch that is on its way in.

    A deferred tuple takes minutes to sieve, so it is known by its own certificate alone, unless
    `deferred_too` is set.
    """

    def __init__(self, database: Database, deferred_too: bool = False) -> None:
        self._database = database
        self._rows = ROWS if deferred_too else ROWS.where(VERIFIED_HERE)
        self._coming: dict[tuple[int, int], dict[str, Certificate]] = defaultdict(dict)

    def named(self, sieve: Certificate, own: Encoded, progress: Progress) -> Encoded:
        """What the store calls the tuple of a verified certificate. If it is new, that is `own`."""
        coming = self._coming[sieve.k, sieve.diameter]
        known = self._stored(sieve.k, sieve.diameter) | coming
        if own.digest in known:
            return own
        for digest, other in known.items():
            for mirrored in (False, True):
                with suppress(NotAdmissibleError):  # A damaged one is for the audit to report.
                    if _leave_the_same(mirror(sieve) if mirrored else sieve, other, progress):
                        return Encoded(digest, b"", mirrored)
        coming[own.digest] = mirror(sieve) if own.mirrored else sieve
        return own

    def _stored(self, k: int, diameter: int) -> dict[str, Certificate]:
        query = self._rows.where(tuples.c.k == k, tuples.c.diameter == diameter)
        with self._database.reading() as connection:
            rows = connection.execute(query.order_by(tuples.c.id)).all()
        stored = {}
        for row in rows:
            with suppress(StoreError):
                if isinstance(sieve := unpack(row).elements, Certificate):
                    stored[row.digest] = sieve
        return stored


def _leave_the_same(one: Certificate, other: Certificate, progress: Progress) -> bool:
    """It ends at the first segment in which they differ."""
    from boundsdb._verifier.segmented_sieve import in_turn  # Numba is slow to import.

    return all(map(np.array_equal, in_turn(one, progress), in_turn(other, progress)))
