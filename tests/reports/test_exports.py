import csv
import json
import os
import re
import sys
from pathlib import Path

import pytest

import boundsdb
from boundsdb import InputError, UsageError
from boundsdb._bounds import chosen_rows
from boundsdb._cli.bounds_table import print_bounds
from boundsdb._core.bound_records import COLUMNS
from boundsdb._reports.text_tables import as_folded_table, as_table
from tests.helpers import SHOWN, TEN, cli, lines, posix, primes_past, run, write

PROVEN = "# A008407\n1 0\n2 2\n3 6\n4 8\n"


def test_csv_and_json_have_the_promised_fields(filled):
    expected = {"k": 10, "diameter": 32, "verified": 32, "published": 36, "improvement": 4}
    expected |= {"optimal": False, "by": SHOWN, "date": None, "method": None, "run": None}
    expected |= {"lower": 26, "lower_from": "split of published"}
    expected |= {"optimal_by": None, "implied_from": None, "verified_for_release": None}
    expected |= {"upper_from": "tuple", "upper_file": None, "lower_by": None, "lower_file": "t.csv"}
    expected |= {"published_as_of": None, "published_file": "t.csv", "beat": None}
    expected |= {"tuple_by": SHOWN, "published_by": "A", "published_date": None}
    assert json.loads(filled.export("json", new=True)) == [expected]
    header, row = csv.reader(filled.export("csv", k="10..99").splitlines())
    assert header == list(expected)
    assert row == ["10", "32", "32", "36", "4", "no", "'" + SHOWN, "", "", "", *row[10:]]
    assert row[10:] == ["26", "split of published", "", "", "", "tuple", *row[16:]]
    assert row[-3:] == ["'" + SHOWN, "A", ""]


@pytest.mark.parametrize("format", ["csv", "tsv", "table", "markdown", "json"])
def test_the_columns_can_be_chosen(filled, format):
    text = run("export", "6,10", "--format", format, "--columns", "diameter, k").stdout
    assert text == filled.export(format, k="6,10", columns=["diameter", "k"])
    if format == "json":
        assert json.loads(text) == [{"diameter": 16, "k": 6}, {"diameter": 32, "k": 10}]
    else:
        assert re.findall(r"\w+", text) == ["diameter", "k", "16", "6", "32", "10"]


@pytest.mark.parametrize(
    ("format", "columns", "cause"),
    [
        ("csv", "k,width", "no column 'width'.*diameter"),
        ("csv", "", "no column ''"),
        ("csv", [], "no column ''"),
        ("csv", 5, "no column '5'"),
        ("csv", "k,provenance", "no column 'provenance'"),
        ("json", "k,k", "named twice"),
        ("html", "k", "html takes no --columns"),
        ("tuples", "k", "tuples takes no --columns"),
    ],
)
def test_columns_that_make_no_sense_are_refused(filled, format, columns, cause):
    with pytest.raises(UsageError, match=cause):
        filled.export(format, "out", columns=columns)
    assert not Path("out").exists()


@pytest.mark.parametrize(("format", "columns"), [("markdown", None), ("csv", "few")])
def test_a_reader_gets_few_columns_and_a_note_of_what_is_trusted(filled, notes, format, columns):
    header = re.findall(r"\w+", filled.export(format, new=True, columns=columns).splitlines()[0])
    assert header == ["k", "lower", "diameter", "published", "improvement", "by"]
    assert "taken on trust from t.csv at k = 10" in notes.text


def test_a_terminal_gets_the_same_few_as_far_as_they_fit(bundled, capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    few = ["k", "lower", "diameter", "published", "improvement", "by", "date"]
    for width, columns, header in ((300, None, few), (50, None, few[:5]), (50, "run", ["run"])):
        monkeypatch.setenv("COLUMNS", str(width))
        print_bounds(bundled.bounds("3427,4254"), columns)
        first, *rows = capsys.readouterr().out.splitlines()
        assert (first.split(), len(rows)) == (header, 2)


def test_a_range_has_a_row_for_each_k(bundled, monkeypatch):
    monkeypatch.setattr(chosen_rows, "_ROWS_AT_ONCE", 600)
    rows = bundled.bounds("5001..6500")
    assert [row.k for row in rows] == list(range(5001, 6501))
    assert rows[::250] == [bundled.answer(row.k) for row in rows[::250]]


def test_a_row_does_not_depend_on_how_many_are_asked_for(published):
    published.add(primes_past(1200))
    assert published.bounds("2..1200")[98] == published.answer(100)
    assert published.answer(100).verified > published.answer(100).diameter
    assert published.status().wider == 1  # Such parts are not counted, or written unasked.
    published.export("tuples", "out")
    written = {int(path.name.split("_")[1]) for path in Path("out").iterdir()}
    assert 1200 in written and 100 not in written


@pytest.mark.filterwarnings("error")
def test_a_range_past_the_limit_says_so(filled, notes, monkeypatch):
    with monkeypatch.context() as lowered:
        lowered.setattr(chosen_rows, "MAX_ROWS_NAMED", 9)
        assert [row.k for row in filled.bounds("2..10")] == list(range(2, 11))
        assert "are named" not in notes.text and len(filled.bounds("2..11")) == 5
    assert [row.k for row in filled.bounds("2..100002")] == [2, 3, 4, 6, 10]
    assert "Over 100000" in notes.text
    with boundsdb.open_store() as unwatched:
        assert [row.k for row in unwatched.bounds("2..100002", new=True)] == [10]
        with pytest.warns(UserWarning, match="Over 100000"):
            unwatched.bounds("2..100002")


def test_text_stays_text(filled):
    assert "\x1b" not in filled.export("table")
    row = filled.export("markdown", new=True, columns="all").splitlines()[2]
    assert row.count("|") == len(COLUMNS) + 1 and not set(row) & set("<>*[]\\$")
    assert "input{x}" not in filled.export("latex")


@pytest.mark.parametrize(
    "format",
    [
        "csv",
        "tsv",
        "json",
        "markdown",
        "table",
        "bfile",
        "submission",
        "tuples",
        "tuples-json",
        "certificate",
    ],
)
def test_our_own_export_does_not_publish_our_records(filled, format):
    filled.export(format, "out", k="2..10", unproven=True)
    assert not filled.import_from("out").failures
    assert [bound.k for bound in filled.bounds(new=True)] == [10]
    with boundsdb.open_store("other.db") as other:
        assert not other.import_from("out").failures
        assert {b.published for b in other.bounds(10)} <= {36, None}
        if format in ("csv", "tsv", "json", "markdown", "table"):
            listed = None if format == "markdown" else "A"  # Its few columns lack `published_by`.
            assert [(b.published, b.by) for b in other.bounds("2,10")] == [(2, "-A"), (36, listed)]


def test_a_bfile_holds_proven_rows_unless_asked(published):
    text = published.export("bfile")
    assert text.startswith(PROVEN) and text.endswith("342 2328\n")
    assert published.export("bfile", k=343, unproven=True).endswith("upper bounds.\n343 2340\n")


def test_a_bfile_has_no_gap_and_is_never_empty(published, notes):
    assert published.export("bfile", k="3,4,6,10").splitlines()[1:] == ["3 6", "4 8"]
    assert "ends at k = 4. Rows left out: 2." in notes.text
    for options, cause in (({"k": 400}, "--unproven"), ({"k": 50, "new": True}, "no tuple is")):
        with pytest.raises(InputError, match=cause):
            published.export("bfile", "b.txt", **options)
    assert not Path("b.txt").exists()


def test_a_bfile_is_ascii_and_says_if_it_starts_late(store, notes):
    store.import_from(write("résumé.csv", "k,diameter\n2,2\n3,6\n4,8"))
    text = store.export("bfile", unproven=True)
    assert text.isascii() and r"r\xe9sum\xe9.csv" in text and "starts at" not in notes.text
    store.export("bfile", k="3..4", unproven=True)
    assert "starts at k = 3" in notes.text


def test_a_bfile_has_no_long_line(store):
    ks = range(3000, 4000)
    rows = lines(f"{k},{10 * k + k % 2 * 12}" for k in [*ks, 4000])
    store.import_from(write("t.csv", "k,diameter\n" + rows))  # Each odd k has an implied bound.
    text = store.export("bfile", k=ks, unproven=True)
    assert max(map(len, text.splitlines())) < 1000
    with boundsdb.open_store("other.db") as other:
        other.import_from(write("b008407.txt", text))
        assert [bound.k for bound in other.bounds()] == list(ks[::2])


def test_an_output_holds_what_its_suffix_says(filled):
    filled.export(output="x.TSV", k=2)
    assert Path("x.TSV").read_text().splitlines()[1].split("\t")[:4] == ["2", "2", "2", "2"]
    refused = [(None, name) for name in ("x.xlsx", "x.ods", "x.yaml", "x.csv.gz", "x.csv.xz")]
    for format, name in [*refused, ("csv", "x.xlsx"), ("csv", "x.tsv"), ("json", "x.zip")]:
        with pytest.raises(UsageError, match=Path(name).suffix):
            filled.export(format, name)
        assert not Path(name).exists()


@posix
@pytest.mark.parametrize("name", ["/dev/fd/{}", "link"])
def test_an_output_that_is_an_open_stream_is_appended_to(published, name):
    with write("log", "earlier\n").open("a") as log:
        Path("link").symlink_to(f"/dev/fd/{log.fileno()}")
        published.export("bfile", name.format(log.fileno()), k="2..4")
        log.write("later\n")
    assert Path("log").read_text() == f"earlier\n{PROVEN}later\n"


@posix
def test_standard_output_by_its_name_keeps_the_log(published):
    with write("log", "earlier\n").open("a") as log:
        cli("export", "2..4", "--format", "bfile", "--output", "/dev/stdout", stdout=log)
    assert Path("log").read_text() == f"earlier\n{PROVEN}"


@pytest.mark.parametrize("width", [30, 80, 300])
def test_a_table_on_a_terminal_breaks_only_between_words(width):
    header = ["k", "diameter", "by", "beat", "how"]
    rows = [[3340375663, 76731049724, "A. Name", None, "rals-2016 with seed 12345678901234 " * 3]]
    text = as_folded_table(header, rows, width)
    assert max(map(len, text.splitlines())) <= width
    words = text.replace(";", "").split()
    assert [word for word in words if word.strip(":") not in [*header, "-"]] == [
        word for cell in rows[0] if cell for word in str(cell).split()
    ]
    assert (text == as_table(header, rows)) == (width == 300)


def test_tuples_are_in_the_sites_format(filled):
    filled.export("tuples", "out", new=True)
    assert {p.name: p.read_text() for p in Path("out").iterdir()} == {
        "admissible_10_32.txt": lines(TEN)
    }


def test_the_sites_tuples_export_byte_for_byte(store, shared):
    samples = list((shared / "samples").glob("admissible_*"))
    store.import_bundled(k=[int(path.name.split("_")[1]) for path in samples])
    store.import_from(*samples)
    store.export("tuples", "out")
    assert all(Path("out", path.name).read_bytes() == path.read_bytes() for path in samples)


def test_a_failed_write_leaves_the_old_file(filled, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write("out/table.csv", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        filled.export(output="out/table.csv")
    assert [path.read_text() for path in Path("out").iterdir()] == ["old"]
