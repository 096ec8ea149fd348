import numpy as np
import pytest

import boundsdb
from boundsdb import SearchError, UsageError
from boundsdb._campaign import replay_task, worker
from boundsdb._core.k_specs import format_k, parse_duration, parse_k
from boundsdb.solver.inputs_and_outputs import Find, Outcome
from tests.helpers import TEN, claim_wide_bounds, lines, slow, write


def test_specs():
    assert parse_k("7, 2..4,3-5,1000..2000:500") == [2, 3, 4, 5, 7, 1000, 1500, 2000]
    assert format_k([2, 3, 4, 7]) == "2..4,7"
    assert list(map(parse_duration, ["90", "90s", "1.5m", "2h"])) == [90, 90, 90, 7200]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        *(({"k": spec}, "k") for spec in ("", "1", "9..3", "2..99999999999", "a", "2..", 2.5)),
        ({"k": "2..9:0"}, "step"),
        ({"k": 50_001, "method": "rals-2016"}, "serves every k"),
        ({"k": 3 * 10**8, "time": 2}, "too short"),
        ({"k": 500_001, "method": "primes"}, "up to 500000"),
        *(({"time": time}, "duration") for time in ("0", "-1", "soon", "nan", float("inf"))),
        ({"time": 1, "iterations": 1}, "not both"),
        ({"iterations": 0}, "iterations"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"until": "best"}, "until"),
        ({"method": "magic"}, "choose from"),
        ({"parameters": {"T": 1}}, "only --method rals-2016"),
        ({"method": "rals-2016", "parameters": {"gamma": 2}}, "gamma must be"),
        ({"method": "rals-2016", "parameters": {"N_R": 1.5}}, "whole number"),
        ({"method": "rals-2016", "parameters": {"x": 1}}, "no parameter"),
    ],
)
def test_wrong_usage_is_refused_before_a_store_is_made(store, options, cause):
    with pytest.raises(UsageError, match=cause):
        store.improve(**{"k": 100} | options)
    assert not store.path.exists()


@pytest.mark.slow
def test_iterations_give_the_same_results_on_any_workers():
    def found(workers, seed=5):
        with boundsdb.open_store(f"{workers}-{seed}.db") as store:
            store.import_bundled(tuples=False)
            summary = store.improve("880..940", iterations=3500, seed=seed, workers=workers)
            assert summary.iterations == 3500
            return [
                [(e.digest, e.seed, e.parents) for e in store.history(k)] for k in range(880, 941)
            ]

    assert found(1) == found(2) == found(7) != found(2, seed=6)


def test_a_later_run_goes_on_and_searches_elsewhere(published):
    first, second = (published.improve("1500..1509", iterations=n, seed=1) for n in (1, 200))
    assert [r.before for r in second.results] == [r.reached for r in first.results]
    _, old, *_, new = published.history(1505)
    assert new.diameter < old.diameter and new.seed != old.seed


def test_provenance(store, notes, nothing_bundled):
    claim_wide_bounds(store, [9])
    store.import_from(write("t.txt", lines([0, 4, 6, 10, 16, 18, 24, 28, 34, 46])))
    summary = store.improve(9, iterations=20, seed=3, by="A")
    entry, (run,) = store.best_entry(9), store.runs()
    assert (entry.origin, entry.by, entry.method, entry.run) == ("found", "A", "rals", summary.run)
    assert (entry.beat, entry.budget, entry.version) == (34, 20, boundsdb.__version__)
    assert entry.parents == (store.history(10)[0].digest,)
    assert (run.seed, run.parameters["iterations"], run.tuples, run.records) == (3, 20, 1, 1)
    assert notes.records == [(9, 30, 34)]


def test_from_scratch_takes_no_stored_seed(published):
    published.import_from(write("t.txt", lines(TEN)))
    summary = published.improve("9..11", iterations=100, from_scratch=True)
    assert [(r.reached, r.narrowed) for r in summary.results] == [
        (30, True),
        (32, False),
        (36, True),
    ]
    assert published.ancestors(9) == published.ancestors(11) == []


def test_a_stored_optimum_is_skipped(published, notes):
    published.import_from(write("t.txt", lines(TEN)))
    summary = published.improve(10, time="1h")
    assert (summary.skipped, summary.tasks) == ((10,), 0)
    assert "Skipping k = 10" in notes.text


def test_until_ends_a_run_early(published):
    assert published.improve(1000, until=7900, time="1h").results[0].reached <= 7900


def test_a_wrong_result_of_the_solver_is_not_stored(published, notes, monkeypatch):
    monkeypatch.setattr(worker, "run_task", lambda *_: Outcome([Find(np.array([0, 2, 4]))], 1))
    assert published.improve(3, iterations=1).results[0].reached is None
    assert "modulo 3" in notes.text
    assert published.status().tuples == 0


@pytest.mark.parametrize(
    "options",
    [
        slow({"k": "1500..1599", "time": 1.5, "workers": 3}),
        {"k": "400..420", "time": 1},
        slow({"k": 1200, "time": 1, "method": "rals-2016"}),
        slow({"k": 300, "method": "rals-2016", "parameters": {"T": 0}}),
        {"k": 2000, "method": "shifted-schinzel"},
    ],
    ids=str,
)
def test_replay_gives_the_same_tuple(published, options):
    published.improve(**options | {"time": None, "iterations": 1, "k": 1499})
    found = [r.k for r in published.improve(**options).results if r.reached]
    assert found
    assert all(published.replay(k).same for k in found[::25])


def test_replay_says_why_it_cannot(published, monkeypatch):
    published.import_from(write("t.txt", lines(TEN)))
    published.improve(11, iterations=5)
    with pytest.raises(SearchError, match="holds no tuple"):
        published.replay(12)
    with pytest.raises(SearchError, match="was imported"):
        published.replay(10)
    with boundsdb.open_store("part.db") as part, pytest.raises(SearchError, match="not stored"):
        part.import_from(published.path, k=11)
        part.replay(11)
    monkeypatch.setattr(replay_task, "SOLVER_VERSION", 0)
    with pytest.raises(SearchError, match="solver version"):
        published.replay(11)
