"""The two-centre sieve alone: its best starts, each completed by the greedy sieve."""

from collections.abc import Iterator

import numpy as np

from boundsdb.solver.bit_sieve.usual_widths import likely_width
from boundsdb.solver.families import two_centres as family
from boundsdb.solver.families.family_interface import Request
from boundsdb.solver.inputs_and_outputs import SieveCertificate, StopFlag
from boundsdb.solver.kernels.rng import seeded
from boundsdb.solver.large_k.greedy_probe import greedy_sieve

_TRIED = 12


def two_centres(k: int, stop: StopFlag) -> Iterator[SieveCertificate | None]:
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
