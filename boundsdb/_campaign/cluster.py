"""A pool on a Dask cluster.

A call to a scheduler that has died can block for long. Those calls are made on threads of their
own, so that the coordinator stays free to save results and to answer Ctrl-C.
"""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

from boundsdb._campaign import compiling, worker
from boundsdb._ground.errors import SearchError

T = TypeVar("T")

_CONNECT_SECONDS = 10
_SILENCE_SECONDS = 60.0


class ClusterPool:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise SearchError(
                '--scheduler needs Dask: in the checkout, run `pip install ".[cluster]"`'
            ) from None
        # We report a lost scheduler in one line. Dask would add tracebacks.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        self._gone = f"the scheduler at {address} has gone, or has dropped our tasks"
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self._threads = sum(self._client.nthreads().values())
        except (OSError, ValueError, TypeError) as error:
            raise SearchError(f"cannot reach a scheduler at {address}: {error}") from None
        self._heard = time.monotonic()
        self._closed = threading.Event()
        self._remote: dict[Future[Any], Any] = {}
        _in_background(self._count_threads)

    def _count_threads(self) -> None:
        while not self._closed.wait(0.5):
            self._threads = sum(self._client.nthreads().values())
            self._heard = time.monotonic()

    def prepare(
        self, method: str, ks: tuple[int, int], note: Callable[[str], None]
    ) -> Future[None]:
        """Wait for one worker. The others compile, if they must, in their first task."""
        return self.submit(compiling.prepare, method, ks)

    def size(self) -> int:
        if self._client.status != "running" or time.monotonic() - self._heard > _SILENCE_SECONDS:
            raise SearchError(self._gone)
        return int(self._threads)

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        future: Future[T] = Future()
        self._send(future, _Call(function, arguments))
        return future

    def _send(self, future: Future[T], call: "_Call") -> None:
        from distributed import KilledWorker

        def deliver(remote: Any) -> None:
            del self._remote[future]
            try:
                future.set_result(remote.result())
            except KilledWorker:  # Dask gives up on a task that has lost a few workers.
                self._send(future, call)
            except Exception as error:
                failed = f"a task failed on the cluster: {error}"
                future.set_exception(
                    SearchError(failed if remote.status == "error" else self._gone)
                )

        try:
            self._remote[future] = remote = self._client.submit(call, pure=False)
        except Exception as error:
            raise SearchError(self._gone) from error
        remote.add_done_callback(deliver)

    def halt(self, run: str) -> None:
        _in_background(lambda: self._client.run(worker.halt, run, on_error="ignore"))

    def close(self) -> None:
        self._closed.set()
        _in_background(self._client.close).join(0.4)


class _Call:
    """A call that Dask sends as it is, without looking through its arguments for dependencies."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.__name__ = function.__name__
        self._function, self._arguments = function, arguments

    def __call__(self) -> Any:
        return self._function(*self._arguments)


def _in_background(action: Callable[[], object]) -> threading.Thread:
    def attempt() -> None:
        with suppress(Exception):  # `size` reports a lost scheduler.
            action()

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    return thread
