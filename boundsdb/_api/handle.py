"""A store's file, opened on first use, or the bundled data that stands in for it."""

import os
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Self

from boundsdb._bounds.knowledge import Knowledge
from boundsdb._ground.specs import KSpec, Selection
from boundsdb._ground.watcher import Watcher
from boundsdb._jobs.importing.importer import finish_loads
from boundsdb._jobs.packaged.standin import StandIn
from boundsdb._store import queries
from boundsdb._store.database import Database
from boundsdb._store.knowing import knowledge
from boundsdb._store.loads import Load, begin_if_empty
from boundsdb._store.opening import is_absent, open_to_read, open_to_write

AnyPath = str | os.PathLike[str]


class Handle:
    def __init__(self, path: Path, watcher: Watcher, or_bundled: bool = False) -> None:
        self.path = path
        self._watcher = watcher
        self._file = path.absolute()
        self._database: Database | None = None
        self._writable = False
        self._or_bundled = or_bundled
        self._bundled: StandIn | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        opened = self._database, self._bundled.database if self._bundled else None
        self._database, self._bundled, self._writable = None, None, False
        for database in filter(None, opened):
            database.close()

    def _read(self) -> Database:
        if not self._database:
            finish = partial(finish_loads, watcher=self._watcher)
            self._database = open_to_read(self._file, self._watcher.note, finish)
        return self._database

    def _write(self, first_load: Load | None = None) -> Database:
        """`first_load` is the bundled data that the caller will load if the store is empty."""
        if not self._writable:
            self.close()
            finish = partial(finish_loads, watcher=self._watcher, but=first_load)
            self._database = open_to_write(self._file, self._watcher.note, finish, first_load)
            self._writable = True
        elif self._database:
            finish_loads(self._database, self._watcher, but=first_load)
        if first_load:
            with self._read().writing() as connection:
                begin_if_empty(connection, first_load)
        return self._read()

    def _stand_in(self) -> StandIn | None:
        if not self._or_bundled or self._database or not is_absent(self._file):
            return None
        self._bundled = self._bundled or StandIn(self._watcher)
        return self._bundled

    def _about(self, ks: Collection[int] | None) -> Database:
        """The store, or what stands in for it, to be asked about these k or about all."""
        stand_in = self._stand_in()
        return stand_in.holding(ks) if stand_in else self._read()

    def _bare(self) -> Database:
        """To be asked about bounds and searches, but about no tuple's provenance."""
        stand_in = self._stand_in()
        return stand_in.database if stand_in else self._read()

    def _knowledge(self) -> Knowledge:
        return knowledge(self._bare())

    def _around(self, k: int) -> Database:
        stand_in = self._stand_in()
        return stand_in.around(k) if stand_in else self._read()

    def _ks(self, k: KSpec | None) -> list[int] | None:
        """The k of a spec. Of one too long to list, those that the store knows of."""
        if k is None:
            return None
        chosen = Selection(k)
        if chosen.is_short:
            return list(chosen)
        return [known for known in queries.known_ks(self._about(None)) if known in chosen]
