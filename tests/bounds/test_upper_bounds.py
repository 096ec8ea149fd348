"""One answer for each k: the upper side, and what is a record."""

import random
from itertools import pairwise

import numpy as np
import pytest

import boundsdb
from boundsdb._bounds import implied_bounds
from boundsdb._bounds.bound_index import BoundIndex
from boundsdb._bounds.implied_bounds import NO_BOUND, VerifiedTuple, narrow
from boundsdb._bounds.prime_counts import primes_up_to
from boundsdb._core.records import Claim, Source, Submission
from boundsdb._store.bound_index_cache import bound_index
from boundsdb._store.caller import Caller
from boundsdb._store.claims_and_retractions import add_claims
from boundsdb._store.intake import add_tuples
from boundsdb._tuples.packing import pack_positions
from boundsdb._verifier import kept_elements
from tests.helpers import PUBLISHED, Notes, lines, primes_below, primes_past, run, run_json, write

TOP = 24
KS = range(2, TOP + 3)
SOURCE = Source("random", "0" * 64)


def some_tuple(rng):
    """A run of a sieve's survivors, often with holes, and often with an outlier."""
    classes = {p: rng.randrange(p) for p in primes_below(TOP + 1)}
    left = [v for v in range(2000) if all(v % p != r for p, r in classes.items())]
    k = rng.randint(2, TOP)
    chosen = sorted(rng.sample(left[: k + rng.choice([0, 0, 2, 9])], k))
    if rng.random() < 0.3:
        chosen[-1] = left[-1]
    return [v - chosen[0] for v in chosen]


def best_by_hand(tuples, claims, k):
    runs = [t[i + k - 1] - t[i] for t in tuples for i in range(len(t) - k + 1)]
    # A claim is cut into k-tuples end to end, and what is left over takes gaps of 2.
    cut = [(d - (n - 1) % (k - 1) * 2) // ((n - 1) // (k - 1)) for n, d in claims if n >= k]
    return min([*runs, *(d // 2 * 2 for d in cut)], default=None)


@pytest.mark.parametrize("seed", range(6))
def test_the_properties_hold_over_random_stores(store, seed, nothing_bundled):
    rng, database = random.Random(seed), store._db.write()
    claims = [(k, PUBLISHED[k] + 2 * rng.randrange(20)) for k in rng.sample(KS[:-2], seed)]
    marks = [(k, PUBLISHED[k]) for k in rng.sample(KS[:-2], seed % 3)]
    said = [*(Claim(*each) for each in claims), *(Claim(*each, optimal=True) for each in marks)]
    add_claims(database, SOURCE, said)
    stored, claims, before = [], claims + marks, bound_index(database).answers(KS)
    for _ in range(8):
        batch = [some_tuple(rng) for _ in range(rng.randint(1, 4))]
        submissions = [Submission("t", each, source=SOURCE) for each in batch]
        intake = add_tuples(database, submissions, caller=Caller(database, Notes()))
        for each, arrival in zip(batch, intake.arrivals, strict=True):
            known = best_by_hand(stored, claims, len(each))
            assert arrival.submission.beat == (known if each[-1] < (known or 0) else None)
        stored += batch
        now = bound_index(database).answers(KS)
        for k, answer in now.items():
            assert answer.diameter == best_by_hand(stored, claims, k)
            assert (answer.diameter or NO_BOUND) <= (before[k].diameter or NO_BOUND)
            assert before[k].lower <= answer.lower <= PUBLISHED[k]
            assert (answer.optimal_by is not None) == (answer.diameter == answer.lower)
        for small, large in pairwise(now.values()):
            assert small.lower < large.lower
            assert large.diameter is None or small.diameter < large.diameter
        before = now
    with boundsdb.open_store() as afresh:
        assert [afresh.answer(k).diameter for k in KS] == [now[k].diameter for k in KS]
        assert all(bound.diameter == now[bound.k].diameter for bound in afresh.bounds())
        for x in rng.sample(range(1, 80), 4):
            fitting = [k for k in KS if (now[k].diameter or x) < x]
            assert afresh.densest(x).at_least == max(fitting, default=1)


def stored(offsets):
    return VerifiedTuple(len(offsets), int(offsets[-1]), lambda: offsets)


@pytest.mark.parametrize("scale", [1, 2**40])
def test_passing_over_windows_loses_none(scale):
    rng = np.random.default_rng(1)
    tuples = [np.append(0, 2 * scale * rng.geometric(0.2, n).cumsum()) for n in (300, 1300)]
    ks = np.arange(2, 1400)
    bounds = np.full(len(ks), NO_BOUND)
    narrow(map(stored, tuples), ks, bounds)
    by_hand = [[(t[k - 1 :] - t[: 1 - k]).min() for t in tuples if len(t) > k] for k in ks]
    assert bounds.tolist() == [min(each, default=NO_BOUND) for each in by_hand]


def test_a_huge_tuple_is_listed_only_where_it_may_matter():
    offsets, listed = np.arange(implied_bounds.CHEAP + 1) * 12, []
    known = BoundIndex([], [])
    known.add(
        [
            stored(np.arange(1002) * 8),
            VerifiedTuple(len(offsets), offsets[-1], lambda: listed.append(1)),
        ]
    )
    assert (known.answer(1001).diameter, listed) == (8000, [])
    known = BoundIndex([], [])
    positions = pack_positions(24 * kept_elements(10**9))
    known.add([stored(offsets), VerifiedTuple(10**9, 24 * (10**9 - 1), None, positions=positions)])
    assert known.answer(1001).diameter == 12000
    assert 24 * (10**8 - 1) <= known.answer(10**8).diameter <= 24 * (10**8 + 10**6)


def test_a_poor_tuple_hides_no_bound_and_makes_no_record(store, notes):
    store.import_bundled(k="10719")
    poor = [p for p in primes_up_to(94_000).tolist() if p > 8000][:8000]
    (compared,) = store.import_from(write("poor.txt", lines(poor))).compared
    assert (compared.diameter, compared.record) == (85244, False)
    shown = run_json("show", 8000)
    assert (shown["diameter"], shown["verified"], shown["implied_from"]) == (80212, 80212, 10719)
    assert shown["by"] == "boundsdb" and run_json("show", 8001)["diameter"] == 80220
    assert "\n8000,80212,80212," in store.export("csv")

    told = run("improve", 8000, "--method", "eratosthenes")
    assert told.stdout.splitlines()[3].split()[:3] == ["8000", "83138", "78516"]
    assert "bundled for k = 8590" in told.stdout and "no record" in told.stdout
    assert "Record" not in told.stderr and store.runs()[0].records == 0
    assert "Wrote mine.txt" in run("export", 8000, "--format", "tuples", "-o", "mine.txt").stderr
    # The package has a larger tuple still, with a narrower window.
    (verdict,) = run_json("verify", "mine.txt")
    assert (verdict["record"], verdict["known"], verdict["implied_from"]) == (False, 78516, 8590)


def test_a_record_against_an_implied_bound_names_it(store, nothing_bundled):
    store.import_from(write("t.txt", lines(primes_past(40))))
    implied = store.answer(30).diameter
    told = run("improve", 30, "--iterations", 20, "--seed", 1)
    assert f"beats {implied} (stored for k = 40)" in told.stderr
    assert "stored for k = 40" in told.stdout and "records at 1 of 1" in told.stdout


def test_the_published_figure_is_only_ever_that_of_its_own_k(store):
    store.import_from(write("t.csv", "k,diameter,by\n10,60,A\n11,44,B"))
    ten = store.bounds(10)[0]
    assert (ten.diameter, ten.published, ten.implied_from, ten.by) == (42, 60, 11, "B")
    assert (
        "published diameter for k = 11, which implies it, taken on trust from t.csv"
        in run("show", 9).stdout
    )
    assert store.best_entry(9) is None and store.bounds(9)[0].upper_from == "larger claim"
    assert [row["diameter"] for row in run_json("show", "8..9")] == [38, 40]
    assert store._db.bound_index().ks() == [10, 11]


def test_a_command_takes_k_both_ways(filled):
    for command in ("show", "history", "export"):
        assert run(command, 10).stdout == run(command, "--k", 10).stdout
    for line, cause in (
        ("replay 6 --k 10", "one integer"),
        ("improve", "give k"),
        ("replay x", "integer"),
    ):
        with pytest.raises(boundsdb.UsageError, match=cause):
            run(*line.split())


@pytest.mark.parametrize("command", ["show", "export"])
def test_every_k_that_is_given_counts(filled, command):
    assert run(command, 4, "--k", 6, "--k", 10).stdout == run(command, "4,6,10").stdout


def test_every_k_that_is_given_is_imported_and_searched(store):
    run("import", "--bundled", "--k", 400, "--k", 401)
    assert [bound.k for bound in store.bounds()] == [400, 401]
    summary = run_json("improve", "--k", 400, "--k", 401, "--iterations", 1)
    assert [each["k"] for each in summary["results"]] == [400, 401]


@pytest.mark.parametrize("line", ["export -o a.csv -o b.csv", "verify --witness a --witness b c"])
def test_no_other_option_is_dropped_for_being_given_twice(line):
    with pytest.raises(boundsdb.UsageError, match="given twice"):
        run(*line.split())
