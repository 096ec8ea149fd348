"""A store in memory that stands in for a missing one, and takes in bundled data on demand."""

from collections.abc import Collection
from functools import cached_property
from itertools import islice

from boundsdb._campaign.planning.parents import farthest_parent
from boundsdb._ground.errors import InputError
from boundsdb._ground.limits import MAX_LISTED
from boundsdb._ground.sides import Floor
from boundsdb._ground.watcher import Watcher
from boundsdb._jobs.large import defer
from boundsdb._jobs.package import package_knowledge
from boundsdb._jobs.shipping import load_shipped
from boundsdb._sources import bundle, large
from boundsdb._store.claiming import add_claims
from boundsdb._store.database import Database
from boundsdb._store.intake import add_tuples
from boundsdb._store.knowing import lend, searches
from boundsdb._store.opening import open_to_write

_BATCH = 200
_LEAST_REACH = 200
"""A tuple's ancestors are looked for at least this far from its own k."""


def shipped_searches(database: Database) -> tuple[list[Floor], dict[int, str]]:
    """Load the package's refutations into an empty store, and say what they prove."""
    load_shipped(database)
    with database.reading() as connection:
        return searches(connection)


class StandIn:
    def __init__(self, watcher: Watcher) -> None:
        watcher.note("No store here, so this is the bundled data. `boundsdb import` makes one.")
        self.database = open_to_write(None)
        lend(self.database, package_knowledge(*shipped_searches(self.database)))
        self._watcher = watcher
        self._loaded: set[int] = set()
        self._complete = False

    @cached_property
    def _bundle(self) -> bundle.Bundle:
        return bundle.shipped(bundle.TUPLES.read_bytes())

    def holding(self, ks: Collection[int] | None) -> Database:
        """The store, with at least the claims and tuples for these k, or for all."""
        wanted = ({k for k, _ in self._bundle.sizes} if ks is None else set(ks)) - self._loaded
        if self._complete or (ks and not wanted):
            return self.database
        for table in bundle.published_tables(None if ks is None else wanted):
            add_claims(self.database, table.source, table.claims)
        done, total = 0, sum(k in wanted for k, _ in self._bundle.sizes)
        submissions = self._bundle.submissions(wanted)
        while batch := list(islice(submissions, _BATCH)):
            for refusal in add_tuples(self.database, batch).refusals:
                raise InputError(f"{refusal}. The bundled data is damaged: install boundsdb again")
            done += len(batch)
            if total > _BATCH:
                self._watcher.progress("Verifying the bundled tuples", done, total)
        for record in large.records(None if ks is None else wanted):
            defer(self.database, record)
        self._loaded |= wanted
        self._complete = ks is None
        return self.database

    def around(self, k: int) -> Database:
        """With the tuples that those for k may descend from."""
        reach = max(farthest_parent(k), _LEAST_REACH)
        others = [record.k for record in large.records()] if k > MAX_LISTED else []
        return self.holding([*range(k - reach, k + reach + 1), *others])
