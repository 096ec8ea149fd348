"""Files of refutations that are false, damaged or built to cost much."""

import lzma
import random
import re
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from boundsdb import InputError
from boundsdb._sources import refutation_format
from tests.helpers import ROOT, cli, run, slow, write
from tests.made_up_shares import add, halving, lower, share

INPUTS = ROOT / "tests/inputs"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("one-unit.jsonl", "cuts that question into 256 units, not 1"),
        ("too-wide.jsonl", "serves diameters up to 3200"),
        slow("carriage-returns.jsonl.xz", "more lines than the limit"),
    ],
)
def test_one_that_no_search_wrote_is_refused(store, name, cause):
    assert cause in store.import_from(INPUTS / name).failures[0] and store.refutations() == []


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"search_version": 2}, "no version 2"), ({"up_to": 13}, "primes up to 11, not 13")],
)
def test_a_cut_is_that_of_a_known_version(store, change, cause):
    odd = replace(share(20, 38), layout=share(20, 38).layout._replace(**change))
    assert cause in store.import_from(write("r.xz", refutation_format.pack([odd]))).failures[0]


@pytest.mark.parametrize("faulty", [share(3, 3202), share(3, 4, done=3, units=2)])
def test_one_that_an_older_release_took_does_not_count_and_fails_the_audit(store, faulty):
    add(store, [faulty], "bundled", "a file")
    with closing(sqlite3.connect(store.path)) as connection:
        connection.executescript(
            "DROP TRIGGER shares_no_update; DROP TRIGGER shares_only_grow;"
            "UPDATE shares SET origin = 'imported'"
        )
    store.close()
    assert (lower(store, 3), store.refutations()[0].state) == (4, "faulty")
    assert "from a file: the search" in store.verify().problems[0]
    with pytest.raises(InputError, match="retracted or faulty"):
        store.recheck(3)
    store.retract("a file")
    assert store.verify().problems == ()


@pytest.mark.parametrize(
    "start", ['{"shares":1,"runs":1,"refutations":1}', '# Mine\n{"refutations":1,"shares":1}']
)
def test_one_that_was_edited_is_not_read_as_tuples(store, start):
    done = store.import_from(write("r.jsonl", f'{start}\n{{"k":3,"ends":[0,2,6]}}\n'))
    assert done.tuples == 0 and "not that of a file of refutations" in done.failures[0]


def test_other_json_with_a_field_of_that_name_is_read_as_tuples(store):
    done = store.import_from(write("t.json", '{"k": 3, "refutations": 0, "tuple": [0, 2, 6]}'))
    assert not done.failures and store.best_tuple(3) == (0, 2, 6)


def test_what_rests_on_an_import_says_so_everywhere(store):
    add(store, halving(8))
    store.import_from(write("r.xz", refutation_format.pack(halving(9)[-1:])))
    store.prove("2..9")
    assert "not run here, taken on trust from r.xz, H(9) = 30" in run("prove", 9).stdout
    assert "By exhaustive search" not in run("prove", 9).stdout
    assert "H(9) = 30, taken on trust from r.xz" in run("patterns", 9).stderr
    assert re.search("none is missing.*r.xz", run("patterns", 11).stderr)
    assert "r.xz at k = 9" in run("improve", 9).stderr
    assert store.export("bfile", k="2..9").endswith("\n8 26\n")
    bfile = store.export("bfile", k="2..9", unproven=True)
    assert "of boundsdb: k = 2..8\n# Taken on trust from r.xz: k = 9" in bfile


@pytest.mark.slow
def test_the_page_calls_no_imported_search_ours(published):
    add(published, halving(9), "imported")
    published.retract(1)  # The published table, which would prove these rows by itself.
    published.add([0, 2, 6, 8, 12, 18, 20, 26, 30])
    page = published.export("html", k=9)
    assert "imported search" in page and "taken on trust from" in page


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (3 << 29, 3 << 29))
    resource.setrlimit(resource.RLIMIT_CPU, (150, 150))


def costly():
    """Each is a few kilobytes of xz."""
    head = b'{"refutations":1,"runs":%d,"shares":%d}\n'
    named = b'{"run":"%s","by":"%s","version":"0.3.0"}\n'
    row = lzma.decompress(refutation_format.pack([share(3, 4)])).splitlines(keepends=True)[-1]
    start = head % (1, 120) + named % (b"x", b"y")
    yield start + row.replace(b"[10]", b'"%s"' % (b"1" * 2_000_000)) * 120
    yield start + row.replace(b"[10]", b"[" * 100_000) * 10
    yield start + row.replace(b"[10]", b"[%s0]" % (b"999," * 80_000)) * 120
    yield start + row.replace(b'"1"', b'"%s"' % (b"f" * 2_000_000)) * 120
    yield start + row.replace(b'"units":1', b'"units":%d' % 2**4000) * 120
    yield start + row[:-1] + b" " * 200_000_000
    yield start + b"\n" * 200_000_000
    yield head % (1, 400_000) + named % (b"x" * 9999, b"y" * 9999) + row * 400_000
    yield head % (999_999_999, 999_999_999)


def mutated(chance, content):
    pieces = [b"null", b"-1", b"0", b"1e999", b"true", b'""', b"[]", b"{}", b"9" * 30, b'"\\ud800"']
    for _ in range(chance.randint(1, 3)):
        values = [*re.finditer(rb'(?<=[:\[,])(\d[\d.]*|"[^"]*"(?!:)|\[[\d,]*\])', content)]
        start, end = chance.choice(values).span()
        if chance.random() < 0.2:
            start = chance.randrange(len(content))
            end = start + chance.randrange(40)
        new = chance.choice([*pieces, chance.choice(values)[0], chance.randbytes(2)])
        content = content[:start] + new + content[end:]
    return content


@pytest.mark.parametrize("rounds", [150, slow(3000)])
def test_a_mutated_file_is_taken_whole_or_refused(store, rounds):
    chance = random.Random(rounds)
    sound = [replace(each, machine="A processor", in_open_repeat=True) for each in halving(8)]
    sound = lzma.decompress(refutation_format.pack(sound))
    for number in range(rounds):
        write(f"files/{number}.jsonl", mutated(chance, sound))
    said = cli("import", "files", code=1, preexec_fn=capped)
    assert rounds / 2 < len({*re.findall(r"Refused \S*?(\d+)\.jsonl", said.stderr)}) < rounds
    assert not [each for each in store.verify().problems if "different nodes" not in each]
    assert store.refutations() and store.export("refutations", "again.xz") == ""


@pytest.mark.slow
def test_costly_files_are_dealt_with_under_a_cap_on_memory_and_time(store):
    """Time that grew as the square of the rows would pass the cap many times over."""
    Path("files").mkdir()
    for number, content in enumerate(costly()):
        write(f"files/{number}.jsonl.xz", lzma.compress(content, preset=0))
    for name in ("carriage-returns", "repeated-rows"):
        shutil.copy(INPUTS / f"{name}.jsonl.xz", "files")
    said = cli("import", "files", code=1, preexec_fn=capped)
    assert (
        "this added 1." in " ".join(said.stdout.split())
        and f"Refused: {number + 2}." in said.stdout
    )
