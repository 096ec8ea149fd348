"""Set up the default search for a band of neighbouring k, run it, and read off its tuples."""

from collections.abc import Sequence

import numpy as np

from boundsdb.solver.families.openings import States, openings
from boundsdb.solver.kernels import chance
from boundsdb.solver.primes import primes_up_to
from boundsdb.solver.problem import Find, Offsets, Outcome, StopFlag, Target
from boundsdb.solver.search.archive import CHAMPION, EMPTY, load, new_archive
from boundsdb.solver.search.books import new_books
from boundsdb.solver.search.rals import Goals, Starts, Workspace, search
from boundsdb.solver.search.seeding import align, offsets_of, read_classes
from boundsdb.solver.search.state import new_state, new_strip
from boundsdb.solver.search.tuning import Tuning, sieve_scale, tuning_for, usual_width

MAX_SEEDS = 62
"""A state's ancestry is one word."""


def search_band(
    targets: Sequence[Target],
    seeds: Sequence[Offsets],
    seed: int,
    budget: int,
    stop: StopFlag,
    tuning: Tuning | None = None,
) -> Outcome:
    """Search for the `targets`, which ascend in k, from the admissible `seeds` and from scratch."""
    if len(seeds) > MAX_SEEDS:
        raise ValueError(f"a search takes at most {MAX_SEEDS} seed tuples")
    tuning = tuning or tuning_for(targets[-1].k, seed)
    goals = _goals(targets)
    space = new_workspace(targets[0].k, targets[-1].k, tuning, seed)
    starts = _starts(space, goals, seeds, tuning, seed)
    walks, sweeps, moves = search(space, goals, starts, tuning, budget, stop)
    finds = []
    for target in targets:
        width = int(space.archive.width[target.k - targets[0].k, CHAMPION])
        if width != EMPTY and (target.held is None or 2 * width < target.held):
            finds.append(_best(space, target.k - targets[0].k, len(seeds)))
    return Outcome(finds, walks, sweeps, moves)


def new_workspace(least_k: int, most_k: int, tuning: Tuning, seed: int) -> Workspace:
    primes = primes_up_to(max(most_k, 3))[1:]
    fixed = int(np.searchsorted(primes, tuning.fixed_below * sieve_scale(most_k)))
    usual = usual_width(most_k)
    strip = new_strip(primes, fixed, 3 * usual + 2 * tuning.far + 400)
    span = (tuning.last_start + 0.5) * usual
    region_length = max(int(span / tuning.regions), 1)
    size = most_k - least_k + 1
    archive = new_archive(least_k, size, tuning.regions, region_length, len(primes))
    return Workspace(strip, new_books(strip), new_state(strip), archive, chance.seeded(seed))


def _goals(targets: Sequence[Target]) -> Goals:
    least = targets[0].k
    usual = np.array([usual_width(k) for k in range(least, targets[-1].k + 1)], np.int64)
    aim, behind, enough = usual.copy(), np.full_like(usual, EMPTY), np.zeros_like(usual)
    for k, held, published, stop_at in targets:
        row = k - least
        if held is not None:
            aim[row] = min(aim[row], held // 2 - 1)
        if published is not None and (held is None or published < held):
            behind[row] = min(published // 2, EMPTY)
            aim[row] = min(aim[row], behind[row])
        if stop_at is not None:
            enough[row] = min(stop_at // 2, EMPTY - 1)
    wanted = np.array([target.k - least for target in targets], np.int64)
    return Goals(wanted, aim, behind, enough, usual, usual.copy(), sieve_scale(targets[-1].k))


def _starts(
    space: Workspace,
    goals: Goals,
    seeds: Sequence[Offsets],
    tuning: Tuning,
    seed: int,
) -> Starts:
    primes = space.strip.primes
    classes = np.empty((len(seeds), len(primes)), np.uint16)
    windows = np.empty((len(seeds), 2), np.int64)
    for index, offsets in enumerate(seeds):
        x = align(primes, offsets)
        x = x[x <= x[0] + 2 * goals.usual[-1]]  # Of a very wide tuple we read what fits.
        read_classes(space.strip, x, classes[index])
        windows[index] = x[0], x[-1]
    behind = goals.wanted[goals.behind[goals.wanted] != EMPTY]
    row = np.random.default_rng(seed).choice(behind if len(behind) else goals.wanted)
    width = max(int(goals.aim[row]), 1)
    opened = openings(space.strip, space.state, width, tuning, space.random, seed)
    return Starts(States(classes, windows), opened)


def _best(space: Workspace, row: int, seeds: int) -> Find:
    load(space.archive, row, CHAMPION, space.state)
    ancestry = int(space.state.ancestry[0])
    ancestors = tuple(seed for seed in range(seeds) if ancestry >> seed & 1)
    return Find(offsets_of(space.strip, space.state), ancestors)
