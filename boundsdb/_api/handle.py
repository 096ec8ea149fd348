"""A store's file, opened on first use, or the bundled data that stands in for it."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Self

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bundled.bundled_dataset import BundledData
from boundsdb._core.k_specs import KSpec, Selection
from boundsdb._core.watcher import Watcher
from boundsdb._lookup.dataset_interface import Dataset

if TYPE_CHECKING:  # The store's libraries are slow to import, and the bundled data needs none.
    from boundsdb._store.database import Database
    from boundsdb._store.unfinished_loads import Load

AnyPath = str | os.PathLike[str]

_NO_STORE = "No store here, so this is the bundled data. `boundsdb import` makes one."


class Handle:
    def __init__(self, path: Path, watcher: Watcher, or_bundled: bool = False) -> None:
        self.path = path
        self._watcher = watcher
        self._file = path.absolute()
        self._database: Database | None = None
        self._writable = False
        self._or_bundled = or_bundled
        self._bundled: BundledData | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        opened, self._database, self._bundled, self._writable = self._database, None, None, False
        if opened:
            opened.close()

    def _read(self) -> "Database":
        from boundsdb._store.open_and_upgrade import open_to_read

        if not self._database:
            self._database = open_to_read(self._file, self._watcher.note, self._finish_loads)
        return self._database

    def _write(self, first_load: "Load | None" = None) -> "Database":
        """`first_load` is the bundled data that the caller will load if the store is empty."""
        from boundsdb._store.open_and_upgrade import open_to_write
        from boundsdb._store.unfinished_loads import begin_if_empty

        if not self._writable:
            self.close()
            finish = partial(self._finish_loads, but=first_load)
            self._database = open_to_write(self._file, self._watcher.note, finish, first_load)
            self._writable = True
        elif self._database:
            self._finish_loads(self._database, but=first_load)
        if first_load:
            with self._read().writing() as connection:
                begin_if_empty(connection, first_load)
        return self._read()

    def _finish_loads(self, database: "Database", but: "Load | None" = None) -> None:
        from boundsdb._jobs.importing.from_bundled_data import finish_loads

        finish_loads(database, self._watcher, but)

    def _has_no_store(self) -> bool:
        """Whether the bundled data answers in its place."""
        if not self._or_bundled or self._database:
            return False
        if not os.path.lexists(self._file):
            return True
        from boundsdb._store.open_and_upgrade import is_blank

        return is_blank(self._file)

    def _data(self) -> Dataset:
        if not self._has_no_store():
            from boundsdb._store.store_dataset import StoreData

            return StoreData(self._read())
        if not self._bundled:
            self._watcher.note(_NO_STORE)
            self._bundled = BundledData()
        return self._bundled

    def _bound_index(self) -> BoundIndex:
        return self._data().bound_index()

    def _ks(self, k: KSpec | None) -> list[int] | None:
        """The k of a spec. Of one too long to list, those that the store knows of."""
        if k is None:
            return None
        chosen = Selection(k)
        if chosen.is_short:
            return list(chosen)
        return [known for known in self._bound_index().ks() if known in chosen]
