"""The mark of a tuple that passed the verifier of a release, and has not in this store.

It counts until it fails a check here. Once it passes one, it is a tuple like any other.
"""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Connection, literal, select
from sqlalchemy.dialects.sqlite import insert

from boundsdb._core.records import now
from boundsdb._store.database import Database
from boundsdb._store.schema import columns, deferrals, rejections, tuples, verifications

_UNVERIFIED = select(deferrals.c.id).where(deferrals.c.id.not_in(select(verifications.c.id)))
_REJECTED = _UNVERIFIED.where(deferrals.c.id.in_(select(rejections.c.id)))

# These four are for a query of `tuples`.
VERIFIED_HERE = tuples.c.id.not_in(_UNVERIFIED)
STANDS = tuples.c.id.not_in(_REJECTED)
RELEASE = (
    _UNVERIFIED.with_only_columns(deferrals.c.version)
    .where(deferrals.c.id == tuples.c.id)
    .scalar_subquery()
    .label("verified_for_release")
)
FAULT = (
    select(rejections.c.fault)
    .where(rejections.c.id == tuples.c.id, rejections.c.id.in_(_UNVERIFIED))
    .scalar_subquery()
    .label("fault")
)


class Deferred(NamedTuple):
    """`fault` is why it failed a check here, if it has."""

    id: int
    k: int
    digest: str
    release: str
    fault: str | None


def unverified(database: Database) -> list[Deferred]:
    """In order of k."""
    query = select(*columns(tuples, "id", "k", "digest"), RELEASE, FAULT)
    with database.reading() as connection:
        rows = connection.execute(query.where(tuples.c.id.in_(_UNVERIFIED)).order_by("k"))
        return list(map(Deferred._make, rows))


def mark_verified(connection: Connection, tuple_ids: Collection[int]) -> None:
    """These have just passed the verifier. Those that were never deferred need no mark."""
    rows = _UNVERIFIED.add_columns(literal(now())).where(deferrals.c.id.in_(tuple_ids))
    connection.execute(insert(verifications).from_select(["id", "recorded"], rows))


def mark_rejected(connection: Connection, tuple_id: int, fault: str) -> None:
    row = {"id": tuple_id, "recorded": now(), "fault": fault}
    connection.execute(insert(rejections).on_conflict_do_nothing(), row)
