"""The strategies for a large k, and about what they cost on the benchmarks' machine."""

from bisect import bisect_left
from functools import lru_cache
from math import log
from typing import NamedTuple

import numpy as np

from boundsdb._core.cgroups import cores
from boundsdb._core.errors import UsageError
from boundsdb._core.limits import MAX_K, MAX_LISTED
from boundsdb._core.records import Certificate
from boundsdb._verifier.check_costs import bytes_to_check, columns_to_try, core_seconds
from boundsdb.solver.bit_sieve.usual_widths import likely_width
from boundsdb.solver.method_catalogue import BARE, LARGEST_THINNED_K, PROBE, RULE, THIN, WALK

_PROCESS_BYTES = 250 * 2**20

_SHALLOWEST = 8
"""The least k / up_to."""

_VERIFYING_SHARE, _AMPLE = 1 / 3, 6
"""Verifying gets at most this share of the time. So many times what it takes is ample."""

_EXCESS_IF_THINNED, _EXCESS_BY_RULE, _EXCESS_IF_BARE = 0.46, 0.56, 1.05
"""A diameter is about k (ln k + excess)."""

_PROBED_PER_MILLE, _RANKED_PER_MILLE = 1004, 994
"""A first window's width, against the likely one."""

# Measured seconds. A place is one of the window's.
_SET_UP_A_K_SQUARED, _WALK_A_K = 1e-12, 1.5e-7
_RULE_A_PLACE, _GREEDY_A_PLACE = 2e-9, 5e-9
_PROBE_A_PLACE_AND_CLASS, _THIN_A_PLACE_AND_CLASS = 2e-13, 7e-14
_LIST_A_PLACE, _SIEVE_A_PLACE, _COMPILING = 3e-8, 8e-9, 5
_RANK_A_PLACE, _RANK_A_PRIME, _MOST_RANKED_PLACES = 4e-8, 1e-7, 3e8


class Rung(NamedTuple):
    means: str
    effort: int


class Strategy(NamedTuple):
    """The rungs of successive halving, from the cheapest up, and when they serve."""

    rungs: tuple[Rung, ...]
    starts: int  # So many are tried.
    within: float = 0.0  # A start is promoted only within this share of the best on its rung.
    largest_k: int = MAX_K
    # If the certificates are short: the empty classes that the least idle prime should have, and
    # the greatest k / up_to. With 13.5 some sieves are refused, and
    # `SuccessiveHalving.retry_refused` follows.
    empty: float = 0.0
    deepest: int = 20
    needs_ample_time: bool = False


def _rungs(means: str, *efforts: int) -> tuple[Rung, ...]:
    return tuple(Rung(means, effort) for effort in efforts)


STRATEGIES = {
    "walks": Strategy(
        _rungs(PROBE, 2**20) + _rungs(WALK, 4, 16, 64), starts=48, within=2e-4, largest_k=10**7
    ),
    "thinning": Strategy(
        _rungs(THIN, 2**16, 2**19, 2**22, 2**25),
        starts=24,
        within=1e-3,
        largest_k=LARGEST_THINNED_K,
        empty=25,
        deepest=11,
    ),
    "thinned rule": Strategy(
        _rungs(RULE, 64) + _rungs(THIN, 2**15), starts=4, empty=13.5, needs_ample_time=True
    ),
    "rule": Strategy(_rungs(RULE, 64), starts=4, empty=13.5),
    "bare rule": Strategy(_rungs(BARE, 64), starts=4),
}
"""The best first. docs/mathematics/method.md has them, under "Large k"."""


class ChosenStrategy(NamedTuple):
    strategy: Strategy
    at_once: int  # So many tasks fit in memory.
    up_to: int | None  # That of the certificates, if they are short.


def strategy_for(k: int, memory: int | None, seconds: float | None) -> ChosenStrategy:
    """The best that serve k within so many bytes, and whose result is verified in time."""
    for strategy in (strategy for strategy in STRATEGIES.values() if k <= strategy.largest_k):
        shared, each = _shared_bytes(k, strategy), _task_bytes(k, strategy.rungs[-1].means)
        at_once = 2**30 if memory is None else (memory - shared) // each
        up_to = _up_to(k, strategy, seconds) if strategy.empty else None
        is_ample = (seconds or 0) >= _AMPLE * verifying_seconds(k, up_to)
        if at_once > 0 and (is_ample or not strategy.needs_ample_time):
            return ChosenStrategy(strategy, at_once, up_to)
    raise UsageError(
        f"k = {k} needs about {(shared + each) / 2**30:.1f} GB of memory, "
        f"and {(memory or 0) / 2**30:.1f} GB is free"
    )


def _up_to(k: int, strategy: Strategy, seconds: float | None) -> int:
    """The least at which each larger prime should have an empty class, to be found in time."""

    def will_do(up_to: int) -> bool:
        return up_to >= strategy.empty * columns_to_try(k, up_to) and (
            seconds is None
            or up_to >= k // _SHALLOWEST
            or verifying_seconds(k, up_to) <= _VERIFYING_SHARE * seconds
        )

    choices = range(k // strategy.deepest, k, k // 20_000 + 1)
    return choices[bisect_left(choices, True, key=will_do)]


def ranking_depth(chosen: ChosenStrategy) -> int | None:
    """Where the rule would have to stop, to do about as well as a short certificate's means."""
    thinned = chosen.strategy.rungs[0].means == THIN
    return chosen.up_to and (chosen.up_to * 3 // 4 if thinned else chosen.up_to)


def likely_diameter(k: int) -> int:
    """What a long search reaches past k = 10^6. The bundled searches are within 0.4% of this."""
    excess = _EXCESS_IF_THINNED if k <= LARGEST_THINNED_K else _EXCESS_BY_RULE
    return 2 * int(k * (log(k) + excess) / 2)


def first_width(k: int, means: str) -> int:
    """By the first rung's means. The ranking needs the right one, and probing a little more."""
    if means == BARE:
        return int(k * (log(k) + _EXCESS_IF_BARE)) // 2
    return likely_width(k) * (_PROBED_PER_MILLE if means == PROBE else _RANKED_PER_MILLE) // 1000


def _primes(limit: int) -> int:
    return int(limit / (log(limit) - 1.1))


def _task_bytes(k: int, means: str) -> int:
    if means == WALK:
        return likely_width(k) // 4 + 50 * _primes(k) + 70 * k + 2**25
    window = likely_width(k) // 8 if means == THIN else 0
    return window + 16 * _primes(k // _SHALLOWEST) + 2**24


def _shared_bytes(k: int, strategy: Strategy) -> int:
    """The process, the solver's primes, and the verifier."""
    primes = _primes(k // _SHALLOWEST if strategy.empty else k)
    if k <= MAX_LISTED:
        verifier = 50 * k
    elif not strategy.empty:
        verifier = 8 * primes + min(likely_width(k) // 8, 2**28)
    else:
        verifier = int(bytes_to_check(2 * likely_width(k), primes)) + _PROCESS_BYTES
    return _PROCESS_BYTES + 4 * primes + verifier


def task_seconds(k: int, rung: Rung) -> float:
    if rung.means == WALK:
        return k * (_SET_UP_A_K_SQUARED * k + _WALK_A_K * rung.effort)
    a_class = _PROBE_A_PLACE_AND_CLASS if rung.means == PROBE else _THIN_A_PLACE_AND_CLASS
    sieving = _RULE_A_PLACE if rung.means in (RULE, BARE) else _GREEDY_A_PLACE
    return likely_width(k) * (sieving + min(rung.effort, k // 9) * a_class)


@lru_cache(1024)
def verifying_seconds(k: int, up_to: int | None) -> float:
    if up_to is None or k <= MAX_LISTED:
        return likely_width(k) * (_LIST_A_PLACE if k <= MAX_LISTED else _SIEVE_A_PLACE)
    short = Certificate(k, 2 * likely_width(k), (0, 0), np.empty((0, 2), np.int64), up_to)
    return _COMPILING + sum(core_seconds(short)) / cores()


def first_result_seconds(k: int, memory: int | None, seconds: float | None) -> float:
    """To rank the starts, sieve one of them, and verify it, in a run that has `seconds`."""
    chosen = strategy_for(k, memory, seconds)
    ranking = min(likely_width(k), _MOST_RANKED_PLACES) * _RANK_A_PLACE
    ranking += _primes(chosen.up_to or k) * _RANK_A_PRIME
    return ranking + task_seconds(k, chosen.strategy.rungs[0]) + verifying_seconds(k, chosen.up_to)
