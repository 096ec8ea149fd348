"""What runs on a worker, here or on another machine. It never sees the store."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from boundsdb._core.errors import SearchError
from boundsdb._core.records import Offsets, Task
from boundsdb._core.version import VERSION
from boundsdb.solver.inputs_and_outputs import (
    Outcome,
    SieveCertificate,
    StopFlag,
    Target,
    never_stop,
)

_lock = threading.Lock()
_running: dict[int, tuple[Sequence[str], StopFlag]] = {}
_halted: set[str] = set()


def call_in(release: str, function: Callable[..., Any], *arguments: Any) -> Any:
    """Another release might read the same task otherwise, and its result would not replay."""
    if release != VERSION:
        raise SearchError(
            f"a worker has boundsdb {VERSION}, and the run has {release}: "
            "install the same boundsdb everywhere"
        )
    return function(*arguments)


def run_task(
    task: Task, seeds: Sequence[Offsets | SieveCertificate], run: str, seconds: float | None
) -> Outcome:
    """Work until the task's budget is spent, `seconds` have passed, or its run is halted."""
    ks = [target[0] for target in task.targets]
    prepare(task.method, (min(ks), max(ks)))
    with stoppable([run], seconds) as stop:
        return Outcome() if stop is None else solve(task, seeds, stop)


def prepare(method: str, ks: tuple[int, int]) -> None:
    """Compile before a clock starts. Only one worker of a cluster has done so beforehand."""
    from boundsdb.solver import run_method

    run_method.prepare(method, ks)


def solve(task: Task, seeds: Sequence[Offsets | SieveCertificate], stop: StopFlag) -> Outcome:
    from boundsdb.solver import run_method

    targets = [Target(*target) for target in task.targets]
    try:
        return run_method.solve(
            task.method, task.parameters, targets, seeds, task.seed, task.budget, stop
        )
    except MemoryError:
        raise SearchError(f"a worker ran out of memory at k = {targets[-1].k}") from None


@contextmanager
def stoppable(names: Sequence[str], seconds: float | None) -> Iterator[StopFlag | None]:
    """A flag that is set after `seconds`, or when any of the names is halted. None if one is."""
    stop, timer = never_stop(), None
    with _lock:
        halted = not _halted.isdisjoint(names)
        _running[id(stop)] = names, stop
    try:
        if seconds is not None and not halted:
            timer = threading.Timer(seconds, stop.fill, [1])
            timer.start()
        yield None if halted else stop
    finally:
        if timer:
            timer.cancel()
        with _lock:
            del _running[id(stop)]


def halt(run: str) -> None:
    """Make a run's tasks in this process return what they have, and those still waiting nothing."""
    with _lock:
        _halted.add(run)
        for names, stop in _running.values():
            if run in names:
                stop.fill(1)
