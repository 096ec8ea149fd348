"""`compare` from Python: its runs, its statistics and its records."""

import csv
import itertools
import json
import os
import signal
import time
from dataclasses import asdict
from functools import partial
from pathlib import Path
from statistics import fmean

import numpy as np
import pytest

import boundsdb
from boundsdb._campaign import worker
from boundsdb._campaign.compare import keep_records
from boundsdb._campaign.compare.row_statistics import wilson_interval
from boundsdb.solver.inputs_and_outputs import Find, Outcome
from tests.helpers import NASTY, PUBLISHED, SHOWN, SIX, TEN, posix, primes_past, slow, write
from tests.other_bundled_data import use_package


def diameters(rows):
    return [[run.diameter for run in row.each_run] for row in rows]


def six_or_wider(k, rng):
    return SIX if rng.random() < 0.5 else [0, 2, 6, 8, 12, 18]


@pytest.fixture
def wide_bounds(monkeypatch):
    """The package knows only bounds that any tuple beats."""
    use_package(monkeypatch, published={6: 100, 10: 200})


def test_a_row_for_each_k_and_method_and_no_file_is_left():
    rows = boundsdb.compare("50,400", ["rals", "primes"], runs=3, iterations=300, seed=1)
    assert [(row.k, row.method, row.runs) for row in rows] == [
        (50, "rals", 3),
        (50, "primes", 1),
        (400, "rals", 3),
        (400, "primes", 1),
    ]
    assert [row.published for row in rows[::2]] == [246, PUBLISHED[400]]
    assert (rows[0].best, rows[0].successes, rows[0].failures) == (246, 3, 0)
    assert rows[3].best == rows[3].mean == primes_past(400)[-1]
    assert (rows[3].rate_low, rows[3].rate_high, rows[3].seconds_to_success) == (0, 0, None)
    assert [run.iterations for run in rows[2].each_run] == [300] * 3
    assert not any(row.interrupted for row in rows) and not any(Path().iterdir())


def test_the_statistics_are_those_of_the_runs():
    (row,) = boundsdb.compare(6, [six_or_wider], runs=40, seed=3)
    (found,), seconds = diameters([row]), [run.seconds for run in row.each_run]
    assert [run.run for run in row.each_run] == [*range(1, 41)] and set(found) == {16, 18}
    assert (row.method, row.best, row.mean) == ("six_or_wider", 16, fmean(found))
    assert row.successes == found.count(16) and row.rate == row.successes / 40
    assert row.rate_low < row.rate < row.rate_high
    assert row.seconds == pytest.approx(fmean(seconds))
    assert row.seconds_to_success == pytest.approx(sum(seconds) / row.successes)


@pytest.mark.parametrize(
    ("successes", "runs", "interval"),
    [
        (81, 263, (0.2553, 0.3662)),
        (0, 20, (0, 0.1611)),
        (1, 29, (0.0061, 0.1718)),
        (9, 9, (0.7009, 1)),
    ],
)
def test_the_interval_is_wilsons(successes, runs, interval):
    assert wilson_interval(successes, runs) == pytest.approx(interval, abs=1e-4)


@pytest.mark.parametrize("case", [("rals", 850), slow(("rals-2016:starts=1", 1300))], ids=str)
def test_one_seed_gives_the_same_diameters_on_any_workers_and_beside_any_rows(case):
    method, k = case
    compare = partial(boundsdb.compare, runs=5, iterations=150)
    alone = diameters(compare(k, [method], seed=7, workers=1))
    assert diameters(compare([500, k], ["primes", method], seed=7, workers=3))[-1:] == alone
    assert len(set(alone[0])) > 1 and diameters(compare(k, [method], seed=8)) != alone


def test_a_drawn_seed_is_told_and_repeats(notes):
    rows = boundsdb.compare(6, six_or_wider, runs=30, watcher=notes)
    seed = rows[0].each_run[0].seed
    assert f"seed is {seed}." in notes.text
    assert diameters(boundsdb.compare(6, six_or_wider, runs=30, seed=seed)) == diameters(rows)


@pytest.mark.slow
def test_parameters_reach_the_papers_method():
    methods = ["rals-2016:T=0", "rals-2016: t=200, N_I2=0"]
    sieve, search = boundsdb.compare(1000, methods, runs=2, seed=1)
    assert [run.iterations for run in sieve.each_run + search.each_run] == [0, 0, 200, 200]
    assert search.mean < sieve.mean


@pytest.mark.parametrize(("until", "most"), [("published", 246), (300, 300)])
def test_until_ends_a_run_early(until, most):
    (row,) = boundsdb.compare(50, runs=2, iterations=10**9, until=until, seed=1)
    assert all(run.diameter <= most and run.iterations < 10**4 for run in row.each_run)


def test_a_time_ends_each_run():
    (row,) = boundsdb.compare(500, runs=2, time=0.05, seed=1)
    assert row.runs == 2 and {run.error for run in row.each_run} <= {
        None,
        "it found no tuple: give it more time or iterations",
    }


def test_with_no_published_diameter_a_run_must_reach_the_best_known(store, nothing_bundled):
    store.add([0, 2, 6, 8, 12, 18])
    methods = {"level": lambda k, rng: [0, 2, 6, 8, 12, 18]}
    methods["wider"] = lambda k, rng: [0, 2, 6, 8, 12, 20]
    rows = boundsdb.compare(6, methods, runs=1)
    assert [(r.published, r.known, r.successes) for r in rows] == [(None, 18, 1), (None, 18, 0)]


def broken(k, rng):
    return 1 // 0


@pytest.mark.parametrize(
    ("function", "error"),
    [
        (lambda k, rng: range(0, 12, 2), "every class modulo 3 is filled"),
        (lambda k, rng: SIX[:5], "it gave 5 integers, not 6"),
        (lambda k, rng: [*SIX[:5], 0], "the element 0 is repeated"),
        (lambda k, rng: np.array(SIX, float), "a list of integers"),
        (lambda k, rng: None, "a list of integers"),
        (lambda k, rng: (broken(k, rng) for _ in SIX), "ZeroDivisionError in broken, line "),
        (lambda k: SIX, "TypeError"),
    ],
)
def test_a_function_that_gives_no_admissible_k_tuple_fails_its_runs(function, error):
    failed, other = boundsdb.compare(6, [function, "schinzel"], runs=2)
    assert (failed.runs, failed.failures, failed.successes) == (2, 2, 0) and error in failed.error
    assert (failed.best, failed.mean, other.failures, other.error) == (None, None, 0, None)


def test_failed_runs_count_in_the_rate_and_not_in_the_mean():
    (row,) = boundsdb.compare(6, lambda k, rng: SIX[rng.integers(2) :], runs=20, seed=1)
    assert 0 < row.failures == 20 - row.successes < 20
    assert (row.mean, row.rate) == (16, row.successes / 20)


def test_a_result_of_the_solver_counts_only_if_it_is_verified(monkeypatch):
    monkeypatch.setattr(worker, "solve", lambda *_: Outcome([Find(np.arange(0, 12, 2))], 1))
    (row,) = boundsdb.compare(6, "primes")
    assert (row.best, row.failures) == (None, 1) and "modulo 3" in row.error


def test_every_method_has_a_name_of_its_own():
    methods = [lambda k, rng: SIX, lambda k, rng: iter(SIX), partial(six_or_wider)]
    rows = boundsdb.compare(6, methods, runs=1)
    assert [row.method for row in rows] == ["<lambda>", "<lambda> (2)", "six_or_wider"]
    assert rows[1].best == 16 and boundsdb.compare(6, {NASTY: "primes"})[0].method == SHOWN


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"methods": []}, "at least one method"),
        ({"methods": ["ralz"]}, "there is no method 'ralz'"),
        ({"methods": [3]}, "a name or a function"),
        ({"methods": ["rals:T=1"]}, "only --method rals-2016 has parameters"),
        ({"methods": ["rals-2016:T"]}, "NAME=NUMBER"),
        ({"methods": ["rals-2016:T=1,T=2"]}, "sets T twice"),
        ({"methods": ["rals-2016:Level=3"]}, "Level must be a whole number from 0 to 2"),
        ({"methods": ["rals-2016"], "k": 60_000}, "serves k up to 50000"),
        ({"k": 10**8}, "serves k up to 10000000"),
        ({"runs": 0}, "--runs must be"),
        ({"time": 1, "iterations": 1}, "not both"),
        ({"until": "soon"}, "--until takes"),
        ({"seed": -1}, "--seed must be"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(given, words):
    with pytest.raises(boundsdb.UsageError, match=words):
        boundsdb.compare(**{"k": 50} | given, each_run="runs.csv")
    assert not any(Path().iterdir())


def test_each_run_is_in_its_file_while_others_are_still_to_come():
    seen = []

    class Reader(boundsdb.Watcher):
        def progress(self, what, done, total):
            seen.append((done, total, len(Path("runs.csv").read_text().splitlines()) - 1))

    options = {"runs": 9, "workers": 1, "each_run": "runs.csv", "watcher": Reader()}
    (row,) = boundsdb.compare(6, six_or_wider, **options)
    assert all(total == 9 and done == lines for done, total, lines in seen) and seen[-1][0] > 0
    lines = [*csv.DictReader(Path("runs.csv").read_text().splitlines())]
    assert [*lines[0]] == [*asdict(row.each_run[0])]
    assert [int(line["diameter"]) for line in lines] == diameters([row])[0]
    assert sum(int(line["success"]) for line in lines) == row.successes


def rescued():
    files = Path().glob("boundsdb-rescued-*.json")
    return sorted((t["tuple"], t["by"]) for file in files for t in json.loads(file.read_text()))


def test_a_record_goes_into_the_store_if_there_is_one(store, notes, wide_bounds):
    store.add([0, 2, 6])
    boundsdb.compare(6, {"mine": six_or_wider}, runs=9, seed=3, by="A. Name", watcher=notes)
    entry = store.best_entry(6)
    assert (entry.diameter, entry.method, entry.by) == (16, "mine", "A. Name")
    assert notes.records[-1] == (6, 16, 100) and len(notes.records) <= 2 and not rescued()
    assert boundsdb.compare(6, "primes")[0].known == 16


@pytest.mark.parametrize("full_file", [1, 1000])
def test_with_no_store_a_record_goes_into_a_file(notes, wide_bounds, monkeypatch, full_file):
    monkeypatch.setattr(keep_records, "_FULL_FILE", full_file)
    boundsdb.compare([6, 10], lambda k, rng: SIX if k == 6 else TEN, by="A. Name", watcher=notes)
    assert rescued() == [(TEN, "A. Name"), (SIX, "A. Name")] and not Path("bounds.db").exists()
    assert (
        notes.text.count("boundsdb import") == len([*Path().glob("*.json")]) == 1 + (full_file == 1)
    )


def test_a_record_goes_into_a_file_if_the_store_refuses_it(store, notes, wide_bounds, monkeypatch):
    def refuse(*_, **__):
        raise boundsdb.StoreError("the store is locked")

    store.add([0, 2, 6])
    monkeypatch.setattr(boundsdb.Store, "add", refuse)
    boundsdb.compare(6, lambda k, rng: SIX, watcher=notes)
    assert rescued() == [(SIX, None)] and "the store is locked" in notes.text


def test_a_file_that_is_no_store_is_left_alone(notes, wide_bounds):
    write("bounds.db", "my notes")
    assert boundsdb.compare(6, lambda k, rng: SIX, watcher=notes)[0].successes == 10
    assert rescued() and Path("bounds.db").read_text() == "my notes" and "no store" in notes.text


@posix
def test_after_ctrl_c_the_ended_runs_are_returned_and_a_later_record_is_kept(wide_bounds):
    calls, halted = itertools.count(1), len(worker._halted)

    def interrupting(k, rng):
        if next(calls) < 4:
            return [0, 2, 6, 8, 12, 18]
        while len(Path("runs.csv").read_text().splitlines()) < 4:
            time.sleep(0.01)
        if len(worker._halted) == halted:
            os.kill(os.getpid(), signal.SIGINT)
        while len(worker._halted) == halted:
            time.sleep(0.01)
        return SIX

    (row,) = boundsdb.compare(6, interrupting, runs=50, workers=1, each_run="runs.csv")
    assert (row.runs, row.best, row.interrupted) == (3, 18, True) and rescued() == [(SIX, None)]


def test_a_comparison_that_cannot_go_on_gives_the_runs_that_ended(monkeypatch):
    def solve(task, seeds, stop, real=worker.solve):
        if task.targets[0][0] == 10:
            raise boundsdb.SearchError("a worker ran out of memory")
        return real(task, seeds, stop)

    monkeypatch.setattr(worker, "solve", solve)
    with pytest.raises(boundsdb.ComparisonError, match="out of memory") as caught:
        boundsdb.compare([6, 10], "primes", workers=1)
    assert [(row.k, row.interrupted) for row in caught.value.rows] == [(6, True)]


@pytest.mark.slow
def test_past_the_bands_a_record_reaches_the_store(nothing_bundled, store):
    store.import_from(write("wide.csv", "k,diameter\n60000,800000\n"))
    rows = boundsdb.compare(60_000, ["rals", "two-centres"], runs=1, iterations=3, seed=1)
    assert [row.successes for row in rows] == [1, 1]
    assert store.answer(60_000).verified == min(row.best for row in rows)
