"""Run any method by its name."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from boundsdb.solver import large
from boundsdb.solver.catalogue import DEFAULT, FAMILY_NEEDS, LARGEST_BAND_K, PAPER, PROBE, THIN
from boundsdb.solver.families import FAMILIES
from boundsdb.solver.families.interface import Request
from boundsdb.solver.paper.parameters import Parameters
from boundsdb.solver.paper.run import run_paper
from boundsdb.solver.parameters import Attempt, BandSearch, Ranking, Record, from_record
from boundsdb.solver.problem import Offsets, Outcome, Outline, Sieve, StopFlag, Target, never_stop
from boundsdb.solver.search.band import MAX_SEEDS, aim_of, search_band
from boundsdb.solver.search.seeding import recognise
from boundsdb.solver.search.tuning import tuning_for
from boundsdb.solver.sieves import run_sieve
from boundsdb.solver.sieving import multiples
from boundsdb.solver.sieving.sizes import likely_width

Seed = Offsets | Sieve
"""A stored tuple: for a band its elements, and past the bands its sieve."""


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
    tuples = [each for each in seeds if not isinstance(each, Sieve)]
    if method == PAPER:
        settings = Parameters.from_mapping(parameters)
        return run_paper(targets[0], tuples, settings, seed, budget, stop)
    if method != DEFAULT:
        return run_sieve(method, targets[0].k, budget, stop)
    match from_record(parameters), seeds:
        case BandSearch() as search, _:
            return _search(search, targets, tuples, seed, budget, stop)
        case Ranking() as ranking, _:
            return large.rank(ranking, targets[0].k, seed, stop)
        case Attempt(outline=None) as attempt, [Sieve() as held]:
            return large.adopt(attempt, targets[0], held, stop)
        case Attempt(outline=Outline()) as attempt, _:
            return large.take(attempt, targets[0], seed, budget, stop)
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
    widths = {t.k: aim_of(t) if t.held or t.published else likely_width(t.k) for t in targets}
    urgent = [target.k for target in targets if target.is_behind]
    starts = family.starts(Request(widths, np.random.default_rng(seed), stop, urgent=urgent))
    tuning = tuning_for(targets[-1].k, FAMILY_NEEDS[search.family].scouts, seed)
    return search_band(targets, seeds, starts, tuning, seed, budget, stop)


def prepare(method: str, ks: tuple[int, int] = (2, 2)) -> None:
    """Compile a method's kernels, or load them from the cache, by solving tiny cases.

    `ks` are the least and the largest k that they are to serve.
    """
    if method != DEFAULT:
        _try_once(method)
        return
    for name, needs in FAMILY_NEEDS.items():
        if ks[0] <= needs.most_k:
            _try_once(method, BandSearch(name))
    if ks[1] > LARGEST_BAND_K:
        outline = Outline(0, (0, 0), 7, ())
        _try_once(method, Attempt(PROBE, 9, 60, outline))
        _try_once(method, Attempt(THIN, 9, 60, outline, 20))
        multiples.prepare()


@cache
def _try_once(method: str, parameters: BandSearch | Attempt | None = None) -> None:
    record = parameters.record() if parameters else {}
    solve(method, record, [Target(30)], [np.array([0, 2, 6], np.int64)], 0, 2, never_stop())
