"""One run of a comparison, on one worker. It is told no known bound but where to stop."""

import pickle
import time
import traceback
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np

from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._campaign import worker
from boundsdb._campaign.compare.compared_methods import Heuristic
from boundsdb._campaign.improve.improve_options import Options
from boundsdb._campaign.improve.planner import Planner
from boundsdb._campaign.result_recorder import as_submitted
from boundsdb._core.errors import NotAdmissibleError
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.records import Certificate, Offsets
from boundsdb._core.safe_text import storable
from boundsdb._store.intake import Identity
from boundsdb._verifier import verify


class Found(NamedTuple):
    """A tuple that has passed the verifier. A certificate stays one, since that is short."""

    elements: Offsets | Certificate
    diameter: int


class Ended(NamedTuple):
    found: Found | None
    seconds: float
    iterations: int | None = None
    error: str | None = None


def run_method(options: Options, number: int, job: str) -> Ended:
    """The tasks that `improve` would plan for this one k, one after another."""
    (k,) = options.ks
    worker.prepare(options.method, (k, k))
    best: Found | None = None
    parents: list[Offsets] = []  # With one k, a task can start only from the best tuple so far.
    iterations, verifying, error = 0, 0.0, "it found no tuple: give it more time or iterations"
    started = time.thread_time()
    planner = Planner(options, BoundIndex([], []), number)
    with worker.stoppable([job], options.seconds) as stop:
        while stop is not None and not stop[0] and planner.has_work():
            task = planner.next_task()
            outcome = worker.solve(task, parents if task.parents else [], stop)
            iterations += outcome.iterations
            searched = time.thread_time()
            for find in outcome.finds:
                try:
                    found, offsets = _verified(as_submitted(find), k)
                except NotAdmissibleError as refusal:
                    error = str(refusal)
                else:
                    if not best or found.diameter < best.diameter:
                        best, parents = found, [offsets]
            verifying += time.thread_time() - searched
            planner.take_in([Identity(k, best.diameter, "the best")] if best else [])
            planner.learn(task, outcome)
    return Ended(
        best, time.thread_time() - started - verifying, iterations, None if best else error
    )


def run_heuristic(heuristic: Heuristic | bytes, k: int, seed: int, number: int) -> Ended:
    """One call of the user's function, which comes pickled if this is a worker of a cluster."""
    started = time.thread_time()
    try:
        function = pickle.loads(heuristic) if isinstance(heuristic, bytes) else heuristic
        started = time.thread_time()
        elements = function(k, np.random.default_rng([seed, number]))
        if isinstance(elements, Iterable) and not isinstance(elements, np.ndarray | Certificate):
            elements = list(islice(elements, MAX_LISTED + 1))  # A generator works as it is read.
    except (Exception, SystemExit) as error:
        return Ended(None, time.thread_time() - started, error=_described(error))
    seconds = time.thread_time() - started
    try:
        return Ended(_verified(elements, k)[0], seconds)
    except NotAdmissibleError as refusal:
        return Ended(None, seconds, error=storable(str(refusal)))


def _verified(elements: Iterable[int] | Certificate, k: int) -> tuple[Found, Offsets]:
    verified = verify(elements)
    if verified.k != k or verified.offsets is None:
        raise NotAdmissibleError(f"it gave {verified.k} integers, not {k}")
    kept = verified.certificate if isinstance(elements, Certificate) else verified.offsets
    return Found(kept, verified.diameter), verified.offsets


def _described(error: BaseException) -> str | None:
    place = traceback.extract_tb(error.__traceback__)[-1]
    return storable(f"{type(error).__name__} in {place.name}, line {place.lineno}: {error}")
