"""Read a stored tuple itself: as offsets, as a certificate, or as a witness.

A row holds the gaps, the certificate or both. Where it holds no gaps, the tuple is exactly what
survives the certificate. Only the rows that revision 0001 wrote lack a certificate, and only
those with no gaps may have a short one.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from sqlalchemy import bindparam, select

from boundsdb._ground.errors import InputError, StoreError
from boundsdb._ground.limits import MAX_LISTED
from boundsdb._ground.records import Certificate, Classes, Entry, Offsets
from boundsdb._ground.watcher import Progress
from boundsdb._store.codec import decode, mirror, readable, unpack_classes
from boundsdb._store.database import Database
from boundsdb._store.fitting import exact_certificate
from boundsdb._store.schema import certificates, columns, tuples
from boundsdb._store.shortening import shortened, spelled_out
from boundsdb._verifier import verify
from boundsdb._verifier.certificates import widest
from boundsdb._verifier.classes import as_witness

ROWS = select(
    *columns(tuples, "digest", "k", "diameter", "gaps"),
    *columns(certificates, "centres", "classes", "up_to"),
).outerjoin_from(tuples, certificates, certificates.c.id == tuples.c.id)

_BY_DIGEST = ROWS.where(tuples.c.digest == bindparam("digest"))


class Content(NamedTuple):
    """A tuple as the verifier takes it, with no need of a search."""

    elements: Offsets | Certificate
    witness: Certificate | None

    def sieve(self, progress: Progress | None = None) -> Certificate:
        """One that the tuple survives, with every class. Those not stored are searched for."""
        if isinstance(self.elements, Certificate):
            return spelled_out(self.elements, progress)
        return self.witness or verify(self.elements, progress=progress).certificate

    def offsets(self) -> Offsets:
        if not isinstance(self.elements, Certificate):
            return self.elements
        if self.elements.k > MAX_LISTED:
            raise InputError(
                f"the tuple for k = {self.elements.k} is too large to list: "
                "ask for its certificate instead"
            )
        offsets = verify(self.elements).offsets
        assert offsets is not None
        return offsets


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


def content_of(database: Database, entry: Entry) -> Content:
    """An entry's tuple, the way round that it came."""
    with database.reading() as connection:
        row = connection.execute(_BY_DIGEST, {"digest": entry.digest}).one()
    return unpack(row, entry.mirrored)


def canonical_contents(database: Database, digests: Iterable[str]) -> dict[str, Content]:
    """Those of the tuples that are held."""
    with database.reading() as connection:
        rows = [connection.execute(_BY_DIGEST, {"digest": digest}).first() for digest in digests]
    return {row.digest: unpack(row) for row in rows if row}


def canonical_offsets(database: Database, digests: Iterable[str]) -> dict[str, Offsets]:
    """None of them may be too large to list."""
    return {name: each.offsets() for name, each in canonical_contents(database, digests).items()}


def offsets_of(database: Database, entry: Entry) -> Offsets:
    """An entry's tuple, the way round that it came. Raises if it is too large to list."""
    return content_of(database, entry).offsets()


def certificate_of(
    database: Database, entry: Entry, progress: Progress | None = None
) -> Certificate:
    """The entry's certificate, with a class for every prime. Raises if that would be too large."""
    return spelled_out(held_certificate_of(database, entry, progress), progress)


def short_certificate_of(
    database: Database, entry: Entry, progress: Progress | None = None
) -> Certificate:
    """The entry's certificate, with as few rows as we can find."""
    return shortened(held_certificate_of(database, entry, progress), progress)


def held_certificate_of(
    database: Database, entry: Entry, progress: Progress | None = None
) -> Certificate:
    """A certificate whose tuple is the entry's. It is short if the tuple is stored so.

    A very poor tuple has none, since no sieve can strike all that lies between its elements. It
    gets one that proves its bound with a narrower tuple.
    """
    content = content_of(database, entry)
    if isinstance(content.elements, Certificate):
        return content.elements
    sieve = content.sieve(progress)
    exact = exact_certificate(content.elements, sieve, progress)
    return exact or replace(sieve, diameter=min(sieve.diameter, widest(sieve.k)))


def witness_of(
    database: Database, entry: Entry, progress: Progress | None = None
) -> Iterator[Classes]:
    """Blocks of rows, one row for each prime up to k: a class that the entry's offsets miss."""
    return as_witness(content_of(database, entry).sieve(progress))
