"""Check the options that every kind of run takes."""

import re
from math import ceil
from numbers import Real

from boundsdb._core.cgroups import cores
from boundsdb._core.errors import UsageError
from boundsdb._core.k_specs import parse_duration

_MAX_WORKERS = 1024


def seconds_of(time: str | float | None) -> float | None:
    """`--time`."""
    if not isinstance(time, str | Real | None):
        raise UsageError(f"--time takes seconds, or text such as 10m, not {time!r:.40}")
    return None if time is None else parse_duration(time)


def workers_of(workers: int | None, scheduler: str | None) -> int:
    """`--workers`, which `--scheduler` rules out. By default one for each core that we may use."""
    if workers is None:
        return cores()
    if scheduler is not None:
        raise UsageError("--workers counts local workers: leave it out with --scheduler")
    return whole("workers", workers, 1, _MAX_WORKERS)


def until_of(value: int | str | None, word: str) -> int | str | None:
    """`--until`: a diameter, or the one word that this kind of run knows."""
    if value is None or value == word:
        return value
    if not re.fullmatch("[0-9]{1,18}", str(value)) or int(value) < 2:
        raise UsageError(f"--until takes a diameter or the word `{word}`, not {value!r}")
    return int(value)


def whole(name: str, value: int, least: int, most: int) -> int:
    if not (isinstance(value, Real) and least <= value <= most and value == int(value)):
        raise UsageError(f"--{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def format_duration(seconds: float) -> str:
    """As --time takes it, rounded up."""
    if seconds > 120:
        return f"{ceil(seconds / 60)}m"
    return f"{ceil(seconds)}s" if seconds > 2 else f"{ceil(seconds * 100) / 100:g}s"
