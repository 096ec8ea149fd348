"""Runs of integers in programs, logs and prose."""

import pytest

from boundsdb import InputError
from tests.helpers import SIX
from tests.sources.reading import FIVE, FOUR, INPUTS, THREE, lists, read, short

SEVEN = [*FIVE, 18, 20]

PLAIN = {
    "01-offsets-become-claim.json": [FIVE],
    "03-tuple-column-unchecked.csv": [FOUR, [0, 2, 4, 6, 10]],
    "07-wrong-span.txt": [FIVE],
    "22-index-column.csv": [[0, 4, 6, 10]],
    "23-numpy-scalars.txt": [THREE],
    "24-cp1251-name.json": [THREE],
    "mathematica-terminal.txt": [SEVEN],
}
SCANNED = {
    "06-indexed-tuple.txt": [SIX],
    "10-modulo.lean": [[0, 4, 6, 10, 12]],
    "12-log-lines.txt": [[0, 6, 4], [0, 8, 2, 6]],
    "13-lists-in-strings.json": [THREE, FOUR],
    "15-k-span-colon.txt": [FOUR, SIX],
    "18-p-plus.txt": [THREE],
    "25-blank-cell.csv": [[0, 2, 8, 12]],
    "admissible_5_12.py.txt": [FIVE, [2, 4, 6]],
    "and.txt": [FIVE],
    "citation.txt": [[1, 2, 5], FIVE],
    "count-line.txt": [SEVEN],
    "gp-records.gp": [FOUR, FOUR],
    "gp-transcript.txt": [FIVE],
    "greedy-bfile.txt": [[*SEVEN, 26]],
    "k-and-diameter-line.txt": [SEVEN],
    "log-with-counts.txt": [FOUR, [592, 34, 0, 0]],
    "magma-indexed-set.txt": [FIVE],
    "magma-literal.txt": [FIVE],
    "magma-universe.txt": [FIVE],
    "note.md": [FIVE],
    "numbered.md": [FOUR],
    "pairs-in-prose.md": [SIX],
    "pattern-and-starts.txt": [FOUR, [5, 11, 101, 191, 821]],
    "pattern-rows.txt": [[0, 2, 6], FOUR],
    "perl-qw.pl": [FIVE],
    "primorial-record.txt": [FOUR],
    "shifts.tex": [[0, 2, 6, 10]],
    "wrapped-array.ipynb": [FIVE, FIVE],
    "zero-padded.c": [[0, 2, 6], FOUR],
}


@pytest.mark.parametrize("name", PLAIN)
def test_files_that_need_no_scan(name):
    assert lists(INPUTS / name) == PLAIN[name]


@pytest.mark.parametrize("name", SCANNED)
def test_a_refusal_suggests_the_scan_that_finds_its_runs(name):
    with pytest.raises(InputError, match="--scan"):
        read(INPUTS / name)
    assert lists(INPUTS / name, scan=True) == SCANNED[name]


def test_two_integers_are_no_run():
    for scan in (False, True):
        with pytest.raises(InputError) as refusal:
            read(INPUTS / "interval-in-prose.txt", scan=scan)
        assert "--scan" not in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("2026-01-02 10:11:12,345 INFO found 0 4 6 (1,234 moves in 0.5 s)", [THREE]),
        ("rate 1.5e+00, 1.2E+15, 0 4 6", [THREE]),
        ("long h[3] = {0L, 4L, 6L};", [THREE]),
        ("def H := [8, 6,\n  2, 0] -- 0, 4, 6", [[8, 6, 2, 0], THREE]),
        ("x\n0 2 6\n8 12\n0 4 6", [FIVE, THREE]),
        ("> H\n[1] 0 2 6\n[4] 8 12", [FIVE]),
        ("offsets:\n  - 0\n  - 4\n  - 6", [THREE]),
        ("$\\{p - 4, p, p + 2\\}$", [[-4, 0, 2]]),
        ("take " + ", ".join(map(str, range(0, 600, 6))) + ".", [list(range(0, 600, 6))]),
    ],
    ids=short,
)
def test_what_a_run_is(content, expected):
    assert lists(content, scan=True) == expected


def test_each_run_is_named_by_its_line_and_its_ends():
    found = read("k = 9\nsee [1, 2, 5]\n\nH = 0, 2,\n6, 8", "admissible_9_30.txt", scan=True).tuples
    places = [each.label.removeprefix("admissible_9_30.txt, ") for each in found]
    assert places == ["line 2, from 1 to 5", "line 4, from 0 to 8"]
    assert {(each.k, each.diameter) for each in found} == {(None, None)}


def test_a_long_row_does_not_run_on_into_the_next():
    row = list(range(0, 600, 6))
    text = "".join(f"{k} {d} -> {' '.join(map(str, row))}\n" for k, d in [(100, 594), (700, 900)])
    assert lists(text, scan=True) == [row, row]


@pytest.mark.parametrize(
    "content",
    [INPUTS / "thin-space.tex", INPUTS / "narrow-space.txt", "0, 2, 6, 1{,}002"],
    ids=short,
)
def test_a_number_that_could_be_two_refuses_its_run(content):
    with pytest.raises(InputError, match=r"line 1: .* separators of thousands"):
        read(content, scan=True)
    assert lists("after 1\\,200 moves: 0 4 6", scan=True) == [THREE]


def test_runs_of_gaps():
    assert lists(INPUTS / "gap-rows.txt", gaps=True, scan=True) == [FIVE, [0, 4, 6, 10, 12]]
