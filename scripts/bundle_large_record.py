"""Put a store's narrowest tuples for some k into the package, as large records.

Usage: python scripts/bundle_large_record.py STORE K [K ...]
"""

import argparse
import base64
import hashlib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from boundsdb import BoundsError, Entry, InputError
from boundsdb._bounds.tuple_of_entry import content_of
from boundsdb._bundled import large_records
from boundsdb._bundled.large_records import LargeRecord
from boundsdb._core.records import Certificate
from boundsdb._core.version import VERSION
from boundsdb._store.database import Database
from boundsdb._store.open_and_upgrade import open_to_read
from boundsdb._store.store_dataset import StoreData
from boundsdb._tuples import packing
from boundsdb._verifier import kept_elements


def bundle(database: Database, k: int) -> str:
    """Returns what it did. On a tie the newer solver wins, since only its task can be replayed."""
    stored = StoreData(database).findings([k])
    stored = [entry for entry in stored if not entry.verified_for_release]
    if not stored:
        raise InputError(f"no tuple for k = {k} has passed the verifier in {database.path}")
    record, packed = min((_record(database, entry) for entry in stored), key=lambda r: _rank(r[0]))
    for old in large_records.records([k]):
        if _rank(old) <= _rank(record):
            return f"k = {k}: kept {old.diameter}, where the store has {record.diameter}"
    large_records.put(record, packed)
    return f"k = {k}: bundled {record.diameter}, with {record.rows} rows in {len(packed)} bytes"


def _rank(record: LargeRecord) -> tuple[int, int]:
    return record.diameter, -record.task.solver_version if record.task else 0


def _record(database: Database, entry: Entry) -> tuple[LargeRecord, bytes]:
    data = StoreData(database)
    sieve = content_of(data, replace(entry, mirrored=False)).elements
    if not isinstance(sieve, Certificate):
        raise InputError(f"k = {entry.k} belongs in the bundle")
    stored = next(each for each in data.bound_index().tuples if each.digest == entry.digest)
    positions = stored.positions
    if (offsets := stored.offsets() if stored.is_listed else None) is not None:
        positions = packing.pack_positions(offsets[kept_elements(entry.k)])
    elif not positions or packing.encode_unlisted(sieve).digest != entry.digest:
        raise InputError(f"the tuple for k = {entry.k} is damaged or has no positions: import it")
    packed = packing.pack_classes(sieve.classes)
    record = LargeRecord(
        k=entry.k,
        diameter=entry.diameter,
        digest=stored.digest,
        centres=sieve.centres,
        up_to=sieve.up_to,
        rows=len(sieve.classes),
        mirrored=entry.mirrored,
        by=entry.by,
        date=entry.date,
        task=data.task(entry.task) if entry.task else None,
        parents=entry.parents,
        release=VERSION,
        sha256=hashlib.sha256(packed).hexdigest(),
        positions=base64.b64encode(positions).decode(),
    )
    return record, packed


def unreplayable() -> list[int]:
    """The k that have no task, or whose task starts from a tuple that is no large record."""
    bundled = large_records.records()
    digests = {record.digest for record in bundled}
    return [each.k for each in bundled if not each.task or set(each.task.parents) - digests]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("store", type=Path)
    parser.add_argument("k", type=int, nargs="+")
    arguments = parser.parse_args()
    try:
        with closing(open_to_read(arguments.store)) as database:
            for k in arguments.k:
                print(bundle(database, k))
    except BoundsError as error:
        raise SystemExit(f"Error: {error}") from None
    for k in unreplayable():
        print(f"Warning: k = {k} cannot be replayed from the package's large records alone.")


if __name__ == "__main__":
    main()
