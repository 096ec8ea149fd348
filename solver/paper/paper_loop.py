"""Algorithm 9: the whole of RALS for one k."""

from collections.abc import Sequence
from math import log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.inputs_and_outputs import Find, Offsets, Outcome, StopFlag, Target, never_stop
from boundsdb.solver.kernels import rng
from boundsdb.solver.kernels.jit import as_bool, kernel, part
from boundsdb.solver.paper.candidates import Candidates, obtain_v_and_p, upper_end
from boundsdb.solver.paper.greedy_sieve import Stretch, greedy_sieve, new_stretch
from boundsdb.solver.paper.occupancy import (
    SIZE,
    Tuple,
    add,
    become,
    empty_tuples,
    one_of,
    vio_check,
)
from boundsdb.solver.paper.operators import Scratch, local_search, new_scratch, repair, shift_search
from boundsdb.solver.paper.paper_parameters import Parameters
from boundsdb.solver.paper.solution_database import (
    UNKNOWN,
    Database,
    db_save,
    db_select,
    new_database,
)

_WORKING_BYTES = 2**27
"""The working tuples take at most about this. If that is too little, regions share them."""


class Search(NamedTuple):
    """Each region has a working tuple, which is never many moves away from the region's best."""

    k: int
    parameters: Parameters
    C: Candidates
    working: Tuple
    DB: Database
    scratch: Scratch
    random: rng.Random


def run_paper(
    target: Target,
    seeds: Sequence[Offsets],
    parameters: Parameters,
    seed: int,
    budget: int,
    stop: StopFlag,
) -> Outcome:
    """Run for `budget` iterations, with the first of the seed tuples in the database.

    An iteration that `stop` cuts short is thrown away, so that the count is enough for a replay.
    """
    search = initialise(target.k, seeds[0] if seeds else None, parameters, seed, stop)
    if stop[0] or search.DB.diameter.min() == UNKNOWN:
        return Outcome()
    best, done = _best(search), 0
    while done < budget and best.diameter > (target.enough or 0):
        done += iterate(search, budget - done, best.diameter, stop)
        if stop[0]:
            break
        if search.DB.diameter.min() < best.diameter:
            best = _best(search)
    finds = [best] if target.stored is None or best.diameter < target.stored else []
    return Outcome(finds, done, moves=int(search.scratch.moves[0]))


def landscape(k: int, parameters: Parameters, seed: int) -> tuple[Offsets, Offsets]:
    """The starts v that a run from scratch has visited, and f(v) for each."""
    search = initialise(k, None, parameters, seed, never_stop())
    iterate(search, parameters.T, 0, never_stop())
    visited = search.DB.f != UNKNOWN
    return search.C.V[visited], search.DB.f[visited]


def initialise(
    k: int, seed_tuple: Offsets | None, parameters: Parameters, seed: int, stop: StopFlag
) -> Search:
    """Lines 1 and 2."""
    C, seeded = obtain_v_and_p(k, seed_tuple)
    span = upper_end(k) - (k * log(k) + k)
    DB = new_database(C, parameters.N_R, span)
    bytes_of_one = sum(array.nbytes for array in empty_tuples(C, 1))
    working = empty_tuples(C, min(parameters.N_R, 1 + _WORKING_BYTES // bytes_of_one))
    search = Search(k, parameters, C, working, DB, new_scratch(parameters), rng.seeded(seed))
    count = parameters.N_R * parameters.starts
    starts = C.V[0] + np.linspace(0, span, count, endpoint=False)
    if parameters.random_starts:
        starts += np.random.default_rng(seed).random(count) * span / count
    firsts, scale = np.unique(np.searchsorted(C.V, starts)), sqrt(k * log(k))
    _db_init(search, seeded, new_stretch(C), firsts, parameters.tau * scale, stop)
    if parameters.tau > 1 and DB.diameter.min() == UNKNOWN:  # V is too short, at k = 20 to 30.
        _db_init(search, seeded, new_stretch(C), firsts, scale, stop)
    return search


@kernel
def _db_init(
    search: Search,
    seeded: NDArray[np.int64],
    stretch: Stretch,
    starts: NDArray[np.int64],
    greedy_from: float,
    stop: StopFlag,
) -> None:
    k, _, C, working, DB, _, random = search
    H = one_of(working, 0)
    for v in seeded:
        if vio_check(H, v) == 0:
            add(C, H, v)
    if len(seeded):
        repair(C, H, k)
        db_save(DB, C, H, k, as_bool(True))
    for first in starts:
        if not stop[0] and greedy_sieve(C, stretch, k, first, greedy_from, random):
            become(C, H, stretch.survives)
            repair(C, H, k)
            db_save(DB, C, H, k, as_bool(False))


@kernel
def iterate(search: Search, most: int, to_beat: int, stop: StopFlag) -> int:
    """Line 3, but only until a diameter is below `to_beat`. Return the whole iterations made."""
    for done in range(most):
        _one_iteration(search, stop)
        if stop[0]:
            return done
        for diameter in search.DB.diameter:
            if diameter < to_beat:
                return done + 1
    return most


@part
def _one_iteration(search: Search, stop: StopFlag) -> None:
    """Lines 4 to 7."""
    k, parameters, C, working, DB, scratch, random = search
    region = db_select(DB, parameters, random)
    H, from_seed = one_of(working, region % len(working.ends)), DB.from_seed[region]
    become(C, H, DB.member[region])
    shift_search(C, H, scratch, parameters, random)
    db_save(DB, C, H, k, from_seed)
    for N_S, N_I in ((1, parameters.N_I1), (2, parameters.N_I2)):
        if N_I and H.ends[SIZE] == k:
            local_search(C, H, scratch, k, N_S, N_I, parameters.Level, random, stop)
            db_save(DB, C, H, k, from_seed)


def _best(search: Search) -> Find:
    region = search.DB.diameter.argmin()
    h = search.C.V[search.DB.member[region]]
    return Find(h - h[0], (0,) if search.DB.from_seed[region] else ())
