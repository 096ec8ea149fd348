"""Import the large records: unchecked, and then through the verifier if their k was asked for."""

from collections.abc import Iterable
from functools import partial

from boundsdb._bundled import large_records
from boundsdb._bundled.large_records import LargeRecord
from boundsdb._core.errors import InputError, NotAdmissibleError, StoreError, TooCostlyError
from boundsdb._core.limits import MAX_LISTED
from boundsdb._importing.loader import Loader
from boundsdb._store import audit, intake, store_dataset, unchecked_tuples
from boundsdb._store.bound_index_cache import bound_index
from boundsdb._store.database import Database, Note


def catch_up(database: Database, note: Note) -> bool:
    """A store that took in an older release's whole bundle gets the records that this one adds.

    Returns whether that is done.
    """
    if store_dataset.has_bundled_tuples(database) and bound_index(database).ks()[-1] > MAX_LISTED:
        try:
            intake.defer(database, [(r, large_records.classes(r)) for r in large_records.records()])
        except InputError as error:
            note(f"The large records are left out, since {error}.")
            return False
    return True


def store_records(loader: Loader, records: Iterable[LargeRecord]) -> dict[str, bool]:
    """Says by digest whether each is new. A check that is cut short leaves its bound in place."""
    intact = []
    for record in records:
        try:
            intact.append((record, large_records.classes(record)))
        except InputError as error:
            loader.fail(f"the tuple for k = {record.k}: {error}")
    return {arrival.digest: arrival.added for arrival in intake.defer(loader.database, intact)}


def account_for_records(loader: Loader, is_new: dict[str, bool], verify: bool = False) -> None:
    for tuple_ in unchecked_tuples.unverified(loader.database) if verify else ():
        if loader.wants(tuple_.k) and _check(loader, tuple_):
            is_new.pop(tuple_.digest, None)
    loader.report.deferred += sum(is_new.values())
    loader.report.already_held += len(is_new) - sum(is_new.values())


def _check(loader: Loader, tuple_: unchecked_tuples.Deferred) -> bool:
    """Returns whether the verifier came to a verdict."""
    database, label = loader.database, f"the bundled tuple for k = {tuple_.k}"
    progress = partial(loader.watcher.progress, f"Verifying k = {tuple_.k}")
    (stored,) = audit.stored_rows(database, [tuple_.id])
    try:
        audit.verify_row(stored, loader.watcher.note, progress)
    except TooCostlyError as error:
        loader.fail(f"to check {label}: {error}. It is still not verified in this store")
        return False
    except (NotAdmissibleError, StoreError) as error:
        with database.writing() as connection:
            unchecked_tuples.mark_rejected(connection, tuple_.id, str(error))
        loader.fail(f"{label}: {error}. It no longer counts")
    else:
        with database.writing() as connection:
            unchecked_tuples.mark_verified(connection, [tuple_.id])
        loader.report.tuples += 1
    return True
