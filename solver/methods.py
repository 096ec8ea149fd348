"""Run any method by its name."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from boundsdb.solver.catalogue import DEFAULT, PAPER
from boundsdb.solver.paper.parameters import Parameters
from boundsdb.solver.paper.run import run_paper
from boundsdb.solver.problem import Offsets, Outcome, StopFlag, Target, never_stop
from boundsdb.solver.search.band import search_band
from boundsdb.solver.search.tuning import Opening, tuning_for
from boundsdb.solver.sieves import run_sieve


def solve(
    method: str,
    parameters: Mapping[str, float],
    targets: Sequence[Target],
    seeds: Sequence[Offsets],
    seed: int,
    budget: int,
    stop: StopFlag,
) -> Outcome:
    """Only the default method takes more than one target."""
    if method == DEFAULT:
        return search_band(targets, seeds, seed, budget, stop)
    if method == PAPER:
        settings = Parameters.from_mapping(parameters)
        return run_paper(targets[0], seeds, settings, seed, budget, stop)
    return run_sieve(method, targets[0].k, budget, stop)


@cache
def prepare(method: str, ks: tuple[int, int] = (2, 2)) -> None:
    """Compile a method's kernels, or load them from the cache, by solving a tiny case.

    `ks` are the least and the largest k that they are to serve.
    """
    targets, seeds = [Target(30)], [np.array([0, 2, 6], np.int64)]
    if method == DEFAULT:
        tuning = tuning_for(30, 0)._replace(opening=int(Opening.BEAM), beam_size=2)
        search_band(targets, seeds, 0, 1, never_stop(), tuning)
    else:
        solve(method, {}, targets, seeds, 0, 2, never_stop())
