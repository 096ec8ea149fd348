"""`compare` on a real Dask scheduler and a real worker process, on loopback."""

import threading
from functools import partial

import pytest

import boundsdb
from tests.campaign.test_cluster import cluster as cluster
from tests.campaign.test_compare import diameters


@pytest.mark.slow
def test_the_diameters_equal_those_of_local_workers(cluster):
    cluster.add_worker()
    stretch = 30030  # A worker has neither this nor the function.

    def stretched(k, rng):
        return [each * stretch * int(n) for n in [rng.integers(1, 99)] for each in (0, 2, 6)]

    compare = partial(
        boundsdb.compare, [3, 1300], ["rals", stretched], runs=3, iterations=150, seed=5
    )
    remote = compare(scheduler=cluster.address)
    assert diameters(remote) == diameters(compare(workers=2))
    assert [row.failures for row in remote] == [0, 0, 0, 3]
    lock = threading.Lock()
    with pytest.raises(boundsdb.UsageError, match="cannot be sent to a cluster"):
        boundsdb.compare(3, lambda k, rng: lock, scheduler=cluster.address)
