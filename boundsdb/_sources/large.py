"""The package's large records: an index, and a file of classes for each k. See docs/store.md."""

import hashlib
import json
from collections.abc import Container
from dataclasses import asdict
from pathlib import Path
from typing import Any

from boundsdb._ground.errors import InputError
from boundsdb._ground.files import write_atomically
from boundsdb._ground.large import LargeRecord
from boundsdb._ground.records import Source, Task

FOLDER = Path(__file__).parents[1] / "_data" / "large"

_INDEX = "index.json"


def records(ks: Container[int] | None = None) -> list[LargeRecord]:
    """Those for these k, ascending. Only the index is read."""
    try:
        index = json.loads(_read(_INDEX))
        if index["sha256"] != _checksum(index["records"]):
            raise _damaged(_INDEX, "it does not match its checksum")
    except (json.JSONDecodeError, UnicodeDecodeError, TypeError, KeyError):
        raise _damaged(_INDEX, "it is not an index") from None
    return [_record(row) for row in index["records"] if ks is None or row["k"] in ks]


def classes(record: LargeRecord) -> bytes:
    """Its listed classes, packed as a store packs them."""
    packed = _read(_name(record))
    if hashlib.sha256(packed).hexdigest() != record.sha256:
        raise _damaged(_name(record), "it does not match its checksum in the index")
    return packed


def source(record: LargeRecord) -> Source:
    return Source(f"bundled {FOLDER.name}/{_name(record)}", record.sha256)


def put(record: LargeRecord, packed: bytes) -> None:
    """Ship this in place of any record for its k."""
    others = [each for each in records() if each.k != record.k]
    write_atomically(FOLDER / _name(record), packed)
    write_index([*others, record])


def write_index(shipped: list[LargeRecord]) -> None:
    rows = [asdict(record) for record in sorted(shipped, key=lambda record: record.k)]
    lines = ",\n".join(map(json.dumps, rows))
    text = f'{{"sha256": "{_checksum(rows)}", "records": [\n{lines}\n]}}\n'
    write_atomically(FOLDER / _INDEX, text.encode())


def _record(row: dict[str, Any]) -> LargeRecord:
    task = row["task"] and Task.from_json(row["task"])
    row = row | {"centres": tuple(row["centres"]), "task": task, "parents": tuple(row["parents"])}
    return LargeRecord(**row)


def _name(record: LargeRecord) -> str:
    return f"{record.k}.zlib"


def _checksum(rows: object) -> str:
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


def _read(name: str) -> bytes:
    try:
        return (FOLDER / name).read_bytes()
    except OSError as error:
        raise _damaged(name, str(error.strerror)) from None


def _damaged(name: str, how: str) -> InputError:
    return InputError(
        f"the bundled {FOLDER.name}/{name} is damaged ({how}): install boundsdb again"
    )
