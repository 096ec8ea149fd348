"""Search from one given tuple, and from no family's starts."""

from dataclasses import replace

from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.usual_widths import usual_width
from boundsdb.solver.inputs_and_outputs import Offsets, Outcome, StopFlag, Target
from boundsdb.solver.local_search.band_search import search_band
from boundsdb.solver.local_search.seed_states import Seed, missed, recognise
from boundsdb.solver.local_search.starts import LEADING, Start
from boundsdb.solver.local_search.tuning import tuning_for


def polish(target: Target, offsets: Offsets, seed: int, budget: int, stop: StopFlag) -> Outcome:
    """The tuple's sieve is what counts, so its size need only be near k."""
    given, tuning = recognise(0, offsets), tuning_for(target.k, 0, seed)
    tuning = tuning._replace(choice=tuning.choice._replace(fresh=0.0))
    outcome = search_band(
        [target], [given], [_refilled(given, target.k)], tuning, seed, budget, stop
    )
    return replace(outcome, finds=[find._replace(seeds=(0,)) for find in outcome.finds])


def _refilled(given: Seed, k: int) -> Start:
    """Its place and its first classes. This is taken only if its sieve leaves under k survivors."""
    classes = missed(given.x, odd_primes(max(k, 3))[:LEADING].tolist())
    return Start(k, int(given.x[0]), usual_width(k), given.centres, 0, classes)
