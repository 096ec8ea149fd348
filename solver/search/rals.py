"""The main loop of the default search: region-based adaptive local search on a band of k."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.families.openings import States
from boundsdb.solver.kernels.chance import Random, below, unit
from boundsdb.solver.kernels.jit import as_int, inlined, kernel, part
from boundsdb.solver.search.archive import CHAMPION, Archive, harvest_around, load, select
from boundsdb.solver.search.books import Books, open_books
from boundsdb.solver.search.perturb import cross, forget, kick, prospect, shift, start_fresh
from boundsdb.solver.search.state import State, Strip, complete
from boundsdb.solver.search.tuning import Tuning
from boundsdb.solver.search.walk import walk


class Goals(NamedTuple):
    """What is asked of each row of the archive, in widths."""

    wanted: NDArray[np.int64]  # The rows to work on.
    aim: NDArray[np.int64]  # The widest that would be news.
    behind: NDArray[np.int64]  # While the best is wider than this, the row gets more attention.
    enough: NDArray[np.int64]  # Work on the row stops here.
    usual: NDArray[np.int64]  # About what a greedy sieve reaches.
    trial: NDArray[np.int64]  # Scratch: the widths for this iteration.
    scale: float  # `sieve_scale` of the band.


class Starts(NamedTuple):
    seeds: States
    openings: States


class Workspace(NamedTuple):
    strip: Strip
    books: Books
    state: State
    archive: Archive
    random: Random


@kernel
def search(
    space: Workspace,
    goals: Goals,
    starts: Starts,
    tuning: Tuning,
    budget: int,
    stop: NDArray[np.uint8],
) -> tuple[int, int, int]:
    """Make up to `budget` walks, and at least one. Return the walks, sweeps and moves made.

    Nothing depends on `budget` or `stop` but the moment of leaving, so a search that was stopped
    after n walks is repeated exactly by one with a budget of n.
    """
    strip, books, state, archive, random = space
    for seed in range(len(starts.seeds.window)):
        _load(starts.seeds, seed, 1 << seed, state)
        harvest_around(archive, strip, state, _reach(goals, state))
    walks = sweeps = moves = descents = 0
    while walks < budget and not (stop[0] and walks):
        row = _choose_row(archive, goals, tuning, random)
        if row < 0:
            break
        scouting = descents < tuning.scouts + len(starts.openings.window)
        row, pinned = _propose(space, goals, starts, tuning, row, descents)
        descents += 1
        complete(strip, state, random)
        slack = tuning.slack_least + below(random, tuning.slack_range + 1)
        length = tuning.sweeps // 8 if scouting else tuning.sweeps
        warmth = 2 * tuning.heat * unit(random)
        best = stale = leg = 0
        while True:
            extent = open_books(books, strip, state, slack, pinned, random)
            annealing = tuning.anneal * max(1 - leg / tuning.cooling, 0)
            heat = 0.0 if scouting else warmth + annealing
            walked = walk(books, extent, strip, state, archive, length, heat, random)
            walks, sweeps, moves = walks + 1, sweeps + length, moves + walked.moves
            stale = 0 if leg and (walked.survivors > best or annealing) else stale + 1
            best, leg, pinned = max(best, walked.survivors), leg + 1, -1
            short = max(archive.least_k + row - best, 1)
            patient = stale < tuning.patience * tuning.decay ** (short - 1) or annealing
            if walks == budget or stop[0] or scouting or not patient:
                break
        harvest_around(archive, strip, state, _reach(goals, state))
    return walks, sweeps, moves


@inlined
def _reach(goals: Goals, state: State) -> int:
    """How far past its window a state must be laid out to hold a tuple for every k."""
    return max(as_int(goals.usual[-1] + state.window[0] - state.window[1]), 0) + 100


@part
def _load(states: States, index: int, ancestry: int, state: State) -> None:
    state.window[0] = states.window[index, 0]
    state.window[1] = states.window[index, 1]
    state.ancestry[0] = ancestry
    for i in range(len(state.struck_class)):
        state.struck_class[i] = states.struck_class[index, i]


@part
def _choose_row(archive: Archive, goals: Goals, tuning: Tuning, random: Random) -> int:
    """Draw one of the rows that still want work, or -1."""
    chosen, total = -1, 0
    for row in goals.wanted:
        if archive.width[row, CHAMPION] > goals.enough[row]:
            weight = tuning.focus if archive.width[row, CHAMPION] > goals.behind[row] else 1
            total += weight
            if below(random, total) < weight:
                chosen = row
    return chosen


@part
def _propose(
    space: Workspace, goals: Goals, starts: Starts, tuning: Tuning, row: int, descent: int
) -> tuple[int, int]:
    """Set the state for a descent. Return its row, and the prime that was kicked or -1.

    The scouts come first, then the openings, and then selection from the archive.
    """
    strip, _, state, archive, random = space
    if 0 <= descent - tuning.scouts < len(starts.openings.window):
        _load(starts.openings, descent - tuning.scouts, as_int(0), state)
        return row, -1
    for j in range(len(goals.trial)):
        goals.trial[j] = max(min(goals.aim[j], archive.width[j, CHAMPION] - 1, goals.usual[j]), 1)
    share = tuning.zero_least + (tuning.zero_most - tuning.zero_least) * unit(random)
    zero_up_to = share * goals.scale
    region = select(archive, row, tuning.noise, random)
    if descent < tuning.scouts or region < 0 or unit(random) < tuning.fresh:
        width = goals.trial[row] if region >= 0 else goals.usual[row]
        first, last = -width // 2, int(tuning.last_start * width)
        if descent < tuning.scouts:
            step = (last - first) / tuning.scouts
            first, last = first + int(descent * step), first + int((descent + 1) * step)
        elif region >= 0 and unit(random) < tuning.local:
            reach = min(2 * tuning.far, width)
            first, last = archive.start[row, region] - reach, archive.start[row, region] + reach
        start_fresh(strip, state, first, width, zero_up_to)
        prospect(strip, state, last, tuning.blur * (0.5 + unit(random)), random)
        return row, -1
    load(archive, row, region, state)
    if len(starts.seeds.window) and unit(random) < tuning.from_seed:
        seed = below(random, len(starts.seeds.window))
        _load(starts.seeds, seed, 1 << seed, state)
    behind = max(archive.width[row, region] - tuning.stretch - goals.trial[row], 0)
    for j in range(len(goals.trial)):
        goals.trial[j] = min(goals.trial[j] + behind, goals.usual[j])
    row = shift(strip, state, goals.trial, row, tuning, random)
    dice = unit(random)
    if dice < tuning.regreedy:
        forget(strip, state, zero_up_to)
    elif dice < tuning.regreedy + tuning.cross:
        cross(strip, state, archive, below(random, len(goals.trial)), 2 * tuning.noise, random)
    elif dice < tuning.regreedy + tuning.cross + tuning.kick and strip.fixed < len(strip.primes):
        return row, kick(strip, state, random)
    return row, -1
