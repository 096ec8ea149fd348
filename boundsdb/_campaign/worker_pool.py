"""Where tasks run. Kernels release the GIL, so the local workers are threads."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

from boundsdb._campaign import compile_kernels, worker

T = TypeVar("T")


class Pool(Protocol):
    def prepare(
        self, method: str, ks: tuple[int, int], note: Callable[[str], None]
    ) -> Future[None]:
        """Start getting the kernels ready."""

    def size(self) -> int:
        """How many tasks can run at once just now. Raises `SearchError` if the pool is gone."""

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]: ...

    def halt(self, run: str) -> None: ...

    def close(self) -> None: ...


class LocalPool:
    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._executor = ThreadPoolExecutor(workers, thread_name_prefix="boundsdb")

    def prepare(
        self, method: str, ks: tuple[int, int], note: Callable[[str], None]
    ) -> Future[None]:
        return self.submit(compile_kernels.prepare, method, ks, note)

    def size(self) -> int:
        return self._workers

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        return self._executor.submit(function, *arguments)

    def halt(self, run: str) -> None:
        worker.halt(run)

    def close(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)
