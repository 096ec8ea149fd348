"""The default method past the bands: one k, and tasks that each rank starts or take one of them.

The campaign's successive halving decides which task comes next. A task that is stopped before it
has a tuple returns nothing.
"""

import numpy as np

from boundsdb.solver.families import FAMILIES
from boundsdb.solver.families.family_interface import Request
from boundsdb.solver.inputs_and_outputs import (
    Find,
    Outcome,
    Outline,
    RankedStart,
    SieveCertificate,
    StopFlag,
    Target,
)
from boundsdb.solver.kernels.rng import seeded
from boundsdb.solver.large_k.from_neighbour import first_to_try, outline_of, rule_of
from boundsdb.solver.large_k.greedy_probe import greedy_sieve
from boundsdb.solver.large_k.sliding_window import Rule, narrowest_window
from boundsdb.solver.large_k.thinning import thinned
from boundsdb.solver.local_search.band_search import search_band
from boundsdb.solver.local_search.starts import Start
from boundsdb.solver.local_search.tuning import tuning_for_one_descent
from boundsdb.solver.method_catalogue import BARE, PROBE, RULE, THIN, WALK
from boundsdb.solver.task_parameters import Attempt, Ranking

_PROBED_FROM = 25
"""Below k over this, a few classes of a prime hardly ever hold a thinner one than its own."""

_SPARE = 64


def rank(ranking: Ranking, k: int, seed: int, stop: StopFlag) -> Outcome:
    part = slice(ranking.part, None, ranking.parts)
    widths, random = {k: ranking.width}, np.random.default_rng(seed)
    request = Request(widths, random, stop, part, ranking.bare, ranking.depth)
    ranked_starts = [
        RankedStart(
            s.kind, s.promise, Outline(s.first, s.centres, s.ruled, tuple(s.classes.items()))
        )
        for s in FAMILIES[ranking.family].starts(request)
    ]
    return Outcome() if stop[0] else Outcome(ranked_starts=ranked_starts)


def adopt(attempt: Attempt, target: Target, stored: SieveCertificate, stop: StopFlag) -> Outcome:
    """The narrowest window of a neighbour's sieve, and its outline as a start."""
    k, spare = target.k, attempt.effort
    rule, first = rule_of(stored, k, attempt.up_to), first_to_try(stored, k, spare)
    sieve = narrowest_window(k, rule, first, spare, stop)
    return _outcome(sieve, target, (0,), [RankedStart("neighbour", 0, outline_of(stored, k))])


def take(attempt: Attempt, target: Target, seed: int, budget: int, stop: StopFlag) -> Outcome:
    assert attempt.outline
    k, effort, (first, centres, ruled, classes) = target.k, attempt.effort, attempt.outline
    start = Start(k, first, attempt.width, centres, ruled, dict(classes))
    if attempt.means == WALK:
        start = start._replace(ruled=k)  # The first sweep is a greedy sieve, and needs no scan.
        tuning = tuning_for_one_descent(k, effort)
        return search_band([target], [], [start], tuning, seed, budget, stop)
    if attempt.means == PROBE:
        start = start._replace(ruled=max(ruled, k // _PROBED_FROM))
        return _outcome(greedy_sieve(start, effort, seeded(seed), stop), target)
    if attempt.means not in (THIN, RULE, BARE):
        raise ValueError(f"its means, {attempt.means!r}, are not this solver's")
    # The bare rule frees no prime, whatever the outline says.
    listed = np.array(classes if attempt.up_to else (), np.int64).reshape(-1, 2)
    rule = Rule(centres, attempt.up_to or k, listed[:, 0].copy(), listed[:, 1].astype(np.uint32))
    if attempt.means == THIN:
        rule, effort = thinned(k, rule, first, attempt.width + 1, effort, stop), _SPARE
    return _outcome(narrowest_window(k, rule, first, effort, stop), target)


def _outcome(
    sieve: SieveCertificate | None,
    target: Target,
    seeds: tuple[int, ...] = (),
    ranked_starts: list[RankedStart] | None = None,
) -> Outcome:
    if sieve is None:
        return Outcome()
    finds = [Find(sieve, seeds)] if target.stored is None or sieve.diameter < target.stored else []
    return Outcome(finds, 1, reached={target.k: sieve.diameter}, ranked_starts=ranked_starts or [])
