"""The Python interface. The command line is a skin on it.

A look-up must be quick, so what writes or searches is imported only by the call that needs it.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from boundsdb._api.answers import Answers
from boundsdb._api.handle import AnyPath
from boundsdb._api.proofs import Proofs
from boundsdb._api.searches import Searches
from boundsdb._core.errors import SearchError, UsageError
from boundsdb._core.k_specs import one_k
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.records import Certificate
from boundsdb._core.watcher import Watcher
from boundsdb._lookup.credited_bounds import credited_bounds
from boundsdb._lookup.narrowest_tuple import content_of
from boundsdb._verifier import verify


def check(elements: Iterable[int] | Certificate) -> tuple[int, int]:
    """Return a tuple's k and diameter, or raise `NotAdmissibleError` with the reason."""
    verified = verify(elements)
    return verified.k, verified.diameter


def search(
    k: int,
    *,
    time: str | float | None = None,
    iterations: int | None = None,
    until: int | None = None,
    method: str = "rals",
    seed: int | None = None,
    workers: int | None = None,
) -> tuple[int, ...]:
    """Search from scratch with no store, and return the narrowest verified k-tuple found."""
    from boundsdb._campaign.improve import improve_loop
    from boundsdb._campaign.improve.improve_options import make_options
    from boundsdb._store.open_and_upgrade import open_to_write
    from boundsdb._store.store_dataset import StoreData

    if one_k(k) > MAX_LISTED:
        raise UsageError(f"past k = {MAX_LISTED} a tuple is too large to list: use `Store.improve`")
    options = make_options(
        one_k(k),
        time=time,
        iterations=iterations,
        until=until,
        method=method,
        seed=seed,
        workers=workers,
    )
    database = open_to_write(None)
    try:
        summary = improve_loop.improve(database, options, Watcher())
        data = StoreData(database)
        for credited in credited_bounds(data):
            if credited.best:
                return tuple(content_of(data, credited.best).offsets().tolist())
    finally:
        database.close()
    if summary.status == "interrupted":
        raise KeyboardInterrupt
    raise SearchError(f"no {k}-tuple was found: give the search more time")


def open_store(
    path: AnyPath | None = None, watcher: Watcher | None = None, *, or_bundled: bool = False
) -> "Store":
    """The store at `path`, else `BOUNDSDB_DB`, else `bounds.db`. The first write creates it.

    With `or_bundled`, the bundled data answers while no store is named and there is no `bounds.db`.
    """
    named = path or os.environ.get("BOUNDSDB_DB")
    return Store(Path(named or "bounds.db"), watcher or Watcher(), or_bundled and not named)


class Store(Answers, Searches, Proofs):
    """Made by `open_store`. It is for one thread at a time. Processes may share its file."""
