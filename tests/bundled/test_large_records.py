"""The records that are bundled unchecked: on a small stand-in, and then the package's own."""

import csv
import hashlib
import json
import os
import runpy
import sqlite3
import subprocess
import sys
import zipfile
import zlib
from contextlib import closing
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from typer.testing import CliRunner

import boundsdb
from boundsdb import InputError
from boundsdb._bundled import build_index, bundled_dataset, data_files, large_records
from boundsdb._cli.app import app
from boundsdb._cli.commands import show
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.records import Certificate, Task
from boundsdb._core.version import VERSION
from boundsdb._reports.tuple_files import as_certificate
from boundsdb._store import duplicates
from boundsdb._tuples import packing
from boundsdb._tuples.short_certificates import shortened, spelled_out
from boundsdb._verifier import check_certificate, check_costs
from tests.helpers import ROOT, write
from tests.other_bundled_data import bundled_submissions, use_package
from tests.verifier.test_certificates import add, by_the_rule

K, PUBLISHED = 7140, 69280
MARK = "not again since"
TASK = Task("rals", {"effort": 3}, ((K, None, PUBLISHED, None),), (), 5, 1, VERSION, 1)
SCRIPT = runpy.run_path(ROOT / "scripts/bundle_large_record.py")


@cache
def short():
    """The bundled tuple for K, turned the way that a store does not keep it."""
    found = bundled_submissions([K])
    sieve = shortened(found[0].elements)
    return sieve if packing.encode_unlisted(sieve).mirrored else packing.mirror(sieve)


def text(sieve):
    return b"".join(as_certificate(sieve))


def command(*arguments, code=0):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == code, done.output
    return done.stdout


def bundle(sieve, path="maintainer.db"):
    with boundsdb.open_store(path) as ours:
        add(ours, sieve, origin="found", by="boundsdb", date="2026-12-20", task=TASK)
        bundled_dataset._kept.cache_clear()  # It has answered, and the package is about to change.
        return SCRIPT["bundle"](ours._db.read(), K)


@pytest.fixture
def sieves(monkeypatch):
    """A package whose one tuple is a large record for K. Lists the k of each later sieve."""
    sieve, check, seen = short(), check_certificate.check, []

    def unlisted(stated, *more):
        seen.append(stated.k)
        first, _, cut, positions = check(stated, *more)
        return first, None, cut, positions

    for name, module in list(sys.modules.items()):
        if name.startswith("boundsdb.") and "._verifier" not in name and "._ground" not in name:
            monkeypatch.setattr(module, "MAX_LISTED", K - 100, raising=False)
    use_package(monkeypatch, ks=[K])
    monkeypatch.setattr(show, "MAX_SHOWN", 10)
    monkeypatch.setattr("boundsdb._reports.submission_zip.MAX_SHOWN", 10)
    monkeypatch.setattr(check_certificate, "check", unlisted)
    monkeypatch.setattr("boundsdb._tuples.tuple_forms._MAX_K_WITH_GAPS", 10)
    assert "bundled" in bundle(sieve)
    build_index.write_index()
    seen.clear()
    return seen


def falsify():
    """As if the release had bundled a certificate that does not hold, with every checksum right."""
    false = replace(short(), diameter=short().diameter - 30)
    named = {"diameter": false.diameter, "digest": packing.encode_unlisted(false).digest}
    packed = packing.pack_classes(false.classes)
    named |= {"centres": false.centres, "sha256": hashlib.sha256(packed).hexdigest()}
    large_records.put(replace(large_records.records()[0], mirrored=False, **named), packed)


@pytest.mark.parametrize("with_store", [False, True])
def test_every_answer_has_it_at_once_and_says_who_verified_it(sieves, with_store):
    if with_store:
        assert "0 verified tuples.\nAdded 1 very large tuple" in command("import", "--bundled")
    diameter = short().diameter
    for asked in (("show", K), ("show", K - 1), ("history", K), ("densest", diameter + 1)):
        assert MARK in command(*asked)
    assert f"--format short-certificate --k {K}" in command("show", K)
    assert "Of those, 1 is very large" in command("status")
    shown = json.loads(command("show", K, "--json"))
    assert shown["verified_for_release"] == VERSION
    assert (shown["diameter"], shown["by"], shown["provenance"]["seed"]) == (
        diameter,
        "boundsdb",
        5,
    )
    assert (shown["tuple"], shown["short_certificate"]) == (None, json.loads(text(short())))
    (row,) = csv.DictReader(command("export", "--new").splitlines())
    assert row["verified_for_release"] == VERSION
    with boundsdb.open_store(or_bundled=True) as store:
        assert text(store.certificate(K, short=True)) == text(short())
        below = store.answer(K - 1)
        assert (below.diameter, below.implied_from) == (diameter - 2, K)
        assert (below.upper_from, below.verified_for_release) == ("larger tuple", VERSION)
        store.export(output="new.zip")
        store.export("bundle", "b.xz")
    with zipfile.ZipFile("new.zip") as archive:
        (row,) = csv.DictReader(archive.read("summary.csv").decode().splitlines())
    assert row["verified_for_release"] == VERSION
    assert sieves == []


@pytest.mark.parametrize("format", ["csv", "json", "markdown", "table"])
def test_its_row_is_read_back_as_the_published_figure_alone(sieves, store, format):
    with boundsdb.open_store(or_bundled=True) as none:
        rows = none.export(format, k=K)
    assert store.import_from(write("rows.txt", rows)).failures == []
    assert [(b.diameter, b.verified) for b in store.bounds()] == [(PUBLISHED, None)]


@pytest.mark.parametrize("is_the_users", [False, True])
def test_its_parts_come_from_its_positions_with_no_sieve(sieves, store, is_the_users):
    """Each has a certificate, and is wider than the narrowest part by under two steps."""
    store.add(short()) if is_the_users else store.import_bundled()
    offsets = np.flatnonzero(check_certificate.sieved(short(), lambda *_: None))[:K] * 2
    sieves.clear()
    bounds = store.bounds(f"2..{K}")
    assert sieves == [] and all(a.verified < b.verified for a, b in pairwise(bounds))
    for k in (2, 9, 500, 4000, 6000, 7000, K - 1):
        entry, least = store.best_entry(k), (offsets[k - 1 :] - offsets[: K - k + 1]).min()
        part = offsets[entry.start : entry.start + k]
        assert least <= part[-1] - part[0] <= entry.diameter <= least + 2 * offsets[-1] / 999 + 60
        sieve = store.certificate(k, short=True)
        assert sieve.diameter == entry.diameter >= boundsdb.check(sieve)[1]
        if sieve.up_to is not None and sieve.up_to < k:
            assert boundsdb.check(sieve)[1] <= part[-1] - part[0]


def test_a_part_that_comes_back_is_no_record_of_the_user(sieves, store):
    store.import_bundled()
    verdicts = [store.add(store.certificate(k, short=True), by="A") for k in range(7050, 7060)]
    assert any(each.diameter < each.known for each in verdicts)
    assert not any(each.record for each in verdicts) and not store.status().standings
    assert store.status().mine == 0


def test_one_that_an_earlier_release_stored_gets_positions_by_an_import(sieves, store):
    store.add(short())
    with closing(sqlite3.connect(store.path)) as connection:
        connection.executescript("DROP TRIGGER positions_no_delete; DELETE FROM positions")
    assert store.answer(4000).diameter == short().diameter - 2 * (K - 4000)
    store.add(short())
    assert store.answer(4000).diameter < 0.6 * short().diameter


def test_its_classes_in_full_are_sought_only_if_its_k_is_named(sieves, store, notes):
    store.import_bundled()
    store.export("tuples", "all")
    assert f"Left out k = {K}" in notes.text and sieves == []
    assert json.loads(store.export("certificate", k=K))["certificate"] == 1


def test_it_is_verified_when_its_k_is_asked_for(sieves, store):
    assert store.import_bundled(tuples=False).deferred == store.import_bundled(k=50).deferred == 0
    assert [store.import_bundled().deferred for _ in range(2)] == [1, 0]
    audit = store.verify()
    assert (audit.tuples, audit.problems, audit.deferred, sieves) == (0, (), (K,), [])
    assert f"k = {K} there is a very large tuple" in command("verify", "--store")
    assert store.bounds(K)[0].verified_for_release == VERSION

    first, again = (store.import_bundled(k=f"{K - 5}..{K}") for _ in range(2))
    assert (first.tuples, first.already_held, again.tuples, again.already_held) == (1, 0, 0, 1)
    assert sieves == [K] and store.bounds(K)[0].verified_for_release is None
    assert MARK not in command("show", K) + command("history", K) + command("status")
    assert (store.verify().tuples, store.verify().deferred) == (1, ())


def test_a_check_that_cannot_end_leaves_it_as_it_was(sieves, store, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(check_certificate, "check", interrupted)
        store.import_bundled(k=K)
    monkeypatch.setattr(check_certificate, "_MOST_PLAIN_K", 0)
    monkeypatch.setattr(check_costs, "free_memory", lambda: 10**6)
    (failure,) = store.import_bundled(k=K).failures
    assert "GB of memory" in failure and "still not verified" in failure
    (bound,) = store.bounds(K)
    assert (bound.diameter, bound.verified_for_release) == (short().diameter, VERSION)


def test_one_that_fails_its_check_stops_counting(sieves, store):
    falsify()
    store.import_bundled()
    assert store.answer(K - 1).implied_from == K and store.bounds(K)[0].improvement
    (failure,) = store.import_bundled(k=K).failures
    assert "too few integers" in failure and "no longer counts" in failure
    store.import_bundled()
    assert (store.bounds(K)[0].diameter, store.best_entry(K)) == (PUBLISHED, None)
    assert store.answer(K - 1).upper_from == "larger claim" and store.status().verified == 0
    assert "DOES NOT COUNT" in command("history", K)
    assert "failed its check" in command("verify", "--store", code=1)
    with boundsdb.open_store("other.db") as other:
        other.import_from(store.path)
        assert other.best_entry(K) is None
    assert store.add(short()).admissible and store.best_entry(K).diameter == short().diameter


def test_an_audit_finds_damage_with_no_sieve(sieves, store):
    store.import_bundled()
    with closing(sqlite3.connect(store.path)) as connection:
        connection.executescript(
            "DROP TRIGGER certificates_no_update; UPDATE certificates SET up_to = 20"
        )
    assert "does not match" in store.verify().problems[0] and sieves == []


def test_only_the_package_is_taken_on_trust(sieves, store):
    store.import_bundled()
    store.export("bundle", "b.xz")
    with boundsdb.open_store("same.db") as other:
        assert other.import_from(store.path).deferred == 1 and sieves == []
        assert other.import_from("b.xz").already_held == 1 and sieves == [K]
        assert other.best_entry(K).verified_for_release is None
    falsify()
    with boundsdb.open_store("false.db") as other:
        other.import_bundled()
    large_records.write_index([])
    with boundsdb.open_store("later.db") as other:
        done = other.import_from("false.db", store.path)
        assert (done.tuples, done.deferred, len(done.failures)) == (1, 0, 1)
        assert other.bounds(K)[0].verified_for_release is None


def test_its_duplicate_does_not_have_it_sieved(sieves, store, monkeypatch):
    store.import_bundled()
    monkeypatch.delattr(duplicates, "_leave_the_same")
    digest = add(store, spelled_out(short())).digest
    assert store.best_entry(K).digest == digest and not store.bounds(K)[0].verified_for_release


@pytest.mark.parametrize("origin", ["bundled", "imported"])
def test_an_older_store_gets_it_if_it_had_the_bundle(sieves, store, notes, origin):
    older = (ROOT / "tests/stores/0002.sql").read_text()
    older += f"""
        INSERT INTO claims (source_id, k, diameter, optimal) VALUES (1, {K}, {PUBLISHED}, 0);
        DROP TRIGGER findings_no_update;
        UPDATE findings SET origin = '{origin}' WHERE origin != 'found'"""
    with closing(sqlite3.connect(store.path)) as connection:
        connection.executescript(older)
    before, expected = (
        store.path.read_bytes(),
        short().diameter if origin == "bundled" else PUBLISHED,
    )
    assert store.bounds(K)[0].diameter == expected and store.path.read_bytes() == before
    assert ("`boundsdb import --bundled` adds it" in notes.text) == (origin != "bundled")
    store.import_from(write("t.txt", "0 2"))
    assert store.bounds(K)[0].diameter == expected and sieves == []


@pytest.mark.parametrize(
    ("name", "spoil", "cause"),
    [
        (f"{K}.zlib", lambda content: content[:-1], "checksum in the index"),
        (f"{K}.zlib", None, "No such file"),
        (
            "index.json",
            lambda content: content.replace(b'"diameter": 6', b'"diameter": 5'),
            "checksum",
        ),
        ("index.json", lambda content: content[:50], "not an index"),
    ],
)
def test_a_damaged_file_is_refused(sieves, name, spoil, cause):
    path = data_files.FOLDER / "large" / name
    path.write_bytes(spoil(path.read_bytes())) if spoil else path.unlink()
    with boundsdb.open_store(or_bundled=True) as none:
        if name != "index.json":
            assert none.bounds(K - 1, every=True)  # It has no need of that file.
        with pytest.raises(InputError, match=f"{name} is damaged .*{cause}"):
            none.certificate(K, short=True)


def test_bundling_takes_the_narrowest_that_the_store_has_verified(sieves, store):
    record = large_records.records()[0]
    assert (record.task, record.release, record.mirrored) == (TASK, VERSION, True)
    assert "kept" in bundle(by_the_rule(K), "wider.db") and large_records.records() == [record]
    store.import_bundled()
    with pytest.raises(InputError, match="has passed the verifier"):
        SCRIPT["bundle"](store._db.read(), K)
    large_records.write_index([])
    assert "bundled" in bundle(by_the_rule(K), "wider.db") and "bundled" in bundle(short())
    assert large_records.records() == [record]


def test_the_package_is_what_its_index_says():
    records = large_records.records()
    assert {path.stem for path in (data_files.FOLDER / "large").iterdir()} == {
        "index",
        *(str(r.k) for r in records),
    }
    for record in records:
        classes = packing.unpack_classes(large_records.classes(record))
        sieve = Certificate(record.k, record.diameter, record.centres, classes, record.up_to)
        if record.k > MAX_LISTED:
            assert packing.encode_unlisted(sieve) == (record.digest, b"", False)
        positions = large_records.as_verified(record).kept_positions()
        assert (len(positions), positions[-1], record.rows) == (1000, record.diameter, len(classes))
    data = [path for path in data_files.FOLDER.rglob("*") if path.is_file()]
    in_the_wheel = sum(len(zlib.compress(path.read_bytes(), 1)) for path in data)
    assert records and in_the_wheel < 9_000_000  # Of its 10 MB.


@pytest.mark.slow
def test_the_smallest_passes_the_verifier():
    smallest = large_records.records()[0]
    line = [sys.executable, ROOT / "scripts/verify_large.py", str(smallest.k)]
    said = subprocess.check_output(line, text=True, env=os.environ | {"PYTHONPATH": str(ROOT)})
    k, diameter, *_, verdict = said.splitlines()[1].split()
    assert (int(k), int(diameter), verdict) == (smallest.k, smallest.diameter, "verified")


@pytest.mark.parametrize("format", ["latex", "bfile", "short-certificate", "certificate"])
def test_an_export_with_no_field_for_the_mark_tells_of_it(sieves, store, notes, format):
    store.import_bundled()
    written = store.export(format, k=K, unproven=True)
    told = written if format == "bfile" else notes.text
    assert any(MARK in line and str(K) in line for line in told.splitlines())
