"""The paper's database, for a band of k: the best state per k and region."""

from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import narrowest, next_set, nth_set
from boundsdb.solver.kernels.jit import as_int, inlined, part
from boundsdb.solver.kernels.rng import Random, unit
from boundsdb.solver.local_search.state import State, Strip, extent_of, lay_out

EMPTY = 2**40
"""The width of a cell that holds nothing."""

BEST = 0
"""The column that is no region. It holds the first state to reach the row's least width."""

_TELLING_PRIMES = 6


class Archive(NamedTuple):
    """Row j is for k = least_k + j. A cell's window has k survivors, and one at each end."""

    least_k: int
    region_length: int
    width: NDArray[np.int64]  # (k, 1 + regions)
    start: NDArray[np.int64]  # (k, 1 + regions)
    centres: NDArray[np.int64]  # (k, 1 + regions, 2)
    ancestry: NDArray[np.int64]  # (k, 1 + regions)
    struck_class: NDArray[np.uint32]  # (k, 1 + regions, primes)


def new_archive(least_k: int, size: int, regions: int, region_length: int, primes: int) -> Archive:
    cells = size, 1 + regions
    return Archive(
        least_k,
        region_length,
        width=np.full(cells, EMPTY, np.int64),
        start=np.zeros(cells, np.int64),
        centres=np.zeros((*cells, 2), np.int64),
        ancestry=np.zeros(cells, np.int64),
        struck_class=np.empty((*cells, primes), np.uint32),
    )


@part
def offer(archive: Archive, state: State, k: int, start: int, width: int, leeway: int) -> None:
    """Save a window of k survivors if it beats its cell. With a `leeway` of 1, ties win too."""
    row, region = k - archive.least_k, _region(archive, state, start)
    if width < archive.width[row, region] + leeway:
        _save(archive, row, region, start, width, state)
        if width < archive.width[row, BEST]:
            _save(archive, row, as_int(BEST), start, width, state)


@inlined
def _region(archive: Archive, state: State, start: int) -> int:
    """Schinzel sieves differ in their starts. Others differ in their centres and first classes."""
    mark = as_int(state.centres[0])
    for i in range(min(_TELLING_PRIMES, len(state.struck_class))):
        mark = (mark * 1_000_003 + state.struck_class[i]) % 2_147_483_647
    return as_int(1 + (start // archive.region_length + mark) % (archive.width.shape[1] - 1))


@part
def _save(archive: Archive, row: int, column: int, start: int, width: int, state: State) -> None:
    archive.width[row, column] = width
    archive.start[row, column] = start
    archive.ancestry[row, column] = state.ancestry[0]
    copy(state.centres, archive.centres[row, column])
    copy(state.struck_class, archive.struck_class[row, column])


@inlined
def copy(source: NDArray[np.integer], target: NDArray[np.integer]) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@part
def offer_windows(archive: Archive, strip: Strip, state: State, reach: int) -> None:
    """Offer every k its narrowest window among the survivors up to `reach` past the state's."""
    origin, length = extent_of(state, reach)
    lay_out(strip, state, origin, length)
    last = nth_set(strip.survivors, archive.least_k - 1, length)
    for k in range(archive.least_k, archive.least_k + len(archive.width)):
        if last < length:
            start, width = narrowest(strip.survivors, last, length)
            offer(archive, state, k, origin + start, width, as_int(1))
        last = next_set(strip.survivors, last + 1, length)


@part
def select(archive: Archive, row: int, noise: float, random: Random) -> int:
    """Hold a tournament of all regions, on width blurred by Gumbel noise. -1 if all are empty.

    A region that is wider by `noise` is chosen e times less often.
    """
    winner, best = -1, np.inf
    for region in range(1, archive.width.shape[1]):
        width = archive.width[row, region]
        if width != EMPTY and width < archive.width[row, BEST] + 8 * noise:
            score = width + noise * log(-log(unit(random)))
            if score < best:
                winner, best = region, score
    return winner


@inlined
def load(archive: Archive, row: int, region: int, state: State) -> None:
    state.window[0] = archive.start[row, region]
    state.window[1] = archive.start[row, region] + archive.width[row, region]
    state.ancestry[0] = archive.ancestry[row, region]
    copy(archive.centres[row, region], state.centres)
    copy(archive.struck_class[row, region], state.struck_class)
