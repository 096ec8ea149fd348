"""The default method past the bands: one k, and tasks that each rank starts or take one of them.

The campaign's ladder decides which task comes next.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from boundsdb.solver.catalogue import BARE, PROBE, RANK
from boundsdb.solver.families import FAMILIES
from boundsdb.solver.families.interface import Request
from boundsdb.solver.kernels.chance import seeded
from boundsdb.solver.large.bare import bare_sieve
from boundsdb.solver.large.probe import greedy_sieve
from boundsdb.solver.problem import Find, Lead, Outcome, StopFlag, Target
from boundsdb.solver.search.band import search_band
from boundsdb.solver.search.starts import Start
from boundsdb.solver.search.tuning import tuning_for_one_descent

_PROBED_FROM = 25
"""Below k over this, a few classes of a prime hardly ever hold a thinner one than its own."""


def run_large(
    parameters: Mapping[str, Any], target: Target, seed: int, budget: int, stop: StopFlag
) -> Outcome:
    """A task that is stopped before it has a tuple returns nothing."""
    k, means = target.k, parameters["means"]
    if means == RANK:
        return _rank(parameters, k, seed, stop)
    start = _as_start(k, parameters)
    if means == BARE:
        sieve = bare_sieve(start, parameters["effort"], stop)
    elif means == PROBE:
        start = start._replace(ruled=max(start.ruled, k // _PROBED_FROM))
        sieve = greedy_sieve(start, parameters["effort"], seeded(seed), stop)
    else:
        tuning = tuning_for_one_descent(k, parameters["effort"])
        ruled = start._replace(ruled=k)  # The first sweep is a greedy sieve, and needs no scan.
        return search_band([target], [], [ruled], tuning, seed, budget, stop)
    if sieve is None:
        return Outcome()
    is_news = target.held is None or sieve.diameter < target.held
    return Outcome([Find(sieve)] if is_news else [], 1, reached={k: sieve.diameter})


def _rank(parameters: Mapping[str, Any], k: int, seed: int, stop: StopFlag) -> Outcome:
    part = slice(parameters["part"], None, parameters["parts"])
    widths, random = {k: parameters["width"]}, np.random.default_rng(seed)
    request = Request(widths, random, stop, part, parameters["bare"])
    starts = FAMILIES[parameters["family"]].starts(request)
    leads = [Lead(start.kind, start.promise, _as_parameters(start)) for start in starts]
    return Outcome() if stop[0] else Outcome(leads=leads)


def _as_parameters(start: Start) -> dict[str, int]:
    named = {"centre_1": start.centres[0], "centre_3": start.centres[1], "first": start.first}
    return named | {"ruled": start.ruled} | {f"class_{p}": r for p, r in start.classes.items()}


def _as_start(k: int, given: Mapping[str, Any]) -> Start:
    classes = {int(name[6:]): r for name, r in given.items() if name.startswith("class_")}
    centres = given["centre_1"], given["centre_3"]
    return Start(k, given["first"], given["width"], centres, given["ruled"], classes)
