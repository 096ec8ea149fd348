"""What an export may carry. Every format and every plot is made from a `Publishable`.

That is no credentials, no local path and no host name: a source is named by its file alone.
"""

from collections.abc import Collection
from dataclasses import replace

from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._core.locations import public_name
from boundsdb._core.records import Entry
from boundsdb._core.refutation_records import Share, StoredShare


class Publishable:
    """A `Dataset` as others may see it. The user's name signs their results that have none."""

    def __init__(self, data: Dataset) -> None:
        self._data, self.user, self.finders = data, data.user, data.finders
        # These are passed on as they are. mypy asks for each new method of `Dataset` to be placed.
        self.bound_index, self.content, self.task = data.bound_index, data.content, data.task
        self.runs, self.run_numbers, self.bundled = data.runs, data.run_numbers, data.bundled
        self.counts, self.status, self.contents = data.counts, data.status, data.contents
        self.has_published_table = data.has_published_table

    def claims(self, ks: Collection[int] | None) -> list[Entry]:
        return list(map(self._entry, self._data.claims(ks)))

    def findings(self, ks: Collection[int] | None) -> list[Entry]:
        return list(map(self._entry, self._data.findings(ks)))

    def findings_of(self, digests: Collection[str]) -> list[Entry]:
        return list(map(self._entry, self._data.findings_of(digests)))

    def unbundled_findings(self) -> list[Entry]:
        return list(map(self._entry, self._data.unbundled_findings()))

    def share(self, stored: StoredShare) -> Share:
        share = stored.share
        return replace(share, by=share.by or self.user or "") if stored.origin == "found" else share

    def _entry(self, entry: Entry) -> Entry:
        by = entry.by or (self.user if entry.is_users and not entry.merged_from else None)
        source, store = (each and public_name(each) for each in (entry.source, entry.merged_from))
        if (by, source, store) == (entry.by, entry.source, entry.merged_from):
            return entry
        return replace(entry, by=by, source=source, merged_from=store)
