"""Certificates and witnesses: through the verifier, and in and out of the store."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import boundsdb
from boundsdb import Certificate, InputError, NotAdmissibleError, check
from boundsdb._bounds.tuple_of_entry import content_of
from boundsdb._core import watcher
from boundsdb._core.records import Source, Submission
from boundsdb._store.intake import add_tuples, identify
from boundsdb._tuples import packing
from boundsdb._verifier import check_certificate, segmented_sieve, verify
from boundsdb._verifier.residue_classes import as_witness, odd_primes, primes_between
from tests.helpers import TEN, cli, cli_json, primes_below, primes_past

SOURCE = Source("test", "0" * 64)


def certificate(k=10, diameter=32, centres=(22, 22), classes=(), up_to=None):
    return Certificate(k, diameter, centres, np.array(classes, np.int64).reshape(-1, 2), up_to)


def by_the_rule(k, h=-17556):
    return certificate(k, 20 * k, (1 - h, 1))


def survivors(sieve):
    """The definition, as slow as it comes."""
    listed, alive = dict(sieve.classes.tolist()), range(0, sieve.diameter + 1, 2)
    for p in primes_below(sieve.k + 1)[1:]:
        b = sieve.centres[p % 4 == 3]
        if sieve.up_to is None or p <= sieve.up_to or p in listed:
            alive = [v for v in alive if (v - listed[p] if p in listed else 2 * v + b) % p]
    return list(alive)


@st.composite
def sieves(draw):
    k = draw(st.integers(2, 60))
    primes = draw(st.lists(st.sampled_from(primes_below(k + 1)), unique=True))
    classes = [(p, draw(st.integers(0, p - 1))) for p in primes if p > 2]
    centre = st.integers(-999, 999) | st.integers(-(10**30), 10**30)
    return certificate(k, draw(st.integers(0, 9 * k)), (draw(centre), draw(centre)), classes)


def add(store, elements, **more):
    intake = add_tuples(store._db.write(), [Submission("t", elements, source=SOURCE, **more)])
    assert intake.refusals == []
    return intake.arrivals[0]


def test_the_primes():
    for limit in range(2, 300):
        assert odd_primes(limit).tolist() == primes_below(limit + 1)[1:]
    assert len(odd_primes(10**6)) == 78498 - 1
    assert primes_between(2**32 - 101, 2**32).tolist() == [2**32 - d for d in (99, 65, 17, 5)]


@settings(max_examples=300)
@given(sieves())
def test_a_certificate_means_what_its_definition_says(sieve):
    expected = survivors(sieve)[: sieve.k]
    if len(expected) < sieve.k:
        with pytest.raises(NotAdmissibleError, match=f"too few .* {len(expected)} from"):
            verify(sieve)
        return
    verified = verify(sieve)
    assert (verified.first + verified.offsets).tolist() == expected
    assert survivors(verified.certificate) == verified.offsets.tolist()
    assert survivors(packing.mirror(verified.certificate)) == [
        expected[-1] - v for v in expected[::-1]
    ]


@pytest.mark.parametrize("k", [50, 4096, 4099, 140_001])
@pytest.mark.parametrize("segment", [1001, 2**28])
def test_the_sieve_in_segments_agrees_with_the_plain_one(monkeypatch, k, segment):
    sieve = replace(by_the_rule(k), classes=np.array([[3, 0], [5, 1], [odd_primes(k)[-1], 7]]))
    plain = verify(sieve)
    monkeypatch.setattr(check_certificate, "MAX_LISTED", 10)
    monkeypatch.setattr(segmented_sieve, "_SEGMENT_BYTES", segment)
    monkeypatch.setattr(segmented_sieve, "_COUNTED_BYTES", 100)
    monkeypatch.setattr(segmented_sieve, "_GROUP_SPAN", 2**16)
    last = plain.first + plain.diameter
    for diameter in (sieve.diameter, last):
        huge = verify(replace(sieve, diameter=diameter))
        assert (huge.first, huge.diameter, huge.offsets) == (plain.first, plain.diameter, None)
    assert plain.first > 0 and (verify(huge.certificate).first, huge.k) == (0, k)
    with pytest.raises(NotAdmissibleError, match=f"{k - 1} from 0"):
        verify(replace(sieve, diameter=last - 1))
    with pytest.raises(NotAdmissibleError, match="49, which is not a prime"):
        verify(replace(sieve, classes=np.array([[49, 0]])))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"diameter": 31}, "too few integers survive"),
        ({"classes": [(9, 1)]}, "9, which is not a prime"),
        ({"classes": [(4, 1)]}, "4, which is not a prime"),
        ({"classes": [(-3, 1)]}, "-3, which is not a prime"),
        ({"classes": [(2, 1)]}, "2, which is not an odd prime up to 10"),
        ({"classes": [(11, 1)]}, "11, which is not an odd prime up to 10"),
        ({"classes": [(3, 1), (5, 4), (3, 1)]}, "3 is listed twice"),
        ({"classes": [(3, 4)]}, "4 modulo 3 is out of range"),
        ({"classes": [(3, -2)]}, "-2 modulo 3 is out of range"),
        ({"centres": (22.0, 22)}, "has integers"),
        ({"up_to": 3}, "every class modulo 5"),
        ({"up_to": 5.0}, "has integers"),
        ({"up_to": -1}, "cannot be negative"),
        ({"up_to": 5, "classes": [(9, 1)]}, "9, which is not a prime"),
        ({"k": 4 * 10**9, "diameter": 10**11, "up_to": 10**8}, "would take too long"),
        ({"k": 1}, "k is from 2"),
        ({"k": 10**5000}, "k is from 2"),
        ({"diameter": -2}, "diameter is from 0"),
        ({"diameter": 10**17}, "diameter is from 0"),
        ({"k": 4 * 10**9, "diameter": 10**13}, "diameter is from 0"),
        ({"k": 4 * 10**9}, "no sieve leaves"),
        ({"k": 4 * 10**9, "diameter": 10**10}, "no sieve leaves"),
        ({"k": 10**9, "diameter": 3 * 10**10, "centres": (1, 10**30)}, "a centre is past"),
    ],
)
def test_a_false_certificate_is_refused_with_the_cause(change, reason):
    with pytest.raises(NotAdmissibleError, match=reason):
        check(certificate(**change))


@pytest.mark.parametrize("scale", [1, 11 * 13 * 17 * 19])
@pytest.mark.parametrize("shift", [0, -7, 10**30 + 1])
def test_a_witness_is_checked_for_the_elements_as_given(scale, shift):
    elements = [scale * e + shift for e in TEN]
    for p in (2, 3, 5, 7, 23):
        for r in range(p):
            if r in {e % p for e in elements}:
                with pytest.raises(NotAdmissibleError, match=f"wrong: .* {r} modulo {p},"):
                    verify(elements, witness=np.array([[p, r]]))
            else:
                assert verify(elements, witness=np.array([[p, r]])).k == 10


def test_a_prime_that_a_witness_leaves_out_is_searched():
    with pytest.raises(NotAdmissibleError, match="every class modulo 5"):
        verify([0, 2, 6, 8, 14], witness=np.array([[2, 1], [3, 1]]))
    with pytest.raises(NotAdmissibleError, match="9, which is not a prime"):
        verify(TEN, witness=np.array([[9, 1]]))
    with pytest.raises(NotAdmissibleError, match="witness is wrong"):
        verify(certificate(), witness=np.array([[3, 0]]))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_centres_of_a_bare_tuple_are_recognised(sign):
    made = verify(replace(by_the_rule(20_000), classes=np.array([[5, 0], [13, 2]])))
    found = verify(sign * made.offsets + 99)
    assert found.certificate.classes[:, 0].tolist() == [5, 13]
    witness = np.vstack(list(as_witness(found.certificate)))
    assert witness[:, 0].tolist() == primes_below(20_001)
    assert not any(r in found.offsets % p for p, r in witness[::50])


@pytest.mark.parametrize("form", ["elements", "certificate", "segments"])
def test_a_long_check_can_be_ended_and_stores_nothing(store, monkeypatch, form):
    sieve = by_the_rule(20_000)
    elements = verify(sieve).offsets if form == "elements" else sieve
    monkeypatch.setattr(watcher, "_PACE_SECONDS", 0)
    monkeypatch.setattr(check_certificate, "MAX_LISTED", 10 if form == "segments" else 10**7)

    def progress(done, total):
        assert 0 <= done < 1 == total
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        add_tuples(store._db.write(), [Submission("t", elements, source=SOURCE)], progress)
    assert store.status().tuples == 0


@pytest.mark.parametrize("k", [10, 3000, 60_000])
@pytest.mark.parametrize("mirrored", [False, True])
def test_a_certificate_and_its_elements_are_one_tuple(store, k, mirrored):
    store._db.write()
    empty = store.path.stat().st_size
    sieve = verify(by_the_rule(k)).certificate
    sieve = packing.mirror(sieve) if mirrored else sieve
    offsets = verify(sieve).offsets
    assert add(store, sieve).digest == identify(offsets).digest == packing.encode(offsets).digest
    assert not add(store, offsets).added
    assert store.best_tuple(k) == tuple(offsets.tolist())
    assert store.certificate(k).centres == sieve.centres
    digest = store.best_entry(k).digest
    assert identify(store._db.data().content(digest).offsets()).digest == digest
    assert store.verify().problems == ()
    assert store.path.stat().st_size - empty < 20_000


@pytest.mark.slow
def test_a_tuple_too_large_to_list_is_kept_as_its_certificate(store):
    k = 10_000_019
    sieve = replace(by_the_rule(k, h=-403788), classes=np.array([[5, 0], [k, 5]]))
    arrival, entry, kept = add(store, sieve, by="A"), store.best_entry(k), store.certificate(k)
    assert (entry.by, entry.diameter, entry.digest) == ("A", kept.diameter, arrival.digest)
    assert entry.first > 0 and kept.centres == (403789 + 2 * entry.first, 1 + 2 * entry.first)
    assert not add(store, packing.mirror(kept), by="A").added
    with pytest.raises(InputError, match="too large to list"):
        store.best_tuple(k)
    with boundsdb.open_store("other.db") as other:
        assert other.import_from(store.path).tuples == 1
        assert other.history(k) == store.history(k) and other.verify().problems == ()
    assert store.answer(k - 3).diameter == kept.diameter - 6
    half = store.certificate(k // 2)  # The larger primes no longer strike, so more survive.
    assert verify(half).diameter <= half.diameter < kept.diameter / 2
    assert store.answer(k // 2).diameter == half.diameter
    shown = cli_json("show", k)
    assert (shown["tuple"], shown["certificate"]["classes"]) == (None, kept.classes.tolist())
    assert "--format short-certificate" in cli("show", k).stdout


def test_a_tampered_certificate_fails_the_audit(store):
    add(store, by_the_rule(60_000))
    add(store, certificate())
    with closing(sqlite3.connect(store.path)) as connection:
        connection.executescript(
            "DROP TRIGGER certificates_no_update; UPDATE certificates SET centres = '[1, 5]'"
        )
    first, second = store.verify().problems
    assert "too few" in first and "witness is wrong" in second


def test_the_certificate_of_a_tuple_with_room_for_more_is_still_its_own(store):
    thinned = [e for i, e in enumerate(primes_past(1000)) if i % 100 != 50]
    add(store, thinned)
    assert survivors(content_of(store._db.data(), store.best_entry(990)).sieve()) != thinned
    assert survivors(store.certificate(990)) == thinned


@pytest.mark.parametrize("elements", [[0, 2, 12], [0, 2, 6 * 10**16]])
def test_the_certificate_of_a_very_poor_tuple_proves_its_bound(store, elements):
    add(store, elements)
    assert check(store.certificate(3)) == (3, 6)
    rows = np.vstack(list(content_of(store._db.data(), store.best_entry(3)).missed_classes()))
    assert rows.tolist() == [[2, 1], [3, 1]]
