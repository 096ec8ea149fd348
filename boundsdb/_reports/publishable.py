"""What an export may carry. Every format and every plot is made from a `Publishable`.

That is no credentials, no local path, no host name and no login name. A source is named by its
file alone, and a finder only if the user gave that name.
"""

import getpass
import re
from collections.abc import Collection
from dataclasses import replace

from boundsdb._bounds.dataset_interface import Dataset
from boundsdb._core.locations import public_name
from boundsdb._core.records import Entry
from boundsdb._core.refutation_records import Share, StoredShare

_LOGIN_BY_DEFAULT = re.compile(r"0\.[1-4]\.")
"""These releases credited a run to the login name, unless they were given another."""

_LIKE_A_LOGIN = re.compile(r"(?!boundsdb$)[^\sA-Z]+")


class Publishable:
    """A `Dataset` as others may see it. `signature` signs the user's results that have no name."""

    def __init__(self, data: Dataset, signature: str | None) -> None:
        self._data, self._signature, self._login = data, signature, _login()
        # These are passed on as they are. mypy asks for each new method of `Dataset` to be placed.
        self.bound_index, self.content, self.task = data.bound_index, data.content, data.task
        self.runs, self.run_numbers, self.bundled = data.runs, data.run_numbers, data.bundled
        self.counts, self.status = data.counts, data.status
        self.has_published_table = data.has_published_table

    def claims(self, ks: Collection[int] | None) -> list[Entry]:
        return list(map(self._entry, self._data.claims(ks)))

    def findings(self, ks: Collection[int] | None) -> list[Entry]:
        return list(map(self._entry, self._data.findings(ks)))

    def findings_of(self, digests: Collection[str]) -> list[Entry]:
        return list(map(self._entry, self._data.findings_of(digests)))

    def share(self, stored: StoredShare) -> Share:
        share = stored.share
        if stored.origin == "bundled":
            return share
        return replace(
            share, by=self._name(share.by, share.version, stored.origin == "found") or ""
        )

    def _entry(self, entry: Entry) -> Entry:
        by, source = entry.by, entry.source and public_name(entry.source)
        if entry.is_users or (entry.origin == "claim" and not entry.as_of):
            by = self._name(by, entry.version, may_sign=entry.is_users)
        return (
            entry
            if (by, source) == (entry.by, entry.source)
            else replace(entry, by=by, source=source)
        )

    def _name(self, by: str | None, release: str | None, may_sign: bool) -> str | None:
        """`release` is that of the run. With none, the name may be from an old export."""
        is_old = release is not None and _LOGIN_BY_DEFAULT.match(release)
        if by == self._signature:
            return by
        if not by or (by == self._login and (is_old or release is None)):
            return self._signature if may_sign else None
        return None if is_old and _LIKE_A_LOGIN.fullmatch(by) else by


def _login() -> str | None:
    try:
        return getpass.getuser()
    except Exception:  # What it raises depends on the system, and on the version of Python.
        return None
