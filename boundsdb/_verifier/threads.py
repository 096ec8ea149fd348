"""Share work among the cores. The calling thread only reports, and so hears Ctrl-C."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event

from boundsdb._core.cgroups import cores
from boundsdb._core.watcher import Progress

Job = Iterator[float]
"""Works in short steps, and after each yields the share of itself that is done."""

_WAIT_SECONDS = 0.05


def on_all_cores(jobs: Sequence[Job], weights: Sequence[float], tick: Progress) -> None:
    """Run every job to its end, or else raise the error of the earliest that fails."""
    done, total, stop = [0.0] * len(jobs), sum(weights), Event()

    def run(i: int) -> None:
        for share in jobs[i]:
            done[i] = share * weights[i]
            if stop.is_set():
                return

    pool = ThreadPoolExecutor(cores())
    try:
        for future in [pool.submit(run, i) for i in range(len(jobs))]:
            while not wait([future], _WAIT_SECONDS).done:
                tick(sum(done), total)
            future.result()
            tick(sum(done), total)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
