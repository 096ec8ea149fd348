"""What a search is asked to do, checked before anything is written."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

from boundsdb._campaign import large_k_strategies
from boundsdb._campaign.run_options import format_duration as format_duration
from boundsdb._campaign.run_options import seconds_of, until_of, whole, workers_of
from boundsdb._core.errors import UsageError
from boundsdb._core.finder import finder_of
from boundsdb._core.free_memory import free_memory
from boundsdb._core.k_specs import KSpec, parse_k
from boundsdb.solver.method_catalogue import (
    DEFAULT,
    LARGEST_K,
    LARGEST_POLISHED_K,
    PAPER,
    POLISH,
    is_past_the_bands,
    nearby,
)
from boundsdb.solver.paper.paper_parameters import Parameters

DEFAULT_SECONDS = 120.0
_FIRST_RESULTS = 3
"""With no --time, a huge k gets this many times what its first result takes."""

UNLIMITED = 2**62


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
    by: str | None
    memory: int | None  # The bytes that a large k may take, if we know.
    start: str | None = None  # The digest of the tuple to polish.

    @property
    def has_large_k(self) -> bool:
        return is_past_the_bands(self.method, self.ks[-1])

    def strategy_for(self, k: int) -> large_k_strategies.ChosenStrategy:
        return large_k_strategies.strategy_for(k, self.memory, self.seconds)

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
    start_k: int | None = None,
) -> Options:
    """`start_k` is the size of a tuple to polish."""
    ks = parse_k(k)
    _check_method(method, ks[-1])
    if start_k:
        _check_start(start_k, ks, method, from_scratch)
    if time is not None and iterations is not None:
        raise UsageError("give --time or --iterations, not both")
    workers, seconds, memory = workers_of(workers, scheduler), seconds_of(time), None
    needed = 0.0
    if is_past_the_bands(method, ks[-1]):
        memory = free_memory()
        needed = large_k_strategies.first_result_seconds(ks[-1], memory, 0.0 if seconds else None)
    if seconds is not None and seconds < needed:
        raise UsageError(
            f"{format_duration(seconds)} is too short for k = {ks[-1]}: a first verified "
            f"tuple takes about {format_duration(needed)}. Give more --time, or leave it out"
        )
    if seconds is None and iterations is None and method == DEFAULT:
        seconds = max(DEFAULT_SECONDS, 60 * ceil(_FIRST_RESULTS * needed / 60))
    return Options(
        ks=tuple(ks),
        method=POLISH if start_k else method,
        parameters=_parameters(method, parameters or {}),
        seconds=seconds,
        iterations=None if iterations is None else whole("iterations", iterations, 1, UNLIMITED),
        until=until_of(until, "published"),
        from_scratch=from_scratch,
        seed=secrets.randbits(32) if seed is None else whole("seed", seed, 0, 2**63 - 1),
        workers=workers,
        scheduler=scheduler,
        by=finder_of(by),
        memory=None if scheduler else memory,
    )


def _check_method(method: str, largest_k: int) -> None:
    if method not in LARGEST_K:
        raise UsageError(f"there is no method {method!r}: choose from {', '.join(LARGEST_K)}")
    if largest_k > LARGEST_K[method]:
        raise UsageError(
            f"{method} serves k up to {LARGEST_K[method]}, not {largest_k}. "
            f"The default method, {DEFAULT}, serves every k"
        )


def _check_start(size: int, ks: Sequence[int], method: str, from_scratch: bool) -> None:
    if method != DEFAULT or from_scratch:
        raise UsageError("--start goes with neither --method nor --from-scratch")
    if ks[-1] > LARGEST_POLISHED_K:
        raise UsageError(f"--start serves k up to {LARGEST_POLISHED_K}, not {ks[-1]}")
    reach = nearby(size)
    if far := [k for k in ks if abs(k - size) > reach]:
        raise UsageError(
            f"the start has {size} elements, which is too far from k = {far[0]}: "
            f"it serves k from {max(size - reach, 2)} to {size + reach}"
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
