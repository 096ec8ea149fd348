"""What comes into a store from outside, and how it is checked or taken back."""

import os
from typing import TYPE_CHECKING

from boundsdb._api.handle import AnyPath, Handle
from boundsdb._core.errors import InputError
from boundsdb._core.k_specs import KSpec, Selection
from boundsdb._core.records import ImportedSource
from boundsdb._core.safe_text import checked_name

if TYPE_CHECKING:
    from boundsdb._jobs.importing.loader import Imported
    from boundsdb._store.audit import Audit


class Imports(Handle):
    def sources(self) -> list[ImportedSource]:
        """What was imported, in order."""
        from boundsdb._store import claims_and_retractions

        return claims_and_retractions.list_sources(self._read())

    def retract(self, source: int | AnyPath) -> list[ImportedSource]:
        """Stop counting the claims and refutations of a source, or of all from that location."""
        from boundsdb._store import claims_and_retractions

        name = os.fspath(source) if isinstance(source, os.PathLike) else source
        numbers = {found.id for found in claims_and_retractions.find_sources(self._read(), name)}
        claims_and_retractions.retract(self._write(), numbers)
        return [each for each in self.sources() if each.id in numbers]

    def verify(self) -> "Audit":
        """Check every stored tuple again, but for the deferred ones, and the store's integrity."""
        from boundsdb._store import audit

        return audit.audit(self._read(), self._watcher)

    def import_bundled(
        self, *, k: KSpec | None = None, tuples: bool = True, refresh: bool = False
    ) -> "Imported":
        """Load the data that ships with boundsdb. With `refresh`, then import the site.

        A large record is verified, which may take minutes, only if `k` is given and includes it.
        """
        from boundsdb._jobs.importing.from_bundled_data import bundled_load, load_bundled
        from boundsdb._jobs.importing.loader import Loader

        ks = None if k is None else Selection(k)
        loader = Loader(self._write(bundled_load(ks, tuples)), self._watcher, ks, tuples)
        load_bundled(loader, verify=ks is not None)
        if refresh:
            from boundsdb._jobs.importing.from_site import refresh_from_site

            refresh_from_site(loader)
        return loader.report

    def import_from(
        self,
        *sources: AnyPath,
        k: KSpec | None = None,
        tuples: bool = True,
        by: str | None = None,
        gaps: bool = False,
        witness: AnyPath | None = None,
    ) -> "Imported":
        """Import URLs, files, folders, archives or stores. Refusals are listed, not raised."""
        from boundsdb._jobs.importing.from_files_and_stores import load_sources
        from boundsdb._jobs.importing.loader import Loader

        name = checked_name(by)
        ks = None if k is None else Selection(k)
        loader = Loader(self._write(), self._watcher, ks, tuples)
        loader.by, loader.gaps = name, gaps
        loader.witness = None if witness is None else os.fspath(witness)
        load_sources(loader, [os.fspath(source) for source in sources])
        return loader.report

    def _fill_if_empty(self) -> None:
        from boundsdb._store.unfinished_loads import Load, unfinished

        if Load() in unfinished(self._write(Load())):
            self._watcher.note("The store is new, so the bundled data is loaded first.")
            if self.import_bundled().failures:
                raise InputError("the bundled data is damaged: install boundsdb again")
