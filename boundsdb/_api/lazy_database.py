"""A store's file, which is opened on first use. Where there is none, the bundled data answers."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bundled.bundled_dataset import BundledData, bundled_data
from boundsdb._core.errors import InputError, StoreError
from boundsdb._core.finder import finder_of
from boundsdb._core.watcher import Watcher

if TYPE_CHECKING:  # The store's libraries are slow to import, and the bundled data needs none.
    from boundsdb._store.database import Database
    from boundsdb._store.unfinished_loads import Load

_NO_STORE = "No store here, so this is the bundled data. `boundsdb import` makes one."


class LazyDatabase:
    def __init__(self, path: Path, watcher: Watcher, or_bundled: bool = False) -> None:
        self.watcher = watcher
        self.file = path.absolute()
        self.opened: Database | None = None
        self._writable = False
        self._readers: list[Database] = []
        self.or_bundled = or_bundled
        self._bundled: BundledData | None = None

    def close(self) -> None:
        opened, self.opened, self._bundled, self._writable = self.opened, None, None, False
        readers, self._readers = self._readers, []
        for database in filter(None, (opened, *readers)):
            database.close()

    def _drop_if_out_of_date(self) -> None:
        """Another file may have taken the store's name, or another process have upgraded it."""
        from boundsdb._store.database import gone

        if self.opened and self.opened.is_out_of_date():
            if not self.file.exists():
                raise StoreError(gone(self.file))
            self._set_aside()

    def _set_aside(self) -> None:
        """It stays open, since an iterator of `verify_files` may still read from it."""
        self._readers += filter(None, [self.opened])
        self.opened, self._writable = None, False

    def read(self) -> "Database":
        from boundsdb._store.open_and_upgrade import open_to_read

        self._drop_if_out_of_date()
        if not self.opened:
            self.opened = open_to_read(self.file, self.watcher.note, self._finish_loads)
        return self.opened

    def write(self, first_load: "Load | None" = None) -> "Database":
        """`first_load` is the bundled data that the caller will load if the store is empty."""
        from boundsdb._store.open_and_upgrade import open_to_write
        from boundsdb._store.unfinished_loads import begin_if_empty

        self._drop_if_out_of_date()
        if not self._writable:
            self._set_aside()
            finish = partial(self._finish_loads, but=first_load)
            self.opened = open_to_write(self.file, self.watcher.note, finish, first_load)
            self._writable = True
        elif self.opened:
            self._finish_loads(self.opened, but=first_load)
        if first_load:
            with self.read().writing() as connection:
                begin_if_empty(connection, first_load)
        return self.read()

    def _finish_loads(self, database: "Database", but: "Load | None" = None) -> None:
        from boundsdb._importing.from_bundled_data import finish_loads

        finish_loads(database, self.watcher, but)

    def _has_no_store(self) -> bool:
        """Whether the bundled data answers in its place."""
        if not self.or_bundled or self.opened:
            return False
        if not os.path.lexists(self.file):
            return True
        from boundsdb._store.open_and_upgrade import is_blank

        return is_blank(self.file)

    def data(self, by: str | None = None) -> Dataset:
        """`by` is the user's name, by default `$BOUNDSDB_BY`."""
        user = finder_of(by)
        if not self._has_no_store():
            from boundsdb._store.store_dataset import StoreData

            return StoreData(self.read(), user)
        if not self._bundled:
            self.watcher.note(_NO_STORE)
            self._bundled = bundled_data()
        return self._bundled

    def bound_index(self) -> BoundIndex:
        return self.data().bound_index()

    def filled(self) -> "Database":
        """To write to. An empty store first loads the bundled data."""
        from boundsdb._importing.from_bundled_data import load_bundled
        from boundsdb._importing.loader import Loader
        from boundsdb._store.unfinished_loads import Load, unfinished

        if Load() in unfinished(database := self.write(Load())):
            self.watcher.note("The store is new, so the bundled data is loaded first.")
            load_bundled(loader := Loader(database, self.watcher), verify=False)
            if loader.report.failures:
                raise InputError("the bundled data is damaged: install boundsdb again")
        return database
