"""The life of a run that a store records: its row, its heartbeat, and how it ends."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Generic, TypeVar

from boundsdb._bounds.credit import bounds_of
from boundsdb._bounds.tuple_of_entry import as_submissions
from boundsdb._campaign.dispatcher import Dispatcher
from boundsdb._campaign.rescue_results import rescue, rescue_store
from boundsdb._campaign.result_recorder import Recorder
from boundsdb._campaign.worker_pool import Pool
from boundsdb._core.errors import SearchError, StoreError
from boundsdb._core.records import RunStatus
from boundsdb._core.watcher import Watcher
from boundsdb._store import run_records
from boundsdb._store.database import PATIENCE, Database, gone
from boundsdb._store.store_dataset import StoreData

T = TypeVar("T")


class RecordedRun(ABC, Generic[T]):
    def __init__(
        self,
        database: Database,
        name: run_records.RunName,
        by: str | None,
        pool: Pool,
        watcher: Watcher,
    ) -> None:
        self._database, self._name, self._watcher = database, name, watcher
        self._dispatcher: Dispatcher[T] = Dispatcher(pool, name.key, watcher, self._heartbeat)
        self._recorder = Recorder(database, name, by, watcher)
        self._started = self._last_heartbeat = time.monotonic()

    @abstractmethod
    def _search(self) -> None:
        """Keep the workers busy, until the work or the time is at an end."""

    @abstractmethod
    def _collect(self, about: T, result: Any, /) -> None: ...

    @abstractmethod
    def _store_rest(self) -> None:
        """Store what is still in hand, however the search ended."""

    def execute(self) -> RunStatus:
        failure: Exception | None = None
        with self._catching_signals():
            try:
                self._search()
            except (SearchError, StoreError) as error:
                failure = error
            finally:
                self._dispatcher.drain(self._collect)
                self._store_rest()
            return self._end(failure or self._recorder.failure)

    def _end(self, failure: Exception | None) -> RunStatus:
        database, recorder = self._database, self._recorder
        status: RunStatus = "interrupted" if self._dispatcher.interrupted else "finished"
        # If only this fails, the results are safe, and the run will show as interrupted.
        with suppress(StoreError):
            run_records.mark_run(database, self._name, "failed" if failure else status)
        if database.has_gone():
            copied = rescue_store(database, self._name.key)
            rest = f". {self._rescue()}" if recorder.unsaved else ""
            raise StoreError(f"{gone(database.path)}. {copied}{rest}")
        if failure:
            raise type(failure)(f"{failure}. {self._rescue()}")
        if database.path is None and status == "interrupted":  # A store in memory saves nothing.
            data = StoreData(database)
            best = [row.provenance for row in bounds_of(data, recorder.reached) if row.provenance]
            recorder.unsaved += as_submissions(data, "the search", best, self._watcher.note)
        if recorder.unsaved:
            self._watcher.note(f"Verifying was cut short. {self._rescue()}")
        recorder.caller.finish()
        return status

    @contextmanager
    def _catching_signals(self) -> Iterator[None]:
        """After one, we wait only briefly for a store that another process has locked."""

        def hurry() -> None:
            self._database.patience = 0.3

        try:
            with self._dispatcher.catching_signals(hurry):
                yield
        finally:
            self._database.patience = PATIENCE

    def _rescue(self) -> str:
        return rescue(self._recorder.unsaved, self._name.key, self._watcher.note)

    def _prepare(self, method: str, ks: tuple[int, int]) -> None:
        """The run's clock starts when the kernels are ready, in the store too."""
        self._dispatcher.prepare(method, ks)
        if not self._dispatcher.interrupted:
            run_records.restart_clock(self._database, self._name)
        self._started = time.monotonic()

    def _heartbeat(self) -> None:
        if time.monotonic() - self._last_heartbeat > run_records.HEARTBEAT:
            run_records.mark_run(self._database, self._name, "running")
            self._read_other_runs()
            self._last_heartbeat = time.monotonic()

    def _read_other_runs(self) -> None:
        """With each heartbeat: take in what other processes have stored."""
