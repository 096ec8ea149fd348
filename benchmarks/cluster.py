"""How many results a second the coordinator absorbs through a real Dask scheduler on loopback.

The tasks carry bundled seed tuples and do one iteration, so nearly all of the time is overhead. The
scheduler and the worker share this machine with the coordinator, so the figure is a lower bound.
"""

from unittest.mock import patch

from distributed import LocalCluster

from benchmarks.common import published_store
from boundsdb._campaign.improve import band_plan


def main() -> None:
    cluster = LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    )
    with cluster, published_store() as store, patch.object(band_plan, "task_walks", lambda *_: 1):
        address = cluster.scheduler_address
        store.import_bundled(k="2500..5000")
        store.improve("2500..5000", iterations=200, scheduler=address)
        run = store.improve("2500..5000", iterations=500, scheduler=address)
    print(f"{run.tasks / run.search_seconds:.0f} task results a second")


if __name__ == "__main__":
    main()
