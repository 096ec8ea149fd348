"""The limits that Linux control groups set on a container or a batch job."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")

# Each has the files of a control group in its second version, and then in its first.
_CPU_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))
_MEMORY_FILES = ("memory.max", "memory.high", "memory.limit_in_bytes", "memory.soft_limit_in_bytes")


def cores() -> int:
    """How many this process may use."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([usable or 1, *_core_limits()])


def _core_limits() -> Iterator[int]:
    """A quota of a core and a half counts as two."""
    for folder in _groups("cpu"):
        for names in _CPU_FILES:
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((folder / n).read_text() for n in names).split())
                if quota > 0 and period > 0:
                    yield -(-quota // period)


def memory_limits() -> Iterator[int]:
    for folder in _groups("memory"):
        for name in _MEMORY_FILES:
            with suppress(OSError, ValueError):
                if (limit := int((folder / name).read_text())) > 0:
                    yield limit


def _groups(controller: str) -> Iterator[Path]:
    """The folders of our control group and of those around it. A container sees only the root."""
    with suppress(OSError, ValueError):
        for line in os.fsdecode(_OWN_GROUPS.read_bytes()).splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(group.lstrip("/"))
                for mount in {controllers, controllers and controller}:
                    yield from (_GROUPS / mount / folder for folder in (own, *own.parents))
