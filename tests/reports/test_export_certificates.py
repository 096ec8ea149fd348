"""Certificates and witnesses as they are exported, and the submission's checker."""

import csv
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from boundsdb import InputError, UsageError
from boundsdb._core.records import Certificate
from boundsdb._reports import check, export_files, submission_zip, tuple_files
from tests.helpers import SHOWN, SIX, TEN, lines, primes_below, primes_past, write


def survivors(certificate):
    """The format's definition, as slow as it comes."""
    classes, centres = dict(certificate["classes"]), certificate["centres"]
    up_to = certificate.get("up_to", certificate["k"])
    return [
        v
        for v in range(0, certificate["diameter"] + 1, 2)
        if not any(
            v % p == classes[p] if p in classes else (2 * v + centres[str(p % 4)]) % p == 0
            for p in primes_below(certificate["k"] + 1)[1:]
            if p <= up_to or p in classes
        )
    ]


def test_a_certificate_gives_the_exported_tuple(filled):
    filled.export("certificate", "ten.json", k=10)
    certificate = json.loads(Path("ten.json").read_text())
    assert json.loads(filled.export("certificate", k=10)) == certificate
    assert [certificate[name] for name in ("certificate", "k", "by")] == [1, 10, SHOWN]
    assert survivors(certificate) == TEN


@pytest.mark.parametrize("sign", [1, -1])
def test_a_witness_names_a_missed_class_for_every_prime(store, sign, monkeypatch):
    monkeypatch.setattr(tuple_files, "_ROWS_A_PIECE", 7)
    store.import_from(write("t.txt", lines(sign * v + 1001 for v in primes_past(101))))
    header, *rows = csv.reader(store.export("witness", k=101).splitlines())
    assert header == ["prime", "missing_residue"]
    assert [int(p) for p, _ in rows] == primes_below(102)
    elements = store.best_tuple(101)
    assert all(int(r) in set(range(int(p))) - {v % int(p) for v in elements} for p, r in rows)
    assert set(survivors(json.loads(store.export("certificate", k=101)))) >= set(elements)


def test_several_k_go_to_a_folder(filled):
    filled.export("certificate", "out", k="6,10")
    filled.export("witness", "out", k=6)
    filled.export("tuples-json", "out", new=True)
    names = ["certificate_10_32.json", "certificate_6_16.json", "k10-w32.json", "witness_6_16.csv"]
    assert sorted(path.name for path in Path("out").iterdir()) == names
    assert survivors(json.loads(Path("out", names[1]).read_text())) == SIX
    record = json.loads(Path("out/k10-w32.json").read_text())
    assert record == {"k": 10, "tuple": TEN, "method": "not recorded"}
    with pytest.raises(UsageError, match="one k, or a folder"):
        filled.export("witness")
    with pytest.raises(InputError, match="no upper bound is known at k = 11"):
        filled.export("certificate", "eleven.json", k=11)


@pytest.mark.parametrize(
    ("format", "six"), [("tuples", "admissible_6_16.txt"), ("tuples-json", "k6-w16.json")]
)
def test_a_tuple_too_large_to_list_goes_as_its_certificate(filled, notes, monkeypatch, format, six):
    for module in (export_files, tuple_files):
        monkeypatch.setattr(module, "MAX_LISTED", 9)
    filled.export(format, "out", k="6,10")
    assert {path.name for path in Path("out").iterdir()} == {six, "certificate_10_32.json"}
    assert "as certificates: k = 10." in notes.text


def unpack_submission(store, **choice):
    store.export(output="new.zip", **choice)
    with zipfile.ZipFile("new.zip") as archive:
        archive.extractall("new")


def checked(*ks):
    line = [sys.executable, "-IS", "new/check.py", *ks]
    done = subprocess.run(line, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def test_a_submission_checks_itself(filled):
    unpack_submission(filled)
    code, said = checked()
    assert (code, said.splitlines()[-1][:6]) == (0, "1 of 1")
    assert checked("10") == (code, said)
    assert checked("6") == (1, "There is no tuple here for k = 6\n")
    write("new/tuples/admissible_10_32.txt", lines(TEN).replace("\n6\n", "\n4\n"))
    code, said = checked()
    assert code == 1 and "modulo 3" in said


def test_a_zip_serves_any_k(bundled, store):
    unpack_submission(bundled, k="50,8000")
    code, said = checked()
    assert code == 0 and "H(50) <= 246" in said
    assert f"H(8000) <= {bundled.answer(8000).diameter}" in said
    assert store.import_from("new.zip").failures == []
    assert [(e.diameter, e.by) for e in store.history(50) if e.origin == "claim"] == [(246, None)]
    assert store.answer(8000).published is None


def test_a_zip_names_the_k_that_have_no_tuple(published, notes):
    published.add(TEN)
    unpack_submission(published, k="10,11")
    assert "Left out k = 11" in notes.text and "1 of 1" in checked()[1]
    with pytest.raises(InputError, match="no tuple for k = 11"):
        published.export(output="none.zip", k=11)


@pytest.mark.parametrize("format", ["certificate", "short-certificate"])
def test_the_checker_takes_the_path_of_a_certificate(filled, format):
    write("new/check.py", Path(check.__file__).read_bytes())
    filled.export(format, "ten.json", k=10)
    code, said = checked("ten.json")
    assert (code, said.splitlines()[0]) == (0, "ten.json ok: H(10) <= 32")
    true = json.loads(Path("ten.json").read_text())
    for content, cause in (
        (json.dumps(true | {"diameter": 30}), "only 9 integers survive"),
        (json.dumps(true | {"k": 10.0}), "not an integer"),
        (lines(TEN), "no certificate"),
    ):
        code, said = checked("ten.json", str(write("other.json", content)))
        assert code == 1 and cause in said and "1 of 2" in said
    for words, cause in (([], "no summary.csv"), (["lost.json"], "cannot be read")):
        code, said = checked(*words)
        assert code == 1 and cause in said


def test_a_submission_of_a_certificate_alone_checks_itself(filled, monkeypatch):
    monkeypatch.setattr(submission_zip, "MAX_SHOWN", 9)
    unpack_submission(filled)
    assert not Path("new/tuples").exists() and checked()[0] == 0
    path = Path("new/certificates/certificate_10_32.json")
    true = json.loads(path.read_text())
    for change, cause in (
        ({"classes": [[3, 0]]}, "integers survive"),
        ({"diameter": 64}, "not for k = 10 and diameter 32"),
        ({"by": "another"}, "checksum"),
        ({"centres": None}, "cannot be read"),
    ):
        path.write_text(json.dumps(true | change))
        code, said = checked()
        assert code == 1 and cause in said


@pytest.mark.parametrize("segment", [1, 37, 2**29])
def test_the_checker_counts_exactly_in_any_segments(segment, monkeypatch):
    monkeypatch.setattr(check, "SEGMENT", segment)
    assert list(check.primes_up_to(69_999)) == primes_below(70_000)

    def text(diameter):
        sieve = Certificate(60, diameter, (-1847, 1), np.array([[5, 3], [13, 0]]))
        return b"".join(tuple_files.as_certificate(sieve))

    last = survivors(json.loads(text(2000)))[59]
    assert check.certificate_fault(text(last), 60, last) == ""
    assert check.certificate_fault(text(last - 1), 60, last - 1) == "only 59 integers survive"
