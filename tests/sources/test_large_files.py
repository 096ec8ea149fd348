"""Certificates, witnesses, arrays, compressed files, and long lists."""

import bz2
import gzip
import io
import json
import lzma
import pickle

import numpy as np
import pytest

from boundsdb import InputError
from boundsdb._core import limits
from boundsdb._importing.verify_files import check_files
from boundsdb._sources import read_paths
from boundsdb._sources.basics import counts
from boundsdb._sources.choose_reader import read_document
from boundsdb._sources.forms import long_arrays
from tests.helpers import ROOT, SIX, TEN, lines, primes_below, write

CERTIFICATE = {
    "certificate": 1,
    "k": 10,
    "diameter": 32,
    "centres": {"1": 22, "3": 22},
    "classes": [],
}
LONG = list(range(-1000, 200_000, 6))


def verdicts(content, witness=None):
    path = write("file", json.dumps(content) if isinstance(content, dict | list) else content)
    witness = witness and str(write("witness.csv", witness))
    return [v.reason or (v.k, v.diameter) for v in check_files([str(path)], False, witness)]


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def test_a_certificate_is_imported_as_its_tuple(store):
    done = store.import_from(write("c.json", json.dumps(CERTIFICATE | {"by": "A", "h": 5})))
    assert (done.claims, done.tuples, done.failures) == (0, 1, [])
    assert store.best_tuple(10) == tuple(TEN) and store.best_entry(10).by == "A"
    shown = {"k": 10, "diameter": 30, "verified": 32, "published": None, "tuple": None}
    assert verdicts(shown | {"certificate": CERTIFICATE}) == [(10, 32)]
    assert verdicts([CERTIFICATE, {"proof": CERTIFICATE | {"diameter": 35}}]) == [(10, 32)] * 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"certificate": 3}, "format 3"),
        ({"certificate": True}, "must be an integer, and is true"),
        ({"certificate": None}, "must be an integer"),
        ({"certificate": ...}, "lacks the field `certificate`"),
        ({"classes": ...}, "lacks the field `classes`"),
        ({"centres": ..., "classes": ...}, "lacks the field `centres`"),
        ({"k": 10.0}, "k must be an integer, and is 10.0"),
        ({"diameter": "32"}, 'diameter must be an integer, and is "32"'),
        ({"centres": [22, 22]}, 'the keys "1" and "3"'),
        ({"centres": {"1": 22, "3": False}}, "a centre must be an integer"),
        ({"classes": {"3": 1}}, "a list of pairs"),
        ({"classes": [[3, 1, 1]]}, "a pair of integers"),
        ({"classes": [[3, True]]}, "a pair of integers"),
        ({"classes": [[3, 10**30]]}, "out of range"),
        ({"classes": [[3, 3]]}, "out of range"),
        ({"classes": [[9, 1]]}, "not a prime"),
        ({"k": 10**30}, "k is from 2 to"),
        ({"diameter": 10**17}, "diameter is from 0 to"),
        ({"diameter": 30}, "too few integers survive"),
    ],
)
def test_a_bad_certificate_is_refused_and_claims_nothing(change, cause):
    fields = {name: item for name, item in (CERTIFICATE | change).items() if item is not ...}
    (reason,) = verdicts(fields)
    assert cause in reason


@pytest.mark.parametrize("indent", [None, 1])
def test_many_classes_are_read_as_few_are(monkeypatch, indent):
    classes = [[p, p // 2] for p in primes_below(70_000)]
    content = json.dumps(CERTIFICATE | {"classes": classes, "by": "A"}, indent=indent)
    for damage, cause in (("69997.5", "pair of integers"), ("69 997", "not valid JSON")):
        with pytest.raises(InputError, match=cause):
            read_document("c", content.replace("69997", damage).encode())
    monkeypatch.setattr(counts, "MAX_JSON_BRACKETS", 9)
    (found,) = read_document("c", content.encode()).tuples
    assert found.elements.classes.tolist() == classes and found.by == "A"


@pytest.mark.parametrize(
    ("witness", "result"),
    [
        ("prime,missing_residue\n2,0\n3,0\n5,0\n", (6, 16)),
        ("\ufeffTitle\r\nMissing residue;Prime;note\r\n0;5;x\r\n\r\n", (6, 16)),
        ("missing_residue,prime\n0,3\n", (6, 16)),
        ("prime,missing_residue\n", (6, 16)),
        ("prime,missing_residue\n3,2\n", "an element is 2 modulo 3"),
    ],
)
def test_a_witness_is_for_the_elements_as_given(witness, result):
    (verdict,) = verdicts(lines(e + 7 for e in SIX), witness)
    assert verdict == result or result in verdict


def test_a_bad_witness_stores_nothing(store):
    path = write("t.txt", lines(SIX))
    for witness, cause in (
        ("2,1\n3,2\n", "needs the header"),
        ("prime,missing_residue\n2,1\n3,\n", "line 3"),
        ("prime,missing_residue\n3,0\n", "the witness is wrong"),
    ):
        done = store.import_from(path, witness=write("w.csv", witness))
        assert done.tuples == 0 and cause in done.failures[0]
    assert "cannot read it" in store.import_from(path, witness="none.csv").failures[0]
    assert store.import_from(path, witness=write("w.csv", "p,r\n3,2")).tuples == 1


def test_a_witness_in_a_folder_is_skipped(store):
    write("in/w.csv", "prime,missing_residue\n2,1\n3,2\n")
    done = store.import_from(write("in/t.txt", lines(SIX)).parent)
    assert (done.claims, done.tuples, done.failures) == (0, 1, [])


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_any_file_may_be_compressed(pack):
    for content in (lines(TEN).encode(), json.dumps(CERTIFICATE).encode(), npy(TEN)):
        assert verdicts(pack(content)) == [(10, 32)]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_is_bounded_and_must_be_whole(monkeypatch, pack):
    assert "cannot" in verdicts(pack(lines(TEN).encode())[:-9])[0]
    monkeypatch.setattr(read_paths, "MAX_FILE_BYTES", 2**20)
    assert "limit of 1 MB" in verdicts(pack(b"0\n" * 2**20))[0]


class Bomb:
    def __reduce__(self):
        return write, ("unpickled", "")


def test_arrays(tmp_path):
    column, huge = np.array([TEN], ">i2").T, np.array(TEN, np.uint64) + np.uint64(2**63)
    assert verdicts(npy(column)) == verdicts(npy(huge)) == [(10, 32)]
    for content, cause in (
        (npy(np.array([Bomb()])), "never unpickled"),
        (pickle.dumps(Bomb()), "not a text file"),
        (npy([0.0, 2.5]), "holds float64"),
        (npy([[0, 2], [6, 8]]), "shape (2, 2)"),
        (npy(TEN)[:-1], "cut short"),
        (npy(TEN)[:20], "header"),
        (npy(TEN).replace(b"(10,), }" + b" " * 12, b"(10000000000000,), }"), "limit of"),
    ):
        assert cause in verdicts(content)[0]
    assert not (tmp_path / "unpickled").exists()


@pytest.mark.parametrize(
    "content",
    [
        lines(LONG),
        lines(LONG).replace("\n", "\r\n").encode("utf-16"),
        "# from a search\nA title, k = 33500\n" + ", ".join(map(str, LONG)) + "\n",
        "H :=\n" + str(LONG).replace("4,", "4,\n"),
        json.dumps({"k": len(LONG), "offsets": LONG, "by": "A"}, indent=1),
        lines(f"{e:.18e}" for e in LONG),
        lines(map(float, LONG)),
    ],
    ids=range(7),
)
def test_a_long_list_is_read_in_bulk(monkeypatch, content):
    monkeypatch.setattr(limits, "MAX_TOKENS", 200)
    monkeypatch.setattr(counts, "MAX_NUMBERS", 200)
    data = content if isinstance(content, bytes) else content.encode()
    (found,) = read_document("t", data).tuples
    assert found.elements.tolist() == LONG and found.k in (None, len(LONG))


def test_long_files_of_other_shapes_read_as_short_ones_do():
    def read(content, gaps=False):
        return [list(t.elements) for t in read_document("t", content.encode(), gaps).tuples]

    mixed = LONG[1::2] + LONG[::2]
    assert read(" ".join(map(str, mixed))) == [mixed]
    assert read(lines(LONG) + "\n" + lines(LONG)) == [LONG, LONG]
    assert read("6\n" * 50_000, gaps=True) == [list(range(0, 300_001, 6))]
    assert read(lines(e + 10**19 for e in LONG)) == [[e + 10**19 for e in LONG]]


@pytest.mark.parametrize("slip", ["1OOOO4", "100-004", "-", "100004.5"])
def test_a_slip_in_a_long_list_is_found(slip):
    content = lines(LONG).replace("\n100004\n", f"\n{slip}\n")
    assert "line 16835" in verdicts(content)[0]


def test_a_list_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_NUMBERS", 9999)
    monkeypatch.setattr(long_arrays, "MAX_NUMBERS", 9999)
    for content in (lines(LONG), {"tuple": LONG}):
        assert "limit of 9999" in verdicts(content)[0]


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_every_stream_of_a_compressed_file_counts(pack):
    first, second = (pack(lines(part).encode()) for part in (TEN[:4], TEN[4:]))
    assert verdicts(first + second + bytes(8)) == [(10, 32)]
    for at in (0, 8 + len(second) // 3, len(second) - 6):
        damaged = second[:at] + bytes([second[at] ^ 255]) + second[at + 1 :]
        assert "cannot" in verdicts(first + damaged)[0]


@pytest.mark.parametrize("suffix", ["xz", "bz2"])
def test_a_damaged_second_stream_is_not_padding(suffix):
    content = (ROOT / f"tests/inputs/second-stream-damaged.txt.{suffix}").read_bytes()
    assert "cannot" in verdicts(content)[0]
