"""What a run is asked to do, checked before anything is written."""

import getpass
import os
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from boundsdb._ground.errors import UsageError
from boundsdb._ground.specs import KSpec, parse_duration, parse_k
from boundsdb._ground.text import printable
from boundsdb.solver.catalogue import DEFAULT, LARGEST_K, PAPER, SIEVES
from boundsdb.solver.paper.parameters import Parameters

DEFAULT_SECONDS = 120.0
UNLIMITED = 2**62
_MAX_WORKERS = 1024


@dataclass(frozen=True)
class Options:
    ks: tuple[int, ...]
    method: str
    parameters: Mapping[str, float]
    seconds: float | None
    iterations: int | None
    until: int | str | None
    from_scratch: bool
    seed: int
    workers: int
    scheduler: str | None
    by: str

    def for_the_record(self) -> dict[str, Any]:
        names = ("seconds", "iterations", "until", "from_scratch", "workers", "scheduler")
        return {name: getattr(self, name) for name in names} | dict(self.parameters)


def make_options(
    k: KSpec,
    *,
    time: str | float | None = None,
    iterations: int | None = None,
    until: int | str | None = None,
    method: str = DEFAULT,
    parameters: Mapping[str, float] | None = None,
    from_scratch: bool = False,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    by: str | None = None,
) -> Options:
    ks = parse_k(k)
    _check_method(method, ks[-1])
    if time is not None and iterations is not None:
        raise UsageError("give --time or --iterations, not both")
    if workers is not None and scheduler is not None:
        raise UsageError("--workers counts local workers: leave it out with --scheduler")
    if time is None and iterations is None and method == DEFAULT:
        time = DEFAULT_SECONDS
    return Options(
        ks=tuple(ks),
        method=method,
        parameters=_parameters(method, parameters or {}),
        seconds=None if time is None else parse_duration(time),
        iterations=None if iterations is None else _whole("iterations", iterations, 1, UNLIMITED),
        until=until if until in (None, "published") else _until(until),
        from_scratch=from_scratch,
        seed=secrets.randbits(32) if seed is None else _whole("seed", seed, 0, 2**63 - 1),
        workers=_cores() if workers is None else _whole("workers", workers, 1, _MAX_WORKERS),
        scheduler=scheduler,
        by=printable(by or _user()),
    )


def _check_method(method: str, largest_k: int) -> None:
    if method not in LARGEST_K:
        raise UsageError(f"there is no method {method!r}: choose from {', '.join(LARGEST_K)}")
    if largest_k > LARGEST_K[method]:
        raise UsageError(
            f"{method} serves k up to {LARGEST_K[method]}, not {largest_k}. The sieve methods "
            f"serve k up to {LARGEST_K[SIEVES[0]]}: --method {', '.join(SIEVES)}"
        )


def _parameters(method: str, given: Mapping[str, float]) -> dict[str, float]:
    if method != PAPER:
        if given:
            raise UsageError(f"only --method {PAPER} has parameters to set")
        return {}
    try:
        return Parameters.from_mapping(given)._asdict()
    except ValueError as error:
        raise UsageError(str(error)) from None


def _until(value: Any) -> int:
    if not (str(value).isascii() and str(value).isdigit() and len(str(value)) <= 18):
        raise UsageError(f"--until takes a diameter or the word `published`, not {value!r}")
    return _whole("until", int(value), 2, UNLIMITED)


def _whole(name: str, value: int, least: int, most: int) -> int:
    if not least <= value <= most or value != int(value):
        raise UsageError(f"--{name} must be a whole number from {least} to {most}, not {value}")
    return int(value)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
