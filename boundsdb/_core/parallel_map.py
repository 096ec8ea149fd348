"""Spread work that holds the interpreter's lock over forked processes, where that is safe."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe
from typing import TypeVar

from boundsdb._core.cgroups import cores

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST = 4
_LEAST_ITEMS = 4


@contextmanager
def in_parallel(
    work: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Iterator[Result]]:
    """Each item's result, in order. The forks start at once, and `work` must touch no store.

    Whatever a fork fails to deliver is done here, so an error is raised as if there were no forks.
    """
    forks: dict[int, Connection] = {}
    count = min(cores(), _MOST) if _may_fork() and len(items) >= _LEAST_ITEMS else 1

    def result(index: int) -> Result:
        try:
            return list(forks.values())[index % count].recv()  # type: ignore[no-any-return]
        except (IndexError, EOFError, OSError):
            return work(items[index])

    try:
        with suppress(OSError):
            for start in range(count if count > 1 else 0):
                _fork(map(work, items[start::count]), forks)
        yield map(result, range(len(items)))
    finally:
        for pid, pipe in forks.items():
            pipe.close()
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(pid, signal.SIGKILL)
                os.waitpid(pid, 0)


def _may_fork() -> bool:
    """A fork inherits the locks of other threads, and on macOS those of the system's libraries."""
    return sys.platform == "linux" and threading.active_count() == 1


def _fork(results: Iterable[object], forks: dict[int, Connection]) -> None:
    """The fork never hears Ctrl-C. Its pipe has one reader, so it ends if its parent does."""
    ours, theirs = Pipe(duplex=False)

    def send(result: object) -> None:
        try:
            theirs.send(result)
        except Exception:
            os._exit(0)

    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        if pid := os.fork():
            forks[pid] = ours
            return
        try:
            for pipe in (ours, *forks.values()):
                pipe.close()
            with ThreadPoolExecutor(1) as sender:  # So the work goes on while the parent is busy.
                for result in results:
                    sender.submit(send, result)
        finally:
            os._exit(0)
    finally:
        theirs.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
