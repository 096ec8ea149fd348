"""Whose name goes on a result. A finder is only ever a name that someone gave."""

import os
from collections.abc import Iterable
from dataclasses import replace

from boundsdb._core.errors import UsageError
from boundsdb._core.limits import MAX_TEXT
from boundsdb._core.phrases import some_k
from boundsdb._core.records import USERS_ORIGINS, Submission
from boundsdb._core.safe_text import printable

_HOW_TO_SIGN = {
    False: "To name one, give `--by NAME` or set $BOUNDSDB_BY. `export` takes either too.",
    True: "They came by a merge. To name one, import that store again with `--by NAME`.",
}


def finder_of(by: str | None) -> str | None:
    """`--by`, or else `$BOUNDSDB_BY`."""
    return checked_name(by) or checked_name(os.environ.get("BOUNDSDB_BY"))


def checked_name(by: str | None) -> str | None:
    """A name as it is stored. It keeps to the limit on a name in a file, since it is exported."""
    if not isinstance(by, str | None):
        raise UsageError(f"--by takes a name, not {by!r:.40}")
    name = printable(by or "").strip()
    if len(name) > MAX_TEXT:
        raise UsageError(f"--by is past the limit of {MAX_TEXT} characters")
    return name or None


def signed(submission: Submission, by: str | None) -> Submission:
    """The user's name goes on what they find or bring, and never in place of another.

    What comes by a merge may be a colleague's, so `$BOUNDSDB_BY` does not sign it.
    """
    if submission.by or submission.origin not in USERS_ORIGINS:
        return submission
    if submission.merged_from:
        return replace(submission, by=checked_name(by))
    name = finder_of(by)
    return replace(submission, by=name, signed=name is not None)


def of_unsigned(records: Iterable[tuple[int, bool]]) -> list[str]:
    """Say how to sign the records that have no finder, given each one's k and if it was merged."""
    listed = sorted(set(records))
    return [
        f"No finder is named for the records at {some_k(ks)}. {advice}"
        for is_merged, advice in _HOW_TO_SIGN.items()
        if (ks := [k for k, merged in listed if merged == is_merged])
    ]
