"""Whoever hands in tuples: `add`, an import, a start, a merge or a run. All have these rules."""

from collections.abc import Sequence
from dataclasses import replace

from boundsdb._bounds.implied_bounds import VerifiedTuple
from boundsdb._bounds.record_rule import KnownBefore
from boundsdb._core.finder import checked_name, of_unsigned
from boundsdb._core.records import USERS_ORIGINS
from boundsdb._core.watcher import Watcher, announce_record, warn
from boundsdb._store.database import Database
from boundsdb._store.store_dataset import StoreData
from boundsdb._store.write_tuples import Arrival, Passed


class Caller:
    """`by` is the name that they gave. If it `announces`, the watcher hears of each record."""

    def __init__(
        self, database: Database, watcher: Watcher, by: str | None = None, announces: bool = False
    ) -> None:
        self.by, self._watcher, self._announces = checked_name(by), watcher, announces
        self._data = StoreData(database)
        self._known: KnownBefore | None = None
        self._unnamed: set[tuple[int, bool]] = set()

    @property
    def known(self) -> KnownBefore:
        """What was known before their first tuple."""
        self._known = self._known or KnownBefore(self._data)
        return self._known

    def look_again(self) -> None:
        """Claims have come in, with which the next tuples must be compared too."""
        self._known = None

    def compare(self, passed: Sequence[Passed]) -> list[Passed]:
        """A user's tuple gets its verdict, and the bound that it beat. A copy keeps its own."""
        if ks := [each.k for each in passed if each.submission.origin in USERS_ORIGINS]:
            self.known.bounds(ks)
        return list(map(self._compared, passed))

    def _compared(self, passed: Passed) -> Passed:
        submission = passed.submission
        if submission.origin not in USERS_ORIGINS:
            return passed
        verdict = self.known.verdict(submission.label, passed.k, passed.diameter)
        if not submission.recorded:
            submission = replace(submission, beat=verdict.known if verdict.record else None)
        return passed._replace(submission=submission, verdict=verdict)

    def hear(self, arrival: Arrival) -> None:
        """Of a tuple that is now stored."""
        k, diameter, verdict = arrival.k, arrival.diameter, arrival.verdict
        warnings = [*arrival.contradictions]
        if verdict:
            warnings += self.known.contradictions(VerifiedTuple(k, diameter, lambda: None))
        if verdict and verdict.record and verdict.known:
            if self._announces:
                announce_record(self._watcher, k, diameter, verdict.known, verdict.whose)
            if not arrival.submission.by:
                self._unnamed.add((k, arrival.submission.merged_from is not None))
        warn(self._watcher, list(dict.fromkeys(warnings)))

    def finish(self) -> None:
        warn(self._watcher, of_unsigned(self._unnamed))
        self._unnamed.clear()
