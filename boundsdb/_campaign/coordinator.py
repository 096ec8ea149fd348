"""The loop of a run: keep the workers busy, and record each result as it arrives."""

import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager, suppress

from boundsdb._campaign import costs, worker
from boundsdb._campaign.cluster import ClusterPool
from boundsdb._campaign.options import Options, format_duration
from boundsdb._campaign.planning.planner import Planner
from boundsdb._campaign.pool import LocalPool, Pool
from boundsdb._campaign.recorder import GivenUp, Recorder
from boundsdb._campaign.rescue import rescue
from boundsdb._campaign.summary import Result, Summary
from boundsdb._ground.errors import SearchError, StoreError
from boundsdb._ground.records import RunStatus, Task
from boundsdb._ground.specs import format_k
from boundsdb._ground.watcher import Watcher
from boundsdb._store import contents, queries, runs
from boundsdb._store.database import PATIENCE, Database
from boundsdb.solver.catalogue import SIEVES
from boundsdb.solver.problem import Outcome

_TICK = 0.1

_LONG_WAIT = 10.0
"""A first result that takes more seconds than this is announced."""

_FIRST_PASS_SHARE = 0.5
"""Every band gets its first turn within this share of the time."""

_LEAST_LAG = 4
"""With --iterations, task n is planned from the results up to task n - lag. The lag is the number
of bands or this, and never depends on the workers."""

_HURRIED_GRACE, _GRACE = 0.8, 10.0
"""Seconds to wait for halted tasks: after Ctrl-C, and when the time is up."""

_LAST_CHECK = 2.0
"""After Ctrl-C, verifying may take this many seconds. What needs longer is saved to a file."""


def improve(database: Database, options: Options, watcher: Watcher) -> Summary:
    pool = ClusterPool(options.scheduler) if options.scheduler else LocalPool(options.workers)
    with closing(pool):
        return _Run(database, options, pool, watcher).execute()


class _Run:
    def __init__(self, database: Database, options: Options, pool: Pool, watcher: Watcher) -> None:
        self._database, self._options, self._pool, self._watcher = database, options, pool, watcher
        self._before = queries.standings(database)
        self._as_of = queries.published_as_of(database)
        spec, recorded = format_k(options.ks), options.for_the_record()
        self._name = runs.start_run(
            database, options.by, options.method, spec, options.seed, recorded
        )
        # The run's number goes into the plan, so the same seed never repeats a search in one store.
        self._planner = Planner(options, self._before, self._name.id)
        self._recorder = Recorder(database, self._name, options.by, watcher)
        self._pending: dict[Future[Outcome], Task] = {}
        self._reserve = costs.verifying_seconds(options.ks[-1]) if options.has_large_k else 0.0
        self._interrupted = 0.0  # When, if at all.
        self._started = self._last_heartbeat = time.monotonic()

    def execute(self) -> Summary:
        self._introduce()
        failure: Exception | None = None
        with self._catching_signals():
            try:
                self._prepare()
                self._search()
            except (SearchError, StoreError) as error:
                failure = error
            finally:
                self._drain()
                self._recorder.store_rest(self._while_verifying_the_rest)
            failure = failure or self._recorder.failure
            status: RunStatus = "interrupted" if self._interrupted else "finished"
            # If this fails, the results are safe, and the run will show as interrupted.
            with suppress(StoreError):
                runs.mark_run(self._database, self._name, "failed" if failure else status)
        if failure or self._recorder.unsaved:
            whereabouts = rescue(self._recorder.unsaved, self._name.key, self._watcher.note)
            if failure:
                raise type(failure)(f"{failure}. {whereabouts}")
            self._watcher.note(f"Verifying was cut short. {whereabouts}")
        return self._summary(status)

    def _introduce(self) -> None:
        if self._planner.skipped:
            spec = format_k(self._planner.skipped)
            self._watcher.note(f"Skipping k = {spec}: the proven optimal tuple is already held.")
        if self._options.until == "published":
            known = {s.bound.k for s in self._before if s.bound.published}
            if unknown := [k for k in self._options.ks if k not in known]:
                self._watcher.note(f"No published diameter to stop at for k = {format_k(unknown)}.")
        k, seconds = self._options.ks[-1], self._options.seconds
        if self._reserve and seconds:
            first = costs.first_result_seconds(k, self._options.memory)
            if first > _LONG_WAIT:
                self._watcher.note(
                    f"Searching for up to {format_duration(seconds)}. At k = {k} a first "
                    f"verified tuple takes about {format_duration(first)}."
                )
        if not self._pool.size():
            self._watcher.note("Waiting for the first worker to join the scheduler.")

    @contextmanager
    def _catching_signals(self) -> Iterator[None]:
        """Ctrl-C, or a batch system's SIGTERM, only sets a flag. No write is cut in two."""

        def interrupt(*_: object) -> None:
            self._interrupted = self._interrupted or time.monotonic()
            self._database.patience = 0.3

        is_main = threading.current_thread() is threading.main_thread()
        numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
        previous = {number: signal.signal(number, interrupt) for number in numbers}
        try:
            yield
        finally:
            self._database.patience = PATIENCE
            for number, handler in previous.items():
                signal.signal(number, handler or signal.SIG_DFL)

    def _prepare(self) -> None:
        if self._planner.has_work():
            ks = min(self._options.ks), max(self._options.ks)
            ready = self._pool.prepare(self._options.method, ks, self._watcher.note)
            while not self._interrupted and not wait([ready], _TICK).done:
                self._pool.size()
                self._heartbeat()
            if ready.done():
                ready.result()
        self._started = time.monotonic()

    def _search(self) -> None:
        while not (self._interrupted or self._recorder.failure or self._time_left() <= 0):
            while len(self._pending) < self._window() and self._planner.has_work():
                self._submit()
            if not self._pending or (self._planner.is_satisfied() and not self._options.iterations):
                return
            if self._time_left() > self._recorder.seconds_owed():
                self._recorder.store_due(self._while_verifying)
            awaited = list(self._pending)[: 1 if self._options.iterations else None]
            done = wait(awaited, min(_TICK, self._time_left()), FIRST_COMPLETED).done
            if done:
                self._collect(next(future for future in awaited if future in done))
            self._show_progress()
            self._heartbeat()

    def _time_left(self) -> float:
        """For searching: the last results must be verified in time too."""
        end = self._started + (self._options.seconds or float("inf"))
        return end - time.monotonic() - max(self._recorder.seconds_owed(), self._reserve)

    def _while_verifying(self, _done: float, _total: float) -> None:
        self._give_up_if_interrupted()
        self._show_progress()
        self._heartbeat()

    def _while_verifying_the_rest(self, done: float, total: float) -> None:
        self._give_up_if_interrupted()
        self._watcher.progress("Verifying", done, total)
        self._heartbeat()

    def _give_up_if_interrupted(self) -> None:
        if self._interrupted:
            self._pool.halt(self._name.key)
            if time.monotonic() - self._interrupted > _LAST_CHECK:
                raise GivenUp

    def _window(self) -> int:
        """How many tasks are out at once. A few wait in line, unless fresh seeds matter more."""
        size, bands = self._pool.size(), self._planner.bands
        if self._options.iterations:
            return max(bands, _LEAST_LAG)
        return max(size, 1) + (1 + size // 4 if bands > 2 * size else 0)

    def _submit(self) -> None:
        seconds = None
        if self._options.seconds and self._options.method not in SIEVES:
            rounds = self._planner.bands / max(self._pool.size(), 1)
            hurry = rounds > 1 and self._planner.is_hurried()
            seconds = self._options.seconds * (_FIRST_PASS_SHARE / rounds if hurry else 1)
        task = self._planner.next_task()
        held = contents.canonical_offsets(self._database, task.parents)
        seeds = [held[digest] for digest in task.parents]
        future = self._pool.submit(worker.run_task, task, seeds, self._name.key, seconds)
        self._pending[future] = task

    def _collect(self, future: Future[Outcome]) -> None:
        task, outcome = self._pending.pop(future), future.result()
        self._planner.absorb(task, outcome, self._recorder.record(task, outcome))

    def _drain(self) -> None:
        """Halt the tasks that are out, and record what they had found."""
        self._pool.halt(self._name.key)
        halted = time.monotonic()
        while self._pending:
            done = wait(self._pending, _TICK, FIRST_COMPLETED).done
            for future in [future for future in self._pending if future in done]:
                with suppress(SearchError):
                    self._collect(future)
            if time.monotonic() - halted > (_HURRIED_GRACE if self._interrupted else _GRACE):
                break
            try:
                self._pool.size()
            except SearchError:
                break

    def _show_progress(self) -> None:
        options, recorder = self._options, self._recorder
        if options.seconds:
            done, total = min(time.monotonic() - self._started, options.seconds), options.seconds
        elif options.iterations and options.method not in SIEVES:
            done, total = recorder.iterations, options.iterations
        else:
            done, total = recorder.tasks, self._planner.bands
        self._watcher.progress("Searching", done, total)

    def _heartbeat(self) -> None:
        if time.monotonic() - self._last_heartbeat > runs.HEARTBEAT:
            runs.mark_run(self._database, self._name, "running")
            if not self._options.iterations:
                self._planner.look_at(queries.standings(self._database, self._options.ks))
            self._last_heartbeat = time.monotonic()

    def _summary(self, status: RunStatus) -> Summary:
        held = {s.bound.k: s.bound.verified for s in self._before}
        published = {s.bound.k: s.bound.published for s in self._before}
        recorder = self._recorder
        return Summary(
            run=self._name.id,
            status=status,
            seed=self._options.seed,
            search_seconds=round(time.monotonic() - self._started, 4),
            store_seconds=round(recorder.seconds, 4),
            tasks=recorder.tasks,
            iterations=recorder.iterations,
            moves=recorder.moves,
            published_as_of=self._as_of,
            skipped=tuple(self._planner.skipped),
            results=tuple(
                Result(k, held.get(k), recorder.reached.get(k), published.get(k))
                for k in self._options.ks
            ),
        )
