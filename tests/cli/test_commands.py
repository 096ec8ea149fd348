import json
from pathlib import Path

import pytest

import boundsdb
from boundsdb._core.k_specs import parse_k
from tests.helpers import (
    PUBLISHED_CSV,
    TEN,
    claim_wide_bounds,
    cli,
    cli_json,
    lines,
    run,
    run_json,
    write,
)


def test_the_main_job():
    assert "4999 published diameters" in run("import", PUBLISHED_CSV).stdout
    summary = cli_json("improve", "--k", "48..50", "--until", "published", "--seed", 1)
    assert summary["run"] == 1 and summary["search_seconds"] > 0
    shown = run_json("show", 50)
    assert (shown["verified"], shown["by"], len(shown["tuple"])) == (246, "Engelsma", 50)
    assert "k = 50, diameter 246" in run("verify", "-", input=json.dumps(shown)).stdout
    assert run_json("history", 50)["history"][0]["origin"] == "claim"
    assert run_json("runs")[0]["status"] == "finished"
    assert run_json("status")["published_as_of"] == "2026-11-27"
    assert run_json("verify", "--store")["ok"]
    assert "the same tuple" in run("replay", 50).stdout
    assert (
        run("export", "--k", 50).stdout.splitlines()[1]
        == "50,246,246,246,,yes,Engelsma,2013-06-27,,,246,published,source,,,tuple,,Engelsma,,"
        "2026-11-27,,,,Engelsma,2013-06-27"
    )
    for line, expected in (
        ("show 50", "proven"),
        ("history 50", "rals"),
        ("runs", "48..50"),
        ("status", f"{run_json('status')['level']} equal; 0 wider"),
    ):
        assert expected in run(*line.split()).stdout


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("show 50", "H(50) = 246"),
        ("show 50..54", "53       264"),
        ("show 6000", "a part of a verified tuple for k = 6110"),
        ("show 6000", "boundsdb improve --k 6000"),
        ("show 73807570", "boundsdb import --bundled --k 73807570"),
        ("history 50", "bundled"),
        ("export --k 50", "50,246,246,246"),
        ("plot excess --k 2..60 --output out/excess.png", ""),
    ],
)
def test_with_no_store_the_bundled_data_answers(line, expected):
    Path("out").mkdir()
    done = run(*line.split())
    assert expected in done.stdout and done.stderr.count("this is the bundled data") == 1
    assert list(Path().iterdir()) == [Path("out")]


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("--db bounds.db show 50", None),
        ("status --db bounds.db", None),
        ("export", "bounds.db"),
        ("runs", None),
        ("verify --store", None),
    ],
)
def test_a_store_that_is_needed_or_named_must_exist(line, named):
    with pytest.raises(boundsdb.StoreError, match="no store at"):
        run(*line.split(), env={"BOUNDSDB_DB": named})
    assert not list(Path().iterdir())


def test_the_store_can_be_named_before_or_after_the_command():
    run("import", write("t.txt", lines(TEN)), "--db", "a.db")
    assert run_json("--db", "a.db", "show", 10)["tuple"] == TEN
    assert run("-h").stdout == run("--help").stdout and "--db" in run("show", "-h").stdout


def test_a_store_without_the_published_figures_says_so(store):
    store.import_from(write("t.txt", lines(TEN)))
    assert all("lacks the published" in run(*line).stderr for line in (["status"], ["show", 10]))
    store.import_bundled(k=50, tuples=False)
    assert run("status").stderr == run("show", 10).stderr == ""


def test_a_larger_tuple_implies_a_bound(filled):
    assert (filled.answer(8).diameter, filled.answer(8).implied_from) == (26, 10)
    shown = run_json("show", 5)
    assert (shown["diameter"], shown["implied_from"], shown["verified"]) == (12, 6, 12)
    assert "Upper bound   None is known" in run("show", 11).stdout
    assert "no upper bound is known at k = 11..12" in run("show", "11..12", code=1).stderr


def test_no_number_is_split_at_80_columns():
    listed = run("show", 1000, env={"COLUMNS": "80"}).stdout.split("\n\n")[2].splitlines()
    assert 76 < max(map(len, listed)) <= 80
    assert [int(word) for line in listed for word in line.split()] == run_json("show", 1000)[
        "tuple"
    ]


@pytest.mark.parametrize("spec", ["2..4000000000", "4..4000000000:2,3", range(2, 4 * 10**9)])
def test_a_vast_spec_selects_but_is_never_listed(filled, spec):
    assert [bound.k for bound in filled.bounds(spec)][-4:] == [3, 4, 6, 10]
    assert filled.import_from(write("u.txt", "0 2 6"), k=spec).tuples == 1
    with pytest.raises(boundsdb.UsageError, match="narrow the spec"):
        parse_k(spec)


def test_a_stream_that_ends_too_soon_is_named(monkeypatch):
    def status(_, by):
        raise EOFError("Ran out of input")

    monkeypatch.setattr(boundsdb.Store, "status", status)
    with pytest.raises(boundsdb.InputError, match="Ran out of input"):
        run("status")


def test_the_summary_separates_found_from_stored(store, nothing_bundled):
    claim_wide_bounds(store, [10, 11])
    store.import_from(write("t.txt", lines(TEN)))
    done = cli("improve", "--k", "10,11", "--iterations", 20, env={"BOUNDSDB_DB": "bounds.db"})
    assert "records at 1 of 2 values of k" in done.stdout and "2 narrower" in done.stdout
    assert "no record" in run("improve", "--k", "10,11", "--iterations", 20).stdout
    assert "Record: k = 11" in done.stderr and "\x1b" not in done.stderr


def test_verify_reads_standard_input():
    assert "modulo 3" in cli("verify", "-", stdin="0 2 4", code=1).stdout
    (verdict,) = cli_json("verify", "--gaps", stdin="2 4")
    assert (verdict["admissible"], verdict["k"], verdict["diameter"]) == (True, 3, 6)


def test_one_bad_source_fails_the_import_but_not_the_others(store):
    assert "missing.txt" in cli("import", "missing.txt", write("t.txt", "0 2"), code=1).stderr
    assert store.best_tuple(2) == (0, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "improve --k 2..99999999999",
        "improve --k 2..4000000000",
        "improve",
        "export --format x",
        "show 1",
        "plot landscape",
        "import x --bundled",
    ],
)
def test_wrong_usage_exits_2_even_under_a_memory_cap(line):
    resource = pytest.importorskip("resource")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    assert "Error" in cli(*line.split(), code=2, preexec_fn=cap).stderr


@pytest.mark.parametrize("line", ["--help", "show 10", "export"])
def test_reading_never_loads_numba(store, line):
    store.import_from(write("t.txt", lines(TEN)))
    imported = cli(*line.split(), env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "typer" in imported and "numba" not in imported
