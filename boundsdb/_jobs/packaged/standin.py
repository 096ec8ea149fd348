"""A store in memory that stands in for a missing one, and takes in bundled data on demand."""

from collections.abc import Collection

from boundsdb._campaign.improving.parents import farthest_parent
from boundsdb._ground.errors import InputError
from boundsdb._ground.watcher import Watcher
from boundsdb._jobs.packaged.bounds import package_knowledge
from boundsdb._jobs.packaged.large import defer
from boundsdb._jobs.packaged.refutations import shipped_shares
from boundsdb._jobs.packaged.tuples import add_bundled
from boundsdb._sources import bundle, large
from boundsdb._store.claiming import add_claims
from boundsdb._store.database import Database
from boundsdb._store.knowing import lend
from boundsdb._store.opening import open_to_write

_LEAST_REACH = 200
"""A tuple's ancestors are looked for at least this far from its own k."""


class StandIn:
    def __init__(self, watcher: Watcher) -> None:
        watcher.note("No store here, so this is the bundled data. `boundsdb import` makes one.")
        self.database = open_to_write(None)
        lend(self.database, package_knowledge(shipped_shares()))
        self._watcher = watcher
        self._loaded: set[int] = set()
        self._complete = False

    def holding(self, ks: Collection[int] | None) -> Database:
        """The store, with at least the claims and tuples for these k, or for all."""
        wanted = None if ks is None else set(ks) - self._loaded
        if self._complete or wanted == set():
            return self.database
        with add_bundled(self.database, wanted, self._watcher) as intakes:
            for table in bundle.published_tables(wanted):
                add_claims(self.database, table.source, table.claims)
            for message, _ in (refusal for intake in intakes for refusal in intake.refusals):
                raise InputError(f"{message}. The bundled data is damaged: install boundsdb again")
        for record in large.records(wanted):
            defer(self.database, record)
        self._loaded.update(wanted or ())
        self._complete = ks is None
        return self.database

    def around(self, k: int) -> Database:
        """With the tuples that those for k may descend from."""
        reach = max(farthest_parent(k), _LEAST_REACH)
        sizes = [size for size, _ in bundle.shipped(bundle.TUPLES.read_bytes()).sizes]
        sizes += [record.k for record in large.records()]
        return self.holding({k, *(size for size in sizes if abs(size - k) <= reach)})
