"""The two-centre sieve alone: its best starts, each completed by the greedy sieve."""

from collections.abc import Iterator

import numpy as np

from boundsdb.solver.families import two_centres as family
from boundsdb.solver.families.interface import Request
from boundsdb.solver.kernels.chance import seeded
from boundsdb.solver.large.probe import greedy_sieve
from boundsdb.solver.problem import Sieve, StopFlag
from boundsdb.solver.sieving.sizes import likely_width

_TRIED = 12


def two_centres(k: int, stop: StopFlag) -> Iterator[Sieve | None]:
    """Every start gets a window as wide as the best so far, and the best start gets it again."""
    request = Request({k: likely_width(k)}, np.random.default_rng(0), stop)
    starts, random = family.starts(request)[:_TRIED], seeded(0)
    best, leader = None, starts[0]
    for again in [*starts, None, None]:
        start = again or leader
        width = start.width if best is None else best.diameter // 2
        found = greedy_sieve(start._replace(width=width), k, random, stop)
        if found and (best is None or found.diameter < best.diameter):
            best, leader = found, start
        yield best
