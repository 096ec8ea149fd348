"""How many results a second the coordinator absorbs through a real Dask scheduler on loopback.

The tasks carry bundled seed tuples and do one iteration, so nearly all of the time is overhead. The
scheduler and the worker share this machine with the coordinator, so the figure is a lower bound.
"""

from unittest.mock import patch

from distributed import LocalCluster

from benchmarks.common import published_store
from boundsdb._campaign.improve import band_plan
from boundsdb._campaign.improve.task_sizes import Size


def main() -> None:
    cluster = LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    )
    one_walk = patch.object(band_plan, "size_of", lambda *_: Size(walks=1, settings={}, turns=1))
    with cluster, published_store() as store, one_walk:
        address = cluster.scheduler_address
        store.import_bundled(k="2500..5000")
        store.improve("2500..5000", iterations=200, scheduler=address)
        run = store.improve("2500..5000", iterations=500, scheduler=address)
    print(f"{run.tasks / run.search_seconds:.0f} task results a second")


if __name__ == "__main__":
    main()
