"""Section 3.3: the database of solutions by region."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.jit import part
from boundsdb.solver.kernels.rng import Random, below, unit
from boundsdb.solver.paper.candidates import Candidates
from boundsdb.solver.paper.occupancy import LEFT, SIZE, Tuple, diameter
from boundsdb.solver.paper.paper_parameters import Parameters

UNKNOWN = 2**62


class Database(NamedTuple):
    """DBSelect only ever takes a region's best, so the other solutions are kept as f(v) alone."""

    f: NDArray[np.int64]  # (V,) The landscape: the least diameter found from each start.
    region_length: float
    diameter: NDArray[np.int64]  # (N_R,)
    member: NDArray[np.bool_]  # (N_R, V)
    from_seed: NDArray[np.bool_]  # (N_R,)


def new_database(C: Candidates, regions: int, span: float) -> Database:
    """The regions divide the `span` of the starts that leave room for a tuple."""
    return Database(
        f=np.full(len(C.V), UNKNOWN, np.int64),
        region_length=span / regions,
        diameter=np.full(regions, UNKNOWN, np.int64),
        member=np.zeros((regions, len(C.V)), np.bool_),
        from_seed=np.zeros(regions, np.bool_),
    )


@part
def db_save(DB: Database, C: Candidates, H: Tuple, k: int, from_seed: bool) -> None:
    if H.ends[SIZE] != k:
        return
    v, d = H.ends[LEFT], diameter(C, H)
    DB.f[v] = min(DB.f[v], d)
    region = min(int((C.V[v] - C.V[0]) / DB.region_length), len(DB.diameter) - 1)
    if d <= DB.diameter[region]:
        DB.diameter[region] = d
        DB.from_seed[region] = from_seed
        saved = DB.member[region]
        for v in range(len(saved)):
            saved[v] = H.member[v]


@part
def db_select(DB: Database, parameters: Parameters, random: Random) -> int:
    """The region whose best solution is the next incumbent."""
    best = -1
    entrants = 1 if unit(random) < parameters.gamma else parameters.N_T
    while entrants:
        region = below(random, len(DB.diameter))
        if DB.diameter[region] != UNKNOWN:
            entrants -= 1
            if best < 0 or DB.diameter[region] < DB.diameter[best]:
                best = region
    return best
