"""Keep the work of exhaustive searches, and make room for short certificates and large records.

It only adds tables and a column, which leaves the old triggers in place.
"""

from alembic import op

revision = "0003"
down_revision = "0002"

_TABLES = """
CREATE TABLE shares (
    id INTEGER NOT NULL PRIMARY KEY,
    k INTEGER NOT NULL CHECK (k >= 2),
    diameter INTEGER NOT NULL CHECK (diameter >= 2 * (k - 1) AND diameter % 2 = 0),
    up_to INTEGER NOT NULL CHECK (up_to >= 2),
    units INTEGER NOT NULL CHECK (units >= 1 AND units & (units - 1) = 0),
    search_version INTEGER NOT NULL,
    ends JSON NOT NULL,
    origin TEXT NOT NULL CHECK (origin IN ('found', 'bundled', 'imported')),
    source_id INTEGER REFERENCES sources (id),
    via JSON NOT NULL,
    run TEXT NOT NULL,
    finder TEXT NOT NULL,
    version TEXT NOT NULL,
    started TEXT NOT NULL,
    ended TEXT NOT NULL,
    seconds REAL NOT NULL CHECK (seconds >= 0),
    done TEXT NOT NULL,
    nodes JSON NOT NULL,
    CHECK ((origin = 'found') = (source_id IS NULL))
);
CREATE INDEX shares_by_k ON shares (k, diameter);
CREATE TABLE checkpoints (
    id INTEGER NOT NULL PRIMARY KEY,
    k INTEGER NOT NULL,
    diameter INTEGER NOT NULL,
    up_to INTEGER NOT NULL,
    units INTEGER NOT NULL,
    search_version INTEGER NOT NULL,
    ends JSON NOT NULL,
    unit INTEGER NOT NULL CHECK (unit >= 0 AND unit < units),
    cursor INTEGER NOT NULL,
    nodes INTEGER NOT NULL CHECK (nodes >= 0),
    seconds REAL NOT NULL CHECK (seconds >= 0),
    UNIQUE (k, diameter, unit, up_to, units, search_version, ends)
);
ALTER TABLE certificates ADD COLUMN up_to INTEGER CHECK (up_to >= 2);
CREATE TABLE deferrals (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES tuples (id),
    version TEXT NOT NULL,
    recorded TEXT NOT NULL
);
CREATE TABLE verifications (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES deferrals (id),
    recorded TEXT NOT NULL
);
CREATE TABLE rejections (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES deferrals (id),
    recorded TEXT NOT NULL,
    fault TEXT NOT NULL
)
"""

# A run adds to its own share as its units come in. Nothing else about a share can change.
_FIXED = (
    "id, k, diameter, up_to, units, search_version, ends, origin, source_id, via, run, finder, "
    "version, started"
)

_FORBIDDEN = {
    "shares_no_update": f"UPDATE OF {_FIXED} ON shares",
    "shares_only_grow": "UPDATE ON shares "
    "WHEN old.origin != 'found' OR length(new.nodes) <= length(old.nodes)",
    "shares_no_delete": "DELETE ON shares",
    "deferrals_no_update": "UPDATE ON deferrals",
    "deferrals_no_delete": "DELETE ON deferrals",
    "verifications_no_update": "UPDATE ON verifications",
    "verifications_no_delete": "DELETE ON verifications",
    "rejections_no_update": "UPDATE ON rejections",
    "rejections_no_delete": "DELETE ON rejections",
}


def upgrade() -> None:
    for statement in _TABLES.split(";"):
        op.execute(statement)
    for name, event in _FORBIDDEN.items():
        op.execute(
            f"CREATE TRIGGER {name} BEFORE {event} "
            "BEGIN SELECT RAISE(ABORT, 'history is append-only'); END"
        )
