"""Choose the stored tuples that seed a task."""

import numpy as np
from numpy.typing import NDArray

from boundsdb._campaign.improve.search_state import SearchState
from boundsdb.solver.method_catalogue import SMALL_K, band_size

_REACH = 10


def choose_parents(
    state: SearchState, least: int, most: int, focus: int, count: int, random: np.random.Generator
) -> tuple[str, ...]:
    """The best tuple nearest to the focus, and a sample of the others near `least..most`."""
    near = _stored_within(state, least - _REACH, most + _REACH)
    if not len(near):
        reach = _wide_reach(focus)
        near = _stored_within(state, least - reach, most + reach)
    near = near[np.argsort(abs(near - focus), kind="stable")]
    others = random.permutation(near[1:])[: count - 1]
    return tuple(state.stored[k].digest for k in [*near[:1], *others])


def nearest_stored(state: SearchState, k: int) -> list[str]:
    """For a large k: the nearest tuple from k up, and the nearest below. The nearer is first."""
    near = sorted((abs(n - k), n < k, n) for n in state.stored if abs(n - k) <= _wide_reach(k))
    by_side = {below: n for _, below, n in reversed(near)}
    return [state.stored[n].digest for _, _, n in near if n in by_side.values()]


def farthest_parent(k: int) -> int:
    """How far from k a seed of its task can be."""
    widest = band_size(SMALL_K)
    return _wide_reach(k + widest) + widest


def _wide_reach(focus: int) -> int:
    return max(focus // 20, 2 * _REACH)


def _stored_within(state: SearchState, least: int, most: int) -> NDArray[np.int64]:
    return np.array([k for k in range(least, most + 1) if k in state.stored], np.int64)
