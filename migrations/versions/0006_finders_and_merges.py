"""Keep every finding of a tuple, record what came by a merge, and set login names aside.

Releases before 0.5.0 credited a run to the login name unless they were given another, and did not
record which it was. Their exports carried that name into other stores. This decides it once: such
a name moves from `finder` to `login`, which no export reads.

It also adds the table of positions, from which the parts of a large tuple are worked out.
"""

import getpass
import hashlib
import re

from alembic import op
from sqlalchemy import Connection

revision = "0006"
down_revision = "0005"

_APPEND_ONLY = "BEGIN SELECT RAISE(ABORT, 'history is append-only'); END"
_NAMED = ("claims", "repeats", "runs", "shares", "findings")
_COLUMNS = (
    *(f"{table} ADD COLUMN login TEXT" for table in _NAMED),
    "claims ADD COLUMN via JSON",
    "repeats ADD COLUMN via JSON",
    'findings ADD COLUMN "key" TEXT',
    "findings ADD COLUMN merge_id INTEGER REFERENCES sources (id)",
    "findings ADD COLUMN signed BOOLEAN NOT NULL DEFAULT 0 CHECK (signed IN (0, 1))",
)
_POSITIONS = """CREATE TABLE positions (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES tuples (id),
    steps BLOB NOT NULL
)"""
_TRIGGERS = {
    "positions_no_update": "UPDATE ON positions",
    "positions_no_delete": "DELETE ON positions",
    "claims_no_update": "UPDATE ON claims",
    "repeats_no_update": "UPDATE ON repeats",
    "shares_no_update": "UPDATE OF id, k, diameter, up_to, units, search_version, ends, origin, "
    "source_id, via, run, finder, version, started, login ON shares",
    "shares_only_grow": "UPDATE ON shares "
    "WHEN old.origin != 'found' OR length(new.nodes) <= length(old.nodes)",
    "findings_no_update": "UPDATE OF id, tuple_id, origin, source_id, task_id, recorded, date, "
    'comment, beat, first, mirrored, parents, method, login, "key", merge_id ON findings',
    # A finding with no finder may be given one.
    "findings_keep_finder": "UPDATE OF finder, signed ON findings WHEN old.finder IS NOT NULL",
}

_OLD_RELEASE = "version GLOB '0.[1-4].*'"
_FIRST_DAY_OF_0_5_0 = "2026-12-31"
_LIKE_A_LOGIN = re.compile(r"(?!boundsdb$)[^\sA-Z]+")
_USERS = "findings.origin IN ('found', 'imported')"
_THE_TABLES = "source_id IN (SELECT id FROM sources WHERE as_of IS NOT NULL)"


def upgrade() -> None:
    connection = op.get_bind()
    for column in _COLUMNS:
        op.execute(f"ALTER TABLE {column}")
    op.execute(_POSITIONS)
    op.execute(  # The package has more large records than it had.
        "INSERT INTO unfinished_loads (kind, tuples) SELECT 'upgrade', 1 "
        "WHERE EXISTS (SELECT 1 FROM findings WHERE origin = 'bundled')"
    )
    for name in _TRIGGERS:
        op.execute(f"DROP TRIGGER IF EXISTS {name}")
    _give_keys(connection)
    _set_logins_aside(connection)
    op.execute(f"UPDATE findings SET signed = 1 WHERE {_USERS} AND finder IS NOT NULL")
    op.execute("DROP INDEX findings_once")
    op.execute(
        "CREATE UNIQUE INDEX findings_once ON findings "
        "(tuple_id, origin, coalesce(task_id, 0), coalesce(\"key\", ''))"
    )
    for name, event in _TRIGGERS.items():
        op.execute(f"CREATE TRIGGER {name} BEFORE {event} {_APPEND_ONLY}")


def _give_keys(connection: Connection) -> None:
    """A merge has always kept these four, so the copies of a finding get the same key."""
    rows = connection.exec_driver_sql(
        'SELECT findings.id, digest, origin, tasks."key", recorded FROM findings '
        "JOIN tuples ON tuples.id = tuple_id LEFT JOIN tasks ON tasks.id = task_id "
        f"WHERE {_USERS}"
    )
    keys = [(hashlib.sha256(repr(rest).encode()).hexdigest()[:32], id_) for id_, *rest in rows]
    if keys:
        connection.exec_driver_sql('UPDATE findings SET "key" = ? WHERE id = ?', keys)


def _set_logins_aside(connection: Connection) -> None:
    def names(table: str, condition: str) -> set[str]:
        query = f"SELECT DISTINCT finder FROM {table} WHERE finder != '' AND {condition}"
        return set(connection.exec_driver_sql(query).scalars())

    def logins(table: str, condition: str) -> set[str]:
        named = names(table, condition) - published
        return {name for name in named if name == current or _LIKE_A_LOGIN.fullmatch(name)}

    def set_aside(table: str, condition: str, chosen: set[str]) -> None:
        none = "''" if table in ("runs", "shares") else "NULL"
        for name in chosen:
            connection.exec_driver_sql(
                f"UPDATE {table} SET login = finder, finder = {none} "
                f"WHERE finder = ? AND {condition}",
                (name,),
            )

    current, published = _current_login(), names("claims", _THE_TABLES)
    of_runs = logins("runs", _OLD_RELEASE)
    # A file has no release. It is old if the store was, or by the day on which it was imported.
    config = op.get_context().config
    all_old = config is not None and config.attributes["first_revision"] != "0005"
    in_a_file = "source_id IN (SELECT id FROM sources WHERE location != 'a Python program' {})"
    of_any_file = in_a_file.format("AND as_of IS NULL")
    of_old_file = in_a_file.format(
        "AND as_of IS NULL" + ("" if all_old else f" AND imported < '{_FIRST_DAY_OF_0_5_0}'")
    )
    old_task = f"task_id IN (SELECT id FROM tasks WHERE {_OLD_RELEASE})"
    for table, condition in (
        ("runs", _OLD_RELEASE),
        ("shares", f"origin != 'bundled' AND {_OLD_RELEASE}"),
        ("findings", f"{_USERS} AND ({old_task} OR task_id IS NULL AND {of_old_file})"),
    ):
        set_aside(table, condition, logins(table, condition))
    set_aside("findings", f"{_USERS} AND task_id IS NULL AND {of_any_file}", of_runs)
    for table in ("claims", "repeats"):
        set_aside(table, of_any_file, of_runs)
        set_aside(table, of_old_file, {current})
    _mark_other_accounts(connection, {current} | (of_runs if len(of_runs) == 1 else set()))


def _mark_other_accounts(connection: Connection, own: set[str]) -> None:
    """Their findings count as merged, so that the user's name does not sign them."""
    query = "SELECT DISTINCT login FROM findings WHERE login IS NOT NULL"
    if others := set(connection.exec_driver_sql(query).scalars()) - own:
        number = connection.exec_driver_sql(
            "INSERT INTO sources (location, sha256, imported) "
            "SELECT 'another account', ?, max(recorded) FROM findings",
            ("0" * 64,),
        ).lastrowid
        marks = [(number, login) for login in others]
        connection.exec_driver_sql("UPDATE findings SET merge_id = ? WHERE login = ?", marks)


def _current_login() -> str:
    try:
        return getpass.getuser()
    except Exception:  # What it raises depends on the system, and on the version of Python.
        return ""
