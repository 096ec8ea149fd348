"""Import the large records: unchecked, and then through the verifier if their k was asked for."""

from collections.abc import Iterable
from functools import partial

from boundsdb._bundled import large
from boundsdb._bundled.large import LargeRecord
from boundsdb._ground.errors import InputError, NotAdmissibleError, StoreError, TooCostlyError
from boundsdb._ground.limits import MAX_LISTED
from boundsdb._jobs.importing.loader import Loader
from boundsdb._store import audit, deferrals, intake, queries
from boundsdb._store.database import Database, Note
from boundsdb._store.knowing import knowledge


def _defer(database: Database, record: LargeRecord) -> intake.Arrival:
    return intake.defer(database, record, large.classes(record), large.source(record))


def catch_up(database: Database, note: Note) -> bool:
    """A store that took in an older release's whole bundle gets the records that this one adds.

    Returns whether that is done.
    """
    if queries.has_bundled_tuples(database) and knowledge(database).ks()[-1] > MAX_LISTED:
        try:
            for record in large.records():
                _defer(database, record)
        except InputError as error:
            note(f"The large records are left out, since {error}.")
            return False
    return True


def store_records(loader: Loader, records: Iterable[LargeRecord]) -> dict[str, bool]:
    """Says by digest whether each is new. A check that is cut short leaves its bound in place."""
    is_new = {}
    for record in records:
        try:
            is_new[record.digest] = _defer(loader.database, record).added
        except InputError as error:
            loader.fail(f"the tuple for k = {record.k}: {error}")
    return is_new


def account_for_records(loader: Loader, is_new: dict[str, bool], verify: bool = False) -> None:
    for tuple_ in deferrals.unverified(loader.database) if verify else ():
        if loader.wants(tuple_.k) and _check(loader, tuple_):
            is_new.pop(tuple_.digest, None)
    loader.report.deferred += sum(is_new.values())
    loader.report.already_held += len(is_new) - sum(is_new.values())


def _check(loader: Loader, tuple_: deferrals.Deferred) -> bool:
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
            deferrals.mark_rejected(connection, tuple_.id, str(error))
        loader.fail(f"{label}: {error}. It no longer counts")
    else:
        with database.writing() as connection:
            deferrals.mark_verified(connection, [tuple_.id])
        loader.report.tuples += 1
    return True
