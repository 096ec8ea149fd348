"""Copy another store's history into this one. Its tuples meet the verifier like any others."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import groupby

from sqlalchemy import select
from sqlalchemy.dialects.sqlite import insert

from boundsdb._ground.errors import StoreError
from boundsdb._ground.records import Claim, Entry, Source, Submission
from boundsdb._store import queries
from boundsdb._store.database import Database
from boundsdb._store.intake import add_claims
from boundsdb._store.schema import claims, columns, runs, sources


def copy_claims(other: Database, database: Database, wants: Callable[[int], bool]) -> int:
    query = select(
        *columns(claims, "source_id", "k", "diameter", "finder", "date", "comment", "optimal")
    )
    with other.reading() as connection:
        origins = {row.id: row for row in connection.execute(select(sources))}
        rows = connection.execute(query.order_by(claims.c.id)).all()
    added = 0
    for source_id, group in groupby(
        (row for row in rows if wants(row.k)), lambda row: row.source_id
    ):
        origin = origins[source_id]
        source = Source(origin.location, origin.sha256, origin.as_of)
        added += add_claims(database, source, [Claim(*row[1:]) for row in group], origin.imported)
    return added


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
                    set_={"status": row.status, "last_seen": row.last_seen},
                    where=(runs.c.status == "running") & (runs.c.last_seen <= row.last_seen),
                )
            )


def as_submissions(
    database: Database, entries: list[Entry], refuse: Callable[[str], None]
) -> Iterator[Submission]:
    """The entries' tuples with all of their provenance, ready for another store."""
    with database.reading() as connection:
        run_keys = {
            row.id: row.key for row in connection.execute(select(*columns(runs, "id", "key")))
        }
    task_of = lru_cache(maxsize=256)(partial(queries.task_of, database))
    for entry in entries:
        assert entry.origin != "claim"
        label = f"{database.path}, k = {entry.k}"
        try:
            offsets = queries.offsets_of(database, entry)
        except StoreError as error:
            refuse(f"{label}: {error}")
            continue
        task = task_of(entry.task) if entry.task else None
        yield Submission(
            label=label,
            elements=[entry.first + x for x in offsets.tolist()] if entry.first else offsets,
            k=entry.k,
            diameter=entry.diameter,
            by=entry.by,
            date=entry.date,
            comment=entry.comment,
            origin=entry.origin,
            source=Source(entry.source, entry.sha256) if entry.source and entry.sha256 else None,
            task=task,
            run=run_keys.get(entry.run),
            parents=entry.parents,
            recorded=entry.recorded,
            beat=entry.beat,
        )
