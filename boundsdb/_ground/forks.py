"""Spread work that holds the interpreter's lock over forked processes, where that is safe."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import TypeVar

from boundsdb._ground.cgroups import cores

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST = 4
_LEAST_ITEMS = 4


def in_parallel(
    work: Callable[[Item], Result], items: Sequence[Item]
) -> Generator[Result, None, None]:
    """Each item's result, in order. `work` must touch no store. Close this to end it early.

    Whatever a fork fails to deliver is done here, so an error is raised as if there were no forks.
    """
    forks: dict[int, Connection] = {}
    count = min(cores(), _MOST) if _may_fork() and len(items) >= _LEAST_ITEMS else 1
    try:
        with suppress(OSError):
            for start in range(count if count > 1 else 0):
                _fork(map(work, items[start::count]), forks)
        pipes = list(forks.values())
        for index, item in enumerate(items):
            try:
                result = pipes[index % count].recv()
            except (IndexError, EOFError, OSError):
                result = work(item)
            yield result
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
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        if pid := os.fork():
            forks[pid] = ours
            return
        try:
            for pipe in (ours, *forks.values()):
                pipe.close()
            for result in results:
                theirs.send(result)
        finally:
            os._exit(0)
    finally:
        theirs.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
