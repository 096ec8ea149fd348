"""What an import takes from the site, what it trusts, and what it says has changed."""

import base64
import gzip
import json

import pytest

import boundsdb
from boundsdb._importing import from_site
from tests.helpers import PUBLISHED, SIX, TEN, lines, run, run_json, write
from tests.mirror import index_page
from tests.other_bundled_data import use_package


def publish(mirror, *rows):
    """Each row is a tuple, the diameter that is claimed for it, and its finder."""
    mirror.pages["/"] = index_page((len(t), d, "2026-12-01", by, "") for t, d, by in rows)
    mirror.pages |= {f"/tuples/admissible_{len(t)}_{d}.txt": lines(t).encode() for t, d, _ in rows}
    mirror.requests.clear()


def test_a_plain_import_fetches_the_index_and_only_narrower_tuples(store, mirror, monkeypatch):
    mirror.pages["/"] = index_page((k, d, "", "A", "") for k, d in PUBLISHED.items())
    assert not store.import_bundled(k="990..1010", refresh=True).failures
    assert [path for path, _ in mirror.requests] == ["/"]
    use_package(monkeypatch, published={6: 16, 10: 36})
    with boundsdb.open_store("other.db") as other:
        other.add(SIX), other.add([*TEN[:9], 42])
        publish(mirror, (SIX, 16, "A"), (TEN, 32, "B"))
        assert other.import_bundled(refresh=True).tuples == 1
        assert mirror.fetched() == ["/tuples/admissible_10_32.txt"]
        other.import_from(mirror.url)
        assert mirror.fetched()[1:] == ["/tuples/admissible_6_16.txt"]


def test_it_says_what_changed_and_what_became_of_the_users_results(store, mirror, monkeypatch):
    use_package(monkeypatch, published={3: 8, 6: 30, 10: 60, 11: 70})
    store.import_bundled()
    store.add(SIX), store.add([*TEN[:9], 42])
    publish(mirror, ([0, 2, 6], 6, "A"), (SIX, 16, "Me"), (TEN, 32, "A"))
    told = run("import").stdout.splitlines()
    assert "k = 3,10, by A" in told[-4] and "k = 6, by Me" in told[-3]
    assert told[-2:] == [
        "Your result is published at k = 6.",
        "Your result is overtaken at k = 10 (published, by A).",
    ]
    assert "changed" not in run("import").stdout


def test_each_figure_keeps_the_date_on_which_it_was_read(store, mirror, monkeypatch):
    monkeypatch.setattr(from_site, "today", lambda: "2027-01-02")
    store.import_bundled(k="2500,4254,35265")
    mirror.pages["/"] = index_page([(2500, PUBLISHED[2500], "", "", ""), (4254, 39014, "", "", "")])
    store.import_bundled(k="2500..2510", refresh=True, tuples=False)
    dates = {bound.k: bound.published_as_of for bound in store.bounds("2500,4254,35265")}
    assert dates == {2500: "2027-01-02", 4254: "2026-11-27", 35265: "2026-11-27"}
    assert store.status().published_as_of == "2026-11-27"
    assert "as of 2027" not in store.export("latex", k=4254, new=True)
    assert "2026-11-27" not in store.export("latex", k=2500, new=True)


@pytest.mark.parametrize("served", [[0, 2, 4, *TEN[3:]], [0, *TEN[2:]], [*TEN[:9], 42]])
def test_a_claim_whose_tuple_fails_does_not_count(store, mirror, notes, monkeypatch, served):
    use_package(monkeypatch, published={10: 60})
    store.import_bundled()
    store.add([*TEN[:9], 42])
    publish(mirror, (TEN, 32, "A"))
    good = mirror.pages["/tuples/admissible_10_32.txt"]
    mirror.pages["/tuples/admissible_10_32.txt"] = lines(served).encode()
    (failure,) = store.import_bundled(refresh=True).failures
    assert "claim does not count" in failure and "count as published" not in notes.text
    mirror.pages["/"] += b"\n"  # Nor does it count in a later copy of the index, or after a merge.
    store.import_from(mirror.url, tuples=False)
    with boundsdb.open_store("other.db") as other:
        other.import_from(store.path)
        for each in (store, other):
            assert [(b.diameter, b.published) for b in each.bounds(new=True)] == [(42, 60)]
    assert "DOES NOT COUNT" in run("history", 10).stdout
    mirror.pages["/tuples/admissible_10_32.txt"] = good
    assert not store.import_bundled(refresh=True).failures
    assert (store.answer(10).published, store.answer(10).by) == (32, "A")


def test_a_tuple_that_does_not_arrive_says_nothing_against_its_claim(store, mirror):
    publish(mirror, (SIX, 16, "A"), (TEN, 32, "A"))
    mirror.pages["/tuples/admissible_6_16.txt"] = b"<html>Down for maintenance</html>"
    del mirror.pages["/tuples/admissible_10_32.txt"]
    assert len(store.import_from(mirror.url).failures) == 2 == store.status().published


def test_a_password_is_used_and_kept_nowhere(store, mirror, monkeypatch):
    publish(mirror, (SIX, 16, "A"), (TEN, 32, "A"))
    del mirror.pages["/tuples/admissible_10_32.txt"]
    mirror.pages["/?key=SECRET"] = (302, {"Location": mirror.url}, b"")
    url = mirror.url.replace("//", "//name:SECRET%21@") + "?key=SECRET"
    monkeypatch.setenv("BOUNDSDB_SOURCE_URL", url)
    said = [run("import", url, code=1), run("import", "--k", "6,10")]
    assert mirror.logins == {"Basic " + base64.b64encode(b"name:SECRET!").decode()}
    for faulty in (url.replace("%21", "/"), url.replace("%21", "#"), url.replace("?", "none?")):
        said.append(run("import", faulty, code=1))
    said += [run("sources"), run("history", 6), run("retract", url)]
    assert "SECRET" not in "".join(each.output for each in said) + json.dumps(run_json("show", 6))
    assert b"SECRET" not in store.path.read_bytes()


def test_what_rests_on_an_imported_table_names_it_and_is_not_proven(published):
    published.import_from(
        write("mine/hopes.csv", "k,diameter,optimal\n343,2340,yes\n9000,88000,no")
    )
    for k in (343, 685):
        assert published.answer(k).lower_file == "hopes.csv"
        assert "hopes.csv" in run("show", k).stdout.splitlines()[0]
    assert not published.answer(343).is_proven and published.answer(342).is_proven
    assert published.answer(8999).upper_file == published.answer(9000).published_file == "hopes.csv"
    assert published.answer(343).published_file is None
    assert "hopes.csv" in run("densest", 2339).stdout
    assert published.status().optimal_imported == published.status().optimal - 341 > 0
    done = run("export", "--format", "bfile")
    assert done.stdout.endswith("\n342 2328\n") and "hopes.csv" in done.stderr
    assert "hopes.csv: k = 343\n" in published.export("bfile", k="2..343", unproven=True)


def test_a_file_that_repeats_the_published_table_is_not_rested_on(store):
    store.import_from(
        write("copy.csv", "k,diameter,by,date,optimal\n50,246,Engelsma,2013-06-27,yes")
    )
    assert not store.answer(50).is_proven
    store.import_bundled(k=50, tuples=False)
    assert store.answer(50).is_proven and store.answer(50).published_as_of == "2026-11-27"


def test_what_rests_on_imported_refutations_names_their_file(store):
    with boundsdb.open_store("theirs.db") as theirs:
        theirs.import_bundled(k=10)
        theirs.export("refutations", "theirs.jsonl.xz")
    store.import_from("theirs.jsonl.xz")
    store.add(TEN)
    assert (store.answer(9).optimal, store.answer(9).lower_file) == (True, "theirs.jsonl.xz")
    assert all("theirs.jsonl.xz" in run(name, 9).stdout for name in ("show", "prove"))
    with pytest.raises(boundsdb.InputError, match="no chosen k is proven"):
        store.export("bfile", k=9)


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"Please try later.",
        gzip.compress(lines(TEN).encode())[:-9],
        b"0\n2\n6\n",
        b"503",
        lines(TEN).encode()[:-2],
    ],
)
def test_only_a_whole_list_can_void_a_claim(store, mirror, body):
    publish(mirror, (TEN, 32, "A"))
    mirror.pages["/tuples/admissible_10_32.txt"] = body
    (failure,) = store.import_from(mirror.url).failures
    assert "does not count" not in failure and store.answer(10).published == 32


def test_the_tuple_of_a_void_claim_is_fetched_again_though_it_only_ties(store, mirror):
    store.import_bundled(k=10)
    publish(mirror, ([0, 2, 4, *TEN[3:]], 32, "A"))
    assert "does not count" in store.import_from(mirror.url).failures[0]
    publish(mirror, (TEN, 32, "A"))
    store.import_bundled(k=10, refresh=True)
    assert len(mirror.fetched()) == 1 and not any(entry.fault for entry in store.history(10))
