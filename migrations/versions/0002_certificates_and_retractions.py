"""Keep a certificate with each tuple, and let a source be retracted.

It only adds tables. Rebuilding one, as SQLite needs for most changes, would drop its triggers.
"""

from alembic import op

revision = "0002"
down_revision = "0001"

_TABLES = """
CREATE TABLE certificates (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES tuples (id),
    centres JSON NOT NULL,
    classes BLOB NOT NULL
);
CREATE TABLE repeats (
    id INTEGER NOT NULL PRIMARY KEY,
    source_id INTEGER NOT NULL REFERENCES sources (id),
    k INTEGER NOT NULL CHECK (k >= 2),
    diameter INTEGER NOT NULL CHECK (diameter >= 2 * (k - 1)),
    finder TEXT,
    date TEXT,
    comment TEXT,
    optimal BOOLEAN NOT NULL CHECK (optimal IN (0, 1))
);
CREATE INDEX repeats_by_source ON repeats (source_id);
CREATE TABLE retractions (
    id INTEGER NOT NULL PRIMARY KEY,
    "key" TEXT NOT NULL UNIQUE,
    source_id INTEGER NOT NULL REFERENCES sources (id),
    recorded TEXT NOT NULL
);
CREATE TABLE reinstatements (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES retractions (id),
    recorded TEXT NOT NULL
)
"""


def upgrade() -> None:
    for statement in _TABLES.split(";"):
        op.execute(statement)
    for table in ("certificates", "repeats", "retractions", "reinstatements"):
        for action in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER {table}_no_{action} BEFORE {action} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'history is append-only'); END"
            )
