"""Tell a store's user what the package has and the store lacks."""

from collections.abc import Collection

from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._bundled import large_records
from boundsdb._bundled.prebuilt_index import index
from boundsdb._core.records import TABLE_END
from boundsdb._core.watcher import Watcher

_ADVICE = "`boundsdb import --bundled` adds it."


def note_missing_table(data: Dataset, watcher: Watcher) -> None:
    if not data.has_published_table():
        watcher.note(
            f"This store lacks the published table, so it cannot tell what is new: {_ADVICE}"
        )


def note_missing_tuples(data: Dataset, ks: Collection[int], watcher: Watcher) -> None:
    """Of each large record for these k, and of the bound for a single k past the table."""
    known = data.bound_index()
    for record in large_records.records(ks):
        k, stored = record.k, known.answer(record.k, windows=False).verified
        if not data.findings_of([record.digest]) and (stored is None or record.diameter < stored):
            watcher.note(
                f"This store lacks the bundled tuple for k = {k}, of diameter {record.diameter}: "
                + _ADVICE
            )
    if len(ks) != 1 or (k := min(ks)) <= TABLE_END or large_records.records(ks):
        return
    in_the_package = {*index().digests, *(record.digest for record in large_records.records())}
    if in_the_package - {each.digest for each in known.tuples}:
        ours, theirs = data.bundled().bound_index().answer(k), known.answer(k).diameter
        if ours.diameter and ours.is_verified and ours.diameter < (theirs or 2 * ours.diameter):
            watcher.note(
                f"This store lacks the bundled tuple for k = {ours.implied_from or k}, which gives "
                f"H({k}) <= {ours.diameter}: {_ADVICE}"
            )
