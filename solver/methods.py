"""Run any method by its name."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from boundsdb.solver.catalogue import BARE, DEFAULT, FAMILY_NEEDS, LARGEST_BAND_K, PAPER, PROBE
from boundsdb.solver.families import FAMILIES
from boundsdb.solver.families.interface import Request
from boundsdb.solver.large import run_large
from boundsdb.solver.paper.parameters import Parameters
from boundsdb.solver.paper.run import run_paper
from boundsdb.solver.problem import Offsets, Outcome, StopFlag, Target, never_stop
from boundsdb.solver.search.band import MAX_SEEDS, aim_of, search_band
from boundsdb.solver.search.seeding import recognise
from boundsdb.solver.search.tuning import tuning_for
from boundsdb.solver.sieves import run_sieve
from boundsdb.solver.sieving.sizes import likely_width


def solve(
    method: str,
    parameters: Mapping[str, Any],
    targets: Sequence[Target],
    seeds: Sequence[Offsets],
    seed: int,
    budget: int,
    stop: StopFlag,
) -> Outcome:
    """Only the default method takes more than one target. Its parameters come from the planner."""
    if method == PAPER:
        settings = Parameters.from_mapping(parameters)
        return run_paper(targets[0], seeds, settings, seed, budget, stop)
    if method != DEFAULT:
        return run_sieve(method, targets[0].k, budget, stop)
    if "means" in parameters:
        return run_large(parameters, targets[0], seed, budget, stop)
    return _search(parameters, targets, seeds, seed, budget, stop)


def _search(
    parameters: Mapping[str, Any],
    targets: Sequence[Target],
    tuples: Sequence[Offsets],
    seed: int,
    budget: int,
    stop: StopFlag,
) -> Outcome:
    """Search a band from one family's starts, and from its seeds or, if asked, from all of them."""
    if len(tuples) > MAX_SEEDS:
        raise ValueError(f"a search takes at most {MAX_SEEDS} seed tuples")
    family = FAMILIES[parameters["family"]]
    seeds = [recognise(index, offsets) for index, offsets in enumerate(tuples)]
    seeds = [s for s in seeds if parameters.get("any_seed") or family.adopts(s.centres)]
    widths = {t.k: aim_of(t) if t.held or t.published else likely_width(t.k) for t in targets}
    urgent = [target.k for target in targets if target.is_behind]
    starts = family.starts(Request(widths, np.random.default_rng(seed), stop, urgent=urgent))
    tuning = tuning_for(targets[-1].k, FAMILY_NEEDS[parameters["family"]].scouts, seed)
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
            _try_once(method, family=name)
    if ks[1] > LARGEST_BAND_K:
        for means in (PROBE, BARE):
            start = {"centre_1": 0, "centre_3": 0, "first": 0, "ruled": 7, "width": 60}
            _try_once(method, means=means, effort=9, **start)


@cache
def _try_once(method: str, **parameters: int | str) -> None:
    solve(method, parameters, [Target(30)], [np.array([0, 2, 6], np.int64)], 0, 2, never_stop())
