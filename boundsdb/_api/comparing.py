"""`compare`. Its docstring is in the Python reference."""

import os
from contextlib import ExitStack
from pathlib import Path

from boundsdb._api.functions import open_store
from boundsdb._api.store import AnyPath, Store
from boundsdb._bounds.record_rule import KnownBefore
from boundsdb._bundled.bundled_dataset import BundledData, bundled_data
from boundsdb._campaign.compare import compare_loop
from boundsdb._campaign.compare.compare_options import compare_options
from boundsdb._campaign.compare.compared_methods import Methods
from boundsdb._campaign.compare.keep_records import AddToStore
from boundsdb._core.comparison_records import Comparison
from boundsdb._core.errors import StoreError
from boundsdb._core.k_specs import KSpec
from boundsdb._core.locations import user_path
from boundsdb._core.watcher import Watcher
from boundsdb._reports.comparison_runs import saving_runs


def compare(
    k: KSpec,
    methods: Methods = "rals",
    *,
    runs: int = 10,
    time: str | float | None = None,
    iterations: int | None = None,
    until: int | str | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    by: str | None = None,
    each_run: AnyPath | None = None,
    store: Store | None = None,
    watcher: Watcher | None = None,
) -> list[Comparison]:
    """Run each method many times at each k, from scratch, and verify the tuple of every run.

    Its rules and defaults are those of the command `compare`. After Ctrl-C it returns the runs
    that have ended.

    Args:
        k: A spec, an integer or several, up to 10^7.
        methods: A list of names, such as `"rals-2016:Level=1,T=100"`, and of your own functions
            `f(k, rng)` that return k integers. Give a dict to name the rows yourself.
        runs: For each k and method.
        time: The wall time of each run, such as `"10s"`. It does not stop your function.
        iterations: For each run, in place of a time.
        until: End a run at this diameter, or with `"published"` once it succeeds.
        seed: The random seed. By default one is drawn.
        workers: How many threads search. By default one for each core.
        scheduler: The address of a Dask cluster, to search there.
        by: Your name, as the finder of your results. By default `$BOUNDSDB_BY`.
        each_run: A CSV file, which gets a line for each run as it ends.
        store: Its bounds count as known, as the bundled ones do. By default that of `open_store`.
        watcher: Hears of progress, records and warnings.

    Returns:
        A `Comparison` for each k and method, by k and then in the order of the methods.

    Raises:
        ComparisonError: A worker ran out of memory, or the cluster has gone.

    Example:
        >>> rows = boundsdb.compare(50, ["rals", "primes"], runs=3, iterations=300, seed=1)
        >>> [(row.method, row.runs, row.best, row.successes) for row in rows]
        [('rals', 3, 246, 3), ('primes', 1, 260, 0)]
    """
    options = compare_options(
        k,
        methods,
        runs,
        time=time,
        iterations=iterations,
        until=until,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
        by=by,
    )
    watcher = watcher or Watcher()
    with ExitStack() as stack:
        known, add = _known(store or stack.enter_context(open_store(watcher=watcher)), watcher)
        path = None if each_run is None else Path(user_path(each_run))
        save_run = stack.enter_context(saving_runs(path, watcher.note))
        if seed is None and options.random:
            watcher.note(f"The random seed is {options.shared.seed}.")
        return compare_loop.compare(options, known, add, save_run, watcher)


def _known(store: Store, watcher: Watcher) -> tuple[KnownBefore, AddToStore | None]:
    """What is known, and the way into the store if there is one."""
    try:
        exists = os.path.exists(store.path)  # noqa: PTH110 It never raises.
        if exists and not isinstance(data := store._db.data(), BundledData):
            return KnownBefore(data), store.add
    except StoreError as error:
        watcher.note(f"Going on with the bundled bounds and no store, since {error}")
    return KnownBefore(bundled_data()), None
