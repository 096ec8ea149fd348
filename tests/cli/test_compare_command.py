"""`boundsdb compare`: its formats, its files, Ctrl-C, and a cluster."""

import csv
import json
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

import boundsdb
from boundsdb._core.comparison_records import ROW_COLUMNS
from boundsdb._reports.comparison_plot import excess_of_methods
from boundsdb._reports.comparison_tables import as_text
from tests.helpers import NASTY, SHOWN, SIX, finish, posix, primes_past, run, start, write

SMALL = ("compare", "--k", "50,60", "--method", "rals", "--method", "primes", "--runs", 2)
SMALL += ("--iterations", 200, "--seed", 1)


def test_the_table():
    header, first, second, *others = map(str.split, run(*SMALL).stdout.splitlines())
    assert header[:6] == ["k", "method", "runs", "best", "mean", "successes"]
    assert first[:10] == ["50", "rals", "2", "246", "246.0", "2", "1.00", "0.34", "to", "1.00"]
    assert second[:4] + second[-3:] == ["50", "primes", "1", "260", "-", "246", "246"]
    assert len(others) == 2 and not any(Path().iterdir())


def test_csv_and_json_have_every_field():
    as_json = json.loads(run(*SMALL, "--format", "json").stdout)
    as_csv = [*csv.DictReader(run(*SMALL, "--format", "csv").stdout.splitlines())]
    assert tuple(as_json[0]) == tuple(as_csv[0]) == ROW_COLUMNS
    assert [row["mean"] for row in as_json] == [float(row["mean"]) for row in as_csv]
    assert (as_json[1]["seconds_to_success"], as_csv[1]["seconds_to_success"]) == (None, "")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("t.csv", "\n50,primes,1,260,260.0,0,"),
        ("t.json", '{"k": 50, "method": "primes", "runs": 1,'),
        ("t.md", "| 50 | primes | 1 | 260 | 260.0 | 0 |"),
        ("t.tex", "\n50 & primes & 1 & 260 & 260.0 & 0 &"),
    ],
)
def test_a_suffix_chooses_the_format(name, words):
    assert run("compare", 50, "--method", "primes", "-o", name).stdout == ""
    assert words in Path(name).read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--format", "html"), "there is no format 'html': choose from table, csv"),
        (("-o", "t.html"), "a comparison is no .html file"),
        (("-o", "t.xlsx", "--format", "csv"), "no .xlsx file"),
        (("-o", "missing/t.csv"), "there is no folder missing"),
        (("-o", "."), "it is a folder"),
        (("-o", "t.csv", "--each-run", "./t.csv"), "the same file"),
        (("--each-run", "missing/t.csv"), "cannot write missing"),
        (("--each-run", "s.db"), "is a store"),
        (("-o", "s.db"), "is a store"),
    ],
)
def test_a_bad_output_is_refused_before_the_runs(options, words):
    write("s.db", b"SQLite format 3\0")
    with pytest.raises(boundsdb.BoundsError, match=words):
        run("compare", 50, "--time", "1h", *options)
    assert [*Path().iterdir()] == [Path("s.db")]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs /dev/full")
def test_the_table_is_printed_if_its_file_cannot_be_written():
    done = finish(start("compare", 50, "--method", "primes", "-o", "/dev/full"), code=1)
    assert "\n50,primes,1,260," in done.stdout and "cannot write /dev/full" in done.stderr


@pytest.fixture
def nasty_rows():
    def fail(k, rng):
        raise ValueError(NASTY)

    return boundsdb.compare([5, 6], {NASTY: lambda k, rng: SIX[:k], "_fails": fail}, runs=1)


def test_a_name_stays_text(nasty_rows):
    first, second, *_ = csv.DictReader(as_text(nasty_rows, "csv").splitlines())
    assert first["method"] == "'" + SHOWN and second["failures"] == "1"
    markdown, latex = as_text(nasty_rows, "markdown"), as_text(nasty_rows, "latex")
    assert "failures | error |" in markdown and not set("<*[\\$\x1b") & set(markdown)
    assert {line.count("|") for line in markdown.splitlines()} == {15}
    assert "\\input{" not in latex and "\\bad" not in latex and "$" not in latex


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdflatex")
def test_a_long_and_wide_latex_table_fits_its_pages(nasty_rows):
    write("t.tex", as_text(nasty_rows + boundsdb.compare("2..90", "primes"), "latex"))
    line = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    log = subprocess.run(line, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log and "Output written" in log


def test_the_plot_has_each_methods_excess_against_k(nasty_rows):
    figure = excess_of_methods(boundsdb.compare([5, 6], "primes") + nasty_rows)
    drawn = [line.get_xydata().tolist() for line in figure.axes[0].lines[1:]]
    excess = [[5, primes_past(5)[-1] - 12], [6, primes_past(6)[-1] - 16]]
    assert drawn == [excess, [[5, 0], [6, 0]], []]
    names = [text.get_text() for text in figure.legends[0].get_texts()]
    assert names == ["primes", SHOWN[:45] + "...", "_fails (no tuple)"]


def test_a_picture_is_drawn_and_the_table_is_printed_too():
    printed = run("compare", "50,5000", "--method", "primes", "-o", "t.svg", "--format", "csv")
    assert "\n5000,primes,1,50840," in printed.stdout
    assert "<!-- primes -->" in Path("t.svg").read_text()


@posix
def test_ctrl_c_prints_what_is_done():
    options = "--iterations", 20, "--runs", 10**6, "--each-run", "runs.csv", "--format", "json"
    process, runs = start("compare", 300, *options), Path("runs.csv")
    while process.poll() is None and not (runs.exists() and runs.read_text().count("\n") > 3):
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    (row,) = json.loads(finish(process, 130).stdout)
    assert 3 <= row["runs"] == runs.read_text().count("\n") - 1
