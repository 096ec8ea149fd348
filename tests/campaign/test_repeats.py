"""`prove --from-scratch`: a repeat says how far it has come, goes on, and compares its counts."""

import json
import shutil
import signal
import sqlite3
from contextlib import closing
from dataclasses import replace
from itertools import count

import llvmlite.binding as llvm
import numba
import pytest

import boundsdb
from boundsdb._store import run_records
from boundsdb._store.refutations.checkpoints import read_checkpoints
from boundsdb.solver.exhaustive import unit_search
from boundsdb.solver.exhaustive.question import Stretch
from boundsdb.solver.inputs_and_outputs import never_stop
from tests.campaign.test_prove import bare, run, totals
from tests.helpers import PUBLISHED, Notes
from tests.made_up_shares import add, cut_finely, proofs

UNITS = 8


@pytest.fixture
def proven(monkeypatch):
    """The default store, with k = 2..20 proven."""
    cut_finely(monkeypatch, UNITS)
    with bare("bounds.db") as store:
        store.prove("2..20")
        yield store


def stop_at(monkeypatch, call, run_unit=unit_search.run_unit):
    """Ctrl-C falls in that unit of the next run, which leaves a checkpoint of 1000 nodes."""
    calls = count(1)

    def stopping(question, unit, stop, cursor=0, every=False):
        if next(calls) != call:
            whole = run_unit(question, unit, never_stop())
            return whole._replace(nodes=whole.nodes - 1000 * bool(cursor))
        signal.raise_signal(signal.SIGINT)
        while not stop[0]:
            pass
        return Stretch(1, 1000, [])

    monkeypatch.setattr(unit_search, "prepare", lambda _: None)
    monkeypatch.setattr(unit_search, "run_unit", stopping)


def work_of(store, k):
    stored = store.refutations(k)
    return sum(each.units for each in stored), sum(each.nodes for each in stored)


def test_one_that_is_cut_short_says_so_and_goes_on(proven, monkeypatch):
    proven.prove("21..40")
    units, nodes = work_of(proven, 40)
    stop_at(monkeypatch, 4)
    said = run("prove", 40, "--from-scratch", "--workers", 1, code=130)
    assert f"THE REPEAT IS INCOMPLETE: 3 of {units} units" in said
    assert "H(40)" not in said and f" {nodes} " not in said and "finished" not in said
    assert len(read_checkpoints(proven._db.read())) == 1

    rest = proven.prove(40, from_scratch=True)
    assert (rest.units, rest.units_left, rest.results[0].nodes) == (units - 3, 0, nodes)
    assert rest.repeat == boundsdb.Repeat(units, units, 0, units, (), True, True)
    said = run("prove", 40, "--from-scratch")
    assert f"{units} units of work, which needed no branching" in said and "H(40) = 186" in said
    assert f"The counts of nodes equal the earlier ones, in {units} units." in said


def test_one_that_runs_out_of_time_has_not_finished(proven):
    said = run("prove", 20, "--from-scratch", "--time", "0.000001")
    assert "INCOMPLETE: 0 of" in said and "stopped" in said and "finished" not in said


@pytest.mark.parametrize("through", ["b.db", "b.xz"])
def test_it_goes_on_in_parts(proven, through):
    units, _ = work_of(proven, 20)
    shutil.copy(proven.path, "b.db")
    with boundsdb.open_store("b.db") as b:
        assert b.prove(20, from_scratch=True, part="2/2").repeat.done == units // 2
        b.export("refutations", "b.xz")
    for done in (units // 2, 0):
        first = proven.prove(20, from_scratch=True, part="1/2")
        assert (first.units, first.units_left, first.repeat.complete) == (done, units // 2, False)
    assert proven.import_from(through).units == units // 2
    said = run("prove", 20, "--from-scratch")
    assert "and 0 units of work" in said and f"{units // 2} were imported" in said
    assert f"equal the earlier ones, in {units} units" in said
    assert proven.prove(20, from_scratch=True).units == units


def test_it_rests_on_the_bounds_that_the_first_search_had(monkeypatch):
    with bare("bounds.db") as store:
        alone = store.prove(20).results[0]
        store.prove("2..19")
        repeat = store.prove(20, from_scratch=True).repeat
    assert alone.optimal and repeat.agrees and repeat.compared == repeat.units > 0


def test_one_that_counts_other_nodes_fails(proven):
    first = proofs(proven).active(20)[0].share
    add(proven, [replace(first, run="b", nodes=[*first.nodes[:-1], 10**9])], "imported")
    said = run("prove", 20, "--from-scratch", code=1)
    assert f"DISAGREES: unit {UNITS - 1} of k = 20, diameter {first.layout.diameter}" in said
    assert "DIFFER in 1 of" in said and "equal the earlier ones" not in said


def test_a_first_search_has_nothing_to_compare(published):
    said = run("prove", "2..9", "--from-scratch")
    assert "No earlier count is stored" in said and "equal the earlier ones" not in said


def test_a_search_records_its_machine(proven):
    (machine,) = proven.refutations(20)[0].machines
    assert f"Numba {numba.__version__}, LLVM {llvm.llvm_version_info[0]}." in machine
    assert llvm.get_host_cpu_name() in machine and machine in run("history", 20)


@pytest.mark.parametrize(
    "damage", ["cursor = cursor | 4", "nodes = 7", "unit = 7", "ends = '['", "seconds = x'00'"]
)
def test_a_damaged_checkpoint_is_noticed_and_its_unit_starts_again(proven, monkeypatch, damage):
    with bare("other.db") as store:
        store.prove("2..19")
        stop_at(monkeypatch, 2)
        store.prove(20, workers=1)
        with closing(sqlite3.connect(store.path)) as connection, connection:
            assert connection.execute(f"UPDATE checkpoints SET {damage}").rowcount == 1
        assert "checkpoints is damaged" in store.verify().problems[0]
    with boundsdb.open_store("other.db", heard := Notes()) as store:
        store.prove(20)
        assert "Found 1 damaged checkpoint" in heard.text and store.verify().problems == ()
        assert totals(store) == totals(proven)


@pytest.mark.parametrize(
    ("ks", "part", "warns"),
    [("19..25", (1, 1), True), ("20", (1, 2), True), ("20", (2, 2), False), ("21", (1, 1), False)],
)
def test_two_runs_on_the_same_units_are_told_of_each_other(published, notes, ks, part, warns):
    run_records.start_run(published._db.write(), "A", "exhaustive", ks, 0, {"part": part})
    published.prove(20, part="1/2")
    assert ("Run 1 is also proving k = 20" in notes.text) == warns


def test_it_says_when_it_has_done_what_was_asked(published):
    said = run("prove", 20, "--until", PUBLISHED[20] - 4)
    assert "That is all that was asked" in said and "goes on" not in said
    assert json.loads(run("prove", 20, "--until", PUBLISHED[20] - 4, "--json"))["units_left"] == 0
