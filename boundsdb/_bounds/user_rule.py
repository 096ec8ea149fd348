"""Which findings are the user's own."""

from collections.abc import Collection

from boundsdb._bounds.dataset_interface import Finder
from boundsdb._core.records import Entry


class User:
    """They go by the `name` that they give now, or else by those that they have signed with.

    One who has never given a name owns all that was found in the store or imported into it.
    """

    def __init__(self, name: str | None, finders: Collection[Finder]) -> None:
        self.names = {name} if name else {each.by for each in finders if each.signed and each.by}

    def found(self, entry: Entry) -> bool:
        if not entry.is_users or not self.names:
            return entry.is_users
        return entry.by in self.names if entry.by else not entry.merged_from
