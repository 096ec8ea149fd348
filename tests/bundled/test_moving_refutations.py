"""How refutations travel: in merges, in files, and with the package."""

import lzma
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import boundsdb
from boundsdb._bounds.prime_counts import kth_primes
from boundsdb._bundled import data_files
from boundsdb._bundled.bundled_refutations import NAME
from boundsdb._sources import refutation_format
from tests.helpers import PUBLISHED, TEN, lines, write
from tests.made_up_shares import add, cut_finely, halving, lower, share
from tests.other_bundled_data import use_package

HALF = share(11, 34, ends=(32,), done=0b0011, units=4)
WHOLE = share(11, 34, ends=(32,), done=0b1111, units=4)


@pytest.fixture(autouse=True)
def _four_units_at_11(monkeypatch, request):
    if "bundled_file" not in request.node.name:
        cut_finely(monkeypatch, 4, [11])


@pytest.fixture
def stores():
    with boundsdb.open_store("a.db") as a, boundsdb.open_store("b.db") as b:
        add(a, [*halving(10), HALF])
        yield a, b


def origins(store):
    return {each.origin for each in store.refutations()}


def test_units_keep_their_marks_through_any_merges(stores, store, notes):
    a, b = stores
    units = b.import_from("a.db").units
    assert store.import_from("b.db").units == units == len(halving(10)) + 2
    assert (lower(store, 10), origins(store)) == (32, {"imported"})
    assert [Path(place).name for place in store.refutations()[0].sources] == ["b.db", "a.db"]
    assert "from b.db. They are not checked here" in notes.text
    assert [each.units for each in store.sources()] == [units, units]
    for _ in range(2):
        assert a.import_from(store.path).units == b.import_from(store.path, "a.db").units == 0
    assert origins(a) == {"found"}
    add(a, [WHOLE])
    assert b.import_from("a.db").units == 2 and lower(b, 11) == 36


def test_a_retraction_anywhere_on_the_way_holds(stores, store):
    _, b = stores
    b.import_from("a.db")
    store.import_from("b.db")
    store.retract("b.db")
    assert lower(store, 10) == 18
    assert store.import_from("b.db").units == 0 and lower(store, 10) == 32
    b.retract("a.db")
    assert store.import_from("b.db").units == 0 and lower(store, 10) == 18
    store.import_from("a.db")
    assert lower(store, 10) == 32


def test_a_units_own_source_outlasts_a_go_between(stores, store):
    stores[1].import_from("a.db")
    store.import_from("b.db", "a.db")
    store.retract("b.db")
    assert lower(store, 10) == 32


@pytest.mark.parametrize(
    "change",
    [
        "done = '10'",
        "done = 'x'",
        "nodes = '[]'",
        "nodes = '7'",
        "ends = '[null]'",
        "units = 1 << 40",
    ],
)
def test_a_tampered_store_refutes_nothing_and_fails_its_audit(stores, change):
    a, b = stores
    drop = "DROP TRIGGER shares_no_update; DROP TRIGGER shares_only_grow"
    with closing(sqlite3.connect("a.db")) as connection:
        connection.executescript(f"{drop}; UPDATE shares SET {change} WHERE k = 11")
    assert len(b.import_from("a.db").failures) == 1 and b.refutations() == []
    assert "of shares" in a.verify().problems[0]


def test_the_audit_compares_two_searches_of_one_unit(stores):
    a, _ = stores
    add(a, [replace(WHOLE, run="b")])
    assert a.verify().problems == () and a.verify().refutations == len(halving(10)) + 1
    add(a, [replace(HALF, run="c", nodes=[10, 99])], "imported")
    assert "different nodes in unit 1 of k = 11" in a.verify().problems[0]


def test_a_file_carries_whole_and_partial_questions(stores):
    a, b = stores
    a.export("refutations", "r.jsonl.xz")
    assert b.import_from("r.jsonl.xz", tuples=False).units == 0
    assert b.import_from("r.jsonl.xz", k=7).units == len(halving(7))
    b.import_from("r.jsonl.xz")
    assert [replace(r, origin="found", sources=()) for r in b.refutations()] == a.refutations()
    assert origins(b) == {"imported"} and b.refutations(11)[0].state == "partial"
    b.export("refutations", "again.xz")
    assert Path("again.xz").read_bytes() == Path("r.jsonl.xz").read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"refutations":1', b'"refutations":2', "upgrade boundsdb"),
        (b'"shares":1', b'"shares":2', "lines after its first"),
        (b'"done":"3"', b'"done":"30"', "not those of its cut"),
        (b'"run":0', b'"run":-1', "line 3 is faulty"),
        (b'"k":11', b'"k":"11"', "not all integers"),
        (b'"by":"A"', b'"by":[]', "provenance"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(store, old, new, cause):
    path = write("r.jsonl", lzma.decompress(refutation_format.pack([HALF])).replace(old, new))
    assert cause in store.import_from(path).failures[0] and store.refutations() == []


def test_a_false_refutation_is_announced_whichever_comes_first(store, notes):
    false = write("r.xz", refutation_format.pack([*halving(10), share(10, 32)]))
    store.import_from(write("t.txt", lines(TEN)), false)
    assert "IS FALSE" in notes.text and lower(store, 10) == 32
    store.export("refutations", "ours.xz")
    assert b'"k":10' not in lzma.decompress(Path("ours.xz").read_bytes())
    with boundsdb.open_store("other.db", heard := type(notes)()) as other:
        other.import_from(false)
        other.import_from("t.txt")
    assert "IS FALSE" in heard.text


def test_the_packages_own_are_bundled_and_a_later_file_adds_to_them(store, monkeypatch):
    use_package(monkeypatch, shares=[*halving(10), HALF])
    assert store.import_bundled(k=11, tuples=False).units == 0
    assert store.import_bundled(k=11).units == len(halving(10)) + 2
    use_package(monkeypatch, shares=[*halving(10), WHOLE])
    assert [store.import_bundled(k=11).units for _ in range(2)] == [2, 0]
    assert (lower(store, 11), origins(store)) == (36, {"bundled"})
    assert store.import_from(data_files.FOLDER / NAME).units == 0
    with boundsdb.open_store("other.db") as other:
        other.import_from(store.path)
        assert origins(other) == {"imported"}
    store.close()
    store.path.unlink()
    with boundsdb.open_store(or_bundled=True) as standing_in:
        assert standing_in.refutations(11)[0].state == "refuted"


@pytest.mark.slow
def test_the_bundled_file_is_sound(store):
    """`import --bundled` takes it unchecked."""
    assert store.import_from(data_files.FOLDER / NAME).failures == []
    assert all(each.diameter < PUBLISHED[each.k] for each in store.refutations())
    assert store.verify().problems == ()
    ks, settled = np.arange(2, 448), range(2, 406)
    bounds = [store.answer(k).lower for k in ks.tolist()]
    assert bounds[: len(settled)] == [PUBLISHED[k] for k in settled]
    assert ks[kth_primes(ks) - 1 > bounds].tolist() == [447]
    assert bounds[-1] == PUBLISHED[447]


@pytest.mark.parametrize("k", [10, "10,4000", "10..4000000000:4000000"])
def test_a_k_with_no_search_of_its_own_brings_all_that_it_rests_on(stores, k):
    a, b = stores
    assert a.refutations(10) == []
    a.export("refutations", "r.xz", k=10)
    assert b.import_from("r.xz", k=k).units == len(halving(10)) and lower(b, 10) == 32


def test_units_that_do_not_count_yet_travel_beside_those_that_do(stores, store):
    a, b = stores
    add(a, [share(11, 34, ends=(34,), done=0b1110, units=4, run="b")])
    a.export("refutations", "r.xz")
    assert b.import_from("a.db").units == store.import_from("r.xz").units == len(halving(10)) + 5


def test_a_retracted_copy_hides_no_later_one(stores, store):
    a, b = stores
    b.import_from("a.db")
    b.retract("a.db")
    add(a, [WHOLE])
    b.import_from("a.db")
    assert store.import_from("b.db").units and lower(store, 11) == 36
    assert store.import_from("b.db").units == 0
