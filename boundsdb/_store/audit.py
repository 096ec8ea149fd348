"""Check a whole store again: the file, its keys, and every tuple."""

from dataclasses import dataclass

from sqlalchemy import select

from boundsdb._ground.errors import NotAdmissibleError, StoreError
from boundsdb._ground.watcher import Watcher
from boundsdb._store.codec import decode, encode
from boundsdb._store.database import Database
from boundsdb._store.schema import findings, tuples
from boundsdb._verifier import verify

_PAGE = 200


@dataclass(frozen=True)
class Audit:
    """How many tuples were verified again, and what is wrong with the store, if anything."""

    tuples: int
    problems: tuple[str, ...]


def audit(database: Database, watcher: Watcher) -> Audit:
    orphans = select(tuples.c.digest).where(tuples.c.id.not_in(select(findings.c.tuple_id)))
    with database.reading() as connection:
        faults = connection.exec_driver_sql("PRAGMA integrity_check").scalars()
        problems = [f"the file is damaged: {fault}" for fault in faults if fault != "ok"]
        for table, row, parent, _ in connection.exec_driver_sql("PRAGMA foreign_key_check"):
            problems.append(f"row {row} of {table} refers to a missing row of {parent}")
        problems += [f"tuple {digest} has no provenance" for digest in connection.scalars(orphans)]
        ids = connection.scalars(select(tuples.c.id).order_by(tuples.c.id)).all()
    for start in range(0, len(ids), _PAGE):
        page = ids[start : start + _PAGE]
        with database.reading() as connection:  # Writers get their turn while we verify.
            rows = connection.execute(select(tuples).where(tuples.c.id.in_(page))).all()
        for stored in rows:
            try:
                offsets = verify(decode(stored.gaps), stored.k, stored.diameter).offsets
                if encode(offsets).digest != stored.digest:
                    raise StoreError("its content does not match its digest")
            except (NotAdmissibleError, StoreError) as error:
                problems.append(f"tuple {stored.digest} (k = {stored.k}): {error}")
        watcher.progress("Verifying", start + len(page), len(ids))
    return Audit(len(ids), tuple(problems))
