"""A store's file, opened on first use, or the bundled data that stands in for it."""

import os
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import Self

from boundsdb._bounds.knowledge import Knowledge
from boundsdb._ground.specs import KSpec, Selection
from boundsdb._ground.watcher import Watcher
from boundsdb._jobs.packaged.large import catch_up
from boundsdb._jobs.packaged.standin import StandIn
from boundsdb._store import queries
from boundsdb._store.database import Database, Note
from boundsdb._store.knowing import knowledge
from boundsdb._store.opening import Upgraded, open_to_read, open_to_write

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
        self._database = self._database or self._open(open_to_read)
        return self._database

    def _write(self) -> Database:
        if not self._writable:
            self.close()
            self._database, self._writable = self._open(open_to_write), True
        return self._read()

    def _open(self, how: Callable[[Path, Note, Upgraded], Database]) -> Database:
        note = self._watcher.note
        return how(self._file, note, partial(catch_up, note=note))

    def _stand_in(self) -> StandIn | None:
        if not self._or_bundled or self._database or os.path.lexists(self._file):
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
