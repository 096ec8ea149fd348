"""Verify the package's tuples on several cores, and store them as they pass."""

from collections.abc import Container, Iterator
from contextlib import closing

from boundsdb._ground.watcher import Watcher
from boundsdb._sources import bundle
from boundsdb._store.database import Database
from boundsdb._store.intake import Intake, add_in_parts

_WORK_A_PART = 1_500_000
_WORK_A_TUPLE = 1500
"""A tuple takes about as long as so many elements, besides its own."""


def add_bundled(
    database: Database, ks: Container[int] | None, watcher: Watcher
) -> Iterator[Intake]:
    """Each part is committed by itself, so that an import that is cut short keeps its work."""
    shipped = bundle.shipped(bundle.TUPLES.read_bytes())
    parts: list[set[int]] = []
    work, last = _WORK_A_PART, 0
    for k in (k for k, _ in shipped.sizes if ks is None or k in ks):
        if work + k > _WORK_A_PART and k != last:
            parts.append(set())
            work = 0
        parts[-1].add(k)
        work, last = work + k + _WORK_A_TUPLE, k
    with closing(add_in_parts(database, shipped.submissions, parts)) as intakes:
        for done, intake in enumerate(intakes, 1):
            yield intake
            if len(parts) > 1:
                watcher.progress("Verifying the bundled tuples", done, len(parts))
