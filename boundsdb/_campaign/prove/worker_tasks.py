"""What an exhaustive search runs on a worker, here or on another machine."""

import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from boundsdb._campaign.compile_kernels import machine
from boundsdb._campaign.worker import stoppable
from boundsdb._core.errors import SearchError
from boundsdb._core.refutation_records import Layout, layout_of
from boundsdb._core.watcher import Progress
from boundsdb.solver.exhaustive.question import SEARCH_VERSION, Question, Sample, Stretch

_SAMPLED_SHARE = 0.02
"""A sample is large enough once it has taken this share of what the whole would take."""

_FEW_ROOTS = 64
"""Among fewer, one costly root would pass for the rule. So such a sample may run over its time."""


class Searched(NamedTuple):
    """A stretch and its CPU time for each unit that was begun, and the worker's machine."""

    stretches: list[tuple[Stretch, float]]
    machine: str


def run_units(
    layout: Layout,
    ends: tuple[int, ...],
    starts: Sequence[tuple[int, int]],
    every: bool,
    names: Sequence[str],
    seconds: float | None,
) -> Searched:
    """Take each unit from its cursor, in turn, until one is not searched out."""
    from boundsdb.solver.exhaustive.unit_search import prepare, run_unit

    question = Question(layout.k, layout.diameter, ends)
    if layout != layout_of(question):
        raise SearchError(
            f"a worker has version {SEARCH_VERSION} of the search, or cuts its work otherwise, and "
            f"the task needs version {layout.search_version}: install the same boundsdb everywhere"
        )
    prepare(question.k)
    done = []
    with stoppable(names, seconds) as stop:
        for unit, cursor in starts:
            if stop is None or stop[0]:
                break
            started = time.thread_time()
            stretch = run_unit(question, unit, stop, cursor, every)
            done.append((stretch, time.thread_time() - started))
            if stretch.cursor is not None:
                break
    return Searched(done, machine())


def run_sample(question: Question, seed: int, name: str, seconds: float) -> Sample:
    """Sample ever more roots, for about so many seconds."""
    from boundsdb.solver.exhaustive.unit_search import prepare, sample

    prepare(question.k)
    pooled, asked, started = Sample(0, 0, 0), 0, time.monotonic()
    while True:
        with stoppable([name], 4 * seconds) as stop:
            if stop is None:
                return pooled
            roots = max(asked, 4)
            pooled = _pool(pooled, sample(question, roots, seed + asked, stop))
        asked += roots
        spent = time.monotonic() - started
        allowed = seconds / 2 if pooled.roots >= _FEW_ROOTS else 3 * seconds
        if spent > allowed or (asked >= _FEW_ROOTS and spent > _SAMPLED_SHARE * pooled.seconds):
            return pooled


def _pool(first: Sample, second: Sample) -> Sample:
    """Each counts for the roots that it reached, which are few if a costly one halted it."""
    roots = first.roots + second.roots
    nodes = first.nodes * first.roots + second.nodes * second.roots
    seconds = first.seconds * first.roots + second.seconds * second.roots
    return Sample(nodes / roots, seconds / roots, roots)


class _Halted(Exception):
    pass


def run_plain(
    layout: Layout, ends: tuple[int, ...], unit: int, name: str, progress: Progress | None = None
) -> list[tuple[int, ...]] | None:
    """The tuples that the verifier's own search finds in a unit, or None if it is halted."""
    from boundsdb._verifier.plain_search import search_unit

    def tick(done: float, total: float) -> None:
        if stop is None or stop[0]:
            raise _Halted
        if progress:
            progress(done, total)

    with stoppable([name], None) as stop, suppress(_Halted):
        tick(0, 1)
        return search_unit(layout.k, layout.diameter, ends, layout.up_to, layout.units, unit, tick)
    return None
