"""The stored tuples that a task starts from: which they are, and in the solver's form."""

import numpy as np
from numpy.typing import NDArray

from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._campaign.improve.search_state import SearchState
from boundsdb._core.records import Certificate, Offsets, Task
from boundsdb._tuples.packing import without_centres
from boundsdb._tuples.tuple_forms import Content
from boundsdb.solver.inputs_and_outputs import SieveCertificate
from boundsdb.solver.method_catalogue import is_past_the_bands, nearby

_REACH = 10
_MOST_CENTRE = 2**61


def choose_parents(
    state: SearchState, least: int, most: int, focus: int, count: int, random: np.random.Generator
) -> tuple[str, ...]:
    """The best tuple nearest to the focus, and a sample of the others near `least..most`."""
    near = _stored_within(state, least - _REACH, most + _REACH)
    if not len(near):
        reach = nearby(focus)
        near = _stored_within(state, least - reach, most + reach)
    near = near[np.argsort(abs(near - focus), kind="stable")]
    others = random.permutation(near[1:])[: count - 1]
    return tuple(state.stored[k].digest for k in [*near[:1], *others])


def nearest_stored(state: SearchState, k: int) -> list[str]:
    """For a large k: the nearest tuple from k up, and the nearest below. The nearer is first."""
    near = sorted((abs(n - k), n < k, n) for n in state.stored if abs(n - k) <= nearby(k))
    by_side = {below: n for _, below, n in reversed(near)}
    return [state.stored[n].digest for _, _, n in near if n in by_side.values()]


def _stored_within(state: SearchState, least: int, most: int) -> NDArray[np.int64]:
    return np.array([k for k in range(least, most + 1) if k in state.stored], np.int64)


def seeds_of(data: Dataset, task: Task) -> dict[str, Offsets | SieveCertificate]:
    """Those that are stored, by their digests."""
    stored = data.contents(task.parents)
    if not is_past_the_bands(task.method, task.targets[0][0]):
        return {digest: content.offsets() for digest, content in stored.items()}
    return {digest: _as_sieve(content) for digest, content in stored.items()}


def _as_sieve(content: Content) -> SieveCertificate:
    """The solver's integers have 64 bits, and those of an imported certificate may have more."""
    sieve = content.elements if isinstance(content.elements, Certificate) else content.sieve()
    if max(map(abs, sieve.centres)) >= _MOST_CENTRE:
        sieve = without_centres(sieve)
    return SieveCertificate(sieve.k, sieve.diameter, sieve.centres, sieve.classes, sieve.up_to)
