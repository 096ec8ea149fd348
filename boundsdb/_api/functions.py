"""The public functions: those that need no store, and the one that opens a store."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from pathlib import Path

from boundsdb._api.store import AnyPath, Store
from boundsdb._bounds.credit import bounds_of
from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bounds.tuple_of_entry import content_of
from boundsdb._bundled.bundled_dataset import bundled_data
from boundsdb._core.arguments import as_integers
from boundsdb._core.errors import SearchError, UsageError
from boundsdb._core.k_specs import one_k
from boundsdb._core.limits import LEAST_ESTIMATED, MAX_LISTED
from boundsdb._core.locations import user_path
from boundsdb._core.records import Certificate, Verdict
from boundsdb._core.watcher import Watcher
from boundsdb._verifier import verify


def open_store(
    path: AnyPath | None = None, watcher: Watcher | None = None, *, or_bundled: bool = False
) -> Store:
    """Open a store. Its file is first read when it is needed, and the first write creates it.

    Args:
        path: The file. By default `$BOUNDSDB_DB`, or else `bounds.db`.
        watcher: Hears of progress, records and warnings.
        or_bundled: With no store, let the bundled data answer, as the commands do.

    Returns:
        A `Store`, which is also a context manager.

    Example:
        >>> with boundsdb.open_store(or_bundled=True) as bundled:
        ...     bundled.answer(50).diameter
        246
    """
    named = path or os.environ.get("BOUNDSDB_DB")
    return Store(
        Path(user_path(named or "bounds.db")), watcher or Watcher(), or_bundled and not named
    )


def check(elements: Iterable[int] | Certificate) -> tuple[int, int]:
    """Verify that a tuple is admissible.

    Args:
        elements: Any integers, also NumPy's or Sage's, or a `Certificate`.

    Returns:
        Its k and its diameter.

    Raises:
        NotAdmissibleError: It is not, or the certificate does not hold.

    Example:
        >>> boundsdb.check([11, 13, 17, 19])
        (4, 8)
        >>> try:
        ...     boundsdb.check([0, 2, 4])
        ... except boundsdb.NotAdmissibleError as error:
        ...     print(error)
        not admissible: every class modulo 3 is filled
    """
    verified = verify(as_integers(elements))
    return verified.k, verified.diameter


def verify_files(
    *files: AnyPath,
    gaps: bool = False,
    scan: bool = False,
    witness: AnyPath | None = None,
    store: Store | None = None,
    watcher: Watcher | None = None,
) -> Iterator[Verdict]:
    """Verify the tuples and certificates in some files, and store nothing.

    Args:
        files: Files, folders or archives, or `-` for standard input. Numbers that are no
            file's name are the tuple itself.
        gaps: The files list the gaps between the elements.
        scan: Check each run of three or more integers by itself, and read nothing else.
        witness: A CSV file with a class that the tuple misses for each prime.
        store: Compare the tuples with this store, as well as with the bundled data.
        watcher: Hears of progress, records and warnings.

    Returns:
        A `Verdict` for each tuple and for each file that is refused, as soon as it is reached.

    Raises:
        InputError: The witness cannot be read.

    Example:
        >>> with open("mine.txt", "w") as file:
        ...     print(0, 2, 6, 8, 12, file=file)
        >>> [(v.admissible, v.diameter, v.record) for v in boundsdb.verify_files("mine.txt")]
        [(True, 12, False)]
    """
    from boundsdb._importing.verify_files import check_files

    read: Callable[[], Dataset] = bundled_data
    if store and os.path.exists(store.path):  # noqa: PTH110 It never raises.
        read = store._db.data
    paths = list(map(user_path, files))
    classes = None if witness is None else user_path(witness)
    return check_files(paths, gaps, classes, read, watcher, scan)


def estimate_search(k: int) -> tuple[int, float]:
    """Foresee what `Store.improve` would do at a very large k. This is no bound.

    Args:
        k: The size of the tuple, past 10^6.

    Returns:
        About the diameter that it would reach, and about the seconds to its first result here.

    Example:
        >>> diameter, seconds = boundsdb.estimate_search(20_000_000)
        >>> round(diameter / 1e6)
        345
    """
    from boundsdb._campaign.large_k_strategies import first_result_seconds, likely_diameter

    if (k := one_k(k)) <= LEAST_ESTIMATED:
        raise UsageError(f"there is an estimate only past k = {LEAST_ESTIMATED}")
    return likely_diameter(k), first_result_seconds(k, None, None)


def search(
    k: int,
    *,
    time: str | float | None = None,
    iterations: int | None = None,
    until: int | None = None,
    method: str = "rals",
    seed: int | None = None,
    workers: int | None = None,
    start: Iterable[int] | Certificate | None = None,
) -> tuple[int, ...]:
    """Search for a narrow k-tuple with no store: from scratch, or from a tuple of yours.

    After Ctrl-C or another signal, the best tuple so far is saved as `boundsdb-rescued-*.json`.
    The signal then does what it would have done.

    Args:
        k: The size of the tuple, up to 10^7.
        time: As for `Store.improve`.
        iterations: As for `Store.improve`.
        until: Stop at this diameter.
        method: As for `Store.improve`.
        seed: The random seed. By default one is drawn.
        workers: How many threads search. By default one for each core.
        start: As for `Store.improve`.

    Returns:
        The narrowest tuple that was found, verified, and ascending from 0.

    Raises:
        SearchError: None was found in the time.

    Example:
        >>> boundsdb.check(boundsdb.search(50, until=246, seed=1))
        (50, 246)
    """
    from boundsdb._api.searching import improve
    from boundsdb._store.open_and_upgrade import open_to_write
    from boundsdb._store.store_dataset import StoreData

    if one_k(k) > MAX_LISTED:
        raise UsageError(f"past k = {MAX_LISTED} a tuple is too large to list: use `Store.improve`")
    options = {"time": time, "iterations": iterations, "until": until, "method": method}
    with closing(open_to_write(None)) as database:
        summary = improve(
            lambda: database, Watcher(), k, start, seed=seed, workers=workers, **options
        )
        if summary.status == "interrupted":
            raise KeyboardInterrupt
        data = StoreData(database)
        if best := bounds_of(data, [k])[0].provenance:
            return tuple(content_of(data, best).offsets().tolist())
    raise SearchError(f"no {k}-tuple was found: give the search more time")
