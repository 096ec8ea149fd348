"""Short certificates: through the verifier, the store and the exports."""

import json
import lzma
import random
import sqlite3
import sys
import threading
import zipfile
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import boundsdb
from boundsdb import InputError, NotAdmissibleError, check
from boundsdb._cli.app import app
from boundsdb._cli.commands import show
from boundsdb._core import watcher
from boundsdb._core.records import Submission
from boundsdb._reports import check as script
from boundsdb._reports.tuple_files import as_certificate
from boundsdb._sources.forms.certificate_files import read_certificate
from boundsdb._store import intake
from boundsdb._tuples import packing, short_certificates, tuple_forms
from boundsdb._tuples.short_certificates import shortened, spelled_out
from boundsdb._verifier import (
    check_certificate,
    check_costs,
    guess_empty_classes,
    segmented_sieve,
    threads,
    verify,
)
from tests.helpers import TEN, claim_wide_bounds, is_admissible, primes_below, write
from tests.verifier.test_certificates import SOURCE, add, by_the_rule, certificate, survivors

K = 600
SHORT = replace(by_the_rule(K, h=-4), up_to=K // 4)


def text(sieve):
    return b"".join(as_certificate(sieve))


def exported(store, format):
    return read_certificate(json.loads(store.export(format, k=K)))


@pytest.fixture
def in_bits(monkeypatch):
    """Every short certificate goes the way of the largest, on three threads."""
    monkeypatch.setattr(check_certificate, "_MOST_PLAIN_K", 0)
    monkeypatch.setattr(check_costs, "free_memory", lambda: 2**30)
    monkeypatch.setattr(guess_empty_classes, "_LEAST_WORDS", 1)
    for module in (threads, segmented_sieve):
        monkeypatch.setattr(module, "cores", lambda: 3)


@pytest.fixture
def no_gaps(monkeypatch):
    monkeypatch.setattr(tuple_forms, "_MAX_K_WITH_GAPS", 10)


@pytest.fixture(params=["with gaps", "as it came", "too large to list"])
def kept(request, monkeypatch):
    """The three ways in which a store keeps a tuple, by its size."""
    if request.param != "with gaps":
        request.getfixturevalue("no_gaps")
    if request.param == "too large to list":
        request.getfixturevalue("in_bits")
        for module in (check_certificate, short_certificates):
            monkeypatch.setattr(module, "MAX_LISTED", 10)
    return request.param


def random_short(chance):
    k = chance.choice([chance.randint(2, 40), chance.randint(40, 500)])
    centres = [chance.randint(-size, size) for size in chance.choices([999, 10**30], k=2)]
    share = chance.choice([0, 0.1, 0.5])
    classes = [(p, chance.randrange(p)) for p in primes_below(k + 1)[1:] if chance.random() < share]
    up_to = chance.choice([chance.randint(k // 9, k // 3), chance.randint(0, k + 2)])
    return certificate(k, chance.randint(4 * k, 14 * k), tuple(centres), classes, up_to)


@pytest.mark.parametrize("strategy", ["plainly", "in_bits", "dealt"])
def test_a_short_certificate_means_what_its_definition_says(request, monkeypatch, strategy):
    if strategy != "plainly":
        request.getfixturevalue("in_bits")
    if strategy == "dealt":
        monkeypatch.setattr(guess_empty_classes, "MANY_COLUMNS", 0)
    monkeypatch.setattr(script, "COLUMNS", 7)
    chance, seen = random.Random(strategy), Counter()
    for _ in range(100):
        short = random_short(chance)
        k, expected = short.k, survivors(short)[: short.k]
        holds = len(expected) == k and is_admissible(expected)
        seen[len(expected) == k, holds] += 1
        monkeypatch.setattr(script, "SEGMENT", chance.choice([333, 2**29]))
        assert (script.certificate_fault(text(short), k, short.diameter) == "") == holds
        if not holds:
            with pytest.raises(NotAdmissibleError) as refusal:
                verify(short)
            p = refusal.value.prime
            assert len({v % p for v in expected}) == p if p else len(expected) < k
            continue
        verified = verify(short)
        assert (verified.first + verified.offsets).tolist() == expected
        full = spelled_out(verified.certificate)
        again = shortened(full)
        assert full.up_to is None and len(again.classes) <= len(full.classes)
        assert len(shortened(verified.certificate).classes) <= len(short.classes)
        assert survivors(full) == survivors(again) == verified.offsets.tolist()
    assert len(seen) == 3 and min(seen.values()) > 8


def test_a_small_one_needs_no_kernel(monkeypatch):
    monkeypatch.setitem(sys.modules, "boundsdb._verifier.segmented_sieve", None)
    monkeypatch.delattr("boundsdb._verifier.segmented_sieve")
    assert verify(certificate(up_to=5)).offsets.tolist() == TEN
    assert check(SHORT)[0] == K


def test_the_scan_is_not_believed(in_bits, monkeypatch):
    monkeypatch.setattr(guess_empty_classes, "_look", lambda *given: given[-1].fill(0))
    with pytest.raises(AssertionError, match="not empty"):
        check(certificate(up_to=3))


def test_the_largest_are_refused_for_memory_and_not_for_time(monkeypatch):
    monkeypatch.setattr(check_costs, "free_memory", lambda: 4 * 10**9)
    with pytest.raises(NotAdmissibleError, match=r"needs 7\.\d GB of memory, and only 4\.0 GB"):
        check(certificate(4 * 10**9, 91 * 10**9, up_to=4 * 10**9 // 12))


@pytest.mark.parametrize("share", [0.1, 0.6])
def test_the_sieve_and_the_scan_can_be_ended(in_bits, monkeypatch, share):
    monkeypatch.setattr(watcher, "_PACE_SECONDS", 0)
    before = threading.active_count()

    def progress(done, total):
        if done > share * total:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        verify(SHORT, progress=progress)
    assert threading.active_count() == before


@pytest.mark.parametrize(("order", "together"), [(1, False), (-1, True)])
def test_both_forms_are_one_tuple(store, kept, order, together):
    short = verify(SHORT).certificate
    forms = [short, packing.mirror(spelled_out(short)), spelled_out(short)][::order]
    if together:
        batch = [Submission("t", form, source=SOURCE) for form in forms]
        arrivals = intake.add_tuples(store._db.write(), batch).arrivals
    else:
        arrivals = [add(store, form) for form in forms]
    assert [each.added for each in arrivals] == [True, False, False]
    assert len({each.digest for each in arrivals}) == 1 and store.verify().problems == ()
    assert {intake.identify(form, database=store._db.read()).digest for form in forms} == {
        arrivals[0].digest
    }


def test_another_tuple_of_the_same_diameter_is_another(store, kept):
    sieves = {}
    for b in range(2, 9000, 4):
        sieve = certificate(12, 80, (b, b), up_to=11)
        elements = survivors(sieve)[:12]
        gaps = tuple(np.diff(elements))
        duplicates = sieves.setdefault(elements[-1] - elements[0], {})
        duplicates[min(gaps, gaps[::-1])] = sieve
        if len(duplicates) == 2:
            break
    first, second = (add(store, sieve) for sieve in duplicates.values())
    assert first.diameter == second.diameter and first.digest != second.digest and second.added


def test_it_is_stored_exported_merged_and_bundled(store, kept):
    verified = verify(SHORT)
    short = verified.certificate
    if not intake._encode(verified, False, None, None).mirrored:  # Turned is the harder way.
        short = packing.mirror(short)
    elements, digest = survivors(short), add(store, short, origin="bundled").digest
    assert store.best_entry(K).mirrored
    full, brief = exported(store, "certificate"), exported(store, "short-certificate")
    assert full.up_to is store.certificate(K).up_to is None and len(full.classes) > 20
    assert brief.up_to >= short.up_to and not len(brief.classes)
    assert survivors(full) == survivors(brief) == elements
    rows = [row.split(",") for row in store.export("witness", k=K).split()[1:]]
    assert [int(p) for p, _ in rows] == primes_below(K + 1)
    assert not any(int(r) in np.array(elements) % int(p) for p, r in rows)
    store.export("bundle", "b.xz")
    header = json.loads(lzma.decompress(Path("b.xz").read_bytes()).splitlines()[0])
    assert header["format"] == 3
    for number, source in enumerate([store.path, "b.xz"]):
        with boundsdb.open_store(f"{number}.db") as other:
            assert other.import_from(source).tuples == 1 and other.verify().problems == ()
            assert other.best_entry(K).digest == digest
            assert text(other.certificate(K)) == text(full)


def test_the_submission_holds_it_as_it_is_stored(store, no_gaps, monkeypatch):
    claim_wide_bounds(store, [K])
    done = store.import_from(write("c.json", text(SHORT)))
    assert (done.tuples, done.failures) == (1, [])
    store.export(output="new.zip")
    with zipfile.ZipFile("new.zip") as archive:
        archive.extractall("new")
    (path,) = Path("new/certificates").iterdir()
    assert path.name.startswith("short_certificate_") and path.stat().st_size < 200
    monkeypatch.setattr(script, "__file__", "new/check.py")
    monkeypatch.setattr(sys, "argv", ["check.py"])
    assert script.main() == 0
    with closing(sqlite3.connect(store.path)) as connection:
        connection.executescript(
            "DROP TRIGGER certificates_no_update; UPDATE certificates SET up_to = 20"
        )
    assert "every class modulo 23" in store.verify().problems[0]


def test_primes_whose_class_is_hard_to_find_keep_their_rows(monkeypatch):
    full = spelled_out(verify(SHORT).certificate)
    monkeypatch.setattr(short_certificates, "_ALL_EASY", 0)
    monkeypatch.setattr(short_certificates, "_HARD", 3)
    short = shortened(full)
    assert short.up_to >= K // 3
    assert short.classes.tolist() == [row for row in full.classes.tolist() if row[0] <= K // 3]


@pytest.mark.parametrize("format", ["certificate", "witness"])
def test_a_full_form_that_would_be_too_large_is_refused(store, no_gaps, monkeypatch, format):
    add(store, SHORT)
    monkeypatch.setattr(short_certificates, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="use the format short-certificate"):
        store.export(format, "out.txt", k=K)
    assert not Path("out.txt").exists() and exported(store, "short-certificate").up_to == K // 4


def test_it_is_shown_even_if_its_full_form_is_too_large(store, no_gaps, monkeypatch):
    add(store, SHORT)
    monkeypatch.setattr(show, "MAX_SHOWN", 10)
    for module in ("_api.store", "_core.records"):
        monkeypatch.setattr(f"boundsdb.{module}.MAX_LISTED", 10)

    def said(*options):
        return CliRunner().invoke(app, ["show", str(K), *options], catch_exceptions=False).stdout

    shown, short = json.loads(said("--json")), store.certificate(K, short=True)
    assert shown["short_certificate"] == json.loads(text(short))
    monkeypatch.setattr(short_certificates, "MAX_FILE_BYTES", 100)
    assert json.loads(said("--json")) == shown
    assert "--format short-certificate" in said()
