"""Set up the search for a band of neighbouring k, run it, and read off its tuples."""

from collections.abc import Sequence

import numpy as np

from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.two_centre_rule import as_sieve
from boundsdb.solver.bit_sieve.usual_widths import usual_width
from boundsdb.solver.inputs_and_outputs import Find, Outcome, StopFlag, Target
from boundsdb.solver.kernels import rng
from boundsdb.solver.local_search.archive import BEST, EMPTY, new_archive
from boundsdb.solver.local_search.counters import new_counters
from boundsdb.solver.local_search.descent import Work, Workspace
from boundsdb.solver.local_search.main_loop import Goals, search
from boundsdb.solver.local_search.seed_states import Seed, as_states
from boundsdb.solver.local_search.starts import Start, pack
from boundsdb.solver.local_search.state import new_state, new_strip
from boundsdb.solver.local_search.tuning import Tuning

MAX_SEEDS = 62
"""A state's ancestry is one word."""

_ABORTS_FROM = 100_000
"""From this k on, a stop does not wait for the counters to be opened."""


def search_band(
    targets: Sequence[Target],
    seeds: Sequence[Seed],
    starts: Sequence[Start],
    tuning: Tuning,
    seed: int,
    budget: int,
    stop: StopFlag,
) -> Outcome:
    """Search for the `targets`, which ascend in k, from the `seeds` and the `starts`."""
    least_k, most_k = targets[0].k, targets[-1].k
    space = new_workspace(least_k, most_k, tuning, seed, stop if most_k >= _ABORTS_FROM else None)
    states = as_states(space.strip, seeds, 2 * space.widest)
    work = Work(budget, stop, np.zeros(3, np.int64))
    search(space, _goals(targets), states, pack(starts, space.strip.primes), tuning, work)
    widths = space.archive.width[:, BEST].tolist()
    reached = {t.k: 2 * widths[t.k - least_k] for t in targets if widths[t.k - least_k] != EMPTY}
    news = [t.k for t in targets if reached.get(t.k, EMPTY) < (t.stored or EMPTY)]
    walks, sweeps, moves = work.done.tolist()
    return Outcome([_best_tuple(space, k) for k in news], walks, sweeps, moves, reached)


def new_workspace(
    least_k: int, most_k: int, tuning: Tuning, seed: int, abort: StopFlag | None = None
) -> Workspace:
    primes = odd_primes(max(most_k, 3)).astype(np.int64)
    fixed = int(np.searchsorted(primes, tuning.fixed_below))
    widest, regions = usual_width(most_k), tuning.choice.regions
    strip = new_strip(primes, fixed, 2 * widest + 2 * tuning.shifts.far + 400, abort)
    size = most_k - least_k + 1
    archive = new_archive(least_k, size, regions, max(widest // regions, 1), len(primes))
    counters = new_counters(strip, widest)
    return Workspace(strip, counters, new_state(strip), archive, rng.seeded(seed), widest)


def aim_of(target: Target) -> int:
    """The widest window that would be news: narrower than the stored one, and level with print."""
    stored = EMPTY if target.stored is None else target.stored // 2 - 1
    return max(min(usual_width(target.k), stored, (target.published or EMPTY) // 2), 1)


def _goals(targets: Sequence[Target]) -> Goals:
    least = targets[0].k
    aim, behind, enough = (np.full(targets[-1].k - least + 1, n, np.int64) for n in (0, EMPTY, 0))
    for target in targets:
        row = target.k - least
        aim[row] = aim_of(target)
        if target.published and target.is_behind:
            behind[row] = target.published // 2
        if target.enough is not None:
            enough[row] = min(target.enough // 2, EMPTY - 1)
    wanted = np.array([target.k - least for target in targets], np.int64)
    return Goals(wanted, aim, behind, enough)


def _best_tuple(space: Workspace, k: int) -> Find:
    archive = space.archive
    cell = k - archive.least_k, BEST
    first, width, ancestry = (
        int(a[cell]) for a in (archive.start, archive.width, archive.ancestry)
    )
    centres, classes = archive.centres[cell], archive.struck_class[cell]
    sieve = as_sieve(k, first, width, centres, space.strip.primes, classes)
    return Find(sieve, tuple(seed for seed in range(ancestry.bit_length()) if ancestry >> seed & 1))
