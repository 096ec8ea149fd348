"""Verify the package's tuples on several cores, and store them as they pass."""

from collections.abc import Container, Iterator
from contextlib import contextmanager

from boundsdb._ground.watcher import Watcher
from boundsdb._sources import bundle
from boundsdb._store.database import Database
from boundsdb._store.intake import Intake, add_in_parts

_WORK_A_PART = 1_500_000
_WORK_A_TUPLE = 1500
"""A tuple takes about as long as so many elements, besides its own."""


@contextmanager
def add_bundled(
    database: Database, ks: Container[int] | None, watcher: Watcher
) -> Iterator[Iterator[Intake]]:
    """Verifying starts at once. A part is stored when it is asked for, in a commit of its own, so
    that an import that is cut short keeps its work.
    """
    shipped = bundle.shipped(bundle.TUPLES.read_bytes())
    parts: list[set[int]] = []
    work, last = _WORK_A_PART, 0
    for k in (k for k, _ in shipped.sizes if ks is None or k in ks):
        if work + k > _WORK_A_PART and k != last:
            parts.append(set())
            work = 0
        parts[-1].add(k)
        work, last = work + k + _WORK_A_TUPLE, k
    with add_in_parts(database, shipped.submissions, parts) as intakes:
        yield _with_progress(intakes, len(parts), watcher)


def _with_progress(intakes: Iterator[Intake], count: int, watcher: Watcher) -> Iterator[Intake]:
    for done, intake in enumerate(intakes, 1):
        yield intake
        if count > 1:
            watcher.progress("Verifying the bundled tuples", done, count)
