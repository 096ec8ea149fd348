"""Record a search's machine, open repeats and unfinished loads, and give checkpoints a checksum."""

import hashlib

from alembic import op

revision = "0004"
down_revision = "0003"

_STATEMENTS = (
    "ALTER TABLE shares ADD COLUMN machine TEXT",
    "CREATE TRIGGER shares_keep_machine BEFORE UPDATE OF machine ON shares "
    "BEGIN SELECT RAISE(ABORT, 'history is append-only'); END",
    "ALTER TABLE checkpoints ADD COLUMN checksum TEXT",
    "CREATE TABLE open_repeats (id INTEGER NOT NULL PRIMARY KEY REFERENCES shares (id))",
    """CREATE TABLE unfinished_loads (
    id INTEGER NOT NULL PRIMARY KEY,
    kind TEXT NOT NULL CHECK (kind IN ('first', 'upgrade')),
    k TEXT,
    tuples BOOLEAN NOT NULL
)""",
    # It is committed with the schema, so no stop can come between the two.
    "INSERT INTO unfinished_loads (kind, tuples) SELECT 'upgrade', 1 "
    "WHERE EXISTS (SELECT 1 FROM findings WHERE origin = 'bundled')",
)

_CHECKPOINTS = (
    "SELECT id, k, diameter, up_to, units, search_version, ends, unit, cursor, nodes, seconds "
    "FROM checkpoints"
)


def upgrade() -> None:
    for statement in _STATEMENTS:
        op.execute(statement)
    connection = op.get_bind()
    for number, *values in connection.exec_driver_sql(_CHECKPOINTS).all():
        checksum = hashlib.sha256(repr(tuple(values)).encode()).hexdigest()[:32]
        connection.exec_driver_sql(
            "UPDATE checkpoints SET checksum = ? WHERE id = ?", (checksum, number)
        )
