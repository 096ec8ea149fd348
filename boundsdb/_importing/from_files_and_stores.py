"""Import the files, stores and URLs that a user names."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from boundsdb._bounds.history_of_k import sound_findings
from boundsdb._bounds.tuple_of_entry import as_submissions
from boundsdb._bundled import large_records
from boundsdb._bundled.missing_tuples import note_missing_table
from boundsdb._core.atomic_write import is_sqlite
from boundsdb._core.errors import InputError, StoreError
from boundsdb._core.locations import is_url, source_path, without_credentials
from boundsdb._core.records import Entry, Source, Submission
from boundsdb._core.safe_text import printable
from boundsdb._importing.from_large_records import account_for_records, store_records
from boundsdb._importing.from_site import load_saved_index, load_url
from boundsdb._importing.loader import Loader
from boundsdb._importing.summary_of_reading import Reading, told
from boundsdb._sources import read_paths
from boundsdb._store import merge_stores
from boundsdb._store.database import Database
from boundsdb._store.open_and_upgrade import open_to_read
from boundsdb._store.store_dataset import StoreData


def load_sources(loader: Loader, names: Iterable[str], witness: str | None) -> None:
    try:
        loader.witness = None if witness is None else read_paths.read_witness(witness)
    except InputError as error:
        loader.fail(str(error))
        return
    paths = []
    for name in names:
        try:
            if is_url(name):
                suffixes = read_paths.DATA_SUFFIXES | read_paths.COMPRESSED_SUFFIXES
                is_data = PurePosixPath(without_credentials(name)).suffix in suffixes
                load_url(loader, name, index_only=not (is_data or loader.scan))
            elif is_sqlite(Path(name)):
                _merge_store(loader, Path(name))
            else:
                paths.append(source_path(name))
        except InputError as error:
            loader.fail(f"{without_credentials(name)}: {error}")
    loader.add_tuples(_in_paths(loader, paths), "Importing tuples", 0)
    if loader.report.claims or loader.report.tuples or loader.report.already_held:
        note_missing_table(loader.data, loader.watcher)


def _in_paths(loader: Loader, paths: list[str]) -> Iterator[Submission]:
    for path in paths:
        reading, name = Reading(), "standard input" if path == "-" else printable(path)
        for item in read_paths.read_path(path, loader.gaps, loader.scan):
            if isinstance(item, read_paths.Refused):
                loader.fail(f"{item.name}: {item.reason}")
            elif isinstance(item, read_paths.Skipped):
                loader.watcher.note(f"Skipped {item.name}: {item.reason}.")
            else:
                # A table is always named, since its claims are taken on trust.
                if item.tuples and item.source.location != name:
                    reading.add(item)
                else:
                    loader.watcher.note(told(item))
                if item.links:
                    load_saved_index(loader, item)
                else:
                    yield from loader.take(item)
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
        data, database = StoreData(other), loader.database
        entries = [entry for entry in sound_findings(data) if loader.wants(entry.k)]
        merge = merge_stores.as_source(other)
        with loader.taking_on_trust(merge.location, merge_stores.claims_of(other)):
            with loader.changing_bounds():
                loader.report.claims += merge_stores.copy_claims(
                    other, merge, database, loader.wants
                )
            merge_stores.copy_runs(other, database)
            _merge_tuples(loader, other, merge, entries)
        copy = partial(merge_stores.copy_refutations, other, merge, database)
        loader.add_refutations(copy, str(path))


def _merge_tuples(loader: Loader, other: Database, merge: Source, entries: list[Entry]) -> None:
    if not loader.with_tuples:
        return
    ours = large_records.among(entries)  # The package's copy is taken.
    theirs = [entry for entry in entries if entry not in ours]
    news = merge_stores.news_among(theirs, other, loader.database, loader.by is not None)
    loader.report.already_held += len(theirs) - len(news)
    for k in (entry.k for entry in news if entry.verified_for_release):
        loader.watcher.note(
            f"{other.path} has not verified its tuple for k = {k}, which this release "
            "does not bundle. So it is verified now, which may take minutes."
        )
    copies = as_submissions(StoreData(other), other.path, news, loader.fail)
    loader.add_tuples((replace(c, merged_from=merge) for c in copies), "Merging tuples", len(news))
    account_for_records(loader, store_records(loader, ours.values()))
