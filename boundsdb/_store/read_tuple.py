"""Read a stored tuple itself.

A row holds the gaps, the certificate or both. Where it holds no gaps, the tuple is exactly what
survives the certificate. Only the rows that revision 0001 wrote lack a certificate, and only
those with no gaps may have a short one.
"""

from collections.abc import Collection
from typing import Any

from sqlalchemy import bindparam, select

from boundsdb._core.errors import StoreError
from boundsdb._core.records import Certificate
from boundsdb._store.database import Database
from boundsdb._store.schema import certificates, columns, tuples
from boundsdb._tuples.packing import decode, mirror, readable, unpack_classes
from boundsdb._tuples.tuple_forms import Content

ROWS = select(
    *columns(tuples, "digest", "k", "diameter", "gaps"),
    *columns(certificates, "centres", "classes", "up_to"),
).outerjoin_from(tuples, certificates, certificates.c.id == tuples.c.id)

_BY_DIGEST = ROWS.where(tuples.c.digest == bindparam("digest"))
_BY_DIGESTS = ROWS.where(tuples.c.digest.in_(bindparam("digests", expanding=True)))


def unpack(row: Any, mirrored: bool = False) -> Content:
    """The content of one of `ROWS`."""
    if row.classes is None:
        return Content(decode(row.gaps, mirrored), None)
    match row.centres:
        case [int(one), int(three)]:
            classes = unpack_classes(row.classes)
            sieve = Certificate(row.k, row.diameter, (one, three), classes, row.up_to)
        case _:
            raise StoreError("a stored tuple cannot be unpacked (its centres are not two integers)")
    sieve = readable(mirror(sieve) if mirrored else sieve)
    return Content(decode(row.gaps, mirrored), sieve) if row.gaps else Content(sieve, None)


def content(database: Database, digest: str, mirrored: bool = False) -> Content | None:
    with database.reading() as connection:
        row = connection.execute(_BY_DIGEST, {"digest": digest}).first()
    return unpack(row, mirrored) if row else None


def contents(database: Database, digests: Collection[str]) -> dict[str, Content]:
    with database.reading() as connection:
        rows = connection.execute(_BY_DIGESTS, {"digests": list(digests)}).all()
    return {row.digest: unpack(row) for row in rows}
