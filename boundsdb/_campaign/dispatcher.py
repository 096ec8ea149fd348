"""What any long job on many workers needs: a pool, the tasks that are out, and a clean stop."""

import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from typing import Any, Generic, TypeVar

from boundsdb._campaign.dask_pool import ClusterPool
from boundsdb._campaign.worker_pool import LocalPool, Pool
from boundsdb._core import signals
from boundsdb._core.errors import SearchError
from boundsdb._core.watcher import Watcher

T = TypeVar("T")

TICK = 0.1

_HURRIED_GRACE, _GRACE = 0.8, 10.0
"""Seconds to wait for halted tasks: after Ctrl-C, and when the time is up."""


def open_pool(workers: int, scheduler: str | None) -> Pool:
    return ClusterPool(scheduler) if scheduler else LocalPool(workers)


class Dispatcher(Generic[T]):
    """`pending` maps each task that is out to what its sender must know of it.

    Workers know the job by its `name`. `heartbeat` is called often while we wait for them.
    """

    def __init__(
        self, pool: Pool, name: str, watcher: Watcher, heartbeat: Callable[[], None] = lambda: None
    ) -> None:
        self.pool, self.name, self._watcher, self._heartbeat = pool, name, watcher, heartbeat
        self.pending: dict[Future[Any], T] = {}
        self.interrupted = 0.0  # When, if at all.

    def catching_signals(
        self, hurry: Callable[[], None] = lambda: None
    ) -> AbstractContextManager[None]:
        """Ctrl-C, or a batch system's signal, only sets a flag. Save the work within the block."""

        def interrupt() -> None:
            self.interrupted = self.interrupted or time.monotonic()
            hurry()

        return signals.held(interrupt)

    def prepare(self, method: str, ks: tuple[int, int]) -> None:
        """Wait until the kernels are ready, or for Ctrl-C."""
        if not self.pool.size():
            self._watcher.note("Waiting for the first worker to join the scheduler.")
        self._watcher.progress("Getting the search ready", 0, 0)
        self.results([self.pool.prepare(method, ks, self._watcher.note)])

    def results(self, futures: list[Future[Any]]) -> list[Any] | None:
        """Wait for them all. After Ctrl-C there are none."""
        while wait(futures, TICK).not_done:
            if self.interrupted:
                return None
            self.pool.size()
            self._heartbeat()
        return [future.result() for future in futures]

    def submit(self, about: T, function: Callable[..., Any], *arguments: Any) -> None:
        self.pending[self.pool.submit(function, *arguments)] = about

    def finished(
        self, seconds: float = TICK, among: Iterable[Future[Any]] | None = None
    ) -> list[Future[Any]]:
        """Wait at most so long for a task, and return those that are done, the oldest first."""
        awaited = list(self.pending if among is None else among)
        done = wait(awaited, min(TICK, seconds), FIRST_COMPLETED).done
        return [future for future in awaited if future in done]

    def take(self, future: Future[Any]) -> tuple[T, Any]:
        return self.pending.pop(future), future.result()

    def halt(self) -> None:
        self.pool.halt(self.name)

    def drain(self, collect: Callable[[T, Any], object]) -> None:
        """Halt the tasks that are out, and collect what they had done."""
        self.halt()
        halted = time.monotonic()
        while self.pending:
            for future in self.finished():
                with suppress(SearchError):
                    collect(*self.take(future))
            if time.monotonic() - halted > (_HURRIED_GRACE if self.interrupted else _GRACE):
                break
            try:
                self.pool.size()
            except SearchError:
                break


@contextmanager
def open_dispatcher(
    workers: int, watcher: Watcher, scheduler: str | None = None
) -> Iterator[Dispatcher[Any]]:
    """For a job that no store records."""
    with closing(open_pool(workers, scheduler)) as pool:
        dispatcher: Dispatcher[Any] = Dispatcher(pool, uuid.uuid4().hex, watcher)
        with dispatcher.catching_signals():
            try:
                yield dispatcher
            finally:
                dispatcher.halt()
