"""A task's parents, in the form in which the solver takes them."""

import numpy as np

from boundsdb._ground.records import Certificate, Offsets, Task
from boundsdb._store import contents
from boundsdb._store.database import Database
from boundsdb._verifier.classes import striking_between
from boundsdb.solver.catalogue import DEFAULT, LARGEST_BAND_K
from boundsdb.solver.problem import Sieve

_MOST_CENTRE = 2**61


def is_past_the_bands(task: Task) -> bool:
    return task.method == DEFAULT and task.targets[0][0] > LARGEST_BAND_K


def seeds_of(database: Database, task: Task) -> dict[str, Offsets | Sieve]:
    """Those that are held, by their digests."""
    if not is_past_the_bands(task):
        return {**contents.canonical_offsets(database, task.parents)}
    held = contents.canonical_contents(database, task.parents)
    return {digest: _as_sieve(content) for digest, content in held.items()}


def _as_sieve(content: contents.Content) -> Sieve:
    """The solver's integers have 64 bits, and those of an imported certificate may have more."""
    sieve = content.elements if isinstance(content.elements, Certificate) else content.sieve()
    if max(map(abs, sieve.centres)) < _MOST_CENTRE:
        return Sieve(sieve.k, sieve.diameter, sieve.centres, sieve.classes, sieve.up_to)
    every = np.column_stack(striking_between(3, sieve.k + 1, sieve))
    return Sieve(sieve.k, sieve.diameter, (0, 0), every, sieve.up_to)
