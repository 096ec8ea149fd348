"""Real processes that are killed, that compete, and that run out of disk."""

import random
import re
import signal
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pytest

import boundsdb
from boundsdb._bundled import large_records
from boundsdb._importing import from_bundled_data
from boundsdb._store.open_and_upgrade import is_blank, open_to_read
from boundsdb._store.unfinished_loads import unfinished
from tests.forked_commands import Warm
from tests.helpers import (
    PUBLISHED,
    ROOT,
    claim_wide_bounds,
    cli,
    cli_json,
    finish,
    lines,
    linux,
    primes_past,
    read_until,
    slow,
    start,
    write,
)

resource = pytest.importorskip("resource", reason="these tests need POSIX")

SEEDS = [0, *map(slow, range(1, 25))]


@pytest.fixture(scope="module")
def warm(tmp_path_factory):
    with closing(Warm(tmp_path_factory.mktemp("logs"))) as server:
        yield server


def announced(text):
    found = re.findall(r"Record: k = (\d+), diameter (\d+)", text)
    return [tuple(map(int, pair)) for pair in found]


def assert_holds(store, results):
    stored = {bound.k: bound.verified for bound in store.bounds()}
    assert results and all(stored[k] <= diameter for k, diameter in results)
    assert store.verify().problems == ()


@pytest.mark.parametrize("seed", SEEDS)
def test_kill_during_improve(store, warm, seed, nothing_bundled):
    claim_wide_bounds(store, range(900, 2000))
    process = warm.start("improve", "--k", "900..1999", "--time", 30, "--seed", seed)
    process.wait_for("Record")
    time.sleep(random.Random(seed).uniform(0, 0.3))
    process.send_signal(signal.SIGKILL)
    assert_holds(store, announced(process.finish(-signal.SIGKILL)))
    assert [run.status for run in store.runs()] == ["interrupted"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_kill_during_import(store, warm, seed):
    """The kill follows the sight of a journal, so it falls in or near a transaction."""
    chance = random.Random(seed)
    process = warm.start("import", "--bundled")
    for transaction in range(chance.randint(1, 4)):
        for journal_exists in (False, True) if transaction else (True,):
            while all(Path("bounds.db-journal").exists() != journal_exists for _ in range(9999)):
                assert process.poll() is None
    time.sleep(chance.uniform(0, 0.2) ** 2)
    process.send_signal(signal.SIGKILL)
    process.finish(-signal.SIGKILL)
    assert store.verify().problems == ()
    assert store.status().published in (0, 4999, 5021)
    assert store.import_from(write("t.txt", "0 98")).tuples == 1


@pytest.mark.parametrize("number", ["SIGINT", "SIGUSR1", slow("SIGTERM"), slow("SIGXCPU")])
def test_an_interrupted_run_saves_and_summarises(store, number, nothing_bundled):
    claim_wide_bounds(store, range(900, 1200))
    process = start("improve", "--k", "900..1199", "--time", "1h")
    first = read_until(process, "Record")
    assert store.runs()[0].status == "running"
    process.send_signal(getattr(signal, number))
    ended = finish(process, 130)
    assert "interrupted" in ended.stdout and "export --mine" in ended.stdout
    assert_holds(store, announced(first + ended.stderr))
    assert store.runs()[0].status == "interrupted"


@pytest.mark.slow
def test_eight_writers_create_one_store_while_another_reads(store, warm):
    for writer in range(8):
        for k in range(20, 120):
            write(f"{writer}/{k}.txt", lines((1 + (writer + k) % 8) * e for e in primes_past(k)))
    writers = [warm.start("import", writer) for writer in range(8)]
    seen = {}
    while any(writer.poll() is None for writer in writers):
        if store.path.exists():
            with boundsdb.open_store() as reader:
                for bound in reader.bounds():
                    assert bound.verified <= seen.get(bound.k, bound.verified)
                    seen[bound.k] = bound.verified
        time.sleep(0.02)
    assert all("is locked" not in writer.finish() for writer in writers)
    narrowest = [min(entry.diameter for entry in store.history(k)) for k in range(20, 120)]
    assert narrowest == [primes_past(k)[-1] for k in range(20, 120)]
    assert store.verify().tuples == 800


@pytest.mark.slow
def test_eight_searches_share_a_store(store, warm, nothing_bundled):
    claim_wide_bounds(store, range(900, 1200))
    store.improve(899, iterations=1)
    searches = [warm.start("improve", "--k", "900..1199", "--iterations", 100) for _ in range(8)]
    while any(search.poll() is None for search in searches):
        assert store.status().published == 300
        time.sleep(0.1)
    assert_holds(store, [pair for search in searches for pair in announced(search.finish())])
    assert [run.status for run in store.runs()] == ["finished"] * 9


@pytest.mark.slow
def test_a_full_disk_loses_no_record(store, nothing_bundled):
    claim_wide_bounds(store, range(900, 2000))
    store.improve(899, iterations=1)
    with closing(sqlite3.connect(store.path)) as connection:  # The limit binds the rescue file too.
        connection.execute("CREATE TABLE padding AS SELECT zeroblob(5000000)")
    room = store.path.stat().st_size + 100_000
    failed = cli(
        *("improve", "--k", "900..1999", "--time", "1h", "--workers", 1),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        code=1,
    )
    assert "disk is full" in failed.stderr
    assert_holds(store, announced(failed.stderr))
    (rescued,) = Path().glob("boundsdb-rescued-*.json")
    assert rescued.name in failed.stderr
    assert store.import_from(rescued).tuples >= 30


@linux
@pytest.mark.slow
def test_with_no_room_anywhere_the_records_are_printed(store, nothing_bundled):
    claim_wide_bounds(store, range(900, 2000))
    process = start("improve", "--k", "900..1999", "--time", "1h", "--workers", 1)
    read_until(process, "Record")
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (0, 0))
    printed = read_until(process, '"tuple"')
    finish(process, 1)
    assert store.import_from(write("saved.json", printed)).tuples >= 30


@pytest.mark.slow
def test_ctrl_c_is_heard_while_another_process_holds_the_store(store, nothing_bundled):
    claim_wide_bounds(store, range(900, 2000))
    process = start("improve", "--k", "900..1999", "--time", "1h")
    read_until(process, "Record")
    with closing(sqlite3.connect(store.path, timeout=60)) as other:
        other.execute("BEGIN EXCLUSIVE")
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        said = finish(process, 1).stderr
    assert "another process" in said and "boundsdb-rescued" in said


def kill_near_a_commit(process, chance, transactions):
    """Returns whether it was still running."""
    for journal_exists in (True, *(False, True) * chance.randrange(transactions)):
        while all(Path("bounds.db-journal").exists() != journal_exists for _ in range(999)):
            if process.poll() is not None:
                return False
    time.sleep(chance.choice([0, chance.uniform(0, 0.3) ** 2]))
    process.send_signal(chance.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGINT]))
    return process.end() != 0


def stop_part_way(begin, seed, transactions):
    """`begin` starts a command on a new store. If that ends too soon, stop the next one earlier."""
    chance = random.Random(seed)
    for most in (transactions, transactions // 2 + 1, 2, 1, 1):
        Path("bounds.db").unlink(missing_ok=True)
        if kill_near_a_commit(begin(), chance, most):
            return
    pytest.fail("the command always ended before it could be stopped")


@pytest.fixture(scope="module")
def whole():
    with tempfile.TemporaryDirectory() as folder:
        cli("import", "--bundled", cwd=folder)
        return cli_json("status", cwd=folder)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_first_load_that_is_stopped_is_finished_by_the_next_command(store, warm, whole, seed):
    first = ("import", "--bundled") if seed % 3 == 0 else ("prove", 398)
    stop_part_way(lambda: warm.start(*first), seed, 1 + 2 * seed)
    if seed % 2:
        assert "and 0 units" in warm.start("prove", 398).finish()
    assert cli_json("status") | {"runs": 0} == whole
    assert is_blank(store.path) or not unfinished(open_to_read(store.path))


def test_a_first_load_keeps_its_options_and_a_reader_finishes_it(store, notes, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(from_bundled_data, "_load_refutations", interrupted)
        store.import_bundled(k=[9, 10, 20])
    store.close()
    assert [(b.k, b.verified, b.lower_from[-6:]) for b in store.bounds()] == [
        (k, PUBLISHED[k], "search") for k in (9, 10, 20)
    ]
    store.close()
    assert store.status().tuples == 3 and notes.text.count("is unfinished") == 1


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_an_upgrade_that_is_stopped_is_finished_by_the_next_command(store, warm, seed):
    older = (ROOT / "tests/stores/0002.sql").read_text()
    older += """INSERT INTO claims (source_id, k, diameter, optimal)
        VALUES (1, 3340375663, 77510685234, 0);
        DROP TRIGGER findings_no_update;
        UPDATE findings SET origin = 'bundled' WHERE origin != 'found'"""

    def begin():
        with closing(sqlite3.connect(store.path)) as connection:
            connection.executescript(older)
        return warm.start("import", write("t.txt", "0 98"))

    stop_part_way(begin, seed, 1 + seed // 2)
    if seed % 2:
        store.import_from("t.txt")
    assert store.status().verified_for_release == len(large_records.records())
    assert store.verify().problems == ()
