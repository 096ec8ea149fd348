"""No export holds a secret, replaces a store, or lets a name act as a formula."""

import base64
import csv
import io
import json
import lzma
import re
import shutil
import socket
import sqlite3
import zipfile
import zlib
from contextlib import closing, suppress
from pathlib import Path

import pytest

import boundsdb
from boundsdb._reports.formats import FORMATS, FilePerK
from tests.helpers import ROOT, SIX, TEN, lines, primes_past, run, write
from tests.other_bundled_data import use_package


def opened(content):
    """The bytes, and all that is packed within them."""
    yield content
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            yield from opened(archive.read(name))
    for unpack in (lzma.decompress, zlib.decompress):
        with suppress(lzma.LZMAError, zlib.error):
            yield from opened(unpack(content))
    for text in re.findall(rb"[A-Za-z0-9+/]{40,}={0,2}", content):
        with suppress(ValueError):
            yield from opened(base64.b64decode(text))


def everything_exported(store, **options):
    folder = Path("out")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, format in FORMATS.items():
        store.export(name, folder / name, unproven=True, **options)
        assert (folder / name).is_dir() == isinstance(format, FilePerK)
    store.plot("excess", folder / "excess.svg")
    files = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    return {str(path): b"".join(opened(content)) for path, content in files.items()}


def test_no_format_holds_a_password_a_path_a_host_or_a_login(store, mirror, monkeypatch):
    use_package(monkeypatch, published=dict.fromkeys(range(2, 16), 400))
    for name in ("LOGNAME", "USER", "LNAME", "USERNAME"):
        monkeypatch.setenv(name, "Marker Login")
    monkeypatch.setattr(socket, "gethostname", lambda: "markerhost")
    # An earlier release stored an address whole, and credited a run to the login name.
    older = (ROOT / "tests/stores/0004.sql").read_text()
    older = older.replace(
        "'six.txt'", "'http://marker:marker@marker.example/marker/six.txt?marker'"
    )
    older = older.replace("'wrong.csv'", r"'C:\Users\marker\wrong.csv'")
    older = older.replace("'other.db'", "'/home/marker/other.db'").replace(
        "'localhost'", "'marker'"
    )
    older = older.replace("'boundsdb'", "'markerlogin'").replace("'A','0.3.0'", "'marker','0.3.0'")
    older += "UPDATE runs SET finder = 'Marker Login';"
    with closing(sqlite3.connect(store.path)) as connection:
        connection.executescript(older)
    store.import_bundled()
    store.improve(14, iterations=5)
    store.improve(15, iterations=5)
    store.prove(8)
    mirror.publish([30])
    store.import_from(mirror.url.replace("//", "//marker:marker@"))
    write("marker/claims.csv", "k,diameter,optimal\n21,84,yes\n22,500,yes")
    write("marker/mine.json", json.dumps({"tuple": primes_past(22)}))
    assert not store.import_from("marker").failures
    assert b"marker:marker" not in store.path.read_bytes()

    secrets = re.compile(b"marker|127.0.0.1|" + re.escape(Path.cwd().name.encode()), re.IGNORECASE)
    exported = everything_exported(store)
    assert {
        name: secrets.findall(text) for name, text in exported.items() if secrets.search(text)
    } == {}
    assert b"claims.csv" in exported[str(Path("out/csv"))]
    signed = {row["k"]: row["tuple_by"] for row in json.loads(store.export("json", by="A. Name"))}
    assert [signed[k] for k in (10, 14, 15, 30)] == ["B", "A. Name", "A. Name", "Engelsma"]


def test_a_finder_is_a_name_that_the_user_gave(store, monkeypatch):
    use_package(monkeypatch, published={10: 60, 11: 70, 12: 80})
    assert "--by NAME" in run("improve", 12, "--iterations", 5).stderr
    assert store.runs()[0].by is None and "--by NAME" in run("export", "--mine").stderr
    assert "--by NAME" not in run("export", "--mine", "--by", "A").stderr
    monkeypatch.setenv("BOUNDSDB_BY", "B")
    assert json.loads(store.export("certificate", k=12))["by"] == "B"
    assert store.improve(13, iterations=5).results[0].reached and store.best_entry(13).by == "B"
    store.import_from(
        write("a.txt", lines(SIX)), write("b.json", json.dumps({"tuple": TEN, "by": "C"}))
    )
    assert [store.history(k)[-1].by for k in (6, 10)] == ["B", "C"]


@pytest.mark.parametrize("name", ["bounds.db", "work", "other.sqlite3", "a.json", "a.png"])
def test_no_output_replaces_an_sqlite_file(filled, name):
    before = filled.path.read_bytes()
    write(name, before)
    for line in (
        ["export"],
        ["export", "--format", "json"],
        ["export", 10, "--format", "tuples"],
        ["plot"],
    ):
        with pytest.raises(boundsdb.UsageError, match="SQLite file"):
            run(*line, "-o", name)
    assert Path(name).read_bytes() == before


@pytest.mark.parametrize("name", ["bounds.db-journal", "other.db-wal", "other-shm"])
@pytest.mark.parametrize("format", ["csv", "tuples"])
def test_no_output_takes_the_name_of_a_journal(filled, name, format):
    with pytest.raises(boundsdb.UsageError, match="SQLite's own"):
        filled.export(format, name)
    assert not Path(name).exists()


def test_a_folder_that_keeps_a_wider_tuple_says_so(store, notes):
    store.add([*TEN[:9], 42]), store.add(SIX)
    store.export("tuples", "out")
    store.add(TEN)
    store.export("tuples", "out")
    assert (
        notes.text.endswith(": admissible_10_42.txt.\n")
        and Path("out/admissible_10_42.txt").exists()
    )


@pytest.mark.parametrize("name", ["A;=1+2;", "A, +1", 'A;"@B', "\uff1d1+2", "\uff20A", "-A;'B"])
@pytest.mark.parametrize("format", ["csv", "tsv"])
def test_a_name_is_no_formula_whatever_a_spreadsheet_splits_on(store, name, format):
    store.import_from(write("t.csv", "k,diameter\n10,32"), by=name)
    store.export(format, "out", k=10)
    text = Path("out").read_text("utf-8")
    for delimiter in ",;\t":
        for cell in [*csv.reader(text.splitlines(), delimiter=delimiter)][1]:
            assert not re.match(r'[ "]*[-=+@\uff1d\uff0b\uff0d\uff20]', cell)
    with boundsdb.open_store("other.db") as other:
        other.import_from("out")
        assert other.answer(10).by == name
