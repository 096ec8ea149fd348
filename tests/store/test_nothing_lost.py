"""Nothing is lost, leaked or stale: stores that go or change, signals, paths and upgrades."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import boundsdb
from boundsdb import InputError, StoreError, UsageError
from boundsdb._campaign.improve import improve_loop
from boundsdb._reports.publishable import Publishable
from boundsdb._store import database
from tests.helpers import ROOT, SIX, TEN, claim_wide_bounds, lines, posix, run, slow, write
from tests.store.test_store import FROZEN, sql


@posix
@pytest.mark.parametrize("is_replaced", [False, True])
def test_a_run_whose_store_has_gone_fails_and_rescues_its_records(
    store, notes, nothing_bundled, monkeypatch, is_replaced
):
    claim_wide_bounds(store, [30, 31])
    shutil.copy(store.path, "copy.db")
    remove = (lambda: Path("copy.db").replace(store.path)) if is_replaced else store.path.unlink
    monkeypatch.setattr(improve_loop._Run, "_store_rest", lambda _: remove())
    with pytest.raises(StoreError, match="has gone") as failure:
        store.improve("30..31", method="primes", by="A")
    (rescued,) = Path().glob("boundsdb-rescued-*")
    assert rescued.name in str(failure.value) and len(notes.records) == 2
    with boundsdb.open_store("new.db") as new:
        new.import_from(rescued)
        found = [(e.k, e.diameter, e.by) for k in (30, 31) for e in new.history(k) if e.beat]
    assert found == sorted((k, diameter, "A") for k, diameter, _ in notes.records)


def test_an_open_store_hears_of_each_reinstatement(store):
    tables = write("a.csv", "k,diameter\n10,36"), write("b.csv", "k,diameter\n11,40")
    store.import_from(*tables)
    for table in tables:
        store.retract(table)
    for k, table in zip((11, 10), reversed(tables), strict=True):
        assert store.answer(k).published is None
        store.import_from(table)
        assert store.answer(k).published


@posix
def test_an_open_store_follows_its_name_to_another_file(store):
    with boundsdb.open_store("other.db") as other:
        other.add(TEN)
    store.add([*TEN[:9], 42])
    assert store.answer(10).diameter == 42
    Path("other.db").replace(store.path)
    assert store.answer(10).diameter == 32


def test_an_open_old_store_sees_what_another_process_adds(store):
    sql(store.path, (FROZEN / "0004.sql").read_text())
    assert store.answer(20).published is None
    with boundsdb.open_store() as writer:
        writer.import_from(write("t.csv", "k,diameter\n20,80"))
    assert store.answer(20).published == 80


def test_files_can_be_imported_while_they_are_verified(store):
    store.add([0, 2])
    store.close()
    files = write("a.txt", lines(SIX)), write("b.txt", lines(TEN))
    verdicts = boundsdb.verify_files(*files, store=store)
    assert [store.import_from(each.source).tuples for each in verdicts] == [1, 1]


LOOP = """
import os, signal, boundsdb
from boundsdb._campaign.result_recorder import Recorder
record = Recorder.record
Recorder.record = lambda *a: (record(*a), os.kill(os.getpid(), signal.{name}))[0]
for _ in range(3):
    {call}
    print("went on")
"""


@posix
@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("SIGTERM", "boundsdb.search(200, time=60)"),
        slow("SIGINT", "boundsdb.search(200, time=60)"),
        slow("SIGUSR1", "store = boundsdb.open_store(); store.add([0, 2]); store.improve(200)"),
    ],
)
def test_a_signal_ends_a_script_once_the_work_is_saved(store, name, call):
    line = [sys.executable, "-c", LOOP.format(name=name, call=call)]
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    ended = subprocess.run(line, capture_output=True, text=True, env=env, timeout=200)
    assert (ended.returncode, ended.stdout) == (-getattr(signal, name), "")
    if store.path.exists():
        assert store.runs()[0].status == "interrupted"
    else:
        store.import_from(*Path().glob("boundsdb-rescued-*.json"))
    assert len(store.best_tuple(200)) == 200


def test_a_tilde_is_the_home_folder_in_every_path(monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    write("home/t.txt", lines(TEN)), write("home/t.csv", "k,diameter\n10,36")
    for line in (
        "import ~/t.txt ~/t.csv",
        "export --format tuples --output=~/out",
        "export --format witness --k 10 --output=~/w.csv",
        "verify ~/t.txt --witness=~/w.csv",
        "import ~/t.txt --witness=~/w.csv",
        "improve --start=~/t.txt --iterations 1",
        "plot --output=~/p.svg",
        "retract ~/t.csv",
    ):
        run("--db=~/my.db", *line.split())
    assert os.listdir() == ["home"]  # noqa: PTH208
    assert {"my.db", "out", "w.csv", "p.svg"} < {path.name for path in Path("home").iterdir()}


@pytest.mark.parametrize("name", ["mine.csv", "mine.json", "mine.md"])
def test_an_export_with_no_rows_replaces_no_file(filled, name):
    write(name, "earlier")
    with pytest.raises(InputError, match="stays as it is"):
        filled.export(output=name, mine=True)
    assert Path(name).read_text() == "earlier"


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda _: run("--db", "a.db", "--db", "b.db", "status"), "--db is given twice"),
        (lambda _: run("--db", "a.db", "status", "--db", "b.db"), "--db is given twice"),
        (lambda store: store.improve(10, workers="2"), "--workers must be a whole number"),
        (lambda store: store.improve(10, seed=[1]), "--seed must be a whole number"),
        (lambda store: store.improve(10, time=[1]), "--time takes seconds"),
        (lambda store: store.improve(start=5), "list of integers"),
        (lambda store: store.add(5), "list of integers"),
        (lambda store: store.add(np.array([0.0, 2.0])), "list of integers"),
        (lambda store: store.add(TEN, by=5), "--by takes a name"),
        (lambda store: store.add(TEN, method=len), "method takes text"),
        (lambda store: store.export("csv", 5), "a path is"),
        (lambda _: boundsdb.check([0, 2.0]), "list of integers"),
    ],
)
def test_a_value_of_the_wrong_type_is_wrong_usage(store, misuse, cause):
    with pytest.raises(UsageError, match=cause):
        misuse(store)
    assert not store.path.exists()


@pytest.mark.parametrize("revision", ["0004", "0005"])
def test_an_upgrade_leaves_no_password_and_names_its_backup(store, notes, monkeypatch, revision):
    def connect(*arguments, original=sqlite3.connect, **options):
        connection = original(*arguments, **options)
        connection.execute("PRAGMA secure_delete = OFF")
        return connection

    monkeypatch.setattr(database.sqlite3, "connect", connect)
    freed = "CREATE TABLE t AS SELECT printf('%.*c', 999999, ' ') || 'SECRET'; DROP TABLE t;"
    script = (FROZEN / f"{revision}.sql").read_text()
    if revision == "0004":
        script = script.replace("'six.txt'", "'http://name:SECRET@example.org/six.txt'")
    sql(store.path, script + freed)
    assert b"SECRET" in store.path.read_bytes()
    store.add([0, 2])
    assert b"SECRET" not in store.path.read_bytes()
    assert "Upgraded" in notes.text and f"bounds.db.{revision}.backup" in notes.text


def test_a_file_with_the_name_of_the_backup_stays(store, notes):
    sql(store.path, (FROZEN / "0001.sql").read_text())
    sql("bounds.db.0001.backup", "CREATE TABLE mine (a)")
    before = Path("bounds.db.0001.backup").read_bytes()
    store.add([0, 2])
    assert Path("bounds.db.0001.backup").read_bytes() == before and ".backup.2" in notes.text
    with boundsdb.open_store("bounds.db.0001.backup.2") as backup:
        assert backup.status().tuples == 2


def exported(store, by=None):
    """The finders, as every export sees them."""
    return {entry.k: entry.by for entry in Publishable(store._db.data(by)).findings(None)}


@pytest.mark.parametrize("revision", ["0001", "0004", "0005"])
def test_an_upgrade_sets_login_names_aside_for_any_account(store, monkeypatch, revision):
    """The run for k = 9 had the login name, and the file for k = 10 had it from an export."""
    script = (FROZEN / f"{revision}.sql").read_text()
    sql(store.path, script.replace("'boundsdb'", "'ada'").replace("'B'", "'ada'"))
    monkeypatch.setenv("LOGNAME", "someone")
    for _ in ("as it is", "upgraded"):
        assert [exported(store)[k] for k in (9, 10)] == [None, None] and not store.runs()[0].by
        assert [exported(store, by="Ada L")[k] for k in (9, 10)] == ["Ada L", "Ada L"]
        store.add([0, 2])
    with closing(sqlite3.connect(store.path)) as connection:
        assert connection.execute("SELECT login FROM runs").fetchall() == [("ada",)]


def test_the_login_of_another_account_is_not_signed_by_the_user(store):
    script = (FROZEN / "0004.sql").read_text()
    sql(store.path, script.replace("'boundsdb'", "'ada'").replace("'B'", "'bo'"))
    assert [exported(store, by="Ada L")[k] for k in (9, 10)] == ["Ada L", None]
    assert exported(store, by="bo")[10] == "bo"


def test_a_name_that_release_0_5_0_was_given_is_kept(store, monkeypatch):
    monkeypatch.setenv("LOGNAME", "ada")
    sql(store.path, (FROZEN / "0005.sql").read_text().replace("'C'", "'ada'"))
    assert "ada" in exported(store).values()


def test_old_copies_of_a_finding_are_one_after_their_upgrades(store):
    for path in (store.path, "copy.db"):
        sql(path, (FROZEN / "0005.sql").read_text())
    assert store.import_from("copy.db").tuples == 0
