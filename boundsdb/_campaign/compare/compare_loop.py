"""The loop of `compare`: keep the workers busy, and take in each run as it ends."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice
from typing import NamedTuple

from boundsdb._bounds.record_rule import KnownBefore
from boundsdb._campaign.compare.compare_options import CompareOptions, for_one_k
from boundsdb._campaign.compare.compared_methods import Heuristic
from boundsdb._campaign.compare.keep_records import AddToStore, RecordKeeper
from boundsdb._campaign.compare.one_run import Ended, run_heuristic, run_method
from boundsdb._campaign.compare.row_statistics import row_of
from boundsdb._campaign.dispatcher import Dispatcher, open_dispatcher
from boundsdb._campaign.improve.improve_options import Options
from boundsdb._core.comparison_records import ComparedRun, Comparison, ComparisonError, to_reach
from boundsdb._core.errors import SearchError, UsageError
from boundsdb._core.watcher import Watcher
from boundsdb.solver.method_catalogue import LARGEST_BAND_K

_OUT_FOR_EACH_WORKER = 2
"""One run waits while another is made, so that no worker waits for us."""

_WAITS_AT_LARGE_K = 20
"""After Ctrl-C the dispatcher waits under a second, and a large tuple takes longer to verify."""


class _Turn(NamedTuple):
    k: int
    method: str
    number: int


def compare(
    options: CompareOptions,
    known: KnownBefore,
    add: AddToStore | None,
    save_run: Callable[[ComparedRun], None],
    watcher: Watcher,
) -> list[Comparison]:
    shared = options.shared
    with (
        open_dispatcher(shared.workers, watcher, shared.scheduler) as dispatcher,
        closing(RecordKeeper(known, add, shared.by, watcher)) as keeper,
    ):
        loop = _Loop(options, known, keeper, save_run, dispatcher, watcher)
        try:
            loop.make_runs()
        except SearchError as error:
            raise ComparisonError(str(error), loop.rows()) from None
        finally:
            loop.halt()
        return loop.rows()


class _Loop:
    def __init__(
        self,
        options: CompareOptions,
        known: KnownBefore,
        keeper: RecordKeeper,
        save_run: Callable[[ComparedRun], None],
        dispatcher: Dispatcher[_Turn],
        watcher: Watcher,
    ) -> None:
        self._options, self._keeper, self._save_run = options, keeper, save_run
        self._dispatcher, self._watcher = dispatcher, watcher
        self._ks, self._seed = options.shared.ks, options.shared.seed
        self._known = known.bounds(self._ks)
        self._runs: dict[tuple[int, str], list[ComparedRun]] = defaultdict(list)
        self._done, self._total = 0, len(self._ks) * sum(options.runs.values())
        self._methods = {
            name: _pickled(name, method)
            if options.shared.scheduler and not isinstance(method, Options)
            else method
            for name, method in options.methods.items()
        }

    def make_runs(self) -> None:
        dispatcher, turns = self._dispatcher, self._turns()
        ours = (each.method for each in self._methods.values() if isinstance(each, Options))
        for method in dict.fromkeys(ours):
            if not dispatcher.interrupted:
                dispatcher.prepare(method, (self._ks[0], self._ks[-1]))
        while self._done < self._total and not dispatcher.interrupted:
            room = _OUT_FOR_EACH_WORKER * max(dispatcher.pool.size(), 1) - len(dispatcher.pending)
            for turn in islice(turns, max(room, 0)):
                self._submit(turn)
            self._watcher.progress("Comparing", self._done, self._total)
            for future in dispatcher.finished():
                self._collect(*dispatcher.take(future))

    def _turns(self) -> Iterator[_Turn]:
        """Every row gets a run before any gets another. So a busy hour slows all of them alike."""
        runs = self._options.runs
        for number in range(1, max(runs.values()) + 1):
            for k in self._ks:
                yield from (_Turn(k, name, number) for name in runs if number <= runs[name])

    def _success_at(self, k: int) -> int | None:
        return to_reach(self._known[k].published, self._known[k].diameter)

    def _submit(self, turn: _Turn) -> None:
        method, dispatcher = self._methods[turn.method], self._dispatcher
        if isinstance(method, Options):
            options = for_one_k(method, turn.k, self._success_at(turn.k))
            dispatcher.submit(turn, run_method, options, turn.number, dispatcher.name)
        else:
            dispatcher.submit(turn, run_heuristic, method, turn.k, self._seed, turn.number)

    def _collect(self, turn: _Turn, ended: Ended) -> None:
        self._keep_record(turn, ended)
        diameter = ended.found.diameter if ended.found else None
        run = ComparedRun(
            k=turn.k,
            method=turn.method,
            seed=self._seed,
            run=turn.number,
            diameter=diameter,
            success=diameter is not None and diameter <= (self._success_at(turn.k) or 0),
            seconds=round(ended.seconds, 6),
            iterations=ended.iterations,
            error=ended.error,
        )
        self._runs[turn.k, turn.method].append(run)
        self._done += 1
        self._save_run(run)

    def halt(self) -> None:
        """A run that is cut short is in no row, but its tuple may be a record."""
        dispatcher = self._dispatcher
        for _ in range(_WAITS_AT_LARGE_K if dispatcher.interrupted else 1):
            dispatcher.drain(self._keep_record)
            if not any(map(self._is_slow_to_halt, dispatcher.pending.values())):
                return

    def _is_slow_to_halt(self, turn: _Turn) -> bool:
        return turn.k > LARGEST_BAND_K and isinstance(self._methods[turn.method], Options)

    def _keep_record(self, turn: _Turn, ended: Ended) -> None:
        if ended.found:
            comment = f"run {turn.number} of a comparison with the seed {self._seed}"
            self._keeper.offer(turn.k, ended.found, turn.method, comment)

    def rows(self) -> list[Comparison]:
        interrupted, random = self._done < self._total, self._options.random
        return [
            row_of(self._runs[k, name], self._known[k], name in random, interrupted)
            for k in self._ks
            for name in self._methods
            if (k, name) in self._runs
        ]


def _pickled(name: str, heuristic: Heuristic) -> bytes:
    """With its code, since a worker cannot import a function of a script or a notebook."""
    import cloudpickle  # type: ignore[import-untyped]  # Dask brings it.

    try:
        return bytes(cloudpickle.dumps(heuristic))
    except Exception as error:
        raise UsageError(f"the method {name} cannot be sent to a cluster: {error}") from None
