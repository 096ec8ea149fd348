"""Whatever becomes of the standard streams, a command does all of its work and tells the truth."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest

from boundsdb._cli.progress_display import Display
from tests.helpers import ROOT, TEN, lines, write

pytestmark = pytest.mark.skipif(os.name == "nt", reason="these need fork and a terminal")

# One Python pays for the imports. It forks for each command, and opens the streams as it would
# at its start: there is none for a closed descriptor, and a pipe is buffered.
SERVER = """
import ast, contextlib, gc, os, sys
os.environ.update(OPENBLAS_NUM_THREADS="1", TERM="xterm")
import boundsdb._cli.app
with contextlib.redirect_stdout(sys.stderr):
    boundsdb._cli.app.app(["verify", "--db", "no-such.db", "0", "2", "6"], standalone_mode=False)
gc.freeze()
for line in sys.stdin:
    folder, sys.argv[1:], targets = ast.literal_eval(line)
    if child := os.fork():
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        continue
    os.chdir(folder)
    for number, target in enumerate(targets):
        if target == "unread":
            reader, opened = os.pipe()
            os.close(reader)
        else:
            opened = os.open(target or os.devnull, os.O_RDWR | os.O_CREAT | os.O_NOCTTY)
        os.dup2(opened, number)
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        stream = open(number, "rww"[number], 1 if number == 2 else -1, closefd=False)
        setattr(sys, name, stream if targets[number] else os.close(number))
    boundsdb._cli.main()
"""


@pytest.fixture(scope="module")
def run():
    """A stream is a file's name, None if it is closed, or `unread` for a pipe with no reader."""
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", SERVER], cwd=ROOT, text=True, **pipes) as server:

        def ask(*arguments, stdin=os.devnull, stdout="out", stderr="err"):
            write("out", ""), write("err", "")
            request = str(Path.cwd()), arguments, (stdin, stdout, stderr)
            print(ascii(request), file=server.stdin, flush=True)
            code = int(server.stdout.readline())
            assert "Traceback" not in said() and "Exception" not in said(), said()
            return code

        yield ask


def said():
    return Path("out").read_text() + Path("err").read_text()


@pytest.mark.parametrize("gone", ["unread", None])
def test_a_check_that_fails_fails_with_no_reader(run, gone):
    for number in range(50):  # They fill a buffer long before the bad one is reached.
        write(f"in/{number:0200}.txt", lines(TEN))
    assert run("verify", "in", stdout=gone) == 0
    write("in/z.txt", "0 2 4")
    assert run("verify", "in", stdout=gone) == 1
    assert run("verify", "in/z.txt", "--json", stdout=gone, stderr=gone) == 1
    assert run("verify", "--nonsense", stdout=gone, stderr=gone) == 2


@pytest.mark.parametrize("gone", ["unread", None])
def test_an_import_goes_on_with_no_reader(run, filled, gone):
    write("a.txt", "0 2 4"), write("b.txt", "0 2 6 8 12")
    assert run("import", "a.txt", "b.txt", stdin=None, stdout=gone, stderr=gone) == 1
    assert list(filled.best_tuple(5)) == [0, 2, 6, 8, 12]
    assert run("verify", "--store", stdout=gone) == 0
    with closing(sqlite3.connect(filled.path)) as connection, connection:
        connection.execute("INSERT INTO tuples VALUES (99, ?, 3, 6, x'00')", ["0" * 32])
    assert run("verify", "--store", stdout=gone) == 1


def test_an_export_may_be_left_unread_but_not_lost(run, filled):
    assert run("export", stdout="unread") == 0
    assert run("export", "--format", "csv", "--output", "/dev/stdout", stdout="unread") == 0
    if Path("/dev/full").exists():
        assert run("export", stdout="/dev/full") == 1 and "No space" in said()
        assert run("export", "--output", "t.csv", stderr="/dev/full") == 0


def test_a_closed_input_is_an_empty_one(run):
    assert run("verify", stdin=None) == 1 and "empty" in said()


def test_no_name_acts_on_the_terminal(run, filled):
    name, shown = "a\x1b[2J\x9b\x07\u202e", "a\\x1b[2J\\x9b\\x07\\u202e"
    for command, code in (
        (("export", "--output", f"{name}.csv"), 0),
        (("verify", f"--{name}"), 2),
        (("status", name), 2),
        (("status", "--db", name), 1),
    ):
        assert run(*command) == code
        assert shown in said() and said().replace("\n", "").isprintable()


def test_the_bar_still_moves_the_cursor(run, filled):
    reader, terminal = os.openpty()
    assert run("verify", "--store", stderr=os.ttyname(terminal)) == 0
    os.close(terminal)
    seen = b""
    with suppress(OSError):
        while piece := os.read(reader, 4096):
            seen += piece
    os.close(reader)
    assert b"Verifying" in seen and b"\x1b[" in seen and b"\\x1b" not in seen


def test_a_finished_bar_does_not_linger(monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with closing(Display()) as display:
        display.progress("Verifying", 5, 5)
        display.progress("Compiling", 0, 0)
        assert [(task.description, task.total) for task in display._bar.tasks] == [
            ("Compiling", None)
        ]
        display.progress("Searching", 5, 5)
        display.note("Done")
        assert display._bar is None
