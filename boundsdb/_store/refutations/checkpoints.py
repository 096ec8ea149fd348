"""Keep how far each unfinished unit has come. A checksum shows whether that has been damaged."""

import hashlib
import json
from collections.abc import Mapping, Sequence

from sqlalchemy import Connection

from boundsdb._core.refutation_records import Checkpoint, Layout
from boundsdb._store.database import Database

Place = tuple[Layout, tuple[int, ...], int]
"""A unit, after its layout and the `ends` with which it is searched. A cursor holds only there."""

_PLACE = (*Layout._fields, "ends", "unit")
_COLUMNS = (*_PLACE, *Checkpoint._fields, "checksum")

# These go to the driver as they are, so that a value of any type reaches the checksum unconverted.
_CLEAR = f"DELETE FROM checkpoints WHERE {' AND '.join(f'{name} = ?' for name in _PLACE)}"
_SET = f"INSERT INTO checkpoints ({', '.join(_COLUMNS)}) VALUES ({', '.join('?' * len(_COLUMNS))})"
_READ = f"SELECT id, {', '.join(_COLUMNS)} FROM checkpoints"


def _checksum(values: Sequence[object]) -> str:
    """Revision 0004 gave the older checkpoints theirs in the same way."""
    return hashlib.sha256(repr(tuple(values)).encode()).hexdigest()[:32]


def set_checkpoints(connection: Connection, checkpoints: Mapping[Place, Checkpoint | None]) -> None:
    for (layout, ends, unit), checkpoint in checkpoints.items():
        place = *layout, json.dumps(ends), unit
        connection.exec_driver_sql(_CLEAR, place)
        if checkpoint:
            values = (
                *place,
                int(checkpoint.cursor),
                int(checkpoint.nodes),
                float(checkpoint.seconds),
            )
            connection.exec_driver_sql(_SET, (*values, _checksum(values)))


def read_checkpoints(database: Database) -> dict[Place, Checkpoint]:
    """Those that are intact."""
    with database.reading() as connection:
        return {
            (Layout(*row[:5]), tuple(json.loads(row[5])), row[6]): Checkpoint(*row[7:])
            for _, *row, checksum in connection.exec_driver_sql(_READ)
            if checksum == _checksum(row)
        }


def damaged_checkpoints(connection: Connection) -> list[int]:
    rows = connection.exec_driver_sql(_READ)
    return [number for number, *row, checksum in rows if checksum != _checksum(row)]


def drop_damaged_checkpoints(database: Database) -> int:
    """Returns how many there were. Their units start again."""
    with database.writing() as connection:
        damaged = damaged_checkpoints(connection)
        for number in damaged:
            connection.exec_driver_sql("DELETE FROM checkpoints WHERE id = ?", (number,))
    return len(damaged)
