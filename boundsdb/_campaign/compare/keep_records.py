"""Save each record of a comparison as it is found: in the store, or else in a file."""

import uuid
from collections.abc import Callable

from boundsdb._bounds.record_rule import KnownBefore
from boundsdb._campaign.compare.one_run import Found
from boundsdb._campaign.rescue_results import rescue
from boundsdb._core.errors import BoundsError
from boundsdb._core.phrases import whose_in_words
from boundsdb._core.records import Submission, today
from boundsdb._core.watcher import Watcher, announce_record

AddToStore = Callable[..., object]
"""`Store.add`."""

_FULL_FILE = 200_000
"""A file is written again with each record. Once it has so many elements, another is begun."""


class RecordKeeper:
    def __init__(
        self, known: KnownBefore, add: AddToStore | None, by: str | None, watcher: Watcher
    ) -> None:
        self._known, self._add, self._by, self._watcher = known, add, by, watcher
        self._narrowest: dict[int, int] = {}
        self._in_file: dict[int, Submission] = {}
        self._file_name = self._whereabouts = ""

    def offer(self, k: int, found: Found, method: str, comment: str) -> None:
        """Keep a tuple if it is a record, and narrower than those that we have kept."""
        diameter, beat = found.diameter, self._known.beaten(k, found.diameter)
        if not beat or diameter >= self._narrowest.get(k, beat):
            return
        self._narrowest[k] = diameter
        if not self._stored(found, method, comment):
            self._write(k, found, method)
        whose = whose_in_words(self._known.bounds([k])[k])
        announce_record(self._watcher, k, diameter, beat, whose)

    def _stored(self, found: Found, method: str, comment: str) -> bool:
        """A store that has failed is not asked again, since each try may take long."""
        try:
            if self._add:
                self._add(found.elements, by=self._by, method=method, comment=comment)
        except BoundsError as error:
            self._watcher.note(f"Records go to a file, since {error}")
            self._add = None
        return self._add is not None

    def _write(self, k: int, found: Found, method: str) -> None:
        if k not in self._in_file and sum(self._in_file) >= _FULL_FILE:
            self.close()
        self._file_name = self._file_name or uuid.uuid4().hex
        self._in_file[k] = Submission(
            f"k = {k}", found.elements, by=self._by, date=today(), method=method
        )
        self._whereabouts = rescue([*self._in_file.values()], self._file_name, self._watcher.note)

    def close(self) -> None:
        """Say where the file is, and write no more to it."""
        if self._whereabouts:
            self._watcher.note(self._whereabouts)
        self._in_file, self._file_name, self._whereabouts = {}, "", ""
