"""Copy another store's history into this one. Its tuples meet the verifier like any others."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.dialects.sqlite import insert

from boundsdb._core.errors import InputError, StoreError
from boundsdb._core.records import Claim, Entry, Source
from boundsdb._core.safe_text import printable
from boundsdb._store.audit import faults_of_shares
from boundsdb._store.bound_index_cache import bound_index
from boundsdb._store.claims_and_retractions import (
    COUNTS,
    add_claims,
    claim_of,
    promote_repeats,
    reinstate,
    source_id,
    stated,
)
from boundsdb._store.database import Database
from boundsdb._store.refutations.read_shares import stored_shares
from boundsdb._store.refutations.write_shares import add_shares
from boundsdb._store.schema import (
    certificates,
    claims,
    columns,
    failed_claims,
    findings,
    reinstatements,
    repeats,
    retractions,
    runs,
    shares,
    sources,
    tasks,
    tuples,
)


def as_source(other: Database) -> Source:
    """Its file changes with every command. As a source it is what a merge takes on trust."""
    with other.reading() as connection:
        said = {repr(claim_of(row)) for each in _STATED for row in connection.execute(each)}
        work = {repr(tuple(row)) for row in connection.execute(_WORK)}
    digest = hashlib.sha256("\n".join(sorted(said | work)).encode())
    return Source(printable(str(other.path)), digest.hexdigest())


_STATED = [stated(table).order_by(table.c.id) for table in (claims, repeats)]
_WORK = select(*columns(shares, "run", "k", "diameter", "done"))


def claims_of(other: Database) -> list[Claim]:
    with other.reading() as connection:
        return list(map(claim_of, connection.execute(stated(claims).where(COUNTS))))


def copy_claims(
    other: Database, merge: Source, database: Database, wants: Callable[[int], bool]
) -> int:
    """Failures and retractions go first, so that a merge that is cut short revives no claim."""
    made = defaultdict(list)
    with other.reading() as connection:
        origins = {row.id: row for row in connection.execute(select(sources))}
        withdrawn = connection.execute(_RETRACTIONS).all()
        failed = [row._asdict() | {"id": None} for row in connection.execute(select(failed_claims))]
        for row in (row for each in _STATED for row in connection.execute(each) if wants(row.k)):
            made[row.source_id, tuple(row.via or ())].append(claim_of(row))
    if failed:
        with database.writing() as connection:
            connection.execute(insert(failed_claims).on_conflict_do_nothing(), failed)
            promote_repeats(connection)
    if withdrawn:
        _copy_retractions(database, withdrawn, origins)
    with database.writing() as connection:
        added = reinstate(connection, source_id(connection, merge, None))
    for (number, earlier), said in sorted(made.items()):
        origin, via = origins[number], [merge, *(_source(origins[each]) for each in earlier)]
        added += add_claims(database, _source(origin), said, origin.imported, via)
    return added


_RETRACTIONS = select(retractions, reinstatements.c.recorded.label("undone")).outerjoin(
    reinstatements, reinstatements.c.id == retractions.c.id
)


def _source(row: Any) -> Source:
    return Source(row.location, row.sha256, row.as_of)


def _copy_retractions(database: Database, rows: Sequence[Any], origins: dict[int, Any]) -> None:
    with database.writing() as connection:
        for row in rows:
            origin = origins[row.source_id]
            number = source_id(connection, _source(origin), origin.imported)
            copy = {"key": row.key, "source_id": number, "recorded": row.recorded}
            connection.execute(insert(retractions).on_conflict_do_nothing(), copy)
            if row.undone:
                ours = connection.scalar(select(retractions.c.id).filter_by(key=row.key))
                copy = {"id": ours, "recorded": row.undone}
                connection.execute(insert(reinstatements).on_conflict_do_nothing(), copy)
        promote_repeats(connection)


_ARRIVALS = (
    select(tuples.c.digest, findings.c.origin, tasks.c.key.label("task"), findings.c.key)
    .add_columns(*columns(findings, "task_id", "finder", "merge_id"))
    .join_from(findings, tuples, tuples.c.id == findings.c.tuple_id)
    .outerjoin(tasks, tasks.c.id == findings.c.task_id)
)


def news_among(
    entries: Sequence[Entry], other: Database, database: Database, is_signing: bool
) -> list[Entry]:
    """The other store's entries, less those that need not be verified since we have them."""
    with database.reading() as connection:
        certified = _ARRIVALS.join(certificates, certificates.c.id == tuples.c.id)
        rows = connection.execute(certified).all()
    with other.reading() as connection:
        task_keys = {row.task_id: row.task for row in connection.execute(_ARRIVALS)}
    ours = {row.key or row[:3] for row in rows}
    unnamed = {row.key for row in rows if row.key and row.merge_id and not row.finder}
    return [
        each
        for each in entries
        if (each.key or (each.digest, each.origin, task_keys[each.task])) not in ours
        or (each.key in unnamed and (each.by or is_signing))
    ]


def copy_runs(other: Database, database: Database) -> None:
    """Add the runs that we lack, and bring up to date those that were copied while going on."""
    with other.reading() as connection:
        rows = connection.execute(select(runs).order_by(runs.c.id)).all()
    with database.writing() as connection:
        for row in rows:
            connection.execute(
                insert(runs)
                .values(row._asdict() | {"id": None})
                .on_conflict_do_update(
                    index_elements=["key"],
                    set_={"status": row.status, "started": row.started, "last_seen": row.last_seen},
                    where=(runs.c.status == "running") & (runs.c.last_seen <= row.last_seen),
                )
            )


def copy_refutations(other: Database, merge: Source, database: Database, top: int | None) -> int:
    """Take the units of the other store's searches on its word. Returns how many are news."""
    try:
        with other.reading() as connection:
            for fault in faults_of_shares(stored_shares(connection)):
                raise StoreError(fault)
        proofs = bound_index(other).proofs()
    except StoreError as error:
        raise InputError(str(error)) from None
    offered = [(each.share, each.sources) for each in proofs.to_pass_on()]
    return add_shares(database, merge, "imported", offered, top)
