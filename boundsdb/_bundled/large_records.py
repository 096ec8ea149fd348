"""The tuples that are too slow to verify on every import: an index, and a file for each k."""

import base64
import json
from collections.abc import Container, Iterable
from dataclasses import asdict, dataclass
from typing import Any

from boundsdb._bounds.implied_bounds import VerifiedTuple
from boundsdb._bundled import data_files
from boundsdb._core.atomic_write import write_atomically
from boundsdb._core.records import Entry, Source, Task

INDEX = "large/index.json"


@dataclass(frozen=True)
class LargeRecord:
    """All of it but its `rows` listed classes, which are in a file with the checksum `sha256`.

    Its certificate is in the form that a store keeps, and `mirrored` says that the search found it
    the other way round. It passed the verifier of `release`.
    """

    k: int
    diameter: int
    digest: str
    centres: tuple[int, int]
    up_to: int | None
    rows: int
    mirrored: bool
    by: str | None
    date: str | None
    task: Task | None
    parents: tuple[str, ...]
    release: str
    sha256: str
    positions: str  # Packed, and in base 64.


def records(ks: Container[int] | None = None) -> list[LargeRecord]:
    """Those for these k, ascending. Only the index is read."""
    return [each for each in data_files.parsed(INDEX, _records) if ks is None or each.k in ks]


def _records(content: bytes) -> list[LargeRecord]:
    try:
        index = json.loads(content)
        is_intact = index["sha256"] == _checksum(index["records"])
    except (ValueError, TypeError, KeyError):
        raise ValueError("it is not an index") from None
    if not is_intact:
        raise ValueError("it does not match its checksum")
    return list(map(_record, index["records"]))


def classes(record: LargeRecord) -> bytes:
    """Its listed classes, packed as a store packs them."""
    packed = data_files.read(_name(record))
    if data_files.checksum(packed) != record.sha256:
        raise data_files.damaged(_name(record), "it does not match its checksum in the index")
    return packed


def source(record: LargeRecord) -> Source:
    return Source(f"bundled {_name(record)}", record.sha256)


def as_verified(record: LargeRecord) -> VerifiedTuple:
    named = 0, record.digest, base64.b64decode(record.positions)
    return VerifiedTuple(record.k, record.diameter, lambda: None, True, record.release, *named)


def put(record: LargeRecord, packed: bytes) -> None:
    """Ship this in place of any record for its k."""
    others = [each for each in records() if each.k != record.k]
    write_atomically(data_files.FOLDER / _name(record), packed)
    write_index([*others, record])


def write_index(listed: list[LargeRecord]) -> None:
    rows = [asdict(record) for record in sorted(listed, key=lambda record: record.k)]
    lines = ",\n".join(map(json.dumps, rows))
    text = f'{{"sha256": "{_checksum(rows)}", "records": [\n{lines}\n]}}\n'
    write_atomically(data_files.FOLDER / INDEX, text.encode())


def _record(row: dict[str, Any]) -> LargeRecord:
    task = row["task"] and Task.from_json(row["task"])
    row = row | {"centres": tuple(row["centres"]), "task": task, "parents": tuple(row["parents"])}
    return LargeRecord(**row)


def _name(record: LargeRecord) -> str:
    return f"large/{record.k}.zlib"


def _checksum(rows: object) -> str:
    return data_files.checksum(json.dumps(rows).encode())


def among(entries: Iterable[Entry]) -> dict[Entry, LargeRecord]:
    """The entries that stand for one of this package's very records."""
    named = {record.digest: record for record in records()}
    return {e: named[e.digest] for e in entries if e.origin == "bundled" and e.digest in named}
