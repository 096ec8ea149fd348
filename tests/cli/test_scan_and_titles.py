"""`--scan` on `verify` and `import`, and what a verdict names as passed over."""

import boundsdb
from tests.helpers import cli, cli_json, run, run_json, write
from tests.sources.reading import INPUTS

PROSE = "As in [1, 2, 5],\ntake H = {0, 2, 6, 8, 12}."


def test_verify_reports_each_run_by_itself():
    assert "--scan" in cli("verify", write("a.md", PROSE), code=1).stdout
    found = cli_json("verify", "a.md", "--scan", code=1)
    assert [(each["source"], each["admissible"]) for each in found] == [
        ("a.md, line 1, from 1 to 5", False),
        ("a.md, line 2, from 0 to 12", True),
    ]
    assert [each.k for each in boundsdb.verify_files("a.md", scan=True)] == [None, 5]


def test_import_stores_the_runs_that_pass(store):
    done = cli("import", write("a.md", PROSE), "--scan", code=1)
    assert "line 1, from 1 to 5" in done.stderr and "line 2, from 0 to 12" in done.stdout
    assert [(bound.k, bound.verified) for bound in store.bounds()] == [(5, 12)]


def test_an_unchecked_list_is_named_in_every_form_of_the_verdict():
    path = write("t.json", '{"tuple": [0, 2, 6], "primes": [2, 3], "seconds": 1}')
    assert [each.unchecked for each in boundsdb.verify_files(path)] == [("primes",)]
    assert [each["unchecked"] for each in run_json("verify", path)] == [["primes"]]
    assert "  Not checked: primes.\n" in run("verify", path).stdout


def test_only_an_import_needs_the_date(store):
    stamped = write("t.json", '{"tuple": [0, 2, 6, 8, 12], "date": 1798761600}')
    for path in (INPUTS / "doubtful-date.csv", stamped):
        assert [each.diameter for each in boundsdb.verify_files(path)] == [12]
        done = store.import_from(path)
        assert done.tuples == 0 and "write YYYY-MM-DD" in done.failures[0]


def test_a_title_is_named(store, notes):
    path = write("t.txt", "My best\n0 2 6")
    assert [each.title for each in boundsdb.verify_files(path)] == ["My best"]
    assert "'My best'" in cli("verify", path).stdout
    assert store.import_from(path).tuples == 1 and "'My best'" in notes.text
