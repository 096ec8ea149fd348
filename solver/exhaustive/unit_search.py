"""The entrance to the exhaustive search."""

import random
import time
from collections.abc import Callable, Collection, Mapping
from functools import cache
from math import gcd, prod

import numpy as np

from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.exhaustive.premises import check_premises
from boundsdb.solver.exhaustive.question import (
    BRANCHES,
    HANDOVERS,
    LARGEST_LANE,
    Question,
    Sample,
    Stretch,
)
from boundsdb.solver.exhaustive.root_search import search_roots
from boundsdb.solver.exhaustive.workspace import PLACES, Workspace, lay_out, restrict
from boundsdb.solver.inputs_and_outputs import StopFlag, never_stop


def prepare(largest_k: int = LARGEST_LANE) -> None:
    """Compile the kernels for the questions up to that k, or load them. By default, for all."""
    _try_once(Question(2, 2))
    if largest_k >= LARGEST_LANE:
        _try_once(Question(400, 800))  # It has lanes, and no root with enough survivors.


@cache
def _try_once(question: Question) -> None:
    search_roots(lay_out(question), 1, np.zeros((1, PLACES), np.uint8), never_stop())


def run_unit(
    question: Question, unit: int, stop: StopFlag, cursor: int = 0, every: bool = False
) -> Stretch:
    """Search until the unit is done, `stop` is set, or, without `every`, a tuple turns up."""
    if not 0 <= unit < question.cut.units:
        raise ValueError(f"{question} has no unit {unit}")
    start = cursor or _cursor(unit, 0, 0)
    after, nodes, sets = _search(
        lambda: _workspace(question, start), question.cut.units, stop, every
    )
    tuples = {(*survivors[: question.k - 1], question.diameter) for survivors in sets}
    return Stretch(after, nodes, sorted(tuples))


def survivor_sets(
    question: Question, only: Mapping[int, Collection[int]], largest: int
) -> list[tuple[int, ...]]:
    """For tests: all that the search finds under `restrict`. `only` fixes the root."""
    primes = odd_primes(question.cut.up_to).tolist()
    period = prod(primes)
    root = sum(min(only[p]) * period // p * pow(period // p, -1, p) for p in primes) % period

    def restricted() -> Workspace:
        space = _workspace(question, _cursor(root, 0, 0))
        restrict(space, only, largest)
        return space

    return _search(restricted, period, never_stop(), True)[2]


def sample(question: Question, roots: int, seed: int, stop: StopFlag) -> Sample:
    """Search about so many roots, evenly spread from a random start, and scale up."""
    primes, last = odd_primes(question.cut.up_to).tolist(), question.diameter // 2
    period, in_all = prod(primes), prod(p - 1 - (last % p > 0) for p in primes) / 2
    step = max(round(in_all / roots), 1)
    while gcd(step, period) > 1:
        step += 1
    space = _workspace(question, _cursor(random.Random(seed).randrange(step), 0, 0))
    finds = np.zeros((1, PLACES), np.uint8)
    started = time.thread_time()
    search_roots(space, step, finds, stop)
    seconds = time.thread_time() - started
    # If it halted, at a tuple or on request, the roots that it reached stand for the rest. Past
    # the middle there are only mirror images.
    reached = min(float(space["root"] + step) / ((period + last) / 2), 1.0)
    nodes = int(space["nodes"] + space["pending"])
    return Sample(nodes * step / reached, seconds * step / reached, in_all / step * reached)


def _cursor(root: int, branch: int, handed_over: int) -> int:
    return (int(root) * BRANCHES + int(branch)) * HANDOVERS + int(handed_over)


def _workspace(question: Question, cursor: int) -> Workspace:
    check_premises(question)
    space = lay_out(question)
    place, space["to_skip"] = divmod(cursor, HANDOVERS)
    space["root"], space["branch"] = divmod(place, BRANCHES)
    return space


def _search(
    new_workspace: Callable[[], Workspace], step: int, stop: StopFlag, every: bool
) -> tuple[int | None, int, list[tuple[int, ...]]]:
    """The cursor, the nodes and the sets. If `every` set needs more room, it starts again."""
    room = 256 if every else 1
    while True:
        space, finds = new_workspace(), np.zeros((room, PLACES), np.uint8)
        search_roots(space, step, finds, stop)
        if not every or space["found"] < room:
            break
        room *= 16
    after = _cursor(space["root"], space["branch"], max(space["handed_over"], space["to_skip"]))
    sets = [tuple((2 * np.flatnonzero(row)).tolist()) for row in finds[: space["found"]]]
    return after if space["halted"] else None, int(space["nodes"]), sets
