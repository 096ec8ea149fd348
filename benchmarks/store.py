"""What the store costs: at its usual size, at larger ones, and as a cluster's coordinator."""

import argparse
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

import boundsdb
from benchmarks.common import command, published_store, show
from boundsdb._bundled import bundled_tuples as bundled_tuples
from boundsdb._bundled.prebuilt_index import index
from boundsdb._campaign.improve.improve_options import make_options
from boundsdb._campaign.improve.parents import seeds_of
from boundsdb._campaign.improve.planner import Planner
from boundsdb._campaign.result_recorder import Recorder
from boundsdb._core.records import Certificate, Submission
from boundsdb._store import run_records
from boundsdb._store.intake import add_tuples
from boundsdb._store.open_and_upgrade import open_to_write
from boundsdb._store.store_dataset import StoreData
from boundsdb._verifier import verify
from boundsdb.solver.inputs_and_outputs import Find, Outcome, SieveCertificate

_AROUND_4000 = "3010..4989"
_LOOK_UPS = ("show 20011", "densest 200000", "status", "export --mine", "export 5001..50000")


def _as_sieve(found: Certificate) -> SieveCertificate:
    return SieveCertificate(found.k, found.diameter, found.centres, found.classes)


def _grow_tenfold(path: Path, bundled: list[Submission]) -> None:
    """Add nine more tuples for each k, by dropping inner elements of the larger ones."""
    with closing(open_to_write(path)) as database:
        for whole in bundled:
            checked = verify(whole.elements)
            assert checked.offsets is not None
            inner = range(1, min(10, checked.k - 1))
            parts = [np.delete(checked.offsets, range(1, n + 1)) for n in inner]
            fewer = replace(whole, k=None, witness=None)
            add_tuples(database, [replace(fewer, elements=part) for part in parts])


def _sizes(bundled: list[Submission]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "db")
        first = command(path, "import", "--bundled")
        print(f"import --bundled: {first.seconds:.1f} s, {first.megabytes} MB")
        rows = []
        for size in (1, 10):
            if size == 10:
                _grow_tenfold(path, bundled)
            jobs = (
                command(Path(folder, f"copy{size}"), "import", str(path)),
                command(path, "export"),
                command(path, "status", "--json"),
            )
            cells = (f"{job.seconds:.1f} s, {job.megabytes} MB" for job in jobs)
            rows.append((jobs[-1].json["tuples"], path.stat().st_size >> 20, *cells))
    show("The store", ("tuples", "file MB", "import of it", "export", "status"), rows)


def _own_records() -> None:
    """Each tuple of a wide search is large, and may have a part that is the best for another k."""
    with tempfile.TemporaryDirectory() as folder:
        path, columns = Path(folder, "db"), {}
        command(path, "import", "--bundled")
        for seconds in ("20s", "200s"):
            command(path, "improve", "5001..50000", "--time", seconds, "--by", "benchmark")
            tuples = sum(run["tuples"] for run in command(path, "runs", "--json").json)
            times = [f"{command(path, *line.split()).seconds:.1f}" for line in _LOOK_UPS]
            columns[f"{tuples} tuples, {path.stat().st_size >> 20} MB"] = times
    rows = list(zip(_LOOK_UPS, *columns.values(), strict=True))
    show("Seconds, after a search of 5001..50000", ("command", *columns), rows)


def _coordinator(bundled: list[Submission]) -> None:
    """Plan, read seeds, verify and commit, with no search: the bundled tuples stand for results."""
    sieves = {s.k: _as_sieve(verify(s.elements).certificate) for s in bundled}
    options = make_options(_AROUND_4000, iterations=10**9, seed=1)
    rows = []
    with published_store() as store, closing(open_to_write(store.path)) as database:
        run = run_records.start_run(database, "benchmark", options.method, _AROUND_4000, 1, {})
        planner = Planner(options, StoreData(database).bound_index(), run.id)
        recorder = Recorder(database, run, "benchmark", boundsdb.Watcher())
        for finds in ("a tuple for every k", "nothing narrower"):
            started, tuples = time.monotonic(), 0
            for _ in range(planner.bands):
                task = planner.next_task()
                seeds_of(StoreData(database), task)
                outcome = Outcome(
                    [Find(sieves[k]) for k, stored, *_ in task.targets if not stored], 1
                )
                planner.take_in(recorder.record([(task, outcome)]))
                planner.learn(task, outcome)
                tuples += len(outcome.finds)
            seconds = time.monotonic() - started
            rows.append((finds, f"{planner.bands / seconds:.1f}", round(tuples / seconds)))
    show(
        "The coordinator, on k = " + _AROUND_4000,
        ("tasks that find", "tasks a second", "tuples a second"),
        rows,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["sizes", "records", "coordinator"])
    parts = parser.parse_args().parts
    bundle = bundled_tuples.bundle(index().streams)
    unpacked = (bundle.submission(number) for number, k in enumerate(index().ks) if k <= 5000)
    bundled = list({s.k: s for s in reversed(list(unpacked))}.values())[::-1]  # The best of each k.
    if "sizes" in parts:
        _sizes(bundled)
    if "records" in parts:
        _own_records()
    if "coordinator" in parts:
        _coordinator(bundled)


if __name__ == "__main__":
    main()
