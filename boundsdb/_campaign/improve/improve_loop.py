"""The loop of `improve`: keep the workers busy, and record each result as it arrives."""

import time
from contextlib import closing

from boundsdb._campaign import large_k_strategies, worker
from boundsdb._campaign.dispatcher import open_pool
from boundsdb._campaign.improve.improve_options import Options, format_duration
from boundsdb._campaign.improve.parents import seeds_of
from boundsdb._campaign.improve.planner import Planner
from boundsdb._campaign.improve_summary import Summary, results_of
from boundsdb._campaign.recorded_run import RecordedRun
from boundsdb._campaign.result_recorder import GivenUp
from boundsdb._campaign.worker_pool import Pool
from boundsdb._core.bound_records import oldest_date
from boundsdb._core.k_specs import format_k
from boundsdb._core.phrases import resting_on_files
from boundsdb._core.records import RunStatus, Task
from boundsdb._core.watcher import Watcher, warn
from boundsdb._store import run_records
from boundsdb._store.database import Database
from boundsdb._store.store_dataset import StoreData
from boundsdb.solver.inputs_and_outputs import Outcome
from boundsdb.solver.method_catalogue import SIEVES

_LONG_WAIT = 10.0
"""A first result that takes more seconds than this is announced."""

_LEAST_LAG = 4
"""With --iterations, task n is planned from the results up to task n - lag. The lag is the number
of bands or this, and never depends on the workers."""

_BANDS_A_TASK_IN_LINE, _MOST_IN_LINE = 8, 10
"""Short tasks wait in line, so that the workers stay busy while results are stored."""

_MOST_LOOKED_UP = 10_000
"""Past so many k, one that a run never reaches is not looked up."""

_LAST_CHECK = 2.0
"""After Ctrl-C, verifying may take this many seconds. What needs longer is saved to a file."""


def improve(database: Database, options: Options, watcher: Watcher) -> Summary:
    with closing(open_pool(options.workers, options.scheduler)) as pool:
        run = _Run(database, options, pool, watcher)
        return run.summary(run.execute())


class _Run(RecordedRun[Task]):
    def __init__(self, database: Database, options: Options, pool: Pool, watcher: Watcher) -> None:
        self._options, self._pool, self._data = options, pool, StoreData(database)
        spec, recorded = format_k(options.ks), options.for_the_record()
        name = run_records.start_run(
            database, options.by, options.method, spec, options.seed, recorded
        )
        super().__init__(database, name, options.by, pool, watcher)
        self._before = self._recorder.known.stored
        # The summary must not wait for the store, which another process may have locked by then.
        self._known = self._recorder.known.bounds(options.ks[:_MOST_LOOKED_UP])
        self._start = self._data.findings_of([options.start])[0] if options.start else None
        # The run's number goes into the plan, so the same seed never repeats a search in one store.
        self._planner = Planner(options, self._before, self._name.id)
        self._collected: list[tuple[Task, Outcome]] = []
        self._reserve, k = 0.0, options.ks[-1]
        if options.has_large_k:
            self._reserve = large_k_strategies.verifying_seconds(k, options.strategy_for(k).up_to)

    def _introduce(self) -> None:
        if self._planner.skipped:
            spec = format_k(self._planner.skipped)
            self._watcher.note(f"Skipping k = {spec}: a tuple is stored that is proven optimal.")
            skipped = self._before.answers(self._planner.skipped, windows=False)
            warn(self._watcher, resting_on_files(skipped.values()))
        if self._options.until == "published":
            known = self._planner.published
            if unknown := [k for k in self._options.ks if k not in known]:
                self._watcher.note(f"No published diameter to stop at for k = {format_k(unknown)}.")
        k, seconds = self._options.ks[-1], self._options.seconds
        if self._reserve and seconds:
            first = large_k_strategies.first_result_seconds(k, self._options.memory, seconds)
            if first > _LONG_WAIT:
                self._watcher.note(
                    f"Searching for up to {format_duration(seconds)}. At k = {k} a first "
                    f"verified tuple takes about {format_duration(first)}."
                )

    def _search(self) -> None:
        options, dispatcher = self._options, self._dispatcher
        self._introduce()
        if self._planner.has_work():
            self._prepare(options.method, (min(options.ks), max(options.ks)))
        while not (dispatcher.interrupted or self._recorder.failure or self._time_left() <= 0):
            while len(dispatcher.pending) < self._window() and self._planner.has_work():
                self._submit()
            if not dispatcher.pending:
                self._planner.retry_refused(
                    self._recorder.store_rest(self._while_verifying_the_rest)
                )
                if self._planner.has_work():
                    continue
            if not dispatcher.pending or (self._planner.is_satisfied() and not options.iterations):
                return
            if self._time_left() > self._recorder.seconds_owed():
                self._planner.retry_refused(self._recorder.store_due(self._while_verifying))
            awaited = list(dispatcher.pending)[: 1 if options.iterations else None]
            for future in dispatcher.finished(self._time_left(), awaited):
                self._collect(*dispatcher.take(future))
            self._record_collected()
            self._show_progress()
            self._heartbeat()

    def _store_rest(self) -> None:
        self._record_collected()
        self._recorder.store_rest(self._while_verifying_the_rest)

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
        if self._dispatcher.interrupted:
            self._dispatcher.halt()
            if time.monotonic() - self._dispatcher.interrupted > _LAST_CHECK:
                raise GivenUp

    def _window(self) -> int:
        """How many tasks are out at once. A few wait in line, unless fresh seeds matter more."""
        size, bands = self._pool.size(), self._planner.bands
        if self._options.iterations:
            return max(bands, _LEAST_LAG)
        most = 0 if self._options.has_large_k else _MOST_IN_LINE
        in_line = max(1 + size // 4, min(bands // _BANDS_A_TASK_IN_LINE, most))
        return max(size, 1) + (in_line if bands > 2 * size else 0)

    def _submit(self) -> None:
        task = self._planner.next_task()
        seconds = self._planner.seconds_for(task, self._time_left(), max(self._pool.size(), 1))
        stored = seeds_of(self._data, task)
        seeds = [stored[digest] for digest in task.parents]
        self._dispatcher.submit(task, worker.run_task, task, seeds, self._name.key, seconds)

    def _collect(self, task: Task, outcome: Outcome) -> None:
        self._collected.append((task, outcome))

    def _record_collected(self) -> None:
        """In one commit. To wait for the disk can take longer than a short task."""
        results, self._collected = self._collected, []
        self._planner.take_in(self._recorder.record(results))
        for task, outcome in results:
            self._planner.learn(task, outcome)

    def _show_progress(self) -> None:
        options, recorder = self._options, self._recorder
        if options.seconds:
            done, total = min(time.monotonic() - self._started, options.seconds), options.seconds
        elif options.iterations and options.method not in SIEVES:
            done, total = recorder.iterations, options.iterations
        else:
            done, total = recorder.tasks, self._planner.bands
        self._watcher.progress("Searching", done, total)

    def _read_other_runs(self) -> None:
        if not self._options.iterations:
            self._planner.look_at(self._data.bound_index())

    def summary(self, status: RunStatus) -> Summary:
        recorder = self._recorder
        known = self._known | recorder.known.bounds(recorder.reached)
        results = results_of(self._options.ks, recorder.reached, known, self._before)
        return Summary(
            run=self._name.id,
            status=status,
            seed=self._options.seed,
            search_seconds=round(time.monotonic() - self._started, 4),
            store_seconds=round(recorder.seconds, 4),
            tasks=recorder.tasks,
            iterations=recorder.iterations,
            moves=recorder.moves,
            published_as_of=oldest_date(known.values()),
            skipped=tuple(self._planner.skipped),
            results=results,
            start=self._start,
        )
