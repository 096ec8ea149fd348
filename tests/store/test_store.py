import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import boundsdb
from boundsdb import StoreError
from boundsdb._core.records import Claim, Source
from boundsdb._store import database, intake, open_and_upgrade, schema
from boundsdb._store.claims_and_retractions import add_claims
from boundsdb._store.refutations.checkpoints import read_checkpoints
from boundsdb._tuples import packing
from boundsdb._verifier import verify
from tests.helpers import (
    ROOT,
    SIX,
    TEN,
    claim_wide_bounds,
    cli,
    lines,
    linux,
    obey_permissions,
    posix,
    run,
    write,
)

FROZEN = ROOT / "tests" / "stores"


def sql(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


@given(st.lists(st.integers(1, 300) | st.integers(1, 2**50), min_size=1, max_size=50))
def test_mirror_images_are_one_tuple_and_come_back_as_they_came(gaps):
    offsets = 2 * np.cumsum([0, *gaps])
    there, back = packing.encode(offsets), packing.encode(offsets[-1] - offsets[::-1])
    assert (there.digest, there.gaps) == (back.digest, back.gaps)
    assert packing.decode(there.gaps, there.mirrored).tolist() == offsets.tolist()


def test_a_shifted_or_mirrored_copy_changes_nothing(store):
    mirrored = sorted(32 - e for e in TEN)
    store.import_from(write("a.txt", lines(e + 10**30 for e in mirrored)), by="A")
    before = store.path.read_bytes()
    assert store.import_from("a.txt", write("b.txt", lines(TEN))).already_held == 2
    assert store.path.read_bytes() == before
    assert store.best_tuple(10) == tuple(mirrored)
    assert store.best_entry(10).first == 10**30


def test_an_imported_mirror_image_of_a_found_tuple_exports_as_it_came(published):
    published.improve(10, iterations=50)
    mirrored = tuple(sorted(32 - e for e in published.best_tuple(10)))
    path = write("t.txt", lines(mirrored))
    assert [published.import_from(path).tuples for _ in range(2)] == [1, 0]
    assert (published.best_tuple(10), published.status().tuples) == (mirrored, 1)


def test_claims_and_tuples_are_kept_apart(store, nothing_bundled):
    store.import_from(
        write("t.csv", "k,diameter,by,date\n6,16,A,2013-06-27\n10,36,A,2013-06-27\n3,6,A,")
    )
    store.import_from(write("t.txt", f"{SIX} {TEN} [0, 2, 12] [0, 4] [0, 2, 4]"), by="B")
    assert [
        (b.k, b.diameter, b.verified, b.published, b.improvement, b.by) for b in store.bounds()
    ] == [
        (2, 2, 2, None, None, "B"),
        (3, 6, 6, 6, None, "A"),
        (6, 16, 16, 16, None, "A"),
        (10, 32, 32, 36, 4, "B"),
    ]
    assert store.best_entry(10).beat == 36


def test_a_tie_or_a_worse_tuple_takes_nothing(store):
    for by, elements in (("first", "0 2 6"), ("worse", "0 2 8"), ("second", "0 4 6")):
        store.import_from(write(f"{by}.txt", elements), by=by)
    assert (store.bounds()[0].by, store.best_tuple(3)) == ("first", (0, 2, 6))


@pytest.mark.parametrize("order", [1, -1])
def test_a_tuple_below_a_proven_row_is_reported_loudly(store, notes, order):
    for path in [write("t.csv", "k,diameter,optimal\n10,36,yes"), write("t.txt", lines(TEN))][
        ::order
    ]:
        store.import_from(path)
    assert "NARROWER THAN 36, WHICH IS MARKED OPTIMAL" in notes.text
    assert len(store.status().warnings) == 1


@pytest.mark.parametrize("statement", ["DELETE FROM claims", "UPDATE tuples SET k = 3"])
def test_history_is_append_only(published, statement):
    published.import_from(write("t.txt", lines(TEN)))
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        sql(published.path, statement)


def test_the_queries_know_the_migrated_tables(published):
    with closing(sqlite3.connect(published.path)) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone() == ("delete",)
        for table in schema.metadata.tables.values():
            made = [row[1] for row in connection.execute(f"PRAGMA table_info({table.name})")]
            assert made == list(table.c.keys())


@pytest.mark.parametrize(
    ("gaps", "problem"),
    [(packing.encode(np.array([0, 2, 4])).gaps, "modulo 3"), (b"\1junk", "cannot be unpacked")],
)
def test_a_tampered_tuple_fails_the_audit_and_the_merge(store, gaps, problem):
    store.import_from(write("t.txt", f"[0, 2, 6] {SIX}"))
    change = f"UPDATE tuples SET gaps = x'{gaps.hex()}', diameter = 4 WHERE k = 3"
    sql(store.path, f"DROP TRIGGER tuples_no_update; {change}")
    assert problem in cli("verify", "--store", code=1).stdout
    with boundsdb.open_store("other.db") as other:
        done = other.import_from(store.path)
    assert done.tuples == 1 and problem in done.failures[0]


def _truncate(path):
    path.write_bytes(path.read_bytes()[:20_000])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("k,diameter\n" * 99), "not a boundsdb store"),
        (lambda path: path.write_text("x"), "not a boundsdb store"),
        (lambda path: (path.unlink(), sql(path, "CREATE TABLE t (a)")), "not a boundsdb store"),
        (_truncate, "is damaged"),
        (
            lambda path: sql(path, "UPDATE alembic_version SET version_num = '9999'"),
            "newer boundsdb",
        ),
    ],
)
def test_a_file_that_cannot_be_used_is_left_untouched(published, spoil, message):
    published.close()
    spoil(published.path)
    before = published.path.read_bytes()
    for action in (published.status, published.import_bundled):
        with pytest.raises(StoreError, match=message):
            action()
    assert published.path.read_bytes() == before
    assert list(Path().iterdir()) == [published.path]


def test_reading_never_creates_a_store(store):
    reads = (store.status, store.runs, store.sources, store.export, store.verify, store.bounds)
    for read in (*reads, lambda: store.history(5), lambda: store.best_tuple(5)):
        with pytest.raises(StoreError, match="no store at"):
            read()
    assert not list(Path().iterdir())


def test_only_sqlite_calls_a_store_damaged(filled):
    sql(filled.path, "DROP TRIGGER findings_no_update; UPDATE findings SET parents = '['")
    with pytest.raises(StoreError, match="holds a value that cannot be read"):
        filled.bounds()
    sql(filled.path, "DROP TABLE runs")
    with pytest.raises(StoreError, match=r"cannot use .* no such table"):
        filled.runs()


@pytest.mark.slow
def test_a_store_goes_on_working_wherever_ctrl_c_falls(filled):
    """Each turn interrupts a later call, and keeps the traceback as a notebook does."""
    kept, before = [], filled.bounds()

    def work(k):
        add_claims(filled._db.write(), Source(str(k), "0" * 64), [Claim(k, 9 * k), Claim(k, 8 * k)])
        filled.bounds(10)

    def interrupt(frame, event, _):
        nonlocal calls
        calls -= 1
        if not calls:
            raise KeyboardInterrupt

    work(11)
    calls = -1
    sys.settrace(interrupt)
    work(12)
    sys.settrace(None)
    for k, calls in enumerate(range(1, -calls, -calls // 150), 13):  # noqa: B007, B020
        sys.settrace(interrupt)
        try:
            work(k)
        except KeyboardInterrupt as error:
            kept.append(error)
        finally:
            sys.settrace(None)
        assert len(filled.history(k)) in (0, 2)
        sql(filled.path, "BEGIN EXCLUSIVE; COMMIT")
    assert len(kept) > 100
    assert filled.bounds("2..4,6,10") == before and filled.verify().problems == ()


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\a b.db"), "file:////server/share/a%20b.db"),
        (PureWindowsPath(r"C:\a.db"), "file:///C:/a.db"),
        (PurePosixPath("/a?b#.db"), "file:///a%3Fb%23.db"),
    ],
)
def test_a_network_path_is_given_as_sqlite_takes_it(path, uri):
    assert database.as_uri(path) == uri


def test_a_commit_is_synced_in_full(filled):
    raw = filled._db.write().raw
    extra = 3
    assert raw.execute("PRAGMA synchronous").fetchone() == (extra,)
    assert raw.execute("PRAGMA fullfsync").fetchone() == (1,)


def test_a_writer_says_once_that_it_waits(filled, notes, monkeypatch):
    monkeypatch.setattr(database, "QUIET", 0)
    filled._db.write().patience = 0.9
    with closing(sqlite3.connect(filled.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(StoreError, match="another process has kept"):
            filled.import_from(write("u.txt", "0 2"))
    assert notes.text.count("Waiting for another process") == 1


@linux
@pytest.mark.slow
def test_a_read_only_store_can_be_read(published, tmp_path):
    published.path.chmod(0o444)
    tmp_path.chmod(0o555)
    try:
        assert "246" in cli("show", 50, preexec_fn=obey_permissions).stdout
        cli("verify", "--store", preexec_fn=obey_permissions)
        refused = cli("import", "-", stdin="0 2", code=1, preexec_fn=obey_permissions)
    finally:
        tmp_path.chmod(0o755)
    assert "read-only" in refused.stderr


@pytest.mark.parametrize("revision", open_and_upgrade._revisions())
def test_the_frozen_store_of_each_revision_opens_whole(store, revision):
    sql(store.path, (FROZEN / f"{revision}.sql").read_text())
    assert store.import_from(write("t.txt", "0 2")).tuples == 1
    assert store.verify().problems == ()
    assert [(b.k, b.verified, b.published) for b in store.bounds("9..10")] == [
        (9, 30, 40),
        (10, 32, 36),
    ]
    assert store.best_tuple(10) == tuple(TEN)
    assert [entry.k for entry in store.ancestors(9)] == [10]
    assert [(run.by, run.status) for run in store.runs()] == [("boundsdb", "finished")]


def test_the_frozen_refutations_count(store):
    sql(store.path, (FROZEN / "0003.sql").read_text())
    assert [(r.k, r.diameter, r.state, r.origin, r.done) for r in store.refutations("6..7")] == [
        (6, 14, "refuted", "imported", 1),
        (7, 18, "partial", "found", 2),
    ]


def test_an_upgraded_store_equals_a_new_one_and_is_append_only(store):
    def dump(path, query):
        with closing(sqlite3.connect(path)) as connection:
            return connection.execute(query).fetchall()

    sql(store.path, (FROZEN / "0001.sql").read_text())
    old = ("sources", "claims", "runs", "tasks", "tuples", "findings")
    before = [dump(store.path, f"SELECT * FROM {table}") for table in old]
    assert verify(store.certificate(10)).offsets.tolist() == TEN
    assert store.import_from(write("t.txt", lines(TEN)), by="B").already_held == 1
    for table, rows in zip(old, before, strict=True):  # Each may have gained columns.
        now = dump(store.path, f"SELECT * FROM {table}")
        assert [row[: len(rows[0])] for row in now] == rows
    open_and_upgrade.open_to_write(Path("new.db")).close()
    layout = "SELECT type, name, trim(sql, char(10)) FROM sqlite_master ORDER BY name"
    assert dump(store.path, layout) == dump("new.db", layout)

    sql("newest.db", (FROZEN / "0006.sql").read_text())
    assert dump(store.path, layout) == dump("newest.db", layout)
    for table in schema.metadata.tables.keys() - {
        "runs",
        "checkpoints",
        "open_repeats",
        "unfinished_loads",
    }:
        for statement in (f"DELETE FROM {table}", f"UPDATE {table} SET id = id"):
            with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                sql("newest.db", statement)


def test_a_migration_makes_a_backup_and_a_reader_makes_none(published, monkeypatch, tmp_path):
    published.close()
    last, before = open_and_upgrade._revisions()[-1], published.path.read_bytes()
    monkeypatch.setattr(
        open_and_upgrade, "MIGRATIONS", shutil.copytree(ROOT / "migrations", tmp_path / "m")
    )
    write(
        "m/versions/9000_next.py",
        f"from alembic import op\nrevision, down_revision = '9000', '{last}'\n"
        "def upgrade(): op.execute('CREATE TABLE next (a)')",
    )
    assert published.status().published == 5021
    assert published.path.read_bytes() == before
    published.import_from(write("t.txt", "0 2"))
    sql(published.path, "SELECT * FROM next")
    with boundsdb.open_store(f"bounds.db.{last}.backup") as backup:
        assert (backup.status().published, backup.status().tuples) == (5021, 0)


def test_a_merge_keeps_provenance_and_can_be_replayed(store):
    with boundsdb.open_store("theirs.db") as theirs:
        claim_wide_bounds(theirs, range(9, 13))
        theirs.import_from(write("t.txt", lines(e + 11 for e in TEN)), by="A")
        theirs.improve("9..12", iterations=50, seed=1, by="B")
        assert not store.import_from("theirs.db").failures
        assert store.bounds() == theirs.bounds() and store.runs() == theirs.runs()
        assert all(store.history(k) == theirs.history(k) for k in range(9, 13))
    before = store.status()
    assert store.import_from("theirs.db", store.path).tuples == 0
    assert store.status() == before
    assert store.replay(11).same


def test_the_checkpoints_of_release_0_3_0_are_kept(store):
    sql(store.path, (FROZEN / "0003.sql").read_text())
    kept = {((7, 18, 3, 4, 1), (16, 12), 1): (7, 100, 0.25)}
    assert read_checkpoints(store._db.read()) == read_checkpoints(store._db.write()) == kept


@posix
@pytest.mark.parametrize("moved", ["here/bounds.db", "here"])
def test_a_store_that_is_moved_is_said_to_have_gone(moved):
    Path("here").mkdir()
    with boundsdb.open_store("here/bounds.db") as store:
        store.import_from(write("t.txt", "0 2"))
        Path(moved).rename("elsewhere")
        with pytest.raises(StoreError, match="has gone: it was moved or deleted"):
            store.import_from(write("u.txt", "0 2 6"))


@posix
@pytest.mark.parametrize("umask", [0o002, 0o077])
def test_a_new_store_follows_the_umask_and_a_backup_is_private(store, umask):
    sql("old.db", (FROZEN / "0001.sql").read_text())
    Path("old.db").chmod(0o644)
    earlier = os.umask(umask)
    try:
        store.add(TEN)
        with boundsdb.open_store("old.db") as old:
            old.add(SIX)
    finally:
        os.umask(earlier)
    modes = [path.stat().st_mode & 0o777 for path in (store.path, Path("old.db.0001.backup"))]
    assert modes == [0o666 & ~umask, 0o600]


def test_a_merge_verifies_only_what_is_new_and_names_its_records(
    store, monkeypatch, nothing_bundled
):
    claim_wide_bounds(store, [6, 10])
    store.add(SIX)
    store.close()
    with boundsdb.open_store(shutil.copy(store.path, "theirs.db")) as theirs:
        theirs.add(TEN, by="B", method="by hand")
    verified = []
    monkeypatch.setattr(intake, "verify", lambda *a: verified.append(len(a[0])) or verify(*a))
    assert "k = 10, diameter 32. A RECORD" in run("import", "theirs.db").stdout
    assert verified == [10] and store.best_entry(10).method == "by hand"


def test_a_merge_of_many_records_names_the_best_for_each_k(store, nothing_bundled):
    claim_wide_bounds(store, [2, 6, 10])
    store.close()
    with boundsdb.open_store(shutil.copy(store.path, "theirs.db")) as theirs:
        for diameter in range(38, 0, -2):
            theirs.add([0, diameter], by="B")
        theirs.add(SIX, by="B")
        theirs.add(TEN, by="B")
    told = run("import", "theirs.db").stdout
    assert [line.split(".")[0] for line in told.splitlines() if "A RECORD" in line] == [
        "k = 2, diameter 2",
        "k = 6, diameter 16",
        "k = 10, diameter 32",
    ]
    assert "--mine" not in told


@pytest.mark.parametrize("flags, finder", [([], None), (["--by", "C"], "C")])
def test_a_merge_signs_only_unnamed_tuples_and_only_by_the_flag(store, monkeypatch, flags, finder):
    with boundsdb.open_store("theirs.db") as theirs:
        theirs.add(SIX)
        theirs.add(TEN, by="B")
    monkeypatch.setenv("BOUNDSDB_BY", "Me")
    run("import", "theirs.db", *flags)
    assert [store.history(k)[-1].by for k in (6, 10)] == [finder, "B"]
