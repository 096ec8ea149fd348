"""Run any method by its name."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from boundsdb.solver import large_k
from boundsdb.solver.bit_sieve import strike_multiples
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.two_centre_rule import own_classes
from boundsdb.solver.bit_sieve.usual_widths import likely_width
from boundsdb.solver.families import FAMILIES
from boundsdb.solver.families.family_interface import Request
from boundsdb.solver.inputs_and_outputs import (
    Offsets,
    Outcome,
    Outline,
    SieveCertificate,
    StopFlag,
    Target,
    never_stop,
)
from boundsdb.solver.local_search.band_search import MAX_SEEDS, aim_of, search_band
from boundsdb.solver.local_search.polish import polish
from boundsdb.solver.local_search.seed_states import as_states, recognise
from boundsdb.solver.local_search.starts import Start
from boundsdb.solver.local_search.state import new_strip
from boundsdb.solver.local_search.tuning import adjusted, tuning_for
from boundsdb.solver.method_catalogue import (
    DEFAULT,
    FAMILY_NEEDS,
    LARGEST_BAND_K,
    PAPER,
    POLISH,
    PROBE,
    THIN,
)
from boundsdb.solver.paper.paper_loop import run_paper
from boundsdb.solver.paper.paper_parameters import Parameters
from boundsdb.solver.sieve_methods import run_sieve
from boundsdb.solver.task_parameters import Attempt, BandSearch, Ranking, Record, from_record

Seed = Offsets | SieveCertificate
"""A stored tuple: for a band its elements, and past the bands its sieve."""

_TINY_K, _TINY_SEED = 30, np.array([0, 2, 6], np.int64)


def solve(
    method: str,
    parameters: Record,
    targets: Sequence[Target],
    seeds: Sequence[Seed],
    seed: int,
    budget: int,
    stop: StopFlag,
) -> Outcome:
    """Only the default method takes more than one target. Its parameters come from the planner."""
    tuples = [each for each in seeds if not isinstance(each, SieveCertificate)]
    if method == PAPER:
        settings = Parameters.from_mapping(parameters)
        return run_paper(targets[0], tuples, settings, seed, budget, stop)
    if method == POLISH:
        (start,) = tuples
        return polish(targets[0], start, seed, budget, stop)
    if method != DEFAULT:
        return run_sieve(method, targets[0].k, budget, stop)
    match from_record(parameters), seeds:
        case BandSearch() as search, _:
            return _search(search, targets, tuples, seed, budget, stop)
        case Ranking() as ranking, _:
            return large_k.rank(ranking, targets[0].k, seed, stop)
        case Attempt(outline=None) as attempt, [SieveCertificate() as stored]:
            return large_k.adopt(attempt, targets[0], stored, stop)
        case Attempt(outline=Outline()) as attempt, _:
            return large_k.take(attempt, targets[0], seed, budget, stop)
    raise ValueError("its task has neither a start nor a parent")


def _search(
    search: BandSearch,
    targets: Sequence[Target],
    tuples: Sequence[Offsets],
    seed: int,
    budget: int,
    stop: StopFlag,
) -> Outcome:
    if len(tuples) > MAX_SEEDS:
        raise ValueError(f"a search takes at most {MAX_SEEDS} seed tuples")
    family = FAMILIES[search.family]
    seeds = [recognise(index, offsets) for index, offsets in enumerate(tuples)]
    seeds = [s for s in seeds if search.any_seed or family.adopts(s.centres)]
    widths = {t.k: aim_of(t) if t.stored or t.published else likely_width(t.k) for t in targets}
    urgent = [target.k for target in targets if target.is_behind]
    starts = family.starts(Request(widths, np.random.default_rng(seed), stop, urgent=urgent))
    tuning = tuning_for(targets[-1].k, FAMILY_NEEDS[search.family].trials, seed)
    tuning = adjusted(tuning, search.settings)
    return search_band(targets, seeds, starts, tuning, seed, budget, stop)


def prepare(method: str, ks: tuple[int, int] = (2, 2)) -> None:
    """Compile a method's kernels, or load them from the cache, by solving tiny cases.

    `ks` are the least and the largest k that they are to serve.
    """
    if method != DEFAULT:
        _try_once(method)
        return
    _prepare_the_main_loop()
    prepare_the_small_kernels(*ks)


@cache
def _prepare_the_main_loop() -> None:
    start = Start(_TINY_K, 0, likely_width(_TINY_K), (0, 0), 0, {})
    search_band([Target(_TINY_K)], [], [start], tuning_for(_TINY_K, 0, 0), 0, 2, never_stop())


def prepare_the_small_kernels(least_k: int, largest_k: int) -> None:
    """All of the default method's but its main loop, so that another process can compile these."""
    for name, needs in FAMILY_NEEDS.items():
        if least_k <= needs.most_k:
            _prepare_family(name)
    if largest_k > LARGEST_BAND_K:
        outline = Outline(0, (0, 0), 7, ())
        _try_once(DEFAULT, Attempt(PROBE, 9, 60, outline))
        _try_once(DEFAULT, Attempt(THIN, 9, 60, outline, 20))
        strike_multiples.prepare()


@cache
def _prepare_family(name: str) -> None:
    widths = {_TINY_K: likely_width(_TINY_K)}
    FAMILIES[name].starts(Request(widths, np.random.default_rng(0), never_stop()))
    strip = new_strip(odd_primes(_TINY_K).astype(np.int64), 0, 10)
    as_states(strip, [recognise(0, _TINY_SEED)], 10)
    own_classes(np.zeros(2, np.int64), strip.primes)


@cache
def _try_once(method: str, parameters: Attempt | None = None) -> None:
    record = parameters.record() if parameters else {}
    solve(method, record, [Target(_TINY_K)], [_TINY_SEED], 0, 2, never_stop())
