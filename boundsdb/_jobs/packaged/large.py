"""Bring the package's large records into a store, where they wait to be verified."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from boundsdb._ground.errors import InputError
from boundsdb._ground.large import LargeRecord
from boundsdb._ground.limits import MAX_LISTED
from boundsdb._ground.records import Entry
from boundsdb._sources import large
from boundsdb._store import contents, intake, queries
from boundsdb._store.codec import mirror_centres
from boundsdb._store.database import Database, Note
from boundsdb._store.knowing import knowledge


class Sketch(NamedTuple):
    """A certificate, with a count in place of its rows."""

    centres: tuple[int, int]
    up_to: int | None
    rows: int


def defer(database: Database, record: LargeRecord) -> intake.Arrival:
    return intake.defer(database, record, large.classes(record), large.source(record))


def catch_up(database: Database, note: Note) -> bool:
    """A store that took in an older release's whole bundle gets the records that this one adds.

    Returns whether that is done.
    """
    if queries.has_bundled_tuples(database) and queries.known_ks(database)[-1] > MAX_LISTED:
        try:
            for record in large.records():
                defer(database, record)
        except InputError as error:
            note(f"The large records are left out, since {error}.")
            return False
    return True


def tell_of_lacking(database: Database, ks: Container[int], note: Note) -> None:
    """Name each record for these k that the store has never held, and has nothing to match."""
    for record in large.records(ks):
        k, held = record.k, knowledge(database).answer(record.k, windows=False).verified
        digests = {entry.digest for entry in queries.history(database, k)}
        if record.digest not in digests and (held is None or record.diameter < held):
            note(
                f"This store lacks the bundled tuple for k = {k}, of diameter {record.diameter}: "
                "`boundsdb import --bundled` adds it."
            )


def shipped_among(entries: Iterable[Entry]) -> dict[Entry, LargeRecord]:
    """The entries by which a store took in one of this package's very records."""
    records = {record.digest: record for record in large.records()}
    return {
        entry: records[entry.digest]
        for entry in entries
        if entry.origin == "bundled" and entry.digest in records
    }


def sketch(database: Database, entry: Entry) -> Sketch:
    """That of a large record is in the index, which spares unpacking it."""
    if entry.k > MAX_LISTED and (record := shipped_among([entry]).get(entry)):
        centres = mirror_centres(record.centres, record.diameter)
        return Sketch(centres if entry.mirrored else record.centres, record.up_to, record.rows)
    sieve = contents.held_certificate_of(database, entry)
    return Sketch(sieve.centres, sieve.up_to, len(sieve.classes))
