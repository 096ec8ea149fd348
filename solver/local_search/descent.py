"""A descent: walks from one start, for as long as they gain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import as_int, inlined, part
from boundsdb.solver.kernels.rng import Random, below, unit
from boundsdb.solver.local_search.archive import Archive, offer_windows
from boundsdb.solver.local_search.counters import Counters, Extent, open_counters
from boundsdb.solver.local_search.state import State, Strip, complete
from boundsdb.solver.local_search.tuning import Descents
from boundsdb.solver.local_search.walk import walk

WALKS, SWEEPS, MOVES = range(3)


class Workspace(NamedTuple):
    strip: Strip
    counters: Counters
    state: State
    archive: Archive
    random: Random
    widest: int  # Any sieve has a tuple for every k of the band in this width.


class Work(NamedTuple):
    budget: int  # Of walks.
    stop: StopFlag
    done: NDArray[np.int64]  # The walks, sweeps and moves so far.


@inlined
def is_over(work: Work) -> bool:
    """Even a search that is stopped at once makes one walk, unless its strip aborts."""
    return bool(work.done[WALKS] >= work.budget or (work.stop[0] and work.done[WALKS]))


@part
def offer_state(space: Workspace) -> None:
    """Offer the state's windows for the whole band."""
    window = space.state.window
    reach = max(as_int(space.widest + window[0] - window[1]), 0) + 100
    offer_windows(space.archive, space.strip, space.state, reach)


@part
def descend(
    space: Workspace, k: int, is_trial: bool, pinned: int, settings: Descents, work: Work
) -> None:
    """Complete the state and walk: if `is_trial`, once and briefly. Prime `pinned` sits out one."""
    strip, counters, state, archive, random, _ = space
    complete(strip, state, random)
    sweeps = settings.trial_sweeps if is_trial else settings.sweeps
    slack = settings.slack - 5 + below(random, as_int(11))
    warmth = 2 * settings.heat * unit(random)
    extent = Extent(0, 0, 0, 0, 0)
    best = stale = leg = 0
    while True:
        if leg % settings.reopen == 0:
            extent = open_counters(counters, strip, state, slack, -1 if leg else pinned, random)
        if strip.abort[0]:
            return
        hot = 0.0 if is_trial else max(1 - leg / settings.cooling, 0.0)
        heat = warmth + settings.heat * (settings.anneal**hot - 1)
        walked = walk(counters, extent, state, archive, sweeps, heat, random)
        offer_state(space)
        extent = Extent(extent.rows, extent.candidates, extent.first, extent.end, walked.last)
        work.done[WALKS] += 1
        work.done[SWEEPS] += sweeps
        work.done[MOVES] += walked.moves
        stale = 0 if leg and walked.best > best else stale + 1
        best, leg = max(best, walked.best), leg + 1
        patient = stale < settings.patience * settings.decay ** max(k - best - 1, 0)
        if is_over(work) or is_trial or not (patient or leg < settings.cooling):
            return
