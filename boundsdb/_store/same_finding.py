"""When a finding of a stored tuple is news, and when it is one that the history has already."""

from typing import NamedTuple

from boundsdb._core.records import USERS_ORIGINS, Source


class Finding(NamedTuple):
    """What tells two findings of one tuple apart. `task` and `run` are keys."""

    key: str | None
    origin: str
    task: str | None
    run: str | None
    source: Source | None
    merged: bool
    by: str | None
    signed: bool
    method: str | None
    comment: str | None
    day: str
    mirrored: bool

    @property
    def is_own(self) -> bool:
        """Whether the user of this store found it or brought it, as theirs."""
        return self.origin in USERS_ORIGINS and not self.merged and (self.signed or not self.by)


def repeats(new: Finding, old: Finding) -> bool:
    if new.key and new.key == old.key:
        return True
    if new.origin != "imported":
        same_work = new.task == old.task or (new.run is not None and new.run == old.run)
        return new.origin == old.origin and same_work
    same_finder = new.by == old.by if new.by else new.is_own and old.is_own
    return same_finder and _says_no_more(new, old)


def signs(new: Finding, old: Finding) -> bool:
    """Whether it is the old finding once more, and now has the name that the old one lacks.

    It must come the same way, so no other store can put a name on the user's own finding.
    """
    if old.by or not new.by or new.merged != old.merged:
        return False
    if new.merged:
        return new.key is not None and new.key == old.key
    same_file = new.origin == old.origin == "imported" and new.source == old.source
    return new.signed and same_file and _says_no_more(new, old)


def _says_no_more(new: Finding, old: Finding) -> bool:
    """The first copy that is imported the other way round is kept, to export as it came."""
    return (
        new.method in (None, old.method)
        and new.comment in (None, old.comment)
        and new.day >= old.day
        and (new.task is None or old.task is not None)
        and (new.mirrored == old.mirrored or old.origin == "imported")
    )
