"""The tuple behind a bound that a larger tuple implies."""

import json
from pathlib import Path

import pytest

import boundsdb
from boundsdb import InputError, UsageError, check
from boundsdb._verifier import verify
from tests.helpers import TEN, is_admissible, lines, primes_past, run, run_json, slow, write

EIGHT = (0, 2, 6, 8, 12, 18, 20, 26)


def test_python_gives_the_window_and_says_where_it_lies(filled):
    found = filled.narrowest(8)
    assert found == boundsdb.Narrowest(8, 26, EIGHT, 10, 0, filled.best_entry(10))
    assert filled.best_tuple(8) is filled.certificate(8) is filled.narrowest(11) is None
    assert filled.narrowest(10).elements == tuple(TEN) and filled.narrowest(10).from_k == 10
    for short in (False, True):
        assert tuple(verify(filled.narrowest_certificate(8, short=short)).offsets) == EIGHT


def test_the_window_may_be_in_a_tuple_that_is_not_the_best_for_its_own_k(store):
    store.import_from(write("t.txt", f"{[*TEN, 32 + 2310]} {primes_past(11)}"))
    assert (store.best_tuple(11)[-1], store.narrowest(10).elements) == (40, tuple(TEN))


@pytest.mark.parametrize("k", [8001, slow(500_000)])
def test_every_form_of_it_is_given_with_no_store(k):
    shown = run_json("show", k)
    elements, window = shown["tuple"], shown["window"]
    assert (len(elements), elements[-1]) == (k, shown["diameter"])
    assert window["from_k"] == shown["implied_from"] == window["provenance"]["k"]
    told = (
        f"elements {window['start'] + 1} to {window['start'] + k} of the {window['from_k']}-tuple"
    )
    assert told in run("show", k).stdout and not shown["improvement"]
    for format, name in (("tuples", "t.txt"), ("witness", "w.csv"), ("certificate", "c.json")):
        assert told in run("export", k, "--format", format, "-o", name).stderr
    assert Path("t.txt").read_text() == lines(elements)
    for checked in (["t.txt", "--witness", "w.csv"], ["c.json"]):
        (verdict,) = run_json("verify", *checked)
        assert (verdict["k"], verdict["diameter"], verdict["record"]) == (k, elements[-1], False)


def test_a_poor_tuple_of_its_own_is_still_to_be_had(filled):
    poor = primes_past(8)
    poor[-1] += 2310
    filled.import_from(write("poor.txt", lines(poor)))
    assert is_admissible(poor) and filled.best_tuple(8) == tuple(poor)
    shown = run_json("show", 8)
    assert (shown["tuple"], shown["window"]["tuple"]) == (poor, list(EIGHT))
    run("export", 8, "--format", "tuples", "-o", "best.txt")
    run("export", 8, "--format", "tuples", "-o", "own.txt", "--own")
    filled.export("tuples", "python.txt", k=8)
    written = [Path(f"{name}.txt").read_text() for name in ("best", "own", "python")]
    assert written == [lines(EIGHT), lines(poor), lines(poor)]


def test_a_folder_gets_a_file_for_each_k_or_is_not_said_to(filled):
    assert "Wrote 3 files" in run("export", "7..9", "--format", "tuples-json", "-o", "out").stderr
    assert check(json.loads(Path("out/k8-w26.json").read_text())["tuple"]) == (8, 26)
    with pytest.raises(InputError, match="no tuple for k = 11"):
        run("export", 11, "--format", "tuples", "-o", "none")
    assert "Wrote" not in run("export", 6, "--new", "--format", "tuples", "-o", "none").stderr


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
        ("history 2..5", "one integer"),
    ],
)
def test_a_number_that_cannot_be_used_is_refused_with_its_cause(line, cause):
    with pytest.raises(UsageError, match=cause):
        run(*line.split())
