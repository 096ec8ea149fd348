"""The Python interface. The command line is a skin on it."""

import os
from collections.abc import Collection, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Self

from boundsdb._campaign import coordinator, replay
from boundsdb._campaign.options import make_options
from boundsdb._campaign.summary import Summary
from boundsdb._ground.errors import InputError, SearchError, UsageError
from boundsdb._ground.limits import MAX_LISTED
from boundsdb._ground.records import Bound, Certificate, Entry, ImportedSource, Run
from boundsdb._ground.specs import KSpec, Selection, one_k
from boundsdb._ground.text import printable
from boundsdb._ground.watcher import Watcher
from boundsdb._jobs import exporter
from boundsdb._jobs.implied import Implied, implied
from boundsdb._jobs.importing.from_site import refresh_from_site
from boundsdb._jobs.importing.importer import load_bundled, load_sources
from boundsdb._jobs.importing.loader import Imported, Loader
from boundsdb._jobs.standin import StandIn
from boundsdb._jobs.status import Status, status
from boundsdb._store import audit, claiming, contents, queries, runs
from boundsdb._store.database import Database
from boundsdb._store.opening import open_to_read, open_to_write
from boundsdb._verifier import verify

_Path = str | os.PathLike[str]


def check(elements: Iterable[int] | Certificate) -> tuple[int, int]:
    """Return a tuple's k and diameter, or raise `NotAdmissibleError` with the reason."""
    verified = verify(elements)
    return verified.k, verified.diameter


def search(
    k: int,
    *,
    time: str | float | None = None,
    iterations: int | None = None,
    until: int | None = None,
    method: str = "rals",
    seed: int | None = None,
    workers: int | None = None,
) -> tuple[int, ...]:
    """Search from scratch with no store, and return the narrowest verified k-tuple found."""
    if one_k(k) > MAX_LISTED:
        raise UsageError(f"past k = {MAX_LISTED} a tuple is too large to list: use `Store.improve`")
    options = make_options(
        one_k(k),
        time=time,
        iterations=iterations,
        until=until,
        method=method,
        seed=seed,
        workers=workers,
    )
    database = open_to_write(None)
    try:
        summary = coordinator.improve(database, options, Watcher())
        for standing in queries.standings(database):
            if standing.best:
                return tuple(contents.offsets_of(database, standing.best).tolist())
    finally:
        database.close()
    if summary.status == "interrupted":
        raise KeyboardInterrupt
    raise SearchError(f"no {k}-tuple was found: give the search more time")


def open_store(
    path: _Path | None = None, watcher: Watcher | None = None, *, or_bundled: bool = False
) -> "Store":
    """The store at `path`, else `BOUNDSDB_DB`, else `bounds.db`. The first write creates it.

    With `or_bundled`, the bundled data answers while no store is named and there is no `bounds.db`.
    """
    named = path or os.environ.get("BOUNDSDB_DB")
    return Store(Path(named or "bounds.db"), watcher or Watcher(), or_bundled and not named)


class Store:
    """Made by `open_store`. It is for one thread at a time. Processes may share its file."""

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
        self._database = self._database or open_to_read(self._file, self._watcher.note)
        return self._database

    def _write(self) -> Database:
        if not self._writable:
            self.close()
            self._database, self._writable = open_to_write(self._file, self._watcher.note), True
        return self._read()

    def _stand_in(self) -> StandIn | None:
        if not self._or_bundled or self._database or os.path.lexists(self._file):
            return None
        self._bundled = self._bundled or StandIn(self._watcher)
        return self._bundled

    def _about(self, ks: Collection[int] | None) -> Database:
        """The store, or what stands in for it, to be asked about these k or about all."""
        stand_in = self._stand_in()
        return stand_in.holding(ks) if stand_in else self._read()

    def _around(self, k: int) -> Database:
        stand_in = self._stand_in()
        return stand_in.around(k) if stand_in else self._read()

    def bounds(self, k: KSpec | None = None, *, new: bool = False) -> list[Bound]:
        """A row for each k that the store knows of. With `new`, those narrower than published."""
        ks = self._ks(k)
        standings = queries.standings(self._about(ks), ks)
        return [s.bound for s in standings if s.bound.improvement or not new]

    def best_entry(self, k: int) -> Entry | None:
        """Where the narrowest verified k-tuple came from."""
        ks = [one_k(k)]
        return next((s.best for s in queries.standings(self._about(ks), ks)), None)

    def best_tuple(self, k: int) -> tuple[int, ...] | None:
        """The narrowest verified k-tuple, ascending from 0. Raises if it is too large to list."""
        entry = self.best_entry(k)
        return tuple(contents.offsets_of(self._about([k]), entry).tolist()) if entry else None

    def certificate(self, k: int) -> Certificate | None:
        """A certificate for the narrowest verified k-tuple, of any size."""
        entry = self.best_entry(k)
        progress = partial(self._watcher.progress, "Finding the classes")
        return contents.certificate_of(self._about([k]), entry, progress) if entry else None

    def implied(self, k: int) -> Implied | None:
        """The bound for k that the narrowest larger tuple implies."""
        k, stand_in = one_k(k), self._stand_in()
        return implied(stand_in.after(k) if stand_in else self._read(), k)

    def history(self, k: int) -> list[Entry]:
        """Every claim and tuple for k, in order of arrival."""
        k = one_k(k)
        return queries.history(self._about([k]), k)

    def ancestors(self, k: int) -> list[Entry]:
        """The held tuples from which those for k descend, the nearest first."""
        entries = self.history(k)
        return queries.ancestors(self._around(k), entries)

    def runs(self) -> list[Run]:
        return runs.list_runs(self._read())

    def status(self) -> Status:
        return status(self._about(None))

    def sources(self) -> list[ImportedSource]:
        """What was imported, in order."""
        return claiming.list_sources(self._read())

    def retract(self, source: int | _Path) -> list[ImportedSource]:
        """Stop counting the claims of the source of that number, or of all from that location."""
        name = os.fspath(source) if isinstance(source, os.PathLike) else source
        numbers = {found.id for found in claiming.find_sources(self._read(), name)}
        claiming.retract(self._write(), numbers)
        return [each for each in self.sources() if each.id in numbers]

    def verify(self) -> audit.Audit:
        """Check every stored tuple again, and the store's integrity."""
        return audit.audit(self._read(), self._watcher)

    def import_bundled(
        self, *, k: KSpec | None = None, tuples: bool = True, refresh: bool = False
    ) -> Imported:
        """Load the data that ships with boundsdb. With `refresh`, then import the site."""
        loader = self._loader(k, tuples)
        load_bundled(loader)
        if refresh:
            refresh_from_site(loader)
        return loader.report

    def import_from(
        self,
        *sources: _Path,
        k: KSpec | None = None,
        tuples: bool = True,
        by: str | None = None,
        gaps: bool = False,
        witness: _Path | None = None,
    ) -> Imported:
        """Import URLs, files, folders, archives or stores. Refusals are listed, not raised."""
        loader = self._loader(k, tuples)
        loader.by, loader.gaps = by and printable(by), gaps
        loader.witness = None if witness is None else os.fspath(witness)
        load_sources(loader, [os.fspath(source) for source in sources])
        return loader.report

    def _loader(self, k: KSpec | None, tuples: bool) -> Loader:
        ks = None if k is None else Selection(k)
        return Loader(self._write(), self._watcher, ks, tuples)

    def improve(
        self,
        k: KSpec,
        *,
        time: str | float | None = None,
        iterations: int | None = None,
        until: int | str | None = None,
        method: str = "rals",
        parameters: Mapping[str, float] | None = None,
        from_scratch: bool = False,
        seed: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        by: str | None = None,
    ) -> Summary:
        """Search, with the options of `boundsdb improve`. After Ctrl-C it returns as usual."""
        options = make_options(
            k,
            time=time,
            iterations=iterations,
            until=until,
            method=method,
            parameters=parameters,
            from_scratch=from_scratch,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            by=by,
        )
        if not any(queries.counts(self._write()).values()):
            self._watcher.note("The store is empty, so the bundled data is loaded first.")
            if self.import_bundled().failures:
                raise InputError("the bundled data is damaged: install boundsdb again")
        return coordinator.improve(self._write(), options, self._watcher)

    def replay(self, k: int) -> replay.Replay:
        """Run again the task that found the best k-tuple. Raises `SearchError` if it cannot."""
        k = one_k(k)
        return replay.replay(self._around(k), k, self._watcher)

    def export(
        self,
        format: str | None = None,
        output: _Path | None = None,
        *,
        k: KSpec | None = None,
        new: bool = False,
        unproven: bool = False,
    ) -> str:
        """Write to `output`, or with none return the text. The format defaults by its suffix."""
        path, ks = None if output is None else Path(output), self._ks(k)
        format = exporter.choose_format(format, path, self._file)
        return exporter.export(self._about(ks), format, path, ks, new, unproven, self._watcher)

    def plot(
        self,
        kind: str,
        output: _Path,
        *,
        k: KSpec | None = None,
        run: int | None = None,
        seed: int = 0,
    ) -> None:
        """Draw `improvement`, `excess`, `progress` or `landscape` to a PNG, SVG or PDF file."""
        from boundsdb._jobs.plotter import plot  # Matplotlib is slow to import.

        ks = self._ks(k)
        read, has_store = partial(self._about, ks), self._file.exists() or self._or_bundled
        plot(read, has_store, kind, Path(output), ks, run, seed, self._watcher)

    def _ks(self, k: KSpec | None) -> list[int] | None:
        """The k of a spec. Of one too long to list, those that the store knows of."""
        if k is None:
            return None
        chosen = Selection(k)
        if chosen.is_short:
            return list(chosen)
        return [known for known in queries.known_ks(self._about(None)) if known in chosen]
