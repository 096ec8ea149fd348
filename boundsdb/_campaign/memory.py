"""How much memory a run may take."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_LIMIT_FILES = {"": "memory.max", "memory": "memory.limit_in_bytes"}
"""By the controller of a Linux control group, in its second version and in its first."""


def free_memory() -> int:
    """What this process could have in all, within a container's or a batch job's limit too."""
    process = psutil.Process()
    used = process.memory_info()
    limits = [psutil.virtual_memory().available + used.rss]
    with suppress(AttributeError):  # Not every system has this limit.
        if (soft := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            limits.append((soft - used.vms) // 2)  # Half of what a task reserves stays untouched.
    return max(min([*limits, *_group_limits()]), 0)


def _group_limits() -> Iterator[int]:
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controller, group = line.split(":", 2)
            for folder in (Path(group), *Path(group).parents) if controller in _LIMIT_FILES else ():
                file = Path(f"/sys/fs/cgroup/{controller}{folder}", _LIMIT_FILES[controller])
                with suppress(OSError, ValueError):
                    yield int(file.read_text())
