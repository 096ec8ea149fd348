"""Import the bundled data, or the files, stores and URLs that a user names."""

import re
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path, PurePosixPath

from boundsdb._ground.errors import InputError, StoreError
from boundsdb._ground.records import Submission
from boundsdb._ground.specs import Selection
from boundsdb._ground.text import printable
from boundsdb._ground.watcher import Watcher
from boundsdb._jobs.importing.deferring import account_for_records, store_records
from boundsdb._jobs.importing.from_site import beside_saved_index, load_url
from boundsdb._jobs.importing.loader import Loader
from boundsdb._jobs.packaged.large import catch_up, shipped_among
from boundsdb._jobs.packaged.refutations import shipped_shares
from boundsdb._jobs.packaged.tuples import add_bundled
from boundsdb._jobs.readings import Reading
from boundsdb._sources import bundle, files, large
from boundsdb._store import loads, merge, queries
from boundsdb._store.database import Database
from boundsdb._store.loads import Load
from boundsdb._store.lower.writing import add_shares
from boundsdb._store.opening import open_to_read


def bundled_load(ks: Selection | None, with_tuples: bool) -> Load:
    return Load("first", None if ks is None else str(ks), with_tuples)


def load_bundled(loader: Loader, verify: bool) -> None:
    """With `verify`, the large records among the k go through the verifier afterwards."""
    is_new = {}
    if loader.with_tuples:
        with add_bundled(loader.database, loader.ks, loader.watcher) as intakes:
            _load_published(loader)
            loader.add_refutations(partial(_load_refutations, loader.database))
            for intake in intakes:
                loader.account(intake)
        is_new = store_records(loader, large.records(loader.ks))
    else:
        _load_published(loader)
    if not loader.report.failures:
        loads.end(loader.database, bundled_load(loader.ks, loader.with_tuples))
    account_for_records(loader, is_new, verify and loader.with_tuples)


def finish_loads(database: Database, watcher: Watcher, but: Load | None = None) -> None:
    """Those that a stop has left unfinished, and what an upgrade adds."""
    for load in loads.unfinished(database):
        if load.kind == "upgrade":
            if catch_up(database, watcher.note):
                loads.end(database, load)
        elif load != but:
            watcher.note("This store's first load of the bundled data is unfinished. Finishing it.")
            ks = None if load.k is None else Selection(load.k)
            load_bundled(Loader(database, watcher, ks, load.tuples), verify=False)


def _load_refutations(database: Database, top: int | None) -> int:
    shipped = shipped_shares()
    offered = [(each.share, ()) for each in shipped]
    return add_shares(database, shipped[0].sources[0], "bundled", offered, top)


def _load_published(loader: Loader) -> None:
    for document in bundle.published_tables():
        loader.add_claims(document)


def load_sources(loader: Loader, names: Iterable[str]) -> None:
    try:
        _ = loader.classes
    except InputError as error:
        loader.fail(str(error))
        return
    paths = []
    for name in names:
        try:
            if re.match(r"[a-zA-Z]{2,}://", name):
                suffixes = files.DATA_SUFFIXES | files.COMPRESSED_SUFFIXES
                load_url(loader, name, PurePosixPath(name).suffix not in suffixes)
            elif files.is_store(Path(name)):
                _merge_store(loader, Path(name))
            else:
                paths.append(name if name == "-" else str(Path(name).absolute()))
        except InputError as error:
            loader.fail(f"{name}: {error}")
    loader.add_tuples(_in_paths(loader, paths), "Importing tuples", 0, compare=True)
    counts = loader.report.claims, loader.report.tuples, loader.report.already_held
    if any(counts) and queries.published_as_of(loader.database) is None:
        loader.watcher.note(
            "This store lacks the table of published figures, so it cannot tell which of its "
            "bounds are new. `boundsdb import --bundled` adds them."
        )


def _in_paths(loader: Loader, paths: list[str]) -> Iterator[Submission]:
    for path in paths:
        reading, name = Reading(), "standard input" if path == "-" else printable(path)
        for item in files.read_path(path, loader.gaps):
            if isinstance(item, files.Refused):
                loader.fail(f"{item.name}: {item.reason}")
            elif isinstance(item, files.Skipped):
                loader.watcher.note(f"Skipped {item.name}: {item.reason}.")
            else:
                # A table is always named, since its claims are taken on trust.
                if item.tuples and item.source.location != name:
                    reading.add(item)
                else:
                    loader.tell(item)
                yield from loader.take(item)
                yield from beside_saved_index(loader, item)
        if reading:
            loader.watcher.note(reading.sentence(name))


def _merge_store(loader: Loader, path: Path) -> None:
    try:
        other = open_to_read(path.absolute())
    except StoreError as error:
        loader.fail(str(error))
        return
    with closing(other):
        # Findings first: a run that is still going on may add more, and each needs its run.
        entries = [entry for entry in queries.all_findings(other) if loader.wants(entry.k)]
        loader.report.claims += merge.copy_claims(other, loader.database, loader.wants)
        merge.copy_runs(other, loader.database)
        ours = shipped_among(entries)  # The package's copy is taken, and not the other store's.
        entries = [entry for entry in entries if entry not in ours]
        for entry in entries:
            if entry.verified_for_release and loader.with_tuples:
                loader.watcher.note(
                    f"{path} has not verified its tuple for k = {entry.k}, which this release "
                    "does not ship. So it is verified now, which may take minutes."
                )
        submissions = merge.as_submissions(other, entries, loader.fail)
        loader.add_tuples(submissions, "Merging tuples", len(entries))
        records = ours.values() if loader.with_tuples else ()
        account_for_records(loader, store_records(loader, records))
        loader.add_refutations(partial(merge.copy_refutations, other, loader.database), str(path))
