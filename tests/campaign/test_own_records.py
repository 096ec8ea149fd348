"""The user's own records: what counts as one, how they are listed, and polishing."""

import csv
import json
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import boundsdb
from boundsdb import InputError, NotAdmissibleError, UsageError
from boundsdb._cli.progress_display import Display
from boundsdb._core.watcher import announce_record
from boundsdb._reports import check
from boundsdb._reports.formats import FORMATS
from tests.helpers import PUBLISHED, TEN, lines, primes_past, run, run_json, write
from tests.other_bundled_data import use_package


def test_finding_again_what_is_bundled_is_no_record(published, notes):
    (result,) = published.improve(3427, until=30810, seed=1).results
    assert (result.reached, result.known, result.published) == (30810, 30810, 30814)
    assert not result.record and "bundled" in result.whose and notes.records == []
    assert (published.runs()[0].records, published.status().mine) == (0, 0)
    assert published.answer(3427).improvement == 4


def test_a_record_is_measured_against_what_was_known_before_the_run(store, notes):
    store.import_bundled(k=10090)
    before = {bound.k: bound.diameter for bound in store.bounds("9990..9999")}
    summary = store.improve("9990..9999", iterations=60, seed=1, by="A")
    records = {each.k: each for each in summary.results if each.record}
    assert len(records) == store.runs()[0].records == store.status().mine == 10
    assert {(k, beat) for k, _, beat in notes.records} == set(before.items())
    assert {k: each.known for k, each in records.items()} == before
    assert f"beats {before[9993]} (bundled for k = 10090, by boundsdb)" in notes.text
    assert {bound.k: bound.beat for bound in store.bounds(mine=True)} == before
    assert "--mine alone has 10 rows" in run("export", "--new").stderr


@pytest.fixture
def records(store, monkeypatch):
    """k = 9 has no published figure, 10 has one, and at 11 only the store's own table is beaten."""
    use_package(monkeypatch, published={10: 44, 11: 46})
    store.import_bundled()
    store.add([*TEN, 32 + 2310], by="A"), store.add(TEN, by="A"), store.add(TEN[:9], by="A")
    return store


def test_mine_gives_the_bound_that_each_row_beat(records):
    rows = json.loads(records.export("json", mine=True))
    assert [(r["k"], r["diameter"], r["published"], r["beat"]) for r in rows] == [
        (9, 30, None, 42),
        (10, 32, 44, 44),
    ]
    assert run_json("status")["mine"] == 2 and "export --mine" in run("status").stdout
    records.import_from(write("t.csv", "k,diameter\n10,32"))
    assert records.bounds(mine=True) == records.bounds("9", mine=True) != []


def test_mine_works_in_every_format(records, monkeypatch):
    records.improve(8, iterations=5, from_scratch=True)  # A bundle holds only what a search found.
    for name in FORMATS:
        run("export", "--mine", "--unproven", "--format", name, "-o", name)
    run("plot", "--mine")
    assert len([*Path("tuples").iterdir()]) == 3 and "42" in Path("latex").read_text()
    with zipfile.ZipFile("submission") as archive:
        archive.extractall("sent")
    rows = csv.DictReader(Path("sent/summary.csv").read_text().splitlines())
    assert [(row["k"], row["beat"]) for row in rows] == [("8", "40"), ("9", "42"), ("10", "44")]
    monkeypatch.setattr(check, "__file__", str(Path("sent/check.py").absolute()))
    monkeypatch.setattr(sys, "argv", ["check.py"])
    assert check.main() == 0


@pytest.mark.parametrize("format", ["latex", "submission", "tuples", "bundle", "bfile"])
def test_an_export_with_no_rows_says_why_and_which_flag_has_some(filled, format):
    assert "--new alone has 1 row" in run("export", "--mine").stderr
    with pytest.raises(InputError, match=r"of your own.*--new alone has 1 row"):
        filled.export(format, "out", mine=True)


@pytest.mark.parametrize("form", [list, np.array, iter, lambda t: np.array(t, np.uint8) + 7])
def test_add_takes_a_tuple_in_any_form(store, form):
    verdict = store.add(form(TEN), by="A", method="annealing", comment="warm")
    assert (verdict.k, verdict.diameter, verdict.known, verdict.record) == (10, 32, 32, False)
    entry = store.best_entry(10)
    assert (entry.by, entry.method, entry.comment) == ("A", "annealing", "warm")
    with boundsdb.open_store("other.db") as other:
        assert other.add(store.certificate(10)).diameter == 32


def test_add_and_import_name_what_is_wrong(store):
    with pytest.raises(NotAdmissibleError, match="modulo 3") as refusal:
        store.add([0, 2, 4])
    assert refusal.value.prime == 3 and store.status().tuples == 0
    with pytest.raises(UsageError, match=r"Store\.add"):
        store.import_from(np.array(TEN))
    with pytest.raises(InputError, match="import_from"):
        store.add("mine.txt")


def test_polishing_starts_from_that_tuple_though_a_better_one_is_stored(store):
    store.import_bundled(k=1500)
    start = boundsdb.search(1500, method="shifted-schinzel")
    told = run("improve", "--start", write("t.txt", lines(start)), "--iterations", 300, "--seed", 1)
    *_, given, found = store.history(1500)
    assert (given.diameter, found.method, found.parents) == (start[-1], "polish", (given.digest,))
    assert PUBLISHED[1500] <= found.diameter < PUBLISHED[1500] + 40
    assert f"diameter {start[-1]} it reached {found.diameter}" in told.stdout
    assert f"same tuple, of diameter {found.diameter}" in run("replay", 1500, "--run", 1).stdout


@pytest.mark.parametrize("k", [190, 200, 219])
def test_a_start_of_a_nearby_size_is_cut_or_extended_and_replays(published, k):
    summary = published.improve(k, start=np.array(primes_past(200)), iterations=400, seed=1)
    assert summary.start.k == 200 and summary.results[0].reached < primes_past(k)[-1]
    assert published.replay(k).same and published.ancestors(k) == [summary.start]


def test_even_a_very_wide_start_is_polished():
    wide = [e * 2310 for e in primes_past(40)]
    assert boundsdb.search(45, start=wide, iterations=200, seed=1)[-1] <= PUBLISHED[45] + 20


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"k": 100}, "serves k from 2 to 30"),
        ({"from_scratch": True}, "neither"),
        ({"method": "primes"}, "neither"),
        ({"start": [0, 2, 4]}, "modulo 3"),
        ({"start": "two.json"}, "holds 2 tuples"),
        ({"start": None}, "give k"),
    ],
)
def test_a_start_that_cannot_serve_is_refused_before_a_store_is_made(store, options, cause):
    write("two.json", json.dumps([TEN, TEN[:9]]))
    with pytest.raises(boundsdb.BoundsError, match=cause):
        store.improve(**{"start": TEN} | options)
    assert not store.path.exists()


def test_a_run_with_no_record_says_what_to_expect_and_stays_in_the_history(store):
    store.import_bundled(k=3000)
    told = run("improve", 3000, "--iterations", 2).stdout
    run_line, verdict, *_ = told.splitlines()
    assert run_line.startswith("Run 1 finished") and "on k = 3000" in run_line
    assert verdict.startswith("It found no record") and "improve --k" in verdict
    assert [each["id"] for each in run_json("history", 3000)["runs"]] == [1]
    assert "found nothing narrower" in run("history", 3000).stdout and store.runs(3001) == []


def test_many_records_do_not_scroll_a_terminal_away(monkeypatch, capsys):
    for is_terminal, shown in ((False, 900), (True, 8)):
        monkeypatch.setattr(sys.stderr, "isatty", lambda answer=is_terminal: answer)
        display = Display()
        for k in range(900):
            announce_record(display, k, 2 * k, 2 * k + 2, "published")
        assert capsys.readouterr().err.count("Record") == shown
