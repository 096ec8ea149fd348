"""Read k specs and durations."""

import math
import re
from collections.abc import Iterable
from operator import index

from boundsdb._ground.errors import UsageError
from boundsdb._ground.limits import MAX_K

KSpec = int | str | Iterable[int]

_RANGE = re.compile(r"([0-9]{1,30})(?:\s*(?:\.\.|-)\s*([0-9]{1,30})(?::([0-9]{1,30}))?)?")
_DURATION = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)\s*([smhd]?)")
_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}
_MAX_SECONDS = 366 * 86400


def parse_k(spec: KSpec) -> list[int]:
    """The k of `3000`, `2500..5000`, `1000..5000:500`, a comma list, or integers; ascending."""
    if isinstance(spec, str):
        ks: set[int] = set()
        for part in set(spec.split(",")):
            ks.update(_range(part.strip()))
    else:
        ks = set(map(one_k, spec if isinstance(spec, Iterable) else [spec]))
    if not ks:
        raise UsageError("no k was given")
    return sorted(ks)


def one_k(k: int) -> int:
    try:
        k = index(k)
    except TypeError:
        raise UsageError(f"k must be an integer, not {k!r}") from None
    if not 2 <= k <= MAX_K:
        raise UsageError(f"k must be from 2 to {MAX_K}, not {k}")
    return k


def _range(part: str) -> range:
    match = _RANGE.fullmatch(part)
    if not match:
        raise UsageError(f"{part!r} is not a k spec, such as 3000, 2500..5000 or 1000..5000:500")
    first, last, step = one_k(int(match[1])), one_k(int(match[2] or match[1])), int(match[3] or 1)
    if last < first:
        raise UsageError(f"the range {part} runs backwards")
    if not step:
        raise UsageError(f"the range {part} has a step of 0")
    return range(first, last + 1, step)


def format_k(ks: Iterable[int]) -> str:
    """A spec for ascending k."""
    spans: list[list[int]] = []
    for k in ks:
        if spans and spans[-1][1] == k - 1:
            spans[-1][1] = k
        else:
            spans.append([k, k])
    return ",".join(str(a) if a == b else f"{a}..{b}" for a, b in spans)


def parse_duration(duration: str | float) -> float:
    """The seconds in `90`, `90s`, `10m`, `2h` or `7d`."""
    if isinstance(duration, str):
        match = _DURATION.fullmatch(duration.strip().lower())
        seconds = float(match[1]) * _SECONDS[match[2]] if match else math.nan
    else:
        seconds = float(duration)
    if not 0 < seconds <= _MAX_SECONDS:
        raise UsageError(f"{duration!r} is not a duration of up to a year, such as 90s, 10m or 2h")
    return seconds
