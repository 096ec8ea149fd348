"""One tuple for each k, however it is asked for."""

import json
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import boundsdb
from boundsdb import InputError, UsageError, check
from boundsdb._api import store as store_module
from boundsdb._verifier import verify
from tests.bounds.test_upper_bounds import KS, best_by_hand, some_tuple
from tests.helpers import PUBLISHED, TEN, lines, primes_past, run, run_json, slow, write

EIGHT = (0, 2, 6, 8, 12, 18, 20, 26)


@pytest.mark.parametrize("seed", [0, 1, 2, *map(slow, range(3, 20))])
def test_each_way_of_asking_gives_one_diameter_and_a_tuple_of_it(store, seed):
    rng = random.Random(seed)
    tuples = [some_tuple(rng) for _ in range(6)]
    claims = [(k, PUBLISHED[k] + 2 * rng.randrange(9)) for k in rng.sample(KS[:-2], seed % 3 * 2)]
    for each in tuples:
        store.add(each)
    if claims:
        store.import_from(write("t.csv", "k,diameter\n" + lines(f"{k},{d}" for k, d in claims)))
    rows = {row["k"]: row for row in json.loads(store.export("json", k=KS))}
    bounds = {bound.k: bound for bound in store.bounds(KS)}
    for k in rng.sample(range(2, max(map(len, tuples)) + 1), 4):
        bound, shown, best = store.answer(k), run_json("show", k), store.best_tuple(k)
        assert bound == bounds[k] and rows[k] == {name: shown[name] for name in rows[k]}
        assert bound.diameter == shown["diameter"] == best_by_hand(tuples, claims, k)
        assert check(best) == (k, best_by_hand(tuples, [], k)) == (k, store.best_entry(k).diameter)
        assert bound.verified == best[-1]
        assert bound.is_verified <= (bound.verified == bound.diameter)
        store.export("tuples", "python.txt", k=k)
        run("export", k, "--format", "tuples", "-o", "command.txt")
        written = {Path(name).read_text() for name in ("python.txt", "command.txt")}
        assert written == {lines(best)} and tuple(shown["tuple"]) == best
        assert (
            store.export("certificate", k=k) == run("export", k, "--format", "certificate").stdout
        )
        if bound.optimal or best[-1] == PUBLISHED[k]:  # A poor tuple may have no exact certificate.
            for short in (False, True):
                assert tuple(verify(store.certificate(k, short)).offsets) == best


def test_a_part_of_a_larger_tuple_says_where_it_lies(filled):
    entry = filled.best_entry(8)
    assert (entry.k, entry.diameter, entry.from_k, entry.start) == (8, 26, 10, 0)
    assert filled.best_tuple(8) == filled.tuple_of(entry) == EIGHT
    assert filled.best_tuple(11) is filled.certificate(11) is filled.best_entry(10).from_k is None
    for short in (False, True):
        assert tuple(verify(filled.certificate(8, short)).offsets) == EIGHT


def test_the_part_may_be_in_a_tuple_that_is_not_the_best_for_its_own_k(store):
    for each in ([*TEN, 32 + 2310], primes_past(11)):
        store.add(each)
    assert (store.best_tuple(11)[-1], store.best_tuple(10)) == (40, tuple(TEN))


def test_show_works_out_its_row_once(monkeypatch):
    asked, bounds_of = [], store_module.bounds_of
    monkeypatch.setattr(store_module, "bounds_of", lambda *a: asked.append(a[1]) or bounds_of(*a))
    assert len(run_json("show", 3427)["tuple"]) == 3427 and asked == [[3427]]


def test_the_credit_and_the_finder_of_the_tuple_are_both_given():
    shown = run_json("show", 1000)
    assert (shown["by"], shown["tuple_by"]) == ("Engelsma", "boundsdb")
    told = run("show", 1000).stdout
    assert "reached by Engelsma" in told and "found by boundsdb" in told


def test_a_k_that_is_named_is_answered_or_said_to_be_left_out():
    assert [row["k"] for row in run_json("show", "8000,50")] == [50, 8000]
    assert run("export", "--k", 8000).stdout.splitlines()[1].startswith("8000,78")
    assert "Left out k = 50" in run("export", "--new", "--k", "50,3427").stderr
    assert "Over 100000 values of k" in run("export", "--k", "6000..106000").stderr


@pytest.mark.parametrize("k", [5089151, 20_000_000, 1_900_000_000, 3_900_000_000])
def test_any_k_has_a_part_of_a_large_record_and_what_a_search_would_gain(k):
    told, shown = (
        run("show", k).stdout,
        json.loads(run("export", k, "--format", "short-certificate").stdout),
    )
    assert "part of a verified tuple" in told and f"improve --k {k}` may gain" in told
    assert shown["k"] == k and f"<= {shown['diameter']}\n" in told


def test_every_k_past_a_million_is_near_the_estimate_for_a_search():
    ks = np.geomspace(1_000_001, 4e9, 400).round().astype(int).tolist()
    bounds = boundsdb.open_store(or_bundled=True).bounds(ks)
    excess = [bound.diameter / boundsdb.estimate_search(bound.k)[0] - 1 for bound in bounds]
    assert len(excess) == 400 and max(excess) < 0.025 and np.mean(excess) < 0.015


@pytest.mark.slow
def test_a_part_of_a_large_record_passes_the_verifier_and_the_referees_check():
    run("export", 1_900_000, "-o", "referee.zip")
    zipfile.ZipFile("referee.zip").extractall()
    assert "ok: H(1900000)" in subprocess.check_output([sys.executable, "check.py"], text=True)
    run("export", "1900000", "--format", "tuples", "-o", "out")
    run("export", "12000000", "--format", "short-certificate", "-o", "out/c.json")
    assert [each.admissible for each in boundsdb.verify_files("out")] == [True, True]


def test_densest_gives_the_command_that_would_do_better():
    at_least = run_json("densest", 100000)["at_least"]
    assert f"improve --k {at_least + 1}.." in run("densest", 100000).stdout
    assert "improve" not in run("densest", 247).stdout


@pytest.mark.parametrize("k", [8001, slow(500_000)])
def test_every_form_of_it_is_given_with_no_store(k):
    shown = run_json("show", k)
    elements, window = shown["tuple"], shown["provenance"]
    assert (len(elements), elements[-1]) == (k, shown["diameter"])
    assert window["from_k"] == shown["implied_from"]
    told = f"lements {window['start'] + 1} to {window['start'] + k} of the {window['from_k']}-tuple"
    assert told in run("show", k).stdout and not shown["improvement"]
    for format, name in (("tuples", "t.txt"), ("witness", "w.csv"), ("certificate", "c.json")):
        assert told in run("export", k, "--format", format, "-o", name).stderr
    assert Path("t.txt").read_text() == lines(elements)
    for checked in (["t.txt", "--witness", "w.csv"], ["c.json"]):
        (verdict,) = run_json("verify", *checked)
        assert (verdict["k"], verdict["diameter"], verdict["record"]) == (k, elements[-1], False)


def test_a_beaten_tuple_stays_in_the_history(filled):
    poor = primes_past(8)
    poor[-1] += 2310
    filled.add(poor)
    assert (filled.best_tuple(8), filled.answer(8).verified) == (EIGHT, 26)
    assert [filled.tuple_of(entry) for entry in filled.history(8)] == [tuple(poor)]


def test_a_folder_gets_a_file_for_each_k_or_is_not_said_to(filled):
    assert "Wrote 3 files" in run("export", "7..9", "--format", "tuples-json", "-o", "out").stderr
    assert check(json.loads(Path("out/k8-w26.json").read_text())["tuple"]) == (8, 26)
    with pytest.raises(InputError, match="no upper bound is known at k = 11"):
        run("export", 11, "--format", "tuples", "-o", "none")
    with pytest.raises(InputError, match="no tuple is narrower than a published"):
        run("export", 6, "--new", "--format", "tuples", "-o", "none")
    assert not Path("none").exists()


def test_a_store_that_lacks_the_better_bundled_tuple_says_so(store):
    store.import_bundled(k=10719)
    assert "which gives H(8000) <= " in run("show", 8000).stderr
    assert "lacks" not in run("show", 10700).stderr


@pytest.mark.parametrize("text", ["1000", "1e3", "1E3", "10^3", "10**3", "0.1e4", "1*10^3"])
def test_a_power_of_ten_is_read(published, text):
    assert run_json("densest", text)["x"] == run_json("show", text)["k"] == 1000
    assert [row["k"] for row in run_json("show", f"999..{text}")] == [999, 1000]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        *(
            (f"{name} 1", "from 2 to 4000000000, not 1")
            for name in ("history", "replay", "patterns")
        ),
        ("show 3,500,000", "without its commas, as 3500000"),
        ("show 1,624,545", "without its commas"),
        ("densest 3,159", "without its commas"),
        ("densest 1.5e0", "one integer"),
        ("replay 2..5", "one integer"),
    ],
)
def test_a_number_that_cannot_be_used_is_refused_with_its_cause(line, cause):
    with pytest.raises(UsageError, match=cause):
        run(*line.split())


def test_what_show_prints_is_read_back_as_the_tuple_and_its_own_finder(published):
    published.add(primes_past(40), by="A")
    write("shown.json", run("show", 30, "--json").stdout)
    with boundsdb.open_store("other.db") as other:
        assert other.import_from("shown.json").failures == []
        assert other.best_tuple(30) == published.best_tuple(30)
        assert (other.best_entry(30).by, published.answer(30).by) == ("A", "Engelsma")
