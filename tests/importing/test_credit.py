"""Whose name goes on a result, who was first, and how the user's results stand."""

import json
import zipfile

import pytest

import boundsdb
from boundsdb._importing import own_tuple
from tests.helpers import SIX, TEN, lines, run, run_json, write
from tests.mirror import index_page
from tests.other_bundled_data import use_package

WIDE_TEN = [*TEN[:9], 42]


@pytest.fixture(autouse=True)
def _wide_bounds(monkeypatch):
    use_package(monkeypatch, published=dict.fromkeys(range(6, 13), 200))


@pytest.fixture
def alice():
    with boundsdb.open_store("alice.db") as opened:
        yield opened


def finders(store, k):
    return [entry.by for entry in store.history(k) if entry.digest]


def states(store, **options):
    return {each.k: each.state for each in store.status(**options).standings}


def dated(elements, by, date):
    return write(
        f"{by}{len(elements)}.json", json.dumps({"tuple": elements, "by": by, "date": date})
    )


def test_only_import_by_signs_what_came_by_a_merge(store, alice, monkeypatch):
    alice.add(TEN)
    monkeypatch.setenv("BOUNDSDB_BY", "Bob")
    told = run("import", "alice.db").stderr
    assert "import that store again with `--by NAME`" in told and "BOUNDSDB_BY" not in told
    for by in (None, "Bob"):
        (row,) = json.loads(store.export("json", k=10, by=by))
        assert (row["by"], row["tuple_by"], row["beat"]) == (None, None, None)
    assert "Signed 1 tuple" in run("import", "alice.db", "--by", "Alice").stdout
    assert store.import_from("alice.db", by="Bob").signed == 0 and finders(store, 10) == ["Alice"]
    alice.import_from(store.path, by="Bob")
    assert finders(alice, 10) == [None]


@pytest.mark.parametrize("how", ["variable", "flag", "earlier"])
def test_mine_leaves_out_what_others_found_and_a_letter_is_its_senders(
    store, alice, monkeypatch, how
):
    alice.add(TEN, by="Alice")
    store.import_bundled()
    store.add(SIX, by="Bob" if how == "earlier" else None)
    store.import_from("alice.db")
    flags = ["--by", "Bob"] if how == "flag" else []
    if how == "variable":
        monkeypatch.setenv("BOUNDSDB_BY", "Bob")
    assert [
        r["k"] for r in json.loads(run("export", "--mine", "--format", "json", *flags).stdout)
    ] == [6]
    assert run_json("status", *flags)["mine"] == 1
    run("export", "--new", "--k", "6,10", "-o", "new.zip", *flags)
    letter = " ".join(zipfile.ZipFile("new.zip").read("README.txt").decode().split())
    assert "With best regards, Bob --" in letter and "The finder at k = 10 is Alice." in letter


def test_a_user_with_no_name_owns_what_they_merge(store, alice):
    alice.add(TEN)
    store.import_from("alice.db")
    assert [bound.k for bound in store.bounds(mine=True)] == [10]


def test_a_start_that_is_a_record_is_signed_and_said_to_be_one(store):
    told = run("improve", "--start", write("t.txt", lines(TEN)), "--by", "A", "--iterations", 2)
    assert "Your start is A RECORD" in told.stdout and "found no record" not in told.stdout
    assert "Record: k = 10, diameter 32" in told.stderr and "export --mine" in told.stdout
    assert finders(store, 10) == ["A"]


def test_a_name_that_was_given_is_kept_though_it_is_the_login(store, monkeypatch):
    monkeypatch.setenv("LOGNAME", "ada")
    store.add(TEN, by="ada")
    assert json.loads(store.export("json", k=10))[0]["by"] == "ada"


@pytest.mark.parametrize("source", ["Alice10.json", "alice.db"])
def test_by_replaces_no_finder(store, alice, source):
    alice.import_from(dated(TEN, "Alice", "2020-01-01"))
    store.import_from(source, by="Bob")
    assert finders(store, 10) == ["Alice"]


def test_each_finding_of_a_tuple_is_kept_once(store, monkeypatch):
    for day in ("2020-01-01", "2020-01-02"):
        monkeypatch.setattr(own_tuple, "today", lambda day=day: day)
        store.add(TEN, by="A"), store.add(TEN, by="B"), store.add(TEN, by="B", method="by hand")
        store.import_from(write("t.txt", lines(TEN)), by="C")
        store.export("certificate", "t.json", k=10)
        store.import_from("t.json")
    assert finders(store, 10) == ["A", "B", "B", "C"] and store.answer(10).by == "A"
    store.import_from(dated(TEN, "B", "2019-01-01"))
    assert (store.answer(10).by, store.answer(10).date) == ("B", "2019-01-01")


def test_the_same_file_with_a_name_signs_its_tuple(store):
    store.import_from(write("t.txt", lines(TEN)))
    assert store.import_from("t.txt", by="A").signed == 1 and finders(store, 10) == ["A"]


@pytest.mark.parametrize(
    "options", [{"method": "primes"}, {"from_scratch": True, "iterations": 50}]
)
def test_a_run_that_only_ties_is_in_the_history(store, options):
    for by in ("A", "B"):
        store.improve("9..11", by=by, seed=1, **options)
    store.improve("9..11", by="C", seed=1, **options)
    assert all(set(finders(store, k)) == {"A", "B", "C"} for k in (9, 10, 11))
    assert store.replay(10, run=3).same and store.answer(10).by == "A"


def publish(mirror, *rows):
    """Each is a tuple, its finder and its date."""
    mirror.pages["/"] = index_page((len(t), t[-1], date, by, "") for t, by, date in rows)
    for t, *_ in rows:
        mirror.pages[f"/tuples/admissible_{len(t)}_{t[-1]}.txt"] = lines(t).encode()


@pytest.mark.parametrize(("date", "first"), [("2021-01-01", "Me"), ("2019-01-01", "Rival")])
def test_the_earliest_date_has_the_credit_and_the_table_is_named_too(store, mirror, date, first):
    store.import_bundled()
    store.import_from(dated(TEN, "Me", "2020-01-01"))
    publish(mirror, (TEN, "Rival", date))
    assert "Your result is tied at k = 10 (published, by Rival)." in run("import").stdout
    bound, shown = store.answer(10), run("show", 10).stdout
    assert (bound.by, bound.tuple_by, bound.published_by) == (first, first, "Rival")
    assert f"First reached by {first}" in shown and f"Rival ({date})" in shown
    with boundsdb.open_store("other.db") as other:
        store.export("csv", "rows.csv", k=10)
        other.import_from("rows.csv")
        assert [(entry.by, entry.date) for entry in other.history(10)] == [("Rival", date)]


def test_a_claim_with_no_date_is_no_later_than_the_day_on_which_we_read_it(store, mirror):
    mirror.pages["/"] = index_page([(10, 32, "", "Paper", "")])
    store.import_from(mirror.url, tuples=False)
    store.add(TEN, by="Me")
    assert store.answer(10).by == "Paper"
    store.import_from(dated(TEN, "Earlier", "2020-01-01"))
    assert store.answer(10).by == "Earlier"


def test_each_result_is_reported_then_and_later(store, mirror):
    store.import_bundled()
    seven, eight = [0, 2, 8, 12, 14, 18, 20], [0, 2, 6, 12, 14, 20, 26, 30]
    for elements in (seven, eight, TEN[:9], WIDE_TEN):
        store.add(elements, by="Me")
    publish(mirror, (seven, "Me", ""), (TEN, "Rival", ""))
    told = [line for line in run("import").stdout.splitlines() if "Your result" in line]
    assert told == [
        "Your result is published at k = 7.",
        "Your result is overtaken at k = 10 (published, by Rival).",
    ]
    assert states(store) == {7: "published", 8: "record", 9: "record", 10: "overtaken"}
    assert all(line in run("status").stdout for line in told)


def test_a_part_of_a_rivals_tuple_overtakes_a_result(store, mirror):
    store.import_bundled()
    store.add([*TEN[:8], 42], by="Me")
    publish(mirror, (TEN, "Rival", ""))
    sentence = "Your result is overtaken at k = 9 (published for k = 10, by Rival)."
    assert sentence in run("import").stdout and sentence in run("status").stdout
    shown = run("show", 9).stdout
    assert "found by Rival" in shown and "Our" not in shown


def test_a_part_of_an_earlier_tuple_has_the_credit(store, alice):
    alice.import_from(dated(WIDE_TEN, "Alice", "2020-01-01"))
    store.add(TEN[:9], by="Bob")
    done = store.import_from("alice.db")
    bound = store.answer(9)
    assert (bound.by, bound.implied_from, bound.beat) == ("Alice", 10, None)
    assert states(store) == {9: "tied"} == {each.k: each.state for each in done.standings}


def test_a_diameter_that_the_table_raises_is_a_change_once(store, mirror):
    store.import_bundled()
    mirror.pages["/"] = index_page([(10, 204, "2020-01-01", "A", "")])
    told = run("import", "--no-tuples").stdout
    assert "changed at k = 10, by A" in told and "wider diameter" in told
    assert store.import_bundled(refresh=True, tuples=False).changes == []


def test_a_merge_warns_of_narrow_claims_and_can_be_retracted(store, alice, notes):
    alice.import_from(write("hopes.csv", "k,diameter\n10,36\n11,44"))
    store.add(WIDE_TEN, by="Bob")
    done = store.import_from("alice.db")
    assert "diameter 36 at k = 10 is narrower than every bound known (42)" in notes.text
    assert "alice.db has 2 such claims" in notes.text
    assert [(each.k, each.state) for each in done.standings] == [(10, "overtaken")]
    with boundsdb.open_store("third.db") as third:
        third.import_from(store.path)
        (source,) = store.retract("alice.db")
        assert source.claims == 2 and states(store) == {10: "record"}
        assert third.answer(10).published == 36
        third.import_from(store.path)
        assert third.answer(10).published is None
    store.import_from("alice.db")
    assert store.answer(10).published == 36
    store.import_from("hopes.csv")
    store.retract("alice.db")
    assert store.answer(10).published == 36


def test_a_merge_of_tuples_alone_is_a_source(store, alice):
    alice.add(TEN)
    store.import_from("alice.db")
    assert [each.tuples for each in store.retract("alice.db")] == [1]
    assert "merged from" in run("history", 10).stdout
