"""The main loop of the default search: region-based adaptive local search on a band of k."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.jit import as_bool, as_int, inlined, kernel, part
from boundsdb.solver.kernels.rng import below, unit
from boundsdb.solver.local_search.archive import BEST, EMPTY, load, select
from boundsdb.solver.local_search.descent import Work, Workspace, descend, is_over, offer_state
from boundsdb.solver.local_search.perturb import cross, kick, shift
from boundsdb.solver.local_search.seed_states import Seeds, adopt
from boundsdb.solver.local_search.starts import Starts, begin
from boundsdb.solver.local_search.tuning import Tuning


class Goals(NamedTuple):
    """What is asked of each row of the archive, in widths."""

    wanted: NDArray[np.int64]  # The rows to work on.
    aim: NDArray[np.int64]  # The widest that would be news.
    behind: NDArray[np.int64]  # While the best is wider than this, the row gets more attention.
    enough: NDArray[np.int64]  # Work on the row stops here.


@kernel
def search(
    space: Workspace, goals: Goals, seeds: Seeds, starts: Starts, tuning: Tuning, work: Work
) -> None:
    """Make up to `work.budget` walks.

    Nothing depends on the budget or the stop flag but the moment of leaving, so a search that was
    stopped after n walks is repeated exactly by one with a budget of n.
    """
    for seed in range(len(seeds.window)):
        adopt(seeds, seed, space.state)
        offer_state(space)
    taken = 0
    while not (is_over(work) or space.strip.abort[0]):
        row = _choose_row(space, goals, tuning)
        if row < 0:
            return
        parent = select(space.archive, row, tuning.choice.noise, space.random)
        is_trial, pinned = as_bool(taken < tuning.choice.trials), as_int(-1)
        if is_trial or parent < 0 or unit(space.random) < tuning.choice.fresh:
            row = _take_start(space, goals, starts, taken % len(starts.k))
            taken += 1
        else:
            load(space.archive, row, parent, space.state)
            shift(space.strip, space.state, _news(space, goals, row), tuning.shifts, space.random)
            pinned = _perturb(space, tuning)
        descend(space, space.archive.least_k + row, is_trial, pinned, tuning.descents, work)


@inlined
def _choose_row(space: Workspace, goals: Goals, tuning: Tuning) -> int:
    """Draw one of the rows that still want work, or -1."""
    chosen, total = -1, 0
    for row in goals.wanted:
        best = space.archive.width[row, BEST]
        if best > goals.enough[row]:
            weight = tuning.choice.focus if best > goals.behind[row] else 1
            total += weight
            if below(space.random, total) < weight:
                chosen = row
    return chosen


@inlined
def _news(space: Workspace, goals: Goals, row: int) -> int:
    """The width of a window that is just narrower than the one to beat."""
    return max(as_int(min(goals.aim[row], space.archive.width[row, BEST] - 1)), 1)


@part
def _take_start(space: Workspace, goals: Goals, starts: Starts, j: int) -> int:
    begin(space.strip, space.state, starts, j)
    row = as_int(starts.k[j] - space.archive.least_k)
    if space.archive.width[row, BEST] != EMPTY:
        space.state.window[1] = space.state.window[0] + _news(space, goals, row)
    return row


@part
def _perturb(space: Workspace, tuning: Tuning) -> int:
    """Return the prime that was kicked, or -1."""
    strip, state, archive, random = space.strip, space.state, space.archive, space.random
    shares, dice = tuning.perturbations, unit(random)
    if dice < shares.cross:
        row = below(random, len(archive.width))
        cross(strip, state, archive, row, 2 * tuning.choice.noise, random)
    elif dice < shares.cross + shares.kick and strip.fixed < len(strip.primes):
        return kick(strip, state, random)
    return -1
