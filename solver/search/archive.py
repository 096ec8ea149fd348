"""The paper's database, for a band of k: the best state per k and region of the start."""

from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.chance import Random, unit
from boundsdb.solver.kernels.jit import as_int, inlined, part
from boundsdb.solver.search.state import SURVIVOR, State, Strip, lay_out

EMPTY = 2**40
"""The width of a cell that holds nothing."""

CHAMPION = 0
"""The column that is no region. It holds the first state to reach the row's least width."""


class Archive(NamedTuple):
    """Row j is for k = least_k + j. A cell's window has k survivors, and one at each end."""

    least_k: int
    region_length: int
    width: NDArray[np.int64]  # (k, 1 + regions)
    start: NDArray[np.int64]  # (k, 1 + regions)
    ancestry: NDArray[np.int64]  # (k, 1 + regions)
    struck_class: NDArray[np.uint16]  # (k, 1 + regions, primes)


def new_archive(least_k: int, size: int, regions: int, region_length: int, primes: int) -> Archive:
    return Archive(
        least_k,
        region_length,
        width=np.full((size, 1 + regions), EMPTY, np.int64),
        start=np.zeros((size, 1 + regions), np.int64),
        ancestry=np.zeros((size, 1 + regions), np.int64),
        struck_class=np.empty((size, 1 + regions, primes), np.uint16),
    )


@part
def harvest(
    archive: Archive,
    state: State,
    ranked: NDArray[np.int64],
    starts: tuple[int, int],
    ends: tuple[int, int],
    leeway: int,
) -> None:
    """Save each k's narrowest window, if it beats its cell. With a `leeway` of 1, ties win too.

    `ranked[r]` is the survivor of rank r. Windows start and end at ranks in the closed ranges.
    """
    least = max(ends[0] - starts[1] + 1, archive.least_k)
    most = min(ends[1] - starts[0] + 1, archive.least_k + len(archive.width) - 1)
    for k in range(least, most + 1):
        width, start = EMPTY, 0
        for rank in range(max(starts[0], ends[0] - k + 1), min(starts[1], ends[1] - k + 1) + 1):
            span = ranked[np.uint64(rank + k - 1)] - ranked[np.uint64(rank)]
            if span < width:
                width, start = span, ranked[np.uint64(rank)]
        row = k - archive.least_k
        region = 1 + start // archive.region_length % (archive.width.shape[1] - 1)
        if width < archive.width[row, region] + leeway:
            _save(archive, row, region, start, width, state)
            if width < archive.width[row, CHAMPION]:
                _save(archive, row, as_int(CHAMPION), start, width, state)


@part
def _save(archive: Archive, row: int, column: int, start: int, width: int, state: State) -> None:
    archive.width[row, column] = width
    archive.start[row, column] = start
    archive.ancestry[row, column] = state.ancestry[0]
    for i in range(len(state.struck_class)):
        archive.struck_class[row, column, i] = state.struck_class[i]


@part
def harvest_around(archive: Archive, strip: Strip, state: State, reach: int) -> None:
    """Harvest for the whole band, from the state's survivors up to `reach` past its window."""
    origin = state.window[0] - reach
    length = state.window[1] + reach + 1 - origin
    lay_out(strip, state, origin, length)
    count = 0
    for x in range(length):
        strip.scratch[np.uint64(count)] = origin + x
        count += strip.weight[x] == SURVIVOR
    harvest(archive, state, strip.scratch, (0, count - 1), (0, count - 1), 1)


@part
def select(archive: Archive, row: int, noise: float, random: Random) -> int:
    """Hold a tournament of all regions, on width blurred by Gumbel noise. -1 if all are empty.

    A region that is wider by `noise` is chosen e times less often.
    """
    winner, best = -1, np.inf
    for region in range(1, archive.width.shape[1]):
        width = archive.width[row, region]
        if width != EMPTY and width < archive.width[row, CHAMPION] + 8 * noise:
            score = width + noise * log(-log(unit(random)))
            if score < best:
                winner, best = region, score
    return winner


@inlined
def load(archive: Archive, row: int, region: int, state: State) -> None:
    state.window[0] = archive.start[row, region]
    state.window[1] = archive.start[row, region] + archive.width[row, region]
    state.ancestry[0] = archive.ancestry[row, region]
    for i in range(len(state.struck_class)):
        state.struck_class[i] = archive.struck_class[row, region, i]
